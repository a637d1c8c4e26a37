//! `zenwet report`, on results made by hand. `scripts/check_report.py` tries the page in a browser.

use std::fs;
use std::path::Path;

use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::series::{Row, Series};
use zenwet_core::solution::{Scatter, SkyPatch, StationDay};
use zenwet_core::time::{Date, UtcTime};
use zenwet_output::{Format, write_series_csv, write_station_day};
use zenwet_testdata::{real_data, real_data_test};

use crate::{expect_status, listing, zenwet};

fn date(day_of_year: u16) -> Date {
    Date::from_year_day(2023, day_of_year).unwrap()
}

fn series(station: &str, first_day: u16, days: u32) -> Series {
    let row = |step: u32| {
        let mut row = Row::empty(UtcTime::start_of(date(first_day)).plus_seconds(600.0 * f64::from(step)));
        (row.ztd_mm, row.pwv_sigma_mm) = (Some(2400.0), Some(0.5));
        row.pwv_mm = Some(20.0 + f64::from(step % 144) / 20.0);
        row
    };
    Series::new(station, None, (0..144 * days).map(row).collect())
}

fn day(station: &str, day_of_year: u16) -> StationDay {
    let mut day = StationDay::default();
    day.series = series(station, day_of_year, 1);
    let summary = &mut day.summary;
    (summary.station, summary.date) = (station.into(), Some(date(day_of_year)));
    summary.settings.estimator = "kalman".into();
    let phase = Scatter { n: 100, mean_mm: 1.0, rms_mm: 6.0 };
    let patch = SkyPatch { elevation_deg: [10.0, 20.0], azimuth_deg: [0.0, 360.0], phase };
    (summary.residuals.phase_by_elevation, summary.residuals.phase_by_sky) = (vec![patch], vec![patch]);
    day
}

fn write(day: &StationDay, folder: &Path) {
    write_station_day(day, folder, &[Format::Csv]).unwrap();
}

fn report(folder: &Path, arguments: &str, status: i32) -> String {
    expect_status(&mut zenwet(folder, &format!("report {arguments}")), status);
    fs::read_to_string(folder.join("report.html")).unwrap()
}

/// The first `columns` cells of each row of a table, joined by `|`.
fn table(page: &str, id: &str, columns: usize) -> Vec<String> {
    let body = page.split(&format!("<table id=\"{id}\">")).nth(1).unwrap().split("</table>").next().unwrap();
    let cells = |row: &str| {
        let texts = row.split('<').filter_map(|part| Some(part.split_once('>')?.1.trim()));
        texts.filter(|text| !text.is_empty()).take(columns).collect::<Vec<_>>().join("|")
    };
    body.split("<tr").skip(2).map(cells).collect()
}

#[test]
fn days_join_and_a_second_estimator_or_run_becomes_another_line() {
    let folder = tempfile::tempdir().unwrap();
    let at = |name: &str| folder.path().join(name);
    write(&day("AAAA", 1), &at("january"));
    write(&day("AAAA", 2), &at("later"));
    let mut pieces = day("AAAA", 1);
    (pieces.summary.settings.estimator, pieces.summary.settings.knot_spacing_s) =
        ("piecewise".into(), Some(10_800.0));
    write(&pieces, &at("pieces"));
    let page = report(folder.path(), ". january/AAAA_2023-001.csv --svg figures", 0);
    assert_eq!(
        table(&page, "overview", 4),
        ["AAAA|Kalman smoother|2023-01-01 to 2023-01-02|288", "AAAA|Piecewise linear, 3 h|2023-01-01|144"]
    );
    let names = ["pwv.svg", "residuals-AAAA.2.svg", "residuals-AAAA.svg"];
    assert_eq!(listing(&at("figures")), names.map(|name| at("figures").join(name)));
    assert!(names.iter().all(|name| page.contains(&fs::read_to_string(at("figures").join(name)).unwrap())));
    assert!(!page.contains("imulated"));
    assert_eq!(report(folder.path(), "pieces later january", 0), page);

    write(&day("AAAA", 1), &at("again"));
    let lines = table(&report(folder.path(), "january again", 0), "overview", 2);
    assert_eq!(lines, ["AAAA|Kalman smoother (again)", "AAAA|Kalman smoother (january)"]);
}

#[test]
fn stations_and_days_can_be_chosen() {
    let folder = tempfile::tempdir().unwrap();
    write_series_csv(&folder.path().join("all.csv"), &[series("AAAA", 1, 5), series("BBBB00XYZ", 1, 5)])
        .unwrap();
    let page = report(folder.path(), "all.csv --station bbbb --from 2023-002 --to 2023-01-03", 0);
    assert_eq!(table(&page, "overview", 4), ["BBBB00XYZ|GNSS|2023-01-02 to 2023-01-03|288"]);

    let before = fs::read(folder.path().join("all.csv")).unwrap();
    for (arguments, status, remedy) in [
        ("all.csv --station CCCC", 1, "AAAA, BBBB00XYZ"),
        ("all.csv --from 2024-001", 1, "from 2023-01-01 to 2023-01-05"),
        ("all.csv --from 2023-003 --to 2023-002", 2, "swap"),
        ("all.csv --site 1,2,3", 2, "--station"),
        ("other.csv --out all.csv", 2, ".html"),
        ("absent.csv", 1, "absent.csv"),
    ] {
        let (_, message) = expect_status(&mut zenwet(folder.path(), &format!("report {arguments}")), status);
        assert!(message.contains(remedy), "{arguments}: {message}");
    }
    assert_eq!(fs::read(folder.path().join("all.csv")).unwrap(), before);
}

#[test]
fn damaged_results_are_named_on_the_page_and_the_rest_is_drawn() {
    let folder = tempfile::tempdir().unwrap();
    ["AAAA", "BBBB", "CCCC"].into_iter().for_each(|station| write(&day(station, 1), folder.path()));
    fs::write(folder.path().join("AAAA_2023-001.json"), r#"{"format_version": 99}"#).unwrap();
    fs::write(folder.path().join("BBBB_2023-001.csv"), "").unwrap();
    let page = report(folder.path(), ".", 1);
    assert_eq!(table(&page, "overview", 1), ["CCCC"]);
    assert!(page.contains("AAAA_2023-001.json") && page.contains("BBBB_2023-001.csv"));
}

#[test]
fn names_and_messages_stay_text() {
    let folder = tempfile::tempdir().unwrap();
    let mut day = day("../<script>\"&", 1);
    day.summary.antenna = "<img src=x>".into();
    day.summary.warnings.push(Diagnostic::new(Bearing::Assumed, "<img>", "</li><script>"));
    write(&day, folder.path());
    let page = report(folder.path(), ". --svg figures", 0);
    assert_eq!((page.matches("<script").count(), page.matches("<img").count()), (1, 0));
    assert!(page.contains("../&lt;script&gt;\"&amp;") && page.contains("&lt;img src=x&gt;"));
    assert_eq!(listing(&folder.path().join("figures")).len(), 2);
}

#[test]
fn a_warning_of_many_days_is_told_once() {
    let folder = tempfile::tempdir().unwrap();
    for day_of_year in 1..=10 {
        let mut day = day("AAAA", day_of_year);
        day.summary.warnings.push(Diagnostic::new(
            Bearing::Assumed,
            "guess",
            format!("guessed {day_of_year}"),
        ));
        write(&day, folder.path());
    }
    let page = report(folder.path(), ".", 0);
    assert_eq!(page.matches("guessed").count(), 3);
    assert!(page.contains("on 10 days") && page.contains("and 7 more"));
}

#[test]
fn a_year_with_every_value_makes_a_small_page() {
    let folder = tempfile::tempdir().unwrap();
    write_series_csv(&folder.path().join("year.csv"), &[series("AAAA", 1, 365)]).unwrap();
    let page = report(folder.path(), "year.csv", 0);
    assert_eq!(table(&page, "overview", 4), ["AAAA|GNSS|2023-01-01 to 2023-12-31|52560"]);
    assert!(page.len() < 200_000, "{} bytes", page.len());
}

#[test]
fn a_warning_of_many_stations_is_told_once_and_no_folder_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let private = folder.path().join("my own results");
    for station in ["AAAA", "BBBB", "CCCC"] {
        let mut day = day(station, 1);
        let message = format!("{}/sites.blq has no record of it", folder.path().display());
        day.summary.warnings.push(Diagnostic::new(Bearing::Unmodelled, "no_loading", message));
        write(&day, &private);
    }
    fs::write(private.join("CCCC_2023-001.csv"), "").unwrap();
    expect_status(zenwet(folder.path(), "report").arg(&private), 1);
    let page = fs::read_to_string(folder.path().join("report.html")).unwrap();
    assert_eq!(page.matches("sites.blq has no record").count(), 1);
    assert!(page.contains("at 2 stations") && page.contains("CCCC_2023-001.csv"));
    assert!(
        !page.contains(folder.path().file_name().unwrap().to_str().unwrap()) && !page.contains("own results")
    );
}

#[test]
fn a_new_antenna_and_a_jump_are_listed_from_days_and_from_their_merged_file() {
    let folder = tempfile::tempdir().unwrap();
    for day_of_year in 1..=16 {
        let mut day = day("AAAA", day_of_year);
        day.summary.antenna = if day_of_year < 5 { "OLD NONE" } else { "NEW NONE" }.into();
        // On the equator at Greenwich, x is up.
        day.summary.marker_xyz_m = [6_378_137.0 + if day_of_year < 9 { 0.0 } else { 0.04 }, 0.0, 0.0];
        write(&day, &folder.path().join("days"));
    }
    expect_status(&mut zenwet(folder.path(), "merge days --out all.nc"), 0);
    for results in ["days", "all.nc"] {
        assert_eq!(
            table(&report(folder.path(), results, 0), "changes", 3),
            [
                "AAAA|2023-01-05|Antenna: OLD NONE → NEW NONE",
                "AAAA|2023-01-09|Jump of 0 east, 0 north, +40 up (mm)"
            ]
        );
    }
}

#[test]
fn another_series_can_be_the_other_side() {
    let folder = tempfile::tempdir().unwrap();
    let mut drier = series("AAAA", 1, 1);
    drier.rows.iter_mut().for_each(|row| row.pwv_mm = row.pwv_mm.map(|mm| mm - 1.5));
    write_series_csv(&folder.path().join("other.csv"), &[drier]).unwrap();
    write(&day("AAAA", 1), &folder.path().join("days"));
    let page = report(folder.path(), "days --reference other.csv", 0);
    assert_eq!(table(&page, "agreement", 5), ["AAAA|Kalman smoother|144|1.50|0.00"]);
    report(folder.path(), "days --reference other.csv --sonde other.csv", 2);
}

#[real_data_test("met/grids")]
fn statistics_against_a_weather_model_are_those_of_compare() {
    let (folder, grids) = (tempfile::tempdir().unwrap(), real_data!("met/grids"));
    let model = grids.join("era5_spain_levels_2015-01-01.nc");
    let run = |arguments: &str| expect_status(zenwet(folder.path(), arguments).arg(&model), 0).0;
    fs::copy(grids.join("spain_ztd_2015-01-01.csv"), folder.path().join("ztd.csv")).unwrap();
    run("pwv ztd.csv --out spain.csv --met");
    run("report spain.csv --reference");
    let compared: serde_json::Value =
        serde_json::from_str(&run("compare spain.csv --json --reference")).unwrap();
    let page = fs::read_to_string(folder.path().join("report.html")).unwrap();
    let [bias_mm, sd_mm] = ["bias_mm", "sd_mm"].map(|key| compared[key].as_f64().unwrap());
    let rows = table(&page, "agreement", 5);
    assert_eq!(rows[0].replace('−', "-"), format!("All|GNSS|{}|{bias_mm:.2}|{sd_mm:.2}", compared["n"]));
    assert!(rows.len() == 45 && page.contains("Against the weather model") && page.contains("id=\"map\""));
}

#[real_data_test("met/tucson")]
fn statistics_are_those_of_compare() {
    let (folder, tucson) = (tempfile::tempdir().unwrap(), real_data!("met/tucson"));
    let run = |arguments: &str, file: &str| {
        expect_status(zenwet(folder.path(), arguments).arg(tucson.join(file)), 0).0
    };
    run("pwv --site 31.96,-111.6,2080 --out kitt.csv", "KITThr_2017.plt.gz");
    run("report kitt.csv --sonde", "sounding_201707.dat.gz");
    let compared: serde_json::Value =
        serde_json::from_str(&run("compare kitt.csv --json --sonde", "sounding_201707.dat.gz")).unwrap();

    let page = fs::read_to_string(folder.path().join("report.html")).unwrap();
    let row = table(&page, "agreement", 10).remove(0).replace('−', "-");
    let figures: Vec<f64> = row.split('|').skip(2).map(|cell| cell.parse().unwrap()).collect();
    for (key, shown) in ["n", "bias_mm", "sd_mm", "rms_mm"].into_iter().zip(&figures) {
        assert!((compared[key].as_f64().unwrap() - shown).abs() < 0.006, "{key} in {row}");
    }
    // The launch site lies 1300 m lower, under much more vapour.
    assert!(figures[0] > 50.0 && figures[6] < figures[1] - 5.0, "{row}");
}
