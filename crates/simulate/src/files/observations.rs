//! RINEX 3.04 observations.

use zenwet_core::frames::Ecef;
use zenwet_core::satellite::System;
use zenwet_core::time::Date;

use super::text::{Text, minute_and_second, within_day};
use crate::Scenario;
use crate::constellation::SimulatedSatellite;
use crate::hardware::{RECEIVER_ANTENNA, signals};
use crate::receiver::{Observed, Receiver};
use crate::site::{ANTENNA_HEIGHT_M, marker_m};

pub(super) fn write(
    scenario: &Scenario,
    date: Date,
    constellation: &[SimulatedSatellite],
    receiver: &mut Receiver,
) -> Text {
    let mut text = header(scenario, date, constellation);
    for tag in within_day(date, scenario.interval_s) {
        let measurements = receiver.observe(tag);
        let (minute, second) = minute_and_second(tag);
        writeln!(text, "> {minute}{second:11.7}  0{:3}", measurements.len());
        for Observed { satellite, code_m: [c1, c2], phase_cycles: [l1, l2] } in measurements {
            writeln!(text, "{satellite}{c1:14.3}  {l1:14.3}  {c2:14.3}  {l2:14.3}");
        }
    }
    text
}

fn header(scenario: &Scenario, date: Date, constellation: &[SimulatedSatellite]) -> Text {
    let columns = |vector: Ecef| format!("{:14.4}{:14.4}{:14.4}", vector.x, vector.y, vector.z);
    let mut text = Text::rinex("3.04", "OBSERVATION DATA", "M", date);
    text.header(format_args!("{} TRUE MARKER XYZ", columns(marker_m(scenario))), "COMMENT");
    text.header(&scenario.station, "MARKER NAME");
    text.header("", "OBSERVER / AGENCY");
    text.header(format_args!("{:<20}SIMULATED", 1), "REC # / TYPE / VERS");
    text.header(format_args!("{:<20}{RECEIVER_ANTENNA}", 1), "ANT # / TYPE");
    text.header(columns(marker_m(scenario) + Ecef::new(1.5, -2.0, 1.0)), "APPROX POSITION XYZ");
    text.header(columns(Ecef::new(ANTENNA_HEIGHT_M, 0.0, 0.0)), "ANTENNA: DELTA H/E/N");
    let systems = || System::ALL.iter().filter(|system| scenario.systems.contains(system));
    for &system in systems() {
        let [first, second] = signals(system);
        text.header(
            format_args!("{}    4 C{first} L{first} C{second} L{second}", system.letter()),
            "SYS / # / OBS TYPES",
        );
    }
    text.header(format_args!("{:10.3}", f64::from(scenario.interval_s)), "INTERVAL");
    let (year, month, day) = date.ymd();
    text.header(
        format_args!("{year:6}{month:6}{day:6}{0:6}{0:6}{1:13.7}     GPS", 0, 0.0),
        "TIME OF FIRST OBS",
    );
    for system in systems() {
        text.header(system.letter(), "SYS / PHASE SHIFT");
    }
    let glonass: Vec<_> =
        constellation.iter().filter(|craft| craft.satellite().system() == System::Glonass).collect();
    for (row, crafts) in glonass.chunks(8).enumerate() {
        let count = if row == 0 { glonass.len().to_string() } else { String::new() };
        let slots: Vec<_> =
            crafts.iter().map(|craft| format!("{} {:2}", craft.satellite(), craft.glonass_channel)).collect();
        text.header(format_args!("{count:>3} {}", slots.join(" ")), "GLONASS SLOT / FRQ #");
    }
    text.header("", "GLONASS COD/PHS/BIS");
    text.header("", "END OF HEADER");
    text
}
