//! GPT3 and the VMF products, from their files to one station.

use std::fs;

use zenwet_core::frames::{Ecef, Geodetic};
use zenwet_core::grids::{Vienna, WeatherModelFile};
use zenwet_core::time::UtcTime;
use zenwet_ingest::Source;
use zenwet_ingest::grids::read_weather_model;
use zenwet_models::troposphere::mapping::MappingFunction;
use zenwet_models::troposphere::weather_model::{Origin, Unavailable, WeatherModel};
use zenwet_testdata::{real_data, real_data_test};

use crate::troposphere::utc;
use crate::vectors;

fn read(names: &[&str]) -> Vec<WeatherModelFile> {
    names
        .iter()
        .map(|name| read_weather_model(&Source::file(real_data!("troposphere").join(name))).unwrap().value)
        .collect()
}

fn cut() -> Vec<WeatherModelFile> {
    read(&[
        "cut_2021-001/VMF3_20210101.H00",
        "cut_2021-001/VMF3_20210101.H06",
        "cut_2021-001/orography_ell_1x1.txt",
    ])
}

fn zimmerwald() -> Geodetic {
    Geodetic::from_ecef(&Ecef::new(4_331_297.0, 567_556.0, 4_633_134.0))
}

/// What a mapping function makes of 2.3 m of hydrostatic delay at 7°.
fn slant_mm(function: &MappingFunction) -> f64 {
    2300.0 * function.factors(7_f64.to_radians().sin()).hydrostatic
}

#[real_data_test("vectors/gpt3", "troposphere/gpt3_5")]
fn gpt3_matches_tu_wiens_routine_worldwide() {
    let files = read(&["gpt3_5.grd.gz"]);
    for row in vectors::read(&real_data!("vectors/gpt3_vmf3_500.csv")) {
        let [latitude_rad, longitude_rad, height_m] =
            ["lat_rad", "lon_rad", "height_m"].map(|name| row.number(name));
        let model = WeatherModel::new(&files, "", &Geodetic { latitude_rad, longitude_rad, height_m });
        let climate = model.climate(utc(row.number("mjd"))).unwrap();
        for (name, found) in [
            ("p_hpa", climate.pressure_hpa),
            ("t_c", climate.temperature_k - 273.15),
            ("e_hpa", climate.vapour_pressure_hpa),
            ("tm_k", climate.tm_k),
            ("ah", climate.coefficients.hydrostatic),
            ("aw", climate.coefficients.wet),
        ] {
            assert!(
                (found / row.number(name) - 1.0).abs() < 1e-8,
                "{name} at {latitude_rad}, {longitude_rad}: {found}"
            );
        }
    }
}

#[real_data_test("troposphere/", "days/2021-001")]
fn a_grids_pressure_matches_the_barometer_at_zimmerwald() {
    let model = WeatherModel::new(&cut(), "ZIMM", &zimmerwald());
    let met = fs::read_to_string(real_data!("days/2021-001/zimm0010.21m")).unwrap();
    let error_hpa = |line: &str| {
        let numbers: Vec<f64> =
            line.split_whitespace().map(|word| word.parse().ok()).collect::<Option<_>>()?;
        let time = utc(59_215.0).plus_seconds(3600.0 * numbers.get(3)? + 60.0 * numbers[4]);
        Some(model.zenith_delays(time).ok()?.pressure_hpa - numbers[6])
    };
    let errors_hpa: Vec<f64> = met.lines().filter_map(error_hpa).collect();
    println!("grid minus barometer, hPa: {errors_hpa:.2?}");
    assert!(errors_hpa.len() >= 12 && errors_hpa.iter().all(|error| error.abs() < 1.0));
}

#[real_data_test("troposphere/")]
fn vmf1_and_vmf3_grids_agree_across_the_globe() {
    let vmf1 = read(&["VMFG_20231210.H00.gz", "VMFG_20231210.H06.gz", "orography_ell.gz"]);
    let vmf3 = read(&["1x1/VMF3_20231210.H00.gz", "1x1/VMF3_20231210.H06.gz", "orography_ell_1x1.gz"]);
    let (mut zenith_mm, mut slants_mm) = (Vec::new(), Vec::new());
    for step in 0..=180 {
        let place = Geodetic::from_degrees(f64::from(step - 90), f64::from(step * 137 % 360) - 180.2, 500.0);
        let [old, new] = [(&vmf1, Vienna::Vmf1), (&vmf3, Vienna::Vmf3)].map(|(files, version)| {
            let (model, time) = (WeatherModel::new(files, "", &place), utc(60_288.1));
            (
                1e3 * model.zenith_delays(time).unwrap().hydrostatic_m,
                slant_mm(&model.mapping(version, time).unwrap().0),
            )
        });
        zenith_mm.push((old.0 - new.0).abs());
        slants_mm.push((old.1 - new.1).abs());
    }
    let [zenith_mm, slant_mm] =
        [zenith_mm, slants_mm].map(|mut mm| zenwet_core::statistics::median(&mut mm).unwrap());
    println!("median difference: hydrostatic delay {zenith_mm:.2} mm, mapping at 7° {slant_mm:.2} mm");
    assert!(zenith_mm < 2.0 && slant_mm < 3.0);
}

#[real_data_test("days/2013-001")]
fn a_site_wise_file_serves_the_station_it_names() {
    let files = read(&["../days/2013-001/2013001.vmf1_g"]);
    let (guadeloupe, time) = (Geodetic::from_degrees(16.26, -61.53, -25.0), utc(56_293.125));
    let model = WeatherModel::new(&files, "abmf00GLP", &guadeloupe);
    let (function, origin) = model.mapping(Vienna::Vmf1, time).unwrap();
    assert_eq!(origin, Origin::SiteWise(Vienna::Vmf1));
    assert!((slant_mm(&function) - slant_mm(&MappingFunction::gmf(&guadeloupe, time))).abs() < 5.0);
    // The mean of the file's own pressures at 00 and 06 h, a column that is not read.
    assert!((model.zenith_delays(time).unwrap().pressure_hpa - 1013.8).abs() < 0.3);
    let namesake = WeatherModel::new(&files, "ABMF", &Geodetic { height_m: 2000.0, ..guadeloupe });
    assert_eq!(namesake.zenith_delays(time), Err(Unavailable::NotHere(None)));
    let longer_name = WeatherModel::new(&files, "ABMF2", &guadeloupe);
    assert_eq!(longer_name.zenith_delays(time), Err(Unavailable::NotHere(None)));
}

#[real_data_test("troposphere/")]
fn what_the_files_cannot_say_is_said() {
    let (mut files, place) = (cut(), zimmerwald());
    let [night, noon, evening]: [UtcTime; 3] = [59_215.1, 59_215.5, 59_215.9].map(utc);
    let origin = |model: &WeatherModel, version, time| model.mapping(version, time).map(|found| found.1);
    let model = WeatherModel::new(&files, "ZIMM", &place);
    assert_eq!(model.zenith_delays(noon), Err(Unavailable::NotThen(noon)));
    assert_eq!(origin(&model, Vienna::Vmf3, noon), Ok(Origin::Gridded(Vienna::Vmf3)));
    assert_eq!(origin(&model, Vienna::Vmf3, evening), Err(Unavailable::NotThen(evening)));
    let far = WeatherModel::new(&files, "", &Geodetic::from_degrees(36.0, 140.0, 0.0));
    assert_eq!(far.zenith_delays(night), Err(Unavailable::NotHere(None)));

    files.pop();
    files.extend(read(&["gpt3_5.grd.gz", "orography_ell_5x5.gz"]));
    let model = WeatherModel::new(&files, "ZIMM", &place);
    assert_eq!(model.zenith_delays(night), Err(Unavailable::NoOrography));
    assert_eq!(origin(&model, Vienna::Vmf3, evening), Ok(Origin::Gpt3));
    assert_eq!(origin(&model, Vienna::Vmf1, night), Err(Unavailable::NotHere(Some(Vienna::Vmf1))));
}
