//! One weather system that the wind carries across a network.

use zenwet_core::frames::{Ecef, Geodetic, LocalFrame};
use zenwet_core::series::Site;

use crate::random::{Purpose, Random};
use crate::scenario::{STEP_S, STEPS_PER_DAY, Scenario};

/// The wind blows from the west-north-west; these are the northward and eastward parts of its direction.
pub(crate) const DOWNWIND: [f64; 2] = [-0.38, 0.92];
const WIND_M_PER_S: f64 = 15.0;
/// The turbulence is the sum of so many plane waves of noise, whose directions fan out over half a turn.
const BANDS: usize = 8;
/// The noise repeats only after the wind has crossed the globe.
const SPARE_STEPS: usize = 1 << 15;
/// The air cools by this for each degree towards the pole, within limits that keep it between 10 and 28 °C.
const COOLING_K_PER_DEG: f64 = 0.7;
const WARMING_K: std::ops::RangeInclusive<f64> = -10.0..=8.0;

/// What the atmospheres of a network have in common.
pub(crate) struct WeatherSystem {
    centre: Geodetic,
    /// For each band and step, unit white noise for the wet delay and its two gradients.
    noise: [Vec<[f64; 3]>; BANDS],
}

/// The system as it passes one site.
pub(crate) struct Passage<'a> {
    /// How long after the network's centre the site gets its weather.
    pub(crate) delay_h: f64,
    /// How much warmer than the centre it is, at sea level.
    pub(crate) warming_k: f64,
    system: &'a WeatherSystem,
    delays_in_steps: [i64; BANDS],
}

impl WeatherSystem {
    pub(crate) fn over<'a>(scenario: &Scenario, sites: impl Iterator<Item = &'a Site>) -> Self {
        let sum_m: Ecef = sites.map(|site| site.geodetic().to_ecef()).sum();
        let centre = Geodetic {
            latitude_rad: sum_m.z.atan2(sum_m.x.hypot(sum_m.y)),
            longitude_rad: sum_m.y.atan2(sum_m.x),
            height_m: 0.0,
        };
        let noise = std::array::from_fn(|band| {
            let mut random =
                Random::new(Purpose::Turbulence, [scenario.seed, band as u64, scenario.date.mjd() as u64]);
            let steps = scenario.days as usize * STEPS_PER_DAY + SPARE_STEPS;
            (0..steps).map(|_| [(); 3].map(|()| random.normal(1.0))).collect()
        });
        Self { centre, noise }
    }

    pub(crate) fn at(&self, site: &Site) -> Passage<'_> {
        let offset_m =
            LocalFrame::at(&self.centre).to_local(&(site.geodetic().to_ecef() - self.centre.to_ecef()));
        let delay_s = |turn_rad: f64| {
            let (sine, cosine) = (DOWNWIND[1].atan2(DOWNWIND[0]) + turn_rad).sin_cos();
            (offset_m.north * cosine + offset_m.east * sine) / WIND_M_PER_S
        };
        let turn_rad = |band: usize| std::f64::consts::PI * ((band as f64 + 0.5) / BANDS as f64 - 0.5);
        let poleward_deg = site.latitude_deg.abs() - self.centre.latitude_rad.to_degrees().abs();
        Passage {
            delay_h: delay_s(0.0) / 3600.0,
            warming_k: (-COOLING_K_PER_DEG * poleward_deg).clamp(*WARMING_K.start(), *WARMING_K.end()),
            system: self,
            delays_in_steps: std::array::from_fn(|band| (delay_s(turn_rad(band)) / STEP_S).round() as i64),
        }
    }
}

impl Passage<'_> {
    /// Unit white noise that sites share the more, the nearer they are, by the method of turning bands.
    pub(crate) fn noise(&self, step: usize) -> [f64; 3] {
        let mut sum = [0.0; 3];
        for (band, delay) in self.system.noise.iter().zip(self.delays_in_steps) {
            let draws = band[(step as i64 - delay).rem_euclid(band.len() as i64) as usize];
            sum = std::array::from_fn(|part| sum[part] + draws[part]);
        }
        sum.map(|sum| sum / (BANDS as f64).sqrt())
    }
}
