//! `zenwet compare` on made-up data.

use crate::support::{SITE, Scratch, figure, series, soundings};

/// The soundings' water above the antenna, and above their own ground.
fn sonde_water_mm(scratch: &Scratch, flags: &str) -> [f64; 2] {
    let found = scratch.compare(&format!("ztd.csv --site {SITE} --sonde sondes.csv {flags}"), &[]);
    assert_eq!(figure(&found, "/n"), 2.0);
    ["/bias_mm", "/uncorrected/bias_mm"].map(|bias| 20.0 - figure(&found, bias))
}

#[test]
fn the_vapour_between_the_heights_is_corrected_whichever_is_higher() {
    let scratch = Scratch::with_day();
    let [level, below, above] = [900, 400, 1400].map(|ground_m| {
        scratch.write("sondes.csv", soundings("47.1,8", ground_m));
        sonde_water_mm(&scratch, "")
    });
    assert!((level[0] - level[1]).abs() < 1e-9);
    assert!((below[0] - level[0]).abs() < 0.03 && below[1] > level[0] + 2.0, "{below:?} {level:?}");
    assert!((above[0] - level[0]).abs() < 0.03 && above[1] < level[0] - 2.0, "{above:?} {level:?}");
}

#[test]
fn a_sounding_table_gives_the_same_however_it_is_spelled_or_names_the_doubt() {
    let scratch = Scratch::with_day();
    let clean = soundings("47.1,8", 400);
    scratch.write("sondes.csv", &clean);
    let expected = sonde_water_mm(&scratch, "");
    let in_japan = clean.replace("T00:00Z", " 09:00").replace("T12:00Z", " 21:00");
    for (content, flags) in [
        (
            format!(
                "\u{feff}Ascents\r\n\r\n{}",
                clean.replace(',', ";").replace('.', ",").replace('\n', "\r\n;;\r\n")
            ),
            "",
        ),
        (clean.to_uppercase().replace(',', "\t").replace("2019-03-04T", "4 Mar 2019 "), ""),
        (in_japan.clone(), "--sonde-timezone JST"),
        (clean.replace("pressure_hpa", "level"), "--sonde-columns pressure=level:hPa"),
    ] {
        scratch.write("sondes.csv", content);
        assert_eq!(sonde_water_mm(&scratch, flags), expected, "{flags}");
    }
    for (content, flag) in
        [(in_japan, "--sonde-timezone"), (clean.replace("temperature_k", "temperature"), "--sonde-columns")]
    {
        scratch.write("sondes.csv", content);
        scratch.run("compare ztd.csv --sonde sondes.csv", &[]).failed(1, &["sondes.csv", flag]);
    }
}

#[test]
fn far_or_untimely_soundings_give_no_figures() {
    let scratch = Scratch::with_day();
    scratch.write("sondes.csv", soundings("49,8", 400));
    let line = format!("compare ztd.csv --site {SITE} --sonde sondes.csv");
    scratch.run(&line, &[]).failed(1, &["222 km", "--sonde-distance"]);
    sonde_water_mm(&scratch, "--sonde-distance 250");
    scratch.write("sondes.csv", soundings("47,8", 400).replace("2019", "2018"));
    scratch.run(&line, &[]).failed(1, &["sondes.csv", "2019-03-04"]);
}

#[test]
fn series_are_paired_by_name_and_tabled_by_station() {
    let scratch = Scratch::new();
    let day = |station: &str, pwv: &str| series(station, "2019-03-04T00:00:00Z", 10).replace(",20\n", pwv);
    for (name, content) in [
        ("ours/a.csv", day("AAAA", ",21\n")),
        ("ours/b.csv", day("BBBB", ",27\n")),
        ("ours/c.csv", day("CCCC", ",20\n")),
        ("theirs/a.csv", day("aaaa00XXX", ",20\n")),
        ("theirs/b.csv", day("BBBB", ",30\n")),
    ] {
        scratch.write(name, content);
    }
    let found = scratch.compare("ours --reference theirs", &[]);
    let figures = ["/n", "/bias_mm", "/sd_mm", "/slope", "/by_station/BBBB/rms_mm"]
        .map(|pointer| figure(&found, pointer));
    assert_eq!(figures, [20.0, -1.0, 2.0, 0.6, 3.0]);
    let table = scratch
        .run("compare ours --reference theirs", &[])
        .succeeded()
        .told(&["CCCC: there is no reference"]);
    assert!(table.stdout.contains("AAAA       10   +1.00   0.00   1.00"), "{}", table.stdout);
    assert_eq!(figure(&scratch.compare("ours --reference theirs --quantity ztd", &[]), "/rms_mm"), 0.0);
}
