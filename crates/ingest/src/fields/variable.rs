//! The variables of a weather model that bear on water vapour.

use std::fmt;

/// Geopotential over this is geopotential height.
pub(super) const STANDARD_GRAVITY_M_PER_S2: f64 = 9.806_65;

/// A variable, in the unit that it is given in once read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Variable {
    /// The geopotential height of the model's ground, in metres.
    GroundHeight,
    /// The pressure there, in hPa.
    SurfacePressure,
    /// Mean sea-level pressure, in hPa.
    SeaLevelPressure,
    /// The temperature 2 m above the ground, in kelvin.
    SurfaceTemperature,
    /// The dew point there, in kelvin.
    SurfaceDewPoint,
    /// The specific humidity there, in kg/kg.
    SurfaceHumidity,
    /// The water vapour above the ground, in millimetres.
    ColumnWater,
    /// A pressure level's geopotential height, in metres.
    Height,
    /// Its temperature, in kelvin.
    Temperature,
    /// Its specific humidity, in kg/kg.
    SpecificHumidity,
    /// Its relative humidity, in percent.
    RelativeHumidity,
}

impl Variable {
    /// Whether it is given on pressure levels.
    pub fn is_on_levels(self) -> bool {
        self >= Self::Height
    }

    /// The unit of its values.
    pub fn unit(self) -> &'static str {
        match self {
            Self::GroundHeight | Self::Height => "m",
            Self::SurfacePressure | Self::SeaLevelPressure => "hPa",
            Self::SurfaceTemperature | Self::SurfaceDewPoint | Self::Temperature => "K",
            Self::SurfaceHumidity | Self::SpecificHumidity => "kg/kg",
            Self::ColumnWater => "mm",
            Self::RelativeHumidity => "%",
        }
    }
}

impl fmt::Display for Variable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::GroundHeight => "height of the ground",
            Self::SurfacePressure => "surface pressure",
            Self::SeaLevelPressure => "sea-level pressure",
            Self::SurfaceTemperature => "2 m temperature",
            Self::SurfaceDewPoint => "2 m dew point",
            Self::SurfaceHumidity => "2 m specific humidity",
            Self::ColumnWater => "total column water vapour",
            Self::Height => "geopotential height",
            Self::Temperature => "temperature",
            Self::SpecificHumidity => "specific humidity",
            Self::RelativeHumidity => "relative humidity",
        })
    }
}

/// A variable at one level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Field {
    /// The variable.
    pub variable: Variable,
    /// The level's pressure; zero for a variable that has no levels.
    pub level_pa: u32,
}

impl Field {
    pub(super) fn single(variable: Variable) -> Self {
        Self { variable, level_pa: 0 }
    }

    /// `None` above 100 hPa, where there is under 0.01 mm of water.
    pub(super) fn on_level(variable: Variable, pressure_pa: f64) -> Option<Self> {
        (9_999.5..=110_000.0)
            .contains(&pressure_pa)
            .then(|| Self { variable, level_pa: pressure_pa.round() as u32 })
    }
}

/// Puts fields in order, without the relative humidity of levels that have the specific.
pub(super) fn needed(fields: Vec<Field>) -> Vec<Field> {
    let all = super::ordered(fields);
    let is_spare = |field: &Field| {
        field.variable == Variable::RelativeHumidity
            && all.binary_search(&Field { variable: Variable::SpecificHumidity, ..*field }).is_ok()
    };
    all.iter().copied().filter(|field| !is_spare(field)).collect()
}
