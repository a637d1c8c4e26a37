//! The newest hour of all the run's stations, as one COST-716 file.

use std::collections::BTreeMap;
use std::path::PathBuf;

use rayon::prelude::*;
use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::solution::StationDay;
use zenwet_output::{cost716_site_code, write_hour};

use super::{GrowingDay, Window};
use crate::Result;
use crate::batch::outcome::some_of;
use crate::batch::request::Request;
use crate::batch::task::Task;

const FOLDER: &str = "hourly";

/// The file, if any station has a delay in that hour, and what there is to say about it.
pub struct Delivery {
    pub path: Option<PathBuf>,
    pub diagnostic: Option<Diagnostic>,
}

/// The rows are those of the stored days, so the file is the same whether or not this run had to solve them.
pub fn deliver(request: &Request, tasks: &[Task], window: Window) -> Result<Delivery> {
    let hour = window.newest_hour();
    let tasks: Vec<_> = tasks.iter().filter(|task| task.date == hour.start.date()).collect();
    // A day that cannot be read has failed, and was told of.
    let newest_rows = |task: &&Task| {
        let GrowingDay { summary, rows, .. } = GrowingDay::read(&request.out, task, false).ok()?;
        let mut day = StationDay::default();
        day.series.rows = rows.range(hour.clone()).map(|(_, row)| row.clone()).collect();
        day.summary = summary.filter(|_| !day.series.rows.is_empty())?;
        Some(day)
    };
    let days: Vec<StationDay> = tasks.par_iter().filter_map(newest_rows).collect();
    if days.is_empty() {
        let message =
            format!("no station has a delay in the hour from {}, so it has no COST-716 file", hour.start);
        let diagnostic =
            (!tasks.is_empty()).then(|| Diagnostic::new(Bearing::Dropped, "hour_empty", message));
        return Ok(Delivery { path: None, diagnostic });
    }
    let (origin, (year, day)) = (request.producer.origin(), hour.start.date().year_day());
    let shard = request.shard.map(|shard| format!("_{}", String::from(shard).replace('/', "of")));
    let name = format!(
        "{}_{year}-{day:03}_{:02}{}.cost",
        origin.centre,
        hour.start.hms().0,
        shard.unwrap_or_default()
    );
    let path = request.out.join(FOLDER).join(name);
    write_hour(&path, &days, hour.end, window.hours, origin)?;
    Ok(Delivery { path: Some(path), diagnostic: shared_codes(&days) })
}

fn shared_codes(days: &[StationDay]) -> Option<Diagnostic> {
    let mut by_code: BTreeMap<String, Vec<&str>> = BTreeMap::new();
    for station in days.iter().map(|day| &day.summary.station) {
        by_code.entry(cost716_site_code(station)).or_default().push(station);
    }
    let names = some_of(&by_code.into_values().filter(|same| same.len() > 1).flatten().collect::<Vec<_>>())?;
    let message = format!(
        "COST-716 keeps four characters of a name, which do not tell {names} apart; give their markers codes"
    );
    Some(Diagnostic::new(Bearing::Dropped, "site_codes_shared", message))
}
