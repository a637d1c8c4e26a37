//! Running the binary in a scratch folder, and made-up inputs for it.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;
use zenwet_core::time::UtcTime;

/// A made-up antenna 900 m above sea level.
pub const SITE: &str = "47,8,900";

pub type CsvRow = HashMap<String, String>;

pub struct Scratch(TempDir);

pub struct Outcome {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    #[track_caller]
    pub fn succeeded(self) -> Self {
        assert_eq!(self.status, 0, "{}", self.stderr);
        self
    }

    #[track_caller]
    pub fn told(self, parts: &[&str]) -> Self {
        assert!(
            parts.iter().all(|part| self.stderr.contains(part)),
            "not all of {parts:?} in: {}",
            self.stderr
        );
        self
    }

    #[track_caller]
    pub fn failed(self, status: i32, parts: &[&str]) {
        assert_eq!(self.status, status, "{}", self.stderr);
        self.told(parts);
    }
}

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With `ztd.csv`: a day of station TEST, half-hourly from 4 March 2019.
    pub fn with_day() -> Self {
        let scratch = Self::new();
        scratch.write("ztd.csv", series("TEST", "2019-03-04T00:00:00Z", 48));
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    /// Runs a command line, in which each `{}` is the next of `paths`.
    pub fn run(&self, line: &str, paths: &[&Path]) -> Outcome {
        let mut paths = paths.iter();
        let words = line
            .split_whitespace()
            .map(|word| if word == "{}" { paths.next().unwrap() } else { Path::new(word) });
        let output = Command::new(env!("CARGO_BIN_EXE_zenwet"))
            .args(words)
            .arg("--verbose")
            .env("ZENWET_CACHE", self.path("cache"))
            .current_dir(&self.0)
            .output()
            .unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Outcome { status: output.status.code().unwrap(), stdout, stderr }
    }

    /// Converts `ztd.csv` at [`SITE`] into `out.csv`.
    pub fn convert(&self, flags: &str) -> Outcome {
        self.run(&format!("pwv ztd.csv --site {SITE} --out out.csv {flags}"), &[])
    }

    /// One column of what [`Self::convert`] writes.
    #[track_caller]
    pub fn converted(&self, flags: &str, column: &str) -> Vec<f64> {
        self.convert(flags).succeeded();
        self.column("out.csv", column)
    }

    #[track_caller]
    pub fn compare(&self, line: &str, paths: &[&Path]) -> Value {
        serde_json::from_str(&self.run(&format!("compare --json {line}"), paths).succeeded().stdout).unwrap()
    }

    pub fn rows(&self, name: &str) -> Vec<CsvRow> {
        csv::Reader::from_path(self.path(name)).unwrap().deserialize().map(Result::unwrap).collect()
    }

    pub fn column(&self, name: &str, column: &str) -> Vec<f64> {
        self.rows(name).iter().map(|row| row[column].parse().unwrap()).collect()
    }
}

/// Half-hourly rows with 2200 mm of delay and 20 mm of water.
pub fn series(station: &str, start: &str, count: u32) -> String {
    let start: UtcTime = start.parse().unwrap();
    let row = |index| format!("{station},{},2200,2,20\n", start.plus_seconds(1800.0 * f64::from(index)));
    "station,time,ztd_mm,ztd_sigma_mm,pwv_mm\n".to_owned() + &(0..count).map(row).collect::<String>()
}

/// The pressure at [`SITE`] so many hours into the day.
pub fn pressure_hpa(hour: f64) -> f64 {
    910.0 + 3.0 * (hour / 5.0).sin()
}

/// A weather table with a row for each half hour of the day, made from the hour and its `HH:MM`.
pub fn weather(header: &str, row: impl Fn(f64, &str) -> String) -> String {
    let line =
        |index: u32| row(f64::from(index) / 2.0, &format!("{:02}:{:02}", index / 2, index % 2 * 30)) + "\n";
    format!("{header}\n{}", (0..48).map(line).collect::<String>())
}

/// The weather at [`SITE`], at 5 °C, with a barometer that reads `reading`.
pub fn weather_with(reading: impl Fn(f64) -> f64) -> String {
    weather("time,station_pressure_hpa,temperature_c", |hour, clock| {
        format!("2019-03-04T{clock}Z,{:.2},5", reading(hour))
    })
}

/// Soundings at 00 and 12 UTC from `ground_m`, through the standard atmosphere at 60 % relative humidity.
pub fn soundings(place: &str, ground_m: u32) -> String {
    let mut text = "time,lat,lon,pressure_hpa,height_m,temperature_k,rh\n".to_owned();
    for time in ["2019-03-04T00:00Z", "2019-03-04T12:00Z"] {
        for height_m in (ground_m..11_000).step_by(100) {
            let kelvin = 288.15 - 0.0065 * f64::from(height_m);
            text += &format!(
                "{time},{place},{:.2},{height_m},{kelvin:.2},60\n",
                1013.25 * (kelvin / 288.15).powf(5.25588)
            );
        }
    }
    text
}

pub fn largest_difference(one: &[f64], other: &[f64]) -> f64 {
    assert!(!one.is_empty() && one.len() == other.len());
    one.iter().zip(other).map(|(one, other)| (one - other).abs()).fold(0.0, f64::max)
}

pub fn figure(json: &Value, pointer: &str) -> f64 {
    json.pointer(pointer).and_then(Value::as_f64).unwrap_or_else(|| panic!("no {pointer} in {json}"))
}
