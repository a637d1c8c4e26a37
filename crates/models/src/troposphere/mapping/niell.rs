//! The Niell Mapping Function (Niell 1996, tables 3 and 4).

use std::array::from_fn;
use std::f64::consts::TAU;

use zenwet_core::frames::Geodetic;
use zenwet_core::time::UtcTime;

use super::MappingFunction;

/// a, b and c at latitudes 15°, 30°, 45°, 60° and 75°.
type ByLatitude = [[f64; 3]; 5];

const HYDROSTATIC_MEAN: ByLatitude = [
    [1.2769934e-3, 2.9153695e-3, 6.2610505e-2],
    [1.2683230e-3, 2.9152299e-3, 6.2837393e-2],
    [1.2465397e-3, 2.9288445e-3, 6.3721774e-2],
    [1.2196049e-3, 2.9022565e-3, 6.3824265e-2],
    [1.2045996e-3, 2.9024912e-3, 6.4258455e-2],
];
const HYDROSTATIC_ANNUAL: ByLatitude = [
    [0.0, 0.0, 0.0],
    [1.2709626e-5, 2.1414979e-5, 9.0128400e-5],
    [2.6523662e-5, 3.0160779e-5, 4.3497037e-5],
    [3.4000452e-5, 7.2562722e-5, 8.4795348e-4],
    [4.1202191e-5, 1.1723375e-4, 1.7037206e-3],
];
const WET: ByLatitude = [
    [5.8021897e-4, 1.4275268e-3, 4.3472961e-2],
    [5.6794847e-4, 1.5138625e-3, 4.6729510e-2],
    [5.8118019e-4, 1.4572752e-3, 4.3908931e-2],
    [5.9727542e-4, 1.5007428e-3, 4.4626982e-2],
    [6.1641693e-4, 1.7599082e-3, 5.4736038e-2],
];

impl MappingFunction {
    /// Niell's function, which depends on latitude, height and season.
    pub fn niell(place: &Geodetic, time: UtcTime) -> Self {
        let position = (place.latitude_rad.abs().to_degrees() / 15.0 - 1.0).clamp(0.0, 4.0);
        let row = (position as usize).min(3);
        let here = |table: &ByLatitude| -> [f64; 3] {
            from_fn(|i| table[row][i] + (table[row + 1][i] - table[row][i]) * (position - row as f64))
        };
        let winter = (TAU * (time.day_of_year() - 28.0) / 365.25).cos() * place.latitude_rad.signum();
        let (mean, annual) = (here(&HYDROSTATIC_MEAN), here(&HYDROSTATIC_ANNUAL));
        Self::from_fractions(from_fn(|i| mean[i] - annual[i] * winter), here(&WET), place.height_m)
    }
}
