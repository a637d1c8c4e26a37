//! What comes before and after the estimator, for a station alone or in a network.

use std::sync::Arc;

use zenwet_core::diagnostic::listed;
use zenwet_core::frames::{Ecef, Geodetic, LocalFrame};
use zenwet_core::observations::AntennaSetup;
use zenwet_core::solution::StationDay;
use zenwet_core::time::{Date, GpsTime};
use zenwet_estimator::{Core, FLOAT_CODES, Solution, SolveError, SolveOptions, Station, solve};
use zenwet_measurement::{ClockUse, Preprocessed, StationModel};
use zenwet_models::tides::ocean::OceanLoading;

use super::troposphere::{Troposphere, WeatherSources};
use super::{Observations, antennas, clocks, options, summary, systems, tides};
use crate::products::{Provenance, Satellites};
use crate::weather::site_of;
use crate::{Ambiguities, Effect, Error, Products, Result, Settings, Weather};

/// Less data than this in a neighbouring day is not worth reading that day's clocks for.
const LEAST_OVERLAP_S: f64 = 1200.0;
/// The codes place a station to a few metres, or to a few tens with a network's dithered or rough clocks.
const LARGEST_POSITION_DISAGREEMENT_M: f64 = 50.0;
const LARGEST_DISAGREEMENT_IN_A_NETWORK_M: f64 = 200.0;

/// One station of a network, for [`process_network`](crate::process_network).
#[derive(Clone, Copy, Debug)]
pub struct NetworkStation<'a> {
    pub(super) observations: &'a Observations,
    weather: &'a Weather,
    pub(super) settings: &'a Settings,
}

impl<'a> NetworkStation<'a> {
    /// Each station may have its own weather and settings. Those with the same sampling have most to give each other.
    pub fn new(observations: &'a Observations, weather: &'a Weather, settings: &'a Settings) -> Self {
        Self { observations, weather, settings }
    }

    pub(super) fn reaches_neighbours(&self, date: Date) -> bool {
        let epochs = &self.observations.records.epochs;
        let beyond_s =
            |time: &GpsTime| (time.seconds_since(GpsTime::start_of(date)) - 43_200.0).abs() - 43_200.0;
        [epochs.first(), epochs.last()].into_iter().flatten().any(|time| beyond_s(time) >= LEAST_OVERLAP_S)
    }

    /// Names the station's files in an error.
    pub(super) fn blame(&self, error: Error) -> Error {
        let inputs = &self.observations.provenance.inputs;
        let error = error.concerning(listed(inputs.iter().take(3).map(|input| &input.path)));
        match (error.file(), &inputs[..]) {
            (None, [only]) => error.in_file(&only.path),
            _ => error,
        }
    }

    fn weather_sources(&self, products: &'a Products) -> WeatherSources<'a> {
        WeatherSources { station: self.observations.station(), weather: self.weather, products }
    }
}

/// A station-day with its arcs and its models, ready for the estimator.
pub(super) struct Prepared<'a> {
    pub station: NetworkStation<'a>,
    products: &'a Products,
    satellites: &'a Satellites,
    provenance: Provenance,
    preprocessed: Preprocessed<'a>,
    model: StationModel,
    options: SolveOptions,
    troposphere: Arc<Troposphere>,
    /// The antenna as installed at noon.
    setup: AntennaSetup,
}

impl<'a> Prepared<'a> {
    pub fn new(
        station: NetworkStation<'a>,
        products: &'a Products,
        satellites: &'a Satellites,
        usage: ClockUse,
    ) -> Result<Self> {
        Self::look_up(station, products, satellites, usage).map_err(|error| station.blame(error))
    }

    fn look_up(
        station: NetworkStation<'a>,
        products: &'a Products,
        satellites: &'a Satellites,
        usage: ClockUse,
    ) -> Result<Self> {
        let (NetworkStation { observations, settings, .. }, date) = (station, products.date());
        let mut provenance = observations.provenance.clone();
        provenance.extend(&satellites.provenance);
        provenance.diagnostics.extend_from_slice(products.set.diagnostics());
        let systems = systems::usable(observations, satellites, settings, &mut provenance)?;
        let mut options = options::of(settings, date, observations.overlap_s, usage, systems);
        if !usage.is_estimated() {
            options.sampling_s = clocks::sampling_s(satellites, settings, date, &mut provenance);
        }
        let preprocessed = Preprocessed::new(&observations.records, &satellites.constellation, options)
            .map_err(|error| refusal(products, satellites, error.into()))?;
        require_agreement(settings.position_m.map(Ecef::from), &preprocessed)?;

        let place = Geodetic::from_ecef(&preprocessed.rough_position_m);
        let setups = antennas::setups(&observations.records, settings);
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
        let sources = station.weather_sources(products);
        let troposphere =
            Arc::new(Troposphere::new(&sources, rough_site, preprocessed.span(), settings, &mut provenance)?);
        let shared = Arc::clone(&troposphere);
        let model = StationModel {
            antennas,
            loading,
            pole: settings.uses(Effect::PoleTide).then(|| tides::pole(products, &mut provenance)).flatten(),
            troposphere: Box::new(move |time| shared.at(time)),
        };
        let options = options::for_solving(settings);
        Ok(Self {
            station,
            products,
            satellites,
            provenance,
            preprocessed,
            model,
            options,
            troposphere,
            setup,
        })
    }

    pub fn for_solving(&self) -> Station<'_> {
        Station { preprocessed: &self.preprocessed, model: &self.model, options: &self.options }
    }

    /// Solves the station by itself, with the products' clocks or with those of a network's core.
    pub fn solve(&self, core: Option<&Core>) -> Result<StationDay> {
        self.finish(solve(self.for_solving(), core).map_err(|error| self.refusal(error))?)
    }

    pub fn refusal(&self, error: SolveError) -> Error {
        self.station.blame(refusal(self.products, self.satellites, error))
    }

    /// Turns the delays into water vapour, and adds the account of how they were made.
    pub fn finish(&self, mut solution: Solution) -> Result<StationDay> {
        let (NetworkStation { observations, settings, .. }, setup) = (self.station, &self.setup);
        if settings.ambiguities == Ambiguities::Fix && !solution.ambiguities.fixed {
            let reasons =
                solution.diagnostics.iter().filter(|diagnostic| FLOAT_CODES.contains(&&*diagnostic.code));
            return Err(self
                .station
                .blame(Error::input(format!("{}. Or use --ambiguities auto", listed(reasons)))));
        }
        let frame = LocalFrame::at(&Geodetic::from_ecef(&self.preprocessed.rough_position_m));
        let antenna_m = solution.marker_m + frame.to_ecef(&setup.eccentricity_m);
        let site = self.troposphere.site_nearby(&Geodetic::from_ecef(&antenna_m));
        let site_weather = self
            .station
            .weather_sources(self.products)
            .at(&site)
            .map_err(|error| self.station.blame(error))?;
        let mut provenance = self.provenance.clone();
        provenance.diagnostics.append(&mut solution.diagnostics);
        provenance.diagnostics.extend(site_weather.convert(&mut solution.rows));
        let mut day = summary::assemble(observations, self.satellites, settings, solution, provenance);
        (day.series.site, day.summary.site, day.summary.date) =
            (Some(site), Some(site), Some(self.products.date()));
        day.summary.antenna = setup.name.to_string();
        day.summary.eccentricity_enu_m =
            [setup.eccentricity_m.east, setup.eccentricity_m.north, setup.eccentricity_m.up];
        day.summary.settings.ocean_loading = self.model.loading.is_some();
        site_weather.describe(&mut day.summary);
        Ok(day)
    }
}

fn refusal(products: &Products, satellites: &Satellites, error: SolveError) -> Error {
    let (date, orbits, shortcomings) =
        (products.date(), products.set.orbit_file().display(), satellites.shortcomings());
    Error::input(format!("no solution for {date} with {orbits}: {error}{shortcomings}"))
}

fn require_agreement(known_marker_m: Option<Ecef>, preprocessed: &Preprocessed) -> Result<()> {
    let largest_m = match preprocessed.options.clocks {
        ClockUse::Given => LARGEST_POSITION_DISAGREEMENT_M,
        ClockUse::Weighted | ClockUse::Free => LARGEST_DISAGREEMENT_IN_A_NETWORK_M,
    };
    match known_marker_m.map(|marker_m| (marker_m - preprocessed.rough_position_m).norm()) {
        Some(distance_m) if distance_m > largest_m => Err(Error::input(format!(
            "its codes place it {distance_m:.0} m from --position. Correct that, or leave it out"
        ))),
        _ => Ok(()),
    }
}
