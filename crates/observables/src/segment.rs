//! One satellite's full-rate data on one choice of signals, and the arcs that it yields.

use zenwet_core::observations::Track;
use zenwet_core::satellite::System;
use zenwet_core::signal::Observable;

use crate::arc::{PhaseArc, Sample, WideLaneSum};
use crate::glonass;
use crate::signals::{Carriers, Choice};
use crate::slips::{Point, Verdict};

pub(crate) struct Segment<'a> {
    track: &'a Track,
    choice: Choice<'a>,
    carriers: Carriers,
}

impl<'a> Segment<'a> {
    /// `None` if the GLONASS channel cannot be told. The data outrank the header, which may be stale.
    pub fn new(track: &'a Track, choice: Choice<'a>, stated_channel: Option<i8>) -> Option<Self> {
        let system = track.satellite.system();
        let channel =
            if system == System::Glonass { glonass::channel(&choice).or(stated_channel)? } else { 0 };
        let [high, low] = choice.signals().bands().map(|band| band.frequency_hz(system, channel));
        Some(Self { track, choice, carriers: Carriers { frequencies_hz: [high?, low?] } })
    }

    /// The phases that were written with the wrong sign.
    pub fn reversed_phases(&self) -> impl Iterator<Item = (System, Observable)> {
        let reversed = (0..2).filter(|&carrier| self.choice.phase_signs[carrier] < 0.0);
        reversed.map(|carrier| (self.track.satellite.system(), self.choice.phases[carrier].observable))
    }

    fn complete_rows(&self) -> impl Iterator<Item = usize> {
        self.choice.rows.clone().filter(|&row| self.choice.is_complete(row))
    }

    /// Gives each epoch's index, with the code and phase of the higher frequency.
    pub fn codes_and_phases_m(&self) -> impl Iterator<Item = (usize, f64, f64)> {
        let wavelength_m = self.carriers.wavelengths_m()[0];
        let code = self.choice.codes[0];
        (self.complete_rows()).map(move |row| {
            (
                self.track.epochs[row] as usize,
                code.values[row],
                wavelength_m * self.choice.phase_cycles(0, row),
            )
        })
    }

    /// Replaces `points` by this segment's combinations, the phases stepped along with the codes.
    pub fn fill_points(&self, times_s: &[f64], clock_steps_m: &[f64], points: &mut Vec<Point>) {
        let wavelengths_m = self.carriers.wavelengths_m();
        let mut losses = self.choice.phases.map(|column| column.lock_losses.iter().peekable());
        points.clear();
        for row in self.complete_rows() {
            let epoch = self.track.epochs[row];
            let codes_m = self.choice.codes.map(|column| column.values[row]);
            let phases_m = [0, 1].map(|carrier| {
                self.choice.phase_cycles(carrier, row) * wavelengths_m[carrier]
                    + clock_steps_m[epoch as usize]
            });
            let mut lock_lost = false;
            for rows in &mut losses {
                while rows.next_if(|&&lost| lost as usize <= row).is_some() {
                    lock_lost = true;
                }
            }
            points.push(Point {
                epoch,
                time_s: times_s[epoch as usize],
                code_m: self.carriers.ionosphere_free_m(codes_m),
                phase_m: self.carriers.ionosphere_free_m(phases_m),
                geometry_free_m: phases_m[0] - phases_m[1],
                wide_lane_cycles: self.carriers.melbourne_wubbena_cycles(codes_m, phases_m),
                lock_lost,
                verdict: Verdict::Continues,
            });
        }
    }

    /// The arcs of marked points, sampled at the filter's epochs, and how many of those samples were wild.
    pub fn arcs(&self, points: &[Point], sample_of_epoch: &[Option<u32>]) -> (Vec<PhaseArc>, u64) {
        let (mut arcs, mut wild) = (Vec::new(), 0);
        for arc in points.chunk_by(|_, next| next.verdict != Verdict::StartsArc) {
            let mut samples: Vec<Sample> = Vec::new();
            let mut positions = Vec::new();
            for (position, point) in arc.iter().enumerate() {
                let Some(epoch) = sample_of_epoch[point.epoch as usize] else { continue };

                if point.verdict == Verdict::PhaseOutlier {
                    wild += 1;
                    continue;
                }
                let wide_lane = WideLaneSum::default();
                samples.push(Sample { epoch, code_m: point.code_m, phase_m: point.phase_m, wide_lane });
                positions.push(position);
            }
            let mut start = 0;
            for (index, sample) in samples.iter_mut().enumerate() {
                let end =
                    positions.get(index + 1).map_or(arc.len(), |next| (positions[index] + next).div_ceil(2));
                for point in arc[start..end].iter().filter(|point| point.verdict.is_sound()) {
                    sample.wide_lane.cycles += point.wide_lane_cycles;
                    sample.wide_lane.count += 1;
                }
                start = end;
            }
            if !samples.is_empty() {
                let (satellite, signals) = (self.track.satellite, self.choice.signals());
                arcs.push(PhaseArc { satellite, signals, carriers: self.carriers, samples });
            }
        }
        (arcs, wild)
    }
}
