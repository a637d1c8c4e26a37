//! A radiosonde station's soundings, by name.

use std::path::PathBuf;
use std::time::SystemTime;

use zenwet_core::time::Date;

use crate::downloader::{Wanted, day_of};
use crate::table::FileKey;
use crate::template::Values;
use crate::{Content, Downloader, Missing};

/// IGRA's file of recent soundings has begun up to four years back.
const RECENT_YEARS: i32 = 5;

impl Downloader<'_> {
    /// An IGRA file that spans these days, or the whole record. The station is an IGRA identifier or a WMO number.
    pub fn soundings(&mut self, station: &str, days: Option<(Date, Date)>) -> Result<PathBuf, Missing> {
        let station = station.to_ascii_uppercase();
        let today = day_of(SystemTime::now());
        self.insisting(|this| {
            let mut missing = this.missing(format!("soundings of {station}"));
            let identifiers = match station.len() {
                11 => vec![station.clone()],
                _ => this.identifiers(
                    FileKey::SondeStations,
                    11,
                    |id| id[2..] == format!("M000{station}"),
                    &mut missing,
                ),
            };
            let Some(identifier) = identifiers.first() else {
                missing.add_problem(format!(
                    "{station} is not in IGRA's station list; try its eleven-character name"
                ));
                return Err(missing);
            };
            let first_years =
                days.into_iter().flat_map(|(first, _)| today.ymd().0 - RECENT_YEARS..=first.ymd().0);
            let recent = first_years.rev().filter_map(|year| Date::from_ymd(year, 1, 1));
            let mut candidates =
                recent.map(|date| (FileKey::RecentSoundings, date)).chain([(FileKey::Soundings, today)]);
            let found = candidates.find_map(|(key, date)| {
                let (files, words) = (this.table.files[&key].clone(), [("station", identifier.as_str())]);
                let mut wanted =
                    Wanted::new(Content::Soundings, "soundings", &files, Values { date, words: &words });
                wanted.current_to = Some(days.map_or(today, |(_, last)| last));
                this.obtain(&wanted, &mut missing)
            });
            found.ok_or(missing)
        })
    }
}
