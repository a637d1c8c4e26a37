//! Faults that files have in the field, each put into a real or simulated day and given to the binary.

mod antennas;
mod days;
mod doubts;
mod forms;
mod inspect;
mod measurements;
#[path = "../../../ingest/tests/readers/packing.rs"]
mod packing;
mod products;
#[path = "../../../ingest/tests/readers/rinex_writer.rs"]
mod rinex_writer;
mod run;
#[cfg(unix)]
mod surroundings;
