use super::*;
use crate::testing::{hour, standard_sounding};

/// PW and Tm of the standard sounding's air by their definitions, as sums over metres of height.
fn by_definition(from_m: u32) -> (f64, f64) {
    let (mut over_t, mut over_t2) = (0.0, 0.0);
    for height_m in (from_m..11_000).map(|metre| f64::from(metre) + 0.5) {
        let (vapour_pa, kelvin) = (1000.0 * (-height_m / 2000.0).exp(), 288.15 - 0.0065 * height_m);
        if vapour_pa < 110.0 * saturation_pressure_hpa(kelvin) {
            over_t += vapour_pa / kelvin;
            over_t2 += vapour_pa / kelvin / kelvin;
        }
    }
    (over_t / 461.5, over_t / over_t2)
}

#[test]
fn columns_above_any_height_match_the_definitions() {
    let profile = Profile::new(&standard_sounding(hour(0.0), 0.0)).unwrap();
    for (height_m, standard_hpa) in [(0, 1013.25), (450, 960.34), (2000, 794.95)] {
        let (column, (pw_mm, tm_k)) = (profile.above(height_m.into()).unwrap(), by_definition(height_m));
        assert!((column.pw_mm / pw_mm - 1.0).abs() < 0.005, "{column:?} {pw_mm}");
        assert!((column.tm_k - tm_k).abs() < 0.1, "{column:?} {tm_k}");
        assert!((column.pressure_hpa - standard_hpa).abs() < 0.6, "{column:?}");
    }
    assert!(profile.above(12_000.0).is_none());
}

#[test]
fn the_layer_below_the_launch_site_is_restored() {
    let profile = Profile::new(&standard_sounding(hour(0.0), 400.0)).unwrap();
    let (true_mm, _) = by_definition(0);
    assert!(true_mm - profile.whole().pw_mm > 2.5);
    assert!((profile.above(0.0).unwrap().pw_mm - true_mm).abs() < 0.1);
    assert!(profile.above(-1200.0).is_none());
}

#[test]
fn the_ground_is_found_from_a_higher_level_and_order_does_not_matter() {
    let mut sounding = standard_sounding(hour(0.0), 300.0);
    sounding.levels[..4].iter_mut().for_each(|level| level.height_m = None);
    sounding.levels.reverse();
    assert!((Profile::new(&sounding).unwrap().ground_m().unwrap() - 300.0).abs() < 2.0);
}

#[test]
fn incomplete_soundings_are_refused_with_the_reason() {
    for (dry_levels, defect) in [
        (3..111, Defect::FewLevels),
        (0..6, Defect::StartsHigh),
        (30..111, Defect::EndsLow),
        (5..35, Defect::Gap),
    ] {
        let mut sounding = standard_sounding(hour(0.0), 0.0);
        sounding.levels[dry_levels].iter_mut().for_each(|level| level.vapour_pressure_hpa = None);
        assert_eq!(Profile::new(&sounding).unwrap_err(), defect);
    }
}
