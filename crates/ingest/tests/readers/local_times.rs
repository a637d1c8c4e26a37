//! Tables in a zone with summer time. Zurich's clocks went from 02 to 03 h on 2024-03-31, and back on 2024-10-27.

use zenwet_ingest::Source;
use zenwet_ingest::atmosphere::{TableOptions, read_weather};

/// Each station's readings as `UTC=row`, and the codes of what was said. A row is `station,local time`.
fn read(label: &str, zone: Option<&str>, rows: &[&str]) -> (String, Vec<String>) {
    let lines = rows.iter().zip(900..).map(|(row, hpa)| format!("{},{hpa}\n", row.replace(',', ",2024-")));
    let text = format!("station,{label},station_pressure_hpa\n{}", lines.collect::<String>());
    let options =
        zone.map_or(Ok(TableOptions::default()), |zone| TableOptions::default().with_time_zone(zone));
    let file = read_weather(&Source::bytes("log.csv", text), &options.unwrap()).unwrap();
    let samples = file.value.iter().flat_map(|record| record.samples.iter());
    let readings = samples.map(|sample| {
        format!("{}={}", &sample.time.to_string()[8..16], sample.pressure_hpa.unwrap() - 900.0)
    });
    (
        readings.collect::<Vec<_>>().join(" "),
        file.diagnostics.iter().map(|said| said.code.to_string()).collect(),
    )
}

#[test]
fn summer_and_winter_have_their_own_offsets() {
    let rows = ["A,01-15 12:00", "A,07-16 12:00", "A,07-17 12:00+00:00"];
    for (label, zone, expected) in [
        ("time", Some("Europe/Zurich"), "15T11:00=0 16T10:00=1 17T12:00=2"),
        ("time", Some("australia/adelaide"), "15T01:30=0 16T02:30=1 17T12:00=2"),
        ("time (America/New_York)", None, "15T17:00=0 16T16:00=1 17T12:00=2"),
    ] {
        assert_eq!(read(label, zone, &rows), (expected.into(), vec![]), "{label} {zone:?}");
    }
}

#[test]
fn the_order_of_the_rows_settles_the_repeated_hour() {
    for (times, expected) in [
        ("A01:00 A02:00 A02:00 A03:00", "26T23:00=0 27T00:00=1 27T01:00=2 27T02:00=3"),
        ("A02:00 A02:30 A02:00 A02:30", "27T00:00=0 27T00:30=1 27T01:00=2 27T01:30=3"),
        ("A03:00 A02:30 A02:00 A02:30 A01:30", "26T23:30=4 27T00:30=3 27T01:00=2 27T01:30=1 27T02:00=0"),
        ("A01:00 A02:00 B02:00 A02:00 B02:00", "26T23:00=0 27T00:00=1 27T01:00=3 27T00:00=2 27T01:00=4"),
    ] {
        let rows: Vec<_> = times.split(' ').map(|row| format!("{},10-27 {}", &row[..1], &row[1..])).collect();
        let rows: Vec<_> = rows.iter().map(String::as_str).collect();
        assert_eq!(read("time", Some("Europe/Zurich"), &rows), (expected.into(), vec![]), "{times}");
    }
}

#[test]
fn a_time_that_is_in_doubt_or_never_was_is_left_out_and_told() {
    for (rows, expected, code) in [
        (
            &["A,10-27 01:30", "A,10-27 02:00", "A,10-27 02:30", "A,10-27 03:00"][..],
            "26T23:30=0 27T02:00=3",
            "repeated_local_time",
        ),
        (
            &["A,10-27 02:00", "A,10-27 02:00", "A,10-27 02:30", "A,10-27 02:30", "A,10-27 03:00"],
            "27T02:00=4",
            "repeated_local_time",
        ),
        (&["A,03-31 01:30", "A,03-31 02:30", "A,03-31 03:30"], "31T00:30=0 31T01:30=2", "skipped_local_time"),
    ] {
        assert_eq!(read("time", Some("Europe/Zurich"), rows), (expected.into(), vec![code.into()]));
    }
}

#[test]
fn a_wrong_zone_is_refused_with_the_likely_one() {
    for (zone, advice) in [
        ("Asia/Tokio", "Asia/Tokyo"),
        ("Denver", "America/Denver"),
        ("CET", "fixed offset"),
        ("../x", "fixed offset"),
    ] {
        let problem = TableOptions::default().with_time_zone(zone).unwrap_err();
        assert!(problem.contains(advice), "{problem}");
    }
}
