//! Simulated days through the whole program. They test its statistics and plumbing, not its physics.

mod ambiguities;
mod commands;
mod day;
mod network;
mod network_day;
mod products;
mod statistics;
mod study;
