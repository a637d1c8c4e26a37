//! What a file loses to a cut, to damaged lines and to garbled dates.

use std::ops::Range;
use std::path::Path;

use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::time::GpsTime;

use crate::input::InputError;

/// The code of every diagnostic about damage to an observation file.
pub const DAMAGED: &str = "observations_damaged";

/// A longer step in time, either way, begins a new run of epochs.
const JUMP_S: f64 = 6.0 * 3600.0;
const DAY_S: f64 = 86_400.0;
const YEAR_S: f64 = 360.0 * DAY_S;
/// A run of up to so many epochs may be a slip of the pen, in a file whose longest is `MAJORITY` times as long.
const FEW_EPOCHS: usize = 3;
const MAJORITY: usize = 10;

/// Epochs go by their place in the file.
#[derive(Default)]
pub(super) struct Losses {
    /// The first damaged place, and how many there are.
    damage: Option<(InputError, usize)>,
    cut: Option<InputError>,
    discarded: Vec<Range<usize>>,
    runs: Vec<Run>,
}

/// Epochs with no jump in time between them.
struct Run {
    epochs: Range<usize>,
    first: GpsTime,
    last: GpsTime,
    line_number: usize,
    follows_header: bool,
}

impl Losses {
    pub(super) fn note_epoch(
        &mut self,
        place: usize,
        time: GpsTime,
        line_number: usize,
        follows_header: bool,
    ) {
        match self.runs.last_mut() {
            Some(run) if time.seconds_since(run.last).abs() <= JUMP_S => {
                (run.epochs.end, run.last) = (place + 1, time)
            }
            _ => self.runs.push(Run {
                epochs: place..place + 1,
                first: time,
                last: time,
                line_number,
                follows_header,
            }),
        }
    }

    /// Records an error, and the epochs that it spoils.
    pub(super) fn add(&mut self, error: InputError, spoiled: Range<usize>) {
        self.discarded.push(spoiled);
        if error.is_cut_short() {
            self.cut = Some(error);
        } else {
            self.damage.get_or_insert((error, 0)).1 += 1;
        }
    }

    pub(super) fn is_cut(&self) -> bool {
        self.cut.is_some()
    }

    /// Why there is no epoch, if damage is the reason.
    pub(super) fn first_error(&self) -> Option<InputError> {
        self.damage.as_ref().map(|(error, _)| error).or(self.cut.as_ref()).cloned()
    }

    /// For each of so many epochs, whether it is sound.
    pub(super) fn kept(&self, epoch_count: usize) -> Vec<bool> {
        let mut kept = vec![true; epoch_count];
        for epochs in self.discarded.iter().chain(self.misdated().into_iter().map(|run| &run.epochs)) {
            kept[epochs.clone()].fill(false);
        }
        kept
    }

    /// The runs whose date cannot be right. In Compact RINEX a garbled date lasts until the date is next written.
    fn misdated(&self) -> Vec<&Run> {
        let Some(main) = self.runs.iter().rev().max_by_key(|run| run.epochs.len()) else { return Vec::new() };
        let sound = self.runs.iter().filter(|run| run.epochs.len() > FEW_EPOCHS);
        let (first, last) = sound
            .fold((main.first, main.last), |(first, last), run| (first.min(run.first), last.max(run.last)));
        let is_misdated = |(index, run): &(usize, &Run)| {
            let distance_s = run.first.seconds_since(main.last).max(main.first.seconds_since(run.last));
            let is_unordered = self.runs[..*index].last().is_some_and(|before| before.last > run.first)
                || self.runs.get(index + 1).is_some_and(|after| after.first < run.last);
            let is_few = run.epochs.len() <= FEW_EPOCHS && MAJORITY * run.epochs.len() <= main.epochs.len();
            let outside_s = run.first.seconds_since(last).max(first.seconds_since(run.last));
            (is_few && outside_s > if is_unordered { JUMP_S } else { DAY_S })
                || (distance_s > YEAR_S && !run.follows_header)
        };
        self.runs.iter().enumerate().filter(is_misdated).map(|(_, run)| run).collect()
    }

    /// `last` is the last epoch that was kept.
    pub(super) fn diagnostics(&self, file: &Path, last: GpsTime) -> Vec<Diagnostic> {
        let told = |error: &InputError, loss: String| InputError {
            problem: format!("{}{loss}", error.problem),
            ..error.clone()
        };
        let damage = self.damage.as_ref().map(|(error, count)| {
            let others =
                if *count > 1 { format!(" and at {} more places", count - 1) } else { String::new() };
            told(
                error,
                format!(", so the epochs there{others} were passed over, and the last one used is of {last}"),
            )
        });
        let cut = self.cut.as_ref().map(|error| told(error, format!(", so its data end at {last}")));
        let misdated = self.misdated();
        let dates = misdated.first().map(|run| {
            let count: usize = misdated.iter().map(|run| run.epochs.len()).sum();
            let problem = format!(
                "the date {} is wrong, since the epochs around it are far from it, so {count} epoch(s) were passed over",
                run.first
            );
            InputError::new(file, problem, "correct the date").at_line(run.line_number)
        });
        let errors = [damage, dates, cut].into_iter().flatten();
        errors.map(|error| Diagnostic::new(Bearing::BadInput, DAMAGED, error.to_string())).collect()
    }
}
