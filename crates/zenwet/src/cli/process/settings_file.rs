//! The settings file. Its keys are the command line's flags, and the same parser reads their values.

use std::any::TypeId;
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fmt::Display;
use std::ops::Range;
use std::path::{Path, PathBuf};

use clap::{Arg, ArgAction, Args, Command, FromArgMatches};
use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};
use zenwet_ingest::Source;

use crate::{Error, Result};

const STATIONS: &str = "stations";

type Entry<'a> = (&'a Spanned<DeString<'a>>, &'a Spanned<DeValue<'a>>);

/// The file's options for the whole run, and for each station by its name in upper case.
pub struct SettingsFile<Run, Station> {
    pub run: Run,
    pub stations: BTreeMap<String, Station>,
}

pub fn read<Run: Args, Station: Args>(source: &Source) -> Result<SettingsFile<Run, Station>> {
    let content = source.load().map_err(Error::input)?;
    // Word processors and old Macs leave these, and TOML allows neither.
    let text = content.text().replace("\r\n", "\n").replace('\r', "\n").replace('\u{a0}', " ");
    let file = File { path: source.path(), text: &text };
    let table = DeTable::parse(&text).map_err(|cause| {
        let hint =
            if cause.message().contains("escape") { "; put a Windows path in 'single quotes'" } else { "" };
        file.error(cause.span().unwrap_or_default(), format_args!("{}{hint}", cause.message()))
    })?;
    let (sections, general): (Vec<Entry>, _) =
        table.get_ref().iter().partition(|(key, _)| flag(key) == STATIONS);
    let mut stations = BTreeMap::new();
    for section in sections {
        for station in file.entries(section)? {
            let name = station.0.get_ref().trim().to_uppercase();
            if stations.insert(name.clone(), file.options(file.entries(station)?, None)?).is_some() {
                return Err(
                    file.error(station.0.span(), format_args!("station {name} has two sections; join them"))
                );
            }
        }
    }
    Ok(SettingsFile { run: file.options(general, Some(STATIONS))?, stations })
}

/// The flag that a key stands for: letter case, underscores and leading dashes do not matter.
fn flag(key: &Spanned<DeString>) -> String {
    key.get_ref().trim().trim_start_matches('-').to_lowercase().replace(['_', ' '], "-")
}

struct File<'a> {
    path: &'a Path,
    text: &'a str,
}

impl File<'_> {
    fn error(&self, span: Range<usize>, problem: impl Display) -> Error {
        let line = self.text.bytes().take(span.start).filter(|byte| *byte == b'\n').count() + 1;
        Error::usage(format!("{}, line {line}: {problem}", self.path.display()))
    }

    fn entries<'a>(&self, (key, value): Entry<'a>) -> Result<Vec<Entry<'a>>> {
        let table = value.get_ref().as_table().ok_or_else(|| {
            self.error(
                key.span(),
                "a station's settings go in a section of their own, such as [stations.ZIMM]",
            )
        })?;
        Ok(table.iter().collect())
    }

    fn options<T: Args + FromArgMatches>(&self, entries: Vec<Entry>, section: Option<&str>) -> Result<T> {
        let mut parser =
            T::augment_args(Command::new("settings").no_binary_name(true).disable_help_flag(true));
        parser.build();
        let mut given: BTreeMap<String, Vec<OsString>> = BTreeMap::new();
        let first_span = entries.first().map(|(key, _)| key.span()).unwrap_or_default();
        for (key, value) in entries {
            let name = flag(key);
            let Some(option) =
                parser.get_arguments().find(|option| option.get_long() == Some(&name)).cloned()
            else {
                let known = parser.get_arguments().filter_map(Arg::get_long).chain(section);
                return Err(self.error(key.span(), unknown_key(key.get_ref(), &name, value.get_ref(), known)));
            };
            let words = self
                .checked_words(&mut parser, &option, &name, value.get_ref())
                .map_err(|problem| self.error(value.span(), format_args!("`{name}`: {problem}")))?;
            if given.insert(name.clone(), words).is_some() {
                return Err(self.error(key.span(), format_args!("`{name}` is given twice; remove one")));
            }
        }
        let matches = parser.try_get_matches_from(given.into_values().flatten());
        matches
            .and_then(|matches| T::from_arg_matches(&matches))
            .map_err(|cause| self.error(first_span, complaint(&cause)))
    }

    /// The command-line words for one key. A value that is refused as written gets a second try in lower case.
    fn checked_words(
        &self,
        parser: &mut Command,
        option: &Arg,
        name: &str,
        value: &DeValue,
    ) -> std::result::Result<Vec<OsString>, String> {
        let mut texts = match value {
            DeValue::Array(items) => {
                items.iter().map(|item| scalar(item.get_ref())).collect::<Option<Vec<_>>>()
            }
            single => scalar(single).map(|text| vec![text]),
        }
        .ok_or("it takes a value or a list of values, not a section")?;
        if !option.get_action().takes_values() {
            return match texts.concat().to_lowercase().as_str() {
                "true" | "yes" | "on" | "1" => Ok(vec![format!("--{name}").into()]),
                "false" | "no" | "off" | "0" => Ok(Vec::new()),
                _ => Err("write true or false".into()),
            };
        }
        let is_path = option.get_value_parser().type_id() == TypeId::of::<PathBuf>();
        if !is_path && !matches!(option.get_action(), ArgAction::Append) {
            texts = vec![texts.join(",")];
        }
        if texts.iter().any(String::is_empty) {
            return Err("it is empty; give a value or remove the line".into());
        }
        let word = |text: &str| {
            let mut word = OsString::from(format!("--{name}="));
            // A path is meant from the settings file's folder, wherever the program is started.
            word.push(if is_path { self.path.parent().unwrap_or(self.path).join(text) } else { text.into() });
            word
        };
        let mut accepted = |words: Vec<OsString>| match parser.try_get_matches_from_mut(&words) {
            Err(cause) if cause.kind() != clap::error::ErrorKind::MissingRequiredArgument => {
                Err(complaint(&cause))
            }
            _ => Ok(words),
        };
        accepted(texts.iter().map(|text| word(text)).collect()).or_else(|problem| {
            accepted(texts.iter().map(|text| word(&text.to_lowercase())).collect()).or(Err(problem))
        })
    }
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

/// The parser's message in one line, without its usage text.
fn complaint(cause: &clap::Error) -> String {
    let text = cause.to_string();
    let paragraph = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
    paragraph.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests;
