//! Loading from the FES2004 harmonics against the Onsala service's records.

use zenwet_core::frames::Geodetic;
use zenwet_core::products::LoadingRecord;
use zenwet_ingest::Source;
use zenwet_ingest::grids::read_ocean_tides;
use zenwet_ingest::products::LoadingCatalogue;
use zenwet_models::tides::fes2004::loading_record;
use zenwet_models::tides::geocentre::without_geocentre_motion;
use zenwet_testdata::{real_data, real_data_test};

/// The RMS over time of the difference in one direction.
fn difference_mm(a: &LoadingRecord, b: &LoadingRecord, part: usize) -> f64 {
    let wave_m = |record: &LoadingRecord, wave: usize| {
        let (sine, cosine) = record.phases_deg[part][wave].to_radians().sin_cos();
        nalgebra::Vector2::new(cosine, sine) * record.amplitudes_m[part][wave]
    };
    1e3 * (0..11).map(|wave| (wave_m(a, wave) - wave_m(b, wave)).norm_squared() / 2.0).sum::<f64>().sqrt()
}

#[real_data_test("tides/")]
fn loading_from_harmonics_matches_the_blq_files() {
    let tides = read_ocean_tides(&Source::file(real_data!("tides/fes2004_Cnm-Snm.dat.gz"))).unwrap().value;
    for name in ["fes2004_3247_sites.blq.gz", "fes2004_geonet.blq.gz"] {
        let records = LoadingCatalogue::read(&Source::file(real_data!("tides").join(name)))
            .unwrap()
            .value
            .records()
            .unwrap();
        assert!(records.len() > 1000);
        let ours: Vec<_> =
            records.iter().map(|record| loading_record(&tides, "", &record.place.unwrap())).collect();
        for (part, (direction, limit_mm)) in
            [("up", 0.5), ("west", 0.2), ("south", 0.2)].into_iter().enumerate()
        {
            let mut errors_mm: Vec<_> =
                records.iter().zip(&ours).map(|(a, b)| difference_mm(a, b, part)).collect();
            errors_mm.sort_by(f64::total_cmp);
            let [median, most, worst] =
                [50, 95, 100].map(|percent| errors_mm[(errors_mm.len() - 1) * percent / 100]);
            println!("{name}, {direction}: median {median:.2} mm, 95 % {most:.2}, worst {worst:.2}");
            assert!(median <= limit_mm && worst < 10.0);
        }
    }
}

/// The service made one of these two tables of Zimmerwald with `CMC: YES`, and the other without.
#[real_data_test("formats/field", "tides/fes2004_3247")]
fn the_centre_of_mass_is_taken_out_as_the_service_puts_it_in() {
    let place = Geodetic::from_degrees(46.8771, 7.4653, 956.0);
    let [with, without] =
        [real_data!("formats/field/ocean_loading.blq"), real_data!("tides/fes2004_3247_sites.blq.gz")].map(
            |path| {
                LoadingCatalogue::read(&Source::file(path)).unwrap().value.nearest(&place).unwrap().unwrap().0
            },
        );
    assert!(with.has_geocentre_motion && !without.has_geocentre_motion);
    let undone = without_geocentre_motion(&with.record, &place);
    for part in 0..3 {
        let [before_mm, after_mm] =
            [&with.record, &undone].map(|record| difference_mm(record, &without.record, part));
        assert!(before_mm > 1.5 && after_mm < 0.05, "{before_mm} and {after_mm} mm");
    }
}
