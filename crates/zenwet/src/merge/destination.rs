//! The name of a merged file: the format that it asks for, and what it must not replace.

use std::path::Path;

use zenwet_ingest::{Kind, OwnFile};
use zenwet_output::merge::positions_path;
use zenwet_output::{Format, is_stream, may_replace_record};

use crate::error::{Error, Result};
use crate::results::is_named_as_a_day;
use crate::weather::kind_of;

pub fn check(out: &Path) -> Result<Format> {
    let refuse = |problem: &str| Err(Error::usage(format!("--out {} {problem}", out.display())));
    let ending = out.extension().unwrap_or_default().to_ascii_lowercase();
    if out.is_dir() || !(ending == "nc" || ending == "csv" || is_stream(out)) {
        return refuse("must name a file that ends in .nc or .csv");
    }
    if is_named_as_a_day(out) {
        return refuse("is named as one station-day is, and would be taken for one; choose another name");
    }
    if ending == "nc" {
        return Ok(Format::Netcdf);
    }
    let positions = positions_path(out);
    let has_other_positions =
        positions.exists() && kind_of(&positions) != Some(Kind::Own(OwnFile::Positions));
    if has_other_positions || !may_replace_record(out) {
        let taken = if has_other_positions { positions } else { out.with_extension("json") };
        return refuse(&format!(
            "would also overwrite {}, which no merge wrote; choose another name",
            taken.display()
        ));
    }
    Ok(Format::Csv)
}
