//! A weather station's reports as NOAA collects them, with up to three kinds of pressure each.

use zenwet_core::time::UtcTime;
use zenwet_core::weather::{
    Height, Place, PressureKind, WeatherRecord, WeatherSample, saturation_pressure_hpa,
};

use super::period::Period;

pub(super) struct Report {
    pub time: UtcTime,
    pub place: Option<Place>,
    pub elevation_m: Option<f64>,
    pub temperature_k: Option<f64>,
    pub dew_point_k: Option<f64>,
    /// Station pressure, altimeter setting and sea-level pressure.
    pub pressures_hpa: [Option<f64>; 3],
}

#[derive(Default)]
pub(super) struct Reports {
    record: WeatherRecord,
    wanted: Vec<(WeatherSample, [Option<f64>; 3])>,
    /// How many of all the reports have each kind of pressure.
    counts: [usize; 3],
}

impl Reports {
    pub fn add(&mut self, report: &Report, period: &Period) {
        let &Report { time, place, elevation_m, temperature_k, dew_point_k, pressures_hpa } = report;
        let Self { record, wanted, counts } = self;
        record.place = record.place.or(place);
        record.height = record.height.or(elevation_m.map(Height::SeaLevel));
        counts
            .iter_mut()
            .zip(pressures_hpa)
            .for_each(|(count, found)| *count += usize::from(found.is_some()));
        if !period.contains(&time) {
            return record.samples.pass_over(time);
        }
        let humidity_percent = (temperature_k.zip(dew_point_k))
            .map(|(air_k, dew_k)| 100.0 * saturation_pressure_hpa(dew_k) / saturation_pressure_hpa(air_k));
        wanted.push((
            WeatherSample { time, pressure_hpa: None, temperature_k, humidity_percent },
            pressures_hpa,
        ));
    }

    /// Kinds are not mixed, which would make steps. The most direct is taken unless it is rare.
    pub fn with_one_pressure(mut self, station: String) -> WeatherRecord {
        let most = self.counts.into_iter().max().unwrap_or(0);
        let kind = self.counts.iter().position(|&count| 5 * count >= most).unwrap_or(0);
        for (sample, found) in self.wanted {
            self.record.samples.push(WeatherSample { pressure_hpa: found[kind], ..sample });
        }
        let pressure_kind =
            Some([PressureKind::Station, PressureKind::Altimeter, PressureKind::SeaLevel][kind]);
        WeatherRecord { station, pressure_kind, ..self.record }
    }
}
