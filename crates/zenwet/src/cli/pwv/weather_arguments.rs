//! The options of the weather and the conversion, which several commands share.

use std::path::PathBuf;

use zenwet_vapour::refractivity::Refractivity;

use crate::conversion::{PRESSURE_KINDS, TM_CHOICES, WeatherSettings};

/// The options that say how soundings are read and chosen.
#[derive(Clone, Debug, Default, clap::Args)]
pub(crate) struct SondeArguments {
    /// Soundings: IGRA 2, Wyoming or CSV; files or folders
    #[arg(long, value_name = "PATH", num_args = 1.., help_heading = "Soundings")]
    sonde: Vec<PathBuf>,
    /// Use no sounding from further away [default: 100]
    #[arg(long, value_name = "KM", help_heading = "Soundings")]
    sonde_distance: Option<f64>,
    /// Columns of a sounding table that its header leaves in doubt, as for --met-columns; also height,
    /// depression and mixing-ratio
    #[arg(long, value_name = "LIST", help_heading = "Soundings")]
    sonde_columns: Option<String>,
    /// Zone of a sounding table's times, if it states none: UTC, JST or an offset
    #[arg(long, value_name = "ZONE", allow_hyphen_values = true, help_heading = "Soundings")]
    sonde_timezone: Option<String>,
    /// Order of dates such as 03/04/2019 in any table
    #[arg(long, value_name = "ORDER", value_parser = ["dmy", "mdy", "ymd"], ignore_case = true, help_heading = "Soundings")]
    date_order: Option<String>,
}

/// Every option of the weather and the conversion.
#[derive(Clone, Debug, Default, clap::Args)]
pub(crate) struct WeatherArguments {
    /// Surface weather: RINEX met, JMA, NOAA ISD, METAR, TOA5 or CSV; files or folders
    #[arg(long, value_name = "PATH", num_args = 1.., help_heading = "Surface weather")]
    met: Vec<PathBuf>,
    /// Use the weather station or file of this name, whichever the GNSS station
    #[arg(long, value_name = "NAME", help_heading = "Surface weather")]
    met_station: Option<String>,
    /// The barometer's height above sea level [default: the file's, else the antenna's]
    #[arg(long, value_name = "M", allow_negative_numbers = true, help_heading = "Surface weather")]
    met_height: Option<f64>,
    /// What the barometer reports; needed where the file does not say
    #[arg(long, value_name = "KIND", value_parser = PRESSURE_KINDS.map(|kind| kind.0), ignore_case = true, help_heading = "Surface weather")]
    met_pressure: Option<String>,
    /// Columns that the header leaves in doubt, by name or number, as in time=1,pressure=Baro:kPa,temperature=4:F
    #[arg(long, value_name = "LIST", help_heading = "Surface weather")]
    met_columns: Option<String>,
    /// Zone of a table's times, if it states none: UTC, JST or an offset such as -07:00
    #[arg(long, value_name = "ZONE", allow_hyphen_values = true, help_heading = "Surface weather")]
    met_timezone: Option<String>,
    /// Longest gap in the readings that is bridged [default: 3]
    #[arg(long, value_name = "HOURS", help_heading = "Surface weather")]
    met_gap: Option<f64>,
    #[command(flatten)]
    sondes: SondeArguments,
    /// Source of the vapour's mean temperature; auto takes the best there is [default: auto]
    #[arg(long, value_name = "SOURCE", value_parser = TM_CHOICES.map(|choice| choice.0), ignore_case = true, help_heading = "Conversion")]
    tm: Option<String>,
    /// Your own Tm = A + B Ts, in kelvin; implies --tm surface [default: 70.2,0.72]
    #[arg(long, value_name = "A,B", value_parser = numbers::<2>, allow_hyphen_values = true, help_heading = "Conversion")]
    tm_coefficients: Option<[f64; 2]>,
    /// Refractivity constants [default: bevis]
    #[arg(long, value_name = "SET", value_parser = Refractivity::ALL.map(|set| set.name), ignore_case = true, help_heading = "Conversion")]
    refractivity: Option<String>,
}

/// Copies the options that were given over the settings of the same names.
macro_rules! overlay {
    ($arguments:ident, $settings:ident, $paths:ident; $($field:ident),*) => {
        if !$arguments.$paths.is_empty() {
            $settings.$paths.clone_from(&$arguments.$paths);
        }
        $(if $arguments.$field.is_some() {
            $settings.$field.clone_from(&$arguments.$field);
        })*
    };
}

impl SondeArguments {
    /// Replaces the settings for which an option was given.
    pub fn apply(&self, settings: &mut WeatherSettings) {
        overlay!(self, settings, sonde; sonde_distance, sonde_columns, sonde_timezone, date_order);
    }
}

impl WeatherArguments {
    /// Replaces the settings for which an option was given.
    pub fn apply(&self, settings: &mut WeatherSettings) {
        overlay!(self, settings, met; met_station, met_height, met_pressure, met_columns, met_timezone, met_gap, tm, tm_coefficients, refractivity);
        self.sondes.apply(settings);
    }
}

/// So many numbers with commas between them.
pub(super) fn numbers<const N: usize>(text: &str) -> Result<[f64; N], String> {
    let parts =
        text.split(',').map(|part| part.trim().parse().ok().filter(|number: &f64| number.is_finite()));
    let numbers: Option<Vec<f64>> = parts.collect();
    numbers
        .and_then(|numbers| numbers.try_into().ok())
        .ok_or(format!("expected {N} numbers with commas between them"))
}
