//! Gridded and harmonic models read from files: weather-model grids and ocean tides.

use std::collections::BTreeMap;
use std::fmt;

use crate::time::UtcTime;

/// Evenly spaced nodes over the globe or a part of it, in rows from north to south, each running east.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lattice {
    /// Latitude and longitude of the first node.
    pub corner_deg: [f64; 2],
    /// The spacing in latitude and in longitude.
    pub steps_deg: [f64; 2],
    /// How many rows.
    pub rows: usize,
    /// How many nodes in each.
    pub columns: usize,
}

impl Lattice {
    /// Latitude and longitude of a node.
    pub fn node_deg(&self, index: usize) -> [f64; 2] {
        [
            self.corner_deg[0] - (index / self.columns) as f64 * self.steps_deg[0],
            self.corner_deg[1] + (index % self.columns) as f64 * self.steps_deg[1],
        ]
    }

    /// The nodes of a bilinear interpolation, with their weights; `None` outside the lattice.
    /// Between the outermost row and a pole, the nearest node stands alone.
    pub fn surrounding(&self, [latitude_deg, longitude_deg]: [f64; 2]) -> Option<Vec<(usize, f64)>> {
        let (last_row, last_column) = ((self.rows - 1) as f64, (self.columns - 1) as f64);
        let mut row = (self.corner_deg[0] - latitude_deg) / self.steps_deg[0];
        let mut column = (longitude_deg - self.corner_deg[1]).rem_euclid(360.0) / self.steps_deg[1];
        let is_closed = self.columns as f64 * self.steps_deg[1] > 359.999;
        let is_polar = latitude_deg.abs() + self.steps_deg[0] / 2.0 > 90.0;
        if is_polar && (-0.5..=last_row + 0.5).contains(&row) && !(0.0..=last_row).contains(&row) {
            (row, column) = (row.clamp(0.0, last_row), column.round());
        }
        if !(0.0..=last_row).contains(&row) || !(is_closed || column <= last_column) {
            return None;
        }
        let pair = |at: f64| [(at as usize, 1.0 - at.fract()), (at as usize + 1, at.fract())];
        let nodes = pair(row).into_iter().flat_map(|(row, share)| {
            pair(column).map(|(column, weight)| (row * self.columns + column % self.columns, share * weight))
        });
        Some(nodes.filter(|(_, weight)| *weight > 0.0).collect())
    }
}

/// One value for each node of a lattice.
#[derive(Clone, Debug, PartialEq)]
pub struct Grid<T> {
    /// The nodes.
    pub lattice: Lattice,
    /// Their values, in order.
    pub values: Vec<T>,
}

/// A generation of the Vienna Mapping Functions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Vienna {
    /// VMF3.
    Vmf3,
    /// VMF1.
    Vmf1,
}

impl fmt::Display for Vienna {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["VMF3", "VMF1"][*self as usize])
    }
}

/// What a weather model says of one place and time; each pair is hydrostatic, then wet.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ViennaValues {
    /// The mapping functions' coefficients `a`.
    pub coefficients: [f64; 2],
    /// The zenith delays.
    pub delays_m: [f64; 2],
}

/// A node of GPT3. An array is a mean, the cosine and sine of the year, and those of the half year.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gpt3Node {
    /// Pressure.
    pub pressure_hpa: [f64; 5],
    /// Temperature.
    pub temperature_k: [f64; 5],
    /// Specific humidity, in kg/kg.
    pub humidity: [f64; 5],
    /// The rise of temperature with height.
    pub lapse_k_per_m: [f64; 5],
    /// The geoid above the ellipsoid.
    pub undulation_m: f64,
    /// The node above the geoid.
    pub sea_level_height_m: f64,
    /// VMF3's hydrostatic and wet `a`.
    pub coefficients: [[f64; 5]; 2],
    /// The vapour decrease factor λ.
    pub vapour_decrease: [f64; 5],
    /// Mean temperature of the vapour.
    pub tm_k: [f64; 5],
}

/// A file from TU Wien's troposphere products.
#[derive(Clone, Debug, PartialEq)]
pub enum WeatherModelFile {
    /// One epoch on a grid. The delays hold at the heights of the matching orography.
    Gridded {
        /// Which function the coefficients are for.
        version: Vienna,
        /// The epoch.
        time: UtcTime,
        /// The values.
        grid: Grid<ViennaValues>,
    },
    /// Ellipsoidal heights of a grid's nodes, in metres.
    Orography(Grid<f64>),
    /// Series at listed stations.
    SiteWise {
        /// Which function the coefficients are for.
        version: Vienna,
        /// By name, in capitals.
        stations: BTreeMap<String, Vec<(UtcTime, ViennaValues)>>,
    },
    /// The GPT3 climatology.
    Gpt3(Grid<Gpt3Node>),
}

/// FES2004's changes of the Earth's normalised Stokes coefficients, in units of 1e-11.
#[derive(Clone, Debug, PartialEq)]
pub struct OceanTides {
    /// C⁺, S⁺, C⁻ and S⁻ for each of [`Self::WAVES`], by degree and then order; zero below degree 2.
    pub waves: [Vec<[f32; 4]>; 11],
}

impl OceanTides {
    /// The waves of a BLQ record.
    pub const WAVES: [&str; 11] = ["M2", "S2", "N2", "K2", "K1", "O1", "P1", "Q1", "Mf", "Mm", "Ssa"];
    /// The highest degree of any wave.
    pub const LARGEST_DEGREE: usize = 100;

    /// Where a wave holds one degree and order.
    pub const fn index(degree: usize, order: usize) -> usize {
        degree * (degree + 1) / 2 + order
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const GLOBE: Lattice = Lattice { corner_deg: [87.5, 2.5], steps_deg: [5.0; 2], rows: 36, columns: 72 };

    #[test]
    fn a_global_lattice_closes_over_greenwich_and_reaches_the_poles() {
        assert_eq!(
            GLOBE.surrounding([85.0, -1.25]).unwrap(),
            [(71, 0.375), (0, 0.125), (143, 0.375), (72, 0.125)]
        );
        assert_eq!(GLOBE.surrounding([90.0, 1.0]).unwrap(), [(0, 1.0)]);
        assert_eq!(GLOBE.surrounding([-89.0, 8.0]).unwrap(), [(35 * 72 + 1, 1.0)]);
    }

    #[test]
    fn a_regional_lattice_ends_at_its_edges() {
        let region = Lattice { corner_deg: [52.5, 357.5], rows: 2, columns: 2, ..GLOBE };
        assert_eq!(region.surrounding([47.5, 2.5]).unwrap(), [(3, 1.0)]);
        for outside in [[53.0, 0.0], [47.0, 0.0], [50.0, 3.0], [50.0, -3.0], [89.0, 0.0], [f64::NAN, 0.0]] {
            assert_eq!(region.surrounding(outside), None, "{outside:?}");
        }
    }
}
