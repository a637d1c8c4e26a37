//! The formats that `--format` chooses from.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// A file format for a station-day's rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(into = "&'static str", try_from = "String")]
#[non_exhaustive]
pub enum Format {
    /// Comma-separated values, `csv`.
    Csv,
    /// SINEX_TRO 2.00, `sinex-tro`.
    SinexTro,
    /// COST-716 2.2a, `cost716`.
    Cost716,
    /// A netCDF time series by the CF conventions, `netcdf`.
    Netcdf,
}

impl Format {
    /// Every format.
    pub const ALL: &'static [Format] = &[Self::Csv, Self::SinexTro, Self::Cost716, Self::Netcdf];

    /// Its name on the command line and in the settings file.
    pub const fn name(self) -> &'static str {
        ["csv", "sinex-tro", "cost716", "netcdf"][self as usize]
    }

    /// How its file names end, without the dot.
    pub const fn extension(self) -> &'static str {
        ["csv", "tro", "cost", "nc"][self as usize]
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Format {
    type Err = String;

    /// Letter case, hyphens and underscores do not matter, so `SINEX_TRO` and `COST-716` are read too.
    fn from_str(text: &str) -> Result<Self, String> {
        let bare = |name: &str| name.trim().replace(['-', '_'], "").to_ascii_lowercase();
        Self::ALL.iter().copied().find(|format| bare(format.name()) == bare(text)).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|format| format.name()).collect();
            format!("`{text}` is not an output format; choose from {}", names.join(", "))
        })
    }
}

impl From<Format> for &'static str {
    fn from(format: Format) -> Self {
        format.name()
    }
}

impl TryFrom<String> for Format {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_read_as_written_and_as_the_field_spells_them() {
        let json = serde_json::to_string(Format::ALL).unwrap();
        assert_eq!(json, r#"["csv","sinex-tro","cost716","netcdf"]"#);
        assert_eq!(serde_json::from_str::<Vec<Format>>(&json).unwrap(), Format::ALL);
        assert_eq!("SINEX_TRO".parse(), Ok(Format::SinexTro));
        assert_eq!("COST-716".parse(), Ok(Format::Cost716));
        assert!("bufr".parse::<Format>().unwrap_err().contains("csv, sinex-tro, cost716, netcdf"));
    }
}
