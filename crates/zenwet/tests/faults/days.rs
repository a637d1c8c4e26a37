//! The clean days that the faults are put into.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use zenwet_core::satellite::System;
use zenwet_ingest::{Source, observations};
use zenwet_simulate::{Scenario, Truth, simulate};
use zenwet_testdata::real_data;

use crate::rinex_writer::{Epoch, Record, Rinex, labelled};
use crate::run::{Job, Outcome, text_of};

/// A whole day of GPS in RINEX 2, at the turn of a year, with 5-minute clock files.
pub static GPS: LazyLock<Day> = LazyLock::new(|| {
    let folder = real_data!("days/2013-001");
    let products = ["igr17211", "igr17212", "igr17213"]
        .iter()
        .flat_map(|day| [format!("{day}.sp3"), format!("{day}.clk.gz")]);
    let products = products.chain(["P1C11301.DCB".into()]).map(|name| folder.join(name));
    Day::new(&folder.join("whc10010.13o.gz"), 2880, products.collect())
});

/// Eight hours of GPS, GLONASS and Galileo in RINEX 3.
pub static MIXED: LazyLock<Day> = LazyLock::new(|| {
    let folder = real_data!("days/2020-177");
    let orbits = folder.join("COD0MGXFIN_20201770000_01D_05M_ORB.SP3.gz");
    Day::new(&folder.join("ESBC00DNK_R_20201770000_01D_30S_MO.crx.gz"), 961, vec![orbits])
});

/// The IGS model with only the receivers needed here, so that a run is quick.
static ANTENNAS: LazyLock<PathBuf> = LazyLock::new(|| {
    let whole = text_of(&real_data!("antex/igs14_2134.atx.gz"));
    let is_needed = |part: &&str| {
        part.contains("END OF HEADER")
            || part.contains("VALID FROM")
            || ["\nTPSCR.G3 ", "\nASH701945E_M "].iter().any(|name| part.contains(name))
    };
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("igs14_2134.atx");
    fs::write(
        &path,
        whole
            .split_inclusive("START OF ANTENNA")
            .filter(is_needed)
            .collect::<String>()
            .rsplit_once("END OF ANTENNA")
            .unwrap()
            .0
            .to_owned()
            + "END OF ANTENNA\n",
    )
    .unwrap();
    path
});

pub struct Day {
    pub file: Rinex,
    pub clean: Outcome,
    products: Vec<PathBuf>,
}

impl Day {
    fn new(path: &Path, epoch_count: usize, mut products: Vec<PathBuf>) -> Self {
        products.push(ANTENNAS.clone());
        let mut file = editable(path);
        file.epochs.truncate(epoch_count);
        let clean = Job::new(products.clone()).observing("day.obs", file.plain()).run();
        Self { file, clean, products }
    }

    /// The products, without observations.
    pub fn products(&self) -> Job {
        Job::new(self.products.clone())
    }

    pub fn job(&self) -> Job {
        self.altered(|_| {})
    }

    pub fn altered(&self, alter: impl FnOnce(&mut Rinex)) -> Job {
        let mut file = self.file.clone();
        alter(&mut file);
        self.products().observing("day.obs", file.plain())
    }
}

/// The code and phase of a real file, and the header lines that describe its station.
pub fn editable(path: &Path) -> Rinex {
    let source = Source::file(path);
    let version = observations::peek(&source).unwrap().version;
    let wanted = |system, _| matches!(system, System::Gps | System::Glonass | System::Galileo);
    let read = observations::read(&source, &wanted).unwrap().value;
    let mut epochs: Vec<_> = read
        .epochs
        .iter()
        .map(|&time| Epoch { time, flag: 0, records: Vec::new(), events: Vec::new() })
        .collect();
    let mut types: BTreeMap<char, BTreeSet<String>> = BTreeMap::new();
    for track in &read.tracks {
        let mut records = vec![Record::new(); track.epochs.len()];
        for column in &track.columns {
            let name = if version < 3.0 {
                version_2_name(&column.observable.to_string())
            } else {
                column.observable.to_string()
            };
            for (row, value) in column.values.iter().enumerate().filter(|(_, value)| !value.is_nan()) {
                let indicator = if column.lock_losses.contains(&(row as u32)) { '1' } else { ' ' };
                records[row].insert(name.clone(), (*value, indicator));
            }
            types.entry(track.satellite.system().letter()).or_default().insert(name);
        }
        for (&epoch, record) in track.epochs.iter().zip(records) {
            epochs[epoch as usize].records.push((track.satellite.to_string(), record));
        }
    }
    let head = String::from_utf8_lossy(&source.head().unwrap()).into_owned();
    let labels = ["MARKER NAME", "REC # /", "ANT # /", "APPROX POS", "ANTENNA: DELTA", "GLONASS SLOT"];
    let header = head
        .lines()
        .filter(|line| labels.iter().any(|label| line.contains(label)))
        .map(str::to_owned)
        .collect();
    Rinex {
        version,
        header,
        types: types.into_iter().map(|(letter, names)| (letter, Vec::from_iter(names))).collect(),
        epochs,
    }
}

pub fn version_2_name(name: &str) -> String {
    if name.starts_with('C') && name.ends_with(['W', 'P']) {
        format!("P{}", &name[1..2])
    } else {
        name[..2].to_owned()
    }
}

impl Rinex {
    pub fn set_header(&mut self, label: &str, content: &str) {
        self.header.retain(|line| !line.contains(label));
        self.header.push(labelled(content, label));
    }

    /// Hands `alter` the epoch's index, the satellite, the type and the value, for every value.
    pub fn alter_values(&mut self, mut alter: impl FnMut(usize, &str, &str, &mut f64)) {
        for (index, epoch) in self.epochs.iter_mut().enumerate() {
            for (satellite, record) in &mut epoch.records {
                record.iter_mut().for_each(|(name, (value, _))| alter(index, satellite, name, value));
            }
        }
    }

    /// Blanks the values that `is_kept` turns down, given the satellite and the type.
    pub fn keep_values(&mut self, is_kept: impl Fn(&str, &str) -> bool) {
        for (satellite, record) in self.epochs.iter_mut().flat_map(|epoch| &mut epoch.records) {
            record.retain(|name, _| is_kept(satellite, name));
        }
    }

    /// Renames the types, and drops those that get no name.
    pub fn rename_types(&mut self, rename: impl Fn(&str) -> Option<String>) {
        self.types
            .values_mut()
            .for_each(|names| *names = names.iter().filter_map(|name| rename(name)).collect());
        for (_, record) in self.epochs.iter_mut().flat_map(|epoch| &mut epoch.records) {
            *record = record.iter().filter_map(|(name, value)| Some((rename(name)?, *value))).collect();
        }
    }

    /// Adds to every range what `extra_m` gives for the epoch's index, the satellite and the type. GPS only.
    pub fn lengthen(&mut self, extra_m: impl Fn(usize, &str, &str) -> f64) {
        self.alter_values(|index, satellite, name, value| {
            let unit_m = match &name[..2] {
                "L1" => LIGHT_M_PER_MS / 1_575_420.0,
                "L2" => LIGHT_M_PER_MS / 1_227_600.0,
                _ => 1.0,
            };
            *value += extra_m(index, satellite, name) / unit_m;
        });
    }
}

pub const LIGHT_M_PER_MS: f64 = 299_792.458;

/// A simulated scenario of GPS alone with all its products, and its truth.
pub fn simulated(scenario: Scenario) -> (Job, Truth) {
    let simulation = simulate(&Scenario { systems: vec![System::Gps], ..scenario }).unwrap();
    let mut job = Job::new(Vec::new());
    for file in &simulation.files {
        let path = job.write(Path::new(&file.path).to_str().unwrap(), &file.text);
        if path.parent().unwrap().ends_with("observations") {
            job.observations.push(path);
        }
    }
    job.products.push(job.folder.path().join("products"));
    (job, simulation.truth)
}
