use zenwet_core::constants::LIGHT_SPEED_M_PER_S;
use zenwet_core::observations::Column;
use zenwet_core::products::Bias;
use zenwet_core::satellite::Satellite;
use zenwet_core::signal::{Observable, Quantity};
use zenwet_core::time::GpsTime;

use super::*;

const EPOCHS: usize = 400;
const GPS: &str = "C1C C2W L1C L2W";

fn range_m(row: usize) -> f64 {
    2.3e7 + 3e6 * (row as f64 / 300.0).cos()
}

fn track(name: &str, channel: i8, observables: &str) -> Track {
    let satellite: Satellite = name.parse().unwrap();
    let column = |name: &str| {
        let observable = Observable::from_name(name).unwrap();
        let frequency_hz = observable.band.frequency_hz(satellite.system(), channel).unwrap();
        let value = |row: usize| {
            let ionosphere_m = (3.0 + (row as f64 / 90.0).sin()) * (1575.42e6 / frequency_hz).powi(2);
            let noise = (row as f64 * 2.4 + frequency_hz).sin();
            match observable.quantity {
                Quantity::Code => range_m(row) + ionosphere_m + 0.3 * noise,
                Quantity::Phase => {
                    (range_m(row) - ionosphere_m + 0.001 * noise) * frequency_hz / LIGHT_SPEED_M_PER_S
                }
            }
        };
        Column { observable, values: (0..EPOCHS).map(value).collect(), lock_losses: Vec::new() }
    };
    Track {
        satellite,
        epochs: (0..EPOCHS as u32).collect(),
        columns: observables.split(' ').map(column).collect(),
    }
}

fn add(track: &mut Track, column: usize, rows: std::ops::Range<usize>, amount: f64) {
    track.columns[column].values[rows].iter_mut().for_each(|value| *value += amount);
}

/// Samples every tenth epoch.
fn combined(tracks: Vec<Track>) -> Combined {
    let epochs =
        (0..EPOCHS).map(|row| GpsTime::from_nanoseconds(0).plus_seconds(30.0 * row as f64)).collect();
    let sampled: Vec<u32> = (0..EPOCHS as u32).step_by(10).collect();
    combine(
        &Observations { epochs, tracks, ..Observations::default() },
        System::ALL,
        &sampled,
        crate::CodeChoice::OfTheClocks,
    )
}

fn arc_lengths(tracks: Vec<Track>) -> Vec<usize> {
    combined(tracks).arcs.iter().map(|arc| arc.samples.len()).collect()
}

#[test]
fn the_ionosphere_cancels_for_every_system_and_glonass_channel() {
    let mut tracks = vec![track("G01", 0, GPS), track("E01", 0, "C1C C7Q L1C L7Q")];
    tracks.extend([track("C20", 0, "C2I C6I L2I L6I"), track("J01", 0, "C1C C2L L1C L2L")]);
    tracks.extend((-7..=6).map(|channel| track(&format!("R{}", channel + 8), channel, "C1C C2P L1 L2")));
    let arcs = combined(tracks).arcs;
    assert_eq!(arcs.len(), 18);
    for sample in arcs.iter().flat_map(|arc| &arc.samples) {
        assert!((sample.phase_m - range_m(10 * sample.epoch as usize)).abs() < 0.006);
        assert!((sample.code_m - sample.phase_m).abs() < 2.0);
    }
}

#[test]
fn slips_between_samples_end_the_arc() {
    for (l1, l2) in [(1.0, 0.0), (0.0, 1.0), (1.0, 1.0), (9.0, 7.0), (77.0, 60.0), (-1e6, 3.0)] {
        let mut slipped = track("G01", 0, GPS);
        add(&mut slipped, 2, 155..EPOCHS, l1);
        add(&mut slipped, 3, 155..EPOCHS, l2);
        assert_eq!(arc_lengths(vec![slipped]), [16, 24], "({l1}, {l2})");
    }
}

#[test]
fn single_wild_values_do_not_end_the_arc() {
    let mut spiked = track("G01", 0, GPS);
    add(&mut spiked, 0, 50..51, 500.0);
    add(&mut spiked, 2, 100..101, 40.0);
    add(&mut spiked, 3, 205..206, -3.0);
    let result = combined(vec![spiked]);
    assert_eq!((result.arcs.len(), result.arcs[0].samples.len(), result.outlier_samples), (1, 39, 1));
    assert!(result.arcs[0].samples.iter().all(|sample| sample.wide_lane.cycles.abs() < 2.0));
}

#[test]
fn a_millisecond_step_in_the_codes_alone_is_repaired() {
    let mut tracks = vec![track("G01", 0, GPS), track("G02", 0, GPS)];
    for track in &mut tracks {
        (0..2).for_each(|code| add(track, code, 123..EPOCHS, LIGHT_SPEED_M_PER_S * 1e-3));
    }
    assert_eq!(arc_lengths(tracks), [40, 40]);
}

#[test]
fn the_best_signals_really_present_are_chosen() {
    let mut changing = track("G01", 0, "C1W C1C C2W C5Q L1C L2W L5Q");
    add(&mut changing, 0, 0..EPOCHS, f64::NAN);
    add(&mut changing, 5, 330..EPOCHS, f64::NAN);
    let result = combined(vec![changing, track("G02", 0, "C1C L1C")]);
    let signals: Vec<String> = result.arcs.iter().map(|arc| arc.signals.to_string()).collect();
    assert_eq!(signals, ["C1C C2W L1C L2W", "C1C C5Q L1C L5Q"]);
    assert!(result.diagnostics[0].message.contains("G02"));
}

#[test]
fn a_p1_minus_c1_bias_brings_c1_to_p1() {
    let arc = &combined(vec![track("G01", 0, GPS)]).arcs[0];
    let [observable, other] = ["C1W", "C1C"].map(|name| Observable::from_name(name).unwrap());
    let record =
        Bias { satellite: arc.satellite, observable, relative_to: Some(other), validity: None, value_m: 0.4 };
    let biases = |table: BiasTable| table.of(arc.satellite, &arc.signals, GpsTime::from_nanoseconds(0));
    assert_eq!(biases(BiasTable::new([record])).codes_m, [-0.4, 0.0]);
    assert!(!biases(BiasTable::default()).codes_known);
}
