//! The models against published values and real data.

mod attitude;
mod loading;
mod tides;
mod troposphere;
mod vectors;
mod weather_model;
