//! Satellites on Kepler orbits, with their clocks. They depend on the date alone, not on the seed.

use std::f64::consts::TAU;

use zenwet_core::antenna::SatelliteAntenna;
use zenwet_core::constants::LIGHT_SPEED_M_PER_S;
use zenwet_core::satellite::{Satellite, System};
use zenwet_core::time::{Date, GpsTime};
use zenwet_models::propagation::orbit::OrbitState;

use crate::hardware::{HardwareDelays, satellite_calibration, wavelengths_m};
use crate::orbit::Orbit;
use crate::random::{Purpose, Random};
use crate::scenario::{STEP_S, STEPS_PER_DAY, Scenario, on_grid};

/// A system's satellites, evenly spread over evenly spread planes.
pub(crate) struct Design {
    first_number: u8,
    pub(crate) planes: u8,
    pub(crate) per_plane: u8,
    pub(crate) orbits_per_sidereal_day: f64,
    pub(crate) inclination_deg: f64,
    pub(crate) eccentricity: f64,
    /// How far each plane's satellites are ahead of the last plane's.
    pub(crate) stagger_deg: f64,
    clock_walk_m_per_sqrt_s: f64,
    blocks: &'static [&'static str],
}

impl Design {
    fn of(system: System) -> Self {
        let walker = |orbits_per_sidereal_day, inclination_deg, blocks| Self {
            first_number: 1,
            planes: 3,
            per_plane: 8,
            orbits_per_sidereal_day,
            inclination_deg,
            eccentricity: 0.001,
            stagger_deg: 15.0,
            clock_walk_m_per_sqrt_s: 5e-4,
            blocks,
        };
        match system {
            System::Gps => Self {
                planes: 6,
                per_plane: 5,
                eccentricity: 0.008,
                clock_walk_m_per_sqrt_s: 2e-3,
                ..walker(2.0, 55.0, &["BLOCK IIR-M", "BLOCK IIF", "BLOCK IIIA"])
            },
            System::Glonass => {
                Self { clock_walk_m_per_sqrt_s: 3e-3, ..walker(17.0 / 8.0, 64.8, &["GLONASS-M"]) }
            }
            System::Galileo => walker(1.7, 56.0, &["GALILEO-2"]),
            System::Beidou => Self { first_number: 19, ..walker(13.0 / 7.0, 55.0, &["BEIDOU-3M-CAST"]) },
            _ => Self {
                first_number: 2,
                per_plane: 1,
                eccentricity: 0.075,
                stagger_deg: -120.0,
                ..walker(1.0, 41.0, &["QZSS-2I"])
            },
        }
    }
}

/// The RMS of Selective Availability's dither.
const DITHER_M: f64 = 23.0;
/// White noise passes twice through a lag of this time, which makes it smooth and correlated to 1/e over 150 s.
const DITHER_LAG_S: f64 = 70.0;
/// By plane and slot; opposite satellites share one.
const GLONASS_CHANNELS: [[i8; 4]; 3] = [[1, -4, 5, 6], [-2, -7, 0, -1], [4, -3, 3, 2]];

pub(crate) struct SimulatedSatellite {
    pub(crate) antenna: SatelliteAntenna,
    pub(crate) glonass_channel: i8,
    pub(crate) wavelengths_m: [f64; 2],
    pub(crate) biases: HardwareDelays,
    pub(crate) orbit: Orbit,
    start: GpsTime,
    clock_m: Vec<f64>,
    dither_m: Option<Vec<f64>>,
}

/// Every satellite of the scenario's systems, in order.
pub(crate) fn launch(scenario: &Scenario) -> Vec<SimulatedSatellite> {
    let of_system = |&system: &System| {
        let design = Design::of(system);
        (0..design.planes * design.per_plane)
            .map(move |index| SimulatedSatellite::new(scenario, system, &design, index))
    };
    System::ALL.iter().filter(|system| scenario.systems.contains(system)).flat_map(of_system).collect()
}

impl SimulatedSatellite {
    fn new(scenario: &Scenario, system: System, design: &Design, index: u8) -> Self {
        let satellite = Satellite::new(system, design.first_number + index).expect("a number under 100");
        let (plane, slot) = (index / design.per_plane, index % design.per_plane);
        let glonass_channel = if system == System::Glonass {
            GLONASS_CHANNELS[usize::from(plane)][usize::from(slot % 4)]
        } else {
            0
        };
        let wavelengths_m = wavelengths_m(system, glonass_channel);
        let mut random = Random::new(Purpose::SimulatedSatellite, [satellite.index() as u64, 0, 0]);
        let dates: Vec<Date> = scenario.product_dates().collect();
        Self {
            antenna: SatelliteAntenna {
                satellite,
                block: design.blocks[usize::from(index) % design.blocks.len()].into(),
                spacecraft: format!("{}9{:02}", system.letter(), satellite.number()),
                valid_from: None,
                valid_until: None,
                calibration: satellite_calibration(&mut random, system),
            },
            glonass_channel,
            wavelengths_m,
            biases: HardwareDelays::of_satellite(&mut random, wavelengths_m),
            orbit: Orbit::new(design, plane.into(), slot.into()),
            start: GpsTime::start_of(dates[0]),
            clock_m: draw_clock_m(&dates, satellite, design, &mut random),
            dither_m: (scenario.selective_availability && system == System::Gps)
                .then(|| draw_dither_m(&dates, satellite)),
        }
    }

    pub(crate) fn satellite(&self) -> Satellite {
        self.antenna.satellite
    }

    /// Clock minus GPS time, without the periodic relativistic term.
    pub(crate) fn clock_m(&self, time: GpsTime) -> f64 {
        self.undithered_clock_m(time)
            + self.dither_m.as_ref().map_or(0.0, |dither_m| self.between(dither_m, time))
    }

    pub(crate) fn undithered_clock_m(&self, time: GpsTime) -> f64 {
        self.between(&self.clock_m, time)
    }

    fn between(&self, nodes_m: &[f64], time: GpsTime) -> f64 {
        let (node, fraction) = on_grid(time.seconds_since(self.start), nodes_m.len());
        nodes_m[node] + (nodes_m[node + 1] - nodes_m[node]) * fraction
    }

    pub(crate) fn state(&self, time: GpsTime) -> OrbitState {
        self.orbit.state(time)
    }
}

/// A slow swing plus a random walk that is tied to zero at each midnight, so that any run of days joins up.
fn draw_clock_m(dates: &[Date], satellite: Satellite, design: &Design, random: &mut Random) -> Vec<f64> {
    let (swing_m, phase_rad) = (random.within(4e-4 * LIGHT_SPEED_M_PER_S), random.within(TAU));
    let swung_m = |mjd: f64| swing_m * (mjd / 1000.0 + phase_rad).sin();
    let mut clock_m = vec![swung_m(dates[0].mjd().into())];
    for date in dates {
        let mut random = Random::new(Purpose::Clock, [satellite.index() as u64, date.mjd() as u64, 0]);
        let step_m = design.clock_walk_m_per_sqrt_s * STEP_S.sqrt();
        let steps_m: Vec<f64> = (0..STEPS_PER_DAY).map(|_| random.normal(step_m)).collect();
        let (first_m, last_m) = (swung_m(date.mjd().into()), swung_m((date.mjd() + 1).into()));
        let drift_m = (last_m - first_m - steps_m.iter().sum::<f64>()) / STEPS_PER_DAY as f64;
        clock_m.extend(steps_m[1..].iter().scan(first_m, |clock_m, step_m| {
            *clock_m += step_m + drift_m;
            Some(*clock_m)
        }));
        clock_m.push(last_m);
    }
    clock_m
}

/// A second-order Gauss-Markov process. It runs in through the day before, so that any run of days joins up.
fn draw_dither_m(dates: &[Date], satellite: Satellite) -> Vec<f64> {
    let memory = (-STEP_S / DITHER_LAG_S).exp();
    // The impulse response is (k + 1) aᵏ, whose squares sum to (1 + a²) / (1 − a²)³.
    let step_m = DITHER_M * ((1.0 - memory.powi(2)).powi(3) / (1.0 + memory.powi(2))).sqrt();
    let (mut once_m, mut twice_m, mut dither_m) = (0.0, 0.0, Vec::new());
    for date in [dates[0].plus_days(-1)].iter().chain(dates) {
        let mut random = Random::new(Purpose::Dither, [satellite.index() as u64, date.mjd() as u64, 0]);
        for _ in 0..STEPS_PER_DAY {
            once_m = memory * once_m + random.normal(step_m);
            twice_m = memory * twice_m + once_m;
            dither_m.push(twice_m);
        }
    }
    dither_m.split_off(STEPS_PER_DAY - 1)
}
