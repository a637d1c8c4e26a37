//! What the summaries of many days come to: residuals pooled, and warnings told once.

use std::collections::{BTreeMap, BTreeSet};

use zenwet_core::diagnostic::Diagnostic;
use zenwet_core::series::Series;
use zenwet_core::solution::{Scatter, SkyPatch, Summary};

use super::remarks::Remarks;

pub struct PooledSummary {
    /// Rows by the source of their pressure.
    pub met_sources: BTreeMap<&'static str, usize>,
    /// Rows by flag.
    pub flags: BTreeMap<&'static str, usize>,
    pub phase: Scatter,
    pub by_elevation: Vec<SkyPatch>,
    pub by_sky: Vec<SkyPatch>,
    /// Equipment and settings: a name, and every value that it had.
    pub facts: Vec<(&'static str, BTreeSet<String>)>,
    pub warnings: Remarks,
    pub notes: Remarks,
}

impl PooledSummary {
    pub fn new(series: &Series, summaries: &[Summary]) -> Self {
        let residuals = || summaries.iter().map(|summary| &summary.residuals);
        Self {
            met_sources: tally(
                series.rows.iter().filter_map(|row| row.met_source).map(|source| source.name()),
            ),
            flags: tally(series.rows.iter().flat_map(|row| &row.flags).map(|flag| flag.name())),
            phase: residuals().map(|day| day.phase).fold(Scatter::default(), pool),
            by_elevation: pooled_patches(residuals().flat_map(|day| &day.phase_by_elevation)),
            by_sky: pooled_patches(residuals().flat_map(|day| &day.phase_by_sky)),
            facts: facts(summaries),
            warnings: remarks(summaries, |summary| &summary.warnings),
            notes: remarks(summaries, |summary| &summary.notes),
        }
    }
}

fn tally(names: impl Iterator<Item = &'static str>) -> BTreeMap<&'static str, usize> {
    let mut counts = BTreeMap::new();
    names.for_each(|name| *counts.entry(name).or_default() += 1);
    counts
}

fn pool(a: Scatter, b: Scatter) -> Scatter {
    let n = a.n.saturating_add(b.n);
    let weighted = |of_a: f64, of_b: f64| (a.n as f64 * of_a + b.n as f64 * of_b) / n.max(1) as f64;
    Scatter {
        n,
        mean_mm: weighted(a.mean_mm, b.mean_mm),
        rms_mm: weighted(a.rms_mm.powi(2), b.rms_mm.powi(2)).sqrt(),
    }
}

/// The patches come out in order of elevation.
fn pooled_patches<'a>(patches: impl Iterator<Item = &'a SkyPatch>) -> Vec<SkyPatch> {
    let mut by_place = BTreeMap::new();
    for patch in patches.filter(|patch| patch.phase.n > 0) {
        let place =
            [patch.elevation_deg, patch.azimuth_deg].map(|bounds| bounds.map(|deg| (deg * 100.0) as i64));
        by_place
            .entry(place)
            .and_modify(|sum: &mut SkyPatch| sum.phase = pool(sum.phase, patch.phase))
            .or_insert(*patch);
    }
    by_place.into_values().collect()
}

fn facts(summaries: &[Summary]) -> Vec<(&'static str, BTreeSet<String>)> {
    // What `zenwet pwv` writes has no date, and none of these.
    let days = || summaries.iter().filter(|summary| summary.date.is_some());
    let fact = |name, of: fn(&Summary) -> String| {
        (name, days().map(of).filter(|value| !value.trim().is_empty()).collect::<BTreeSet<_>>())
    };
    let mut facts = vec![
        fact("Receiver", |day| day.receiver.clone()),
        fact("Antenna", |day| day.antenna.clone()),
        fact("Orbits", |day| format!("{} {}", day.centre, day.frame).trim().into()),
        fact("Systems", |day| day.settings.systems.clone()),
        fact("Cutoff", |day| if_whole(day, format!("{}°", day.settings.cutoff_deg))),
        fact("Mapping", |day| day.settings.mapping.clone()),
        fact("Ambiguities", |day| {
            if_whole(day, if day.ambiguities.fixed { "fixed" } else { "float" }.into())
        }),
        fact("Switched off", |day| day.settings.without.join(", ")),
        fact("Software", |day| day.software.clone()),
    ];
    facts.retain(|(_, values)| !values.is_empty());
    facts
}

/// A merged file's days have no settings, and their defaults must not pass for facts.
fn if_whole(day: &Summary, fact: String) -> String {
    if day.settings.estimator.is_empty() { String::new() } else { fact }
}

fn remarks(summaries: &[Summary], of: fn(&Summary) -> &Vec<Diagnostic>) -> Remarks {
    let mut remarks = Remarks::default();
    for day in summaries {
        of(day)
            .iter()
            .for_each(|told| remarks.add(day.date, told, day.inputs.iter().map(|input| input.path.as_str())));
    }
    remarks
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pooling_equals_the_statistics_of_all_the_values() {
        // The values 1, 3 and -4.
        let all = pool(
            Scatter { n: 2, mean_mm: 2.0, rms_mm: 5f64.sqrt() },
            Scatter { n: 1, mean_mm: -4.0, rms_mm: 4.0 },
        );
        assert_eq!((all.n, all.mean_mm), (3, 0.0));
        assert!((all.rms_mm - (26.0f64 / 3.0).sqrt()).abs() < 1e-12);
    }
}
