//! RINEX clock 3.00, Bias-SINEX 1.00, IGS ERP version 2 and BLQ.

use zenwet_core::constants::LIGHT_SPEED_M_PER_S;
use zenwet_core::satellite::System;
use zenwet_core::series::Site;
use zenwet_core::time::Date;

use super::text::{Text, minute_and_second, through_day};
use super::{ANTENNA_MODEL, CENTRE, NOTICE};
use crate::constellation::SimulatedSatellite;
use crate::hardware::{HardwareDelays, signals};
use crate::random::{Purpose, Random};
use crate::{BiasProduct, site};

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

pub(super) fn loading<'a>(sites: impl IntoIterator<Item = (&'a str, Site)>) -> Text {
    let mut text = Text::default();
    writeln!(text, "$$ Ocean loading displacement\n$$ {NOTICE}\n$$ CMC:  NO\n$$ END HEADER");
    for (name, site) in sites {
        let record = site::loading_record(name, &site);
        writeln!(
            text,
            "$$\n  {name}\n$$ {name:<26} RADI TANG  lon/lat:{:10.4}{:10.4}{:10.3}",
            site.longitude_deg, site.latitude_deg, site.ellipsoidal_height_m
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
    }
    writeln!(text, "$$ END TABLE");
    text
}
