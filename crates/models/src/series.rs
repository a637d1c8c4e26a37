//! Polynomials and trigonometric series.

/// A complex amplitude, or with modulus one an angle.
pub(crate) type Phasor = nalgebra::Complex<f64>;

/// e^(i·angle).
pub(crate) fn phasor(angle_rad: f64) -> Phasor {
    let (sine, cosine) = angle_rad.sin_cos();
    Phasor::new(cosine, sine)
}

/// The polynomial with these coefficients, the constant first.
pub(crate) fn polynomial(coefficients: &[f64], x: f64) -> f64 {
    coefficients.iter().rev().fold(0.0, |sum, coefficient| sum * x + coefficient)
}

const LARGEST_MULTIPLE: usize = 4;

/// Small whole multiples of some angles, so that a long series needs one sine for each angle, not each term.
pub(crate) struct Multiples<const N: usize>([[Phasor; 2 * LARGEST_MULTIPLE + 1]; N]);

impl<const N: usize> Multiples<N> {
    pub(crate) fn of_degrees(angles_deg: [f64; N]) -> Self {
        Self(angles_deg.map(|angle_deg| {
            let once = phasor(angle_deg.to_radians());
            let mut powers = [Phasor::new(1.0, 0.0); 2 * LARGEST_MULTIPLE + 1];
            for multiple in 1..=LARGEST_MULTIPLE {
                let power = powers[LARGEST_MULTIPLE + multiple - 1] * once;
                powers[LARGEST_MULTIPLE + multiple] = power;
                powers[LARGEST_MULTIPLE - multiple] = power.conj();
            }
            powers
        }))
    }

    /// The phasor of Σ multiplier·angle, for multipliers from −4 to 4.
    #[inline]
    pub(crate) fn combine(&self, multipliers: &[i8; N]) -> Phasor {
        let power = |angle: usize| self.0[angle][(multipliers[angle] + LARGEST_MULTIPLE as i8) as usize];
        (1..N).fold(power(0), |product, angle| product * power(angle))
    }
}
