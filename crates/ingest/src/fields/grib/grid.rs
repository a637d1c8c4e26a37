//! The grid of a GRIB field.

use grib_reader::{GridDefinition, GridDescription, LatLonGrid};

use crate::fields::{Mesh, Refusal};
use crate::input::limits;

/// The bit of the scanning mode that says that rows run westward.
const WESTWARD: u8 = 0x80;
/// Its bits for columns before rows, rows that alternate in direction, and staggered rows.
const UNUSUAL_ORDER: u8 = 0x3f;

/// From section 2, whose type of grid is in WMO's code table 6.
pub(super) fn edition_1(section: &[u8]) -> Result<LatLonGrid, Refusal> {
    let description = GridDescription::parse(section)?;
    let is_reduced = section[6..8] == [0xff; 2];
    let name = match description.data_representation_type {
        0 if !is_reduced => return checked(description.grid),
        0 => "a reduced latitude-longitude grid",
        1 => "a Mercator grid",
        3 => "a Lambert conformal grid",
        4 if is_reduced => "a reduced Gaussian grid",
        4 => "a Gaussian grid",
        5 => "a polar stereographic grid",
        10 => "a rotated latitude-longitude grid",
        50 => "spherical harmonics",
        other => return Err(Refusal::other_grid(format_args!("a grid of GRIB 1's type {other}"))),
    };
    Err(Refusal::other_grid(name))
}

/// From section 3, whose template is in WMO's code table 3.1.
pub(super) fn edition_2(section: &[u8]) -> Result<LatLonGrid, Refusal> {
    let Some(&[list_bytes, _, high, low]) = section.get(10..14) else {
        return Err(Refusal::damaged("a message has no grid"));
    };
    let name = match u16::from_be_bytes([high, low]) {
        0 if list_bytes == 0 => return checked(GridDefinition::parse(section)?),
        0 => "a reduced latitude-longitude grid",
        1 | 32_768 | 32_769 => "a rotated latitude-longitude grid",
        10 => "a Mercator grid",
        20 => "a polar stereographic grid",
        30 => "a Lambert conformal grid",
        40 if list_bytes > 0 => "a reduced Gaussian grid",
        40 => "a Gaussian grid",
        50 => "spherical harmonics",
        100 | 101 => "an icosahedral or unstructured grid",
        other => return Err(Refusal::other_grid(format_args!("a grid of GRIB 2's template 3.{other}"))),
    };
    Err(Refusal::other_grid(name))
}

fn checked(definition: GridDefinition) -> Result<LatLonGrid, Refusal> {
    match definition {
        GridDefinition::LatLon(grid) if grid.ni == 0 || grid.nj == 0 => {
            Err(Refusal::damaged("its grid is empty"))
        }
        GridDefinition::LatLon(grid) if grid.ni.max(grid.nj) as usize > limits::MODEL_AXIS => {
            Err(Refusal::oversized(format_args!("a grid of {} by {} nodes", grid.nj, grid.ni)))
        }
        GridDefinition::LatLon(grid) if grid.scanning_mode & UNUSUAL_ORDER == 0 => Ok(grid),
        _ => Err(Refusal::other_grid("a grid that is staggered or not stored row by row")),
    }
}

/// The nodes are spaced between the corners, because GRIB 1 rounds the step to a thousandth of a degree.
pub(super) fn mesh(grid: &LatLonGrid) -> Result<Mesh, Refusal> {
    let degrees = |microdegrees: i32| f64::from(microdegrees) / 1e6;
    let axis = |first_deg: f64, extent_deg: f64, count: u32| {
        (0..count)
            .map(|index| first_deg + extent_deg * f64::from(index) / f64::from((count - 1).max(1)))
            .collect()
    };
    let (north_deg, east_deg) = (degrees(grid.lat_first), degrees(grid.lon_first));
    let sign = if grid.scanning_mode & WESTWARD == 0 { 1.0 } else { -1.0 };
    let width_deg =
        Some((sign * (degrees(grid.lon_last) - east_deg)).rem_euclid(360.0)).filter(|&deg| deg > 0.0);
    Mesh::new(
        axis(north_deg, degrees(grid.lat_last) - north_deg, grid.nj),
        axis(east_deg, sign * width_deg.unwrap_or(360.0), grid.ni),
    )
    .ok_or_else(|| Refusal::damaged("its grid has impossible coordinates"))
}
