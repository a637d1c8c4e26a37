//! What every reader stands on: opening, unpacking, lines, numbers, errors and limits.

mod bytes;
mod checksum;
mod document;
mod error;
mod excerpts;
pub(crate) mod fixed;
pub(crate) mod kind;
pub mod limits;
mod line;
mod listing;
mod loaded;
mod lzw;
pub mod number;
mod own_files;
mod source;
pub(crate) mod store;
mod stream;
mod text;
mod unpack;
mod zip_members;

pub use checksum::checksum_of;
pub(crate) use document::Document;
pub(crate) use error::{FETCH_AGAIN, Fault};
pub use error::{InputError, Result};
pub use kind::Kind;
pub use line::{Line, Lines};
pub use listing::list_files;
pub use loaded::Loaded;
pub use own_files::OwnFile;
pub(crate) use source::HEAD_BYTES;
pub use source::{Content, Source};
pub use stream::LineStream;
pub use text::{Decoding, decode_text, excerpt};
