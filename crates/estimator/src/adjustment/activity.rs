//! A variance that waxes and wanes through the day.

/// The spacing of an activity's nodes. A day's phases say little about anything shorter.
pub(crate) const NODE_SPACING_S: f64 = 3600.0;

/// A factor on a variance, whose logarithm runs straight between hourly nodes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Activity {
    pub start_s: f64,
    /// There are two or more, or none if the variance is steady.
    pub log_factors: Vec<f64>,
}

impl Activity {
    /// The two nodes around a time, with their weights.
    pub fn nodes_at(&self, time_s: f64) -> [(usize, f64); 2] {
        let last = self.log_factors.len() - 1;
        let position = ((time_s - self.start_s) / NODE_SPACING_S).clamp(0.0, last as f64);
        let before = (position as usize).min(last - 1);
        [(before, before as f64 + 1.0 - position), (before + 1, position - before as f64)]
    }

    pub fn factor_at(&self, time_s: f64) -> f64 {
        if self.log_factors.is_empty() {
            return 1.0;
        }
        self.nodes_at(time_s).iter().map(|&(node, weight)| weight * self.log_factors[node]).sum::<f64>().exp()
    }

    /// The factor's mean over the nodes.
    pub fn mean_factor(&self) -> f64 {
        match self.log_factors.len() {
            0 => 1.0,
            count => self.log_factors.iter().map(|value| value.exp()).sum::<f64>() / count as f64,
        }
    }
}
