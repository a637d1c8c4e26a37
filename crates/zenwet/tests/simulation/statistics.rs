//! The errors against the truth.

use zenwet::{Ambiguities, Effect, Estimator, Site, System, ZwdNoise};
use zenwet_core::frames::Ecef;
use zenwet_simulate::{Scenario, Weather};

use crate::day::{Day, rms};

fn scenario(weather: Weather, seed: u64) -> Scenario {
    Scenario { weather, seed, interval_s: 60, ..Scenario::default() }
}

const WALK: Weather = Weather::RandomWalk { mm_per_sqrt_h: 3.0 };

fn assert_sigmas_are_honest(correlated_noise_mm: f64) {
    let days: Vec<_> =
        (1..=6).map(|seed| Day::new(&Scenario { correlated_noise_mm, ..scenario(WALK, seed) })).collect();
    let ratios = [Ambiguities::Float, Ambiguities::Fix].map(|ambiguities| {
        let of_day = |day: &Day| {
            let result = day.process(|settings| settings.ambiguities = ambiguities);
            [
                day.ztd_error_mm(&result),
                day.rms(&result, |row, air| Some((row.ztd_mm? - air.ztd_mm) / row.ztd_sigma_mm?)),
                day.rms(&result, |row, air| {
                    Some((row.gradient_north_mm? - air.gradient_north_mm) / row.gradient_north_sigma_mm?)
                }),
                day.rms(&result, |row, air| {
                    Some((row.gradient_east_mm? - air.gradient_east_mm) / row.gradient_east_sigma_mm?)
                }),
            ]
        };
        let by_day: Vec<_> = days.iter().map(of_day).collect();
        let [error_mm, ratios @ ..] = [0, 1, 2, 3].map(|figure| rms(by_day.iter().map(|day| day[figure])));
        println!(
            "correlated noise {correlated_noise_mm} mm, {ambiguities}: ZTD error {error_mm:.2} mm; \
             error over sigma of ZTD and the gradients {ratios:.2?}"
        );
        ratios
    });
    assert!(ratios.as_flattened().iter().all(|ratio| (0.8..1.25).contains(ratio)));
}

#[test]
fn errors_match_the_stated_sigmas_under_white_noise() {
    assert_sigmas_are_honest(0.0);
}

#[test]
fn errors_match_the_stated_sigmas_under_correlated_noise() {
    assert_sigmas_are_honest(4.0);
}

/// The ZTD error with `--zwd-noise auto`, at the default 3 mm/√h, and of the piecewise estimator.
fn errors_mm(weather: Weather) -> [f64; 3] {
    let day = Day::new(&scenario(weather, 1));
    let results = [
        day.process(|settings| settings.zwd_noise = ZwdNoise::Auto),
        day.process(|_| {}),
        day.process(|settings| settings.estimator = Estimator::Piecewise),
    ];
    let errors_mm = results.each_ref().map(|result| day.ztd_error_mm(result));
    let strength = results[0].summary.settings.zwd_noise_mm_per_sqrt_h.unwrap();
    println!("{weather:?}: chose {strength:.1} mm/√h; auto, at 3 mm/√h and piecewise {errors_mm:.2?} mm");
    errors_mm
}

#[test]
fn the_filter_follows_a_front_more_closely_than_straight_lines_do() {
    let [_, usual_mm, piecewise_mm] = errors_mm(Weather::Front);
    assert!(usual_mm < 0.5 * piecewise_mm);
}

#[test]
fn the_chosen_strength_wins_on_calm_and_stormy_days() {
    for [chosen_mm, usual_mm, _] in [Weather::Calm, Weather::Storm].map(errors_mm) {
        assert!(chosen_mm < usual_mm);
    }
}

#[test]
fn the_default_does_not_smooth_a_front_more_than_the_usual_strength_does() {
    let day = Day::new(&scenario(Weather::Front, 1));
    let usual = day.process(|settings| settings.zwd_noise = ZwdNoise::MmPerSqrtH(3.0));
    let white = day.process(|settings| {
        settings.zwd_noise = ZwdNoise::MmPerSqrtH(3.0);
        settings.ambiguities = Ambiguities::Float;
        settings.without = vec![Effect::CorrelatedErrors, Effect::EstimatedWeights];
    });
    let [default_mm, usual_mm, plain_mm] =
        [&day.process(|_| {}), &usual, &white].map(|result| day.ztd_error_mm(result));
    println!("Front: {default_mm:.2} mm by default, {plain_mm:.2} mm with a plain float filter at 3 mm/√h");
    assert!(default_mm <= usual_mm && default_mm <= plain_mm);
}

#[test]
fn the_strength_of_a_random_walk_is_recovered() {
    for mm_per_sqrt_h in [2.0, 5.0, 12.0] {
        let result = Day::new(&scenario(Weather::RandomWalk { mm_per_sqrt_h }, 1))
            .process(|settings| settings.zwd_noise = ZwdNoise::Auto);
        let found = result.summary.settings.zwd_noise_mm_per_sqrt_h.unwrap();
        println!("a walk of {mm_per_sqrt_h} mm/√h was found to be {found:.1}");
        assert!((found / mm_per_sqrt_h - 1.0).abs() < 0.25);
    }
}

/// Without noise, any term that the two sides treat differently stands out.
#[test]
fn each_system_alone_recovers_a_noiseless_day() {
    let quiet = Scenario {
        site: Site {
            latitude_deg: -23.0,
            longitude_deg: 134.0,
            ellipsoidal_height_m: 615.0,
            sea_level_height_m: 600.0,
        },
        systems: System::ALL.to_vec(),
        phase_noise_mm: 0.0,
        code_noise_m: 0.0,
        ..scenario(Weather::RandomWalk { mm_per_sqrt_h: 0.0 }, 1)
    };
    let day = Day::new(&quiet);
    for systems in
        [&[System::Gps][..], &[System::Glonass], &[System::Galileo], &[System::Beidou, System::Qzss]]
    {
        let result = day.process(|settings| settings.systems = systems.to_vec());
        let marker_mm = 1e3 * (Ecef::from(result.summary.marker_xyz_m) - day.truth.marker_m).norm();
        let (ztd_mm, residual_mm) = (day.ztd_error_mm(&result), result.summary.residuals.phase.rms_mm);
        println!(
            "{systems:?} without noise: ZTD {ztd_mm:.2} mm, marker {marker_mm:.2} mm, residuals {residual_mm:.2} mm"
        );
        assert!(ztd_mm < 0.5 && marker_mm < 1.5);
        assert_eq!(result.summary.residuals.phase_by_system.len(), systems.len());
    }
}
