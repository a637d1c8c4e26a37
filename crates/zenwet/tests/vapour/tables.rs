//! Tables of delays and soundings as people label them.

use crate::support::{SITE, Scratch, figure, soundings, weather, weather_with};

#[test]
fn a_delay_table_gives_the_same_however_it_is_labelled() {
    let scratch = Scratch::new();
    for (header, row, flags) in [
        ("Station,Datetime (UTC),ZTD (mm)", "Roof | east,2019-03-04 @,2200.5", ""),
        (
            "Delays at our site, by time\nSite;Date;Time UTC;Zenith total delay [m]",
            "Roof | east;2019-03-04;@;2,2005",
            "",
        ),
        ("station,epoch,TROTOT,STDDEV", "Roof | east,2019-03-04T@Z,2200.5,1.5", ""),
        (
            "who,when,how much",
            "Roof | east,04/03/2019 @,220.05",
            "--columns station=who,time=2,ztd=3:cm --timezone UTC --date-order dmy",
        ),
    ] {
        scratch.write(
            "ztd.csv",
            weather(header, |_, clock| row.replace('@', clock)) + "Mean,2200.5\nEnd of data\n",
        );
        assert_eq!(scratch.converted(flags, "ztd_mm"), [2200.5; 48], "{header}");
        let last = scratch.rows("out.csv").remove(47);
        assert_eq!([&last["station"], &last["time"]], ["Roof | east", "2019-03-04T23:30:00Z"], "{header}");
    }
    scratch.convert("").failed(1, &["ztd.csv", "--columns ztd="]);
}

#[test]
fn a_delay_table_may_hold_its_position() {
    let scratch = Scratch::with_day();
    let expected = scratch.converted("", "zhd_mm");
    // The geoid is 48 m above the ellipsoid there.
    for (label, metres, told) in
        [("Elevation (m)", 900, ""), ("ellipsoidal_height_m", 948, ""), ("Height", 900, "sea level")]
    {
        let header = format!("time,Latitude (°N),lon,{label},ztd_mm");
        scratch.write(
            "placed.csv",
            weather(&header, |_, clock| format!("2019-03-04T{clock}Z,47,8,{metres},2200")),
        );
        scratch.run("pwv placed.csv --out out.csv", &[]).succeeded().told(&[told]);
        assert!((scratch.column("out.csv", "zhd_mm")[0] - expected[0]).abs() < 0.5, "{label}");
    }
}

#[test]
fn what_a_delay_table_leaves_unsaid_is_told() {
    let scratch = Scratch::new();
    let header = "station,time,lat,lon,elevation_m,ZTD (mm),Pressure (hPa),sigma";
    let table = weather(header, |_, clock| format!("Roof,2019-03-04T{clock}Z,47,8,900 m,2200 mm,910,1.5"));
    scratch.write("ztd.csv", table.replacen("Roof", "Rooof", 1));
    let told = ["`sigma` is the error of", "pressure at the antenna", "`Rooof` has the position of `Roof`"];
    scratch.run("pwv ztd.csv --out out.csv", &[]).succeeded().told(&told);
    assert_eq!(scratch.column("out.csv", "ztd_mm"), [2200.0; 48]);
    assert_eq!(scratch.column("out.csv", "pressure_hpa"), [910.0; 48]);
}

#[test]
fn names_in_legacy_code_pages_are_read_with_a_warning() {
    let scratch = Scratch::new();
    let table = weather("station,time,ztd_mm", |_, clock| format!("@,2019-03-04T{clock}Z,2200"));
    for (name, bytes) in [
        ("Москва", &b"\xcc\xee\xf1\xea\xe2\xe0"[..]),
        ("北京房山", b"\xb1\xb1\xbe\xa9\xb7\xbf\xc9\xbd"),
        ("서울관측소", b"\xbc\xad\xbf\xef\xb0\xfc\xc3\xf8\xbc\xd2"),
    ] {
        scratch.write("ztd.csv", table.split('@').map(str::as_bytes).collect::<Vec<_>>().join(bytes));
        scratch.convert("").succeeded().told(&["not UTF-8"]);
        assert_eq!(scratch.rows("out.csv")[0]["station"], name);
    }
}

#[test]
fn a_sounding_is_one_however_its_rows_repeat_or_name_the_station() {
    let scratch = Scratch::with_day();
    let plain = soundings("47.1,8", 400);
    let named = plain.replace("\n2019", "\nPayerne,2019").replacen("time", "station,time", 1);
    let mut lines: Vec<&str> = named.split_inclusive('\n').collect();
    lines.splice(1..1, [lines[1]; 9]);
    let repeated = lines.concat();
    lines[1..].sort_by_key(|line| line.split(',').nth(5).unwrap().parse::<u32>().unwrap());
    let biases_mm = [
        &plain,
        &named.replacen("Payerne", "PAYERNE", 1),
        &named.replacen("Payerne", "Payerne.", 1),
        &(named.clone() + "Total,,,,99999,,,\n"),
        &repeated,
        &lines.concat(),
    ]
    .map(|text| {
        scratch.write("sondes.csv", text);
        let found = scratch.compare(&format!("ztd.csv --site {SITE} --sonde sondes.csv"), &[]);
        (figure(&found, "/n"), figure(&found, "/bias_mm"))
    });
    assert_eq!(biases_mm, [(2.0, biases_mm[0].1); 6]);
}

#[test]
fn compare_says_when_the_soundings_also_fed_the_series() {
    let scratch = Scratch::with_day();
    scratch.write("test.csv", weather_with(|_| 910.0));
    scratch.write("sondes.csv", soundings("47.1,8", 400));
    for (flags, is_fed) in [("--met test.csv", false), ("--met test.csv --sonde sondes.csv", true)] {
        scratch.convert(flags).succeeded();
        scratch.run("pwv out.csv --out again.csv", &[]).succeeded();
        for series in ["out.csv", "again.csv"] {
            let warnings =
                scratch.compare(&format!("{series} --sonde sondes.csv"), &[])["warnings"].to_string();
            assert_eq!(warnings.contains("soundings_not_independent"), is_fed, "{series} {flags}");
        }
    }
}
