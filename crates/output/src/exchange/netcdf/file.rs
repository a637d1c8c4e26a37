//! Variables along one time axis, as the bytes of a classic netCDF file.

use std::cell::RefCell;
use std::fmt::Debug;
use std::io::{self, Cursor, Seek, SeekFrom, Write};
use std::rc::Rc;

use netcdf3::error::{InvalidDataSet, WriteError};
use netcdf3::{DataSet, FileWriter, Version};

const TIME: &str = "time";
const LETTERS: &str = "name_strlen";
/// Text is padded to the length of a RINEX marker name, so that stations' files can be joined.
const TEXT_BYTES: usize = 60;

/// In a variable, the lists run along time.
pub enum NcValues {
    Scalar(f64),
    Text(String),
    Doubles(Vec<f64>),
    Floats(Vec<f32>),
    Integers(Vec<i32>),
}

pub struct NcVariable {
    name: String,
    values: NcValues,
    attributes: Vec<(&'static str, NcValues)>,
}

impl NcVariable {
    pub fn new(name: &str, long_name: &str, values: NcValues) -> Self {
        Self { name: name.into(), values, attributes: Vec::new() }.text("long_name", long_name)
    }

    pub fn attribute(mut self, key: &'static str, values: NcValues) -> Self {
        self.attributes.push((key, values));
        self
    }

    pub fn text(self, key: &'static str, text: &str) -> Self {
        self.attribute(key, NcValues::Text(text.into()))
    }

    fn define(&self, set: &mut DataSet) -> Result<(), InvalidDataSet> {
        let name = &self.name;
        match &self.values {
            NcValues::Scalar(_) => set.add_var_f64::<&str>(name, &[]),
            NcValues::Text(text) => {
                set.add_fixed_dim(LETTERS, padded(text).len())?;
                set.add_var_u8(name, &[LETTERS])
            }
            NcValues::Doubles(_) => set.add_var_f64(name, &[TIME]),
            NcValues::Floats(_) => set.add_var_f32(name, &[TIME]),
            NcValues::Integers(_) => set.add_var_i32(name, &[TIME]),
        }?;
        self.attributes.iter().try_for_each(|(key, values)| match values {
            NcValues::Scalar(value) => set.add_var_attr_f64(name, key, vec![*value]),
            NcValues::Text(text) => set.add_var_attr_string(name, key, text),
            NcValues::Doubles(values) => set.add_var_attr_f64(name, key, values.clone()),
            NcValues::Floats(values) => set.add_var_attr_f32(name, key, values.clone()),
            NcValues::Integers(values) => set.add_var_attr_i32(name, key, values.clone()),
        })
    }

    fn write(&self, writer: &mut FileWriter) -> Result<(), WriteError> {
        match &self.values {
            NcValues::Scalar(value) => writer.write_var_f64(&self.name, &[*value]),
            NcValues::Text(text) => writer.write_var_u8(&self.name, &padded(text)),
            NcValues::Doubles(values) => writer.write_var_f64(&self.name, values),
            NcValues::Floats(values) => writer.write_var_f32(&self.name, values),
            NcValues::Integers(values) => writer.write_var_i32(&self.name, values),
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
    variables.iter().try_for_each(|variable| variable.define(&mut set)).map_err(refusal)?;

    let memory = SharedMemory::default();
    let mut writer = FileWriter::open_seek_write("", Box::new(memory.clone())).map_err(refusal)?;
    writer.set_def(&set, Version::Classic, 0).map_err(refusal)?;
    variables.iter().try_for_each(|variable| variable.write(&mut writer)).map_err(refusal)?;
    writer.close().map_err(refusal)?;
    Ok(memory.0.take().into_inner())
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
