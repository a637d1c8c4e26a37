//! The netCDF file of `zenwet merge`, read a station at a time, as it may be far larger than memory.

use std::fs;
use std::io::{Read, Seek, SeekFrom};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use memchr::memmem;
use zenwet_core::series::{Flag, Row};
use zenwet_core::solution::Summary;
use zenwet_core::time::UtcTime;

use super::classic::{Block, File};
use super::rows;
use crate::delays::DelayRecord;
use crate::input::{Content, HEAD_BYTES, InputError, Result, Source};

/// Ours is under 16 KiB, and other programs may have added to it.
const HEADER_BYTES: u64 = 1 << 20;

/// A merged file whose stations and times are known.
pub struct MergedFile {
    path: PathBuf,
    /// The header, or the whole file if it was packed.
    bytes: Vec<u8>,
    on_disk: Option<Mutex<fs::File>>,
    length: usize,
    stations: Vec<String>,
    seconds: Vec<Option<f64>>,
}

/// All that a merged file has of one station.
pub struct MergedStation {
    /// Its rows, without those that are wholly empty.
    pub record: DelayRecord,
    /// Whether soundings went into its PWV.
    pub has_soundings: bool,
    /// For each day, a summary with the position, equipment and phase RMS alone, and the codes of its warnings.
    pub days: Vec<(Summary, String)>,
}

/// The names of the dimensions come first in a header.
pub(super) fn is_start(bytes: &[u8]) -> bool {
    let head = &bytes[..bytes.len().min(HEAD_BYTES)];
    super::is_start(head) && memmem::find(head, b"station_name_strlen").is_some()
}

impl MergedFile {
    /// Whether a file is one.
    pub fn is_at(source: &Source) -> bool {
        source.head().is_ok_and(|head| is_start(&head))
    }

    /// Reads the header, the names and the times.
    pub fn open(source: &Source) -> Result<Self> {
        let Some(mut file) = source.plain_file()? else { return Self::in_memory(&mut source.load()?) };
        let mut header = Vec::new();
        let read = file.rewind().and_then(|()| (&file).take(HEADER_BYTES).read_to_end(&mut header));
        let length = read
            .and_then(|_| file.metadata())
            .map_err(|cause| InputError::from_io(source.path(), &cause))?
            .len();
        Self::new(source.path().into(), header, Some(file), length.try_into().unwrap_or(usize::MAX))
    }

    pub(super) fn in_memory(content: &mut Content) -> Result<Self> {
        let length = content.bytes.len();
        Self::new(content.path.clone(), std::mem::take(&mut content.bytes), None, length)
    }

    fn new(path: PathBuf, bytes: Vec<u8>, on_disk: Option<fs::File>, length: usize) -> Result<Self> {
        let on_disk = on_disk.map(Mutex::new);
        let mut file = Self { path, bytes, on_disk, length, stations: Vec::new(), seconds: Vec::new() };
        let header = file.header()?;
        rows::check_time_units(&header).map_err(|problem| file.damaged(problem))?;
        let stations = file.values(&header, "station_name", &["station"], None, Block::texts)?;
        let seconds = file.values(&header, "time", &["time"], None, Block::numbers)?;
        if stations.is_empty() || seconds.is_empty() || seconds.iter().any(|&one| rows::time(one).is_none()) {
            return Err(file.damaged("its stations or times are damaged"));
        }
        (file.stations, file.seconds) = (stations, seconds);
        Ok(file)
    }

    /// The stations' names.
    pub fn stations(&self) -> &[String] {
        &self.stations
    }

    /// Its first and last time.
    pub fn span(&self) -> Option<[UtcTime; 2]> {
        Some([rows::time(*self.seconds.first()?)?, rows::time(*self.seconds.last()?)?])
    }

    /// The station at this place among [`Self::stations`].
    pub fn read(&self, index: usize) -> Result<MergedStation> {
        let header = self.header()?;
        let numbers =
            |name: &str, along: &[&str]| self.values(&header, name, along, Some(index), Block::numbers);
        let own = |name| Result::Ok(numbers(name, &["station"])?.first().copied().flatten());
        let mut rows = rows::read(&header, &self.seconds, |name| numbers(name, &["station", "time"]))?;
        rows.retain(|row| !is_absent(row));
        rows.shrink_to_fit();
        let position = rows::position([own("latitude")?, own("longitude")?, own("altitude")?]);
        let record = DelayRecord { station: self.stations[index].clone(), position, rows };
        Ok(MergedStation {
            record,
            has_soundings: own("soundings_used")? == Some(1.0),
            days: self.days(&header, index)?,
        })
    }

    fn days(&self, header: &File, index: usize) -> Result<Vec<(Summary, String)>> {
        let along = &["station", "day"];
        let numbers = |name: &str| self.values(header, name, along, Some(index), Block::numbers);
        let texts = |name: &str| self.values(header, name, along, Some(index), Block::texts);
        let vector = |[x, y, z]: [&str; 3]| Result::Ok([numbers(x)?, numbers(y)?, numbers(z)?]);
        let marker = vector(["marker_x", "marker_y", "marker_z"])?;
        let sigma = vector(["marker_x_sigma", "marker_y_sigma", "marker_z_sigma"])?;
        let eccentricity = vector(["eccentricity_east", "eccentricity_north", "eccentricity_up"])?;
        let words = [texts("receiver")?, texts("antenna")?, texts("reference_frame")?, texts("warnings")?];
        let phase_rms = numbers("phase_rms")?;
        let day = |(day, &seconds): (usize, &Option<f64>)| {
            let of =
                |[x, y, z]: &[Vec<Option<f64>>; 3]| Some([(*x.get(day)?)?, (*y.get(day)?)?, (*z.get(day)?)?]);
            let mut summary = Summary::default();
            let codes;
            (summary.station, summary.date) =
                (self.stations[index].clone(), Some(rows::time(seconds)?.date()));
            summary.marker_xyz_m = of(&marker)?;
            summary.marker_sigma_xyz_m = of(&sigma).unwrap_or_default();
            summary.eccentricity_enu_m = of(&eccentricity).unwrap_or_default();
            [summary.receiver, summary.antenna, summary.frame, codes] =
                words.each_ref().map(|texts| texts.get(day).cloned().unwrap_or_default());
            if let Some(&Some(rms_mm)) = phase_rms.get(day) {
                (summary.residuals.phase.n, summary.residuals.phase.rms_mm) = (1, rms_mm);
            }
            Some((summary, codes))
        };
        let starts = self.values(header, "day", &["day"], None, Block::numbers)?;
        Ok(starts.iter().enumerate().filter_map(day).collect())
    }

    /// A variable's values, or one station's. There are none if the file lacks the variable.
    fn values<T>(
        &self,
        header: &File,
        name: &str,
        along: &[&str],
        station: Option<usize>,
        decode: fn(&Block, &[u8]) -> Vec<T>,
    ) -> Result<Vec<T>> {
        if !header.has(name) {
            return Ok(Vec::new());
        }
        let misshapen =
            || self.damaged(format!("its `{name}` is not by {}, as zenwet writes it", along.join(" and ")));
        let mut block = header.block(name, along).ok_or_else(misshapen)?;
        if block.range.end > self.length {
            return Err(self.damaged(format!("the file is cut short within `{name}`")));
        }
        if let Some(index) = station {
            block = block.at(index).ok_or_else(misshapen)?;
        }
        let Some(file) = &self.on_disk else { return Ok(decode(&block, &self.bytes[block.range.clone()])) };
        let mut bytes = vec![0; block.range.len()];
        let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
        let read =
            file.seek(SeekFrom::Start(block.range.start as u64)).and_then(|_| file.read_exact(&mut bytes));
        drop(file);
        read.map(|()| decode(&block, &bytes)).map_err(|cause| InputError::from_io(&self.path, &cause))
    }

    fn header(&self) -> Result<File<'_>> {
        File::new(&self.bytes).ok_or_else(|| self.damaged("its netCDF header is damaged"))
    }

    fn damaged(&self, problem: impl Into<String>) -> InputError {
        InputError::new(&self.path, problem, "copy it again, or merge the results again")
    }
}

/// Whether a row only fills the station's place at a time that others have.
fn is_absent(row: &Row) -> bool {
    let is_empty = || {
        let mut empty = Row::empty(row.time);
        empty.flags.push(Flag::NoData);
        *row == empty
    };
    row.flags == [Flag::NoData] && is_empty()
}
