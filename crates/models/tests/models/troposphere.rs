//! Mapping functions, GPT and the hydrostatic delay.

use zenwet_core::frames::Geodetic;
use zenwet_core::time::{Date, UtcTime};
use zenwet_models::troposphere::gpt::gpt;
use zenwet_models::troposphere::mapping::{Factors, MappingFunction, ViennaCoefficients, gradient_factor};
use zenwet_models::troposphere::saastamoinen::hydrostatic_delay_m;
use zenwet_testdata::{real_data, real_data_test};

use crate::vectors;

/// The zenith angle of the IERS test cases.
const ZENITH_RAD: f64 = 1.278_564_131;

/// Their site.
fn green_bank(height_m: f64) -> Geodetic {
    Geodetic { latitude_rad: 0.670_866_576_7, longitude_rad: -1.393_397_187, height_m }
}

pub fn utc(mjd: f64) -> UtcTime {
    UtcTime::start_of(Date::from_mjd(mjd as i32)).plus_seconds(mjd.fract() * 86_400.0)
}

fn sine(angle_deg: f64) -> f64 {
    angle_deg.to_radians().sin()
}

#[track_caller]
fn assert_factors(found: Factors, hydrostatic: f64, wet: f64, tolerance: f64) {
    assert!((found.hydrostatic - hydrostatic).abs() < tolerance, "{found:?}, not {hydrostatic}");
    assert!((found.wet - wet).abs() < tolerance, "{found:?}, not {wet}");
}

#[test]
fn gmf_matches_the_iers_case() {
    let gmf = MappingFunction::gmf(&green_bank(844.715), utc(55_055.0));
    assert_factors(gmf.factors(ZENITH_RAD.cos()), 3.425_245_519_339, 3.449_589_116_182, 1e-11);
}

#[test]
fn vmf1_matches_the_iers_cases_with_and_without_height() {
    for (height_m, hydrostatic) in [(0.0, 3.424_342_122_738), (824.17, 3.425_088_087_973)] {
        let a = ViennaCoefficients { hydrostatic: 0.001_276_83, wet: 0.000_609_55, height_m };
        let vmf1 = MappingFunction::vmf1(&a, &green_bank(824.17), utc(55_055.0));
        assert_factors(vmf1.factors(ZENITH_RAD.cos()), hydrostatic, 3.448_299_714_693, 1e-11);
    }
}

#[test]
fn vmf3_and_niell_match_orekits_cases() {
    let a = ViennaCoefficients { hydrostatic: 0.001_234_62, wet: 0.000_471_01, height_m: 0.0 };
    let vmf3 = MappingFunction::vmf3(&a, &Geodetic::from_degrees(37.5, 277.5, 0.0), utc(58_447.0));
    assert_factors(vmf3.factors(sine(5.0)), 10.132_802, 10.879_154, 1e-6);
    assert_factors(vmf3.factors(sine(38.0)), 1.621_024, 1.623_023, 1e-6);
    let niell = MappingFunction::niell(&Geodetic::from_degrees(48.0, 0.0, 68.0), utc(49_353.0));
    assert_factors(niell.factors(sine(5.0)), 10.156, 10.748, 1e-3);
}

#[real_data_test("vectors/gpt3")]
fn vmf3_matches_tu_wiens_routine_worldwide() {
    let rows = vectors::read(&real_data!("vectors/gpt3_vmf3_500.csv"));
    assert_eq!(rows.len(), 500);
    for row in rows {
        let [latitude_rad, longitude_rad, height_m, hydrostatic, wet] =
            ["lat_rad", "lon_rad", "height_m", "vmf3_input_ah", "vmf3_input_aw"].map(|name| row.number(name));
        let a = ViennaCoefficients { hydrostatic, wet, height_m };
        let vmf3 = MappingFunction::vmf3(
            &a,
            &Geodetic { latitude_rad, longitude_rad, height_m },
            utc(row.number("mjd")),
        );
        let found = vmf3.factors(row.number("zenith_rad").cos());
        assert_factors(found, row.number("vmf3_ht_hyd"), row.number("vmf3_ht_wet"), 1e-9 * found.wet.powi(2));
    }
}

#[test]
fn cfa_has_its_nominal_value_in_the_nominal_atmosphere() {
    assert_factors(
        MappingFunction::cfa(1000.0, 293.15, 0.0, 0.0).factors(sine(5.0)),
        10.125_65,
        10.125_65,
        1e-5,
    );
}

/// Every function, in the climate of a place.
fn all_functions(place: &Geodetic, time: UtcTime) -> [(&'static str, MappingFunction); 5] {
    let climate = gpt(place, time);
    let hydrostatic = 0.001_28 - 0.000_11 * place.latitude_rad.sin().powi(2);
    let a = ViennaCoefficients { hydrostatic, wet: 0.000_56, height_m: place.height_m };
    [
        ("GMF", MappingFunction::gmf(place, time)),
        ("Niell", MappingFunction::niell(place, time)),
        ("CfA", MappingFunction::cfa(climate.pressure_hpa, climate.temperature_k, 5.0, place.height_m)),
        ("VMF1", MappingFunction::vmf1(&a, place, time)),
        ("VMF3", MappingFunction::vmf3(&a, place, time)),
    ]
}

#[test]
fn every_function_rises_from_one_stays_under_the_cosecant_and_resembles_gmf() {
    for latitude_deg in [-90.0, -62.0, -30.0, 0.0, 15.0, 47.0, 75.0, 90.0] {
        for (longitude_deg, height_m, mjd) in [(10.0, 0.0, 58_850.0), (-100.0, 3600.0, 59_030.5)] {
            let functions =
                all_functions(&Geodetic::from_degrees(latitude_deg, longitude_deg, height_m), utc(mjd));
            for (name, function) in functions {
                let mut above = function.factors(1.0);
                assert_factors(above, 1.0, 1.0, 1e-12);
                for elevation_deg in (3..=88).rev().step_by(5).map(f64::from) {
                    let factors = function.factors(sine(elevation_deg));
                    let context = format!("{name} at {latitude_deg}°, elevation {elevation_deg}°");
                    assert!(factors.hydrostatic > above.hydrostatic && factors.wet > above.wet, "{context}");
                    assert!(
                        factors.hydrostatic <= factors.wet && factors.wet < 1.0 / sine(elevation_deg),
                        "{context}"
                    );
                    above = factors;
                }
                let [own, gmf] =
                    [function, functions[0].1].map(|function| function.factors(sine(10.0)).hydrostatic);
                assert!((own / gmf - 1.0).abs() < 0.003, "{name} at {latitude_deg}°: {own} against {gmf}");
            }
        }
    }
}

/// Cold air is shallow, which brings the hydrostatic factor nearer to the cosecant.
#[test]
fn winter_raises_the_hydrostatic_factor_in_either_hemisphere() {
    for latitude_deg in [60.0, -60.0] {
        let place = Geodetic::from_degrees(latitude_deg, 20.0, 0.0);
        let [january, july] = [58_876.0, 59_058.0].map(|mjd| all_functions(&place, utc(mjd)));
        // The Vienna functions have that in `a`, which is fixed here. VMF1's `c` then works the other way.
        for ((name, january), (_, july)) in january.into_iter().zip(july).take(4) {
            let excess = january.factors(sine(5.0)).hydrostatic - july.factors(sine(5.0)).hydrostatic;
            let expected_sign = if name == "VMF1" { -latitude_deg } else { latitude_deg };
            assert!(excess * expected_sign > 0.0, "{name} at {latitude_deg}°: {excess}");
        }
    }
}

#[test]
fn gradient_factor_is_chen_and_herrings() {
    let elevation_rad = 7_f64.to_radians();
    let expected = 1.0 / (elevation_rad.sin() * elevation_rad.tan() + 0.0032);
    assert!((gradient_factor(elevation_rad.sin()) - expected).abs() < 1e-12);
    assert_eq!(gradient_factor(1.0), 0.0);
}

#[test]
fn gpt_matches_the_iers_case() {
    let climate = gpt(&green_bank(812.546), utc(55_055.0));
    assert!((climate.pressure_hpa - 918.071_063_875_7).abs() < 1e-9);
    assert!((climate.temperature_k - 273.15 - 19.319_141_810_1).abs() < 1e-9);
    assert!((climate.undulation_m + 42.191_856_437_2).abs() < 1e-9);
}

#[test]
fn hydrostatic_delay_matches_orekits_case_and_grows_where_gravity_is_weaker() {
    let at = |latitude_deg: f64, height_m| hydrostatic_delay_m(1013.25, latitude_deg.to_radians(), height_m);
    assert!((at(45.0, 0.0) - 2.306_97).abs() < 1e-5);
    assert!((at(0.0, 1000.0) - 2.313_77).abs() < 1e-5);
}
