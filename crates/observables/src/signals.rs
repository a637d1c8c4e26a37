//! Which two codes and two phases to use for a satellite.

use std::fmt;
use std::ops::Range;

use zenwet_core::constants::LIGHT_SPEED_M_PER_S;
use zenwet_core::observations::{Column, Track};
use zenwet_core::satellite::System;
use zenwet_core::signal::{Band, Observable, Quantity};

/// A preferred tracking mode gives way only if it has less than this share of the fullest one's data.
const ENOUGH_FOR_A_MODE: f64 = 0.8;
/// A pair of bands gives way only below this share, because the clocks and biases refer to the first.
const ENOUGH_FOR_A_PAIR: f64 = 0.4;
/// Where the chosen signals are absent for this long, others are tried.
const LONG_ABSENCE_S: f64 = 1800.0;
/// So many steps decide the sign of a phase, each of them a change of range far beyond the code's noise.
const SIGN_VOTES: usize = 40;
const TELLING_STEP_M: f64 = 30.0;

/// Pairs of bands, best first. The first is the pair that precise clocks refer to.
fn band_pairs(system: System) -> &'static [[u8; 2]] {
    match system {
        System::Glonass => &[[1, 2]],
        System::Galileo => &[[1, 5], [1, 7], [1, 8]],
        System::Beidou => &[[2, 6], [2, 7], [1, 5]],
        _ => &[[1, 2], [1, 5]],
    }
}

/// Which code to take on GPS L1, where a receiver logs two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CodeChoice {
    /// The P code, which the precise clocks refer to.
    OfTheClocks,
    /// The civil code. Every receiver has it, so the satellite's bias cancels between stations.
    Commonest,
}

/// Tracking modes, best first. GPS and GLONASS clocks refer to the P codes.
fn preference(system: System, observable: Observable, codes: CodeChoice) -> usize {
    let order: &[u8] = match (system, observable.quantity, observable.band.0) {
        (System::Gps, Quantity::Code, 1) if codes == CodeChoice::Commonest => b"C WPYDLXS",
        (System::Gps | System::Glonass, Quantity::Phase, 1) => b"C WPY",
        (System::Gps | System::Glonass, _, 1 | 2) => b"WPYD CLXS",
        _ => b"CQLXIP ",
    };
    order.iter().position(|&attribute| attribute == observable.attribute).unwrap_or(order.len())
}

/// Whether an observable can be part of any choice, so that readers may skip the others.
pub fn is_usable(system: System, observable: Observable) -> bool {
    band_pairs(system).iter().flatten().any(|&band| band == observable.band.0)
}

/// The four observables behind an ionosphere-free code and phase, higher frequency first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Signals {
    /// The codes.
    pub codes: [Observable; 2],
    /// The phases.
    pub phases: [Observable; 2],
}

impl Signals {
    /// The two bands.
    pub fn bands(&self) -> [Band; 2] {
        self.phases.map(|phase| phase.band)
    }

    /// Whether these are the bands that the system's precise clocks refer to.
    pub fn match_the_clocks(&self, system: System) -> bool {
        self.bands().map(|band| band.0) == band_pairs(system)[0]
    }
}

impl fmt::Display for Signals {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {} {} {}", self.codes[0], self.codes[1], self.phases[0], self.phases[1])
    }
}

/// Two carrier frequencies, the higher first, and the combinations of values measured on them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Carriers {
    /// The frequencies.
    pub frequencies_hz: [f64; 2],
}

impl Carriers {
    /// The two wavelengths.
    pub fn wavelengths_m(&self) -> [f64; 2] {
        self.frequencies_hz.map(|frequency_hz| LIGHT_SPEED_M_PER_S / frequency_hz)
    }

    /// c/(f1 − f2).
    pub fn wide_lane_m(&self) -> f64 {
        LIGHT_SPEED_M_PER_S / (self.frequencies_hz[0] - self.frequencies_hz[1])
    }

    /// c/(f1 + f2): what one cycle on both carriers adds to the ionosphere-free phase.
    pub fn narrow_lane_m(&self) -> f64 {
        LIGHT_SPEED_M_PER_S / (self.frequencies_hz[0] + self.frequencies_hz[1])
    }

    /// (f1² x1 − f2² x2)/(f1² − f2²).
    #[inline]
    pub fn ionosphere_free_m(&self, values_m: [f64; 2]) -> f64 {
        let [high, low] = self.frequencies_hz;
        values_m[0] + low * low / (high * high - low * low) * (values_m[0] - values_m[1])
    }

    /// Wide-lane phase minus narrow-lane code (Melbourne 1985; Wübbena 1985), in wide-lane cycles.
    #[inline]
    pub fn melbourne_wubbena_cycles(&self, codes_m: [f64; 2], phases_m: [f64; 2]) -> f64 {
        let [high, low] = self.frequencies_hz;
        let code_m = (high * codes_m[0] + low * codes_m[1]) * (1.0 / (high + low));
        (high * (phases_m[0] - code_m) - low * (phases_m[1] - code_m)) * (1.0 / LIGHT_SPEED_M_PER_S)
    }
}

/// The columns to use over some rows of a track.
pub(crate) struct Choice<'a> {
    pub rows: Range<usize>,
    pub codes: [&'a Column; 2],
    pub phases: [&'a Column; 2],
    /// −1 for a phase that falls as the range grows, against RINEX's rule; otherwise 1.
    pub phase_signs: [f64; 2],
}

impl Choice<'_> {
    #[inline]
    pub fn is_complete(&self, row: usize) -> bool {
        let ([a, b], [c, d]) = (self.codes, self.phases);
        (a.values[row] + b.values[row] + c.values[row] + d.values[row]).is_finite()
    }

    #[inline]
    pub fn phase_cycles(&self, carrier: usize, row: usize) -> f64 {
        self.phase_signs[carrier] * self.phases[carrier].values[row]
    }

    /// Compares the steps of each phase with those of its code, at rows spread over the choice.
    fn find_phase_signs(&mut self) {
        let rows = self.rows.clone().skip(1).step_by(self.rows.len().div_ceil(SIGN_VOTES));
        let rows = rows.filter(|&row| self.is_complete(row - 1) && self.is_complete(row));
        self.phase_signs = [0, 1].map(|carrier| {
            let step = |column: &Column, row: usize| column.values[row] - column.values[row - 1];
            let telling = rows.clone().filter(|&row| step(self.codes[carrier], row).abs() > TELLING_STEP_M);
            let is_opposed =
                |&row: &usize| step(self.codes[carrier], row) * step(self.phases[carrier], row) < 0.0;
            if 2 * telling.clone().filter(is_opposed).count() > telling.count() + 1 { -1.0 } else { 1.0 }
        });
    }

    pub fn signals(&self) -> Signals {
        Signals {
            codes: self.codes.map(|column| column.observable),
            phases: self.phases.map(|column| column.observable),
        }
    }
}

/// The best signals that the satellite really has, and the next best wherever those are long absent.
pub(crate) fn choose<'a>(track: &'a Track, times_s: &[f64], codes: CodeChoice) -> Vec<Choice<'a>> {
    let time_s = |row: usize| times_s[track.epochs[row] as usize];
    let all_rows = 0..track.epochs.len();
    let mut choices = Vec::new();
    let mut pending = vec![all_rows.clone()];
    while let Some(rows) = pending.pop() {
        let Some(mut choice) = best_over(track, rows.clone(), codes) else { continue };
        choice.find_phase_signs();
        let observed_s = |rows: Range<usize>| -> f64 {
            (rows.start + 1..rows.end)
                .map(|row| time_s(row) - time_s(row - 1))
                .filter(|&step_s| step_s <= 900.0)
                .sum()
        };
        let mut absent_from = rows.start;
        for row in rows.clone().filter(|&row| choice.is_complete(row)).chain([rows.end]) {
            if row > absent_from + 1 && observed_s(absent_from..row) >= LONG_ABSENCE_S {
                pending.push(absent_from..row);
            }
            absent_from = row + 1;
        }
        choices.push(choice);
    }
    choices
}

/// The choice has at least one complete row.
fn best_over(track: &Track, rows: Range<usize>, codes: CodeChoice) -> Option<Choice<'_>> {
    let system = track.satellite.system();
    let best_column = |quantity: Quantity, band: u8| {
        let mut columns: Vec<&Column> = (track.columns.iter())
            .filter(|column| column.observable.quantity == quantity && column.observable.band.0 == band)
            .collect();
        columns.sort_by_key(|column| preference(system, column.observable, codes));
        let count =
            |column: &Column| column.values[rows.clone()].iter().filter(|value| !value.is_nan()).count();
        first_full_enough(
            columns.into_iter().map(|column| (column, count(column))),
            ENOUGH_FOR_A_MODE,
            rows.len(),
        )
    };
    let candidates = band_pairs(system).iter().filter_map(|&[high, low]| {
        let choice = Choice {
            rows: rows.clone(),
            codes: [best_column(Quantity::Code, high)?, best_column(Quantity::Code, low)?],
            phases: [best_column(Quantity::Phase, high)?, best_column(Quantity::Phase, low)?],
            phase_signs: [1.0; 2],
        };
        let count = rows.clone().filter(|&row| choice.is_complete(row)).count();
        Some((choice, count))
    });
    first_full_enough(candidates, ENOUGH_FOR_A_PAIR, rows.len())
}

/// Each candidate comes with its count of values, which is at most `rows`.
fn first_full_enough<T>(candidates: impl Iterator<Item = (T, usize)>, share: f64, rows: usize) -> Option<T> {
    let mut candidates = candidates.peekable();
    // Usually the first cannot be outdone, and the others need not be counted.
    if let Some((first, _)) =
        candidates.next_if(|&(_, count)| count > 0 && count as f64 >= share * rows as f64)
    {
        return Some(first);
    }
    let candidates: Vec<_> = candidates.collect();
    let fullest = candidates.iter().map(|(_, count)| *count).max().filter(|&count| count > 0)?;
    let enough = share * fullest as f64;
    candidates.into_iter().find(|(_, count)| *count as f64 >= enough).map(|(candidate, _)| candidate)
}
