//! Variables as the bytes of a classic netCDF file: a whole small file, or the header of a large one.

use std::cell::RefCell;
use std::fmt::Debug;
use std::io::{self, Cursor, Seek, SeekFrom, Write};
use std::rc::Rc;

use netcdf3::error::{InvalidDataSet, WriteError};
use netcdf3::{DataSet, DataType, FileWriter, Version};

const TIME: &str = "time";
const LETTERS: &str = "name_strlen";
/// Text is padded to the length of a RINEX marker name, so that stations' files can be joined.
const TEXT_BYTES: usize = 60;

pub enum NcValues {
    Scalar(f64),
    Text(String),
    Doubles(Vec<f64>),
    Floats(Vec<f32>),
    Integers(Vec<i32>),
    Shorts(Vec<i16>),
    Bytes(Vec<i8>),
}

impl NcValues {
    /// Whole numbers in the same type as these, which must be wide enough.
    pub fn like(&self, numbers: impl IntoIterator<Item = i32>) -> Self {
        let numbers = numbers.into_iter();
        match self {
            Self::Bytes(_) => Self::Bytes(numbers.map(|number| number as i8).collect()),
            Self::Shorts(_) => Self::Shorts(numbers.map(|number| number as i16).collect()),
            _ => Self::Integers(numbers.collect()),
        }
    }

    /// No values, in the narrowest type that holds whole numbers up to `greatest`.
    pub fn holding(greatest: i32) -> Self {
        match greatest {
            ..128 => Self::Bytes(Vec::new()),
            128..32_768 => Self::Shorts(Vec::new()),
            _ => Self::Integers(Vec::new()),
        }
    }

    /// As the file stores them.
    pub fn to_bytes(&self) -> Vec<u8> {
        match self {
            Self::Scalar(value) => value.to_be_bytes().into(),
            Self::Text(text) => text.as_bytes().into(),
            Self::Doubles(values) => values.iter().flat_map(|value| value.to_be_bytes()).collect(),
            Self::Floats(values) => values.iter().flat_map(|value| value.to_be_bytes()).collect(),
            Self::Integers(values) => values.iter().flat_map(|value| value.to_be_bytes()).collect(),
            Self::Shorts(values) => values.iter().flat_map(|value| value.to_be_bytes()).collect(),
            Self::Bytes(values) => values.iter().flat_map(|value| value.to_be_bytes()).collect(),
        }
    }

    fn data_type(&self) -> DataType {
        match self {
            Self::Scalar(_) | Self::Doubles(_) => DataType::F64,
            Self::Text(_) => DataType::U8,
            Self::Floats(_) => DataType::F32,
            Self::Integers(_) => DataType::I32,
            Self::Shorts(_) => DataType::I16,
            Self::Bytes(_) => DataType::I8,
        }
    }
}

pub struct NcVariable {
    pub name: String,
    pub values: NcValues,
    attributes: Vec<(&'static str, NcValues)>,
}

impl NcVariable {
    pub fn new(name: &str, long_name: &str, values: NcValues) -> Self {
        Self::bare(name, values).text("long_name", long_name)
    }

    /// One with no attributes, as bounds are.
    pub fn bare(name: &str, values: NcValues) -> Self {
        Self { name: name.into(), values, attributes: Vec::new() }
    }

    pub fn attribute(mut self, key: &'static str, values: NcValues) -> Self {
        self.attributes.push((key, values));
        self
    }

    pub fn text(self, key: &'static str, text: &str) -> Self {
        self.attribute(key, NcValues::Text(text.into()))
    }

    fn define_along_time(&self, set: &mut DataSet) -> Result<(), InvalidDataSet> {
        match &self.values {
            NcValues::Scalar(_) => self.define(set, &[]),
            NcValues::Text(text) => {
                set.add_fixed_dim(LETTERS, padded(text).len())?;
                self.define(set, &[LETTERS])
            }
            _ => self.define(set, &[TIME]),
        }
    }

    fn define(&self, set: &mut DataSet, dimensions: &[&str]) -> Result<(), InvalidDataSet> {
        let name = &self.name;
        set.add_var(name, dimensions, self.values.data_type())?;
        self.attributes.iter().try_for_each(|(key, values)| match values {
            NcValues::Scalar(value) => set.add_var_attr_f64(name, key, vec![*value]),
            NcValues::Text(text) => set.add_var_attr_string(name, key, text),
            NcValues::Doubles(values) => set.add_var_attr_f64(name, key, values.clone()),
            NcValues::Floats(values) => set.add_var_attr_f32(name, key, values.clone()),
            NcValues::Integers(values) => set.add_var_attr_i32(name, key, values.clone()),
            NcValues::Shorts(values) => set.add_var_attr_i16(name, key, values.clone()),
            NcValues::Bytes(values) => set.add_var_attr_i8(name, key, values.clone()),
        })
    }

    fn write(&self, writer: &mut FileWriter) -> Result<(), WriteError> {
        match &self.values {
            NcValues::Scalar(value) => writer.write_var_f64(&self.name, &[*value]),
            NcValues::Text(text) => writer.write_var_u8(&self.name, &padded(text)),
            NcValues::Doubles(values) => writer.write_var_f64(&self.name, values),
            NcValues::Floats(values) => writer.write_var_f32(&self.name, values),
            NcValues::Integers(values) => writer.write_var_i32(&self.name, values),
            NcValues::Shorts(values) => writer.write_var_i16(&self.name, values),
            NcValues::Bytes(values) => writer.write_var_i8(&self.name, values),
        }
    }
}

fn padded(text: &str) -> Vec<u8> {
    let mut bytes = text.as_bytes().to_vec();
    bytes.resize(bytes.len().max(1).next_multiple_of(TEXT_BYTES), 0);
    bytes
}

/// Time is the record dimension, along which tools such as `ncrcat` join days.
pub fn encode(
    attributes: &[(&str, String)],
    times: usize,
    variables: &[NcVariable],
) -> Result<Vec<u8>, String> {
    let mut set = DataSet::new();
    set.set_unlimited_dim(TIME, times).map_err(refusal)?;
    attributes.iter().try_for_each(|(key, text)| set.add_global_attr_string(key, text)).map_err(refusal)?;
    variables.iter().try_for_each(|variable| variable.define_along_time(&mut set)).map_err(refusal)?;

    let memory = SharedMemory::default();
    let mut writer = FileWriter::open_seek_write("", Box::new(memory.clone())).map_err(refusal)?;
    writer.set_def(&set, Version::Classic, 0).map_err(refusal)?;
    variables.iter().try_for_each(|variable| variable.write(&mut writer)).map_err(refusal)?;
    writer.close().map_err(refusal)?;
    Ok(memory.0.take().into_inner())
}

/// The header of a file with fixed dimensions and 64-bit offsets, and where its variables' values belong.
pub struct Layout {
    pub header: Vec<u8>,
    /// Where each variable starts, and last where the file ends.
    pub offsets: Vec<u64>,
}

impl Layout {
    /// Only the types of the variables' values count.
    pub fn new<'a>(
        attributes: &[(&str, String)],
        dimensions: &[(String, usize)],
        variables: impl Iterator<Item = (&'a NcVariable, Vec<&'a str>)>,
    ) -> Result<Self, String> {
        let mut set = DataSet::new();
        dimensions.iter().try_for_each(|(name, length)| set.add_fixed_dim(name, *length)).map_err(refusal)?;
        attributes
            .iter()
            .try_for_each(|(key, text)| set.add_global_attr_string(key, text))
            .map_err(refusal)?;
        for (variable, dimensions) in variables {
            variable.define(&mut set, &dimensions).map_err(refusal)?;
        }
        let sizes: Vec<u64> = set.get_vars().iter().map(|variable| variable.chunk_size() as u64).collect();
        // The format allows twice this, but `netcdf3` cannot state such a size.
        if sizes.iter().any(|&size| size > i32::MAX as u64) {
            return Err("a variable would exceed 2 GiB; merge fewer stations or days, or take means".into());
        }
        let memory = SharedMemory::default();
        let mut writer = FileWriter::open_seek_write("", Box::new(memory.clone())).map_err(refusal)?;
        writer.set_def(&set, Version::Offset64Bit, 0).map_err(refusal)?;
        let header = memory.0.take().into_inner();
        let mut offsets = vec![header.len() as u64];
        sizes.iter().for_each(|size| offsets.push(offsets[offsets.len() - 1] + size));
        Ok(Self { header, offsets })
    }
}

fn refusal(cause: impl Debug) -> String {
    format!("netCDF cannot hold this result ({cause:?}); choose another format")
}

/// `FileWriter` takes its output and never gives it back.
#[derive(Clone, Default)]
struct SharedMemory(Rc<RefCell<Cursor<Vec<u8>>>>);

impl Write for SharedMemory {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for SharedMemory {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.0.borrow_mut().seek(position)
    }
}
