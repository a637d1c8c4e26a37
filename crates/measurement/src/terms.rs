//! The terms of one measurement's model, and their listing for a user who is looking for a fault.

use zenwet_observables::Sample;

use crate::measurements::Measurement;
use crate::station::StationAt;

/// The trace's column to which a network's estimate of the clock's error is added.
pub const SATELLITE_CLOCK_TERM: &str = "satellite_clock_m";

/// What each effect adds to the ionosphere-free range, in the model of Kouba and Héroux (2001).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Terms {
    pub range_m: f64,
    pub satellite_clock_m: f64,
    pub clock_relativity_m: f64,
    pub shapiro_m: f64,
    pub hydrostatic_m: f64,
    pub receiver_pco_m: f64,
    pub satellite_pco_m: f64,
    pub receiver_pcv_m: f64,
    pub satellite_pcv_m: f64,
    pub wind_up_m: f64,
    pub code_bias_m: f64,
    pub phase_bias_m: f64,
}

impl Terms {
    fn common_m(&self) -> f64 {
        let small_m = self.clock_relativity_m + self.shapiro_m + self.receiver_pco_m + self.satellite_pco_m;
        self.range_m + self.satellite_clock_m + self.hydrostatic_m + small_m
    }

    pub fn code_m(&self) -> f64 {
        self.common_m() + self.code_bias_m
    }

    pub fn phase_m(&self) -> f64 {
        self.common_m() + self.receiver_pcv_m + self.satellite_pcv_m + self.wind_up_m + self.phase_bias_m
    }

    /// Named values in the order of the trace. The station's displacements are taken out of the range.
    pub fn listed(
        &self,
        sample: &Sample,
        measurement: &Measurement,
        station: &StationAt,
    ) -> Vec<(&'static str, f64)> {
        let displacements = [
            ("eccentricity_m", station.eccentricity_m),
            ("solid_tide_m", station.solid_tide_m),
            ("pole_tide_m", station.pole_tide_m),
            ("ocean_loading_m", station.ocean_loading_m),
        ]
        .map(|(name, displacement_m)| (name, -displacement_m.dot(&measurement.line_of_sight)));
        let mut values = vec![
            ("elevation_deg", measurement.elevation_deg()),
            ("azimuth_deg", measurement.azimuth_deg),
            ("code_m", sample.code_m),
            ("phase_m", sample.phase_m),
            ("range_m", self.range_m - displacements.iter().map(|(_, along_m)| along_m).sum::<f64>()),
        ];
        values.extend(displacements);
        values.extend([
            (SATELLITE_CLOCK_TERM, self.satellite_clock_m),
            ("clock_relativity_m", self.clock_relativity_m),
            ("shapiro_m", self.shapiro_m),
            ("hydrostatic_m", self.hydrostatic_m),
            ("receiver_offset_m", self.receiver_pco_m),
            ("satellite_offset_m", self.satellite_pco_m),
            ("receiver_variation_m", self.receiver_pcv_m),
            ("satellite_variation_m", self.satellite_pcv_m),
            ("wind_up_m", self.wind_up_m),
            ("code_bias_m", self.code_bias_m),
            ("phase_bias_m", self.phase_bias_m),
        ]);
        values
    }
}
