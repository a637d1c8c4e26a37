//! A day's stations as a network: a core is solved together, and every other station alone with the core's clocks.

mod choice;

use std::sync::Arc;

use rayon::prelude::*;

use super::day::{Finish, contained};
use super::day_context::DayContext;
use super::task::Task;
use crate::pipeline::Core;
use crate::products::Selection;
use crate::{NetworkStation, Observations, Products, Result, Settings, Weather};
pub use choice::{DayNetwork, Networks};

/// What a station is solved from.
struct StationInputs {
    observations: Observations,
    weather: Arc<Weather>,
    settings: Settings,
}

impl StationInputs {
    fn read(day: &DayContext, task: &Task) -> Result<Self> {
        let stations = day.pass.stations;
        let (observations, weather) = (day.read(task, &[])?, stations.weather(task)?);
        Ok(Self { observations, weather, settings: stations.of(task).on(task.date) })
    }

    fn station(&self) -> NetworkStation<'_> {
        NetworkStation::new(&self.observations, &self.weather, &self.settings)
    }
}

/// Makes the tasks that are due. The core is solved whole, even if none of its own results is wanted.
pub fn run(day: &DayContext, network: &DayNetwork, selection: Selection, due: &[&Task], finish: Finish) {
    let in_core = |task: &Task| network.core.iter().position(|member| member.station == task.station);
    let (members, others): (Vec<&Task>, Vec<&Task>) = due.iter().partition(|task| in_core(task).is_some());
    let (products, inputs): (_, Vec<_>) = rayon::join(
        || contained(|| Products::read(selection, &day.pass.provider.store)),
        || network.core.par_iter().map(|task| contained(|| StationInputs::read(day, task))).collect(),
    );
    let solved = products.and_then(|products| {
        let stations: Vec<_> = inputs.iter().flatten().map(StationInputs::station).collect();
        let is_cancelled = || day.pass.monitor.is_cancelled();
        day.pass.monitor.check_cancelled()?;
        if let (true, Some(Err(error))) = (stations.is_empty(), inputs.first()) {
            return Err(error.clone());
        }
        let (core, days) = contained(|| Core::solve(&stations, &products, network.clocks, &is_cancelled))?;
        Ok((products, core, days))
    });
    let (products, core, days) = match solved {
        Ok(solved) => solved,
        Err(error) => {
            let own_error = |task: &Task| inputs[in_core(task)?].as_ref().err();
            return due.iter().for_each(|task| finish(task, Err(own_error(task).unwrap_or(&error).clone())));
        }
    };

    // Only the stations that could be read have a result.
    let mut days = days.into_iter();
    let results =
        inputs.into_iter().map(|read| read.map(|read| (read, days.next().expect("each has a result"))));
    network.core.par_iter().zip(results.collect::<Vec<_>>()).for_each(|(member, result)| {
        if let Some(task) = members.iter().find(|task| task.station == member.station) {
            let store =
                |(read, solved): (StationInputs, _)| day.store(task, &read.observations, solved, None);
            finish(task, contained(|| result.and_then(store)));
        }
    });
    // Taken one at a time, so that a thread never holds two stations' observations.
    others.into_iter().par_bridge().for_each(|task| {
        let make = || {
            let read = StationInputs::read(day, task)?;
            day.store(task, &read.observations, core.process(&read.station(), &products), None)
        };
        finish(task, contained(make));
    });
}
