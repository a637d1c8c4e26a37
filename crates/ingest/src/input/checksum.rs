//! The checksum of a file as it is stored.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use twox_hash::XxHash3_128;

use super::bytes::Reader;

/// A checksum that grows beneath the decompressors while its owner reads above them. It tells changed files
/// apart; a cryptographic one would take a tenth of a whole run.
#[derive(Clone, Default)]
pub(super) struct Hasher(Arc<Mutex<XxHash3_128>>);

impl Hasher {
    pub(super) fn checksum(&self) -> String {
        format!("{:032x}", self.0.lock().unwrap_or_else(PoisonError::into_inner).finish_128())
    }
}

/// Hashes what passes.
pub(super) struct Hashing(pub Reader, pub Hasher);

impl Read for Hashing {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        self.1.0.lock().unwrap_or_else(PoisonError::into_inner).write(&buffer[..count]);
        Ok(count)
    }
}

/// The checksum that reading this file would give, without unpacking it.
pub fn checksum_of(path: &Path) -> io::Result<String> {
    let hasher = Hasher::default();
    io::copy(&mut Hashing(Box::new(File::open(path)?), hasher.clone()), &mut io::sink())?;
    Ok(hasher.checksum())
}
