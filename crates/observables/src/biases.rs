//! The satellites' biases on the chosen signals.

use std::collections::BTreeMap;

use zenwet_core::products::Bias;
use zenwet_core::satellite::{Satellite, System};
use zenwet_core::signal::{Observable, Quantity};
use zenwet_core::time::GpsTime;

use crate::signals::Signals;

/// What to subtract from four observables so that they agree with the precise clocks.
#[derive(Clone, Copy, Debug, Default)]
pub struct SignalBiases {
    /// For the two codes; zero where unknown.
    pub codes_m: [f64; 2],
    /// Whether each code is known to agree with the clocks once corrected.
    pub codes_known: bool,
    /// For the two phases, if both are given: ambiguities are then integers.
    pub phases_m: Option<[f64; 2]>,
    /// The next instant at which one of the satellite's records starts or ends.
    pub until: Option<GpsTime>,
}

impl SignalBiases {
    /// Whether the bias file holds NaN for any of them.
    pub fn are_invalid(&self) -> bool {
        self.codes_m.iter().chain(self.phases_m.iter().flatten()).any(|bias_m| bias_m.is_nan())
    }
}

/// Bias records by satellite.
#[derive(Clone, Debug, Default)]
pub struct BiasTable(BTreeMap<Satellite, Vec<Bias>>);

impl BiasTable {
    /// Sorts the records of any number of files.
    pub fn new(records: impl IntoIterator<Item = Bias>) -> Self {
        let mut table = Self::default();
        for record in records {
            table.0.entry(record.satellite).or_default().push(record);
        }
        table
    }

    /// The biases that hold at one time.
    pub fn of(&self, satellite: Satellite, signals: &Signals, time: GpsTime) -> SignalBiases {
        let records = self.0.get(&satellite).into_iter().flatten();
        let edges = records.clone().filter_map(|bias| bias.validity).flat_map(|(from, until)| [from, until]);
        let valid: Vec<&Bias> = records
            .filter(|bias| bias.validity.is_none_or(|(from, until)| from <= time && time < until))
            .collect();
        let codes_m = signals.codes.map(|code| {
            absolute_m(&valid, code).or_else(|| from_clock_code_m(&valid, satellite.system(), code))
        });
        let phases_m = signals.phases.map(|phase| absolute_m(&valid, phase));
        SignalBiases {
            codes_m: codes_m.map(|bias_m| bias_m.unwrap_or(0.0)),
            codes_known: codes_m.iter().all(Option::is_some),
            phases_m: phases_m[0].zip(phases_m[1]).map(Into::into),
            until: edges.filter(|&edge| edge > time).min(),
        }
    }
}

/// Phases on one band share their bias. A code of unknown tracking mode takes that of a civil signal.
fn absolute_m(valid: &[&Bias], wanted: Observable) -> Option<f64> {
    let on_band = || {
        valid.iter().filter(move |bias| {
            let Observable { quantity, band, .. } = bias.observable;
            bias.relative_to.is_none() && quantity == wanted.quantity && band == wanted.band
        })
    };
    let stands_in = |bias: &&&Bias| {
        wanted.quantity == Quantity::Phase
            || (wanted.attribute == Observable::UNKNOWN_ATTRIBUTE
                && !b"WPY".contains(&bias.observable.attribute))
    };
    on_band()
        .find(|bias| bias.observable == wanted)
        .or_else(|| on_band().find(stands_in))
        .map(|bias| bias.value_m)
}

/// A code's bias against the code on the same band that the clocks refer to.
fn from_clock_code_m(valid: &[&Bias], system: System, wanted: Observable) -> Option<f64> {
    let attribute = match (system, wanted.band.0) {
        (System::Gps, 1 | 2) => b'W',
        (System::Glonass, _) => b'P',
        (System::Gps, _) => return None,
        // The other systems' tracking modes differ little, and their clocks mix them.
        _ => wanted.attribute,
    };
    let reference = Observable { attribute, ..wanted };
    let is_wanted = |observable: Observable| {
        let is_any_civil =
            wanted.attribute == Observable::UNKNOWN_ATTRIBUTE && observable.band == wanted.band;
        observable == wanted || (is_any_civil && observable != reference)
    };
    if wanted == reference {
        return Some(0.0);
    }
    valid.iter().find_map(|bias| match bias.relative_to? {
        other if other == reference && is_wanted(bias.observable) => Some(bias.value_m),
        other if bias.observable == reference && is_wanted(other) => Some(-bias.value_m),
        _ => None,
    })
}
