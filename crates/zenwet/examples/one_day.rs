//! Prints one station-day's water vapour: `cargo run --release --example one_day -- OBSERVATIONS PRODUCTS...`

use std::error::Error;

use zenwet::{Observations, Products, Settings, Weather};

fn main() -> Result<(), Box<dyn Error>> {
    let paths: Vec<_> = std::env::args_os().skip(1).collect();
    let (rinex, products) = paths.split_first().ok_or("give a RINEX file, then product files or folders")?;

    let settings = Settings::default();
    let observations = Observations::read(&[rinex], &settings)?;
    let products = Products::load(products, observations.date())?;
    let day = zenwet::process(&observations, &products, &Weather::default(), &settings)?;

    for warning in &day.summary.warnings {
        eprintln!("warning: {warning}");
    }
    for row in &day.series.rows {
        if let (Some(pwv_mm), Some(sigma_mm)) = (row.pwv_mm, row.pwv_sigma_mm) {
            println!("{}  {pwv_mm:5.1} ± {sigma_mm:.1} mm", row.time);
        }
    }
    Ok(())
}
