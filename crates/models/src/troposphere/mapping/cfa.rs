//! CfA-2.2 (Davis, Herring, Shapiro, Rogers and Elgered 1985).

use zenwet_core::constants::ZERO_CELSIUS_K;

use super::{Form, MappingFunction, cosine_from};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Cfa {
    a: f64,
    b: f64,
}

impl MappingFunction {
    /// CfA-2.2 from the surface weather, with a lapse rate of 6.5 K/km and the tropopause 11.231 km above
    /// sea level. It has one factor, which serves both parts of the delay.
    pub fn cfa(pressure_hpa: f64, temperature_k: f64, vapour_pressure_hpa: f64, height_m: f64) -> Self {
        let departures = [
            pressure_hpa - 1000.0,
            vapour_pressure_hpa,
            temperature_k - ZERO_CELSIUS_K - 20.0,
            -height_m / 1e3,
        ];
        let bracket = |slopes: [f64; 4]| 1.0 + slopes.iter().zip(departures).map(|(k, x)| k * x).sum::<f64>();
        Self(Form::Davis(Cfa {
            a: 0.001_185 * bracket([6.071e-5, -1.471e-4, 3.072e-3, -5.645e-3]),
            b: 0.001_144 * bracket([1.164e-5, 2.795e-4, 3.109e-3, -1.217e-2]),
        }))
    }
}

impl Cfa {
    /// 1/(sin e + a/(tan e + b/(sin e + c))), with the tangent multiplied out so that it holds at the zenith.
    #[inline]
    pub(super) fn at(&self, sine: f64) -> f64 {
        let cosine = cosine_from(sine);
        1.0 / (sine + self.a * cosine / (sine + self.b * cosine / (sine - 0.009)))
    }
}
