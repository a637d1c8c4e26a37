//! Choosing products, and refusing inputs that do not fit.

use zenwet_testdata::{real_data, real_data_test};

use crate::cases::{case, fixture, in_data, process, zenwet_process};

const OBSERVATIONS: &str = "days/2013-001/whc10010.13o.gz";
const ORBITS: &str = "days/2013-001/igr17212.sp3";
const ANTENNAS: &str = "antex/igs14_2134.atx.gz";

#[real_data_test]
fn one_consistent_set_is_picked_from_folders() {
    let day =
        process(&[case("ESBC 2020-177").observations], &["days", "antex", "tides"], &["--systems", "G"])
            .remove(0);
    let of_role = |role: &str| -> Vec<&str> {
        let inputs = day.summary.inputs.iter().filter(|input| input.role == role);
        inputs.map(|input| input.path.rsplit(['/', '\\']).next().unwrap()).collect()
    };
    assert!(
        of_role("orbits").iter().all(|name| name.starts_with("GRG0MGXFIN_202017"))
            && of_role("orbits").len() == 2
    );
    assert_eq!(of_role("clocks"), ["GRG0MGXFIN_20201770000_01D_30S_CLK.CLK.gz"]);
    assert_eq!(of_role("antennas"), ["igs14_2134.atx.gz"]);
    assert!(day.says("products") && !day.says("frame_mismatch"));
}

#[real_data_test]
fn a_missing_wrong_day_or_unfit_input_is_named_and_nothing_is_written() {
    let absent = real_data!("days").join("absent.sp3");
    let cases: [(Vec<_>, &[&str], &[&str]); 6] = [
        (vec![absent, real_data!(ANTENNAS)], &[], &["absent.sp3"]),
        (
            in_data(&["days/2016-001/igs18775.sp3", ANTENNAS]),
            &[],
            &["igs18775.sp3", "2013-01-01", "--products"],
        ),
        (in_data(&[ORBITS]), &[], &["igs08", "--products"]),
        (
            in_data(&[ORBITS, "days/2013-001/igr17213.clk.gz", ANTENNAS]),
            &[],
            &["igr17212.sp3", "igr17213.clk.gz"],
        ),
        (in_data(&[ORBITS, ANTENNAS]), &["--mapping", "vmf1"], &["whc10010.13o.gz", "VMF1", "--products"]),
        (in_data(&[ORBITS, ANTENNAS]), &["--ambiguities", "fix"], &["whc10010.13o.gz", "--ambiguities auto"]),
    ];
    for (products, flags, expected) in cases {
        let folder = tempfile::tempdir().unwrap();
        let run = zenwet_process(&in_data(&[OBSERVATIONS]), &products, flags, folder.path());
        let said = String::from_utf8_lossy(&run.stderr);
        assert_eq!(run.status.code(), Some(1), "{said}");
        assert!(expected.iter().all(|words| said.contains(words)), "{expected:?} in {said}");
        assert_eq!(std::fs::read_dir(folder.path().join("out")).map_or(0, Iterator::count), 0);
    }
}

#[real_data_test]
fn a_named_product_of_unknown_kind_costs_only_itself() {
    let (folder, mut products) = (tempfile::tempdir().unwrap(), in_data(&[ORBITS, ANTENNAS]));
    products.push(fixture("cases.toml"));
    let run = zenwet_process(&in_data(&[OBSERVATIONS]), &products, &[], folder.path());
    let said = String::from_utf8_lossy(&run.stderr);
    assert!(run.status.code() == Some(1) && said.contains("cases.toml"), "{said}");
    assert!(crate::cases::delays(&folder.path().join("out/WHC1_2013-001.csv")).len() >= 135);
}

#[test]
fn a_setting_out_of_range_is_a_usage_error() {
    for flags in [
        ["--cutoff", "90"],
        ["--cutoff", "nan"],
        ["--interval", "0"],
        ["--zwd-noise", "-1"],
        ["--systems", "X"],
    ] {
        let folder = tempfile::tempdir().unwrap();
        let run = zenwet_process(&["day.obs".into()], &[], &flags, folder.path());
        assert_eq!(run.status.code(), Some(2));
        assert!(String::from_utf8_lossy(&run.stderr).contains(flags[0]));
    }
}
