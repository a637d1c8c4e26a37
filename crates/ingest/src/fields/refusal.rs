//! Why a weather-model file, or some of its fields, cannot be read.

use std::fmt::Display;
use std::path::Path;

use crate::input::{FETCH_AGAIN, Fault, InputError};

/// A decoder's message may quote the file, so it is kept short.
const QUOTED_LETTERS: usize = 160;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Refusal {
    problem: String,
    remedy: &'static str,
    fault: Fault,
}

impl Refusal {
    /// The file is sound, but not of a kind that is read.
    pub fn unfit(problem: impl Into<String>, remedy: &'static str) -> Self {
        Self { problem: problem.into(), remedy, fault: Fault::Unfit }
    }

    pub fn damaged(problem: impl Into<String>) -> Self {
        Self { problem: problem.into(), remedy: FETCH_AGAIN, fault: Fault::Content }
    }

    pub fn oversized(what: impl Display) -> Self {
        let remedy = "order a smaller area or fewer times, or download it again if it is damaged";
        Self { problem: format!("it is beyond a limit, with {what}"), remedy, fault: Fault::Whole }
    }

    pub fn other_grid(name: impl Display) -> Self {
        Self::unfit(
            format!("it has fields on {name}, and only regular latitude-longitude grids are read"),
            "order such a grid, or regrid it, as with `cdo remapbil`",
        )
    }

    pub fn model_levels() -> Self {
        Self::unfit(
            "it has fields on model levels, which are not read",
            "order pressure levels or single levels",
        )
    }

    pub fn no_variables() -> Self {
        Self::unfit(
            "it has no pressure, geopotential, temperature or humidity of a weather model",
            "order surface pressure, geopotential and 2 m temperature on single levels, or geopotential, \
             temperature and specific humidity on pressure levels",
        )
    }

    pub fn is_damage(&self) -> bool {
        self.fault != Fault::Unfit
    }

    pub fn of_file(self, path: &Path) -> InputError {
        InputError::new(path, self.problem, self.remedy).of_fault(self.fault)
    }

    fn undecodable(cause: impl Display) -> Self {
        let text = cause.to_string();
        let quoted: String =
            text.chars().filter(|letter| !letter.is_control()).take(QUOTED_LETTERS).collect();
        Self::damaged(format!("it cannot be decoded ({quoted})"))
    }
}

impl From<std::io::Error> for Refusal {
    fn from(cause: std::io::Error) -> Self {
        Self { problem: format!("it cannot be read ({cause})"), remedy: "run again", fault: Fault::Whole }
    }
}

impl From<grib_reader::Error> for Refusal {
    fn from(cause: grib_reader::Error) -> Self {
        Self::undecodable(cause)
    }
}

impl From<hdf5_reader::error::Error> for Refusal {
    fn from(cause: hdf5_reader::error::Error) -> Self {
        match cause {
            hdf5_reader::error::Error::ResourceLimit(what) => {
                Self::oversized(format_args!("a part too large ({what})"))
            }
            _ => Self::undecodable(cause),
        }
    }
}

impl From<netcdf_reader::Error> for Refusal {
    fn from(cause: netcdf_reader::Error) -> Self {
        match cause {
            netcdf_reader::Error::Hdf5(cause) => cause.into(),
            netcdf_reader::Error::UnexpectedEof { .. } => Self::damaged("it is cut short"),
            _ => Self::undecodable(cause),
        }
    }
}
