//! The model of one satellite's measurements along an arc.

use zenwet_core::constants::LIGHT_SPEED_M_PER_S;
use zenwet_core::satellite::System;
use zenwet_models::propagation::antenna::{Direction, Pattern};
use zenwet_models::propagation::light_time::SignalPath;
use zenwet_models::propagation::wind_up::wind_up_cycles;
use zenwet_models::troposphere::mapping::gradient_factor;
use zenwet_observables::{PhaseArc, Sample, WideLaneSum};

use crate::biases::LinkBiases;
use crate::constellation::{Constellation, Spacecraft};
use crate::context::EpochContext;
use crate::measurements::{AmbiguityArc, Measurement};
use crate::omissions::{DropReason, Omissions};
use crate::station::ReceiverAntenna;
use crate::terms::Terms;

/// GLONASS receivers delay each channel differently; BeiDou's generations and orbits differ among themselves.
fn has_satellite_code_biases(system: System) -> bool {
    matches!(system, System::Glonass | System::Beidou | System::Qzss)
}

/// What stays the same while one ambiguity holds.
pub(crate) struct Link<'a> {
    pub arc: AmbiguityArc,
    pub has_measurement: bool,
    pub antenna_index: usize,
    pub biases: LinkBiases,
    pub receiver: [Pattern<'a>; 2],
    pub transmitter: [Pattern<'a>; 2],
    spacecraft: &'a Spacecraft,
    wind_up_cycles: f64,
}

impl<'a> Link<'a> {
    pub fn new(
        source: &PhaseArc,
        constellation: &'a Constellation,
        antennas: &'a [ReceiverAntenna],
        context: &EpochContext,
    ) -> Result<Self, DropReason> {
        let &PhaseArc { satellite, signals, carriers, .. } = source;
        let (system, antenna_index) = (satellite.system(), context.station.antenna_index);
        context.orbits.state(satellite).ok_or(DropReason::NoOrbit)?;
        let spacecraft = constellation.spacecraft(satellite, context.time).ok_or(DropReason::NoAntenna)?;
        let patterns =
            |calibration| match signals.bands().map(|band| Pattern::nearest(calibration, system, band)) {
                [Some(high), Some(low)] => Ok([high, low]),
                _ => Err(DropReason::NoAntenna),
            };
        let biases = LinkBiases::at(source, constellation, context)?;
        let arc = AmbiguityArc {
            satellite,
            signals,
            carriers,
            clock_file: context.clocks.file,
            end: 0,
            rough_ambiguity_m: 0.0,
            needs_code_bias: !signals.match_the_clocks(system) || has_satellite_code_biases(system),
            is_fixable: biases.wide_lane_correction_cycles.is_some(),
            fixed: None,
        };
        Ok(Self {
            arc,
            has_measurement: false,
            antenna_index,
            biases,
            receiver: patterns(&antennas[antenna_index].calibration)?,
            transmitter: patterns(&spacecraft.antenna.calibration)?,
            spacecraft,
            wind_up_cycles: 0.0,
        })
    }

    pub fn note_approximations(&self, context: &EpochContext, omissions: &mut Omissions) {
        let (satellite, system) = (self.arc.satellite, self.arc.satellite.system());
        for (carrier, band) in self.arc.signals.bands().into_iter().enumerate() {
            if self.receiver[carrier].is_borrowed {
                omissions.borrowed_by_receiver.insert((system, band.0));
            }
            if self.transmitter[carrier].is_borrowed {
                omissions.borrowed_by_satellite.insert(satellite);
            }
        }
        if !self.arc.signals.match_the_clocks(system) {
            omissions.other_pair.insert(satellite);
        } else if !(self.biases.signals.codes_known
            || self.arc.needs_code_bias
            || context.clock_use.is_estimated())
        {
            omissions.unknown_code_biases.insert(system);
        }
    }

    /// Gives observed minus computed, with the receiver's clock still in it and the arc not yet set.
    #[inline]
    pub fn measure(
        &mut self,
        sample: &Sample,
        context: &EpochContext,
    ) -> Result<(Measurement, Terms), DropReason> {
        let (satellite, carriers, corrections) = (self.arc.satellite, self.arc.carriers, context.corrections);
        let orbit = context.orbits.state(satellite).ok_or(DropReason::NoOrbit)?;
        let path = SignalPath::solve(&orbit, &context.station.reference_point_m);
        let (sight, local) = (path.line_of_sight, context.frame.to_local(&path.line_of_sight));
        if local.up < context.sin_cutoff {
            return Err(DropReason::BelowCutoff);
        }
        let clock = context.clocks.state(satellite).ok_or(DropReason::NoClock)?;
        let attitude = self.spacecraft.yaw_law.attitude(
            &orbit.position_m,
            &orbit.velocity_m_per_s,
            &context.station.sun_m,
        );
        let axes = match context.constellation.published_axes(satellite, context.time) {
            _ if !(corrections.attitude || attitude.is_nominal) => return Err(DropReason::Attitude),
            Some(published) => published,
            None if attitude.is_reliable => attitude.axes,
            None => return Err(DropReason::Attitude),
        };
        self.wind_up_cycles = wind_up_cycles(&axes.x, &axes.y, context.frame, &sight, self.wind_up_cycles);

        let upwards = Direction::from_receiver(local.north, local.east, local.up);
        let downwards =
            Direction::from_satellite(-sight.dot(&axes.x), -sight.dot(&axes.y), -sight.dot(&axes.z));
        let receiver_pcos_m = self.receiver.map(|pattern| pattern.offset_m(&upwards));
        let satellite_pcos_m = self.transmitter.map(|pattern| pattern.offset_m(&downwards));
        let offsets_m = [0, 1].map(|carrier| receiver_pcos_m[carrier] + satellite_pcos_m[carrier]);
        let variation_m = |patterns: &[Pattern; 2], direction| match corrections.pcv {
            true => carriers.ionosphere_free_m(patterns.map(|pattern| pattern.variation_m(direction))),
            false => 0.0,
        };
        let factors = context.station.troposphere.mapping.factors(local.up);
        let terms = Terms {
            range_m: path.range_m,
            satellite_clock_m: clock.rate_m_per_s * path.range_m / LIGHT_SPEED_M_PER_S - clock.offset_m,
            clock_relativity_m: path.clock_relativity_m,
            shapiro_m: if corrections.shapiro { path.shapiro_m } else { 0.0 },
            hydrostatic_m: context.station.troposphere.hydrostatic_delay_m * factors.hydrostatic,
            receiver_pco_m: carriers.ionosphere_free_m(receiver_pcos_m),
            satellite_pco_m: carriers.ionosphere_free_m(satellite_pcos_m),
            receiver_pcv_m: variation_m(&self.receiver, &upwards),
            satellite_pcv_m: variation_m(&self.transmitter, &downwards),
            wind_up_m: if corrections.wind_up { self.wind_up_cycles * carriers.narrow_lane_m() } else { 0.0 },
            code_bias_m: carriers.ionosphere_free_m(self.biases.signals.codes_m),
            phase_bias_m: carriers.ionosphere_free_m(self.biases.signals.phases_m.unwrap_or_default()),
        };
        let gradient_per_cosine = gradient_factor(local.up) / (1.0 - local.up * local.up).sqrt().max(1e-9);
        let correction_cycles =
            f64::from(sample.wide_lane.count) * self.biases.wide_lane_correction_cycles.unwrap_or(0.0);
        let measurement = Measurement {
            arc: 0,
            code_m: sample.code_m - terms.code_m(),
            phase_m: sample.phase_m - terms.phase_m(),
            rough_clock_m: 0.0,
            uses_code: true,
            uses_phase: true,
            line_of_sight: sight,
            sin_elevation: local.up,
            azimuth_deg: upwards.azimuth_deg,
            range_rate_m_per_s: path.range_rate_m_per_s,
            hydrostatic_factor: factors.hydrostatic,
            wet_factor: factors.wet,
            gradient_factors: [gradient_per_cosine * local.north, gradient_per_cosine * local.east],
            clock_variance_m2: clock.variance_m2,
            wide_lane: WideLaneSum {
                cycles: sample.wide_lane.cycles + correction_cycles,
                ..sample.wide_lane
            },
            wide_lane_pco_cycles: carriers.melbourne_wubbena_cycles(offsets_m, offsets_m),
        };
        Ok((measurement, terms))
    }
}
