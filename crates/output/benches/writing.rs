//! The time to write a station-day, and the time and size of reports of a network and of a year.

use std::time::Instant;

use zenwet_core::series::{MetSource, Row, Series, Site};
use zenwet_core::solution::{Scatter, SkyPatch, StationDay};
use zenwet_core::statistics::median;
use zenwet_core::time::{Date, UtcTime};
use zenwet_output::report::{Allowance, Report, SolutionLine, StationSection};
use zenwet_output::{Format, write_station_day};

/// Rows with every value, and residuals in patches of 10° by 30°.
fn result(station: &str, days: u32) -> StationDay {
    let date = Date::from_mjd(60_000);
    let row = |step: u32| {
        let mut row = Row::empty(UtcTime::start_of(date).plus_seconds(600.0 * f64::from(step)));
        let wave = (f64::from(step) / 37.0).sin();
        [row.ztd_mm, row.zhd_mm, row.zwd_mm, row.pwv_mm, row.pressure_hpa, row.temperature_k, row.tm_k] =
            [2430.0, 2300.0, 130.0, 20.0, 1010.0, 288.0, 278.0].map(|mean| Some(mean + 5.0 * wave));
        [row.ztd_sigma_mm, row.pwv_sigma_mm, row.gradient_north_mm, row.gradient_east_mm] =
            [Some(0.7 + wave / 9.0); 4];
        (row.met_source, row.satellites) = (Some(MetSource::Measured), Some(24));
        row
    };
    let patch = |index: u32| SkyPatch {
        elevation_deg: [0, 1].map(|edge| f64::from(10 * (index / 12 + edge))),
        azimuth_deg: [0, 1].map(|edge| f64::from(30 * (index % 12 + edge))),
        phase: Scatter { n: 60, mean_mm: f64::from(index).sin(), rms_mm: 7.0 },
    };
    let site = Site {
        latitude_deg: 36.0,
        longitude_deg: 140.0,
        ellipsoidal_height_m: 70.0,
        sea_level_height_m: 30.0,
    };
    let mut day = StationDay::default();
    day.series = Series::new(station, Some(site), (0..144 * days).map(row).collect());
    (day.summary.station, day.summary.date) = (station.into(), Some(date));
    day.summary.residuals.phase_by_sky = (0..108).map(patch).collect();
    day.summary.residuals.phase_by_elevation = (0..108).step_by(12).map(patch).collect();
    day
}

fn milliseconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64() * 1e3
}

fn main() {
    let folder = tempfile::tempdir().unwrap();
    for formats in [&[Format::Csv], Format::ALL] {
        let write = |number| {
            let day = result(&format!("{}-{number}", formats.len()), 1);
            milliseconds(|| drop(write_station_day(&day, folder.path(), formats).unwrap()))
        };
        let mut times_ms: Vec<_> = (0..200).map(write).collect();
        println!("a day as JSON and {formats:?}: {:.2} ms", median(&mut times_ms).unwrap());
    }
    for (stations, days) in [(1, 1), (8, 365), (1300, 1)] {
        let station = |number| {
            let StationDay { series, summary, .. } = result(&format!("{number:04}"), days);
            let solutions = vec![SolutionLine::new(
                "GNSS",
                &series,
                &[summary],
                &[],
                Allowance::new(stations, stations, false),
            )];
            StationSection { name: series.station, solutions, ..StationSection::default() }
        };
        let report = Report { stations: (0..stations).map(station).collect(), ..Report::default() };
        let page = folder.path().join("report.html");
        let time_ms = milliseconds(|| drop(report.write(&page, None).unwrap()));
        let size_kb = page.metadata().unwrap().len() / 1000;
        println!("a report of {stations} stations and {days} days: {time_ms:.0} ms, {size_kb} kB");
    }
}
