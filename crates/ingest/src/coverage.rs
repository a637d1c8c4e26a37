//! What can be told of a product without reading its records.

use zenwet_core::satellite::System;
use zenwet_core::time::GpsTime;

use crate::input::InputError;

/// Whose product a file is and what time it covers, as far as its first lines tell.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Coverage {
    /// The analysis centre, as the header names it; empty if it does not.
    pub centre: String,
    /// The first epoch, or the start of validity.
    pub first: Option<GpsTime>,
    /// The last epoch, or the end of validity. The first lines of a clock file do not tell.
    pub last: Option<GpsTime>,
    /// The spacing of the epochs.
    pub spacing_s: Option<f64>,
    /// The systems of which an orbit file lists no satellite. GPS is never among them, as it needs no letter.
    pub absent_systems: Vec<System>,
    /// How many GPS satellites an orbit file lists.
    pub gps_satellites: usize,
    /// The reference frame of orbits, such as `IGS14`; otherwise empty.
    pub frame: String,
    /// The antenna file that orbits or clocks name.
    pub antenna_model: Option<String>,
    /// Whether an orbit file says that its clocks are the broadcast ones.
    pub has_broadcast_clocks: bool,
    /// Whether an antenna file holds no satellites.
    pub has_only_receivers: bool,
    /// Whether a weather-model file is the GPT3 climatology.
    pub is_gpt3: bool,
    /// Why a file that may well be sound is of no use, as a low orbiter's orbit is.
    pub unfit: Option<InputError>,
    /// Where the product starts, if the file was searched for several.
    pub lines_before: Option<usize>,
}

/// The first word of a header's field, since centres differ in what follows: `ESOC USING NAPEOS`, `CNES/CLS`.
pub(crate) fn centre_in(field: &str) -> String {
    let mut words = field.split(|letter: char| !letter.is_alphanumeric());
    words.find(|word| !word.is_empty()).unwrap_or_default().to_owned()
}

/// Whether a header names the navigation message in place of an analysis centre.
pub(crate) fn is_broadcast(centre: &str) -> bool {
    centre.to_ascii_uppercase().starts_with("BRD")
}
