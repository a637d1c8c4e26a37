//! Why a station-day's measurements cannot be modelled.

/// With less, the geometry barely changes and the phases add nothing to the codes.
const LEAST_SPAN_S: f64 = 1200.0;

/// Why a station-day's measurements cannot be modelled.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum PreprocessError {
    /// No epoch lies in the day.
    #[error("it has no epoch on that day")]
    NoData,
    /// The clocks do not cover the data.
    #[error("the clocks cover none of its epochs; give products for its day")]
    NoProducts,
    /// The data are single-frequency, or of other systems.
    #[error(
        "no satellite of the chosen systems has code and phase on two frequencies; single-frequency data \
         cannot be freed of the ionosphere, so use a dual-frequency receiver's file, or check --systems"
    )]
    SingleFrequency,
    /// The usable data are too short.
    #[error(
        "its usable data span only {0:.0} minutes; give at least 20 minutes, and for a good result 4 hours"
    )]
    TooShort(f64),
    /// Too few satellites are left.
    #[error(
        "too few satellites have an orbit, a clock and an antenna model; check that the products are of its \
         day and hold its systems, and that --cutoff is not too high"
    )]
    TooFewSatellites,
    /// The station shares too little with the rest of its network.
    #[error(
        "too few of its satellites are seen at the same epochs by other stations, and their clocks are unknown; add \
         stations that observe at the same times, within a few thousand kilometres"
    )]
    NoCommonView,
    /// The receiver moves.
    #[error(
        "the receiver is moving: its positions scatter by {0:.0} m; only a fixed antenna can be processed"
    )]
    Moving(f64),
    /// The measurements place it off the ground.
    #[error("its codes place it {0:.0} m above the ellipsoid; check that its dates and the products agree")]
    NotOnTheGround(f64),
    /// The time tags are off by the leap seconds.
    #[error(
        "its time tags are {0:.0} s behind GPS time, so they are UTC; name the time system GLO in TIME OF FIRST OBS, \
         or convert the file again in GPS time"
    )]
    TagsInUtc(f64),
    /// The time tags are off by something else.
    #[error(
        "its codes fit the orbits only if {0:+.2} s is added to its time tags; correct those, or their time system"
    )]
    TagsOff(f64),
    /// No place and no small change of time fits the codes.
    #[error(
        "its codes fit the orbits and clocks at no place; check its date, that its time tags are not local time, and \
         that the products are of that day"
    )]
    CodesDoNotFit,
}

pub(crate) fn require_span(span_s: f64) -> Result<(), PreprocessError> {
    if span_s < LEAST_SPAN_S - 1.0 { Err(PreprocessError::TooShort(span_s / 60.0)) } else { Ok(()) }
}
