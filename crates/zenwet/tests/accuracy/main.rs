//! Real station-days: against a peer's results, and against each other.

mod cases;
mod dither;
mod hourly;
mod inputs;
mod networks;
mod noise;
mod options;
mod references;
mod twins;
mod witnesses;
