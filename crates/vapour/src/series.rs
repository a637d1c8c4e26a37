//! One station's rows from any number of files, as one checked series.

use zenwet_core::constants::POSSIBLE_ZTD_MM;
use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::series::{Row, Series, Site};

/// Puts the rows in time order, keeps the first of each epoch, and empties the delays that are impossible.
pub fn checked_series(station: String, site: Option<Site>, mut rows: Vec<Row>) -> (Series, Vec<Diagnostic>) {
    let mut diagnostics = Vec::new();
    let order = |row: &Row| (row.time, row.ztd_mm.or(row.pwv_mm).is_none());
    if !rows.is_sorted_by_key(order) {
        rows.sort_by_key(order);
    }
    let mut conflicts = 0;
    rows.dedup_by(|later, kept| {
        let is_repeat = later.time == kept.time;
        conflicts += usize::from(is_repeat && later.ztd_mm.is_some() && later.ztd_mm != kept.ztd_mm);
        is_repeat
    });
    if conflicts > 0 {
        let message =
            format!("{station} has a second, different value at {conflicts} epochs; the first is used");
        diagnostics.push(Diagnostic::new(Bearing::Dropped, "repeated_epochs", message));
    }
    let mut impossible = 0;
    for row in &mut rows {
        impossible += usize::from(row.ztd_mm.take_if(|ztd_mm| !POSSIBLE_ZTD_MM.contains(ztd_mm)).is_some());
    }
    if impossible > 0 {
        let (least, most) = (POSSIBLE_ZTD_MM.start, POSSIBLE_ZTD_MM.end);
        let message = format!(
            "{station} has {impossible} total delays outside {least} to {most} mm, which are not used"
        );
        diagnostics.push(Diagnostic::new(Bearing::Dropped, "impossible_delay", message));
    }
    (Series::new(station, site, rows), diagnostics)
}
