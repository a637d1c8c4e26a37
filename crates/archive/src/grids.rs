//! The VMF3 grids of a day, which give pressure where no barometer does.

use std::path::PathBuf;
use std::time::SystemTime;

use zenwet_core::time::{Date, UtcTime};

use crate::downloader::{Wanted, utc};
use crate::table::FileKey;
use crate::template::Values;
use crate::{Content, Downloader, Missing};

const STEP_S: f64 = 6.0 * 3600.0;
/// The day's own epochs, in steps from its midnight. The last is the next midnight.
const OWN_STEPS: std::ops::RangeInclusive<i32> = 0..=4;

/// What could be had of a day's grids.
#[derive(Clone, Debug)]
pub struct WeatherGrids {
    /// The grids and their orography; none unless there are both.
    pub files: Vec<PathBuf>,
    /// Why some or all of the day is not covered.
    pub missing: Option<Missing>,
}

impl Downloader<'_> {
    /// The grids from one midnight to the next, and with `overlapping` one more on either side.
    pub fn weather_grids(&mut self, date: Date, overlapping: bool) -> WeatherGrids {
        let table = self.table.files[&FileKey::WeatherGrids].clone();
        let (mut files, mut missing, mut is_whole) = (Vec::new(), self.missing("the VMF3 grids"), true);
        let margins = [OWN_STEPS.start() - 1, OWN_STEPS.end() + 1].into_iter().filter(|_| overlapping);
        let now = utc(SystemTime::now());
        for step in OWN_STEPS.chain(margins) {
            let (time, is_own) =
                (UtcTime::start_of(date).plus_seconds(f64::from(step) * STEP_S), OWN_STEPS.contains(&step));
            let hour = format!("{:02}", time.hms().0);
            let values = Values { date: time.date(), words: &[("hh", &hour)] };
            let wanted = Wanted::new(
                Content::WeatherGrid(time),
                format!("grids/{}", time.date().ymd().0),
                &table,
                values,
            );
            let is_worth_asking = time < now && (is_own || !files.is_empty());
            let file = is_worth_asking.then(|| self.obtain(&wanted, &mut missing)).flatten();
            is_whole &= file.is_some() || !is_own;
            files.extend(file);
        }
        if !files.is_empty() {
            match self.model(FileKey::Orography, Content::Orography, "the orography of the VMF3 grids") {
                Ok(heights) => files.push(heights),
                Err(missing) => return WeatherGrids { files: Vec::new(), missing: Some(missing) },
            }
        }
        // A table without addresses for them has switched them off.
        let is_lacking =
            !is_whole && (missing.address().is_some() || UtcTime::start_of(date.plus_days(1)) >= now);
        WeatherGrids { files, missing: is_lacking.then_some(missing) }
    }
}
