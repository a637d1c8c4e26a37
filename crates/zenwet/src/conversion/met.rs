//! The files of `--met`, and which of their weather stations serves a GNSS station.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::series::{Row, Site};
use zenwet_core::solution::InputFile;
use zenwet_core::weather::{PressureKind, WeatherRecord, WeatherSample};
use zenwet_ingest::atmosphere::{TableOptions, read_weather};
use zenwet_ingest::delays::{DelayRecord, read_delays};
use zenwet_ingest::{Kind, Loaded, Source};

use super::files::{Span, input_file, is_same_marker, list, read_all};
use super::settings::Choices;
use crate::{Error, Result};

/// A weather station further off than this is used only when asked for by name.
pub(super) const FURTHEST_KM: f64 = 50.0;

/// One station's readings from one file.
#[derive(Debug)]
pub(super) struct Met {
    pub record: WeatherRecord,
    pub span: Span,
    pub file: InputFile,
}

impl Met {
    pub fn distance_km(&self, site: &Site) -> Option<f64> {
        self.record.place.map(|place| place.distance_km(site.place()))
    }

    /// By its own name, or by its file's if that has no other stations.
    fn is_named(&self, name: &str, is_alone_in_file: bool) -> bool {
        let file_name = Path::new(&self.file.path).file_name().unwrap_or_default().to_string_lossy();
        let own = &self.record.station;
        own.eq_ignore_ascii_case(name)
            || (self.record.is_at_marker && is_same_marker(own, name))
            || (is_alone_in_file && is_same_marker(name, &file_name))
    }
}

/// Every record of the `--met` files.
#[derive(Debug, Default)]
pub(super) struct MetFiles {
    pub records: Vec<Met>,
    /// The files that hold several stations.
    shared: BTreeSet<String>,
}

impl MetFiles {
    pub fn load(paths: &[PathBuf], table: &TableOptions, diagnostics: &mut Vec<Diagnostic>) -> Result<Self> {
        let is_wanted = |kind| kind == Kind::Weather || (kind == Kind::Unknown && table.names_columns());
        let mut all = Self::default();
        for file in read_all(paths, "surface weather", is_wanted, |source| read(source, table), diagnostics) {
            let file = file?;
            let input = input_file("weather", &file);
            if file.value.iter().any(|record| record.station != file.value[0].station) {
                all.shared.insert(input.path.clone());
            }
            diagnostics.extend(file.diagnostics);
            all.records.extend(file.value.into_iter().filter_map(|record| {
                let span = Span::of(record.samples.iter().map(|sample| sample.time))?;
                Some(Met { record, span, file: input.clone() })
            }));
        }
        Ok(all)
    }

    /// The records that serve a station over a span: by name, else by position, else the only ones.
    pub fn choose(
        &self,
        station: &str,
        site: &Site,
        span: Span,
        choices: &Choices,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<Vec<&Met>> {
        if self.records.is_empty() {
            return Ok(Vec::new());
        }
        let chosen = match &choices.met_station {
            Some(name) => Some(self.named(name)).filter(|named| !named.is_empty()).ok_or_else(|| {
                let held = self.stations(|_| true);
                Error::input(format!(
                    "{}: no weather station is called `{name}` (there are: {held}); correct --met-station",
                    self.paths()
                ))
            })?,
            None => match self.named(station) {
                named if !named.is_empty() => named,
                _ => self
                    .nearest(station, site, diagnostics)
                    .map_or_else(|| self.only(station, diagnostics), Ok)?,
            },
        };
        let candidates: Vec<&Met> =
            if chosen.is_empty() { self.records.iter().collect() } else { chosen.clone() };
        let covered = Span::of(candidates.iter().flat_map(|met| [met.span.from, met.span.to]));
        // A neighbouring day's file touches the span's end, which is not enough for more than a few hours.
        let needed = span.widened(if span.hours() > 3.0 { -0.25 } else { choices.gap_h.max(0.5) });
        let is_inside = |covered: &Span| span.contains(covered.from.plus_seconds(1800.0 * covered.hours()));
        if let Some(covered) = covered.filter(|covered| !covered.overlaps(needed) && !is_inside(covered)) {
            return Err(Error::input(format!(
                "{}: the weather is of {covered}, but {station} needs {span}; give that day's file, or leave out --met",
                list(candidates.iter().map(|met| &met.file.path))
            )));
        }
        if chosen.is_empty() {
            let message = format!(
                "{}: the weather is of {}, and is not used for {station}; to use it all the same, name its station with --met-station",
                self.paths(),
                self.stations(|_| true)
            );
            diagnostics.push(Diagnostic::new(Bearing::Dropped, "met_of_other_station", message));
        }
        Ok(chosen)
    }

    fn named(&self, name: &str) -> Vec<&Met> {
        self.records.iter().filter(|met| met.is_named(name, !self.shared.contains(&met.file.path))).collect()
    }

    fn nearest(&self, station: &str, site: &Site, diagnostics: &mut Vec<Diagnostic>) -> Option<Vec<&Met>> {
        let placed = self.records.iter().filter_map(|met| Some((met.distance_km(site)?, met)));
        let (distance_km, nearest) = placed
            .min_by(|one, other| one.0.total_cmp(&other.0))
            .filter(|nearest| nearest.0 <= FURTHEST_KM)?;
        let message = format!(
            "{}: {station} takes its weather from the nearest station, `{}`, {distance_km:.1} km away",
            nearest.file.path, nearest.record.station
        );
        let bearing = if nearest.record.is_at_marker { Bearing::Assumed } else { Bearing::Note };
        diagnostics.push(Diagnostic::new(bearing, "met_nearest", message));
        let is_same = |met: &&Met| {
            met.record.station == nearest.record.station
                && met.distance_km(site).is_some_and(|km| km < distance_km + 2.0)
        };
        Some(self.records.iter().filter(is_same).collect())
    }

    /// The one weather station that is neither somewhere else nor at another marker, if there is one.
    fn only(&self, station: &str, diagnostics: &mut Vec<Diagnostic>) -> Result<Vec<&Met>> {
        let is_free = |met: &Met| !met.record.is_at_marker && met.record.place.is_none();
        let free: Vec<&Met> = self.records.iter().filter(|met| is_free(met)).collect();
        let files = list(free.iter().map(|met| &met.file.path));
        if free.iter().any(|met| met.record.station != free[0].record.station) {
            let held = self.stations(is_free);
            return Err(Error::input(format!(
                "{files}: there are several weather stations with no position ({held}); choose that of {station} with --met-station"
            )));
        }
        if !free.is_empty() {
            let message = format!(
                "{files}: nothing says where this weather was measured, and it is taken to be at {station}; \
                 to confirm that, begin the file's name with the station's, or give --met-station"
            );
            diagnostics.push(Diagnostic::new(Bearing::Assumed, "met_station_assumed", message));
        }
        Ok(free)
    }

    fn paths(&self) -> String {
        list(self.records.iter().map(|met| &met.file.path))
    }

    fn stations(&self, is_listed: impl Fn(&Met) -> bool) -> String {
        const MOST: usize = 12;
        let names = self.records.iter().filter(|met| is_listed(met)).map(|met| met.record.station.as_str());
        let names: BTreeSet<&str> =
            names.map(|name| if name.is_empty() { "one with no name" } else { name }).collect();
        let more = if names.len() > MOST { ", …" } else { "" };
        names.into_iter().take(MOST).collect::<Vec<_>>().join(", ") + more
    }
}

/// A weather file, or a delay file with weather in it such as SuomiNet's.
fn read(source: &Source, table: &TableOptions) -> zenwet_ingest::Result<Loaded<Vec<WeatherRecord>>> {
    if source.kind()? != Kind::Delays {
        return read_weather(source, table);
    }
    let Loaded { value, diagnostics, path, checksum } = read_delays(source)?;
    let record = |delays: DelayRecord| WeatherRecord {
        samples: samples_in(&delays.rows),
        station: delays.station,
        is_at_marker: true,
        place: delays.position.map(|position| position.0),
        height: delays.position.map(|position| position.1),
        pressure_kind: Some(PressureKind::Station),
    };
    let value: Vec<WeatherRecord> =
        value.into_iter().map(record).filter(|record| !record.samples.is_empty()).collect();
    if value.is_empty() {
        return Err(Kind::Delays.mismatch(&path, "a file with measured weather"));
    }
    Ok(Loaded { value, diagnostics, path, checksum })
}

/// The measured weather in a series. Our own rows also hold guesses, which are no measurements.
pub(super) fn samples_in(rows: &[Row]) -> Vec<WeatherSample> {
    use zenwet_core::series::MetSource::Measured;
    let measured = rows.iter().filter(|row| row.met_source.is_none_or(|source| source == Measured));
    measured
        .filter(|row| row.pressure_hpa.is_some() || row.temperature_k.is_some())
        .map(|row| WeatherSample {
            time: row.time,
            pressure_hpa: row.pressure_hpa,
            temperature_k: row.temperature_k,
            humidity_percent: None,
        })
        .collect()
}
