//! The satellite's biases on one link, which a product may change in the middle of an arc.

use zenwet_core::time::GpsTime;
use zenwet_observables::{PhaseArc, SignalBiases};

use crate::constellation::Constellation;
use crate::context::EpochContext;
use crate::omissions::DropReason;

/// A time tag can lie this long before the instant at which its biases start.
const EARLY_TAG_S: f64 = 2.0;
/// A phase bias that changes by a quarter of a cycle or more may have been given a new integer.
const LARGEST_PHASE_CHANGE_M: f64 = 0.05;

#[derive(Clone, Copy)]
pub(crate) struct LinkBiases {
    pub signals: SignalBiases,
    /// What to add to a wide lane to make it an integer, where the products allow that.
    pub wide_lane_correction_cycles: Option<f64>,
}

impl LinkBiases {
    pub fn at(
        source: &PhaseArc,
        constellation: &Constellation,
        context: &EpochContext,
    ) -> Result<Self, DropReason> {
        let &PhaseArc { satellite, signals, carriers, .. } = source;
        let mut biases = constellation.biases.of(satellite, &signals, context.time.plus_seconds(EARLY_TAG_S));
        // In a network the phase biases cancel, unless some stations' are corrected and others' are not.
        biases.phases_m.take_if(|_| context.clock_use.is_estimated());
        if biases.are_invalid() {
            return Err(DropReason::InvalidBias);
        }
        let from_clock_header =
            context.clocks.table().and_then(|table| table.file().wide_lane_biases_cycles.get(&satellite));
        let correction_cycles = |phases_m| -carriers.melbourne_wubbena_cycles(biases.codes_m, phases_m);
        let wide_lane_correction_cycles = match (biases.phases_m, from_clock_header) {
            _ if context.clock_use.is_estimated() => Some(correction_cycles([0.0; 2])),
            _ if !(signals.match_the_clocks(satellite.system()) && biases.codes_known) => None,
            (Some(phases_m), _) => Some(correction_cycles(phases_m)),
            (None, header_cycles) => header_cycles.map(|cycles| cycles + correction_cycles([0.0; 2])),
        };
        Ok(Self { signals: biases, wide_lane_correction_cycles })
    }

    pub fn have_expired(&self, time: GpsTime) -> bool {
        self.signals.until.is_some_and(|until| time.plus_seconds(EARLY_TAG_S) >= until)
    }

    /// Whether one ambiguity holds under these biases and the next.
    pub fn are_continued_by(&self, next: &Self) -> bool {
        let phases_continue = match (self.signals.phases_m, next.signals.phases_m) {
            (Some(old_m), Some(new_m)) => {
                (0..2).all(|band| (new_m[band] - old_m[band]).abs() < LARGEST_PHASE_CHANGE_M)
            }
            (old_m, new_m) => old_m.is_none() && new_m.is_none(),
        };
        phases_continue
            && self.wide_lane_correction_cycles.is_some() == next.wide_lane_correction_cycles.is_some()
    }
}
