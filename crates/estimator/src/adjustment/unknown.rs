//! What the filter's parameters stand for.

use std::fmt;

use zenwet_core::satellite::System;

/// A quantity that is estimated. One that changes with time has a parameter at each knot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unknown {
    ReceiverClock,
    /// The error of a satellite's clock, which a network's stations share.
    SatelliteClock,
    /// A correction to the marker along an Earth-fixed axis.
    Position(usize),
    /// The zenith delay beyond the a priori ZHD.
    Zwd,
    /// The gradient towards the north (0) or the east (1).
    Gradient(usize),
    /// The inter-system bias: this system's receiver clock less that of the first system.
    Isb(System),
    /// The error that all low satellites share.
    HorizonError,
    /// The slowly changing error along the line of sight of the arc with this index.
    SlantError(usize),
    /// The ionosphere-free ambiguity of the arc with this index.
    Ambiguity(usize),
    /// The bias of the codes of the arc with this index.
    CodeBias(usize),
    /// What the fixed single differences of two stations' ambiguities have in common.
    BaselineBias,
}

impl fmt::Display for Unknown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::ReceiverClock => "the receiver's clock",
            Self::SatelliteClock => "a satellite's clock",
            Self::Position(_) => "the position",
            Self::Zwd => "the wet delay",
            Self::Gradient(_) => "a gradient",
            Self::Isb(_) => "an inter-system bias",
            Self::HorizonError | Self::SlantError(_) => "a slant error",
            Self::Ambiguity(_) | Self::BaselineBias => "an ambiguity",
            Self::CodeBias(_) => "a code bias",
        })
    }
}

pub(crate) type Schedule = zenwet_filter::Schedule<Unknown>;
