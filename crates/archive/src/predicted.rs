//! The newest ultra-rapid orbits for some hours, predicted ones included.

use std::time::SystemTime;

use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::time::{Date, GpsTime};

use crate::downloader::{Wanted, utc};
use crate::products::group_of;
use crate::table::FileKey;
use crate::template::Values;
use crate::{Content, Downloader, Missing, ProductSet};

const ISSUE_STEP_S: f64 = 6.0 * 3600.0;
/// A file begins with a day of observations, so it cannot be out before that is over.
const OBSERVED_S: f64 = 86_400.0;
/// From a file's first epoch to its last.
const LENGTH_S: f64 = 2.0 * 86_400.0 - 900.0;

impl Downloader<'_> {
    pub(crate) fn predicted_orbits(
        &mut self,
        date: Date,
        span: (GpsTime, GpsTime),
        missing: &mut Missing,
    ) -> Option<ProductSet> {
        let files = self.table.files[&FileKey::PredictedOrbits].clone();
        beginnings(span, utc(SystemTime::now()).to_gps()).find_map(|start| {
            let hour = format!("{:02}", start.hms().0);
            let values = Values { date: start.date(), words: &[("hh", &hour)] };
            let mut wanted = Wanted::new(Content::Orbits(date), group_of(start.date()), &files, values);
            wanted.is_awaited = true;
            let file = self.obtain(&wanted, missing)?;
            let message = format!(
                "IGS ultra-rapid orbits for {date}, predicted from {} on; run again when the final ones are out, in \
                 about two weeks",
                start.plus_seconds(OBSERVED_S)
            );
            let mut diagnostics = vec![Diagnostic::new(Bearing::Note, "provisional_products", message)];
            diagnostics.extend(missing.warning());
            Some(ProductSet { series: "IGS".into(), files: vec![file], diagnostics })
        })
    }
}

/// The first epochs of the files that can be out by now and cover the span, newest first.
///
/// The future need not be covered. Of a span that no file can hold, the newest hours are.
fn beginnings((first, last): (GpsTime, GpsTime), now: GpsTime) -> impl Iterator<Item = GpsTime> {
    let earliest = last.min(now).plus_seconds(-LENGTH_S);
    let latest = first.max(earliest.plus_seconds(ISSUE_STEP_S - 1.0)).min(now.plus_seconds(-OBSERVED_S));
    let newest = GpsTime::start_of(latest.date())
        .plus_seconds((latest.second_of_day() / ISSUE_STEP_S).floor() * ISSUE_STEP_S);
    std::iter::successors(Some(newest), |start| Some(start.plus_seconds(-ISSUE_STEP_S)))
        .take_while(move |start| *start >= earliest)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn issues_are_tried_from_the_newest_that_can_be_out_to_the_oldest_that_reaches() {
        let at = |hours: f64| GpsTime::start_of(Date::from_mjd(61_000)).plus_seconds(hours * 3600.0);
        for (first_h, last_h, now_h, expected_h) in [
            (-2.0, 10.0, 10.5, &[-18.0, -24.0, -30.0, -36.0][..]),
            (0.0, 24.0, 2.0, &[-24.0, -30.0, -36.0, -42.0]),
            (0.0, 24.0, 30.0, &[0.0, -6.0, -12.0, -18.0]),
            (-2.0, 10.0, 900.0, &[-6.0, -12.0, -18.0, -24.0, -30.0, -36.0]),
            (-60.0, 10.0, 10.5, &[-36.0]),
        ] {
            let found: Vec<_> = beginnings((at(first_h), at(last_h)), at(now_h)).collect();
            assert_eq!(found, Vec::from_iter(expected_h.iter().map(|&hours| at(hours))), "{first_h} {now_h}");
        }
    }
}
