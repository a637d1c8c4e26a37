//! Downloads and batches, through the program. No test reaches beyond its own servers on loopback.

mod archives;
mod batches;
mod cache;
mod checking;
mod days;
mod eras;
mod faulty_servers;
mod fetch_call;
mod login;
mod messages;
mod predicted;
mod reruns;
mod server;
mod settings;
mod station_files;
mod together;
mod weather_grids;
mod windows;
mod workplace;
