//! Each of the real files can be read.

use rayon::prelude::*;
use zenwet_core::diagnostic::Diagnostic;
use zenwet_ingest::{Kind, Source, list_files, observations};
use zenwet_testdata::{real_data, real_data_test};

use crate::contract;

#[real_data_test("formats/", "met/", "antex/", "tides/")]
fn every_odd_file_is_read_or_refused_for_a_good_reason() {
    let folders = [
        "formats/clock",
        "formats/rinex",
        "formats/sp3",
        "formats/ztd",
        "met/conversion",
        "met/soundings",
        "met/surface",
        "met/tucson",
        "antex",
        "tides",
    ];
    let files: Vec<_> = folders.iter().flat_map(|name| list_files(&real_data!(name)).unwrap()).collect();
    assert!(files.len() > 80);
    let refusal = |path| Some(contract::any_file(&Source::file(path)).err()?.to_string());
    let refusals: Vec<String> = files.par_iter().filter_map(refusal).collect();
    // The first has had its titles removed, and is read once the user names its columns.
    let reasons = [
        "2016_7.csv, line 1: it is a file of unknown kind",
        "20141019.csv: it has dates but no times of day",
    ];
    assert_eq!(refusals.len(), reasons.len(), "{refusals:#?}");
    assert!(refusals.iter().zip(reasons).all(|(refusal, reason)| refusal.contains(reason)), "{refusals:#?}");
}

/// The codes of the warnings about an observation file.
fn warnings(source: &Source) -> Vec<String> {
    let diagnostics = observations::read(source, &|_, _| true).unwrap().diagnostics;
    diagnostics.into_iter().filter(Diagnostic::is_warning).map(|warning| warning.code.into()).collect()
}

#[real_data_test("days/")]
fn no_whole_day_of_observations_gets_a_warning() {
    let files = list_files(&real_data!("days")).unwrap().into_iter().map(Source::file);
    let files: Vec<_> = files.filter(|source| source.kind().unwrap() == Kind::Observations).collect();
    assert!(files.len() > 40);
    // The exception is one hour under the header of a day.
    let warned = files.par_iter().map(|source| (source.path(), warnings(source)));
    let warned: Vec<_> =
        warned.filter(|(path, codes)| !codes.is_empty() && !path.ends_with("ccj22100.21o.gz")).collect();
    assert!(warned.is_empty(), "{warned:?}");
}

#[real_data_test("formats/field")]
fn a_streams_trailer_and_a_miscounted_list_of_types_are_read() {
    let of = |name: &str| warnings(&Source::file(real_data!("formats/field").join(name)));
    assert_eq!(of("LAMA00POL_S_20261881407_04E_01S_MO.rnx"), [""; 0]);
    assert_eq!(
        of("obs3.05gage.19o"),
        ["observations_end_early", "antenna_variations_applied", "code_biases_applied"]
    );
}
