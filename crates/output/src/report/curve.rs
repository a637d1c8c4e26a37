//! PWV against time, kept small: where it breaks, and how it is thinned to what a figure can show.

use zenwet_core::series::{Flag, Series};
use zenwet_core::statistics::median;
use zenwet_core::time::UtcTime;

/// A line is not drawn across more than this many of its usual steps.
const LONGEST_STEP: f64 = 1.9;
const USUAL_STEP_S: f64 = 600.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CurvePoint {
    pub time: UtcTime,
    pub pwv_mm: f32,
    /// Zero if unknown.
    pub sigma_mm: f32,
    pub is_flagged: bool,
}

pub struct Curve {
    pub samples: Vec<CurvePoint>,
    pub step_s: f64,
}

impl Curve {
    pub fn new(series: &Series) -> Self {
        let finite = |value: Option<f64>| value.map(|value| value as f32).filter(|value| value.is_finite());
        let samples = series.rows.iter().filter_map(|row| {
            Some(CurvePoint {
                time: row.time,
                pwv_mm: finite(row.pwv_mm)?,
                sigma_mm: finite(row.pwv_sigma_mm).unwrap_or(0.0).abs(),
                is_flagged: row.flags.iter().any(|flag| *flag != Flag::NoData),
            })
        });
        Self { samples: samples.collect(), step_s: usual_step_s(series) }
    }

    pub fn within(&self, [start, end]: [UtcTime; 2]) -> &[CurvePoint] {
        let from = self.samples.partition_point(|sample| sample.time < start);
        let to = self.samples.partition_point(|sample| sample.time <= end);
        &self.samples[from..to.max(from)]
    }

    /// The unbroken stretches in a span. Gaps shorter than `unseen_s` are passed over.
    pub fn runs(&self, span: [UtcTime; 2], unseen_s: f64) -> impl Iterator<Item = &[CurvePoint]> {
        let longest_s = (LONGEST_STEP * self.step_s).max(unseen_s);
        self.within(span).chunk_by(move |earlier, later| later.time.seconds_since(earlier.time) <= longest_s)
    }
}

pub fn usual_step_s(series: &Series) -> f64 {
    let mut steps: Vec<_> =
        series.rows.windows(2).map(|pair| pair[1].time.seconds_since(pair[0].time)).collect();
    median(&mut steps).unwrap_or(USUAL_STEP_S)
}

/// A run cut into columns so wide, each of which is drawn as its extremes.
pub fn columns(run: &[CurvePoint], width_s: f64) -> impl Iterator<Item = &[CurvePoint]> {
    let column = move |sample: &CurvePoint| (sample.time.seconds_since(run[0].time) / width_s) as u64;
    run.chunk_by(move |earlier, later| column(earlier) == column(later))
}

/// The lowest and the highest sample of a column, in time order, so that thinning loses no peak.
pub fn extremes(column: &[CurvePoint]) -> impl Iterator<Item = &CurvePoint> {
    let by_pwv = |a: &&CurvePoint, b: &&CurvePoint| a.pwv_mm.total_cmp(&b.pwv_mm);
    let mut ends: Vec<_> =
        column.iter().min_by(by_pwv).into_iter().chain(column.iter().max_by(by_pwv)).collect();
    ends.sort_by_key(|sample| sample.time);
    ends.dedup_by_key(|sample| sample.time);
    ends.into_iter()
}

#[cfg(test)]
mod tests {
    use zenwet_core::series::Row;

    use super::*;

    fn curve(values: impl Iterator<Item = Option<f64>>) -> (Curve, [UtcTime; 2]) {
        let start: UtcTime = "2021-01-01T00:00:00Z".parse().unwrap();
        let mut series = Series::default();
        series.rows.extend(values.enumerate().map(|(index, pwv_mm)| {
            let mut row = Row::empty(start.plus_seconds(600.0 * index as f64));
            row.pwv_mm = pwv_mm;
            row
        }));
        (Curve::new(&series), [start, series.rows.last().unwrap().time])
    }

    #[test]
    fn one_missing_row_breaks_the_line() {
        let (curve, span) =
            curve([Some(1.0), Some(2.0), None, Some(3.0), Some(f64::NAN), Some(4.0)].into_iter());
        assert_eq!(curve.runs(span, 0.0).map(<[_]>::len).collect::<Vec<_>>(), [2, 1, 1]);
        assert_eq!(curve.runs(span, 3600.0).count(), 1);
    }

    #[test]
    fn thinning_a_year_keeps_a_single_spike_and_a_single_dip() {
        let value = |index| {
            Some(if index == 20_001 {
                70.0
            } else if index == 20_000 {
                1.0
            } else {
                20.0
            })
        };
        let (curve, _) = curve((0..52_560).map(value));
        let kept: Vec<_> =
            columns(&curve.samples, 43_200.0).flat_map(extremes).map(|sample| sample.pwv_mm).collect();
        assert!(kept.len() <= 2 * 730);
        assert!(kept.windows(2).any(|pair| pair == [1.0, 70.0]));
    }
}
