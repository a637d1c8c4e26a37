//! netCDF in its classic formats and netCDF-4, by the CF conventions and the names of ECMWF and cfgrib.

mod file;
mod layout;
mod names;
mod times;
mod values;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use hdf5_reader::storage::DynStorage;
use netcdf_reader::NcVariable;

use self::file::{File, text};
use self::layout::{Axis, Layout};
use self::names::Unit;
use self::times::Times;
pub(super) use self::values::read;
use super::variable::needed;
use super::{Field, FieldSet, Found, Index, Mesh, Refusal, Variable, merged};
use crate::atmosphere::Period;

/// The ground's height in two fields differs by less than this, for all their packing.
const SAME_GROUND_M: f64 = 2.0;

/// One netCDF variable, with all its times and levels.
#[derive(Debug)]
pub(super) struct Stack {
    name: String,
    unit: Unit,
    /// What each dimension is, its size, and the size of a stored chunk along it.
    axes: Vec<(Axis, u64, u64)>,
    /// The field at each index of the levels that is of use.
    levels: Vec<(u64, Field)>,
    /// `None` for the height of the ground.
    times: Option<Arc<Times>>,
}

pub(super) fn is_start(head: &[u8]) -> bool {
    matches!(head, [b'C', b'D', b'F', 1 | 2 | 5, ..]) || head.starts_with(b"\x89HDF\r\n\x1a\n")
}

pub(super) fn search(storage: DynStorage, period: &Period, found: &mut Found) -> Result<(), Refusal> {
    let file = File::open(storage)?;
    let (mut by_grid, mut known_times) = (BTreeMap::<[&str; 2], Vec<Stack>>::new(), BTreeMap::new());
    let mut compressed = false;
    for variable in file.variables()?.iter().filter(|variable| names::is_known(variable)) {
        match stack(&file, variable, period, &mut known_times) {
            Ok(Some((layout, stack))) => {
                if layout.has_members {
                    found.note_ensemble();
                }
                compressed |= file.chunk(variable)?.is_some();
                by_grid.entry(layout.coordinates).or_default().push(stack);
            }
            Ok(None) => {}
            Err(refusal) if refusal.is_damage() => return Err(refusal),
            Err(refusal) => found.refuse(refusal),
        }
    }
    for ([latitude, longitude], mut stacks) in by_grid {
        let mesh = Mesh::new(file.axis(latitude)?, file.axis(longitude)?)
            .ok_or_else(|| Refusal::damaged("its grid has impossible coordinates"))?;
        let fields = needed(stacks.iter().flat_map(|stack| &stack.levels).map(|level| level.1).collect());
        stacks
            .iter_mut()
            .for_each(|stack| stack.levels.retain(|level| fields.binary_search(&level.1).is_ok()));
        stacks.retain(|stack| !stack.levels.is_empty());
        let mut times: Vec<&Arc<Times>> = stacks.iter().filter_map(|stack| stack.times.as_ref()).collect();
        times.dedup_by(|one, other| Arc::ptr_eq(one, other));
        let mut ends = None;
        times.iter().flat_map(|times| times.ends).flatten().for_each(|time| super::widen(&mut ends, time));
        found.sets.push(FieldSet {
            mesh,
            centre: file.centre(),
            fields,
            epochs: merged(times.iter().flat_map(|times| &times.epochs).map(|epoch| epoch.0).collect()),
            ends,
            is_compressed: compressed,
            format: file.format(),
            path: PathBuf::new(),
            store: None,
            index: Index::Netcdf(stacks),
        });
    }
    Ok(())
}

/// `None` if the variable is of no use where it is given, such as the temperature of the soil.
fn stack<'a>(
    file: &'a File,
    source: &'a NcVariable,
    period: &Period,
    known_times: &mut BTreeMap<&'a str, Arc<Times>>,
) -> Result<Option<(Layout<'a>, Stack)>, Refusal> {
    let layout = Layout::of(file, source)?;
    let Some(variable) = names::variable(source, layout.levels_pa.is_some()) else { return Ok(None) };
    let levels: Vec<(u64, Field)> = match &layout.levels_pa {
        Some(all) => {
            (0..).zip(all).filter_map(|(at, &pa)| Some((at, Field::on_level(variable, pa)?))).collect()
        }
        None => vec![(0, Field::single(variable))],
    };
    if levels.is_empty() || source.dimensions.iter().any(|dimension| dimension.size == 0) {
        return Ok(None);
    }
    file.check_whole(source)?;
    let times = match layout.time {
        _ if variable == Variable::GroundHeight => None,
        Some(time) if let Some(known) = known_times.get(&*time.name) => Some(Arc::clone(known)),
        Some(time) => {
            let times = Arc::new(Times::read(file, time, period)?);
            known_times.insert(&time.name, Arc::clone(&times));
            Some(times)
        }
        None => {
            return Err(Refusal::unfit(format!("its {variable} has no time"), "keep the time coordinate"));
        }
    };
    let chunk = file.chunk(source)?;
    let sized = |(index, &axis): (usize, &Axis)| {
        let stored = chunk.as_ref().and_then(|sizes| sizes.get(index)).map(|&size| u64::from(size).max(1));
        (axis, source.dimensions[index].size, stored.unwrap_or(axis.reach_without_chunks()))
    };
    let axes = layout.axes.iter().enumerate().map(sized).collect();
    let unit = names::unit(variable, &source.name, &text(source, "units"))?;
    let stack = Stack { name: source.name.clone(), unit, axes, levels, times };
    // An order of one pressure level used to come without any word of the level.
    if variable == Variable::GroundHeight && values::change(file, &stack)? > SAME_GROUND_M {
        let problem =
            "its geopotential changes with time, so it is of a pressure level that it does not name";
        return Err(Refusal::unfit(problem, "order two or more pressure levels"));
    }
    Ok(Some((layout, stack)))
}
