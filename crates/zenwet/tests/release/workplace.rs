//! The release's files, and a copy of them to run the program in.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

pub fn recorded(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures/release-0.1.1").join(name)
}

/// The files in and below a folder of the release's, relative to the top.
pub fn recorded_files(folder: &str) -> Vec<String> {
    let mut names = Vec::new();
    for entry in fs::read_dir(recorded(folder)).unwrap().map(Result::unwrap) {
        let name = format!("{folder}/{}", entry.file_name().display());
        names.extend(if entry.path().is_dir() { recorded_files(&name) } else { vec![name] });
    }
    names
}

pub fn json(path: impl AsRef<Path>) -> Value {
    serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
}

/// The path and type of every value, as in `.site.latitude_deg: number`.
pub fn keys(value: &Value) -> BTreeSet<String> {
    let below = |step: String, value| keys(value).into_iter().map(move |rest| format!("{step}{rest}"));
    match value {
        Value::Object(map) => map.iter().flat_map(|(key, value)| below(format!(".{key}"), value)).collect(),
        Value::Array(items) => items.iter().flat_map(|item| below("[]".into(), item)).collect(),
        Value::Null => [": null".into()].into(),
        Value::Bool(_) => [": boolean".into()].into(),
        Value::Number(_) => [": number".into()].into(),
        Value::String(_) => [": string".into()].into(),
    }
}

pub struct Workplace(TempDir);

impl Workplace {
    pub fn with(folders: &[&str]) -> Self {
        let place = Self(tempfile::tempdir().unwrap());
        for name in folders.iter().flat_map(|folder| recorded_files(folder)) {
            fs::create_dir_all(place.path(&name).parent().unwrap()).unwrap();
            fs::copy(recorded(&name), place.path(&name)).unwrap();
        }
        place
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Runs the program with only these variables and a home. Returns its standard output and error.
    #[track_caller]
    pub fn run_with(&self, variables: &[(&str, &str)], line: &str, status: i32) -> (String, String) {
        let words = line.split('"').enumerate().flat_map(|(index, part)| match index % 2 {
            0 => part.split_whitespace().collect(),
            _ => vec![part],
        });
        let mut command = Command::new(env!("CARGO_BIN_EXE_zenwet"));
        command.args(words).current_dir(self.0.path()).env_clear().env("HOME", self.0.path());
        let output = command.envs(variables.iter().copied()).output().unwrap();
        let [printed, said] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(status), "{line}\n{said}{printed}");
        (printed, said)
    }

    #[track_caller]
    pub fn run(&self, line: &str, status: i32) -> (String, String) {
        self.run_with(&[("ZENWET_CACHE", "cache")], line, status)
    }
}
