//! Holds a barometer against a weather model, which shows the faults that its own record cannot.

use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::series::{MetSource, Site};
use zenwet_core::statistics::median;
use zenwet_core::time::Date;

use crate::air::DRY_GAS_CONSTANT_J_PER_KG_K;
use crate::background::Background;
use crate::sensors::Sensors;
use crate::span::Span;

/// An offset of so many standard deviations of the difference is a fault.
const OFFSET_SIGMAS: f64 = 2.0;
/// A change of the offset by so many of the model's is one too. Most of the model's error at a site is steady.
const DRIFT_SIGMAS: f64 = 1.5;
/// A record is split into at most so many stretches, each of at least so many days.
const MOST_STRETCHES: usize = 12;
const FEWEST_DAYS: usize = 3;
/// A geoid closer than this to the ellipsoid explains no offset.
const CLEAR_UNDULATION_M: f64 = 10.0;

/// What the readings within a span show; `None` if the model reaches none of them.
pub(crate) fn check_barometer(
    station: &str,
    site: &Site,
    span: Span,
    sensors: &Sensors,
    background: &Background,
) -> Option<Diagnostic> {
    let (mut differences, mut sigmas_hpa) = (Vec::new(), Vec::new());
    let readings = sensors.pressure_hpa.between(span.from, span.to);
    for &(time, measured_hpa) in readings {
        if let (MetSource::WeatherModel, sigma_hpa) = background.pressure_source(time) {
            differences.push((time.date(), measured_hpa - background.pressure_hpa(time)));
            sigmas_hpa.push(sigma_hpa);
        }
    }
    let (sigma_hpa, offset_hpa) = (median(&mut sigmas_hpa)?, median_of(&differences)?);
    let doubt =
        |code, text: String| Some(Diagnostic::new(Bearing::Doubtful, code, format!("{station}: {text}")));

    if let Some([(first, from_hpa), (last, to_hpa)]) =
        widest_change(&differences).filter(|[from, to]| (to.1 - from.1).abs() > DRIFT_SIGMAS * sigma_hpa)
    {
        return doubt(
            "barometer_drifts",
            format!(
                "the barometer minus the weather model is {from_hpa:+.1} hPa around {first} and {to_hpa:+.1} hPa around \
                 {last}; have it calibrated, or leave it out and let the model serve"
            ),
        );
    }
    if offset_hpa.abs() <= OFFSET_SIGMAS * sigma_hpa.hypot(sensors.pressure_sigma_hpa) {
        let message = format!(
            "{station}: the barometer minus the weather model is {offset_hpa:+.1} hPa, as may be expected"
        );
        return Some(Diagnostic::new(Bearing::Note, "barometer_agrees", message));
    }
    let (time, pressure_hpa) = readings[readings.len() / 2];
    let lower_m =
        offset_hpa / pressure_hpa * DRY_GAS_CONSTANT_J_PER_KG_K * background.temperature_k(time) / 9.81;
    let undulation_m = (site.ellipsoidal_height_m - site.sea_level_height_m).abs();
    let is_geoid =
        undulation_m > CLEAR_UNDULATION_M && (lower_m.abs() - undulation_m).abs() < CLEAR_UNDULATION_M;
    doubt(
        "barometer_disagrees",
        format!(
            "the barometer minus the weather model is {offset_hpa:+.1} hPa, as if it stood {:.0} m {} than it is taken \
             to{}; check --met-height and its calibration, or leave it out and let the model serve",
            lower_m.abs(),
            if lower_m > 0.0 { "lower" } else { "higher" },
            if is_geoid { ", which is about how far sea level is from the ellipsoid there" } else { "" }
        ),
    )
}

fn median_of(differences: &[(Date, f64)]) -> Option<f64> {
    median(&mut differences.iter().map(|difference| difference.1).collect::<Vec<_>>())
}

/// The two stretches of days whose offsets differ most, each by its middle day, in time order.
fn widest_change(differences: &[(Date, f64)]) -> Option<[(Date, f64); 2]> {
    let by_day = differences.chunk_by(|one, other| one.0 == other.0);
    let days: Vec<(Date, f64)> = by_day.filter_map(|day| Some((day[0].0, median_of(day)?))).collect();
    let count = (days.len() / FEWEST_DAYS).min(MOST_STRETCHES);
    let stretch = |index: usize| {
        let own = &days[index * days.len() / count..(index + 1) * days.len() / count];
        Some((own[own.len() / 2].0, median_of(own)?))
    };
    let mut stretches: Vec<(Date, f64)> = (0..count).filter_map(stretch).collect();
    stretches.sort_by(|one, other| one.1.total_cmp(&other.1));
    let mut ends = [*stretches.first()?, *stretches.last()?];
    ends.sort_by_key(|end| end.0);
    Some(ends)
}
