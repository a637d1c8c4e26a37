//! Against witnesses: unsmoothed solutions from other satellite systems. Smoothing too much and too little both lose.

use std::collections::BTreeMap;
use std::fs;

use serde::Deserialize;
use zenwet_testdata::real_data_test;

use crate::cases::{delays, deviation, fixture, mean, process, rms};

#[derive(Deserialize)]
struct Split {
    name: String,
    observations: String,
    products: Vec<String>,
    halves: Vec<Half>,
}

#[derive(Deserialize)]
struct Half {
    systems: String,
    witness: String,
    /// The least deviation that any constant noise gave, chosen after seeing the witness.
    hindsight_mm: f64,
}

#[real_data_test(.., "antex/igs20")]
fn the_default_does_as_well_as_the_best_constant_noise_and_its_sigmas_say_so() {
    let file: BTreeMap<String, Vec<Split>> =
        toml::from_str(&fs::read_to_string(fixture("halves.toml")).unwrap()).unwrap();
    let (mut ours_mm, mut hindsight_mm) = (Vec::new(), Vec::new());
    for (split, half) in
        file["case"].iter().flat_map(|split| split.halves.iter().map(move |half| (split, half)))
    {
        let day = process(&[&split.observations], &split.products, &["--systems", &half.systems]).remove(0);
        let witness = delays(&fixture(&half.witness));
        let pairs = day.rows.iter().filter_map(|(time, ours)| Some((ours, witness.get(time)?)));
        let (differences_mm, sigmas_mm): (Vec<f64>, Vec<f64>) =
            pairs.map(|(ours, theirs)| (ours.0 - theirs.0, ours.1.hypot(theirs.1))).unzip();
        let (found_mm, name) = (deviation(&differences_mm), format!("{} {}", split.name, half.systems));
        let ratio = found_mm / rms(&sigmas_mm);
        println!(
            "{name}: {found_mm:.2} mm, hindsight {:.2}; {ratio:.2} times the predicted",
            half.hindsight_mm
        );
        assert!(differences_mm.len() >= 130 && found_mm <= half.hindsight_mm + 0.5, "{name}");
        assert!((0.5..=1.35).contains(&ratio), "{name}");
        ours_mm.push(found_mm);
        hindsight_mm.push(half.hindsight_mm);
    }
    println!("mean {:.2} mm, hindsight {:.2}", mean(&ours_mm), mean(&hindsight_mm));
    assert!(ours_mm.len() >= 26 && mean(&ours_mm) <= mean(&hindsight_mm));
}
