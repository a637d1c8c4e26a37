//! One named setting: what it takes, and what it changes.

use std::ffi::{OsStr, OsString};
use std::fmt::Display;
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;

use crate::settings::choices::NamedChoice;

/// A value that has been read and checked, ready to be laid over some settings.
pub type Change<T> = Box<dyn Fn(&mut T) + Send + Sync>;

type ReadValues<T> = Arc<dyn Fn(&[OsString]) -> Result<Change<T>, String> + Send + Sync>;

/// What a key takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Takes {
    Nothing,
    Value,
    /// Values with commas between them.
    List,
    Path,
    Paths,
}

/// A setting of a `T` by its name.
pub struct Key<T> {
    pub name: &'static str,
    pub value_name: &'static str,
    pub help: &'static str,
    pub heading: Option<&'static str>,
    pub takes: Takes,
    /// The only values that it takes, each with its help; empty if there is no such list.
    pub choices: Vec<(&'static str, &'static str)>,
    /// Whether a value may begin with a hyphen without being a plain number.
    pub allows_hyphen: bool,
    read: ReadValues<T>,
}

impl<T: 'static> Key<T> {
    pub fn switch(name: &'static str, set: fn(&mut T)) -> Self {
        Self::new(name, "", Takes::Nothing, move |_| Ok(Box::new(set)))
    }

    pub fn value<V: Clone + Send + Sync + 'static>(
        name: &'static str,
        value_name: &'static str,
        parse: fn(&str) -> Result<V, String>,
        set: fn(&mut T, V),
    ) -> Self {
        Self::new(name, value_name, Takes::Value, move |words| Ok(change(set, parse(text(&words[0])?)?)))
    }

    pub fn text(name: &'static str, value_name: &'static str, set: fn(&mut T, String)) -> Self {
        Self::value(name, value_name, |text| Ok(text.to_owned()), set)
    }

    pub fn choice<V: NamedChoice>(name: &'static str, value_name: &'static str, set: fn(&mut T, V)) -> Self {
        Self { choices: V::NAMES.to_vec(), ..Self::value(name, value_name, V::from_name, set) }
    }

    pub fn list<V: Clone + Send + Sync + 'static>(
        name: &'static str,
        value_name: &'static str,
        parse: fn(&str) -> Result<V, String>,
        set: fn(&mut T, Vec<V>),
    ) -> Self {
        Self::new(name, value_name, Takes::List, move |words| {
            Ok(change(set, words.iter().map(|word| parse(text(word)?)).collect::<Result<_, _>>()?))
        })
    }

    pub fn choices<V: NamedChoice>(
        name: &'static str,
        value_name: &'static str,
        set: fn(&mut T, Vec<V>),
    ) -> Self {
        Self { choices: V::NAMES.to_vec(), ..Self::list(name, value_name, V::from_name, set) }
    }

    pub fn path(name: &'static str, value_name: &'static str, set: fn(&mut T, PathBuf)) -> Self {
        Self::new(name, value_name, Takes::Path, move |words| Ok(change(set, PathBuf::from(&words[0]))))
    }

    pub fn paths(name: &'static str, set: fn(&mut T, Vec<PathBuf>)) -> Self {
        Self::new(name, "PATH", Takes::Paths, move |words| {
            Ok(change(set, words.iter().map(PathBuf::from).collect()))
        })
    }

    fn new(
        name: &'static str,
        value_name: &'static str,
        takes: Takes,
        read: impl Fn(&[OsString]) -> Result<Change<T>, String> + Send + Sync + 'static,
    ) -> Self {
        let (help, heading, choices, allows_hyphen) = ("", None, Vec::new(), false);
        Self { name, value_name, help, heading, takes, choices, allows_hyphen, read: Arc::new(read) }
    }

    pub fn help(self, help: &'static str) -> Self {
        Self { help, ..self }
    }

    pub fn under(self, heading: &'static str) -> Self {
        Self { heading: Some(heading), ..self }
    }

    pub fn one_of(self, names: impl IntoIterator<Item = &'static str>) -> Self {
        Self { choices: names.into_iter().map(|name| (name, "")).collect(), ..self }
    }

    pub fn allowing_hyphen(self) -> Self {
        Self { allows_hyphen: true, ..self }
    }

    /// The same key for something of which a `T` is a part.
    pub fn within<Whole: 'static>(self, part: fn(&mut Whole) -> &mut T) -> Key<Whole> {
        let Self { name, value_name, help, heading, takes, choices, allows_hyphen, read } = self;
        let read: ReadValues<Whole> = Arc::new(move |words| {
            let change = read(words)?;
            Ok(Box::new(move |whole| change(part(whole))))
        });
        Key { name, value_name, help, heading, takes, choices, allows_hyphen, read }
    }

    /// Reads the values that were given, of which there must be one or more unless it takes nothing.
    pub fn read(&self, words: &[OsString]) -> Result<Change<T>, String> {
        (self.read)(words)
    }
}

fn change<T: 'static, V: Clone + Send + Sync + 'static>(set: fn(&mut T, V), value: V) -> Change<T> {
    Box::new(move |target| set(target, value.clone()))
}

fn text(word: &OsStr) -> Result<&str, String> {
    word.to_str().ok_or_else(|| "it is not UTF-8".to_owned())
}

/// A number, or anything else that is read from its text.
pub fn parsed<V: FromStr<Err: Display>>(text: &str) -> Result<V, String> {
    text.parse().map_err(|cause: V::Err| cause.to_string())
}

/// So many numbers with commas between them.
pub fn numbers<const N: usize>(text: &str) -> Result<[f64; N], String> {
    let parts =
        text.split(',').map(|part| part.trim().parse().ok().filter(|number: &f64| number.is_finite()));
    let numbers: Option<Vec<f64>> = parts.collect();
    numbers
        .and_then(|numbers| numbers.try_into().ok())
        .ok_or(format!("expected {N} numbers with commas between them"))
}
