//! The weather of a run, read from its files.

use std::ops::RangeInclusive;

use zenwet_core::diagnostic::Diagnostic;
use zenwet_core::series::{Series, Site};
use zenwet_core::time::Date;
use zenwet_core::weather::Place;
use zenwet_ingest::atmosphere::{ALL_TIME, Period};
use zenwet_vapour::model::ModelSource;
use zenwet_vapour::sources::{AvailableWeather, MARGIN_H};
use zenwet_vapour::{Span, VapourError};

use super::readers::{read_met, read_sondes};
use super::settings::WeatherSettings;
use crate::error::{Error, Result};
use crate::monitor::Monitor;

/// Surface weather, weather models and soundings, read once and shared between stations.
///
/// The default has none, and converts with a climatology.
#[derive(Debug)]
pub struct Weather {
    pub(crate) available: AvailableWeather,
}

impl Default for Weather {
    fn default() -> Self {
        Self::load(&WeatherSettings::default()).expect("the default settings are valid")
    }
}

impl Weather {
    /// Checks the settings and reads the files that they name.
    ///
    /// Only wrong settings are an error. A file that cannot be read costs what it would have given, and is told
    /// of in [`Self::diagnostics`].
    pub fn load(settings: &WeatherSettings) -> Result<Self> {
        Self::load_within(settings, &ALL_TIME, &())
    }

    /// Like [`Self::load`], but holds only what these days need, however long the files are.
    pub fn load_for(settings: &WeatherSettings, days: RangeInclusive<Date>) -> Result<Self> {
        Self::load_within(settings, &Span::of_days(days).widened(MARGIN_H).range(), &())
    }

    pub(crate) fn load_within(
        settings: &WeatherSettings,
        period: &Period,
        monitor: &dyn Monitor,
    ) -> Result<Self> {
        let (checked, mut diagnostics) = (settings.check()?, Vec::new());
        let (met, model) = read_met(&settings.met, &checked.met_table, period, monitor, &mut diagnostics)?;
        let sondes = read_sondes(settings, period, monitor, &mut diagnostics)?;
        let model = model.map(|files| Box::new(files) as Box<dyn ModelSource>);
        Ok(Self { available: AvailableWeather { options: checked.options, met, model, sondes, diagnostics } })
    }

    /// Tells which places will be asked for, so that a weather model's fields are decoded once for all of them.
    pub(crate) fn expect(&self, places: impl IntoIterator<Item = Place>) {
        if let Some(model) = &self.available.model {
            model.expect(places.into_iter().collect());
        }
    }

    /// What was wrong with the files, whichever station they are of.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.available.diagnostics
    }

    /// A digest of just the weather that one station-day uses.
    pub(crate) fn digest(&self, station: &str, site: Option<&Site>, date: Date) -> blake3::Hash {
        self.available.digest(station, site, date)
    }
}

/// The times whose weather can bear on some series.
pub(crate) fn period_of(series: &[Series]) -> Period {
    let ends = series.iter().flat_map(|series| [series.rows.first(), series.rows.last()]).flatten();
    Span::of(ends.map(|row| row.time)).map_or(ALL_TIME, |span| span.widened(MARGIN_H).range())
}

#[doc(hidden)]
impl From<VapourError> for Error {
    fn from(cause: VapourError) -> Self {
        match cause {
            VapourError::UnfitInput(_) => Self::input(cause),
            VapourError::NoGpt3Grid => Self::usage(cause),
        }
    }
}
