//! RINEX 3.04 met and IGRA 2 soundings, both without noise.

use zenwet_core::constants::ZERO_CELSIUS_K;
use zenwet_core::series::Site;
use zenwet_core::time::{Date, UtcTime};

use super::text::{Text, minute_and_second, within_day};
use crate::{Air, Atmosphere, Scenario};

/// When the weather is measured.
#[derive(Clone, Copy)]
pub(crate) struct Routine {
    reading_interval_s: u32,
    sounding_interval_h: usize,
    /// How long before its nominal hour a balloon is launched. It takes the air of that hour in an instant.
    launch_lead_s: f64,
}

impl Routine {
    /// A lone station's, which must stay as it was released.
    pub(crate) const ALONE: Self =
        Self { reading_interval_s: 300, sounding_interval_h: 6, launch_lead_s: 0.0 };
    /// The nominal hour is the middle of the flight, which is where a comparison takes a sounding to be.
    pub(crate) const IN_NETWORK: Self = Self { launch_lead_s: 1800.0, ..Self::ALONE };
    pub(crate) const UPPER_AIR: Self =
        Self { reading_interval_s: 3600, sounding_interval_h: 12, ..Self::IN_NETWORK };
}

pub(super) fn met(scenario: &Scenario, date: Date, atmosphere: &Atmosphere, routine: Routine) -> Text {
    let mut text = Text::rinex("3.04", "METEOROLOGICAL DATA", "", date);
    text.header(&scenario.station, "MARKER NAME");
    text.header("     3    PR    TD    HR", "# / TYPES OF OBSERV");
    for quantity in ["PR", "TD", "HR"] {
        text.header(format_args!("{:<46}{:7.1}    {quantity}", "SIMULATED", 0.1), "SENSOR MOD/TYPE/ACC");
    }
    let (sensor_m, height_m) = (scenario.site.geodetic().to_ecef(), scenario.site.ellipsoidal_height_m);
    let position =
        [sensor_m.x, sensor_m.y, sensor_m.z, height_m].map(|value| format!("{value:14.4}")).concat();
    text.header(position + " PR", "SENSOR POS XYZ/H");
    text.header("", "END OF HEADER");
    for time in within_day(date, routine.reading_interval_s) {
        let Air { pressure_hpa, temperature_k, humidity_percent, .. } = atmosphere.air_at(time);
        let ((minute, second), celsius) = (minute_and_second(time), temperature_k - ZERO_CELSIUS_K);
        writeln!(text, " {minute} {second:02.0}{pressure_hpa:7.1}{celsius:7.1}{humidity_percent:7.1}");
    }
    text
}

pub(super) fn soundings(scenario: &Scenario, atmosphere: &Atmosphere, routine: Routine) -> Text {
    let Site { latitude_deg, longitude_deg, sea_level_height_m, .. } = scenario.site;
    let [north, east] = [latitude_deg, (longitude_deg + 180.0) % 360.0 - 180.0].map(|degrees| degrees * 1e4);
    let mut text = Text::default();
    let hours = || (0..24).step_by(routine.sounding_interval_h);
    for (date, hour) in scenario.dates().flat_map(|date| hours().map(move |hour| (date, hour))) {
        let time = UtcTime::start_of(date).plus_seconds(3600.0 * f64::from(hour));
        let levels = atmosphere.column_at(time.to_gps()).levels;
        let (year, month, day) = date.ymd();
        let (launch_h, launch_min, _) = time.plus_seconds(-routine.launch_lead_s).hms();
        writeln!(
            text,
            "#ZZXSIM0{} {year} {month:02} {day:02} {hour:02} {launch_h:02}{launch_min:02} {:4} {2:8} {2:8} {north:7.0} {east:8.0}",
            scenario.station,
            levels.len(),
            "zenwet"
        );
        for level in &levels {
            let is_surface = u8::from(level.height_m == 0.0);
            writeln!(
                text,
                "2{is_surface} -9999 {:6.0} {:5.0} {:5.0} {:5.0} {:5.0} -9999 -9999 ",
                level.pressure_hpa * 100.0,
                sea_level_height_m + level.height_m,
                (level.temperature_k - ZERO_CELSIUS_K) * 10.0,
                level.humidity * 1000.0,
                (level.temperature_k - level.dew_point_k()) * 10.0
            );
        }
    }
    text
}
