//! The delay towards each satellite, for tomography.

use zenwet_core::solution::Slant;
use zenwet_core::time::{Date, GpsTime};
use zenwet_filter::Sums;
use zenwet_measurement::Measurements;

use crate::adjustment::{Adjustment, Unknown};

/// Gives a slant for each phase that was used on that UTC day, with the request for its variance.
pub(super) fn request(
    date: Date,
    data: &Measurements,
    adjustment: &Adjustment,
    sums: &mut Sums,
) -> Vec<(usize, Slant)> {
    let (mut slants, mut terms) = (Vec::new(), Vec::new());
    for (index, epoch) in data.epochs.iter().enumerate() {
        let time = GpsTime::start_of(date).plus_seconds(epoch.time_s).to_utc();
        let equations = adjustment.parameters.equations(data, index, epoch);
        for equation in equations.filter(|equation| equation.measurement.uses_phase && time.date() == date) {
            let (one, values) = (equation.measurement, &adjustment.values);
            let wet_mm = 1e3 * equation.estimate_m(values, |unknown| unknown == Unknown::Zwd);
            let gradient_mm =
                1e3 * equation.estimate_m(values, |unknown| matches!(unknown, Unknown::Gradient(_)));
            let hydrostatic_mm = 1e3 * epoch.zhd_m * one.hydrostatic_factor;
            equation.shared_terms(|unknown, term| {
                terms.extend(matches!(unknown, Unknown::Zwd | Unknown::Gradient(_)).then_some(term));
            });
            let slant = Slant {
                time,
                satellite: equation.arc.satellite,
                elevation_deg: one.elevation_deg(),
                azimuth_deg: one.azimuth_deg,
                total_mm: hydrostatic_mm + wet_mm + gradient_mm,
                total_sigma_mm: 0.0,
                hydrostatic_mm,
                wet_mm,
                gradient_mm,
                residual_mm: 1e3 * equation.residual(values).phase_m,
                hydrostatic_factor: one.hydrostatic_factor,
                wet_factor: one.wet_factor,
                gradient_factor: one.gradient_factors[0].hypot(one.gradient_factors[1]),
            };
            slants.push((sums.push(terms.drain(..)), slant));
        }
    }
    slants
}
