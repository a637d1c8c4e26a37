//! Why the files at hand make no set for a day, in words that name the cause.

use zenwet_core::antenna::AntennaFamily;
use zenwet_core::diagnostic::listed;
use zenwet_core::time::Date;
use zenwet_ingest::Kind;

use crate::catalogue::Catalogue;
use crate::entry::{CatalogueEntry, best};
use crate::error::{MissingProduct, ProductError, Result};
use crate::names;

/// So many files are named in one error.
const FILES_SHOWN: usize = 3;

impl Catalogue {
    pub(crate) fn no_orbits(&self, date: Date) -> ProductError {
        let mut others: Vec<&CatalogueEntry> = self.of_kind(Kind::Orbits).collect();
        let is_misnamed = |entry: &CatalogueEntry| names::date(&entry.path) == Some(date);
        others.sort_by_key(|entry| {
            (!is_misnamed(entry), entry.date().map(|day| (day.mjd() - date.mjd()).abs()))
        });
        let found = match others.first() {
            None => String::new(),
            Some(entry) if is_misnamed(entry) => {
                format!("; despite its name, {} does not", entry.described())
            }
            Some(_) => format!(
                "; the nearest given is of another day, so they or the observations have a wrong date: {}",
                listed(others.iter().take(FILES_SHOWN).map(|entry| entry.described()))
            ),
        };
        let broadcast = self.of_kind(Kind::Navigation).next().map_or(String::new(), |entry| {
            format!(
                "; {} is a broadcast navigation file, whose orbits are metres in error",
                entry.path.display()
            )
        });
        self.lacking(&format!("no orbits cover {date}{found}{broadcast}"), "that day's SP3 file", date)
            .for_want_of(MissingProduct::Orbits)
    }

    /// `family` is that of the antenna file that would fit.
    pub(crate) fn no_antennas(
        &self,
        orbits: &CatalogueEntry,
        model: Option<String>,
        family: Option<AntennaFamily>,
        date: Date,
    ) -> ProductError {
        let problem =
            format!("no antenna file with satellites goes with the orbits {}", orbits.path.display());
        let wanted =
            format!("an ANTEX file such as igs{}.atx", family.unwrap_or(AntennaFamily::LATEST).name());
        let model = model.unwrap_or_else(|| orbits.coverage.frame.clone());
        self.lacking(&problem, &wanted, date).for_want_of(MissingProduct::Antennas { model })
    }

    /// Goes on with the files that were passed over, since one of them may have been meant.
    fn lacking(&self, problem: &str, wanted: &str, date: Date) -> ProductError {
        let remedy =
            if self.takes_files { format!(". Give {wanted} with --products") } else { String::new() };
        let mut suspects: Vec<_> = self.passed_over_around(date).map(|file| &file.diagnostic).collect();
        suspects.sort_by_key(|diagnostic| !diagnostic.is_warning());
        let suspects: String =
            suspects.iter().take(FILES_SHOWN).map(|suspect| format!("\n{suspect}")).collect();
        ProductError::new(format!("{problem}{remedy}{suspects}"))
    }

    /// For orbits without a clock file of their own. One that the user named for them is never silently replaced
    /// by the orbit file's clocks, but among the files of several days, some days may have none.
    pub(crate) fn require_no_named_clocks(&self, date: Date, orbits: &CatalogueEntry) -> Result<()> {
        let named = self.of_kind(Kind::Clocks).filter(|clocks| clocks.is_named);
        let Some(clocks) = best(named, |clocks| clocks.hours_on(date)) else { return Ok(()) };
        let is_only_day = self.of_kind(Kind::Orbits).all(|other| other.hours_on(date) > 0);
        let fault = match clocks.hours_on(date) {
            _ if self.diagnostics().next().is_some() => return Ok(()),
            0 if is_only_day => "days",
            0 => return Ok(()),
            _ => "analysis centres or product lines",
        };
        Err(ProductError::new(format!(
            "the orbits {} and the clocks {} are of different {fault}. Give the clock file that was published with \
             the orbits of {date}, or none",
            orbits.described(),
            clocks.described()
        )).in_file(&clocks.path))
    }
}
