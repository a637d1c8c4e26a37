//! Satellite positions and velocities from tabulated orbits, by Lagrange interpolation.

use std::collections::BTreeMap;
use std::ops::Range;

use zenwet_core::constants::EARTH_ROTATION_RAD_PER_S;
use zenwet_core::frames::Ecef;
use zenwet_core::observations::median_spacing_s;
use zenwet_core::products::Table;
use zenwet_core::satellite::Satellite;
use zenwet_core::time::GpsTime;

/// Ten nodes 15 minutes apart hold a GPS orbit to the millimetre (Schenewerk 2003).
const NODES: usize = 10;
/// Enough for a receiver's clock error. Extrapolating by minutes would cost decimetres.
const LONGEST_EXTRAPOLATION_S: f64 = 1.0;

/// A satellite's centre of mass in the Earth-fixed frame.
#[derive(Clone, Copy, Debug)]
pub struct OrbitState {
    /// Its position.
    pub position_m: Ecef,
    /// Its velocity relative to the rotating Earth.
    pub velocity_m_per_s: Ecef,
}

impl OrbitState {
    /// The velocity in the non-rotating frame that coincides with the Earth-fixed one at this instant.
    pub fn inertial_velocity_m_per_s(&self) -> Ecef {
        self.velocity_m_per_s + rotation_velocity_m_per_s(&self.position_m)
    }
}

fn rotation_velocity_m_per_s(position_m: &Ecef) -> Ecef {
    Ecef::new(-position_m.y, position_m.x, 0.0) * EARTH_ROTATION_RAD_PER_S
}

/// The sine and cosine of the Earth's rotation since an origin.
#[derive(Clone, Copy)]
struct Rotation(f64, f64);

impl Rotation {
    fn after(seconds: f64) -> Self {
        let (sine, cosine) = (EARTH_ROTATION_RAD_PER_S * seconds).sin_cos();
        Self(sine, cosine)
    }

    fn apply(self, vector: &Ecef) -> Ecef {
        Ecef::new(self.1 * vector.x - self.0 * vector.y, self.0 * vector.x + self.1 * vector.y, vector.z)
    }
}

#[derive(Default)]
struct Trajectory {
    /// With the Earth's rotation taken out, which leaves a smoother curve to interpolate.
    inertial_positions_m: Vec<Ecef>,
    /// Stretches of consecutive good nodes, each long enough to interpolate in.
    runs: Vec<Range<usize>>,
}

/// The orbits of one or several days, joined.
pub struct Ephemeris {
    origin: GpsTime,
    node_times_s: Vec<f64>,
    trajectories: Vec<Trajectory>,
}

impl Ephemeris {
    /// Joins tables given in time order. Where they overlap, the later one holds.
    pub fn join(tables: &[&Table<Ecef>]) -> Self {
        let mut nodes: Vec<(GpsTime, usize, usize)> = Vec::new();
        for (table_index, table) in tables.iter().enumerate() {
            nodes.retain(|node| table.epochs.first().is_none_or(|start| node.0 < *start));
            nodes.extend(table.epochs.iter().enumerate().map(|(row, &time)| (time, table_index, row)));
        }
        let origin = nodes.first().map_or(GpsTime::from_nanoseconds(0), |node| node.0);
        let node_times_s: Vec<f64> = nodes.iter().map(|node| node.0.seconds_since(origin)).collect();
        let rotations: Vec<Rotation> = node_times_s.iter().map(|&time_s| Rotation::after(time_s)).collect();
        let longest_step_s =
            1.5 * tables.iter().filter_map(|table| median_spacing_s(&table.epochs)).fold(0.0, f64::max);

        let mut columns: BTreeMap<Satellite, Vec<&[Option<Ecef>]>> = BTreeMap::new();
        for (table_index, table) in tables.iter().enumerate() {
            for (&satellite, values) in &table.values {
                columns.entry(satellite).or_insert_with(|| vec![&[]; tables.len()])[table_index] = values;
            }
        }
        let mut trajectories: Vec<Trajectory> = Vec::new();
        trajectories.resize_with(Satellite::INDEX_COUNT, Trajectory::default);
        for (satellite, column) in columns {
            let Trajectory { inertial_positions_m, runs } = &mut trajectories[satellite.index()];
            for (node, &(_, table_index, row)) in nodes.iter().enumerate() {
                let position_m = column[table_index].get(row).copied().flatten();
                inertial_positions_m.push(rotations[node].apply(&position_m.unwrap_or_default()));
                match runs.last_mut() {
                    _ if position_m.is_none() => {}
                    Some(run)
                        if run.end == node
                            && node_times_s[node] - node_times_s[node - 1] <= longest_step_s =>
                    {
                        run.end += 1;
                    }
                    _ => runs.push(node..node + 1),
                }
            }
            runs.retain(|run| run.len() >= NODES);
        }
        Self { origin, node_times_s, trajectories }
    }

    /// Whether an instant lies between the first record and the last.
    pub fn spans(&self, time: GpsTime) -> bool {
        let reach_s = |last_s: &f64| -LONGEST_EXTRAPOLATION_S..=last_s + LONGEST_EXTRAPOLATION_S;
        self.node_times_s
            .last()
            .is_some_and(|last_s| reach_s(last_s).contains(&time.seconds_since(self.origin)))
    }

    /// Prepares what all satellites share at one instant.
    pub fn at(&self, time: GpsTime) -> EphemerisAt<'_> {
        let time_s = time.seconds_since(self.origin);
        let centred = self.node_times_s.partition_point(|&node_s| node_s <= time_s).saturating_sub(NODES / 2);
        let first_node = centred.min(self.node_times_s.len().saturating_sub(NODES));
        let weights = Weights::at(time_s, &self.node_times_s[first_node..]);
        EphemerisAt { ephemeris: self, time_s, first_node, weights, to_earth_fixed: Rotation::after(-time_s) }
    }
}

/// An [`Ephemeris`] at one instant.
pub struct EphemerisAt<'a> {
    ephemeris: &'a Ephemeris,
    time_s: f64,
    first_node: usize,
    weights: Option<Weights>,
    to_earth_fixed: Rotation,
}

impl EphemerisAt<'_> {
    /// `None` outside the satellite's good records.
    pub fn state(&self, satellite: Satellite) -> Option<OrbitState> {
        let node_times_s = &self.ephemeris.node_times_s;
        let trajectory = &self.ephemeris.trajectories[satellite.index()];
        let run = trajectory.runs.iter().find(|run| {
            node_times_s[run.start] - LONGEST_EXTRAPOLATION_S <= self.time_s
                && self.time_s <= node_times_s[run.end - 1] + LONGEST_EXTRAPOLATION_S
        })?;
        let first_node = self.first_node.clamp(run.start, run.end - NODES);
        let weights = match &self.weights {
            Some(shared) if first_node == self.first_node => shared,
            _ => &Weights::at(self.time_s, &node_times_s[first_node..])?,
        };
        let (mut position_m, mut velocity_m_per_s) = (Ecef::zeros(), Ecef::zeros());
        for (node, node_m) in trajectory.inertial_positions_m[first_node..][..NODES].iter().enumerate() {
            position_m += node_m * weights.value[node];
            velocity_m_per_s += node_m * weights.slope_per_s[node];
        }
        let position_m = self.to_earth_fixed.apply(&position_m);
        let velocity_m_per_s =
            self.to_earth_fixed.apply(&velocity_m_per_s) - rotation_velocity_m_per_s(&position_m);
        Some(OrbitState { position_m, velocity_m_per_s })
    }
}

/// The Lagrange basis polynomials and their derivatives.
struct Weights {
    value: [f64; NODES],
    slope_per_s: [f64; NODES],
}

impl Weights {
    fn at(time_s: f64, node_times_s: &[f64]) -> Option<Self> {
        let nodes_s: &[f64; NODES] = node_times_s.first_chunk()?;
        let mut weights = Self { value: [0.0; NODES], slope_per_s: [0.0; NODES] };
        for node in 0..NODES {
            let (mut product, mut slope, mut scale) = (1.0, 0.0, 1.0);
            for other in (0..NODES).filter(|&other| other != node) {
                slope = slope * (time_s - nodes_s[other]) + product;
                product *= time_s - nodes_s[other];
                scale *= nodes_s[node] - nodes_s[other];
            }
            weights.value[node] = product / scale;
            weights.slope_per_s[node] = slope / scale;
        }
        Some(weights)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const START: GpsTime = GpsTime::from_nanoseconds(1_000_000_000_000_000_000);

    fn circular_orbit_m(time_s: f64) -> Ecef {
        let (sine, cosine) = (1.4585e-4 * time_s).sin_cos();
        Rotation::after(-time_s).apply(&(Ecef::new(cosine, sine * 0.6, sine * 0.8) * 26_560e3))
    }

    fn table(nodes: Range<usize>) -> Table<Ecef> {
        let times_s = nodes.map(|node| node as f64 * 900.0);
        let positions = times_s.clone().map(|time_s| Some(circular_orbit_m(time_s))).collect();
        Table {
            epochs: times_s.map(|time_s| START.plus_seconds(time_s)).collect(),
            values: [("G01".parse().unwrap(), positions)].into(),
        }
    }

    fn state(ephemeris: &Ephemeris, time_s: f64) -> Option<OrbitState> {
        ephemeris.at(START.plus_seconds(time_s)).state("G01".parse().unwrap())
    }

    #[test]
    fn follows_an_orbit_to_its_ends_and_across_joined_days() {
        let ephemeris = Ephemeris::join(&[&table(0..97), &table(96..192)]);
        for time_s in [-0.5, 0.0, 300.0, 40_000.0, 86_100.0, 86_400.0, 171_600.0] {
            let state = state(&ephemeris, time_s).unwrap();
            let velocity = (circular_orbit_m(time_s + 0.05) - circular_orbit_m(time_s - 0.05)) / 0.1;
            assert!((state.position_m - circular_orbit_m(time_s)).norm() < 1e-3, "{time_s}");
            assert!((state.velocity_m_per_s - velocity).norm() < 1e-4, "{time_s}");
        }
    }

    #[test]
    fn gives_nothing_across_a_bad_record_a_missing_day_or_past_the_end() {
        let mut first = table(0..96);
        first.values.values_mut().for_each(|column| column[40] = None);
        let ephemeris = Ephemeris::join(&[&first, &table(192..288)]);
        for time_s in [39.5 * 900.0, 40.0 * 900.0, 86_100.0, 100_000.0, 287.1 * 900.0] {
            assert!(state(&ephemeris, time_s).is_none(), "{time_s}");
        }
        let beside_gap = state(&ephemeris, 38.5 * 900.0).unwrap();
        assert!((beside_gap.position_m - circular_orbit_m(38.5 * 900.0)).norm() < 1e-3);
    }
}
