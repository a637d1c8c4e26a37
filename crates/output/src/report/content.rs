//! What a report shows.

use zenwet_core::diagnostic::Diagnostic;
use zenwet_core::series::{Flag, Series, Site};
use zenwet_core::solution::Summary;
use zenwet_core::time::{Date, UtcTime};
use zenwet_vapour::comparison::{Agreement, Pair};

use super::allowance::Allowance;
use super::climate::Moments;
use super::coordinates::{Change, Coordinates};
use super::curve::{Curve, usual_step_s};
use super::page::LineData;
use super::pooled::PooledSummary;

/// Everything that a report shows.
#[derive(Default)]
pub struct Report {
    /// The stations, in the order to show them.
    pub stations: Vec<StationSection>,
    /// What the solutions are compared with.
    pub reference: Reference,
    /// Each solution against that.
    pub comparisons: Vec<LineComparison>,
    /// Tells that the data are simulated, and what follows from that. Every figure then says so too.
    pub simulation_notice: Option<String>,
    /// What went wrong in gathering the inputs, beyond any one station.
    pub warnings: Vec<Diagnostic>,
    /// Why some results are not shown.
    pub failures: Vec<String>,
    /// The paths that the user gave. Messages may name them, and the page does not.
    pub paths: Vec<String>,
}

/// The other side of a comparison, in the words that the page uses for it.
#[derive(Clone, Copy, serde::Serialize)]
pub struct Reference {
    /// Follows "Against" and "GNSS minus".
    pub name: &'static str,
    /// Stands before "PWV".
    pub title: &'static str,
    /// Names the squares among the curves.
    pub marker: &'static str,
}

impl Reference {
    /// Radiosonde profiles.
    pub const SOUNDINGS: Self = Self { name: "radiosondes", title: "Radiosonde", marker: "Radiosonde" };
    /// A weather model's column.
    pub const MODEL: Self = Self { name: "the weather model", title: "Model", marker: "Weather model" };
    /// Someone else's series.
    pub const SERIES: Self = Self { name: "the reference", title: "Reference", marker: "Reference" };
    /// What was simulated.
    pub const TRUTH: Self = Self { name: "the truth", title: "True", marker: "Radiosonde" };
}

impl Default for Reference {
    fn default() -> Self {
        Self::SOUNDINGS
    }
}

/// One station's results.
#[derive(Default)]
pub struct StationSection {
    /// Its name.
    pub name: String,
    /// Its place, if known.
    pub site: Option<Site>,
    /// One line each.
    pub solutions: Vec<SolutionLine>,
    /// What was simulated.
    pub truth: Option<SolutionLine>,
    /// The time and PWV in mm of each sounding or other value that it is compared with, at the antenna's height.
    pub soundings: Vec<(UtcTime, f64)>,
    /// The station that it is compared with, if that has a name or a place.
    pub other: Option<OtherStation>,
    /// What went wrong in reading and comparing its results.
    pub warnings: Vec<Diagnostic>,
}

/// Where the other side of a station's pairs is from.
pub struct OtherStation {
    /// It may be empty.
    pub name: String,
    /// How far off it is.
    pub distance_km: Option<f64>,
    /// The antenna's height above it.
    pub rise_m: Option<f64>,
}

/// One way of processing a station, over any number of days.
pub struct SolutionLine {
    pub(super) label: String,
    pub(super) overview: Overview,
    /// Empty if the report has no panels.
    pub(super) curve: Curve,
    pub(super) pooled: PooledSummary,
    /// The first changes, as many as the page has room for.
    pub(super) changes: Vec<Change>,
    pub(super) change_count: usize,
    pub(super) data: LineData,
}

/// Figures of all the rows that have PWV.
pub(super) struct Overview {
    pub days: Option<[Date; 2]>,
    pub flagged: usize,
    pub pwv_mm: Moments,
    pub sigma_mm: Moments,
}

impl SolutionLine {
    /// Keeps what the report shows of these rows and pairs, which are in time order, and of their days' summaries.
    pub fn new(
        label: &str,
        series: &Series,
        summaries: &[Summary],
        pairs: &[Pair],
        allowance: Allowance,
    ) -> Self {
        let rows = || series.rows.iter().filter(|row| row.pwv_mm.is_some_and(f64::is_finite));
        let overview = Overview {
            days: rows()
                .next()
                .zip(rows().next_back())
                .map(|(first, last)| [first.time.date(), last.time.date()]),
            flagged: rows().filter(|row| row.flags.iter().any(|flag| *flag != Flag::NoData)).count(),
            pwv_mm: Moments::of(rows().filter_map(|row| row.pwv_mm)),
            sigma_mm: Moments::of(rows().filter_map(|row| row.pwv_sigma_mm)),
        };
        let (Coordinates { days, mut changes }, step_s) = (Coordinates::new(summaries), usual_step_s(series));
        let change_count = changes.len();
        changes.truncate(allowance.changes);
        Self {
            label: label.into(),
            overview,
            curve: if allowance.has_panel {
                Curve::new(series)
            } else {
                Curve { samples: Vec::new(), step_s }
            },
            pooled: PooledSummary::new(series, summaries),
            data: LineData::new(series, step_s, &days, pairs, allowance),
            changes,
            change_count,
        }
    }
}

/// The solutions of one label against the reference.
pub struct LineComparison {
    /// The solutions' label.
    pub label: String,
    /// The reference's PWV and that of GNSS, for each pair.
    pub pairs_mm: Vec<[f64; 2]>,
    /// Over all stations.
    pub overall: Agreement,
    /// For each station with a pair.
    pub by_station: Vec<(String, Agreement)>,
}

impl OtherStation {
    /// As `72274, 0.3 km away and 11 m lower`.
    pub(super) fn description(&self) -> String {
        let distance = self.distance_km.map(|km| format!("{km:.*} km away", usize::from(km < 10.0)));
        let height = self.rise_m.filter(|metres| metres.abs() >= 0.5);
        let height = height
            .map(|metres| format!("{:.0} m {}", metres.abs(), if metres > 0.0 { "lower" } else { "higher" }));
        let place = Vec::from_iter(distance.into_iter().chain(height)).join(" and ");
        Vec::from_iter([self.name.trim(), &place].into_iter().filter(|part| !part.is_empty())).join(", ")
    }
}

impl Report {
    pub(super) fn solutions(&self) -> impl Iterator<Item = &SolutionLine> {
        self.stations.iter().flat_map(|station| &station.solutions)
    }

    /// The solutions' labels, each once, in the order that gives them their colours.
    pub(super) fn labels(&self) -> Vec<&str> {
        let mut labels = Vec::new();
        for solution in self.solutions() {
            if !labels.contains(&solution.label.as_str()) {
                labels.push(&solution.label);
            }
        }
        labels
    }
}
