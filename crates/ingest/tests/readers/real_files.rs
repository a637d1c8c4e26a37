//! The real files: they are those of the manifest, and each can be read.

use std::fs;

use rayon::prelude::*;
use zenwet_ingest::{Source, list_files};
use zenwet_testdata::{real_data, real_data_test};

use crate::{contract, fixtures};

#[real_data_test]
fn the_files_are_those_of_the_manifest() {
    let manifest = fs::read_to_string(fixtures().join("real-files.tsv")).unwrap();
    let rows: Vec<Vec<&str>> = manifest.lines().skip(1).map(|row| row.split('\t').collect()).collect();
    assert!(rows.len() > 200);
    for row in rows {
        assert_eq!(blake3::hash(&fs::read(real_data!(row[0])).unwrap()).to_string(), row[1], "{}", row[0]);
    }
}

#[real_data_test]
fn odd_files_are_read_or_refused_for_a_good_reason() {
    let files: Vec<_> =
        ["formats", "met", "antex"].iter().flat_map(|name| list_files(&real_data!(name)).unwrap()).collect();
    let refusals: Vec<_> =
        files.par_iter().filter_map(|path| contract::any_file(&Source::file(path)).err()).collect();
    let names: Vec<_> = refusals.iter().map(|error| error.file.file_name().unwrap()).collect();
    assert_eq!(names, ["wyoming_no_data.txt", "wyoming_no_data.html"], "{refusals:#?}");
    assert!(refusals.iter().all(|error| error.problem.contains("no sounding")), "{refusals:#?}");
}
