//! Finds the real data when the tests are compiled, because `#[ignore]` cannot be decided later.

use std::env;
use std::path::Path;

fn main() {
    let workspace = Path::new(&env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join("../..");
    let folder = workspace.join(env::var_os("ZENWET_DATA").unwrap_or_else(|| "../shared/data".into()));
    let index = folder.join("cases.toml");
    let required = env::var("CI").is_ok_and(|value| value == "true");

    println!("cargo::rerun-if-env-changed=ZENWET_DATA");
    println!("cargo::rerun-if-env-changed=CI");
    println!("cargo::rerun-if-changed={}", index.display());
    println!("cargo::rustc-env=REAL_DATA_FOLDER={}", folder.canonicalize().unwrap_or(folder).display());
    println!("cargo::rustc-env=RUN_REAL_DATA_TESTS={}", required || index.is_file());
}
