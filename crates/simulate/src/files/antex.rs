//! ANTEX 1.4.

use zenwet_core::antenna::{Calibration, SatelliteAntenna};

use super::text::Text;
use super::{ANTENNA_MODEL, NOTICE};
use crate::constellation::SimulatedSatellite;
use crate::hardware::{RECEIVER_ANTENNA, receiver_calibration};

pub(super) fn write(constellation: &[SimulatedSatellite]) -> Text {
    let mut text = Text::default();
    text.header("     1.4            M", "ANTEX VERSION / SYST");
    text.header("A", "PCV TYPE / REFANT");
    text.header(NOTICE, "COMMENT");
    text.header("", "END OF HEADER");
    for craft in constellation {
        let SatelliteAntenna { satellite, block, spacecraft, calibration, .. } = &craft.antenna;
        antenna(&mut text, &format!("{block:<20}{satellite}{:17}{spacecraft}", ""), calibration);
    }
    antenna(&mut text, RECEIVER_ANTENNA, &receiver_calibration());
    text
}

fn antenna(text: &mut Text, name: &str, calibration: &Calibration) {
    let Calibration { angle_step_deg, phase_centres, .. } = calibration;
    let last_deg = angle_step_deg * (phase_centres[0].variations_m.len() - 1) as f64;
    text.header("", "START OF ANTENNA");
    text.header(name, "TYPE / SERIAL NO");
    text.header(format_args!("{:40}{:6}    01-JAN-20", "", 0), "METH / BY / # / DATE");
    text.header("     0.0", "DAZI");
    text.header(format_args!("     0.0{last_deg:6.1}{angle_step_deg:6.1}"), "ZEN1 / ZEN2 / DZEN");
    text.header(format_args!("{:6}", phase_centres.len()), "# OF FREQUENCIES");
    text.header("  1980     1     6     0     0    0.0000000", "VALID FROM");
    text.header(ANTENNA_MODEL.to_uppercase(), "SINEX CODE");
    for centre in phase_centres {
        let carrier = format!("   {}{:02}", centre.system.letter(), centre.band.0);
        text.header(&carrier, "START OF FREQUENCY");
        text.header(
            centre.offset_m.map(|offset_m| format!("{:10.2}", offset_m * 1e3)).concat(),
            "NORTH / EAST / UP",
        );
        write!(text, "   NOAZI");
        for variation_m in &centre.variations_m {
            write!(text, "{:8.2}", variation_m * 1e3);
        }
        writeln!(text);
        text.header(&carrier, "END OF FREQUENCY");
    }
    text.header("", "END OF ANTENNA");
}
