//! What each preset sets.

use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::satellite::System;

use super::choices::{Effect, Mapping, Preset};
use super::estimation::Settings;
use super::station::StationSettings;

impl Settings {
    /// Changes the settings that a preset names, and keeps the others.
    pub fn apply_preset(&mut self, preset: Preset) {
        match preset {
            Preset::Ohtani1997 => {
                (self.systems, self.cutoff_deg, self.interval_s) = (vec![System::Gps], 15.0, 600);
                self.mapping = Mapping::Cfa;
                self.without.push(Effect::Gradients);
            }
        }
    }
}

impl StationSettings {
    /// Changes the settings that a preset names, and keeps the others. [`Preset::Ohtani1997`] also takes the mean
    /// temperature from soundings, unless the weather settings choose its source.
    pub fn apply_preset(&mut self, preset: Preset) {
        self.estimation.apply_preset(preset);
        self.preset = Some(preset);
    }

    /// Adds the preset's share of the weather settings, once it is known whether there are soundings.
    pub(crate) fn with_preset_weather(mut self) -> Self {
        if self.preset_wants_soundings() && !self.weather.sonde.is_empty() {
            self.weather.tm = Some("sonde".into());
        }
        self
    }

    /// Warns if [`Self::with_preset_weather`] could not follow the preset.
    pub(crate) fn preset_warning(&self) -> Option<Diagnostic> {
        let message =
            "the preset takes the mean temperature from soundings, but there are none; give --sonde";
        self.preset_wants_soundings()
            .then(|| Diagnostic::new(Bearing::Assumed, "preset_without_soundings", message))
    }

    fn preset_wants_soundings(&self) -> bool {
        let has_choice = self.weather.tm.is_some() || self.weather.tm_coefficients.is_some();
        self.preset == Some(Preset::Ohtani1997) && !has_choice
    }
}
