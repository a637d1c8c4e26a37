//! From delay to water vapour, and its comparison with radiosondes, through the binary and the library.

mod choices;
mod comparing;
mod from_rinex;
mod library;
mod model_faults;
mod models;
mod published;
mod real_files;
mod real_models;
mod settings_file;
mod support;
mod tables;
mod trouble;
mod weather_faults;
