//! RINEX 3.04 navigation messages: the true orbits, and clocks with an error of metres.

use std::f64::consts::{PI, TAU};

use zenwet_core::constants::LIGHT_SPEED_M_PER_S;
use zenwet_core::satellite::System;
use zenwet_core::time::{Date, GpsTime, UtcTime};

use super::text::{Text, minute_and_second, within_day};
use crate::constellation::SimulatedSatellite;
use crate::orbit::PERIGEE_DEG;
use crate::random::{Purpose, Random};

const MESSAGE_INTERVAL_S: u32 = 7200;
const CLOCK_ERROR_M: f64 = 1.5;
/// BeiDou time runs this far behind GPS time, and its weeks count from this GPS week.
const BEIDOU_LAG_S: f64 = 14.0;
const BEIDOU_FIRST_WEEK: i32 = 1356;
/// Galileo's flags for an F/NAV message, whose clock is that of E1 and E5a.
const GALILEO_SOURCES: f64 = 258.0;

pub(super) fn write(date: Date, constellation: &[SimulatedSatellite]) -> Text {
    let mut text = Text::rinex("3.04", "N: GNSS NAV DATA", "M", date);
    text.header("", "END OF HEADER");
    for craft in constellation {
        let mut random =
            Random::new(Purpose::Broadcast, [craft.satellite().index() as u64, date.mjd() as u64, 0]);
        let [first_m, last_m] =
            [date, date.plus_days(1)].map(|day| craft.undithered_clock_m(GpsTime::start_of(day)));
        let drift = (last_m - first_m) / 86_400.0 / LIGHT_SPEED_M_PER_S;
        for reading in within_day(date, MESSAGE_INTERVAL_S) {
            // A message is dated in its own system's time.
            let time = match craft.satellite().system() {
                System::Glonass => UtcTime::from_nanoseconds(reading.nanoseconds()).to_gps(),
                System::Beidou => reading.plus_seconds(BEIDOU_LAG_S),
                _ => reading,
            };
            let offset_s =
                (craft.undithered_clock_m(time) + random.normal(CLOCK_ERROR_M)) / LIGHT_SPEED_M_PER_S;
            let (third, lines) = orbit(craft, reading, time);
            let (minute, second) = minute_and_second(reading);
            writeln!(
                text,
                "{} {minute} {second:02.0}{}",
                craft.satellite(),
                fields(&[offset_s, drift, third])
            );
            for line in lines {
                writeln!(text, "    {}", fields(&line));
            }
        }
    }
    text
}

/// The last value of a message's first line, and its other lines. The system's clock shows `reading` at `time`.
fn orbit(craft: &SimulatedSatellite, reading: GpsTime, time: GpsTime) -> (f64, Vec<[f64; 4]>) {
    let ((week, weekday), system, orbit) =
        (reading.date().gps_week_day(), craft.satellite().system(), &craft.orbit);
    let of_week_s = 86_400.0 * f64::from(weekday) + reading.second_of_day();
    if system == System::Glonass {
        let (state, last) = (craft.state(time), [0.0, craft.glonass_channel.into(), 0.0]);
        let line =
            |axis: usize| [state.position_m[axis] / 1e3, state.velocity_m_per_s[axis] / 1e3, 0.0, last[axis]];
        return (of_week_s, (0..3).map(line).collect());
    }
    let wrapped = |angle_rad: f64| (angle_rad + PI).rem_euclid(TAU) - PI;
    let week = if system == System::Beidou { week - BEIDOU_FIRST_WEEK } else { week };
    let lines = vec![
        [0.0, 0.0, 0.0, wrapped(orbit.mean_anomaly_rad(time))],
        [0.0, orbit.eccentricity, 0.0, orbit.radius_m.sqrt()],
        [of_week_s, 0.0, wrapped(orbit.node_longitude_rad(time.plus_seconds(-of_week_s))), 0.0],
        [orbit.inclination_rad, 0.0, wrapped(PERIGEE_DEG.to_radians()), 0.0],
        [0.0, if system == System::Galileo { GALILEO_SOURCES } else { 0.0 }, week.into(), 0.0],
        [2.0, 0.0, 0.0, 0.0],
        [of_week_s, 0.0, 0.0, 0.0],
    ];
    (0.0, lines)
}

/// In the format D19.12, whose exponent has a sign and two digits.
fn fields(values: &[f64]) -> String {
    let field = |value: &f64| {
        let text = format!("{value:.12e}");
        let (mantissa, exponent) = text.split_once('e').expect("an exponent");
        format!("{mantissa:>15}E{:+03}", exponent.parse::<i32>().expect("a whole exponent"))
    };
    values.iter().map(field).collect()
}
