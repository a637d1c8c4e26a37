//! The paths that follow the first value of an option that takes many. Some may be meant as observations.

use std::path::PathBuf;

use clap::{ArgMatches, Args, Command, Error, FromArgMatches};

// This adds no argument, but looks at how the values of others were grouped.
pub struct Trailing {
    pub products: Vec<PathBuf>,
    pub weather: Vec<PathBuf>,
}

impl FromArgMatches for Trailing {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, Error> {
        let after = |option: &str| {
            let groups = matches.get_occurrences::<PathBuf>(option).into_iter().flatten();
            groups.flat_map(|values| values.skip(1)).cloned()
        };
        Ok(Self {
            products: after("products").collect(),
            weather: after("met").chain(after("sonde")).collect(),
        })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), Error> {
        Self::from_arg_matches(matches).map(|found| *self = found)
    }
}

impl Args for Trailing {
    fn augment_args(command: Command) -> Command {
        command
    }

    fn augment_args_for_update(command: Command) -> Command {
        command
    }
}
