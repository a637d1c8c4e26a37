//! The files of a station-day, from a result made by hand.

use std::fs;
use std::path::{Path, PathBuf};

use zenwet_core::series::{Flag, MetSource, Row, Site};
use zenwet_core::solution::{Slant, StationDay};
use zenwet_output::{Format, day_paths, read_summary, write_station_day};

/// A good row, a doubted row without weather, and an empty row.
fn day(station: &str) -> StationDay {
    let row = |clock: &str| Row::empty(format!("2024-02-29T{clock}:00Z").parse().unwrap());
    let (mut good, mut doubted, mut empty) = (row("00:00"), row("00:10"), row("00:20"));
    (good.ztd_mm, good.ztd_sigma_mm) = (Some(2412.3451), Some(1.5));
    (good.zhd_mm, good.zwd_mm) = (Some(2300.0), Some(112.3451));
    (good.pwv_mm, good.pwv_sigma_mm) = (Some(17.612), Some(0.4));
    (good.gradient_north_mm, good.gradient_north_sigma_mm) = (Some(-0.512), Some(0.11));
    (good.gradient_east_mm, good.gradient_east_sigma_mm) = (Some(-0.0001), Some(0.12));
    (good.pressure_hpa, good.temperature_k, good.tm_k) = (Some(1009.81), Some(288.2), Some(277.7));
    (good.met_source, good.satellites) = (Some(MetSource::Measured), Some(9));
    (doubted.ztd_mm, doubted.ztd_sigma_mm, doubted.pwv_mm) = (Some(2420.0), Some(12_345.6), Some(f64::NAN));
    (doubted.satellites, doubted.flags) = (Some(3), vec![Flag::FewSatellites, Flag::LargeResiduals]);
    empty.flags = vec![Flag::NoData];

    let mut day = StationDay::default();
    day.series.station = station.into();
    day.series.rows = vec![good, doubted, empty];
    let summary = &mut day.summary;
    (summary.station, summary.marker_name) = (station.into(), station.into());
    (summary.marker_number, summary.software) = ("12345M001".into(), "zenwet 0.0.0".into());
    summary.antenna = "MODEL.1 DOME".into();
    summary.date = "2024-060".parse().ok();
    summary.eccentricity_enu_m = [0.01, 0.02, 1.5];
    summary.site = Some(Site {
        latitude_deg: -33.5,
        longitude_deg: -70.25,
        ellipsoidal_height_m: 130.0,
        sea_level_height_m: 100.0,
    });
    (summary.settings.systems, summary.settings.interval_s) = ("GE".into(), 600.0);
    day
}

fn with_slant(mut day: StationDay) -> StationDay {
    day.slants.push(Slant {
        time: "2024-02-29T00:04:42Z".parse().unwrap(),
        satellite: "E07".parse().unwrap(),
        elevation_deg: 7.0,
        azimuth_deg: 359.5,
        total_mm: 18_400.0,
        total_sigma_mm: 12.0,
        hydrostatic_mm: 17_600.0,
        wet_mm: 900.0,
        gradient_mm: -100.0,
        residual_mm: -4.2,
        hydrostatic_factor: 7.65,
        wet_factor: 7.92,
        gradient_factor: 55.05,
    });
    day
}

fn listing(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn lines(day: &StationDay, ending: &str) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    let paths = write_station_day(day, folder.path(), Format::ALL).unwrap();
    let path = paths.iter().find(|path| path.to_string_lossy().ends_with(ending)).unwrap();
    fs::read_to_string(path).unwrap().lines().map(String::from).collect()
}

fn block(lines: &[String], name: &str) -> Vec<String> {
    let body = lines.iter().skip_while(|line| **line != format!("+{name}"));
    let body = body.take_while(|line| **line != format!("-{name}"));
    body.filter(|line| line.starts_with(' ')).cloned().collect()
}

#[test]
fn csv_has_the_documented_cells() {
    assert_eq!(
        lines(&day("TEST"), "TEST_2024-060.csv"),
        [
            "station,time,ztd_mm,ztd_sigma_mm,zhd_mm,zwd_mm,pwv_mm,pwv_sigma_mm,gradient_north_mm,\
             gradient_east_mm,pressure_hpa,temperature_k,tm_k,met_source,satellites,flag",
            "TEST,2024-02-29T00:00:00Z,2412.35,1.50,2300.00,112.35,17.61,0.40,-0.512,0.000,1009.81,288.20,\
             277.70,measured,9,",
            "TEST,2024-02-29T00:10:00Z,2420.00,12345.60,,,,,,,,,,,3,few_satellites|large_residuals",
            "TEST,2024-02-29T00:20:00Z,,,,,,,,,,,,,,no_data",
        ]
    );
}

#[test]
fn sinex_tro_keeps_to_its_columns() {
    let lines = lines(&with_slant(day("TEST")), ".tro");
    assert!(lines[0].starts_with("%=TRO 2.00 XXX "));
    assert_eq!(&lines[0][30..], "XXX 2024:060:00000 2024:060:00600 P TEST");
    assert_eq!(
        block(&lines, "SITE/ID"),
        [" TEST       A 12345M001 P TEST                   289.750000 -33.500000   130.000   100.000"]
    );
    assert_eq!(&block(&lines, "SITE/ECCENTRICITY")[0][51..], "UNE   1.5000   0.0200   0.0100");
    assert_eq!(
        block(&lines, "TROP/SOLUTION"),
        [
            " TEST      2024:060:00000 2412.3    1.5  -0.512  0.110   0.000  0.120 2300.0  112.3  17.61   \
             0.40 1009.81  288.2  277.7    9",
            " TEST      2024:060:00600 2420.0   -999    -999   -999    -999   -999   -999   -999   -999   \
             -999    -999   -999   -999    3",
        ]
    );
    assert_eq!(
        block(&lines, "SLANT/SOLUTION"),
        [" TEST      2024:060:00282  18400.0   12.0  17600.0   900.0  -100.0   -4.2  E07   7.000 359.500  \
          7.650000  7.920000  55.050000"]
    );
    assert_eq!(lines.last().unwrap(), "%=ENDTRO");
}

#[test]
fn cost716_keeps_to_its_columns() {
    let lines = lines(&day("TEST"), ".cost");
    assert_eq!(lines[2], "TEST 12345M001           TEST");
    assert_eq!(&lines[3][25..], "MODEL.1         DOME");
    assert_eq!(lines[4], "  -33.500000  289.750000     130.000     100.000       1.500");
    assert!(lines[5].starts_with("29-FEB-2024 00:00:00     "));
    assert_eq!(lines[7..10], ["   10 1440 1440", "00000170", "   3"]);
    assert_eq!(
        [&lines[10], &lines[12], &lines[14]],
        [
            "  0  0  0 00000029 2412.3    1.5  112.3   17.6 1009.8  288.2   -9.9  -0.51   0.00   0.11   0.12 -99.999",
            "  0 10  0 00000043 2420.012345.6   -9.9   -9.9   -9.9   -9.9   -9.9 999.99 999.99  -9.99  -9.99 -99.999",
            "  0 20  0 0000005F   -9.9   -9.9   -9.9   -9.9   -9.9   -9.9   -9.9 999.99 999.99  -9.99  -9.99 -99.999",
        ]
    );
}

#[test]
fn paths_are_as_foretold_and_bytes_are_repeatable() {
    let (day, folder) = (day("TEST"), tempfile::tempdir().unwrap());
    let formats = [Format::Netcdf, Format::Csv, Format::Cost716, Format::Csv, Format::SinexTro];
    let write = |name| write_station_day(&day, &folder.path().join(name), &formats).unwrap();
    let (first, second) = (write("a/b"), write("c"));
    assert_eq!(second, day_paths(&folder.path().join("c"), "TEST", day.summary.date.unwrap(), &formats));
    assert_eq!(listing(&folder.path().join("c")).len(), 5);
    assert!(second[4].ends_with("TEST_2024-060.json"));
    for (first, second) in first.iter().zip(&second) {
        assert_eq!(fs::read(first).unwrap(), fs::read(second).unwrap(), "{}", first.display());
    }
}

#[test]
fn odd_station_names_stay_text() {
    for name in ["../x", "=1+1", "<script>", "a,\"b\"\n-TROP/SOLUTION", "稚内 1", "", &"é/".repeat(200)] {
        let (day, folder) = (with_slant(day(name)), tempfile::tempdir().unwrap());
        let mut paths = write_station_day(&day, folder.path(), Format::ALL).unwrap();
        assert_eq!(read_summary(paths.last().unwrap()).unwrap().station, name);
        for table in [&paths[0], &paths[4]] {
            let record = csv::Reader::from_path(table).unwrap().records().next().unwrap().unwrap();
            assert_eq!(&record[0], if name == "=1+1" { "'=1+1" } else { name });
        }
        paths.sort();
        assert_eq!(listing(folder.path()), paths);

        let ordinary = with_slant(self::day("TEST"));
        let widths = |day| lines(day, ".tro").iter().map(String::len).collect::<Vec<_>>();
        assert_eq!(widths(&day), widths(&ordinary), "{name}");
        assert_eq!(lines(&day, ".cost")[3..], lines(&ordinary, ".cost")[3..], "{name}");
    }
}

#[test]
fn a_file_that_cannot_be_written_leaves_the_earlier_day_as_it_was() {
    let folder = tempfile::tempdir().unwrap();
    let mut day = day("TEST");
    let paths = write_station_day(&day, folder.path(), &[Format::Csv]).unwrap();
    fs::create_dir(folder.path().join("TEST_2024-060.nc")).unwrap();
    let state =
        || (listing(folder.path()), paths.iter().map(|path| fs::read(path).unwrap()).collect::<Vec<_>>());
    let before = state();

    day.series.rows.pop();
    let error = write_station_day(&day, folder.path(), Format::ALL).unwrap_err().to_string();
    assert!(error.contains("TEST_2024-060.nc") && error.contains("folder"), "{error}");
    assert_eq!(state(), before);
}

#[test]
fn no_file_of_an_earlier_solution_stays_beside_a_new_summary() {
    let folder = tempfile::tempdir().unwrap();
    let slants = folder.path().join("TEST_2024-060_slants.csv");
    write_station_day(&with_slant(day("TEST")), folder.path(), &[Format::Cost716]).unwrap();
    let mut day = day("TEST");
    write_station_day(&day, folder.path(), &[Format::Csv]).unwrap();
    assert!(slants.exists(), "the solution is the same");

    (day.summary.settings.cutoff_deg, day.series.rows[0].ztd_mm) = (15.0, Some(2345.6));
    write_station_day(&day, folder.path(), &[Format::Csv]).unwrap();
    assert!(fs::read_to_string(folder.path().join("TEST_2024-060.cost")).unwrap().contains("2345.6"));
    assert!(!slants.exists());
}

#[test]
fn summaries_of_later_versions_and_other_programs_are_refused() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("summary.json");
    for (json, remedy) in [
        (r#"{"format_version": 2, "station": {}}"#, "update zenwet"),
        (r#"{"station": "TEST"}"#, "not a summary by zenwet"),
        ("{\n\"format_version\": 1,", "line 2"),
    ] {
        fs::write(&path, json).unwrap();
        let error = read_summary(&path).unwrap_err().to_string();
        assert!(error.contains("summary.json") && error.contains(remedy), "{error}");
    }
}
