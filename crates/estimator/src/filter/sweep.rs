//! One filter's way through its half of a plan. Living states occupy slots of a dense matrix, and slots are reused.

use super::Wanted;
use super::information::Information;
use super::kernels::{Block, LANES};
use super::plan::{Plan, Reach, State, Step};
use super::rows::{Batch, Rows};

/// Where a filter starts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum End {
    First,
    Last,
}

/// A removed state, as `value − gains · (the states then alive)` plus an error of this variance.
pub(super) struct Elimination {
    pub state: State,
    /// Whether another state was removed during its life, and so has a gain for it.
    pub has_dependants: bool,
    pub value: f64,
    pub variance: f64,
    /// Where its gains end in [`Record::gains`]; they start where the previous ones end.
    gains_end: usize,
}

/// What a filter leaves for the smoother.
#[derive(Default)]
pub(super) struct Record {
    /// By [`State::index`]; of meaning only for the states that this filter met.
    slots: Vec<u32>,
    pub eliminations: Vec<Elimination>,
    /// By slot; zero for the slots that were empty.
    gains: Vec<Block>,
    /// The states that were alive when it stopped.
    pub survivors: Vec<State>,
    /// Enough for every slot that it used.
    pub blocks: usize,
    /// Whether some state was not determined.
    pub is_singular: bool,
}

impl Record {
    #[inline]
    pub fn slot(&self, state: State) -> usize {
        self.slots[state.index()] as usize
    }

    /// Of the whole plan.
    pub fn state_count(&self) -> usize {
        self.slots.len()
    }

    /// Each elimination with its position and its gains, from the last to the first.
    pub fn backwards(&self) -> impl Iterator<Item = (usize, &Elimination, &[Block])> {
        self.eliminations.iter().enumerate().rev().map(|(index, step)| {
            let start = index.checked_sub(1).map_or(0, |previous| self.eliminations[previous].gains_end);
            (index, step, &self.gains[start..step.gains_end])
        })
    }
}

pub(super) struct Sweep {
    information: Information,
    /// Each state with the number of eliminations before it came. Ends with the highest occupied slot.
    occupants: Vec<Option<(State, usize)>>,
    /// The first so many slots are for the states that all satellites share.
    shared_slots: usize,
    /// For each reach, a slot below which none of its slots is free.
    search_starts: [usize; 2],
    wanted: Wanted,
    pub record: Record,
}

impl Sweep {
    fn new(plan: &Plan, shared_slots: usize, wanted: Wanted) -> Self {
        let mut information = Information::default();
        information.make_room_for(shared_slots);
        let record = Record { slots: vec![0; plan.lives.len()], ..Record::default() };
        Self {
            information,
            occupants: Vec::new(),
            shared_slots,
            search_starts: [0, shared_slots],
            wanted,
            record,
        }
    }

    pub fn to_middle(
        plan: &Plan,
        end: End,
        shared_slots: usize,
        wanted: Wanted,
        measure: &impl Fn(usize, &mut Rows),
    ) -> Self {
        let itinerary = Itinerary::new(plan, end);
        let (mut sweep, mut batch) = (Self::new(plan, shared_slots, wanted), Batch::new(shared_slots));
        if wanted == Wanted::AllStates {
            // Generous, since room that is never touched costs nothing.
            sweep.record.eliminations.reserve(itinerary.departures.len());
            sweep.record.gains.reserve(itinerary.departures.len() * USUAL_MOST_STATES / LANES);
        }
        let [mut arrivals, mut departures] =
            [&itinerary.arrivals, &itinerary.departures].map(|events| events.iter().peekable());
        for turn in 0..itinerary.turns {
            while let Some(&(_, state)) = arrivals.next_if(|event| event.0 == turn) {
                sweep.introduce(state, plan.lives[state.index()].reach);
            }
            let Self { information, record, .. } = &mut sweep;
            match plan.steps[itinerary.mirrored(turn) as usize] {
                Step::Prior { state, mean, weight } => {
                    information.add(&[(record.slot(state), 1.0)], mean, weight);
                }
                Step::Tie { state, last, earlier, weight } => {
                    let terms = [(state, -1.0), last, earlier.unwrap_or(last)];
                    let terms = terms.map(|(state, coefficient)| (record.slot(state), coefficient));
                    information.add(&terms[..2 + usize::from(earlier.is_some())], 0.0, weight);
                }
                Step::Epoch(epoch) => {
                    batch.add(&record.slots, information, |rows| measure(epoch, rows));
                }
            }
            while let Some(&(_, state)) = departures.next_if(|event| event.0 == turn) {
                sweep.eliminate(state);
            }
        }
        sweep.information.settle();
        sweep.record.survivors = sweep.occupants.iter().flatten().map(|occupant| occupant.0).collect();
        sweep
    }

    /// Adds what the two filters know of their survivors, and eliminates those.
    pub fn meeting(plan: &Plan, halves: [&Self; 2]) -> Self {
        let mut middle = Self::new(plan, 0, Wanted::AllStates);
        let mut states: Vec<State> = halves.iter().flat_map(|half| &half.record.survivors).copied().collect();
        states.sort_unstable_by_key(|state| state.index());
        states.dedup();
        states.iter().for_each(|&state| middle.introduce(state, Reach::OneSatellite));
        for Self { information, record, .. } in halves {
            let slots = record.survivors.iter().map(|&state| (record.slot(state), middle.record.slot(state)));
            middle.information.absorb(information, &slots.collect::<Vec<_>>());
        }
        states.iter().rev().for_each(|&state| middle.eliminate(state));
        middle
    }

    fn introduce(&mut self, state: State, reach: Reach) {
        let first = self.search_starts[reach as usize];
        let free = self.occupants.iter().skip(first).position(Option::is_none);
        let slot = free.map_or(self.occupants.len().max(first), |free| first + free);
        if slot >= self.occupants.len() {
            self.occupants.resize(slot + 1, None);
            self.information.make_room_for(slot);
            self.record.blocks = self.record.blocks.max(slot / LANES + 1);
        }
        self.search_starts[reach as usize] = slot + 1;
        self.record.slots[state.index()] = slot as u32;
        self.occupants[slot] = Some((state, self.record.eliminations.len()));
    }

    fn eliminate(&mut self, state: State) {
        let (slot, record) = (self.record.slot(state), &mut self.record);
        let removed = self.information.remove(slot, self.occupants.len());
        record.is_singular |= !(removed.pivot > 0.0 && removed.value.is_finite());
        let earlier_eliminations = self.occupants[slot].take().map_or(0, |occupant| occupant.1);
        if self.wanted == Wanted::AllStates {
            record.gains.extend_from_slice(removed.gains);
            record.eliminations.push(Elimination {
                state,
                has_dependants: record.eliminations.len() > earlier_eliminations,
                value: removed.value,
                variance: 1.0 / removed.pivot,
                gains_end: record.gains.len(),
            });
        }
        let search_start = &mut self.search_starts[usize::from(slot >= self.shared_slots)];
        *search_start = slot.min(*search_start);
        while self.occupants.pop_if(|occupant| occupant.is_none()).is_some() {}
    }
}

/// Four systems with their slant errors.
const USUAL_MOST_STATES: usize = 160;

/// When states come and go for one filter, in turns counted from its end of the plan.
struct Itinerary {
    end: End,
    last_step: u32,
    turns: u32,
    arrivals: Vec<(u32, State)>,
    departures: Vec<(u32, State)>,
}

impl Itinerary {
    fn new(plan: &Plan, end: End) -> Self {
        let steps = plan.steps.len() as u32;
        let turns = if end == End::First { steps / 2 } else { steps - steps / 2 };
        let mut itinerary = Self {
            end,
            last_step: steps.saturating_sub(1),
            turns,
            arrivals: Vec::new(),
            departures: Vec::new(),
        };
        for (index, life) in plan.lives.iter().enumerate() {
            let ([one, other], state) =
                (life.steps.map(|step| itinerary.mirrored(step)), State(index as u32));
            if one.min(other) < turns {
                itinerary.arrivals.push((one.min(other), state));
            }
            if one.max(other) < turns && !life.is_kept {
                itinerary.departures.push((one.max(other), state));
            }
        }
        itinerary.arrivals = in_order_of_turns(&itinerary.arrivals, turns);
        // The youngest goes first: an epoch's clock then has no dependants, and needs no covariance.
        itinerary.departures.reverse();
        itinerary.departures = in_order_of_turns(&itinerary.departures, turns);
        itinerary
    }

    /// The step of a turn, or the turn of a step.
    fn mirrored(&self, position: u32) -> u32 {
        if self.end == End::First { position } else { self.last_step - position }
    }
}

/// A stable counting sort.
fn in_order_of_turns(events: &[(u32, State)], turns: u32) -> Vec<(u32, State)> {
    let mut places = vec![0_u32; turns as usize + 1];
    events.iter().for_each(|&(turn, _)| places[turn as usize + 1] += 1);
    (1..places.len()).for_each(|turn| places[turn] += places[turn - 1]);
    let mut sorted = events.to_vec();
    for &event in events {
        let place = &mut places[event.0 as usize];
        sorted[*place as usize] = event;
        *place += 1;
    }
    sorted
}
