//! The model of one satellite's measurements along an arc.

use zenwet_core::constants::LIGHT_SPEED_M_PER_S;
use zenwet_core::satellite::System;
use zenwet_models::propagation::antenna::{Direction, Pattern};
use zenwet_models::propagation::light_time::SignalPath;
use zenwet_models::propagation::wind_up::wind_up_cycles;
use zenwet_models::troposphere::mapping::gradient_factor;
use zenwet_observables::{PhaseArc, Sample, WideLaneSum};

use super::biases::LinkBiases;
use super::scene::Scene;
use super::station::ReceiverAntenna;
use super::tally::Reason;
use super::terms::Terms;
use crate::Constellation;
use crate::constellation::Spacecraft;
use crate::measurements::{Arc, Measurement};

/// GLONASS receivers delay each channel differently; BeiDou's generations and orbits differ among themselves.
fn has_satellite_code_biases(system: System) -> bool {
    matches!(system, System::Glonass | System::Beidou | System::Qzss)
}

/// What stays the same while one ambiguity holds.
pub(super) struct Link<'a> {
    pub arc: Arc,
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
        scene: &Scene,
    ) -> Result<Self, Reason> {
        let &PhaseArc { satellite, signals, carriers, .. } = source;
        let (system, antenna_index) = (satellite.system(), scene.station.antenna_index);
        scene.orbits.state(satellite).ok_or(Reason::NoOrbit)?;
        let spacecraft = constellation.spacecraft(satellite, scene.time).ok_or(Reason::NoAntenna)?;
        let patterns =
            |calibration| match signals.bands().map(|band| Pattern::nearest(calibration, system, band)) {
                [Some(high), Some(low)] => Ok([high, low]),
                _ => Err(Reason::NoAntenna),
            };
        let biases = LinkBiases::at(source, constellation, scene)?;
        let arc = Arc {
            satellite,
            signals,
            carriers,
            clock_file: scene.clock_file,
            end: 0,
            rough_ambiguity_m: 0.0,
            needs_code_bias: !signals.match_the_clocks(system) || has_satellite_code_biases(system),
            is_fixable: biases.wide_lane_correction_cycles.is_some(),
            tie: None,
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

    /// Observed minus modelled, with the receiver's clock still in it and the arc not yet set.
    #[inline]
    pub fn reduce(&mut self, sample: &Sample, scene: &Scene) -> Result<(Measurement, Terms), Reason> {
        let (satellite, carriers, effects) = (self.arc.satellite, self.arc.carriers, scene.effects);
        let orbit = scene.orbits.state(satellite).ok_or(Reason::NoOrbit)?;
        let path = SignalPath::solve(&orbit, &scene.station.reference_point_m);
        let (sight, local) = (path.line_of_sight, scene.frame.to_local(&path.line_of_sight));
        if local.up < scene.sin_cutoff {
            return Err(Reason::BelowCutoff);
        }
        let clock = scene.clocks.state(satellite).ok_or(Reason::NoClock)?;
        let attitude = self.spacecraft.yaw_law.attitude(
            &orbit.position_m,
            &orbit.velocity_m_per_s,
            &scene.station.sun_m,
        );
        let axes = match scene.constellation.published_axes(satellite, scene.time) {
            _ if !(effects.attitude || attitude.is_nominal) => return Err(Reason::Attitude),
            Some(published) => published,
            None if attitude.is_reliable => attitude.axes,
            None => return Err(Reason::Attitude),
        };
        self.wind_up_cycles = wind_up_cycles(&axes.x, &axes.y, scene.frame, &sight, self.wind_up_cycles);

        let upwards = Direction::from_receiver(local.north, local.east, local.up);
        let downwards =
            Direction::from_satellite(-sight.dot(&axes.x), -sight.dot(&axes.y), -sight.dot(&axes.z));
        let receiver_offsets_m = self.receiver.map(|pattern| pattern.offset_m(&upwards));
        let satellite_offsets_m = self.transmitter.map(|pattern| pattern.offset_m(&downwards));
        let offsets_m = [0, 1].map(|carrier| receiver_offsets_m[carrier] + satellite_offsets_m[carrier]);
        let variation_m = |patterns: &[Pattern; 2], direction| match effects.antenna_variations {
            true => carriers.ionosphere_free_m(patterns.map(|pattern| pattern.variation_m(direction))),
            false => 0.0,
        };
        let factors = scene.station.troposphere.mapping.factors(local.up);
        let terms = Terms {
            range_m: path.range_m,
            satellite_clock_m: clock.rate_m_per_s * path.range_m / LIGHT_SPEED_M_PER_S - clock.offset_m,
            clock_relativity_m: path.clock_relativity_m,
            shapiro_m: if effects.shapiro { path.shapiro_m } else { 0.0 },
            hydrostatic_m: scene.station.troposphere.hydrostatic_delay_m * factors.hydrostatic,
            receiver_offset_m: carriers.ionosphere_free_m(receiver_offsets_m),
            satellite_offset_m: carriers.ionosphere_free_m(satellite_offsets_m),
            receiver_variation_m: variation_m(&self.receiver, &upwards),
            satellite_variation_m: variation_m(&self.transmitter, &downwards),
            wind_up_m: if effects.wind_up { self.wind_up_cycles * carriers.narrow_lane_m() } else { 0.0 },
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
            wide_lane_offset_cycles: carriers.melbourne_wubbena_cycles(offsets_m, offsets_m),
        };
        Ok((measurement, terms))
    }
}
