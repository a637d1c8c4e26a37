//! One consistent set of products for one day.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};

use zenwet_core::diagnostic::{Bearing, Diagnostic, listed};
use zenwet_core::satellite::System;
use zenwet_core::time::Date;
use zenwet_ingest::Kind;

use crate::catalogue::Catalogue;
use crate::entry::{CatalogueEntry, best};
use crate::error::Result;
use crate::names;

/// The pole moves by 0.003″ a day, which is 0.1 mm of tide.
const POLE_REACH_DAYS: i32 = 7;
/// Orbits of fewer GPS satellites are an extract, or a product for another system.
const FEWEST_GPS_SATELLITES: usize = 15;

/// The files for one day. Those of one kind are in time order.
#[derive(Clone, Debug)]
pub struct Selection {
    /// The day.
    pub date: Date,
    /// The day's own orbit file.
    pub(crate) main: CatalogueEntry,
    /// The day's own clock file.
    pub(crate) clocks: Option<CatalogueEntry>,
    pub(crate) files: Vec<CatalogueEntry>,
    /// What to choose from again, should a file prove damaged.
    pub(crate) candidates: Catalogue,
    /// The files that `diagnostics` says were passed over.
    passed_over: Vec<PathBuf>,
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// The files that the user named for the day, and that were not chosen.
    pub(crate) unused: Vec<CatalogueEntry>,
}

impl Selection {
    /// Every file that bears on the day's results, those of the neighbouring days included, but for the pole's.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.paths_of(|entry| entry.kind != Kind::Pole)
    }

    /// Whether a file was chosen, or has been said to be passed over.
    fn accounts_for(&self, path: &Path) -> bool {
        self.paths_of(|_| true).any(|known| known == path)
    }

    fn paths_of(&self, is_wanted: fn(&&CatalogueEntry) -> bool) -> impl Iterator<Item = &Path> {
        let chosen = self.files.iter().filter(is_wanted).map(|entry| &entry.path);
        chosen.chain(&self.passed_over).map(PathBuf::as_path)
    }

    /// Warns of the named files that were not chosen, but for those that `is_excused` accepts.
    pub(crate) fn unused_warning(&self, is_excused: impl Fn(&CatalogueEntry) -> bool) -> Option<Diagnostic> {
        // Any file of the pole is as good as the one that was chosen.
        let is_spare =
            |entry: &CatalogueEntry| entry.kind == Kind::Pole && self.of_kind(Kind::Pole).next().is_some();
        let unused = self.unused.iter().filter(|entry| !is_excused(entry) && !is_spare(entry));
        let unused = listed(unused.map(CatalogueEntry::described));
        let message =
            format!("not used, being of another day or centre than {}: {unused}", self.main.described());
        (!unused.is_empty()).then(|| Diagnostic::new(Bearing::Dropped, "unused_products", message))
    }

    /// The day's own position of the pole, for a digest. A series grows daily without changing it.
    pub fn pole_digest(&self) -> Vec<u8> {
        let pole = self.of_kind(Kind::Pole).find_map(|entry| entry.pole_at_noon(self.date).ok());
        pole.iter()
            .flat_map(|pole| [pole.value.x_arcsec, pole.value.y_arcsec])
            .flat_map(f64::to_le_bytes)
            .collect()
    }

    /// The systems that the day's orbits do not have.
    pub fn absent_systems(&self) -> &[System] {
        &self.main.coverage.absent_systems
    }

    /// Whether it has the harmonics of the ocean tides.
    pub fn has_ocean_tides(&self) -> bool {
        self.of_kind(Kind::OceanTides).next().is_some()
    }

    /// Whether it has the GPT3 climatology.
    pub fn has_gpt3(&self) -> bool {
        self.of_kind(Kind::WeatherModel).any(|entry| entry.coverage.is_gpt3)
    }

    /// Whether it has VMF1 or VMF3 values of the day itself. A site-wise file does not tell its end.
    pub fn has_vienna_values(&self) -> bool {
        self.of_kind(Kind::WeatherModel).any(|entry| {
            let is_of_year = |date: Date| date <= self.date && date.ymd().0 == self.date.ymd().0;
            entry
                .date()
                .is_some_and(|date| date == self.date || (entry.coverage.last.is_none() && is_of_year(date)))
        })
    }

    pub(crate) fn of_kind(&self, kind: Kind) -> impl Iterator<Item = &CatalogueEntry> {
        self.files.iter().filter(move |entry| entry.kind == kind)
    }

    pub(crate) fn has(&self, entry: &CatalogueEntry) -> bool {
        self.files.iter().any(|file| file.is(entry))
    }

    /// Whether a bias file is of the clocks' own product line, so that its phase biases go with them.
    pub(crate) fn owns(&self, biases: &CatalogueEntry) -> bool {
        let products = || self.clocks.iter().chain([&self.main]);
        products().all(|product| biases.belongs_with(product))
            && !biases.centre().is_empty()
            && products().any(|product| !product.centre().is_empty())
    }
}

fn finest(entry: &CatalogueEntry) -> Reverse<i64> {
    Reverse(entry.coverage.spacing_s.unwrap_or(1e9) as i64)
}

impl Catalogue {
    /// Prefers files that the user named, then orbits with a clock file, then final to rapid, then the finest.
    pub fn select(&self, date: Date) -> Result<Selection> {
        let searched = (!self.has_orbits(date)).then(|| self.searched_before(date)).flatten();
        searched.as_ref().unwrap_or(self).select_among_known(date)
    }

    /// Whether the first lines of some file promise orbits for a day.
    pub fn has_orbits(&self, date: Date) -> bool {
        self.orbits_for(date).is_ok()
    }

    fn select_among_known(&self, date: Date) -> Result<Selection> {
        let main = self.orbits_for(date)?;
        if self.companion(Kind::Clocks, date, main).is_none() {
            self.require_no_named_clocks(date, main)?;
        }
        self.choose(date)
    }

    fn covering(&self, kind: Kind, day: Date) -> impl Iterator<Item = &CatalogueEntry> {
        self.of_kind(kind).filter(move |entry| entry.hours_on(day) > 0)
    }

    fn companion(&self, kind: Kind, day: Date, orbits: &CatalogueEntry) -> Option<&CatalogueEntry> {
        best(self.covering(kind, day).filter(|entry| entry.belongs_with(orbits)), |entry| {
            (
                !entry.is_damaged,
                entry.is_named,
                entry.measured_hours_on(day),
                entry.hours_on(day),
                finest(entry),
            )
        })
    }

    fn orbits_for(&self, date: Date) -> Result<&CatalogueEntry> {
        let rank = |orbits: &CatalogueEntry| {
            let clocks =
                self.companion(Kind::Clocks, date, orbits).map(|clocks| (clocks.is_named, finest(clocks)));
            (
                orbits.is_named,
                clocks.is_some() || !orbits.coverage.has_broadcast_clocks,
                orbits.coverage.gps_satellites >= FEWEST_GPS_SATELLITES,
                orbits.measured_hours_on(date),
                orbits.hours_on(date),
                clocks.is_some(),
                names::latency_class(&orbits.path),
                clocks,
                finest(orbits),
                !orbits.is_damaged,
            )
        };
        best(self.covering(Kind::Orbits, date), rank).ok_or_else(|| self.no_orbits(date))
    }

    /// [`Self::select`], without objecting to what the user named.
    pub(crate) fn choose(&self, date: Date) -> Result<Selection> {
        let main = self.orbits_for(date)?;
        let clocks = self.companion(Kind::Clocks, date, main);
        let days = [-1, 0, 1].map(|days| date.plus_days(days));
        let mut files: Vec<&CatalogueEntry> = Vec::new();
        for day in days {
            let is_covered = day == date || main.hours_on(day) >= 3;
            files.extend(if is_covered { Some(main) } else { self.companion(Kind::Orbits, day, main) });
            files.extend(
                [Kind::Clocks, Kind::Attitude].into_iter().filter_map(|kind| self.companion(kind, day, main)),
            );
            files
                .extend(self.companion(Kind::Biases, day, main).filter(|biases| !biases.centre().is_empty()));
        }
        // Which of the others' biases may serve shows only in their records.
        files.extend(self.covering(Kind::Biases, date));
        let near = self.of_kind(Kind::Pole).filter(|pole| pole.days_from(date) <= POLE_REACH_DAYS);
        files.extend(best(near, |pole| (Reverse(pole.days_from(date)), pole.is_named)));
        files.extend(self.antennas_for(main, clocks, date)?);
        let mut tides: Vec<&CatalogueEntry> = self.of_kind(Kind::OceanTides).collect();
        tides.sort_by_key(|tides| !tides.is_named);
        files.extend(self.of_kind(Kind::Loading).chain(tides));
        files.extend(self.of_kind(Kind::WeatherModel).filter(|model| model.bears_on(date)));

        let is_candidate = |entry: &&CatalogueEntry| match entry.kind {
            Kind::Pole => true,
            Kind::Navigation => entry.days_after_navigation(date).abs() <= 1,
            _ => entry.bears_on(date) || days.iter().any(|&day| entry.hours_on(day) > 0),
        };
        let passed_over = || self.passed_over_around(date).filter(|file| file.diagnostic.is_warning());
        let mut selection = Selection {
            date,
            main: main.clone(),
            clocks: clocks.cloned(),
            files: Vec::new(),
            candidates: Catalogue {
                entries: self.entries.iter().filter(is_candidate).cloned().collect(),
                passed_over: self.passed_over_around(date).cloned().collect(),
                takes_files: self.takes_files,
            },
            passed_over: passed_over().map(|file| file.path.clone()).collect(),
            diagnostics: passed_over().map(|file| file.diagnostic.clone()).collect(),
            unused: Vec::new(),
        };
        for file in files {
            if !selection.has(file) {
                selection.files.push(file.clone());
            }
        }
        selection.unused = self.unused_named_files(&selection);
        selection.diagnostics.extend(clocks.and_then(|clocks| unproven_pair(main, clocks)));
        Ok(selection)
    }

    /// Named files of a kind of which the day has none, or of which it has another for the same day. Those that
    /// go with another day's orbits are meant for that day.
    fn unused_named_files(&self, selection: &Selection) -> Vec<CatalogueEntry> {
        let serves_another_day = |entry: &CatalogueEntry| {
            entry
                .date()
                .is_some_and(|day| self.covering(Kind::Orbits, day).any(|orbits| entry.belongs_with(orbits)))
        };
        let unused = self.entries.iter().filter(|entry| {
            entry.is_named
                && !entry.is_damaged
                && entry.kind != Kind::Navigation
                && !selection.accounts_for(&entry.path)
                && (entry.hours_on(selection.date) > 0
                    || (selection.of_kind(entry.kind).next().is_none() && !serves_another_day(entry)))
        });
        unused.cloned().collect()
    }
}

/// Clocks of another centre would cost centimetres.
fn unproven_pair(orbits: &CatalogueEntry, clocks: &CatalogueEntry) -> Option<Diagnostic> {
    let unnamed = [orbits, clocks].into_iter().find(|entry| entry.centre().is_empty())?;
    let message = format!(
        "{} names no analysis centre; the orbits {} and the clocks {} were taken to belong together",
        unnamed.path.display(),
        orbits.path.display(),
        clocks.path.display()
    );
    Some(Diagnostic::new(Bearing::Assumed, "centre_unknown", message))
}
