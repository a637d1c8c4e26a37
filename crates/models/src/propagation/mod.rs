//! The path of a signal from a satellite to a station.

pub mod antenna;
pub mod clock;
pub mod light_time;
pub mod orbit;
pub mod wind_up;
