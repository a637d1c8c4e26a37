//! The values of GRIB fields at some nodes.

use grib_reader::{GribFile, ScaledPackingParams};
use hdf5_reader::Storage;

use super::Entry;
use super::message::Message;
use super::window::Window;
use crate::fields::{FieldSet, Node, Refusal, Values};
use crate::input::limits;

pub(in crate::fields) fn read(
    storage: &dyn Storage,
    set: &FieldSet,
    entries: &[Entry],
    values: &mut Values,
) -> Result<(), Refusal> {
    let mut window = Window::new(storage);
    let columns = set.mesh.longitudes_deg.len() as u64;
    let point = |node: &Node| u64::from(node.row) * columns + u64::from(node.column);
    let points: Vec<u64> = values.nodes.iter().map(point).collect();
    for index in std::iter::once(None).chain((0..values.times.len()).map(Some)) {
        let time = index.map(|index| values.times[index]);
        let from = entries.partition_point(|entry| entry.time < time);
        for entry in entries[from..].iter().take_while(|entry| entry.time == time) {
            let Ok(field) = set.fields.binary_search(&entry.field) else { continue };
            for (node, value) in field_at(&mut window, entry, &points)?.into_iter().enumerate() {
                values.put(node, index, field, value);
            }
        }
    }
    Ok(())
}

fn field_at(window: &mut Window, entry: &Entry, points: &[u64]) -> Result<Vec<f64>, Refusal> {
    let changed = || Refusal::damaged("it changed while it was in use");
    let message = Message::at(window, entry.offset)?;
    let product = message.products.iter().flatten().find(|one| one.part == entry.part).ok_or_else(changed)?;
    if let Some((packing, start)) = &product.plain {
        return points
            .iter()
            .map(|&point| Ok(product.factor * unpack(window, packing, *start, point)?))
            .collect();
    }
    let bytes = window.bytes(message.start, message.length as usize)?.to_vec();
    let file = GribFile::builder().max_decoded_points(limits::MODEL_NODES).from_bytes(bytes)?;
    let all = file.message(entry.part.into())?.read_flat_data_as_f32()?;
    let value = |&point: &u64| Ok(product.factor * f64::from(*all.get(point as usize).ok_or_else(changed)?));
    points.iter().map(value).collect()
}

/// Regulation 92.9.4: Y 10^D = R + X 2^E, where X is a node's bits.
fn unpack(
    window: &mut Window,
    packing: &ScaledPackingParams,
    start: u64,
    point: u64,
) -> Result<f64, Refusal> {
    let width = u64::from(packing.bits_per_value);
    let (first_byte, skipped) = (point * width / 8, point * width % 8);
    let count = (skipped + width).div_ceil(8);
    let bits = window.number(start + first_byte, count as usize)? >> (8 * count - skipped - width);
    let scaled = (bits & ((1 << width) - 1)) as f64 * 2_f64.powi(packing.binary_scale.into());
    Ok((f64::from(packing.reference_value) + scaled) / 10_f64.powi(packing.decimal_scale.into()))
}
