//! Running `zenwet process` and judging what comes out.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;
use zenwet_ingest::Source;

pub const BINARY: &str = env!("CARGO_BIN_EXE_zenwet");
/// "The same" means within this RMS of the clean run.
const SAME_MM: f64 = 1.0;

pub fn text_of(path: &Path) -> String {
    Source::file(path).load().unwrap().text().into_owned()
}

/// The inputs of a run, and a folder for those that a test alters.
pub struct Job {
    pub folder: TempDir,
    pub observations: Vec<PathBuf>,
    pub products: Vec<PathBuf>,
    pub options: Vec<&'static str>,
}

impl Job {
    pub fn new(products: Vec<PathBuf>) -> Self {
        Self { folder: tempfile::tempdir().unwrap(), observations: Vec::new(), products, options: Vec::new() }
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        let path = self.folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, bytes).unwrap();
        path
    }

    pub fn observing(mut self, name: &str, bytes: impl AsRef<[u8]>) -> Self {
        self.observations.push(self.write(name, bytes));
        self
    }

    pub fn with(mut self, options: &[&'static str]) -> Self {
        self.options.extend(options);
        self
    }

    /// Leaves out the products whose names hold `part`.
    pub fn without(mut self, part: &str) -> Self {
        self.products.retain(|path| !name_of(path).contains(part));
        self
    }

    pub fn adding(mut self, name: &str, bytes: impl AsRef<[u8]>) -> Self {
        self.products.push(self.write(name, bytes));
        self
    }

    /// Alters the text of the products whose names hold `part`.
    pub fn altering<B: AsRef<[u8]>>(mut self, part: &str, alter: impl Fn(&str) -> B) -> Self {
        let chosen: Vec<_> = self.products.extract_if(.., |path| name_of(path).contains(part)).collect();
        assert!(!chosen.is_empty(), "no product is named like {part}");
        for path in chosen {
            let text = text_of(&path);
            let altered = alter(&text);
            assert!(altered.as_ref() != text.as_bytes(), "{path:?} was not altered");
            self = self.adding(name_of(&path).trim_end_matches(".gz"), altered);
        }
        self
    }

    pub fn out(&self) -> PathBuf {
        self.folder.path().join("results/out")
    }

    pub fn arguments(&self) -> Vec<PathBuf> {
        let mut arguments =
            vec!["process".into(), "--offline".into(), "--verbose".into(), "--out".into(), self.out()];
        arguments.extend(self.observations.iter().cloned());
        arguments.extend(self.products.iter().flat_map(|path| ["--products".into(), path.clone()]));
        arguments.extend(self.options.iter().map(Into::into));
        arguments
    }

    /// A command that cannot see the user's cache or settings.
    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.env_clear().env("HOME", self.folder.path()).current_dir(self.folder.path());
        command
    }

    pub fn run(&self) -> Outcome {
        self.outcome(self.command(BINARY).args(self.arguments()).output().unwrap())
    }

    pub fn outcome(&self, output: Output) -> Outcome {
        let files = fs::read_dir(self.out()).into_iter().flatten().map(|entry| entry.unwrap().path());
        let files = files
            .filter(|path| path.is_file())
            .map(|path| (name_of(&path), String::from_utf8_lossy(&fs::read(path).unwrap()).into()));
        let terminal = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into();
        Outcome { status: output.status.code(), terminal, files: files.collect() }
    }
}

fn name_of(path: &Path) -> String {
    path.file_name().map(OsStr::to_string_lossy).unwrap().into()
}

#[derive(Clone)]
pub struct Outcome {
    pub status: Option<i32>,
    pub terminal: String,
    /// The text of each file in the output folder, by name.
    pub files: BTreeMap<String, String>,
}

impl Outcome {
    /// It ended with status 1; what it wrote can then be judged like any result.
    #[track_caller]
    pub fn despite_bad_input(self) -> Self {
        assert_eq!(self.status, Some(1), "{}", self.terminal);
        Self { status: Some(0), ..self }
    }

    /// The names of the files that hold a station-day, which end in `_YYYY-DDD` and the extension.
    pub fn day_files(&self, extension: &str) -> Vec<&String> {
        let is_day = |stem: &str| matches!(stem.as_bytes(), [.., b'_', _, _, _, _, b'-', _, _, _]);
        self.files.keys().filter(|name| name.strip_suffix(extension).is_some_and(is_day)).collect()
    }

    #[track_caller]
    fn only_day(&self, extension: &str) -> &str {
        assert_eq!(self.status, Some(0), "{}", self.terminal);
        let [name] = self.day_files(extension)[..] else {
            panic!("{:?}\n{}", self.files.keys(), self.terminal)
        };
        &self.files[name]
    }

    #[track_caller]
    pub fn column(&self, title: &str) -> Vec<String> {
        let mut table = csv::Reader::from_reader(self.only_day(".csv").as_bytes());
        let index = table.headers().unwrap().iter().position(|found| found == title).unwrap();
        table.records().map(|row| row.unwrap()[index].to_owned()).collect()
    }

    #[track_caller]
    pub fn ztd_mm(&self) -> Vec<Option<f64>> {
        self.column("ztd_mm").iter().map(|cell| cell.parse().ok()).collect()
    }

    #[track_caller]
    pub fn summary(&self) -> Value {
        serde_json::from_str(self.only_day(".json")).unwrap()
    }

    /// The differences in every row that the clean run has.
    #[track_caller]
    pub fn differences_mm(&self, clean: &Outcome) -> Vec<f64> {
        let pairs: Vec<_> =
            self.ztd_mm().into_iter().zip(clean.ztd_mm()).filter(|(_, clean)| clean.is_some()).collect();
        assert!(
            pairs.len() > 30 && pairs.iter().all(|(ours, _)| ours.is_some()),
            "rows are empty\n{}",
            self.terminal
        );
        pairs.into_iter().filter_map(|(ours, clean)| Some(ours? - clean?)).collect()
    }

    #[track_caller]
    pub fn assert_within(&self, limit_mm: f64, clean: &Outcome, case: &str) -> &Self {
        assert_eq!(self.status, Some(0), "{case}: {}", self.terminal);
        let differences_mm = self.differences_mm(clean);
        let rms_mm =
            (differences_mm.iter().map(|mm| mm * mm).sum::<f64>() / differences_mm.len() as f64).sqrt();
        assert!(rms_mm <= limit_mm, "{case}: {rms_mm:.2} mm RMS from the clean run\n{}", self.terminal);
        self
    }

    #[track_caller]
    pub fn assert_same(&self, clean: &Outcome, case: &str) -> &Self {
        self.assert_within(SAME_MM, clean, case)
    }

    /// One warning holds all these parts, on the terminal and in the summary.
    #[track_caller]
    pub fn assert_warns(&self, parts: &[&str]) -> &Self {
        let summary = self.summary();
        let mut messages = summary["warnings"]
            .as_array()
            .unwrap()
            .iter()
            .map(|warning| warning["message"].as_str().unwrap());
        let found = messages.find(|message| parts.iter().all(|part| message.contains(part)));
        assert!(
            found.is_some_and(|message| self.terminal.contains(message)),
            "no warning of {parts:?}\n{}",
            self.terminal
        );
        self
    }

    /// It failed in the ordinary way, said all these things, and left no result.
    #[track_caller]
    pub fn assert_refused(&self, parts: &[&str]) {
        assert_eq!(self.status, Some(1), "{parts:?}\n{}", self.terminal);
        assert!(
            parts.iter().all(|part| self.terminal.contains(part)),
            "not all of {parts:?} in\n{}",
            self.terminal
        );
        assert!(
            self.day_files(".csv").is_empty() && self.day_files(".json").is_empty(),
            "{:?}",
            self.files.keys()
        );
    }

    /// The satellites that were used, by the observables combined.
    #[track_caller]
    pub fn signals(&self) -> Vec<(String, Vec<String>)> {
        let of = |signals: &Value| {
            (
                signals["observables"].as_str().unwrap().to_owned(),
                serde_json::from_value(signals["satellites"].clone()).unwrap(),
            )
        };
        self.summary()["signals"].as_array().unwrap().iter().map(of).collect()
    }

    #[track_caller]
    pub fn has_used(&self, satellite: &str) -> bool {
        !self.summary()["residuals"]["phase_by_satellite"][satellite].is_null()
    }
}
