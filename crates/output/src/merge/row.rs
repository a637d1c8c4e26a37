//! A row in a quarter of its usual memory, with its numbers as netCDF stores them.

use std::sync::LazyLock;

use zenwet_core::series::{Flag, MetSource, Row};
use zenwet_core::time::UtcTime;

use crate::exchange::netcdf::variables::{self, COUNT_FILL, FILL, Getter, mask, narrowed};

/// The variables of floats.
pub const MEASURED: usize = 13;
pub const NO_DATA: i32 = 1 << Flag::NoData as i32;

static GETTERS: LazyLock<Vec<Getter>> = LazyLock::new(variables::getters);

/// A float holds six digits exactly, which is as many as a CSV has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PackedRow {
    pub time: UtcTime,
    /// In the order of [`variables::getters`]; [`FILL`] if unknown.
    pub values: [f32; MEASURED],
    pub satellites: i32,
    pub met_source: i32,
    pub flags: i32,
    /// The rows behind a mean.
    pub samples: i32,
}

impl PackedRow {
    pub const BYTES: usize = 8 + 4 * (MEASURED + 3);

    /// What stands where a station has no row.
    pub fn absent(time: UtcTime) -> Self {
        let unknown = COUNT_FILL.into();
        Self {
            time,
            values: [FILL; MEASURED],
            satellites: unknown,
            met_source: unknown,
            flags: NO_DATA,
            samples: 0,
        }
    }

    pub fn of(row: &Row) -> Self {
        Self {
            time: row.time,
            values: std::array::from_fn(|index| narrowed(GETTERS[index](row)).unwrap_or(FILL)),
            satellites: row.satellites.and_then(|count| count.try_into().ok()).unwrap_or(COUNT_FILL.into()),
            met_source: row.met_source.map_or(COUNT_FILL.into(), |source| source as i32),
            flags: mask(&row.flags),
            samples: 0,
        }
    }

    pub fn to_row(self) -> Row {
        let mut row = Row::empty(self.time);
        [
            row.ztd_mm,
            row.ztd_sigma_mm,
            row.zhd_mm,
            row.zwd_mm,
            row.pwv_mm,
            row.pwv_sigma_mm,
            row.gradient_north_mm,
            row.gradient_north_sigma_mm,
            row.gradient_east_mm,
            row.gradient_east_sigma_mm,
            row.pressure_hpa,
            row.temperature_k,
            row.tm_k,
        ] = self.values.map(|value| (value != FILL).then_some(value.into()));
        row.satellites = self.satellites.try_into().ok();
        row.met_source = MetSource::ALL.iter().copied().find(|&source| source as i32 == self.met_source);
        row.flags = Flag::ALL.iter().copied().filter(|&flag| self.flags & mask(&[flag]) != 0).collect();
        row
    }

    /// Whether it has a delay or water vapour.
    pub fn has_data(&self) -> bool {
        let [ztd, _, _, zwd, pwv, ..] = self.values;
        [ztd, zwd, pwv] != [FILL; 3]
    }

    pub fn store(&self, bytes: &mut Vec<u8>) {
        bytes.extend(self.time.nanoseconds().to_ne_bytes());
        self.values.iter().for_each(|value| bytes.extend(value.to_ne_bytes()));
        [self.satellites, self.met_source, self.flags]
            .iter()
            .for_each(|code| bytes.extend(code.to_ne_bytes()));
    }

    pub fn stored(bytes: &[u8; Self::BYTES]) -> Self {
        let words = bytes[8..].as_chunks::<4>().0;
        let [satellites, met_source, flags] =
            [0, 1, 2].map(|index| i32::from_ne_bytes(words[MEASURED + index]));
        Self {
            time: UtcTime::from_nanoseconds(i64::from_ne_bytes(bytes.as_chunks().0[0])),
            values: std::array::from_fn(|index| f32::from_ne_bytes(words[index])),
            satellites,
            met_source,
            flags,
            samples: 0,
        }
    }
}

/// Puts rows in time order and keeps each epoch's first that has data. Counts those left out that differ from it.
pub fn keep_each_epoch_once(rows: &mut Vec<PackedRow>) -> usize {
    let order = |row: &PackedRow| (row.time, !row.has_data());
    if !rows.is_sorted_by_key(order) {
        rows.sort_by_key(order);
    }
    let mut conflicts = 0;
    rows.dedup_by(|later, kept| {
        let is_repeat = later.time == kept.time;
        conflicts += usize::from(is_repeat && later.has_data() && later.values != kept.values);
        is_repeat
    });
    conflicts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_field_comes_back_from_its_bytes() {
        let packed = PackedRow {
            time: "2020-06-25T00:10:00Z".parse().unwrap(),
            values: std::array::from_fn(|index| index as f32 + 0.01),
            satellites: 31,
            met_source: 2,
            flags: 0b110,
            samples: 0,
        };
        let mut bytes = Vec::new();
        PackedRow::of(&packed.to_row()).store(&mut bytes);
        assert_eq!(PackedRow::stored(bytes[..].try_into().unwrap()), packed);
        assert_eq!(GETTERS.len(), MEASURED);
    }
}
