//! The time of each stage of one multi-system station-day, from the files as archived.

use std::time::Duration;

use criterion::Criterion;
use zenwet::{Ambiguities, Effect, Format, Observations, Products, Settings, Weather, ZwdNoise};
use zenwet_testdata::real_data;

type Change = fn(&mut Settings);

const SOLUTIONS: [(&str, Change); 5] = [
    ("solve/default", |_| {}),
    ("solve/30 s", |settings| settings.sampling_s = Some(30)),
    ("solve/float", |settings| settings.ambiguities = Ambiguities::Float),
    ("solve/white errors", |settings| settings.without.push(Effect::CorrelatedErrors)),
    ("solve/given noise", |settings| settings.zwd_noise = ZwdNoise::MmPerSqrtH(3.0)),
];

fn main() -> zenwet::Result<()> {
    let brief = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(300));
    let mut criterion = brief.measurement_time(Duration::from_secs(2)).configure_from_args();
    let rinex = [real_data!("days/2020-177/ESBC00DNK_R_20201770000_01D_30S_MO.crx.gz")];
    let paths = ["days/2020-177", "antex/igs14_2134.atx.gz", "tides/fes2004_3247_sites.blq.gz"]
        .map(|path| real_data!(path));
    let (settings, weather) = (Settings::default(), Weather::default());
    let observations = Observations::read(&rinex, &settings)?;
    let products = Products::load(&paths, observations.date())?;
    let day = zenwet::process(&observations, &products, &weather, &settings)?;

    criterion
        .bench_function("observations", |bencher| bencher.iter(|| Observations::read(&rinex, &settings)));
    criterion
        .bench_function("products", |bencher| bencher.iter(|| Products::load(&paths, observations.date())));
    for (name, change) in SOLUTIONS {
        let mut settings = Settings::default();
        change(&mut settings);
        criterion.bench_function(name, |bencher| {
            bencher.iter(|| zenwet::process(&observations, &products, &weather, &settings))
        });
    }
    let folder = tempfile::tempdir().expect("a temporary folder");
    criterion
        .bench_function("write", |bencher| bencher.iter(|| zenwet::write(&day, &folder, &[Format::Csv])));
    criterion.final_summary();
    Ok(())
}
