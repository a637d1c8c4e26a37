//! The weather that turns delay into water vapour, and the comparison of the result.

mod background;
mod barometer;
mod comparison;
mod describe;
mod digest;
mod files;
mod met;
mod reconversion;
mod series;
mod settings;
mod site_weather;
mod sondes;
mod span;

use std::ops::RangeInclusive;

pub(crate) use background::read_model_files;
pub(crate) use comparison::{HALF_WINDOW_S, Matched};
pub(crate) use describe::describe_with_diagnostics;
pub(crate) use files::{NO_PROGRESS, Progress, input_file, kind_of};
use met::MetFiles;
pub(crate) use series::{SeriesSet, is_of_soundings};
use settings::Choices;
pub use settings::WeatherSettings;
pub(crate) use settings::{PRESSURE_KINDS, TM_CHOICES, table_options};
pub(crate) use site_weather::SiteWeather;
pub(crate) use sondes::Sondes;
use span::Span;
use zenwet_core::diagnostic::Diagnostic;
use zenwet_core::frames::Geodetic;
use zenwet_core::series::{Series, Site};
use zenwet_core::time::Date;
use zenwet_core::weather::{Height, Place};
use zenwet_ingest::atmosphere::{ALL_TIME, Period};

use crate::Result;

/// Weather this long before and after a span helps to screen it, and to reach its ends.
const MARGIN_H: f64 = 18.0;

/// Surface weather and soundings, read once and shared between stations.
///
/// The default has neither, and converts with a climatology.
#[derive(Debug, Default)]
pub struct Weather {
    choices: Choices,
    met: MetFiles,
    sondes: Sondes,
    /// What was dropped in reading the files.
    diagnostics: Vec<Diagnostic>,
}

impl Weather {
    /// Checks the settings and reads the files that they name.
    ///
    /// Only wrong settings are an error. A file that cannot be read costs what it would have given, and is told
    /// of in [`Self::diagnostics`].
    pub fn load(settings: &WeatherSettings) -> Result<Self> {
        Self::load_within(settings, &ALL_TIME, NO_PROGRESS)
    }

    /// Like [`Self::load`], but holds only what these days need, however long the files are.
    pub fn load_for(settings: &WeatherSettings, days: RangeInclusive<Date>) -> Result<Self> {
        Self::load_within(settings, &Span::of_days(days).widened(MARGIN_H).range(), NO_PROGRESS)
    }

    /// Holds only what the conversion of some series needs.
    pub(crate) fn load_for_series(
        settings: &WeatherSettings,
        series: &[Series],
        progress: Progress,
    ) -> Result<Self> {
        Self::load_within(settings, &period_of(series), progress)
    }

    fn load_within(settings: &WeatherSettings, period: &Period, progress: Progress) -> Result<Self> {
        let (choices, mut diagnostics) = (settings.check()?, Vec::new());
        let met = MetFiles::load(&settings.met, &choices.met_table, period, progress, &mut diagnostics);
        let sondes = Sondes::load(settings, period, progress, &mut diagnostics)?;
        Ok(Self { choices, met, sondes, diagnostics })
    }

    /// What was wrong with the files, whichever station they are of.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

/// The times whose weather can bear on some series.
pub(crate) fn period_of(series: &[Series]) -> Period {
    let ends = series.iter().flat_map(|series| [series.rows.first(), series.rows.last()]).flatten();
    Span::of(ends.map(|row| row.time)).map_or(ALL_TIME, |span| span.widened(MARGIN_H).range())
}

/// A place with its height above sea level too.
pub(crate) fn site_of(place: &Geodetic) -> Site {
    let on_globe = Place {
        latitude_deg: place.latitude_rad.to_degrees(),
        longitude_deg: place.longitude_rad.to_degrees(),
    };
    zenwet_vapour::geoid::site_at(on_globe, Height::Ellipsoidal(place.height_m))
}
