//! Every sample of every format, damaged at random: each is read within its contract, or refused.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use zenwet_ingest::{Source, list_files};

use crate::{contract, fixtures, seeded};

const INSERTS: [&str; 14] =
    ["", " ", "\n", "-", "0", "9", "99999999999999999999", ".", "E+308", "NaN", "&", "é", ",", "\0"];

#[derive(Clone, Debug)]
enum Damage {
    Overwrite(&'static str),
    Insert(&'static str),
    Delete(usize),
    DropLine,
    RepeatLine,
    Cut,
}

fn damage(bytes: &mut Vec<u8>, place: usize, damage: &Damage) {
    let start = bytes[..place].iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
    let line = bytes[start..].split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default().to_vec();
    let (from, length, new) = match *damage {
        Damage::Overwrite(text) => (place, text.len(), text.as_bytes()),
        Damage::Insert(text) => (place, 0, text.as_bytes()),
        Damage::Delete(length) => (place, length, &[][..]),
        Damage::DropLine => (start, line.len(), &[][..]),
        Damage::RepeatLine => (start, 0, &line[..]),
        Damage::Cut => (place, bytes.len(), &[][..]),
    };
    bytes.splice(from..bytes.len().min(from + length), new.iter().copied());
}

#[test]
fn no_damage_breaks_a_reader() {
    let kinds = prop_oneof![
        4 => select(&INSERTS[..]).prop_map(Damage::Overwrite),
        2 => select(&INSERTS[..]).prop_map(Damage::Insert),
        1 => (1..30usize).prop_map(Damage::Delete),
        1 => Just(Damage::DropLine),
        1 => Just(Damage::RepeatLine),
        1 => Just(Damage::Cut),
    ];
    let damages = prop::collection::vec((any::<Index>(), kinds), 1..4);
    for path in list_files(&fixtures().join("samples")).unwrap() {
        let sound = std::fs::read(&path).unwrap();
        let outcome = contract::any_file(&Source::file(&path));
        assert_eq!(outcome.is_err(), path.ends_with("cut-harmonics.dat"), "{outcome:?}");
        proptest!(seeded(400), |(damages in &damages)| {
            let mut bytes = sound.clone();
            for (place, kind) in &damages {
                let place = place.index(bytes.len() + 1);
                damage(&mut bytes, place, kind);
            }
            if let Err(error) = contract::any_file(&Source::bytes(&path, bytes)) {
                prop_assert!(error.file == path && !error.problem.is_empty() && !error.remedy.is_empty());
            }
        });
    }
}
