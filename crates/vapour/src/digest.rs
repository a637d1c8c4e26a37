//! A digest of just the weather that one station-day uses, by which a rerun knows whether to redo it.

use zenwet_core::diagnostic::Bearing;
use zenwet_core::series::Site;
use zenwet_core::time::Date;
use zenwet_core::weather::WeatherSample;

use crate::model::{ModelAtSite, REACH_H};
use crate::sources::{AvailableWeather, MARGIN_H};
use crate::span::Span;

/// Readings this close to a day, and the next one beyond them, give its values. Those further off only
/// confirm the screening.
const NEAR_H: f64 = 3.0;

impl AvailableWeather {
    /// It changes with the station-day's own readings, model values and soundings, and not with the files' names,
    /// their other days or their other stations.
    pub fn digest(&self, station: &str, site: Option<&Site>, date: Date) -> blake3::Hash {
        let (day, mut digest, mut diagnostics) =
            (Span::of_days(date..=date), blake3::Hasher::new(), Vec::new());
        let (near, window) = (day.widened(NEAR_H), day.widened(MARGIN_H));
        let records = site.map(|site| self.met.choose(station, site, day, &self.options, &mut diagnostics));
        let mut samples: Vec<(WeatherSample, usize)> = Vec::new();
        let records = records.unwrap_or_default();
        for (index, met) in records.iter().enumerate() {
            samples.extend(met.record.samples.within(window.range()).map(|sample| (sample, index)));
        }
        samples.sort_by_key(|(sample, _)| sample.time);
        let start = samples.partition_point(|(sample, _)| sample.time <= near.from).saturating_sub(1);
        let end = (samples.partition_point(|(sample, _)| sample.time < near.to) + 1).min(samples.len());
        let mut mounting = String::new();
        for run in samples[start..end].chunk_by(|one, other| one.1 == other.1) {
            let record = &records[run[0].1].record;
            let own =
                format!("{:?}", (record.is_at_marker, record.place, record.height, record.pressure_kind));
            if own != mounting {
                digest.update(own.as_bytes());
                mounting = own;
            }
            for (sample, _) in run {
                digest.update(&sample.time.nanoseconds().to_le_bytes());
                for value in [sample.pressure_hpa, sample.temperature_k, sample.humidity_percent] {
                    digest.update(&value.unwrap_or(f64::INFINITY).to_le_bytes());
                }
            }
        }
        match self.sondes.launches(station, site, window, &mut diagnostics) {
            Ok(launches) => digest.update(format!("{:?}", launches.profiles).as_bytes()),
            Err(_) => digest.update(b"soundings in doubt"),
        };
        if let Some((source, site)) = self.model.as_deref().zip(site) {
            let mut model = ModelAtSite::read(source, site, day.widened(REACH_H));
            for (time, air) in &model.epochs {
                digest.update(&time.nanoseconds().to_le_bytes());
                for value in [
                    air.pressure_hpa,
                    air.pressure_sigma_hpa,
                    air.temperature_k,
                    air.humidity_percent,
                    air.tm_k,
                ] {
                    digest.update(&value.unwrap_or(f64::INFINITY).to_le_bytes());
                }
            }
            diagnostics.append(&mut model.reading.diagnostics);
        }
        // A stored bad input would set the exit status for good, so the day is redone once it is repaired.
        for diagnostic in diagnostics.iter().filter(|told| told.bearing == Bearing::BadInput) {
            digest.update(diagnostic.code.as_bytes());
        }
        digest.finalize()
    }
}
