//! A comparison's figures, as a table, JSON and a CSV of pairs.

use std::collections::BTreeMap;

use serde::Serialize;
use zenwet_core::diagnostic::Diagnostic;
use zenwet_core::solution::FORMAT_VERSION;
use zenwet_output::text_cell;
use zenwet_vapour::comparison::{Pair, Quantity, Statistics};
use zenwet_vapour::refractivity::Refractivity;

use crate::conversion::Matched;
use crate::{Error, Result};

const PAIR_COLUMNS: [&str; 10] = [
    "station",
    "other",
    "time",
    "gnss_mm",
    "other_mm",
    "difference_mm",
    "other_uncorrected_mm",
    "sonde_pressure_hpa",
    "sonde_tm_k",
    "sonde_pi",
];

/// Statistics with and without the correction for height.
#[derive(Serialize)]
struct Agreement {
    #[serde(flatten)]
    corrected: Statistics,
    uncorrected: Statistics,
}

impl Agreement {
    fn of<'a>(pairs: impl Iterator<Item = &'a Pair> + Clone) -> Option<Self> {
        Some(Self {
            corrected: Statistics::of(pairs.clone().map(|pair| (pair.gnss_mm, pair.other_mm)))?,
            uncorrected: Statistics::of(pairs.map(|pair| (pair.gnss_mm, pair.other_uncorrected_mm)))?,
        })
    }

    fn row(&self, label: &str, width: usize) -> String {
        let Statistics { n, bias_mm, sd_mm, rms_mm, correlation, slope, .. } = self.corrected;
        let [correlation, slope] =
            [correlation, slope].map(|value| value.map_or("-".into(), |value| format!("{value:.3}")));
        format!(
            "{label:width$} {n:6} {bias_mm:+7.2} {sd_mm:6.2} {rms_mm:6.2} {correlation:>6} {slope:>6}   {:+7.2} {:6.2}",
            self.uncorrected.bias_mm, self.uncorrected.rms_mm
        )
    }
}

#[derive(Serialize)]
struct Station<'a> {
    other: &'a str,
    distance_km: Option<f64>,
    /// The antenna above the other station.
    height_difference_m: Option<f64>,
    #[serde(flatten)]
    agreement: Agreement,
}

impl Station<'_> {
    fn counterpart(&self) -> String {
        let distance = self.distance_km.map(|km| format!("{km:.1} km away"));
        let height = (self.height_difference_m)
            .map(|rise_m| format!("{:.0} m {}", rise_m.abs(), if rise_m > 0.0 { "lower" } else { "higher" }));
        let name = Some(self.other.to_owned()).filter(|name| !name.is_empty());
        [name, distance, height].into_iter().flatten().collect::<Vec<_>>().join(", ")
    }
}

/// Everything that `compare` prints.
#[derive(Serialize)]
pub(super) struct Findings<'a> {
    format_version: u32,
    quantity: &'static str,
    against: &'static str,
    #[serde(flatten)]
    overall: Agreement,
    by_station: BTreeMap<&'a str, Station<'a>>,
    /// By the soundings' nominal UTC hour; empty against a series.
    by_hour: BTreeMap<String, Agreement>,
    warnings: Vec<&'a Diagnostic>,
}

impl<'a> Findings<'a> {
    /// `None` without any pair.
    pub fn of(
        stations: &'a [Matched],
        quantity: Quantity,
        is_sonde: bool,
        diagnostics: &'a [Diagnostic],
    ) -> Option<Self> {
        let pairs = || stations.iter().flat_map(|station| &station.pairs);
        let station = |matched: &'a Matched| {
            let agreement = Agreement::of(matched.pairs.iter())?;
            let Matched { distance_km, rise_m: height_difference_m, .. } = *matched;
            Some((
                matched.station.as_str(),
                Station { other: &matched.other, distance_km, height_difference_m, agreement },
            ))
        };
        let hour = |hour: u8| {
            Some((format!("{hour:02}"), Agreement::of(pairs().filter(|pair| pair.time.hms().0 == hour))?))
        };
        Some(Self {
            format_version: FORMAT_VERSION,
            quantity: if quantity == Quantity::Pwv { "pwv" } else { "ztd" },
            against: if is_sonde { "sonde" } else { "reference" },
            overall: Agreement::of(pairs())?,
            by_station: stations.iter().filter_map(station).collect(),
            by_hour: (0..24).filter(|_| is_sonde).filter_map(hour).collect(),
            warnings: diagnostics.iter().filter(|diagnostic| diagnostic.is_warning()).collect(),
        })
    }

    pub fn json(&self) -> Result<String> {
        serde_json::to_string_pretty(self).map_err(Error::output)
    }

    pub fn table(&self) -> String {
        let width = self.by_station.keys().map(|name| name.chars().count()).fold(6, usize::max);
        let title = format!("{} in mm, GNSS minus {}", self.quantity.to_uppercase(), self.against);
        let mut lines = vec![
            format!("{title:0$}{1:>16}", width + 45, "at own height"),
            format!("{:width$}      n    bias     sd    RMS   corr  slope      bias    RMS", ""),
            self.overall.row("all", width),
        ];
        let station_row = |(name, station): (&&str, &Station)| {
            format!("{}  {}", station.agreement.row(name, width), station.counterpart())
        };
        lines.extend(self.by_station.iter().map(station_row));
        lines.extend(
            self.by_hour.iter().map(|(hour, agreement)| agreement.row(&format!("{hour} UTC"), width)),
        );
        lines.iter().map(|line| line.trim_end()).collect::<Vec<_>>().join("\n")
    }
}

pub(super) fn pairs_csv(stations: &[Matched]) -> Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(PAIR_COLUMNS).map_err(Error::output)?;
    for (station, pair) in
        stations.iter().flat_map(|station| station.pairs.iter().map(move |pair| (station, pair)))
    {
        let texts =
            [text_cell(&station.station).into(), text_cell(&station.other).into(), pair.time.to_string()];
        let values = [pair.gnss_mm, pair.other_mm, pair.gnss_mm - pair.other_mm, pair.other_uncorrected_mm];
        let sonde = pair.column.map(|column| {
            let pi = Refractivity::BEVIS.pi(column.tm_k);
            [format!("{:.2}", column.pressure_hpa), format!("{:.2}", column.tm_k), format!("{pi:.5}")]
        });
        let cells =
            texts.into_iter().chain(values.map(|mm| format!("{mm:.2}"))).chain(sonde.unwrap_or_default());
        writer.write_record(cells).map_err(Error::output)?;
    }
    writer.into_inner().map_err(Error::output)
}
