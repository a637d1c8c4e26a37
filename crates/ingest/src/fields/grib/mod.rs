//! GRIB editions 1 and 2 (WMO Manual on Codes, FM 92). `grib-reader` parses the sections and undoes compression.

mod codes;
mod grid;
mod message;
mod values;
mod window;

use std::collections::BTreeSet;
use std::path::PathBuf;

use grib_reader::LatLonGrid;
use hdf5_reader::Storage;
use zenwet_core::time::UtcTime;

use self::message::{Message, Product};
pub(super) use self::values::read;
use self::window::Window;
use super::variable::needed;
use super::{Epoch, Field, FieldSet, Found, Index, Refusal, Variable, merged, widen};
use crate::atmosphere::Period;
use crate::input::limits;

/// A bulletin's heading may stand before the first message.
const HEADING_BYTES: usize = 128;
/// Real files have a few grids at most.
const MOST_GRIDS: usize = 16;

/// Where one field of one time is.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    /// `None` for the height of the ground.
    time: Option<UtcTime>,
    field: Field,
    member: u8,
    lead_h: f32,
    /// The start of its message.
    offset: u64,
    /// Its place among the fields of that message.
    part: u16,
}

/// The entries of one grid and producer.
struct Gathered {
    grid: LatLonGrid,
    centre: u16,
    edition: u8,
    is_compressed: bool,
    fields: BTreeSet<Field>,
    ends: Option<[UtcTime; 2]>,
    entries: Vec<Entry>,
}

pub(super) fn is_start(head: &[u8]) -> bool {
    message::find(&head[..head.len().min(HEADING_BYTES)]).is_some()
}

/// Goes through the messages' headers. Those before any damage are kept.
pub(super) fn search(storage: &dyn Storage, period: &Period, found: &mut Found) -> Result<(), Refusal> {
    let (mut window, mut gathered, mut offset) = (Window::new(storage), Vec::<Gathered>::new(), 0);
    loop {
        let message = match Message::next(&mut window, offset) {
            Ok(Some(message)) => message,
            Ok(None) => break,
            Err(refusal) => {
                found.refuse(refusal);
                break;
            }
        };
        offset = message.start + message.length;
        for product in message.products {
            match product {
                Ok(product) => add(&mut gathered, message.start, &product, period)?,
                Err(refusal) => found.refuse(refusal),
            }
        }
    }
    for Gathered { grid, centre, edition, is_compressed, fields, ends, mut entries } in gathered {
        let fields = needed(fields.into_iter().collect());
        entries.retain(|entry| fields.binary_search(&entry.field).is_ok());
        if entries.iter().any(|entry| entry.member != entries[0].member) {
            found.note_ensemble();
        }
        // Of one field's versions the first member's is kept, and of those the newest forecast.
        entries.sort_unstable_by_key(|entry| {
            (entry.time, entry.field, entry.member, entry.lead_h.to_bits(), entry.offset)
        });
        entries.dedup_by_key(|entry| (entry.time, entry.field));
        entries.shrink_to_fit();
        let epoch = |entry: &Entry| Some(Epoch { time: entry.time?, lead_h: entry.lead_h });
        found.sets.push(FieldSet {
            mesh: grid::mesh(&grid)?,
            centre: Some(centre),
            fields,
            epochs: merged(entries.iter().filter_map(epoch).collect()),
            ends,
            is_compressed,
            format: if edition == 1 { "GRIB 1" } else { "GRIB 2" },
            path: PathBuf::new(),
            store: None,
            index: Index::Grib(entries),
        });
    }
    Ok(())
}

fn add(gathered: &mut Vec<Gathered>, offset: u64, product: &Product, period: &Period) -> Result<(), Refusal> {
    let Product { field, centre, member, part, edition, epoch: Epoch { time, lead_h }, .. } = *product;
    if gathered.iter().map(|set| set.entries.len()).sum::<usize>() >= limits::MODEL_FIELDS {
        return Err(Refusal::oversized(format_args!("more than {} fields", limits::MODEL_FIELDS)));
    }
    let index = match gathered.iter().position(|set| set.grid == product.grid && set.centre == centre) {
        Some(index) => index,
        None if gathered.len() == MOST_GRIDS => {
            return Err(Refusal::oversized(format_args!("more than {MOST_GRIDS} grids")));
        }
        None => {
            let (grid, fields, entries) = (product.grid.clone(), BTreeSet::new(), Vec::new());
            gathered.push(Gathered {
                grid,
                centre,
                edition,
                is_compressed: false,
                fields,
                ends: None,
                entries,
            });
            gathered.len() - 1
        }
    };
    let set = &mut gathered[index];
    let is_new = set.fields.insert(field);
    if set.fields.len() > limits::MODEL_LEVELS {
        return Err(Refusal::oversized(format_args!("more than {} levels", limits::MODEL_LEVELS)));
    }
    set.is_compressed |= product.plain.is_none();
    let time = Some(time).filter(|_| field.variable != Variable::GroundHeight);
    time.into_iter().for_each(|time| widen(&mut set.ends, time));
    if time.map_or(is_new, |time| period.contains(&time)) {
        set.entries.push(Entry { time, field, member, lead_h, offset, part });
    }
    Ok(())
}
