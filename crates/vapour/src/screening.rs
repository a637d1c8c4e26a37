//! Finds dropouts and spikes in a sensor's record, from the record alone.
//!
//! Weather is continuous: even a typhoon's fall of pressure builds up over several readings, while a
//! fault begins or ends abruptly. The record is therefore cut at every abrupt step, and the chain of
//! pieces is kept that covers the most time with the least unlikely changes from one piece to the next.

use std::ops::{Range, RangeInclusive};

use crate::time_series::{Reading, TimeSeries, hours_between};

/// How a quantity behaves when its sensor is sound, in the quantity's unit.
pub(crate) struct Behaviour {
    possible: RangeInclusive<f64>,
    /// A step of `quiet_step + quiet_step_per_h × hours` is never abrupt.
    quiet_step: f64,
    quiet_step_per_h: f64,
    /// The variance of a change is `noise_variance + variance_per_h × hours`.
    noise_variance: f64,
    variance_per_h: f64,
    /// A piece this far from the expected value counts for half.
    unusual: f64,
}

pub(crate) const PRESSURE_HPA: Behaviour = Behaviour {
    possible: 300.0..=1100.0,
    quiet_step: 1.0,
    quiet_step_per_h: 1.5,
    noise_variance: 0.1,
    variance_per_h: 1.0,
    unusual: 30.0,
};

pub(crate) const TEMPERATURE_K: Behaviour = Behaviour {
    possible: 180.0..=335.0,
    quiet_step: 3.0,
    quiet_step_per_h: 4.0,
    noise_variance: 2.0,
    variance_per_h: 6.0,
    unusual: 30.0,
};

/// How much larger than its neighbour a step may be, beyond the quiet step.
const GROWTH: f64 = 2.0;
/// The same within a storm, whose pressure steepens faster than the inverse square of distance.
const STORM_GROWTH: f64 = 4.0;
/// How long a change must have gone on to be a storm's.
const SUSTAINED_H: f64 = 2.0;
/// The log-odds that an hour of readings is sound, before looking at how it joins its neighbours.
const WORTH_PER_H: f64 = 4.0;
/// How many earlier pieces are tried as a piece's predecessor, besides the best chain so far.
const LOOK_BACK: usize = 200;

/// The sound readings, and those that were rejected.
pub(crate) fn screen(track: &TimeSeries, behaviour: &Behaviour, expected: f64) -> (TimeSeries, TimeSeries) {
    let (possible, mut rejected): (Vec<Reading>, Vec<Reading>) =
        track.readings().iter().partition(|reading| behaviour.possible.contains(&reading.1));
    let pieces = cut(&possible, behaviour, track.spacing_h());
    let is_kept = best_chain(&possible, &pieces, behaviour, track.spacing_h(), expected);
    let mut sound = Vec::with_capacity(possible.len());
    for (piece, is_kept) in pieces.into_iter().zip(is_kept) {
        if is_kept { &mut sound } else { &mut rejected }.extend_from_slice(&possible[piece]);
    }
    (TimeSeries::new(sound), TimeSeries::new(rejected))
}

/// How a step from one reading to the next compares with those before it, in one direction of time.
#[derive(Clone, Copy, PartialEq)]
enum StepKind {
    Abrupt,
    Gradual,
    /// Gradual, and part of a change that has kept its direction for hours.
    Sustained,
}

/// Cuts at gaps, and at steps that are abrupt from either side. An eyewall is abrupt seen from the calm
/// eye, so a step that is sustained from the other side is spared.
fn cut(readings: &[Reading], behaviour: &Behaviour, spacing_h: f64) -> Vec<Range<usize>> {
    let forward = judge(readings.windows(2), behaviour, spacing_h);
    let backward = judge(readings.windows(2).rev(), behaviour, spacing_h);
    let is_cut = |(&one, &other): (&StepKind, &StepKind)| {
        [one, other].contains(&StepKind::Abrupt) && ![one, other].contains(&StepKind::Sustained)
    };
    let is_cut: Vec<bool> = forward.iter().zip(backward.iter().rev()).map(is_cut).collect();
    let ends = (1..=readings.len()).filter(|&end| is_cut.get(end - 1).is_none_or(|&is_cut| is_cut));
    ends.scan(0, |start, end| Some(std::mem::replace(start, end)..end)).collect()
}

fn judge<'a>(
    pairs: impl Iterator<Item = &'a [Reading]>,
    behaviour: &Behaviour,
    spacing_h: f64,
) -> Vec<StepKind> {
    let (mut last_step, mut trend_h) = (0.0_f64, 0.0);
    let judge_one = |pair: &[Reading]| {
        let (hours, step) = (hours_between(pair[0].0, pair[1].0), pair[1].1 - pair[0].1);
        let quiet_change = behaviour.quiet_step_per_h * hours;
        let growth = if trend_h >= SUSTAINED_H { STORM_GROWTH } else { GROWTH };
        if step.abs() > behaviour.quiet_step + quiet_change + growth * last_step.abs()
            || hours > 3.5 * spacing_h
        {
            (last_step, trend_h) = (0.0, 0.0);
            return StepKind::Abrupt;
        }
        let goes_on = step * last_step > 0.0 && last_step.abs() > quiet_change / 3.0;
        (last_step, trend_h) = (step, if goes_on { trend_h + hours } else { 0.0 });
        if trend_h >= SUSTAINED_H { StepKind::Sustained } else { StepKind::Gradual }
    };
    pairs.map(judge_one).collect()
}

/// Which pieces lie on the most likely chain, by dynamic programming.
fn best_chain(
    readings: &[Reading],
    pieces: &[Range<usize>],
    behaviour: &Behaviour,
    spacing_h: f64,
    expected: f64,
) -> Vec<bool> {
    let mut chains: Vec<(f64, Option<usize>)> = Vec::with_capacity(pieces.len());
    let mut best: Option<usize> = None;
    for (index, piece) in pieces.iter().enumerate() {
        let first = readings[piece.start];
        let joined_to = |earlier: usize| {
            let last = readings[pieces[earlier].end - 1];
            let variance =
                behaviour.noise_variance + behaviour.variance_per_h * hours_between(last.0, first.0);
            (chains[earlier].0 - (first.1 - last.1).powi(2) / (2.0 * variance), Some(earlier))
        };
        let (score, previous) = (index.saturating_sub(LOOK_BACK)..index)
            .chain(best)
            .map(joined_to)
            .fold((0.0, None), |one, other| if other.0 > one.0 { other } else { one });
        let trust = |reading: &Reading| 1.0 / (1.0 + ((reading.1 - expected) / behaviour.unusual).powi(2));
        let worth = WORTH_PER_H * spacing_h * readings[piece.clone()].iter().map(trust).sum::<f64>();
        chains.push((score + worth, previous));
        if best.is_none_or(|best| chains[index].0 >= chains[best].0) {
            best = Some(index);
        }
    }
    let mut is_kept = vec![false; pieces.len()];
    std::iter::successors(best, |&index| chains[index].1).for_each(|index| is_kept[index] = true);
    is_kept
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::hour;

    /// The hours of the readings rejected from two days sampled every `step_h`.
    fn rejected_hours(step_h: f64, pressure_hpa: impl Fn(f64) -> f64) -> Vec<f64> {
        let hours = (0..(48.0 / step_h) as u32).map(|index| f64::from(index) * step_h);
        let track = TimeSeries::new(hours.map(|h| (hour(h), pressure_hpa(h))));
        let (_, rejected) = screen(&track, &PRESSURE_HPA, 1010.0);
        rejected.readings().iter().map(|reading| hours_between(hour(0.0), reading.0)).collect()
    }

    fn with_fault(hours: Range<f64>, fault_hpa: f64) -> impl Fn(f64) -> f64 {
        move |h| 1010.0 + (h / 2.0).sin() + if hours.contains(&h) { fault_hpa } else { 0.0 }
    }

    #[test]
    fn spikes_of_either_sign_and_zeros_go() {
        for fault_hpa in [6.0, -6.0, -87.0, -1010.0] {
            assert_eq!(rejected_hours(0.5, with_fault(7.0..7.5, fault_hpa)), [7.0]);
        }
    }

    #[test]
    fn a_long_dropout_goes_even_at_an_end_or_as_most_of_the_record() {
        for (from_h, to_h) in [(0, 5), (10, 30), (18, 48)] {
            let hours: Vec<f64> = (from_h..to_h).map(f64::from).collect();
            assert_eq!(rejected_hours(1.0, with_fault(from_h.into()..to_h.into(), -60.0)), hours);
        }
    }

    #[test]
    fn a_typhoon_stays_at_any_sampling() {
        // Holland's (1980) profile for eyes of 940 and 975 hPa that pass overhead, read to 0.1 hPa.
        for (depth_hpa, radius_km, speed_km_per_h) in
            [(70.0, 40.0, 25.0), (70.0, 25.0, 20.0), (35.0, 60.0, 50.0)]
        {
            let typhoon = |h: f64| {
                let distance_km = speed_km_per_h * (h - 24.2).abs();
                let pressure_hpa: f64 =
                    1010.0 - depth_hpa * (1.0 - (-f64::powf(radius_km / distance_km, 1.3)).exp());
                (10.0 * pressure_hpa).round() / 10.0
            };
            for step_h in [1.0 / 60.0, 1.0 / 6.0, 0.5, 1.0] {
                assert_eq!(rejected_hours(step_h, typhoon), [], "{radius_km} km, every {step_h} h");
            }
        }
    }

    #[test]
    fn a_squall_lines_jump_and_a_steady_barometer_stay() {
        let squall = |h: f64| 1005.0 + if h < 15.0 { 0.0 } else { 4.0 * (15.0 - h).exp() };
        assert_eq!(rejected_hours(1.0 / 12.0, squall), []);
        assert_eq!(rejected_hours(1.0, |_| 1000.0), []);
    }
}
