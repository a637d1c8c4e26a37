//! A station's series matched with its soundings, or with its reference series.

use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::series::{Flag, MetSource, Series};
use zenwet_core::station::is_same_station;
use zenwet_core::statistics::median;

use super::pairs::{Pair, Quantity, with_series, with_soundings};
use crate::error::Result;
use crate::sources::Sondes;
use crate::span::Span;

/// By default, GNSS values count within this time of the other's.
pub const HALF_WINDOW_S: f64 = 1800.0;

/// Which reference of another name may serve a station.
#[derive(Clone, Copy, Debug)]
pub struct ReferenceChoice {
    /// It lies no further off than this.
    pub furthest_km: f64,
    /// Whether the only reference serves even if a position is unknown.
    pub accepts_only_one: bool,
}

/// One station's pairs, and what they are with.
#[derive(Debug, Default)]
pub struct Matched {
    /// The GNSS station's name.
    pub station: String,
    /// The other station's name, which may be empty.
    pub other: String,
    /// How far apart the two are, if that is known.
    pub distance_km: Option<f64>,
    /// The antenna's height above the other station; `None` if unknown, and so not corrected for.
    pub rise_m: Option<f64>,
    /// The pairs in time order.
    pub pairs: Vec<Pair>,
    /// What was dropped or assumed in finding them.
    pub diagnostics: Vec<Diagnostic>,
}

impl Matched {
    /// Pairs a series with the soundings of the nearest station. There may be no pairs; then a diagnostic says why.
    pub fn with_soundings(
        series: &Series,
        sondes: &Sondes,
        quantity: Quantity,
        half_window_s: f64,
    ) -> Result<Self> {
        let mut matched = Self { station: series.station.clone(), ..Self::default() };
        if let Some(span) = Span::of(series.rows.iter().map(|row| row.time)) {
            let window = span.widened(half_window_s / 3600.0 + 1.0);
            let launches =
                sondes.launches(&series.station, series.site.as_ref(), window, &mut matched.diagnostics)?;
            let mut grounds_m: Vec<f64> =
                launches.profiles.iter().filter_map(|profile| profile.ground_m()).collect();
            matched.rise_m = series
                .site
                .zip(median(&mut grounds_m))
                .map(|(site, ground_m)| site.sea_level_height_m - ground_m);
            matched.pairs = with_soundings(series, &launches.profiles, quantity, half_window_s);
            (matched.other, matched.distance_km) = (launches.station, launches.distance_km);
        }
        Ok(matched.with_caveats(series, quantity, "no sounding"))
    }

    /// Says that pairs of PWV and soundings are not independent, for a series that was made with soundings.
    pub fn warn_of_shared_soundings(&mut self) {
        if !self.pairs.is_empty() {
            let message = format!(
                "{}: soundings also gave this series its Tm or pressure, so against the same ones the comparison \
                 is not independent and flatters it; for an independent one, make the series without soundings",
                self.station
            );
            self.diagnostics.push(Diagnostic::new(Bearing::Assumed, "soundings_not_independent", message));
        }
    }

    /// Pairs a series with the reference of the same name, else with the nearest, else with the only one.
    pub fn with_reference(
        series: &Series,
        references: &[Series],
        quantity: Quantity,
        half_window_s: f64,
        ReferenceChoice { furthest_km, accepts_only_one }: ReferenceChoice,
    ) -> Self {
        let distance_km = |other: &Series| Some(series.site?.place().distance_km(other.site?.place()));
        let is_near = |other: &&Series| distance_km(other).is_none_or(|km| km <= furthest_km);
        let placed = references.iter().filter(is_near).filter_map(|other| Some((distance_km(other)?, other)));
        let chosen = (references.iter().find(|other| other.station == series.station))
            .or_else(|| {
                references
                    .iter()
                    .filter(is_near)
                    .find(|other| is_same_station(&other.station, &series.station))
            })
            .or_else(|| placed.min_by(|one, other| one.0.total_cmp(&other.0)).map(|nearest| nearest.1))
            .or_else(|| {
                references.first().filter(|only| accepts_only_one && references.len() == 1 && is_near(only))
            });
        let mut matched = Self { station: series.station.clone(), ..Self::default() };
        if let Some(other) = chosen {
            matched.pairs = with_series(series, other, quantity, half_window_s);
            (matched.other, matched.distance_km) = (other.station.clone(), distance_km(other));
            matched.rise_m = series
                .site
                .zip(other.site)
                .map(|(ours, theirs)| ours.sea_level_height_m - theirs.sea_level_height_m);
        }
        let lack = match chosen {
            Some(_) => "no reference value".into(),
            None => format!("no reference of that name or within {furthest_km} km"),
        };
        matched.with_caveats(series, quantity, &lack)
    }

    pub(super) fn with_caveats(mut self, series: &Series, quantity: Quantity, lack: &str) -> Self {
        let station = &self.station;
        let mut tell =
            |bearing, code, message| self.diagnostics.push(Diagnostic::new(bearing, code, message));
        let used: Vec<_> = series.rows.iter().filter(|row| quantity.of(row).is_some()).collect();
        if self.pairs.is_empty() {
            let message = match Span::of(used.iter().map(|row| row.time)) {
                Some(span) => format!("{station}: there is {lack} to match its values of {span}"),
                None => format!("{station} has no values of this quantity; `zenwet pwv` makes PWV from ZTD"),
            };
            tell(Bearing::Dropped, "no_pairs", message);
            return self;
        }
        if self.rise_m.is_none() && !is_same_station(station, &self.other) {
            let remedy = if series.site.is_none() { "; give its own with --site" } else { "" };
            tell(
                Bearing::Unmodelled,
                "height_not_corrected",
                format!(
                    "{station}: the two heights are not both known, so nothing is corrected for them{remedy}"
                ),
            );
        }
        let is_doubt = |flag: &Flag| !matches!(flag, Flag::PressureScreened | Flag::TemperatureScreened);
        let doubtful = used.iter().filter(|row| row.flags.iter().any(is_doubt)).count();
        let guessed = used
            .iter()
            .filter(|row| quantity == Quantity::Pwv && row.met_source == Some(MetSource::Climatology))
            .count();
        for (count, code, what) in [
            (doubtful, "flagged_rows", "are flagged as doubtful"),
            (guessed, "climatological_pressure", "had no measured pressure"),
        ] {
            if count > 0 {
                tell(
                    Bearing::Note,
                    code,
                    format!(
                        "{station}: {count} of its {} rows {what}, and are compared like the rest",
                        used.len()
                    ),
                );
            }
        }
        self
    }
}
