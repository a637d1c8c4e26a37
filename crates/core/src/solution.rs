//! Everything known about one processed station-day. The [`Summary`] is the JSON file.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::diagnostic::Diagnostic;
use crate::satellite::{Satellite, System};
use crate::series::{Series, Site};
use crate::time::{Date, UtcTime};

/// The version of the JSON summary's layout.
pub const FORMAT_VERSION: u32 = 1;

/// One processed station-day.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StationDay {
    /// The rows of the CSV.
    pub series: Series,
    /// How they were made, and how well.
    pub summary: Summary,
    /// Slant delays in time order; empty unless asked for.
    pub slants: Vec<Slant>,
    /// One satellite's model terms as CSV, if asked for.
    pub trace: Option<String>,
}

/// How a station-day was made, and how well.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Summary {
    /// [`FORMAT_VERSION`] when written.
    pub format_version: u32,
    /// The program and its version.
    pub software: String,
    /// The station's name, as in the file names.
    pub station: String,
    /// `MARKER NAME` as the observation file has it.
    pub marker_name: String,
    /// `MARKER NUMBER`, often a DOMES number.
    pub marker_number: String,
    /// The UTC day of the rows.
    pub date: Option<Date>,
    /// The receiver's model.
    pub receiver: String,
    /// The antenna's model and radome.
    pub antenna: String,
    /// From the marker to the antenna reference point: east, north, up.
    pub eccentricity_enu_m: [f64; 3],
    /// The estimated marker position, conventional tide-free, in `frame`.
    pub marker_xyz_m: [f64; 3],
    /// Its standard deviations.
    pub marker_sigma_xyz_m: [f64; 3],
    /// The antenna reference point.
    pub site: Option<Site>,
    /// The orbits' reference frame.
    pub frame: String,
    /// The analysis centre of the orbits.
    pub centre: String,
    /// The settings, with those left to the program as it chose them.
    pub settings: UsedSettings,
    /// The files that were used.
    pub inputs: Vec<InputFile>,
    /// A digest of the settings and inputs, by which a batch knows that the result is up to date.
    pub fingerprint: String,
    /// The signals that were used.
    pub signals: Vec<SignalUse>,
    /// Post-fit residuals.
    pub residuals: Residuals,
    /// Integer ambiguity resolution.
    pub ambiguities: AmbiguityReport,
    /// The network that the station was solved in; absent for a station solved alone.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub network: Option<NetworkSummary>,
    /// Measurements at filter epochs that were not used, by reason.
    pub dropped: BTreeMap<String, u64>,
    /// Choices that were made.
    pub notes: Vec<Diagnostic>,
    /// What was dropped, assumed, left unmodelled or is in doubt.
    pub warnings: Vec<Diagnostic>,
}

/// The settings of a run, by the names of the command line.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct UsedSettings {
    /// RINEX letters of the systems that gave measurements.
    pub systems: String,
    /// Elevation cutoff.
    pub cutoff_deg: f64,
    /// Spacing of the filter's epochs.
    pub sampling_s: f64,
    /// Spacing of the rows.
    pub interval_s: f64,
    /// `kalman` or `piecewise`.
    pub estimator: String,
    /// Spacing of the piecewise estimator's knots.
    pub knot_spacing_s: Option<f64>,
    /// Strength of the wet delay's random walk.
    pub zwd_noise_mm_per_sqrt_h: Option<f64>,
    /// Whether that strength was chosen from the data.
    pub zwd_noise_estimated: bool,
    /// Strength of the gradients' random walk; `None` without gradients.
    pub gradient_noise_mm_per_sqrt_h: Option<f64>,
    /// Whether that strength was chosen from the data.
    pub gradient_noise_estimated: bool,
    /// The mapping function.
    pub mapping: String,
    /// `auto`, `float` or `fix`.
    pub ambiguities: String,
    /// Whether the marker was held at a given position.
    pub position_held: bool,
    /// Whether ocean loading was applied.
    pub ocean_loading: bool,
    /// Models that the user switched off.
    pub without: Vec<String>,
    /// How delay became water vapour: option names and their values.
    pub conversion: BTreeMap<String, String>,
    /// Refractivity constants k1 and k2 in K/hPa and k3 in K²/hPa.
    pub refractivity: [f64; 3],
}

/// The stations that were solved together, and that gave their satellite clocks to any others.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct NetworkSummary {
    /// `auto` or `free`.
    pub satellite_clocks: String,
    /// The stations that were solved together.
    pub core: Vec<String>,
    /// Whether this station is one of them.
    pub in_core: bool,
    /// The longest distance between two of them.
    pub extent_km: f64,
    /// The core's independent double-differenced ambiguities that were observed long enough to try.
    pub usable_double_differences: u64,
    /// Those that were fixed to integers.
    pub fixed_double_differences: u64,
}

/// What a file supplied to a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InputRole {
    /// A station's observations.
    Observations,
    /// Orbits.
    Orbits,
    /// The satellites' clocks, of a clock file or an orbit file.
    Clocks,
    /// Code and phase biases.
    Biases,
    /// The satellites' attitude.
    Attitude,
    /// Antenna calibrations.
    Antennas,
    /// Ocean loading, as a record or as harmonics.
    Loading,
    /// The position of the pole.
    Pole,
    /// A weather model's grid, site file or climatology.
    WeatherModel,
    /// Surface weather.
    Weather,
    /// Radiosonde profiles.
    Soundings,
    /// A series of delays.
    Delays,
    /// Less than it should have, or nothing.
    Damaged,
}

impl InputRole {
    /// Its name in [`InputFile::role`].
    pub const fn name(self) -> &'static str {
        match self {
            Self::Observations => "observations",
            Self::Orbits => "orbits",
            Self::Clocks => "clocks",
            Self::Biases => "biases",
            Self::Attitude => "attitude",
            Self::Antennas => "antennas",
            Self::Loading => "loading",
            Self::Pole => "pole",
            Self::WeatherModel => "weather_model",
            Self::Weather => "weather",
            Self::Soundings => "soundings",
            Self::Delays => "delays",
            Self::Damaged => "damaged",
        }
    }

    /// Whether a file had this role.
    pub fn is_of(self, input: &InputFile) -> bool {
        input.role == self.name()
    }
}

/// A file that went into a result.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct InputFile {
    /// What it supplied, such as `observations` or `orbits`.
    pub role: String,
    /// Its path as given.
    pub path: String,
    /// XXH3-128 of its bytes on disk, in hexadecimal, as `xxh128sum` prints it.
    pub xxh128: String,
}

/// The satellites that were processed on one choice of signals.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SignalUse {
    /// The two codes and two phases, such as `C1W C2W L1C L2W`.
    pub observables: String,
    /// The satellites, all of one system.
    pub satellites: Vec<Satellite>,
}

/// Count, mean and RMS of some residuals.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Scatter {
    /// How many.
    pub n: u64,
    /// Their mean.
    pub mean_mm: f64,
    /// Their root mean square.
    pub rms_mm: f64,
}

/// The phase residuals in one patch of sky.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct SkyPatch {
    /// Lower and upper elevation.
    pub elevation_deg: [f64; 2],
    /// Lower and upper azimuth, clockwise from north.
    pub azimuth_deg: [f64; 2],
    /// The residuals.
    #[serde(flatten)]
    pub phase: Scatter,
}

/// Post-fit residuals of the ionosphere-free combinations.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Residuals {
    /// All phases.
    pub phase: Scatter,
    /// All codes.
    pub code: Scatter,
    /// Phases by system.
    pub phase_by_system: BTreeMap<System, Scatter>,
    /// Phases by satellite.
    pub phase_by_satellite: BTreeMap<Satellite, Scatter>,
    /// Phases in rings of elevation.
    pub phase_by_elevation: Vec<SkyPatch>,
    /// Phases in patches of elevation and azimuth.
    pub phase_by_sky: Vec<SkyPatch>,
    /// The error of a phase at the zenith that each system was weighted with.
    pub zenith_phase_sigma_mm: BTreeMap<System, f64>,
    /// The power of 1/sin(elevation) by which that error's variance grew; absent from results before 0.2.
    pub elevation_exponent: Option<f64>,
    /// The slowly changing error along each line of sight that the data showed, at the zenith.
    pub zenith_slant_sigma_mm: f64,
}

/// The outcome of integer ambiguity resolution.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct AmbiguityReport {
    /// Arcs in the solution, one ambiguity each.
    pub arcs: u64,
    /// Whether any integers constrain the solution.
    pub fixed: bool,
    /// The systems for which fixing was tried.
    pub by_system: BTreeMap<System, FixRate>,
}

/// Ambiguity resolution for one system.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FixRate {
    /// Arcs long enough to try, with biases for their satellite.
    pub usable_arcs: u64,
    /// Arcs tied to others by integers.
    pub fixed_arcs: u64,
    /// RMS distance of the wide lanes from integers.
    pub wide_lane_spread_cycles: f64,
    /// RMS distance of the narrow lanes from integers, before fixing each.
    pub narrow_lane_spread_cycles: f64,
}

/// The delay towards one satellite at one filter epoch.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Slant {
    /// The epoch.
    pub time: UtcTime,
    /// The satellite.
    pub satellite: Satellite,
    /// Its elevation.
    pub elevation_deg: f64,
    /// Its azimuth, clockwise from north.
    pub azimuth_deg: f64,
    /// `hydrostatic_mm + wet_mm + gradient_mm`; add `residual_mm` for the anisotropic rest.
    pub total_mm: f64,
    /// The error of `total_mm`.
    pub total_sigma_mm: f64,
    /// The a priori hydrostatic delay, mapped.
    pub hydrostatic_mm: f64,
    /// The estimated rest of the zenith delay, mapped.
    pub wet_mm: f64,
    /// The gradients' share.
    pub gradient_mm: f64,
    /// The post-fit phase residual.
    pub residual_mm: f64,
    /// The hydrostatic mapping factor.
    pub hydrostatic_factor: f64,
    /// The wet mapping factor.
    pub wet_factor: f64,
    /// The gradient mapping factor.
    pub gradient_factor: f64,
}
