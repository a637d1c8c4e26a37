//! Reads each station's results, pairs them with the references, and keeps what the report shows.

use rayon::prelude::*;
use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::series::Series;
use zenwet_core::solution::Summary;
use zenwet_output::report::{Agreement, Comparison, Report, Solution, Station};
use zenwet_vapour::comparison::{Pair, Quantity, Statistics, with_series};

use super::pieces::{Piece, Selection, StationPieces, Troubles, summary_beside};
use crate::conversion::{HALF_WINDOW_S, Matched, Sondes, is_of_soundings};
use crate::{Error, Result};

const TRUTH: &str = "Truth";

/// What the results are compared with: the truth if it is known, else any soundings.
pub struct References<'a> {
    pub sondes: Option<&'a Sondes>,
    pub truth: Option<&'a Series>,
}

/// One line's pairs.
struct Paired {
    station: String,
    label: String,
    pairs: Vec<Pair>,
}

pub fn report(
    stations: Vec<StationPieces>,
    selection: &Selection,
    references: &References,
    troubles: &mut Troubles,
) -> Result<Report> {
    let warnings = troubles.diagnostics.iter().filter(|diagnostic| diagnostic.is_warning());
    let mut report = Report { warnings: warnings.map(ToString::to_string).collect(), ..Report::default() };
    let mut paired = Vec::new();
    let assembled: Vec<_> =
        stations.into_par_iter().map(|pieces| station(pieces, selection, references)).collect();
    for (station, pairs, more) in assembled {
        report.stations.extend(Some(station).filter(|station| !station.solutions.is_empty()));
        paired.extend(pairs);
        troubles.add(more);
    }
    if report.stations.is_empty() {
        let nothing = || Error::input("the results have no PWV to draw; `zenwet pwv` makes it from ZTD");
        return Err(troubles.failures.pop().unwrap_or_else(nothing));
    }
    report.warnings.extend(troubles.failures.iter().map(Error::to_string));
    report.comparisons = comparisons(&paired);
    Ok(report)
}

fn station(
    (name, lines): StationPieces,
    selection: &Selection,
    references: &References,
) -> (Station, Vec<Paired>, Troubles) {
    let truth = references.truth.map(|truth| Solution::new(TRUTH, truth, &[]));
    let mut station = Station { name, truth, ..Station::default() };
    let (mut paired, mut troubles) = (Vec::new(), Troubles::default());
    for (label, pieces) in lines {
        let Some((series, summaries)) = join(&station.name, pieces, selection, &mut troubles) else {
            continue;
        };
        station.site = station.site.or(series.site);
        station.solutions.push(Solution::new(&label, &series, &summaries));

        let mut pairs = Vec::new();
        match references
            .sondes
            .map(|sondes| Matched::with_soundings(&series, sondes, Quantity::Pwv, HALF_WINDOW_S))
        {
            Some(Ok(mut matched)) => {
                let mut told =
                    summaries.iter().flat_map(|summary| summary.notes.iter().chain(&summary.warnings));
                if references.truth.is_none() && told.any(is_of_soundings) {
                    matched.warn_of_shared_soundings();
                }
                troubles.diagnostics.extend(matched.diagnostics);
                pairs = matched.pairs;
            }
            Some(Err(error)) => troubles.failures.push(error),
            None => {}
        }
        station.soundings.extend(pairs.iter().map(|pair| (pair.time, pair.other_mm)));
        if let Some(truth) = references.truth {
            pairs = with_series(
                &series,
                &Series::new(TRUTH, None, truth.rows.clone()),
                Quantity::Pwv,
                HALF_WINDOW_S,
            );
        }
        paired.push(Paired { station: station.name.clone(), label, pairs });
    }
    station.soundings.sort_by_key(|(time, _)| *time);
    station.soundings.dedup_by_key(|(time, _)| *time);
    // Each line of a station meets the same soundings, and so the same doubts about them.
    for diagnostic in std::mem::take(&mut troubles.diagnostics) {
        if !troubles.diagnostics.contains(&diagnostic) {
            station.warnings.extend(diagnostic.is_warning().then(|| diagnostic.to_string()));
            troubles.diagnostics.push(diagnostic);
        }
    }
    (station, paired, troubles)
}

/// One line's rows on the chosen days, and their summaries. `None` if there is nothing to show.
fn join(
    station: &str,
    pieces: Vec<Piece>,
    selection: &Selection,
    troubles: &mut Troubles,
) -> Option<(Series, Vec<Summary>)> {
    let (mut joined, mut summaries) = (Series::new(station, selection.site, Vec::new()), Vec::new());
    for Piece { path, content, .. } in pieces {
        let is_day = content.is_none();
        let read_day = || Some((troubles.load(&path, &selection.table).pop()?, summary_beside(&path).ok()??));
        let Some((series, summary)) = content.or_else(read_day) else { continue };
        if !is_day && series.rows.iter().all(|row| row.pwv_mm.is_none()) {
            let message = format!("{}: {station} has no PWV; `zenwet pwv` makes it from ZTD", path.display());
            troubles.diagnostics.push(Diagnostic::new(Bearing::Dropped, "no_pwv", message));
            continue;
        }
        joined.site = joined.site.or(series.site);
        joined.rows.extend(series.rows.into_iter().filter(|row| selection.has_day(row.time.date())));
        summaries.push(summary);
    }
    let count = joined.rows.len();
    joined.rows.sort_by_key(|row| row.time);
    joined.rows.dedup_by_key(|row| row.time);
    if joined.rows.len() < count {
        let repeats = count - joined.rows.len();
        let message = format!("{station} has {repeats} epochs twice in one folder; the first is drawn");
        troubles.diagnostics.push(Diagnostic::new(Bearing::Dropped, "repeated_epochs", message));
    }
    (count > 0).then_some((joined, summaries))
}

fn comparisons(paired: &[Paired]) -> Vec<Comparison> {
    let mut comparisons: Vec<Comparison> = Vec::new();
    for Paired { label, .. } in paired.iter().filter(|line| !line.pairs.is_empty()) {
        if comparisons.iter().any(|known| known.label == *label) {
            continue;
        }
        let lines = || paired.iter().filter(|line| line.label == *label);
        let pairs: Vec<Pair> = lines().flat_map(|line| line.pairs.iter().copied()).collect();
        comparisons.extend(agreement(&pairs).map(|overall| Comparison {
            label: label.clone(),
            pairs_mm: pairs.iter().map(|pair| [pair.other_mm, pair.gnss_mm]).collect(),
            overall,
            by_station:
                lines().filter_map(|line| Some((line.station.clone(), agreement(&line.pairs)?))).collect(),
        }));
    }
    comparisons
}

fn agreement(pairs: &[Pair]) -> Option<Agreement> {
    let Statistics { n, bias_mm, sd_mm, rms_mm, correlation, slope, .. } =
        Statistics::of(pairs.iter().map(|pair| (pair.gnss_mm, pair.other_mm)))?;
    let uncorrected = Statistics::of(pairs.iter().map(|pair| (pair.gnss_mm, pair.other_uncorrected_mm)))?;
    let is_corrected = pairs.iter().any(|pair| pair.other_mm != pair.other_uncorrected_mm);
    let uncorrected_mm = is_corrected.then_some([uncorrected.bias_mm, uncorrected.rms_mm]);
    Some(Agreement { n, bias_mm, sd_mm, rms_mm, correlation, slope, uncorrected_mm })
}
