//! Ocean loading in the BLQ format of the Onsala loading service.

use std::ops::Range;

use memchr::memmem;
use zenwet_core::constants::EARTH_RADIUS_M;
use zenwet_core::frames::Geodetic;
use zenwet_core::products::LoadingRecord;

use crate::damage::{cut_short, read_surviving};
use crate::input::{Document, InputError, Kind, Line, Lines, Loaded, Result, Source, number};

const PLACE_MARK: &[u8] = b"lon/lat:";
const ROWS: usize = 6;
/// How far before its place a site's name is sought.
const NAME_REACH_BYTES: usize = 2048;
/// Twenty times the usual.
const LONGEST_RECORD_BYTES: usize = 16 << 10;

/// The sites of a BLQ file. Only their places are read until a record is asked for.
#[derive(Debug)]
pub struct LoadingCatalogue {
    content: Document,
    /// Each place, and where in the text the line that tells it starts.
    places: Vec<(Geodetic, usize)>,
    /// From where in the text on the records hold the motion of the centre of mass, or cease to.
    conventions: Vec<(usize, bool)>,
    /// Where the text ends, or a record that is cut short starts.
    end: usize,
}

/// One site of a BLQ file.
#[derive(Clone, Debug)]
pub struct LoadingSite {
    /// As the file gives it.
    pub record: LoadingRecord,
    /// Whether its header says `CMC: YES`: it then holds the tidal motion of the Earth's centre of mass.
    pub has_geocentre_motion: bool,
}

impl LoadingCatalogue {
    /// Opens and indexes a file.
    pub fn read(source: &Source) -> Result<Loaded<Self>> {
        read_surviving(source, Self::index)
    }

    fn index(source: &Source) -> Result<Loaded<Self>> {
        source.kind()?.require(Kind::Loading, source.path())?;
        let (mut places, mut conventions) = (Vec::new(), Vec::new());
        let file = Document::search(source, b":", |[key, text], start| {
            if key.ends_with(b"CMC") {
                conventions.push((start, text.trim_ascii_start().to_ascii_uppercase().starts_with(b"YES")));
            } else if key.ends_with(b"COLUMN ORDER") {
                // A further table starts, whose header need not have the line.
                conventions.push((start, false));
            } else {
                let after_mark = if key.ends_with(b"lon/lat") { Some(text) } else { after_place_mark(text) };
                places.extend(after_mark.and_then(place).map(|place| (place, start)));
            }
            true
        })?;
        let mut file = file.map(|content| Self { end: content.length, content, places, conventions });
        let catalogue = &mut file.value;
        // A place in the header is no site's.
        let mut in_header = 0;
        while in_header < catalogue.places.len() && catalogue.start_of_name(in_header)?.is_none() {
            in_header += 1;
        }
        catalogue.places.drain(..in_header);
        // A cut file shows in its last record.
        let last =
            catalogue.places.len().checked_sub(1).map_or(Ok(None), |last| catalogue.start_of_name(last))?;
        match (catalogue.records_in(last.unwrap_or(0)..catalogue.end, usize::MAX), last) {
            (Ok(records), _) if records.is_empty() => {
                return Err(InputError::new(&file.path, "it holds no sites", "download or copy it again"));
            }
            (Ok(_), _) => {}
            (Err(fault), Some(last)) if catalogue.places.len() > 1 => {
                if catalogue.records_in(last..catalogue.end, 1).is_err() {
                    catalogue.places.pop();
                }
                catalogue.end = last;
                file.diagnostics.push(cut_short(fault));
            }
            (Err(fault), _) => return Err(fault),
        }
        Ok(file)
    }

    /// The site nearest to a place, and its distance along the ground in metres.
    /// `None` if no record tells its place.
    pub fn nearest(&self, site: &Geodetic) -> Result<Option<(LoadingSite, f64)>> {
        let mut best: Option<(f64, usize)> = None;
        for (index, (place, _)) in self.places.iter().enumerate() {
            // The difference in latitude alone rules out most places.
            let least_m = (place.latitude_rad - site.latitude_rad).abs() * EARTH_RADIUS_M;
            if best.is_none_or(|(best_m, _)| least_m < best_m) {
                let distance_m = ground_distance_m(place, site);
                best = best.filter(|(best_m, _)| *best_m <= distance_m).or(Some((distance_m, index)));
            }
        }
        let Some((distance_m, index)) = best else { return Ok(None) };
        let Some(start) = self.start_of_name(index)? else { return Ok(None) };
        let mut later_starts = self.places[index..].iter().map(|&(_, start)| start);
        let end = later_starts.find(|&later| later > start + LONGEST_RECORD_BYTES);
        let Some(record) = self.records_in(start..end.unwrap_or(self.content.length), 1)?.pop() else {
            return Ok(None);
        };
        let convention = self.conventions.iter().rfind(|(from, _)| *from < self.places[index].1);
        let has_geocentre_motion = convention.is_some_and(|&(_, has_motion)| has_motion);
        // Behind a banner, a place in the header passes for the first site's.
        let distance_m = record.place.map_or(distance_m, |place| ground_distance_m(&place, site));
        Ok(Some((LoadingSite { record, has_geocentre_motion }, distance_m)))
    }

    /// Whether any record holds the tidal motion of the Earth's centre of mass.
    pub fn has_geocentre_motion(&self) -> bool {
        self.conventions.iter().any(|&(_, has_motion)| has_motion)
    }

    /// Every record, those without a place included.
    pub fn records(&self) -> Result<Vec<LoadingRecord>> {
        self.records_in(0..self.end, usize::MAX)
    }

    /// The start of the last line before a place that is no comment.
    fn start_of_name(&self, index: usize) -> Result<Option<usize>> {
        let mut end = self.places[index].1;
        let text = self.content.part(end.saturating_sub(NAME_REACH_BYTES)..end)?;
        let name = text.split_inclusive(|&byte| byte == b'\n').rev().find(|line| {
            end -= line.len();
            !is_comment(line)
        });
        Ok(name.map(|_| end))
    }

    fn records_in(&self, part: Range<usize>, at_most: usize) -> Result<Vec<LoadingRecord>> {
        self.content.parse_part(part, |mut lines| {
            let mut records = Vec::new();
            while records.len() < at_most
                && let Some(name) = lines.find(|line| !is_comment(line.bytes))
            {
                if starts_record(lines.clone()) {
                    records.push(record(&name, &mut lines)?);
                }
            }
            Ok(records)
        })
    }
}

/// Whether the line before these is a site's name, and not part of a banner or a trailer such as `Warnings:`.
fn starts_record(lines: Lines) -> bool {
    let mut has_place = false;
    for line in lines {
        if !is_comment(line.bytes) {
            return line.words().filter(|word| number::decimal(word).is_some()).count() > ROWS
                || (has_place && line.words().next().is_some_and(|word| word.contains(&b'.')));
        }
        has_place |= after_place_mark(line.bytes).is_some();
    }
    has_place
}

fn after_place_mark(text: &[u8]) -> Option<&[u8]> {
    memmem::find(text, PLACE_MARK).map(|mark| &text[mark + PLACE_MARK.len()..])
}

fn is_comment(line: &[u8]) -> bool {
    matches!(line.trim_ascii_start(), [] | [b'$', b'$', ..])
}

/// Longitude, latitude and perhaps height.
fn place(line: &[u8]) -> Option<Geodetic> {
    let mut values = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).map(number::decimal);
    let (longitude_deg, latitude_deg) = (values.next()??, values.next()??);
    let is_on_earth = latitude_deg.abs() <= 90.0 && longitude_deg.abs() <= 360.0;
    is_on_earth
        .then(|| Geodetic::from_degrees(latitude_deg, longitude_deg, values.next().flatten().unwrap_or(0.0)))
}

/// The haversine formula.
fn ground_distance_m(a: &Geodetic, b: &Geodetic) -> f64 {
    let haversine = |angle_rad: f64| (angle_rad / 2.0).sin().powi(2);
    let across = a.latitude_rad.cos() * b.latitude_rad.cos() * haversine(a.longitude_rad - b.longitude_rad);
    2.0 * EARTH_RADIUS_M * (haversine(a.latitude_rad - b.latitude_rad) + across).sqrt().min(1.0).asin()
}

fn record<'a>(name: &Line, lines: &mut impl Iterator<Item = Line<'a>>) -> Result<LoadingRecord> {
    let (mut site, mut rows, mut filled) = (None, [[0.0; 11]; ROWS], 0);
    while filled < ROWS {
        let line =
            lines.next().ok_or_else(|| name.damaged("the file is cut short within this site's record"))?;
        if is_comment(line.bytes) {
            site = after_place_mark(line.bytes).and_then(place).or(site);
            continue;
        }
        let values: Option<Vec<f64>> = line.words().map(number::decimal).collect();
        rows[filled] = values
            .and_then(|values| values.try_into().ok())
            .ok_or_else(|| line.unreadable("a row of 11 numbers", line.bytes))?;
        if filled < 3 && rows[filled].iter().any(|amplitude_m| !(0.0..0.5).contains(amplitude_m)) {
            return Err(line.error("an amplitude is not between 0 and 0.5 m", "use displacements in metres"));
        }
        filled += 1;
    }
    let [up, west, south, phases_deg @ ..] = rows;
    Ok(LoadingRecord {
        name: name.text(0..usize::MAX).into_owned(),
        place: site,
        amplitudes_m: [up, west, south],
        phases_deg,
    })
}
