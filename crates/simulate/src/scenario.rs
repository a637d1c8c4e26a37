//! What is to be simulated.

use std::ops::RangeInclusive;

use zenwet_core::satellite::System;
use zenwet_core::series::Site;
use zenwet_core::time::{Date, GpsTime};

/// The course of the weather. It repeats daily, or with the fronts, apart from its random part.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Weather {
    /// A slight daily cycle.
    Calm,
    /// Moist air builds up until a cold front passes at 13:00.
    Front,
    /// Convective cells and strong turbulence from 12:00 to 20:00.
    Storm,
    /// The wet delay is a random walk, and so are the gradients, at 0.3 mm/√h.
    RandomWalk {
        /// The strength of the wet delay's walk.
        mm_per_sqrt_h: f64,
    },
}

/// What the Bias-SINEX file says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BiasProduct {
    /// The true code and phase biases.
    True,
    /// The true code biases, and phase biases unrelated to the true ones.
    WrongPhases,
    /// There is no such file.
    Absent,
}

/// How the orbits and clocks are published.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OrbitProduct {
    /// Daily files without error.
    Final,
    /// For each day an SP3 file of 48 hours, whose second half is predicted.
    UltraRapid {
        /// The hour of the day at which that half starts.
        predicted_from_h: u32,
    },
    /// Daily SP3 files without clocks, and navigation files.
    WithoutClocks,
}

/// What is to be simulated. Noise is given for one carrier at the zenith; its variance grows as 1/sin(elevation).
#[derive(Clone, Debug, PartialEq)]
pub struct Scenario {
    /// Four capitals or digits.
    pub station: String,
    /// The antenna reference point.
    pub site: Site,
    /// The first day.
    pub date: Date,
    /// How many days.
    pub days: u32,
    /// Spacing of the observations.
    pub interval_s: u32,
    /// Spacing of the clock file's records.
    pub clock_interval_s: u32,
    /// The satellite systems.
    pub systems: Vec<System>,
    /// The weather.
    pub weather: Weather,
    /// Chooses the noise, the slips, the integers and the random part of the weather.
    pub seed: u64,
    /// White noise of the phase.
    pub phase_noise_mm: f64,
    /// White noise of the code.
    pub code_noise_m: f64,
    /// A Gauss-Markov error of each satellite's range, the same on both carriers.
    pub correlated_noise_mm: f64,
    /// Its correlation time.
    pub correlation_time_s: f64,
    /// The mean number of cycle slips, none of them flagged, in a day's tracking of one satellite.
    pub slips_per_day: f64,
    /// What the Bias-SINEX file says.
    pub bias_product: BiasProduct,
    /// How the orbits and clocks are published.
    pub orbit_product: OrbitProduct,
    /// Whether the GPS clocks are dithered. As in the 1990s, only the orbit file has clocks then, every 15 minutes.
    pub selective_availability: bool,
    /// The time from one front to the next.
    pub front_period_h: f64,
}

impl Default for Scenario {
    /// A front over Tsukuba.
    fn default() -> Self {
        Self {
            station: "SIMU".into(),
            site: Site {
                latitude_deg: 36.1,
                longitude_deg: 140.1,
                ellipsoidal_height_m: 69.0,
                sea_level_height_m: 30.0,
            },
            date: Date::from_mjd(60_431),
            days: 1,
            interval_s: 30,
            clock_interval_s: 300,
            systems: vec![System::Gps, System::Glonass, System::Galileo],
            weather: Weather::Front,
            seed: 1,
            phase_noise_mm: 1.5,
            code_noise_m: 0.2,
            correlated_noise_mm: 0.0,
            correlation_time_s: 1200.0,
            slips_per_day: 0.5,
            bias_product: BiasProduct::True,
            orbit_product: OrbitProduct::Final,
            selective_availability: false,
            front_period_h: 24.0,
        }
    }
}

/// Clocks and weather are drawn at this spacing, and are linear in between.
pub(crate) const STEP_S: f64 = 30.0;
pub(crate) const STEPS_PER_DAY: usize = 2880;
/// All files are built in memory; this many epochs take about 300 MB.
const MOST_EPOCHS: u32 = 90_000;

impl Scenario {
    pub(crate) fn start(&self) -> GpsTime {
        GpsTime::start_of(self.date)
    }

    pub(crate) fn dates(&self) -> impl Iterator<Item = Date> {
        (0..self.days as i32).map(|day| self.date.plus_days(day))
    }

    /// The days that the products reach into.
    pub(crate) fn product_dates(&self) -> impl Iterator<Item = Date> {
        let margin = i32::from(matches!(self.orbit_product, OrbitProduct::UltraRapid { .. }));
        (-margin..self.days as i32 + margin).map(|day| self.date.plus_days(day))
    }

    pub(crate) fn validate(&self) -> Result<(), String> {
        validate_station(&self.station, &self.site)?;
        if self.systems.is_empty() {
            return Err("at least one satellite system is needed".into());
        }
        within("the year", self.date.ymd().0.into(), 1994.0..=2049.0)?;
        within("the number of days", self.days.into(), 1.0..=31.0)?;
        within("the phase noise", self.phase_noise_mm, 0.0..=100.0)?;
        within("the code noise", self.code_noise_m, 0.0..=100.0)?;
        within("the correlated noise", self.correlated_noise_mm, 0.0..=100.0)?;
        within("the correlation time", self.correlation_time_s, 1.0..=86_400.0)?;
        within("the number of slips", self.slips_per_day, 0.0..=1000.0)?;
        within("the time between fronts", self.front_period_h, 24.0..=744.0)?;
        if let OrbitProduct::UltraRapid { predicted_from_h } = self.orbit_product {
            within("the first predicted hour", predicted_from_h.into(), 0.0..=23.0)?;
        }
        if let Weather::RandomWalk { mm_per_sqrt_h } = self.weather {
            within("the random walk's strength", mm_per_sqrt_h, 0.0..=50.0)?;
        }
        if !900_u32.is_multiple_of(self.interval_s) {
            return Err(format!("the interval must divide 900 s, which {} s does not", self.interval_s));
        }
        if !900_u32.is_multiple_of(self.clock_interval_s) || self.clock_interval_s < 30 {
            return Err(format!(
                "the clock interval must divide 900 s and be 30 s or more, not {} s",
                self.clock_interval_s
            ));
        }
        if self.days * (86_400 / self.interval_s) > MOST_EPOCHS {
            return Err(format!(
                "at most {MOST_EPOCHS} epochs fit one run; take fewer days or a longer interval"
            ));
        }
        Ok(())
    }
}

pub(crate) fn validate_station(name: &str, site: &Site) -> Result<(), String> {
    let is_plain = |letter: u8| letter.is_ascii_uppercase() || letter.is_ascii_digit();
    if name.len() != 4 || !name.bytes().all(is_plain) {
        return Err(format!("the station name must be four letters or digits, not `{name}`"));
    }
    within("the latitude", site.latitude_deg, -90.0..=90.0)?;
    within("the longitude", site.longitude_deg, -180.0..=360.0)?;
    within("the height", site.sea_level_height_m, -400.0..=5000.0)
}

fn within(what: &str, value: f64, range: RangeInclusive<f64>) -> Result<(), String> {
    if range.contains(&value) {
        return Ok(());
    }
    Err(format!("{what} must be from {} to {}, not {value}", range.start(), range.end()))
}

/// Where a time falls on a grid of [`STEP_S`] with so many nodes: the node before, and the fraction beyond it.
pub(crate) fn on_grid(elapsed_s: f64, nodes: usize) -> (usize, f64) {
    let node = ((elapsed_s / STEP_S) as usize).min(nodes - 2);
    (node, (elapsed_s / STEP_S - node as f64).clamp(-1.0, 2.0))
}
