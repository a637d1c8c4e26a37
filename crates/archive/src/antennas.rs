//! Finds the antenna file that a set of clocks was made with.

use std::path::PathBuf;

use zenwet_core::antenna::AntennaFamily;
use zenwet_core::diagnostic::{Bearing, Diagnostic};
use zenwet_core::time::Date;

use crate::downloader::Wanted;
use crate::template::Values;
use crate::{Content, Downloader, Missing};

impl Downloader<'_> {
    /// The file named in a product's header, else the latest of its family, with a note that says so.
    ///
    /// `series` is the downloaded set that it is for. Without a name, the date decides the family.
    pub fn antennas(
        &mut self,
        named: Option<&str>,
        series: Option<&str>,
        date: Date,
    ) -> Result<(PathBuf, Option<Diagnostic>), Missing> {
        let (family, release) = family_and_release(named.unwrap_or_default(), date);
        match self.antennas_of(family, release, series, date) {
            // The file of family 20 was derived from that of the third reprocessing, and so comes nearest.
            Err(missing) if family == "R3" => {
                let (path, _) = self.antennas_of("20", None, None, date).map_err(|other| Missing {
                    what: format!("{} or {}", missing.what, other.what),
                    ..other
                })?;
                let message = format!(
                    "no archive has {}, so igs20.atx stands in for it; give your copy to `zenwet process` with --products",
                    missing.what
                );
                Ok((path, Some(Diagnostic::new(Bearing::Assumed, "antenna_file_substituted", message))))
            }
            found => found,
        }
    }

    fn antennas_of(
        &mut self,
        family: &str,
        release: Option<&str>,
        series: Option<&str>,
        date: Date,
    ) -> Result<(PathBuf, Option<Diagnostic>), Missing> {
        let mut words = vec![("family", family)];
        words.extend(release.map(|release| ("release", release)));
        let name =
            format!("igs{family}{}.atx", release.map(|release| format!("_{release}")).unwrap_or_default());
        let entries: Vec<_> =
            self.table.antennas.iter().filter(|entry| entry.serves(series, family, date)).cloned().collect();
        let values = Values { date, words: &words };
        self.insisting(|this| {
            let mut missing = this.missing(format!("the antenna file {name}"));
            let mut lacks_own_file = false;
            for entry in &entries {
                let is_release = entry.names.iter().all(|name| name.contains("{release}"));
                let fixed_week = entry.names.first().and_then(|name| family_and_release(name, date).1?.parse::<i32>().ok());
                let wanted = Wanted {
                    content: Content::Antennas,
                    group: "antennas".into(),
                    folders: &entry.folders,
                    names: &entry.names,
                    values,
                    current_to: (!is_release && fixed_week.is_none()).then_some(date),
 is_awaited: false,
                };
                let Some(path) = this.obtain(&wanted, &mut missing) else {
                    lacks_own_file |= entry.is_for_one_series();
                    continue;
                };
                let file = path.file_name().unwrap_or_default().to_string_lossy();
                let diagnostic = if entry.is_for_one_series() {
                    None
                } else if lacks_own_file {
                    let message =
                        format!("the centre's own antenna file could not be had; {file} stands in for it");
                    Some(Diagnostic::new(Bearing::Assumed, "antenna_file_substituted", message))
                } else if let Some(week) = fixed_week {
                    let (bearing, doubt) = match week < date.gps_week_day().0 {
                        true => (Bearing::Assumed, ", which is older than the day: satellites launched since get wrong offsets or none"),
                        false => (Bearing::Note, ""),
                    };
                    let message = format!("{name} could not be had; its place is taken by {file}{doubt}");
                    Some(Diagnostic::new(bearing, "antenna_file_substituted", message))
                } else {
                    let message = format!("{name} could not be had; {file} is the latest of the same family");
                    (release.is_some() && !is_release)
                        .then(|| Diagnostic::new(Bearing::Note, "antenna_file_substituted", message))
                };
                return Ok((path, diagnostic));
            }
            Err(missing)
        })
    }
}

/// Reads `igs14_2108.atx`, `IGS20` or `I14.ATX`. Only digits pass from the header into an address.
fn family_and_release(named: &str, date: Date) -> (&'static str, Option<&str>) {
    let mut parts = named.trim().split(['_', '.']);
    let model = parts.next().unwrap_or_default().to_ascii_uppercase();
    let release =
        parts.next().filter(|week| week.len() == 4 && week.bytes().all(|byte| byte.is_ascii_digit()));
    match AntennaFamily::all().find(|family| model.ends_with(family.name())) {
        Some(family) => (family.name(), release),
        None => (AntennaFamily::in_force_on(date).name(), None),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_header_decides_and_else_the_date() {
        for (named, date, expected) in [
            ("igs14_2108.atx", "2026-01-15", ("14", Some("2108"))),
            ("IGS20_2401", "2020-06-25", ("20", Some("2401"))),
            ("igsR3_2135.atx", "1995-05-01", ("R3", Some("2135"))),
            ("I14.ATX", "2026-01-15", ("14", None)),
            ("igs14_../x", "2026-01-15", ("14", None)),
            ("", "2017-01-28", ("08", None)),
            ("", "2017-01-29", ("14", None)),
            ("own_1234", "2022-11-27", ("20", None)),
        ] {
            assert_eq!(family_and_release(named, date.parse().unwrap()), expected, "{named} {date}");
        }
    }
}
