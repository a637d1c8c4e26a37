//! Selective Availability, put into real files: the same error in each satellite's ranges and in its tabulated clock.

use std::f64::consts::TAU;
use std::fmt::Write;

use zenwet::{Date, UtcTime};
use zenwet_core::constants::LIGHT_SPEED_M_PER_S;

const RMS_M: f64 = 23.0;
const MEAN_TRAVEL_S: f64 = 0.076;
const PERIODS_S: [f64; 4] = [310.0, 470.0, 830.0, 1370.0];

/// The error of a satellite's clock, so many seconds after the start of some day.
fn dither_m(number: u32, time_s: f64) -> f64 {
    let wave = |(index, period_s): (u32, f64)| {
        let number = f64::from(number);
        (TAU * time_s / (period_s + 3.0 * number) + number * f64::from(index + 1).sqrt()).sin()
    };
    RMS_M * (2.0 / PERIODS_S.len() as f64).sqrt() * (0..).zip(PERIODS_S).map(wave).sum::<f64>()
}

/// Reads year, month, day, hour, minute and second.
fn seconds_into(date: Date, fields: &str) -> f64 {
    let numbers: Vec<f64> = fields.split_whitespace().map(|number| number.parse().unwrap()).collect();
    let day: UtcTime =
        format!("{}-{:02}-{:02}T00:00:00Z", date.ymd().0, numbers[1], numbers[2]).parse().unwrap();
    day.seconds_since(UtcTime::start_of(date)) + 3600.0 * numbers[3] + 60.0 * numbers[4] + numbers[5]
}

/// A product's clock comes from the signals that arrived at its epoch, and so is that of their mean time of sending.
pub fn in_orbits(text: &str, date: Date) -> String {
    let (mut dithered, mut time_s) = (String::new(), 0.0);
    for mut line in text.lines().map(String::from) {
        if line.starts_with("* ") {
            time_s = seconds_into(date, &line[1..]) - MEAN_TRAVEL_S;
        } else if line.starts_with("PG") && !line[46..60].contains("999999.") {
            let error_us = 1e6 * dither_m(line[2..4].parse().unwrap(), time_s) / LIGHT_SPEED_M_PER_S;
            let clock_us = line[46..60].trim().parse::<f64>().unwrap() + error_us;
            line.replace_range(46..60, &format!("{clock_us:14.6}"));
        }
        writeln!(dithered, "{line}").unwrap();
    }
    dithered
}

/// Takes a RINEX 2 file with up to nine observables. Each range gets the error of the instant that it was sent.
pub fn in_observations(text: &str, date: Date) -> String {
    let mut lines = text.lines();
    let header: Vec<&str> = lines.by_ref().take_while(|line| !line.contains("END OF HEADER")).collect();
    let types = header.iter().find(|line| line.contains("TYPES OF OBSERV")).unwrap();
    let types: Vec<&str> = types[6..60].split_whitespace().collect();
    let mut dithered = format!("{}\n{:60}END OF HEADER\n", header.join("\n"), "");
    while let Some(line) = lines.next() {
        let count: usize = line[29..32].trim().parse().unwrap();
        if !matches!(&line[28..29], "0" | "1") {
            lines.by_ref().take(count).for_each(drop);
            continue;
        }
        let listing: Vec<&str> =
            [line].into_iter().chain(lines.by_ref().take(count.saturating_sub(1) / 12)).collect();
        writeln!(dithered, "{}", listing.join("\n")).unwrap();
        for rank in 0..count {
            let number = listing[rank / 12][33 + 3 * (rank % 12)..][..2].trim().parse().unwrap();
            let record: String =
                lines.by_ref().take(types.len().div_ceil(5)).map(|line| format!("{line:80}")).collect();
            let changed = in_record(record, &types, |code_m| {
                dither_m(number, seconds_into(date, &line[..26]) - code_m / LIGHT_SPEED_M_PER_S)
            });
            changed
                .as_bytes()
                .chunks(80)
                .for_each(|line| writeln!(dithered, "{}", str::from_utf8(line).unwrap().trim_end()).unwrap());
        }
    }
    dithered
}

fn in_record(mut record: String, types: &[&str], error_m: impl Fn(f64) -> f64) -> String {
    let value =
        |column: usize| record[16 * column..][..14].trim().parse::<f64>().ok().filter(|&value| value != 0.0);
    let values: Vec<Option<f64>> = (0..types.len()).map(value).collect();
    let code_m =
        types.iter().zip(&values).find_map(|(name, value)| value.filter(|_| name.starts_with(['C', 'P'])));
    let error_m = error_m(code_m.unwrap_or(22e6));
    for (column, (name, value)) in types.iter().zip(values).enumerate() {
        let per_metre = match *name {
            "L1" => 1575.42e6 / LIGHT_SPEED_M_PER_S,
            "L2" => 1227.6e6 / LIGHT_SPEED_M_PER_S,
            _ => f64::from(name.starts_with(['C', 'P'])),
        };
        if let Some(value) = value {
            record.replace_range(
                16 * column..16 * column + 14,
                &format!("{:14.3}", value - per_metre * error_m),
            );
        }
    }
    record
}
