//! What the terminal shows of the networks of a run.

use std::collections::BTreeMap;

use zenwet_core::solution::NetworkSummary;

use crate::{Date, Summary};

/// A longer run tells only of the days whose whole network is in doubt.
const MOST_DAYS_SHOWN: usize = 10;

#[derive(Default)]
pub struct NetworkDays(BTreeMap<Date, NetworkDay>);

struct NetworkDay {
    description: String,
    stations: usize,
    /// The doubts that every station so far has, in the same words.
    shared_doubts: Vec<String>,
}

impl NetworkDays {
    pub fn enter(&mut self, summary: &Summary, doubts: &[String]) {
        let Some((date, network)) = summary.date.zip(summary.network.as_ref()) else { return };
        let first =
            || NetworkDay { description: describe(network), stations: 0, shared_doubts: doubts.to_vec() };
        let day = self.0.entry(date).or_insert_with(first);
        day.stations += 1;
        day.shared_doubts.retain(|doubt| doubts.contains(doubt));
    }

    pub fn is_shared(&self, date: Date, doubt: &String) -> bool {
        self.0.get(&date).is_some_and(|day| day.is_doubtful() && day.shared_doubts.contains(doubt))
    }

    pub fn lines(&self) -> impl Iterator<Item = String> {
        let shown = self.0.iter().filter(|(_, day)| self.0.len() <= MOST_DAYS_SHOWN || day.is_doubtful());
        shown.map(|(date, day)| {
            format!(
                "Network of {date}: {}{}",
                day.description,
                if day.is_doubtful() { "; doubtful" } else { "" }
            )
        })
    }
}

impl NetworkDay {
    fn is_doubtful(&self) -> bool {
        self.stations > 1 && !self.shared_doubts.is_empty()
    }
}

pub fn describe(network: &NetworkSummary) -> String {
    format!(
        "a core of {}, {:.0} km across, {} clocks, {} of {} double differences fixed",
        network.core.len(),
        network.extent_km,
        network.satellite_clocks,
        network.fixed_double_differences,
        network.usable_double_differences
    )
}
