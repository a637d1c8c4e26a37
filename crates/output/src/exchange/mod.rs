//! The formats in which geodesists and weather services exchange delays.

pub mod cost716;
pub mod netcdf;
pub mod sinex_tro;

use std::env;

use zenwet_core::series::{MetSource, Series};
use zenwet_core::solution::Summary;
use zenwet_core::time::{Date, UtcTime};

pub const UNIX_EPOCH: UtcTime = UtcTime::start_of(Date::from_mjd(40_587));
/// The start of 2200, the last year of our calendar.
const LAST_UNIX_SECOND: u64 = 7_258_118_400;

/// Who made a file, in the codes of its header.
#[derive(Clone, Copy, Debug)]
pub struct Origin<'a> {
    /// The processing centre in COST-716.
    pub centre: &'a str,
    /// The status in COST-716.
    pub status: &'a str,
    /// The agency in SINEX_TRO.
    pub agency: &'a str,
}

impl Default for Origin<'_> {
    fn default() -> Self {
        Self { centre: "XXXX", status: "TEST", agency: "XXX" }
    }
}

/// The time of writing that a header demands: `SOURCE_DATE_EPOCH`, else the end of the day.
///
/// The clock is not read, so that the same inputs give the same bytes.
pub fn creation_time(date: Date) -> Result<UtcTime, String> {
    creation_time_or(UtcTime::start_of(date.plus_days(1)))
}

/// `SOURCE_DATE_EPOCH`, else the end of what the file covers.
pub fn creation_time_or(end: UtcTime) -> Result<UtcTime, String> {
    let Some(text) = env::var_os("SOURCE_DATE_EPOCH").filter(|text| !text.is_empty()) else {
        return Ok(end);
    };
    match text.to_string_lossy().parse::<u64>() {
        Ok(seconds) if seconds <= LAST_UNIX_SECOND => Ok(UNIX_EPOCH.plus_seconds(seconds as f64)),
        _ => Err(format!("SOURCE_DATE_EPOCH is {text:?}; set it to whole seconds since 1970, or unset it")),
    }
}

/// The marker's number if it has the form of a DOMES number, such as `14001M004`.
fn domes_number(summary: &Summary) -> Option<&str> {
    let number = summary.marker_number.trim();
    let fits =
        |(place, byte): (usize, u8)| if place == 5 { b"MS".contains(&byte) } else { byte.is_ascii_digit() };
    (number.len() == 9 && number.bytes().enumerate().all(fits)).then_some(number)
}

/// The antenna as the IGS writes it, with the radome in columns 17 to 20.
fn antenna_name(summary: &Summary) -> String {
    match summary.antenna.trim().rsplit_once(' ') {
        Some((model, radome)) if radome.len() == 4 => format!("{:16}{radome}", model.trim_end()),
        _ => summary.antenna.clone(),
    }
}

/// A station's name as one word of exactly `width` characters, since readers split lines on blanks.
fn site_code(station: &str, width: usize) -> String {
    let plain = |letter: char| if letter.is_ascii_alphanumeric() { letter } else { '_' };
    let code: String = station.chars().map(plain).collect();
    crate::text::field(if code.is_empty() { "XXXX" } else { &code }, width)
}

/// Where most rows' pressure came from.
fn main_met_source(series: &Series) -> Option<MetSource> {
    let mut sources: Vec<_> = series.rows.iter().filter_map(|row| row.met_source).collect();
    sources.sort();
    sources.chunk_by(PartialEq::eq).max_by_key(|same| same.len()).map(|same| same[0])
}

fn is_barometer(source: MetSource) -> bool {
    matches!(source, MetSource::Measured | MetSource::Bridged)
}

fn met_source_name(source: Option<MetSource>) -> String {
    match source {
        Some(source) if is_barometer(source) => "OBS".into(),
        Some(MetSource::WeatherModel) => "NWP".into(),
        source => source.map_or("none", MetSource::name).to_uppercase(),
    }
}
