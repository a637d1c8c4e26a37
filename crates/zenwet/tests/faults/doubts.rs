//! Data that cannot give a trustworthy result: each is refused or flagged, with the cause.

mod phases;
mod positions;

use zenwet_core::frames::Ecef;
use zenwet_testdata::real_data_test;

use crate::antennas::move_antenna;
use crate::days::GPS;
use crate::run::Outcome;

/// Either the run is refused for `cause`, or it warns of it and most rows with a value have the flag.
#[track_caller]
fn assert_doubted(outcome: &Outcome, flag: &str, cause: &str) {
    if outcome.status != Some(0) {
        return outcome.assert_refused(&["day.obs", cause]);
    }
    let flags: Vec<_> = outcome
        .column("flag")
        .into_iter()
        .zip(outcome.ztd_mm())
        .filter(|(_, ztd_mm)| ztd_mm.is_some())
        .collect();
    let flagged = flags.iter().filter(|(flags, _)| flags.contains(flag)).count();
    assert!(2 * flagged > flags.len(), "{flagged} of {} rows have {flag}\n{}", flags.len(), outcome.terminal);
    outcome.assert_warns(&[cause]);
}

/// Every row is flagged, or near the clean run's. Returns how many are flagged.
#[track_caller]
fn assert_honest(outcome: &Outcome, clean: &Outcome, case: &str) -> usize {
    assert_eq!(outcome.status, Some(0), "{case}: {}", outcome.terminal);
    let (flags, delays_mm) = (outcome.column("flag"), outcome.ztd_mm().into_iter().zip(clean.ztd_mm()));
    let unflagged = flags.iter().zip(delays_mm).filter(|(flags, _)| flags.is_empty());
    let errors_mm: Vec<f64> =
        unflagged.filter_map(|(_, (ours, clean))| Some((ours? - clean?).abs())).collect();
    let rms_mm = (errors_mm.iter().map(|mm| mm * mm).sum::<f64>() / errors_mm.len().max(1) as f64).sqrt();
    let worst_mm = errors_mm.iter().copied().fold(0.0, f64::max);
    println!("{case}: {} rows unflagged, {rms_mm:.2} mm RMS, worst {worst_mm:.2}", errors_mm.len());
    assert!(rms_mm <= 3.0 && worst_mm <= 8.0, "{case}: {}", outcome.terminal);
    flags.iter().filter(|flags| !flags.is_empty() && *flags != "no_data").count()
}

#[real_data_test]
fn a_clean_day_is_not_doubted() {
    assert_eq!(GPS.clean.column("flag"), [""; 144]);
    assert!(!GPS.clean.summary()["warnings"].to_string().contains("doubtful"));
}

#[real_data_test]
fn single_frequency_data() {
    GPS.altered(|file| file.keep_values(|_, name| name.ends_with('1')))
        .run()
        .assert_refused(&["day.obs", "frequenc"]);
}

#[track_caller]
fn assert_motion_is_told(shift_m: fn(f64) -> Ecef) {
    let job = GPS.altered(|file| move_antenna(file, |index| shift_m(index as f64 / 120.0)));
    assert_doubted(&job.run(), "moving_antenna", "mov");
}

#[real_data_test]
fn a_receiver_that_wanders() {
    assert_motion_is_told(|hours| Ecef::new((3.0 * hours).sin(), (2.0 * hours).cos(), 0.0) * 20.0);
}

#[real_data_test]
fn a_receiver_that_creeps() {
    assert_motion_is_told(|hours| Ecef::new(1.0, -0.5, 0.0) * hours / 24.0);
}

#[real_data_test]
fn an_antenna_that_steps_again_and_again() {
    assert_motion_is_told(|hours| Ecef::new(0.2, -0.1, 0.0) * ((hours / 3.3).floor() % 2.0));
}

#[real_data_test]
fn a_few_minutes_of_data() {
    for epochs in [1, 8, 50] {
        let outcome = GPS.altered(|file| file.epochs = file.epochs[1200..1200 + epochs].to_vec()).run();
        assert_doubted(&outcome, "short_span", "span");
    }
}

#[real_data_test]
fn few_satellites() {
    let job = GPS.altered(|file| file.epochs[200..].iter_mut().for_each(|epoch| epoch.records.truncate(3)));
    assert_doubted(&job.run(), "few_satellites", "satellites");
}

#[real_data_test]
fn large_residuals() {
    let noise_m = |index: usize, satellite: &str, _: &str| {
        0.08 * (index as f64 * (0.21 + satellite[1..].parse::<f64>().unwrap() / 150.0)).sin()
    };
    assert_doubted(&GPS.altered(|file| file.lengthen(noise_m)).run(), "large_residuals", "residuals");
}

#[real_data_test]
fn water_vapour_negative_beyond_its_error() {
    let rows = (0..24).map(|hour| format!("2013-01-01T{hour:02}:00:00Z,1045.0,10.0\n"));
    let job = GPS.job().with(&["--met", "weather.csv", "--met-pressure", "station"]);
    job.write("weather.csv", format!("time,pressure_hpa,temperature_c\n{}", rows.collect::<String>()));
    assert_doubted(&job.run(), "negative_pwv", "negative");
}
