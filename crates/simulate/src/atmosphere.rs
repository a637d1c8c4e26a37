//! The weather in time.

use std::f64::consts::TAU;

use zenwet_core::series::Site;
use zenwet_core::time::GpsTime;
use zenwet_models::troposphere::gpt::gpt;
use zenwet_models::troposphere::saastamoinen::hydrostatic_delay_m;

use crate::column::{Column, LAPSE_K_PER_M, pressure_ratio};
use crate::random::{Purpose, Random};
use crate::scenario::{STEP_S, STEPS_PER_DAY, Scenario, Weather, on_grid};
use crate::weather_system::{DOWNWIND, WeatherSystem};

const SEA_LEVEL_K: f64 = 293.15;
const SEA_LEVEL_HPA: f64 = 1013.25;
const STEP_H: f64 = STEP_S / 3600.0;
/// Turbulence forgets itself in this time.
const TURBULENCE_H: f64 = 6.0;
/// A pattern carried past by the wind makes a gradient of its rate times this: a 2 km layer at 15 m/s.
const ADVECTION_H: f64 = 2.0 / 54.0;

/// The atmosphere above the antenna at one instant.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Air {
    /// Zenith total delay.
    pub ztd_mm: f64,
    /// Zenith hydrostatic delay.
    pub zhd_mm: f64,
    /// Zenith wet delay.
    pub zwd_mm: f64,
    /// Precipitable water vapour.
    pub pwv_mm: f64,
    /// Northward gradient.
    pub gradient_north_mm: f64,
    /// Eastward gradient.
    pub gradient_east_mm: f64,
    /// Pressure at the antenna.
    pub pressure_hpa: f64,
    /// Temperature at the antenna.
    pub temperature_k: f64,
    /// Relative humidity at the antenna.
    pub humidity_percent: f64,
    /// Mean temperature of the vapour.
    pub tm_k: f64,
}

/// What is drawn; the rest of [`Air`] follows from it.
#[derive(Clone, Copy)]
pub(crate) struct State {
    pressure_hpa: f64,
    temperature_k: f64,
    pub(crate) zwd_mm: f64,
    pub(crate) north_mm: f64,
    pub(crate) east_mm: f64,
}

/// The atmosphere through a whole scenario.
pub struct Atmosphere {
    site: Site,
    start: GpsTime,
    states: Vec<State>,
}

/// The scripted part of the weather at one hour of the day.
#[derive(Default)]
struct Script {
    /// The wet delay, as a share of that of a saturated column at the mean temperature.
    moisture: f64,
    warming_k: f64,
    pressure_rise_hpa: f64,
    turbulence_mm_per_sqrt_h: f64,
}

impl Script {
    /// The events come `delay_h` late, but the afternoon keeps to the sun.
    fn at(scenario: &Scenario, hour: f64, delay_h: f64) -> Self {
        let (weather, longitude_deg) = (scenario.weather, scenario.site.longitude_deg);
        let half_h = if weather == Weather::Front { scenario.front_period_h / 2.0 } else { 12.0 };
        let hours_after = |event: f64| (hour - delay_h - event + half_h).rem_euclid(2.0 * half_h) - half_h;
        let bump = |event: f64, width_h: f64| (-(hours_after(event) / width_h).powi(2)).exp();
        let afternoon = (TAU * (hour + longitude_deg / 15.0 - 14.0) / 24.0).cos();
        match weather {
            Weather::Calm => Self {
                moisture: 0.45 + 0.02 * afternoon,
                warming_k: 3.0 * afternoon,
                pressure_rise_hpa: 4.0 - 0.5 * afternoon,
                turbulence_mm_per_sqrt_h: 1.0,
            },
            Weather::Front => {
                let warm_sector = hours_after(13.0) / half_h - hours_after(13.0).tanh();
                Self {
                    moisture: 0.55 + 0.25 * warm_sector,
                    warming_k: 3.0 * warm_sector + afternoon,
                    pressure_rise_hpa: 2.0 - 8.0 * bump(13.0, 4.0),
                    turbulence_mm_per_sqrt_h: 2.0,
                }
            }
            Weather::Storm => Self {
                moisture: 0.58 + 0.08 * bump(16.0, 4.0) + 0.1 * bump(13.7, 0.5) + 0.14 * bump(16.3, 0.6)
                    - 0.1 * bump(17.5, 0.5),
                warming_k: 2.0 + afternoon - 2.0 * bump(17.5, 1.0),
                pressure_rise_hpa: 2.0 * bump(17.0, 0.7) - 4.0 * bump(15.0, 4.0),
                turbulence_mm_per_sqrt_h: 3.0 + 7.0 * bump(16.0, 4.0),
            },
            Weather::RandomWalk { mm_per_sqrt_h } => {
                Self { moisture: 0.5, turbulence_mm_per_sqrt_h: mm_per_sqrt_h, ..Self::default() }
            }
        }
    }
}

impl Atmosphere {
    /// Without a `system` that it shares with others, the site has weather of its own.
    pub(crate) fn new(scenario: &Scenario, system: Option<&WeatherSystem>) -> Self {
        let Scenario { site, weather, .. } = *scenario;
        let passage = system.map(|system| system.at(&site));
        let (delay_h, warming_k) =
            passage.as_ref().map_or((0.0, 0.0), |passage| (passage.delay_h, passage.warming_k));
        let mean_k = SEA_LEVEL_K + warming_k - LAPSE_K_PER_M * site.sea_level_height_m;
        let usual_hpa = gpt(&site.geodetic(), scenario.start().to_utc()).pressure_hpa;
        // In a network one site's barometer may serve another, so their pressures must be in hydrostatic balance.
        let pressure_hpa = |rise_hpa: f64, temperature_k: f64| match passage {
            Some(_) => (SEA_LEVEL_HPA + rise_hpa) * pressure_ratio(site.sea_level_height_m, temperature_k),
            None => usual_hpa + rise_hpa,
        };
        let saturated_mm = Column::new(pressure_hpa(0.0, mean_k), mean_k, 1.0).zwd_mm();
        let mut random = Random::for_station(Purpose::Weather, scenario);
        let is_walk = matches!(weather, Weather::RandomWalk { .. });
        let memory = if is_walk { 1.0 } else { (-STEP_H / TURBULENCE_H).exp() };
        let mut eddies_mm = [0.0; 3];
        let state = |step: usize| {
            let script_at = |step: f64| Script::at(scenario, step * STEP_H, delay_h);
            let script = script_at(step as f64);
            let rate_mm_per_h =
                (script_at(step as f64 + 1.0).moisture - script.moisture) * saturated_mm / STEP_H;
            let gradient_strength = if is_walk { 0.3 } else { 0.07 * script.turbulence_mm_per_sqrt_h };
            let strengths = [script.turbulence_mm_per_sqrt_h, gradient_strength, gradient_strength];
            let noise = match &passage {
                Some(passage) => passage.noise(step),
                None => [(); 3].map(|()| random.normal(1.0)),
            };
            for ((eddy_mm, strength), noise) in eddies_mm.iter_mut().zip(strengths).zip(noise) {
                *eddy_mm = *eddy_mm * memory + strength * STEP_H.sqrt() * noise;
            }
            // Saturation grows by about 7 % a kelvin.
            let most_mm = 0.97 * saturated_mm * (0.07 * script.warming_k).exp();
            State {
                pressure_hpa: pressure_hpa(script.pressure_rise_hpa, mean_k + script.warming_k),
                temperature_k: mean_k + script.warming_k,
                zwd_mm: reflect(script.moisture * saturated_mm + eddies_mm[0], 0.02 * saturated_mm, most_mm),
                north_mm: eddies_mm[1] - DOWNWIND[0] * ADVECTION_H * rate_mm_per_h,
                east_mm: eddies_mm[2] - DOWNWIND[1] * ADVECTION_H * rate_mm_per_h,
            }
        };
        let states = (0..=scenario.days as usize * STEPS_PER_DAY).map(state).collect();
        Self { site, start: scenario.start(), states }
    }

    pub(crate) fn state_at(&self, time: GpsTime) -> State {
        let (node, fraction) = on_grid(time.seconds_since(self.start), self.states.len());
        let (before, after) = (&self.states[node], &self.states[node + 1]);
        let between = |part: fn(&State) -> f64| part(before) + (part(after) - part(before)) * fraction;
        State {
            pressure_hpa: between(|state| state.pressure_hpa),
            temperature_k: between(|state| state.temperature_k),
            zwd_mm: between(|state| state.zwd_mm),
            north_mm: between(|state| state.north_mm),
            east_mm: between(|state| state.east_mm),
        }
    }

    pub(crate) fn zhd_mm(&self, state: &State) -> f64 {
        1e3 * hydrostatic_delay_m(
            state.pressure_hpa,
            self.site.latitude_deg.to_radians(),
            self.site.sea_level_height_m,
        )
    }

    pub(crate) fn column_at(&self, time: GpsTime) -> Column {
        let state = self.state_at(time);
        Column::with_wet_delay(state.pressure_hpa, state.temperature_k, state.zwd_mm)
    }

    /// The atmosphere at an instant within the scenario.
    pub fn air_at(&self, time: GpsTime) -> Air {
        let (state, column) = (self.state_at(time), self.column_at(time));
        let zhd_mm = self.zhd_mm(&state);
        Air {
            ztd_mm: zhd_mm + state.zwd_mm,
            zhd_mm,
            zwd_mm: state.zwd_mm,
            pwv_mm: column.pwv_mm(),
            gradient_north_mm: state.north_mm,
            gradient_east_mm: state.east_mm,
            pressure_hpa: state.pressure_hpa,
            temperature_k: state.temperature_k,
            humidity_percent: 100.0 * column.levels[0].humidity,
            tm_k: column.mean_temperature_k(),
        }
    }
}

/// Folds a value back between two walls, which leaves a random walk's steps as large as they were.
fn reflect(value: f64, low: f64, high: f64) -> f64 {
    let width = high - low;
    high - ((value - low).rem_euclid(2.0 * width) - width).abs()
}
