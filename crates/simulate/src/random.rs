//! Reproducible random numbers, in one independent stream for each purpose.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    Weather,
    Receiver,
    SimulatedSatellite,
    Clock,
    WrongBiases,
    Dither,
    Prediction,
    Broadcast,
    Turbulence,
}

pub(crate) struct Random(ChaCha8Rng);

impl Random {
    pub(crate) fn new(purpose: Purpose, keys: [u64; 3]) -> Self {
        let mut seed = [purpose as u8; 32];
        for (bytes, key) in seed.chunks_mut(8).zip(keys) {
            bytes.copy_from_slice(&key.to_le_bytes());
        }
        Self(ChaCha8Rng::from_seed(seed))
    }

    /// A stream of the station's own, so that two stations or dates with one seed differ.
    pub(crate) fn for_station(purpose: Purpose, scenario: &crate::Scenario) -> Self {
        let name = scenario.station.bytes().fold(0, |key, letter| key << 8 | u64::from(letter));
        Self::new(purpose, [scenario.seed, name, scenario.date.mjd() as u64])
    }

    pub(crate) fn normal(&mut self, sigma: f64) -> f64 {
        sigma * self.0.sample::<f64, _>(StandardNormal)
    }

    pub(crate) fn within(&mut self, limit: f64) -> f64 {
        limit * (2.0 * self.0.random::<f64>() - 1.0)
    }

    pub(crate) fn integer_within(&mut self, limit: i64) -> i64 {
        self.0.random_range(-limit..=limit)
    }

    pub(crate) fn happens(&mut self, probability: f64) -> bool {
        self.0.random::<f64>() < probability
    }

    /// The next value of a Gauss-Markov process with this steady sigma, `step` correlation times later.
    pub(crate) fn markov(&mut self, value: f64, sigma: f64, step: f64) -> f64 {
        let memory = (-step).exp();
        value * memory + self.normal(sigma * (1.0 - memory * memory).sqrt())
    }
}
