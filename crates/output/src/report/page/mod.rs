//! The HTML page. The template escapes everything but the figures, which have escaped their own text.

use std::collections::BTreeMap;

use minijinja::{Environment, UndefinedBehavior, Value, context};
use zenwet_vapour::comparison::Agreement;

use super::content::{LineComparison, Report, SolutionLine, StationSection};
use super::draw::signed;
use super::figures::{Figure, Figures};

/// With more stations than this, each one's details start folded and the table gets a search box.
const FEW_STATIONS: usize = 8;

pub fn render(report: &Report, figures: &Figures) -> Result<String, minijinja::Error> {
    let mut templates = Environment::new();
    templates.set_undefined_behavior(UndefinedBehavior::Strict);
    templates.set_trim_blocks(true);
    templates.set_lstrip_blocks(true);
    templates.add_template("page.html", include_str!("page.html"))?;

    let stations =
        report.stations.iter().enumerate().map(|(index, station)| station_view(index, station, figures));
    templates.get_template("page.html")?.render(context! {
        style => include_str!("page.css"),
        script => include_str!("page.js"),
        version => env!("CARGO_PKG_VERSION"),
        subject => subject(&report.stations),
        period => period(report.stations.iter().flat_map(|station| &station.solutions)),
        is_simulated => report.is_simulated(),
        has_many_stations => report.stations.len() > FEW_STATIONS,
        has_soundings => report.stations.iter().any(|station| !station.soundings.is_empty()),
        is_height_corrected => report.comparisons.iter().any(|comparison| comparison.overall.is_height_corrected()),
        warnings => report.warnings,
        water_vapour => figures.water_vapour,
        scatter => figures.scatter,
        comparisons => report.comparisons.iter().map(comparison_view).collect::<Value>(),
        stations => stations.collect::<Value>(),
    })
}

fn subject(stations: &[StationSection]) -> String {
    match stations.len() {
        ..=3 => stations.iter().map(|station| station.name.as_str()).collect::<Vec<_>>().join(", "),
        count => format!("{count} stations"),
    }
}

fn period<'a>(solutions: impl Iterator<Item = &'a SolutionLine>) -> String {
    let ends = solutions.flat_map(|solution| [solution.curve.samples.first(), solution.curve.samples.last()]);
    let dates: Vec<_> = ends.flatten().map(|sample| sample.time.date()).collect();
    match (dates.iter().min(), dates.iter().max()) {
        (Some(first), Some(last)) if first < last => format!("{first} to {last}"),
        (Some(only), _) => only.to_string(),
        _ => "no PWV".into(),
    }
}

fn station_view(index: usize, station: &StationSection, figures: &Figures) -> Value {
    let solutions = station.solutions.iter().zip(&figures.residuals[index]);
    context! {
        name => station.name,
        sheet => figures.water_vapour.iter().position(|figure| figure.stations.contains(&index)),
        own_warnings => station.warnings,
        warnings => station.warnings.len() + station.solutions.iter().map(|solution| solution.pooled.warnings.len()).sum::<usize>(),
        solutions => solutions.map(|(solution, figure)| solution_view(solution, figure.as_ref())).collect::<Value>(),
    }
}

fn solution_view(solution: &SolutionLine, residuals: Option<&Figure>) -> Value {
    let (pooled, samples) = (&solution.pooled, &solution.curve.samples);
    let mean = |of: fn(&super::curve::CurvePoint) -> f32| {
        samples.iter().map(|sample| f64::from(of(sample))).sum::<f64>() / samples.len() as f64
    };
    let counted = |counts: &BTreeMap<&str, usize>| {
        let items = counts.iter().map(|(name, count)| format!("{name}: {count} rows"));
        items.collect::<Vec<_>>()
    };
    let mut facts: Vec<_> =
        pooled.facts.iter().map(|(name, values)| (*name, values.iter().cloned().collect())).collect();
    facts.extend([("Pressure", counted(&pooled.met_sources)), ("Flags", counted(&pooled.flags))]);
    facts.retain(|(_, values)| !values.is_empty());
    context! {
        label => solution.label,
        period => period([solution].into_iter()),
        values => samples.len(),
        flagged => samples.iter().filter(|sample| sample.is_flagged).count(),
        mean_pwv => signed(mean(|sample| sample.pwv_mm), 1),
        mean_sigma => signed(Some(mean(|sample| sample.sigma_mm)).filter(|sigma| *sigma > 0.0), 2),
        phase_rms => signed((pooled.phase.n > 0).then_some(pooled.phase.rms_mm), 1),
        facts,
        warnings => pooled.warnings,
        notes => pooled.notes,
        residuals,
    }
}

fn comparison_view(comparison: &LineComparison) -> Value {
    let all = (comparison.by_station.len() > 1).then(|| agreement_view("All", &comparison.overall, true));
    let stations =
        comparison.by_station.iter().map(|(name, agreement)| agreement_view(name, agreement, false));
    context! {
        label => comparison.label,
        rows => all.into_iter().chain(stations).collect::<Value>(),
    }
}

fn agreement_view(station: &str, agreement: &Agreement, is_total: bool) -> Value {
    let Agreement { corrected, uncorrected, .. } = agreement;
    let if_corrected = |mm| signed(agreement.is_height_corrected().then_some(mm), 2);
    context! {
        station,
        is_total,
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
