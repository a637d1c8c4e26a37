//! Signs that a solution should not be trusted.

use std::ops::Range;

use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::series::{Flag, Row};
use zenwet_core::solution::Residuals;

use super::Fit;

/// In less, the satellites' elevations change too little to tell delay from height to a centimetre.
const SHORT_SPAN_S: f64 = 4.0 * 3600.0;
/// Good stations show 5 to 15 mm, and poor ones 20.
const LARGE_RESIDUALS_MM: f64 = 35.0;
/// Editing that removes or splits at more than this share of the phases is hiding a fault.
const LARGEST_EDITED_SHARE: f64 = 0.1;
/// From the summit of Everest to the wettest tropics, with room to spare.
const POSSIBLE_DELAYS_MM: Range<f64> = 500.0..3200.0;

/// Flags the rows, and says why.
pub(super) fn flag(rows: &mut [Row], fit: &Fit, statistics: &Residuals) -> Vec<Diagnostic> {
    let mut doubts: Vec<(Flag, String)> = Vec::new();
    let observed_s: Vec<f64> = fit
        .data
        .epochs
        .iter()
        .filter(|epoch| epoch.measurements.len() >= 2)
        .map(|epoch| epoch.time_s)
        .collect();
    let sampling_s = fit.noise.sampling_s;
    let span_s =
        sampling_s + observed_s.windows(2).map(|pair| sampling_s.min(pair[1] - pair[0])).sum::<f64>();
    if span_s < SHORT_SPAN_S {
        let why = format!(
            "only {:.1} h of data, too short a span to tell delay from height; give 4 h or more",
            span_s / 3600.0
        );
        doubts.push((Flag::ShortSpan, why));
    }
    let edited_share = (fit.edits.phases + fit.edits.slips) as f64 / fit.data.all.len() as f64;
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
    let mut impossible = 0;
    for row in rows.iter_mut().filter(|row| row.ztd_mm.is_some()) {
        row.flags.extend(doubts.iter().map(|(flag, _)| *flag));
        if row.ztd_mm.is_some_and(|ztd_mm| !POSSIBLE_DELAYS_MM.contains(&ztd_mm)) {
            let flags = std::mem::take(&mut row.flags);
            *row = Row::empty(row.time);
            row.flags = [vec![Flag::NoData], flags].concat();
            impossible += 1;
        }
    }
    if impossible > 0 {
        doubts.push((
            Flag::NoData,
            format!("{impossible} rows were emptied, having a delay that no atmosphere gives"),
        ));
    }

    let count = |flag: Flag| rows.iter().filter(|row| row.flags.contains(&flag)).count();
    if count(Flag::FewSatellites) > 0 {
        let why = format!(
            "{} of {} rows rest on fewer than four satellites",
            count(Flag::FewSatellites),
            rows.len()
        );
        doubts.push((Flag::FewSatellites, why));
    }
    let mut said: Vec<Diagnostic> =
        doubts.into_iter().map(|(flag, why)| Diagnostic::new(Bearing::Doubtful, flag.name(), why)).collect();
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
