//! Every real file of weather, soundings and delays is read, or refused for a fair reason.

use zenwet_testdata::{real_data, real_data_test};

use crate::support::{Scratch, series};

#[real_data_test("met/surface")]
fn surface_weather_in_every_format_reaches_the_rows() {
    const JMA_COLUMNS: &str =
        "--met-columns time=1,temperature=2:C,pressure=5:hPa --met-timezone JST --met-pressure station";
    const TOA5_FLAGS: &str = "--met-timezone UTC --met-pressure station";
    // Each site is at its barometer's height, so that the row shows the file's own reading.
    for (file, station, time, site, flags, expected_hpa) in [
        (
            "rinex_met/POTS00DEU_R_20232540000_01D_05M_MM.rnx.gz",
            "POTS",
            "2023-09-11T00:00",
            "52.379,13.066,92.6",
            "",
            1005.8,
        ),
        ("rinex_met/abvi0010.15m", "ABVI", "2015-01-01T00:00", "18.73,-64.33,5", "", 1018.6),
        ("rinex_met/cari0010.07m", "CARI", "1996-04-01T00:00", "45,7,200", "--met-height 200", 987.1),
        ("rinex_met/clar0020.00m", "CLAR", "2000-01-02T00:00", "34.11,-117.71,407", "", 970.5),
        ("rinex_met/example1.txt", "BAKO", "2021-01-07T00:00", "-6.491,106.849,139.6", "", 993.3),
        ("rinex_met/gode0030.96m", "GODE", "1996-01-03T00:23", "39.02,-76.83,47", "", 999.3),
        ("rinex_met/rinex_met", "POTS", "2018-02-01T00:00", "52.38,13.07,104", "", 987.1),
        ("rinex_met/tjch0330.15m", "TJCH", "2015-02-02T00:00", "31.28,121.5,20", "", 1030.5),
        ("rinex_met", "ZIMM", "2021-01-03T00:25", "46.877,7.465,907", "", 902.7),
        ("isd", "BARD", "2021-01-01T01:00", "69.06,18.54,77", "", 1003.9),
        ("isd", "LACR", "2015-01-01T00:53", "43.88,-91.25,200", "", 996.4),
        ("jma/2016_7.csv", "TOKY", "2016-06-30T16:00", "35.69,139.75,24", JMA_COLUMNS, 1010.4),
        ("jma/仙台_20200827.csv", "SEND", "2020-08-27T15:00", "38.26,140.9,44", "", 1007.2),
        ("jma/札幌_20200827.csv", "SAPP", "2020-08-26T16:00", "43.06,141.33,26", "", 1009.8),
        ("metar/asos.txt", "DELF", "2020-05-23T00:25", "51.96,4.44,0", "--met-station EHRD", 1019.0),
        ("toa5/test_raw1.txt", "KPCL", "2016-08-01T00:10", "79.91,-24.08,370", TOA5_FLAGS, 972.7),
    ] {
        let scratch = Scratch::new();
        scratch.write("ztd.csv", series(station, &format!("{time}:00Z"), 1));
        let line = format!("pwv ztd.csv --out out.csv --site {site} --met {{}} {flags}");
        scratch.run(&line, &[&real_data!("met/surface").join(file)]).succeeded();
        let pressure_hpa = scratch.column("out.csv", "pressure_hpa")[0];
        assert!((pressure_hpa - expected_hpa).abs() < 0.15, "{file}: {pressure_hpa}");
        assert_eq!(scratch.rows("out.csv")[0]["met_source"], "measured", "{file}");
    }
}

#[real_data_test("met/surface", "met/soundings")]
fn what_cannot_be_used_as_it_is_says_why() {
    let scratch = Scratch::with_day();
    for (flag, file, reason) in [
        ("--met", "surface/jma/data20131020-20141019.csv", "daily values"),
        ("--met", "surface/jma/2016_7.csv", "--met-columns"),
        ("--met", "surface/toa5/test_raw1.txt", "--met-timezone"),
        ("--met", "surface/metar/asos.txt", "--met-station"),
        ("--met", "soundings/igra/NLM00006260-data.txt", "a radiosonde file"),
        ("--sonde", "soundings/wyoming_csv/wyoming_no_data.txt", "has no sounding"),
        ("--sonde", "soundings/wyoming_html/wyoming_no_data.html", "has no sounding"),
    ] {
        let line = format!("pwv ztd.csv --out out.csv --site 47,8,900 {flag} {{}}");
        scratch.run(&line, &[&real_data!("met").join(file)]).failed(1, &[file, reason]);
    }
    assert!(scratch.rows("out.csv").iter().all(|row| row["met_source"] == "climatology"));
}

#[real_data_test("met/soundings")]
fn soundings_in_every_format_give_their_water() {
    for (file, start, expected_mm) in [
        ("wyoming_csv/wyoming_sounding.csv", "1999-05-03T23", 26.86),
        ("wyoming_csv/wyoming_high_alt_sounding.csv", "2010-12-09T11", 11.09),
        ("wyoming_csv/wyoming_missing_station_info.csv", "2011-12-31T23", 52.28),
        ("wyoming_csv/wyoming_sounding_heights.csv", "2023-05-22T11", 23.36),
        ("wyoming_html/wyoming_missing_station_info.html", "2011-12-31T23", 52.28),
        ("igra/NLM00006260-data.txt", "2020-12-31T23", 8.34),
    ] {
        let scratch = Scratch::new();
        scratch.write("pwv.csv", series("TEST", &format!("{start}:00:00Z"), 4));
        scratch.compare("pwv.csv --pairs pairs.csv --sonde {}", &[&real_data!("met/soundings").join(file)]);
        let pw_mm = scratch.column("pairs.csv", "other_mm")[0];
        assert!((pw_mm / expected_mm - 1.0).abs() <= 0.02, "{file}: {pw_mm}");
    }
}

#[real_data_test("met/soundings")]
fn the_nearest_of_many_sounding_stations_is_taken() {
    for (site, start, name) in
        [("48.2,16.4,200", "2015-01-23", "AUM00011035"), ("71.3,-156.6,10", "2010-06-01", "USM00070026")]
    {
        let scratch = Scratch::new();
        scratch.write("pwv.csv", series("TEST", &format!("{start}T00:00:00Z"), 48));
        let found =
            scratch.compare(&format!("pwv.csv --site {site} --sonde {{}}"), &[&real_data!("met/soundings")]);
        assert_eq!(found["by_station"]["TEST"]["other"], name);
    }
}

#[real_data_test("formats/ztd")]
fn delays_in_every_format_are_converted() {
    for (file, flags, stations, first_ztd_mm, first_pwv_mm) in [
        ("ABMF.2008.246.trop", "", 1, 2662.8, Some(59.91)),
        ("sinex_tro_2.00_GOP_example.txt", "", 2, 2334.3, Some(27.26)),
        ("IGS0OPSFIN_20231780000_01D_05M_MEDI00ITA_TRO.TRO", "", 1, 2458.9, None),
        ("COD0OPSFIN_20233440000_01D_01H_TRO.TRO.gz", "--station ABMF,ABPO", 2, 2464.2, None),
        ("cost716_v2.2a_NGA1_20210201.dat", "", 4, 2287.9, None),
        ("CO24032A.TRP", "--station BAIA --site 47.65,23.56,230", 1, 2326.03, None),
    ] {
        let scratch = Scratch::new();
        let outcome =
            scratch.run(&format!("pwv {{}} --out out.csv {flags}"), &[&real_data!("formats/ztd").join(file)]);
        assert_eq!(outcome.succeeded().stdout.matches("epochs").count(), stations, "{file}");
        assert_eq!(scratch.column("out.csv", "ztd_mm")[0], first_ztd_mm);
        // The producers' own PWV, where they give it with their wet delay and Tm.
        let pwv_mm = scratch.column("out.csv", "pwv_mm")[0];
        assert!(first_pwv_mm.is_none_or(|own_mm| (pwv_mm - own_mm).abs() < 0.03), "{file}: {pwv_mm}");
    }
    let unplaced = real_data!("formats/ztd/CO24032A.TRP");
    Scratch::new()
        .run("pwv {} --out out.csv", &[&unplaced])
        .failed(1, &["CO24032A.TRP", "--station BAIA --site"]);
}

#[real_data_test("days/2021-001", "troposphere/cut_2021-001", "troposphere/gpt3_5")]
fn a_weather_model_stands_in_for_a_barometer_and_gpt3_for_a_thermometer() {
    let scratch = Scratch::new();
    scratch.write("ztd.csv", series("ZIMM", "2021-01-01T00:30:00Z", 11));
    let pwv = "pwv ztd.csv --site 46.8771,7.4653,906.9";
    scratch.run(&format!("{pwv} --out met.csv --met {{}}"), &[&real_data!("days/2021-001")]).succeeded();
    let grids = [real_data!("troposphere/cut_2021-001"), real_data!("troposphere/gpt3_5.grd.gz")];
    let line = format!("{pwv} --out model.csv --tm gpt3 --products {{}} --products {{}}");
    scratch.run(&line, &[&grids[0], &grids[1]]).succeeded().told(&["weather model", "GPT3"]);
    assert!(scratch.rows("model.csv").iter().all(|row| row["met_source"] == "weather_model"));
    let [measured, modelled] = ["met.csv", "model.csv"].map(|name| scratch.column(name, "pressure_hpa"));
    assert!(crate::support::largest_difference(&measured, &modelled) < 1.0);
    scratch.run(&format!("{pwv} --out none.csv --tm gpt3"), &[]).failed(2, &["--products"]);
}
