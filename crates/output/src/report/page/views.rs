//! The report's tables and headings, as the template takes them.

use std::collections::BTreeMap;

use minijinja::{Value, context};
use zenwet_vapour::comparison::Agreement;

use crate::report::content::{LineComparison, OtherStation, Report, SolutionLine, StationSection};
use crate::report::draw::{bounds, signed};
use crate::report::figures::Figure;
use crate::report::remarks::Remarks;

pub fn subject(stations: &[StationSection]) -> String {
    match stations.len() {
        ..=3 => stations.iter().map(|station| station.name.as_str()).collect::<Vec<_>>().join(", "),
        count => format!("{count} stations"),
    }
}

pub fn period<'a>(solutions: impl Iterator<Item = &'a SolutionLine>) -> String {
    let dates: Vec<_> = solutions.filter_map(|solution| solution.overview.days).flatten().collect();
    match (dates.iter().min(), dates.iter().max()) {
        (Some(first), Some(last)) if first < last => format!("{first} to {last}"),
        (Some(only), _) => only.to_string(),
        _ => "no PWV".into(),
    }
}

/// A value and what it is, for the head of the page. They are of each station's first solution.
pub fn key_figures(report: &Report) -> Vec<[String; 2]> {
    let lines = || report.stations.iter().filter_map(|station| station.solutions.first());
    let values: f64 = lines().map(|line| f64::from(line.overview.pwv_mm.count)).sum();
    let flagged: usize = lines().map(|line| line.overview.flagged).sum();
    let [driest, wettest] =
        bounds(lines().filter_map(|line| line.overview.pwv_mm.mean())).map(|mm| signed(mm, 1));
    let mut figures = Vec::new();
    if values > 0.0 {
        figures.push(match report.stations.len() {
            1 => [format!("{driest} mm"), "mean PWV".into()],
            _ => [format!("{driest} to {wettest} mm"), "the stations’ mean PWV".into()],
        });
        figures.push([
            format!("{:.1} %", 100.0 * flagged as f64 / values),
            format!("of {values} values are flagged"),
        ]);
    }
    if let Some(LineComparison { overall: Agreement { corrected, .. }, label, .. }) =
        report.comparisons.first()
    {
        let who = if report.comparisons.len() > 1 { label.as_str() } else { "GNSS" };
        figures.push([
            format!("{} ± {} mm", signed(corrected.bias_mm, 2), signed(corrected.sd_mm, 2)),
            format!("{who} minus {}: bias and sd of {} pairs", report.reference.name, corrected.n),
        ]);
    }
    let changes: usize = lines().map(|line| line.change_count).sum();
    figures.extend((changes > 0).then(|| [changes.to_string(), "equipment changes and jumps".into()]));
    figures
}

/// `residuals` has a place for each solution, if the page shows those figures.
pub fn station(station: &StationSection, own: &Remarks, residuals: Option<&Vec<Option<Figure>>>) -> Value {
    let figure = |index: usize| residuals?.get(index)?.as_ref();
    let solutions =
        station.solutions.iter().enumerate().map(|(index, line)| solution(line, own, figure(index)));
    // The solutions of one station mostly have the same changes.
    let changes = station.solutions.iter().flat_map(|solution| &solution.changes);
    let mut changes: Vec<_> = changes.map(|change| (change.date.to_string(), &change.text)).collect();
    changes.sort();
    changes.dedup();
    context! {
        name => station.name,
        changes,
        more_changes => station.solutions.iter().map(|line| line.change_count - line.changes.len()).max(),
        solutions => solutions.collect::<Value>(),
    }
}

fn solution(solution: &SolutionLine, of_station: &Remarks, residuals: Option<&Figure>) -> Value {
    let SolutionLine { pooled, overview, .. } = solution;
    let counted = |counts: &BTreeMap<&str, usize>| {
        Vec::from_iter(counts.iter().map(|(name, count)| format!("{name}: {count} rows")))
    };
    let warning =
        |(code, days): (&str, usize)| if days > 1 { format!("{code}: {days} days") } else { code.into() };
    let warnings: Vec<String> = pooled.warnings.codes().chain(of_station.codes()).map(warning).collect();
    let warning_count = warnings.len();
    let mut facts: Vec<_> =
        pooled.facts.iter().map(|(name, values)| (*name, values.iter().cloned().collect())).collect();
    facts.extend([
        ("Pressure", counted(&pooled.met_sources)),
        ("Flags", counted(&pooled.flags)),
        ("Warnings", warnings),
    ]);
    facts.retain(|(_, values)| !values.is_empty());
    context! {
        label => solution.label,
        period => period([solution].into_iter()),
        values => overview.pwv_mm.count,
        flagged => overview.flagged,
        mean_pwv => signed(overview.pwv_mm.mean(), 1),
        mean_sigma => signed(overview.sigma_mm.mean(), 2),
        phase_rms => signed((pooled.phase.n > 0).then_some(pooled.phase.rms_mm), 1),
        facts,
        warning_count,
        residuals,
    }
}

pub fn comparison(comparison: &LineComparison, stations: &[StationSection]) -> Value {
    let all = (comparison.by_station.len() > 1).then(|| agreement("All", &comparison.overall, None));
    let by_name: BTreeMap<_, _> = stations.iter().map(|station| (&station.name, station)).collect();
    let stations =
        comparison.by_station.iter().map(|(name, own)| agreement(name, own, by_name.get(name).copied()));
    context! {
        label => comparison.label,
        rows => all.into_iter().chain(stations).collect::<Value>(),
    }
}

/// The total is of no `station`.
fn agreement(name: &str, agreement: &Agreement, station: Option<&StationSection>) -> Value {
    let Agreement { corrected, uncorrected, .. } = agreement;
    let if_corrected = |mm| signed(agreement.is_height_corrected().then_some(mm), 2);
    context! {
        station => name,
        is_total => station.is_none(),
        other => station.and_then(|station| station.other.as_ref()).map(OtherStation::description).unwrap_or_default(),
        figures => [
            corrected.n.to_string(),
            signed(corrected.bias_mm, 2),
            signed(corrected.sd_mm, 2),
            signed(corrected.rms_mm, 2),
            signed(corrected.correlation, 3),
            signed(corrected.slope, 3),
        ],
        uncorrected => [uncorrected.bias_mm, uncorrected.rms_mm].map(if_corrected),
    }
}
