//! Ocean loading in the BLQ format of the Onsala loading service.

use memchr::memmem;
use zenwet_core::constants::EARTH_RADIUS_M;
use zenwet_core::frames::Geodetic;
use zenwet_core::products::LoadingRecord;

use crate::input::{Content, Kind, Line, Loaded, Result, Source, number};

const PLACE_MARK: &[u8] = b"lon/lat:";
const ROWS: usize = 6;

/// The sites of a BLQ file. Only their places are read until a record is asked for.
#[derive(Debug)]
pub struct LoadingCatalogue {
    content: Content,
    /// Each place, and where in the text its record starts.
    places: Vec<(Geodetic, usize)>,
}

impl LoadingCatalogue {
    /// Opens and indexes a file.
    pub fn read(source: &Source) -> Result<Loaded<Self>> {
        let content = source.load_as(Kind::Loading)?;
        let text = &content.bytes[..];
        let indexed = |mark: usize| {
            let rest = &text[mark + PLACE_MARK.len()..];
            Some((place(&rest[..rest.len().min(60)])?, start_of_name(text, mark)?))
        };
        let places = memmem::find_iter(text, PLACE_MARK).filter_map(indexed).collect();
        let loaded = content.loaded((), Vec::new());
        let catalogue = Self { content, places };
        // A cut file shows in its last record.
        let last = catalogue.places.last().map_or(0, |(_, start)| *start);
        if catalogue.records_from(last, usize::MAX)?.is_empty() {
            return Err(catalogue.content.error("it holds no sites", "download or copy it again"));
        }
        Ok(loaded.map(|()| catalogue))
    }

    /// The record nearest to a place, and its distance along the ground in metres.
    /// `None` if no record tells its place.
    pub fn nearest(&self, site: &Geodetic) -> Result<Option<(LoadingRecord, f64)>> {
        let mut best: Option<(f64, usize)> = None;
        for (place, start) in &self.places {
            // The difference in latitude alone rules out most places.
            let least_m = (place.latitude_rad - site.latitude_rad).abs() * EARTH_RADIUS_M;
            if best.is_none_or(|(best_m, _)| least_m < best_m) {
                let distance_m = ground_distance_m(place, site);
                best = best.filter(|(best_m, _)| *best_m <= distance_m).or(Some((distance_m, *start)));
            }
        }
        let Some((distance_m, start)) = best else { return Ok(None) };
        Ok(self.records_from(start, 1)?.pop().map(|record| (record, distance_m)))
    }

    /// Every record, those without a place included.
    pub fn records(&self) -> Result<Vec<LoadingRecord>> {
        self.records_from(0, usize::MAX)
    }

    fn records_from(&self, start: usize, at_most: usize) -> Result<Vec<LoadingRecord>> {
        self.content.parse_part(start..usize::MAX, |mut lines| {
            let mut records = Vec::new();
            while records.len() < at_most
                && let Some(name) = lines.find(|line| !is_comment(line.bytes))
            {
                records.push(record(&name, &mut lines)?);
            }
            Ok(records)
        })
    }
}

fn is_comment(line: &[u8]) -> bool {
    matches!(line.trim_ascii_start(), [] | [b'$', b'$', ..])
}

/// The start of the last line before `position` that is no comment, looking a few lines back.
fn start_of_name(text: &[u8], position: usize) -> Option<usize> {
    let window = position.saturating_sub(2048);
    let mut end = position;
    for start in
        memchr::memrchr_iter(b'\n', &text[window..position]).map(|end| window + end + 1).chain([window])
    {
        if !is_comment(&text[start..end]) {
            return Some(start);
        }
        end = start;
    }
    None
}

/// Longitude, latitude and perhaps height.
fn place(text: &[u8]) -> Option<Geodetic> {
    let line = text.split(|&byte| byte == b'\n').next()?;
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
            let mark = memmem::find(line.bytes, PLACE_MARK);
            site = mark.and_then(|mark| place(&line.bytes[mark + PLACE_MARK.len()..])).or(site);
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
