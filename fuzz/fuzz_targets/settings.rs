#![no_main]

// The parser is private to the program, so it is compiled here with options of every type.
#[allow(dead_code)]
#[path = "../../crates/zenwet/src/cli/process/settings_file.rs"]
mod settings_file;

use std::fmt::Display;
use std::path::PathBuf;

use libfuzzer_sys::fuzz_target;
use zenwet_ingest::Source;

type Result<T> = std::result::Result<T, Error>;

struct Error;

impl Error {
    fn input(message: impl Display) -> Self {
        Self::usage(message)
    }

    fn usage(message: impl Display) -> Self {
        assert!(message.to_string().contains("settings.toml"), "the message names the file");
        Self
    }
}

#[derive(clap::Args)]
struct Options {
    #[arg(long)]
    cutoff: Option<f64>,
    #[arg(long)]
    antenna: Option<String>,
    #[arg(long)]
    slants: bool,
    #[arg(long, value_delimiter = ',')]
    format: Vec<String>,
    #[arg(long, num_args = 1..)]
    met: Vec<PathBuf>,
}

fuzz_target!(|bytes: &[u8]| {
    let _refusal_is_fine = settings_file::read::<Options, Options>(&Source::bytes("settings.toml", bytes));
});
