//! Signs that a solution should not be trusted.

use zenwet_core::constants::{POSSIBLE_ZTD_MM, SHORT_SPAN_S};
use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::frames::Enu;
use zenwet_core::series::{Flag, Row};
use zenwet_core::solution::Residuals;
use zenwet_measurement::Epoch;

use crate::fit::Fit;

/// Good stations show 5 to 15 mm, and poor ones 20.
const LARGE_RESIDUALS_MM: f64 = 35.0;
/// Editing that removes or splits at more than this share of the phases is hiding a fault.
pub(crate) const LARGEST_EDITED_SHARE: f64 = 0.1;
/// Somebody may have been at the antenna for this long on either side of a step.
const NEAR_A_BREAK_S: f64 = 1800.0;

/// Flags the rows, and says why. `times_s` are theirs, on the scale of the epochs.
pub(super) fn flag(rows: &mut [Row], times_s: &[f64], fit: &Fit, statistics: &Residuals) -> Vec<Diagnostic> {
    let doubts = of_the_day(fit, statistics);
    let filled = rows.iter_mut().filter(|row| row.ztd_mm.is_some());
    filled.for_each(|row| row.flags.extend(doubts.iter().map(|(flag, _)| *flag)));
    let mut said: Vec<Diagnostic> = doubts.into_iter().map(|(flag, why)| doubt(flag, why)).collect();
    if fit.movement.is_none() {
        said.extend(flag_breaks(rows, times_s, fit));
    }
    let impossible = empty_impossible(rows);
    if impossible > 0 {
        let why = format!("{impossible} rows were emptied, having a delay that no atmosphere gives");
        said.push(doubt(Flag::NoData, why));
    }

    let count = |flag: Flag| rows.iter().filter(|row| row.flags.contains(&flag)).count();
    let causes = [
        (Flag::FewSatellites, "rest on fewer than four satellites"),
        (
            Flag::WeakPhase,
            "have too little unbroken phase behind them; check the receiver's tracking, and that its phases follow \
             its codes",
        ),
    ];
    for (flag, cause) in causes.into_iter().filter(|(flag, _)| count(*flag) > 0) {
        said.push(doubt(flag, format!("{} of {} rows {cause}", count(flag), rows.len())));
    }
    if count(Flag::NoData) > impossible {
        let why = format!(
            "{} of {} rows are empty, with no usable measurement near them",
            count(Flag::NoData) - impossible,
            rows.len()
        );
        said.push(Diagnostic::new(Bearing::Dropped, Flag::NoData.name(), why));
    }
    said
}

fn doubt(flag: Flag, why: String) -> Diagnostic {
    Diagnostic::new(Bearing::Doubtful, flag.name(), why)
}

/// The time for which these epochs saw two satellites or more.
fn observed_s<'a>(epochs: impl Iterator<Item = &'a Epoch>) -> f64 {
    let mut previous_s = f64::NEG_INFINITY;
    (epochs.filter(|epoch| epoch.measurements.len() >= 2))
        .map(|epoch| epoch.spacing_s.min(epoch.time_s - std::mem::replace(&mut previous_s, epoch.time_s)))
        .sum()
}

fn in_words(offset_m: &Enu) -> String {
    let [east, north, up] = [offset_m.east, offset_m.north, offset_m.up].map(|along_m| 1e3 * along_m);
    format!("{east:+.0} mm east, {north:+.0} mm north and {up:+.0} mm up")
}

/// The doubts that concern every row.
fn of_the_day(fit: &Fit, statistics: &Residuals) -> Vec<(Flag, String)> {
    let mut doubts = Vec::new();
    let span_s = observed_s(fit.data.epochs.iter());
    if span_s < SHORT_SPAN_S {
        let why = format!(
            "only {:.1} h of data, too short a span to tell delay from height; give 4 h or more",
            span_s / 3600.0
        );
        doubts.push((Flag::ShortSpan, why));
    }
    let edited_share = fit.edited_share();
    if statistics.phase.rms_mm > LARGE_RESIDUALS_MM || edited_share > LARGEST_EDITED_SHARE {
        let why = format!(
            "large phase residuals: {:.0} mm RMS, after editing {:.0} % of the phases; check that the antenna is \
             fixed and rightly named, and that the products belong together",
            statistics.phase.rms_mm,
            100.0 * edited_share
        );
        doubts.push((Flag::LargeResiduals, why));
    }
    if let Some(movement) = fit.movement {
        let why =
            format!("the antenna seems to be moving: {movement}; only a fixed antenna gives good delays");
        doubts.push((Flag::MovingAntenna, why));
    }
    if let Some(disagreement) = fit.disagreement {
        let why = format!(
            "the data put the marker {} from the held position, and a fifth of an error in height goes into the \
             delay; correct the position, or leave it free",
            in_words(&disagreement.offset_m)
        );
        doubts.push((Flag::PositionDisagrees, why));
    }
    doubts
}

/// Flags the rows near a step of the antenna, and those of a placement that is too short to have a sure height.
fn flag_breaks(rows: &mut [Row], times_s: &[f64], fit: &Fit) -> Vec<Diagnostic> {
    if fit.breaks.is_empty() {
        return Vec::new();
    }
    let is_short: Vec<bool> = (0..=fit.breaks.len())
        .map(|placement| observed_s(fit.data.epochs.iter().filter(|epoch| epoch.placement == placement)))
        .map(|span_s| span_s < SHORT_SPAN_S)
        .collect();
    for (row, &time_s) in rows.iter_mut().zip(times_s).filter(|(row, _)| row.ztd_mm.is_some()) {
        let mut between_s = fit.breaks.iter().map(|step| step.between_s);
        let placement = between_s.clone().filter(|[_, after_s]| *after_s <= time_s).count();
        let is_near = between_s.any(|[before_s, after_s]| {
            (before_s - NEAR_A_BREAK_S..=after_s + NEAR_A_BREAK_S).contains(&time_s)
        });
        row.flags.extend((is_near || is_short[placement]).then_some(Flag::MovingAntenna));
    }
    let said = fit.breaks.iter().map(|step| {
        let message = format!(
            "the antenna moved by {} between {} and {}; each side has a position of its own, and the rows nearby \
             are flagged",
            in_words(&step.displacement_m),
            step.times[0],
            step.times[1]
        );
        Diagnostic::new(Bearing::Assumed, "position_break", message)
    });
    said.collect()
}

/// Returns how many rows it emptied.
fn empty_impossible(rows: &mut [Row]) -> usize {
    let mut count = 0;
    for row in rows.iter_mut().filter(|row| row.ztd_mm.is_some_and(|mm| !POSSIBLE_ZTD_MM.contains(&mm))) {
        let flags = std::mem::take(&mut row.flags);
        *row = Row::empty(row.time);
        row.flags = [vec![Flag::NoData], flags].concat();
        count += 1;
    }
    count
}
