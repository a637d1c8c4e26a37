//! What a file of weather, soundings or delays holds, for `zenwet inspect`.

use zenwet_core::diagnostic::Diagnostic;
use zenwet_core::series::Row;
use zenwet_core::statistics::median;
use zenwet_core::time::UtcTime;
use zenwet_core::weather::{Height, Place, PressureKind, Sounding, WeatherRecord};
use zenwet_ingest::atmosphere::{read_soundings, read_weather};
use zenwet_ingest::delays::{DelayRecord, read_delays};
use zenwet_ingest::{Kind, Source};
use zenwet_vapour::Span;
use zenwet_vapour::profile::Profile;
use zenwet_vapour::refractivity::Refractivity;

use super::settings::WeatherSettings;
use crate::{Error, Result};

/// Lists of stations or soundings stop after this many.
const MOST_LISTED: usize = 6;

pub(super) type Facts = Vec<(&'static str, String)>;

/// Labelled lines about a file of [`Kind::Weather`], [`Kind::ModelFields`], [`Kind::Soundings`] or [`Kind::Delays`],
/// and what is wrong with it.
pub(crate) fn describe_with_diagnostics(
    source: &Source,
    kind: Kind,
    settings: &WeatherSettings,
) -> Result<(Facts, Vec<Diagnostic>)> {
    let checked = settings.check()?;
    let kind = match kind {
        Kind::Unknown | Kind::Weather if checked.sonde_table.names_columns() => Kind::Soundings,
        Kind::Unknown if checked.met_table.names_columns() => Kind::Weather,
        known => known,
    };
    match kind {
        Kind::Weather => {
            read_weather(source, &checked.met_table).map(|file| (weather(&file.value), file.diagnostics))
        }
        Kind::ModelFields => super::model::describe(source),
        Kind::Soundings => read_soundings(source, &checked.sonde_table)
            .map(|file| (soundings(&file.value), file.diagnostics)),
        _ => read_delays(source).map(|file| (delays(&file.value), file.diagnostics)),
    }
    .map_err(Error::input)
}

fn weather(records: &[WeatherRecord]) -> Facts {
    let (first, samples) = (&records[0], || records.iter().flat_map(|record| record.samples.iter()));
    let pressure = match first.pressure_kind {
        Some(PressureKind::Station) => "station pressure",
        Some(PressureKind::Altimeter) => "altimeter setting",
        Some(PressureKind::SeaLevel) => "sea-level pressure",
        None => "pressure of unstated kind",
    };
    let has_pressure = samples().any(|sample| sample.pressure_hpa.is_some());
    let holds = present([
        (pressure, has_pressure),
        ("temperature", samples().any(|sample| sample.temperature_k.is_some())),
        ("humidity", samples().any(|sample| sample.humidity_percent.is_some())),
    ]);
    let mut usage = "`zenwet process` or `pwv` with --met".to_owned();
    if has_pressure && first.pressure_kind.is_none() {
        usage += " and --met-pressure";
    }
    if first.height.is_none() && matches!(first.pressure_kind, None | Some(PressureKind::Station)) {
        usage += ", and --met-height unless it is at the antenna's";
    }
    vec![
        ("Station", stations(records.iter().map(|record| &record.station), first.place, first.height)),
        ("Span", span(samples().map(|sample| sample.time), first.samples.iter().map(|sample| sample.time))),
        ("Holds", holds),
        ("Use", usage),
    ]
}

fn soundings(soundings: &[Sounding]) -> Facts {
    let Some(first) = soundings.first() else {
        return vec![("Use", "none: it is the server's reply that it has no sounding for that time".into())];
    };
    let ground =
        Profile::as_far_as_measured(first).ok().and_then(|profile| profile.ground_m()).map(Height::SeaLevel);
    let times = || soundings.iter().map(|sounding| sounding.time);
    let mut facts = vec![
        ("Station", stations(soundings.iter().map(|sounding| &sounding.station), first.place, ground)),
        ("Span", span(times(), times())),
    ];
    facts.extend(soundings.iter().take(MOST_LISTED).map(|sounding| {
        let stated =
            sounding.stated_pw_mm.map_or(String::new(), |pw_mm| format!(" (the file says {pw_mm} mm)"));
        let finding = match Profile::new(sounding).map(|profile| profile.whole()) {
            Ok(column) => {
                let pi = Refractivity::BEVIS.pi(column.tm_k);
                format!(
                    "{:.1} hPa, Tm {:.1} K, Π {pi:.4}, PW {:.2} mm{stated}",
                    column.pressure_hpa, column.tm_k, column.pw_mm
                )
            }
            Err(defect) => format!("not usable: {defect}"),
        };
        ("Sounding", format!("{}: {finding}", sounding.time))
    }));
    let usable = soundings.iter().filter(|sounding| Profile::new(sounding).is_ok()).count();
    facts.push((
        "Use",
        format!(
            "`zenwet process`, `pwv` or `compare` with --sonde; {usable} of {} soundings pass the checks",
            soundings.len()
        ),
    ));
    facts
}

fn delays(records: &[DelayRecord]) -> Facts {
    let (first, rows) = (&records[0], || records.iter().flat_map(|record| &record.rows));
    let has = |value: fn(&Row) -> Option<f64>| rows().any(|row| value(row).is_some());
    let has_weather = has(|row| row.pressure_hpa.or(row.zhd_mm));
    let holds = present([
        ("ZTD", has(|row| row.ztd_mm)),
        ("ZHD", has(|row| row.zhd_mm)),
        ("PWV", has(|row| row.pwv_mm)),
        ("gradients", has(|row| row.gradient_north_mm)),
        ("pressure", has(|row| row.pressure_hpa)),
        ("temperature", has(|row| row.temperature_k)),
        ("Tm", has(|row| row.tm_k)),
    ]);
    let needs = present([("--site", first.position.is_none()), ("--met for pressure", !has_weather)]);
    let (place, height) = first.position.unzip();
    vec![
        ("Station", stations(records.iter().map(|record| &record.station), place, height)),
        ("Span", span(rows().map(|row| row.time), first.rows.iter().map(|row| row.time))),
        ("Holds", holds),
        (
            "Use",
            "`zenwet compare` or `pwv`".to_owned()
                + if needs.is_empty() { "" } else { ", which needs " }
                + &needs,
        ),
    ]
}

fn present<const N: usize>(items: [(&str, bool); N]) -> String {
    items.iter().filter(|item| item.1).map(|item| item.0).collect::<Vec<_>>().join(", ")
}

/// The names of several stations, or the name and position of one.
fn stations<'a>(
    names: impl Iterator<Item = &'a String>,
    place: Option<Place>,
    height: Option<Height>,
) -> String {
    let mut names: Vec<&str> = names.map(|name| if name.is_empty() { "not named" } else { name }).collect();
    names.sort_unstable();
    names.dedup();
    if names.len() > 1 {
        return format!("{} stations: {}", names.len(), names.join(", "));
    }
    let place = place.map(|at| format!("{:.4}° N {:.4}° E", at.latitude_deg, at.longitude_deg));
    let height = height.map(|height| match height {
        Height::SeaLevel(metres) => format!("{metres:.0} m above sea level"),
        Height::Ellipsoidal(metres) => format!("{metres:.0} m above the ellipsoid"),
    });
    [Some(names.concat()), place, height].into_iter().flatten().collect::<Vec<_>>().join(", ")
}

/// The whole span, with the spacing and longest gap of the first station.
pub(super) fn span(all: impl Iterator<Item = UtcTime>, first: impl Iterator<Item = UtcTime>) -> String {
    let mut times: Vec<UtcTime> = first.collect();
    times.sort_unstable();
    let mut steps_min: Vec<f64> =
        times.windows(2).map(|pair| pair[1].seconds_since(pair[0]) / 60.0).collect();
    let longest_min = steps_min.iter().copied().fold(0.0, f64::max);
    let spacing = median(&mut steps_min).map_or(String::new(), |usual_min| {
        let gap = if longest_min > 1.5 * usual_min {
            format!(", longest gap {:.1} h", longest_min / 60.0)
        } else {
            String::new()
        };
        format!(", every {} min{gap}", (usual_min * 10.0).round() / 10.0)
    });
    Span::of(all).map_or(String::new(), |span| format!("{span}{spacing}"))
}
