//! A netCDF time series of one station, by the CF conventions 1.8 (appendix H.2.3).

pub mod file;
pub mod variables;

use zenwet_core::series::{Row, Site};
use zenwet_core::solution::{FORMAT_VERSION, StationDay, Summary};

use super::UNIX_EPOCH;
use file::{NcValues, NcVariable, encode};
use variables::{COUNT_FILL, FILL, SOURCE, narrowed};

const COORDINATES: &str = "time latitude longitude altitude station";

pub fn render(day: &StationDay, site: Site) -> Result<Vec<u8>, String> {
    let rows = &day.series.rows;
    let seconds = rows.iter().map(|row| row.time.seconds_since(UNIX_EPOCH)).collect();
    let mut all = vec![
        variables::time("time", "time in UTC", seconds).text("axis", "T"),
        NcVariable::new("station", "station name", NcValues::Text(day.summary.station.clone()))
            .text("cf_role", "timeseries_id")
            .text("_Encoding", "utf-8"),
    ];
    all.extend(variables::place(|of| NcValues::Scalar(of(&site))));
    let measured = variables::measured(|_, _| true).into_iter().zip(variables::getters()).map(
        |((_, mut variable), of)| {
            variable.values =
                NcValues::Floats(rows.iter().map(|row| narrowed(of(row)).unwrap_or(FILL)).collect());
            variable
        },
    );
    all.extend(measured.chain(quality(rows)).map(|variable| variable.text("coordinates", COORDINATES)));
    encode(&global_attributes(&day.summary), rows.len(), &all)
}

fn global_attributes(summary: &Summary) -> Vec<(&'static str, String)> {
    let warnings: Vec<_> = summary.warnings.iter().map(ToString::to_string).collect();
    let mut attributes = vec![
        ("Conventions", "CF-1.8".into()),
        ("featureType", "timeSeries".into()),
        ("title", format!("Zenith delay and precipitable water vapour at {}", summary.station)),
        ("source", SOURCE.into()),
        ("history", format!("written by {}", summary.software)),
        ("format_version", FORMAT_VERSION.to_string()),
        ("receiver", summary.receiver.clone()),
        ("antenna", summary.antenna.clone()),
        ("reference_frame", summary.frame.clone()),
        ("analysis_centre", summary.centre.clone()),
        ("settings", serde_json::to_string(&summary.settings).unwrap_or_default()),
        ("warnings", warnings.join("\n")),
    ];
    attributes.retain(|(_, text)| !text.is_empty());
    attributes
}

fn quality(rows: &[Row]) -> [NcVariable; 3] {
    let column = |of: fn(&Row) -> Option<i32>| {
        NcValues::Integers(rows.iter().map(|row| of(row).unwrap_or(COUNT_FILL.into())).collect())
    };
    [
        variables::satellites(column(|row| row.satellites.map(|count| count as i32))),
        variables::met_source(column(|row| row.met_source.map(|source| source as i32))),
        variables::flag(column(|row| Some(variables::mask(&row.flags)))),
    ]
}
