//! Observation files made here: every dialect must give back what was written.

use std::collections::BTreeMap;

use proptest::prelude::*;
use zenwet_core::observations::Observations;
use zenwet_core::satellite::System;
use zenwet_core::signal::Quantity;
use zenwet_core::time::GpsTime;
use zenwet_ingest::{Loaded, Result, Source, observations};

use crate::contract::check_observations;
use crate::rinex_writer::{Epoch, Event, Rinex, Types, labelled};
use crate::{at, edited, sample, seeded};

/// The value and loss of lock, by time, satellite and observable.
pub type Values = BTreeMap<(GpsTime, String, String), (f64, bool)>;

fn try_read(text: &str) -> Result<Loaded<Observations>> {
    observations::read(&Source::bytes("x", text), &|_, _| true)
}

fn read(text: &str) -> Observations {
    try_read(text).unwrap().value
}

pub fn values(observations: &Observations) -> Values {
    check_observations(observations);
    let mut values = Values::new();
    for track in &observations.tracks {
        for column in &track.columns {
            for (row, &value) in column.values.iter().enumerate().filter(|(_, value)| !value.is_nan()) {
                let time = observations.epochs[track.epochs[row] as usize];
                let key = (time, track.satellite.to_string(), column.observable.to_string());
                values.insert(key, (value, column.lock_losses.contains(&(row as u32))));
            }
        }
    }
    values
}

/// What a reader should find. The types are chosen to keep their names.
fn written_values(file: &Rinex) -> Values {
    let (mut values, mut types) = (Values::new(), &file.types);
    for epoch in &file.epochs {
        types = epoch.events.iter().rev().find_map(|event| event.new_types.as_ref()).unwrap_or(types);
        for (satellite, record) in epoch.records.iter().filter(|(name, _)| !name.starts_with('S')) {
            for (name, &(value, indicator)) in record {
                if name.starts_with(['C', 'L']) && types[&'E'].contains(name) && value != 0.0 {
                    let is_lost =
                        name.starts_with('L') && (matches!(indicator, '1' | '5') || epoch.flag == 1);
                    values.insert((epoch.time, satellite.clone(), name.clone()), (value, is_lost));
                }
            }
        }
    }
    values
}

fn any_file() -> impl Strategy<Value = Rinex> {
    prop::sample::select(vec![2.11, 3.04, 4.01]).prop_flat_map(|version| {
        let names =
            ["L1", "L5", "L6", "C5", "C6", "D1", "D5", "D6", "S1", "S5", "S6", "D2", "S2", "S7", "S8"];
        let names = names.map(|name| format!("{name}{}", if version < 3.0 { "" } else { "X" })).to_vec();
        let types = prop::sample::subsequence(names.clone(), 1..=names.len())
            .prop_shuffle()
            .prop_map(|names| Types::from(['E', 'J', 'S'].map(|letter| (letter, names.clone()))));
        let thousandths = prop_oneof![-999_999_999_999..9_999_999_999_999i64, -2000..2000i64, Just(0)];
        let value = (
            thousandths.prop_map(|value| value as f64 / 1e3),
            prop::sample::select(&[' ', '0', '1', '4', '5'][..]),
        );
        let record = prop::collection::btree_map(prop::sample::select(names), value, 0..30);
        let satellites = (1..=14).map(|n| format!("{}{n:02}", ['E', 'J', 'S'][n % 3])).collect::<Vec<_>>();
        let records = (
            prop::sample::subsequence(satellites, 10..=14).prop_shuffle(),
            prop::collection::vec(record, 14),
        );
        let event =
            (2..=5u8, 0..3usize, prop::option::of(types.clone())).prop_map(|(flag, comments, new_types)| {
                Event { flag, lines: vec![labelled("> a remark", "COMMENT"); comments], new_types }
            });
        let epoch = (prop::bool::weighted(0.1), records, prop::option::weighted(0.15, event));
        (types, prop::collection::vec(epoch, 1..9)).prop_map(move |(types, epochs)| {
            let epochs =
                epochs.into_iter().zip(0..).map(|((follows_failure, (names, records), event), index)| {
                    Epoch {
                        time: at(0).plus_seconds(f64::from(index) * 29.999_999_9 - 60.0),
                        flag: u8::from(follows_failure),
                        records: names.into_iter().zip(records).collect(),
                        events: event.into_iter().collect(),
                    }
                });
            Rinex { version, header: Vec::new(), types, epochs: epochs.collect() }
        })
    })
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn every_dialect_gives_back_what_was_written(file in any_file(), order in 1..=5usize) {
        let stripped: String = file.plain().lines().map(|line| format!("{}\r\n", line.trim_end())).collect();
        for text in [file.plain(), stripped, file.compact(order), file.plain() + &file.compact(3) + &file.compact(3) + "\n\n"] {
            prop_assert_eq!(values(&read(&text)), written_values(&file));
        }
    }

    #[test]
    fn only_what_is_wanted_is_kept(file in any_file()) {
        let mut expected = written_values(&file);
        expected.retain(|(_, satellite, name), _| satellite.starts_with('J') && name.starts_with('L'));
        for text in [file.plain(), file.compact(3)] {
            let wanted = |system, observable: zenwet_core::signal::Observable| system == System::Qzss && observable.quantity == Quantity::Phase;
            prop_assert_eq!(&values(&observations::read(&Source::bytes("x", text), &wanted).unwrap().value), &expected);
        }
    }

    #[test]
    fn pieces_in_any_order_join_to_the_whole(mut file in any_file(), cut in 0..8usize) {
        file.epochs.iter_mut().for_each(|epoch| epoch.events.clear());
        let cut = cut % file.epochs.len();
        let piece = |epochs: &[Epoch]| read(&Rinex { epochs: epochs.to_vec(), ..file.clone() }.plain());
        let pieces = vec![piece(&file.epochs[cut..]), piece(&file.epochs[..=cut])];
        let mut expected = written_values(&file);
        prop_assert_eq!(&values(&observations::join(pieces.clone(), None)), &expected);
        expected.retain(|(time, ..), _| (at(0)..=at(60)).contains(time));
        prop_assert_eq!(values(&observations::join(pieces, Some(at(0)..=at(60)))), expected);
    }

    #[test]
    fn a_cut_file_gives_no_wrong_value_and_is_said_to_be_short(mut file in any_file(), is_compact: bool, kept in 0.0..1.0f64) {
        file.header.push(labelled("  2031     3     5     0     0    0.0000000     GPS", "TIME OF LAST OBS"));
        let text = if is_compact { file.compact(3) } else { file.plain() };
        if let Ok(loaded) = try_read(&text[..(kept * text.len() as f64) as usize]) {
            prop_assert!([observations::DAMAGED, "observations_end_early"].contains(&&*loaded.diagnostics[0].code));
            let whole = written_values(&file);
            prop_assert!(values(&loaded.value).iter().all(|(key, (value, _))| whole[key].0 == *value));
        }
    }
}

fn first_value(observations: &Observations, satellite: &str, name: &str) -> Option<f64> {
    values(observations)
        .get(&(observations.epochs[0], satellite.into(), name.into()))
        .map(|(value, _)| *value)
}

#[test]
fn the_header_describes_the_station() {
    let preview = observations::peek(&Source::bytes("x", sample("observations-3.rnx"))).unwrap();
    let station = &preview.station;
    assert_eq!(
        (&*station.marker_name, &*station.marker_number),
        ("MADE UP SITE WITH A LONG NAME", "00000M000")
    );
    assert_eq!(
        (&*station.receiver, &*station.antenna.name.to_string()),
        ("IMAGINED R1", "MADEUP_CHOKE DOME")
    );
    let offset_m = station.antenna.eccentricity_m;
    assert_eq!([offset_m.up, offset_m.east, offset_m.north], [1.25, 0.01, -0.02]);
    assert_eq!(station.approximate_position_m.unwrap().y, 3_300_000.5);
    assert_eq!(format!("{:?}", station.glonass_channels), "{R01: 1, R02: -4}");
    assert_eq!(
        (preview.first_epoch, preview.last_epoch, preview.interval_s),
        (at(0), Some(at(60)), Some(30.0))
    );
    assert_eq!(format!("{:?}", preview.observables[&System::Beidou]), "[C2I, L2I]");
}

#[test]
fn files_packed_by_hatanakas_own_program_equal_their_originals() {
    for version in [2, 3] {
        let [plain, compact] =
            ["rnx", "crx"].map(|form| read(&sample(&format!("observations-{version}.{form}"))));
        assert_eq!(values(&plain), values(&compact));
        assert_eq!(plain.antenna_changes, compact.antenna_changes);
    }
}

#[test]
fn version_2_names_get_their_attributes() {
    let observations = read(&sample("observations-2.rnx"));
    assert_eq!(first_value(&observations, "G07", "C1C"), Some(21_000_000.125));
    assert_eq!(first_value(&observations, "G07", "C2W"), Some(21_000_003.5));
    assert_eq!(first_value(&observations, "R02", "C2P"), Some(22_000_004.0));
}

#[test]
fn scale_factors_and_antenna_changes_are_honoured() {
    let observations = read(&sample("observations-3.rnx"));
    assert_eq!(first_value(&observations, "G07", "L1C"), Some(110_000_000.012_5));
    assert_eq!(first_value(&observations, "G07", "C1C"), Some(21_000_000.125));
    let [(since, antenna)] = &observations.antenna_changes[..] else { panic!("one change expected") };
    assert_eq!((*since, antenna.eccentricity_m.up), (at(60), 1.5));
    let late = observations::join(vec![observations.clone()], Some(at(60)..=at(90)));
    assert_eq!((&late.station.antenna, late.antenna_changes.len()), (antenna, 0));
}

#[test]
fn other_time_systems_become_gps_time() {
    for (name, offset_s) in [("GAL", 0), ("BDT", 14), ("GLO", 18)] {
        let text = edited(
            "observations-3.rnx",
            "GPS         TIME OF FIRST",
            &format!("{name}         TIME OF FIRST"),
        );
        assert_eq!(read(&text).epochs[0], at(offset_s));
    }
}

#[test]
fn the_coming_and_going_of_a_half_cycle_is_a_loss_of_lock() {
    let epoch = |(indicator, index)| {
        let records = vec![("G01".into(), [("L1".into(), (5.0, indicator))].into())];
        Epoch { time: at(index), flag: 0, records, events: Vec::new() }
    };
    let epochs = " 22 ".chars().zip(0..).map(epoch).collect();
    let file = Rinex { version: 2.11, header: Vec::new(), types: [('G', vec!["L1".into()])].into(), epochs };
    assert_eq!(read(&file.plain()).tracks[0].columns[0].lock_losses, [1, 3]);
}

#[test]
fn damage_is_named_with_its_line() {
    for (name, old, new, message) in [
        ("observations-3.rnx", "21000000.125", "2100000.125", "line 19: expected an observation"),
        ("observations-3.rnx", "  0  3\n", "  0  4\n", "line 22: expected a satellite"),
        ("observations-3.rnx", "C    2 C1I", "C    3 C1I", "line 17: fewer observation types"),
        ("observations-3.rnx", "C    2 C1I", "C  999 C1I", "limit of 128"),
        ("observations-3.rnx", "1.2500", "1,2500", "line 7: expected the antenna's height"),
        ("observations-3.rnx", "3.02", "5.00", "line 1: RINEX version 5"),
        ("observations-3.rnx", "END OF HEADER", "COMMENT", "cut short within the header"),
        ("observations-3.crx", "3&21000000125", "21000000125", "line 22: a difference of G07 has no value"),
    ] {
        let read = try_read(&edited(name, old, new));
        let error = read.map_or_else(|error| error.to_string(), |read| read.diagnostics[0].to_string());
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn a_system_that_is_given_up_changes_no_other() {
    for name in ["observations-2.rnx", "observations-2.crx", "observations-3.rnx", "observations-3.crx"] {
        let (source, whole) = (Source::bytes(name, sample(name)), read(&sample(name)));
        for spared in [System::Gps, whole.tracks.last().unwrap().satellite.system()] {
            let found = observations::read_sparing(&source, &|_, _| true, |system, _| system == spared)
                .unwrap()
                .value;
            let mut expected = values(&whole);
            let is_spared = |satellite: &str| satellite.starts_with(spared.letter());
            let first = expected.keys().find(|key| is_spared(&key.1)).unwrap().0;
            expected.retain(|key, _| !is_spared(&key.1) || key.0 == first);
            assert_eq!(values(&found), expected, "{name}, {spared}");
        }
        assert!(whole.epochs.len() > 1);
    }
}
