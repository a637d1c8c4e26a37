//! Mapping functions: the slant delay per unit of zenith delay, for vacuum elevations from 3° up.

mod cfa;
mod gmf;
mod niell;
mod vmf1;
mod vmf3;

/// Slant delay over zenith delay.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Factors {
    /// For the hydrostatic delay, the ray's bending included.
    pub hydrostatic: f64,
    /// For the wet delay.
    pub wet: f64,
}

/// The coefficients `a` that a weather model supplies to VMF1 or VMF3.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ViennaCoefficients {
    /// Of the hydrostatic function.
    pub hydrostatic: f64,
    /// Of the wet function.
    pub wet: f64,
    /// The site's height above the level for which they hold: its ellipsoidal height for gridded
    /// coefficients and GPT3, zero for site-wise ones.
    pub height_m: f64,
}

/// A mapping function for one site and time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MappingFunction(Form);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Form {
    Herring { hydrostatic: Fraction, wet: Fraction, height_km: f64 },
    Davis(cfa::Cfa),
}

impl MappingFunction {
    fn from_fractions(hydrostatic: [f64; 3], wet: [f64; 3], height_m: f64) -> Self {
        Self(Form::Herring {
            hydrostatic: Fraction::new(hydrostatic),
            wet: Fraction::new(wet),
            height_km: height_m / 1000.0,
        })
    }

    /// The factors at an elevation above the horizon.
    #[inline]
    pub fn factors(&self, sin_elevation: f64) -> Factors {
        /// Niell (1996), equations 6 and 7.
        const PER_KM: Fraction = Fraction::new([2.53e-5, 5.49e-3, 1.14e-3]);
        match &self.0 {
            Form::Herring { hydrostatic, wet, height_km } => Factors {
                hydrostatic: hydrostatic.at(sin_elevation)
                    + (1.0 / sin_elevation - PER_KM.at(sin_elevation)) * height_km,
                wet: wet.at(sin_elevation),
            },
            Form::Davis(cfa) => {
                let factor = cfa.at(sin_elevation);
                Factors { hydrostatic: factor, wet: factor }
            }
        }
    }
}

/// Slant delay per unit of horizontal gradient towards the satellite: 1/(sin e·tan e + 0.0032)
/// (Chen and Herring 1997; IERS equation 9.12).
#[inline]
pub fn gradient_factor(sin_elevation: f64) -> f64 {
    let cosine = cosine_from(sin_elevation);
    cosine / (sin_elevation * sin_elevation + 0.0032 * cosine)
}

#[inline]
fn cosine_from(sine: f64) -> f64 {
    (1.0 - sine * sine).max(0.0).sqrt()
}

/// The three-term continued fraction, one at the zenith (Herring 1992).
#[derive(Clone, Copy, Debug, PartialEq)]
struct Fraction {
    coefficients: [f64; 3],
    scale: f64,
}

impl Fraction {
    const fn new([a, b, c]: [f64; 3]) -> Self {
        Self { coefficients: [a, b, c], scale: 1.0 + a / (1.0 + b / (1.0 + c)) }
    }

    /// scale/(s + a/(s + b/(s + c))), multiplied out to need one division.
    #[inline]
    fn at(&self, sine: f64) -> f64 {
        let [a, b, c] = self.coefficients;
        let inner = sine * (sine + c) + b;
        self.scale * inner / (sine * inner + a * (sine + c))
    }
}
