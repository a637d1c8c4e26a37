//! One station's rows, as every reader of delays collects them.

use zenwet_core::frames::{Ecef, Geodetic};
use zenwet_core::series::Row;
use zenwet_core::weather::{Height, Place};

/// One station's rows as a file has them.
#[derive(Clone, Debug, Default)]
pub struct DelayRecord {
    /// The station's name.
    pub station: String,
    /// The antenna, if the file says where it is.
    pub position: Option<(Place, Height)>,
    /// The rows, in the file's order.
    pub rows: Vec<Row>,
}

/// The record of a station, which is added if it is new. Rows mostly come station by station.
pub(super) fn record_of<'a>(records: &'a mut Vec<DelayRecord>, station: &str) -> &'a mut DelayRecord {
    let index = records.iter().rposition(|record| record.station == station).unwrap_or_else(|| {
        records.push(DelayRecord { station: station.to_owned(), ..DelayRecord::default() });
        records.len() - 1
    });
    &mut records[index]
}

/// The place of Earth-fixed coordinates, if all three are there and lie near the ground.
pub(super) fn position_of([x_m, y_m, z_m]: [Option<f64>; 3]) -> Option<(Place, Height)> {
    let at = Geodetic::from_ecef(&Ecef::new(x_m?, y_m?, z_m?));
    let place = Place::new(at.latitude_rad.to_degrees(), at.longitude_rad.to_degrees())?;
    (at.height_m.abs() < 9e3).then_some((place, Height::Ellipsoidal(at.height_m)))
}

/// Gives a row its hydrostatic delay where the file has only the wet one.
pub(super) fn complete(mut row: Row) -> Row {
    row.ztd_mm = row.ztd_mm.or(row.zhd_mm.zip(row.zwd_mm).map(|(dry, wet)| dry + wet));
    row.zhd_mm = row.zhd_mm.or(row.ztd_mm.zip(row.zwd_mm).map(|(total, wet)| total - wet));
    row
}
