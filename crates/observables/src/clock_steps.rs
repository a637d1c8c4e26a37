//! Millisecond steps of the receiver's clock, in the code, the phase or both.

use zenwet_core::constants::LIGHT_SPEED_M_PER_S;

use crate::segment::Segment;

const MILLISECOND_M: f64 = LIGHT_SPEED_M_PER_S * 1e-3;
/// This leaves room for a range's curvature between epochs minutes apart.
const TOLERANCE_M: f64 = 0.1 * MILLISECOND_M;

/// For each epoch, what the steps so far add up to.
pub(crate) struct ClockSteps {
    pub code_minus_phase_m: Vec<f64>,
    pub code_m: Vec<f64>,
}

impl ClockSteps {
    pub fn find(segments: &[Segment], times_s: &[f64]) -> Self {
        let (mut relative, mut absolute) =
            (JumpDetector::new(times_s.len()), JumpDetector::new(times_s.len()));
        for segment in segments {
            let mut previous: Option<(usize, f64, f64)> = None;
            let mut rate_m_per_s = None;
            for (epoch, code_m, phase_m) in segment.codes_and_phases_m() {
                rate_m_per_s = previous.filter(|previous| previous.0 + 1 == epoch).map(
                    |(_, last_code_m, last_phase_m)| {
                        let (moved_m, step_s) = (code_m - last_code_m, times_s[epoch] - times_s[epoch - 1]);
                        relative.vote(epoch, moved_m - (phase_m - last_phase_m));
                        let step_m = rate_m_per_s
                            .map_or(0.0, |rate: f64| absolute.vote(epoch, moved_m - rate * step_s));
                        (moved_m - step_m) / step_s
                    },
                );
                previous = Some((epoch, code_m, phase_m));
            }
        }
        Self { code_minus_phase_m: relative.staircase_m(), code_m: absolute.staircase_m() }
    }

    /// How many steps parted code from phase.
    pub fn repaired(&self) -> usize {
        self.code_minus_phase_m.windows(2).filter(|pair| pair[0] != pair[1]).count()
    }
}

/// A step is the same whole number of milliseconds on most satellites at once.
struct JumpDetector {
    voters: Vec<u16>,
    jumps: Vec<(usize, i64)>,
}

impl JumpDetector {
    fn new(epoch_count: usize) -> Self {
        Self { voters: vec![0; epoch_count], jumps: Vec::new() }
    }

    /// Returns the whole milliseconds in a satellite's jump.
    #[inline]
    fn vote(&mut self, epoch: usize, jump_m: f64) -> f64 {
        self.voters[epoch] += 1;
        if jump_m.abs() < MILLISECOND_M / 2.0 {
            return 0.0;
        }
        let milliseconds = (jump_m / MILLISECOND_M).round();
        if (jump_m - milliseconds * MILLISECOND_M).abs() > TOLERANCE_M {
            return 0.0;
        }
        self.jumps.push((epoch, milliseconds as i64));
        milliseconds * MILLISECOND_M
    }

    fn staircase_m(mut self) -> Vec<f64> {
        let mut staircase_m = vec![0.0; self.voters.len()];
        self.jumps.sort_unstable();
        for same in self.jumps.chunk_by(|a, b| a == b) {
            let (epoch, milliseconds) = same[0];
            if 2 * same.len() > usize::from(self.voters[epoch]) {
                staircase_m[epoch] = milliseconds as f64 * MILLISECOND_M;
            }
        }
        for epoch in 1..staircase_m.len() {
            staircase_m[epoch] += staircase_m[epoch - 1];
        }
        staircase_m
    }
}
