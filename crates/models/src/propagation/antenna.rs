//! Phase-centre offsets and variations, with the signs and angles of ANTEX 1.4.

use zenwet_core::antenna::{Calibration, PhaseCentre};
use zenwet_core::satellite::System;
use zenwet_core::signal::Band;

/// A direction in an antenna's own frame.
#[derive(Clone, Copy, Debug)]
pub struct Direction {
    /// The unit vector towards the other antenna, in the axes of [`PhaseCentre::offset_m`].
    unit: [f64; 3],
    /// The zenith angle of a receiver, or the nadir angle of a satellite.
    pub off_axis_deg: f64,
    /// 0° to 360°.
    pub azimuth_deg: f64,
}

impl Direction {
    /// From a receiver to a satellite. Azimuth runs from north through east.
    pub fn from_receiver(north: f64, east: f64, up: f64) -> Self {
        Self::new([north, east, up], east.atan2(north))
    }

    /// From a satellite to a receiver, in body axes. Azimuth runs from +y through +x.
    pub fn from_satellite(x: f64, y: f64, z: f64) -> Self {
        Self::new([x, y, z], x.atan2(y))
    }

    fn new(unit: [f64; 3], azimuth_rad: f64) -> Self {
        let azimuth_deg = azimuth_rad.to_degrees() + if azimuth_rad < 0.0 { 360.0 } else { 0.0 };
        Self { unit, off_axis_deg: unit[2].clamp(-1.0, 1.0).acos().to_degrees(), azimuth_deg }
    }
}

/// An antenna's calibration on one carrier.
#[derive(Clone, Copy, Debug)]
pub struct Pattern<'a> {
    calibration: &'a Calibration,
    centre: &'a PhaseCentre,
    /// Whether the carrier is not calibrated, so that the nearest frequency stands in.
    pub is_borrowed: bool,
}

impl<'a> Pattern<'a> {
    /// The calibration for a carrier, else for the nearest frequency. `None` if there is none at all.
    pub fn nearest(calibration: &'a Calibration, system: System, band: Band) -> Option<Self> {
        let wanted_hz = band.frequency_hz(system, 0)?;
        let (distance_hz, centre) = (calibration.phase_centres.iter())
            .filter_map(|centre| {
                Some(((centre.band.frequency_hz(centre.system, 0)? - wanted_hz).abs() as u64, centre))
            })
            .min_by_key(|(distance_hz, centre)| (*distance_hz, centre.system != system))?;
        Some(Self { calibration, centre, is_borrowed: distance_hz > 0 })
    }

    /// What the mean phase centre's offset adds to the range.
    pub fn offset_m(&self, direction: &Direction) -> f64 {
        -self.centre.offset_m.iter().zip(direction.unit).map(|(offset_m, unit)| offset_m * unit).sum::<f64>()
    }

    /// What the variations add to the range. Beyond the calibrated angles the last value holds.
    #[inline]
    pub fn variation_m(&self, direction: &Direction) -> f64 {
        let Calibration { first_angle_deg, angle_step_deg, azimuth_step_deg, .. } = *self.calibration;
        let angles = self.centre.variations_m.len();
        if angles < 2 || angle_step_deg <= 0.0 {
            return self.centre.variations_m.first().copied().unwrap_or(0.0);
        }
        let (angle, along_angle) = cell((direction.off_axis_deg - first_angle_deg) / angle_step_deg, angles);
        let between = |before_m: f64, after_m: f64, share: f64| before_m + share * (after_m - before_m);
        let (row, grid) = (&self.centre.variations_m, &self.centre.variations_by_azimuth_m);
        if azimuth_step_deg <= 0.0 || grid.len() < 2 * angles {
            return between(row[angle], row[angle + 1], along_angle);
        }
        let (azimuth, along_azimuth) = cell(direction.azimuth_deg / azimuth_step_deg, grid.len() / angles);
        let in_row =
            |start: usize| between(grid[start + angle].into(), grid[start + angle + 1].into(), along_angle);
        between(in_row(azimuth * angles), in_row((azimuth + 1) * angles), along_azimuth)
    }
}

/// The grid cell that holds a position, and the fraction across it.
#[inline]
fn cell(position: f64, nodes: usize) -> (usize, f64) {
    let position = position.clamp(0.0, (nodes - 1) as f64);
    let index = (position as usize).min(nodes - 2);
    (index, position - index as f64)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn calibration() -> Calibration {
        let centre = |band, up_m| PhaseCentre {
            system: System::Gps,
            band: Band(band),
            offset_m: [0.002, 0.0, up_m],
            variations_m: vec![0.0, 0.0],
            variations_by_azimuth_m: vec![0.0, 0.004, 0.0, 0.008, 0.0, 0.004],
        };
        let phase_centres = vec![centre(1, 0.09), centre(2, 0.12)];
        Calibration { first_angle_deg: 0.0, angle_step_deg: 90.0, azimuth_step_deg: 180.0, phase_centres }
    }

    #[test]
    fn an_offset_towards_the_satellite_shortens_the_range_and_variations_are_bilinear() {
        let calibration = calibration();
        let pattern = Pattern::nearest(&calibration, System::Gps, Band(1)).unwrap();
        let west_at_30_deg = Direction::from_receiver(0.0, -(0.75_f64.sqrt()), 0.5);
        assert!((west_at_30_deg.azimuth_deg - 270.0).abs() < 1e-9);
        assert!((pattern.offset_m(&west_at_30_deg) + 0.045).abs() < 1e-12);
        let midway_m = (f64::from(0.004_f32) + f64::from(0.008_f32)) / 2.0;
        assert!((pattern.variation_m(&west_at_30_deg) - midway_m * 60.0 / 90.0).abs() < 1e-12);
    }

    #[test]
    fn an_uncalibrated_carrier_borrows_the_nearest_frequency() {
        let calibration = calibration();
        let e1 = Pattern::nearest(&calibration, System::Galileo, Band(1)).unwrap();
        let e5a = Pattern::nearest(&calibration, System::Galileo, Band(5)).unwrap();
        assert_eq!((e1.centre.band, e1.is_borrowed), (Band(1), false));
        assert_eq!((e5a.centre.band, e5a.is_borrowed), (Band(2), true));
    }
}
