//! Reading raw bytes within the limits.

use std::io::{self, Read};

use super::limits;

pub(super) type Reader = Box<dyn Read + Send>;

pub(super) const BUFFER_BYTES: usize = 64 << 10;

pub(super) fn unsupported(problem: impl Into<String>) -> io::Error {
    io::Error::new(io::ErrorKind::Unsupported, problem.into())
}

pub(super) fn too_large(limit: u64) -> io::Error {
    io::Error::new(
        io::ErrorKind::FileTooLarge,
        format!("it unpacks to more than the limit of {} MiB", limit >> 20),
    )
}

/// Fills `buffer` unless the input ends first, and returns the count.
pub(super) fn read_fully(reader: &mut impl Read, buffer: &mut [u8]) -> io::Result<usize> {
    let mut filled = 0;
    while filled < buffer.len() {
        match reader.read(&mut buffer[filled..]) {
            Ok(0) => break,
            Ok(count) => filled += count,
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            Err(cause) => return Err(cause),
        }
    }
    Ok(filled)
}

pub(super) fn read_all(reader: impl Read, expected_bytes: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    read_all_into(reader, expected_bytes, &mut bytes)?;
    Ok(bytes)
}

/// Reads to the end within the limit for files in memory. After an error `bytes` holds what came before.
pub(super) fn read_all_into(
    mut reader: impl Read,
    expected_bytes: usize,
    bytes: &mut Vec<u8>,
) -> io::Result<()> {
    let mut piece = vec![0; 2 * BUFFER_BYTES];
    bytes.try_reserve_exact(expected_bytes.min(limits::LOADED_BYTES as usize))?;
    loop {
        let count = read_fully(&mut reader, &mut piece)?;
        if (bytes.len() + count) as u64 > limits::LOADED_BYTES {
            return Err(too_large(limits::LOADED_BYTES));
        }
        bytes.try_reserve(count)?;
        bytes.extend_from_slice(&piece[..count]);
        if count < piece.len() {
            return Ok(());
        }
    }
}
