//! A netCDF time series of one station, by the CF conventions 1.8 (appendix H.2.3).

mod file;

use zenwet_core::series::{Flag, MetSource, Row, Site};
use zenwet_core::solution::{FORMAT_VERSION, StationDay, Summary};

use super::UNIX_EPOCH;
use file::{NcValues, NcVariable, encode};

const FILL: f32 = -9999.0;
const COUNT_FILL: i32 = -1;
const COORDINATES: &str = "time latitude longitude altitude station";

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

type Getter = fn(&Row) -> Option<f64>;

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

pub fn render(day: &StationDay, site: Site) -> Result<Vec<u8>, String> {
    let rows = &day.series.rows;
    let mut variables = coordinates(&day.summary.station, site, rows);
    variables.extend(ROW_VARIABLES.iter().flat_map(|quantity| quantity.variables(rows)));
    variables.extend(quality(rows));
    encode(&global_attributes(&day.summary), rows.len(), &variables)
}

fn global_attributes(summary: &Summary) -> Vec<(&'static str, String)> {
    let warnings: Vec<_> = summary.warnings.iter().map(ToString::to_string).collect();
    let mut attributes = vec![
        ("Conventions", "CF-1.8".into()),
        ("featureType", "timeSeries".into()),
        ("title", format!("Zenith delay and precipitable water vapour at {}", summary.station)),
        ("source", "ground-based GNSS, precise point positioning".into()),
        ("history", format!("written by {}", summary.software)),
        ("format_version", FORMAT_VERSION.to_string()),
        ("receiver", summary.receiver.clone()),
        ("antenna", summary.antenna.clone()),
        ("reference_frame", summary.frame.clone()),
        ("analysis_centre", summary.centre.clone()),
        ("settings", serde_json::to_string(&summary.settings).unwrap_or_default()),
        ("warnings", warnings.join("\n")),
    ];
    attributes.retain(|(_, text)| !text.is_empty());
    attributes
}

fn coordinates(station: &str, site: Site, rows: &[Row]) -> Vec<NcVariable> {
    let scalar = |name, standard_name, long_name, units, value| {
        NcVariable::new(name, long_name, NcValues::Scalar(value))
            .text("standard_name", standard_name)
            .text("units", units)
    };
    let seconds = rows.iter().map(|row| row.time.seconds_since(UNIX_EPOCH)).collect();
    vec![
        NcVariable::new("time", "time in UTC", NcValues::Doubles(seconds))
            .text("standard_name", "time")
            .text("units", "seconds since 1970-01-01 00:00:00")
            .text("calendar", "standard")
            .text("axis", "T"),
        NcVariable::new("station", "station name", NcValues::Text(station.into()))
            .text("cf_role", "timeseries_id")
            .text("_Encoding", "utf-8"),
        scalar("latitude", "latitude", "antenna latitude", "degrees_north", site.latitude_deg),
        scalar("longitude", "longitude", "antenna longitude", "degrees_east", site.longitude_deg),
        scalar("altitude", "altitude", "antenna height above sea level", "m", site.sea_level_height_m)
            .text("positive", "up")
            .text("axis", "Z"),
        scalar(
            "ellipsoidal_height",
            "height_above_reference_ellipsoid",
            "antenna height above the WGS 84 ellipsoid",
            "m",
            site.ellipsoidal_height_m,
        )
        .text("positive", "up"),
    ]
}

impl RowVariable {
    /// Its values, and its sigmas if it has them.
    fn variables(&self, rows: &[Row]) -> impl Iterator<Item = NcVariable> {
        let column = |name: &str, long_name: &str, modifier: &str, of: Getter| {
            let stored = |row| of(row).map(|value| value as f32).filter(|value| value.is_finite());
            let values = rows.iter().map(|row| stored(row).unwrap_or(FILL)).collect();
            let variable = NcVariable::new(name, long_name, NcValues::Floats(values))
                .attribute("_FillValue", NcValues::Floats(vec![FILL]))
                .text("units", self.units)
                .text("coordinates", COORDINATES);
            match self.standard_name {
                Some(standard_name) => variable.text("standard_name", &format!("{standard_name}{modifier}")),
                None => variable,
            }
        };
        let sigma_name = format!("{}_sigma", self.name);
        let sigma = self.sigma.map(|of| {
            column(
                &sigma_name,
                &format!("standard deviation of the {}", self.long_name),
                " standard_error",
                of,
            )
        });
        let ancillary = if sigma.is_some() { format!("{sigma_name} flag") } else { "flag".into() };
        let values =
            column(self.name, self.long_name, "", self.value).text("ancillary_variables", &ancillary);
        [values].into_iter().chain(sigma)
    }
}

fn quality(rows: &[Row]) -> [NcVariable; 3] {
    let column = |name, long_name, of: fn(&Row) -> i32| {
        NcVariable::new(name, long_name, NcValues::Integers(rows.iter().map(of).collect()))
            .text("coordinates", COORDINATES)
    };
    let source_names: Vec<_> = MetSource::ALL.iter().map(|source| source.name()).collect();
    let flag_names: Vec<_> = Flag::ALL.iter().map(|flag| flag.name()).collect();
    [
        column("satellites", "satellites used", |row| {
            row.satellites.map_or(COUNT_FILL, |count| count as i32)
        })
        .attribute("_FillValue", NcValues::Integers(vec![COUNT_FILL]))
        .text("units", "1"),
        column("met_source", "source of the pressure", |row| {
            row.met_source.map_or(COUNT_FILL, |source| source as i32)
        })
        .attribute("_FillValue", NcValues::Integers(vec![COUNT_FILL]))
        .attribute(
            "flag_values",
            NcValues::Integers(MetSource::ALL.iter().map(|&source| source as i32).collect()),
        )
        .text("flag_meanings", &source_names.join(" ")),
        column("flag", "reasons for doubt", |row| row.flags.iter().fold(0, |bits, flag| bits | mask(flag)))
            .text("standard_name", "status_flag")
            .attribute("flag_masks", NcValues::Integers(Flag::ALL.iter().map(mask).collect()))
            .text("flag_meanings", &flag_names.join(" ")),
    ]
}

fn mask(flag: &Flag) -> i32 {
    1 << *flag as i32
}
