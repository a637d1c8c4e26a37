//! The values of netCDF variables at some nodes, read so that each stored chunk is decoded once.

use std::collections::BTreeMap;
use std::ops::Range;

use hdf5_reader::storage::DynStorage;

use super::Stack;
use super::file::{File, SLICE_VALUES};
use super::layout::Axis;
use crate::fields::{Field, Node, Refusal, Values};

/// The nodes of one read lie within so many rows and columns.
const TILE_NODES: u64 = 512;

/// An index along an axis of the file, and what it is among the values wanted.
type Wanted<T> = (u64, T);

pub(in crate::fields) fn read(
    storage: DynStorage,
    fields: &[Field],
    stacks: &[Stack],
    values: &mut Values,
) -> Result<(), Refusal> {
    let file = File::open(storage)?;
    for stack in stacks {
        let mut times: Vec<Wanted<Option<usize>>> = match &stack.times {
            Some(known) => {
                let wanted = values.times.iter().enumerate();
                wanted.filter_map(|(at, &time)| Some((known.index_of(time)?, Some(at)))).collect()
            }
            None => vec![(0, None)],
        };
        times.sort_unstable();
        let field = |&(index, field): &(u64, Field)| Some((index, fields.binary_search(&field).ok()?));
        let levels: Vec<Wanted<usize>> = stack.levels.iter().filter_map(field).collect();
        let tiles = stack.tiles(&values.nodes);
        for times in runs(&times, stack.chunk(Axis::Time), u64::MAX) {
            for levels in runs(&levels, stack.chunk(Axis::Level), u64::MAX) {
                for nodes in &tiles {
                    stack.read_chunk(&file, times, levels, nodes, values)?;
                }
            }
        }
    }
    Ok(())
}

/// By how much a variable changes at its first node, between its first time and the next and last.
pub(super) fn change(file: &File, stack: &Stack) -> Result<f64, Refusal> {
    let Some(&(_, count, chunk)) = stack.axes.iter().find(|axis| axis.0 == Axis::Time) else {
        return Ok(0.0);
    };
    let ranges = stack.ranges(0..count.min(chunk).min(24), 0..1, [0..1, 0..1]);
    let mut found = file.slice(&stack.name, &ranges)?;
    if chunk == 1 {
        found.extend(file.slice(&stack.name, &stack.ranges(count - 1..count, 0..1, [0..1, 0..1]))?);
    }
    let [least, most] = [f64::min, f64::max].map(|pick| found.iter().copied().fold(f64::NAN, pick));
    Ok(stack.unit.factor * (most - least))
}

/// Splits ascending indices at the borders of chunks, and so that no run is longer than `longest`.
fn runs<T>(wanted: &[Wanted<T>], chunk: u64, longest: u64) -> impl Iterator<Item = &[Wanted<T>]> {
    wanted.chunk_by(move |one, next| one.0 / chunk == next.0 / chunk && one.0 / longest == next.0 / longest)
}

fn extent(indices: impl Iterator<Item = u64> + Clone) -> Range<u64> {
    indices.clone().min().unwrap_or(0)..indices.max().map_or(0, |last| last + 1)
}

impl Stack {
    fn chunk(&self, wanted: Axis) -> u64 {
        self.axes.iter().find(|axis| axis.0 == wanted).map_or(1, |axis| axis.2)
    }

    /// The nodes, with their places among all, in groups that share a chunk. Those of one chunk follow each other.
    fn tiles(&self, nodes: &[Node]) -> Vec<Vec<(Node, usize)>> {
        let mut tiles = BTreeMap::<[u64; 4], Vec<(Node, usize)>>::new();
        for (at, &node) in nodes.iter().enumerate() {
            let (row, column) = (u64::from(node.row), u64::from(node.column));
            let key = [
                row / self.chunk(Axis::Row),
                column / self.chunk(Axis::Column),
                row / TILE_NODES,
                column / TILE_NODES,
            ];
            tiles.entry(key).or_default().push((node, at));
        }
        tiles.into_values().collect()
    }

    fn ranges(
        &self,
        times: Range<u64>,
        levels: Range<u64>,
        [rows, columns]: [Range<u64>; 2],
    ) -> Vec<Range<u64>> {
        let range = |&(axis, size, _): &(Axis, u64, u64)| match axis {
            Axis::Time => times.clone(),
            Axis::Level => levels.clone(),
            Axis::Row => rows.clone(),
            Axis::Column => columns.clone(),
            Axis::Version => 0..size,
            Axis::First => 0..1,
        };
        self.axes.iter().map(range).collect()
    }

    /// Reads the box around some nodes of one chunk, in slices of bounded size.
    fn read_chunk(
        &self,
        file: &File,
        times: &[Wanted<Option<usize>>],
        levels: &[Wanted<usize>],
        nodes: &[(Node, usize)],
        values: &mut Values,
    ) -> Result<(), Refusal> {
        let area = [
            extent(nodes.iter().map(|(node, _)| node.row.into())),
            extent(nodes.iter().map(|(node, _)| node.column.into())),
        ];
        let length = |range: &Range<u64>| range.end - range.start;
        let versions = self.axes.iter().find(|axis| axis.0 == Axis::Version).map_or(1, |axis| axis.1);
        let fields_at_once = (SLICE_VALUES / (length(&area[0]) * length(&area[1]) * versions)).max(1);
        for levels in runs(levels, u64::MAX, fields_at_once) {
            let level_range = extent(levels.iter().map(|level| level.0));
            for times in runs(times, u64::MAX, fields_at_once / length(&level_range)) {
                let ranges =
                    self.ranges(extent(times.iter().map(|time| time.0)), level_range.clone(), area.clone());
                let found = file.slice(&self.name, &ranges)?;
                let offset_along = |wanted: Axis| {
                    let at = self.axes.iter().position(|axis| axis.0 == wanted);
                    let (start, stride) = at.map_or((0, 0), |at| {
                        (ranges[at].start, ranges[at + 1..].iter().map(length).product())
                    });
                    move |index: u64| ((index - start) * stride) as usize
                };
                let [of_time, of_level, of_row, of_column, of_version] =
                    [Axis::Time, Axis::Level, Axis::Row, Axis::Column, Axis::Version].map(offset_along);
                for &(node, node_at) in nodes {
                    let of_node = of_row(node.row.into()) + of_column(node.column.into());
                    for (&(time, time_at), &(level, field)) in
                        times.iter().flat_map(|time| levels.iter().map(move |level| (time, level)))
                    {
                        for version in 0..versions {
                            let value =
                                found[of_node + of_time(time) + of_level(level) + of_version(version)];
                            values.put(node_at, time_at, field, self.unit.factor * value + self.unit.offset);
                        }
                    }
                }
            }
        }
        Ok(())
    }
}
