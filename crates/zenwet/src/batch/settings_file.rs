//! The settings file, whose keys are the command line's flags.

mod dated;

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fmt::{self, Display};
use std::ops::Range;
use std::path::{Path, PathBuf};

use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};
use zenwet_core::diagnostic::listed;
use zenwet_ingest::Source;

use super::request::Request;
use crate::settings::keys::{Change, Key, Takes, station_keys};
use crate::{Error, Result, StationSettings};
use dated::{DatedChanges, FROM};

const STATIONS: &str = "stations";
const SECTION_FORM: &str = "a station's settings go in a section of their own, such as [stations.ZIMM]";

type TomlEntry<'a> = (&'a Spanned<DeString<'a>>, &'a Spanned<DeValue<'a>>);

/// A TOML file of the flags of `zenwet process`, with a `[stations.NAME]` section for each station that has its own.
/// Under `[stations.NAME.from.DATE]`, an antenna and a position hold from that day on.
///
/// It is laid over a request in two steps. What you change between them overrides the top of the file and is
/// overridden by the sections, as the command line is.
///
/// ```
/// # let folder = tempfile::tempdir().unwrap();
/// # let path = folder.path().join("network.toml");
/// use zenwet::batch::{Request, SettingsFile};
///
/// std::fs::write(&path, "cutoff = 10\ninterval = 1800\n[stations.ZIMM]\ncutoff = 15").unwrap();
/// let file = SettingsFile::read(&path)?;
/// let mut request = Request::new(&["rinex"], "results");
/// file.apply_general(&mut request);
/// request.settings.estimation.interval_s = 300;
/// file.apply_sections(&mut request)?;
///
/// let zimm = &request.stations["ZIMM"].estimation;
/// assert_eq!((zimm.cutoff_deg, zimm.interval_s), (15.0, 300));
/// # Ok::<(), zenwet::Error>(())
/// ```
#[non_exhaustive]
pub struct SettingsFile {
    path: PathBuf,
    general: Vec<Change<Request>>,
    /// The sections, by the station's name in upper case.
    sections: BTreeMap<String, Vec<Change<StationSettings>>>,
    /// The dated sections, by the same names.
    dated: BTreeMap<String, DatedChanges>,
}

impl fmt::Debug for SettingsFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SettingsFile").field("path", &self.path).finish_non_exhaustive()
    }
}

impl SettingsFile {
    /// Reads the file. Its paths are taken from its own folder.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::from_source(&Source::file(path.as_ref()))
    }

    /// Replaces what the top of the file names.
    pub fn apply_general(&self, request: &mut Request) {
        self.general.iter().for_each(|change| change(request));
    }

    /// Gives each station that has a section the request's general settings, changed by that section.
    pub fn apply_sections(&self, request: &mut Request) -> Result<()> {
        request.settings.estimation.validate()?;
        for (name, changes) in &self.sections {
            let mut settings = request.settings.clone();
            changes.iter().for_each(|change| change(&mut settings));
            self.dated[name].apply(&mut settings);
            request.stations.insert(name.clone(), settings);
            request.validate_station(name).map_err(|error| {
                error
                    .concerning(format_args!("{}, [stations.{name}]", self.path.display()))
                    .in_file(&self.path)
            })?;
        }
        Ok(())
    }

    fn from_source(source: &Source) -> Result<Self> {
        let content = source.load()?;
        // Word processors and old Macs leave these, and TOML allows neither.
        let text = content.text().replace("\r\n", "\n").replace('\r', "\n").replace('\u{a0}', " ");
        let file = TomlText { path: source.path(), text: &text };
        let table = DeTable::parse(&text).map_err(|cause| {
            let span = cause.span().unwrap_or_default();
            let has_backslash =
                text.lines().nth(file.line(&span) - 1).is_some_and(|line| line.contains('\\'));
            let hint = if has_backslash { "; put a Windows path in 'single quotes'" } else { "" };
            file.error(span, format_args!("{}{hint}", cause.message()))
        })?;
        let (lists, general): (Vec<TomlEntry>, _) =
            table.get_ref().iter().partition(|(key, _)| flag(key) == STATIONS);
        let (keys, mut sections, mut dated) = (station_keys(), BTreeMap::new(), BTreeMap::new());
        for list in lists {
            for station in file.entries(list, SECTION_FORM)? {
                let name = station.0.get_ref().trim().to_uppercase();
                let (lists, own) =
                    file.entries(station, SECTION_FORM)?.into_iter().partition(|(key, _)| flag(key) == FROM);
                dated.insert(name.clone(), DatedChanges::read(&file, lists)?);
                if sections.insert(name.clone(), file.changes(&keys, own, None)?).is_some() {
                    let problem = format!("station {name} has two sections; join them");
                    return Err(file.error(station.0.span(), problem));
                }
            }
        }
        let general = file.changes(&Request::keys(), general, Some(STATIONS))?;
        Ok(Self { path: source.path().to_owned(), general, sections, dated })
    }
}

/// The flag that a key stands for: letter case, underscores and leading dashes do not matter.
fn flag(key: &Spanned<DeString>) -> String {
    key.get_ref().trim().trim_start_matches('-').to_lowercase().replace(['_', ' '], "-")
}

struct TomlText<'a> {
    path: &'a Path,
    text: &'a str,
}

impl TomlText<'_> {
    fn line(&self, span: &Range<usize>) -> usize {
        self.text.bytes().take(span.start).filter(|byte| *byte == b'\n').count() + 1
    }

    fn error(&self, span: Range<usize>, problem: impl Display) -> Error {
        let line = self.line(&span);
        Error::usage(format!("{}, line {line}: {problem}", self.path.display()))
            .in_file(self.path)
            .at_line(line)
    }

    /// `form` says how the section is to be written.
    fn entries<'a>(&self, (key, value): TomlEntry<'a>, form: &str) -> Result<Vec<TomlEntry<'a>>> {
        let table = value.get_ref().as_table().ok_or_else(|| self.error(key.span(), form))?;
        Ok(table.iter().collect())
    }

    /// The changes come in the order of `keys`, whatever that of the lines.
    fn changes<T: 'static>(
        &self,
        keys: &[Key<T>],
        entries: Vec<TomlEntry>,
        section: Option<&str>,
    ) -> Result<Vec<Change<T>>> {
        let mut given = BTreeMap::new();
        for (written, value) in entries {
            let name = flag(written);
            // `station` is a key, but `[station.ZIMM]` is a misspelt section.
            let is_misspelt =
                value.get_ref().is_table() && section.is_some_and(|plural| plural == format!("{name}s"));
            let Some(index) = keys.iter().position(|key| key.name == name && !is_misspelt) else {
                let known = keys.iter().map(|key| key.name).filter(|known| *known != name).chain(section);
                return Err(
                    self.error(written.span(), unknown_key(written.get_ref(), &name, value.get_ref(), known))
                );
            };
            let change = self
                .change(&keys[index], value.get_ref())
                .map_err(|problem| self.error(value.span(), format_args!("`{name}`: {problem}")))?;
            if given.insert(index, change).is_some() {
                return Err(self.error(written.span(), format_args!("`{name}` is given twice; remove one")));
            }
        }
        Ok(given.into_values().flatten().collect())
    }

    /// A switch that is off and an empty list change nothing.
    fn change<T: 'static>(
        &self,
        key: &Key<T>,
        value: &DeValue,
    ) -> std::result::Result<Option<Change<T>>, String> {
        let mut texts = match value {
            DeValue::Array(items) => {
                items.iter().map(|item| scalar(item.get_ref())).collect::<Option<Vec<_>>>()
            }
            single => scalar(single).map(|text| vec![text]),
        }
        .ok_or("it takes a value or a list of values, not a section")?;
        match key.takes {
            Takes::Nothing => {
                return match texts.concat().to_lowercase().as_str() {
                    "true" | "yes" | "on" | "1" => key.read(&[]).map(Some),
                    "false" | "no" | "off" | "0" => Ok(None),
                    _ => Err("write true or false".into()),
                };
            }
            Takes::Value => texts = vec![texts.join(",")],
            Takes::Path if texts.len() > 1 => return Err("it takes one path, not several".into()),
            Takes::List | Takes::Path | Takes::Paths => {}
        }
        if texts.iter().any(String::is_empty) {
            return Err("it is empty; give a value or remove the line".into());
        }
        let folder = self.path.parent().unwrap_or(self.path);
        let words: Vec<OsString> = match key.takes {
            Takes::Path | Takes::Paths => texts.iter().map(|text| folder.join(text).into()).collect(),
            Takes::List => {
                let items = texts.iter().flat_map(|text| text.split(','));
                items.map(|item| checked(key, item)).collect::<std::result::Result<_, _>>()?
            }
            Takes::Nothing | Takes::Value => vec![checked(key, &texts[0])?],
        };
        (!words.is_empty()).then(|| key.read(&words)).transpose()
    }
}

/// Refuses a wrong value in the words that the command line has for it.
fn checked<T: 'static>(key: &Key<T>, text: &str) -> std::result::Result<OsString, String> {
    let invalid = format!("invalid value '{text}' for '--{} <{}>'", key.name, key.value_name);
    let names = || key.choices.iter().map(|(name, _)| name);
    if !key.choices.is_empty() && !names().any(|name| name.eq_ignore_ascii_case(text)) {
        return Err(format!("{invalid} [possible values: {}]", listed(names())));
    }
    key.read(&[text.into()]).map(|_| text.into()).map_err(|problem| format!("{invalid}: {problem}"))
}

fn scalar(value: &DeValue) -> Option<String> {
    Some(match value {
        DeValue::String(text) => text.trim().to_owned(),
        DeValue::Integer(number) => number.to_string(),
        DeValue::Float(number) => number.as_str().strip_suffix(".0").unwrap_or(number.as_str()).to_owned(),
        DeValue::Boolean(truth) => truth.to_string(),
        DeValue::Datetime(time) => time.to_string(),
        DeValue::Array(_) | DeValue::Table(_) => return None,
    })
}

fn unknown_key<'a>(
    written: &str,
    name: &str,
    value: &DeValue,
    known: impl Iterator<Item = &'a str>,
) -> String {
    let likeness = |candidate: &&str| (strsim::jaro_winkler(name, candidate) * 1e6) as u32;
    let nearest = known.max_by_key(likeness).unwrap_or_default();
    if value.is_table() && nearest != STATIONS {
        format!("unknown section `{written}`; a station's settings go under [stations.NAME]")
    } else {
        format!("unknown key `{written}`; did you mean `{nearest}`?")
    }
}

#[cfg(test)]
mod tests;
