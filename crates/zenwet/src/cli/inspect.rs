//! `zenwet inspect`.

/// Not built yet
#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> crate::Result<()> {
    Err(crate::Error::usage("this command is not built yet"))
}
