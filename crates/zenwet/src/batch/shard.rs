//! Splitting a batch between machines.

use std::cmp::Reverse;
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use zenwet_core::station::is_same_station;

use super::task::Task;

/// One of several parts of a batch, parsed from `I/N` with I from 1 to N.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
#[non_exhaustive]
pub struct Shard {
    index: usize,
    count: usize,
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let numbers =
            text.split_once('/').and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
        match numbers {
            Some((number @ 1.., count)) if number <= count => Ok(Self { index: number - 1, count }),
            _ => Err("write it as I/N with I from 1 to N, such as 3/8".into()),
        }
    }
}

impl TryFrom<String> for Shard {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<Shard> for String {
    fn from(shard: Shard) -> Self {
        format!("{}/{}", shard.index + 1, shard.count)
    }
}

impl Shard {
    /// Deals out runs of one station's consecutive days, longest first, each to the shard that has least.
    ///
    /// The tasks must be in the order of station and date.
    pub(super) fn tasks(self, tasks: &[Task]) -> Vec<Task> {
        let mut runs: Vec<_> = tasks
            .chunk_by(|earlier, later| {
                is_same_station(&earlier.station, &later.station) && earlier.date.plus_days(1) == later.date
            })
            .collect();
        runs.sort_by_key(|run| Reverse(run.len()));
        let mut loads = vec![0; self.count.min(runs.len())];
        runs.retain(|run| {
            let lightest = (0..loads.len()).min_by_key(|shard| loads[*shard]).unwrap_or_default();
            loads[lightest] += run.len();
            lightest == self.index
        });
        runs.concat()
    }

    /// One of nearly equal stretches of tasks that are in the order of their dates. Few shards then share a day, and
    /// so have to solve the same core.
    pub(super) fn stretch(self, tasks: &[Task]) -> Vec<Task> {
        let boundary =
            |index: usize| (tasks.len() as u128 * index as u128).div_ceil(self.count as u128) as usize;
        tasks[boundary(self.index)..boundary(self.index + 1)].to_vec()
    }

    /// Deals out things one by one.
    pub(super) fn share<T>(self, things: Vec<T>) -> Vec<T> {
        things.into_iter().skip(self.index).step_by(self.count).collect()
    }
}
