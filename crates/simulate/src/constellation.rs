//! Satellites on Kepler orbits, with their clocks. They depend on the date alone, not on the seed.

use std::f64::consts::TAU;

use nalgebra::Rotation3;
use zenwet_core::antenna::SatelliteAntenna;
use zenwet_core::constants::{EARTH_GM_M3_PER_S2, EARTH_ROTATION_RAD_PER_S, LIGHT_SPEED_M_PER_S};
use zenwet_core::frames::Ecef;
use zenwet_core::satellite::{Satellite, System};
use zenwet_core::time::GpsTime;
use zenwet_models::propagation::orbit::OrbitState;

use crate::hardware::{HardwareDelays, satellite_calibration, wavelengths_m};
use crate::random::{Purpose, Random};
use crate::scenario::{STEP_S, STEPS_PER_DAY, Scenario, on_grid};

/// A system's satellites, evenly spread over evenly spread planes.
struct Design {
    first_number: u8,
    planes: u8,
    per_plane: u8,
    orbits_per_sidereal_day: f64,
    inclination_deg: f64,
    eccentricity: f64,
    /// How far each plane's satellites are ahead of the last plane's.
    stagger_deg: f64,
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

/// With the perigee southernmost, this puts QZSS over Japan.
const FIRST_ANOMALY_DEG: f64 = 229.0;
const PERIGEE_DEG: f64 = 270.0;
/// By plane and slot; opposite satellites share one.
const GLONASS_CHANNELS: [[i8; 4]; 3] = [[1, -4, 5, 6], [-2, -7, 0, -1], [4, -3, 3, 2]];

pub(crate) struct SimulatedSatellite {
    pub(crate) antenna: SatelliteAntenna,
    pub(crate) glonass_channel: i8,
    pub(crate) wavelengths_m: [f64; 2],
    pub(crate) biases: HardwareDelays,
    orbit: Orbit,
    start: GpsTime,
    clock_m: Vec<f64>,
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
            start: scenario.start(),
            clock_m: draw_clock_m(scenario, satellite, design, &mut random),
        }
    }

    pub(crate) fn satellite(&self) -> Satellite {
        self.antenna.satellite
    }

    /// Clock minus GPS time, without the periodic relativistic term.
    pub(crate) fn clock_m(&self, time: GpsTime) -> f64 {
        let (node, fraction) = on_grid(time.seconds_since(self.start), self.clock_m.len());
        self.clock_m[node] + (self.clock_m[node + 1] - self.clock_m[node]) * fraction
    }

    pub(crate) fn state(&self, time: GpsTime) -> OrbitState {
        self.orbit.state(time)
    }
}

/// A slow swing plus a random walk that is tied to zero at each midnight, so that any run of days joins up.
fn draw_clock_m(scenario: &Scenario, satellite: Satellite, design: &Design, random: &mut Random) -> Vec<f64> {
    let (swing_m, phase_rad) = (random.within(4e-4 * LIGHT_SPEED_M_PER_S), random.within(TAU));
    let swung_m = |mjd: f64| swing_m * (mjd / 1000.0 + phase_rad).sin();
    let mut clock_m = vec![swung_m(scenario.date.mjd().into())];
    for date in scenario.dates() {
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

struct Orbit {
    motion_rad_per_s: f64,
    radius_m: f64,
    eccentricity: f64,
    anomaly_at_origin_rad: f64,
    to_inertial: Rotation3<f64>,
}

impl Orbit {
    fn new(design: &Design, plane: f64, slot: f64) -> Self {
        let motion_rad_per_s = design.orbits_per_sidereal_day * EARTH_ROTATION_RAD_PER_S;
        let anomaly_deg =
            FIRST_ANOMALY_DEG + 360.0 * slot / f64::from(design.per_plane) + design.stagger_deg * plane;
        Self {
            motion_rad_per_s,
            radius_m: (EARTH_GM_M3_PER_S2 / motion_rad_per_s.powi(2)).cbrt(),
            eccentricity: design.eccentricity,
            anomaly_at_origin_rad: anomaly_deg.to_radians(),
            to_inertial: about_z(TAU * plane / f64::from(design.planes))
                * Rotation3::from_axis_angle(&Ecef::x_axis(), design.inclination_deg.to_radians())
                * about_z(PERIGEE_DEG.to_radians()),
        }
    }

    fn state(&self, time: GpsTime) -> OrbitState {
        let mean_anomaly_rad = self.anomaly_at_origin_rad + turned_rad(self.motion_rad_per_s, time);
        let mut anomaly_rad = mean_anomaly_rad;
        for _ in 0..4 {
            let (sine, cosine) = anomaly_rad.sin_cos();
            anomaly_rad -= (anomaly_rad - self.eccentricity * sine - mean_anomaly_rad)
                / (1.0 - self.eccentricity * cosine);
        }
        let (sine, cosine) = anomaly_rad.sin_cos();
        let squash = (1.0 - self.eccentricity.powi(2)).sqrt();
        let speed_m_per_s = self.radius_m * self.motion_rad_per_s / (1.0 - self.eccentricity * cosine);
        let to_earth_fixed = about_z(-turned_rad(EARTH_ROTATION_RAD_PER_S, time)) * self.to_inertial;
        let position_m =
            to_earth_fixed * Ecef::new(cosine - self.eccentricity, squash * sine, 0.0) * self.radius_m;
        let inertial_m_per_s = to_earth_fixed * Ecef::new(-sine, squash * cosine, 0.0) * speed_m_per_s;
        let spin_m_per_s = Ecef::z().cross(&position_m) * EARTH_ROTATION_RAD_PER_S;
        OrbitState { position_m, velocity_m_per_s: inertial_m_per_s - spin_m_per_s }
    }
}

fn about_z(angle_rad: f64) -> Rotation3<f64> {
    Rotation3::from_axis_angle(&Ecef::z_axis(), angle_rad)
}

/// The angle turned since the origin of GPS time. Whole turns go first, or rounding would cost a millimetre.
fn turned_rad(rate_rad_per_s: f64, time: GpsTime) -> f64 {
    let days = f64::from(time.date().mjd() - GpsTime::from_nanoseconds(0).date().mjd());
    let turns_a_day = rate_rad_per_s * 86_400.0 / TAU;
    TAU * (turns_a_day.mul_add(days, -(turns_a_day * days).floor())
        + turns_a_day * time.second_of_day() / 86_400.0)
}
