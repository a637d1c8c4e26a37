//! The names and CF attributes of the variables that a station-day's file and a merged file share.

use zenwet_core::series::{Flag, MetSource, Row, Site};

use super::file::{NcValues, NcVariable};

pub const FILL: f32 = -9999.0;
pub const COUNT_FILL: i8 = -1;
pub const SOURCE: &str = "ground-based GNSS, precise point positioning";

/// A column of numbers.
struct RowVariable {
    name: &'static str,
    long_name: &'static str,
    units: &'static str,
    /// CF has none for delays.
    standard_name: Option<&'static str>,
    value: Getter,
    sigma: Option<Getter>,
}

pub type Getter = fn(&Row) -> Option<f64>;

const fn millimetres(name: &'static str, long_name: &'static str, value: Getter) -> RowVariable {
    RowVariable { name, long_name, units: "mm", standard_name: None, value, sigma: None }
}

const ROW_VARIABLES: [RowVariable; 9] = [
    RowVariable {
        sigma: Some(|row| row.ztd_sigma_mm),
        ..millimetres("ztd", "zenith total delay", |row| row.ztd_mm)
    },
    millimetres("zhd", "zenith hydrostatic delay", |row| row.zhd_mm),
    millimetres("zwd", "zenith wet delay", |row| row.zwd_mm),
    RowVariable {
        standard_name: Some("lwe_thickness_of_atmosphere_mass_content_of_water_vapor"),
        sigma: Some(|row| row.pwv_sigma_mm),
        ..millimetres("pwv", "precipitable water vapour", |row| row.pwv_mm)
    },
    RowVariable {
        sigma: Some(|row| row.gradient_north_sigma_mm),
        ..millimetres("gradient_north", "northward gradient of the total delay", |row| row.gradient_north_mm)
    },
    RowVariable {
        sigma: Some(|row| row.gradient_east_sigma_mm),
        ..millimetres("gradient_east", "eastward gradient of the total delay", |row| row.gradient_east_mm)
    },
    RowVariable {
        name: "pressure",
        long_name: "pressure at the antenna",
        units: "hPa",
        standard_name: Some("air_pressure"),
        value: |row| row.pressure_hpa,
        sigma: None,
    },
    RowVariable {
        name: "temperature",
        long_name: "temperature at the antenna",
        units: "K",
        standard_name: Some("air_temperature"),
        value: |row| row.temperature_k,
        sigma: None,
    },
    RowVariable {
        name: "tm",
        long_name: "mean temperature of the water vapour",
        units: "K",
        standard_name: None,
        value: |row| row.tm_k,
        sigma: None,
    },
];

/// What gives each column of floats: every value, followed by its sigma if it has one.
pub fn getters() -> Vec<Getter> {
    ROW_VARIABLES.iter().flat_map(|quantity| [quantity.value].into_iter().chain(quantity.sigma)).collect()
}

/// The variables of floats that are kept, by their place among the [`getters`] and their name. They have no values yet.
pub fn measured(is_kept: impl Fn(usize, &str) -> bool) -> Vec<(usize, NcVariable)> {
    let (mut kept, mut column) = (Vec::new(), 0);
    for quantity in &ROW_VARIABLES {
        let RowVariable { name, long_name, .. } = quantity;
        let sigma_name = format!("{name}_sigma");
        let has_sigma = quantity.sigma.is_some() && is_kept(column + 1, &sigma_name);
        if is_kept(column, name) {
            let ancillary = if has_sigma { format!("{sigma_name} flag") } else { "flag".into() };
            kept.push((
                column,
                quantity.variable(name, long_name, "").text("ancillary_variables", &ancillary),
            ));
        }
        if has_sigma {
            let long_name = format!("standard deviation of the {long_name}");
            kept.push((column + 1, quantity.variable(&sigma_name, &long_name, " standard_error")));
        }
        column += 1 + usize::from(quantity.sigma.is_some());
    }
    kept
}

impl RowVariable {
    fn variable(&self, name: &str, long_name: &str, modifier: &str) -> NcVariable {
        let variable = NcVariable::new(name, long_name, NcValues::Floats(Vec::new()))
            .attribute("_FillValue", NcValues::Floats(vec![FILL]))
            .text("units", self.units);
        match self.standard_name {
            Some(standard_name) => variable.text("standard_name", &format!("{standard_name}{modifier}")),
            None => variable,
        }
    }
}

/// A value as a float holds it, if it can.
pub fn narrowed(value: Option<f64>) -> Option<f32> {
    value.map(|value| value as f32).filter(|value| value.is_finite())
}

pub fn time(name: &str, long_name: &str, seconds: Vec<f64>) -> NcVariable {
    NcVariable::new(name, long_name, NcValues::Doubles(seconds))
        .text("standard_name", "time")
        .text("units", "seconds since 1970-01-01 00:00:00")
        .text("calendar", "standard")
}

/// Latitude, longitude and both heights, whose values `of` takes from one site or several.
pub fn place(of: impl Fn(fn(&Site) -> f64) -> NcValues) -> [NcVariable; 4] {
    let variable = |name, standard_name, long_name, units, part| {
        NcVariable::new(name, long_name, of(part)).text("standard_name", standard_name).text("units", units)
    };
    [
        variable("latitude", "latitude", "antenna latitude", "degrees_north", |site| site.latitude_deg),
        variable("longitude", "longitude", "antenna longitude", "degrees_east", |site| site.longitude_deg),
        variable("altitude", "altitude", "antenna height above sea level", "m", |site| {
            site.sea_level_height_m
        })
        .text("positive", "up")
        .text("axis", "Z"),
        variable(
            "ellipsoidal_height",
            "height_above_reference_ellipsoid",
            "antenna height above the WGS 84 ellipsoid",
            "m",
            |site| site.ellipsoidal_height_m,
        )
        .text("positive", "up"),
    ]
}

pub fn satellites(values: NcValues) -> NcVariable {
    let fill = values.like([COUNT_FILL.into()]);
    NcVariable::new("satellites", "satellites used", values).attribute("_FillValue", fill).text("units", "1")
}

pub fn met_source(values: NcValues) -> NcVariable {
    let names: Vec<_> = MetSource::ALL.iter().map(|source| source.name()).collect();
    let fill = values.like([COUNT_FILL.into()]);
    let codes = values.like(MetSource::ALL.iter().map(|&source| source as i32));
    NcVariable::new("met_source", "source of the pressure", values)
        .attribute("_FillValue", fill)
        .attribute("flag_values", codes)
        .text("flag_meanings", &names.join(" "))
}

pub fn flag(values: NcValues) -> NcVariable {
    let names: Vec<_> = Flag::ALL.iter().map(|flag| flag.name()).collect();
    let masks = values.like(Flag::ALL.iter().map(|&flag| mask(&[flag])));
    NcVariable::new("flag", "reasons for doubt", values)
        .text("standard_name", "status_flag")
        .attribute("flag_masks", masks)
        .text("flag_meanings", &names.join(" "))
}

pub fn mask(flags: &[Flag]) -> i32 {
    flags.iter().fold(0, |bits, &flag| bits | 1 << flag as i32)
}
