//! VMF1 and VMF3 files, gridded and site-wise.

use std::collections::BTreeMap;

use zenwet_core::grids::{Vienna, ViennaValues, WeatherModelFile};
use zenwet_core::time::{Date, UtcTime};

use super::table::{Reader, check_ending, grid, numbers, plausible};
use crate::damage::{Garbled, cut_short};
use crate::input::{Content, Line, Lines, Loaded, Result, decode_text};

pub(super) fn reader(lines: &Lines) -> Option<Reader> {
    header(lines, "Data_types:").map(|_| read_gridded as Reader)
}

pub(super) fn is_site_wise(lines: &Lines) -> bool {
    let first = lines.clone().find(is_record).filter(|_| reader(lines).is_none());
    first.is_some_and(|first| site_version(&first).is_some() && site_record(&first).is_ok())
}

/// `None` if the file is no grid.
pub(super) fn gridded_version(lines: &Lines) -> Option<Result<Vienna>> {
    let (line, mut words) = header(lines, "Data_types:")?;
    Some(match words.next() {
        Some(b"VMF1") => Ok(Vienna::Vmf1),
        Some(b"VMF3") => Ok(Vienna::Vmf3),
        _ => Err(line.error("this grid is neither VMF1 nor VMF3", "give a VMFG_ or VMF3_ file")),
    })
}

/// The header line with this key, and its words after the key.
fn header<'a>(lines: &Lines<'a>, key: &str) -> Option<(Line<'a>, impl Iterator<Item = &'a [u8]> + use<'a>)> {
    let mut header = lines.clone().take_while(|line| line.byte(0) == b'!');
    header.find(|line| line.words().nth(1) == Some(key.as_bytes())).map(|line| (line, line.words().skip(2)))
}

fn read_gridded(content: &Content) -> Result<WeatherModelFile> {
    let field = |key| {
        let problem = format!("the header has no `{key}` line");
        header(&content.lines(), key)
            .ok_or_else(|| content.error(problem, "download the file again").at_line(1))
    };
    let version = gridded_version(&content.lines()).expect("the header was recognised")?;
    let (line, words) = field("Scale_factor:")?;
    plausible(&line, "the scale factor", numbers::<1>(&line, words)?[0], 1.0..=1.0)?;
    let (line, words) = field("Epoch:")?;
    let time = epoch(&line, words)?;
    let nodes = content.lines().filter(|line| line.byte(0) != b'!');
    let grid = grid(content, nodes, |line, [_, _, rest @ ..]: [f64; 6]| values(line, rest))?;
    Ok(WeatherModelFile::Gridded { version, time, grid })
}

fn epoch<'a>(line: &Line, words: impl Iterator<Item = &'a [u8]>) -> Result<UtcTime> {
    let [year, rest @ .., second] = numbers::<6>(line, words)?;
    let [month, day, hour, minute] = rest.map(|part| u8::try_from(part as i64).ok());
    let time = || UtcTime::from_date_time(Date::from_ymd(year as i32, month?, day?)?, hour?, minute?, second);
    time().ok_or_else(|| line.unreadable("a date and time", line.bytes))
}

/// The first and last epoch, as far as a file's first lines tell.
pub(super) fn span(lines: &Lines) -> Result<[Option<UtcTime>; 2]> {
    if let Some((line, words)) = header(lines, "Epoch:") {
        return Ok([Some(epoch(&line, words)?); 2]);
    }
    let records = lines.clone().filter(|line| is_record(line) && site_version(line).is_some());
    Ok([records.filter_map(|line| Some(site_record(&line).ok()?.0)).min(), None])
}

fn values(line: &Line, [hydrostatic, wet, zhd_m, zwd_m]: [f64; 4]) -> Result<ViennaValues> {
    Ok(ViennaValues {
        coefficients: [
            plausible(line, "the hydrostatic coefficient", hydrostatic, 0.0005..=0.002)?,
            // In very dry air the wet one is barely determined.
            plausible(line, "the wet coefficient", wet, -0.01..=0.01)?,
        ],
        delays_m: [
            plausible(line, "the hydrostatic delay in metres", zhd_m, 0.5..=3.0)?,
            plausible(line, "the wet delay in metres", zwd_m, -0.05..=1.0)?,
        ],
    })
}

fn is_record(line: &Line) -> bool {
    !line.is_blank() && !matches!(line.byte(0), b'#' | b'!')
}

/// These files have no header; VMF1's have two more columns.
fn site_version(line: &Line) -> Option<Vienna> {
    match line.words().count() {
        9 => Some(Vienna::Vmf3),
        11 => Some(Vienna::Vmf1),
        _ => None,
    }
}

fn site_record(line: &Line) -> Result<(UtcTime, ViennaValues)> {
    let [mjd, rest @ ..] = numbers::<5>(line, line.words().skip(1).take(5))?;
    let mjd = plausible(line, "the modified Julian date", mjd, 44_000.0..=90_000.0)?;
    let time = UtcTime::start_of(Date::from_mjd(mjd as i32)).plus_seconds((mjd.fract() * 86_400.0).round());
    Ok((time, values(line, rest)?))
}

/// Each line stands for itself, so a damaged one costs no other.
pub(super) fn read_site_wise(content: &Content) -> Result<Loaded<WeatherModelFile>> {
    let (mut stations, mut garbled) = (BTreeMap::<String, Vec<_>>::new(), Garbled::default());
    let cut = check_ending(content).err();
    let is_whole = |line: &Line| cut.as_ref().is_none_or(|cut| cut.line != Some(line.number));
    let records = content.lines().filter(is_record).filter(is_whole);
    let version = records.clone().next().and_then(|first| site_version(&first));
    for line in records {
        match site_record(&line) {
            Ok(record) if site_version(&line) == version => {
                let name = decode_text(line.words().next().unwrap_or_default()).to_ascii_uppercase();
                stations.entry(name).or_default().push(record);
            }
            _ => garbled.add(line.number),
        }
    }
    let version = version
        .ok_or_else(|| content.error("it holds no whole record", "download the file again").at_line(1))?;
    let garbled = garbled.report(&content.path, "weather_model_record_garbled");
    let diagnostics = garbled.into_iter().chain(cut.map(cut_short)).collect();
    Ok(content.loaded(WeatherModelFile::SiteWise { version, stations }, diagnostics))
}
