//! The simulation as files in the standard formats.

mod antex;
mod observations;
mod products;
mod text;
mod weather;

use std::path::PathBuf;

use zenwet_core::time::Date;

use crate::constellation::SimulatedSatellite;
use crate::receiver::Receiver;
use crate::{Atmosphere, BiasProduct, Scenario};

/// What a file is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// RINEX observations.
    Observations,
    /// Orbits, clocks, antennas, biases, pole or loading.
    Product,
    /// RINEX met.
    Met,
    /// Radiosonde profiles.
    Soundings,
}

impl Role {
    /// The folder that holds such files.
    pub fn folder(self) -> &'static str {
        ["observations", "products", "met", "soundings"][self as usize]
    }
}

/// A file to be written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct File {
    /// What it is for.
    pub role: Role,
    /// Its path: the role's folder and a name.
    pub path: PathBuf,
    /// Its content.
    pub text: String,
}

impl File {
    fn new(role: Role, name: String, text: text::Text) -> Self {
        Self { role, path: [role.folder(), &name].iter().collect(), text: text.into() }
    }
}

/// The analysis centre, the reference frame and the antenna file that the products name.
const CENTRE: &str = "SIM";
const FRAME: &str = "SIM20";
const ANTENNA_MODEL: &str = "sim20_0001";
const NOTICE: &str = "SIMULATED BY ZENWET: NOT REAL DATA";

pub(crate) fn for_all_days(
    scenario: &Scenario,
    constellation: &[SimulatedSatellite],
    atmosphere: &Atmosphere,
) -> Vec<File> {
    let station = &scenario.station;
    vec![
        File::new(Role::Product, format!("{ANTENNA_MODEL}.atx"), antex::write(constellation)),
        File::new(Role::Product, format!("{station}.blq"), products::loading(scenario)),
        File::new(Role::Soundings, format!("{station}-data.txt"), weather::soundings(scenario, atmosphere)),
    ]
}

pub(crate) fn for_day(
    scenario: &Scenario,
    date: Date,
    constellation: &[SimulatedSatellite],
    atmosphere: &Atmosphere,
    receiver: &mut Receiver,
) -> Vec<File> {
    let (year, day) = date.year_day();
    let own = |role, extension, text| {
        File::new(role, format!("{}_{year}-{day:03}.{extension}", scenario.station), text)
    };
    let product =
        |extension, text| File::new(Role::Product, format!("{CENTRE}_{year}-{day:03}.{extension}"), text);
    let mut files = vec![
        own(Role::Observations, "rnx", observations::write(scenario, date, constellation, receiver)),
        own(Role::Met, "met", weather::met(scenario, date, atmosphere)),
        product("sp3", products::orbits(date, constellation)),
        product("clk", products::clocks(date, scenario.clock_interval_s, constellation)),
        product("erp", products::pole(date)),
    ];
    if scenario.bias_product != BiasProduct::Absent {
        files.push(product("bia", products::biases(date, scenario.bias_product, constellation)));
    }
    files
}
