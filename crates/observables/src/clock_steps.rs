//! Millisecond steps of the receiver's clock that reach the code or the phase, but not both.

use zenwet_core::constants::LIGHT_SPEED_M_PER_S;

use crate::stretch::Stretch;

const MILLISECOND_M: f64 = LIGHT_SPEED_M_PER_S * 1e-3;
/// Room for code noise and the ionosphere's change.
const TOLERANCE_M: f64 = 100.0;

pub(crate) struct ClockSteps {
    /// For each epoch, what the steps so far have added to code minus phase.
    pub code_minus_phase_m: Vec<f64>,
    pub count: usize,
}

/// A step is a whole number of milliseconds in code minus phase on most satellites at once.
pub(crate) fn find(stretches: &[Stretch], epoch_count: usize) -> ClockSteps {
    let mut continuing = vec![0_u16; epoch_count];
    let mut jumps: Vec<(usize, i64)> = Vec::new();
    for stretch in stretches {
        let mut previous = (usize::MAX, 0.0);
        for (epoch, difference_m) in stretch.code_minus_phase_m() {
            if previous.0 == epoch.wrapping_sub(1) && epoch > 0 {
                continuing[epoch] += 1;
                let jump_m: f64 = difference_m - previous.1;
                if jump_m.abs() > MILLISECOND_M / 2.0 {
                    let milliseconds = (jump_m / MILLISECOND_M).round();
                    if (jump_m - milliseconds * MILLISECOND_M).abs() < TOLERANCE_M {
                        jumps.push((epoch, milliseconds as i64));
                    }
                }
            }
            previous = (epoch, difference_m);
        }
    }
    jumps.sort_unstable();
    let mut steps = ClockSteps { code_minus_phase_m: vec![0.0; epoch_count], count: 0 };
    for same in jumps.chunk_by(|a, b| a == b) {
        let (epoch, milliseconds) = same[0];
        if 2 * same.len() > usize::from(continuing[epoch]) {
            steps.code_minus_phase_m[epoch] = milliseconds as f64 * MILLISECOND_M;
            steps.count += 1;
        }
    }
    for epoch in 1..epoch_count {
        steps.code_minus_phase_m[epoch] += steps.code_minus_phase_m[epoch - 1];
    }
    steps
}
