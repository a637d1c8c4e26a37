//! The stochastic model, learnt from the day's own data.

mod weights;
mod wet_noise;

pub(crate) use weights::rescale;
pub(crate) use wet_noise::likeliest_mm_per_sqrt_h;
