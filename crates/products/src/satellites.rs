//! The day's files about satellites, put together for the estimator.

use std::collections::BTreeSet;
use std::sync::Arc;

use zenwet_core::diagnostic::Bearing;
use zenwet_core::observations::median_spacing_s;
use zenwet_core::products::Clocks;
use zenwet_core::satellite::System;
use zenwet_core::solution::InputRole;
use zenwet_core::time::{Date, GpsTime};
use zenwet_ingest::Kind;
use zenwet_ingest::products::PREDICTED_CLOCKS_CODE;
use zenwet_measurement::Constellation;

use crate::antenna_files::SatelliteAntennas;
use crate::biases;
use crate::error::{ProductError, Result};
use crate::provenance::Provenance;
use crate::reading::{DailyProduct, DailyRecords};
use crate::rough_clocks::{self, NO_CLOCKS_CODE};
use crate::selection::Selection;

/// A file that ends this near to an instant reaches it: SP3's usual step is 900 s.
const REACH_S: f64 = 1000.0;
/// The codes of the warnings that tell of hours without clocks, besides those of damage.
const MISSING_HOURS: [&str; 3] = [PREDICTED_CLOCKS_CODE, NO_CLOCKS_CODE, "short_product"];

/// What the satellites are put together for.
#[derive(Clone, Copy)]
pub(crate) struct Purpose {
    /// Whether the neighbouring days' clocks are wanted.
    pub with_overlap: bool,
    /// Whether predicted and broadcast clocks will do.
    pub is_network: bool,
}

/// What the estimator needs of the satellites, and where it came from.
pub struct Satellites {
    /// Their orbits, clocks, biases, attitude and antennas, by time.
    pub constellation: Constellation,
    /// The systems that have both orbits and clocks on the day; for a network, rough clocks count.
    pub systems: BTreeSet<System>,
    /// The orbits' analysis centre.
    pub centre: String,
    /// The orbits' reference frame.
    pub frame: String,
    /// The spacing of the day's coarsest precise clocks.
    pub clock_spacing_s: Option<f64>,
    /// The files, and what reading them had to say.
    pub provenance: Provenance,
}

impl Satellites {
    /// `damage` tells of the files that were passed over.
    pub(crate) fn new(
        selection: &Selection,
        files: &[&DailyProduct],
        antennas: &SatelliteAntennas,
        Purpose { with_overlap, is_network }: Purpose,
        damage: &Provenance,
    ) -> Result<Self> {
        let (date, main, mut provenance) = (selection.date, &selection.main, Provenance::default());
        let (mut orbits, mut clocks, mut bias_files, mut attitudes) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let chosen = |entry| files.iter().copied().find(|daily| daily.entry.is(entry));
        let files: Vec<&DailyProduct> = selection.files.iter().filter_map(chosen).collect();
        for &daily in &files {
            let role = match &daily.file.value {
                DailyRecords::Orbits(value) => {
                    orbits.push((daily, value));
                    InputRole::Orbits
                }
                DailyRecords::Clocks(value) => {
                    clocks.push(Arc::clone(value));
                    InputRole::Clocks
                }
                DailyRecords::Biases(value) => {
                    bias_files.push((&daily.entry, value));
                    InputRole::Biases
                }
                DailyRecords::Attitude(value) => {
                    attitudes.push(value.clone());
                    InputRole::Attitude
                }
            };
            provenance.record(role, &daily.file);
            // No issue of an ultra-rapid product is meant to span the day.
            let is_daily = !(is_network && selection.is_issue(&daily.entry));
            if is_daily && (daily.entry.hours_on(date) >= 12 || daily.entry.is(main)) {
                check_span(daily, date, &mut provenance);
            }
        }
        let clock_files = clocks.clone();
        for (DailyProduct { entry, file }, value) in &orbits {
            if (with_overlap || entry.hours_on(date) > 0)
                && !entry.coverage.has_broadcast_clocks
                && !(is_network && value.clocks.offsets_s.values.is_empty())
                && !clock_files
                    .iter()
                    .any(|clocks| spans(&clocks.offsets_s.epochs, &value.clocks.offsets_s.epochs))
            {
                // Clock files come later in the list, and so hold where both cover an epoch.
                clocks.insert(0, Arc::new(value.clocks.clone()));
                provenance.record(InputRole::Clocks, file);
            }
        }
        orbits.sort_by_key(|(daily, _)| daily.epochs().first().copied());
        clocks.sort_by_key(|clocks| clocks.offsets_s.epochs.first().copied());
        let mut rough = Vec::new();
        if is_network {
            rough = rough_clocks::gather(selection, &files, &clocks, &mut provenance);
            provenance.diagnostics.retain(|said| said.code != PREDICTED_CLOCKS_CODE);
        } else if let Some(entry) =
            selection.candidates.of_kind(Kind::Navigation).find(|entry| entry.is_named)
        {
            let message =
                format!("passed over {}: a navigation file serves only --network", entry.path.display());
            provenance.say(Bearing::Note, "unfit_product", message);
        }
        provenance
            .diagnostics
            .extend(selection.unused_warning(|entry| is_network && selection.is_issue(entry)));
        provenance.record(InputRole::Antennas, &antennas.file);
        provenance.say(Bearing::Note, "products", format!("products: {}", provenance.names()));
        provenance.extend(damage);

        let of_day: Vec<&Clocks> =
            clocks.iter().map(Arc::as_ref).filter(|clocks| reaches_into(clocks, date)).collect();
        let rough_of_day = rough.iter().map(Arc::as_ref).filter(|clocks| reaches_into(clocks, date));
        let systems: BTreeSet<System> = (of_day.iter().copied().chain(rough_of_day))
            .flat_map(|clocks| &clocks.offsets_s.values)
            .filter(|(satellite, offsets_s)| {
                offsets_s.iter().any(Option::is_some) && files.iter().any(|daily| daily.has_orbit(satellite))
            })
            .map(|(satellite, _)| satellite.system())
            .collect();
        if systems.is_empty() {
            return Err(no_clocks(selection, &provenance));
        }

        let named = of_day.iter().rev().find_map(|clocks| clocks.antenna_model.as_deref());
        antennas.check_frame(main, named.or(main.coverage.antenna_model.as_deref()), &mut provenance);
        let in_clock_header = of_day.iter().flat_map(|clocks| clocks.wide_lane_biases_cycles.keys());
        let in_clock_header = in_clock_header.map(|satellite| satellite.system()).collect();
        let biases = biases::consistent(&bias_files, in_clock_header, selection, &mut provenance);
        let spacings_s = of_day.iter().filter_map(|clocks| median_spacing_s(&clocks.offsets_s.epochs));
        let tables: Vec<_> = orbits.iter().map(|(_, value)| &value.positions_m).collect();
        Ok(Self {
            clock_spacing_s: spacings_s.max_by(f64::total_cmp),
            constellation: Constellation::new(&tables, clocks, &antennas.valid, biases, attitudes)
                .with_rough_clocks(rough),
            systems,
            centre: main.coverage.centre.clone(),
            frame: main.coverage.frame.clone(),
            provenance,
        })
    }

    /// What is wrong with the products, as further lines for an error that it may explain.
    pub fn shortcomings(&self) -> String {
        shortcomings(&self.provenance)
    }
}

fn no_clocks(selection: &Selection, provenance: &Provenance) -> ProductError {
    let (date, main) = (selection.date, &selection.main);
    let is_broadcast = main.coverage.has_broadcast_clocks;
    let problem = match is_broadcast {
        true => "its clocks are the broadcast ones, which are metres in error".to_owned(),
        false => format!("no satellite has both an orbit and a clock on {date}"),
    };
    let is_predicted = provenance.diagnostics.iter().any(|said| said.code == PREDICTED_CLOCKS_CODE);
    let need = match is_broadcast || is_predicted || !selection.navigation().is_empty() {
        true => "",
        false => " and that day's navigation file",
    };
    ProductError::new(format!(
        "{}: {problem}. Give that centre's clock file with --products, or solve several stations together with \
         --network{need}{}",
        main.path.display(),
        shortcomings(provenance)
    ))
    .in_file(&main.path)
}

fn shortcomings(provenance: &Provenance) -> String {
    let missing = provenance.diagnostics.iter().filter(|said| MISSING_HOURS.contains(&&*said.code));
    missing.map(|said| format!("\n{said}")).chain([provenance.damage()]).collect()
}

fn reaches_into(clocks: &Clocks, date: Date) -> bool {
    let epochs = &clocks.offsets_s.epochs;
    epochs.first().is_some_and(|first| first.date() <= date)
        && epochs.last().is_some_and(|last| last.plus_seconds(-1.0).date() >= date)
}

/// Whether some epochs start and end about where others do, or beyond.
fn spans(epochs: &[GpsTime], others: &[GpsTime]) -> bool {
    let gap_s = |later: Option<&GpsTime>, earlier: Option<&GpsTime>| Some(later?.seconds_since(*earlier?));
    [gap_s(epochs.first(), others.first()), gap_s(others.last(), epochs.last())]
        .into_iter()
        .all(|gap_s| gap_s.is_none_or(|gap_s| gap_s <= REACH_S))
}

/// A clock file has no end mark, so one that was cut between two lines shows only here.
fn check_span(daily: &DailyProduct, date: Date, provenance: &mut Provenance) {
    let (epochs, day) = (daily.epochs(), [date, date.plus_days(1)].map(GpsTime::start_of));
    let is_told = daily.file.diagnostics.iter().any(|said| said.code == "product_cut_short");
    if let (Some(first), Some(last)) = (epochs.first(), epochs.last())
        && !spans(epochs, &day)
        && !is_told
    {
        let elsewhere = match daily.file.value {
            DailyRecords::Clocks(_) => "the orbit file's clocks serve elsewhere",
            _ => "observations that no product covers are not used",
        };
        let message = format!(
            "{} covers only {first} to {last}, and {elsewhere}; if the file is cut short, fetch it again",
            daily.entry.path.display()
        );
        provenance.say(Bearing::Dropped, "short_product", message);
    }
}
