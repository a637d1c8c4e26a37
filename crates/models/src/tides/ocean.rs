//! Ocean tide loading in time (IERS Conventions 2010, section 7.1.2): the 11 waves of a BLQ record are
//! spread over 342 by interpolating the admittance.

use std::array::from_fn;
use std::f64::consts::FRAC_PI_2;
use std::ops::Range;

use nalgebra::{Matrix4, Vector4};
use zenwet_core::frames::Enu;
use zenwet_core::products::LoadingRecord;
use zenwet_core::time::GpsTime;

use crate::series::{Phasor, phasor, polynomial};
use crate::tables::tidal_potential::WAVES;

/// The Doodson multipliers of the BLQ waves, each with its column, in order of frequency.
const KNOWN_WAVES: [([i8; 6], usize); 11] = [
    ([0, 0, 2, 0, 0, 0], 10),
    ([0, 1, 0, -1, 0, 0], 9),
    ([0, 2, 0, 0, 0, 0], 8),
    ([1, -2, 0, 1, 0, 0], 7),
    ([1, -1, 0, 0, 0, 0], 5),
    ([1, 1, -2, 0, 0, 0], 6),
    ([1, 1, 0, 0, 0, 0], 4),
    ([2, -1, 0, 1, 0, 0], 2),
    ([2, 0, 0, 0, 0, 0], 0),
    ([2, 2, -2, 0, 0, 0], 1),
    ([2, 2, 0, 0, 0, 0], 3),
];
/// The long-period, diurnal and semidiurnal ones among them.
const BANDS: [Range<usize>; 3] = [0..3, 3..7, 7..11];

/// Within a band the waves beat slowly, so their sum is a carrier times a power series in time.
/// This many terms hold to a micrometre for this many days either way.
const TERMS: usize = 14;
const REACH_DAYS: f64 = 2.0;

/// A site's loading, ready to be evaluated.
#[derive(Clone, Debug)]
pub struct OceanLoading {
    record: LoadingRecord,
    around: GpsTime,
    lunar_day_rad_per_day: f64,
    /// By band, then up, west and south, then power of the days since `around`.
    envelopes_m: [[[Phasor; TERMS]; 3]; 3],
}

impl OceanLoading {
    /// Prepares for times within two days of `around`. Others are as accurate, but slower.
    pub fn new(record: &LoadingRecord, around: GpsTime) -> Self {
        let (angles_rad, rates_rad_per_day) = doodson_arguments(around);
        let mut envelopes_m = [[[Phasor::default(); TERMS]; 3]; 3];
        for (band, envelopes_m) in envelopes_m.iter_mut().enumerate() {
            let known = &KNOWN_WAVES[BANDS[band].clone()];
            let admittances: [Admittance; 3] =
                from_fn(|part| Admittance::through(known, record, part, &rates_rad_per_day));
            for (multipliers, amplitude) in WAVES.iter().filter(|wave| wave.0[0] as usize == band) {
                let frequency = combine(multipliers, &rates_rad_per_day);
                let beat = frequency - band as f64 * rates_rad_per_day[0];
                let responses = admittances.each_ref().map(|admittance| admittance.at(frequency));
                let mut term =
                    phasor(combine(multipliers, &angles_rad) + FRAC_PI_2 * (2 - band) as f64) * amplitude;
                for power in 0..TERMS {
                    for (envelope_m, response) in envelopes_m.iter_mut().zip(responses) {
                        envelope_m[power] += term * response;
                    }
                    term *= Phasor::new(0.0, beat / (power + 1) as f64);
                }
            }
        }
        Self { record: record.clone(), around, lunar_day_rad_per_day: rates_rad_per_day[0], envelopes_m }
    }

    /// The site's displacement.
    pub fn displacement_m(&self, time: GpsTime) -> Enu {
        let days = time.seconds_since(self.around) / 86_400.0;
        if days.abs() > REACH_DAYS {
            return Self::new(&self.record, time).displacement_m(time);
        }
        let diurnal = phasor(self.lunar_day_rad_per_day * days);
        let carriers = [Phasor::new(1.0, 0.0), diurnal, diurnal * diurnal];
        let [up, west, south] = from_fn(|part| {
            let bands = self.envelopes_m.iter().zip(carriers).map(|(envelopes_m, carrier)| {
                let envelope_m =
                    envelopes_m[part].iter().rfold(Phasor::default(), |sum, term| sum * days + term);
                (envelope_m * carrier).re
            });
            bands.sum::<f64>()
        });
        Enu { east: -west, north: -south, up }
    }
}

fn combine(multipliers: &[i8; 6], arguments: &[f64; 6]) -> f64 {
    multipliers.iter().zip(arguments).map(|(multiplier, argument)| f64::from(*multiplier) * argument).sum()
}

/// τ, s, h, p, N′ and ps in radians, and their rates a day, from the Delaunay arguments (equation 5.43).
fn doodson_arguments(time: GpsTime) -> ([f64; 6], [f64; 6]) {
    const DELAUNAY_DEG: [[f64; 3]; 5] = [
        [134.963_402_51, 477_198.867_560_5, 0.008_855_333_3],
        [357.529_109_180_6, 35_999.050_291_138_9, -0.000_153_666_7],
        [93.272_090_62, 483_202.017_457_722_2, -0.003_542],
        [297.850_195_469_4, 445_267.111_446_944_5, -0.001_769_611_1],
        [125.044_555_01, -1_934.136_261_972_2, 0.002_075_611_1],
    ];
    let doodson = |solar_day: f64, [moon_anomaly, sun_anomaly, latitude, elongation, node]: [f64; 5]| {
        let moon = latitude + node;
        let sun = moon - elongation;
        [solar_day - elongation, moon, sun, moon - moon_anomaly, -node, sun - sun_anomaly]
            .map(f64::to_radians)
    };
    let angles_deg = DELAUNAY_DEG.map(|coefficients| polynomial(&coefficients, time.tt_centuries()) % 360.0);
    (
        doodson(time.to_utc().second_of_day() / 240.0, angles_deg),
        doodson(360.0, DELAUNAY_DEG.map(|coefficients| coefficients[1] / 36_525.0)),
    )
}

/// Displacement per unit of potential across one band: a cubic spline through four waves, or lines through three.
struct Admittance {
    frequencies: Vec<f64>,
    values: Vec<Phasor>,
    curvatures: [Phasor; 4],
}

impl Admittance {
    fn through(known: &[([i8; 6], usize)], record: &LoadingRecord, part: usize, rates: &[f64; 6]) -> Self {
        let frequencies: Vec<f64> =
            known.iter().map(|(multipliers, _)| combine(multipliers, rates)).collect();
        let value = |&(multipliers, column): &([i8; 6], usize)| {
            let potential = WAVES.iter().find(|wave| wave.0 == multipliers).expect("a listed wave").1;
            phasor(-record.phases_deg[part][column].to_radians()) * record.amplitudes_m[part][column]
                / potential.abs()
        };
        let values: Vec<Phasor> = known.iter().map(value).collect();
        let curvatures =
            if known.len() == 4 { curvatures(&frequencies, &values) } else { Default::default() };
        Self { frequencies, values, curvatures }
    }

    /// Beyond the known waves the end value holds.
    fn at(&self, frequency: f64) -> Phasor {
        let knots = &self.frequencies;
        let right = knots.partition_point(|&knot| knot < frequency).clamp(1, knots.len() - 1);
        let width = knots[right] - knots[right - 1];
        let fraction = ((frequency - knots[right - 1]) / width).clamp(0.0, 1.0);
        let share = |knot: usize, weight: f64| {
            self.values[knot] * weight
                + self.curvatures[knot] * ((weight.powi(3) - weight) * width * width / 6.0)
        };
        share(right - 1, 1.0 - fraction) + share(right, fraction)
    }
}

/// Second derivatives of the spline through four points whose end slopes are those of the end parabolas.
fn curvatures(x: &[f64], y: &[Phasor]) -> [Phasor; 4] {
    let h: [f64; 3] = from_fn(|i| x[i + 1] - x[i]);
    let slopes: [Phasor; 3] = from_fn(|i| (y[i + 1] - y[i]) / h[i]);
    let (first_bend, last_bend) = (slopes[1] - slopes[0], slopes[2] - slopes[1]);
    #[rustfmt::skip]
    let system = Matrix4::new(
        2.0, 1.0, 0.0, 0.0,
        h[0], 2.0 * (h[0] + h[1]), h[1], 0.0,
        0.0, h[1], 2.0 * (h[1] + h[2]), h[2],
        0.0, 0.0, 1.0, 2.0,
    );
    let bends = Vector4::new(first_bend / (h[0] + h[1]), first_bend, last_bend, last_bend / (h[1] + h[2]));
    let inverse = system.try_inverse().expect("the diagonal dominates");
    from_fn(|row| (0..4).map(|column| bends[column] * (6.0 * inverse[(row, column)])).sum())
}
