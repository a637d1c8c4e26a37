//! GHCNh, GipsyX's tdp files and NGL's yearly zips.

use zenwet_core::diagnostic::Bearing;
use zenwet_core::weather::Height;
use zenwet_ingest::atmosphere::{TableOptions, read_weather};
use zenwet_ingest::delays::read_delays;
use zenwet_ingest::{Kind, Source};
use zenwet_testdata::{real_data, real_data_test};

use crate::packing::{gzip, zip};
use crate::{at, edited, sample};

#[test]
fn ghcnh_leaves_out_what_failed_its_checks() {
    let twice = sample("weather-ghcnh.psv") + &sample("weather-ghcnh.psv").replace("2031-", "2032-");
    let file = read_weather(&Source::bytes("a.psv", twice), &TableOptions::default()).unwrap();
    let pressures_hpa: Vec<_> = file.value[0].samples.iter().map(|sample| sample.pressure_hpa).collect();
    assert_eq!(pressures_hpa, [Some(1001.5), Some(1002.5), None, None, None, Some(1006.5)].repeat(2));
    assert!(
        file.diagnostics.len() == 1 && file.diagnostics[0].message.ends_with("(6)"),
        "{:?}",
        file.diagnostics
    );
}

#[test]
fn a_tdp_file_gives_the_sum_of_its_delays_in_gps_time() {
    let record = read_delays(&Source::bytes("a.tdp", sample("delays.tdp"))).unwrap().value.remove(0);
    let row = &record.rows[1];
    assert_eq!((row.time, row.zhd_mm, row.zwd_mm), (at(300).to_utc(), None, None));
    let values = [row.ztd_mm, row.ztd_sigma_mm, row.gradient_north_mm, row.gradient_east_mm];
    assert_eq!(values.map(|value| (value.unwrap() * 100.0).round()), [240_010.0, 150.0, -50.0, 20.0]);
    let sinex = read_delays(&Source::bytes("a.tro", sample("delays.tro"))).unwrap().value.remove(0);
    assert!(
        matches!(record.position, Some((_, Height::Ellipsoidal(_)))) && record.position == sinex.position
    );

    let once = read_delays(&Source::bytes("a.tdp", edited("delays.tdp", "DryZ", "Other"))).unwrap();
    assert_eq!(once.value[0].rows.len(), 2, "a constant DryZ serves every epoch");
    let never = read_delays(&Source::bytes("a.tdp", sample("delays.tdp").replace("DryZ", "Other")));
    assert!(never.unwrap_err().problem.contains("Trop.DryZ"));
}

#[test]
fn a_damaged_day_in_a_zip_costs_no_other() {
    let day = |number: &str| gzip(sample("delays.tro").replace(":063:", number).trim_end().as_bytes());
    let (late, early, mut damaged) = (day(":065:"), day(":063:"), day(":064:"));
    damaged[40..60].fill(0xff);
    let year = zip(&[
        ("SITE.2031.064.trop.gz", &damaged),
        ("SITE.2031.065.trop.gz", &late),
        ("SITE.2031.063.trop.gz", &early),
    ]);
    let source = Source::bytes("SITE.2031.trop.zip", year);
    assert_eq!(source.kind().unwrap(), Kind::Delays);
    let file = read_delays(&source).unwrap();
    let times = file.value[0].rows.iter().map(|row| row.time.to_gps());
    assert!(times.eq([0, 300, 600, 172_800, 173_100, 173_400].map(at)));
    let [told] = &file.diagnostics[..] else { panic!("{:?}", file.diagnostics) };
    assert!(told.bearing == Bearing::BadInput && told.message.contains("trop.zip/SITE.2031.064.trop.gz"));
}

#[real_data_test("formats/ztd")]
fn the_gradients_of_ngl_alone_are_exchanged() {
    let text = std::fs::read_to_string(real_data!("formats/ztd/ABMF.2008.246.trop")).unwrap();
    let gradients = |text: &str| {
        let next_day = text.replace("08:246:", "08:247:");
        let year = zip(&[("1.trop.gz", &gzip(text.as_bytes())), ("2.trop.gz", &gzip(next_day.as_bytes()))]);
        let file = read_delays(&Source::bytes("year.zip", year)).unwrap();
        let row = &file.value[0].rows[2];
        let north = (row.gradient_north_mm.unwrap(), row.gradient_north_sigma_mm.unwrap());
        (north, (row.gradient_east_mm.unwrap(), row.gradient_east_sigma_mm.unwrap()), file.diagnostics.len())
    };
    let (north, east, notes) = gradients(&text);
    assert_eq!(gradients(&text.replacen("NGL", "XYZ", 1)), (east, north, 0));
    assert!(north != east && notes == 1);
}
