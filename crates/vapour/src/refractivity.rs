//! The refractivity constants of equation 2, and the factor Π that turns wet delay into water.

use zenwet_core::series::Site;
use zenwet_core::weather::MOLAR_MASS_RATIO;

use crate::air::{VAPOUR_GAS_CONSTANT_J_PER_KG_K, hydrostatic_delay_mm};

/// A published set of constants. k1 and k2 are in K/hPa, k3 in K²/hPa.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Refractivity {
    /// Its name on the command line.
    pub name: &'static str,
    /// k1, k2 and k3.
    pub constants: [f64; 3],
    /// Their standard errors.
    sigmas: [f64; 3],
    /// k2′ of equation 4.
    k2_prime: f64,
    /// k1 over the 77.604 that lies behind Saastamoinen's 2.2768 mm/hPa.
    hydrostatic_scale: f64,
}

impl Refractivity {
    /// Bevis et al. (1994), whose k1 is Thayer's, rounded.
    pub const BEVIS: Self = Self {
        name: "bevis",
        constants: [77.60, 70.4, 3.739e5],
        sigmas: [0.05, 2.2, 1200.0],
        k2_prime: 22.1,
        hydrostatic_scale: 1.0,
    };
    /// Thayer (1974), with k2′ and its error as the paper gives them.
    pub const THAYER: Self = Self {
        name: "thayer",
        constants: [77.604, 64.79, 3.776e5],
        sigmas: [0.014, 10.0, 400.0],
        k2_prime: 17.0,
        hydrostatic_scale: 1.0,
    };
    /// Rüeger (2002), "best average".
    pub const RUEGER: Self = Self {
        name: "rueger",
        constants: [77.6890, 71.2952, 3.754_63e5],
        sigmas: [0.0094, 1.3, 760.0],
        k2_prime: 71.2952 - 77.6890 * MOLAR_MASS_RATIO,
        hydrostatic_scale: 77.6890 / 77.604,
    };
    /// Every set, the default first.
    pub const ALL: [Self; 3] = [Self::BEVIS, Self::THAYER, Self::RUEGER];

    /// Π of equation 6: millimetres of water for each millimetre of wet delay.
    pub fn pi(&self, tm_k: f64) -> f64 {
        1e5 / (VAPOUR_GAS_CONSTANT_J_PER_KG_K * self.wet_k_per_hpa(tm_k))
    }

    /// The inverse of [`Self::pi`].
    pub(crate) fn tm_k(&self, pi: f64) -> f64 {
        self.constants[2] / (1e5 / (VAPOUR_GAS_CONSTANT_J_PER_KG_K * pi) - self.k2_prime)
    }

    /// The error of Π over Π, from the errors of Tm, k2′ and k3.
    pub(crate) fn pi_relative_sigma(&self, tm_k: f64, tm_sigma_k: f64) -> f64 {
        let from_tm = self.constants[2] * tm_sigma_k / (tm_k * tm_k);
        from_tm.hypot(self.sigmas[1]).hypot(self.sigmas[2] / tm_k) / self.wet_k_per_hpa(tm_k)
    }

    /// The zenith hydrostatic delay that goes with this k1.
    pub(crate) fn hydrostatic_delay_mm(&self, pressure_hpa: f64, site: &Site) -> f64 {
        self.hydrostatic_scale * hydrostatic_delay_mm(pressure_hpa, site)
    }

    /// The error of k1 over k1, which the hydrostatic delay shares.
    pub(crate) fn hydrostatic_relative_sigma(&self) -> f64 {
        self.sigmas[0] / self.constants[0]
    }

    fn wet_k_per_hpa(&self, tm_k: f64) -> f64 {
        self.k2_prime + self.constants[2] / tm_k
    }
}

impl Default for Refractivity {
    fn default() -> Self {
        Self::BEVIS
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pi_range(set: Refractivity) -> String {
        format!("{:.3}-{:.3}", set.pi(268.0), set.pi(282.0))
    }

    #[test]
    fn pi_has_the_papers_values() {
        assert_eq!(format!("{:.2}", Refractivity::BEVIS.pi(260.0)), "0.15");
        assert_eq!(pi_range(Refractivity::BEVIS), "0.153-0.161");
        assert_eq!(pi_range(Refractivity::THAYER), "0.152-0.160");
    }

    #[test]
    fn k2_prime_follows_from_k1_and_k2() {
        for set in Refractivity::ALL {
            let [k1, k2, _] = set.constants;
            assert!((k2 - k1 * MOLAR_MASS_RATIO - set.k2_prime).abs() < 0.5, "{}", set.name);
            assert!((set.tm_k(set.pi(275.0)) - 275.0).abs() < 1e-9);
        }
    }
}
