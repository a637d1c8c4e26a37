//! A GLONASS satellite's frequency channel from its own data, since RINEX 2 does not state it.

use zenwet_core::constants::LIGHT_SPEED_M_PER_S;
use zenwet_core::satellite::System;
use zenwet_core::signal::Band;
use zenwet_core::statistics::median;

use crate::signals::Choice;

/// Over this change of range, neighbouring channels differ by 14 m: far more than code noise or ionosphere.
const BASE_M: f64 = 40e3;
const LEAST_VOTES: usize = 3;
const CHANNELS: std::ops::RangeInclusive<f64> = -7.0..=24.0;

/// The change of phase in cycles over the change of code in metres is f/c. A median discards slips.
pub(crate) fn channel(choice: &Choice) -> Option<i8> {
    let centre_hz = Band(1).frequency_hz(System::Glonass, 0)?;
    let step_hz = Band(1).frequency_hz(System::Glonass, 1)? - centre_hz;
    let (codes_m, phases_cycles) = (&choice.codes[0].values, |row| choice.phase_cycles(0, row));
    let mut rows = choice.rows.clone().filter(|&row| choice.is_complete(row));
    let mut base = rows.next()?;
    let mut votes = Vec::new();
    for row in rows {
        let moved_m = codes_m[row] - codes_m[base];
        if moved_m.abs() >= BASE_M {
            let frequency_hz = LIGHT_SPEED_M_PER_S * (phases_cycles(row) - phases_cycles(base)) / moved_m;
            votes.push((frequency_hz - centre_hz) / step_hz);
            base = row;
        }
    }
    votes.retain(|vote| CHANNELS.contains(&vote.round()));
    let winner = median(&mut votes)?.round();
    let agreeing = votes.iter().filter(|vote| (*vote - winner).abs() < 0.4).count();
    (agreeing >= LEAST_VOTES && 2 * agreeing > votes.len()).then_some(winner as i8)
}
