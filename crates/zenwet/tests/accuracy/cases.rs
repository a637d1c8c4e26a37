//! The real station-days, run through the real binary.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde::Deserialize;
use zenwet::{Summary, UtcTime};
use zenwet_core::time::GpsTime;
use zenwet_testdata::real_data;

#[derive(Clone, Deserialize)]
pub struct Case {
    pub name: String,
    pub observations: String,
    pub products: Vec<String>,
    pub systems: String,
    pub clock_interval_s: u32,
    pub reference: String,
    pub marker_xyz_m: [f64; 3],
}

pub fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures").join(name)
}

pub fn cases() -> Vec<Case> {
    let mut file: BTreeMap<String, Vec<Case>> =
        toml::from_str(&fs::read_to_string(fixture("cases.toml")).unwrap()).unwrap();
    file.remove("case").unwrap()
}

pub fn case(name: &str) -> Case {
    cases().into_iter().find(|case| case.name == name).unwrap()
}

pub struct Day {
    pub summary: Summary,
    /// ZTD and its sigma.
    pub rows: BTreeMap<UtcTime, (f64, f64)>,
}

pub fn zenwet_process(
    observations: &[PathBuf],
    products: &[PathBuf],
    flags: &[&str],
    folder: &Path,
) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_zenwet"));
    command
        .env("ZENWET_CACHE", folder.join("cache"))
        .args(["process", "--offline", "--out"])
        .arg(folder.join("out"));
    for product in products {
        command.arg("--products").arg(product);
    }
    command.args(observations).args(flags).output().unwrap()
}

pub fn in_data(files: &[impl AsRef<Path>]) -> Vec<PathBuf> {
    files.iter().map(|file| real_data!(file)).collect()
}

/// The results in the order of their names.
pub fn process(observations: &[impl AsRef<Path>], products: &[impl AsRef<Path>], flags: &[&str]) -> Vec<Day> {
    let folder = tempfile::tempdir().unwrap();
    let run = zenwet_process(&in_data(observations), &in_data(products), flags, folder.path());
    assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stderr));
    let mut summaries: Vec<PathBuf> =
        fs::read_dir(folder.path().join("out")).unwrap().map(|entry| entry.unwrap().path()).collect();
    summaries.retain(|path| path.extension().is_some_and(|extension| extension == "json"));
    summaries.sort();
    let day = |json: &PathBuf| Day {
        summary: serde_json::from_slice(&fs::read(json).unwrap()).unwrap(),
        rows: delays(&json.with_extension("csv")),
    };
    summaries.iter().map(day).collect()
}

/// ZTD and its sigma, from a table in the outputs' layout.
pub fn delays(path: &Path) -> BTreeMap<UtcTime, (f64, f64)> {
    let filled = table(path).into_iter().filter(|row| !row["ztd_mm"].is_empty());
    let values = |row: &Record| (row["ztd_mm"].parse().unwrap(), row["ztd_sigma_mm"].parse().unwrap());
    filled.map(|row| (row["time"].parse().unwrap(), values(&row))).collect()
}

impl Case {
    pub fn process(&self, flags: &[&str]) -> Day {
        process(&[&self.observations], &self.products, flags).remove(0)
    }

    pub fn with(mut self, products: &[&str]) -> Self {
        self.products.extend(products.iter().map(|product| product.to_string()));
        self
    }
}

type Record = BTreeMap<String, String>;

fn table(path: &Path) -> Vec<Record> {
    csv::Reader::from_path(path).unwrap().deserialize().map(Result::unwrap).collect()
}

impl Day {
    /// A reference table of GPS times and delays.
    pub fn minus_reference_mm(&self, reference: &str) -> Vec<f64> {
        let point = |row: &Record| {
            let reading: UtcTime = format!("{}Z", row["gps_time"]).parse().unwrap();
            (GpsTime::from_nanoseconds(reading.nanoseconds()).to_utc(), row["ztd_mm"].parse::<f64>().unwrap())
        };
        // Published series belong to their authors, so they lie with the real data.
        let path = if reference.starts_with("reference/published/") {
            real_data!(reference)
        } else {
            fixture(reference)
        };
        self.minus_series_mm(&table(&path).iter().map(point).collect::<Vec<_>>())
    }

    /// At those of our epochs that the reference spans, interpolating it.
    pub fn minus_series_mm(&self, reference: &[(UtcTime, f64)]) -> Vec<f64> {
        let difference_mm = |(&time, &(ztd_mm, _)): (&UtcTime, &(f64, f64))| {
            let pair = reference.windows(2).find(|pair| pair[0].0 <= time && time <= pair[1].0)?;
            let share = time.seconds_since(pair[0].0) / pair[1].0.seconds_since(pair[0].0);
            Some(ztd_mm - pair[0].1 - share * (pair[1].1 - pair[0].1))
        };
        self.rows.iter().filter_map(difference_mm).collect()
    }

    pub fn minus_mm(&self, other: &Day) -> Vec<f64> {
        let differences: Vec<f64> =
            self.rows.iter().filter_map(|(time, row)| Some(row.0 - other.rows.get(time)?.0)).collect();
        assert!(differences.len() >= 135);
        differences
    }

    pub fn says(&self, code: &str) -> bool {
        self.summary.warnings.iter().chain(&self.summary.notes).any(|said| said.code == code)
    }
}

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

pub fn rms(values: &[f64]) -> f64 {
    (values.iter().map(|value| value * value).sum::<f64>() / values.len() as f64).sqrt()
}

pub fn deviation(values: &[f64]) -> f64 {
    (rms(values).powi(2) - mean(values).powi(2)).sqrt()
}
