//! A request as a list of single things to fetch.

use zenwet_archive::StationFile;
use zenwet_core::time::Date;

use super::{Extra, Request};

/// One thing to fetch. A yearly file goes by the last day that is wanted of it.
pub(super) enum Item<'a> {
    Products(Date),
    Daily(StationFile, &'a str, Date),
    NglDelays(&'a str, Date),
    HourlyWeather(&'a str, Date),
    Soundings(&'a str),
}

pub(super) fn items(request: &Request, days: Option<(Date, Date)>) -> Vec<Item<'_>> {
    let Request { stations, with, weather_stations, only_extras, sondes, .. } = request;
    let daily_files = [
        (StationFile::Observations, !only_extras),
        (StationFile::Met, with.contains(&Extra::Met)),
        (StationFile::IgsDelays, with.contains(&Extra::IgsDelays)),
    ];
    let mut items = Vec::new();
    for date in days.into_iter().flat_map(|(first, last)| first.mjd()..=last.mjd()).map(Date::from_mjd) {
        items.extend((!only_extras).then_some(Item::Products(date)));
        for (file, _) in daily_files.into_iter().filter(|(_, is_wanted)| *is_wanted) {
            items.extend(stations.iter().map(|name| Item::Daily(file, name, date)));
        }
        if date.plus_days(1).year_day().1 == 1 || days.is_some_and(|(_, last)| date == last) {
            let at_ngl = stations.iter().filter(|_| with.contains(&Extra::NglDelays));
            items.extend(at_ngl.map(|name| Item::NglDelays(name, date)));
            items.extend(weather_stations.iter().map(|name| Item::HourlyWeather(name, date)));
        }
    }
    items.extend(sondes.iter().map(|name| Item::Soundings(name)));
    items
}
