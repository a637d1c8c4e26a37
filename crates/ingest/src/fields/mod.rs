//! A weather model's fields on a latitude-longitude grid, in GRIB or netCDF.
//!
//! Opening a file reads only what says where its values are. They are read later, for some nodes and times.

mod grib;
mod mesh;
mod netcdf;
mod refusal;
mod variable;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::time::UtcTime;

pub use self::mesh::{Corner, Mesh, Node};
use self::refusal::Refusal;
pub use self::variable::{Field, Variable};
use crate::atmosphere::Period;
use crate::input::store::Store;
use crate::input::{InputError, Kind, Loaded, Result, Source};

/// One instant of a model.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Epoch {
    /// When the values hold.
    pub time: UtcTime,
    /// How long after its analysis that is.
    pub lead_h: f32,
}

/// The fields of one file that share a grid.
#[derive(Debug)]
pub struct FieldSet {
    /// The grid.
    pub mesh: Mesh,
    /// The producer's number in WMO's table C-11, if the file tells it.
    pub centre: Option<u16>,
    /// What it holds that is of use, in ascending order.
    pub fields: Vec<Field>,
    /// Its instants within the period, in order. The height of the ground has none, as it holds at any time.
    pub epochs: Vec<Epoch>,
    /// Its first and last instant, within the period or not.
    pub ends: Option<[UtcTime; 2]>,
    /// Whether values come only by decoding many others, so that places are best read together.
    pub is_compressed: bool,
    /// The format's name.
    pub format: &'static str,
    path: PathBuf,
    /// `None` if nothing in it can be wanted.
    store: Option<Arc<Store>>,
    index: Index,
}

#[derive(Debug)]
enum Index {
    Grib(Vec<grib::Entry>),
    Netcdf(Vec<netcdf::Stack>),
}

/// The values of a [`FieldSet`] at some nodes and times.
#[derive(Debug)]
pub struct Values {
    nodes: Vec<Node>,
    times: Vec<UtcTime>,
    field_count: usize,
    values: Vec<f32>,
}

impl Values {
    /// Each of the set's fields in its [`Variable`]'s unit, with NaN for a missing value. It is `None` if this node
    /// or time was not read.
    pub fn at(&self, node: Node, time: UtcTime) -> Option<&[f32]> {
        let start = self.start(self.nodes.binary_search(&node).ok()?, self.times.binary_search(&time).ok()?);
        Some(&self.values[start..start + self.field_count])
    }

    /// Whether a node was read.
    pub fn has_node(&self, node: Node) -> bool {
        self.nodes.binary_search(&node).is_ok()
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.values[..]) + size_of_val(&self.nodes[..]) + size_of_val(&self.times[..])
    }

    fn start(&self, node: usize, time: usize) -> usize {
        (node * self.times.len() + time) * self.field_count
    }

    /// Keeps the first finite value that it is given for a node, time and field. No time means every time.
    fn put(&mut self, node: usize, time: Option<usize>, field: usize, value: f64) {
        for time in time.map_or(0..self.times.len(), |time| time..time + 1) {
            let place = self.start(node, time) + field;
            if self.values[place].is_nan() && (value as f32).is_finite() {
                self.values[place] = value as f32;
            }
        }
    }
}

impl FieldSet {
    /// Reads every field at these nodes of the mesh and these times.
    pub fn read(&self, nodes: &[Node], times: &[UtcTime]) -> Result<Values> {
        let (nodes, times, field_count) =
            (ordered(nodes.to_vec()), ordered(times.to_vec()), self.fields.len());
        let values = vec![f32::NAN; nodes.len() * times.len() * field_count];
        let mut values = Values { nodes, times, field_count, values };
        let Some(store) = &self.store else { return Ok(values) };
        guarded(&self.path, || match &self.index {
            Index::Grib(entries) => grib::read(&*store.open()?, self, entries, &mut values),
            Index::Netcdf(stacks) => netcdf::read(store.open()?, &self.fields, stacks, &mut values),
        })?;
        Ok(values)
    }

    /// Whether it has a variable, at any level.
    pub fn has(&self, variable: Variable) -> bool {
        self.fields.iter().any(|field| field.variable == variable)
    }
}

/// What the search of one store found.
#[derive(Default)]
struct Found {
    sets: Vec<FieldSet>,
    /// Why fields that would have been of use are not read.
    refusals: Vec<Refusal>,
    /// What was chosen.
    notes: Vec<String>,
}

/// Finds the fields of a period in a GRIB or netCDF file, or in a zip archive of them.
///
/// The checksum is left empty, since it would take reading the whole file.
pub fn open_fields(source: &Source, period: &Period) -> Result<Loaded<Vec<FieldSet>>> {
    let path = source.path();
    source.kind()?.require(Kind::ModelFields, path)?;
    let mut found = Found::default();
    for store in source.stores(is_start).map_err(|cause| InputError::from_io(path, &cause))? {
        let (store, known) = (Arc::new(store), found.sets.len());
        guarded(path, || {
            let storage = store.open()?;
            match netcdf::is_start(&storage.read_range(0, storage.len().min(8) as usize)?) {
                true => netcdf::search(storage, period, &mut found),
                false => grib::search(&*storage, period, &mut found),
            }
        })?;
        for set in &mut found.sets[known..] {
            let is_of_use = !set.epochs.is_empty() || set.has(Variable::GroundHeight);
            (set.path, set.store) = (path.to_owned(), is_of_use.then(|| Arc::clone(&store)));
        }
    }
    let Found { sets, mut refusals, notes } = found;
    refusals.sort_by_key(|refusal| !refusal.is_damage());
    if sets.is_empty() {
        return Err(refusals.into_iter().next().unwrap_or_else(Refusal::no_variables).of_file(path));
    }
    let told = refusals.into_iter().map(|refusal| match refusal.is_damage() {
        true => Diagnostic::new(Bearing::BadInput, "model_file_damaged", refusal.of_file(path).to_string()),
        false => Diagnostic::new(Bearing::Dropped, "model_fields_unread", refusal.of_file(path).to_string()),
    });
    let note = |text| Diagnostic::new(Bearing::Note, "model_member", format!("{}: {text}", path.display()));
    let diagnostics = told.chain(notes.into_iter().map(note)).collect();
    Ok(Loaded { value: sets, diagnostics, path: path.to_owned(), checksum: String::new() })
}

impl Found {
    fn refuse(&mut self, refusal: Refusal) {
        const MOST: usize = 4;
        if !self.refusals.contains(&refusal) && (self.refusals.len() < MOST || refusal.is_damage()) {
            self.refusals.push(refusal);
        }
    }

    fn note_ensemble(&mut self) {
        let note = "it holds an ensemble, of which the first member is used".to_owned();
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }
}

/// Whether a file that begins so is GRIB, or netCDF other than our own series.
pub(crate) fn is_start(head: &[u8]) -> bool {
    match netcdf::is_start(head) {
        true => !crate::delays::is_own_netcdf(head),
        false => grib::is_start(head),
    }
}

/// The decoders are other people's, and a file that makes one panic must cost only itself.
fn guarded(path: &Path, work: impl FnOnce() -> std::result::Result<(), Refusal>) -> Result<()> {
    let outcome = catch_unwind(AssertUnwindSafe(work));
    outcome.unwrap_or_else(|_| Err(Refusal::damaged("its decoder failed"))).map_err(|why| why.of_file(path))
}

fn ordered<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort_unstable();
    items.dedup();
    items
}

fn widen(ends: &mut Option<[UtcTime; 2]>, time: UtcTime) {
    *ends = Some(ends.map_or([time; 2], |[first, last]| [first.min(time), last.max(time)]));
}

/// One epoch for each time, with the longest lead of its fields.
fn merged(mut epochs: Vec<Epoch>) -> Vec<Epoch> {
    epochs.sort_by(|one, other| one.time.cmp(&other.time).then(other.lead_h.total_cmp(&one.lead_h)));
    epochs.dedup_by_key(|epoch| epoch.time);
    epochs.shrink_to_fit();
    epochs
}
