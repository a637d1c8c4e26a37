//! What the archives have of one station: observations, weather and delays.

use std::fs;
use std::path::PathBuf;
use std::time::SystemTime;

use zenwet_core::time::Date;

use crate::downloader::{Wanted, day_of};
use crate::table::FileKey;
use crate::template::Values;
use crate::{Content, Downloader, Missing};

/// A yearly file has a day's values within three weeks.
const YEARLY_FILE_LAG_DAYS: i32 = 21;

/// A file that is published day by day for a GNSS station.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StationFile {
    /// RINEX observations, from the IGS, EUREF or NOAA's CORS.
    Observations,
    /// RINEX met, from the station's own sensors.
    Met,
    /// The IGS's final troposphere.
    IgsDelays,
}

impl Downloader<'_> {
    /// A day of a GNSS station. A name of four characters is completed from the IGS's list.
    pub fn station_file(&mut self, file: StationFile, station: &str, date: Date) -> Result<PathBuf, Missing> {
        let station = station.to_ascii_uppercase();
        let capitals: String = station.chars().take(4).collect();
        let site = capitals.to_ascii_lowercase();
        let (what, group, content, keys): (_, _, _, &[_]) = match file {
            StationFile::Observations => (
                "observations",
                "observations",
                Content::Observations(date),
                &[FileKey::Observations, FileKey::EpnObservations, FileKey::CorsObservations],
            ),
            StationFile::Met => ("the met file", "met", Content::Weather, &[FileKey::StationMet]),
            StationFile::IgsDelays => ("the IGS's delays", "delays", Content::Delays, &[FileKey::IgsDelays]),
        };
        let (year, day) = date.year_day();
        self.insisting(|this| {
            let mut missing = this.missing(format!("{what} of {station} for {date}"));
            let long_names = match station.len() {
                9 => vec![station.clone()],
                _ => this.identifiers(FileKey::Stations, 9, |name| name.starts_with(&capitals), &mut missing),
            };
            if long_names.is_empty() {
                missing.add_problem(format!(
                    "{capitals} is not in the list of IGS stations; try its nine-character name"
                ));
            }
            // CORS names its stations by itself, so a station of another country may have a namesake there.
            // Its files are kept apart for the same reason.
            let may_be_cors = long_names.is_empty() || long_names.iter().any(|name| name.ends_with("USA"));
            for key in keys.iter().filter(|key| may_be_cors || **key != FileKey::CorsObservations) {
                let files = this.table.files[key].clone();
                let group = format!(
                    "{}/{year}/{day:03}",
                    if *key == FileKey::CorsObservations { "cors" } else { group }
                );
                // A name that needs a word that is not given is passed over, so long names are tried first.
                let long = long_names.iter().map(|name| vec![("station", name.as_str())]);
                for words in long.chain([vec![("site", site.as_str()), ("SITE", capitals.as_str())]]) {
                    let wanted = Wanted::new(content, &group, &files, Values { date, words: &words });
                    if let Some(path) = this.obtain(&wanted, &mut missing) {
                        return Ok(path);
                    }
                }
            }
            Err(missing)
        })
    }

    /// The Nevada Geodetic Laboratory's delays of a GNSS station, for a year up to this day.
    pub fn ngl_delays(&mut self, station: &str, last: Date) -> Result<PathBuf, Missing> {
        let site: String = station.to_ascii_uppercase().chars().take(4).collect();
        self.yearly(FileKey::NglDelays, Content::Delays, ("NGL's delays", "delays"), &site, last)
    }

    /// A weather station's reports in GHCNh, for a year up to this day.
    pub fn hourly_weather(&mut self, identifier: &str, last: Date) -> Result<PathBuf, Missing> {
        let identifier = identifier.to_ascii_uppercase();
        self.yearly(FileKey::Ghcnh, Content::Weather, ("GHCNh's weather", "met"), &identifier, last)
    }

    fn yearly(
        &mut self,
        key: FileKey,
        content: Content,
        (what, group): (&str, &str),
        name: &str,
        last: Date,
    ) -> Result<PathBuf, Missing> {
        let (files, year, small) = (self.table.files[&key].clone(), last.ymd().0, name.to_ascii_lowercase());
        let words = [("station", name), ("SITE", name), ("site", &small)];
        let mut wanted =
            Wanted::new(content, format!("{group}/{year}"), &files, Values { date: last, words: &words });
        wanted.current_to = Some(last.plus_days(YEARLY_FILE_LAG_DAYS));
        self.insisting(|this| {
            let mut missing = this.missing(format!("{what} of {name} for {year}"));
            this.obtain(&wanted, &mut missing).ok_or(missing)
        })
    }

    /// The identifiers that begin the lines of a station list and match.
    pub(crate) fn identifiers(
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
