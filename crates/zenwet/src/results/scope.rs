//! The stations and days that the user asks for.

use std::collections::BTreeSet;

use zenwet_core::series::Site;
use zenwet_core::station::is_same_station;
use zenwet_core::time::Date;
use zenwet_ingest::atmosphere::TableOptions;

use crate::error::{Error, Result};
use crate::weather::{SeriesFiles, WeatherSettings};

pub(crate) struct Scope<'a> {
    stations: &'a [String],
    pub from: Option<Date>,
    pub to: Option<Date>,
    pub site: Option<Site>,
    pub table: TableOptions,
}

impl<'a> Scope<'a> {
    pub fn new(
        results: &'a SeriesFiles,
        [from, to]: [Option<Date>; 2],
        weather: &WeatherSettings,
    ) -> Result<Self> {
        if let Some((from, to)) = from.zip(to).filter(|(from, to)| from > to) {
            return Err(Error::usage(format!("--from {from} is after --to {to}; swap them")));
        }
        let (site, table) = results.check(weather)?;
        Ok(Self { stations: &results.stations, from, to, site, table })
    }

    pub fn has_day(&self, date: Date) -> bool {
        self.from.is_none_or(|from| from <= date) && self.to.is_none_or(|to| date <= to)
    }

    pub fn has_station(&self, name: &str) -> bool {
        self.stations.is_empty() || self.stations.iter().any(|asked| is_same_station(asked, name))
    }

    /// Fails if a station is asked for that is not among these.
    pub fn check_stations(&self, names: &BTreeSet<&str>) -> Result<()> {
        let is_absent = |asked: &&String| !names.iter().any(|name| is_same_station(asked, name));
        let Some(absent) = self.stations.iter().find(is_absent) else { return Ok(()) };
        let some = names.iter().copied().take(8).collect::<Vec<_>>().join(", ");
        Err(Error::input(format!(
            "the results have no station `{absent}`; give --station a name such as {some}"
        )))
    }

    /// Fails if one site is given for so many stations.
    pub fn check_site(&self, stations: usize) -> Result<()> {
        if self.site.is_some() && stations > 1 {
            return Err(Error::usage(format!(
                "--site is one place, but there are {stations} stations; choose one with --station"
            )));
        }
        Ok(())
    }
}
