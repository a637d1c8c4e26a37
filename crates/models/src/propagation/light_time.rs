//! The geometric path of a signal, with the Earth's rotation and both relativistic terms.

use zenwet_core::constants::{EARTH_GM_M3_PER_S2, LIGHT_SPEED_M_PER_S};
use zenwet_core::frames::Ecef;

use super::orbit::OrbitState;

/// The path from a satellite's centre of mass to a point on the Earth.
#[derive(Clone, Copy, Debug)]
pub struct SignalPath {
    /// Its length in a non-rotating frame, so the Earth's rotation during the flight is in it.
    pub range_m: f64,
    /// The rate of that length.
    pub range_rate_m_per_s: f64,
    /// The unit vector from the receiver to where the satellite was.
    pub line_of_sight: Ecef,
    /// What the orbit's eccentricity adds to the range through the satellite's clock: 2 r·v/c
    /// (IERS 2010, eq. 10.10).
    pub clock_relativity_m: f64,
    /// The gravitational delay (IERS 2010, eq. 11.17).
    pub shapiro_m: f64,
}

impl SignalPath {
    /// Solves the light-time equation. `satellite` is the state at the instant of reception.
    pub fn solve(satellite: &OrbitState, receiver_m: &Ecef) -> Self {
        // In the non-rotating frame that is Earth-fixed at reception, 0.1 s of orbit is a parabola to 1 µm.
        let radius_m = satellite.position_m.norm();
        let velocity = satellite.inertial_velocity_m_per_s();
        let gravity = satellite.position_m * (-EARTH_GM_M3_PER_S2 / radius_m.powi(3));
        let earlier_m =
            |seconds: f64| satellite.position_m - velocity * seconds + gravity * (0.5 * seconds * seconds);

        // Each iteration gains a factor of c/v, about 1e5.
        let first_guess_s = (satellite.position_m - receiver_m).norm() / LIGHT_SPEED_M_PER_S;
        let light_time_s = (earlier_m(first_guess_s) - receiver_m).norm() / LIGHT_SPEED_M_PER_S;
        let emitter_m = earlier_m(light_time_s);
        let range_m = (emitter_m - receiver_m).norm();
        let line_of_sight = (emitter_m - receiver_m) / range_m;
        let radii_m = radius_m + receiver_m.norm();
        Self {
            range_m,
            range_rate_m_per_s: line_of_sight.dot(&satellite.velocity_m_per_s),
            line_of_sight,
            clock_relativity_m: 2.0 * emitter_m.dot(&(velocity - gravity * light_time_s))
                / LIGHT_SPEED_M_PER_S,
            shapiro_m: 2.0 * EARTH_GM_M3_PER_S2 / LIGHT_SPEED_M_PER_S.powi(2)
                * ((radii_m + range_m) / (radii_m - range_m)).ln(),
        }
    }

    /// The time of flight.
    pub fn light_time_s(&self) -> f64 {
        self.range_m / LIGHT_SPEED_M_PER_S
    }
}

#[cfg(test)]
mod tests {
    use zenwet_core::constants::EARTH_ROTATION_RAD_PER_S;

    use super::*;

    #[test]
    fn earth_rotation_equals_the_sagnac_formula() {
        let (position_m, receiver_m) = (Ecef::new(21_082e3, 36_515e3, 0.0), Ecef::new(6_378e3, 0.0, 0.0));
        let path =
            SignalPath::solve(&OrbitState { position_m, velocity_m_per_s: Ecef::zeros() }, &receiver_m);
        let sagnac_m = EARTH_ROTATION_RAD_PER_S * position_m.cross(&receiver_m).z / LIGHT_SPEED_M_PER_S;
        assert!(sagnac_m < -50.0);
        assert!((path.range_m - (position_m - receiver_m).norm() - sagnac_m).abs() < 1e-3);
    }

    #[test]
    fn relativistic_terms_have_their_textbook_sizes() {
        // IS-GPS-200: Δt = F e √a sin E with F = −4.442807633e-10 s/√m. At E = 90°, r = a and ṙ = e √(GM/a).
        let (axis_m, eccentricity) = (26_560e3_f64, 0.02);
        let speed = (EARTH_GM_M3_PER_S2 / axis_m).sqrt();
        let velocity_m_per_s =
            Ecef::new(speed * (1.0_f64 - eccentricity * eccentricity).sqrt(), 0.0, speed * eccentricity);
        let satellite = OrbitState { position_m: Ecef::z() * axis_m, velocity_m_per_s };
        let path = SignalPath::solve(&satellite, &(Ecef::z() * 6_371e3));
        let clock_s = -4.442_807_633e-10 * eccentricity * axis_m.sqrt();
        assert!((path.clock_relativity_m + clock_s * LIGHT_SPEED_M_PER_S).abs() < 1e-4);
        // Overhead the delay is 2GM/c² ln(r_satellite/r_receiver).
        assert!((path.shapiro_m - 8.870e-3 * (26_560.0_f64 / 6_371.0).ln()).abs() < 1e-6);
    }
}
