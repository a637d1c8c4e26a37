//! `zenwet demo`.

use std::path::PathBuf;
use std::time::Instant;

use zenwet_core::frames::Ecef;
use zenwet_core::series::{Row, Site};
use zenwet_core::solution::StationDay;
use zenwet_core::weather::{Height, Place};
use zenwet_simulate::{Air, Role, Scenario, Truth};
use zenwet_vapour::geoid::site_at;

use super::simulate::write_scenario;
use super::terminal;
use crate::{Estimator, Format, Observations, Products, Result, Settings, Weather, WeatherSettings};

const EXAMPLES: &str = "\
Examples:
  zenwet demo
  zenwet demo --out /tmp/front";

/// Simulate a day with a passing front, process it, and compare with the truth
///
/// Needs no network and no data. The simulated files are processed just as real ones are.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Folder for the simulated files, the results and the report
    #[arg(long, value_name = "DIR", default_value = "zenwet-demo")]
    out: PathBuf,
}

pub fn run(Arguments { out }: Arguments) -> Result<()> {
    let mut scenario = Scenario::default();
    let Site { latitude_deg, longitude_deg, sea_level_height_m, .. } = scenario.site;
    scenario.site = site_at(Place { latitude_deg, longitude_deg }, Height::SeaLevel(sea_level_height_m));
    let simulation = write_scenario(&scenario, &out)?;
    // Only this run's files, whatever else the folder holds.
    let files = |role: Role| -> Vec<PathBuf> {
        simulation.files.iter().filter(|file| file.role == role).map(|file| out.join(&file.path)).collect()
    };

    let started = Instant::now();
    let mut settings = Settings::default();
    let observations = Observations::read(&files(Role::Observations), &settings)?;
    let products = Products::load(&files(Role::Product), observations.date())?;
    let weather = Weather::load(&WeatherSettings { met: files(Role::Met), ..WeatherSettings::default() })?;
    let filtered = crate::process(&observations, &products, &weather, &settings)?;
    let seconds = started.elapsed().as_secs_f64();
    settings.estimator = Estimator::Piecewise;
    let piecewise = crate::process(&observations, &products, &weather, &settings)?;

    let mut results = Vec::new();
    for (day, folder) in [(&filtered, "kalman"), (&piecewise, "piecewise")] {
        terminal::tell_all(&day.summary.warnings);
        results.extend(crate::write(day, out.join(folder), &[Format::Csv])?.into_iter().take(1));
    }
    let (truth, page) = (&simulation.truth, out.join("report.html"));
    crate::report::write_simulated(
        &results,
        &files(Role::Soundings),
        &truth.series(&scenario),
        &page,
        Some(&out.join("figures")),
        &super::monitor::TerminalMonitor::default(),
    )?;

    terminal::say(format_args!(
        "SIMULATED data: a cold front passes station {} at 13:00 UTC on {}.\n\
         A day of GPS, GLONASS and Galileo at {} s was read and processed in {seconds:.2} s.\n",
        scenario.station, scenario.date, scenario.interval_s
    ))?;
    terminal::say(course(&filtered, truth))?;
    terminal::say(format_args!(
        "\n{:<28}{:>8}{:>8}{:>10}",
        "Error against the truth, mm", "PWV RMS", "ZTD RMS", "marker"
    ))?;
    terminal::say(errors("Kalman smoother (default)", &filtered, truth))?;
    terminal::say(errors("Piecewise linear, 3 h", &piecewise, truth))?;
    terminal::say(format_args!(
        "\nThe simulation has only the errors that zenwet models; real days are less accurate.\n\
         Results: {}\nReport:  {}",
        results[0].display(),
        page.display()
    ))
}

/// Every second hour: the estimate, the truth and a bar.
fn course(day: &StationDay, truth: &Truth) -> String {
    let line = |row: &Row| {
        let (pwv_mm, sigma_mm, true_mm) = (row.pwv_mm?, row.pwv_sigma_mm?, truth.air_at(row.time).pwv_mm);
        let bar = "#".repeat(pwv_mm.round() as usize);
        Some(format!("\n{:02}:00 {pwv_mm:6.1} ± {sigma_mm:.1} {true_mm:6.1}  {bar}", row.time.hms().0))
    };
    let rows = day.series.rows.iter().filter(|row| row.time.second_of_day() % 7200.0 == 0.0);
    format!("UTC        PWV, mm  truth{}", rows.filter_map(line).collect::<String>())
}

fn errors(name: &str, day: &StationDay, truth: &Truth) -> String {
    let rms_mm = |error_mm: fn(&Row, Air) -> Option<f64>| {
        let errors_mm: Vec<f64> =
            day.series.rows.iter().filter_map(|row| error_mm(row, truth.air_at(row.time))).collect();
        (errors_mm.iter().map(|error_mm| error_mm * error_mm).sum::<f64>() / errors_mm.len() as f64).sqrt()
    };
    format!(
        "{name:<28}{:8.2}{:8.1}{:10.1}",
        rms_mm(|row, air| Some(row.pwv_mm? - air.pwv_mm)),
        rms_mm(|row, air| Some(row.ztd_mm? - air.ztd_mm)),
        1e3 * (Ecef::from(day.summary.marker_xyz_m) - truth.marker_m).norm()
    )
}
