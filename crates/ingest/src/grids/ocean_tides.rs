//! `fes2004_Cnm-Snm.dat`, the ocean tide harmonics of the IERS Conventions 2010 (section 6.3.2).

use zenwet_core::grids::OceanTides;

use super::table::{check_ending, numbers, plausible};
use crate::input::{Line, Lines, Loaded, Result, Source, number};

/// The three long-period waves come last, and stop at this degree.
const LONG_PERIOD_DEGREE: usize = 50;

pub(super) fn is_recognised(lines: &Lines) -> bool {
    lines.clone().take(10).any(|line| is_column_header(&line))
}

fn is_column_header(line: &Line) -> bool {
    line.words().next() == Some(b"Doodson") && line.words().nth(4) == Some(b"DelC+")
}

/// Reads the eleven waves of a BLQ record.
pub fn read_ocean_tides(source: &Source) -> Result<Loaded<OceanTides>> {
    let content = source.load()?;
    if !is_recognised(&content.lines()) {
        return Err(content.kind().mismatch(&content.path, "the FES2004 ocean tide harmonics"));
    }
    let header: Vec<Line> = content.lines().take_while(|line| !is_column_header(line)).collect();
    let says =
        |text: &str| header.iter().any(|line| memchr::memmem::find(line.bytes, text.as_bytes()).is_some());
    // The geocentre motion that goes with the harmonics is built in, and is FES2004's.
    if !says("FES2004") || !says("10^-11") {
        return Err(content
            .error("these harmonics are not FES2004's in units of 10^-11", "give fes2004_Cnm-Snm.dat")
            .at_line(1));
    }
    check_ending(&content)?;

    let mut waves: [Vec<[f32; 4]>; 11] = Default::default();
    let mut last_line = 1;
    for line in content.lines().skip(header.len() + 1) {
        last_line = line.number;
        let mut words = line.words().skip(1);
        let name = words.next().unwrap_or_default();
        if let Some(wave) = OceanTides::WAVES.iter().position(|known| known.as_bytes() == name) {
            insert(&mut waves[wave], &line, words)?;
        }
    }
    for (wave, (terms, name)) in waves.iter_mut().zip(OceanTides::WAVES).enumerate() {
        let degree = if wave < 8 { OceanTides::LARGEST_DEGREE } else { LONG_PERIOD_DEGREE };
        let has_gaps = terms.iter().skip(OceanTides::index(2, 0)).any(|term| term[0].is_nan());
        if has_gaps || terms.len() <= OceanTides::index(degree, degree) {
            let problem = format!("wave {name} is not complete to degree {degree}");
            return Err(content.error(problem, "download the file again").at_line(last_line));
        }
        terms[..OceanTides::index(2, 0)].fill([0.0; 4]);
    }
    Ok(content.loaded(OceanTides { waves }, Vec::new()))
}

/// Terms not yet read are NaN.
fn insert<'a>(
    terms: &mut Vec<[f32; 4]>,
    line: &Line,
    mut words: impl Iterator<Item = &'a [u8]>,
) -> Result<()> {
    let mut whole = |what: &str, largest: usize| {
        let word = words.next().unwrap_or_default();
        let value = number::integer(word).and_then(|value| usize::try_from(value).ok());
        value.filter(|value| *value <= largest).ok_or_else(|| line.unreadable(what, word))
    };
    let degree = whole("a degree up to 100", OceanTides::LARGEST_DEGREE)?;
    let index = OceanTides::index(degree, whole("an order up to the degree", degree)?);
    let values = numbers::<4>(line, words)?;
    for value in values {
        plausible(line, "a coefficient", value, -1000.0..=1000.0)?;
    }
    if terms.len() <= index {
        terms.resize(index + 1, [f32::NAN; 4]);
    }
    terms[index] = values.map(|value| value as f32);
    Ok(())
}
