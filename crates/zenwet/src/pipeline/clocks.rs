//! Whether the satellites' clocks can be interpolated to the filter's epochs.

use zenwet_core::diagnostic::Bearing;
use zenwet_core::time::Date;

use crate::Settings;
use crate::products::{Provenance, Satellites};

/// Selective Availability was switched off on 2 May 2000.
const LAST_DITHERED_DAY: Date = Date::from_mjd(51_666);
/// Clocks that are tabulated this densely follow the dither.
const LONGEST_DITHERED_STEP_S: f64 = 30.0;

/// The sampling that was asked for. Dithered clocks wander by metres between their records, so with those it is
/// the next multiple of their spacing.
pub(super) fn sampling_s(
    satellites: &Satellites,
    settings: &Settings,
    date: Date,
    provenance: &mut Provenance,
) -> Option<f64> {
    let is_dithered = |spacing_s: &f64| date <= LAST_DITHERED_DAY && *spacing_s > LONGEST_DITHERED_STEP_S;
    let spacing_s = satellites.clock_spacing_s.map(f64::round).filter(is_dithered);
    let is_sparser_than_rows = |spacing_s: &f64| *spacing_s > f64::from(settings.interval_s);
    if let (None, Some(spacing_s)) = (settings.sampling_s, spacing_s.filter(is_sparser_than_rows)) {
        let message = format!(
            "until May 2000 Selective Availability dithered the GPS clocks, so a lone station is solved only at their \
             records, {spacing_s} s apart, and its rows are interpolated; --network solves stations at any epoch"
        );
        provenance.say(Bearing::Assumed, "dithered_clocks", message);
    }
    let wanted_s = f64::from(settings.sampling_s?);
    let Some(spacing_s) = spacing_s.filter(|spacing_s| wanted_s % spacing_s != 0.0) else {
        return Some(wanted_s);
    };
    let sampling_s = (wanted_s / spacing_s).ceil() * spacing_s;
    let message = format!(
        "until May 2000 Selective Availability dithered the GPS clocks, so they cannot be interpolated between \
         records {spacing_s} s apart; --sampling is {sampling_s} s and not {wanted_s} s, which needs finer clocks, or \
         several stations solved together with --network"
    );
    provenance.say(Bearing::Assumed, "dithered_clocks", message);
    Some(sampling_s)
}
