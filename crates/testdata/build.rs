//! Finds the real data when the tests are compiled, because `#[ignore]` cannot be decided later.

use std::path::Path;
use std::{env, fs};

fn main() {
    let workspace = Path::new(&env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join("../..");
    let folder = workspace.join(env::var_os("ZENWET_DATA").unwrap_or_else(|| "../shared/data".into()));
    let manifest = workspace.join("fixtures/real-files.tsv");
    let rows = fs::read_to_string(&manifest).expect("the manifest is in the repository");
    let names: Vec<&str> = rows.lines().skip(1).filter_map(|row| row.split('\t').next()).collect();
    let required = env::var("CI").is_ok_and(|value| value == "true");
    let absent: Vec<&str> = names.iter().copied().filter(|name| !folder.join(name).is_file()).collect();

    println!("cargo::rerun-if-env-changed=ZENWET_DATA");
    println!("cargo::rerun-if-env-changed=CI");
    println!("cargo::rerun-if-changed={}", manifest.display());
    println!("cargo::rerun-if-changed={}", folder.display());
    println!("cargo::rustc-env=REAL_DATA_FOLDER={}", folder.canonicalize().unwrap_or(folder).display());
    println!("cargo::rustc-env=REAL_FILES={}", names.join("\t"));
    println!("cargo::rustc-env=EXCUSED_FILES={}", if required { String::new() } else { absent.join("\t") });
}
