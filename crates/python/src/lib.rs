//! `zenwet._native`: the library's calls for the Python package, which makes datasets of what they give.

mod call;
mod relay;
mod worker;

use pyo3::prelude::*;

/// The compiled part of zenwet.
#[pymodule]
mod _native {
    use std::ffi::OsString;
    use std::path::PathBuf;

    use pyo3::prelude::*;
    use zenwet::keywords::{self, Given};

    use crate::worker::exception;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[derive(FromPyObject)]
    enum Value {
        Truth(bool),
        Words(Vec<OsString>),
    }

    /// A command's keywords, as JSON.
    #[pyfunction]
    fn describe(py: Python<'_>, command: &str) -> PyResult<String> {
        let keywords = keywords::keywords(command).map_err(|error| exception(py, &error))?;
        Ok(serde_json::json!(keywords).to_string())
    }

    /// Runs a command and returns its outcome as JSON. Its rows, if any, go into the netCDF file `dataset`.
    #[pyfunction]
    fn run(
        command: String,
        given: Vec<(String, Value)>,
        dataset: PathBuf,
        listener: &Bound<'_, PyAny>,
    ) -> PyResult<String> {
        let given = given.into_iter().map(|(name, value)| match value {
            Value::Truth(truth) => (name, Given::Truth(truth)),
            Value::Words(words) => (name, Given::Words(words)),
        });
        let given: Vec<_> = given.collect();
        let py = listener.py();
        let (call, verbosity) =
            py.detach(|| keywords::read(&command, &given)).map_err(|error| exception(py, &error))?;
        let outcome =
            crate::worker::follow(listener, verbosity, move |relay| crate::call::run(call, &dataset, relay))?;
        Ok(outcome.to_string())
    }

    /// Runs the `zenwet` program and returns its exit status.
    #[pyfunction]
    fn main(py: Python<'_>, words: Vec<OsString>) -> u8 {
        py.detach(|| zenwet::run_words(words))
    }
}
