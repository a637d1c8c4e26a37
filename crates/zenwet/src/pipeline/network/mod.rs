//! A day's stations, solved together.

mod account;

use rayon::prelude::*;
use zenwet_core::frames::Ecef;
use zenwet_core::solution::StationDay;
use zenwet_estimator::{Exclusion, NetworkSolution, Role, SolveError, solve_network, spread_out};
use zenwet_measurement::ClockUse;

use super::prepared::{NetworkStation, Prepared};
use crate::{Error, Products, Result, SatelliteClocks};
use account::Account;

/// So many stations are offered to the core. It has room for fewer, so some are spare in case others prove unfit.
const CORE_CANDIDATES: usize = 24;
/// A header's position is of no use unless it is this far from the Earth's centre.
const GROUND_RADII_M: std::ops::Range<f64> = 6.3e6..6.4e6;

/// Estimates the delay and water vapour of a day's stations together, with the satellites' clocks.
///
/// That gives delays where one station cannot: with the dithered clocks of the 1990s, or with predicted ones. In a
/// large network a well-spread core is solved together, and each other station alone with the core's clocks.
///
/// There is one result for each station, in their order; a bad station fails or is flagged without spoiling the
/// others. The outer error means that no station could be solved.
///
/// ```no_run
/// use zenwet::{NetworkStation, Observations, Products, SatelliteClocks, Settings, Weather};
///
/// let (settings, weather) = (Settings::default(), Weather::default());
/// let files = ["acor1480.08o", "madr1480.08o", "tlse1480.08o"];
/// let read = files.map(|file| Observations::read(&[file], &settings));
/// let observations = read.into_iter().collect::<Result<Vec<_>, _>>()?;
/// let products = Products::load(&["products"], observations[0].date())?;
/// let stations: Vec<_> = observations.iter().map(|one| NetworkStation::new(one, &weather, &settings)).collect();
/// for day in zenwet::process_network(&stations, &products, SatelliteClocks::Free)? {
///     zenwet::write(&day?, "results", &[zenwet::Format::Csv])?;
/// }
/// # Ok::<(), zenwet::Error>(())
/// ```
pub fn process_network(
    stations: &[NetworkStation],
    products: &Products,
    clocks: SatelliteClocks,
) -> Result<Vec<Result<StationDay>>> {
    let positions_m: Vec<_> =
        stations.iter().map(|station| station.observations.records.station.approximate_position_m).collect();
    let candidates = core_candidates(&positions_m);
    let offered: Vec<NetworkStation> = candidates.iter().map(|&index| stations[index]).collect();
    let (core, solved) = Core::solve(&offered, products, clocks, &|| false)?;
    let mut days: Vec<Option<Result<StationDay>>> = stations.iter().map(|_| None).collect();
    candidates.into_iter().zip(solved).for_each(|(index, day)| days[index] = Some(day));
    let with_the_rest = days.into_par_iter().zip(stations);
    Ok(with_the_rest.map(|(day, station)| day.unwrap_or_else(|| core.process(station, products))).collect())
}

/// The stations to offer to [`Core::solve`], in their order: all of a few, or some that are well spread.
pub(crate) fn core_candidates(positions_m: &[Option<Ecef>]) -> Vec<usize> {
    let position_m =
        |index: usize| positions_m[index].filter(|position_m| GROUND_RADII_M.contains(&position_m.norm()));
    let (placed, unplaced): (Vec<usize>, Vec<usize>) =
        (0..positions_m.len()).partition(|&index| position_m(index).is_some());
    let known_m: Vec<Ecef> = placed.iter().filter_map(|&index| position_m(index)).collect();
    let mut chosen: Vec<usize> =
        spread_out(&known_m).map(|rank| placed[rank]).chain(unplaced).take(CORE_CANDIDATES).collect();
    chosen.sort_unstable();
    chosen
}

/// The stations that were solved together, with the satellites' clocks that they found.
pub(crate) struct Core {
    solved: zenwet_estimator::Core,
    usage: ClockUse,
    /// Whether the neighbouring days' products were read. Every station must be modelled with the same clocks.
    has_overlap: bool,
    account: Account,
}

impl Core {
    /// Gives a result for each station too, whether or not it ends up in the core.
    pub fn solve(
        stations: &[NetworkStation],
        products: &Products,
        clocks: SatelliteClocks,
        is_cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Result<(Self, Vec<Result<StationDay>>)> {
        stations.iter().try_for_each(|station| station.settings.validate())?;
        let usage = match clocks {
            SatelliteClocks::Auto => ClockUse::Weighted,
            SatelliteClocks::Free => ClockUse::Free,
        };
        let has_overlap = stations.iter().any(|station| station.reaches_neighbours(products.date()));
        let satellites = products.set.network_satellites(has_overlap)?;
        let prepared: Vec<Result<Prepared>> =
            stations.par_iter().map(|&station| Prepared::new(station, products, satellites, usage)).collect();
        let offered: Vec<&Prepared> = prepared.iter().flatten().collect();
        let for_solving: Vec<_> = offered.iter().map(|one| one.for_solving()).collect();
        let NetworkSolution { roles, core } =
            solve_network(&for_solving, is_cancelled).map_err(|error| match error {
                SolveError::Cancelled => Error::cancelled(),
                error => Error::input(format!("no network solution for {}: {error}", products.date())),
            })?;
        let Some(solved) = core else { return Err(without_core(&prepared, roles)) };
        let names = offered.iter().map(|one| one.station.observations.station());
        let account = Account::new(names.zip(&roles), &solved, clocks);
        let core = Self { solved, usage, has_overlap, account };

        let mut roles = roles.into_iter();
        let with_roles: Vec<_> = prepared.into_iter().map(|one| one.map(|one| (one, roles.next()))).collect();
        let days = with_roles.into_par_iter().map(|station| match station? {
            (prepared, Some(Role::Core { solution, .. })) => {
                Ok(core.account.add_to(prepared.finish(*solution)?, true))
            }
            (prepared, _) => core.solve_outside(&prepared),
        });
        let days = days.collect();
        Ok((core, days))
    }

    /// Solves any other station alone, with the core's clocks.
    pub fn process(&self, station: &NetworkStation, products: &Products) -> Result<StationDay> {
        station.settings.validate()?;
        let satellites = products.set.network_satellites(self.has_overlap)?;
        self.solve_outside(&Prepared::new(*station, products, satellites, self.usage)?)
    }

    fn solve_outside(&self, prepared: &Prepared) -> Result<StationDay> {
        Ok(self.account.add_to(prepared.solve(Some(&self.solved))?, false))
    }
}

/// The error of a network that has no station left, which is that of its first.
fn without_core(prepared: &[Result<Prepared>], roles: Vec<Role>) -> Error {
    let excluded = prepared.iter().flatten().zip(roles).find_map(|(prepared, role)| match role {
        Role::Excluded(Exclusion::Unsolvable(error)) => Some(prepared.refusal(error)),
        _ => None,
    });
    let unprepared = prepared.iter().find_map(|prepared| prepared.as_ref().err().cloned());
    unprepared.or(excluded).unwrap_or_else(|| Error::usage("a network needs at least one station"))
}

#[cfg(test)]
mod tests;
