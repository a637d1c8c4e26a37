//! The header of a RINEX clock file.

use zenwet_core::products::Clocks;

use crate::coverage::centre_in;
use crate::input::{LineStream, Result, number};
use crate::records::{LABEL_COLUMN, TimeSystem, has_label, read_header, satellite_at};

/// The clocks are still without their offsets.
pub(super) fn read(stream: &mut LineStream) -> Result<(Clocks, TimeSystem)> {
    let (mut clocks, mut time_system) = (Clocks::default(), TimeSystem::default());
    read_header(stream, |line| {
        if has_label(line, "ANALYSIS CENTER") {
            clocks.centre = centre_in(&line.text(0..LABEL_COLUMN));
        } else if has_label(line, "TIME SYSTEM ID") {
            time_system = TimeSystem::named(line, line.field(0..10))?.unwrap_or_default();
        } else if has_label(line, "SYS / PCVS APPLIED") && clocks.antenna_model.is_none() {
            clocks.antenna_model = line.text(19..60).split_whitespace().next().map(str::to_owned);
        } else if line.bytes.starts_with(b"WL ") {
            // CNES/CLS write these as comments, in the layout of a record.
            let bias_cycles = line.words().nth(9).and_then(number::decimal);
            if let (Ok(Some(satellite)), Some(bias_cycles)) = (satellite_at(line, 3), bias_cycles) {
                clocks.wide_lane_biases_cycles.insert(satellite, bias_cycles);
            }
        }
        Ok(())
    })?;
    Ok((clocks, time_system))
}
