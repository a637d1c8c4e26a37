//! Many stations' results as one netCDF file or one CSV.
//!
//! The rows wait in a scratch file until all stations and times are known. Then each station is written in turn,
//! so that memory holds one station's rows at most.

mod day;
mod means;
mod netcdf;
mod row;
mod spool;
mod table;

use std::collections::BTreeSet;
use std::io::{self, Cursor};
use std::path::{Path, PathBuf};

use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::series::{Series, Site};
use zenwet_core::solution::Summary;
use zenwet_core::station::ByStation;
use zenwet_core::time::UtcTime;

use crate::atomic::{fill_atomically, folder_of};
use crate::converted::is_stream;
use crate::error::OutputError;
use day::DayRecord;
pub use day::{positions_path, read_positions};
pub use means::Mean;
use netcdf::{Contents, Dataset};
use row::PackedRow;
use spool::{Piece, Spool};

/// Plate motion and a new mast stay well below this; another station of the same name does not.
const SAME_PLACE_KM: f64 = 0.1;

/// Is told how many of how many stations are written, and answers whether to go on.
pub type OnStation<'a> = &'a dyn Fn(usize, usize) -> bool;

/// Collects results in any order.
pub struct Merger {
    out: PathBuf,
    mean: Option<Mean>,
    spool: Spool,
    stations: ByStation<Station>,
    contents: Contents,
}

struct Station {
    name: String,
    /// The earliest that is known, with its time.
    site: Option<(UtcTime, Site)>,
    furthest_km: f64,
    has_soundings: bool,
    pieces: Vec<Piece>,
}

/// All the results, ready to be written.
pub struct Merged {
    out: PathBuf,
    mean: Option<Mean>,
    spool: Spool,
    stations: Vec<Station>,
    contents: Contents,
    /// The rows that were written.
    pub rows: usize,
    /// What was dropped or is in doubt, once the file is written.
    pub diagnostics: Vec<Diagnostic>,
}

impl Merger {
    /// The scratch file lies beside `out`, as the system's folder for such files may be small or in memory.
    pub fn new(out: Option<&Path>, mean: Option<Mean>) -> Self {
        let folder = out
            .filter(|out| !is_stream(out))
            .and_then(|out| folder_of(out).ancestors().find(|up| up.is_dir()));
        let folder = folder.map_or_else(std::env::temp_dir, Path::to_owned);
        Self {
            spool: Spool::new(&folder),
            out: out.map_or(folder, Path::to_owned),
            mean,
            stations: ByStation::default(),
            contents: Contents::default(),
        }
    }

    /// Takes some of a station's rows, and the summaries of their days.
    pub fn add(&mut self, series: &Series, days: &[Summary], has_soundings: bool) -> Result<(), OutputError> {
        let Some(first) = series.rows.first() else { return Ok(()) };
        let rows: Vec<PackedRow> = series.rows.iter().map(PackedRow::of).collect();
        let days: Vec<DayRecord> = days.iter().filter_map(DayRecord::of).collect();
        self.contents.add(&rows, &days, self.mean);
        let piece =
            self.spool.put(&rows, &days).map_err(|cause| OutputError::refused_write(&self.out, &cause))?;

        let name = &series.station;
        let new = || Station {
            name: name.clone(),
            site: None,
            furthest_km: 0.0,
            has_soundings,
            pieces: Vec::new(),
        };
        let station = self.stations.entry(name, new);
        station.pieces.push(piece);
        station.has_soundings |= has_soundings;
        if let Some(site) = series.site {
            let earliest = station.site.get_or_insert((first.time, site));
            station.furthest_km = station.furthest_km.max(earliest.1.place().distance_km(site.place()));
            if first.time < earliest.0 {
                *earliest = (first.time, site);
            }
        }
        Ok(())
    }

    /// `None` if it was given no rows.
    pub fn finish(self) -> Option<Merged> {
        let Self { out, mean, spool, stations, contents } = self;
        let mut stations = stations.into_values();
        stations.sort_by(|one, other| one.name.cmp(&other.name));
        (!stations.is_empty()).then(|| Merged {
            out,
            mean,
            spool,
            stations,
            contents,
            rows: 0,
            diagnostics: Vec::new(),
        })
    }
}

impl Merged {
    /// The stations' names, in the file's order.
    pub fn stations(&self) -> Vec<String> {
        self.stations.iter().map(|station| station.name.clone()).collect()
    }

    /// The netCDF file in memory.
    pub fn netcdf_bytes(&mut self, on_station: OnStation) -> Result<Vec<u8>, OutputError> {
        let (dataset, mut memory) = (self.dataset()?, Cursor::new(Vec::new()));
        let length = usize::try_from(dataset.length()).unwrap_or(usize::MAX);
        if memory.get_mut().try_reserve_exact(length).is_err() {
            let reason = format!("its {} MB do not fit in memory; write a file", length / 1_000_000);
            return Err(OutputError::writing(Path::new("the dataset"), reason));
        }
        let written = dataset.write(self, &mut memory, on_station);
        written.map(|()| memory.into_inner()).map_err(|cause| OutputError::refused_write(&self.out, &cause))
    }

    /// Writes the netCDF file.
    pub fn write_netcdf(&mut self, on_station: OnStation) -> Result<(), OutputError> {
        let (dataset, out) = (self.dataset()?, self.out.clone());
        fill_atomically(&out, &mut |file| dataset.write(self, file, on_station))
    }

    fn dataset(&self) -> Result<Dataset, OutputError> {
        Dataset::new(&self.stations, &self.contents, self.mean)
            .map_err(|reason| OutputError::writing(&self.out, reason))
    }

    /// Hands over each station's place in the file, its rows or their means, and its days, all in time order.
    fn each_station(
        &mut self,
        on_station: OnStation,
        mut write: impl FnMut(usize, &[PackedRow], &[DayRecord]) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut with_partial_means = BTreeSet::new();
        for (index, station) in self.stations.iter().enumerate() {
            if !on_station(index, self.stations.len()) {
                return Err(io::Error::other("the run was cancelled"));
            }
            let (mut rows, mut days) = self.spool.get(&station.pieces)?;
            days.sort_by_key(|day| day.date);
            days.dedup_by_key(|day| day.date);
            self.diagnostics.extend(station.doubts(row::keep_each_epoch_once(&mut rows)));
            if let Some(mean) = self.mean {
                rows = mean.of(&rows);
                with_partial_means.extend(means::has_partial(&rows).then_some(station.name.as_str()));
            }
            self.rows += rows.len();
            write(index, &rows, &days)?;
        }
        if let Some(first) = with_partial_means.first() {
            let others = match with_partial_means.len() - 1 {
                0 => String::new(),
                count => format!(" and {count} more"),
            };
            let message = format!(
                "some means of {first}{others} rest on under half of their rows; select by `samples`"
            );
            self.diagnostics.push(Diagnostic::new(Bearing::Assumed, "partial_means", message));
        }
        on_station(self.stations.len(), self.stations.len());
        Ok(())
    }
}

impl Station {
    fn doubts(&self, conflicts: usize) -> impl Iterator<Item = Diagnostic> {
        let Self { name, furthest_km, .. } = self;
        let repeated = (conflicts > 0).then(|| {
            let message = format!(
                "{name} has a second, different value at {conflicts} epochs; the first is used, so merge each run by itself"
            );
            Diagnostic::new(Bearing::Dropped, "repeated_epochs", message)
        });
        let moved = (*furthest_km > SAME_PLACE_KM).then(|| {
            let message = format!(
                "{name} has results from places {furthest_km:.1} km apart, and is put at the earliest; check that they are of one station"
            );
            Diagnostic::new(Bearing::Doubtful, "station_moved", message)
        });
        repeated.into_iter().chain(moved)
    }
}
