//! Satellite clocks between their tabulated epochs, with the error of interpolating them.

use std::sync::{Arc, OnceLock};

use zenwet_core::constants::LIGHT_SPEED_M_PER_S;
use zenwet_core::observations::median_spacing_s;
use zenwet_core::products::Clocks;
use zenwet_core::satellite::Satellite;
use zenwet_core::statistics::robust_sigma;
use zenwet_core::time::GpsTime;

/// Enough for a receiver's clock error.
const LONGEST_EXTRAPOLATION_S: f64 = 1.0;
/// Nearer than this to a record, a clock counts as tabulated.
const AT_RECORD_S: f64 = 0.02;

/// A satellite's clock at one instant, times the speed of light.
#[derive(Clone, Copy, Debug)]
pub struct ClockState {
    /// Clock minus system time.
    pub offset_m: f64,
    /// Its rate.
    pub rate_m_per_s: f64,
    /// The variance that interpolation adds; zero at a record.
    pub variance_m2: f64,
}

type Column = [Option<f64>];

/// The clocks of one file. Files are never joined, since each has its own time datum.
pub struct ClockTable {
    clocks: Arc<Clocks>,
    spacing_s: f64,
    /// By [`Satellite::index`].
    random_walks_m2_per_s: Vec<OnceLock<f64>>,
}

impl ClockTable {
    /// `None` with fewer than two epochs.
    pub fn new(clocks: Arc<Clocks>) -> Option<Self> {
        let spacing_s = median_spacing_s(&clocks.offsets_s.epochs)?;
        Some(Self { clocks, spacing_s, random_walks_m2_per_s: vec![OnceLock::new(); Satellite::INDEX_COUNT] })
    }

    /// The file as it was read.
    pub fn file(&self) -> &Clocks {
        &self.clocks
    }

    fn epochs(&self) -> &[GpsTime] {
        &self.clocks.offsets_s.epochs
    }

    /// The usual spacing of the records.
    pub fn spacing_s(&self) -> f64 {
        self.spacing_s
    }

    /// The first and last epoch.
    fn span(&self) -> (GpsTime, GpsTime) {
        (self.epochs()[0], self.epochs()[self.epochs().len() - 1])
    }

    /// Prepares what all satellites share at one instant. `None` outside the table.
    pub fn at(&self, time: GpsTime) -> Option<ClockTableAt<'_>> {
        let (first, last) = self.span();
        let before =
            self.epochs().partition_point(|&epoch| epoch <= time).clamp(1, self.epochs().len() - 1) - 1;
        let outside_s = first.seconds_since(time).max(time.seconds_since(last));
        (outside_s <= LONGEST_EXTRAPOLATION_S).then_some(ClockTableAt { table: self, time, before })
    }

    /// A random walk of strength q has second differences of variance 2 q Δ.
    fn random_walk_m2_per_s(&self, satellite: Satellite, column: &Column) -> f64 {
        *self.random_walks_m2_per_s[satellite.index()].get_or_init(|| {
            let mut curvatures_s: Vec<f64> =
                column.windows(3).filter_map(|three| Some(three[0]? - 2.0 * three[1]? + three[2]?)).collect();
            let sigma_m =
                robust_sigma(&mut curvatures_s).map_or(100.0, |sigma_s| sigma_s * LIGHT_SPEED_M_PER_S);
            sigma_m * sigma_m / (2.0 * self.spacing_s)
        })
    }
}

/// A [`ClockTable`] at one instant.
pub struct ClockTableAt<'a> {
    table: &'a ClockTable,
    time: GpsTime,
    before: usize,
}

impl ClockTableAt<'_> {
    /// `None` in a gap of the satellite's records.
    pub fn state(&self, satellite: Satellite) -> Option<ClockState> {
        let column = self.table.clocks.offsets_s.values.get(&satellite)?;
        // At a record beside a gap, the interval on its other side still serves.
        self.along(satellite, column, self.before)
            .or_else(|| self.along(satellite, column, self.before.checked_sub(1)?))
            .or_else(|| self.along(satellite, column, self.before + 1))
    }

    fn along(&self, satellite: Satellite, column: &Column, first: usize) -> Option<ClockState> {
        let (start_s, end_s) = ((*column.get(first)?)?, (*column.get(first + 1)?)?);
        let length_s = self.table.epochs()[first + 1].seconds_since(self.table.epochs()[first]);
        let elapsed_s = self.time.seconds_since(self.table.epochs()[first]);
        let from_record_s = elapsed_s.min(length_s - elapsed_s);
        if length_s > 1.5 * self.table.spacing_s || from_record_s < -LONGEST_EXTRAPOLATION_S {
            return None;
        }
        let rate_m_per_s = (end_s - start_s) / length_s * LIGHT_SPEED_M_PER_S;
        let variance_m2 = match from_record_s.abs() < AT_RECORD_S {
            true => 0.0,
            // The variance of a Brownian bridge.
            false => {
                self.table.random_walk_m2_per_s(satellite, column)
                    * (elapsed_s * (length_s - elapsed_s)).abs()
                    / length_s
            }
        };
        Some(ClockState {
            offset_m: start_s * LIGHT_SPEED_M_PER_S + rate_m_per_s * elapsed_s,
            rate_m_per_s,
            variance_m2,
        })
    }
}

#[cfg(test)]
mod tests {
    use zenwet_core::products::Table;

    use super::*;

    fn state(offsets_m: &[Option<f64>], time_s: f64) -> Option<ClockState> {
        let (start, satellite) = (GpsTime::from_nanoseconds(0), "G01".parse().unwrap());
        let table = Table {
            epochs: (0..offsets_m.len()).map(|row| start.plus_seconds(300.0 * row as f64)).collect(),
            values: [(satellite, offsets_m.iter().map(|m| m.map(|m| m / LIGHT_SPEED_M_PER_S)).collect())]
                .into(),
        };
        ClockTable::new(Arc::new(Clocks { offsets_s: table, ..Clocks::default() }))?
            .at(start.plus_seconds(time_s))?
            .state(satellite)
    }

    #[test]
    fn interpolation_error_is_zero_at_records_and_largest_midway() {
        let zigzag = [0.0, 0.1, 0.0, 0.1, 0.0].map(Some);
        let [at_record, quarter, midway] =
            [300.0, 375.0, 450.0].map(|time_s| state(&zigzag, time_s).unwrap());
        assert_eq!(at_record.variance_m2, 0.0);
        assert!((midway.offset_m - 0.05).abs() < 1e-12);
        assert!((midway.variance_m2 - (0.2_f64 * 1.4826).powi(2) / 8.0).abs() < 1e-9);
        assert!((quarter.variance_m2 / midway.variance_m2 - 0.75).abs() < 1e-9);
    }

    #[test]
    fn a_gap_is_not_bridged_but_the_records_beside_it_serve() {
        let gapped = [Some(1.0), Some(2.0), None, Some(4.0), Some(5.0)];
        assert!(state(&gapped, 450.0).is_none() && state(&gapped, 600.0).is_none());
        assert!(state(&gapped, 1210.0).is_none());
        assert!((state(&gapped, 300.0).unwrap().offset_m - 2.0).abs() < 1e-9);
        assert!((state(&gapped, 899.999).unwrap().offset_m - 4.0).abs() < 1e-5);
    }
}
