//! Every public item of the release, with its type and its traits. Most of this is checked by compiling it.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::PathBuf;
use std::process::ExitCode;
use std::str::FromStr;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::json;
use zenwet::{
    Ambiguities, AmbiguityReport, Bearing, Date, Diagnostic, Effect, Error, ErrorKind, Estimator, FixRate,
    Flag, Format, InputFile, Mapping, MetSource, Observations, Preset, Products, Residuals, Row, Satellite,
    Scatter, Series, Settings, SignalUse, Site, SkyPatch, Slant, StationDay, Summary, System, UsedSettings,
    UtcTime, Weather, WeatherSettings, ZwdNoise,
};

macro_rules! implement {
    ($($name:ty),* => $($bounds:tt)*) => {
        const _: () = {
            const fn check<T: Debug + Send + Sync + Unpin + 'static + $($bounds)*>() {}
            $(check::<$name>();)*
        };
    };
}

implement!(Observations, Products => Sized);
implement!(Weather => Default);
implement!(Error => Clone + std::error::Error + UnwindSafe + RefUnwindSafe);
implement!(ErrorKind => Copy + Eq);
implement!(Settings => Clone + Default + PartialEq + Serialize);
implement!(WeatherSettings => Clone + Default + PartialEq + Serialize + DeserializeOwned);
implement!(Mapping, Estimator, Ambiguities, Effect, Preset => Copy + Eq + Display + Serialize);
implement!(Mapping, Estimator, Ambiguities, Effect, Preset => clap::ValueEnum);
implement!(ZwdNoise => Copy + PartialEq + Serialize + FromStr<Err = String>);
implement!(Bearing => Copy + Eq + Serialize + DeserializeOwned);
implement!(Diagnostic => Clone + Eq + Display + Serialize + DeserializeOwned);
implement!(System, Satellite, MetSource, Flag, Date, UtcTime, Format => Copy + Ord + Hash + Serialize + DeserializeOwned);
implement!(System => Display);
implement!(Satellite, Date, UtcTime, Format => Display + FromStr<Err = String>);
implement!(Format => Into<&'static str> + TryFrom<String, Error = String>);
implement!(Row => Clone + PartialEq);
implement!(Site => Copy + PartialEq + Serialize + DeserializeOwned);
implement!(Series => Clone + Default + PartialEq);
implement!(StationDay => Clone + Default);
implement!(Summary, UsedSettings, SignalUse, Residuals, AmbiguityReport => Clone + Default + Serialize + DeserializeOwned);
implement!(InputFile => Clone + Default + Eq + Serialize + DeserializeOwned);
implement!(Scatter, SkyPatch, FixRate => Copy + Default + Serialize + DeserializeOwned);
implement!(Slant => Copy);

const _: fn() -> ExitCode = zenwet::run_command_line;
const _: fn(zenwet::Result<u8>) -> Result<u8, Error> = |result| result;

macro_rules! fields {
    ($($name:ty { $($($field:ident)+: $kind:ty,)* })*) => {
        $(const _: fn(&mut $name) = |value| { $($(let _: &mut $kind = &mut value.$field;)+)* };)*
    };
}

fields! {
    Settings {
        systems: Vec<System>,
        cutoff_deg gradient_noise_mm_per_sqrt_h: f64,
        sampling_s: Option<u32>,
        interval_s knot_spacing_s: u32,
        zwd_noise: ZwdNoise,
        mapping: Mapping,
        estimator: Estimator,
        ambiguities: Ambiguities,
        without: Vec<Effect>,
        antenna: Option<String>,
        position_m: Option<[f64; 3]>,
        slants: bool,
        trace: Option<Satellite>,
    }
    WeatherSettings {
        met sonde: Vec<PathBuf>,
        met_station met_pressure met_columns met_timezone: Option<String>,
        sonde_columns sonde_timezone date_order tm refractivity: Option<String>,
        met_height met_gap sonde_distance: Option<f64>,
        tm_coefficients: Option<[f64; 2]>,
    }
    Diagnostic { bearing: Bearing, code: Cow<'static, str>, message: String, }
    Row {
        time: UtcTime,
        ztd_mm ztd_sigma_mm zhd_mm zwd_mm pwv_mm pwv_sigma_mm pressure_hpa temperature_k tm_k: Option<f64>,
        gradient_north_mm gradient_north_sigma_mm gradient_east_mm gradient_east_sigma_mm: Option<f64>,
        met_source: Option<MetSource>,
        satellites: Option<u32>,
        flags: Vec<Flag>,
    }
    Series { station: String, site: Option<Site>, rows: Vec<Row>, }
    StationDay { series: Series, summary: Summary, slants: Vec<Slant>, trace: Option<String>, }
    Summary {
        format_version: u32,
        software station marker_name marker_number receiver antenna frame centre fingerprint: String,
        date: Option<Date>,
        eccentricity_enu_m marker_xyz_m marker_sigma_xyz_m: [f64; 3],
        site: Option<Site>,
        settings: UsedSettings,
        inputs: Vec<InputFile>,
        signals: Vec<SignalUse>,
        residuals: Residuals,
        ambiguities: AmbiguityReport,
        dropped: BTreeMap<String, u64>,
        notes warnings: Vec<Diagnostic>,
    }
    UsedSettings {
        systems estimator mapping ambiguities: String,
        cutoff_deg sampling_s interval_s: f64,
        knot_spacing_s zwd_noise_mm_per_sqrt_h gradient_noise_mm_per_sqrt_h: Option<f64>,
        zwd_noise_estimated position_held ocean_loading: bool,
        without: Vec<String>,
        conversion: BTreeMap<String, String>,
        refractivity: [f64; 3],
    }
    SignalUse { observables: String, satellites: Vec<Satellite>, }
    Residuals {
        phase code: Scatter,
        phase_by_system: BTreeMap<System, Scatter>,
        phase_by_satellite: BTreeMap<Satellite, Scatter>,
        phase_by_elevation phase_by_sky: Vec<SkyPatch>,
        zenith_phase_sigma_mm: BTreeMap<System, f64>,
        zenith_slant_sigma_mm: f64,
    }
    AmbiguityReport { arcs: u64, fixed: bool, by_system: BTreeMap<System, FixRate>, }
    FixRate { usable_arcs fixed_arcs: u64, wide_lane_spread_cycles narrow_lane_spread_cycles: f64, }
}

/// Callers can write these structs out in full, so they may gain no field.
macro_rules! all_fields {
    ($($name:ident { $($($field:ident)+: $kind:ty,)* })*) => {
        fields! { $($name { $($($field)+: $kind,)* })* }
        $(const _: fn($name) -> $name = |value| $name { $($($field: value.$field,)+)* };)*
    };
}

all_fields! {
    Site { latitude_deg longitude_deg ellipsoidal_height_m sea_level_height_m: f64, }
    InputFile { role path xxh128: String, }
    Scatter { n: u64, mean_mm rms_mm: f64, }
    SkyPatch { elevation_deg azimuth_deg: [f64; 2], phase: Scatter, }
    Slant {
        time: UtcTime,
        satellite: Satellite,
        elevation_deg azimuth_deg total_mm total_sigma_mm hydrostatic_mm wet_mm gradient_mm residual_mm: f64,
        hydrostatic_factor wet_factor gradient_factor: f64,
    }
}

/// Checks the serialised name of each variant, and gives the pairs.
macro_rules! variants {
    ($name:ident: $($variant:ident $text:literal)*) => {{
        $(assert_eq!(json!($name::$variant), $text);)*
        [$(($name::$variant, $text)),*]
    }};
}

#[test]
fn choices_keep_their_names() {
    macro_rules! choices {
        ($name:ident: $($variants:tt)*) => {
            for (choice, text) in variants!($name: $($variants)*) {
                assert_eq!(choice.to_string(), text);
                assert_eq!(<$name as clap::ValueEnum>::from_str(text, false), Ok(choice));
            }
        };
    }
    choices!(Mapping: Gmf "gmf" Niell "niell" Cfa "cfa" Vmf1 "vmf1" Vmf3 "vmf3");
    choices!(Estimator: Kalman "kalman" Piecewise "piecewise");
    choices!(Ambiguities: Auto "auto" Float "float" Fix "fix");
    choices!(Preset: Ohtani1997 "ohtani1997");
    choices!(Effect: Gradients "gradients" SolidTide "solid-tide" PoleTide "pole-tide" WindUp "wind-up"
        OceanLoading "ocean-loading" Shapiro "shapiro" AntennaVariations "antenna-variations" Attitude "attitude"
        EstimatedWeights "estimated-weights" CorrelatedErrors "correlated-errors");
    assert_eq!(["auto", "2.5"].map(str::parse), [Ok(ZwdNoise::Auto), Ok(ZwdNoise::MmPerSqrtH(2.5))]);
    assert_eq!(json!([ZwdNoise::Auto, ZwdNoise::MmPerSqrtH(2.5)]), json!(["Auto", {"MmPerSqrtH": 2.5}]));
}

#[test]
fn the_words_of_results_keep_their_names() {
    variants!(Bearing: Note "note" Dropped "dropped" Assumed "assumed" Unmodelled "unmodelled" Doubtful "doubtful");
    for (source, text) in variants!(MetSource: Measured "measured" Bridged "bridged" Sonde "sonde"
        WeatherModel "weather_model" Climatology "climatology" DelayFile "delay_file")
    {
        assert_eq!((source.name(), MetSource::from_name(text)), (text, Some(source)));
        assert!(MetSource::ALL.contains(&source));
    }
    for (flag, text) in variants!(Flag: NoData "no_data" FewSatellites "few_satellites" ShortSpan "short_span"
        LargeResiduals "large_residuals" MovingAntenna "moving_antenna" NegativePwv "negative_pwv"
        PressureScreened "pressure_screened" TemperatureScreened "temperature_screened")
    {
        assert_eq!((flag.name(), Flag::from_name(text)), (text, Some(flag)));
        assert!(Flag::ALL.contains(&flag));
    }
    let formats = variants!(Format: Csv "csv" SinexTro "sinex-tro" Cost716 "cost716" Netcdf "netcdf");
    for ((format, text), extension) in formats.into_iter().zip(["csv", "tro", "cost", "nc"]) {
        assert_eq!((format.name(), format.extension(), text.parse()), (text, extension, Ok(format)));
        assert!(Format::ALL.contains(&format));
    }
}

#[test]
fn systems_and_satellites() {
    let systems =
        variants!(System: Gps "gps" Glonass "glonass" Galileo "galileo" Beidou "beidou" Qzss "qzss");
    for ((system, _), letter) in systems.into_iter().zip("GRECJ".chars()) {
        assert_eq!((system.letter(), System::from_letter(letter)), (letter, Some(system)));
        assert!(System::ALL.contains(&system));
    }
    const E05: Satellite = Satellite::new(System::Galileo, 5).unwrap();
    assert_eq!(const { (E05.system(), E05.number(), E05.system().letter()) }, (System::Galileo, 5_u8, 'E'));
    const { assert!(E05.index() < Satellite::INDEX_COUNT) };
    assert_eq!((json!(E05), "E05".parse()), (json!("E05"), Ok(E05)));
}

#[test]
fn dates_and_times() {
    const DATE: Date = Date::from_mjd(60_430).plus_days(1);
    assert_eq!([Date::from_ymd(2024, 5, 1), Date::from_year_day(2024, 122)], [Some(DATE); 2]);
    assert_eq!((const { DATE.mjd() }, DATE.ymd()), (60_431_i32, (2024_i32, 5_u8, 1_u8)));
    assert_eq!((DATE.year_day(), DATE.gps_week_day()), ((2024_i32, 122_u16), (2312_i32, 3_u8)));
    assert_eq!((json!(DATE), "2024-122".parse()), (json!("2024-05-01"), Ok(DATE)));
    assert!(DATE < Date::LEAP_SECONDS_KNOWN_UNTIL);

    const MIDNIGHT: UtcTime = UtcTime::from_nanoseconds(UtcTime::start_of(DATE).nanoseconds());
    let noon = UtcTime::from_date_time(DATE, 12, 0, 0.0).unwrap();
    assert_eq!((MIDNIGHT.plus_seconds(43_200.0), noon.seconds_since(MIDNIGHT)), (noon, 43_200.0));
    assert_eq!((noon.date(), noon.second_of_day(), noon.hms()), (DATE, 43_200.0, (12_u8, 0_u8, 0.0)));
    assert_eq!((noon.mjd(), noon.day_of_year()), (60_431.5, 122.5));
    assert_eq!((json!(noon), "2024-05-01T12:00:00Z".parse()), (json!("2024-05-01T12:00:00Z"), Ok(noon)));
    assert_eq!((noon.to_gps().hms(), noon.to_gps().to_utc()), ((12, 0, 18.0), noon));
}

#[test]
fn series_and_diagnostics_can_be_built() {
    let series = Series::new("SIMU", None::<Site>, vec![Row::empty(UtcTime::from_nanoseconds(0))]);
    assert_eq!((series.station.as_str(), series.rows[0].ztd_mm), ("SIMU", None));
    let diagnostic = Diagnostic::new(Bearing::Assumed, "code", "message");
    assert_eq!((diagnostic.is_warning(), diagnostic.to_string().as_str()), (true, "message"));
}
