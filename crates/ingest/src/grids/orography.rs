//! The heights that VMF grids refer to, in their three layouts.

use zenwet_core::grids::{Grid, Lattice, WeatherModelFile};

use super::table::{Reader, grid, numbers, plausible, row};
use crate::input::{Content, Line, Lines, Result};

/// `orography_ell`, for VMF1; its last column repeats the first.
const VMF1_HEADER: [f64; 6] = [90.0, -90.0, 0.0, 360.0, 2.0, 2.5];
const VMF1: Lattice = Lattice { corner_deg: [90.0, 0.0], steps_deg: [2.0, 2.5], rows: 91, columns: 145 };
/// `orography_ell_1x1` and `orography_ell_5x5` are bare lists, told apart by their length.
const VMF3: [Lattice; 2] = [
    Lattice { corner_deg: [89.5, 0.5], steps_deg: [1.0; 2], rows: 180, columns: 360 },
    Lattice { corner_deg: [87.5, 2.5], steps_deg: [5.0; 2], rows: 36, columns: 72 },
];

pub(super) fn reader(lines: &Lines) -> Option<Reader> {
    let mut rest = lines.clone();
    let (first, second) = (rest.next()?, rest.next()?);
    if row(&first).is_ok_and(|header| header == VMF1_HEADER) {
        return Some(|content| read_list(content, 1, &[VMF1]));
    }
    if let (Ok([north, west, _]), Ok([latitude, longitude, _])) = (row(&first), row(&second)) {
        let is_grid = north == latitude
            && north.abs() <= 90.0
            && [1.0, 2.5, 5.0].contains(&(longitude - west).rem_euclid(360.0));
        return is_grid.then_some(read_with_places);
    }
    // The bare lists start with a row on the Arctic Ocean, where the geoid is up to 20 m above the ellipsoid.
    let is_arctic = |line: &Line| row(line).is_ok_and(|[height_m]| (0.0..25.0).contains(&height_m));
    (lines.clone().take(72).take_while(is_arctic).count() == 72)
        .then_some(|content| read_list(content, 0, &VMF3))
}

fn height_m(line: &Line, value_m: f64) -> Result<f64> {
    plausible(line, "a height in metres", value_m, -500.0..=9000.0)
}

fn read_with_places(content: &Content) -> Result<WeatherModelFile> {
    grid(content, content.lines(), |line, [_, _, value_m]| height_m(line, value_m))
        .map(WeatherModelFile::Orography)
}

fn read_list(content: &Content, header_lines: usize, lattices: &[Lattice]) -> Result<WeatherModelFile> {
    let (mut values, mut last_line) = (Vec::new(), 1);
    for line in content.lines().skip(header_lines) {
        last_line = line.number;
        for word in line.words() {
            let [value_m] = numbers(&line, [word].into_iter())?;
            values.push(height_m(&line, value_m)?);
        }
    }
    match lattices.iter().find(|lattice| lattice.rows * lattice.columns == values.len()) {
        Some(&lattice) => Ok(WeatherModelFile::Orography(Grid { lattice, values })),
        None => Err(content
            .error(
                format!("{} heights fill no known grid", values.len()),
                "download the orography file again",
            )
            .at_line(last_line)),
    }
}
