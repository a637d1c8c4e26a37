//! A GNSS station's observations and a radiosonde station's soundings, by name.

use std::fs;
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
    /// A day of an IGS or EUREF station. A name of four characters is completed from the IGS's list.
    pub fn observations(&mut self, station: &str, date: Date) -> Result<PathBuf, Missing> {
        let station = station.to_ascii_uppercase();
        let site: String = station.chars().take(4).collect();
        self.insisting(|this| {
            let mut missing = this.missing(format!("observations of {station} for {date}"));
            let long_names = match station.len() {
                9 => vec![station.clone()],
                _ => this.identifiers(FileKey::Stations, 9, |name| name.starts_with(&site), &mut missing),
            };
            if long_names.is_empty() {
                missing.add_problem(format!(
                    "{site} is not in the list of IGS stations; try its nine-character name"
                ));
            }
            let (files, site) = (this.table.files[&FileKey::Observations].clone(), site.to_ascii_lowercase());
            let (year, day) = date.year_day();
            // A name that needs a word that is not given is passed over, so long names are tried first.
            let long = long_names.iter().map(|name| [("station", name.as_str())]);
            let found = long.chain([[("site", site.as_str())]]).find_map(|words| {
                let (group, values) =
                    (format!("observations/{year}/{day:03}"), Values { date, words: &words });
                this.obtain(&Wanted::new(Content::Observations(date), group, &files, values), &mut missing)
            });
            found.ok_or(missing)
        })
    }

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

    /// The identifiers that begin the lines of a station list and match.
    fn identifiers(
        &mut self,
        key: FileKey,
        length: usize,
        matches: impl Fn(&str) -> bool,
        missing: &mut Missing,
    ) -> Vec<String> {
        let (files, today) = (self.table.files[&key].clone(), day_of(SystemTime::now()));
        let mut wanted = Wanted::new(Content::StationList, "stations", &files, Values::of_day(today));
        wanted.current_to = Some(today.plus_days(-90));
        let list = self.obtain(&wanted, missing).and_then(|path| fs::read(path).ok()).unwrap_or_default();
        let list = String::from_utf8_lossy(&list);
        let identifiers = list.lines().filter_map(|line| line.get(..length));
        identifiers
            .filter(|name| name.bytes().all(|byte| byte.is_ascii_alphanumeric()) && matches(name))
            .map(str::to_owned)
            .collect()
    }
}
