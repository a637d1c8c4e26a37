//! Writers of zenwet: CSV, JSON, SINEX_TRO, COST-716, netCDF, comparisons and the report.
//!
//! An internal part of `zenwet`, whose own crate is the supported interface.

mod atomic;
mod comparison;
mod converted;
mod day;
mod error;
mod exchange;
mod format;
mod hour;
pub mod merge;
pub mod report;
mod summary;
mod table;
mod text;

pub use atomic::write_atomically;
pub use comparison::{comparison_json, write_pairs_csv};
pub use converted::{ConvertedSeries, ResultNotes, StationDiagnostic, is_stream, may_replace_record};
pub use day::{day_paths, slants_path, summary_path, write_station_day, write_station_day_from};
pub use error::OutputError;
pub use exchange::Origin;
pub use exchange::cost716::code_of as cost716_site_code;
pub use format::Format;
pub use hour::write_hour;
pub use summary::read_summary;
pub use table::{CSV_COLUMNS, write_series_csv};
pub use text::text_cell;
