//! What the fuzz targets share.

#[path = "../../ingest/tests/readers/contract.rs"]
mod contract;

use libfuzzer_sys::Corpus;
pub use zenwet_ingest::Kind;
use zenwet_ingest::Source;

/// Holds the reader of one kind of file to its contract. Input that drifts to another kind is not kept.
pub fn read_as(kind: Kind, bytes: &[u8]) -> Corpus {
    if Kind::of(bytes) != kind {
        return Corpus::Reject;
    }
    // The name gives the year to formats that lack it.
    let _refusal_is_fine = contract::any_file(&Source::bytes("SITEhr_2031.plt", bytes));
    Corpus::Keep
}
