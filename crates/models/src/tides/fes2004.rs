//! Ocean loading at any site, from the FES2004 harmonics and load Love numbers.
//!
//! Degree 100 resolves 200 km, so the error is largest on coasts and islands.

use std::f64::consts::FRAC_PI_2;
use std::sync::LazyLock;

use zenwet_core::frames::Geodetic;
use zenwet_core::grids::OceanTides;
use zenwet_core::products::LoadingRecord;

use super::solid::RADIUS_M;
use crate::series::{Phasor, phasor};
use crate::tables::loading::{GEOCENTRE_M, LOVE_NUMBERS};

const DEGREE: usize = OceanTides::LARGEST_DEGREE;
const TERMS: usize = OceanTides::index(DEGREE + 1, 0);
/// The Doodson-Warburg phase χ of each wave, in quarter turns (IERS Conventions 2010, table 6.6).
const PHASE_BIASES: [f64; 11] = [0.0, 0.0, 0.0, 0.0, 1.0, -1.0, -1.0, -1.0, 0.0, 0.0, 0.0];

/// √((n² − m²)/(4n² − 1)), which links normalised Legendre functions of successive degrees.
static LINKS: LazyLock<Vec<f64>> = LazyLock::new(|| {
    let of_degree =
        |n: usize| (0..=n).map(move |m| ((n * n - m * m) as f64 / (4.0 * (n * n) as f64 - 1.0)).sqrt());
    (0..=DEGREE).flat_map(of_degree).collect()
});

/// The site's record as a loading service would give it, without the geocentre's motion ("CMC: NO").
pub fn loading_record(tides: &OceanTides, name: &str, place: &Geodetic) -> LoadingRecord {
    let responses = responses_m(place);
    let mut record = LoadingRecord {
        name: name.into(),
        place: Some(*place),
        amplitudes_m: [[0.0; 11]; 3],
        phases_deg: [[0.0; 11]; 3],
    };
    for (wave, terms) in tides.waves.iter().enumerate() {
        let bias = phasor(PHASE_BIASES[wave] * FRAC_PI_2);
        let mut sums_m = [Phasor::default(); 3];
        let mut add = |response_m: &Response, cosine: Phasor, sine: Phasor| {
            for (sum_m, [to_cosine_m, to_sine_m]) in sums_m.iter_mut().zip(response_m) {
                *sum_m += cosine * to_cosine_m + sine * to_sine_m;
            }
        };
        for (response_m, term) in responses.iter().zip(terms) {
            let [c_plus, s_plus, c_minus, s_minus] = term.map(|value| 1e-11 * f64::from(value));
            add(
                response_m,
                Phasor::new(c_plus + c_minus, s_plus + s_minus),
                Phasor::new(s_plus - s_minus, c_minus - c_plus),
            );
        }
        // The file leaves degree 1 out; it follows from the motion of the geocentre.
        let [z, x, y] =
            GEOCENTRE_M[wave].map(|[re, im]| -Phasor::new(re, im) * bias.conj() / (RADIUS_M * 3_f64.sqrt()));
        add(&responses[OceanTides::index(1, 0)], z, Phasor::default());
        add(&responses[OceanTides::index(1, 1)], x, y);
        for (part, sum_m) in sums_m.into_iter().enumerate() {
            let (amplitude_m, phase_rad) = (sum_m * bias).to_polar();
            record.amplitudes_m[part][wave] = amplitude_m;
            record.phases_deg[part][wave] = phase_rad.to_degrees();
        }
    }
    record
}

/// Displacement up, west and south, each for a unit cosine and a unit sine coefficient.
type Response = [[f64; 2]; 3];

fn responses_m(place: &Geodetic) -> Vec<Response> {
    // The horizontal terms divide by the cosine; 1e-6 rad is 6 m.
    let (sine, cosine) = place.latitude_rad.clamp(1e-6 - FRAC_PI_2, FRAC_PI_2 - 1e-6).sin_cos();
    let scales_m = LOVE_NUMBERS.map(|[h, l, k]| [h, l / cosine].map(|number| RADIUS_M * number / (1.0 + k)));
    let mut responses = vec![Response::default(); TERMS];
    let mut sectoral = 1.0;
    for order in 0..=DEGREE {
        let m = order as f64;
        let (sin_longitude, cos_longitude) = (m * place.longitude_rad).sin_cos();
        let (mut previous, mut legendre) = (0.0, sectoral);
        for degree in order..=DEGREE {
            let (n, index) = (degree as f64, OceanTides::index(degree, order));
            if degree > order {
                let linked = LINKS[OceanTides::index(degree - 1, order)] * previous;
                (previous, legendre) = (legendre, (sine * legendre - linked) / LINKS[index]);
            }
            let [vertical_m, horizontal_m] = degree.checked_sub(1).map_or([0.0; 2], |row| scales_m[row]);
            let up_m = vertical_m * legendre;
            let west_m = horizontal_m * m * legendre;
            let south_m = horizontal_m * (n * sine * legendre - (2.0 * n + 1.0) * LINKS[index] * previous);
            responses[index] = [
                [up_m * cos_longitude, up_m * sin_longitude],
                [west_m * sin_longitude, -west_m * cos_longitude],
                [south_m * cos_longitude, south_m * sin_longitude],
            ];
        }
        sectoral *=
            cosine * if order == 0 { 3_f64.sqrt() } else { ((2.0 * m + 3.0) / (2.0 * m + 2.0)).sqrt() };
    }
    responses
}
