//! Finds the results behind the paths, and sorts them by station and by the line they will be part of.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;
use zenwet_core::diagnostic::Bearing;
use zenwet_core::series::{Series, Site};
use zenwet_core::solution::Summary;
use zenwet_core::station::{ByStation, is_same_station};
use zenwet_core::time::UtcTime;
use zenwet_ingest::Source;
use zenwet_ingest::atmosphere::TableOptions;
use zenwet_ingest::delays::MergedFile;
use zenwet_output::{Format, ResultNotes, StationDiagnostic};

use crate::error::{Error, Result};
use crate::monitor::{Monitor, Progress};
use crate::results::{ReadLog, Scope, StoredSeries, files, is_named_as_a_day, summary_beside};

/// The label of series that do not say how they were estimated.
const PLAIN_LABEL: &str = "GNSS";

/// The part of a line that one file holds.
pub struct LinePart {
    pub path: PathBuf,
    pub content: PartContent,
    station: String,
    label: String,
    pub span: [UtcTime; 2],
}

/// Where it can be, a part is read when its station's turn comes, so that a network's years are never all in memory.
pub enum PartContent {
    Day,
    /// The station at this place in a merged netCDF file.
    Merged(Arc<MergedFile>, usize),
    Read(StoredSeries),
}

impl LinePart {
    pub fn is_day(&self) -> bool {
        matches!(self.content, PartContent::Day)
    }

    /// Reads the file if need be. What is wrong with that is told when the station's turn comes.
    pub fn site(&self, table: &TableOptions) -> Option<Site> {
        match &self.content {
            PartContent::Day => ReadLog::default().load(&self.path, table).pop()?.series.site,
            PartContent::Merged(file, index) => ReadLog::default().load_merged(file, *index)?.series.site,
            PartContent::Read(stored) => stored.series.site,
        }
    }

    /// What tells it from a part of the same label and time: the folder of a run, or the file.
    fn origin(&self) -> String {
        let folder = self.path.parent().filter(|folder| self.is_day() && *folder != Path::new(""));
        folder.unwrap_or(if self.is_day() { Path::new(".") } else { &self.path }).display().to_string()
    }
}

/// A station's name, and the label and parts of each of its lines.
pub type StationLines = (String, Vec<(String, Vec<LinePart>)>);

pub fn find(
    paths: &[PathBuf],
    scope: &Scope,
    monitor: &dyn Monitor,
    log: &mut ReadLog,
) -> Result<Vec<StationLines>> {
    let mut parts = Vec::new();
    let files = files(paths, [Format::Csv, Format::Netcdf], None, log);
    let progress = Progress::start(monitor, files.len(), "files");
    let parts_in = |path| {
        monitor.check_cancelled()?;
        let found = parts_of(path, &scope.table);
        progress.advance();
        Ok(found)
    };
    for (found, more) in files.into_par_iter().map(parts_in).collect::<Result<Vec<_>>>()? {
        parts.extend(found);
        log.add(more);
    }
    if parts.is_empty() {
        let empty = || Error::input(format!("{}: there are no rows to draw", paths[0].display()));
        return Err(log.failures.pop().unwrap_or_else(empty));
    }
    select(&mut parts, scope)?;
    let mut names = ByStation::default();
    for part in &mut parts {
        part.station = names.entry(&part.station, || part.station.clone()).clone();
    }
    parts.sort_by(|a, b| (&a.station, &a.label, a.span).cmp(&(&b.station, &b.label, b.span)));
    tell_apart(&mut parts);

    let mut stations: BTreeMap<String, BTreeMap<(bool, String), Vec<LinePart>>> = BTreeMap::new();
    for part in parts {
        let ours_first = (!part.is_day(), part.label.clone());
        stations.entry(part.station.clone()).or_default().entry(ours_first).or_default().push(part);
    }
    scope.check_site(stations.len())?;
    let in_order = |lines: BTreeMap<(bool, String), _>| {
        lines.into_iter().map(|((_, label), parts)| (label, parts)).collect()
    };
    Ok(stations.into_iter().map(|(name, lines)| (name, in_order(lines))).collect())
}

fn parts_of(path: PathBuf, table: &TableOptions) -> (Vec<LinePart>, ReadLog) {
    let mut log = ReadLog::default();
    if !is_named_as_a_day(&path) && MergedFile::is_at(&Source::file(&path)) {
        return (merged_parts(&path, &mut log).unwrap_or_default(), log);
    }
    let parts = match summary_beside(&path) {
        Ok(Some(Summary { date: Some(date), station, settings, .. })) => {
            let label = match settings.knot_spacing_s {
                Some(spacing_s) if settings.estimator == "piecewise" => {
                    format!("Piecewise linear, {} h", (spacing_s / 36.0).round() / 100.0)
                }
                _ => "Kalman smoother".into(),
            };
            vec![LinePart {
                path,
                content: PartContent::Day,
                station,
                label,
                span: [UtcTime::start_of(date); 2],
            }]
        }
        Ok(Some(_)) => series_parts(&path, ResultNotes::beside(&path), table, &mut log),
        Ok(None) => series_parts(&path, ResultNotes::default(), table, &mut log),
        Err(error) => {
            log.failures.push(error);
            Vec::new()
        }
    };
    (parts, log)
}

fn merged_parts(path: &Path, log: &mut ReadLog) -> Option<Vec<LinePart>> {
    let file = Arc::new(log.keep(MergedFile::open(&Source::file(path)))?);
    let span = file.span()?;
    let part = |(index, station): (usize, &String)| LinePart {
        path: path.into(),
        content: PartContent::Merged(file.clone(), index),
        station: station.clone(),
        label: PLAIN_LABEL.into(),
        span,
    };
    Some(file.stations().iter().enumerate().map(part).collect())
}

/// The stations in a file that is not a station-day, each with the diagnostics that concern it.
fn series_parts(
    path: &Path,
    mut shared: ResultNotes,
    table: &TableOptions,
    log: &mut ReadLog,
) -> Vec<LinePart> {
    let all = log.load(path, table);
    let is_alone = all.len() == 1;
    let part = |mut stored: StoredSeries| {
        let Series { station, rows, .. } = &stored.series;
        let take_own = |all: &mut Vec<StationDiagnostic>| {
            let own = all.extract_if(.., |told| {
                is_alone || told.station.as_ref().is_some_and(|name| is_same_station(name, station))
            });
            own.map(|told| told.diagnostic).collect()
        };
        let mut summary = Summary::default();
        (summary.warnings, summary.notes) = (take_own(&mut shared.warnings), take_own(&mut shared.notes));
        let span = [rows.first()?.time, rows.last()?.time];
        let (station, label) = (station.clone(), PLAIN_LABEL.into());
        stored.days.push(summary);
        Some(LinePart { path: path.into(), content: PartContent::Read(stored), station, label, span })
    };
    let parts = all.into_iter().filter_map(part).collect();
    // The other warnings are history: their advice is for that command, and their bad inputs are not this run's.
    log.diagnostics.extend(shared.warnings.into_iter().map(
        |StationDiagnostic { diagnostic: mut told, .. }| {
            (told.bearing, told.message) =
                (Bearing::Dropped, format!("{}: `zenwet pwv` warned: {told}", path.display()));
            told
        },
    ));
    parts
}

fn select(parts: &mut Vec<LinePart>, scope: &Scope) -> Result<()> {
    scope.check_stations(&parts.iter().map(|part| part.station.as_str()).collect())?;
    parts.retain(|part| scope.has_station(&part.station));

    let dates = || parts.iter().flat_map(|part| part.span).map(UtcTime::date);
    let Some((first, last)) = dates().min().zip(dates().max()) else { return Ok(()) };
    parts.retain(|part| {
        let [start, end] = part.span.map(UtcTime::date);
        scope.from.is_none_or(|from| from <= end) && scope.to.is_none_or(|to| start <= to)
    });
    if parts.is_empty() {
        return Err(Error::input(format!(
            "no result lies between --from and --to; choose days from {first} to {last}"
        )));
    }
    Ok(())
}

/// Where parts of one label cover the same time at a station, they are of different runs, and that label is
/// split by origin. The parts are in the order of station, label and time.
fn tell_apart(parts: &mut [LinePart]) {
    let overlap = |a: &LinePart, b: &LinePart| {
        (&a.station, &a.label) == (&b.station, &b.label) && (b.span[0] < a.span[1] || b.span[0] == a.span[0])
    };
    let mut ambiguous: BTreeSet<_> = parts
        .windows(2)
        .filter(|pair| overlap(&pair[0], &pair[1]))
        .map(|pair| pair[0].label.clone())
        .collect();
    if parts.iter().any(|part| part.label != PLAIN_LABEL) {
        ambiguous.insert(PLAIN_LABEL.into());
    }
    let origins: BTreeSet<_> =
        parts.iter().filter(|part| ambiguous.contains(&part.label)).map(LinePart::origin).collect();
    // The page must not show where the files lie, so a label has only as many parts of a path as tell it apart.
    let tail = |origin: &String, count: usize| {
        let names: Vec<_> = Path::new(origin).iter().map(|name| name.to_string_lossy()).collect();
        names[names.len().saturating_sub(count)..].join("/")
    };
    let differ = |&count: &usize| {
        BTreeSet::from_iter(origins.iter().map(|origin| tail(origin, count))).len() == origins.len()
    };
    let longest = origins.iter().map(|origin| Path::new(origin).iter().count()).max().unwrap_or(1);
    let count = (1..longest).find(differ).unwrap_or(longest);
    for part in parts.iter_mut().filter(|part| ambiguous.contains(&part.label)) {
        let origin = tail(&part.origin(), count);
        part.label = if part.label == PLAIN_LABEL { origin } else { format!("{} ({origin})", part.label) };
    }
}
