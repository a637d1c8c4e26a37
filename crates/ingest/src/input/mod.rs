//! What every reader stands on: opening, unpacking, lines, numbers, errors and limits.

mod document;
mod error;
mod excerpts;
pub(crate) mod fixed;
mod kind;
pub mod limits;
mod line;
mod listing;
mod lzw;
pub mod number;
mod own_files;
mod source;
mod stream;
mod text;
mod unpack;
mod zip_members;

pub(crate) use document::Document;
pub(crate) use error::{FETCH_AGAIN, Fault};
pub use error::{InputError, Result};
pub use kind::Kind;
pub use line::{Line, Lines};
pub use listing::list_files;
pub use own_files::OwnFile;
pub use source::{Content, Loaded, Source, checksum_of};
pub use stream::LineStream;
pub use text::{Decoding, decode_text, excerpt};
