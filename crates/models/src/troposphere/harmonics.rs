//! Spherical harmonics as the Vienna models use them: unnormalised, without the Condon-Shortley sign.

use zenwet_core::frames::Geodetic;

const LARGEST_DEGREE: usize = 12;
const TERMS: usize = (LARGEST_DEGREE + 1) * (LARGEST_DEGREE + 2) / 2;

/// P(n, m)·cos mλ and P(n, m)·sin mλ at one place.
pub(super) struct Harmonics([[f64; 2]; TERMS]);

impl Harmonics {
    pub(super) fn at(place: &Geodetic) -> Self {
        let (sine, cosine) = place.latitude_rad.sin_cos();
        let mut terms = [[0.0; 2]; TERMS];
        let mut sectoral = 1.0;
        for order in 0..=LARGEST_DEGREE {
            let m = order as f64;
            let (sin_longitude, cos_longitude) = (m * place.longitude_rad).sin_cos();
            let (mut previous, mut legendre) = (0.0, sectoral);
            for degree in order..=LARGEST_DEGREE {
                terms[degree * (degree + 1) / 2 + order] =
                    [legendre * cos_longitude, legendre * sin_longitude];
                let n = degree as f64;
                let next = ((2.0 * n + 1.0) * sine * legendre - (n + m) * previous) / (n - m + 1.0);
                (previous, legendre) = (legendre, next);
            }
            sectoral *= (2.0 * m + 1.0) * cosine;
        }
        Self(terms)
    }

    /// The values of `N` fields, from their cosine and sine coefficients.
    pub(super) fn sum<const N: usize>(&self, coefficients: &[[[f64; N]; 2]]) -> [f64; N] {
        std::array::from_fn(|field| {
            let terms = self.0.iter().zip(coefficients);
            terms.map(|(term, row)| term[0] * row[0][field] + term[1] * row[1][field]).sum()
        })
    }
}
