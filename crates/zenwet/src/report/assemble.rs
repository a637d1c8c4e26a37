//! Reads each station's results, pairs them with the references, and keeps what the report shows.

use rayon::prelude::*;
use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::series::Series;
use zenwet_output::report::{
    Allowance, LineComparison, OtherStation, Reference, Report, SolutionLine, StationSection,
};
use zenwet_vapour::comparison::{Agreement, HALF_WINDOW_S, Matched, Pair, Quantity, with_series};

use super::parts::{LinePart, PartContent, StationLines};
use crate::error::{Error, Result};
use crate::monitor::{Monitor, Progress};
use crate::results::{ReadLog, Scope, StoredSeries};
use crate::weather::OtherSide;

const TRUTH: &str = "Truth";

/// What the results are compared with: the truth if it is known, else any other side.
pub struct References<'a> {
    pub other: Option<&'a OtherSide>,
    pub truth: Option<&'a Series>,
}

/// One line's pairs.
struct LinePairs {
    station: String,
    label: String,
    pairs: Vec<Pair>,
}

pub fn report(
    stations: Vec<StationLines>,
    scope: &Scope,
    references: &References,
    has_svg_files: bool,
    monitor: &dyn Monitor,
    log: &mut ReadLog,
) -> Result<Report> {
    let warnings = log.diagnostics.iter().filter(|diagnostic| diagnostic.is_warning());
    let reference = match references.other {
        _ if references.truth.is_some() => Reference::TRUTH,
        Some(OtherSide::Model(_)) => Reference::MODEL,
        Some(OtherSide::Series(..)) => Reference::SERIES,
        Some(OtherSide::Soundings(_)) | None => Reference::SOUNDINGS,
    };
    let mut report = Report { reference, warnings: warnings.cloned().collect(), ..Report::default() };
    let lines = stations.iter().map(|(_, lines)| lines.len()).sum();
    let allowance = Allowance::new(stations.len(), lines, has_svg_files);
    let mut paired = Vec::new();
    let progress = Progress::start(monitor, stations.len(), "stations");
    let assemble = |parts| {
        monitor.check_cancelled()?;
        let assembled = station(parts, scope, references, allowance);
        progress.advance();
        Ok(assembled)
    };
    for (station, pairs, mut more) in stations.into_par_iter().map(assemble).collect::<Result<Vec<_>>>()? {
        report.stations.extend(Some(station).filter(|station| !station.solutions.is_empty()));
        paired.extend(pairs);
        // What a model lacks, it lacks for every station.
        more.diagnostics.retain(|told| {
            !matches!(references.other, Some(OtherSide::Model(_))) || !log.diagnostics.contains(told)
        });
        log.add(more);
    }
    if report.stations.is_empty() {
        let nothing = || Error::input("the results have no PWV to draw; `zenwet pwv` makes it from ZTD");
        return Err(log.failures.pop().unwrap_or_else(nothing));
    }
    report.failures.extend(log.failures.iter().map(Error::to_string));
    report.comparisons = comparisons(&paired);
    Ok(report)
}

fn station(
    (name, lines): StationLines,
    scope: &Scope,
    references: &References,
    allowance: Allowance,
) -> (StationSection, Vec<LinePairs>, ReadLog) {
    let truth = references.truth.map(|truth| SolutionLine::new(TRUTH, truth, &[], &[], allowance));
    let mut station = StationSection { name, truth, ..StationSection::default() };
    let (mut paired, mut log) = (Vec::new(), ReadLog::default());
    for (label, parts) in lines {
        let Some(StoredSeries { series, has_soundings, days }) = join(&station.name, parts, scope, &mut log)
        else {
            continue;
        };
        station.site = station.site.or(series.site);

        let mut pairs = Vec::new();
        let has_soundings = has_soundings && references.truth.is_none();
        match references
            .other
            .map(|other| other.matched(&series, has_soundings, Quantity::Pwv, HALF_WINDOW_S))
        {
            Some(Ok(matched)) => {
                log.diagnostics.extend(matched.diagnostics);
                pairs = matched.pairs;
                if !pairs.is_empty() && references.truth.is_none() {
                    let Matched { other: name, distance_km, rise_m, .. } = matched;
                    // A model has no station, but its ground has a height.
                    let is_model = matches!(references.other, Some(OtherSide::Model(_)));
                    let other = OtherStation {
                        name: if is_model { "its ground".into() } else { name },
                        distance_km,
                        rise_m,
                    };
                    station.other = station.other.take().or((!is_model || rise_m.is_some()).then_some(other));
                }
            }
            Some(Err(error)) => log.failures.push(error),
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
        station.solutions.push(SolutionLine::new(&label, &series, &days, &pairs, allowance));
        paired.push(LinePairs { station: station.name.clone(), label, pairs });
    }
    station.soundings.sort_by_key(|(time, _)| *time);
    station.soundings.dedup_by_key(|(time, _)| *time);
    // Each line of a station meets the same soundings, and so the same doubts about them.
    for diagnostic in std::mem::take(&mut log.diagnostics) {
        if !log.diagnostics.contains(&diagnostic) {
            station.warnings.extend(diagnostic.is_warning().then(|| diagnostic.clone()));
            log.diagnostics.push(diagnostic);
        }
    }
    (station, paired, log)
}

/// One line's rows on the chosen days, and their summaries. `None` if there is nothing to show.
fn join(station: &str, parts: Vec<LinePart>, scope: &Scope, log: &mut ReadLog) -> Option<StoredSeries> {
    let (mut joined, mut summaries) = (Series::new(station, scope.site, Vec::new()), Vec::new());
    let mut any_has_soundings = false;
    for part in parts {
        let (is_day, path) = (part.is_day(), part.path);
        let stored = match part.content {
            PartContent::Day => log.load(&path, &scope.table).pop(),
            PartContent::Merged(file, index) => log.load_merged(&file, index),
            PartContent::Read(stored) => Some(stored),
        };
        let Some(StoredSeries { mut series, has_soundings, days }) = stored else { continue };
        if !is_day && series.rows.iter().all(|row| row.pwv_mm.is_none()) {
            let message = format!("{}: {station} has no PWV; `zenwet pwv` makes it from ZTD", path.display());
            log.diagnostics.push(Diagnostic::new(Bearing::Dropped, "no_pwv", message));
            continue;
        }
        any_has_soundings |= has_soundings;
        joined.site = joined.site.or(series.site);
        series.rows.retain(|row| scope.has_day(row.time.date()));
        // A merged file's years are moved, not copied.
        if joined.rows.is_empty() {
            joined.rows = series.rows
        } else {
            joined.rows.extend(series.rows)
        }
        summaries.extend(days.into_iter().filter(|day| day.date.is_none_or(|date| scope.has_day(date))));
    }
    let count = joined.rows.len();
    if !joined.rows.is_sorted_by_key(|row| row.time) {
        joined.rows.sort_by_key(|row| row.time);
    }
    joined.rows.dedup_by_key(|row| row.time);
    if joined.rows.len() < count {
        let repeats = count - joined.rows.len();
        let message = format!("{station} has {repeats} epochs twice in one folder; the first is drawn");
        log.diagnostics.push(Diagnostic::new(Bearing::Dropped, "repeated_epochs", message));
    }
    (count > 0).then_some(StoredSeries { series: joined, has_soundings: any_has_soundings, days: summaries })
}

fn comparisons(paired: &[LinePairs]) -> Vec<LineComparison> {
    let mut comparisons: Vec<LineComparison> = Vec::new();
    for LinePairs { label, .. } in paired.iter().filter(|line| !line.pairs.is_empty()) {
        if comparisons.iter().any(|known| known.label == *label) {
            continue;
        }
        let lines = || paired.iter().filter(|line| line.label == *label);
        let pairs: Vec<Pair> = lines().flat_map(|line| line.pairs.iter().copied()).collect();
        comparisons.extend(Agreement::of(pairs.iter()).map(|overall| {
            LineComparison {
                label: label.clone(),
                pairs_mm: pairs.iter().map(|pair| [pair.other_mm, pair.gnss_mm]).collect(),
                overall,
                by_station: lines()
                    .filter_map(|line| Some((line.station.clone(), Agreement::of(line.pairs.iter())?)))
                    .collect(),
            }
        }));
    }
    comparisons
}
