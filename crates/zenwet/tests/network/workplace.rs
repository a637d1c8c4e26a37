//! A folder to run the program in, and simulated files to run it on.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::LazyLock;

use serde_json::Value;
use tempfile::TempDir;
use zenwet_core::satellite::System;
use zenwet_simulate::{Scenario, simulate};

use crate::server::{Reply, Server};

/// Three days of station SIMU, from 2024-122, by file name.
static SIMULATED: LazyLock<BTreeMap<String, String>> = LazyLock::new(|| simulated_files(&scenario()));

/// Where the mirror has CODE's final products of 2024, and IGS's of the simulated week.
pub const CODE: &str = "/www.aiub.unibe.ch/download/CODE_MGEX/CODE/2024";
pub const BKG: &str = "/igs.bkg.bund.de/root_ftp/IGS/products/2312";
pub const ORBITS: &str = "COD0MGXFIN_20241220000_01D_05M_ORB.SP3.gz";
pub const CLOCKS: &str = "COD0MGXFIN_20241220000_01D_30S_CLK.CLK.gz";
pub const ANTENNAS: &str = "/files.igs.org/pub/station/general/pcv_archive/igs20_0001.atx.gz";

pub fn scenario() -> Scenario {
    Scenario { days: 3, interval_s: 300, systems: vec![System::Gps], ..Scenario::default() }
}

pub fn simulated_files(scenario: &Scenario) -> BTreeMap<String, String> {
    let files = simulate(scenario).unwrap().files.into_iter();
    files
        .map(|file| (Path::new(&file.path).file_name().unwrap().to_str().unwrap().to_owned(), file.text))
        .collect()
}

pub fn simulated(name: &str) -> &'static str {
    &SIMULATED[name]
}

/// The header without its last epoch, and each epoch with its records.
pub fn header_and_epochs(day: u16) -> (String, Vec<String>) {
    let mut parts = simulated(&format!("SIMU_2024-{day}.rnx")).split('>');
    let header = parts.next().unwrap().lines().filter(|line| !line.contains("TIME OF LAST OBS"));
    (header.map(|line| format!("{line}\n")).collect(), parts.map(|epoch| format!(">{epoch}")).collect())
}

/// A file of some hours, counted from the start of 2024-122.
pub fn hours(span: Range<usize>) -> String {
    let epochs: Vec<String> = (122..=124).flat_map(|day| header_and_epochs(day).1).collect();
    header_and_epochs(122 + span.start as u16 / 24).0 + &epochs[12 * span.start..12 * span.end].concat()
}

pub fn body(name: &str) -> Reply {
    Reply::Body(simulated(name).into())
}

/// A mirror with CODE's orbits and clocks for 2024-122, and their antenna file.
pub fn mirror() -> Server {
    let server = Server::start();
    server.on(&format!("{CODE}/{ORBITS}"), [body("SIM_2024-122.sp3")]);
    server.on(&format!("{CODE}/{CLOCKS}"), [body("SIM_2024-122.clk")]);
    server.on(ANTENNAS, [body("sim20_0001.atx")]);
    server
}

/// The home, the cache and the working folder of some runs.
pub struct Workplace(TempDir);

impl Workplace {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With the simulated products in `products/`, and these stations' days of 2024 in `rinex/`.
    pub fn with_network(station_days: &[(&str, u16)]) -> Self {
        let place = Self::new();
        for (name, text) in
            SIMULATED.iter().filter(|(name, _)| name.starts_with("SIM_") || name.ends_with(".atx"))
        {
            place.write(&format!("products/{name}"), text);
        }
        station_days.iter().for_each(|(station, day)| place.add_observations(station, *day));
        place
    }

    pub fn add_observations(&self, station: &str, day: u16) {
        let text = simulated(&format!("SIMU_2024-{day}.rnx")).replace("SIMU ", &format!("{station} "));
        self.write(&format!("rinex/{station}-{day}.rnx"), text);
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// How many rows of a day of SIMU in `out/` have a delay.
    pub fn solved_rows(&self, day: u16) -> usize {
        let text = self.read(&format!("out/SIMU_2024-{day}.csv"));
        text.lines().skip(1).filter(|row| row.split(',').nth(2) != Some("")).count()
    }

    pub fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// The files in and below a folder, by name.
    pub fn files(&self, folder: &str) -> BTreeMap<String, Vec<u8>> {
        let paths = zenwet_ingest::list_files(&self.path(folder)).unwrap_or_default();
        let entry = |path: &PathBuf| {
            (path.file_name().unwrap().to_str().unwrap().to_owned(), fs::read(path).unwrap())
        };
        paths.iter().map(entry).collect()
    }

    /// The caller must keep it off the real archives. It inherits no proxy, mirror, cache or login.
    pub fn command(&self, words: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_zenwet"));
        command.args(words.split_whitespace()).current_dir(self.0.path()).env_clear();
        command.env("HOME", self.0.path()).env("ZENWET_CACHE", "cache");
        command
    }

    pub fn offline(&self, words: &str) -> Run {
        self.offline_with(words, [""; 0])
    }

    pub fn offline_with(&self, words: &str, more: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Run {
        Run::of(self.command(words).arg("--offline").args(more))
    }

    /// Processes `rinex/` with `products/`.
    pub fn process(&self, words: &str) -> Run {
        self.offline(&format!("process rinex --products products {words}"))
    }

    pub fn at_mirror(&self, mirror: &Server, words: &str) -> Run {
        Run::of(self.command(words).args(["--mirror", &mirror.url]))
    }
}

/// A finished run, with both of its output streams in one text.
pub struct Run {
    status: Option<i32>,
    pub text: String,
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        Self::from(command.output().unwrap())
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{}", self.text);
        self
    }

    #[track_caller]
    pub fn says(self, words: &str) -> Self {
        assert!(self.text.contains(words), "`{words}` is not in:\n{}", self.text);
        self
    }
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        Self {
            status: output.status.code(),
            text: String::from_utf8([output.stderr, output.stdout].concat()).unwrap(),
        }
    }
}

/// The names of the files that a summary lists for a role.
pub fn inputs(summary: &Value, role: &str) -> Vec<String> {
    let of_role = summary["inputs"].as_array().unwrap().iter().filter(|input| input["role"] == role);
    of_role
        .map(|input| input["path"].as_str().unwrap().rsplit(['/', '\\']).next().unwrap().to_owned())
        .collect()
}
