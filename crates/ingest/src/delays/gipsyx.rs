//! The time-dependent parameters (tdp) of JPL's GipsyX.
//!
//! A line is a time, a nominal value, the estimate, its sigma and a name such as `.Station.USN3.Trop.WetZ`, in metres.

use std::collections::BTreeMap;

use zenwet_core::series::Row;
use zenwet_core::time::{Date, GpsTime};

use super::record::{DelayRecord, position_of};
use crate::atmosphere::salvage::{Damage, opening_lines};
use crate::input::{Content, InputError, Line, Result, decode_text, number};

/// Times count the seconds from noon of this day, 2000-01-01, in GPS time.
const J2000: Date = Date::from_mjd(51_544);
/// Of times in seconds and of values in metres alike, nothing real is larger.
const LARGEST: f64 = 4e9;

struct Parameter<'a> {
    time: GpsTime,
    value: f64,
    sigma: f64,
    name: &'a [u8],
}

impl<'a> Parameter<'a> {
    fn of(line: &Line<'a>) -> Option<Self> {
        let mut words = line.words();
        let [seconds, _nominal, value, sigma] = [(); 4].map(|()| number::decimal(words.next()?));
        let seconds = seconds.filter(|seconds| seconds.abs() < LARGEST)?;
        let time = GpsTime::start_of(J2000).plus_seconds(43_200.0 + seconds);
        Some(Self { time, value: value?, sigma: sigma?, name: words.next()? })
    }
}

pub(super) fn is_start(head: &[u8]) -> bool {
    let is_named = |name: &[u8]| name.starts_with(b".Station.") || name.starts_with(b".Satellite.");
    opening_lines(head).any(|line| Parameter::of(&line).is_some_and(|parameter| is_named(parameter.name)))
}

#[derive(Default)]
struct Station {
    /// Each with the line of its wet delay.
    rows: BTreeMap<GpsTime, (Row, usize)>,
    dry_delays_mm: BTreeMap<GpsTime, f64>,
    position_m: [Option<f64>; 3],
}

pub(super) fn read(content: &mut Content, damage: &mut Damage) -> Result<Vec<DelayRecord>> {
    let mut stations = BTreeMap::<String, Station>::new();
    for line in content.lines().filter(|line| !line.is_blank() && line.byte(0) != b'#') {
        let parameter = Parameter::of(&line)
            .ok_or_else(|| line.unreadable("a time, three numbers and a name", line.bytes));
        let Some(parameter) = damage.judge(&line, parameter) else { continue };
        let name = decode_text(parameter.name);
        if let Some((station, quantity)) =
            name.strip_prefix(".Station.").and_then(|rest| rest.split_once('.'))
        {
            if parameter.value.abs().max(parameter.sigma.abs()) < LARGEST {
                stations.entry(station.to_owned()).or_default().add(quantity, &parameter, line.number);
            } else if quantity.starts_with("Trop.") {
                damage.bad_line(line.unreadable("a delay in metres", line.bytes));
            }
        }
    }
    if let Some(last) = cut_name(content) {
        damage.cut(last.damaged("the file ends in the middle of this line"));
    }
    let records: Vec<_> =
        stations.into_iter().map(|(name, station)| station.record(name, content, damage)).collect();
    if records.iter().all(|record| record.rows.is_empty()) {
        let problem = "no station in it has both Trop.WetZ and Trop.DryZ, whose sum is the total delay";
        return Err(
            content.error(problem, "give the whole smoothFinal.tdp of a run that estimated the troposphere")
        );
    }
    Ok(records)
}

/// The last line, if it has no line end and its name is only the start of another's.
fn cut_name(content: &Content) -> Option<Line<'_>> {
    let last = (!content.bytes.ends_with(b"\n")).then(|| content.lines().last())??;
    let name = Parameter::of(&last)?.name;
    let mut others = content.lines().filter_map(|line| Parameter::of(&line));
    others.any(|other| other.name.len() > name.len() && other.name.starts_with(name)).then_some(last)
}

impl Station {
    fn add(&mut self, quantity: &str, parameter: &Parameter, line_number: usize) {
        let &Parameter { time, value, sigma, .. } = parameter;
        // A parameter that was held has a sigma of zero or less.
        let estimate_mm = (Some(1000.0 * value), (sigma > 0.0).then_some(1000.0 * sigma));
        match quantity {
            "State.Pos.X" => self.position_m[0] = Some(value),
            "State.Pos.Y" => self.position_m[1] = Some(value),
            "State.Pos.Z" => self.position_m[2] = Some(value),
            "Trop.DryZ" => _ = self.dry_delays_mm.insert(time, 1000.0 * value),
            "Trop.WetZ" | "Trop.GradNorth" | "Trop.GradEast" => {
                let (row, wet_line) = self.rows.entry(time).or_insert_with(|| (Row::empty(time.to_utc()), 0));
                match quantity {
                    "Trop.WetZ" => ((row.zwd_mm, row.ztd_sigma_mm), *wet_line) = (estimate_mm, line_number),
                    "Trop.GradNorth" => (row.gradient_north_mm, row.gradient_north_sigma_mm) = estimate_mm,
                    _ => (row.gradient_east_mm, row.gradient_east_sigma_mm) = estimate_mm,
                }
            }
            _ => {}
        }
    }

    /// Only the sum is kept: DryZ is an a priori value, whose error WetZ takes up.
    fn record(self, station: String, content: &Content, damage: &mut Damage) -> DelayRecord {
        let mut dry_delays_mm = self.dry_delays_mm.values().copied();
        let constant_mm = dry_delays_mm.next().filter(|&first| dry_delays_mm.all(|other| other == first));
        let mut rows = Vec::new();
        for (time, (mut row, line)) in self.rows {
            match (row.zwd_mm.take(), self.dry_delays_mm.get(&time).copied().or(constant_mm)) {
                (Some(wet_mm), Some(dry_mm)) => {
                    row.ztd_mm = Some(dry_mm + wet_mm);
                    rows.push(row);
                }
                (Some(_), None) => {
                    let problem = format!("{station} has no Trop.DryZ for this Trop.WetZ");
                    damage.bad_line(
                        InputError::new(&content.path, problem, "give the whole file").at_line(line),
                    );
                }
                (None, _) => {}
            }
        }
        DelayRecord { station, position: position_of(self.position_m), rows }
    }
}
