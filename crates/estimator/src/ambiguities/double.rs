//! A network's double-differenced ambiguities, which are integers without any bias product (Blewitt 1989).

use zenwet_core::satellite::Satellite;

use super::baselines::{End, SingleDifference, spanning};
use super::integers::{Attempt, fix_narrow_lanes};
use super::report::{IN_A_NETWORK, Tally};
use super::sets::{FIXED_SYSTEMS, UsableArc, grouped, usable_arcs};
use crate::adjustment::{JointAdjustment, Member, SatelliteClocks, StationArc, Tie};
use crate::error::SolveError;
use crate::fit::Fit;
use crate::options::SolveOptions;
use crate::solve::FIXING_SPACING_S;

/// A fixed ambiguity: the first station's less the second's, of the first satellite less the second.
#[derive(Clone, Copy, Debug)]
pub struct DoubleDifference {
    /// The stations' positions in the core.
    pub stations: [usize; 2],
    /// The satellites.
    pub satellites: [Satellite; 2],
    /// For each satellite, a second of the day at which both stations tracked it.
    pub times_s: [f64; 2],
    /// The ionosphere-free ambiguity that the integers give.
    pub ambiguity_m: f64,
}

#[derive(Default)]
pub(crate) struct NetworkIntegers {
    /// They are in time order.
    pub ties: Vec<Tie>,
    /// The number of independent double differences that were long enough to try.
    pub usable: usize,
    pub fixed: Vec<DoubleDifference>,
}

/// Fixes the double differences where that can be done safely, and gives each station its report.
pub(crate) fn fix_jointly(
    fits: &mut [Fit],
    options: &[&SolveOptions],
    clocks: &SatelliteClocks,
) -> Result<NetworkIntegers, SolveError> {
    let epochs: Vec<_> = fits.iter().map(|fit| fit.data.epochs_every(FIXING_SPACING_S)).collect();
    let members: Vec<Member> = fits
        .iter()
        .zip(&epochs)
        .map(|(fit, epochs)| Member { data: fit.data.at_epochs(epochs), noise: &fit.noise })
        .collect();
    let arcs: Vec<Vec<UsableArc>> = (members.iter().zip(options))
        .map(
            |(member, options)| if options.fixes_ambiguities { usable_arcs(member.data) } else { Vec::new() },
        )
        .collect();
    let ends: Vec<End> =
        fits.iter().zip(&arcs).map(|(fit, arcs)| End { position_m: fit.marker.position_m, arcs }).collect();
    let sets: Vec<Vec<SingleDifference>> =
        (FIXED_SYSTEMS.into_iter().flat_map(|system| spanning(&ends, system)))
            .flat_map(|baseline| grouped(baseline.into_iter(), |difference| &difference.arc))
            .collect();

    let mut attempts: Vec<Attempt> =
        sets.iter().map(|set| Attempt::new(set.iter().map(|difference| &difference.arc))).collect();
    let kept: Vec<StationArc> = (sets.iter().zip(&attempts))
        .flat_map(|(set, attempt)| attempt.lanes.iter().flat_map(|lane| set[lane.member].ends))
        .collect();
    if !kept.is_empty() {
        let float = JointAdjustment::with(&members, clocks, &[], &kept)?;
        fix_narrow_lanes(&mut attempts, &float.stations[0], |set, member| {
            let signed = sets[set][member].ends.into_iter().zip([1.0, -1.0]);
            signed.filter_map(|(end, sign)| Some((float.ambiguity(end)?, sign))).collect()
        });
    }

    let mut tallies: Vec<Tally> = fits.iter().map(|_| Tally::default()).collect();
    for (set, attempt) in sets.iter().zip(&attempts) {
        for (side, end) in set[0].ends.iter().enumerate() {
            tallies[end.station]
                .add(set[0].arc.satellite.system(), attempt, |member| set[member].ends[side].arc);
        }
    }
    for ((fit, tally), _) in
        fits.iter_mut().zip(tallies).zip(options).filter(|(_, options)| options.fixes_ambiguities)
    {
        fit.ambiguities = tally.report(&IN_A_NETWORK, &mut fit.diagnostics);
    }
    Ok(NetworkIntegers::new(&sets, &attempts))
}

impl NetworkIntegers {
    fn new(sets: &[Vec<SingleDifference>], attempts: &[Attempt]) -> Self {
        let (mut integers, mut first_cluster) = (Self::default(), 0);
        for (set, attempt) in sets.iter().zip(attempts) {
            integers.usable += set.len() - 1;
            for fixed in &attempt.fixed {
                let (own, reference, difference_m) =
                    (&set[fixed.member], &set[fixed.reference], fixed.difference_m);
                let cluster = first_cluster + fixed.reference;
                integers.ties.push(Tie { arcs: own.ends, time_s: own.arc.span_s.0, cluster, difference_m });
                integers.fixed.extend((fixed.member != fixed.reference).then(|| DoubleDifference {
                    stations: own.ends.map(|end| end.station),
                    satellites: [own, reference].map(|one| one.arc.satellite),
                    times_s: [own, reference].map(|one| one.arc.span_s.0),
                    ambiguity_m: difference_m + own.arc.known_m - reference.arc.known_m,
                }));
            }
            first_cluster += set.len();
        }
        integers.ties.sort_by(|a, b| a.time_s.total_cmp(&b.time_s));
        integers
    }
}
