//! The settings of the weather and the conversion, and their checking.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use zenwet_core::weather::PressureKind;
use zenwet_ingest::atmosphere::TableOptions;
use zenwet_vapour::conversion::{BEVIS_TM_COEFFICIENTS, Method, TmSource};
use zenwet_vapour::refractivity::Refractivity;
use zenwet_vapour::sources::{GROUND_HEIGHTS_M, WeatherOptions};

use crate::{Error, Result};

const DEFAULT_GAP_H: f64 = 3.0;
const DEFAULT_SONDE_DISTANCE_KM: f64 = 100.0;

/// Where the weather comes from, and how delay becomes water vapour.
///
/// Each field is the command line's option of the same name, and takes the same values. `None` is that
/// option's default.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct WeatherSettings {
    /// Files or folders of surface weather, and of weather models in GRIB or netCDF.
    pub met: Vec<PathBuf>,
    /// The weather station to use, by its name in those files, whichever the GNSS station.
    pub met_station: Option<String>,
    /// The barometer's height in metres above sea level.
    pub met_height: Option<f64>,
    /// What the barometer reports: `station`, `sea-level` or `altimeter`.
    pub met_pressure: Option<String>,
    /// The columns of a weather table, such as `pressure=Baro:kPa,temperature=4:C`.
    pub met_columns: Option<String>,
    /// The zone of a weather table's times: `UTC`, a name such as `Europe/Zurich`, or an offset such as `+01:00`.
    pub met_timezone: Option<String>,
    /// The longest gap in the readings that is bridged, in hours; 3 by default.
    pub met_gap: Option<f64>,
    /// Files or folders of soundings.
    pub sonde: Vec<PathBuf>,
    /// The columns of a table of soundings.
    pub sonde_columns: Option<String>,
    /// The zone of its times.
    pub sonde_timezone: Option<String>,
    /// How far away a sounding may be launched, in kilometres; 100 by default.
    pub sonde_distance: Option<f64>,
    /// The order of dates such as 03/04/2019 in tables: `dmy`, `mdy` or `ymd`.
    pub date_order: Option<String>,
    /// The source of Tm: `auto`, `sonde`, `model`, `surface` or `gpt3`.
    pub tm: Option<String>,
    /// A and B in Tm = A + B Ts, both temperatures in kelvin.
    pub tm_coefficients: Option<[f64; 2]>,
    /// The refractivity constants: `bevis`, `thayer` or `rueger`.
    pub refractivity: Option<String>,
}

/// The names of `--met-pressure`.
pub(crate) const PRESSURE_KINDS: [(&str, PressureKind); 3] = [
    ("station", PressureKind::Station),
    ("sea-level", PressureKind::SeaLevel),
    ("altimeter", PressureKind::Altimeter),
];
/// The names of `--tm`, each with the source that it insists on.
pub(crate) const TM_CHOICES: [(&str, Option<TmSource>); 5] = [
    ("auto", None),
    ("sonde", Some(TmSource::Sonde)),
    ("model", Some(TmSource::Model)),
    ("surface", Some(TmSource::Surface)),
    ("gpt3", Some(TmSource::Gpt3)),
];

/// The settings, checked and with their defaults.
pub(crate) struct CheckedSettings {
    pub options: WeatherOptions,
    pub met_table: TableOptions,
    pub sonde_table: TableOptions,
    pub sonde_distance_km: f64,
}

impl WeatherSettings {
    pub(crate) fn check(&self) -> Result<CheckedSettings> {
        let tm_coefficients = self.tm_coefficients.unwrap_or(BEVIS_TM_COEFFICIENTS);
        let [intercept_k, slope] = tm_coefficients;
        if ![260.0, 300.0]
            .iter()
            .all(|surface_k| (220.0..=320.0).contains(&(intercept_k + slope * surface_k)))
        {
            return Err(Error::usage(format!(
                "--tm-coefficients {intercept_k},{slope} gives no possible Tm; both temperatures are in kelvin, as in 70.2,0.72"
            )));
        }
        // Somebody who gives a regression wants it used.
        let implied_tm = self.tm_coefficients.map(|_| TmSource::Surface);
        let required_tm = named("--tm", &self.tm, TM_CHOICES)?.unwrap_or(implied_tm);
        if required_tm == Some(TmSource::Sonde) && self.sonde.is_empty() {
            return Err(Error::usage(
                "Tm is to come from soundings, but there are none; give --sonde, or --tm auto",
            ));
        }
        if required_tm == Some(TmSource::Model) && self.met.is_empty() {
            return Err(Error::usage(
                "Tm is to come from a weather model, but there is none; give its pressure levels with --met, or --tm auto",
            ));
        }
        let refractivity =
            named("--refractivity", &self.refractivity, Refractivity::ALL.map(|set| (set.name, set)))?;
        let method = Method {
            refractivity: refractivity.unwrap_or_default(),
            first_tm_source: required_tm.unwrap_or(TmSource::Sonde),
            tm_coefficients,
        };
        let mut options = WeatherOptions {
            met_station: self.met_station.clone(),
            met_height_m: within("--met-height", self.met_height, GROUND_HEIGHTS_M)?,
            pressure_kind: named("--met-pressure", &self.met_pressure, PRESSURE_KINDS)?,
            gap_h: within("--met-gap", self.met_gap, 0.0..=240.0)?.unwrap_or(DEFAULT_GAP_H),
            required_tm,
            method,
            described: BTreeMap::new(),
        };
        let met_table = table_options("--met-", &self.met_columns, &self.met_timezone, &self.date_order)?;
        let sonde_table =
            table_options("--sonde-", &self.sonde_columns, &self.sonde_timezone, &self.date_order)?;
        let sonde_distance_km = within("--sonde-distance", self.sonde_distance, 0.0..=1000.0)?
            .unwrap_or(DEFAULT_SONDE_DISTANCE_KM);
        options.described = self.describe(&options, sonde_distance_km);
        Ok(CheckedSettings { options, met_table, sonde_table, sonde_distance_km })
    }

    fn describe(&self, options: &WeatherOptions, sonde_distance_km: f64) -> BTreeMap<String, String> {
        let [intercept_k, slope] = options.method.tm_coefficients;
        let tm = TM_CHOICES
            .iter()
            .find(|choice| choice.1 == options.required_tm)
            .map(|choice| choice.0.to_owned());
        [
            ("met-station", self.met_station.clone()),
            ("met-height", self.met_height.map(|metres| metres.to_string())),
            ("met-pressure", self.met_pressure.clone()),
            ("met-columns", self.met_columns.clone()),
            ("met-timezone", self.met_timezone.clone()),
            ("met-gap", Some(options.gap_h.to_string())),
            ("sonde-columns", self.sonde_columns.clone()),
            ("sonde-timezone", self.sonde_timezone.clone()),
            ("sonde-distance", Some(sonde_distance_km.to_string())),
            ("date-order", self.date_order.clone()),
            ("tm", tm),
            ("tm-coefficients", Some(format!("{intercept_k},{slope}"))),
            ("refractivity", Some(options.method.refractivity.name.to_owned())),
        ]
        .into_iter()
        .filter_map(|(name, value)| Some((name.to_owned(), value?)))
        .collect()
    }
}

/// The values of the flags `PREFIXcolumns`, `PREFIXtimezone` and `--date-order`.
pub(crate) fn table_options(
    prefix: &'static str,
    columns: &Option<String>,
    zone: &Option<String>,
    date_order: &Option<String>,
) -> Result<TableOptions> {
    type Add = fn(TableOptions, &str) -> std::result::Result<TableOptions, String>;
    let steps: [(String, &Option<String>, Add); 3] = [
        (format!("{prefix}columns"), columns, TableOptions::with_columns),
        (format!("{prefix}timezone"), zone, TableOptions::with_time_zone),
        ("--date-order".into(), date_order, TableOptions::with_date_order),
    ];
    steps.into_iter().try_fold(TableOptions::with_flags(prefix), |options, (flag, text, add)| match text {
        Some(text) => add(options, text).map_err(|problem| Error::usage(format!("{flag}: {problem}"))),
        None => Ok(options),
    })
}

fn named<T: Copy, const N: usize>(
    flag: &str,
    name: &Option<String>,
    known: [(&str, T); N],
) -> Result<Option<T>> {
    let Some(name) = name else { return Ok(None) };
    let found = known.iter().find(|entry| entry.0.eq_ignore_ascii_case(name)).map(|entry| Some(entry.1));
    found.ok_or_else(|| {
        Error::usage(format!("{flag}: `{name}` is none of {}", known.map(|entry| entry.0).join(", ")))
    })
}

/// Refuses a value outside a range.
pub(crate) fn within(flag: &str, value: Option<f64>, range: RangeInclusive<f64>) -> Result<Option<f64>> {
    match value {
        Some(value) if !range.contains(&value) => Err(Error::usage(format!(
            "{flag} is {value}, but must be from {} to {}",
            range.start(),
            range.end()
        ))),
        _ => Ok(value),
    }
}
