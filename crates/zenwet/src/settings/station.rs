//! Everything that can be set for one station.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use zenwet_core::frames::Ecef;
use zenwet_core::time::Date;

use super::choices::Preset;
use super::estimation::Settings;
use crate::{Result, WeatherSettings};

/// Held positions of consecutive days that differ by less are two estimates of one place.
const SAME_POSITION_M: f64 = 0.01;

/// Everything that can be set for one station.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct StationSettings {
    /// How the delay is estimated.
    pub estimation: Settings,
    /// Where the weather comes from, and how delay becomes water vapour.
    pub weather: WeatherSettings,
    /// From the start of each of these days until the next of them, the antenna and the position that take the place
    /// of those in `estimation`.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub installations: BTreeMap<Date, Installation>,
    /// The preset that has been applied, whose share of the weather settings waits for the soundings.
    pub(crate) preset: Option<Preset>,
}

/// A station's antenna and position over some period.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Installation {
    /// The antenna's model and radome. `None` takes those of the observation file.
    pub antenna: Option<String>,
    /// The position that the marker is held at, as in [`Settings::position_m`]. `None` estimates it.
    pub position_m: Option<[f64; 3]>,
}

impl StationSettings {
    /// The settings of estimation, with the antenna and the position of one day.
    ///
    /// ```
    /// use zenwet::{Installation, StationSettings};
    ///
    /// let (mut settings, mut replaced) = (StationSettings::default(), Installation::default());
    /// replaced.antenna = Some("LEIAR25.R4 LEIT".into());
    /// let date = "2020-06-25".parse().unwrap();
    /// settings.installations.insert(date, replaced);
    ///
    /// assert!(settings.on(date.plus_days(-1)).antenna.is_none() && settings.on(date).antenna.is_some());
    /// ```
    pub fn on(&self, date: Date) -> Settings {
        let Installation { antenna, position_m } = self.installation_on(date);
        Settings { antenna, position_m, ..self.estimation.clone() }
    }

    pub(crate) fn installation_on(&self, date: Date) -> Installation {
        match self.installations.range(..=date).next_back() {
            Some((_, installation)) => installation.clone(),
            None => Installation {
                antenna: self.estimation.antenna.clone(),
                position_m: self.estimation.position_m,
            },
        }
    }

    /// Whether the hours before a day were observed by another antenna or at another place.
    pub(crate) fn changes_on(&self, date: Date) -> bool {
        let [before, after] = [date.plus_days(-1), date].map(|date| self.installation_on(date));
        let has_moved = match (before.position_m, after.position_m) {
            (Some(before_m), Some(after_m)) => {
                (Ecef::from(after_m) - Ecef::from(before_m)).norm() > SAME_POSITION_M
            }
            (before_m, after_m) => before_m != after_m,
        };
        has_moved || before.antenna != after.antenna
    }

    pub(crate) fn validate(&self) -> Result<()> {
        self.estimation.validate()?;
        self.installations.keys().try_for_each(|&date| {
            self.on(date).validate().map_err(|error| error.concerning(format_args!("from {date}")))
        })
    }
}
