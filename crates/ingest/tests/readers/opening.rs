//! Compression, encodings, lines, numbers and limits.

use std::fs;

use encoding_rs::{EUC_KR, GBK, WINDOWS_1251};
use proptest::prelude::*;
use zenwet_ingest::input::{Decoding, decode_text, limits, number};
use zenwet_ingest::{Kind, Result, Source, list_files};

use crate::packing::{bzip2, compress, gzip, zip};
use crate::{sample, seeded};

fn streamed_lines(bytes: &[u8]) -> Result<(Vec<Vec<u8>>, String)> {
    let (mut stream, mut lines) = (Source::bytes("x", bytes).stream()?, Vec::new());
    while let Some(line) = stream.next_line()? {
        assert_eq!(line.number, lines.len() + 1);
        lines.push(line.bytes.to_vec());
    }
    Ok((lines, stream.finish((), Vec::new())?.checksum))
}

fn refusal(bytes: &[u8]) -> String {
    streamed_lines(bytes).unwrap_err().to_string()
}

fn pack(bytes: &[u8], method: usize) -> Vec<u8> {
    match method {
        0 => gzip(bytes),
        1 => bzip2(bytes),
        2 => zip(&[("a", bytes)]),
        3 => compress(bytes, 10),
        4 => compress(bytes, 16),
        _ => [gzip(&bytes[..bytes.len() / 2]), gzip(&bytes[bytes.len() / 2..]), vec![0; 9]].concat(),
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn any_nesting_gives_the_same_lines(
        pattern in prop::collection::vec("[ab0-9 ]{0,90}|x{0,900}", 1..40),
        copies in 1..150usize,
        line_end in "\r?\n",
        mark in "\u{feff}?",
        methods in prop::collection::vec(0..6usize, 0..=limits::NESTING),
    ) {
        let lines: Vec<Vec<u8>> = (0..copies).flat_map(|copy| pattern.iter().map(move |line| format!("{copy}{line}").into_bytes())).collect();
        let stored = methods.iter().fold([mark.as_bytes(), &lines.join(line_end.as_bytes())].concat(), |bytes, &method| pack(&bytes, method));
        let checksum = format!("{:032x}", twox_hash::XxHash3_128::oneshot(&stored));
        let content = Source::bytes("x", &stored).load().unwrap();
        prop_assert!(content.lines().map(|line| line.bytes).eq(&lines));
        prop_assert_eq!(&content.checksum, &checksum);
        prop_assert!(streamed_lines(&stored).unwrap() == (lines, checksum));
    }

    #[test]
    fn a_cut_or_flipped_archive_is_refused_or_intact(method in 0..3usize, place in 0.05..1.0f64, is_cut: bool) {
        let text = sample("orbits.sp3");
        let mut stored = pack(text.as_bytes(), method);
        let place = (place * stored.len() as f64) as usize;
        if is_cut { stored.truncate(place) } else { stored[place] ^= 0x10 }
        match Source::bytes("x", &stored).load() {
            Ok(content) => prop_assert!(!is_cut && content.text() == text),
            Err(error) => prop_assert!(error.to_string().starts_with('x')),
        }
    }
}

proptest! {
    #![proptest_config(seeded(5000))]

    #[test]
    fn numbers_equal_the_standard_parser(text in " {0,2}[+-]?[0-9]{0,20}\\.?[0-9]{0,20}([EeDd][+-]?[0-9]{0,3})? ?|[0-9 .eE+:/-]{0,12}") {
        let expected = text.trim().replace(['D', 'd'], "e").parse().ok().filter(|value: &f64| value.is_finite());
        prop_assert_eq!(number::decimal(text.as_bytes()), expected);
        if text.trim().len() <= 18 {
            prop_assert_eq!(number::integer(text.as_bytes()), text.trim().parse().ok());
        }
    }
}

#[test]
fn encodings_are_told_apart() {
    assert_eq!(decode_text(&encoding_rs::SHIFT_JIS.encode("気温(℃)").0), "気温(℃)");
    assert_eq!(decode_text(b"Temp\xe9rature \xb0C"), "Température °C");
    assert_eq!(Decoding::of(b"Concei\xe7\xe3o").doubt("x".as_ref()), None);
    assert_eq!(Decoding::of(&"time\n気温".as_bytes()[..9]), Decoding::default());
    for (encoding, name) in [
        (GBK, "北京房山"),
        (WINDOWS_1251, "Новосибирск"),
        (WINDOWS_1251, "иркутска"),
        (EUC_KR, "대전 관측소"),
    ] {
        let bytes = encoding.encode(name).0;
        assert_eq!(decode_text(&bytes), name);
        assert!(Decoding::of(&bytes).doubt("x".as_ref()).unwrap().message.contains(encoding.name()));
    }
    for mark in ["", "\u{feff}"] {
        for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            let bytes: Vec<u8> = format!("{mark}time,気温").encode_utf16().flat_map(to_bytes).collect();
            assert_eq!(Source::bytes("x", bytes).load().unwrap().text(), "time,気温");
        }
    }
}

#[test]
fn limits_and_other_compressions_are_named() {
    let nested = (0..=limits::NESTING).fold(b"text".to_vec(), |bytes, _| gzip(&bytes));
    assert!(refusal(&nested).contains("limit of 4 layers"));
    let long = [&b"one\n"[..], &vec![b'x'; limits::LINE_BYTES + 1], b"\n"].concat();
    assert!(refusal(&long).starts_with("x, line 2: the line is longer than the limit"));
    assert!(refusal(b"\xfd7zXZ\0....").contains("xz; unpack it first"));
    assert!(refusal(&zip(&[("a", b"one"), ("b", b"two")])).contains("holds 2 files"));
    assert!(refusal(&gzip(&zip(&[("a", b"one"), ("b", b"two")]))).contains("inside another archive"));
    #[cfg(unix)]
    assert!(Source::file("/dev/zero").kind().unwrap_err().problem.contains("a pipe or a device"));
}

#[test]
fn a_zip_of_many_files_yields_its_observations() {
    let text = sample("observations-2.rnx");
    let stored = zip(&[("notes", b"Read me"), ("a", &gzip(text.as_bytes())), ("b", text.as_bytes())]);
    assert_eq!(Source::bytes("x", stored).load().unwrap().text(), text.repeat(2));
}

#[test]
fn kinds_are_told_from_content() {
    for (name, kind) in [
        ("observations-2.rnx", Kind::Observations),
        ("observations-3.crx", Kind::Observations),
        ("orbits.sp3", Kind::Orbits),
        ("clocks.clk", Kind::Clocks),
        ("antennas.atx", Kind::Antennas),
        ("loading.blq", Kind::Loading),
        ("pole.erp", Kind::Pole),
        ("pole.finals", Kind::Pole),
        ("biases.bia", Kind::Biases),
        ("biases.dcb", Kind::Biases),
        ("attitude.obx", Kind::Attitude),
    ] {
        assert_eq!(Kind::of(sample(name).as_bytes()), kind, "{name}");
    }
    assert_eq!(Kind::of(b"\n<!DOCTYPE html>\n<title>Log in</title>"), Kind::WebPage);
    assert_eq!(Kind::of(b" \r\n"), Kind::Empty);
    assert_eq!(Kind::of(b"Dear colleague"), Kind::Unknown);
}

#[test]
fn folders_are_listed_in_order_without_hidden_files_or_loops() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name);
    fs::create_dir(path("b")).unwrap();
    for name in ["c", "b/x", "a", ".hidden"] {
        fs::write(path(name), "").unwrap();
    }
    #[cfg(unix)]
    std::os::unix::fs::symlink(folder.path(), path("b/loop")).unwrap();
    assert_eq!(list_files(folder.path()).unwrap(), ["a", "b/x", "c"].map(path));
    assert!(list_files(&path("absent")).unwrap_err().to_string().contains("no such file"));
}
