//! `zenwet completions`.

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Program, terminal};
use crate::Result;

const EXAMPLES: &str = "\
Examples:
  zenwet completions bash > ~/.local/share/bash-completion/completions/zenwet
  zenwet completions zsh > ~/.zfunc/_zenwet
  zenwet completions fish > ~/.config/fish/completions/zenwet.fish";

/// Print a script with which a shell completes zenwet's commands and options
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The shell
    shell: Shell,
}

pub fn run(arguments: Arguments) -> Result<()> {
    // Into memory first, since the generator panics on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut Program::command(), "zenwet", &mut script);
    terminal::say(String::from_utf8_lossy(&script).trim_end())
}
