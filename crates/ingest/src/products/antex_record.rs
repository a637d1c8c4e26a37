//! One antenna of an ANTEX 1.4 file (Rothacher and Schmid 2010), from its `TYPE / SERIAL NO` line on.

use zenwet_core::antenna::{Calibration, PhaseCentre};
use zenwet_core::satellite::System;
use zenwet_core::signal::Band;
use zenwet_core::time::GpsTime;

use crate::input::fixed::{Format, to_float, window_before};
use crate::input::{Line, Lines, Result};
use crate::records::{TimeSystem, has_label};

const START_OF_FREQUENCY: &str = "START OF FREQUENCY";
const VALUE_MM: Format = Format::new(b"________#####.##");
const VALUE_COLUMNS: usize = 8;
const M_PER_MM: f64 = 1e-3;

/// The start and end of validity.
pub(super) fn validity(lines: Lines) -> Result<(Option<GpsTime>, Option<GpsTime>)> {
    let (mut from, mut until) = (None, None);
    for line in lines.take_while(|line| !has_label(line, START_OF_FREQUENCY)) {
        if has_label(&line, "VALID FROM") {
            from = Some(TimeSystem::Gps.epoch(&line, line.field(0..60))?);
        } else if has_label(&line, "VALID UNTIL") {
            until = Some(TimeSystem::Gps.epoch(&line, line.field(0..60))?);
        }
    }
    Ok((from, until))
}

/// The offsets and variations on the carriers of the systems that can be processed.
pub(super) fn calibration(mut lines: Lines) -> Result<Calibration> {
    let mut calibration = Calibration {
        first_angle_deg: 0.0,
        angle_step_deg: 0.0,
        azimuth_step_deg: 0.0,
        phase_centres: Vec::new(),
    };
    let (mut angle_count, mut azimuth_count) = (0, 0);
    let mut previous = lines.next().expect("the part starts with the antenna's name");
    loop {
        let line = following(&mut lines, &previous)?;
        if has_label(&line, "END OF ANTENNA") {
            // Some files announce azimuths and give none.
            if calibration.phase_centres.iter().any(|centre| centre.variations_by_azimuth_m.is_empty()) {
                calibration.azimuth_step_deg = 0.0;
                calibration
                    .phase_centres
                    .iter_mut()
                    .for_each(|centre| centre.variations_by_azimuth_m.clear());
            }
            return Ok(calibration);
        } else if has_label(&line, "DAZI") {
            calibration.azimuth_step_deg = line.decimal(0..8, "the step in azimuth")?;
            let step_deg = calibration.azimuth_step_deg;
            azimuth_count = if step_deg == 0.0 { 0 } else { node_count(&line, 360.0, step_deg)? };
        } else if has_label(&line, "ZEN1 / ZEN2 / DZEN") {
            calibration.first_angle_deg = line.decimal(0..8, "the first zenith angle")?;
            calibration.angle_step_deg = line.decimal(14..20, "the step in zenith angle")?;
            let span_deg = line.decimal(8..14, "the last zenith angle")? - calibration.first_angle_deg;
            angle_count = node_count(&line, span_deg, calibration.angle_step_deg)?;
        } else if has_label(&line, START_OF_FREQUENCY) {
            calibration.phase_centres.extend(phase_centre(&line, &mut lines, angle_count, azimuth_count)?);
            continue;
        }
        let is_grid = has_label(&line, "DAZI") || has_label(&line, "ZEN1 / ZEN2 / DZEN");
        if is_grid && !calibration.phase_centres.is_empty() {
            return Err(line.damaged("the grid of angles changes within an antenna"));
        }
        previous = line;
    }
}

fn following<'a>(lines: &mut Lines<'a>, previous: &Line) -> Result<Line<'a>> {
    lines
        .find(|line| !line.is_blank() && !has_label(line, "COMMENT"))
        .ok_or_else(|| previous.damaged("the antenna's record breaks off"))
}

fn node_count(line: &Line, span_deg: f64, step_deg: f64) -> Result<usize> {
    let steps = span_deg / step_deg;
    if step_deg < 0.1 || !(0.0..=3600.0).contains(&steps) || (steps - steps.round()).abs() > 1e-6 {
        return Err(line.damaged("the step does not divide the range of angles"));
    }
    Ok(steps.round() as usize + 1)
}

fn phase_centre(
    start: &Line,
    lines: &mut Lines,
    angle_count: usize,
    azimuth_count: usize,
) -> Result<Option<PhaseCentre>> {
    let Some(system) = System::from_letter(if start.byte(3) == b' ' { 'G' } else { start.byte(3).into() })
    else {
        return Ok(None);
    };
    let band = Band(start.integer(4..6, "the number of a frequency")?);
    let line = following(lines, start)?;
    if !has_label(&line, "NORTH / EAST / UP") {
        return Err(line.unreadable("`NORTH / EAST / UP`", line.bytes));
    }
    let offset_m = |column: usize| Ok(line.decimal(column..column + 10, "an offset")? * M_PER_MM);
    let offset_m = [offset_m(0)?, offset_m(10)?, offset_m(20)?];

    let (mut variations_m, mut variations_by_azimuth_m) = (Vec::new(), Vec::new());
    let line = following(lines, start)?;
    if line.field(0..VALUE_COLUMNS).trim_ascii() != b"NOAZI" || angle_count == 0 {
        return Err(line.unreadable("`NOAZI`, on the grid of a `ZEN1 / ZEN2 / DZEN` line,", line.bytes));
    }
    read_row(&line, angle_count, |value_m| variations_m.push(value_m))?;
    // No more than the text can hold.
    variations_by_azimuth_m.reserve((angle_count * azimuth_count).min(lines.rest().len() / VALUE_COLUMNS));
    for row in 0..azimuth_count {
        let line = following(lines, start)?;
        if row == 0 && has_label(&line, "END OF FREQUENCY") {
            break;
        }
        let azimuth_deg = 360.0 * row as f64 / (azimuth_count - 1).max(1) as f64;
        if (line.decimal(0..VALUE_COLUMNS, "an azimuth")? - azimuth_deg).abs() > 0.06 {
            return Err(line.unreadable(&format!("the row for azimuth {azimuth_deg}"), line.bytes));
        }
        read_row(&line, angle_count, |value_m| variations_by_azimuth_m.push(value_m as f32))?;
    }
    Ok(Some(PhaseCentre { system, band, offset_m, variations_m, variations_by_azimuth_m }))
}

fn read_row(line: &Line, count: usize, mut take_m: impl FnMut(f64)) -> Result<()> {
    for place in 1..count + 1 {
        let columns = place * VALUE_COLUMNS..(place + 1) * VALUE_COLUMNS;
        match window_before(line.bytes, columns.end).and_then(|window| VALUE_MM.read(window)) {
            Some(hundredths) => take_m(to_float(hundredths) * (M_PER_MM / 100.0)),
            None => take_m(line.decimal(columns, "a variation")? * M_PER_MM),
        }
    }
    Ok(())
}
