//! One filter's way through its half of a schedule. The slots of eliminated parameters are used again.

use crate::information::{Eliminated, Information};
use crate::rows::{Block, Rows};
use crate::schedule::{Parameter, Schedule, Step};

/// The history has room from the start for this many active parameters.
const USUAL_MOST_ACTIVE: usize = 160;

/// The end of the schedule that a filter starts from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum End {
    First,
    Last,
}

/// An eliminated parameter is `value − gains · x`, with an error of this variance, where x are the parameters that
/// were then active.
pub(crate) struct Elimination {
    pub parameter: Parameter,
    pub value: f64,
    pub variance: f64,
    /// Where its gains lie in [`History::gains`].
    gains: std::ops::Range<usize>,
}

/// What a filter leaves for the smoother.
#[derive(Default)]
pub(crate) struct History {
    /// The slot of each parameter that this filter met.
    pub slots: Vec<u32>,
    /// The number of slots that it needed.
    pub size: usize,
    pub eliminations: Vec<Elimination>,
    gains: Vec<f64>,
    /// The parameters that were still active when it stopped.
    pub active: Vec<Parameter>,
}

impl History {
    #[inline]
    pub fn slot(&self, parameter: Parameter) -> usize {
        self.slots[parameter.index()] as usize
    }

    /// An elimination's gains, by slot.
    pub fn gains(&self, elimination: &Elimination) -> &[f64] {
        &self.gains[elimination.gains.clone()]
    }
}

pub(crate) struct Sweep {
    information: Information,
    /// The active parameter of each slot, up to the highest that is occupied.
    active: Vec<Option<Parameter>>,
    pub history: History,
}

impl Sweep {
    fn new(parameter_count: usize) -> Self {
        let history = History { slots: vec![0; parameter_count], ..History::default() };
        Self { information: Information::new(), active: Vec::new(), history }
    }

    /// Filters from one end to the middle.
    pub fn to_middle<Key>(schedule: &Schedule<Key>, end: End, measure: &impl Fn(usize, &mut Rows)) -> Self {
        // A turn is a step counted from this filter's end. The one mapping serves both ways.
        let count = schedule.steps.len();
        let mirrored = |position: usize| if end == End::First { position } else { count - 1 - position };
        let turns = if end == End::First { count / 2 } else { count - count / 2 };
        let (mut arrivals, mut departures) = (Vec::new(), Vec::new());
        for (index, validity) in schedule.validities.iter().enumerate() {
            let (one, other, parameter) =
                (mirrored(validity.first), mirrored(validity.last), Parameter(index as u32));
            arrivals.extend((one.min(other) < turns).then_some((one.min(other), parameter)));
            departures
                .extend((one.max(other) < turns && !validity.is_kept).then_some((one.max(other), parameter)));
        }
        for events in [&mut arrivals, &mut departures] {
            events.sort_by_key(|&(turn, _)| std::cmp::Reverse(turn));
        }

        let (mut sweep, mut block) = (Self::new(schedule.validities.len()), Block::new());
        // Room that is never touched costs nothing, while growing would copy megabytes.
        sweep.history.eliminations.reserve(departures.len());
        sweep.history.gains.reserve(departures.len() * USUAL_MOST_ACTIVE);
        for turn in 0..turns {
            while let Some((_, parameter)) = arrivals.pop_if(|event| event.0 == turn) {
                sweep.activate(parameter);
            }
            let Self { information, history, .. } = &mut sweep;
            match schedule.steps[mirrored(turn)] {
                Step::Constraint { terms, count, value, weight } => {
                    let by_slot = terms[..count].iter().map(|&(parameter, by)| (history.slot(parameter), by));
                    information.add_row(by_slot, value, weight);
                }
                Step::Epoch(epoch) => {
                    Rows::gather(&history.slots, information, &mut block, |rows| measure(epoch, rows));
                }
            }
            while let Some((_, parameter)) = departures.pop_if(|event| event.0 == turn) {
                sweep.eliminate(parameter);
            }
        }
        sweep.history.active = sweep.active.iter().flatten().copied().collect();
        sweep
    }

    /// Adds what the two filters know of their active parameters, and eliminates those.
    pub fn meet(halves: [&mut Self; 2]) -> Self {
        let mut middle = Self::new(halves[0].history.slots.len());
        let mut parameters = [&halves[0].history.active[..], &halves[1].history.active].concat();
        parameters.sort_unstable();
        parameters.dedup();
        parameters.iter().for_each(|&parameter| middle.activate(parameter));
        for Self { information, history, .. } in halves {
            let slots = history
                .active
                .iter()
                .map(|&parameter| (history.slot(parameter), middle.history.slot(parameter)));
            middle.information.add(information, &slots.collect::<Vec<_>>());
        }
        parameters.iter().rev().for_each(|&parameter| middle.eliminate(parameter));
        middle
    }

    fn activate(&mut self, parameter: Parameter) {
        let slot = self.active.iter().position(Option::is_none).unwrap_or_else(|| {
            self.active.push(None);
            self.active.len() - 1
        });
        self.information.make_room_for(slot);
        self.history.size = self.information.matrix.size;
        self.history.slots[parameter.index()] = slot as u32;
        self.active[slot] = Some(parameter);
    }

    fn eliminate(&mut self, parameter: Parameter) {
        let (slot, width, history) = (self.history.slot(parameter), self.active.len(), &mut self.history);
        let Eliminated { pivot, value, gains } = self.information.eliminate(slot, width);
        let start = history.gains.len();
        history.gains.extend_from_slice(gains);
        let gains = start..history.gains.len();
        history.eliminations.push(Elimination { parameter, value, variance: 1.0 / pivot, gains });
        self.active[slot] = None;
        while self.active.pop_if(|parameter| parameter.is_none()).is_some() {}
    }
}
