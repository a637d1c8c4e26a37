//! Diagnostics, each kind told once: first over a line's days, then over all the stations.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;
use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::time::Date;

use super::paths::without_folders;

/// Warnings of one kind differ only in their figures; the summaries hold them all.
const MESSAGES_SHOWN: usize = 3;
/// Those of a single station-day are of different things.
const MESSAGES_OF_ONE_DAY: usize = 10;
const STATIONS_NAMED: usize = 12;

/// The diagnostics of one line or station, by code.
#[derive(Default)]
pub struct Remarks(BTreeMap<String, Remark>);

#[derive(Default)]
struct Remark {
    is_grave: bool,
    count: usize,
    days: usize,
    latest: Option<Date>,
    /// The first few different messages, each with its first day.
    messages: Vec<(Option<Date>, String)>,
}

impl Remarks {
    /// A day's diagnostics come together. `paths` are those that its messages may name.
    pub fn add<'a>(
        &mut self,
        date: Option<Date>,
        told: &Diagnostic,
        paths: impl IntoIterator<Item = &'a str>,
    ) {
        let remark = self.0.entry(told.code.to_string()).or_default();
        remark.is_grave |= matches!(told.bearing, Bearing::Doubtful | Bearing::BadInput);
        remark.count += 1;
        remark.days += usize::from(date.is_some() && remark.latest != date);
        remark.latest = date;
        if remark.messages.len() <= MESSAGES_OF_ONE_DAY {
            let message = without_folders(&told.message, paths);
            if remark.messages.iter().all(|(_, known)| *known != message) {
                remark.messages.push((date, message));
            }
        }
    }

    /// Each code, and the days that it was told on.
    pub fn codes(&self) -> impl Iterator<Item = (&str, usize)> {
        self.0.iter().map(|(code, remark)| (code.as_str(), remark.days))
    }
}

/// All the diagnostics with one code.
#[derive(Serialize)]
pub struct FoldedRemark<'a> {
    code: &'a str,
    is_grave: bool,
    days: usize,
    station_count: usize,
    stations: Vec<&'a str>,
    /// A few different messages, each after its station and day.
    messages: Vec<(String, &'a str)>,
    /// How many more there are, unless all are like those.
    more: usize,
}

/// Takes remarks with their station's name, or with none. The grave kinds come first, then the commonest.
pub fn fold<'a>(all: impl IntoIterator<Item = (Option<&'a str>, &'a Remarks)>) -> Vec<FoldedRemark<'a>> {
    let mut by_code: BTreeMap<&str, Vec<_>> = BTreeMap::new();
    for (station, remarks) in all {
        remarks.0.iter().for_each(|(code, remark)| by_code.entry(code).or_default().push((station, remark)));
    }
    let mut folded: Vec<_> = by_code.into_iter().map(|(code, remarks)| fold_one(code, &remarks)).collect();
    folded.sort_by_key(|remark| std::cmp::Reverse((remark.is_grave, remark.station_count, remark.days)));
    folded
}

fn fold_one<'a>(code: &'a str, remarks: &[(Option<&'a str>, &'a Remark)]) -> FoldedRemark<'a> {
    let stations: BTreeSet<&str> = remarks.iter().filter_map(|(station, _)| *station).collect();
    let total = |of: fn(&Remark) -> usize| remarks.iter().map(|(_, remark)| of(remark)).sum::<usize>();
    let days = total(|remark| remark.days);
    // Each station gives one message before any gives a second.
    let in_turn = (0..=MESSAGES_OF_ONE_DAY).flat_map(|turn| {
        remarks.iter().filter_map(move |(station, remark)| Some((*station, remark.messages.get(turn)?)))
    });
    let mut seen = BTreeSet::new();
    let mut different = in_turn.filter(|(_, (_, message))| seen.insert(message));
    let shown = if days <= 1 && stations.len() <= 1 { MESSAGES_OF_ONE_DAY } else { MESSAGES_SHOWN };
    let placed = |(station, (date, message)): (Option<&str>, &'a (Option<Date>, String))| {
        let station =
            station.filter(|name| stations.len() > 1 && !message.starts_with(name)).map(String::from);
        (
            Vec::from_iter(station.into_iter().chain(date.map(|date| date.to_string()))).join(" "),
            message.as_str(),
        )
    };
    let messages: Vec<_> = different.by_ref().take(shown).map(placed).collect();
    FoldedRemark {
        code,
        is_grave: remarks.iter().any(|(_, remark)| remark.is_grave),
        days,
        station_count: stations.len(),
        more: different.next().map_or(0, |_| total(|remark| remark.count) - messages.len()),
        stations: stations.into_iter().take(STATIONS_NAMED).collect(),
        messages,
    }
}
