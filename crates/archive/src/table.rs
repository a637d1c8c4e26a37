//! The table of addresses, built in and overridable.

use std::collections::BTreeMap;
use std::fmt;

use serde::Deserialize;
use zenwet_core::time::Date;

use crate::address::Origin;
use crate::template::Values;

/// The built-in table, as text that a user can start from.
pub const BUILT_IN_TABLE: &str = include_str!("archives.toml");

const FORMAT_VERSION: u32 = 1;

/// Why a user's table was refused.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct TableError(String);

/// Where everything is published.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Table {
    format_version: Option<u32>,
    #[serde(default)]
    pub(crate) archives: BTreeMap<String, Archive>,
    /// For each archive, the path of a file that it should have.
    #[serde(default)]
    pub(crate) checks: BTreeMap<String, String>,
    #[serde(default)]
    pub(crate) series: Vec<Series>,
    #[serde(default)]
    pub(crate) antennas: Vec<Antennas>,
    #[serde(default)]
    pub(crate) files: BTreeMap<FileKey, Files>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Archive {
    /// `None` switches the archive off.
    pub url: Option<String>,
    /// The only origin that gets the password.
    pub login: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Tier {
    Final,
    Rapid,
    UltraRapid,
}

impl fmt::Display for Tier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Final => "final",
            Self::Rapid => "rapid",
            Self::UltraRapid => "ultra-rapid",
        })
    }
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Series {
    pub name: String,
    pub tier: Tier,
    from: Option<Date>,
    until: Option<Date>,
    relative_antennas_until: Option<Date>,
    pub folders: Vec<String>,
    pub orbits: Vec<String>,
    #[serde(default)]
    pub clocks: Vec<String>,
    #[serde(default)]
    pub biases: Vec<String>,
    #[serde(default)]
    pub pole: Vec<String>,
    #[serde(default)]
    pub attitude: Vec<String>,
}

impl Series {
    pub fn covers(&self, date: Date) -> bool {
        is_within(date, self.from, self.until)
    }

    pub fn assumes_relative_antennas(&self, date: Date) -> bool {
        self.relative_antennas_until.is_some_and(|until| date <= until)
    }

    fn names(&self) -> [&Vec<String>; 5] {
        [&self.orbits, &self.clocks, &self.biases, &self.pole, &self.attitude]
    }
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Antennas {
    series: Option<String>,
    family: Option<String>,
    except_family: Option<String>,
    from: Option<Date>,
    until: Option<Date>,
    pub folders: Vec<String>,
    pub names: Vec<String>,
}

impl Antennas {
    pub fn serves(&self, series: Option<&str>, family: &str, date: Date) -> bool {
        self.series.as_deref().is_none_or(|ours| Some(ours) == series)
            && self.family.as_deref().is_none_or(|ours| ours == family)
            && self.except_family.as_deref() != Some(family)
            && is_within(date, self.from, self.until)
    }

    pub fn is_for_one_series(&self) -> bool {
        self.series.is_some()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum FileKey {
    Climatology,
    Tides,
    PredictedOrbits,
    WeatherGrids,
    Orography,
    Observations,
    EpnObservations,
    CorsObservations,
    StationMet,
    IgsDelays,
    NglDelays,
    Ghcnh,
    Stations,
    RecentSoundings,
    Soundings,
    SondeStations,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Files {
    pub folders: Vec<String>,
    pub names: Vec<String>,
}

fn is_within(date: Date, from: Option<Date>, until: Option<Date>) -> bool {
    from.is_none_or(|from| date >= from) && until.is_none_or(|until| date <= until)
}

impl Table {
    /// The built-in table, with the parts replaced that the user's TOML text has.
    pub fn new(changes: Option<&str>) -> Result<Self, TableError> {
        let mut table = Self::parse(BUILT_IN_TABLE)?;
        if let Some(changes) = changes {
            let changes = Self::parse(changes)?;
            table.archives.extend(changes.archives);
            table.checks.extend(changes.checks);
            table.files.extend(changes.files);
            if !changes.series.is_empty() {
                table.series = changes.series;
            }
            if !changes.antennas.is_empty() {
                table.antennas = changes.antennas;
            }
            table.check().map_err(TableError)?;
        }
        Ok(table)
    }

    /// The templates of all file names.
    pub(crate) fn names(&self) -> impl Iterator<Item = &String> {
        let products = self.series.iter().flat_map(Series::names);
        let antennas = self.antennas.iter().map(|antennas| &antennas.names);
        products.chain(antennas).chain(self.files.values().map(|files| &files.names)).flatten()
    }

    fn parse(text: &str) -> Result<Self, TableError> {
        let table: Self = toml::from_str(text).map_err(|cause| TableError(cause.to_string()))?;
        match table.format_version {
            None | Some(FORMAT_VERSION) => Ok(table),
            Some(other) => Err(TableError(format!("format_version {other} needs a newer zenwet"))),
        }
    }

    fn check(&self) -> Result<(), String> {
        for (name, archive) in &self.archives {
            if archive.url.iter().chain(&archive.login).any(|url| Origin::of(url).is_none()) {
                return Err(format!("the addresses of archive `{name}` must begin with https:// or http://"));
            }
        }
        if let Some(name) = self.checks.keys().find(|name| !self.archives.contains_key(*name)) {
            return Err(format!("`{name}` under [checks] is not a name from [archives]"));
        }
        for series in &self.series {
            for names in series.names() {
                self.check_templates(&series.folders, names, &[])?;
            }
        }
        for antennas in &self.antennas {
            self.check_templates(&antennas.folders, &antennas.names, &[("family", "x"), ("release", "x")])?;
        }
        self.files.iter().try_for_each(|(key, files)| {
            let words: &[_] = match key {
                FileKey::PredictedOrbits | FileKey::WeatherGrids => &[("hh", "x")],
                _ => &[("station", "x"), ("site", "x"), ("SITE", "x")],
            };
            self.check_templates(&files.folders, &files.names, words)
        })
    }

    fn check_templates(
        &self,
        folders: &[String],
        names: &[String],
        words: &[(&str, &str)],
    ) -> Result<(), String> {
        let values = Values { date: Date::from_mjd(60_000), words };
        if let Some(template) = folders.iter().chain(names).find(|template| values.fill(template).is_none()) {
            return Err(format!("`{template}` has a placeholder that means nothing there"));
        }
        // A name is also the file's name in the cache.
        let is_plain = |name: &str| !name.contains(['/', '\\', ':']) && !name.trim_matches('.').is_empty();
        if let Some(name) = names.iter().find(|name| !is_plain(name)) {
            return Err(format!("`{name}` is not a file name; put its folder under `folders`"));
        }
        let is_known = |folder: &str| {
            folder.split_once(':').is_some_and(|(archive, _)| self.archives.contains_key(archive))
        };
        match folders.iter().find(|folder| !is_known(folder)) {
            Some(folder) => {
                Err(format!("write the folder `{folder}` as ARCHIVE:PATH, with a name from [archives]"))
            }
            None => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_built_in_table_passes_its_own_checks() {
        let table = Table::new(Some(BUILT_IN_TABLE)).unwrap();
        assert!(table.archives.values().all(|archive| archive.url.as_ref().unwrap().starts_with("https://")));
        assert!(table.archives.keys().eq(table.checks.keys()));
    }

    #[test]
    fn changes_replace_only_what_they_name() {
        let table = Table::new(Some("archives.bkg.url = 'http://127.0.0.1/bkg'\narchives.esa = {}")).unwrap();
        assert_eq!(table.archives["bkg"].url.as_deref(), Some("http://127.0.0.1/bkg"));
        assert_eq!(table.archives["esa"].url, None);
        assert!(table.archives["cddis"].login.is_some() && !table.series.is_empty());
    }

    #[test]
    fn faults_are_named() {
        for (changes, cause) in [
            ("format_version = 2", "newer zenwet"),
            ("archives.ign.url = 'ftp://127.0.0.1'", "https://"),
            ("checks.nobody = 'x'", "[checks]"),
            ("archives.bkg.address = 'x'", "unknown field `address`"),
            ("files.tides = { folders = ['nobody:x'], names = ['a'] }", "ARCHIVE:PATH"),
            ("files.tides = { folders = ['bkg:'], names = ['{year}'] }", "placeholder"),
            ("files.tides = { folders = ['bkg:'], names = ['../a'] }", "not a file name"),
        ] {
            let message = Table::new(Some(changes)).unwrap_err().to_string();
            assert!(message.contains(cause), "{message}");
        }
    }
}
