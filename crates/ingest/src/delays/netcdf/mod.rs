//! The netCDF files that zenwet writes, alone or joined along time.

mod classic;

use memchr::memmem;
use zenwet_core::series::{Flag, MetSource, Row};
use zenwet_core::time::{Date, UtcTime};
use zenwet_core::weather::{Height, Place};

use super::record::DelayRecord;
use crate::atmosphere::salvage::Damage;
use crate::input::{Content, Result};
use classic::File;

const TIME_UNITS: &str = "seconds since 1970-01-01 00:00:00";
const UNIX_EPOCH: UtcTime = UtcTime::start_of(Date::from_mjd(40_587));

pub(super) fn is_start(head: &[u8]) -> bool {
    matches!(head, [b'C', b'D', b'F', 1 | 2, ..]) && memmem::find(head, b"written by zenwet").is_some()
}

pub(super) fn read(content: &mut Content, damage: &mut Damage) -> Result<Vec<DelayRecord>> {
    let damaged = |problem: &str| content.error(problem, "copy it again, or process that day again");
    let file = File::new(&content.bytes).ok_or_else(|| damaged("its netCDF header is damaged"))?;
    if file.attribute("time", "units").as_deref() != Some(TIME_UNITS) {
        return Err(damaged(&format!("its times are not in {TIME_UNITS}, as zenwet writes them")));
    }
    let count = file.whole_records();
    if count < file.record_count {
        damage.cut(damaged(&format!("the file ends after {count} of its {} epochs", file.record_count)));
    }
    let meanings = |name| file.attribute(name, "flag_meanings").unwrap_or_default();
    let sources: Vec<_> = meanings("met_source").split(' ').map(MetSource::from_name).collect();
    let flags: Vec<_> = meanings("flag").split(' ').take(32).map(Flag::from_name).collect();
    let row = |index| {
        let value = |name| file.number(name, index);
        // A float's shortest decimal is the number that was stored, without the digits that widening adds.
        let measured = |name| {
            value(name)
                .and_then(|value| (value as f32).to_string().parse().ok())
                .filter(|value: &f64| value.is_finite())
        };
        let mut row = Row::empty(
            UNIX_EPOCH.plus_seconds(value("time").filter(|seconds| (0.0..5e9).contains(seconds))?),
        );
        (row.ztd_mm, row.ztd_sigma_mm) = (measured("ztd"), measured("ztd_sigma"));
        (row.zhd_mm, row.zwd_mm) = (measured("zhd"), measured("zwd"));
        (row.pwv_mm, row.pwv_sigma_mm) = (measured("pwv"), measured("pwv_sigma"));
        (row.gradient_north_mm, row.gradient_east_mm) =
            (measured("gradient_north"), measured("gradient_east"));
        row.gradient_north_sigma_mm = measured("gradient_north_sigma");
        row.gradient_east_sigma_mm = measured("gradient_east_sigma");
        (row.pressure_hpa, row.temperature_k) = (measured("pressure"), measured("temperature"));
        (row.tm_k, row.satellites) = (measured("tm"), value("satellites").map(|count| count as u32));
        row.met_source = value("met_source").and_then(|code| *sources.get(code as usize)?);
        let bits = value("flag").unwrap_or(0.0) as u32;
        row.flags =
            (0..).zip(&flags).filter_map(|(bit, flag)| flag.filter(|_| bits >> bit & 1 == 1)).collect();
        Some(row)
    };
    let rows: Vec<Row> = (0..count).filter_map(row).collect();
    if rows.len() < count {
        damage.bad_line(damaged(&format!("{} of its epochs have no possible time", count - rows.len())));
    }
    let position = || {
        let height_m = file.number("altitude", 0).filter(|metres| metres.abs() < 9e3)?;
        Some((
            Place::new(file.number("latitude", 0)?, file.number("longitude", 0)?)?,
            Height::SeaLevel(height_m),
        ))
    };
    Ok(vec![DelayRecord { station: file.text("station").unwrap_or_default(), position: position(), rows }])
}
