//! The sites, days and findings of Ohtani, Tsuji, Mannoji, Segawa and Naito (1997), Tenki 44(5).

use zenwet_simulate::{BiasProduct, Scenario, Station};

use crate::simulate::StationSite;
use crate::{Date, System};

/// The paper's days are 30 April to 5 May 1995.
const FIRST_DAY: Date = Date::from_mjd(49_837);
pub(super) const DAYS: u32 = 6;
/// Its RMS against radiosondes, as measured and with the vapour between the two sites' heights: GIPSY's, then GAMIT's.
pub(super) const RMS_MM: [[f64; 2]; 2] = [[3.7, 3.0], [5.1, 4.5]];

/// Latitude and longitude in degrees, minutes and seconds, and metres above sea level.
type Position = ([u8; 3], [u8; 3], u16);

/// A name of our own for each of the paper's sites, its sonde station and its GPS antenna.
const SITES: [(&str, Position, Position); 8] = [
    ("WAKK", ([45, 25, 12], [141, 40, 48], 11), ([45, 23, 57], [141, 45, 17], 49)),
    ("SAPP", ([43, 3, 0], [141, 19, 48], 19), ([42, 58, 51], [141, 44, 5], 54)),
    ("AKIT", ([39, 43, 12], [140, 6, 0], 21), ([39, 23, 46], [140, 3, 5], 30)),
    ("SEND", ([38, 16, 12], [140, 54, 0], 43), ([38, 18, 53], [140, 57, 28], 32)),
    ("WAJI", ([37, 22, 48], [136, 54, 0], 14), ([37, 22, 49], [136, 53, 34], 14)),
    ("YONA", ([35, 25, 48], [133, 21, 0], 8), ([35, 25, 51], [133, 3, 40], 38)),
    ("SHIO", ([33, 27, 0], [135, 46, 12], 75), ([33, 28, 48], [135, 46, 3], 16)),
    ("KAGO", ([31, 33, 0], [130, 33, 0], 31), ([31, 30, 3], [130, 28, 8], 472)),
];

pub(super) fn stations() -> Vec<Station> {
    let degrees = |[whole, minutes, seconds]: [u8; 3]| {
        f64::from(whole) + f64::from(minutes) / 60.0 + f64::from(seconds) / 3600.0
    };
    let site = |(latitude, longitude, height_m): Position| {
        StationSite::new(degrees(latitude), degrees(longitude), height_m.into()).site()
    };
    SITES
        .map(|(name, sonde, gps)| Station {
            name: name.into(),
            site: site(gps),
            sonde_site: Some(site(sonde)),
        })
        .into()
}

/// GPS as it was then, with dithered clocks and no bias products. The weather is invented.
pub(super) fn scenario(days: u32) -> Scenario {
    Scenario {
        date: FIRST_DAY,
        days,
        interval_s: 60,
        systems: vec![System::Gps],
        selective_availability: true,
        bias_product: BiasProduct::Absent,
        correlated_noise_mm: 3.0,
        // With this period the fronts come at another hour each time, and so meet the soundings differently.
        front_period_h: 58.0,
        ..Scenario::default()
    }
}
