//! The readers of weather, soundings and delays, on made-up samples that all hold the same values.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::weather::{Height, PressureKind, WeatherRecord, saturation_pressure_hpa};
use zenwet_ingest::atmosphere::{TableOptions, read_soundings, read_weather, read_weather_within};
use zenwet_ingest::delays::read_delays;
use zenwet_ingest::{Kind, Source, list_files};

fn folder(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/samples").join(name)
}

fn samples(name: &str) -> Vec<PathBuf> {
    list_files(&folder(name)).unwrap()
}

fn in_utc() -> TableOptions {
    TableOptions::default().with_time_zone("UTC").unwrap()
}

fn weather(name: &str, options: &TableOptions) -> Vec<WeatherRecord> {
    read_weather(&Source::file(folder("weather").join(name)), options).unwrap().value
}

#[track_caller]
fn assert_near(found: Option<f64>, expected: f64, tolerance: f64, file: &Path) {
    let is_near = found.is_some_and(|found| (found - expected).abs() <= tolerance);
    assert!(is_near, "{}: {found:?} is not {expected}", file.display());
}

#[test]
fn every_sample_is_recognised() {
    for (name, kind) in [("weather", Kind::Weather), ("soundings", Kind::Soundings), ("delays", Kind::Delays)]
    {
        for file in samples(name) {
            assert_eq!(Source::file(&file).kind().unwrap(), kind, "{}", file.display());
        }
    }
}

#[test]
fn every_weather_format_gives_the_same_readings() {
    for file in samples("weather") {
        let options = if file.ends_with("toa5.dat") { in_utc() } else { TableOptions::default() };
        let record = read_weather(&Source::file(&file), &options).unwrap().value.remove(0);
        let samples: Vec<_> = record.samples.iter().collect();
        assert_eq!(samples.len(), 3, "{}", file.display());
        for (sample, (hour, hpa, celsius)) in
            samples.iter().zip([(6, 951.2, 4.5), (7, 950.8, 5.0), (8, 950.1, -0.5)])
        {
            assert_eq!(sample.time.to_string(), format!("2019-03-04T0{hour}:00:00Z"), "{}", file.display());
            assert_near(sample.pressure_hpa, hpa, 0.02, &file);
            assert_near(sample.temperature_k, celsius + 273.15, 0.01, &file);
            assert_near(sample.humidity_percent, 80.0, 1.0, &file);
        }
    }
}

#[test]
fn weather_files_say_where_they_are_and_what_pressure_they_give() {
    use PressureKind::*;
    for (name, station, height, kind) in [
        ("continued.19m", "TEST", Some(Height::Ellipsoidal(580.0)), Some(Station)),
        ("isd.txt", "123450-99999", Some(Height::SeaLevel(530.0)), Some(Station)),
        ("ghcnh.psv", "ZZM00012345", Some(Height::SeaLevel(530.0)), Some(Station)),
        ("jma.csv", "甲", None, Some(Station)),
        ("metar.csv", "XXXX", None, Some(Altimeter)),
        ("toa5.dat", "Mast", None, None),
    ] {
        let record = weather(name, &in_utc()).remove(0);
        assert_eq!((record.station.as_str(), record.height, record.pressure_kind), (station, height, kind));
    }
    let second = weather("jma.csv", &TableOptions::default()).remove(1);
    assert_eq!(
        (second.station.as_str(), second.samples.iter().nth(3).unwrap().pressure_hpa),
        ("乙", Some(1001.0))
    );
}

#[test]
fn rinex_met_that_would_panic_or_mislead_the_crate_is_passed_over_at_its_line() {
    let sound = fs::read_to_string(folder("weather").join("version4.rnx")).unwrap();
    for (from, to) in
        [("03 04 07", "02 31 07"), ("07 00 18", "07 61 18"), ("  950.8", "  95O.8"), ("  950.8", "  95")]
    {
        let read = read_weather(&Source::bytes("met", sound.replace(from, to)), &in_utc()).unwrap();
        assert_eq!((read.value[0].samples.iter().len(), read.diagnostics[0].bearing), (2, Bearing::BadInput));
        assert!(read.diagnostics[0].message.starts_with("met, line 6: "), "{}", read.diagnostics[0]);
    }
    let joined = read_weather(&Source::bytes("met", sound.repeat(2)), &in_utc()).unwrap();
    assert_eq!(joined.value.len(), 2);
}

#[test]
fn every_sounding_format_gives_the_same_levels() {
    for file in samples("soundings") {
        let mut soundings = read_soundings(&Source::file(&file), &TableOptions::default()).unwrap().value;
        assert_eq!(soundings.len(), 1, "{}", file.display());
        let mut sounding = soundings.remove(0);
        assert_eq!(sounding.time.to_string(), "2019-03-04T00:00:00Z");
        let name = file.file_name().unwrap().to_string_lossy();
        let launch = name.starts_with("igra").then(|| "2019-03-03T23:15:00Z".parse().unwrap());
        assert_eq!(sounding.launch, launch);
        assert_eq!(
            sounding.place.map(|place| place.latitude_deg),
            (!name.contains("derived")).then_some(47.25)
        );
        sounding.levels.retain(|level| level.temperature_k.is_some());
        assert_eq!(sounding.levels.len(), 7, "{name}");
        for (index, hpa, height_m, kelvin, dew_k) in
            [(0, 950.0, 530.0, 283.15, 278.15), (4, 500.0, 5550.0, 252.15, 240.15)]
        {
            let level = sounding.levels[index];
            assert_eq!((level.pressure_hpa, level.height_m), (hpa, Some(height_m)), "{name}");
            assert_near(level.temperature_k, kelvin, 0.06, &file);
            assert_near(level.vapour_pressure_hpa, saturation_pressure_hpa(dew_k), 0.001, &file);
        }
    }
}

#[test]
fn every_delay_format_gives_the_same_rows() {
    for file in samples("delays") {
        let record = read_delays(&Source::file(&file)).unwrap().value.remove(0);
        assert_eq!((record.station.as_str(), record.rows.len()), ("TEST", 2), "{}", file.display());
        for (row, (time, ztd_mm)) in record.rows.iter().zip([("04T23:30", 2301.5), ("05T00:00", 2303.0)]) {
            assert_eq!(row.time.to_string(), format!("2019-03-{time}:00Z"), "{}", file.display());
            assert_near(row.ztd_mm, ztd_mm, 1e-9, &file);
        }
        let is_placed = file.extension().is_some_and(|extension| extension == "tro" || extension == "txt");
        assert_eq!(record.position.is_some(), is_placed, "{}", file.display());
        if let Some((place, Height::Ellipsoidal(height_m))) = record.position {
            assert_near(Some(place.latitude_deg - place.longitude_deg), 47.25 - 8.5, 1e-6, &file);
            assert_near(Some(height_m), 580.0, 0.01, &file);
        }
    }
}

/// The pressures, or the delays, in a changed sample of a kind.
fn values_in(kind: &str, file: &Path, bytes: &[u8]) -> (Vec<f64>, Vec<Diagnostic>) {
    let source = Source::bytes(file.file_name().unwrap(), bytes);
    let read = match kind {
        "weather" => read_weather(&source, &in_utc()).map(|read| {
            read.map(|all| all[0].samples.iter().filter_map(|sample| sample.pressure_hpa).collect())
        }),
        "soundings" => read_soundings(&source, &in_utc())
            .map(|read| read.map(|all| all[0].levels.iter().map(|level| level.pressure_hpa).collect())),
        _ => read_delays(&source)
            .map(|read| read.map(|all| all[0].rows.iter().filter_map(|row| row.ztd_mm).collect())),
    };
    read.map(|read| (read.value, read.diagnostics)).unwrap_or_else(|error| panic!("{error}"))
}

#[test]
fn banners_and_trailers_change_nothing() {
    for kind in ["weather", "soundings", "delays"] {
        for file in samples(kind) {
            let bytes = fs::read(&file).unwrap();
            let framed = [b"Welcome to the archive\n\n", &bytes[..], b"\nEND OF FILE\n"].concat();
            let (values, diagnostics) = values_in(kind, &file, &framed);
            assert_eq!(values, values_in(kind, &file, &bytes).0, "{}", file.display());
            assert!(diagnostics.iter().all(|told| !told.is_warning()), "{diagnostics:?}");
        }
    }
}

#[test]
fn a_file_that_is_cut_short_gives_what_it_holds_and_says_so() {
    for (kind, name, within) in [
        ("weather", "version4.rnx", "50.1"),
        ("weather", "isd.txt", "0800"),
        ("weather", "ghcnh.psv", "50.1"),
        ("delays", "gipsyx.tdp", "etZ"),
        ("soundings", "igra.txt", "9100"),
        ("soundings", "wyoming.html", "500.0"),
        ("delays", "version2.tro", "30 0.0012"),
        ("delays", "cost716.txt", "03.0"),
        ("delays", "bernese.trp", "303"),
        ("delays", "bernese.trp", "19 03 05"),
        ("delays", "table.csv", "03"),
        ("delays", "TESThr_2019.plt", "03.0"),
    ] {
        let file = folder(kind).join(name);
        let text = fs::read_to_string(&file).unwrap();
        let (whole, _) = values_in(kind, &file, text.as_bytes());
        let (values, diagnostics) =
            values_in(kind, &file, &text.as_bytes()[..text.rfind(within).expect(name)]);
        assert!(!values.is_empty() && values.len() < whole.len() && whole.starts_with(&values), "{name}");
        assert!(diagnostics.iter().any(|told| told.bearing == Bearing::BadInput), "{name}");
    }
}

#[test]
fn a_long_log_gives_one_period_alone_and_survives_a_cut_in_its_compression() {
    let start: zenwet_core::time::UtcTime = "2019-03-04T00:00:00Z".parse().unwrap();
    let minute = |index: u32| start.plus_seconds(60.0 * f64::from(index));
    let rows: String = (0..20_000).map(|index| format!("{},{}\n", minute(index), 900 + index % 7)).collect();
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(("time,pressure_hpa\n".to_owned() + &rows).as_bytes()).unwrap();
    let packed = packer.finish().unwrap();
    for (length, is_whole) in [(packed.len(), true), (packed.len() / 2, false)] {
        let source = Source::bytes("log.gz", &packed[..length]);
        let read = read_weather_within(&source, &in_utc(), &(minute(7000)..=minute(7002))).unwrap();
        let samples = &read.value[0].samples;
        assert!(samples.iter().map(|sample| sample.pressure_hpa).eq([900.0, 901.0, 902.0].map(Some)));
        assert_eq!(samples.ends() == Some([start, minute(19_999)]), is_whole);
        assert_eq!(read.diagnostics.iter().any(|told| told.bearing == Bearing::BadInput), !is_whole);
    }
}

#[test]
fn wyomings_present_page_has_its_place_above_the_table() {
    let old = fs::read_to_string(folder("soundings").join("wyoming.html")).unwrap();
    let table = &old[old.find("<PRE>").unwrap()..old.find("</PRE>").unwrap()];
    let page = |hour: &str| {
        format!(
            "<H1>Observations for Station 12345 at {hour} UTC 04 Mar 2019</H1>\n<H3>TESTING</H3>\n\
             <BR/><I>Latitude: 47.250 Longitude: -8.500</I>\n{table}</PRE>\n"
        )
    };
    let read = read_soundings(&Source::bytes("page", page("00") + &page("12")), &in_utc()).unwrap();
    assert_eq!((read.value.len(), &read.diagnostics[..]), (2, &[][..]));
    let last = &read.value[1];
    assert_eq!((&last.station[..], &last.time.to_string()[..]), ("12345", "2019-03-04T12:00:00Z"));
    assert_eq!(last.place.map(|place| (place.latitude_deg, place.longitude_deg)), Some((47.25, -8.5)));
    assert_eq!(last.levels.iter().filter(|level| level.temperature_k.is_some()).count(), 7);
}

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1997),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// Text that parsers tend to trip over.
const SPLINTERS: [&str; 18] = [
    "",
    " ",
    "\n",
    "\r",
    "-",
    "9",
    "99999999999999999999",
    "1e999",
    ",",
    ";",
    ":",
    "\"",
    "é",
    "気",
    "#",
    "+",
    ".",
    "\0",
];

proptest! {
    #![proptest_config(config(4000))]

    #[test]
    fn no_damage_to_any_sample_panics_or_gives_a_value_that_is_no_number(
        file in select(["weather", "soundings", "delays"].map(samples).concat()),
        edits in prop::collection::vec((any::<Index>(), select(&[0, 1, 1, 1, 4, 30, 10_000][..]), select(&SPLINTERS[..])), 1..5),
    ) {
        let mut bytes = fs::read(&file).unwrap();
        for (at, length, text) in edits {
            let start = at.index(bytes.len() + 1);
            bytes.splice(start..(start + length).min(bytes.len()), text.bytes());
        }
        let source = Source::bytes(file.file_name().unwrap(), bytes);
        let outcomes = [
            read_weather(&source, &in_utc()).map(|file| {
                file.value.iter().flat_map(|record| record.samples.iter()).filter_map(|sample| sample.pressure_hpa).sum::<f64>()
            }),
            read_soundings(&source, &in_utc()).map(|file| {
                file.value.iter().flat_map(|sounding| &sounding.levels).map(|level| level.pressure_hpa).sum()
            }),
            read_delays(&source).map(|file| file.value.iter().flat_map(|record| &record.rows).filter_map(|row| row.ztd_mm).sum()),
        ];
        for outcome in outcomes {
            match outcome {
                Ok(sum) => prop_assert!(sum.is_finite()),
                Err(error) => prop_assert!(error.file == source.path() && !error.remedy.is_empty()),
            }
        }
    }
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn a_weather_table_reads_the_same_however_it_is_spelled(
        readings in prop::collection::vec((6000..10_500_u32, -300..450_i32), 1..20),
        (separator, mark) in select(&[(",", "."), (", ", "."), (";", ","), (";", "."), ("\t", ","), ("|", ".")][..]),
        (pressure_unit, per_hpa) in select(&[("hPa", 1.0), ("Pa", 100.0), ("kPa", 0.1), ("inHg", 0.029_529_98)][..]),
        (temperature_unit, scale, offset) in select(&[("°C", 1.0, 0.0), ("degF", 1.8, 32.0), ("K", 1.0, 273.15)][..]),
        date in select(&["2019-03-24T", "2019/3/24 ", "24.03.2019 ", "3/24/2019 ", "24-Mar-2019 "][..]),
        title in select(&["", "Pressure and temperature\n\n", "# exported 2020-01-01 12:00\n"][..]),
        line_end in select(&["\n", "\r\n", "\n\n"][..]),
        is_upper_case: bool,
    ) {
        let header = ["Time (UTC+1)".into(), format!("Pressure ({pressure_unit})"), format!("Temperature [{temperature_unit}]")];
        let mut text = title.to_owned() + &header.join(separator) + line_end;
        for (minute, &(hpa, celsius)) in readings.iter().enumerate() {
            let values = [f64::from(hpa) / 10.0 * per_hpa, f64::from(celsius) / 10.0 * scale + offset];
            let [pressure, temperature] = values.map(|value| format!("{value:.4}").replace('.', mark));
            text += &([format!("{date}13:{minute:02}"), pressure, temperature].join(separator) + line_end);
        }
        let text = if is_upper_case { text.to_uppercase() } else { text };
        let read = read_weather(&Source::bytes("table.csv", text), &TableOptions::default()).unwrap();
        prop_assert_eq!(read.value[0].samples.iter().len(), readings.len());
        for (minute, (sample, (hpa, celsius))) in read.value[0].samples.iter().zip(readings).enumerate() {
            prop_assert_eq!(sample.time.to_string(), format!("2019-03-24T12:{minute:02}:00Z"));
            prop_assert!((sample.pressure_hpa.unwrap() - f64::from(hpa) / 10.0).abs() < 0.01);
            prop_assert!((sample.temperature_k.unwrap() - 273.15 - f64::from(celsius) / 10.0).abs() < 0.01);
        }
    }
}
