#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};
use zenwet_fuzz::{Kind, read_as};

fuzz_target!(|bytes: &[u8]| -> Corpus { read_as(Kind::ModelFields, bytes) });
