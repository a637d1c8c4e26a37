//! The keys of estimation, weather and downloads. They take effect in the order in which they stand here.

use std::ops::RangeInclusive;

use zenwet_core::satellite::System;
use zenwet_vapour::refractivity::Refractivity;

use super::key::{Key, numbers, parsed};
use crate::settings::choices::Effect;
use crate::settings::estimation::Settings;
use crate::settings::station::{Installation, StationSettings};
use crate::weather::{PRESSURE_KINDS, TM_CHOICES};
use crate::{Downloads, WeatherSettings};

/// What a station's section of the settings file may hold. The preset comes first, so that the others override it.
pub fn station_keys() -> Vec<Key<StationSettings>> {
    let preset = Key::choice("preset", "NAME", StationSettings::apply_preset)
        .help("A named group of settings, which other flags override");
    let estimation =
        estimation_keys().into_iter().map(|key| key.within(|all: &mut StationSettings| &mut all.estimation));
    let weather =
        weather_keys().into_iter().map(|key| key.within(|all: &mut StationSettings| &mut all.weather));
    [preset].into_iter().chain(estimation).map(|key| key.under("Estimation")).chain(weather).collect()
}

fn estimation_keys() -> Vec<Key<Settings>> {
    type K = Key<Settings>;
    vec![
        K::value("systems", "GRECJ", systems, |to, systems| to.systems = systems)
            .help("Systems to use: G GPS, R GLONASS, E Galileo, C BeiDou, J QZSS (default: GRECJ)"),
        K::value("cutoff", "DEG", parsed, |to, degrees| to.cutoff_deg = degrees)
            .help("Elevation cutoff (default: 7)"),
        K::value("sampling", "S", parsed, |to, seconds| to.sampling_s = Some(seconds))
            .help("Spacing of the filter's epochs (default: 300, or the clocks' spacing if that is longer)"),
        K::value("interval", "S", parsed, |to, seconds| to.interval_s = seconds)
            .help("Spacing of the output rows (default: 600)"),
        K::value("zwd-noise", "MM_PER_SQRT_H|auto", parsed, |to, noise| to.zwd_noise = noise).help(
            "Strength of the wet delay's random walk; auto learns it from the data, hour by hour (default: auto)",
        ),
        K::value("gradient-noise", "MM_PER_SQRT_H", parsed, |to, strength| {
            (to.gradient_noise_mm_per_sqrt_h, to.holds_gradient_noise) = (strength, true);
            to.without.retain(|&effect| effect != Effect::Gradients);
        })
        .help("Strength of the gradients' random walk (default: learnt with the wet delay's, else 0.3)"),
        K::choice("mapping", "NAME", |to, mapping| to.mapping = mapping).help("Mapping function (default: gmf)"),
        K::choice("estimator", "NAME", |to, estimator| to.estimator = estimator)
            .help("Estimator (default: kalman)"),
        K::value("knot-spacing", "S", parsed, |to, seconds| to.knot_spacing_s = seconds)
            .help("Spacing of the piecewise estimator's knots (default: 10800)"),
        K::choice("ambiguities", "MODE", |to, mode| to.ambiguities = mode)
            .help("Integer ambiguity resolution (default: auto)"),
        K::choices("without", "PARTS", |to, effects: Vec<Effect>| to.without.extend(effects))
            .help("Parts of the model to leave out, with commas between them"),
        K::text("antenna", "MODEL RADOME", |to, name| to.antenna = Some(name))
            .help("The antenna, in place of the one in the file, as in \"TRM29659.00 NONE\""),
        K::value("position", "X,Y,Z", position, |to, metres| to.position_m = Some(metres))
            .allowing_hyphen()
            .help("Hold the marker at this position: metres, in the orbits' frame on that day"),
        K::switch("slants", |to| to.slants = true).help("Also write slant delays and residuals by satellite"),
        K::value("trace", "SAT", parsed, |to, satellite| to.trace = Some(satellite))
            .help("Print every model term of one satellite's measurements, as CSV"),
    ]
}

/// What may hold from a date. A word in place of the value ends what held before.
pub fn installation_keys() -> Vec<Key<Installation>> {
    type K = Key<Installation>;
    let held = |text: &str| (!text.eq_ignore_ascii_case("estimated")).then(|| position(text)).transpose();
    vec![
        K::text("antenna", "MODEL RADOME", |to, name| {
            to.antenna = Some(name).filter(|name| !name.eq_ignore_ascii_case("header"));
        }),
        K::value("position", "X,Y,Z", held, |to, metres| to.position_m = metres),
    ]
}

/// The keys of surface weather, soundings and the conversion.
pub fn weather_keys() -> Vec<Key<WeatherSettings>> {
    type K = Key<WeatherSettings>;
    let surface = [
        K::paths("met", |to, paths| to.met = paths)
            .help("Surface weather: RINEX met, JMA, NOAA ISD, METAR, TOA5 or CSV; or ERA5 or a forecast in GRIB or netCDF; files or folders"),
        K::text("met-station", "NAME", |to, name| to.met_station = Some(name))
            .help("Use the weather station or file of this name, whichever the GNSS station"),
        K::value("met-height", "M", parsed, |to, metres| to.met_height = Some(metres))
            .help("The barometer's height above sea level [default: the file's, else the antenna's]"),
        K::text("met-pressure", "KIND", |to, kind| to.met_pressure = Some(kind))
            .one_of(PRESSURE_KINDS.map(|kind| kind.0))
            .help("What the barometer reports; needed where the file does not say"),
        K::text("met-columns", "LIST", |to, columns| to.met_columns = Some(columns)).help(
            "Columns that the header leaves in doubt, by name or number, as in \
             time=1,pressure=Baro:kPa,temperature=4:F",
        ),
        K::text("met-timezone", "ZONE", |to, zone| to.met_timezone = Some(zone))
            .allowing_hyphen()
            .help("Zone of a table's times, if it states none: UTC, a name such as Europe/Zurich, or an offset such as -07:00"),
        K::value("met-gap", "HOURS", parsed, |to, hours| to.met_gap = Some(hours))
            .help("Longest gap in the readings that is bridged [default: 3]"),
    ];
    let conversion = [
        K::text("tm", "SOURCE", |to, source| to.tm = Some(source))
            .one_of(TM_CHOICES.map(|choice| choice.0))
            .help("Source of the vapour's mean temperature; auto takes the best there is [default: auto]"),
        K::value("tm-coefficients", "A,B", numbers, |to, pair| to.tm_coefficients = Some(pair))
            .allowing_hyphen()
            .help("Your own Tm = A + B Ts, in kelvin; implies --tm surface [default: 70.2,0.72]"),
        K::text("refractivity", "SET", |to, set| to.refractivity = Some(set))
            .one_of(Refractivity::ALL.map(|set| set.name))
            .help("Refractivity constants [default: bevis]"),
    ];
    let surface = surface.map(|key| key.under("Surface weather"));
    surface.into_iter().chain(sonde_keys()).chain(conversion.map(|key| key.under("Conversion"))).collect()
}

/// The keys that say how soundings are read and chosen.
pub fn sonde_keys() -> Vec<Key<WeatherSettings>> {
    type K = Key<WeatherSettings>;
    let keys = [
        K::paths("sonde", |to, paths| to.sonde = paths)
            .help("Soundings: IGRA 2, Wyoming or CSV; files or folders"),
        K::value("sonde-distance", "KM", parsed, |to, kilometres| to.sonde_distance = Some(kilometres))
            .help("Use no sounding from further away [default: 100]"),
        K::text("sonde-columns", "LIST", |to, columns| to.sonde_columns = Some(columns)).help(
            "Columns of a sounding table that its header leaves in doubt, as for --met-columns; also height, \
             depression and mixing-ratio",
        ),
        K::text("sonde-timezone", "ZONE", |to, zone| to.sonde_timezone = Some(zone))
            .allowing_hyphen()
            .help("Zone of a sounding table's times, if it states none: UTC, a name or an offset"),
        K::text("date-order", "ORDER", |to, order| to.date_order = Some(order))
            .one_of(["dmy", "mdy", "ymd"])
            .help("Order of dates such as 03/04/2019 in any table"),
    ];
    keys.map(|key| key.under("Soundings")).into()
}

/// The keys that govern downloads.
pub fn download_keys() -> Vec<Key<Downloads>> {
    type K = Key<Downloads>;
    let keys = [
        K::switch("offline", |to| to.offline = true)
            .help("Never use the network; list what is missing, with addresses"),
        K::path("cache", "DIR", |to, folder| to.cache = Some(folder)).help(
            "Where downloads are kept [default: $ZENWET_CACHE, else zenwet in the user's cache folder]",
        ),
        K::text("mirror", "URL", |to, address| to.mirror = Some(address))
            .help("Ask this server instead of the archives, as URL/HOST/PATH [default: $ZENWET_MIRROR]"),
        K::path("archives", "FILE", |to, file| to.archives = Some(file)).help(
            "Changes to the table of addresses; `zenwet fetch --show-archives` prints the built-in one",
        ),
        K::switch("no-weather-grids", |to| to.no_weather_grids = true)
            .help("Do without the VMF3 grids, 14 MB a day, which give pressure where no weather is given"),
        K::switch("refresh", |to| to.refresh = true)
            .help("Ask again for files that an earlier run did not find"),
        K::value("timeout", "S", |text| within(text, 1..=65_535), |to, seconds| to.timeout_s = seconds)
            .help("The longest wait for a connection or for the next bytes [default: 30]"),
        K::value(
            "retries",
            "N",
            |text| within(text, 0..=Downloads::MOST_RETRIES.into()),
            |to, count| to.retries = count,
        )
        .help("Further attempts after a transfer fails [default: 2]"),
    ];
    keys.map(|key| key.under("Downloads")).into()
}

fn systems(letters: &str) -> Result<Vec<System>, String> {
    let system = |letter: char| {
        System::from_letter(letter.to_ascii_uppercase())
            .ok_or(format!("`{letter}` is no system; use the letters G, R, E, C and J"))
    };
    let mut systems: Vec<System> =
        letters.chars().filter(|&letter| letter != ',').map(system).collect::<Result<_, _>>()?;
    systems.sort();
    systems.dedup();
    Ok(systems)
}

fn position(text: &str) -> Result<[f64; 3], String> {
    numbers(text).map_err(|_| "give three numbers with commas between them".to_owned())
}

fn within<V: TryFrom<i64>>(text: &str, range: RangeInclusive<i64>) -> Result<V, String> {
    let number = parsed(text)?;
    let allowed = range.contains(&number).then(|| number.try_into().ok()).flatten();
    allowed.ok_or(format!("{number} is not in {range:?}"))
}
