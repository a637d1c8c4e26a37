//! Which netCDF names and units are which variable.

use netcdf_reader::NcVariable;
use zenwet_core::constants::ZERO_CELSIUS_K;

use super::file::text;
use crate::fields::variable::STANDARD_GRAVITY_M_PER_S2;
use crate::fields::{Refusal, Variable};
use crate::input::excerpt;

/// The short names of ECMWF, cfgrib and CDO, and CF's standard names.
const NAMES: [(Variable, &[&str]); 11] = [
    (Variable::GroundHeight, &["z", "orog", "surface_geopotential", "surface_altitude"]),
    (Variable::SurfacePressure, &["sp", "surface_air_pressure"]),
    (Variable::SeaLevelPressure, &["msl", "prmsl", "air_pressure_at_mean_sea_level"]),
    (Variable::SurfaceTemperature, &["t2m", "2t", "var_2t"]),
    (Variable::SurfaceDewPoint, &["d2m", "2d", "var_2d"]),
    (Variable::SurfaceHumidity, &["sh2", "2sh"]),
    (Variable::ColumnWater, &["tcwv", "pwat", "atmosphere_mass_content_of_water_vapor"]),
    (Variable::Height, &["z", "gh", "geopotential", "geopotential_height"]),
    (Variable::Temperature, &["t", "air_temperature"]),
    (Variable::SpecificHumidity, &["q", "specific_humidity"]),
    (Variable::RelativeHumidity, &["r", "relative_humidity"]),
];

/// A value times the factor, plus the offset, is in its variable's unit.
#[derive(Clone, Copy, Debug)]
pub(super) struct Unit {
    pub factor: f64,
    pub offset: f64,
}

pub(super) fn is_known(source: &NcVariable) -> bool {
    !source.is_coordinate_variable()
        && [false, true].iter().any(|&on_levels| variable(source, on_levels).is_some())
}

pub(super) fn variable(source: &NcVariable, is_on_levels: bool) -> Option<Variable> {
    if !is_on_levels && text(source, "GRIB_typeOfLevel").starts_with("isobaric") {
        return None;
    }
    [source.name.to_lowercase(), text(source, "standard_name")].iter().find_map(|name| {
        let fitting = NAMES.iter().filter(|(variable, _)| variable.is_on_levels() == is_on_levels);
        fitting.clone().find(|(_, names)| names.contains(&&**name)).map(|entry| entry.0)
    })
}

/// How many pascals a unit of pressure is.
pub(super) fn pascals(unit: &str) -> Option<f64> {
    match &*unit.to_lowercase() {
        "pa" => Some(1.0),
        "hpa" | "mb" | "mbar" | "millibar" | "millibars" => Some(100.0),
        _ => None,
    }
}

pub(super) fn unit(variable: Variable, name: &str, stated: &str) -> Result<Unit, Refusal> {
    let plain: String = stated.to_lowercase().chars().filter(|letter| !" *^._".contains(*letter)).collect();
    let (factor, offset) = match (variable.unit(), &*plain) {
        ("hPa", _) if let Some(pascals) = pascals(stated) => (pascals / 100.0, 0.0),
        ("m", "m2s-2" | "m2/s2") => (1.0 / STANDARD_GRAVITY_M_PER_S2, 0.0),
        ("K", "degc" | "celsius" | "°c") => (1.0, ZERO_CELSIUS_K),
        ("kg/kg", "gkg-1" | "g/kg") => (0.001, 0.0),
        ("%", "1") => (100.0, 0.0),
        ("m", "m" | "gpm")
        | ("K", "k" | "kelvin" | "degk")
        | ("kg/kg", "kgkg-1" | "kg/kg" | "1")
        | ("mm", "kgm-2" | "kg/m2" | "mm")
        | ("%", "%" | "percent") => (1.0, 0.0),
        _ => {
            let [name, stated] = [name, stated].map(|text| excerpt(text.as_bytes()));
            let problem = format!("the unit of its {name} is {stated}, which is no unit of {variable}");
            return Err(Refusal::unfit(problem, "correct the variable's `units` attribute"));
        }
    };
    Ok(Unit { factor, offset })
}
