//! What the given VMF1, VMF3 and GPT3 files say of one station.

use std::collections::BTreeMap;
use std::fmt;

use zenwet_core::frames::Geodetic;
use zenwet_core::grids::{Grid, Lattice, Vienna, ViennaValues, WeatherModelFile};
use zenwet_core::station::StationId;
use zenwet_core::time::UtcTime;

use super::gpt::gpt;
use super::gpt3::{Gpt3, Gpt3Climate};
use super::mapping::{MappingFunction, ViennaCoefficients};
use super::{HYDROSTATIC_K_PER_M, degrees, saastamoinen};

/// The products come every six hours, and are not interpolated across a missing one.
const SPACING_S: f64 = 6.0 * 3600.0;
/// Pressure changes too fast for a delay to be held beyond its epoch for long; the coefficients do not.
const DELAY_HOLD_S: f64 = 1800.0;
const LAPSE_K_PER_M: f64 = 0.0065;
/// The scale height of the wet delay (Kouba 2008).
const WET_SCALE_M: f64 = 2000.0;
/// VMF3 is ray-traced with Rüeger's k1, VMF1 and Saastamoinen's formula use Thayer's. That is 1.1 hPa.
const VMF3_K1_RATIO: f64 = 77.689 / 77.604;
/// Further than this from the climatology, a site-wise series must be of another station with the same name.
const LARGEST_ANOMALY_HPA: f64 = 80.0;
/// The error of a product's pressure at a site, interpolated between its six-hourly analyses.
const PRESSURE_SIGMA_HPA: f64 = 1.0;
/// What the distance between a grid's nodes adds to it.
const SIGMA_HPA_PER_DEG: f64 = 0.3;
/// The share of the reduction from a grid's heights that is in doubt. The layer has the season's temperature, which
/// is 5 K from the day's.
const REDUCTION_RELATIVE_SIGMA: f64 = 0.018;

/// Where values came from, the best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    /// Ray-tracing at the station itself.
    SiteWise(Vienna),
    /// Ray-tracing on a grid.
    Gridded(Vienna),
    /// The climatology.
    Gpt3,
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::SiteWise(version) => write!(f, "site-wise {version}"),
            Self::Gridded(version) => write!(f, "gridded {version}"),
            Self::Gpt3 => f.write_str("GPT3"),
        }
    }
}

/// A weather model's zenith delays at the antenna.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ZenithDelays {
    /// The hydrostatic delay, on the scale of Saastamoinen's formula whatever the origin.
    pub hydrostatic_m: f64,
    /// The wet delay.
    pub wet_m: f64,
    /// The pressure that has this hydrostatic delay.
    pub pressure_hpa: f64,
    /// Its error.
    pub pressure_sigma_hpa: f64,
    /// Never [`Origin::Gpt3`].
    pub origin: Origin,
}

/// Why the files cannot answer. Its text ends with the remedy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unavailable {
    /// None is of the kind needed, or none reaches this station.
    NotHere(Option<Vienna>),
    /// Some do, but not at this time.
    NotThen(UtcTime),
    /// A grid's delays cannot be carried to the antenna without the heights of its nodes.
    NoOrography,
}

impl fmt::Display for Unavailable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotHere(version) => {
                let wanted = match version {
                    Some(Vienna::Vmf1) => "VMF1",
                    Some(Vienna::Vmf3) => "VMF3 or GPT3",
                    None => "VMF1 or VMF3",
                };
                write!(f, "no {wanted} file covers this station; add a grid, or a site-wise file that lists it")
            }
            Self::NotThen(time) => {
                write!(f, "the weather-model files do not cover {time}; add the six-hourly epochs on both sides of it")
            }
            Self::NoOrography => f.write_str(
                "the weather-model grid has no heights; add orography_ell for VMF1, or orography_ell_1x1 or _5x5 for VMF3",
            ),
        }
    }
}

impl std::error::Error for Unavailable {}

#[derive(Clone, Copy, Debug)]
struct Sample {
    coefficients: [f64; 2],
    /// At the antenna.
    delays_m: Option<[f64; 2]>,
    /// Of two samples of one epoch the finer is kept.
    spacing_deg: f64,
    /// How much the hydrostatic delay changed on its way from the nodes to the antenna.
    reduction_m: f64,
}

/// The weather model above one antenna.
#[derive(Clone, Debug)]
pub struct WeatherModel {
    place: Geodetic,
    series: BTreeMap<Origin, BTreeMap<UtcTime, Sample>>,
    gpt3: Option<Gpt3>,
}

impl WeatherModel {
    /// Takes what it needs from the files. Site-wise ones are searched for `station`.
    pub fn new<'a>(
        files: impl IntoIterator<Item = &'a WeatherModelFile>,
        station: &str,
        antenna: &Geodetic,
    ) -> Self {
        let files: Vec<_> = files.into_iter().collect();
        let station = StationId::new(station);
        let mut model = Self { place: *antenna, series: BTreeMap::new(), gpt3: None };
        for file in &files {
            match file {
                WeatherModelFile::Gridded { version, time, grid } => {
                    if let Some(sample) = sample_grid(grid, &files, antenna, *time) {
                        model.add(Origin::Gridded(*version), *time, sample);
                    }
                }
                WeatherModelFile::SiteWise { version, stations } => {
                    let own = stations.iter().filter(|(name, _)| station.is_same_as(&StationId::new(name)));
                    for &(time, ViennaValues { coefficients, delays_m }) in own.flat_map(|(_, rows)| rows) {
                        let anomaly_hpa =
                            pressure_hpa(delays_m[0], antenna) - gpt(antenna, time).pressure_hpa;
                        if anomaly_hpa.abs() < LARGEST_ANOMALY_HPA {
                            let sample = Sample {
                                coefficients,
                                delays_m: Some(delays_m),
                                spacing_deg: 0.0,
                                reduction_m: 0.0,
                            };
                            model.add(Origin::SiteWise(*version), time, sample);
                        }
                    }
                }
                WeatherModelFile::Gpt3(grid) => model.gpt3 = model.gpt3.or_else(|| Gpt3::at(grid, antenna)),
                WeatherModelFile::Orography(_) => {}
            }
        }
        model
    }

    fn add(&mut self, origin: Origin, time: UtcTime, mut sample: Sample) {
        if let (Origin::SiteWise(Vienna::Vmf3) | Origin::Gridded(Vienna::Vmf3), Some([hydrostatic_m, _])) =
            (origin, &mut sample.delays_m)
        {
            *hydrostatic_m /= VMF3_K1_RATIO;
        }
        let rank = |sample: &Sample| (sample.delays_m.is_none(), sample.spacing_deg);
        let kept = self.series.entry(origin).or_default().entry(time).or_insert(sample);
        if rank(&sample) < rank(kept) {
            *kept = sample;
        }
    }

    /// The mapping function from the best source that has the time. For VMF3 the last resort is GPT3.
    pub fn mapping(&self, version: Vienna, time: UtcTime) -> Result<(MappingFunction, Origin), Unavailable> {
        let build = if version == Vienna::Vmf1 { MappingFunction::vmf1 } else { MappingFunction::vmf3 };
        let mut reason = Unavailable::NotHere(Some(version));
        for (origin, height_m) in
            [(Origin::SiteWise(version), 0.0), (Origin::Gridded(version), self.place.height_m)]
        {
            let Some(samples) = self.series.get(&origin) else { continue };
            if let Some([hydrostatic, wet]) =
                interpolate(samples, time, SPACING_S, |sample| Some(sample.coefficients))
            {
                return Ok((
                    build(&ViennaCoefficients { hydrostatic, wet, height_m }, &self.place, time),
                    origin,
                ));
            }
            reason = Unavailable::NotThen(time);
        }
        let climate = self.climate(time).filter(|_| version == Vienna::Vmf3).ok_or(reason)?;
        Ok((build(&climate.coefficients, &self.place, time), Origin::Gpt3))
    }

    /// The zenith delays from the best source that has the time.
    pub fn zenith_delays(&self, time: UtcTime) -> Result<ZenithDelays, Unavailable> {
        let mut reason = Unavailable::NotHere(None);
        for (&origin, samples) in &self.series {
            if let Some([hydrostatic_m, wet_m]) =
                interpolate(samples, time, DELAY_HOLD_S, |sample| sample.delays_m)
            {
                let pressure_hpa = pressure_hpa(hydrostatic_m, &self.place);
                let grid =
                    |sample: &Sample| sample.delays_m.map(|_| [sample.spacing_deg, sample.reduction_m]);
                let [spacing_deg, reduction_m] =
                    interpolate(samples, time, DELAY_HOLD_S, grid).unwrap_or_default();
                let pressure_sigma_hpa = PRESSURE_SIGMA_HPA
                    .hypot(SIGMA_HPA_PER_DEG * spacing_deg)
                    .hypot(REDUCTION_RELATIVE_SIGMA * pressure_hpa * reduction_m / hydrostatic_m);
                return Ok(ZenithDelays { hydrostatic_m, wet_m, pressure_hpa, pressure_sigma_hpa, origin });
            }
            let has_delays = samples.values().any(|sample| sample.delays_m.is_some());
            reason = if has_delays { Unavailable::NotThen(time) } else { Unavailable::NoOrography };
        }
        Err(reason)
    }

    /// GPT3's climate, if its grid was given.
    pub fn climate(&self, time: UtcTime) -> Option<Gpt3Climate> {
        self.gpt3.as_ref().map(|gpt3| gpt3.climate(time))
    }
}

/// The ellipsoidal height serves in the gravity term, as in the products; 100 m is 0.03 hPa.
fn pressure_hpa(hydrostatic_m: f64, place: &Geodetic) -> f64 {
    saastamoinen::pressure_hpa(hydrostatic_m, place.latitude_rad, place.height_m)
}

/// Linear between successive epochs; otherwise the nearest within `hold_s`.
fn interpolate(
    samples: &BTreeMap<UtcTime, Sample>,
    time: UtcTime,
    hold_s: f64,
    part: impl Fn(&Sample) -> Option<[f64; 2]>,
) -> Option<[f64; 2]> {
    let away = |(epoch, sample): (&UtcTime, &Sample)| Some((epoch.seconds_since(time).abs(), part(sample)?));
    let sides =
        [samples.range(..time).next_back(), samples.range(time..).next()].map(|side| side.and_then(away));
    match sides {
        [Some((before_s, before)), Some((after_s, after))] if before_s + after_s < SPACING_S + 1.0 => {
            Some([0, 1].map(|i| (before[i] * after_s + after[i] * before_s) / (before_s + after_s)))
        }
        _ => {
            let nearest = sides.into_iter().flatten().min_by(|a, b| a.0.total_cmp(&b.0));
            nearest.filter(|(away_s, _)| *away_s <= hold_s).map(|(_, values)| values)
        }
    }
}

fn sample_grid(
    grid: &Grid<ViennaValues>,
    files: &[&WeatherModelFile],
    antenna: &Geodetic,
    time: UtcTime,
) -> Option<Sample> {
    let mut sample = Sample {
        coefficients: [0.0; 2],
        delays_m: Some([0.0; 2]),
        spacing_deg: grid.lattice.steps_deg[0],
        reduction_m: 0.0,
    };
    let antenna_k = gpt(antenna, time).temperature_k;
    for (index, weight) in grid.lattice.surrounding(degrees(antenna))? {
        let add = |sum: [f64; 2], values: [f64; 2]| [0, 1].map(|i| sum[i] + weight * values[i]);
        let values = &grid.values[index];
        let carried_m = node_place(&grid.lattice, index, files)
            .map(|node| carry_m(values.delays_m, &node, antenna, antenna_k));
        sample.reduction_m += carried_m.map_or(0.0, |carried_m| weight * (carried_m[0] - values.delays_m[0]));
        sample.coefficients = add(sample.coefficients, values.coefficients);
        sample.delays_m = sample.delays_m.zip(carried_m).map(|(sum_m, carried_m)| add(sum_m, carried_m));
    }
    Some(sample)
}

/// A node with its height, from an orography of the grid's own resolution.
fn node_place(lattice: &Lattice, index: usize, files: &[&WeatherModelFile]) -> Option<Geodetic> {
    let node_deg = lattice.node_deg(index);
    files.iter().find_map(|file| match file {
        WeatherModelFile::Orography(heights) if heights.lattice.steps_deg == lattice.steps_deg => {
            let (index, _) =
                heights.lattice.surrounding(node_deg)?.into_iter().find(|(_, weight)| *weight > 0.999)?;
            Some(Geodetic::from_degrees(node_deg[0], node_deg[1], heights.values[index]))
        }
        _ => None,
    })
}

/// Carries a node's delays to the antenna's height, through air of the season's temperature.
/// The usual fixed 15 °C would misjudge 500 m of winter air by 4 hPa.
fn carry_m(
    [hydrostatic_m, wet_m]: [f64; 2],
    node: &Geodetic,
    antenna: &Geodetic,
    antenna_k: f64,
) -> [f64; 2] {
    let rise_m = antenna.height_m - node.height_m;
    let layer_k = antenna_k + LAPSE_K_PER_M * rise_m / 2.0;
    let antenna_hpa = pressure_hpa(hydrostatic_m, node) * (-HYDROSTATIC_K_PER_M * rise_m / layer_k).exp();
    [
        saastamoinen::hydrostatic_delay_m(antenna_hpa, antenna.latitude_rad, antenna.height_m),
        wet_m * (-rise_m / WET_SCALE_M).exp(),
    ]
}
