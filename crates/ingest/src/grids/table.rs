//! Rows of numbers, and the lattice that they lie on.

use std::ops::RangeInclusive;

use zenwet_core::grids::{Grid, Lattice, WeatherModelFile};

use crate::input::{Content, Line, Result, number};

/// The reader of one format of weather-model file.
pub(super) type Reader = fn(&Content) -> Result<WeatherModelFile>;

/// Exactly `N` numbers.
pub(super) fn numbers<'a, const N: usize>(
    line: &Line,
    mut words: impl Iterator<Item = &'a [u8]>,
) -> Result<[f64; N]> {
    let mut values = [0.0; N];
    for value in &mut values {
        let word =
            words.next().ok_or_else(|| line.damaged(format!("the line has fewer than {N} numbers")))?;
        *value = number::decimal(word).ok_or_else(|| line.unreadable("a number", word))?;
    }
    words.next().map_or(Ok(values), |word| Err(line.unreadable("the end of the line", word)))
}

/// The line's numbers, if it consists of `N`.
pub(super) fn row<const N: usize>(line: &Line) -> Result<[f64; N]> {
    numbers(line, line.words())
}

#[inline]
pub(super) fn plausible(line: &Line, what: &str, value: f64, range: RangeInclusive<f64>) -> Result<f64> {
    if range.contains(&value) { Ok(value) } else { Err(line.damaged(format!("{what} cannot be {value}"))) }
}

/// Some sound files lack the last line end, so a cut is told from the last number's being short of decimals.
pub(super) fn check_ending(content: &Content) -> Result<()> {
    let decimals =
        |line: &[u8]| line.trim_ascii_end().iter().rev().position(|&byte| byte == b'.' || byte == b' ');
    let mut lines = content.bytes.rsplit(|&byte| byte == b'\n');
    match (lines.next(), lines.next(), content.bytes.last()) {
        (Some(last), Some(before), Some(end))
            if !end.is_ascii_whitespace() && decimals(last) < decimals(before) =>
        {
            Err(content.lines().last().expect("the text is not empty").damaged("the last line is cut short"))
        }
        _ => Ok(()),
    }
}

/// Reads lines that start with a latitude and a longitude. The lattice comes from the lines themselves,
/// because regional cuts keep the global header.
pub(super) fn grid<'a, const N: usize, T>(
    content: &Content,
    lines: impl Iterator<Item = Line<'a>>,
    node: impl Fn(&Line, [f64; N]) -> Result<T>,
) -> Result<Grid<T>> {
    let (mut places, mut values) = (Vec::new(), Vec::new());
    for line in lines.filter(|line| !line.is_blank()) {
        let numbers = row::<N>(&line)?;
        let latitude_deg = plausible(&line, "a latitude", numbers[0], -90.0..=90.0)?;
        places.push((
            line.number,
            [latitude_deg, plausible(&line, "a longitude", numbers[1], -180.0..=360.0)?],
        ));
        values.push(node(&line, numbers)?);
    }
    let misshapen = |problem: &str, line: usize| {
        content.error(problem, "download the file again, or cut out a whole rectangle of nodes").at_line(line)
    };
    let (last_line, corner_deg) =
        (places.last().map_or(1, |place| place.0), places.first().map_or([0.0; 2], |place| place.1));
    let columns = places.iter().take_while(|place| place.1[0] == corner_deg[0]).count();
    if columns < 2 || places.len() < 2 * columns {
        return Err(misshapen("the grid has fewer than two rows or columns", last_line));
    }
    let steps_deg =
        [corner_deg[0] - places[columns].1[0], (places[1].1[1] - corner_deg[1]).rem_euclid(360.0)];
    if steps_deg.iter().any(|step_deg| !(0.01..=10.0).contains(step_deg)) {
        return Err(misshapen(
            "the grid does not run east and then south in steps of at most 10°",
            places[1].0,
        ));
    }
    let lattice = Lattice { corner_deg, steps_deg, rows: places.len() / columns, columns };
    for (index, (line, [latitude_deg, longitude_deg])) in places.iter().enumerate() {
        let [north_deg, east_deg] = lattice.node_deg(index);
        let is_on_meridian =
            [0.0, 360.0].iter().any(|turn_deg| (east_deg - longitude_deg - turn_deg).abs() < 1e-3);
        if (latitude_deg - north_deg).abs() > 1e-3 || !is_on_meridian {
            return Err(misshapen("this node is out of order", *line));
        }
    }
    if !places.len().is_multiple_of(columns) {
        return Err(misshapen("the grid's last row is cut short", last_line));
    }
    Ok(Grid { lattice, values })
}
