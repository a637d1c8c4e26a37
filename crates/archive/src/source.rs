//! Where one file is asked for, and with which login.

use std::fs;

use crate::address::{self, Origin};
use crate::table::Table;
use crate::transfer::Login;
use crate::{Options, netrc};

pub struct Source {
    /// Its name in the table.
    pub archive: String,
    pub url: String,
    login_origin: Option<Origin>,
}

impl Source {
    /// A path in an archive, or in its mirror. `None` if the archive is switched off.
    pub fn new(table: &Table, options: &Options, archive: &str, path: &str) -> Option<Self> {
        let entry = table.archives.get(archive)?;
        let url = address::join(&[entry.url.as_ref()?, path]);
        let (url, login_origin) = match &options.mirror {
            Some(mirror) => (address::at_mirror(mirror, &url), None),
            None => (url, entry.login.as_deref().and_then(Origin::of)),
        };
        Some(Self { archive: archive.to_owned(), url, login_origin })
    }

    pub fn needs_login(&self) -> bool {
        self.login_origin.is_some()
    }

    /// The error is the remedy for a login that is needed and not at hand.
    pub fn login(&self, options: &Options) -> Result<Option<Login>, String> {
        let Some(origin) = &self.login_origin else { return Ok(None) };
        let bytes = options.netrc.as_ref().and_then(|path| fs::read(path).ok()).unwrap_or_default();
        let authorization =
            netrc::authorization(&String::from_utf8_lossy(&bytes), &origin.host).ok_or_else(|| {
                format!("it needs `machine {} login NAME password WORD` in .netrc", origin.host)
            })?;
        Ok(Some(Login { origin: origin.clone(), authorization }))
    }
}
