//! One station-day, from its observations to its rows of delay and water vapour.

mod antennas;
mod clocks;
mod observations;
mod options;
mod summary;
mod tides;
mod troposphere;

use std::path::{Path, PathBuf};

use zenwet_core::diagnostic::{Bearing, listed};
use zenwet_core::frames::{Ecef, Geodetic, LocalFrame};
use zenwet_core::satellite::System;
use zenwet_core::solution::StationDay;
use zenwet_core::time::{Date, GpsTime};
use zenwet_estimator::{FLOAT_CODES, SolveError, solve};
use zenwet_measurement::{Preprocessed, StationModel};
use zenwet_models::tides::ocean::OceanLoading;
use zenwet_output::Format;

use crate::products::{Provenance, Satellites};
use crate::weather::site_of;
use crate::{Ambiguities, Effect, Error, Products, Result, Settings, Weather};
pub use observations::Observations;
pub(crate) use observations::{Excerpt, KEPT_OVERLAP_S};
use troposphere::{Troposphere, WeatherSources};

/// Less data than this in a neighbouring day is not worth reading that day's clocks for.
const LEAST_OVERLAP_S: f64 = 1200.0;
/// The codes place a station to a few metres.
const LARGEST_POSITION_DISAGREEMENT_M: f64 = 50.0;

/// Estimates one station's delay and water vapour on the day of the products.
///
/// Where the observations and the products reach into the neighbouring days, three hours of each are used too,
/// so that consecutive days meet at midnight.
pub fn process(
    observations: &Observations,
    products: &Products,
    weather: &Weather,
    settings: &Settings,
) -> Result<StationDay> {
    settings.validate()?;
    let inputs = &observations.provenance.inputs;
    estimate(observations, products, weather, settings).map_err(|error| {
        let error = error.concerning(listed(inputs.iter().take(3).map(|input| &input.path)));
        match (error.file(), &inputs[..]) {
            (None, [only]) => error.in_file(&only.path),
            _ => error,
        }
    })
}

/// Writes a day into a folder in these formats, with its JSON summary, and returns the paths.
/// No file appears until all are complete.
pub fn write(day: &StationDay, folder: impl AsRef<Path>, formats: &[Format]) -> Result<Vec<PathBuf>> {
    zenwet_output::write_station_day(day, folder.as_ref(), formats).map_err(Error::output)
}

fn estimate(
    observations: &Observations,
    products: &Products,
    weather: &Weather,
    settings: &Settings,
) -> Result<StationDay> {
    let (records, date) = (&observations.records, products.date());
    let satellites = products.set.satellites(reaches_neighbours(&records.epochs, date))?;
    let mut provenance = observations.provenance.clone();
    provenance.extend(&satellites.provenance);
    provenance.diagnostics.extend_from_slice(products.set.diagnostics());
    let systems = systems(observations, satellites, settings, &mut provenance)?;
    let mut options = options::of(settings, date, systems);
    options.sampling_s = clocks::sampling_s(satellites, settings, date, &mut provenance);
    let refused = |refusal: SolveError| {
        let (orbits, shortcomings) = (products.set.orbit_file().display(), satellites.shortcomings());
        Error::input(format!("no solution for {date} with {orbits}: {refusal}{shortcomings}"))
    };

    let preprocessed = Preprocessed::new(records, &satellites.constellation, &options)
        .map_err(|error| refused(error.into()))?;
    require_agreement(settings.position_m.map(Ecef::from), &preprocessed.rough_position_m)?;
    let place = Geodetic::from_ecef(&preprocessed.rough_position_m);
    let setups = antennas::setups(records, settings);
    let noon = GpsTime::start_of(date).plus_seconds(43_200.0);
    let look_up = || -> Result<_> {
        let antennas = antennas::calibrated(&setups, products, &mut provenance)?;
        let record = match settings.uses(Effect::OceanLoading) {
            true => tides::loading(&place, products, &mut provenance)?,
            false => None,
        };
        Ok((antennas, record.map(|record| OceanLoading::new(&record, noon))))
    };
    // The geoid's series takes as long as all the rest.
    let (rough_site, looked_up) = rayon::join(|| site_of(&place), look_up);
    let (antennas, loading) = looked_up?;
    let installed = setups.into_iter().rfind(|(since, _)| since.is_none_or(|since| since <= noon));
    let setup = installed.map(|(_, setup)| setup).unwrap_or_default();
    let sources = WeatherSources { station: observations.station(), weather, products };
    let troposphere = Troposphere::new(&sources, rough_site, preprocessed.span(), settings, &mut provenance)?;
    let model = StationModel {
        antennas,
        loading,
        pole: settings.uses(Effect::PoleTide).then(|| tides::pole(products, &mut provenance)).flatten(),
        troposphere: &|time| troposphere.at(time),
    };
    let mut solution = solve(&preprocessed, &model, &options::for_solving(settings)).map_err(refused)?;
    if settings.ambiguities == Ambiguities::Fix && !solution.ambiguities.fixed {
        let reasons =
            solution.diagnostics.iter().filter(|diagnostic| FLOAT_CODES.contains(&&*diagnostic.code));
        return Err(Error::input(format!("{}. Or use --ambiguities auto", listed(reasons))));
    }

    let site = troposphere.site_nearby(&Geodetic::from_ecef(
        &(solution.marker_m + LocalFrame::at(&place).to_ecef(&setup.eccentricity_m)),
    ));
    let site_weather = sources.at(&site)?;
    provenance.diagnostics.append(&mut solution.diagnostics);
    provenance.diagnostics.extend(site_weather.convert(&mut solution.rows));
    let mut day = summary::assemble(observations, satellites, settings, solution, provenance);
    (day.series.site, day.summary.site, day.summary.date) = (Some(site), Some(site), Some(date));
    day.summary.antenna = setup.name.to_string();
    day.summary.eccentricity_enu_m =
        [setup.eccentricity_m.east, setup.eccentricity_m.north, setup.eccentricity_m.up];
    day.summary.settings.ocean_loading = model.loading.is_some();
    site_weather.describe(&mut day.summary);
    Ok(day)
}

fn reaches_neighbours(epochs: &[GpsTime], date: Date) -> bool {
    let beyond_s = |time: &GpsTime| (time.seconds_since(GpsTime::start_of(date)) - 43_200.0).abs() - 43_200.0;
    [epochs.first(), epochs.last()].into_iter().flatten().any(|time| beyond_s(time) >= LEAST_OVERLAP_S)
}

/// The systems that the settings, the data and the products all have.
fn systems(
    observations: &Observations,
    satellites: &Satellites,
    settings: &Settings,
    provenance: &mut Provenance,
) -> Result<Vec<System>> {
    let is_observed =
        |system: &System| observations.records.tracks.iter().any(|track| track.satellite.system() == *system);
    let (observed, unobserved): (Vec<System>, Vec<System>) =
        settings.systems.iter().copied().partition(is_observed);
    let (usable, lacking): (Vec<System>, Vec<System>) =
        observed.iter().partition(|system| satellites.systems.contains(system));
    if observed.is_empty() {
        return Err(Error::input(format!(
            "it has no code or phase of {}. Check --systems",
            listed(&settings.systems)
        )));
    }
    if !lacking.is_empty() {
        let message = format!("the products have no orbits and clocks for {}", listed(&lacking));
        if usable.is_empty() {
            return Err(Error::input(format!(
                "{message} ({}). Give multi-GNSS products, or change --systems",
                satellites.provenance.names()
            )));
        }
        provenance.say(
            Bearing::Dropped,
            "system_without_products",
            format!("observations were left out: {message}"),
        );
    }
    if !unobserved.is_empty() && settings.systems != System::ALL {
        provenance.say(
            Bearing::Note,
            "system_not_observed",
            format!("there are no observations of {}", listed(&unobserved)),
        );
    }
    Ok(usable)
}

fn require_agreement(known_marker_m: Option<Ecef>, rough_position_m: &Ecef) -> Result<()> {
    match known_marker_m.map(|marker_m| (marker_m - rough_position_m).norm()) {
        Some(distance_m) if distance_m > LARGEST_POSITION_DISAGREEMENT_M => Err(Error::input(format!(
            "its codes place it {distance_m:.0} m from --position. Correct that, or leave it out"
        ))),
        _ => Ok(()),
    }
}
