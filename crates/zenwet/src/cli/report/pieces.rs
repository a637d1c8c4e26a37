//! Finds the results behind the paths, and sorts them by station and by the line they will be part of.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::series::{Series, Site};
use zenwet_core::solution::Summary;
use zenwet_core::station::{ByStation, is_same_station};
use zenwet_core::time::{Date, UtcTime};
use zenwet_ingest::atmosphere::TableOptions;
use zenwet_ingest::{Kind, list_files};
use zenwet_output::{Format, read_summary};

use crate::conversion::{NO_PROGRESS, SeriesSet, kind_of};
use crate::{Error, Result};

/// The label of series that do not say how they were estimated.
const PLAIN_LABEL: &str = "GNSS";

/// What the user wants to see.
#[derive(Default)]
pub struct Selection {
    pub stations: Vec<String>,
    pub from: Option<Date>,
    pub to: Option<Date>,
    pub site: Option<Site>,
    pub table: TableOptions,
}

impl Selection {
    pub fn has_day(&self, date: Date) -> bool {
        self.from.is_none_or(|from| from <= date) && self.to.is_none_or(|to| date <= to)
    }
}

#[derive(Default)]
pub struct Troubles {
    pub diagnostics: Vec<Diagnostic>,
    pub failures: Vec<Error>,
}

impl Troubles {
    pub fn add(&mut self, other: Self) {
        self.diagnostics.extend(other.diagnostics);
        self.failures.extend(other.failures);
    }

    /// The series in one file.
    pub fn load(&mut self, path: &Path, table: &TableOptions) -> Vec<Series> {
        let set = SeriesSet::load(&[path.into()], &[], table, NO_PROGRESS).unwrap_or_else(|error| {
            self.failures.push(error);
            SeriesSet::default()
        });
        self.diagnostics.extend(set.diagnostics);
        set.series
    }
}

/// One station's rows in one file.
pub struct Piece {
    pub path: PathBuf,
    /// `None` for a station-day, which is read when its station's turn comes, so that a network's years are
    /// never all in memory.
    pub content: Option<(Series, Summary)>,
    station: String,
    label: String,
    span: [UtcTime; 2],
}

impl Piece {
    /// What tells it from a piece of the same label and time: the folder of a run, or the file.
    fn origin(&self) -> String {
        let folder = self.path.parent().filter(|folder| self.content.is_none() && *folder != Path::new(""));
        folder
            .unwrap_or(if self.content.is_none() { Path::new(".") } else { &self.path })
            .display()
            .to_string()
    }
}

/// A station's name, and the label and pieces of each of its lines.
pub type StationPieces = (String, Vec<(String, Vec<Piece>)>);

pub fn find(paths: &[PathBuf], selection: &Selection, troubles: &mut Troubles) -> Result<Vec<StationPieces>> {
    let mut pieces = Vec::new();
    let pieces_in = |path| pieces_of(path, &selection.table);
    for (found, more) in files(paths, troubles).into_par_iter().map(pieces_in).collect::<Vec<_>>() {
        pieces.extend(found);
        troubles.add(more);
    }
    if pieces.is_empty() {
        let empty = || Error::input(format!("{}: there are no rows to draw", paths[0].display()));
        return Err(troubles.failures.pop().unwrap_or_else(empty));
    }
    select(&mut pieces, selection)?;
    let mut names = ByStation::default();
    for piece in &mut pieces {
        piece.station = names.entry(&piece.station, || piece.station.clone()).clone();
    }
    pieces.sort_by(|a, b| (&a.station, &a.label, a.span).cmp(&(&b.station, &b.label, b.span)));
    tell_apart(&mut pieces);

    let mut stations: BTreeMap<String, BTreeMap<(bool, String), Vec<Piece>>> = BTreeMap::new();
    for piece in pieces {
        let ours_first = (piece.content.is_some(), piece.label.clone());
        stations.entry(piece.station.clone()).or_default().entry(ours_first).or_default().push(piece);
    }
    if selection.site.is_some() && stations.len() > 1 {
        let count = stations.len();
        return Err(Error::usage(format!(
            "--site is one place, but there are {count} stations; choose one with --station"
        )));
    }
    let in_order = |lines: BTreeMap<(bool, String), _>| {
        lines.into_iter().map(|((_, label), pieces)| (label, pieces)).collect()
    };
    Ok(stations.into_iter().map(|(name, lines)| (name, in_order(lines))).collect())
}

/// Each result once, though it be named twice or lie there in several formats.
fn files(paths: &[PathBuf], troubles: &mut Troubles) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for path in paths {
        match results_at(path) {
            Ok(found) => files.extend(found),
            Err(error) => troubles.failures.push(error),
        }
    }
    // CSV and netCDF have the most digits, and the flags.
    files.sort_by_key(|file| ["csv", "nc"].map(|best| file.extension().is_none_or(|ending| ending != best)));
    let mut seen = BTreeSet::new();
    files.retain(|file| {
        let summary = file.with_extension("json").canonicalize();
        seen.insert(summary.or_else(|_| file.canonicalize()).unwrap_or_else(|_| file.clone()))
    });
    files
}

fn results_at(path: &Path) -> Result<Vec<PathBuf>> {
    let files = list_files(path).map_err(Error::input)?;
    // A pattern such as `results/*` also names the files that go with a result.
    let is_companion = |file: &Path| {
        file.to_string_lossy().ends_with("_slants.csv")
            || (file.extension().is_some_and(|end| end == "json")
                && Format::ALL.iter().any(|format| file.with_extension(format.extension()).exists()))
    };
    let is_result = |file: &PathBuf| {
        // A damaged result must be reported, not passed over.
        let has_summary =
            file.extension().is_some_and(|end| end == "csv") && file.with_extension("json").exists();
        !path.is_dir() || has_summary || kind_of(file) == Some(Kind::Delays)
    };
    let results: Vec<_> =
        files.into_par_iter().filter(|file| !is_companion(file) && is_result(file)).collect();
    if results.is_empty() && path.is_dir() {
        let path = path.display();
        return Err(Error::input(format!(
            "{path}: the folder holds no results; give the --out of `zenwet process`"
        )));
    }
    Ok(results)
}

/// The JSON beside a result. `None` if there is none, or it is another program's.
pub fn summary_beside(path: &Path) -> Result<Option<Summary>> {
    let json = path.with_extension("json");
    let stem = json.file_stem().unwrap_or_default().to_string_lossy();
    let is_named_as_a_day =
        stem.rsplit_once('_').is_some_and(|(_, day)| day.len() == 8 && day.parse::<Date>().is_ok());
    match read_summary(&json) {
        Err(error) if is_named_as_a_day && json.exists() => Err(Error::input(error)),
        summary => Ok(summary.ok()),
    }
}

fn pieces_of(path: PathBuf, table: &TableOptions) -> (Vec<Piece>, Troubles) {
    let mut troubles = Troubles::default();
    let pieces = match summary_beside(&path) {
        Ok(Some(Summary { date: Some(date), station, settings, .. })) => {
            let label = match settings.knot_spacing_s {
                Some(spacing_s) if settings.estimator == "piecewise" => {
                    format!("Piecewise linear, {} h", (spacing_s / 36.0).round() / 100.0)
                }
                _ => "Kalman smoother".into(),
            };
            vec![Piece { path, content: None, station, label, span: [UtcTime::start_of(date); 2] }]
        }
        Ok(summary) => series_pieces(&path, summary.unwrap_or_default(), table, &mut troubles),
        Err(error) => {
            troubles.failures.push(error);
            Vec::new()
        }
    };
    (pieces, troubles)
}

/// The stations in a file that is not a station-day, each with the diagnostics that concern it.
fn series_pieces(
    path: &Path,
    mut shared: Summary,
    table: &TableOptions,
    troubles: &mut Troubles,
) -> Vec<Piece> {
    let all = troubles.load(path, table);
    let is_alone = all.len() == 1;
    let piece = |series: Series| {
        let is_named = |word: &str| word == series.station;
        let concerns_it =
            |told: &mut Diagnostic| is_alone || told.message.split([' ', ',', ':']).any(is_named);
        let mut summary = Summary::default();
        summary.warnings = shared.warnings.extract_if(.., concerns_it).collect();
        summary.notes = shared.notes.extract_if(.., concerns_it).collect();
        let span = [series.rows.first()?.time, series.rows.last()?.time];
        let (station, label) = (series.station.clone(), PLAIN_LABEL.into());
        Some(Piece { path: path.into(), content: Some((series, summary)), station, label, span })
    };
    let pieces = all.into_iter().filter_map(piece).collect();
    // They are history: their advice is for that command, and their bad inputs are not this run's.
    troubles.diagnostics.extend(shared.warnings.into_iter().map(|mut told| {
        (told.bearing, told.message) =
            (Bearing::Dropped, format!("{}: `zenwet pwv` warned: {told}", path.display()));
        told
    }));
    pieces
}

fn select(pieces: &mut Vec<Piece>, selection: &Selection) -> Result<()> {
    let is_named = |asked: &String, piece: &Piece| is_same_station(asked, &piece.station);
    if let Some(absent) =
        selection.stations.iter().find(|asked| !pieces.iter().any(|piece| is_named(asked, piece)))
    {
        let names: BTreeSet<_> = pieces.iter().map(|piece| piece.station.as_str()).collect();
        let some = names.into_iter().take(8).collect::<Vec<_>>().join(", ");
        return Err(Error::input(format!(
            "the results have no station `{absent}`; give --station a name such as {some}"
        )));
    }
    pieces.retain(|piece| {
        selection.stations.is_empty() || selection.stations.iter().any(|asked| is_named(asked, piece))
    });

    let dates = || pieces.iter().flat_map(|piece| piece.span).map(UtcTime::date);
    let Some((first, last)) = dates().min().zip(dates().max()) else { return Ok(()) };
    pieces.retain(|piece| {
        let [start, end] = piece.span.map(UtcTime::date);
        selection.from.is_none_or(|from| from <= end) && selection.to.is_none_or(|to| start <= to)
    });
    if pieces.is_empty() {
        return Err(Error::input(format!(
            "no result lies between --from and --to; choose days from {first} to {last}"
        )));
    }
    Ok(())
}

/// Where pieces of one label cover the same time at a station, they are of different runs, and that label is
/// split by origin. The pieces are in the order of station, label and time.
fn tell_apart(pieces: &mut [Piece]) {
    let overlap = |a: &Piece, b: &Piece| {
        (&a.station, &a.label) == (&b.station, &b.label) && (b.span[0] < a.span[1] || b.span[0] == a.span[0])
    };
    let mut ambiguous: BTreeSet<_> = pieces
        .windows(2)
        .filter(|pair| overlap(&pair[0], &pair[1]))
        .map(|pair| pair[0].label.clone())
        .collect();
    if pieces.iter().any(|piece| piece.label != PLAIN_LABEL) {
        ambiguous.insert(PLAIN_LABEL.into());
    }
    let origins: BTreeSet<_> =
        pieces.iter().filter(|piece| ambiguous.contains(&piece.label)).map(Piece::origin).collect();
    let last_part = |origin: &String| {
        Path::new(origin).file_name().map_or(origin.clone(), |name| name.to_string_lossy().into())
    };
    let last_parts_differ = origins.iter().map(last_part).collect::<BTreeSet<_>>().len() == origins.len();
    for piece in pieces.iter_mut().filter(|piece| ambiguous.contains(&piece.label)) {
        let origin = if last_parts_differ { last_part(&piece.origin()) } else { piece.origin() };
        piece.label = if piece.label == PLAIN_LABEL { origin } else { format!("{} ({origin})", piece.label) };
    }
}
