//! The GPT3 grids, `gpt3_5.grd` and `gpt3_1.grd`.

use zenwet_core::grids::{Gpt3Node, WeatherModelFile};

use super::table::{Reader, grid, plausible};
use crate::input::{Content, Line, Lines, Result};

pub(super) fn reader(lines: &Lines) -> Option<Reader> {
    let is_gpt = lines.clone().next()?.words().take(4).eq(["%", "lat", "lon", "p:a0"].map(str::as_bytes));
    is_gpt.then_some(read)
}

pub(super) fn check_generation(lines: &Lines) -> Result<()> {
    match lines.clone().next().filter(|line| !line.words().any(|word| word == b"Gn_h:a0")) {
        Some(header) => {
            Err(header.error("this grid is of GPT2 or GPT2w, not GPT3", "give gpt3_5.grd or gpt3_1.grd"))
        }
        None => Ok(()),
    }
}

fn read(content: &Content) -> Result<WeatherModelFile> {
    check_generation(&content.lines())?;
    grid(content, content.lines().skip(1), node).map(WeatherModelFile::Gpt3)
}

/// The last twenty columns are mean gradients, which are not used.
fn node(line: &Line, numbers: [f64; 64]) -> Result<Gpt3Node> {
    let season = |first: usize, scale: f64| std::array::from_fn(|term| numbers[first + term] * scale);
    plausible(line, "the pressure in Pa", numbers[2], 30_000.0..=110_000.0)?;
    plausible(line, "the temperature in K", numbers[7], 180.0..=330.0)?;
    plausible(line, "the hydrostatic coefficient", numbers[24], 0.5..=2.0)?;
    Ok(Gpt3Node {
        pressure_hpa: season(2, 0.01),
        temperature_k: season(7, 1.0),
        humidity: season(12, 1e-3),
        lapse_k_per_m: season(17, 1e-3),
        undulation_m: plausible(line, "the geoid's height", numbers[22], -120.0..=120.0)?,
        sea_level_height_m: plausible(line, "the node's height", numbers[23], -500.0..=9000.0)?,
        coefficients: [season(24, 1e-3), season(29, 1e-3)],
        vapour_decrease: season(34, 1.0),
        tm_k: season(39, 1.0),
    })
}
