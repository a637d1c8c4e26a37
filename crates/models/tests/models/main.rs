//! The models against published values and real data.

mod attitude;
mod tides;
mod troposphere;
mod vectors;
