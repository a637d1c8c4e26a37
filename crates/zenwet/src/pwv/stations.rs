//! What a request says of single stations: which are wanted, their own weather, and where they stand.

use zenwet_core::diagnostic::{Bearing, Diagnostic, listed};
use zenwet_core::frames::{Ecef, Geodetic};
use zenwet_core::series::Series;
use zenwet_core::station::is_same_station;
use zenwet_output::StationDiagnostic;

use super::Request;
use crate::weather::{SeriesSet, site_of};
use crate::{Error, Result, StationSettings, WeatherSettings};

/// A series has one site. This much height is 0.04 mm of water vapour.
const SAME_SITE_M: f64 = 1.0;

impl Request {
    fn own_settings(&self, station: &str) -> Option<&StationSettings> {
        self.stations.iter().find(|(name, _)| is_same_station(name, station)).map(|(_, settings)| settings)
    }

    /// A station's weather settings, if they are not the general ones.
    pub(super) fn own_weather(&self, station: &str) -> Option<WeatherSettings> {
        let own = self.own_settings(station)?.clone().with_preset_weather().weather;
        (own != self.weather).then_some(own)
    }

    /// Drops the series that are not selected. It is an error if none is left.
    pub(super) fn select(&self, set: &mut SeriesSet) -> Result<()> {
        let selected = &self.selected_stations;
        if selected.is_empty() {
            return Ok(());
        }
        set.series.retain(|series| selected.iter().any(|name| is_same_station(name, &series.station)));
        match set.series.is_empty() {
            true => Err(Error::input(format!(
                "the series are of none of the settings file's stations ({}); name theirs with --station",
                listed(selected)
            ))),
            false => Ok(()),
        }
    }

    /// A misspelt name would otherwise leave a station silently without its settings.
    pub(super) fn unused_sections(&self, series: &[Series]) -> Option<Diagnostic> {
        let is_used = |name: &&String| series.iter().any(|series| is_same_station(name, &series.station));
        let mut unused = self.stations.keys().filter(|name| !is_used(name));
        let (first, more) = (unused.next()?, unused.count());
        let more = if more > 0 { format!(" and {more} more") } else { String::new() };
        let message = format!("the settings file has a section, but there is no series, for {first}{more}");
        Some(Diagnostic::new(Bearing::Dropped, "section_unused", message))
    }

    /// Puts each station that its files leave without a site at the position of its settings.
    pub(super) fn place(&self, set: &mut SeriesSet) {
        for series in set.series.iter_mut().filter(|series| series.site.is_none()) {
            let (station, own) = (&series.station, self.own_settings(&series.station));
            let mut days: Vec<_> = series.rows.iter().map(|row| row.time.date()).collect();
            days.dedup();
            let mut positions_m =
                days.into_iter().filter_map(|day| own?.installation_on(day).position_m).map(Ecef::from);
            let Some(first_m) = positions_m.next() else { continue };
            let moved_m = positions_m.map(|position_m| (position_m - first_m).norm()).fold(0.0, f64::max);
            let told = if moved_m > SAME_SITE_M {
                let message = format!(
                    "{station}: the settings file moves it by {moved_m:.1} m within the series, so neither position \
                     is used; convert each period by itself"
                );
                Diagnostic::new(Bearing::Dropped, "position_changes", message)
            } else {
                series.site = Some(site_of(&Geodetic::from_ecef(&first_m)));
                let message = format!(
                    "{station}: the antenna is taken to be at the marker's position in the settings file; --site \
                     gives its own"
                );
                Diagnostic::new(Bearing::Assumed, "site_from_settings", message)
            };
            set.diagnostics.push(StationDiagnostic::of(station, told));
        }
    }
}
