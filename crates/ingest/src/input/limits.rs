//! Bounds on input, far above real use, so that a damaged file is refused before it exhausts the machine.

/// Unpacked size of a file that is read as a stream. A 1 Hz multi-system day has about 1 GiB.
pub const STREAMED_BYTES: u64 = 8 << 30;
/// Unpacked size of a file that is held in memory, and the size of a zip archive.
pub const LOADED_BYTES: u64 = 512 << 20;
/// Layers of compression around one file.
pub const NESTING: usize = 4;
/// Files in a zip archive.
pub const ZIP_MEMBERS: usize = 1_000;
/// Length of a line in a streamed file.
pub const LINE_BYTES: usize = 32 << 10;
/// Lines in a header, and lines in a row that carry no data.
pub const HEADER_LINES: usize = 50_000;
/// Observation types of one system.
pub const OBSERVATION_TYPES: usize = 128;
/// Epochs in an observation file. A 50 Hz day has 4.3 million.
pub const OBSERVATION_EPOCHS: usize = 10_000_000;
/// Values kept from one station's observations. A 1 Hz multi-system day has about 30 million.
pub const OBSERVATION_VALUES: usize = 200_000_000;
/// Epochs times satellites in an orbit, clock or attitude file. A day of 5 s clocks has 2 million.
pub const PRODUCT_CELLS: usize = 20_000_000;
/// Satellite biases in a file. A daily one has about 2 000.
pub const BIASES: usize = 2_000_000;
/// Levels of folders searched below a path.
pub const FOLDER_DEPTH: usize = 8;
/// Nodes along one axis of a weather model's grid. A global one of 1 km has 43 200.
pub const MODEL_AXIS: usize = 100_000;
/// Nodes of a compressed GRIB field, which is decoded whole. A global one of 0.1° has 6.5 million.
pub const MODEL_NODES: usize = 10_000_000;
/// Pressure levels of a weather model. ERA5 has 37.
pub const MODEL_LEVELS: usize = 1_000;
/// Fields of a GRIB file that are of use, and times of a netCDF file.
pub const MODEL_FIELDS: usize = 2_000_000;
/// Size of a compressed GRIB message, and unpacked size of a netCDF chunk.
pub const MODEL_PART_BYTES: u64 = 64 << 20;
