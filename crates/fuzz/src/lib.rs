//! What the fuzz targets share.

#[path = "../../ingest/tests/readers/contract.rs"]
mod contract;

use libfuzzer_sys::Corpus;
pub use zenwet_ingest::Kind;
use zenwet_ingest::Source;

/// Holds the reader of one kind of file to its contract. Input that drifts to another kind is not kept.
pub fn read_as(kind: Kind, bytes: &[u8]) -> Corpus {
    // The name gives the year to formats that lack it.
    let source = Source::bytes("SITEhr_2031.plt", bytes);
    // Weather models come in zip archives, which have a reader of their own.
    let found = if kind == Kind::ModelFields { source.kind().ok() } else { Some(Kind::of(bytes)) };
    if found != Some(kind) {
        return Corpus::Reject;
    }
    let _refusal_is_fine = contract::any_file(&source);
    Corpus::Keep
}
