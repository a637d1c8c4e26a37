//! Which calibration serves a station's antenna.

use std::cmp::Reverse;

use zenwet_core::antenna::{AntennaName, Calibration};
use zenwet_core::diagnostic::{Bearing, listed};
use zenwet_core::solution::InputRole;
use zenwet_ingest::products::present_models;

use crate::antenna_files::AntennaFile;
use crate::error::{ProductError, Result};
use crate::provenance::Provenance;

/// So many of a list are named in a message.
const NAMES_SHOWN: usize = 3;

/// The unit's own calibration, else its type's mean; then those without radome; last of all another unit's.
pub(crate) fn calibration(
    name: &AntennaName,
    files: &[AntennaFile],
    provenance: &mut Provenance,
) -> Result<Calibration> {
    let mut files: Vec<&AntennaFile> = files.iter().collect();
    files.sort_by_key(|antennas| !antennas.is_users_own);
    let models = || [&*name.model].into_iter().chain(present_models(&name.model).iter().copied());
    let mut kinds: Vec<AntennaName> = Vec::new();
    for radome in [&*name.radome, "NONE"] {
        kinds.extend(models().map(|model| AntennaName {
            model: model.into(),
            radome: radome.into(),
            ..name.clone()
        }));
    }
    let mut candidates: Vec<(AntennaName, &AntennaFile)> = Vec::new();
    for unit in &kinds {
        let with_unit = files.iter().filter(|antennas| antennas.file.value.has_unit(unit));
        candidates.extend(with_unit.map(|&antennas| (unit.clone(), antennas)));
        candidates.extend(files.iter().map(|&antennas| (unit.clone().with_serial_number(""), antennas)));
    }
    for (kind, &antennas) in kinds.iter().flat_map(|kind| files.iter().map(move |antennas| (kind, antennas)))
    {
        candidates.extend(antennas.file.value.units(kind).map(|unit| (unit.clone(), antennas)));
    }
    for (found, AntennaFile { file, .. }) in &candidates {
        match file.value.receiver(found) {
            Ok(Some(calibration)) if !calibration.phase_centres.is_empty() => {
                provenance.record(InputRole::Antennas, file);
                explain(name, found, &file.path.display().to_string(), provenance);
                if found.serial_number.is_empty() {
                    mention_other_units(found, name, &files, provenance);
                }
                return Ok(calibration);
            }
            Ok(_) => {}
            Err(fault) => provenance.pass_over(&file.path, fault),
        }
    }
    Err(unknown(name, &files, provenance))
}

/// Says how the calibration that was found differs from the one that was sought.
fn explain(sought: &AntennaName, found: &AntennaName, file: &str, provenance: &mut Provenance) {
    if found.model != sought.model {
        let (former, present) = (&sought.model, &found.model);
        match present_models(former) {
            [_] => provenance.say(
                Bearing::Note,
                "former_antenna_name",
                format!("{former} is today called {present}"),
            ),
            several => {
                let message = format!(
                    "the former name {former} stood for {}; using {present}. Name another with --antenna \"MODEL RADOME\"",
                    listed(several)
                );
                provenance.say(Bearing::Assumed, "former_antenna_name", message);
            }
        }
    }
    if found.radome != sought.radome {
        let message = format!("{file} has no antenna {sought}; using it without radome, as {found}");
        provenance.say(Bearing::Assumed, "unknown_radome", message);
    }
    match found.serial_number.as_str() {
        "" => {}
        number if number == sought.serial_number => {
            let message =
                format!("the antenna {found}, serial number {number}, has its own calibration in {file}");
            provenance.say(Bearing::Note, "individual_antenna", message);
        }
        number => {
            let message = format!(
                "no antenna file has the mean of the type {found}, nor the unit with {}; using the calibration of \
                 another unit, serial number {number}, from {file}",
                serial_number(sought)
            );
            provenance.say(Bearing::Assumed, "other_antenna_unit", message);
        }
    }
}

/// The user may have counted on one of them, whose serial number is spelled otherwise than in the header.
fn mention_other_units(
    kind: &AntennaName,
    sought: &AntennaName,
    files: &[&AntennaFile],
    provenance: &mut Provenance,
) {
    let others = |antennas: &&&AntennaFile| {
        antennas.file.value.units(kind).next().is_some() && !antennas.file.value.has_unit(sought)
    };
    if let Some(AntennaFile { file, is_users_own }) = files.iter().find(others) {
        let message = format!(
            "{} calibrates other units of {kind} ({}), but none with {}; using the type's mean",
            file.path.display(),
            listed(file.value.units(kind).take(NAMES_SHOWN).map(|unit| &unit.serial_number)),
            serial_number(sought)
        );
        provenance.say(
            if *is_users_own { Bearing::Assumed } else { Bearing::Note },
            "antenna_type_mean",
            message,
        );
    }
}

fn serial_number(name: &AntennaName) -> String {
    match name.serial_number.as_str() {
        "" => "the header's blank serial number".to_owned(),
        number => format!("the header's serial number {number}"),
    }
}

fn unknown(name: &AntennaName, files: &[&AntennaFile], provenance: &Provenance) -> ProductError {
    let mut files = files.to_vec();
    files.sort_by_key(|antennas| Reverse(antennas.file.value.receiver_names().len()));
    files.truncate(NAMES_SHOWN);
    let paths = listed(files.iter().map(|antennas| antennas.file.path.display()));
    let near = listed(files.iter().flat_map(|antennas| antennas.file.value.near_matches(name, NAMES_SHOWN)));
    let problem = match (name.model.as_str(), near.as_str()) {
        ("", _) => format!("its antenna type is blank. Name one from {paths}"),
        (_, "") => format!("its antenna {name} is not in {paths}. Add a file that has it, or name another"),
        _ => format!("its antenna {name} is not in {paths}; the nearest are {near}. Name the right one"),
    };
    ProductError::new(format!("{problem} with --antenna \"MODEL RADOME\"{}", provenance.damage()))
}
