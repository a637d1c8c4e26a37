//! The values lately read from weather-model files, so that stations share the decoding of a field.

use std::collections::{BTreeSet, VecDeque};
use std::sync::Arc;

use zenwet_core::time::UtcTime;
use zenwet_core::weather::Place;
use zenwet_ingest::Result;
use zenwet_ingest::fields::{Corner, FieldSet, Node, Values};

/// The values that are kept take no more memory than this.
const HELD_BYTES: usize = 80 << 20;
/// The places that are read together take no more than this, which holds a day of all levels for 1500 of them.
const SHARED_BYTES: usize = 60 << 20;
/// It also bounds the search for a slab.
const MOST_SLABS: usize = 2048;
/// A file's header and a solution place a station closer together than this.
const SAME_PLACE_KM: f64 = 1.0;

/// One reading of one set.
#[derive(Debug)]
struct Slab {
    set: usize,
    values: Arc<Values>,
}

#[derive(Debug, Default)]
pub(super) struct Cache {
    /// The oldest comes first.
    slabs: VecDeque<Slab>,
    expected: Vec<Place>,
}

impl Cache {
    pub fn expect(&mut self, places: Vec<Place>) {
        let mut seen = BTreeSet::new();
        let key =
            |place: &Place| [place.latitude_deg, place.longitude_deg].map(|deg| (deg * 1e3).round() as i64);
        self.expected = places.into_iter().filter(|place| seen.insert(key(place))).collect();
    }

    /// Readings that between them have all the times at all the corners of a place.
    ///
    /// `place_bytes` is what one place takes in all the sets that are being read.
    pub fn values(
        &mut self,
        (index, set): (usize, &FieldSet),
        corners: &[Corner],
        times: &[UtcTime],
        place: Place,
        place_bytes: usize,
    ) -> Result<Vec<Arc<Values>>> {
        let has_corners = |slab: &&Slab| {
            slab.set == index && corners.iter().all(|corner| slab.values.has_node(corner.node))
        };
        let (mut found, mut missing) = (Vec::new(), times.to_vec());
        for Slab { values, .. } in self.slabs.iter().rev().filter(has_corners) {
            let count = missing.len();
            missing.retain(|&time| values.at(corners[0].node, time).is_none());
            found.extend((missing.len() < count).then(|| Arc::clone(values)));
        }
        if missing.is_empty() {
            return Ok(found);
        }
        let mut nodes: Vec<Node> = corners.iter().map(|corner| corner.node).collect();
        if set.is_compressed {
            let others = self.following(place).filter_map(|other| set.mesh.around(other));
            let is_held = |corner: &Corner| {
                let mut own = self.slabs.iter().filter(|slab| slab.set == index);
                own.any(|slab| slab.values.at(corner.node, missing[0]).is_some())
            };
            let others = others.filter(|corners| !corners.iter().all(is_held));
            nodes.extend(others.take(SHARED_BYTES / place_bytes.max(1)).flatten().map(|corner| corner.node));
        }
        self.make_room(nodes.len() * missing.len() * set.fields.len() * size_of::<f32>());
        let values = Arc::new(set.read(&nodes, &missing)?);
        self.slabs.push_back(Slab { set: index, values: Arc::clone(&values) });
        found.push(values);
        Ok(found)
    }

    /// The expected places, beginning with the one that is asked for.
    fn following(&self, place: Place) -> impl Iterator<Item = Place> {
        let own = self.expected.iter().position(|other| other.distance_km(place) < SAME_PLACE_KM);
        let (earlier, later) = self.expected.split_at(own.unwrap_or(0));
        later.iter().chain(earlier).copied()
    }

    fn make_room(&mut self, bytes: usize) {
        let mut held: usize = self.slabs.iter().map(|slab| slab.values.bytes()).sum();
        while held + bytes > HELD_BYTES || self.slabs.len() >= MOST_SLABS {
            let Some(oldest) = self.slabs.pop_front() else { break };
            held -= oldest.values.bytes();
        }
    }
}
