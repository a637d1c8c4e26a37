//! The neutral atmosphere: zenith delays, mapping functions and climatologies.

pub mod gpt;
mod harmonics;
pub mod mapping;
pub mod saastamoinen;
mod season;
