//! The errors against the truth.

use zenwet::{Ambiguities, Effect, Estimator, Preset, Settings, Site, System, ZwdNoise};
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

/// The ZTD error by default, at a constant 3 mm/√h, and of the piecewise estimator.
fn errors_mm(weather: Weather) -> [f64; 3] {
    let day = Day::new(&scenario(weather, 1));
    let results = [
        day.process(|_| {}),
        day.process(|settings| settings.zwd_noise = ZwdNoise::MmPerSqrtH(3.0)),
        day.process(|settings| settings.estimator = Estimator::Piecewise),
    ];
    let errors_mm = results.each_ref().map(|result| day.ztd_error_mm(result));
    let strength = results[0].summary.settings.zwd_noise_mm_per_sqrt_h.unwrap();
    println!("{weather:?}: chose {strength:.1} mm/√h; default, at 3 mm/√h and piecewise {errors_mm:.2?} mm");
    errors_mm
}

#[test]
fn the_filter_follows_a_front_more_closely_than_straight_lines_do() {
    let [default_mm, _, piecewise_mm] = errors_mm(Weather::Front);
    assert!(default_mm < 0.5 * piecewise_mm);
}

#[test]
fn the_default_beats_the_customary_strength_on_calm_and_stormy_days() {
    for [default_mm, customary_mm, _] in [Weather::Calm, Weather::Storm].map(errors_mm) {
        assert!(default_mm < customary_mm);
    }
}

#[test]
fn the_default_follows_a_front_as_closely_as_a_plain_filter_does() {
    let day = Day::new(&scenario(Weather::Front, 1));
    let white = day.process(|settings| {
        settings.zwd_noise = ZwdNoise::MmPerSqrtH(3.0);
        settings.ambiguities = Ambiguities::Float;
        settings.without = vec![Effect::CorrelatedErrors, Effect::EstimatedWeights];
    });
    let [default_mm, plain_mm] = [&day.process(|_| {}), &white].map(|result| day.ztd_error_mm(result));
    println!("Front: {default_mm:.2} mm by default, {plain_mm:.2} mm with a plain float filter at 3 mm/√h");
    assert!(default_mm <= plain_mm);
}

#[test]
fn with_the_papers_settings_and_clocks_the_filter_beats_the_pieces_on_a_front() {
    for seed in 1..=5 {
        let systems = vec![System::Gps];
        let day = Day::new(&Scenario { systems, clock_interval_s: 900, ..scenario(Weather::Front, seed) });
        let [filter_mm, pieces_mm] = [Estimator::Kalman, Estimator::Piecewise].map(|estimator| {
            day.ztd_error_mm(&day.process(|settings: &mut Settings| {
                settings.apply_preset(Preset::Ohtani1997);
                settings.estimator = estimator;
            }))
        });
        println!("the preset, seed {seed}: filter {filter_mm:.2} mm, pieces {pieces_mm:.2} mm");
        assert!(filter_mm <= 0.6 * pieces_mm);
    }
}

#[test]
fn a_search_that_ends_at_its_bound_is_said() {
    let says = |phase_noise_mm| {
        let noisy = Scenario { phase_noise_mm, systems: vec![System::Gps], ..scenario(WALK, 1) };
        let summary = Day::new(&noisy).process(|_| {}).summary;
        summary.warnings.iter().any(|said| said.code == "noise_at_bound")
    };
    assert!(says(100.0) && !says(1.5));
}

#[test]
fn the_strength_of_a_random_walk_is_recovered() {
    for mm_per_sqrt_h in [2.0, 5.0, 12.0] {
        let day = Day::new(&scenario(Weather::RandomWalk { mm_per_sqrt_h }, 1));
        let result = day.process(|_| {});
        let known = day.process(|settings| settings.zwd_noise = ZwdNoise::MmPerSqrtH(mm_per_sqrt_h));
        let found = result.summary.settings.zwd_noise_mm_per_sqrt_h.unwrap();
        let [error_mm, least_mm] = [&result, &known].map(|result| day.ztd_error_mm(result));
        println!(
            "a walk of {mm_per_sqrt_h} mm/√h was found to be {found:.1}; error {error_mm:.2} mm, {least_mm:.2} if known"
        );
        assert!((found / mm_per_sqrt_h - 1.0).abs() < 0.25 && error_mm < 1.2 * least_mm);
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
