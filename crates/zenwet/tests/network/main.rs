//! Downloads and batches, through the program. No test reaches beyond its own servers on loopback.

mod archives;
mod batches;
mod faulty_servers;
mod login;
mod reruns;
mod server;
mod settings;
mod workplace;
