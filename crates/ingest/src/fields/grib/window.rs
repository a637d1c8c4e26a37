//! Small reads from a large file.

use hdf5_reader::{Storage, StorageBuffer};

use crate::fields::Refusal;

/// A message's headers usually fit in one read of this size.
const BLOCK_BYTES: usize = 2048;

/// A file, with the last block that was read from it.
pub(super) struct Window<'a> {
    storage: &'a dyn Storage,
    start: u64,
    block: StorageBuffer,
}

impl<'a> Window<'a> {
    pub fn new(storage: &'a dyn Storage) -> Self {
        Self { storage, start: 0, block: StorageBuffer::from_vec(Vec::new()) }
    }

    /// How many bytes there are from an offset on.
    pub fn left(&self, offset: u64) -> u64 {
        self.storage.len().saturating_sub(offset)
    }

    pub fn bytes(&mut self, offset: u64, count: usize) -> Result<&[u8], Refusal> {
        let left = self.left(offset);
        if count as u64 > left {
            return Err(Refusal::damaged("it is cut short"));
        }
        if offset < self.start || offset + count as u64 > self.start + self.block.len() as u64 {
            let length = (count.max(BLOCK_BYTES) as u64).min(left) as usize;
            (self.block, self.start) = (self.storage.read_range(offset, length)?, offset);
        }
        Ok(&self.block[(offset - self.start) as usize..][..count])
    }

    /// A big-endian number of up to eight bytes.
    pub fn number(&mut self, offset: u64, count: usize) -> Result<u64, Refusal> {
        Ok(self.bytes(offset, count)?.iter().fold(0, |number, &byte| number << 8 | u64::from(byte)))
    }
}
