//! What the models cost a station-day: `cargo bench --workspace --bench costs -- PATH/TO/fes2004_Cnm-Snm.dat`.

use std::error::Error;
use std::hint::black_box;
use std::io::{Write, stdout};
use std::time::{Duration, Instant};

use zenwet_core::frames::Geodetic;
use zenwet_core::products::{LoadingRecord, PoleSample};
use zenwet_core::time::{Date, GpsTime};
use zenwet_ingest::Source;
use zenwet_ingest::grids::read_ocean_tides;
use zenwet_models::sun_moon::{moon_position_m, sun_position_m};
use zenwet_models::tides::ocean::OceanLoading;
use zenwet_models::tides::{fes2004, pole, solid};
use zenwet_models::troposphere::mapping::MappingFunction;

/// Prints the best of some runs, which is the one least disturbed.
fn measure<T>(what: &str, work: impl Fn() -> T) -> std::io::Result<()> {
    let run = |_| {
        let start = Instant::now();
        black_box(work());
        start.elapsed()
    };
    writeln!(stdout(), "{what:<44}{:>10.2?}", (0..30).map(run).min().unwrap_or(Duration::ZERO))
}

fn main() -> Result<(), Box<dyn Error>> {
    let (place, start) =
        (Geodetic::from_degrees(36.1, 140.1, 70.0), GpsTime::start_of(Date::from_mjd(60_000)));
    let epochs: Vec<_> = (0..288).map(|epoch| start.plus_seconds(300.0 * f64::from(epoch))).collect();
    let record = LoadingRecord {
        name: String::new(),
        place: None,
        amplitudes_m: [[0.001; 11]; 3],
        phases_deg: [[30.0; 11]; 3],
    };
    measure("Sun, Moon and three tides at 288 epochs", || {
        let (loading, site_m) = (OceanLoading::new(black_box(&record), start), place.to_ecef());
        for &time in &epochs {
            black_box(solid::displacement_m(&site_m, &sun_position_m(time), &moon_position_m(time), time));
            black_box(pole::displacement_m(
                &place,
                &PoleSample { mjd: time.mjd(), x_arcsec: 0.1, y_arcsec: 0.4 },
            ));
            black_box(loading.displacement_m(time));
        }
    })?;
    measure("GMF set up at 288 epochs", || {
        epochs.iter().map(|time| MappingFunction::gmf(black_box(&place), time.to_utc())).collect::<Vec<_>>()
    })?;
    if let Some(path) = std::env::args().skip(1).find(|argument| !argument.starts_with('-')) {
        let source = Source::file(path);
        let tides = read_ocean_tides(&source)?.value;
        measure("reading the FES2004 harmonics", || read_ocean_tides(&source))?;
        measure("loading at one site from them", || fes2004::loading_record(&tides, "", black_box(&place)))?;
    }
    Ok(())
}
