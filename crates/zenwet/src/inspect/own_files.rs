//! What one of zenwet's own outputs holds.

use zenwet_core::diagnostic::listed;
use zenwet_ingest::{OwnFile, Source};
use zenwet_output::read_summary;

use super::description::{Description, counted, first_few};
use crate::{Error, Result};

pub(super) fn describe(source: &Source, file: OwnFile, description: &mut Description) -> Result<()> {
    match file {
        OwnFile::Summary => {
            let summary = read_summary(source.path()).map_err(Error::input)?;
            description.add("made by", &summary.software);
            description.add("station", &summary.station);
            description.add("date", listed(summary.date));
            description.add("inputs", first_few(summary.inputs.iter().map(|input| &input.path)));
            description.add("warnings", listed(summary.warnings.iter().map(|warning| &warning.code)));
        }
        OwnFile::Slants | OwnFile::Pairs | OwnFile::Trace | OwnFile::Positions => {
            let content = source.load().map_err(Error::input)?;
            let mut lines = content.lines().filter(|line| !line.is_blank());
            let titles = lines.next().map(|line| line.text(0..usize::MAX).replace(',', ", "));
            description.add("columns", titles.unwrap_or_default());
            description.add("holds", counted(lines.count(), "row"));
        }
        OwnFile::Report | OwnFile::Figure => description.add("use", "open it in a browser"),
    }
    Ok(())
}
