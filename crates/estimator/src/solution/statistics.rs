//! Post-fit residuals by system, satellite, elevation and patch of sky.

use std::collections::BTreeMap;

use zenwet_core::solution::{Residuals, Scatter, SkyPatch};

use crate::adjustment::{Residual, slant_factor};
use crate::fit::Fit;

const RING_DEG: f64 = 5.0;
const PATCH_ELEVATION_DEG: f64 = 10.0;
const PATCH_AZIMUTH_DEG: f64 = 30.0;

fn rounded_mm(value_m: f64) -> f64 {
    (value_m * 1e5).round() / 100.0
}

#[derive(Clone, Copy, Default)]
struct Moments {
    count: u64,
    total_m: f64,
    squares_m2: f64,
}

impl Moments {
    fn add(&mut self, residual_m: f64) {
        self.merge(&Self { count: 1, total_m: residual_m, squares_m2: residual_m * residual_m });
    }

    fn merge(&mut self, other: &Self) {
        self.count += other.count;
        self.total_m += other.total_m;
        self.squares_m2 += other.squares_m2;
    }

    fn scatter(&self) -> Scatter {
        let count = self.count.max(1) as f64;
        Scatter {
            n: self.count,
            mean_mm: rounded_mm(self.total_m / count),
            rms_mm: rounded_mm((self.squares_m2 / count).sqrt()),
        }
    }
}

/// Moments in cells of elevation and azimuth.
struct SkyGrid {
    steps_deg: [f64; 2],
    cells: Vec<Moments>,
}

impl SkyGrid {
    fn new(elevation_step_deg: f64, azimuth_step_deg: f64) -> Self {
        let count = (90.0 / elevation_step_deg * 360.0 / azimuth_step_deg) as usize;
        Self { steps_deg: [elevation_step_deg, azimuth_step_deg], cells: vec![Moments::default(); count] }
    }

    fn sectors(&self) -> usize {
        (360.0 / self.steps_deg[1]) as usize
    }

    fn add(&mut self, elevation_deg: f64, azimuth_deg: f64, residual_m: f64) {
        let ring = (elevation_deg.min(89.999) / self.steps_deg[0]) as usize;
        let cell = ring * self.sectors() + (azimuth_deg.min(359.999) / self.steps_deg[1]) as usize;
        self.cells[cell].add(residual_m);
    }

    fn patches(&self) -> Vec<SkyPatch> {
        let edges = |index: usize, step_deg: f64| [index as f64 * step_deg, (index + 1) as f64 * step_deg];
        let patch = |(cell, sums): (usize, &Moments)| SkyPatch {
            elevation_deg: edges(cell / self.sectors(), self.steps_deg[0]),
            azimuth_deg: edges(cell % self.sectors(), self.steps_deg[1]),
            phase: sums.scatter(),
        };
        self.cells.iter().enumerate().filter(|(_, sums)| sums.count > 0).map(patch).collect()
    }
}

pub(super) fn of(fit: &Fit, spans_s: &[Option<(f64, f64)>], residuals: &[Residual]) -> Residuals {
    let (mut code, mut by_arc) = (Moments::default(), vec![Moments::default(); fit.data.arcs.len()]);
    let (mut rings, mut sky) =
        (SkyGrid::new(RING_DEG, 360.0), SkyGrid::new(PATCH_ELEVATION_DEG, PATCH_AZIMUTH_DEG));
    // The ambiguity takes up a lone phase whole, so its residual of zero says nothing.
    let is_checked = |arc: usize| spans_s[arc].is_some_and(|(first_s, last_s)| first_s < last_s);
    for (one, residual) in fit.data.all.iter().zip(residuals) {
        if one.uses_code {
            code.add(residual.code_m);
        }
        if one.uses_phase && is_checked(one.arc) {
            let elevation_deg = one.elevation_deg();
            by_arc[one.arc].add(residual.phase_m);
            [&mut rings, &mut sky]
                .into_iter()
                .for_each(|grid| grid.add(elevation_deg, one.azimuth_deg, residual.phase_m));
        }
    }
    let (mut phase, mut by_system, mut by_satellite) = (Moments::default(), BTreeMap::new(), BTreeMap::new());
    for (arc, sums) in fit.data.arcs.iter().zip(&by_arc).filter(|(_, sums)| sums.count > 0) {
        phase.merge(sums);
        Moments::merge(by_system.entry(arc.satellite.system()).or_default(), sums);
        Moments::merge(by_satellite.entry(arc.satellite).or_default(), sums);
    }
    let mut statistics = Residuals::default();
    (statistics.phase, statistics.code) = (phase.scatter(), code.scatter());
    statistics.phase_by_system = by_system.iter().map(|(&system, sums)| (system, sums.scatter())).collect();
    statistics.phase_by_satellite =
        by_satellite.iter().map(|(&satellite, sums)| (satellite, sums.scatter())).collect();
    (statistics.phase_by_elevation, statistics.phase_by_sky) = (rings.patches(), sky.patches());
    let sigma_mm = |system| {
        rounded_mm(fit.noise.phase_sigma_m[system as usize] * fit.noise.phase_activity.mean_factor().sqrt())
    };
    statistics.zenith_phase_sigma_mm = by_system.keys().map(|&system| (system, sigma_mm(system))).collect();
    statistics.elevation_exponent = Some((100.0 * fit.noise.elevation_exponent).round() / 100.0);
    let slant_m = fit.noise.slant.as_ref().map(|slant| slant.sigma_m * slant.activity.mean_factor().sqrt());
    statistics.zenith_slant_sigma_mm = rounded_mm(slant_m.unwrap_or(0.0) * slant_factor(1.0));
    statistics
}
