//! One flag or argument as a keyword.

use std::any::TypeId;
use std::ffi::{OsStr, OsString};
use std::path::PathBuf;

use clap::{Arg, ArgAction};
use serde::Serialize;

use crate::{Error, Result};

/// Python reserves these words, so their keywords end in an underscore.
const RESERVED: [&str; 2] = ["from", "with"];

/// What a keyword takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Takes {
    /// True or false.
    Switch,
    /// One value. Several are its parts, as of a position.
    Value,
    /// Any number of values.
    Values,
    /// One path.
    Path,
    /// Any number of paths.
    Paths,
}

/// What was given for a keyword.
#[derive(Clone, Debug)]
pub enum Given {
    /// True or false.
    Truth(bool),
    /// Anything else, as it would be typed.
    Words(Vec<OsString>),
}

/// A flag or an argument of a command.
#[derive(Clone, Debug, Serialize)]
pub struct Keyword {
    /// The flag's name with underscores.
    pub name: String,
    /// The flag without its dashes. An argument has none.
    pub flag: Option<String>,
    /// What it takes.
    pub takes: Takes,
    /// The only values that it takes, if there is such a list.
    pub choices: Vec<String>,
    /// The value's unit or form, as in the help.
    pub value_name: String,
    /// Its line in the help.
    pub help: String,
}

impl Keyword {
    pub(super) fn of(argument: &Arg) -> Option<Self> {
        let is_path = argument.get_value_parser().type_id() == TypeId::of::<PathBuf>();
        let takes = match (argument.get_action(), is_path) {
            (ArgAction::SetTrue, _) => Takes::Switch,
            (ArgAction::Set, false) => Takes::Value,
            (ArgAction::Set, true) => Takes::Path,
            (ArgAction::Append, false) => Takes::Values,
            (ArgAction::Append, true) => Takes::Paths,
            _ => return None,
        };
        let name = argument.get_long().unwrap_or(argument.get_id().as_str()).replace('-', "_");
        let mut help = argument.get_help().map(ToString::to_string).unwrap_or_default();
        if let ([default], false) = (argument.get_default_values(), takes == Takes::Switch) {
            help += &format!(" [default: {}]", default.display());
        }
        Some(Self {
            name: if RESERVED.contains(&name.as_str()) { name + "_" } else { name },
            flag: argument.get_long().map(str::to_owned),
            takes,
            choices: argument.get_possible_values().iter().map(|value| value.get_name().to_owned()).collect(),
            value_name: argument.get_value_names().unwrap_or_default().join(" "),
            help,
        })
    }

    /// The words of the command line that say the same.
    pub(super) fn words(&self, given: &Given) -> Result<Vec<OsString>> {
        let wrong = |what: &str| Err(Error::usage(format!("`{}` takes {what}", self.name)));
        let values = match (self.takes, given) {
            (Takes::Switch, Given::Truth(is_on)) => {
                return Ok(self
                    .flag
                    .iter()
                    .filter(|_| *is_on)
                    .map(|flag| format!("--{flag}").into())
                    .collect());
            }
            (Takes::Switch, _) => return wrong("True or False"),
            (_, Given::Truth(_)) => return wrong("a value, not True or False"),
            (Takes::Path, Given::Words(paths)) if paths.len() != 1 => return wrong("one path"),
            (Takes::Value, Given::Words(parts)) => vec![parts.join(OsStr::new(","))],
            (_, Given::Words(values)) => values.clone(),
        };
        let start = OsString::from(self.flag.as_ref().map(|flag| format!("--{flag}=")).unwrap_or_default());
        Ok(values.into_iter().map(|value| [start.clone(), value].into_iter().collect()).collect())
    }
}
