//! A solution with the account of how it was made.

use zenwet_core::diagnostic::{Bearing, Diagnostic, listed};
use zenwet_core::solution::{FORMAT_VERSION, StationDay, UsedSettings};
use zenwet_core::time::Date;
use zenwet_estimator::Solution;

use super::Observations;
use crate::products::{Provenance, Satellites};
use crate::{Effect, Estimator, Settings};

pub(super) fn assemble(
    observations: &Observations,
    satellites: &Satellites,
    settings: &Settings,
    solution: Solution,
    mut provenance: Provenance,
) -> StationDay {
    if solution.rows.first().is_some_and(|row| row.time.date() > Date::LEAP_SECONDS_KNOWN_UNTIL) {
        let message = format!(
            "the built-in table of leap seconds ends on {}; assuming none since",
            Date::LEAP_SECONDS_KNOWN_UNTIL
        );
        provenance.say(Bearing::Assumed, "leap_seconds", message);
    }
    if !settings.without.is_empty() {
        provenance.say(
            Bearing::Unmodelled,
            "without",
            format!("left out on request: {}", listed(&settings.without)),
        );
    }
    if let Some(satellite) =
        settings.trace.filter(|_| solution.trace.as_ref().is_some_and(|table| table.lines().count() < 2))
    {
        provenance.say(Bearing::Dropped, "empty_trace", format!("{satellite} has no measurements to trace"));
    }

    let mut day = StationDay::default();
    let (summary, station) = (&mut day.summary, &observations.records.station);
    summary.format_version = FORMAT_VERSION;
    summary.software = concat!("zenwet ", env!("CARGO_PKG_VERSION")).to_owned();
    summary.station = observations.station().to_owned();
    summary.marker_name.clone_from(&station.marker_name);
    summary.marker_number.clone_from(&station.marker_number);
    summary.receiver.clone_from(&station.receiver);
    summary.marker_xyz_m = solution.marker_m.map(|value_m| rounded(value_m, 4)).into();
    summary.marker_sigma_xyz_m = solution.marker_sigma_m.map(|sigma_m| rounded(sigma_m, 4));
    (summary.frame, summary.centre) = (satellites.frame.clone(), satellites.centre.clone());
    summary.settings = used_settings(settings, &solution);
    summary.inputs = provenance.inputs;
    (summary.warnings, summary.notes) = provenance.diagnostics.into_iter().partition(Diagnostic::is_warning);
    (summary.signals, summary.residuals) = (solution.signals, solution.residuals);
    (summary.ambiguities, summary.dropped) = (solution.ambiguities, solution.dropped);
    (day.series.station, day.series.rows) = (summary.station.clone(), solution.rows);
    (day.slants, day.trace) = (solution.slants, solution.trace);
    day
}

fn rounded(value: f64, decimals: i32) -> f64 {
    (value * 10_f64.powi(decimals)).round() / 10_f64.powi(decimals)
}

fn used_settings(settings: &Settings, solution: &Solution) -> UsedSettings {
    let is_piecewise = settings.estimator == Estimator::Piecewise;
    let mut used = UsedSettings::default();
    used.systems = solution.systems.iter().map(|system| system.letter()).collect();
    (used.cutoff_deg, used.sampling_s, used.interval_s) =
        (settings.cutoff_deg, solution.sampling_s, settings.interval_s.into());
    used.estimator = settings.estimator.to_string();
    used.knot_spacing_s = is_piecewise.then_some(settings.knot_spacing_s.into());
    used.zwd_noise_mm_per_sqrt_h = solution.zwd_noise_mm_per_sqrt_h.map(|strength| rounded(strength, 2));
    used.zwd_noise_estimated = settings.learns_zwd_noise();
    used.gradient_noise_estimated = settings.learns_gradient_noise();
    used.gradient_noise_mm_per_sqrt_h = match used.gradient_noise_estimated {
        true => solution.gradient_noise_mm_per_sqrt_h.map(|strength| rounded(strength, 2)),
        false => settings.uses(Effect::Gradients).then_some(settings.gradient_noise_mm_per_sqrt_h),
    };
    (used.mapping, used.ambiguities) = (settings.mapping.to_string(), settings.ambiguities.to_string());
    used.position_held = settings.position_m.is_some();
    used.without = settings.without.iter().map(Effect::to_string).collect();
    used
}
