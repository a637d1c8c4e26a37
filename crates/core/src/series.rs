//! A station's time series of delay and water vapour: the rows of the CSV.

use serde::{Deserialize, Serialize};

use crate::frames::Geodetic;
use crate::time::UtcTime;
use crate::weather::Place;

macro_rules! named {
    ($(#[$doc:meta])* $name:ident { $($(#[$variant_doc:meta])* $variant:ident = $text:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$variant_doc])* #[serde(rename = $text)] $variant,)*
        }

        impl $name {
            /// Every value. A new one goes last, since its position is its code in netCDF.
            pub const ALL: &'static [Self] = &[$(Self::$variant),*];

            /// Its name in the outputs.
            pub const fn name(self) -> &'static str {
                match self { $(Self::$variant => $text,)* }
            }

            /// The inverse of [`Self::name`].
            pub fn from_name(name: &str) -> Option<Self> {
                match name { $($text => Some(Self::$variant),)* _ => None }
            }
        }
    };
}

named! {
    /// Where a row's pressure came from.
    MetSource {
        /// A barometer.
        Measured = "measured",
        /// A barometer, across a gap in its record.
        Bridged = "bridged",
        /// Radiosonde profiles.
        Sonde = "sonde",
        /// A weather-model grid.
        WeatherModel = "weather_model",
        /// A climatology, which knows nothing of the day's weather.
        Climatology = "climatology",
        /// The file that the delays came from gave the hydrostatic or wet delay.
        DelayFile = "delay_file",
    }
}

named! {
    /// Why a row is empty or should be doubted. The CSV joins several with `|`.
    Flag {
        /// No measurement lies near this epoch; the values are empty.
        NoData = "no_data",
        /// Fewer than four satellites.
        FewSatellites = "few_satellites",
        /// The data span too short a time to separate delay from height.
        ShortSpan = "short_span",
        /// The phase residuals are far larger than usual.
        LargeResiduals = "large_residuals",
        /// The antenna seems to have moved.
        MovingAntenna = "moving_antenna",
        /// PWV is negative by more than its error explains.
        NegativePwv = "negative_pwv",
        /// A barometer reading near this epoch was rejected.
        PressureScreened = "pressure_screened",
        /// A thermometer reading near this epoch was rejected.
        TemperatureScreened = "temperature_screened",
        /// Too little unbroken phase lies behind the row, so it rests mostly on the codes or on its neighbours.
        WeakPhase = "weak_phase",
        /// The data contradict the position that the marker was held at.
        PositionDisagrees = "position_disagrees",
    }
}

/// One epoch's results. Sigmas are one standard deviation.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Row {
    /// The epoch.
    pub time: UtcTime,
    /// Zenith total delay.
    pub ztd_mm: Option<f64>,
    /// Its error.
    pub ztd_sigma_mm: Option<f64>,
    /// Zenith hydrostatic delay.
    pub zhd_mm: Option<f64>,
    /// Zenith wet delay.
    pub zwd_mm: Option<f64>,
    /// Precipitable water vapour.
    pub pwv_mm: Option<f64>,
    /// Its error.
    pub pwv_sigma_mm: Option<f64>,
    /// Northward gradient of the total delay.
    pub gradient_north_mm: Option<f64>,
    /// Its error.
    pub gradient_north_sigma_mm: Option<f64>,
    /// Eastward gradient of the total delay.
    pub gradient_east_mm: Option<f64>,
    /// Its error.
    pub gradient_east_sigma_mm: Option<f64>,
    /// Pressure at the antenna.
    pub pressure_hpa: Option<f64>,
    /// Temperature at the antenna.
    pub temperature_k: Option<f64>,
    /// Mean temperature of the water vapour.
    pub tm_k: Option<f64>,
    /// Where the pressure came from.
    pub met_source: Option<MetSource>,
    /// Satellites used at the nearest filter epoch.
    pub satellites: Option<u32>,
    /// Reasons for doubt; empty for a good row.
    #[serde(default)]
    pub flags: Vec<Flag>,
}

impl Row {
    /// A row with no values.
    pub fn empty(time: UtcTime) -> Self {
        Self {
            time,
            ztd_mm: None,
            ztd_sigma_mm: None,
            zhd_mm: None,
            zwd_mm: None,
            pwv_mm: None,
            pwv_sigma_mm: None,
            gradient_north_mm: None,
            gradient_north_sigma_mm: None,
            gradient_east_mm: None,
            gradient_east_sigma_mm: None,
            pressure_hpa: None,
            temperature_k: None,
            tm_k: None,
            met_source: None,
            satellites: None,
            flags: Vec::new(),
        }
    }
}

/// Where a series holds: for GNSS, the antenna reference point.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Site {
    /// Degrees north.
    pub latitude_deg: f64,
    /// Degrees east.
    pub longitude_deg: f64,
    /// Above the WGS 84 ellipsoid.
    pub ellipsoidal_height_m: f64,
    /// Above sea level.
    pub sea_level_height_m: f64,
}

impl Site {
    /// The same place, with its ellipsoidal height.
    #[doc(hidden)]
    pub fn geodetic(&self) -> Geodetic {
        Geodetic::from_degrees(self.latitude_deg, self.longitude_deg, self.ellipsoidal_height_m)
    }

    /// The same place, without a height.
    #[doc(hidden)]
    pub fn place(&self) -> Place {
        Place { latitude_deg: self.latitude_deg, longitude_deg: self.longitude_deg }
    }
}

/// One station's rows in time order.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Series {
    /// The station's name.
    pub station: String,
    /// Its place, if known.
    pub site: Option<Site>,
    /// The rows.
    pub rows: Vec<Row>,
}

impl Series {
    /// A series of these rows, which must be in time order.
    pub fn new(station: impl Into<String>, site: Option<Site>, rows: Vec<Row>) -> Self {
        Self { station: station.into(), site, rows }
    }
}
