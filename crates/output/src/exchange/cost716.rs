//! COST-716 2.2a, in the layout of E-GVAP's files.

use zenwet_core::series::{Flag, Row, Site};
use zenwet_core::solution::StationDay;
use zenwet_core::time::UtcTime;

use super::{Origin, antenna_name, domes_number, is_barometer, main_met_source, met_source_name, site_code};
use crate::text::{field, month_name, number_field};

/// A day at five minutes. Denser rows take several sections, so that their count fits its field.
const SAMPLES_PER_SECTION: usize = 288;
const MINUTES_PER_DAY: u32 = 1440;

const NEAR_REAL_TIME: u32 = 0x1;
const OCEAN_LOADING: u32 = 0x4;
const LOCAL_WEATHER_SENSOR: u32 = 0x10;
const TIMES_ARE_CENTRED: u32 = 0x20;
const SYSTEM_BITS: [(char, u32); 3] = [('G', 0x40), ('R', 0x80), ('E', 0x100)];

const SATELLITES_UNKNOWN: u32 = 31;
const OBSERVED_WEATHER: u32 = 0x20;
const POOR_DELAY: u32 = 0x40;

/// How often files are made, and from how much data.
#[derive(Clone, Copy, PartialEq)]
pub enum Schedule {
    Daily,
    Hourly { window_h: u32 },
}

/// A station's four characters in COST-716.
pub fn code_of(station: &str) -> String {
    site_code(station, 4).replace(' ', "_")
}

pub fn render<'a>(
    days: impl IntoIterator<Item = (&'a StationDay, Site)>,
    created: UtcTime,
    origin: Origin,
    schedule: Schedule,
) -> String {
    let rule = "-".repeat(100) + "\n";
    let mut text = rule.clone();
    for (day, site) in days {
        for rows in day.series.rows.chunks(SAMPLES_PER_SECTION) {
            text += &header(day, site, rows, created, origin, schedule);
            text.extend(rows.iter().map(sample));
            text += &rule;
        }
    }
    text
}

/// Text fields of 20 characters, five blanks apart.
fn text_line(fields: &[&str]) -> String {
    fields.iter().map(|text| field(text, 20)).collect::<Vec<_>>().join("     ")
}

fn header(
    day: &StationDay,
    site: Site,
    rows: &[Row],
    created: UtcTime,
    origin: Origin,
    schedule: Schedule,
) -> String {
    let (update_min, batch_min) = match schedule {
        Schedule::Daily => (MINUTES_PER_DAY, MINUTES_PER_DAY),
        Schedule::Hourly { window_h } => (60, 60 * window_h),
    };
    let summary = &day.summary;
    let met_source = main_met_source(&day.series);
    let name = if summary.marker_name.trim().is_empty() { &summary.station } else { &summary.marker_name };
    let flags = SYSTEM_BITS
        .map(|(letter, bit)| (summary.settings.systems.contains(letter), bit))
        .into_iter()
        .chain([
            (schedule != Schedule::Daily, NEAR_REAL_TIME),
            (summary.settings.ocean_loading, OCEAN_LOADING),
            (met_source.is_some_and(is_barometer), LOCAL_WEATHER_SENSOR),
            (true, TIMES_ARE_CENTRED),
        ]);
    let lines = [
        text_line(&["COST-716 V2.2a", "E-GVAP", origin.status]),
        format!(
            "{} {}{:11}{}",
            code_of(&summary.station),
            domes_number(summary).unwrap_or("XXXXXXXXX"),
            "",
            field(name, 60).trim_end()
        ),
        text_line(&[&summary.receiver, &antenna_name(summary)]),
        format!(
            "{:12.6}{:12.6}{:12.3}{:12.3}{:12.3}",
            site.latitude_deg,
            site.longitude_deg.rem_euclid(360.0),
            site.ellipsoidal_height_m,
            site.sea_level_height_m,
            summary.eccentricity_enu_m[2]
        ),
        text_line(&[&timestamp(rows[0].time), &timestamp(created)]),
        text_line(&[origin.centre, &summary.software, &summary.centre, &met_source_name(met_source)]),
        format!("{:5.0}{update_min:5}{batch_min:5}", (summary.settings.interval_s / 60.0).ceil()),
        format!("{:08X}", bits(flags)),
        format!("{:4}", rows.len()),
    ];
    lines.join("\n") + "\n"
}

fn bits(flags: impl IntoIterator<Item = (bool, u32)>) -> u32 {
    flags.into_iter().filter_map(|(is_set, bit)| is_set.then_some(bit)).sum()
}

fn timestamp(time: UtcTime) -> String {
    let ((year, month, day), (hour, minute, second)) = (time.date().ymd(), time.hms());
    format!(
        "{day:02}-{}-{year:04} {hour:02}:{minute:02}:{:02}",
        month_name(month).to_uppercase(),
        second as u8
    )
}

/// A row's line, and the line that says it has no slant records.
fn sample(row: &Row) -> String {
    let (hour, minute, second) = row.time.hms();
    let doubts_delay = |flag: &Flag| !matches!(flag, Flag::PressureScreened | Flag::TemperatureScreened);
    let flags = row.satellites.map_or(SATELLITES_UNKNOWN, |count| count.min(SATELLITES_UNKNOWN - 1))
        | bits([
            (row.met_source.is_some_and(is_barometer), OBSERVED_WEATHER),
            (row.flags.iter().any(doubts_delay), POOR_DELAY),
        ]);
    let humidity = None;
    let zenith =
        [row.ztd_mm, row.ztd_sigma_mm, row.zwd_mm, row.pwv_mm, row.pressure_hpa, row.temperature_k, humidity]
            .map(|value| number_field(value, 7, 1, "-9.9"));
    let gradients =
        [row.gradient_north_mm, row.gradient_east_mm].map(|value| number_field(value, 7, 2, "999.99"));
    let gradient_sigmas = [row.gradient_north_sigma_mm, row.gradient_east_sigma_mm]
        .map(|value| number_field(value, 7, 2, "-9.99"));
    format!(
        "{hour:3}{minute:3}{:3} {flags:08X}{}{}{} -99.999\n   0\n",
        second as u8,
        zenith.concat(),
        gradients.concat(),
        gradient_sigmas.concat()
    )
}
