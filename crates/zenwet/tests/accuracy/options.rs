//! Each option does what it says, on a real day.

use zenwet::{Observations, Products, Settings, Weather};
use zenwet_testdata::{real_data, real_data_test};

use crate::cases::{case, in_data, rms};

#[real_data_test(.., "troposphere/gpt3_5")]
fn each_option_changes_the_delay_by_a_plausible_amount() {
    let more = ["days/2013-001/2013001.vmf1_g", "troposphere/gpt3_5.grd.gz", "days/2013-001/igs17217.erp"];
    let whc1 = case("WHC1 2013-001").with(&more);
    let usual = whc1.process(&[]);
    for (flags, most_mm) in [
        ("--mapping niell", 4.0),
        ("--mapping cfa", 12.0),
        ("--mapping vmf1", 4.0),
        ("--mapping vmf3", 4.0),
        ("--cutoff 15", 6.0),
        ("--sampling 30", 3.0),
        ("--sampling 900", 3.0),
        ("--zwd-noise 3", 4.0),
        ("--gradient-noise 2", 3.0),
        ("--preset ohtani1997", 8.0),
        ("--without gradients", 4.0),
        ("--without solid-tide", 60.0),
        ("--without ocean-loading", 6.0),
        ("--without wind-up", 8.0),
        ("--without antenna-variations", 25.0),
        ("--without estimated-weights,correlated-errors", 4.0),
    ] {
        let found_mm = rms(&whc1.process(&flags.split(' ').collect::<Vec<_>>()).minus_mm(&usual));
        assert!(found_mm > 0.05 && found_mm < most_mm, "{flags}: {found_mm:.2} mm");
    }
}

#[real_data_test]
fn a_held_position_is_kept_and_gives_the_same_delays() {
    let zimm = case("ZIMM 2016-001");
    let free = zimm.process(&[]);
    let position = free.summary.marker_xyz_m.map(|value_m| value_m.to_string()).join(",");
    let held = zimm.process(&["--position", &position]);
    assert!(
        held.summary.settings.position_held
            && held.summary.marker_sigma_xyz_m.iter().all(|sigma_m| *sigma_m < 2e-4)
    );
    assert!(rms(&held.minus_mm(&free)) < 0.2);
}

#[real_data_test(.., "tides/fes2004_Cnm")]
fn a_site_without_a_loading_record_takes_it_from_the_harmonics() {
    let (plain, loaded) =
        (case("ZEGV 2021-001"), case("ZEGV 2021-001").with(&["tides/fes2004_Cnm-Snm.dat.gz"]));
    let (plain, loaded) = (plain.process(&[]), loaded.process(&[]));
    assert!(plain.says("no_ocean_loading") && !plain.summary.settings.ocean_loading);
    assert!(!loaded.says("no_ocean_loading") && rms(&loaded.minus_mm(&plain)) > 0.1);
}

#[real_data_test]
fn the_library_gives_the_programs_result_with_slants_and_a_trace_that_add_up() {
    let zimm = case("ZIMM 2016-001");
    let mut settings = Settings::default();
    (settings.slants, settings.trace) = (true, Some("G05".parse().unwrap()));
    let observations = Observations::read(&[real_data!(&zimm.observations)], &settings).unwrap();
    let products = Products::load(&in_data(&zimm.products), observations.date()).unwrap();
    let day = zenwet::process(&observations, &products, &Weather::default(), &settings).unwrap();

    let program = zimm.process(&[]);
    assert!(
        day.series.rows.iter().all(|row| (row.ztd_mm.unwrap() - program.rows[&row.time].0).abs() < 0.051)
    );
    assert!(day.slants.len() > 2000);
    for slant in day.slants.iter().filter(|slant| slant.elevation_deg > 30.0) {
        let zenith_mm = program.rows.range(..=slant.time).next_back().unwrap().1.0;
        assert!((slant.total_mm * slant.elevation_deg.to_radians().sin() - zenith_mm).abs() < 15.0);
    }

    let trace = day.trace.unwrap();
    let mut table = csv::Reader::from_reader(trace.as_bytes());
    let names = table.headers().unwrap().clone();
    let used: Vec<_> = table.records().map(Result::unwrap).filter(|row| &row[1] == "used").collect();
    assert!(used.len() > 50);
    for row in used {
        let terms = names.iter().zip(&row).skip_while(|(name, _)| *name != "phase_m");
        let mut values_m = terms
            .filter(|(name, _)| !name.starts_with("code_"))
            .map(|(_, text)| text.parse::<f64>().unwrap());
        assert!((values_m.next().unwrap() - values_m.sum::<f64>()).abs() < 1e-3, "{row:?}");
    }
}
