//! Who delivers the results, as the exchange formats state it.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use zenwet_output::{Format, Origin, write_station_day_from};

use super::choices::choice;
use super::keys::Key;
use crate::{Error, Result, StationDay};

choice! {
    /// How far users may rely on a COST-716 file.
    DeliveryStatus {
        /// A trial, not for use.
        Test = "test",
        /// A demonstration, on its way to being operational.
        Demo = "demo",
        /// Operational.
        Oper = "oper",
    }
}

/// Who delivers the results. What is left at `None` is written as unknown, and the status as a test.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Producer {
    /// The processing centre in COST-716: four capital letters, digits or underscores.
    pub centre: Option<String>,
    /// The status in COST-716.
    pub status: Option<DeliveryStatus>,
    /// The agency in SINEX_TRO: three capital letters, digits or underscores.
    pub agency: Option<String>,
}

impl Producer {
    /// Does what [`write`](crate::write) does, under this producer's name.
    pub fn write(
        &self,
        day: &StationDay,
        folder: impl AsRef<Path>,
        formats: &[Format],
    ) -> Result<Vec<PathBuf>> {
        self.validate()?;
        Ok(write_station_day_from(day, folder.as_ref(), formats, self.origin())?)
    }

    pub(crate) fn validate(&self) -> Result<()> {
        let codes = [("--centre", &self.centre, CENTRE), ("--agency", &self.agency, AGENCY)];
        for (flag, code, form) in codes {
            if let Some(code) = code {
                form.check(code).map_err(|remedy| Error::usage(format!("{flag} is `{code}`; {remedy}")))?;
            }
        }
        Ok(())
    }

    pub(crate) fn origin(&self) -> Origin<'_> {
        let unknown = Origin::default();
        Origin {
            centre: self.centre.as_deref().unwrap_or(unknown.centre),
            status: self.status.map_or(unknown.status, |status| match status {
                DeliveryStatus::Test => "TEST",
                DeliveryStatus::Demo => "DEMO",
                DeliveryStatus::Oper => "OPER",
            }),
            agency: self.agency.as_deref().unwrap_or(unknown.agency),
        }
    }

    pub(crate) fn keys() -> [Key<Self>; 3] {
        type K = Key<Producer>;
        let keys = [
            K::value("centre", "CODE", |text| CENTRE.read(text), |to, code| to.centre = Some(code))
                .help("Your processing centre's four characters, for COST-716 [default: XXXX]"),
            K::choice("status", "STATUS", |to, status| to.status = Some(status))
                .help("The status of the COST-716 files [default: test]"),
            K::value("agency", "CODE", |text| AGENCY.read(text), |to, code| to.agency = Some(code))
                .help("Your agency's three characters, for SINEX_TRO [default: XXX]"),
        ];
        keys.map(|key| key.under("Delivery"))
    }
}

/// A code fills its columns, since readers split lines on blanks.
#[derive(Clone, Copy)]
struct CodeForm {
    example: &'static str,
}

const CENTRE: CodeForm = CodeForm { example: "ABC1" };
const AGENCY: CodeForm = CodeForm { example: "ABC" };

impl CodeForm {
    fn check(self, code: &str) -> std::result::Result<(), String> {
        let is_plain = |byte: u8| byte.is_ascii_uppercase() || byte.is_ascii_digit() || byte == b'_';
        let Self { example } = self;
        match code.len() == example.len() && code.bytes().all(is_plain) {
            true => Ok(()),
            false => {
                Err(format!("give {} capital letters, digits or underscores, as in {example}", example.len()))
            }
        }
    }

    fn read(self, text: &str) -> std::result::Result<String, String> {
        let code = text.to_ascii_uppercase();
        self.check(&code).map(|()| code)
    }
}
