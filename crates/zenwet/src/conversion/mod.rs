//! The weather that turns delay into water vapour, and the comparison of the result.

mod background;
mod barometer;
mod comparison;
mod describe;
mod files;
mod met;
mod series;
mod settings;
mod site_weather;
mod sondes;

use std::path::PathBuf;

pub(crate) use background::read_model_files;
pub(crate) use comparison::{HALF_WINDOW_S, Matched};
pub(crate) use describe::describe_file;
use files::Span;
pub(crate) use files::input_file;
use met::MetFiles;
pub(crate) use series::SeriesSet;
use settings::Choices;
pub use settings::WeatherSettings;
pub(crate) use settings::{PRESSURE_KINDS, TM_CHOICES};
pub(crate) use site_weather::SiteWeather;
pub(crate) use sondes::Sondes;
use zenwet_core::diagnostic::Diagnostic;
use zenwet_core::frames::Geodetic;
use zenwet_core::series::Site;
use zenwet_core::time::{Date, UtcTime};
use zenwet_core::weather::{Height, Place};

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
    pub fn load(settings: &WeatherSettings) -> Result<Self> {
        let (choices, mut diagnostics) = (settings.check()?, Vec::new());
        let met = MetFiles::load(&settings.met, &choices.met_table, &mut diagnostics)?;
        let sondes = Sondes::load(settings, &mut diagnostics)?;
        Ok(Self { choices, met, sondes, diagnostics })
    }

    /// The files that can bear on a day's results, whichever the station.
    pub(crate) fn files_for(&self, date: Date) -> Vec<PathBuf> {
        let day = Span { from: UtcTime::start_of(date), to: UtcTime::start_of(date.plus_days(1)) };
        // An arc may run some hours into the neighbouring days.
        let window = day.widened(MARGIN_H + 5.0);
        let met = self.met.records.iter().filter(|met| met.span.overlaps(window)).map(|met| &met.file);
        let mut files: Vec<PathBuf> =
            met.chain(self.sondes.files_within(window)).map(|file| file.path.clone().into()).collect();
        files.dedup();
        files
    }
}

/// A place with its height above sea level too.
pub(crate) fn site_of(place: &Geodetic) -> Site {
    let on_globe = Place {
        latitude_deg: place.latitude_rad.to_degrees(),
        longitude_deg: place.longitude_rad.to_degrees(),
    };
    zenwet_vapour::geoid::site_at(on_globe, Height::Ellipsoidal(place.height_m))
}
