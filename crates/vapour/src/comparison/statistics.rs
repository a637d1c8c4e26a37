//! How well two sets of values agree.

use serde::{Deserialize, Serialize};

/// The agreement of GNSS with something else. Differences are GNSS minus the other.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Statistics {
    /// The number of pairs.
    pub n: usize,
    /// The mean difference.
    pub bias_mm: f64,
    /// The differences' standard deviation about their mean, over n, so that RMS² = bias² + sd².
    pub sd_mm: f64,
    /// Their root mean square.
    pub rms_mm: f64,
    /// Pearson's correlation; `None` with fewer than three pairs, or values that do not vary.
    pub correlation: Option<f64>,
    /// The least-squares slope of GNSS against the other; `None` likewise.
    pub slope: Option<f64>,
    /// That line's GNSS value where the other is zero.
    pub intercept_mm: Option<f64>,
}

impl Statistics {
    /// Takes pairs of GNSS and the other, and is `None` without any.
    pub(super) fn of(pairs: impl IntoIterator<Item = (f64, f64)>) -> Option<Self> {
        let pairs: Vec<(f64, f64)> = pairs.into_iter().collect();
        let n = Some(pairs.len()).filter(|&n| n > 0)?;
        let mean =
            |term: &dyn Fn(f64, f64) -> f64| pairs.iter().map(|&(y, x)| term(y, x)).sum::<f64>() / n as f64;
        let (mean_y, mean_x) = (mean(&|y, _| y), mean(&|_, x| x));
        let (variance_y, variance_x) =
            (mean(&|y, _| (y - mean_y).powi(2)), mean(&|_, x| (x - mean_x).powi(2)));
        let covariance = mean(&|y, x| (y - mean_y) * (x - mean_x));
        let bias_mm = mean_y - mean_x;
        let varies = |variance: f64| n >= 3 && variance > 1e-12;
        let slope = varies(variance_x).then(|| covariance / variance_x);
        Some(Self {
            n,
            bias_mm,
            sd_mm: mean(&|y, x| (y - x - bias_mm).powi(2)).sqrt(),
            rms_mm: mean(&|y, x| (y - x).powi(2)).sqrt(),
            correlation: (varies(variance_x) && varies(variance_y))
                .then(|| (covariance / (variance_x * variance_y).sqrt()).clamp(-1.0, 1.0)),
            slope,
            intercept_mm: slope.map(|slope| mean_y - slope * mean_x),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_case_worked_by_formula() {
        let found = Statistics::of([(2.0, 1.0), (2.0, 2.0), (8.0, 3.0)]).unwrap();
        assert_eq!((found.n, found.bias_mm), (3, 2.0));
        let expected = [14.0 / 3.0, 26.0 / 3.0, 0.75, 9.0].map(f64::sqrt);
        let found = [found.sd_mm, found.rms_mm, found.correlation.unwrap(), found.slope.unwrap()];
        assert!(found.iter().zip(expected).all(|(found, expected)| (found - expected).abs() < 1e-12));
    }

    #[test]
    fn too_little_gives_no_figure() {
        assert_eq!(Statistics::of([]), None);
        let constant = Statistics::of([(1.0, 2.0), (2.0, 2.0), (3.0, 2.0)]).unwrap();
        assert_eq!((constant.correlation, constant.slope), (None, None));
    }
}
