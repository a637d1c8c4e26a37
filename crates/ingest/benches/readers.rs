//! The time of each reader on the files of one multi-system day, as archived and unpacked.

use std::path::PathBuf;
use std::time::Duration;

use criterion::Criterion;
use zenwet_core::frames::Geodetic;
use zenwet_core::satellite::System;
use zenwet_core::signal::Observable;
use zenwet_core::time::GpsTime;
use zenwet_ingest::products::{self, AntennaCatalogue, LoadingCatalogue};
use zenwet_ingest::{Source, observations};
use zenwet_testdata::real_data;

/// The types that GPS, GLONASS and Galileo are processed from: 23 of the 90 in the Hatanaka 3 file.
fn is_wanted(system: System, observable: Observable) -> bool {
    matches!(
        (system, observable.band.0),
        (System::Gps, 1 | 2 | 5) | (System::Glonass, 1 | 2) | (System::Galileo, 1 | 5 | 7)
    )
}

fn measure<T>(criterion: &mut Criterion, name: &str, archived: PathBuf, read: impl Fn(&Source) -> T) {
    let (archived, folder) = (Source::file(archived), tempfile::tempdir().unwrap());
    let unpacked = Source::file(folder.path().join(name));
    std::fs::write(unpacked.path(), archived.load().unwrap().bytes).unwrap();
    criterion.bench_function(&format!("{name}/archived"), |bencher| bencher.iter(|| read(&archived)));
    criterion.bench_function(&format!("{name}/unpacked"), |bencher| bencher.iter(|| read(&unpacked)));
}

fn main() {
    let time = Duration::from_secs(1);
    let criterion = &mut Criterion::default()
        .sample_size(10)
        .warm_up_time(time / 4)
        .measurement_time(time)
        .configure_from_args();
    let day = real_data!("days/2020-177");
    let noon = GpsTime::start_of("2020-177".parse().unwrap()).plus_seconds(43_200.0);
    let read_observations = |source: &Source| observations::read(source, &is_wanted).unwrap();
    measure(
        criterion,
        "hatanaka-3",
        day.join("ESBC00DNK_R_20201770000_01D_30S_MO.crx.gz"),
        read_observations,
    );
    measure(criterion, "hatanaka-1", real_data!("days/2016-044/tlse0440.16d.Z"), read_observations);
    measure(criterion, "rinex-2", real_data!("days/2026-015/hkws0150.26o.gz"), read_observations);
    measure(criterion, "rinex-3", real_data!("days/2021-210/ccj22100.21o.gz"), read_observations);
    measure(criterion, "clocks", day.join("GRG0MGXFIN_20201770000_01D_30S_CLK.CLK.gz"), |source| {
        products::read_clocks(source).unwrap()
    });
    measure(criterion, "orbits", day.join("GRG0MGXFIN_20201770000_01D_15M_ORB.SP3.gz"), |source| {
        products::read_orbits(source).unwrap()
    });
    measure(criterion, "antennas", real_data!("antex/igs14_2134.atx.gz"), |source| {
        let catalogue = AntennaCatalogue::read(source).unwrap().value;
        (
            catalogue.receiver(&products::antenna_name("ASH701945E_M SCIS")).unwrap(),
            catalogue.satellites(noon, noon).unwrap(),
        )
    });
    measure(criterion, "loading", real_data!("tides/fes2004_3247_sites.blq.gz"), |source| {
        LoadingCatalogue::read(source)
            .unwrap()
            .value
            .nearest(&Geodetic::from_degrees(55.5, 8.5, 0.0))
            .unwrap()
    });
    criterion.final_summary();
}
