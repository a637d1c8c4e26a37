//! Weather files as the field produces them: the same result as the clean file, or a message naming the doubt.

use crate::support::{Scratch, largest_difference, pressure_hpa, series, weather, weather_with};

fn with_clean_pwv() -> (Scratch, Vec<f64>) {
    let scratch = Scratch::with_day();
    scratch.write("test.csv", weather_with(pressure_hpa));
    let clean = scratch.converted("--met test.csv", "pwv_mm");
    (scratch, clean)
}

fn is_without_barometer(scratch: &Scratch) -> bool {
    scratch.rows("out.csv").iter().all(|row| row["met_source"] == "climatology")
}

/// The standard atmosphere's reduction from 900 m.
fn altimeter_hpa(hour: f64) -> f64 {
    (pressure_hpa(hour).powf(0.190_263) + 8.417_286e-5 * 900.0).powf(1.0 / 0.190_263)
}

/// A reduction through air of 5 °C at the station.
fn sea_level_hpa(hour: f64) -> f64 {
    pressure_hpa(hour) * (9.807_f64 * 900.0 / (287.05 * 281.8)).exp()
}

#[test]
fn other_spellings_units_and_zones_give_the_same_water() {
    let (scratch, clean) = with_clean_pwv();
    let comma = |hpa: f64| format!("{hpa:.3}").replace('.', ",");
    let german =
        weather("Dach, März\n;;\nDatum;Zeit (UTC);Luftdruck (kPa);Temperatur (°C)", |hour, clock| {
            format!("04.03.2019;{clock};{};5,0\r\n;;;", comma(pressure_hpa(hour) / 10.0))
        });
    let american = weather("DATE TIME\tPRESSURE_PA\tTEMP_F", |hour, clock| {
        format!("3/4/2019 {clock}\t{:.0}\t41", 100.0 * pressure_hpa(hour))
    });
    let local = weather("year month day hour minute p_hpa t_k", |hour, _| {
        let (day, local_h) = if hour < 15.0 { (4, hour + 9.0) } else { (5, hour - 15.0) };
        format!(
            "2019 3 {day} {} {} {:.2} 278.15",
            local_h.floor(),
            60.0 * local_h.fract(),
            pressure_hpa(hour)
        )
    });
    let headerless =
        weather("", |hour, clock| format!("5,{:.2},2019-03-04 {clock}+00:00", pressure_hpa(hour)));
    let renamed = weather("when,Baro1,Probe", |hour, clock| {
        format!("2019-03-04T{clock}Z,{:.4},5", pressure_hpa(hour) / 33.863_89)
    });
    let utf16 = "\u{feff}".encode_utf16().chain(german.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    for (content, flags) in [
        (german.chars().map(|letter| letter as u8).collect::<Vec<u8>>(), ""),
        (utf16, ""),
        (american.into(), "--met-timezone UTC --date-order mdy"),
        (local.into(), "--met-timezone +09:00"),
        (headerless.into(), "--met-columns temperature=1:C,pressure=2:hPa"),
        (renamed.into(), "--met-columns pressure=baro1:inHg,temperature=Probe:C"),
    ] {
        scratch.write("test.csv", content);
        assert!(
            largest_difference(&scratch.converted(&format!("--met test.csv {flags}"), "pwv_mm"), &clean)
                <= 0.011,
            "{flags}"
        );
    }
}

#[test]
fn reduced_pressures_and_another_height_are_carried_to_the_antenna() {
    let (scratch, clean) = with_clean_pwv();
    let table = |label: &str, hpa: &dyn Fn(f64) -> f64, celsius: f64| {
        weather(&format!("time,{label},temperature_c"), |hour, clock| {
            format!("2019-03-04T{clock}Z,{:.2},{celsius}", hpa(hour))
        })
    };
    let in_valley = |hour| pressure_hpa(hour) * (9.807_f64 * 200.0 / (287.05 * 279.5)).exp();
    for (content, flags) in [
        (table("QNH (hPa)", &altimeter_hpa, 5.0), ""),
        (table("sea level pressure (hPa)", &sea_level_hpa, 5.0), ""),
        (table("pressure_hpa", &sea_level_hpa, 5.0), "--met-pressure sea-level"),
        (table("pressure_hpa", &in_valley, 6.3), "--met-height 700"),
    ] {
        scratch.write("test.csv", content);
        assert!(
            largest_difference(&scratch.converted(&format!("--met test.csv {flags}"), "pwv_mm"), &clean)
                < 0.05,
            "{flags}"
        );
    }
}

#[test]
fn each_doubt_is_named_with_the_flag_that_settles_it() {
    let scratch = Scratch::with_day();
    let clean = weather_with(pressure_hpa);
    for (content, told) in [
        (clean.replace("_hpa", ""), ["states no known unit", "--met-columns pressure="]),
        (clean.replace("_hpa", "_furlongs"), ["not clear", "--met-columns pressure="]),
        (clean.replace("_hpa", "_kpa"), ["do not fit its unit", "--met-columns pressure="]),
        (
            clean.replace("temperature_c", "temperature_k"),
            ["do not fit its unit", "--met-columns temperature="],
        ),
        (clean.replace("temperature_c", "qfe_mb"), ["both column", "--met-columns pressure="]),
        (
            clean.replace('Z', ""),
            ["line 2: the time `2019-03-04T00:00` states no time zone", "--met-timezone"],
        ),
        (clean.replace("2019-03-04T", "03/04/2019 "), ["may be", "--date-order"]),
        (clean.replace('.', ","), ["line 2: the row has 4 cells", "semicolons"]),
        (weather_with(sea_level_hpa), ["reduced to sea level", "--met-pressure"]),
        (weather_with(|hour| pressure_hpa(hour) - 150.0), ["is usual", "--met-height"]),
        (String::new(), ["empty", "again"]),
    ] {
        scratch.write("test.csv", content);
        scratch.convert("--met test.csv").told(&told).failed(1, &["test.csv"]);
        assert!(is_without_barometer(&scratch));
    }
    scratch.write("test.csv", clean.replace("910.00", "9I0"));
    scratch.convert("--met test.csv").failed(1, &["test.csv, line 2: expected a number", "`9I0`"]);
    scratch.write("test.csv", clean.replace("2019-03-04", "2019-03-03"));
    scratch.convert("--met test.csv").succeeded().told(&["2019-03-03T23:30:00Z", "give that day's file"]);
    scratch.write("test.csv", clean);
    scratch.convert("--met test.csv").succeeded().told(&["--met-height"]);
}

#[test]
fn pressure_of_unstated_kind_is_refused_unless_only_one_kind_is_possible() {
    let scratch = Scratch::with_day();
    // Height above sea level, the readings, and whether they can be only station pressure.
    for (height_m, hpa, is_settled) in [
        (1, 1013.0, true),
        (-30, 1017.0, false),
        (40, 1008.0, false),
        (40, 1013.0, false),
        // A deep low, reduced to sea level, reads like a usual day at the station.
        (400, 965.0, false),
        (900, 910.0, true),
        (900, 1013.0, false),
        (3600, 1013.0, false),
    ] {
        let run = |flags: &str| {
            scratch
                .run(&format!("pwv ztd.csv --site 47,8,{height_m} --out out.csv --met test.csv {flags}"), &[])
        };
        scratch.write("test.csv", weather_with(|_| hpa).replace("station_", ""));
        if is_settled {
            run("").succeeded();
        } else {
            run("").failed(1, &["test.csv", "reduced to sea level", "--met-pressure station, sea-level or"]);
            assert!(is_without_barometer(&scratch));
            run(if hpa == 1013.0 { "--met-pressure sea-level" } else { "--met-pressure station" })
                .succeeded();
        }
        // This reduction leaves out the layer's own humidity, which tells only in a deep one.
        let limit_hpa = if height_m > 1000 { 1.0 } else { 0.5 };
        let scale_height_m = 287.05 * (278.9 + 0.00325 * f64::from(height_m)) / 9.807;
        let at_antenna_hpa =
            if hpa == 1013.0 { hpa * (-f64::from(height_m) / scale_height_m).exp() } else { hpa };
        assert!(
            (scratch.column("out.csv", "pressure_hpa")[9] - at_antenna_hpa).abs() < limit_hpa,
            "{height_m} m"
        );
        std::fs::remove_file(scratch.path("out.csv")).unwrap();
    }
}

#[test]
fn one_files_kind_of_pressure_is_not_lent_to_another() {
    let (scratch, clean) = with_clean_pwv();
    scratch.write("test_2.csv", weather_with(pressure_hpa).replace("station_", ""));
    let both = "--met test.csv --met test_2.csv";
    scratch.convert(both).failed(1, &["test_2.csv", "same kind of pressure", "--met-pressure"]);
    assert_eq!(scratch.converted(&format!("{both} --met-pressure station"), "pwv_mm"), clean);
}

#[test]
fn a_barometer_that_drops_out_is_screened_and_flagged() {
    let (scratch, clean) = with_clean_pwv();
    let fault_hpa = |hour: f64| match hour {
        3.0 => 12.0,
        9.0..=10.5 => -87.0 + 20.0 * (hour - 9.0),
        20.0 => -pressure_hpa(hour),
        _ => 0.0,
    };
    scratch.write("test.csv", weather_with(|hour| pressure_hpa(hour) + fault_hpa(hour)));
    scratch.convert("--met test.csv").succeeded().told(&["in 6 of 48 rows", "screened"]);
    assert!(largest_difference(&scratch.column("out.csv", "pwv_mm"), &clean) < 0.05);
    for (index, row) in scratch.rows("out.csv").iter().enumerate() {
        let expected = if fault_hpa(index as f64 / 2.0) == 0.0 {
            ["measured", ""]
        } else {
            ["bridged", "pressure_screened"]
        };
        assert_eq!([&row["met_source"], &row["flag"]], expected, "{}", row["time"]);
    }
}

#[test]
fn gaps_are_bridged_up_to_the_stated_length() {
    let scratch = Scratch::with_day();
    scratch.write(
        "test.csv",
        weather_with(|hour| if (8.0..13.0).contains(&hour) { f64::NAN } else { pressure_hpa(hour) }),
    );
    for (flags, source) in [("", "climatology"), ("--met-gap 6", "bridged")] {
        let sigmas_mm = scratch.converted(&format!("--met test.csv {flags}"), "pwv_sigma_mm");
        assert!(sigmas_mm[20] > sigmas_mm[0] + 0.2);
        assert_eq!(scratch.rows("out.csv")[20]["met_source"], source);
    }
}

#[test]
fn negative_water_is_flagged_in_the_rows_and_on_the_terminal() {
    let scratch = Scratch::with_day();
    scratch.write("test.csv", weather_with(pressure_hpa));
    scratch.write("ztd.csv", series("TEST", "2019-03-04T00:00:00Z", 48).replacen(",2200,", ",2050,", 1));
    scratch.convert("--met test.csv").succeeded().told(&["warning: TEST, in 1 of 48 rows: PWV is negative"]);
    assert_eq!(scratch.rows("out.csv")[0]["flag"], "negative_pwv");
}

#[test]
fn one_stations_weather_does_not_silently_serve_another() {
    let scratch = Scratch::with_day();
    let header = [
        ("     2.11           METEOROLOGICAL DATA", "RINEX VERSION / TYPE"),
        ("ELSEWHERE", "MARKER NAME"),
        ("     1    PR", "# / TYPES OF OBSERV"),
        ("", "END OF HEADER"),
    ];
    let header = header.map(|(text, label)| format!("{text:60}{label}")).join("\n");
    scratch.write(
        "other.19m",
        weather(&header, |_, clock| format!(" 19  3  4 {}  0  905.0", clock.replace(':', " "))),
    );
    scratch.convert("--met other.19m").succeeded().told(&["ELSEWHERE", "not used for TEST", "--met-station"]);
    assert_eq!(scratch.rows("out.csv")[9]["met_source"], "climatology");
    assert_eq!(scratch.converted("--met other.19m --met-station else", "pressure_hpa")[9], 905.0);

    scratch.write("tables/north.csv", weather_with(pressure_hpa));
    scratch.convert("--met tables").succeeded().told(&["warning", "taken to be at TEST"]);
    scratch.write("tables/south.csv", weather_with(|_| 900.0));
    scratch.convert("--met tables").failed(1, &["north.csv", "south.csv", "several stations"]);
    scratch.write("tables/TEST_roof.csv", weather_with(|_| 915.0));
    assert_eq!(scratch.converted("--met tables", "pressure_hpa")[9], 915.0);
}
