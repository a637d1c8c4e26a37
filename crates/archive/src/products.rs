//! Chooses and gathers one centre's products for a day.

use std::path::PathBuf;
use std::time::SystemTime;

use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::time::{Date, GpsTime};

use crate::downloader::{Wanted, day_of};
use crate::table::{FileKey, Series, Tier};
use crate::template::Values;
use crate::{Content, Downloader, Missing};

/// One centre's files for a day and its neighbours.
#[derive(Clone, Debug)]
pub struct ProductSet {
    /// The series' name in the table, such as `CODE MGEX`.
    pub series: String,
    /// The files in the cache. The first has the day's clocks, and so names the antenna file.
    pub files: Vec<PathBuf>,
    /// Which set it is, and what it lacks.
    pub diagnostics: Vec<Diagnostic>,
}

impl Downloader<'_> {
    /// The best set for a day: final, then rapid, then ultra-rapid.
    ///
    /// The neighbouring days' orbits and clocks come with it, and with `overlapping` their other files too.
    /// If predicted orbits would serve for a span, the newest that cover it come before the other ultra-rapid ones.
    pub fn product_set(
        &mut self,
        date: Date,
        overlapping: bool,
        predicted_span: Option<(GpsTime, GpsTime)>,
    ) -> Result<ProductSet, Missing> {
        self.insisting(|this| {
            let mut missing = this.missing(format!("orbits and clocks for {date}"));
            for tier in [Tier::Final, Tier::Rapid, Tier::UltraRapid] {
                match (tier, predicted_span) {
                    (Tier::UltraRapid, Some(span)) => {
                        if let Some(set) = this.predicted_orbits(date, span, &mut missing) {
                            return Ok(set);
                        }
                    }
                    // An hourly job need not ask for the products of a day that is not over.
                    (_, Some(_)) if date >= day_of(SystemTime::now()) => continue,
                    _ => {}
                }
                if let Some((series, files)) = this.choose(tier, date, &mut missing) {
                    missing.what = format!("products that are preferred for {date}");
                    let mut set = this.completed(series, files, date, overlapping);
                    set.diagnostics.extend(missing.warning());
                    return Ok(set);
                }
            }
            missing.addresses = this.best_addresses(date);
            Err(missing)
        })
    }

    /// Adds to a day's orbits and clocks what else their series has.
    fn completed(
        &mut self,
        series: Series,
        mut files: Vec<PathBuf>,
        date: Date,
        overlapping: bool,
    ) -> ProductSet {
        let mut extras = self.missing(format!("some {} products around {date}", series.name));
        let has_clock_file = files.len() > 1;
        files.extend(self.extras(&series, date, &mut extras));
        // An ultra-rapid file spans two days itself, and its neighbours would overlap it.
        let neighbours = [date.plus_days(-1), date.plus_days(1)];
        for day in neighbours.into_iter().filter(|day| series.tier != Tier::UltraRapid && series.covers(*day))
        {
            let Some(orbits) = self.product(&series, &series.orbits, Content::Orbits(day), day, &mut extras)
            else {
                continue;
            };
            files.push(orbits);
            if has_clock_file {
                files.extend(self.product(&series, &series.clocks, Content::Clocks(day), day, &mut extras));
            }
            if overlapping {
                let new: Vec<_> = self
                    .extras(&series, day, &mut extras)
                    .into_iter()
                    .filter(|file| !files.contains(file))
                    .collect();
                files.extend(new);
            }
        }
        let mut diagnostics = vec![describe(&series, date, &files[0])];
        diagnostics.extend(relative_antennas(&series, date).into_iter().chain(extras.warning()));
        ProductSet { series: series.name, files, diagnostics }
    }

    /// The GPT3 grid.
    pub fn climatology(&mut self) -> Result<PathBuf, Missing> {
        self.model(FileKey::Climatology, Content::Climatology, "the GPT3 grid")
    }

    /// The FES2004 ocean tide harmonics.
    pub fn tides(&mut self) -> Result<PathBuf, Missing> {
        self.model(FileKey::Tides, Content::Tides, "the FES2004 harmonics")
    }

    pub(crate) fn model(&mut self, key: FileKey, content: Content, what: &str) -> Result<PathBuf, Missing> {
        // These files belong to no day. An old one makes "not found" last as for any settled product.
        let values = Values::of_day(Date::from_mjd(51_544));
        let (files, mut missing) = (self.table.files[&key].clone(), self.missing(what));
        self.obtain(&Wanted::new(content, "models", &files, values), &mut missing).ok_or(missing)
    }

    /// The tier's best series that can be had, with its clocks and orbits.
    fn choose(&mut self, tier: Tier, date: Date, missing: &mut Missing) -> Option<(Series, Vec<PathBuf>)> {
        let candidates: Vec<_> = self
            .table
            .series
            .iter()
            .filter(|series| series.tier == tier && series.covers(date))
            .cloned()
            .collect();
        // The sparse clocks inside an SP3 file serve only when no centre of the tier has a clock file.
        [true, false].into_iter().find_map(|wants_clock_file| {
            candidates.iter().find_map(|series| {
                Some((series.clone(), self.essentials(series, date, wants_clock_file, missing)?))
            })
        })
    }

    fn essentials(
        &mut self,
        series: &Series,
        date: Date,
        wants_clock_file: bool,
        missing: &mut Missing,
    ) -> Option<Vec<PathBuf>> {
        let mut files = Vec::new();
        if wants_clock_file {
            files.push(self.product(series, &series.clocks, Content::Clocks(date), date, missing)?);
        }
        files.push(self.product(series, &series.orbits, Content::Orbits(date), date, missing)?);
        Some(files)
    }

    /// Each series' orbits and then its clocks, under their first name.
    fn best_addresses(&self, date: Date) -> Vec<String> {
        let series = self.table.series.iter().filter(|series| series.covers(date));
        let files = series.flat_map(|series| [(series, &series.orbits), (series, &series.clocks)]);
        files
            .filter_map(|(series, names)| {
                let wanted = wanted(series, names, Content::Orbits(date), date);
                self.first_address(&wanted, &wanted.values.fill(names.first()?)?)
            })
            .collect()
    }

    fn extras(&mut self, series: &Series, date: Date, missing: &mut Missing) -> Vec<PathBuf> {
        [
            (&series.biases, Content::Biases),
            (&series.pole, Content::Pole),
            (&series.attitude, Content::Attitude),
        ]
        .into_iter()
        .filter_map(|(names, content)| self.product(series, names, content, date, missing))
        .collect()
    }

    fn product(
        &mut self,
        series: &Series,
        names: &[String],
        content: Content,
        date: Date,
        missing: &mut Missing,
    ) -> Option<PathBuf> {
        self.obtain(&wanted(series, names, content, date), missing)
    }
}

fn wanted<'a>(series: &'a Series, names: &'a [String], content: Content, date: Date) -> Wanted<'a> {
    let (group, values) = (group_of(date), Values::of_day(date));
    Wanted { content, group, folders: &series.folders, names, values, current_to: None, is_awaited: false }
}

/// The folder in the cache for a day's products.
pub(crate) fn group_of(date: Date) -> String {
    format!("products/{:04}", date.gps_week_day().0)
}

fn relative_antennas(series: &Series, date: Date) -> Option<Diagnostic> {
    let message = format!(
        "the {} products of that time assume relative antenna calibrations, which can bias the delay by several \
         millimetres; no reprocessed ones could be had, and the IGS's need an Earthdata login in .netrc",
        series.name
    );
    series
        .assumes_relative_antennas(date)
        .then(|| Diagnostic::new(Bearing::Assumed, "relative_antenna_products", message))
}

fn describe(series: &Series, date: Date, file: &std::path::Path) -> Diagnostic {
    let which = format!("{} {} products for {date}", series.name, series.tier);
    let best_name =
        series.orbits.first().and_then(|name| Values::of_day(date).fill(name)).unwrap_or_default();
    match series.tier {
        Tier::Final => Diagnostic::new(Bearing::Note, "archived_products", which),
        Tier::UltraRapid if !file.ends_with(best_name) => Diagnostic::new(
            Bearing::Dropped,
            "predicted_products",
            format!("{which}, whose last hours are predicted, and so of no use; run again tomorrow"),
        ),
        _ => Diagnostic::new(
            Bearing::Note,
            "provisional_products",
            format!("{which}; run again when the final ones are out, in about two weeks"),
        ),
    }
}
