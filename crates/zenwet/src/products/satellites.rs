//! The day's files about satellites, read and put together for the estimator.

use std::collections::BTreeSet;
use std::sync::Arc;

use zenwet_core::antenna::SatelliteAntenna;
use zenwet_core::diagnostic::{Bearing, Diagnostic, listed};
use zenwet_core::products::{Attitudes, Biases, Clocks, Orbits};
use zenwet_core::satellite::{Satellite, System};
use zenwet_core::signal::Quantity;
use zenwet_core::time::{Date, GpsTime};
use zenwet_estimator::Constellation;
use zenwet_ingest::products::{AntennaCatalogue, read_attitudes, read_biases, read_clocks, read_orbits};
use zenwet_ingest::{Kind, Loaded};

use super::catalogue::Entry;
use super::store::Shared;
use super::{Provenance, Selection, names};
use crate::{Error, Result};

pub(super) enum DailyFile {
    Orbits(Orbits),
    Clocks(Arc<Clocks>),
    Biases(Biases),
    Attitude(Attitudes),
}

fn daily_entries(selection: &Selection, is_within_day: bool) -> Vec<&Entry> {
    let entries = [Kind::Clocks, Kind::Attitude, Kind::Orbits, Kind::Biases]
        .into_iter()
        .flat_map(|kind| selection.of_kind(kind));
    entries
        .filter(|entry| (entry.kind == Kind::Orbits || entry.hours_on(selection.date) > 0) == is_within_day)
        .collect()
}

/// The neighbours' orbits are among these: they centre the interpolation near midnight.
pub(super) fn needed_within_day(selection: &Selection) -> Vec<&Entry> {
    daily_entries(selection, true)
}

pub(super) fn needed_for_overlap(selection: &Selection) -> Vec<&Entry> {
    daily_entries(selection, false)
}

pub(super) fn read_daily(entry: &Entry, selection: &Selection) -> Result<Loaded<DailyFile>> {
    let source = entry.source();
    let read = match entry.kind {
        Kind::Orbits => read_orbits(&source).map(|file| file.map(DailyFile::Orbits)),
        Kind::Clocks => {
            read_clocks(&source).map(|file| file.map(|clocks| DailyFile::Clocks(Arc::new(clocks))))
        }
        Kind::Attitude => read_attitudes(&source).map(|file| file.map(DailyFile::Attitude)),
        _ => read_biases(&source).map(|mut file| {
            let has_phases =
                file.value.records.iter().any(|bias| bias.observable.quantity == Quantity::Phase);
            if has_phases && !selection.owns(entry) {
                file.value.records.retain(|bias| bias.observable.quantity == Quantity::Code);
                let message = format!(
                    "the phase biases in {} are not used: they are not of the same centre and product as {}",
                    entry.path.display(),
                    selection.main.path.display()
                );
                file.diagnostics.push(Diagnostic::new(Bearing::Dropped, "foreign_phase_biases", message));
            }
            file.map(DailyFile::Biases)
        }),
    };
    read.map_err(Error::input)
}

/// The antennas of the satellites that have orbits, around one day.
pub(super) struct SatelliteAntennas {
    file: Shared<AntennaCatalogue>,
    valid: Vec<Arc<SatelliteAntenna>>,
}

impl SatelliteAntennas {
    /// From the first file that has any satellites.
    pub fn parse(
        files: &[Shared<AntennaCatalogue>],
        daily: &[Loaded<DailyFile>],
        date: Date,
    ) -> Result<Self> {
        let has_orbit = |satellite: &Satellite| {
            daily.iter().any(|file| matches!(&file.value, DailyFile::Orbits(orbits) if orbits.positions_m.values.contains_key(satellite)))
        };
        let [first, last] = [-1, 2].map(|days| GpsTime::start_of(date.plus_days(days)));
        if let Some(file) = files.iter().find(|file| file.value.satellite_count() > 0) {
            let valid = file.value.some_satellites(first, last, has_orbit).map_err(Error::input)?;
            if !valid.is_empty() {
                return Ok(Self { file: Arc::clone(file), valid: valid.into_iter().map(Arc::new).collect() });
            }
        }
        Err(Error::input(format!(
            "{}: no satellite antenna is valid on {date}. Add the IGS antenna file of the orbits' frame to --products",
            listed(files.iter().map(|file| file.path.display()))
        )))
    }
}

/// What the estimator needs of the satellites, and where it came from.
pub(crate) struct Satellites {
    pub constellation: Constellation,
    /// The systems that have both orbits and clocks on the day.
    pub systems: BTreeSet<System>,
    pub centre: String,
    pub frame: String,
    pub provenance: Provenance,
}

fn middle_day(epochs: &[GpsTime]) -> Option<Date> {
    epochs.get(epochs.len() / 2).map(|time| time.date())
}

impl Satellites {
    pub(super) fn new(
        selection: &Selection,
        files: &[&Loaded<DailyFile>],
        antennas: &SatelliteAntennas,
        with_overlap: bool,
    ) -> Result<Self> {
        let (date, mut provenance) = (selection.date, Provenance::default());
        let (mut orbits, mut clocks, mut biases, mut attitudes) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (entry, file) in selection
            .files
            .iter()
            .filter_map(|entry| Some((entry, *files.iter().find(|file| file.path == entry.path)?)))
        {
            let role = match &file.value {
                DailyFile::Orbits(value) => {
                    orbits.push((entry, file, value));
                    "orbits"
                }
                DailyFile::Clocks(value) => {
                    clocks.push(Arc::clone(value));
                    "clocks"
                }
                DailyFile::Biases(value) => {
                    biases.extend(value.records.iter().cloned());
                    "biases"
                }
                DailyFile::Attitude(value) => {
                    attitudes.push(value.clone());
                    "attitude"
                }
            };
            provenance.record(role, file);
            match &file.value {
                _ if entry.hours_on(date) < 12 && entry.path != selection.main.path => {}
                DailyFile::Orbits(value) => {
                    check_span(entry, &value.positions_m.epochs, date, &mut provenance)
                }
                DailyFile::Clocks(value) => check_span(entry, &value.offsets_s.epochs, date, &mut provenance),
                _ => {}
            }
        }
        for (entry, file, value) in &orbits {
            let day = middle_day(&value.clocks.offsets_s.epochs);
            if (with_overlap || entry.hours_on(date) > 0)
                && clocks.iter().all(|other| middle_day(&other.offsets_s.epochs) != day)
            {
                // Clock files come later in the list, and so hold where both cover an epoch.
                clocks.insert(0, Arc::new(value.clocks.clone()));
                provenance.record("clocks", file);
            }
        }
        orbits.sort_by_key(|(.., value)| value.positions_m.epochs.first().copied());
        clocks.sort_by_key(|clocks| clocks.offsets_s.epochs.first().copied());

        let of_day = || {
            clocks.iter().filter(|clocks| {
                let epochs = &clocks.offsets_s.epochs;
                epochs.first().is_some_and(|first| first.date() <= date)
                    && epochs.last().is_some_and(|last| last.plus_seconds(-1.0).date() >= date)
            })
        };
        let has_orbit = |satellite: &Satellite| {
            orbits.iter().any(|(.., value)| value.positions_m.values.contains_key(satellite))
        };
        let systems: BTreeSet<System> = (of_day().flat_map(|clocks| &clocks.offsets_s.values))
            .filter(|(satellite, offsets_s)| offsets_s.iter().any(Option::is_some) && has_orbit(satellite))
            .map(|(satellite, _)| satellite.system())
            .collect();
        let main = &selection.main;
        if systems.is_empty() {
            return Err(Error::input(format!(
                "{}: no satellite has both an orbit and a clock on {date}. Give that centre's clock file with --products",
                main.path.display()
            )));
        }

        provenance.record("antennas", &antennas.file);
        let named = of_day()
            .find_map(|clocks| clocks.antenna_model.as_deref())
            .or(main.coverage.antenna_model.as_deref());
        check_frame(main, named, &antennas.file, &mut provenance);
        provenance.say(Bearing::Note, "products", format!("products: {}", provenance.names()));
        let tables: Vec<_> = orbits.iter().map(|(.., value)| &value.positions_m).collect();
        Ok(Self {
            constellation: Constellation::new(&tables, clocks, &antennas.valid, biases, attitudes),
            systems,
            centre: main.coverage.centre.clone(),
            frame: main.coverage.frame.clone(),
            provenance,
        })
    }
}

/// A clock file has no end mark, so one that was cut between two lines shows only here.
fn check_span(file: &Entry, epochs: &[GpsTime], date: Date, provenance: &mut Provenance) {
    let (start, end) = (GpsTime::start_of(date), GpsTime::start_of(date.plus_days(1)));
    if let (Some(first), Some(last)) = (epochs.first(), epochs.last())
        && first.seconds_since(start).max(end.seconds_since(*last)) > 1000.0
    {
        let message = format!(
            "{} covers only {first} to {last}, and observations that no product covers are not used; if the file is \
             cut short, fetch it again",
            file.path.display()
        );
        provenance.say(Bearing::Dropped, "short_product", message);
    }
}

fn check_frame(
    orbits: &Entry,
    named_model: Option<&str>,
    antennas: &Loaded<AntennaCatalogue>,
    provenance: &mut Provenance,
) {
    let expected =
        named_model.filter(|model| names::generation(model).is_some()).unwrap_or(&orbits.coverage.frame);
    let model = antennas.value.model().unwrap_or_default();
    if let (Some(wanted), Some(found)) = (names::generation(expected), names::generation(model))
        && wanted != found
    {
        let message = format!(
            "{} assumes {expected}, but the antenna file {} is {model}, of another frame; that can bias the delay by \
             a few millimetres, so use igs{wanted}.atx if you can",
            orbits.path.display(),
            antennas.path.display()
        );
        provenance.say(Bearing::Assumed, "frame_mismatch", message);
    }
}
