//! Each call of the library, and what Python gets of its outcome.

use std::path::Path;

use serde::Serialize;
use serde_json::{Value, json};
use zenwet::keywords::{Call, output_error, thread_pool};
use zenwet::{Downloads, Error, Result, Series, batch, compare, fetch, merge, pwv, report, simulate};

use crate::relay::Relay;

/// A call that gives rows writes them to the netCDF file `dataset`.
///
/// Each call has its own threads, since a shared pool would not survive the `fork` of `multiprocessing`.
pub fn run(mut call: Call, dataset: &Path, relay: &Relay) -> Result<Value> {
    let jobs = match &mut call {
        Call::Process(request) => std::mem::take(&mut request.jobs),
        _ => 0,
    };
    thread_pool(jobs)?.install(|| match call {
        Call::Process(request) => process(&request, dataset, relay),
        Call::Pwv(request) => {
            let outcome = pwv::run(&request, relay)?;
            write_series(&outcome.series, dataset)?;
            Ok(json!({ "failures": value(outcome.failures)? }))
        }
        Call::Compare(request) => {
            let outcome = compare::run(&request, relay)?;
            Ok(json!({
                "figures": zenwet::keywords::comparison_json(&outcome.comparison, &outcome.diagnostics),
                "pairs": outcome.pairs,
                "failures": value(outcome.failures)?,
            }))
        }
        Call::Report(request) => value(report::run(&request, relay)?),
        Call::Merge(request) => value(merge::run(&request, relay)?),
        Call::Fetch(request) => value(fetch::run(&request, relay)?),
        Call::CheckArchives(downloads) => value(fetch::check(&downloads, relay)?),
        Call::ShowArchives => Ok(Downloads::BUILT_IN_ARCHIVES.into()),
        Call::Simulate(request) => {
            let outcome = simulate::run(&request, relay)?;
            write_series(&zenwet::keywords::true_series(&outcome)?, dataset)?;
            value(outcome)
        }
    })
}

/// The dataset is read from the files, so that it is the same whether a day was solved now or was up to date.
fn process(request: &batch::Request, dataset: &Path, relay: &Relay) -> Result<Value> {
    let outcome = batch::run(request, relay)?;
    let rows = outcome.days.iter().flat_map(|day| day.files.iter().take(request.formats.len()));
    let mut merging = merge::Request::new(&rows.collect::<Vec<_>>());
    merging.out = Some(dataset.into());
    let mut failures: Vec<Error> = outcome.failures().cloned().collect();
    if !merging.results.paths.is_empty() {
        failures.extend(merge::run(&merging, relay)?.failures);
    }
    Ok(json!({ "failures": value(failures)?, "trace": relay.take_trace() }))
}

fn write_series(series: &[Series], dataset: &Path) -> Result<()> {
    if series.is_empty() {
        return Ok(());
    }
    Ok(zenwet::keywords::write_atomically(dataset, &merge::netcdf_of_series(series, None)?)?)
}

/// This fails only for a path that is not UTF-8.
fn value(outcome: impl Serialize) -> Result<Value> {
    serde_json::to_value(outcome).map_err(output_error)
}
