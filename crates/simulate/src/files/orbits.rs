//! SP3-d: final orbits, and ultra-rapid ones with the errors of their predicted half.

use std::f64::consts::TAU;

use zenwet_core::constants::LIGHT_SPEED_M_PER_S;
use zenwet_core::frames::Ecef;
use zenwet_core::time::{Date, GpsTime};

use super::text::{Text, minute_and_second, through_day};
use super::{ANTENNA_MODEL, CENTRE, FRAME, NOTICE};
use crate::constellation::SimulatedSatellite;
use crate::random::{Purpose, Random};

/// The spacing of today's final orbits, and that of the others.
pub(super) const DENSE_S: u32 = 300;
pub(super) const SPARSE_S: u32 = 900;
const DAY_S: f64 = 86_400.0;
const MISSING_CLOCK_US: f64 = 999_999.999_999;

/// A predicted orbit swings about the true one once a revolution, by this RMS: radially, along and across its track.
const SWING_M: [f64; 3] = [0.015, 0.05, 0.03];
/// The swing builds up in about this time.
const SWING_GROWTH_S: f64 = 6.0 * 3600.0;
/// It also runs ahead or behind with the square of the time, by this RMS after a day.
const RUN_OFF_M: f64 = 0.1;
/// A predicted clock goes on at the last day's mean rate, and this RMS error of the rate gives 3 ns in 12 hours.
const RATE_ERROR_M_PER_S: f64 = 2e-5;

/// What a line says of a satellite.
struct Record {
    position_m: Ecef,
    clock_m: Option<f64>,
    is_predicted: bool,
}

fn measured(craft: &SimulatedSatellite, time: GpsTime, has_clock: bool) -> Record {
    Record {
        position_m: craft.state(time).position_m,
        clock_m: has_clock.then(|| craft.clock_m(time)),
        is_predicted: false,
    }
}

/// The same satellite and start always give the same errors.
fn predicted(craft: &SimulatedSatellite, from: GpsTime, time: GpsTime) -> Record {
    let keys = [craft.satellite().index() as u64, from.nanoseconds() as u64, 0];
    let (mut random, lead_s, state) =
        (Random::new(Purpose::Prediction, keys), time.seconds_since(from), craft.state(time));
    let [radial_m, along_m, across_m] = SWING_M.map(|rms_m| {
        let swing = (craft.orbit.mean_anomaly_rad(time) + random.within(TAU)).sin() * 2_f64.sqrt();
        random.normal(rms_m) * swing * (lead_s / SWING_GROWTH_S).tanh()
    });
    let along_m = along_m + random.normal(RUN_OFF_M) * (lead_s / DAY_S).powi(2);
    let radial = state.position_m.normalize();
    let across = radial.cross(&state.inertial_velocity_m_per_s()).normalize();
    let rate_m_per_s = (craft.clock_m(from) - craft.clock_m(from.plus_seconds(-DAY_S))) / DAY_S
        + random.normal(RATE_ERROR_M_PER_S);
    Record {
        position_m: state.position_m
            + radial * radial_m
            + across.cross(&radial) * along_m
            + across * across_m,
        clock_m: Some(craft.clock_m(from) + rate_m_per_s * lead_s),
        is_predicted: true,
    }
}

pub(super) fn daily(date: Date, step_s: u32, has_clocks: bool, constellation: &[SimulatedSatellite]) -> Text {
    let epochs: Vec<_> = through_day(date, step_s).collect();
    write(&epochs, constellation, |craft, time| measured(craft, time, has_clocks))
}

/// The 24 hours before an hour of the day as measured, and the 24 from then on as predicted.
pub(super) fn ultra_rapid(date: Date, predicted_from_h: u32, constellation: &[SimulatedSatellite]) -> Text {
    let from = GpsTime::start_of(date).plus_seconds(3600.0 * f64::from(predicted_from_h));
    let seconds = (-86_400..86_400).step_by(SPARSE_S as usize);
    let epochs: Vec<_> = seconds.map(|second| from.plus_seconds(second.into())).collect();
    write(&epochs, constellation, |craft, time| match time < from {
        true => measured(craft, time, true),
        false => predicted(craft, from, time),
    })
}

fn write(
    epochs: &[GpsTime],
    constellation: &[SimulatedSatellite],
    record: impl Fn(&SimulatedSatellite, GpsTime) -> Record,
) -> Text {
    let mut text = header(epochs, constellation);
    for &time in epochs {
        let (minute, second) = minute_and_second(time);
        writeln!(text, "*  {minute} {second:11.8}");
        for craft in constellation {
            let Record { position_m, clock_m, is_predicted } = record(craft, time);
            let km = position_m / 1e3;
            let clock_us = clock_m.map_or(MISSING_CLOCK_US, |clock_m| clock_m / LIGHT_SPEED_M_PER_S * 1e6);
            // Columns 76 and 80 flag the clock and the orbit.
            let flags = if is_predicted { "               P   P" } else { "" };
            writeln!(
                text,
                "P{}{:14.6}{:14.6}{:14.6}{clock_us:14.6}{flags}",
                craft.satellite(),
                km.x,
                km.y,
                km.z
            );
        }
    }
    writeln!(text, "EOF");
    text
}

fn header(epochs: &[GpsTime], constellation: &[SimulatedSatellite]) -> Text {
    let (mut text, first, count) = (Text::default(), epochs[0], epochs.len());
    let ((year, month, day), (week, weekday), hour) =
        (first.date().ymd(), first.date().gps_week_day(), first.hms().0);
    writeln!(
        text,
        "#dP{year} {month:2} {day:2} {hour:2}  0  0.00000000 {count:7} ORBIT {FRAME} FIT {CENTRE:>4}"
    );
    let (start_s, step_s) =
        (DAY_S * f64::from(weekday) + first.second_of_day(), epochs[1].seconds_since(first));
    let (mjd, fraction) = (first.date().mjd(), first.second_of_day() / DAY_S);
    writeln!(text, "## {week:4} {start_s:15.8} {step_s:14.8} {mjd:5} {fraction:15.13}");
    let mut names: Vec<String> = constellation.iter().map(|craft| craft.satellite().to_string()).collect();
    names.resize(names.len().next_multiple_of(17).max(5 * 17), "  0".into());
    for (row, names) in names.chunks(17).enumerate() {
        let count = if row == 0 { constellation.len().to_string() } else { String::new() };
        writeln!(text, "+  {count:>3}   {}", names.concat());
    }
    for names in names.chunks(17) {
        let accuracies: String = names.iter().map(|name| if name == "  0" { "  0" } else { "  1" }).collect();
        writeln!(text, "++       {accuracies}");
    }
    for (systems, scale) in [("M ", "GPS"), ("cc", "ccc")] {
        writeln!(text, "%c {systems} cc {scale} ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc");
    }
    write!(text, "{}", format!("%f {0:10.7} {0:12.9} {0:14.11} {0:18.15}\n", 0.0).repeat(2));
    write!(text, "{}", format!("%i{}{}{:10}\n", "    0".repeat(4), "      0".repeat(4), 0).repeat(2));
    writeln!(text, "/* {NOTICE}\n/* PCV:{ANTENNA_MODEL}\n/*\n/*");
    text
}
