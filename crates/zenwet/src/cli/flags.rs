//! The library's named settings as flags.

use std::ffi::OsString;
use std::marker::PhantomData;
use std::path::PathBuf;
use std::sync::Arc;

use clap::builder::{PossibleValue, PossibleValuesParser};
use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, Error, FromArgMatches, value_parser};

use crate::settings::keys::{Change, Key, Takes, download_keys, sonde_keys, weather_keys};
use crate::{Downloads, WeatherSettings, batch};

/// The flags of `zenwet process` that a settings file may hold too.
pub type BatchArguments = Flags<batch::Request>;
/// Every flag of the weather and the conversion.
pub type WeatherArguments = Flags<WeatherSettings>;
/// The flags that say how soundings are read and chosen.
pub type SondeArguments = Flags<Soundings>;
/// The flags that govern downloads.
pub type DownloadArguments = Flags<Downloads>;

/// Some keys that a command offers together.
pub trait KeyGroup {
    type Target: 'static;

    fn keys() -> Vec<Key<Self::Target>>;
}

macro_rules! groups {
    ($($group:ty: $target:ty = $keys:path;)*) => {$(
        impl KeyGroup for $group {
            type Target = $target;

            fn keys() -> Vec<Key<$target>> {
                $keys()
            }
        }
    )*};
}

pub enum Soundings {}

groups! {
    batch::Request: batch::Request = batch::Request::keys;
    WeatherSettings: WeatherSettings = weather_keys;
    Soundings: WeatherSettings = sonde_keys;
    Downloads: Downloads = download_keys;
}

/// Those flags of a group that were given.
pub struct Flags<G: KeyGroup>(Vec<Change<G::Target>>, PhantomData<G>);

impl<G: KeyGroup> Flags<G> {
    /// Replaces the settings for which a flag was given.
    pub fn apply(&self, target: &mut G::Target) {
        self.0.iter().for_each(|change| change(target));
    }
}

impl DownloadArguments {
    /// The flags over what the environment says.
    pub fn downloads(&self) -> Downloads {
        let mut downloads = Downloads::from_environment();
        self.apply(&mut downloads);
        downloads
    }
}

impl<G: KeyGroup> Args for Flags<G> {
    fn augment_args(command: Command) -> Command {
        command.args(G::keys().into_iter().map(argument))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<G: KeyGroup> FromArgMatches for Flags<G> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, Error> {
        let is_given = |key: &Key<_>| match key.takes {
            Takes::Nothing => matches.get_flag(key.name),
            _ => matches.contains_id(key.name),
        };
        let read = |key: Key<_>| {
            let words: Vec<_> = matches.get_raw(key.name).into_iter().flatten().map(OsString::from).collect();
            key.read(&words).map_err(|problem| Error::raw(ErrorKind::ValueValidation, problem))
        };
        Ok(Self(G::keys().into_iter().filter(is_given).map(read).collect::<Result<_, _>>()?, PhantomData))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), Error> {
        Self::from_arg_matches(matches).map(|later| self.0.extend(later.0))
    }
}

fn argument<T: 'static>(key: Key<T>) -> Arg {
    let flag = Arg::new(key.name).long(key.name).help(key.help).help_heading(key.heading);
    let with_value = flag.clone().value_name(key.value_name).allow_hyphen_values(key.allows_hyphen);
    let textual = match key.takes {
        Takes::Nothing => return flag.action(ArgAction::SetTrue),
        Takes::Path => return with_value.value_parser(value_parser!(PathBuf)),
        Takes::Paths => {
            return with_value.value_parser(value_parser!(PathBuf)).num_args(1..).action(ArgAction::Append);
        }
        Takes::List => with_value.value_delimiter(',').action(ArgAction::Append),
        Takes::Value => with_value.allow_negative_numbers(true),
    };
    if key.choices.is_empty() {
        let key = Arc::new(key);
        return textual.value_parser(move |text: &str| key.read(&[text.into()]).map(drop));
    }
    let choices = key.choices.iter().map(|&(name, help)| match help.trim().trim_end_matches('.') {
        "" => PossibleValue::new(name),
        help => PossibleValue::new(name).help(help),
    });
    textual.value_parser(PossibleValuesParser::new(choices)).ignore_case(true)
}
