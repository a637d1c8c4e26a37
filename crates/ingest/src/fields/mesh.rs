//! A latitude-longitude grid, and the nodes around a place.

use std::fmt;

use zenwet_core::statistics::median;
use zenwet_core::weather::Place;

/// Coordinates this close are the same. Single precision and GRIB 1 round them by half of it.
const SAME_DEG: f64 = 1e-3;
/// The spacing taken for an axis with one node, which is ERA5's.
const USUAL_STEP_DEG: f64 = 0.25;

/// A node, by its place in the file's own order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Node {
    /// The index of its latitude.
    pub row: u32,
    /// The index of its longitude.
    pub column: u32,
}

/// A node beside a place.
#[derive(Clone, Copy, Debug)]
pub struct Corner {
    /// The node.
    pub node: Node,
    /// Its share in bilinear interpolation.
    pub weight: f64,
    /// How far north and east of the place it lies.
    offset_deg: [f64; 2],
}

impl Corner {
    /// Whether a corner of the same place in another grid is the same point.
    pub fn is_at(&self, other: &Self) -> bool {
        self.offset_deg.iter().zip(other.offset_deg).all(|(one, other)| (one - other).abs() < SAME_DEG)
    }
}

/// The nodes' latitudes and longitudes, in any order. Longitudes count modulo 360°.
#[derive(Clone, Debug, PartialEq)]
pub struct Mesh {
    /// Of each row.
    pub latitudes_deg: Vec<f64>,
    /// Of each column.
    pub longitudes_deg: Vec<f64>,
    steps_deg: [f64; 2],
}

impl Mesh {
    /// `None` if an axis is empty or has an impossible value.
    pub(super) fn new(latitudes_deg: Vec<f64>, longitudes_deg: Vec<f64>) -> Option<Self> {
        let step_deg = |axis: &[f64], most_deg: f64| {
            let is_sound = !axis.is_empty() && axis.iter().all(|deg| deg.abs() <= most_deg + SAME_DEG);
            let mut steps: Vec<f64> = axis.windows(2).map(|pair| wrapped(pair[1] - pair[0]).abs()).collect();
            is_sound.then(|| median(&mut steps).unwrap_or(USUAL_STEP_DEG))
        };
        let steps_deg = [step_deg(&latitudes_deg, 90.0)?, step_deg(&longitudes_deg, 720.0)?];
        Some(Self { latitudes_deg, longitudes_deg, steps_deg })
    }

    /// The usual distance between nodes, along the coarser axis.
    pub fn spacing_deg(&self) -> f64 {
        self.steps_deg[0].max(self.steps_deg[1])
    }

    /// Up to four nodes, from south-west to north-east. The edge of a grid serves for half a step beyond it.
    pub fn around(&self, place: Place) -> Option<Vec<Corner>> {
        let rows = beside(self.latitudes_deg.iter().map(|deg| deg - place.latitude_deg), self.steps_deg[0])?;
        let eastings = self.longitudes_deg.iter().map(|deg| wrapped(deg - place.longitude_deg));
        let columns = beside(eastings, self.steps_deg[1])?;
        let corner = |row: &Neighbour, column: &Neighbour| Corner {
            node: Node { row: row.index, column: column.index },
            weight: row.weight * column.weight,
            offset_deg: [row.offset_deg, column.offset_deg],
        };
        Some(rows.iter().flat_map(|row| columns.iter().map(move |column| corner(row, column))).collect())
    }
}

/// Its area, as in "35° to 40.5° N, -7.5° to -0.75° E".
impl fmt::Display for Mesh {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let range = |ends: [f64; 2]| match ends.map(|deg| (deg * 1e3).round() / 1e3) {
            [first, last] if first == last => format!("{first}°"),
            [first, last] => format!("{first}° to {last}°"),
        };
        let ends = |axis: &[f64]| [axis[0], axis[axis.len() - 1]];
        let [first, last] = ends(&self.latitudes_deg);
        write!(f, "{} N, {} E", range([first.min(last), first.max(last)]), range(ends(&self.longitudes_deg)))
    }
}

#[derive(Clone, Copy)]
struct Neighbour {
    index: u32,
    offset_deg: f64,
    weight: f64,
}

fn wrapped(deg: f64) -> f64 {
    deg - 360.0 * (deg / 360.0).round()
}

/// The nearest node on each side along one axis, given each node's offset from the place.
fn beside(offsets_deg: impl Iterator<Item = f64> + Clone, step_deg: f64) -> Option<Vec<Neighbour>> {
    let nearest = |is_on_side: fn(f64) -> bool| {
        let all = (0..).zip(offsets_deg.clone()).filter(|(_, deg)| is_on_side(*deg));
        let (index, offset_deg) = all.min_by(|one, other| one.1.abs().total_cmp(&other.1.abs()))?;
        Some(Neighbour { index, offset_deg, weight: 1.0 })
    };
    let closest = nearest(|_| true)?;
    match nearest(|deg| deg < 0.0).zip(nearest(|deg| deg >= 0.0)) {
        _ if closest.offset_deg.abs() < SAME_DEG / 10.0 => Some(vec![closest]),
        Some((low, high)) if high.offset_deg - low.offset_deg <= 1.5 * step_deg => {
            let share = low.offset_deg / (low.offset_deg - high.offset_deg);
            Some(vec![Neighbour { weight: 1.0 - share, ..low }, Neighbour { weight: share, ..high }])
        }
        _ => (closest.offset_deg.abs() <= step_deg / 2.0 + SAME_DEG).then(|| vec![closest]),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn corners(
        longitudes_deg: &[f64],
        latitude_deg: f64,
        longitude_deg: f64,
    ) -> Option<Vec<(u32, u32, f64)>> {
        let mesh = Mesh::new(vec![50.0, 40.0], longitudes_deg.to_vec()).unwrap();
        let corners = mesh.around(Place::new(latitude_deg, longitude_deg).unwrap())?;
        Some(corners.iter().map(|corner| (corner.node.row, corner.node.column, corner.weight)).collect())
    }

    #[test]
    fn both_seams_are_crossed_and_latitudes_may_descend() {
        let west_of_greenwich = corners(&[0.0, 90.0, 180.0, 270.0], 42.5, -45.0).unwrap();
        assert_eq!(west_of_greenwich, [(1, 3, 0.375), (1, 0, 0.375), (0, 3, 0.125), (0, 0, 0.125)]);
        assert_eq!(corners(&[-180.0, -90.0, 0.0, 90.0], 50.0, 157.5).unwrap(), [(0, 3, 0.25), (0, 0, 0.75)]);
        assert_eq!(corners(&[0.0, 1.0, 358.0, 359.0], 40.0, -0.5).unwrap(), [(1, 3, 0.5), (1, 0, 0.5)]);
    }

    #[test]
    fn a_region_ends_half_a_step_beyond_its_edge() {
        assert_eq!(corners(&[10.0, 11.0], 54.0, 11.4).unwrap(), [(0, 1, 1.0)]);
        assert_eq!(corners(&[10.0, 11.0], 45.0, 11.6), None);
        assert_eq!(corners(&[10.0, 11.0], 45.0, -169.5), None);
        assert_eq!(corners(&[10.0, 11.0], 56.0, 10.5), None);
    }
}
