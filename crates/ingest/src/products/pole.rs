//! The pole's position from IGS ERP files and from the IERS series `finals`.

use zenwet_core::products::PoleSample;
use zenwet_core::time::{Date, GpsTime};

use crate::coverage::Coverage;
use crate::damage::{Garbled, cut_short, read_surviving};
use crate::input::{Kind, Line, Loaded, Result, Source, number};
use crate::records::IdleLines;

/// The years 1941 to 2132.
const MJDS: std::ops::Range<f64> = 30_000.0..100_000.0;
/// The pole has never strayed a whole arcsecond.
const FARTHEST_ARCSEC: f64 = 2.0;

/// Reads the pole's positions, in the order of their dates.
pub fn read_pole(source: &Source) -> Result<Loaded<Vec<PoleSample>>> {
    read_surviving(source, read)
}

fn read(source: &Source) -> Result<Loaded<Vec<PoleSample>>> {
    let content = source.load_as(Kind::Pole)?;
    let (mut samples, mut idle) = (Vec::new(), IdleLines::default());
    let (mut has_titles, mut arcsec_per_unit) = (false, 1e-5);
    let (mut garbled, mut first_fault) = (Garbled::default(), None);
    let mut last_rows: [Option<Line>; 2] = [None; 2];
    for line in content.lines() {
        idle.count(&line)?;
        let first_word = line.words().next().unwrap_or_default();
        if first_word.eq_ignore_ascii_case(b"version") {
            arcsec_per_unit = 1e-6;
        }
        has_titles |= first_word == b"MJD";
        let sample = if has_titles { erp_row(&line, arcsec_per_unit) } else { finals_row(&line) };
        match sample.and_then(|sample| sample.map(|sample| possible(&line, sample)).transpose()) {
            Ok(Some(sample)) => {
                samples.push(sample);
                last_rows = [last_rows[1], Some(line)];
                idle.reset();
            }
            Ok(None) => {}
            Err(fault) => {
                garbled.add(line.number);
                first_fault.get_or_insert(fault);
            }
        }
    }
    if samples.is_empty() {
        return Err(first_fault
            .unwrap_or_else(|| content.error("it holds no pole positions", "download or copy it again")));
    }
    samples.sort_by(|earlier, later| earlier.mjd.total_cmp(&later.mjd));
    samples.dedup_by_key(|sample| sample.mjd);
    let mut diagnostics = Vec::from_iter(garbled.report(&content.path, "pole_record_garbled"));
    // These files have no end mark, but their rows are alike.
    if let [Some(before), Some(last)] = last_rows
        && content.bytes.ends_with(last.bytes)
        && last.words().count() < before.words().count()
    {
        diagnostics.push(cut_short(last.damaged("the last line is cut short")));
    }
    Ok(content.loaded(samples, diagnostics))
}

fn possible(line: &Line, sample: PoleSample) -> Result<PoleSample> {
    if !MJDS.contains(&sample.mjd) || sample.x_arcsec.hypot(sample.y_arcsec) > FARTHEST_ARCSEC {
        return Err(
            line.error("the date or the pole's position is impossible", "check the columns and their units")
        );
    }
    Ok(sample)
}

pub(super) fn peek(source: &Source) -> Result<Coverage> {
    let samples = read_pole(source)?.value;
    let time = |sample: &PoleSample| {
        GpsTime::start_of(Date::from_mjd(sample.mjd as i32)).plus_seconds(sample.mjd.fract() * 86_400.0)
    };
    let spacing_s = samples.get(1).map(|second| (second.mjd - samples[0].mjd) * 86_400.0);
    Ok(Coverage {
        first: samples.first().map(time),
        last: samples.last().map(time),
        spacing_s,
        ..Coverage::default()
    })
}

/// MJD, x, y and UT1 lead each row. Version 2 counts in millionths of an arcsecond, version 1 in ten times that.
fn erp_row(line: &Line, arcsec_per_unit: f64) -> Result<Option<PoleSample>> {
    let mut values = line.words().map(number::decimal);
    // A heading may start with a number too.
    let Some(mjd) = values.next().flatten().filter(|&mjd| mjd >= 10_000.0) else { return Ok(None) };
    match [(); 3].map(|()| values.next().flatten()) {
        [Some(x), Some(y), Some(_)] => {
            Ok(Some(PoleSample { mjd, x_arcsec: x * arcsec_per_unit, y_arcsec: y * arcsec_per_unit }))
        }
        _ => Err(line.unreadable("the date, the pole and UT1", line.bytes)),
    }
}

/// Bulletin A's columns. Rows beyond the predictions hold only a date.
fn finals_row(line: &Line) -> Result<Option<PoleSample>> {
    if line.byte(12) != b'.' || !matches!(line.byte(16), b'I' | b'P') {
        return Ok(None);
    }
    line.decimal(46..55, "the error of the pole's y")?;
    Ok(Some(PoleSample {
        mjd: line.decimal(7..15, "the date")?,
        x_arcsec: line.decimal(18..27, "the pole's x")?,
        y_arcsec: line.decimal(37..46, "the pole's y")?,
    }))
}
