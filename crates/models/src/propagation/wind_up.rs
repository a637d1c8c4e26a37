//! Carrier phase wind-up (Wu et al. 1993).

use std::f64::consts::TAU;

use zenwet_core::frames::{Ecef, LocalFrame};

/// What the two antennas' relative rotation adds to the phase, in cycles.
///
/// `satellite_x` and `satellite_y` are the IGS body axes; the receiver's antenna points north. Whole cycles are
/// chosen to continue from `previous_cycles`, so call it along an arc, from zero.
pub fn wind_up_cycles(
    satellite_x: &Ecef,
    satellite_y: &Ecef,
    site: &LocalFrame,
    line_of_sight: &Ecef,
    previous_cycles: f64,
) -> f64 {
    let travel = -line_of_sight;
    let transmitting = satellite_x - travel * travel.dot(satellite_x) - travel.cross(satellite_y);
    let receiving = site.north - travel * travel.dot(&site.north) + travel.cross(&-site.east);
    let fraction = travel.dot(&transmitting.cross(&receiving)).atan2(transmitting.dot(&receiving)) / TAU;
    fraction + (previous_cycles - fraction).round()
}

#[cfg(test)]
mod tests {
    use zenwet_core::frames::Geodetic;

    use super::*;

    #[test]
    fn each_turn_of_a_satellite_overhead_is_one_cycle() {
        let site = LocalFrame::at(&Geodetic::from_degrees(35.0, 139.0, 0.0));
        let mut cycles = 0.0;
        for step in 0..=20 {
            let (sine, cosine) = (TAU * f64::from(step) / 10.0).sin_cos();
            let x = site.north * cosine + site.east * sine;
            cycles = wind_up_cycles(&x, &(-site.up).cross(&x), &site, &site.up, cycles);
            // Turning the transmitter with its right-handed field advances the wave, which shortens the range.
            assert!((cycles + f64::from(step) / 10.0).abs() < 1e-9, "{step}: {cycles}");
        }
    }
}
