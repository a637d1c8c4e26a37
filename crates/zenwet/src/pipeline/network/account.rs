//! What each of a network's stations is told about the network.

use zenwet_core::diagnostic::{Bearing, Diagnostic, listed};
use zenwet_core::solution::{NetworkSummary, StationDay};
use zenwet_estimator::{Core, Role};

use crate::SatelliteClocks;

/// Nearer stations see each satellite at nearly the same elevation, so its clock takes up their common delay.
const SMALL_NETWORK_KM: f64 = 500.0;
/// With a smaller share of the clocks unknown, the known ones set the common delay throughout.
const NOTABLE_UNKNOWN_SHARE: f64 = 0.1;

pub(super) struct Account {
    summary: NetworkSummary,
    diagnostics: Vec<Diagnostic>,
}

impl Account {
    pub fn new<'a>(
        stations: impl Iterator<Item = (&'a str, &'a Role)>,
        core: &Core,
        clocks: SatelliteClocks,
    ) -> Self {
        let (mut summary, mut diagnostics) = (NetworkSummary::default(), Vec::new());
        let mut say =
            |bearing, code, message: String| diagnostics.push(Diagnostic::new(bearing, code, message));
        for (name, role) in stations {
            match role {
                Role::Core { noisier_by, .. } => {
                    summary.core.push(name.to_owned());
                    if let Some(factor) = noisier_by {
                        let message = format!(
                            "{name} has little weight in the network: its phases are {factor:.1} times as noisy as the others'"
                        );
                        say(Bearing::Assumed, "noisy_station", message);
                    }
                }
                Role::Excluded(why) => {
                    let message = format!(
                        "{name} was left out of the network's core, and bears on no other station: {why}"
                    );
                    say(Bearing::Dropped, "station_left_out", message);
                }
                Role::Spare => {}
            }
        }
        (summary.satellite_clocks, summary.extent_km) =
            (clocks.to_string(), (core.extent_m() / 100.0).round() / 10.0);
        summary.usable_double_differences = core.usable_double_differences as u64;
        summary.fixed_double_differences = core.fixed_double_differences.len() as u64;

        let message = format!(
            "solved together, with {clocks} satellite clocks: {}; {} of {} double differences are fixed",
            listed(&summary.core),
            summary.fixed_double_differences,
            summary.usable_double_differences
        );
        say(Bearing::Note, "network", message);
        if summary.core.len() == 1 {
            let message = "the network's core is a single station, which gains nothing on the products' clocks; add others";
            say(Bearing::Assumed, "lone_station", message.into());
        }
        let has_unknown_clocks = core.unknown_clock_share > NOTABLE_UNKNOWN_SHARE;
        if has_unknown_clocks && clocks == SatelliteClocks::Auto {
            let message = format!(
                "{:.0} % of the satellites' clocks are predicted, broadcast or absent, and come from the network alone",
                100.0 * core.unknown_clock_share
            );
            say(Bearing::Note, "unknown_clocks", message);
        }
        if core.contradicted_clocks > 0 {
            let message = format!(
                "the stations agree against {} of the products' clock values, which were set aside",
                core.contradicted_clocks
            );
            say(Bearing::Note, "contradicted_clocks", message);
        }
        if has_unknown_clocks && summary.extent_km < SMALL_NETWORK_KM {
            let message = format!(
                "the network spans only {:.0} km, too little for absolute delays without precise clocks: the differences \
                 between its stations are good, but their common error is as large as the sigmas say. Add stations \
                 {SMALL_NETWORK_KM} km away or more",
                summary.extent_km
            );
            say(Bearing::Doubtful, "small_network", message);
        }
        Self { summary, diagnostics }
    }

    pub fn add_to(&self, mut day: StationDay, in_core: bool) -> StationDay {
        day.summary.network.insert(self.summary.clone()).in_core = in_core;
        for said in &self.diagnostics {
            if said.is_warning() { &mut day.summary.warnings } else { &mut day.summary.notes }
                .push(said.clone());
        }
        day
    }
}
