//! What was dropped or approximated while modelling, and how to say so.

use std::collections::{BTreeMap, BTreeSet};

use zenwet_core::diagnostic::{Bearing, Diagnostic, listed};
use zenwet_core::satellite::{Satellite, System};

/// Why a sample gave no measurement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum DropReason {
    /// The products do not cover its time.
    OutsideProducts,
    /// The satellite has no orbit.
    NoOrbit,
    /// The satellite has no clock.
    NoClock,
    /// The satellite has no antenna model.
    NoAntenna,
    /// The bias file has no number for the satellite.
    InvalidBias,
    /// The satellite's attitude is uncertain.
    Attitude,
    /// The satellite is below the cutoff.
    BelowCutoff,
    /// The satellite's clock is unknown, and no other station of the network sees it.
    NoCommonView,
}

impl DropReason {
    /// Its name in the outputs.
    pub fn name(self) -> &'static str {
        match self {
            Self::OutsideProducts => "outside_products",
            Self::NoOrbit => "no_orbit",
            Self::NoClock => "no_clock",
            Self::NoAntenna => "no_satellite_antenna",
            Self::InvalidBias => "invalid_bias",
            Self::Attitude => "uncertain_attitude",
            Self::BelowCutoff => "below_cutoff",
            Self::NoCommonView => "no_common_view",
        }
    }

    fn explanation(self) -> Option<&'static str> {
        match self {
            Self::NoOrbit => Some("the orbit file has no good record of them"),
            Self::NoClock => Some("the clocks have no good record of them"),
            Self::NoAntenna => Some("the antenna file has no entry for them; a newer one may"),
            Self::InvalidBias => Some("the bias file has no number for them"),
            Self::Attitude => Some("their attitude in a turn is uncertain"),
            Self::OutsideProducts | Self::BelowCutoff | Self::NoCommonView => None,
        }
    }
}

/// What was dropped or approximated while modelling.
#[derive(Default)]
pub struct Omissions {
    dropped: BTreeMap<(DropReason, Satellite), u64>,
    pub(crate) borrowed_by_receiver: BTreeSet<(System, u8)>,
    pub(crate) borrowed_by_satellite: BTreeSet<Satellite>,
    pub(crate) unknown_code_biases: BTreeSet<System>,
    pub(crate) other_pair: BTreeSet<Satellite>,
}

impl Omissions {
    pub(crate) fn drop(&mut self, reason: DropReason, satellite: Satellite) {
        *self.dropped.entry((reason, satellite)).or_default() += 1;
    }

    pub(crate) fn absorb(&mut self, other: Self) {
        other.dropped.into_iter().for_each(|(key, count)| *self.dropped.entry(key).or_default() += count);
        self.borrowed_by_receiver.extend(other.borrowed_by_receiver);
        self.borrowed_by_satellite.extend(other.borrowed_by_satellite);
        self.unknown_code_biases.extend(other.unknown_code_biases);
        self.other_pair.extend(other.other_pair);
    }

    /// The dropped samples, counted by reason.
    pub fn counts(&self) -> BTreeMap<String, u64> {
        let mut counts = BTreeMap::new();
        for ((reason, _), count) in &self.dropped {
            *counts.entry(reason.name().to_owned()).or_default() += count;
        }
        counts
    }

    /// What the user should be told of it.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let mut said = Vec::new();
        let dropped: Vec<_> = self.dropped.iter().collect();
        for same in dropped.chunk_by(|a, b| a.0.0 == b.0.0) {
            let reason = same[0].0.0;
            if let Some(why) = reason.explanation() {
                let which =
                    listed(same.iter().map(|((_, satellite), count)| format!("{satellite} ({count})")));
                let message = format!("satellites left out (at so many epochs) because {why}: {which}");
                said.push(Diagnostic::new(Bearing::Dropped, reason.name(), message));
            }
        }
        let mut say = |bearing, code, text: &str, items: String| {
            said.extend(
                (!items.is_empty()).then(|| Diagnostic::new(bearing, code, format!("{text}: {items}"))),
            );
        };
        say(
            Bearing::Assumed,
            "receiver_antenna_frequency",
            "the nearest frequency stands in where the receiver's antenna is not calibrated",
            listed(self.borrowed_by_receiver.iter().map(|(system, band)| format!("{system} band {band}"))),
        );
        say(
            Bearing::Assumed,
            "satellite_antenna_frequency",
            "the nearest frequency stands in where a satellite's antenna is not calibrated",
            listed(&self.borrowed_by_satellite),
        );
        say(
            Bearing::Unmodelled,
            "other_signal_pair",
            "the clocks refer to another pair of bands than was used, and any drift between the pairs is not modelled",
            listed(&self.other_pair),
        );
        say(
            Bearing::Note,
            "no_code_biases",
            "civil codes are not corrected to the clocks' P codes, which a DCB or Bias-SINEX file would allow",
            listed(&self.unknown_code_biases),
        );
        said
    }
}
