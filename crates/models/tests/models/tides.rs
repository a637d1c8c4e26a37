//! Test cases of the IERS Conventions' software (DEHANTTIDEINEL and HARDISP).

use zenwet_core::frames::{Ecef, Geodetic};
use zenwet_core::products::LoadingRecord;
use zenwet_core::time::UtcTime;
use zenwet_models::sun_moon::{moon_position_m, sun_position_m};
use zenwet_models::tides::ocean::OceanLoading;
use zenwet_models::tides::solid;

#[test]
fn solid_tide_matches_the_iers_cases() {
    for (utc, vectors_m) in [
        (
            "2009-04-13T00:00:00Z",
            [
                [4075578.385, 931852.89, 4801570.154],
                [137859926952.015, 54228127881.435, 23509422341.696],
                [-179996231.920342, -312468450.131567, -169288918.59216],
                [0.077004203571, 0.063040563218, 0.055165681526],
            ],
        ),
        (
            "2012-07-13T00:00:00Z",
            [
                [1112189.66, -4842955.026, 3985352.284],
                [-54537460436.2357, 130244288385.279, 56463429031.5996],
                [300396716.912, 243238281.451, 120548075.939],
                [-0.020368314796, 0.056582547762, -0.075976796769],
            ],
        ),
        (
            "2015-07-15T00:00:00Z",
            [
                [1112200.5696, -4842957.8511, 3985345.9122],
                [100210282451.6279, 103055630398.316, 56855096480.4475],
                [369817604.4348, 1897917.5258, 120804980.8284],
                [0.005095708692, 0.082866302598, -0.06366349254],
            ],
        ),
    ] {
        let [site_m, sun_m, moon_m, expected_m] = vectors_m.map(Ecef::from);
        let time = utc.parse::<UtcTime>().unwrap().to_gps();
        let error_m = (solid::displacement_m(&site_m, &sun_m, &moon_m, time) - expected_m).norm();
        assert!(error_m < 1e-9, "{utc}: {error_m} m");
    }
}

/// The expected values are hourly, in micrometres up, south and west.
fn assert_loading(amplitudes_mm: [[f64; 11]; 3], phases_deg: [[f64; 11]; 3], expected_um: [[i32; 24]; 3]) {
    let amplitudes_m = amplitudes_mm.map(|row| row.map(|mm| mm / 1e3));
    let record = LoadingRecord { name: String::new(), place: None, amplitudes_m, phases_deg };
    let start = "2009-06-25T01:10:45Z".parse::<UtcTime>().unwrap().to_gps();
    // From the middle, the edge and far outside of the span that was prepared.
    for days_off in [0.5, -1.5, 400.0] {
        let loading = OceanLoading::new(&record, start.plus_seconds(days_off * 86_400.0));
        for hour in 0..24 {
            let found_m = loading.displacement_m(start.plus_seconds(3600.0 * hour as f64));
            for (found_m, expected_um) in
                [found_m.up, -found_m.north, -found_m.east].into_iter().zip(expected_um)
            {
                let error_um = found_m * 1e6 - f64::from(expected_um[hour]);
                assert!(error_um.abs() < 1.5, "hour {hour}, prepared {days_off} days off: {error_um} µm");
            }
        }
    }
}

#[test]
fn ocean_loading_matches_the_iers_case_of_onsala() {
    assert_loading(
        [
            [3.52, 1.23, 0.8, 0.32, 1.87, 1.12, 0.63, 0.03, 0.82, 0.44, 0.37],
            [1.44, 0.35, 0.35, 0.08, 0.53, 0.49, 0.18, 0.09, 0.12, 0.05, 0.06],
            [0.86, 0.23, 0.23, 0.06, 0.29, 0.28, 0.1, 0.07, 0.04, 0.02, 0.01],
        ],
        [
            [-64.7, -52.0, -96.2, -55.2, -58.8, -151.4, -65.6, -138.1, 8.4, 5.2, 2.1],
            [85.5, 114.5, 56.5, 113.6, 99.4, 19.1, 94.1, -10.4, -167.4, -170.0, -177.7],
            [109.5, 147.0, 92.7, 148.8, 50.5, -55.1, 36.4, -170.4, -15.0, 2.3, 5.2],
        ],
        [
            [
                3094, 1812, 218, -1104, -1668, -1209, 235, 2337, 4554, 6271, 6955, 6299, 4305, 1294, -2163,
                -5375, -7695, -8669, -8143, -6290, -3566, -593, 1992, 3689,
            ],
            [
                -1538, -950, -248, 404, 863, 1042, 926, 580, 125, -291, -537, -526, -244, 245, 819, 1326,
                1622, 1610, 1262, 633, -155, -941, -1561, -1889,
            ],
            [
                -895, -193, 421, 741, 646, 137, -667, -1555, -2278, -2615, -2430, -1706, -559, 793, 2075,
                3024, 3448, 3272, 2557, 1477, 282, -766, -1457, -1680,
            ],
        ],
    );
}

#[test]
fn ocean_loading_matches_the_iers_case_of_reykjavik() {
    assert_loading(
        [
            [23.59, 14.81, 4.48, 4.19, 2.73, 0.33, 0.88, 0.05, 0.81, 0.34, 0.34],
            [5.14, 2.8, 0.89, 0.78, 1.06, 0.74, 0.35, 0.18, 0.04, 0.01, 0.03],
            [2.09, 0.77, 0.51, 0.21, 1.51, 0.66, 0.47, 0.19, 0.14, 0.08, 0.06],
        ],
        [
            [78.5, 102.3, 76.3, 104.1, -52.0, -160.4, -52.6, -128.0, -174.8, -175.7, -178.1],
            [54.2, 93.8, 38.9, 96.9, 2.3, -12.5, 3.1, -31.6, -144.4, -122.6, -173.5],
            [156.2, -167.1, 141.9, -164.9, 155.9, 178.7, 155.6, -168.5, 177.7, 178.7, 179.7],
        ],
        [
            [
                -5940, 13516, 29599, 38468, 38098, 28780, 13016, -5124, -21047, -30799, -32056, -24698,
                -10814, 5849, 20857, 30226, 31437, 24079, 9945, -7426, -23652, -34618, -37515, -31544,
            ],
            [
                -1245, -1086, -353, 699, 1721, 2363, 2371, 1653, 310, -1383, -3048, -4288, -4794, -4416,
                -3208, -1413, 594, 2389, 3606, 4022, 3601, 2505, 1044, -402,
            ],
            [
                -278, 3212, 5483, 5997, 4690, 1974, -1369, -4390, -6225, -6313, -4549, -1314, 2623, 6291,
                8766, 9402, 7996, 4844, 663, -3581, -6911, -8585, -8270, -6125,
            ],
        ],
    );
}

/// Earth-fixed positions from ERFA (`epv00`, `moon98` and `c2t06a`, with UT1 = UTC): the Sun in 1000 km, the Moon in km.
const EPHEMERIS: [(&str, [i32; 3], [i32; 3]); 12] = [
    ("1995-01-01T00:00:00Z", [-135342, -1898, -57604], [-338793, 36767, -120363]),
    ("1998-06-12T07:00:00Z", [36288, 134891, 59698], [74598, -358384, -124165]),
    ("2001-11-23T14:00:00Z", [115591, -76150, -51564], [141637, 367429, -92014]),
    ("2004-04-06T21:00:00Z", [-104109, -106148, 17808], [157374, 319139, -83663]),
    ("2007-09-17T04:00:00Z", [-72129, 131807, 6350], [-368390, 22614, -166104]),
    ("2010-02-28T11:00:00Z", [139482, 45698, -20401], [-346315, -84009, 35573]),
    ("2013-07-11T18:00:00Z", [3434, -140960, 56982], [246361, -309519, 52784]),
    ("2016-12-22T01:00:00Z", [-130201, 35753, -58521], [31123, 398772, -12338]),
    ("2019-05-05T08:00:00Z", [74198, 124435, 42102], [158652, 341407, 88921]),
    ("2022-10-16T15:00:00Z", [97377, -110501, -23398], [-302004, -193412, 185805]),
    ("2025-03-27T22:00:00Z", [-127421, -77439, 7735], [-352915, -74672, -41016]),
    ("2028-08-10T05:00:00Z", [-41121, 140284, 40272], [359600, -173701, 64707]),
];

#[test]
fn the_short_series_for_sun_and_moon_cost_the_tide_under_a_fifth_of_a_millimetre() {
    let mut worst_m = 0.0_f64;
    for (utc, sun, moon) in EPHEMERIS {
        let time = utc.parse::<UtcTime>().unwrap().to_gps();
        let [sun_m, moon_m] =
            [(sun, 1e6), (moon, 1e3)].map(|(xyz, unit_m)| Ecef::from(xyz.map(f64::from)) * unit_m);
        for step in 0..60 {
            let site_m =
                Geodetic::from_degrees(f64::from(3 * step - 90), f64::from(137 * step), 0.0).to_ecef();
            let ours_m = solid::displacement_m(&site_m, &sun_position_m(time), &moon_position_m(time), time);
            worst_m = worst_m.max((ours_m - solid::displacement_m(&site_m, &sun_m, &moon_m, time)).norm());
        }
    }
    println!("largest error of the tide: {:.3} mm", worst_m * 1e3);
    assert!(worst_m < 2e-4);
}
