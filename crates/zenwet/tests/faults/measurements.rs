//! Faults in the measurements, their time tags and the choice of signals.

use std::collections::BTreeMap;

use zenwet_ingest::{Source, observations};
use zenwet_simulate::Scenario;
use zenwet_testdata::{real_data, real_data_test};

use crate::days::{GPS, LIGHT_M_PER_MS, MIXED, editable, simulated, version_2_name};
use crate::rinex_writer::Rinex;
use crate::run::{Job, Outcome};

const L1_WAVELENGTH_M: f64 = LIGHT_M_PER_MS / 1_575_420.0;

/// Moves each measurement to `late_s` after its time tag, along a parabola through the neighbouring phases.
/// Records without such neighbours are dropped.
fn measure_later(file: &mut Rinex, late_s: impl Fn(usize) -> f64) {
    let mut phases: BTreeMap<(String, usize), f64> = BTreeMap::new();
    file.alter_values(|index, satellite, name, value| {
        if name == "L1" {
            phases.insert((satellite.into(), index), *value);
        }
    });
    // The receiver's own clock jitters alike for all satellites, so it does no harm to the rate.
    let change_m = |index: usize, satellite: &str| {
        let phase = |step: isize| phases.get(&(satellite.into(), index.checked_add_signed(step)?));
        let near = |first: isize| Some((first, [phase(first)?, phase(first + 1)?, phase(first + 2)?]));
        let (first, [a, b, c]) = near(-1).or_else(|| near(0)).or_else(|| near(-2))?;
        let parabola = |x: f64| x * (c - a) / 2.0 + x * x * (c - 2.0 * b + a) / 2.0;
        let here = -(first + 1) as f64;
        Some((parabola(here + late_s(index) / 30.0) - parabola(here)) * L1_WAVELENGTH_M)
    };
    for (index, epoch) in file.epochs.iter_mut().enumerate() {
        epoch.records.retain(|(satellite, _)| change_m(index, satellite).is_some());
    }
    file.lengthen(|index, satellite, _| change_m(index, satellite).unwrap());
}

#[real_data_test]
fn millisecond_steps_of_the_receivers_clock() {
    let once: fn(usize) -> f64 = |index| f64::from(index >= 1234);
    let sawtooth: fn(usize) -> f64 = |index| (index / 173 % 2) as f64;
    for (pattern, steps_ms) in [("once", once), ("sawtooth", sawtooth)] {
        for (stepping, letters) in [("code", &['C', 'P'][..]), ("phase", &['L']), ("both", &['C', 'P', 'L'])]
        {
            let job = GPS.altered(|file| {
                // The codes tell the clock. One that is ahead takes its measurements early.
                if stepping != "phase" {
                    measure_later(file, |index| -1e-3 * steps_ms(index));
                }
                file.lengthen(|index, _, name| {
                    f64::from(name.starts_with(letters)) * steps_ms(index) * LIGHT_M_PER_MS
                });
            });
            job.run().assert_same(&GPS.clean, &format!("{stepping}, {pattern}"));
        }
    }
}

/// An epoch of its own for each satellite, well inside its first pass of over three hours.
fn middles_of_passes(file: &Rinex) -> BTreeMap<String, usize> {
    let (mut lengths, mut middles) = (BTreeMap::new(), BTreeMap::new());
    for (index, epoch) in file.epochs.iter().enumerate() {
        lengths = epoch.records.iter().map(|(name, _)| (name, lengths.get(name).unwrap_or(&0) + 1)).collect();
        for (&name, _) in lengths.iter().filter(|(_, length)| **length == 400) {
            middles.entry(name.clone()).or_insert(index - 200 + 3 * name[1..].parse::<usize>().unwrap());
        }
    }
    middles
}

#[real_data_test]
fn slips_without_a_flag() {
    let middles = middles_of_passes(&GPS.file);
    for cycles in [[1.0, 0.0], [1.0, 1.0], [9.0, 7.0], [77.0, 60.0]] {
        let job = GPS.altered(|file| {
            file.alter_values(|index, satellite, name, value| {
                if name.starts_with('L')
                    && satellite.ends_with(['1', '6'])
                    && middles.get(satellite).is_some_and(|&from| index >= from)
                {
                    *value += cycles[usize::from(name == "L2")];
                }
            });
        });
        job.run().assert_same(&GPS.clean, &format!("{cycles:?}"));
    }
}

#[real_data_test]
fn single_wild_codes_and_phases() {
    let middles = middles_of_passes(&GPS.file);
    for (wild, error) in [("P2", 80.0), ("P1", -3e5), ("L1", 3.7), ("L2", -1e4)] {
        let job = GPS.altered(|file| {
            file.alter_values(|index, satellite, name, value| {
                // Every tenth epoch is one of the filter's.
                if name == wild && middles.get(satellite).is_some_and(|middle| index == middle / 10 * 10) {
                    *value += error;
                }
            });
        });
        job.run().assert_same(&GPS.clean, wild);
    }
}

/// Such codes are dropped, but they are also what each arc's phases are first centred on.
#[real_data_test]
fn a_satellites_wild_codes_do_not_leave_the_result_to_rounding() {
    let [one, other] = ["0.3", "0.30001"].map(|gradient_noise| {
        let job = GPS.altered(|file| {
            file.alter_values(|_, satellite, name, value| {
                *value += 2e6 * f64::from(satellite == "G31" && !name.starts_with('L'));
            });
        });
        job.with(&["--zwd-noise", "auto", "--gradient-noise", gradient_noise]).run()
    });
    one.assert_within(0.011, &other, "codes 2000 km off");
}

/// No combination of a satellite's own signals shows this one.
#[real_data_test]
fn a_single_record_that_is_wild_as_a_whole() {
    let epoch = middles_of_passes(&GPS.file)["G31"] / 10 * 10;
    for error_m in [40.0, -7e6] {
        let job = GPS.altered(|file| {
            file.lengthen(|index, satellite, _| error_m * f64::from((index, satellite) == (epoch, "G31")))
        });
        job.run().assert_same(&GPS.clean, &format!("{error_m} m"));
    }
}

#[real_data_test]
fn time_tags_off_the_second() {
    // A clock that is off shifts the tags and the ranges alike.
    for offset_ms in [-4.0, 0.3] {
        let job = GPS.altered(|file| {
            file.lengthen(|_, _, _| offset_ms * LIGHT_M_PER_MS);
            file.epochs.iter_mut().for_each(|epoch| epoch.time = epoch.time.plus_seconds(offset_ms / 1e3));
        });
        job.run().assert_same(&GPS.clean, &format!("{offset_ms} ms"));
    }
    let job = GPS.altered(|file| {
        measure_later(file, |_| 0.4);
        file.epochs.iter_mut().for_each(|epoch| epoch.time = epoch.time.plus_seconds(0.4));
    });
    job.run().assert_same(&GPS.clean, "0.4 s");
}

/// Each second has phase noise of its own, which is kept small so that a difference shows the tags' effect.
#[test]
fn one_second_data_and_tags_off_the_minute() {
    let (dense, _) = simulated(Scenario { interval_s: 1, phase_noise_mm: 0.5, ..Scenario::default() });
    let text = std::fs::read_to_string(&dense.observations[0]).unwrap();
    let thinned = |first_second: usize| {
        let mut epochs = text.trim_end().split("\n>");
        let kept: Vec<_> = epochs.next().into_iter().chain(epochs.skip(first_second).step_by(30)).collect();
        Job::new(dense.products.clone()).observing("thinned.rnx", kept.join("\n>") + "\n").run()
    };
    let clean = thinned(0);
    dense.run().assert_same(&clean, "1 s");
    for second in [7, 15, 29] {
        thinned(second).assert_same(&clean, &format!("at second {second}"));
    }
}

#[real_data_test]
fn duplicate_and_unordered_epochs() {
    let job = GPS.altered(|file| {
        file.epochs.extend_from_within(100..130);
        file.epochs.insert(500, file.epochs[500].clone());
        file.epochs[1000..1500].reverse();
        file.epochs.swap(0, 2000);
    });
    job.run().assert_same(&GPS.clean, "unordered");
}

/// Other signals have other noise and biases, so the result is near the clean one and not the same.
#[track_caller]
fn assert_pair(outcome: &Outcome, clean: &Outcome, letter: char, pair: &[&str]) {
    outcome.assert_within(5.0, clean, &pair.join(" "));
    let signals = outcome.signals();
    let mut of_system = signals.iter().filter(|(_, satellites)| satellites[0].starts_with(letter)).peekable();
    assert!(of_system.peek().is_some(), "{signals:?}");
    assert!(of_system.all(|(used, _)| pair.iter().all(|name| used.contains(name))), "{signals:?}");
}

#[real_data_test]
fn whatever_pair_of_signals_there_is() {
    let job = GPS.altered(|file| file.rename_types(|name| (name != "P1").then(|| name.into())));
    assert_pair(&job.run(), &GPS.clean, 'G', &["C1C", "C2W"]);
    let job = GPS.altered(|file| file.keep_values(|_, name| name != "P1"));
    assert_pair(&job.run(), &GPS.clean, 'G', &["C1C", "C2W"]);
    for (letter, pair) in [
        ('G', ["C1C", "L1C", "C2L", "L2L"]),
        ('G', ["C1C", "L1C", "C5Q", "L5Q"]),
        ('E', ["C1C", "L1C", "C7Q", "L7Q"]),
    ] {
        let job = MIXED.altered(|file| {
            file.keep_values(|satellite, name| !satellite.starts_with(letter) || pair.contains(&name))
        });
        assert_pair(&job.run(), &MIXED.clean, letter, &pair);
    }
}

#[real_data_test]
fn glonass_in_rinex_2() {
    let kept = ["C1C", "C1W", "C1P", "C2W", "C2P", "L1C", "L2W", "L2P"];
    let with_channels = MIXED.altered(|file| {
        file.keep_values(|satellite, name| satellite.starts_with(['G', 'R']) && kept.contains(&name))
    });
    let mut file = editable(&with_channels.observations[0]);
    file.rename_types(|name| Some(version_2_name(name)));
    file.header.retain(|line| !line.contains("GLONASS SLOT"));
    file.version = 2.11;
    let job = MIXED.products().observing("day.20o", file.plain());
    assert!(
        observations::peek(&Source::file(&job.observations[0])).unwrap().station.glonass_channels.is_empty()
    );
    let outcome = job.run();
    outcome.assert_same(&with_channels.run(), "no channels");
    assert!(["R01", "R02", "R09", "R12", "R19"].iter().all(|satellite| outcome.has_used(satellite)));

    let products = ["days/2016-044/esa18836.sp3", "antex/igs14_2134.atx.gz"].map(|name| real_data!(name));
    let archived =
        Job { observations: vec![real_data!("days/2016-044/zeck0440.16d.Z")], ..Job::new(products.into()) };
    assert!(archived.run().summary()["residuals"]["phase_by_system"]["glonass"]["n"].as_u64().unwrap() > 500);
}
