//! Surface weather, and which weather station serves a GNSS station.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::series::{Row, Site};
use zenwet_core::station::{StationId, is_same_station};
use zenwet_core::weather::{WeatherRecord, WeatherSample};

use super::file::{SourceFile, name_files};
use super::options::WeatherOptions;
use crate::span::Span;

/// A weather station further off than this is used only when asked for by name.
pub(super) const FURTHEST_KM: f64 = 50.0;

/// One station's readings from one file.
#[derive(Debug)]
pub(crate) struct MetRecord {
    pub record: WeatherRecord,
    /// All that the file covers, of which the record may hold only a part.
    pub span: Span,
    pub file: Arc<SourceFile>,
    id: StationId,
    is_alone_in_file: bool,
}

impl MetRecord {
    pub fn distance_km(&self, site: &Site) -> Option<f64> {
        self.record.place.map(|place| place.distance_km(site.place()))
    }

    pub fn path(&self) -> &str {
        &self.file.input.path
    }

    pub fn has_readings(&self, span: Span) -> bool {
        self.record.samples.within(span.range()).len() > 0
    }

    /// A record goes by its own name, and by its file's if that has no other stations.
    fn is_named(&self, name: &StationId) -> bool {
        self.id.is_same_as(name) || (self.is_alone_in_file && name.begins_name_of(Path::new(self.path())))
    }

    fn is_of_station(&self, other: &Self) -> bool {
        self.record.station == other.record.station || self.id.is_same_as(&other.id)
    }
}

/// The readings of any number of weather stations.
#[derive(Debug, Default)]
pub struct MetRecords {
    records: Vec<MetRecord>,
}

impl MetRecords {
    /// Adds the records of one file.
    pub fn add(&mut self, file: SourceFile, records: Vec<WeatherRecord>) {
        let file = Arc::new(file);
        let is_first =
            |name: &String| *name == records[0].station || is_same_station(name, &records[0].station);
        let is_alone_in_file = records.iter().all(|record| is_first(&record.station));
        self.records.extend(records.into_iter().filter_map(|record| {
            let (span, id) = (Span::of(record.samples.ends()?)?, StationId::new(&record.station));
            Some(MetRecord { record, span, file: Arc::clone(&file), id, is_alone_in_file })
        }));
    }

    /// The records that serve a station over a span: by name, else by position, else the only ones.
    pub(crate) fn choose(
        &self,
        station: &str,
        site: &Site,
        span: Span,
        options: &WeatherOptions,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Vec<&MetRecord> {
        if self.records.is_empty() {
            return Vec::new();
        }
        // A neighbouring day's file touches the span's end, which is not enough for more than a few hours.
        let needed = span.widened(if span.hours() > 3.0 { -0.25 } else { options.gap_h.max(0.5) });
        let covers = |met: &MetRecord| met.has_readings(needed);
        let chosen = match &options.met_station {
            Some(name) => self.asked_for(name, diagnostics),
            None => Some(self.named(station))
                .filter(|named| !named.is_empty())
                .or_else(|| self.nearest(station, site, covers, diagnostics))
                .or_else(|| self.nearest(station, site, |_| true, diagnostics))
                .unwrap_or_else(|| self.only(station, diagnostics)),
        };
        let covered = Span::of(chosen.iter().flat_map(|met| [met.span.from, met.span.to]));
        let Some(covered) = covered.filter(|_| !chosen.iter().any(|met| covers(met))) else { return chosen };
        let message = format!(
            "{}: the weather is of {covered}, with no readings for {station} from {span}; give that day's file",
            name_files(chosen.iter().map(|met| met.path()))
        );
        diagnostics.push(Diagnostic::new(Bearing::Dropped, "met_of_other_time", message));
        let may_stand_in = |met: &MetRecord| options.met_station.is_none() && covers(met);
        self.nearest(station, site, may_stand_in, diagnostics).unwrap_or(chosen)
    }

    fn named(&self, name: &str) -> Vec<&MetRecord> {
        let name = StationId::new(name);
        self.records.iter().filter(|met| met.is_named(&name)).collect()
    }

    /// The station of `--met-station`, whose name may be cut short if it begins no other.
    fn asked_for(&self, name: &str, diagnostics: &mut Vec<Diagnostic>) -> Vec<&MetRecord> {
        let mut found = self.named(name);
        if found.is_empty() {
            let start = StationId::new(name);
            found = self.records.iter().filter(|met| start.begins_name_of(Path::new(met.id.key()))).collect();
            if found.iter().any(|met| !met.is_of_station(found[0])) {
                found.clear();
            }
        }
        if found.is_empty() {
            let message = format!(
                "{}: no weather station is called `{name}` (there are: {}); correct --met-station",
                self.paths(),
                self.stations(|_| true)
            );
            diagnostics.push(Diagnostic::new(Bearing::BadInput, "met_station_absent", message));
        }
        found
    }

    fn nearest(
        &self,
        station: &str,
        site: &Site,
        may_serve: impl Fn(&MetRecord) -> bool,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<Vec<&MetRecord>> {
        let placed = self.records.iter().filter_map(|met| Some((met.distance_km(site)?, met)));
        let (distance_km, nearest) = placed
            .filter(|(km, met)| *km <= FURTHEST_KM && may_serve(met))
            .min_by(|one, other| one.0.total_cmp(&other.0))?;
        let message = format!(
            "{}: {station} takes its weather from the nearest station, `{}`, {distance_km:.1} km away",
            nearest.path(),
            nearest.record.station
        );
        let bearing = if nearest.record.is_at_marker { Bearing::Assumed } else { Bearing::Note };
        diagnostics.push(Diagnostic::new(bearing, "met_nearest", message));
        let is_same = |met: &&MetRecord| {
            met.is_of_station(nearest)
                && met.distance_km(site).is_some_and(|km| (km - distance_km).abs() < 2.0)
        };
        Some(self.records.iter().filter(is_same).collect())
    }

    /// The one weather station that is neither somewhere else nor at another marker, if there is one.
    fn only(&self, station: &str, diagnostics: &mut Vec<Diagnostic>) -> Vec<&MetRecord> {
        let is_free = |met: &MetRecord| !met.record.is_at_marker && met.record.place.is_none();
        let mut free: Vec<&MetRecord> = self.records.iter().filter(|met| is_free(met)).collect();
        let files = name_files(free.iter().map(|met| met.path()));
        let (bearing, code, message) = if free.is_empty() {
            let message = format!(
                "{}: the weather is of {}, and is not used for {station}; to use it all the same, name its station with --met-station",
                self.paths(),
                self.stations(|_| true)
            );
            (Bearing::Dropped, "met_of_other_station", message)
        } else if free.iter().any(|met| !met.is_of_station(free[0])) {
            free.clear();
            let message = format!(
                "{files}: there are several weather stations with no position ({}); choose that of {station} with --met-station",
                self.stations(is_free)
            );
            (Bearing::BadInput, "met_station_in_doubt", message)
        } else {
            let message = format!(
                "{files}: nothing says where this weather was measured, and it is taken to be at {station}; \
                 to confirm that, begin the file's name with the station's, or give --met-station"
            );
            (Bearing::Assumed, "met_station_assumed", message)
        };
        diagnostics.push(Diagnostic::new(bearing, code, message));
        free
    }

    fn paths(&self) -> String {
        name_files(self.records.iter().map(MetRecord::path))
    }

    fn stations(&self, is_listed: impl Fn(&MetRecord) -> bool) -> String {
        const MOST: usize = 12;
        let names = self.records.iter().filter(|met| is_listed(met)).map(|met| met.record.station.as_str());
        let names: BTreeSet<&str> =
            names.map(|name| if name.is_empty() { "one with no name" } else { name }).collect();
        let more = if names.len() > MOST { ", …" } else { "" };
        names.into_iter().take(MOST).collect::<Vec<_>>().join(", ") + more
    }
}

/// The measured weather in a series. Our own rows also hold guesses, which are no measurements.
pub fn samples_in(rows: &[Row]) -> Vec<WeatherSample> {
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
