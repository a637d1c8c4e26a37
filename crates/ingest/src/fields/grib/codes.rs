//! Which GRIB parameters and levels are which variable.

use grib_reader::{Grib1ProductDefinition, ProductDefinition};

use crate::fields::variable::STANDARD_GRAVITY_M_PER_S2;
use crate::fields::{Field, Refusal, Variable};

pub(super) const ECMWF: u8 = 98;

#[derive(Clone, Copy, PartialEq)]
enum Parameter {
    Pressure,
    SeaLevelPressure,
    Geopotential,
    Height,
    Temperature,
    DewPoint,
    SpecificHumidity,
    RelativeHumidity,
    ColumnWater,
}

#[derive(Clone, Copy, PartialEq)]
enum Level {
    Ground,
    TwoMetres,
    MeanSea,
    WholeColumn,
    Isobaric { pressure_pa: f64 },
    Hybrid,
}

/// A field and the factor to its variable's unit; `None` for a field of no use.
pub(super) type Meaning = Option<Result<(Field, f64), Refusal>>;

/// By ECMWF's table 128 or WMO's code table 2, and WMO's code table 3.
pub(super) fn edition_1(product: &Grib1ProductDefinition) -> Meaning {
    use Parameter::*;
    let is_ecmwf = product.table_version == 128 && [product.center_id, product.subcenter_id].contains(&ECMWF);
    let level = match (product.level_type, product.level_value) {
        (1, _) => Level::Ground,
        (100, hpa) => Level::Isobaric { pressure_pa: 100.0 * f64::from(hpa) },
        (102, _) => Level::MeanSea,
        (105, 2) => Level::TwoMetres,
        (109, _) => Level::Hybrid,
        (200, _) => Level::WholeColumn,
        _ => return None,
    };
    let (parameter, level) = match (is_ecmwf, product.parameter_number) {
        (false, _) if product.table_version > 3 => return None,
        // ECMWF puts all single levels on the ground.
        (true, 137) => (ColumnWater, Level::WholeColumn),
        (true, 151) | (false, 2) => (SeaLevelPressure, Level::MeanSea),
        (true, 167) => (Temperature, Level::TwoMetres),
        (true, 168) => (DewPoint, Level::TwoMetres),
        (true, 134) | (false, 1) => (Pressure, level),
        (true, 129) | (false, 6) => (Geopotential, level),
        (true, 156) | (false, 7) => (Height, level),
        (true, 130) | (false, 11) => (Temperature, level),
        (false, 17) => (DewPoint, level),
        (true, 133) | (false, 51) => (SpecificHumidity, level),
        (true, 157) | (false, 52) => (RelativeHumidity, level),
        (false, 54) => (ColumnWater, level),
        _ => return None,
    };
    meaning(parameter, level)
}

/// By WMO's code tables 4.2, for the discipline of meteorology, and 4.5.
pub(super) fn edition_2(product: &ProductDefinition) -> Meaning {
    use Parameter::*;
    let parameter = match (product.parameter_category, product.parameter_number) {
        (0, 0) => Temperature,
        (0, 6) => DewPoint,
        (1, 0) => SpecificHumidity,
        (1, 1) => RelativeHumidity,
        (1, 3 | 64) => ColumnWater,
        (3, 0) => Pressure,
        (3, 1) => SeaLevelPressure,
        (3, 4) => Geopotential,
        (3, 5) => Height,
        _ => return None,
    };
    let (first, second) = (product.first_surface()?, product.second_surface());
    let level = match (first.surface_type, second.map(|surface| surface.surface_type)) {
        (1, Some(8)) | (10 | 200, _) => Level::WholeColumn,
        (1, None) if parameter == ColumnWater => Level::WholeColumn,
        (1, None) => Level::Ground,
        (100, None) => Level::Isobaric { pressure_pa: first.scaled_value_f64()? },
        (101, None) => Level::MeanSea,
        (103, None) if (1.5..=2.01).contains(&first.scaled_value_f64()?) => Level::TwoMetres,
        (105 | 150, _) => Level::Hybrid,
        _ => return None,
    };
    meaning(parameter, level)
}

fn meaning(parameter: Parameter, level: Level) -> Meaning {
    use Parameter::*;
    let variable = match (parameter, level) {
        (Temperature | SpecificHumidity, Level::Hybrid) => return Some(Err(Refusal::model_levels())),
        (Geopotential | Height, Level::Ground) => Variable::GroundHeight,
        (Pressure, Level::Ground) => Variable::SurfacePressure,
        (Pressure | SeaLevelPressure, Level::MeanSea) => Variable::SeaLevelPressure,
        (Temperature, Level::TwoMetres) => Variable::SurfaceTemperature,
        (DewPoint, Level::TwoMetres) => Variable::SurfaceDewPoint,
        (SpecificHumidity, Level::TwoMetres) => Variable::SurfaceHumidity,
        (ColumnWater, Level::WholeColumn) => Variable::ColumnWater,
        (Geopotential | Height, Level::Isobaric { .. }) => Variable::Height,
        (Temperature, Level::Isobaric { .. }) => Variable::Temperature,
        (SpecificHumidity, Level::Isobaric { .. }) => Variable::SpecificHumidity,
        (RelativeHumidity, Level::Isobaric { .. }) => Variable::RelativeHumidity,
        _ => return None,
    };
    let field = match level {
        Level::Isobaric { pressure_pa } => Field::on_level(variable, pressure_pa)?,
        _ => Field::single(variable),
    };
    let factor = match parameter {
        Pressure | SeaLevelPressure => 0.01,
        Geopotential => 1.0 / STANDARD_GRAVITY_M_PER_S2,
        _ => 1.0,
    };
    Some(Ok((field, factor)))
}
