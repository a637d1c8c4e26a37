//! What the downloader is told by its user, and asks of it.

use std::path::{Path, PathBuf};
use std::time::Duration;

use zenwet_core::time::{Date, UtcTime};

/// What a file should hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    /// SP3 orbits that cover this day.
    Orbits(Date),
    /// RINEX clocks that cover this day.
    Clocks(Date),
    /// Code and phase biases.
    Biases,
    /// Earth rotation parameters.
    Pole,
    /// ORBEX attitude.
    Attitude,
    /// ANTEX.
    Antennas,
    /// The GPT3 grid.
    Climatology,
    /// Ocean tide harmonics.
    Tides,
    /// The VMF3 grid of this epoch.
    WeatherGrid(UtcTime),
    /// The heights of a grid's nodes.
    Orography,
    /// Surface weather.
    Weather,
    /// Other people's zenith delays.
    Delays,
    /// RINEX observations of this day.
    Observations(Date),
    /// IGRA soundings.
    Soundings,
    /// Text with a station's identifier at the start of each line.
    StationList,
}

impl Content {
    /// Whether a run goes on without it although nobody asked for it, and so should not wait long.
    pub(crate) fn is_dispensable(self) -> bool {
        matches!(self, Self::Climatology | Self::Tides | Self::WeatherGrid(_) | Self::Orography)
    }
}

/// What the downloader needs from its user.
pub trait Client: Send {
    /// Parses a download. Only one that passes enters the cache.
    fn check(&self, path: &Path, content: Content) -> Result<(), String>;

    /// Told as a transfer goes on.
    fn progress(&self, name: &str, bytes: u64, total_bytes: Option<u64>);

    /// Told when a transfer is over, with the address if the file entered the cache.
    fn finished(&self, source: Option<&str>);

    /// Once it is true, a transfer is broken off and none is started. The cache does not remember that as a failure.
    fn is_cancelled(&self) -> bool;
}

/// How to download.
#[derive(Clone, Debug)]
pub struct Options {
    /// The cache's folder, which is made when first needed.
    pub cache: PathBuf,
    /// Use the cache alone, without writing to it.
    pub offline: bool,
    /// Disregard what earlier runs did not find.
    pub refresh: bool,
    /// A server that holds each archive under its host's name, and is asked instead of them.
    pub mirror: Option<String>,
    /// The file of logins.
    pub netrc: Option<PathBuf>,
    /// Certificate authorities in PEM form, instead of the built-in ones.
    pub certificates: Option<PathBuf>,
    /// Go through the proxy that the environment names.
    pub system_proxy: bool,
    /// The longest wait for a connection or for the next bytes.
    pub timeout: Duration,
    /// Further attempts after a transfer fails.
    pub retries: u32,
}
