//! Signals, their biases, and antennas. All values are invented, and of a realistic size.

use zenwet_core::antenna::{Calibration, PhaseCentre};
use zenwet_core::constants::LIGHT_SPEED_M_PER_S;
use zenwet_core::satellite::System;
use zenwet_core::signal::Band;

use crate::random::Random;

pub(crate) const RECEIVER_ANTENNA: &str = "SIMULATED       NONE";

/// The RINEX band and attribute of a system's two signals: those that precise clocks refer to.
pub(crate) fn signals(system: System) -> [&'static str; 2] {
    match system {
        System::Gps => ["1W", "2W"],
        System::Glonass => ["1P", "2P"],
        System::Galileo => ["1C", "5Q"],
        System::Beidou => ["2I", "6I"],
        _ => ["1C", "2L"],
    }
}

pub(crate) fn bands(system: System) -> [Band; 2] {
    signals(system).map(|name| Band(name.as_bytes()[0] - b'0'))
}

pub(crate) fn wavelengths_m(system: System, glonass_channel: i8) -> [f64; 2] {
    bands(system).map(|band| {
        LIGHT_SPEED_M_PER_S / band.frequency_hz(system, glonass_channel).expect("a band of this system")
    })
}

/// What a satellite or receiver adds to the observations on its two carriers, the higher first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct HardwareDelays {
    /// To the codes.
    pub code_m: [f64; 2],
    /// To the phases.
    pub phase_m: [f64; 2],
}

impl HardwareDelays {
    /// The ionosphere-free code bias is zero, because a precise clock includes it.
    pub(crate) fn of_satellite(random: &mut Random, wavelengths_m: [f64; 2]) -> Self {
        let first_m = random.within(2.0);
        Self {
            code_m: [first_m, first_m * (wavelengths_m[1] / wavelengths_m[0]).powi(2)],
            phase_m: wavelengths_m.map(|wavelength_m| random.within(wavelength_m)),
        }
    }

    /// An inter-system bias of metres, and smaller ones for each signal.
    pub(crate) fn of_receiver(random: &mut Random) -> Self {
        let common_m = random.within(8.0);
        Self {
            code_m: [(); 2].map(|()| common_m + random.within(1.0)),
            phase_m: [(); 2].map(|()| common_m + random.within(0.2)),
        }
    }
}

/// Rounds as ANTEX does, so that the file holds exactly what was simulated.
fn from_mm(value_mm: f64) -> f64 {
    (value_mm * 100.0).round() / 1e5
}

fn phase_centre(
    system: System,
    band: Band,
    offset_mm: [f64; 3],
    variations_mm: impl Iterator<Item = f64>,
) -> PhaseCentre {
    PhaseCentre {
        system,
        band,
        offset_m: offset_mm.map(from_mm),
        variations_m: variations_mm.map(from_mm).collect(),
        variations_by_azimuth_m: Vec::new(),
    }
}

fn calibration(angle_step_deg: f64, phase_centres: Vec<PhaseCentre>) -> Calibration {
    Calibration { first_angle_deg: 0.0, angle_step_deg, azimuth_step_deg: 0.0, phase_centres }
}

pub(crate) fn satellite_calibration(random: &mut Random, system: System) -> Calibration {
    let offset_mm = [random.within(400.0), random.within(20.0), 1200.0 + random.within(500.0)];
    let ripple_mm = random.within(5.0);
    let variations_mm = || (0..=15).map(|nadir_deg| ripple_mm * (0.35 * f64::from(nadir_deg)).cos());
    calibration(1.0, bands(system).map(|band| phase_centre(system, band, offset_mm, variations_mm())).into())
}

/// Like a choke ring.
pub(crate) fn receiver_calibration() -> Calibration {
    let of_system = |&system: &System| {
        let carriers = bands(system).into_iter().zip([([0.8, -0.4, 90.0], -9.0), ([0.2, 0.3, 118.0], -6.0)]);
        carriers.map(move |(band, (offset_mm, depth_mm))| {
            let variations_mm =
                (0..=18).map(|step| depth_mm * (10.0 * f64::from(step)).to_radians().sin().powi(2));
            phase_centre(system, band, offset_mm, variations_mm)
        })
    };
    calibration(5.0, System::ALL.iter().flat_map(of_system).collect())
}
