//! The variables along `day`: position, equipment and warnings.

use crate::merge::day::DayRecord;

pub struct DayNumber {
    pub name: &'static str,
    pub long_name: &'static str,
    pub units: &'static str,
    pub of: fn(&DayRecord) -> Option<f64>,
}

const fn metres(name: &'static str, long_name: &'static str, of: fn(&DayRecord) -> Option<f64>) -> DayNumber {
    DayNumber { name, long_name, units: "m", of }
}

pub const DAY_NUMBERS: [DayNumber; 10] = [
    metres("marker_x", "Earth-fixed X of the marker", |day| Some(day.marker_x_m)),
    metres("marker_y", "Earth-fixed Y of the marker", |day| Some(day.marker_y_m)),
    metres("marker_z", "Earth-fixed Z of the marker", |day| Some(day.marker_z_m)),
    metres("marker_x_sigma", "standard deviation of the marker's X", |day| Some(day.marker_x_sigma_m)),
    metres("marker_y_sigma", "standard deviation of the marker's Y", |day| Some(day.marker_y_sigma_m)),
    metres("marker_z_sigma", "standard deviation of the marker's Z", |day| Some(day.marker_z_sigma_m)),
    metres("eccentricity_east", "antenna reference point east of the marker", |day| {
        Some(day.eccentricity_east_m)
    }),
    metres("eccentricity_north", "antenna reference point north of the marker", |day| {
        Some(day.eccentricity_north_m)
    }),
    metres("eccentricity_up", "antenna reference point above the marker", |day| Some(day.eccentricity_up_m)),
    DayNumber {
        name: "phase_rms",
        long_name: "RMS of the phase residuals",
        units: "mm",
        of: |day| day.phase_rms_mm,
    },
];

pub struct DayText {
    pub name: &'static str,
    pub long_name: &'static str,
    pub of: fn(&DayRecord) -> &str,
}

pub const DAY_TEXTS: [DayText; 4] = [
    DayText { name: "receiver", long_name: "receiver model", of: |day| &day.receiver },
    DayText { name: "antenna", long_name: "antenna model and radome", of: |day| &day.antenna },
    DayText {
        name: "reference_frame",
        long_name: "reference frame of the orbits",
        of: |day| &day.reference_frame,
    },
    DayText { name: "warnings", long_name: "codes of the day's warnings", of: |day| &day.warnings },
];
