//! The numbers that the page's script draws, as JSON.

mod column;
mod line;

use serde::Serialize;
use zenwet_core::series::{Flag, MetSource};
use zenwet_core::time::Date;

use crate::report::allowance::{Allowance, Periods};
use crate::report::content::{OtherStation, Reference, Report, SolutionLine, StationSection};
use crate::report::figures::Style;
pub use line::LineData;
use line::Table;

/// Natural Earth's land and borders, as `scripts/make_coastlines.py` writes them.
const COASTLINES: &str = include_str!("coastlines.txt");

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct PageData<'a> {
    /// What every figure's heading ends with.
    heading_end: String,
    reference: Reference,
    flags: Vec<&'static str>,
    sources: Vec<&'static str>,
    /// Each label, with its colour and dashes.
    pens: Vec<[&'a str; 3]>,
    stations: Vec<StationData<'a>>,
    /// Empty if there is no map.
    coastlines: Vec<&'static str>,
}

#[derive(Serialize)]
struct StationData<'a> {
    name: &'a str,
    /// Degrees north, degrees east and metres above sea level.
    site: Option<[f64; 3]>,
    other: Option<String>,
    soundings: Table,
    truth: Option<&'a LineData>,
    lines: Vec<SolutionData<'a>>,
}

#[derive(Serialize)]
struct SolutionData<'a> {
    pen: usize,
    /// The day, whether it is a jump, and what happened.
    changes: Vec<(Date, bool, &'a str)>,
    #[serde(flatten)]
    data: &'a LineData,
}

/// The JSON, in a form that cannot end the element that holds it.
pub fn json(report: &Report, has_map: bool) -> String {
    let style = Style::of(report);
    let allowance = Allowance::new(report.stations.len(), report.solutions().count(), false);
    let data = PageData {
        heading_end: style.heading(""),
        reference: report.reference,
        flags: Flag::ALL.iter().map(|flag| flag.name()).collect(),
        sources: MetSource::ALL.iter().map(|source| source.name()).collect(),
        pens: style
            .labels
            .iter()
            .map(|&label| [label, style.pen(label).colour, style.pen(label).dashes])
            .collect(),
        stations: report.stations.iter().map(|station| station_data(station, &style, allowance)).collect(),
        coastlines: COASTLINES.lines().filter(|line| has_map && !line.starts_with('#')).collect(),
    };
    serde_json::to_string(&data).expect("the keys are all text").replace('<', "\\u003c")
}

fn station_data<'a>(station: &'a StationSection, style: &Style, allowance: Allowance) -> StationData<'a> {
    let soundings = &Periods::of(&station.soundings, |(time, _)| *time, allowance.pairs);
    let solution = |solution: &'a SolutionLine| SolutionData {
        pen: style.place(&solution.label),
        changes: solution
            .changes
            .iter()
            .map(|change| (change.date, change.is_jump, change.text.as_str()))
            .collect(),
        data: &solution.data,
    };
    let rounded = |value: f64| (value * 1e4).round() / 1e4;
    StationData {
        name: &station.name,
        site: station.site.map(|site| {
            [site.latitude_deg, site.longitude_deg, site.sea_level_height_m.round()].map(rounded)
        }),
        other: station.other.as_ref().map(OtherStation::description),
        soundings: Table::new(soundings).with_mean("pwv", 2, soundings, |(_, pwv_mm)| Some(*pwv_mm)),
        truth: station.truth.as_ref().map(|truth| &truth.data),
        lines: station.solutions.iter().map(solution).collect(),
    }
}
