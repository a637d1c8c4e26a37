//! The headers of one GRIB message, read without its values.

use std::ops::Range;

use grib_reader::indicator::Indicator;
use grib_reader::{
    BinaryDataSection, DataRepresentation, Grib1ProductDefinition, Identification, LatLonGrid,
    ProductDefinition, ProductDefinitionTemplate, ReferenceTime, ScaledPackingParams,
};
use zenwet_core::time::{Date, UtcTime};

use super::window::Window;
use super::{codes, grid};
use crate::fields::{Epoch, Field, Refusal};
use crate::input::limits;

/// Messages are padded to a multiple of some block, which is shorter than this.
const PADDING_BYTES: u64 = 64 << 10;
/// All that is needed of a section lies within this many bytes of its start.
const HEADER_BYTES: u64 = 1024;
const END_MARK: &[u8] = b"7777";
/// ECMWF's type of data for the spread of an ensemble.
const ENSEMBLE_SPREAD: u8 = 18;

pub(super) struct Message {
    pub start: u64,
    pub length: u64,
    /// Its fields that are of use, or that would have been.
    pub products: Vec<Result<Product, Refusal>>,
}

/// One field of a message.
pub(super) struct Product {
    pub field: Field,
    /// It turns the values into their variable's unit.
    pub factor: f64,
    pub epoch: Epoch,
    pub centre: u16,
    pub member: u8,
    pub edition: u8,
    pub part: u16,
    pub grid: LatLonGrid,
    /// The packing and the start of the values, if each node has the same number of bits.
    pub plain: Option<(ScaledPackingParams, u64)>,
}

/// Where the first message in some bytes starts.
pub(super) fn find(bytes: &[u8]) -> Option<usize> {
    memchr::memmem::find_iter(bytes, b"GRIB").find(|at| matches!(bytes.get(at + 7), Some(1 | 2)))
}

impl Message {
    /// The first message from an offset on; `None` at the end of the file.
    pub fn next(window: &mut Window, offset: u64) -> Result<Option<Self>, Refusal> {
        let left = window.left(offset);
        for reach in [8, 256, PADDING_BYTES] {
            if let Some(at) = find(window.bytes(offset, reach.min(left) as usize)?) {
                return Self::at(window, offset + at as u64).map(Some);
            }
        }
        // A bulletin ends with a few control characters.
        if left <= PADDING_BYTES && window.bytes(offset, left as usize)?.iter().all(|&byte| byte <= b' ') {
            return Ok(None);
        }
        Err(Refusal::damaged(format!("what follows byte {offset} is no GRIB message")))
    }

    pub fn at(window: &mut Window, start: u64) -> Result<Self, Refusal> {
        let damaged = |what: &str| Refusal::damaged(format!("the GRIB message at byte {start} {what}"));
        let head = window.bytes(start, window.left(start).min(HEADER_BYTES) as usize)?;
        let indicator = Indicator::parse(head).ok_or_else(|| damaged("is cut short"))?;
        let length = indicator.total_length;
        if length > window.left(start) {
            return Err(damaged("is cut short"));
        }
        let first = start + if indicator.edition == 1 { 8 } else { 16 };
        let body = first..(start + length).saturating_sub(END_MARK.len() as u64);
        if body.is_empty() {
            return Err(damaged("is empty"));
        }
        let end = body.end;
        let mut products = match indicator.edition {
            1 => Vec::from_iter(edition_1(window, body).transpose()),
            _ if indicator.discipline == 0 => edition_2(window, body)?,
            _ => Vec::new(),
        };
        if window.bytes(end, END_MARK.len())? != END_MARK {
            return Err(damaged("has no end"));
        }
        for product in &mut products {
            if product.as_ref().is_ok_and(|product| product.plain.is_none())
                && length > limits::MODEL_PART_BYTES
            {
                *product = Err(Refusal::oversized(format_args!("a message of {} MiB", length >> 20)));
            }
        }
        // Damage within one message ends the search, as what follows cannot be trusted either.
        match products.iter().find_map(|product| product.as_ref().err().filter(|why| why.is_damage())) {
            Some(refusal) => Err(refusal.clone()),
            None => Ok(Self { start, length, products }),
        }
    }
}

/// Takes the next section off a message's body, whose length is in its first `count` bytes.
fn section(window: &mut Window, body: &mut Range<u64>, count: usize) -> Result<Range<u64>, Refusal> {
    let (start, length) = (body.start, window.number(body.start, count)?);
    if length < 5 || start + length > body.end {
        return Err(Refusal::damaged(format!("the GRIB section at byte {start} has an impossible length")));
    }
    body.start += length;
    Ok(start..body.start)
}

fn header<'a>(window: &'a mut Window, section: &Range<u64>) -> Result<&'a [u8], Refusal> {
    window.bytes(section.start, (section.end - section.start).min(HEADER_BYTES) as usize)
}

fn edition_1(window: &mut Window, mut body: Range<u64>) -> Result<Option<Product>, Refusal> {
    let definition = section(window, &mut body, 3)?;
    let bytes = header(window, &definition)?;
    let product = Grib1ProductDefinition::parse(bytes)?;
    // ECMWF's local definitions 1 and 36 have the type of data in octet 43 and the member in octet 50.
    let local =
        bytes.get(40..50).filter(|local| product.center_id == codes::ECMWF && matches!(local[0], 1 | 36));
    let (is_spread, member) = local.map_or((false, 0), |local| (local[2] == ENSEMBLE_SPREAD, local[9]));
    // Means and sums over time have no forecast time.
    let Some((meaning, lead)) =
        codes::edition_1(&product).zip(product.forecast_time()).filter(|_| !is_spread)
    else {
        return Ok(None);
    };
    let (field, factor) = meaning?;
    if !product.has_grid_definition {
        return Err(Refusal::other_grid(format_args!("its producer's grid number {}", product.grid_id)));
    }
    let description = section(window, &mut body, 3)?;
    let grid = grid::edition_1(header(window, &description)?)?;
    let packing = match product.has_bitmap {
        true => None,
        // The fourth octet's second bit marks packing in groups.
        false if window.number(body.start + 3, 1)? & 0x40 != 0 => None,
        false => {
            Some(BinaryDataSection::parse(header(window, &body)?, product.decimal_scale, points(&grid))?.1)
        }
    };
    Ok(Some(Product {
        field,
        factor,
        epoch: epoch(product.reference_time, 1, product.forecast_time_unit, lead.into())?,
        centre: product.center_id.into(),
        member,
        edition: 1,
        part: 0,
        plain: plain(packing, &grid, body.start + 11..body.end)?,
        grid,
    }))
}

/// A message may repeat its sections from 2, 3 or 4 on, for further fields.
fn edition_2(window: &mut Window, mut body: Range<u64>) -> Result<Vec<Result<Product, Refusal>>, Refusal> {
    let (mut latest, mut products, mut part) = ([const { 0..0 }; 8], Vec::new(), 0_u16);
    while !body.is_empty() {
        let found = section(window, &mut body, 4)?;
        let number = window.number(found.start + 4, 1)? as usize;
        *latest.get_mut(number).ok_or_else(|| Refusal::damaged("a GRIB section is of no known kind"))? =
            found;
        if number == 7 {
            products.extend(product_2(window, &latest, part).transpose());
            part = part.checked_add(1).ok_or_else(|| Refusal::oversized("too many fields in one message"))?;
        }
    }
    Ok(products)
}

fn product_2(window: &mut Window, sections: &[Range<u64>; 8], part: u16) -> Result<Option<Product>, Refusal> {
    let product = ProductDefinition::parse(header(window, &sections[4])?)?;
    // The other templates are of statistics, not of one instant.
    let (base, member) = match &product.template {
        ProductDefinitionTemplate::AnalysisOrForecast(base) => (base, 0),
        ProductDefinitionTemplate::IndividualEnsembleForecast(one) => (&one.base, one.perturbation_number),
        _ => return Ok(None),
    };
    let Some((field, factor)) = codes::edition_2(&product).transpose()? else { return Ok(None) };
    let origin = Identification::parse(header(window, &sections[1])?)?;
    let reference = ReferenceTime {
        year: origin.reference_year,
        month: origin.reference_month,
        day: origin.reference_day,
        hour: origin.reference_hour,
        minute: origin.reference_minute,
        second: origin.reference_second,
    };
    let grid = grid::edition_2(header(window, &sections[3])?)?;
    let packing = DataRepresentation::parse(header(window, &sections[5])?)?;
    let unread = match packing {
        DataRepresentation::Jpeg2000Packing(_) => Some("JPEG 2000".to_owned()),
        DataRepresentation::Unsupported(number) => Some(format!("template 5.{number}")),
        _ => None,
    };
    if let Some(name) = unread {
        let remedy = "repack it, as with `grib_set -r -s packingType=grid_ccsds`";
        return Err(Refusal::unfit(format!("it has fields packed with {name}, which is not read"), remedy));
    }
    let has_bitmap = header(window, &sections[6])?.get(5) != Some(&255);
    Ok(Some(Product {
        field,
        factor,
        epoch: epoch(reference, 2, base.forecast_time_unit, base.forecast_time.into())?,
        centre: origin.center_id,
        member,
        edition: 2,
        part,
        plain: plain(Some(packing).filter(|_| !has_bitmap), &grid, sections[7].start + 5..sections[7].end)?,
        grid,
    }))
}

fn points(grid: &LatLonGrid) -> usize {
    (grid.ni as usize).saturating_mul(grid.nj as usize)
}

/// Simple packing with no bitmap lets one value be read alone. Any other field must fit in memory whole.
fn plain(
    packing: Option<DataRepresentation>,
    grid: &LatLonGrid,
    data: Range<u64>,
) -> Result<Option<(ScaledPackingParams, u64)>, Refusal> {
    match packing {
        Some(DataRepresentation::SimplePacking(simple)) if simple.bits_per_value <= 32 => {
            let bytes = (points(grid) as u64 * u64::from(simple.bits_per_value)).div_ceil(8);
            if simple.encoded_values != points(grid) || data.start + bytes > data.end {
                return Err(Refusal::damaged("a field has fewer values than its grid has nodes"));
            }
            Ok(Some((simple, data.start)))
        }
        _ if points(grid) > limits::MODEL_NODES => {
            Err(Refusal::oversized(format_args!("a compressed field of {} by {} nodes", grid.nj, grid.ni)))
        }
        _ => Ok(None),
    }
}

fn epoch(reference: ReferenceTime, edition: u8, unit: u8, lead: i64) -> Result<Epoch, Refusal> {
    let utc = |time: ReferenceTime| {
        let date = Date::from_ymd(time.year.into(), time.month, time.day)?;
        UtcTime::from_date_time(date, time.hour, time.minute, time.second.into())
    };
    let valid = match lead {
        0 => Some(reference),
        _ => reference.checked_add_forecast_time_by_edition(edition, unit, lead),
    };
    let (start, time) = utc(reference)
        .zip(valid.and_then(utc))
        .ok_or_else(|| Refusal::damaged("a field has no possible time"))?;
    Ok(Epoch { time, lead_h: (time.seconds_since(start) / 3600.0).abs() as f32 })
}
