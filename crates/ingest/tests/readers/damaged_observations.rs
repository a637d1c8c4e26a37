//! Observation files that are cut, garbled or loosely written: each gives its sound epochs, and no wrong value.

use zenwet_core::diagnostic::Bearing;
use zenwet_core::observations::Observations;
use zenwet_ingest::{Loaded, Source, observations};

use crate::observation_files::{Values, values};
use crate::packing::{compress, gzip};
use crate::rinex_writer::{Epoch, Rinex, labelled};
use crate::{at, edited};

const EPOCHS: usize = 200;

fn file(version: f64) -> Rinex {
    let names = if version < 3.0 { ["C1", "L1", "L2"] } else { ["C1C", "L1C", "L2W"] }.map(String::from);
    let epoch = |index: i32| {
        let record = |number: i32| {
            let value = |(name, place): (&String, i32)| {
                (name.clone(), (2e7 + f64::from(index * index * number + place), ' '))
            };
            (format!("G{number:02}"), names.iter().zip(0..).map(value).collect())
        };
        Epoch { time: at(60 * index), flag: 0, records: (1..=4).map(record).collect(), events: Vec::new() }
    };
    let header = vec![labelled("        0.1000        0.0000        0.0000", "ANTENNA: DELTA H/E/N")];
    Rinex {
        version,
        header,
        epochs: (0..EPOCHS as i32).map(epoch).collect(),
        types: [('G', names.to_vec())].into(),
    }
}

/// Plain and compact, in versions 2 and 3.
fn dialects() -> [String; 4] {
    [file(2.11).plain(), file(3.04).plain(), file(2.11).compact(3), file(3.04).compact(3)]
}

fn read(bytes: impl AsRef<[u8]>) -> Loaded<Observations> {
    observations::read(&Source::bytes("x", bytes), &|_, _| true).unwrap()
}

fn whole(text: &str) -> Values {
    values(&read(text).value)
}

/// Returns the number of epochs.
#[track_caller]
fn assert_salvaged(damaged: impl AsRef<[u8]>, sound: &str, words: &str) -> usize {
    let (found, whole) = (read(damaged), whole(sound));
    assert!(values(&found.value).iter().all(|(key, value)| whole.get(key) == Some(value)));
    let said = found.diagnostics.iter().find(|said| said.bearing == Bearing::BadInput);
    assert!(said.is_some_and(|said| said.message.contains(words)), "{:?}", found.diagnostics);
    found.value.epochs.len()
}

#[test]
fn a_cut_costs_only_what_is_missing() {
    for text in dialects() {
        let cut = &text.trim_end()[..text.trim_end().len() - 4];
        assert_eq!(assert_salvaged(cut, &text, "cut short"), EPOCHS - 1);
        let noisy = [
            text.clone(),
            (0..3000_u64).map(|n| labelled(&n.pow(3).to_string(), "COMMENT") + "\n").collect(),
        ]
        .concat();
        let packed = gzip(noisy.as_bytes());
        assert_eq!(assert_salvaged(&packed[..packed.len() - 500], &text, "cut short"), EPOCHS);
        let source = Source::bytes("x", &packed[..packed.len() - 500]);
        let checksum = format!("{:032x}", twox_hash::XxHash3_128::oneshot(&packed[..packed.len() - 500]));
        assert_eq!(observations::read(&source, &|_, _| false).unwrap().checksum, checksum);
        let packed = compress(text.as_bytes(), 16);
        assert!(assert_salvaged(&packed[..packed.len() * 3 / 4], &text, "cut short") > EPOCHS / 2);
    }
}

#[test]
fn a_lost_or_garbled_line_costs_the_epochs_up_to_the_next_fresh_start() {
    for (text, is_compact) in dialects().into_iter().zip([false, false, true, true]) {
        let lines: Vec<&str> = text.split_inclusive('\n').collect();
        for place in lines.len() / 2..lines.len() / 2 + 6 {
            for junk in ["", "\0\0\0 ?7 \n"] {
                let damaged = [&lines[..place], &[junk], &lines[place + 1..]].concat().concat();
                let count = assert_salvaged(&damaged, &text, "passed over");
                assert!(count >= if is_compact { EPOCHS / 2 - 4 } else { EPOCHS - 3 }, "{count}");
                assert_eq!(assert_salvaged(damaged + &text, &text, "line"), EPOCHS);
            }
        }
    }
}

#[test]
fn banners_and_trailers_are_passed_over() {
    for text in dialects() {
        for extra in ["END OF FILE", "\n=====\nSent by the data centre\n\n"] {
            let found = read(format!("{extra}\n{text}{extra}\n{text}{extra}"));
            assert_eq!(values(&found.value), whole(&text));
            assert!(found.diagnostics.iter().all(|said| !said.is_warning()), "{:?}", found.diagnostics);
        }
    }
}

#[test]
fn epoch_lines_may_have_a_blank_more_or_less() {
    for text in &dialects()[..2] {
        for loose in ["0000000 0  4", "0000000   0  4", "0000000     4"] {
            let altered = text.replace("0000000  0  4", loose);
            assert!(altered != *text && whole(&altered) == whole(text), "{loose}");
        }
    }
}

#[test]
fn epochs_with_a_garbled_date_are_named_and_left_out() {
    for (place, count, shift_days) in [(0, 1, -7168), (50, 1, 1), (199, 1, 7305), (150, 50, 3653)] {
        let (mut garbled, sound) = (file(3.04), file(3.04).plain());
        for epoch in &mut garbled.epochs[place..place + count] {
            epoch.time = epoch.time.plus_seconds(f64::from(shift_days) * 86_400.0);
        }
        assert_eq!(assert_salvaged(garbled.plain(), &sound, "is wrong"), EPOCHS - count);
    }
}

#[test]
fn a_cut_label_is_understood_and_a_missing_height_is_said() {
    for label in ["ANTENNA: DEL", "Antenna: delta h/e/n", "ANTENNA:DELTA H/E/N"] {
        let found = read(edited("observations-3.rnx", "ANTENNA: DELTA H/E/N", label));
        assert_eq!(found.value.station.antenna.eccentricity_m.up, 1.25, "{label}");
    }
    let scaled = read(edited("observations-3.rnx", "SYS / SCALE FACTOR", "SYS / SCALE F"));
    assert_eq!(values(&scaled.value), whole(&crate::sample("observations-3.rnx")));
    let bare = Rinex { header: Vec::new(), ..file(3.04) };
    assert_eq!(read(bare.plain()).diagnostics[0].code, "no_antenna_height");
}

#[test]
fn corrections_in_the_header_are_said() {
    for (content, label, expected) in [
        ("G PROGRAM           igs20.atx", "SYS / PCVS APPLIED", Some("antenna_variations_applied")),
        ("G", "SYS / PCVS APPLIED", None),
        ("G PROGRAM           biases.dcb", "SYS / DCBS APPLIED", Some("code_biases_applied")),
        ("     1", "RCV CLOCK OFFS APPL", Some("clock_offsets_applied")),
        ("     0", "RCV CLOCK OFFS APPL", None),
        ("     1     2", "WAVELENGTH FACT L1/2", Some("half_wavelengths")),
        ("     1     1     2   G01   G02", "WAVELENGTH FACT L1/2", None),
        ("       90.0000", "ANTENNA: ZERODIR AZI", Some("antenna_mounting")),
        ("        0.0000        0.0000        1.0000", "ANTENNA: B.SIGHT XYZ", None),
        ("Новосибирск", "MARKER NAME", Some("encoding_guessed")),
    ] {
        let mut file = file(3.04);
        file.header.push(labelled(content, label));
        let diagnostics = read(encoding_rs::WINDOWS_1251.encode(&file.plain()).0).diagnostics;
        assert_eq!(diagnostics.first().map(|said| &*said.code), expected, "{content} {label}");
    }
}
