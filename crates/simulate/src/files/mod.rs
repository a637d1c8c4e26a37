//! The simulation as files in the standard formats.

mod antex;
mod navigation;
mod observations;
mod orbits;
mod products;
mod text;
mod weather;

use std::path::PathBuf;

use zenwet_core::series::Site;
use zenwet_core::time::Date;

pub(crate) use self::weather::Routine;
use crate::constellation::SimulatedSatellite;
use crate::receiver::Receiver;
use crate::{Atmosphere, BiasProduct, OrbitProduct, Scenario};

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

    fn of_day(role: Role, owner: &str, date: Date, extension: &str, text: text::Text) -> Self {
        let (year, day) = date.year_day();
        Self::new(role, format!("{owner}_{year}-{day:03}.{extension}"), text)
    }
}

/// The analysis centre, the reference frame and the antenna file that the products name.
const CENTRE: &str = "SIM";
const FRAME: &str = "SIM20";
const ANTENNA_MODEL: &str = "sim20_0001";
const NOTICE: &str = "SIMULATED BY ZENWET: NOT REAL DATA";

/// What all stations share. The loading file is called `loading_name`, and has these stations.
pub(crate) fn products<'a>(
    scenario: &Scenario,
    constellation: &[SimulatedSatellite],
    loading_name: &str,
    sites: impl IntoIterator<Item = (&'a str, Site)>,
) -> Vec<File> {
    let mut files = vec![
        File::new(Role::Product, format!("{ANTENNA_MODEL}.atx"), antex::write(constellation)),
        File::new(Role::Product, format!("{loading_name}.blq"), products::loading(sites)),
    ];
    for date in scenario.dates() {
        let product = |extension, text| File::of_day(Role::Product, CENTRE, date, extension, text);
        match scenario.orbit_product {
            OrbitProduct::Final if scenario.selective_availability => {
                files.push(product("sp3", orbits::daily(date, orbits::SPARSE_S, true, constellation)));
            }
            OrbitProduct::Final => files.extend([
                product("sp3", orbits::daily(date, orbits::DENSE_S, true, constellation)),
                product("clk", products::clocks(date, scenario.clock_interval_s, constellation)),
            ]),
            OrbitProduct::UltraRapid { predicted_from_h } => {
                let (year, day) = date.plus_days(-1).year_day();
                let name = format!("{CENTRE}0OPSULT_{year}{day:03}{predicted_from_h:02}00_02D_15M_ORB.SP3");
                files.push(File::new(
                    Role::Product,
                    name,
                    orbits::ultra_rapid(date, predicted_from_h, constellation),
                ));
            }
            OrbitProduct::WithoutClocks => files.extend([
                product("sp3", orbits::daily(date, orbits::SPARSE_S, false, constellation)),
                product("nav", navigation::write(date, constellation)),
            ]),
        }
        files.push(product("erp", products::pole(date)));
        if scenario.bias_product != BiasProduct::Absent {
            files.push(product("bia", products::biases(date, scenario.bias_product, constellation)));
        }
    }
    files
}

/// The soundings and the surface weather at the scenario's site.
pub(crate) fn weather(scenario: &Scenario, atmosphere: &Atmosphere, routine: Routine) -> Vec<File> {
    let station = &scenario.station;
    let met = |date| {
        File::of_day(Role::Met, station, date, "met", weather::met(scenario, date, atmosphere, routine))
    };
    let soundings = weather::soundings(scenario, atmosphere, routine);
    scenario
        .dates()
        .map(met)
        .chain([File::new(Role::Soundings, format!("{station}-data.txt"), soundings)])
        .collect()
}

pub(crate) fn observations(
    scenario: &Scenario,
    date: Date,
    constellation: &[SimulatedSatellite],
    receiver: &mut Receiver,
) -> File {
    let text = observations::write(scenario, date, constellation, receiver);
    File::of_day(Role::Observations, &scenario.station, date, "rnx", text)
}
