//! The scratch file in which rows and days wait for their station's turn.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

use tempfile::{SpooledTempFile, spooled_tempfile_in};

use super::day::DayRecord;
use super::row::PackedRow;

/// Up to this size it stays in memory.
const MEMORY_BYTES: usize = 16 << 20;

pub struct Spool(SpooledTempFile);

/// Where one input's share of a station lies.
pub struct Piece {
    offset: u64,
    rows: usize,
    bytes: usize,
}

impl Spool {
    pub fn new(folder: &Path) -> Self {
        Self(spooled_tempfile_in(MEMORY_BYTES, folder))
    }

    pub fn put(&mut self, rows: &[PackedRow], days: &[DayRecord]) -> io::Result<Piece> {
        let mut bytes = Vec::with_capacity(rows.len() * PackedRow::BYTES);
        rows.iter().for_each(|row| row.store(&mut bytes));
        serde_json::to_writer(&mut bytes, days)?;
        let offset = self.0.seek(SeekFrom::End(0))?;
        self.0.write_all(&bytes)?;
        Ok(Piece { offset, rows: rows.len(), bytes: bytes.len() })
    }

    pub fn get(&mut self, pieces: &[Piece]) -> io::Result<(Vec<PackedRow>, Vec<DayRecord>)> {
        let mut rows = Vec::with_capacity(pieces.iter().map(|piece| piece.rows).sum());
        let (mut days, mut bytes) = (Vec::new(), Vec::new());
        for piece in pieces {
            bytes.resize(piece.bytes, 0);
            self.0.seek(SeekFrom::Start(piece.offset))?;
            self.0.read_exact(&mut bytes)?;
            let (of_rows, of_days) = bytes.split_at(piece.rows * PackedRow::BYTES);
            rows.extend(of_rows.as_chunks().0.iter().map(PackedRow::stored));
            days.extend(serde_json::from_slice::<Vec<DayRecord>>(of_days)?);
        }
        Ok((rows, days))
    }
}
