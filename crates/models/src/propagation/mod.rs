//! The path of a signal from a satellite to a station.
