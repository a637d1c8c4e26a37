//! The account of a file that could not be had.

use std::fmt;

use zenwet_core::diagnostic::{Bearing, Diagnostic};

/// Something that is neither in the cache nor could be downloaded.
#[derive(Clone, Debug, Default)]
pub struct Missing {
    pub(crate) what: String,
    pub(crate) offline: bool,
    /// Where it should be.
    pub(crate) addresses: Vec<String>,
    /// What went wrong, beyond "not found".
    pub(crate) problems: Vec<String>,
    /// An archive that was not asked for want of a login, and the remedy.
    pub(crate) unasked: Option<String>,
    /// Whether an earlier run's answer stood in for a request.
    pub(crate) remembered: bool,
}

impl Missing {
    /// The best address for it.
    pub fn address(&self) -> Option<&str> {
        self.addresses.first().map(String::as_str)
    }

    /// The first thing that went wrong, beyond "not found".
    pub fn problem(&self) -> Option<&str> {
        self.problems.first().map(String::as_str)
    }

    /// A warning for a run that goes on without it, if there is more to say than "not found".
    pub fn warning(&self) -> Option<Diagnostic> {
        let problem = self.problem()?;
        Some(Diagnostic::new(Bearing::Dropped, "download_failed", format!("{}: {problem}", self.what)))
    }

    pub(crate) fn add_problem(&mut self, problem: String) {
        if !self.problems.contains(&problem) {
            self.problems.push(problem);
        }
    }

    pub(crate) fn add_address(&mut self, address: Option<String>) {
        self.addresses.extend(address.filter(|address| !self.addresses.contains(address)));
    }
}

impl fmt::Display for Missing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.offline {
            write!(f, "missing {}: not in the cache, and --offline forbids downloads", self.what)?;
        } else {
            write!(f, "missing {}: no archive delivered", self.what)?;
        }
        if self.remembered {
            f.write_str(" (some answers are remembered from an earlier run; --refresh asks again)")?;
        }
        self.problems.iter().chain(&self.unasked).try_for_each(|problem| write!(f, "\n  {problem}"))?;
        if !self.addresses.is_empty() {
            f.write_str("\n  Addresses, best first:")?;
        }
        self.addresses.iter().try_for_each(|address| write!(f, "\n    {address}"))
    }
}

impl std::error::Error for Missing {}
