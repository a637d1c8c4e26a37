//! The statistics of a comparison: over all pairs, by station and by hour.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::matching::Matched;
use super::pairs::{Pair, Quantity};
use super::statistics::Statistics;

/// What GNSS is compared with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Against {
    /// Radiosondes.
    Sonde,
    /// Another series.
    Reference,
    /// A weather model.
    Model,
}

/// The statistics of some pairs, with and without the correction for height.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Agreement {
    /// The other is carried to the antenna's height, if both heights are known.
    #[serde(flatten)]
    pub corrected: Statistics,
    /// The other stays at its own height.
    pub uncorrected: Statistics,
}

impl Agreement {
    /// It is `None` without any pair.
    #[doc(hidden)]
    pub fn of<'a>(pairs: impl Iterator<Item = &'a Pair> + Clone) -> Option<Self> {
        Some(Self {
            corrected: Statistics::of(pairs.clone().map(|pair| (pair.gnss_mm, pair.other_mm)))?,
            uncorrected: Statistics::of(pairs.map(|pair| (pair.gnss_mm, pair.other_uncorrected_mm)))?,
        })
    }

    /// Whether the correction for height changed anything.
    pub fn is_height_corrected(&self) -> bool {
        self.corrected != self.uncorrected
    }
}

/// One GNSS station against its counterpart.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StationComparison {
    /// The other station's name, which may be empty.
    pub other: String,
    /// How far apart the two are, if that is known.
    pub distance_km: Option<f64>,
    /// The antenna's height above the other station, if that is known.
    pub height_difference_m: Option<f64>,
    /// The statistics of their pairs.
    #[serde(flatten)]
    pub agreement: Agreement,
}

/// The figures of a comparison. Differences are GNSS minus the other.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Comparison {
    /// What was compared.
    pub quantity: Quantity,
    /// What it was compared with.
    pub against: Against,
    /// The statistics of all the pairs.
    #[serde(flatten)]
    pub overall: Agreement,
    /// Each GNSS station that has a pair, by its name.
    pub by_station: BTreeMap<String, StationComparison>,
    /// The statistics by the soundings' nominal UTC hour, written as `00` or `12`. It is empty against a series.
    pub by_hour: BTreeMap<String, Agreement>,
}

impl Comparison {
    /// It is `None` without any pair.
    #[doc(hidden)]
    pub fn of(stations: &[Matched], quantity: Quantity, against: Against) -> Option<Self> {
        let pairs = || stations.iter().flat_map(|station| &station.pairs);
        let station = |matched: &Matched| {
            let comparison = StationComparison {
                other: matched.other.clone(),
                distance_km: matched.distance_km,
                height_difference_m: matched.rise_m,
                agreement: Agreement::of(matched.pairs.iter())?,
            };
            Some((matched.station.clone(), comparison))
        };
        let hour = |hour: u8| {
            Some((format!("{hour:02}"), Agreement::of(pairs().filter(|pair| pair.time.hms().0 == hour))?))
        };
        Some(Self {
            quantity,
            against,
            overall: Agreement::of(pairs())?,
            by_station: stations.iter().filter_map(station).collect(),
            by_hour: (0..24).filter(|_| against == Against::Sonde).filter_map(hour).collect(),
        })
    }
}
