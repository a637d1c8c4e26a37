//! An open netCDF file, with limits on what its header can make the decoder allocate.

use std::ops::Range;
use std::sync::Arc;

use hdf5_reader::error::Error;
use hdf5_reader::storage::DynStorage;
use hdf5_reader::{Hdf5File, Storage, StorageBuffer};
use netcdf_reader::{NcFile, NcMetadataMode, NcOpenOptions, NcSliceInfo, NcSliceInfoElem, NcVariable};

use crate::fields::Refusal;
use crate::input::limits;

/// No more values than this are asked for at once, but for an axis.
pub(super) const SLICE_VALUES: u64 = 1 << 20;
/// The longest read from a classic file is a header or a slice.
const CLASSIC_READ_BYTES: usize = 16 << 20;
const OBJECT_HEADER_BYTES: usize = 4 << 20;

pub(super) struct File {
    netcdf: NcFile,
    /// The same file one layer down, which alone tells the sizes of chunks.
    hdf5: Option<Hdf5File>,
}

/// It refuses reads of more than so many bytes.
struct Capped(DynStorage, usize);

impl Storage for Capped {
    fn len(&self) -> u64 {
        self.0.len()
    }

    fn read_range(&self, offset: u64, count: usize) -> Result<StorageBuffer, Error> {
        if count > self.1 && count as u64 <= self.len() {
            return Err(Error::ResourceLimit(format!("a header or block of over {} MiB", self.1 >> 20)));
        }
        self.0.read_range(offset, count)
    }
}

impl File {
    pub fn open(storage: DynStorage) -> Result<Self, Refusal> {
        let part_bytes = limits::MODEL_PART_BYTES as usize;
        let is_classic = storage.read_range(0, 1)?[0] == b'C';
        let storage = Arc::new(Capped(storage, if is_classic { CLASSIC_READ_BYTES } else { part_bytes }));
        // Chunks are used one after another, so the cache need hold only the latest.
        let options = || NcOpenOptions {
            chunk_cache_bytes: part_bytes,
            chunk_cache_slots: 1,
            metadata_mode: NcMetadataMode::Lossy,
            max_chunk_bytes: part_bytes,
            max_read_bytes: part_bytes,
            max_object_header_bytes: OBJECT_HEADER_BYTES,
            ..NcOpenOptions::default()
        };
        let hdf5 =
            (!is_classic).then(|| Hdf5File::from_storage_with_options(storage.clone(), options().into()));
        let hdf5 = hdf5.transpose()?;
        if hdf5.as_ref().is_some_and(|file| file.superblock().eof_address > storage.len()) {
            return Err(Refusal::damaged("it is cut short"));
        }
        Ok(Self { netcdf: NcFile::from_storage_with_options(storage, options())?, hdf5 })
    }

    pub fn format(&self) -> &'static str {
        if self.hdf5.is_some() { "netCDF-4" } else { "netCDF-3" }
    }

    pub fn variables(&self) -> Result<&[NcVariable], Refusal> {
        Ok(self.netcdf.variables()?)
    }

    pub fn variable(&self, name: &str) -> Option<&NcVariable> {
        self.netcdf.variable(name).ok()
    }

    /// The producer, of a file that cfgrib made.
    pub fn centre(&self) -> Option<u16> {
        let name = self.netcdf.global_attribute("GRIB_centre").ok()?.value.as_string()?;
        [("kwbc", 7), ("rjtd", 34), ("cwao", 54), ("egrr", 74), ("edzw", 78), ("ecmf", 98)]
            .into_iter()
            .find_map(|(known, number)| (known == name).then_some(number))
    }

    /// The shape of a variable's chunks, if it is stored in such.
    pub fn chunk(&self, variable: &NcVariable) -> Result<Option<Vec<u32>>, Refusal> {
        let Some(file) = &self.hdf5 else { return Ok(None) };
        let chunk = file.dataset(&variable.name)?.chunks();
        let value_bytes = variable.dtype.size().unwrap_or(1) as u64;
        let bytes =
            chunk.iter().flatten().fold(value_bytes, |bytes, &size| bytes.saturating_mul(size.into()));
        if bytes > limits::MODEL_PART_BYTES {
            return Err(Refusal::unfit(
                format!(
                    "it has chunks of {} MiB, beyond the limit of {}",
                    bytes >> 20,
                    limits::MODEL_PART_BYTES >> 20
                ),
                "store it in smaller ones, as with `nccopy -c`",
            ));
        }
        Ok(chunk)
    }

    /// A classic file does not state its length, so the variable's last value is tried.
    pub fn check_whole(&self, variable: &NcVariable) -> Result<(), Refusal> {
        if self.hdf5.is_none() {
            let last: Vec<_> = variable.dimensions.iter().map(|axis| axis.size - 1..axis.size).collect();
            self.slice(&variable.name, &last)?;
        }
        Ok(())
    }

    /// All the values of a latitude or longitude.
    pub fn axis(&self, name: &str) -> Result<Vec<f64>, Refusal> {
        self.whole(self.netcdf.variable(name)?, limits::MODEL_AXIS)
    }

    /// All the values of a coordinate that has no more than `most`.
    pub fn whole(&self, variable: &NcVariable, most: usize) -> Result<Vec<f64>, Refusal> {
        let count = variable.dimensions.iter().fold(1_u64, |count, axis| count.saturating_mul(axis.size));
        if count > most as u64 {
            return Err(Refusal::oversized(format_args!("a coordinate of {count} values")));
        }
        Ok(self.netcdf.read_variable_unpacked_masked(&variable.name)?.into_iter().collect())
    }

    /// Unpacked values with the last dimension fastest, and NaN for a missing one.
    pub fn slice(&self, name: &str, ranges: &[Range<u64>]) -> Result<Vec<f64>, Refusal> {
        let part =
            |range: &Range<u64>| NcSliceInfoElem::Slice { start: range.start, end: range.end, step: 1 };
        let array = match ranges {
            [] => self.netcdf.read_variable_unpacked_masked(name)?,
            _ => {
                let selections = ranges.iter().map(part).collect();
                self.netcdf.read_variable_slice_unpacked_masked(name, &NcSliceInfo { selections })?
            }
        };
        let count: u64 = ranges.iter().map(|range| range.end - range.start).product();
        let values = array.as_slice().filter(|values| values.len() as u64 == count);
        values
            .map(<[f64]>::to_vec)
            .ok_or_else(|| Refusal::damaged("a variable is smaller than its dimensions"))
    }
}

/// An attribute's text; empty if there is none.
pub(super) fn text(variable: &NcVariable, name: &str) -> String {
    let text = variable.attribute(name).and_then(|attribute| attribute.value.as_string());
    text.map_or(String::new(), |text| text.trim_matches([' ', '\0']).to_owned())
}
