//! `zenwet merge`, on made-up results. `scripts/check_formats.py` has xarray and the CF checker read its files.

use std::fs;
use std::path::Path;

use tempfile::TempDir;
use zenwet::merge::{self, Mean};
use zenwet::{
    Bearing, Date, Diagnostic, ErrorKind, Flag, MetSource, Monitor, Row, Series, Site, StationDay, UtcTime,
};
use zenwet_ingest::Source;
use zenwet_ingest::delays::{MergedFile, read_delays};
use zenwet_output::{Format, write_station_day};

use crate::{expect_status, listing, zenwet};

/// Every value differs from every other, and the second row is flagged.
fn day(station: &str, day_of_year: u16, interval_s: u32) -> StationDay {
    let date = Date::from_year_day(2023, day_of_year).unwrap();
    let offset = f64::from(station.as_bytes()[1]) / 7.0 + f64::from(day_of_year) / 3.0;
    let row = |step: u32| {
        let mut row = Row::empty(UtcTime::start_of(date).plus_seconds(f64::from(step * interval_s)));
        let wave = offset + (f64::from(step) / 9.0).sin();
        [row.ztd_mm, row.zhd_mm, row.zwd_mm, row.pwv_mm, row.pressure_hpa, row.temperature_k, row.tm_k] =
            [2430.0, 2300.0, 130.0, 20.0, 1000.0, 280.0, 270.0].map(|mean| Some(mean + wave));
        [row.ztd_sigma_mm, row.pwv_sigma_mm, row.gradient_north_mm, row.gradient_east_mm] =
            [0.11, 0.07, -0.03, 0.05].map(|share| Some(share * wave));
        (row.gradient_north_sigma_mm, row.gradient_east_sigma_mm) = (Some(0.01 * wave), Some(0.02 * wave));
        (row.met_source, row.satellites) = (Some(MetSource::ALL[step as usize % 2]), Some(8 + step % 30));
        row.flags.extend([Flag::FewSatellites, Flag::PositionDisagrees].into_iter().filter(|_| step == 1));
        row
    };
    let site =
        Site { latitude_deg: 47.0, longitude_deg: 8.0, ellipsoidal_height_m: 50.0, sea_level_height_m: 2.0 };
    let mut day = StationDay::default();
    day.series = Series::new(station, Some(site), (0..86_400 / interval_s).map(row).collect());
    let summary = &mut day.summary;
    (summary.station, summary.date, summary.site) = (station.into(), Some(date), Some(site));
    (summary.software, summary.antenna) = ("zenwet 0.0.0".into(), format!("=ANTENNA {day_of_year}"));
    summary.marker_xyz_m = [4_315_000.0 + offset, 606_000.0, 4_641_000.0];
    summary.warnings.push(Diagnostic::new(Bearing::Assumed, "guess", "guessed"));
    day
}

/// The stations differ in their days and in the spacing of their rows.
fn days() -> [StationDay; 4] {
    [day("=ABé", 1, 1800), day("=ABé", 3, 1800), day("BBBB", 2, 1200), day("BBBB", 3, 1200)]
}

fn network(formats: &[Format]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for day in days() {
        write_station_day(&day, &folder.path().join("results"), formats).unwrap();
    }
    folder
}

fn run(folder: &Path, arguments: &str, status: i32) -> String {
    let (printed, said) = expect_status(&mut zenwet(folder, arguments), status);
    printed + &said
}

fn rows(files: impl IntoIterator<Item = impl AsRef<Path>>) -> Vec<(String, Row)> {
    let records = files.into_iter().flat_map(|file| read_delays(&Source::file(file.as_ref())).unwrap().value);
    records.flat_map(|record| record.rows.into_iter().map(move |row| (record.station.clone(), row))).collect()
}

fn daily_rows(folder: &Path, ending: &str) -> Vec<(String, Row)> {
    rows(listing(&folder.join("results")).iter().filter(|file| file.extension().unwrap() == ending))
}

#[test]
fn a_merged_file_holds_exactly_the_daily_files_values() {
    let folder = network(&[Format::Csv, Format::Netcdf]);
    let at = |name: &str| folder.path().join(name);
    for ending in ["nc", "csv"] {
        run(folder.path(), &format!("merge results --out all.{ending}"), 0);
        let daily = daily_rows(folder.path(), ending);
        assert_eq!((daily.len(), &rows([at(&format!("all.{ending}"))])), (240, &daily), "{ending}");
    }
    assert!(merge::netcdf_of_days(&days(), None).unwrap() == fs::read(at("all.nc")).unwrap());

    // A CSV's digits and its days outlast the way through netCDF.
    run(folder.path(), "merge all.csv --out through.nc", 0);
    assert_eq!(rows([at("through.nc")]), daily_rows(folder.path(), "csv"));
    run(folder.path(), "merge through.nc --out back.csv", 0);
    for ending in [".csv", "_positions.csv"] {
        let [first, back] =
            ["all", "back"].map(|name| fs::read_to_string(at(&format!("{name}{ending}"))).unwrap());
        assert_eq!(first, back);
    }
    assert!(fs::read_to_string(at("all_positions.csv")).unwrap().contains("\n'=ABé,2023-01-03,"));
    let kept = MergedFile::open(&Source::file(at("through.nc"))).unwrap().read(0).unwrap().days;
    let kept: Vec<_> =
        kept.into_iter().map(|(day, codes)| (day.date, day.marker_xyz_m, day.antenna, codes)).collect();
    let given = days()
        .map(|StationDay { summary: day, .. }| (day.date, day.marker_xyz_m, day.antenna, "guess".to_owned()));
    assert_eq!(kept, given[..2]);
}

#[test]
fn means_stand_at_the_middle_of_their_period_and_keep_the_flags() {
    let mut day = day("AAAA", 1, 600);
    for (step, row) in day.series.rows.iter_mut().enumerate() {
        (row.pwv_mm, row.pwv_sigma_mm) = (Some(step as f64), Some(0.5));
        if (8..18).contains(&step) {
            *row = Row::empty(row.time);
            row.flags.push(Flag::NoData);
        }
    }
    let folder = tempfile::tempdir().unwrap();
    write_station_day(&day, folder.path(), &[Format::Csv]).unwrap();
    assert!(run(folder.path(), "merge . --mean hourly --out hourly.csv", 0).contains("under half"));
    let table = fs::read_to_string(folder.path().join("hourly.csv")).unwrap();
    let cells = |line: &str| [1, 6, 7, 15, 16].map(|column| line.split(',').nth(column).unwrap()).join(",");
    let expected = [
        "time,pwv_mm,pwv_sigma_mm,flag,samples",
        "2023-01-01T00:30:00Z,2.50,0.50,few_satellites|position_disagrees,6",
        "2023-01-01T01:30:00Z,6.50,0.50,,2",
        "2023-01-01T02:30:00Z,,,no_data,0",
    ];
    assert_eq!(table.lines().take(4).map(cells).collect::<Vec<_>>(), expected);

    // The hourly means lie in the folder now, and must not count as rows.
    let mut request = merge::Request::new(&[folder.path()]);
    request.mean = Some(Mean::Daily);
    let bytes = merge::run(&request, &()).unwrap().netcdf.unwrap();
    let means = read_delays(&Source::bytes("daily.nc", bytes)).unwrap().value.remove(0).rows;
    assert_eq!((means.len(), means[0].time.to_string()), (1, "2023-01-01T12:00:00Z".into()));
    assert!((means[0].pwv_mm.unwrap() - (143.0 * 72.0 - 125.0) / 134.0).abs() < 1e-5);
}

#[test]
fn compare_pwv_and_report_read_a_merged_file_as_they_read_its_days() {
    let folder = network(&[Format::Csv]);
    let converted = |input: &str| {
        run(folder.path(), &format!("pwv {input} --station BBBB --out pwv.csv"), 0);
        fs::read_to_string(folder.path().join("pwv.csv")).unwrap()
    };
    let of_days = converted("results");
    for file in ["all.nc", "all.csv"] {
        run(folder.path(), &format!("merge results --out {file}"), 0);
        assert_eq!(converted(file), of_days, "{file}");
        let compared = run(folder.path(), &format!("compare {file} --reference results --json --quiet"), 0);
        let compared: serde_json::Value = serde_json::from_str(&compared).unwrap();
        assert_eq!((compared["n"].as_u64(), compared["rms_mm"].as_f64()), (Some(240), Some(0.0)), "{file}");
        run(folder.path(), &format!("report {file}"), 0);
        let page = fs::read_to_string(folder.path().join("report.html")).unwrap();
        assert!(page.contains("=ANTENNA 3") && page.contains("guess"), "{file}");
    }
    run(folder.path(), "merge results --mean hourly --out results/hourly.nc", 0);
    assert_eq!(converted("results"), of_days);
}

#[test]
fn stations_and_days_can_be_chosen_and_no_result_is_overwritten() {
    let folder = network(&[Format::Csv]);
    for _ in 0..2 {
        let said = run(folder.path(), "merge results --station bbbb --from 2023-003 --out results/b.nc", 0);
        assert_eq!(said.trim(), "Wrote results/b.nc: 72 rows of BBBB");
    }
    fs::write(folder.path().join("mine_positions.csv"), "mine").unwrap();
    for (arguments, status, remedy) in [
        ("results --out all.txt", 2, ".nc or .csv"),
        ("results --out results/BBBB_2023-002.csv", 2, "another name"),
        ("results/b.nc --out results/b.nc", 2, "is an input"),
        ("results --out mine.csv", 2, "mine_positions.csv"),
        ("results --out all.nc --station CCCC", 1, "BBBB"),
        ("results --out all.nc --from 2024-001", 1, "--from"),
        ("results --out all.nc --site 1,2,3", 2, "--station"),
        ("results --out all.nc --mean weekly", 2, "hourly or daily"),
        ("absent --out all.nc", 1, "absent"),
    ] {
        let said = run(folder.path(), &format!("merge {arguments}"), status);
        assert!(said.contains(remedy), "{arguments}: {said}");
    }
    assert_eq!(listing(folder.path()).len(), 2);
}

#[test]
fn a_damaged_day_or_a_second_run_is_told_and_the_rest_is_merged() {
    let folder = network(&[Format::Csv]);
    fs::write(folder.path().join("results/BBBB_2023-002.csv"), "").unwrap();
    let mut other = day("BBBB", 3, 1200);
    other.series.rows[5].ztd_mm = Some(2000.0);
    other.summary.site.as_mut().unwrap().latitude_deg += 1.0;
    write_station_day(&other, &folder.path().join("again"), &[Format::Csv]).unwrap();
    let said = run(folder.path(), "merge results again --out all.nc", 1);
    assert!(
        ["BBBB_2023-002.csv", "at 1 epochs", "km apart"].iter().all(|words| said.contains(words)),
        "{said}"
    );
    let merged = rows([folder.path().join("all.nc")]);
    assert!(merged.len() == 168 && merged.iter().all(|(_, row)| row.ztd_mm > Some(2400.0)));
}

#[test]
fn a_cut_or_corrupted_merged_file_never_panics_and_a_cut_one_is_refused() {
    let bytes = merge::netcdf_of_days(&[day("AAAA", 1, 21_600), day("BBBB", 1, 21_600)], None).unwrap();
    let read = |bytes: &[u8]| read_delays(&Source::bytes("all.nc", bytes));
    assert_eq!(read(&bytes).unwrap().value.len(), 2);
    assert!((4..bytes.len() - 4).step_by(97).all(|length| read(&bytes[..length]).is_err()));
    for place in (0..bytes.len()).step_by(13) {
        let mut damaged = bytes.clone();
        damaged[place] ^= 0xff;
        drop(read(&damaged));
    }
}

#[test]
fn a_cancelled_merge_leaves_no_file() {
    struct AtWriting(std::sync::atomic::AtomicBool);
    impl Monitor for AtWriting {
        fn progress(&self, done: usize, _: usize, things: &str) {
            self.0.store(things == "stations" && done > 0, std::sync::atomic::Ordering::Relaxed);
        }
        fn is_cancelled(&self) -> bool {
            self.0.load(std::sync::atomic::Ordering::Relaxed)
        }
    }
    let folder = network(&[Format::Csv]);
    for name in ["all.nc", "all.csv"] {
        let mut request = merge::Request::new(&[folder.path().join("results")]);
        request.out = Some(folder.path().join(name));
        assert_eq!(merge::run(&request, &AtWriting(false.into())).unwrap_err().kind(), ErrorKind::Cancelled);
    }
    assert_eq!(listing(folder.path()).len(), 1);
}
