//! The delay towards each satellite, for tomography.

use zenwet_core::solution::Slant;
use zenwet_core::time::{Date, GpsTime};

use crate::adjustment::{Adjustment, Blend, Residual};
use crate::filter::Variances;
use crate::measurements::Measurements;

/// One for each phase used on that UTC day.
pub(super) fn of(
    date: Date,
    data: &Measurements,
    adjustment: &Adjustment,
    residuals: &[Residual],
) -> Vec<Slant> {
    let (mut slants, mut requests, mut sum) = (Vec::new(), Variances::default(), Vec::new());
    for (epoch, states) in data.epochs.iter().zip(&adjustment.states.epochs) {
        let time = GpsTime::start_of(date).plus_seconds(epoch.time_s).to_utc();
        for index in
            epoch.measurements.clone().filter(|&index| data.all[index].uses_phase && time.date() == date)
        {
            let one = &data.all[index];
            sum.clear();
            let mut share_mm = |blend: Option<Blend>, factor: f64| {
                blend.map_or(0.0, |blend| {
                    sum.extend(blend.times(factor).into_iter().flatten());
                    1e3 * factor * blend.value(&adjustment.values)
                })
            };
            let wet_mm = share_mm(Some(states.wet_delay), one.wet_factor);
            let gradient_mm =
                [0, 1].map(|axis| share_mm(states.gradients[axis], one.gradient_factors[axis])).iter().sum();
            let hydrostatic_mm = 1e3 * epoch.hydrostatic_delay_m * one.hydrostatic_factor;
            requests.request(sum.iter().copied());
            slants.push(Slant {
                time,
                satellite: data.satellite(one),
                elevation_deg: one.elevation_deg(),
                azimuth_deg: one.azimuth_deg,
                total_mm: hydrostatic_mm + wet_mm + gradient_mm,
                total_sigma_mm: 0.0,
                hydrostatic_mm,
                wet_mm,
                gradient_mm,
                residual_mm: 1e3 * residuals[index].phase_m,
                hydrostatic_factor: one.hydrostatic_factor,
                wet_factor: one.wet_factor,
                gradient_factor: one.gradient_factors[0].hypot(one.gradient_factors[1]),
            });
        }
    }
    for (slant, variance_m2) in slants.iter_mut().zip(requests.evaluate(&adjustment.smoother)) {
        slant.total_sigma_mm = 1e3 * variance_m2.sqrt();
    }
    slants
}
