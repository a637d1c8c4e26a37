//! SP3-d, RINEX clock 3.00, Bias-SINEX 1.00, IGS ERP version 2 and BLQ.

use zenwet_core::constants::LIGHT_SPEED_M_PER_S;
use zenwet_core::satellite::System;
use zenwet_core::time::Date;

use super::text::{Text, minute_and_second, through_day};
use super::{ANTENNA_MODEL, CENTRE, FRAME, NOTICE};
use crate::constellation::SimulatedSatellite;
use crate::hardware::{HardwareDelays, signals};
use crate::random::{Purpose, Random};
use crate::{BiasProduct, Scenario, site};

const ORBIT_INTERVAL_S: u32 = 300;

pub(super) fn orbits(date: Date, constellation: &[SimulatedSatellite]) -> Text {
    let mut text = Text::default();
    let ((year, month, day), (week, weekday)) = (date.ymd(), date.gps_week_day());
    let epochs = through_day(date, ORBIT_INTERVAL_S).count();
    writeln!(text, "#dP{year} {month:2} {day:2}  0  0  0.00000000 {epochs:7} ORBIT {FRAME} FIT {CENTRE:>4}");
    let (start_s, step_s) = (86_400.0 * f64::from(weekday), f64::from(ORBIT_INTERVAL_S));
    writeln!(text, "## {week:4} {start_s:15.8} {step_s:14.8} {:5} 0.0000000000000", date.mjd());
    let mut names: Vec<String> = constellation.iter().map(|craft| craft.satellite().to_string()).collect();
    names.resize(names.len().next_multiple_of(17).max(5 * 17), "  0".into());
    for (row, names) in names.chunks(17).enumerate() {
        let count = if row == 0 { constellation.len().to_string() } else { String::new() };
        writeln!(text, "+  {count:>3}   {}", names.concat());
    }
    for names in names.chunks(17) {
        let accuracies: String = names.iter().map(|name| if name == "  0" { "  0" } else { "  1" }).collect();
        writeln!(text, "++       {accuracies}");
    }
    for (systems, scale) in [("M ", "GPS"), ("cc", "ccc")] {
        writeln!(text, "%c {systems} cc {scale} ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc");
    }
    write!(text, "{}", format!("%f {0:10.7} {0:12.9} {0:14.11} {0:18.15}\n", 0.0).repeat(2));
    write!(text, "{}", format!("%i{}{}{:10}\n", "    0".repeat(4), "      0".repeat(4), 0).repeat(2));
    writeln!(text, "/* {NOTICE}\n/* PCV:{ANTENNA_MODEL}\n/*\n/*");
    for time in through_day(date, ORBIT_INTERVAL_S) {
        let (minute, second) = minute_and_second(time);
        writeln!(text, "*  {minute} {second:11.8}");
        for craft in constellation {
            let km = craft.state(time).position_m / 1e3;
            let clock_us = craft.clock_m(time) / LIGHT_SPEED_M_PER_S * 1e6;
            writeln!(text, "P{}{:14.6}{:14.6}{:14.6}{clock_us:14.6}", craft.satellite(), km.x, km.y, km.z);
        }
    }
    writeln!(text, "EOF");
    text
}

pub(super) fn clocks(date: Date, interval_s: u32, constellation: &[SimulatedSatellite]) -> Text {
    let mut text = Text::rinex("3.00", "CLOCK DATA", "M", date);
    text.header("   GPS", "TIME SYSTEM ID");
    text.header(format_args!("G {:<18}{ANTENNA_MODEL}.atx", "zenwet"), "SYS / PCVS APPLIED");
    text.header("     1    AS", "# / TYPES OF DATA");
    text.header(format_args!("{CENTRE}  zenwet simulate"), "ANALYSIS CENTER");
    text.header(format_args!("{:6}", constellation.len()), "# OF SOLN SATS");
    for crafts in constellation.chunks(15) {
        let names: Vec<_> = crafts.iter().map(|craft| craft.satellite().to_string()).collect();
        text.header(names.join(" "), "PRN LIST");
    }
    text.header("", "END OF HEADER");
    for time in through_day(date, interval_s) {
        let (minute, second) = minute_and_second(time);
        for craft in constellation {
            // Every offset is under a millisecond, so one exponent serves.
            let offset_ms = craft.clock_m(time) / LIGHT_SPEED_M_PER_S * 1e3;
            writeln!(text, "AS {}  {minute}{second:10.6}  1   {offset_ms:15.12}E-03", craft.satellite());
        }
    }
    text
}

pub(super) fn biases(date: Date, product: BiasProduct, constellation: &[SimulatedSatellite]) -> Text {
    let [start, end] =
        [date, date.plus_days(1)].map(Date::year_day).map(|(year, day)| format!("{year}:{day:03}:00000"));
    let mut records = Vec::new();
    for craft in constellation {
        let satellite = craft.satellite();
        let mut random = Random::new(Purpose::WrongBiases, [satellite.index() as u64, 0, 0]);
        let phase_m = match product {
            BiasProduct::WrongPhases => {
                HardwareDelays::of_satellite(&mut random, craft.wavelengths_m).phase_m
            }
            _ => craft.biases.phase_m,
        };
        // As in real products, GLONASS has no phase biases.
        let kinds = if satellite.system() == System::Glonass { 1 } else { 2 };
        for (letter, values_m) in [('C', craft.biases.code_m), ('L', phase_m)].into_iter().take(kinds) {
            for (signal, value_m) in signals(satellite.system()).into_iter().zip(values_m) {
                let (spacecraft, value_ns) = (&craft.antenna.spacecraft, value_m / LIGHT_SPEED_M_PER_S * 1e9);
                records.push(format!(
                    " OSB  {spacecraft} {satellite} {:9} {letter}{signal}       {start} {end} ns   {value_ns:21.5} {:11.5}",
                    "", 0.0
                ));
            }
        }
    }
    let mut text = Text::default();
    writeln!(text, "%=BIA 1.00 {CENTRE} {end} {CENTRE} {start} {end} A {:08}", records.len());
    writeln!(text, "+FILE/REFERENCE\n DESCRIPTION        {NOTICE}\n-FILE/REFERENCE");
    writeln!(
        text,
        "+BIAS/DESCRIPTION\n {:<40}ABSOLUTE\n {:<40}G\n-BIAS/DESCRIPTION",
        "BIAS_MODE", "TIME_SYSTEM"
    );
    writeln!(text, "+BIAS/SOLUTION\n{}\n-BIAS/SOLUTION\n%=ENDBIA", records.join("\n"));
    text
}

pub(super) fn pole(date: Date) -> Text {
    let mut text = Text::default();
    writeln!(text, "version 2\n{NOTICE}");
    writeln!(text, "  MJD      Xpole   Ypole  UT1-UTC    LOD  Xsig  Ysig UTsig LODsig  Nr  Nf  Nt");
    writeln!(text, "          10**-6\" 10**-6\"    0.1us  0.1us/d");
    for day in [0, 1] {
        let pole = site::pole_at((date.mjd() + day).into());
        let [x, y] = [pole.x_arcsec * 1e6, pole.y_arcsec * 1e6];
        writeln!(text, "{:8.2}{x:8.0}{y:8.0}{1:9}{1:7}{1:6}{1:6}{1:6}{1:7}{1:4}{1:4}{1:4}", pole.mjd, 0);
    }
    text
}

pub(super) fn loading(scenario: &Scenario) -> Text {
    let (record, site) = (site::loading_record(scenario), &scenario.site);
    let mut text = Text::default();
    writeln!(
        text,
        "$$ Ocean loading displacement\n$$ {NOTICE}\n$$ CMC:  NO\n$$ END HEADER\n$$\n  {}",
        record.name
    );
    writeln!(
        text,
        "$$ {:<26} RADI TANG  lon/lat:{:10.4}{:10.4}{:10.3}",
        record.name, site.longitude_deg, site.latitude_deg, site.ellipsoidal_height_m
    );
    for row in record.amplitudes_m {
        writeln!(
            text,
            " {}",
            row.map(|amplitude_m| format!("{amplitude_m:.5}").replacen('0', " ", 1)).concat()
        );
    }
    for row in record.phases_deg {
        writeln!(text, " {}", row.map(|phase_deg| format!("{phase_deg:7.1}")).concat());
    }
    writeln!(text, "$$ END TABLE");
    text
}
