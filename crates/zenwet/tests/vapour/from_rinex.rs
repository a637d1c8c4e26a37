//! From a station's raw RINEX to water vapour.

use std::path::PathBuf;

use zenwet_testdata::{real_data, real_data_test};

use crate::support::{CsvRow, Outcome, Scratch, figure, largest_difference};

/// Processes one file of a day's folder with that folder's orbits. `flags` may end with one more path.
fn process(scratch: &Scratch, day: &str, file: &str, flags: &str, more: Option<PathBuf>) -> Outcome {
    let day = real_data!("days").join(day);
    let paths = [
        day.join(file),
        day,
        real_data!("antex/igs14_2134.atx.gz"),
        real_data!("tides/fes2004_3247_sites.blq.gz"),
    ];
    let paths: Vec<_> = paths.iter().chain(&more).map(PathBuf::as_path).collect();
    scratch.run(
        &format!("process {{}} --offline --products {{}} --products {{}} --products {{}} {flags}"),
        &paths,
    )
}

#[real_data_test]
fn zimmerwald_goes_from_rinex_and_its_barometer_to_water_vapour() {
    let scratch = Scratch::new();
    let run = |flags, met| process(&scratch, "2015-235", "ZIMM2350.15O.gz", flags, met);
    run("--out met --met {}", Some(real_data!("days/2015-235/zimm2350.15m"))).succeeded();
    run("--out bare", None).succeeded().told(&["climatology"]);
    let [measured, guessed] = ["met", "bare"].map(|folder| format!("{folder}/ZIMM_2015-235.csv"));

    let rows = scratch.rows(&measured);
    assert_eq!(rows.len(), 144);
    assert!(
        rows.iter().all(
            |row| ["measured", "bridged"].contains(&row["met_source"].as_str()) && row["flag"].is_empty()
        )
    );
    // The barometer is at the antenna's height, and read 910.6 and 910.4 hPa five minutes before and 25 after.
    assert!((scratch.column(&measured, "pressure_hpa")[3] - 910.57).abs() < 0.05);
    // Air near 14 °C and saturation holds 12 g/m³, and vapour has a scale height of 1.5 to 3 km.
    assert!(scratch.column(&measured, "pwv_mm").iter().all(|mm| (18.0..36.0).contains(mm)));
    assert!(scratch.column(&measured, "pwv_sigma_mm").iter().all(|&mm| mm < 1.2));
    let both = |column| [&measured, &guessed].map(|file| scratch.column(file, column));
    let ([pwv, guessed_pwv], [_, guessed_sigmas]) = (both("pwv_mm"), both("pwv_sigma_mm"));
    assert!(largest_difference(&pwv, &guessed_pwv) < 2.0 * guessed_sigmas[72]);

    run("--out wrong --met {}", Some(real_data!("days/2015-236/zimm2360.15m")))
        .succeeded()
        .told(&["zimm2360.15m", "that day's file"]);
    assert_eq!(scratch.rows("wrong/ZIMM_2015-235.csv")[72]["met_source"], "climatology");
}

#[real_data_test(.., "troposphere/cut_2021-001")]
fn zimmerwald_from_the_vmf3_grids_alone_is_within_0_6_mm_of_its_barometers_water_vapour() {
    let scratch = Scratch::new();
    let run = |flags, more| process(&scratch, "2021-001", "zimm0010.21o.gz", flags, Some(more)).succeeded();
    run("--systems G --out met --met {}", real_data!("days/2021-001/zimm0010.21m"));
    run("--systems G --out grids --products {}", real_data!("troposphere/cut_2021-001"));
    let [measured, modelled] =
        ["met", "grids"].map(|folder| scratch.rows(&format!("{folder}/ZIMM_2021-001.csv")));
    let covered = measured.iter().zip(&modelled).filter(|(_, row)| row["met_source"] == "weather_model");
    let pwv_mm = |row: &CsvRow| row["pwv_mm"].parse::<f64>().unwrap();
    let squares: Vec<f64> = covered.map(|(one, other)| (pwv_mm(one) - pwv_mm(other)).powi(2)).collect();
    let rms_mm = (squares.iter().sum::<f64>() / squares.len() as f64).sqrt();
    println!(
        "ZIMM from VMF3: {} rows, {rms_mm:.2} mm RMS, sigma {}",
        squares.len(),
        modelled[18]["pwv_sigma_mm"]
    );
    assert!((37..=40).contains(&squares.len()) && rms_mm <= 0.6, "{} rows, {rms_mm}", squares.len());
}

#[real_data_test(.., "met/soundings/igra/NLM")]
fn zegveld_goes_from_rinex_to_within_2_mm_of_de_bilts_soundings() {
    let (scratch, sondes) = (Scratch::new(), real_data!("met/soundings/igra/NLM00006260-data.txt"));
    // The soundings supply pressure and Tm. Their water, with which the result is compared, plays no part.
    process(&scratch, "2021-001", "zegv0010.21d.gz", "--out results --sonde {}", Some(sondes.clone()))
        .succeeded();
    let found = scratch.compare("results --pairs pairs.csv --sonde {}", &[&sondes]);
    assert_eq!(figure(&found, "/n"), 2.0);
    assert!(scratch.column("pairs.csv", "difference_mm").iter().all(|mm| mm.abs() <= 2.0), "{found}");
}
