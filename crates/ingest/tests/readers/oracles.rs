//! Value for value against the `rinex` and `sp3` crates, on real files.

use std::collections::BTreeMap;
use std::io::BufReader;

use hifitime::Epoch;
use rayon::prelude::*;
use rinex::prelude::{Rinex, SV};
use sp3::prelude::SP3;
use zenwet_core::products::Table;
use zenwet_core::satellite::{Satellite, System};
use zenwet_core::signal::{Band, Observable, Quantity};
use zenwet_core::time::GpsTime;
use zenwet_ingest::{Kind, Source, list_files, observations, products};
use zenwet_testdata::{real_data, real_data_test};

use crate::at;
use crate::rinex_writer::{self, labelled};

/// The folders whose files the crates can read too.
const FOLDERS: [&str; 16] = [
    "days/2013-001",
    "days/2015-235",
    "days/2015-236",
    "days/2016-001",
    "days/2016-044",
    "days/2018-001",
    "days/2020-177",
    "days/2020-310",
    "days/2020-311",
    "days/2020-312",
    "days/2021-001",
    "days/2021-210",
    "days/2026-015",
    "formats/clock",
    "formats/rinex",
    "formats/sp3",
];

fn files_of(kind: Kind) -> Vec<Source> {
    let files = FOLDERS.iter().flat_map(|folder| list_files(&real_data!(folder)).unwrap()).map(Source::file);
    files.filter(|source| source.kind().unwrap() == kind).collect()
}

fn gps_time(epoch: Epoch) -> GpsTime {
    GpsTime::from_nanoseconds(epoch.to_gpst_duration().total_nanoseconds() as i64)
}

fn satellite(vehicle: SV) -> Option<Satellite> {
    let letter = format!("{:x}", vehicle.constellation).chars().next()?;
    Satellite::new(System::from_letter(letter)?, vehicle.prn)
}

/// Spells out what RINEX 2 lets a GPS file leave blank. The crate takes a blank time system for TAI,
/// and gives each record to the wrong satellite when the system letters are blank.
fn spelled_out(line: &[u8]) -> Vec<u8> {
    // It also refuses letters outside ASCII, even in a comment.
    let mut line: Vec<u8> = line.iter().map(|&byte| if byte.is_ascii() { byte } else { b'?' }).collect();
    if line.get(60..67) == Some(b"TIME OF") && line[48] == b' ' {
        line[48..51].copy_from_slice(b"GPS");
    }
    if line.get(18) == Some(&b'.')
        && line.get(26..29) == Some(b"  0")
        && line.get(32) == Some(&b' ')
        && line[2].is_ascii_digit()
        && line[3] == b' '
    {
        line[32..].chunks_exact_mut(3).filter(|name| name[2] != b' ').for_each(|name| name[0] = b'G');
    }
    line.push(b'\n');
    line
}

fn parse_with_rinex(source: &Source) -> Rinex {
    let text: Vec<u8> = source.load().unwrap().lines().flat_map(|line| spelled_out(line.bytes)).collect();
    Rinex::parse(&mut BufReader::new(&text[..]))
        .unwrap_or_else(|cause| panic!("{:?}: {cause}", source.path()))
}

fn observable(name: &str, system: System, is_before_3_04: bool) -> Option<Observable> {
    let name = match (system, name) {
        (System::Gps | System::Glonass, "C1") => "C1C".into(),
        (System::Glonass, "C2") => "C2C".into(),
        (System::Gps, "P1" | "P2") => format!("C{}W", &name[1..]),
        (System::Glonass, "P1" | "P2") => format!("C{}P", &name[1..]),
        _ => name.to_owned(),
    };
    let mut observable = Observable::from_name(&name)?;
    if system == System::Beidou && is_before_3_04 && observable.band == Band(1) {
        observable.band = Band(2);
    }
    Some(observable)
}

/// Each value with its loss-of-lock bit.
type Values = Vec<((GpsTime, Satellite, Observable), f64, bool)>;

fn their_observations(source: &Source) -> Values {
    let file = parse_with_rinex(source);
    let is_before_3_04 = (file.header.version.major, file.header.version.minor) < (3, 4);
    let mut values = Values::new();
    for (key, epoch) in file.record.as_obs().unwrap() {
        for signal in epoch.signals.iter().filter(|signal| signal.value != 0.0) {
            let Some(satellite) = satellite(signal.sv) else { continue };
            let Some(observable) =
                observable(&signal.observable.to_string(), satellite.system(), is_before_3_04)
            else {
                continue;
            };
            let has_lost_lock = observable.quantity == Quantity::Phase
                && signal.lli.is_some_and(|flags| flags.bits() & 1 == 1);
            values.push(((gps_time(key.epoch), satellite, observable), signal.value, has_lost_lock));
        }
    }
    values.sort_unstable_by_key(|value| value.0);
    values
}

fn our_observations(source: &Source) -> Values {
    let read = observations::read(source, &|_, _| true).unwrap().value;
    let mut values = Values::new();
    for track in &read.tracks {
        for column in &track.columns {
            for (row, &value) in column.values.iter().enumerate().filter(|(_, value)| !value.is_nan()) {
                let key = (read.epochs[track.epochs[row] as usize], track.satellite, column.observable);
                values.push((key, value, column.lock_losses.binary_search(&(row as u32)).is_ok()));
            }
        }
    }
    values.sort_unstable_by_key(|value| value.0);
    values
}

#[real_data_test("days/", "formats/clock", "formats/rinex", "formats/sp3")]
fn observations_agree_with_the_rinex_crate() {
    let files = files_of(Kind::Observations);
    assert!(files.len() >= 40, "{}", files.len());
    files.par_iter().for_each(|source| {
        let name = source.path().file_name().unwrap().to_str().unwrap();
        // Blank letters cannot be spelled out in differenced text, so the crate gets this file's original.
        let for_them =
            Source::file(source.path().with_file_name(name.replace("KOSG0010.95D", "KOSG0010.95O")));
        let (ours, theirs) = (our_observations(source), their_observations(&for_them));
        assert!(
            !ours.is_empty() && ours.len() == theirs.len(),
            "{name}: {} against {}",
            ours.len(),
            theirs.len()
        );
        let has_stale_flags = ["savo0440.16d.Z", "tlse0440.16d.Z"].contains(&name);
        for (our, their) in ours.iter().zip(&theirs) {
            assert_eq!((our.0, our.1), (their.0, their.1), "{name}");
            assert!(our.2 == their.2 || (their.2 && has_stale_flags), "{name}: {our:?}");
        }
    });
}

/// In Compact RINEX 1 a missing value blanks its flags, but the crate carries them over the gap.
#[test]
fn the_rinex_crate_contradicts_itself_on_flags_after_a_gap() {
    let epoch = |(indicator, second): (Option<char>, i32)| {
        let values =
            [Some(("L1".into(), (5.0, ' '))), indicator.map(|indicator| ("L2".into(), (6.0, indicator)))];
        let records = vec![("G01".into(), values.into_iter().flatten().collect())];
        rinex_writer::Epoch { time: at(second), flag: 0, records, events: Vec::new() }
    };
    let file = rinex_writer::Rinex {
        version: 2.11,
        header: vec![labelled("  2031     3     4     0     0    0.0000000     GPS", "TIME OF FIRST OBS")],
        types: [('G', vec!["L1".into(), "L2".into()])].into(),
        epochs: [Some('1'), None, Some(' ')].into_iter().zip(0..).map(epoch).collect(),
    };
    let [plain, compact] = [file.plain(), file.compact(3)].map(|text| Source::bytes("x", text));
    assert_eq!(our_observations(&compact), their_observations(&plain));
    assert_ne!(their_observations(&compact), their_observations(&plain));
}

fn entries<T: Copy>(table: &Table<T>) -> BTreeMap<(GpsTime, Satellite), T> {
    let mut entries = BTreeMap::new();
    for (&satellite, column) in &table.values {
        assert_eq!(column.len(), table.epochs.len());
        entries.extend(
            table.epochs.iter().zip(column).filter_map(|(&time, value)| Some(((time, satellite), (*value)?))),
        );
    }
    entries
}

#[real_data_test("days/", "formats/clock", "formats/rinex", "formats/sp3")]
fn clocks_agree_with_the_rinex_crate() {
    let files = files_of(Kind::Clocks);
    assert_eq!(files.len(), 8);
    files.par_iter().for_each(|source| {
        let mut theirs = BTreeMap::new();
        for (epoch, records) in parse_with_rinex(source).record.as_clock().unwrap() {
            for (key, record) in records {
                theirs.extend(
                    key.clock_type
                        .as_sv()
                        .and_then(satellite)
                        .map(|satellite| ((gps_time(*epoch), satellite), record.bias)),
                );
            }
        }
        let ours = entries(&products::read_clocks(source).unwrap().value.offsets_s);
        assert!(
            ours == theirs,
            "{:?}: {} against {} values; {:?} {:?}",
            source.path(),
            ours.len(),
            theirs.len(),
            ours.first_key_value(),
            theirs.first_key_value()
        );
    });
}

#[real_data_test("days/", "formats/clock", "formats/rinex", "formats/sp3")]
fn orbits_agree_with_the_sp3_crate() {
    let compare = |source: &Source| {
        let ours = products::read_orbits(source).unwrap().value;
        let Ok(theirs) = SP3::from_reader(&mut BufReader::new(&source.load().unwrap().bytes[..])) else {
            return source.path().file_name().map(|name| name.display().to_string());
        };
        assert_eq!((&ours.centre, &ours.frame), (&theirs.header.agency, &theirs.header.coord_system));
        let (mut positions_m, offsets_s) = (entries(&ours.positions_m), entries(&ours.clocks.offsets_s));
        for (key, entry) in theirs.data.iter().filter(|(_, entry)| !entry.maneuver) {
            let Some(satellite) = satellite(key.sv) else { continue };
            // The crate takes the epochs of version a for TAI, though that version knows only GPS time.
            let error_s = if theirs.header.version == sp3::prelude::Version::A { 19.0 } else { 0.0 };
            let key = (gps_time(key.epoch).plus_seconds(error_s), satellite);
            let (x, y, z) = entry.position_km;
            assert_eq!(
                positions_m.remove(&key).map(Into::into),
                Some([x * 1e3, y * 1e3, z * 1e3]),
                "{:?} {key:?}",
                source.path()
            );
            let clock_us = entry
                .clock_us
                .filter(|&us| us != 0.0 && us < 999_999.0 && !entry.predicted_clock && !entry.clock_event);
            assert_eq!(
                offsets_s.get(&key).copied(),
                clock_us.map(|us| us / 1e6),
                "{:?} {key:?}",
                source.path()
            );
        }
        assert!(positions_m.is_empty(), "{:?} {:?}", source.path(), positions_m.first_key_value());
        None
    };
    let refused: Vec<String> = files_of(Kind::Orbits).par_iter().filter_map(compare).collect();
    assert_eq!(refused, ["emr08874.sp3", "sio06492.sp3"]);
}
