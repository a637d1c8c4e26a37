//! Joins the files that have the same nodes around a place, so that variables may be spread over several.

use std::collections::BTreeSet;
use std::sync::Arc;

use zenwet_core::time::UtcTime;
use zenwet_core::weather::Place;
use zenwet_ingest::fields::{Corner, Epoch, Field, FieldSet, Values, Variable};
use zenwet_vapour::Span;
use zenwet_vapour::model::{GAP_H, ModelColumn, ModelEpoch, ModelLevel};

/// The ground's height holds at any time, and is read for this one.
const ANY_TIME: UtcTime = UtcTime::from_nanoseconds(0);

/// The sets, each with the index of its file.
type Sets = [(FieldSet, usize)];

/// One set at one place.
pub(super) struct Part {
    pub set: usize,
    pub corners: Vec<Corner>,
}

/// The sets of one producer and grid.
pub(super) struct Grid {
    parts: Vec<Part>,
    centre: Option<u16>,
    /// A set that has the ground's height, for the times at which none of the parts has.
    ground: Option<Part>,
    /// The epochs to read.
    pub times: Vec<UtcTime>,
}

fn within(set: &FieldSet, span: Span) -> &[Epoch] {
    let later = &set.epochs[set.epochs.partition_point(|epoch| epoch.time < span.from)..];
    &later[..later.partition_point(|epoch| epoch.time <= span.to)]
}

impl Grid {
    /// The grids that have a place at or near a span.
    pub fn around(sets: &Sets, place: Place, span: Span) -> Vec<Self> {
        let part = |set: usize| Some(Part { set, corners: sets[set].0.mesh.around(place)? });
        let mut grids: Vec<Self> = Vec::new();
        let timely = (0..sets.len()).filter(|&set| !within(&sets[set].0, span.widened(GAP_H)).is_empty());
        for part in timely.filter_map(part) {
            let centre = sets[part.set].0.centre;
            match grids.iter_mut().find(|grid| grid.admits(&part, centre)) {
                Some(grid) => {
                    grid.centre = grid.centre.or(centre);
                    grid.parts.push(part);
                }
                None => grids.push(Self { parts: vec![part], centre, ground: None, times: Vec::new() }),
            }
        }
        let has_ground = |set: &usize| sets[*set].0.has(Variable::GroundHeight);
        for grid in &mut grids {
            grid.times = grid.times_for(sets, span);
            let mut grounds = (0..sets.len()).filter(has_ground).filter_map(part);
            grid.ground = grounds.find(|ground| grid.admits(ground, sets[ground.set].0.centre));
        }
        grids
    }

    /// Two models on one grid have different ground, so their fields must not be mixed.
    fn admits(&self, part: &Part, centre: Option<u16>) -> bool {
        let own = &self.parts[0].corners;
        self.centre.zip(centre).is_none_or(|(one, other)| one == other)
            && own.len() == part.corners.len()
            && own.iter().zip(&part.corners).all(|(one, other)| one.is_at(other))
    }

    /// Those within the span, and those that enclose it. Levels are often ordered less often than the surface.
    fn times_for(&self, sets: &Sets, span: Span) -> Vec<UtcTime> {
        let mut times = BTreeSet::new();
        for has_levels in [false, true] {
            let own = self.parts.iter().map(|part| &sets[part.set].0);
            let own =
                own.filter(|set| set.fields.iter().any(|field| field.variable.is_on_levels()) == has_levels);
            let near: BTreeSet<UtcTime> =
                own.flat_map(|set| within(set, span.widened(GAP_H))).map(|epoch| epoch.time).collect();
            times.extend(near.range(span.range()));
            times
                .extend(near.range(..=span.from).next_back().into_iter().chain(near.range(span.to..).next()));
        }
        times.into_iter().collect()
    }

    /// The memory that its values at one place take.
    pub fn bytes(&self, sets: &Sets) -> usize {
        let Some(span) = Span::of(self.times.iter().copied()) else { return 0 };
        let values = |part: &Part| 4 * within(&sets[part.set].0, span).len() * sets[part.set].0.fields.len();
        self.parts.iter().map(values).sum::<usize>() * size_of::<f32>()
    }

    /// Hands over some of its times, in order.
    pub fn read(
        &self,
        sets: &Sets,
        times: &[UtcTime],
        values_of: &mut impl FnMut(&Part, &[UtcTime]) -> Vec<Arc<Values>>,
        take: &mut dyn FnMut(ModelEpoch),
    ) {
        let Some(span) = Span::of(times.iter().copied()) else { return };
        let (mut held, mut offers) = (Vec::new(), Vec::new());
        for (index, part) in self.parts.iter().enumerate() {
            let epochs = within(&sets[part.set].0, span)
                .iter()
                .filter(|epoch| times.binary_search(&epoch.time).is_ok());
            let own: Vec<UtcTime> = epochs.clone().map(|epoch| epoch.time).collect();
            held.push(if own.is_empty() { Vec::new() } else { values_of(part, &own) });
            offers.extend(epochs.map(|epoch| (*epoch, index)));
        }
        // Of several forecasts for one time, the newest has the first word.
        offers.sort_by(|(one, _), (other, _)| {
            one.time.cmp(&other.time).then(one.lead_h.total_cmp(&other.lead_h))
        });
        let (corners, mut ground) = (&self.parts[0].corners, None);
        for offers in offers.chunk_by(|one, other| one.0.time == other.0.time) {
            let (time, mut lead_h) = (offers[0].0.time, 0.0_f32);
            let mut columns: Vec<_> =
                corners.iter().map(|corner| (corner.weight, ModelColumn::default())).collect();
            for &(epoch, index) in offers {
                if fill(&mut columns, sets, &self.parts[index], &held[index], time) {
                    lead_h = lead_h.max(epoch.lead_h);
                }
            }
            if let Some(part) =
                self.ground.as_ref().filter(|_| columns.iter().all(|node| node.1.ground_m.is_none()))
            {
                fill(
                    &mut columns,
                    sets,
                    part,
                    ground.get_or_insert_with(|| values_of(part, &[ANY_TIME])),
                    ANY_TIME,
                );
            }
            let spacing_deg = sets[self.parts[0].set].0.mesh.spacing_deg();
            take(ModelEpoch { time, lead_h: lead_h.into(), spacing_deg, columns });
        }
    }
}

/// Adds a part's values to those that the columns have, and tells whether any was new.
fn fill(
    columns: &mut [(f64, ModelColumn)],
    sets: &Sets,
    part: &Part,
    held: &[Arc<Values>],
    time: UtcTime,
) -> bool {
    let mut is_new = false;
    for ((_, column), corner) in columns.iter_mut().zip(&part.corners) {
        let values = held.iter().find_map(|values| values.at(corner.node, time)).unwrap_or_default();
        // Surface pressure goes with its own file's ground, if that has one.
        let had_pressure = column.surface_hpa.is_some();
        let has_pressure = sets[part.set].0.has(Variable::SurfacePressure);
        for (&field, &value) in
            sets[part.set].0.fields.iter().zip(values).filter(|(_, value)| !value.is_nan())
        {
            let slot = slot(column, field);
            if slot.is_none() || (field.variable == Variable::GroundHeight && has_pressure && !had_pressure) {
                (*slot, is_new) = (Some(value.into()), true);
            }
        }
    }
    is_new
}

fn slot(column: &mut ModelColumn, Field { variable, level_pa }: Field) -> &mut Option<f64> {
    let pressure_hpa = f64::from(level_pa) / 100.0;
    let at = column.levels.partition_point(|level| level.pressure_hpa > pressure_hpa);
    if variable.is_on_levels() && column.levels.get(at).is_none_or(|level| level.pressure_hpa != pressure_hpa)
    {
        column.levels.insert(at, ModelLevel { pressure_hpa, ..ModelLevel::default() });
    }
    match variable {
        Variable::GroundHeight => &mut column.ground_m,
        Variable::SurfacePressure => &mut column.surface_hpa,
        Variable::SeaLevelPressure => &mut column.sea_level_hpa,
        Variable::SurfaceTemperature => &mut column.surface_k,
        Variable::SurfaceDewPoint => &mut column.dew_point_k,
        Variable::SurfaceHumidity => &mut column.surface_humidity,
        Variable::ColumnWater => &mut column.water_mm,
        Variable::Height => &mut column.levels[at].height_m,
        Variable::Temperature => &mut column.levels[at].temperature_k,
        Variable::SpecificHumidity => &mut column.levels[at].specific_humidity,
        Variable::RelativeHumidity => &mut column.levels[at].humidity_percent,
    }
}
