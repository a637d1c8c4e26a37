//! Checks of the names that results are to be written under.

use std::ffi::OsStr;
use std::path::Path;

use crate::error::{Error, Result};

/// Endings that promise something other than CSV.
const OTHER_FORMATS: [&str; 25] = [
    "nc", "nc4", "cdf", "h5", "hdf", "hdf5", "grib", "grb", "tro", "zpd", "snx", "cost", "json", "html",
    "htm", "svg", "xml", "xls", "xlsx", "ods", "parquet", "gz", "bz2", "zip", "z",
];

/// Refuses a name under which a CSV would be taken for something else.
pub(crate) fn check_names_csv(flag: &str, path: &Path) -> Result<()> {
    let is_other = |ending: &OsStr| OTHER_FORMATS.iter().any(|other| ending.eq_ignore_ascii_case(other));
    if path.is_dir() || path.extension().is_some_and(is_other) {
        let example = Path::new(path.file_stem().filter(|_| !path.is_dir()).unwrap_or("pwv".as_ref()));
        let example = example.with_extension("csv");
        return Err(Error::usage(format!(
            "{flag} {} must name a CSV file, such as {}",
            path.display(),
            example.display()
        )));
    }
    Ok(())
}

/// Refuses to replace any JSON file but the one that an earlier `pwv` wrote beside its CSV.
pub(crate) fn check_json_is_free(out: &Path) -> Result<()> {
    if zenwet_output::may_replace_record(out) {
        return Ok(());
    }
    Err(Error::usage(format!(
        "{} was not written by `zenwet pwv`, and would be overwritten; choose another name for --out",
        out.with_extension("json").display()
    )))
}

/// Refuses to write over a file that was read.
pub(crate) fn check_is_no_input(
    output: &Path,
    inputs: impl IntoIterator<Item = impl AsRef<Path>>,
) -> Result<()> {
    let Ok(target) = output.canonicalize() else { return Ok(()) };
    if inputs.into_iter().any(|input| input.as_ref().canonicalize().is_ok_and(|input| input == target)) {
        return Err(Error::usage(format!(
            "{} is an input, and would be overwritten; choose another name",
            output.display()
        )));
    }
    Ok(())
}

/// Refuses a name that is not a web page's. With `--out results/*.csv` the first result would be overwritten.
pub(crate) fn check_names_page(out: &Path) -> Result<()> {
    let is_html = |ending: &OsStr| ["html", "htm"].iter().any(|html| ending.eq_ignore_ascii_case(html));
    if out.is_dir() || !out.extension().is_none_or(is_html) {
        return Err(Error::usage(format!(
            "--out {} does not name a web page; end it with .html",
            out.display()
        )));
    }
    Ok(())
}
