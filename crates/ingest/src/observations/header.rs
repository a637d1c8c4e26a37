//! The header, as it stands at the start and as events change it.

use std::path::Path;

use zenwet_core::diagnostic::Diagnostic;
use zenwet_core::satellite::System;
use zenwet_core::time::GpsTime;

use super::corrections::Corrections;
use super::station::Site;
use super::types::Types;
use crate::input::{Line, LineStream, Result, number};
use crate::records::{LABEL_COLUMN, TimeSystem, has_label, read_header};
use crate::rinex_header::VERSION_LABEL;

const COMPACT_LABEL: &str = "CRINEX VERS";
/// The labels whose loss would change the result unnoticed. Of two that begin alike, the first is far more common.
const RESTORED_LABELS: [&str; 14] = [
    "ANTENNA: DELTA H/E/N",
    "ANTENNA: DELTA X/Y/Z",
    "ANTENNA: ZERODIR AZI",
    "ANT # / TYPE",
    "MARKER NAME",
    "SYS / # / OBS TYPES",
    "# / TYPES OF OBSERV",
    "SYS / SCALE FACTOR",
    "OBS SCALE FACTOR",
    "SYS / DCBS APPLIED",
    "SYS / PCVS APPLIED",
    "WAVELENGTH FACT L1/2",
    "TIME OF FIRST OBS",
    "GLONASS SLOT / FRQ #",
];
/// So many letters, blanks apart, tell each of these labels from every other of the format but `DELTA X/Y/Z`.
const TELLING_LETTERS: usize = 9;

#[derive(Default)]
pub(super) struct Header {
    pub version: f64,
    pub is_compact: bool,
    pub time_system: TimeSystem,
    pub first_epoch: Option<GpsTime>,
    pub last_epoch: Option<GpsTime>,
    pub types: Types,
    /// Whether a line about the types has come since this was last cleared.
    pub has_new_types: bool,
    pub site: Site,
    corrections: Corrections,
    only_system: Option<System>,
}

impl Header {
    /// Whether this is the first line of a header.
    pub(super) fn starts_at(line: &Line) -> bool {
        has_label(line, COMPACT_LABEL) || has_label(line, VERSION_LABEL)
    }

    /// Reads a whole header. In joined files, what it leaves unsaid of the station stays as it was.
    pub(super) fn read(&mut self, stream: &mut LineStream) -> Result<()> {
        let Self { site, corrections, .. } = std::mem::take(self);
        *self = Self { site, corrections, ..Self::default() };
        let reading = read_header(stream, |line| {
            let restored = with_whole_label(line);
            let line = &Line { bytes: restored.as_deref().unwrap_or(line.bytes), ..*line };
            if has_label(line, COMPACT_LABEL) {
                self.take_compact_version(line)
            } else if has_label(line, VERSION_LABEL) {
                self.take_version(line)
            } else {
                self.take_times(line)?;
                self.queue(line)
            }
        });
        self.site.read_queued();
        reading?;
        if self.version == 0.0 {
            return Err(
                stream.error(format!("the header has no `{VERSION_LABEL}` line"), "correct the header")
            );
        }
        self.has_new_types = true;
        Ok(())
    }

    /// Takes a line that an event may also carry.
    pub(super) fn take(&mut self, line: &Line) -> Result<()> {
        self.queue(line).map(|()| self.site.read_queued())
    }

    /// Like [`Self::take`], but a line about the station may wait for the rest of its header.
    fn queue(&mut self, line: &Line) -> Result<()> {
        self.corrections.take(line);
        self.has_new_types |= self.types.take(line)?;
        self.site.take(line)
    }

    pub(super) fn diagnostics(&self, file: &Path) -> Vec<Diagnostic> {
        [self.site.diagnostics(file), self.corrections.diagnostics(file)].concat()
    }

    /// Whether the first line allows this system.
    pub(super) fn covers(&self, system: System) -> bool {
        self.only_system.is_none_or(|only| only == system)
    }

    fn take_compact_version(&mut self, line: &Line) -> Result<()> {
        self.is_compact = true;
        match line.words().next() {
            Some([b'1' | b'3', b'.', ..]) => Ok(()),
            _ => Err(line.error("only versions 1 and 3 of Compact RINEX are read", "expand it with crx2rnx")),
        }
    }

    fn take_version(&mut self, line: &Line) -> Result<()> {
        let mut words = line.words();
        let version = words.next().unwrap_or_default();
        self.version =
            number::decimal(version).ok_or_else(|| line.unreadable("the RINEX version", version))?;
        if !(2.0..5.0).contains(&self.version) {
            let problem = format!("RINEX version {} is not read", self.version);
            return Err(line.error(problem, "convert it to version 2, 3 or 4"));
        }
        if !matches!(words.next(), Some([b'O' | b'o', ..])) {
            return Err(
                line.error("this is not the header of observations", "do not join files of different kinds")
            );
        }
        self.only_system = System::from_letter(line.byte(40).into());
        self.time_system = match self.only_system {
            Some(System::Glonass) => TimeSystem::Utc,
            Some(System::Beidou) => TimeSystem::Beidou,
            _ => TimeSystem::Gps,
        };
        Ok(())
    }

    fn take_times(&mut self, line: &Line) -> Result<()> {
        if has_label(line, "TIME OF FIRST OBS") {
            let name = line.field(43..60).trim_ascii_end().rsplit(|&byte| !byte.is_ascii_alphabetic()).next();
            self.time_system = TimeSystem::named(line, name.unwrap_or_default())?.unwrap_or(self.time_system);
            self.first_epoch = self.time_system.epoch(line, line.field(0..48)).ok();
        } else if has_label(line, "TIME OF LAST OBS") {
            // It only serves to notice a cut file, so a garbled one is no reason to refuse.
            self.last_epoch = self.time_system.epoch(line, line.field(0..48)).ok();
        }
        Ok(())
    }
}

/// The line with its label spelled out, if that is cut, in lower case or spaced otherwise.
fn with_whole_label(line: &Line) -> Option<Vec<u8>> {
    let letters = |text: &[u8]| -> Vec<u8> {
        text.iter().filter(|byte| **byte != b' ').map(u8::to_ascii_uppercase).collect()
    };
    let found = letters(line.field(LABEL_COLUMN..usize::MAX));
    let fits = |label: &&str| found.len() >= TELLING_LETTERS && letters(label.as_bytes()).starts_with(&found);
    let label = RESTORED_LABELS.into_iter().find(fits).filter(|label| !has_label(line, label))?;
    Some([line.field(0..LABEL_COLUMN), label.as_bytes()].concat())
}
