//! Soundings, and which of them serve a GNSS station.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::series::Site;
use zenwet_core::station;
use zenwet_core::time::UtcTime;
use zenwet_core::weather::{Place, Sounding};

use super::file::{SourceFile, name_files};
use crate::error::{Result, VapourError};
use crate::profile::{Defect, Profile};
use crate::span::Span;

/// Launches this close together are of one station, whatever the files call it.
const SAME_STATION_KM: f64 = 5.0;

/// One ascent, checked.
#[derive(Debug)]
struct Ascent {
    station: String,
    place: Option<Place>,
    time: UtcTime,
    profile: std::result::Result<Profile, Defect>,
    /// Its index in [`Sondes::files`].
    file: usize,
}

/// One file's soundings, each made into a profile or rejected.
#[derive(Debug)]
pub struct CheckedSoundings {
    ascents: Vec<Ascent>,
    covered: Span,
}

impl CheckedSoundings {
    /// Checks and keeps those within a period. It is `None` if the file has no sounding at all.
    pub fn new(soundings: &[Sounding], period: &RangeInclusive<UtcTime>) -> Option<Self> {
        let covered = Span::of(soundings.iter().map(|sounding| sounding.time))?;
        let check = |sounding: &Sounding| {
            let Sounding { place, time, .. } = *sounding;
            Ascent {
                station: sounding.station.clone(),
                place,
                time,
                profile: Profile::new(sounding),
                file: 0,
            }
        };
        let wanted = soundings.iter().filter(|sounding| period.contains(&sounding.time));
        Some(Self { ascents: wanted.map(check).collect(), covered })
    }
}

/// The soundings of any number of stations.
#[derive(Debug, Default)]
pub struct Sondes {
    files: Vec<SourceFile>,
    /// Only the period that was asked for is held.
    ascents: Vec<Ascent>,
    /// The span of all the soundings in the files.
    covered: Option<Span>,
    furthest_km: f64,
}

/// One station's good soundings within a span, in time order.
#[derive(Default)]
pub(crate) struct Launches<'a> {
    pub station: String,
    pub distance_km: Option<f64>,
    pub profiles: Vec<&'a Profile>,
    pub files: Vec<&'a SourceFile>,
}

impl Sondes {
    /// Gathers the soundings of some files. None will serve a station further off than `furthest_km`.
    pub fn new(files: Vec<(SourceFile, CheckedSoundings)>, furthest_km: f64) -> Self {
        let ends = files.iter().flat_map(|(_, soundings)| [soundings.covered.from, soundings.covered.to]);
        let mut sondes = Self { covered: Span::of(ends), furthest_km, ..Self::default() };
        for (index, (file, soundings)) in files.into_iter().enumerate() {
            sondes
                .ascents
                .extend(soundings.ascents.into_iter().map(|ascent| Ascent { file: index, ..ascent }));
            sondes.files.push(file);
        }
        sondes.ascents.sort_by_key(|ascent| ascent.time);
        sondes
    }

    /// Says so if every sounding is before the span, or every one after it.
    pub(crate) fn of_other_time(&self, station: &str, span: Span) -> Option<Diagnostic> {
        let covered = self.covered.filter(|covered| !covered.overlaps(span.widened(6.0)))?;
        let message = format!(
            "{}: the soundings are of {covered}, but {station} needs {span}; give those of that time",
            self.paths()
        );
        Some(Diagnostic::new(Bearing::Dropped, "soundings_of_other_time", message))
    }

    /// The soundings of the nearest station that has any in the span; without positions, of the only one.
    pub(crate) fn launches(
        &self,
        station: &str,
        site: Option<&Site>,
        span: Span,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<Launches<'_>> {
        let mut ascents: Vec<&Ascent> =
            self.ascents.iter().filter(|ascent| span.contains(ascent.time)).collect();
        let distance_km = |ascent: &Ascent| Some(ascent.place?.distance_km(site?.place()));
        let placed = ascents.iter().filter_map(|&ascent| Some((distance_km(ascent)?, ascent)));
        let nearest = placed.min_by(|one, other| one.0.total_cmp(&other.0));
        let near = nearest.filter(|nearest| nearest.0 <= self.furthest_km);
        match near {
            Some((_, nearest)) => ascents.retain(|ascent| is_same_station(ascent, nearest)),
            None => {
                let is_far = |ascent: &Ascent| {
                    nearest
                        .is_some_and(|(_, far)| distance_km(ascent).is_some() || is_same_station(ascent, far))
                };
                ascents.retain(|ascent| !is_far(ascent));
            }
        }
        let Some(&first) = ascents.first() else {
            diagnostics.extend(nearest.map(|(km, _)| {
                let message = format!(
                    "{}: the nearest soundings are {km:.0} km from {station}, and are not used; allow that with --sonde-distance",
                    self.paths()
                );
                Diagnostic::new(Bearing::Dropped, "sonde_too_far", message)
            }));
            return Ok(Launches::default());
        };
        if near.is_none() {
            let unknown = if site.is_none() {
                format!("where {station} is")
            } else {
                "where they were launched".into()
            };
            if ascents.iter().any(|ascent| !is_same_station(ascent, first)) {
                let remedy = if site.is_none() {
                    "give --site, or only one station's"
                } else {
                    "give only one station's"
                };
                return Err(VapourError::UnfitInput(format!(
                    "{}: the soundings are of several stations, and nothing says {unknown}; {remedy}",
                    self.paths()
                )));
            }
            let message = format!(
                "{}: the soundings are taken to be near {station}, though nothing says {unknown}",
                self.paths()
            );
            diagnostics.push(Diagnostic::new(Bearing::Assumed, "sonde_place_assumed", message));
        }
        Ok(Launches {
            station: first.station.clone(),
            distance_km: near.map(|near| near.0),
            ..self.good_ones(station, &ascents, diagnostics)
        })
    }

    fn good_ones<'a>(
        &'a self,
        station: &str,
        ascents: &[&'a Ascent],
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Launches<'a> {
        let mut defects: BTreeMap<Defect, usize> = BTreeMap::new();
        let (mut profiles, mut files) = (Vec::new(), BTreeSet::new());
        // The same ascent may come in several files.
        for copies in ascents.chunk_by(|one, other| one.time == other.time) {
            let ascent = copies.iter().find(|ascent| ascent.profile.is_ok()).unwrap_or(&copies[0]);
            files.insert(ascent.file);
            match &ascent.profile {
                Ok(profile) => profiles.push(profile),
                Err(defect) => *defects.entry(*defect).or_default() += 1,
            }
        }
        let mut tell = |bearing, code, message| diagnostics.push(Diagnostic::new(bearing, code, message));
        if !defects.is_empty() {
            let reasons: Vec<String> =
                defects.iter().map(|(defect, count)| format!("{defect} ({count})")).collect();
            let bad: usize = defects.values().sum();
            let message = format!(
                "{bad} of {} soundings for {station} are not used: {}",
                bad + profiles.len(),
                reasons.join(", ")
            );
            tell(Bearing::Dropped, "sounding_rejected", message);
        }
        if profiles.iter().any(|profile| profile.ground_m().is_none()) {
            let message = format!(
                "soundings without heights are taken to start at the height of {station}; add a column of heights"
            );
            tell(Bearing::Assumed, "sonde_height_assumed", message);
        }
        Launches {
            profiles,
            files: files.into_iter().map(|index| &self.files[index]).collect(),
            ..Launches::default()
        }
    }

    fn paths(&self) -> String {
        name_files(self.files.iter().map(|file| &file.input.path))
    }
}

fn is_same_station(one: &Ascent, other: &Ascent) -> bool {
    match one.place.zip(other.place) {
        Some((here, there)) => here.distance_km(there) <= SAME_STATION_KM,
        None if one.station.is_empty() && other.station.is_empty() => one.place == other.place,
        None => station::is_same_station(&one.station, &other.station),
    }
}
