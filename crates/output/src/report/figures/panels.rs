//! Which station and span of time each panel of the PWV figure shows.

use zenwet_core::time::UtcTime;

use crate::report::content::StationSection;

const HOUR_S: f64 = 3600.0;
const DAY_S: f64 = 86_400.0;

pub struct Panel<'a> {
    pub station: &'a StationSection,
    pub station_index: usize,
    pub span: [UtcTime; 2],
}

pub fn of(stations: &[StationSection]) -> Vec<Panel<'_>> {
    let panels = stations.iter().enumerate().flat_map(|(station_index, station)| {
        let samples = station.solutions.iter().flat_map(|solution| &solution.curve.samples);
        let spans = episodes(samples.map(|sample| sample.time).collect());
        spans.into_iter().map(move |span| Panel { station, station_index, span })
    });
    panels.collect()
}

/// The one time axis for all these panels, if each would fill at least a third of it.
pub fn shared_span(panels: &[Panel]) -> Option<[UtcTime; 2]> {
    let all =
        [panels.iter().map(|panel| panel.span[0]).min()?, panels.iter().map(|panel| panel.span[1]).max()?];
    let repeats_a_station = panels.windows(2).any(|pair| pair[0].station_index == pair[1].station_index);
    let all_fill_it = panels.iter().all(|panel| 3.0 * length_s(panel.span) >= length_s(all));
    (all_fill_it && !repeats_a_station).then_some(all)
}

pub fn length_s([start, end]: [UtcTime; 2]) -> f64 {
    end.seconds_since(start)
}

/// The spans to show, in whole hours or days. Campaigns further apart than all the days with data get a panel each,
/// or they would be slivers on an empty axis.
fn episodes(mut times: Vec<UtcTime>) -> Vec<[UtcTime; 2]> {
    times.sort();
    let days_with_data = times.chunk_by(|a, b| a.date() == b.date()).count();
    let longest_gap_s = DAY_S * days_with_data.max(7) as f64;
    let span = |times: &[UtcTime]| {
        let (first, last) = (times[0], times[times.len() - 1]);
        let unit_s = if length_s([first, last]) > 5.0 * DAY_S { DAY_S } else { HOUR_S };
        let floor = |time: UtcTime| time.plus_seconds(-(time.second_of_day() % unit_s));
        [floor(first), floor(last.plus_seconds(unit_s - 1e-3)).max(floor(first).plus_seconds(unit_s))]
    };
    times.chunk_by(|a, b| b.seconds_since(*a) <= longest_gap_s).map(span).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn days_years_apart_get_a_panel_each() {
        let times = ["2021-01-01T12:00:00Z", "2015-08-23T00:00:00Z", "2015-08-24T23:50:00Z"];
        let spans = episodes(times.map(|text| text.parse().unwrap()).into());
        assert_eq!(
            format!("{spans:?}"),
            "[[2015-08-23T00:00:00Z, 2015-08-25T00:00:00Z], [2021-01-01T12:00:00Z, 2021-01-01T13:00:00Z]]"
        );
    }
}
