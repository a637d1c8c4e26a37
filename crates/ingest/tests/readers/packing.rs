//! Compressors for making test input.

use std::collections::HashMap;
use std::io::{Cursor, Write};

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn bzip2(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        archive
            .start_file(*name, zip::write::SimpleFileOptions::default().compression_level(Some(1)))
            .unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// Unix `compress` with codes of up to `widest` bits. It starts afresh whenever its table is full.
pub fn compress(bytes: &[u8], widest: usize) -> Vec<u8> {
    const CLEAR: usize = 256;
    let mut output = vec![0x1f, 0x9d, 0x80 | widest as u8];
    let (mut width, mut group) = (9, Vec::new());
    let mut flush = |group: &mut Vec<usize>, width: usize, is_padded: bool| {
        let bits = group.iter().rev().fold(0u128, |bits, &code| bits << width | code as u128);
        let length = if is_padded && !group.is_empty() { width } else { (group.len() * width).div_ceil(8) };
        output.extend(&bits.to_le_bytes()[..length]);
        group.clear();
    };
    let (mut table, mut rest) = (HashMap::new(), bytes);
    while let [first, tail @ ..] = rest {
        let mut code = usize::from(*first);
        rest = tail;
        while let Some(&longer) = rest.first().and_then(|byte| table.get(&(code, *byte))) {
            (code, rest) = (longer, &rest[1..]);
        }
        group.push(code);
        let next_code = CLEAR + 1 + table.len();
        if group.len() == 8 || (next_code == 1 << width && width < widest) {
            flush(&mut group, width, true);
        }
        if next_code == 1 << widest {
            group.push(CLEAR);
            flush(&mut group, width, true);
            (table, width) = (HashMap::new(), 9);
        } else if let Some(&byte) = rest.first() {
            table.insert((code, byte), next_code);
            width += usize::from(next_code == 1 << width);
        }
    }
    flush(&mut group, width, false);
    output
}
