//! The site's ocean loading and the day's pole, as far as the products have them.

use zenwet_core::diagnostic::Bearing;
use zenwet_core::frames::Geodetic;
use zenwet_core::products::{LoadingRecord, PoleSample};
use zenwet_core::solution::InputRole;
use zenwet_ingest::products::LoadingSite;
use zenwet_models::tides::fes2004;
use zenwet_models::tides::geocentre::without_geocentre_motion;

use crate::products::Provenance;
use crate::{Products, Result};

/// Loading changes little over this distance. Names are not matched, since different sites share them.
const LOADING_REACH_M: f64 = 10e3;

pub(super) fn loading(
    place: &Geodetic,
    products: &Products,
    provenance: &mut Provenance,
) -> Result<Option<LoadingRecord>> {
    let mut candidates = Vec::new();
    for file in &products.set.loading {
        match file.value.nearest(place) {
            Ok(found) => candidates.extend(found.map(|(site, distance_m)| (distance_m, site, file))),
            Err(fault) => provenance.pass_over(&file.path, fault),
        }
    }
    let nearest = candidates.into_iter().min_by(|a, b| a.0.total_cmp(&b.0));
    if let Some((distance_m, LoadingSite { record, has_geocentre_motion }, file)) = &nearest
        && *distance_m <= LOADING_REACH_M
    {
        provenance.record(InputRole::Loading, file);
        let message = format!(
            "ocean loading: record {} of {}, {:.1} km away",
            record.name,
            file.path.display(),
            distance_m / 1e3
        );
        provenance.say(Bearing::Note, "ocean_loading", message);
        if !has_geocentre_motion {
            return Ok(Some(record.clone()));
        }
        let message = format!(
            "{} says CMC: YES, but the products leave out the tidal motion of the Earth's centre of mass, so \
             FES2004's was taken out of record {}; one made with CMC: NO needs no such step",
            file.path.display(),
            record.name
        );
        provenance.say(Bearing::Assumed, "loading_centre_of_mass", message);
        return Ok(Some(without_geocentre_motion(record, place)));
    }
    if let Some(file) = products.set.ocean_tides(provenance) {
        provenance.record(InputRole::Loading, file);
        let message = format!("ocean loading: computed from the harmonics in {}", file.path.display());
        provenance.say(Bearing::Note, "ocean_loading", message);
        return Ok(Some(fes2004::loading_record(&file.value, "", place)));
    }
    let found = nearest.map_or(String::new(), |(distance_m, LoadingSite { record, .. }, _)| {
        format!(" (the nearest record, {}, is {:.0} km away)", record.name, distance_m / 1e3)
    });
    let message = format!(
        "ocean loading is not modelled{found}, which near coasts costs millimetres of delay; add a BLQ record of \
         the site or the FES2004 harmonics to --products"
    );
    provenance.say(Bearing::Unmodelled, "no_ocean_loading", message);
    Ok(None)
}

pub(super) fn pole(products: &Products, provenance: &mut Provenance) -> Option<PoleSample> {
    match &products.set.pole {
        Some(file) => provenance.record(InputRole::Pole, file),
        None => provenance.say(
            Bearing::Unmodelled,
            "no_pole_tide",
            "the pole tide is not modelled, for want of an ERP file; it moves the position by up to 1 cm, but not the delay",
        ),
    }
    products.set.pole.as_ref().map(|file| file.value)
}
