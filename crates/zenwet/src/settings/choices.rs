//! The settings that are a choice among names.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// An enum whose values users choose by name.
pub(crate) trait NamedChoice: Copy + Send + Sync + 'static {
    /// The name and the description of each of `VALUES`.
    const NAMES: &[(&str, &str)];
    const VALUES: &[Self];

    /// Letter case does not matter.
    fn from_name(text: &str) -> Result<Self, String> {
        let index = Self::NAMES.iter().position(|(name, _)| name.eq_ignore_ascii_case(text));
        index.map(|index| Self::VALUES[index]).ok_or_else(|| format!("`{text}` is not one of its values"))
    }
}

macro_rules! choice {
    ($(#[$doc:meta])* $name:ident { $(#[doc = $help:literal] $variant:ident = $text:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
        #[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
        #[non_exhaustive]
        pub enum $name {
            $(#[doc = $help] #[serde(rename = $text)] #[cfg_attr(feature = "cli", value(name = $text))] $variant,)*
        }

        impl $crate::settings::NamedChoice for $name {
            const NAMES: &[(&str, &str)] = &[$(($text, $help)),*];
            const VALUES: &[Self] = &[$(Self::$variant),*];
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(match self { $(Self::$variant => $text,)* })
            }
        }
    };
}
pub(crate) use choice;

choice! {
    /// The function that relates slant delay to zenith delay.
    Mapping {
        /// The Global Mapping Function (Böhm et al. 2006).
        Gmf = "gmf",
        /// Niell (1996).
        Niell = "niell",
        /// CfA-2.2 (Davis et al. 1985).
        Cfa = "cfa",
        /// VMF1; needs its grids or site file among the products.
        Vmf1 = "vmf1",
        /// VMF3; needs its grids, its site file or the GPT3 grid among the products.
        Vmf3 = "vmf3",
    }
}

choice! {
    /// How the delay's course through the day is estimated.
    Estimator {
        /// A Kalman filter and smoother, the delay being a random walk.
        Kalman = "kalman",
        /// Batch least squares, the delay running straight between knots.
        Piecewise = "piecewise",
    }
}

choice! {
    /// What a network takes from the products' satellite clocks.
    SatelliteClocks {
        /// What they are worth: much at their records, less between, nothing where they are predicted.
        Auto = "auto",
        /// Nothing, which is the same as double differencing.
        Free = "free",
    }
}

choice! {
    /// Whether GPS and Galileo ambiguities are fixed to integers.
    Ambiguities {
        /// Fixed where the products allow, otherwise float.
        Auto = "auto",
        /// Never fixed.
        Float = "float",
        /// Fixed; a day on which none can be fixed fails.
        Fix = "fix",
    }
}

choice! {
    /// A part of the model that can be left out, to see what it is worth.
    Effect {
        /// Horizontal gradients of the delay.
        Gradients = "gradients",
        /// The solid Earth tide.
        SolidTide = "solid-tide",
        /// The pole tide.
        PoleTide = "pole-tide",
        /// Ocean tide loading.
        OceanLoading = "ocean-loading",
        /// Phase wind-up.
        WindUp = "wind-up",
        /// The gravitational delay.
        Shapiro = "shapiro",
        /// The phase-centre variations of both antennas.
        AntennaVariations = "antenna-variations",
        /// Attitude in turns; a satellite is then left out while it turns.
        Attitude = "attitude",
        /// Weights from the residuals; all systems then get the same fixed weight.
        EstimatedWeights = "estimated-weights",
        /// The slowly changing error along each line of sight; sigmas are then formal, and too small.
        CorrelatedErrors = "correlated-errors",
    }
}

choice! {
    /// A named group of settings.
    Preset {
        /// The paper's: GPS only, 15°, CfA-2.2, no gradients, 10 minutes.
        Ohtani1997 = "ohtani1997",
    }
}

/// The strength of the wet delay's random walk.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum ZwdNoise {
    /// The strength, hour by hour, that makes the day's own data likeliest.
    Auto,
    /// This strength.
    MmPerSqrtH(f64),
}

impl FromStr for ZwdNoise {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.parse() {
            Ok(strength) => Ok(Self::MmPerSqrtH(strength)),
            Err(_) if text.eq_ignore_ascii_case("auto") => Ok(Self::Auto),
            Err(_) => Err("give a number of mm/√h with a decimal point, or `auto`".to_owned()),
        }
    }
}
