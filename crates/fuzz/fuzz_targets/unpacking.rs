#![no_main]

use libfuzzer_sys::fuzz_target;
use zenwet_ingest::Source;

fuzz_target!(|bytes: &[u8]| {
    let source = Source::bytes("x", bytes);
    let (Ok(content), Ok(mut stream)) = (source.load(), source.stream()) else { return };
    let mut lines = content.lines();
    while let Ok(Some(line)) = stream.next_line() {
        assert_eq!(Some(line.bytes), lines.next().map(|line| line.bytes));
    }
});
