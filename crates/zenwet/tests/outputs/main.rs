//! The output files, the report and the manuals, through the real binary.

mod formats;
mod manuals;
mod merge;
mod report;

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

const ZENWET: &str = env!("CARGO_BIN_EXE_zenwet");

/// The binary in a folder, with arguments that are split at blanks.
fn zenwet(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(ZENWET);
    command.current_dir(folder).args(arguments.split_whitespace());
    command.env_remove("SOURCE_DATE_EPOCH").env("ZENWET_CACHE", "cache");
    command
}

/// Standard output and standard error of a run that must end with this status.
#[track_caller]
fn expect_status(command: &mut Command, status: i32) -> (String, String) {
    let Output { status: found, stdout, stderr } = command.output().unwrap();
    let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(found.code(), Some(status), "{command:?}\n{stderr}");
    (stdout, stderr)
}

fn listing(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}
