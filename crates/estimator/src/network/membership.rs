//! Which stations are in the core.

use std::fmt;

use zenwet_core::frames::Ecef;
use zenwet_core::statistics::median;

use crate::error::SolveError;
use crate::fit::Fit;
use crate::solution::LARGEST_EDITED_SHARE;
use crate::solve::Station;

/// The filter's time grows with the cube of this. It allows about 17 stations with GPS, or 7 with four systems.
const MOST_ACTIVE_PARAMETERS: f64 = 700.0;
/// The most that the smoother may store of its eliminations.
const MOST_BYTES: f64 = 600e6;
/// So many stations are solved together whatever it costs.
const LEAST_STATIONS: usize = 6;
/// A station is noisy at the first multiple of the others' noise, and unfit at the second.
const NOISY: f64 = 2.0;
const UNFIT: f64 = 4.0;

/// Why a station was left out of the core.
#[derive(Clone, Debug)]
pub enum Exclusion {
    /// It has no solution with the others.
    Unsolvable(SolveError),
    /// Its antenna does not keep still.
    Moving,
    /// Its phases are this many times noisier than the others'.
    Noisy(f64),
    /// Editing removed or split at this share of its phases.
    Broken(f64),
}

impl fmt::Display for Exclusion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unsolvable(error) => error.fmt(f),
            Self::Moving => write!(f, "its antenna seems to be moving"),
            Self::Noisy(factor) => write!(f, "its phases are {factor:.0} times as noisy as the others'"),
            Self::Broken(share) => write!(f, "{:.0} % of its phases are outliers or slips", 100.0 * share),
        }
    }
}

/// Orders some places so that each lies farthest from those before it. The first is the outermost.
pub fn spread_out(positions_m: &[Ecef]) -> impl Iterator<Item = usize> {
    let centre_m = positions_m.iter().sum::<Ecef>() / positions_m.len() as f64;
    let mut left: Vec<(usize, f64)> = (0..positions_m.len()).map(|index| (index, f64::INFINITY)).collect();
    std::iter::from_fn(move || {
        let rank = |&(index, gap_m): &(usize, f64)| {
            if gap_m.is_finite() { gap_m } else { (positions_m[index] - centre_m).norm() }
        };
        let farthest = (0..left.len()).rev().max_by(|&a, &b| rank(&left[a]).total_cmp(&rank(&left[b])))?;
        let (chosen, _) = left.remove(farthest);
        for (index, gap_m) in &mut left {
            *gap_m = gap_m.min((positions_m[*index] - positions_m[chosen]).norm());
        }
        Some(chosen)
    })
}

/// As many of the candidates as the filter has room for, in their order. Those that observed for long come first.
pub(super) fn choose(stations: &[Station], candidates: Vec<usize>) -> Vec<usize> {
    let observed_s =
        |index: usize| stations[index].preprocessed.size().0 as f64 * stations[index].preprocessed.sampling_s;
    let longest_s = candidates.iter().map(|&index| observed_s(index).min(86_400.0)).fold(0.0, f64::max);
    let (long, short): (Vec<usize>, Vec<usize>) =
        candidates.into_iter().partition(|&index| observed_s(index) > 0.75 * longest_s);
    let positions_m: Vec<Ecef> =
        long.iter().map(|&index| stations[index].preprocessed.rough_position_m).collect();

    let (mut chosen, mut active, mut eliminations) = (Vec::new(), 0.0, 0.0);
    for index in spread_out(&positions_m).map(|rank| long[rank]).chain(short) {
        let (epochs, satellites) = stations[index].preprocessed.size();
        // A satellite has an ambiguity and two knots of its slant error, of which one leaves every 20 minutes.
        active += 12.0 + 3.0 * satellites;
        eliminations += 4.0 * epochs as f64 + satellites * observed_s(index) / 1200.0;
        if chosen.len() >= LEAST_STATIONS
            && (active > MOST_ACTIVE_PARAMETERS || 8.0 * active * eliminations > MOST_BYTES)
        {
            break;
        }
        chosen.push(index);
    }
    chosen.sort_unstable();
    chosen
}

/// Each station's value over the median of the others'. It takes three stations to tell which is the odd one.
fn over_the_others(values: &[f64]) -> Vec<f64> {
    let ratio = |(index, value): (usize, &f64)| {
        let mut others = [&values[..index], &values[index + 1..]].concat();
        median(&mut others).filter(|_| values.len() >= 3).map_or(1.0, |usual| value / usual)
    };
    values.iter().enumerate().map(ratio).collect()
}

fn noise_ratios(fits: &[Fit]) -> Vec<f64> {
    let sigma_m = |fit: &Fit| {
        let sigmas_m =
            fit.data.all.iter().map(|one| fit.noise.phase_sigma_m[fit.data.satellite(one).system() as usize]);
        median(&mut sigmas_m.collect::<Vec<_>>()).unwrap_or(0.0)
    };
    over_the_others(&fits.iter().map(sigma_m).collect::<Vec<_>>())
}

/// For each edited station, how many times noisier than the others it is, if that is much.
pub(super) fn noisier_by(fits: &[Fit]) -> Vec<Option<f64>> {
    noise_ratios(fits).into_iter().map(|ratio| (ratio >= NOISY).then_some(ratio)).collect()
}

/// The worst of the edited stations that are unfit for the core. It makes the others look bad too, so they are
/// judged again without it.
pub(super) fn most_unfit(fits: &[Fit]) -> Option<(usize, Exclusion)> {
    let noise = noise_ratios(fits);
    let edited = over_the_others(&fits.iter().map(|fit| fit.edited_share() + 0.01).collect::<Vec<_>>());
    let unfit = fits.iter().enumerate().filter_map(|(index, fit)| {
        let exclusion = if fit.movement.is_some() && fits.len() >= 3 {
            Exclusion::Moving
        } else if !fit.has_continuing_phase() {
            Exclusion::Unsolvable(SolveError::NoPhase)
        } else if noise[index] >= UNFIT {
            Exclusion::Noisy(noise[index])
        } else if fit.edited_share() > LARGEST_EDITED_SHARE && edited[index] >= UNFIT {
            Exclusion::Broken(fit.edited_share())
        } else {
            return None;
        };
        Some((index, exclusion))
    });
    unfit.max_by(|a, b| (noise[a.0] * edited[a.0]).total_cmp(&(noise[b.0] * edited[b.0])))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ends_of_a_line_come_first_and_a_twin_last() {
        let positions_m = [0.0, 40.0, 41.0, 100.0, 75.0].map(|along_m| Ecef::new(along_m, 0.0, 0.0));
        assert_eq!(Vec::from_iter(spread_out(&positions_m)), [0, 3, 2, 4, 1]);
    }
}
