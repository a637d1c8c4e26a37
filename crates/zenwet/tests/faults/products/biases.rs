//! Biases that the integer clocks were not made with stay out of the wide lanes.

use zenwet_simulate::Scenario;
use zenwet_testdata::{real_data, real_data_test};

use super::each_line;
use crate::days::simulated;
use crate::run::{Job, Outcome, text_of};

#[track_caller]
fn assert_fixed_alike(outcome: &Outcome, clean: &Outcome, case: &str) {
    assert_eq!(clean.summary()["ambiguities"]["fixed"], true);
    assert_eq!(outcome.summary()["ambiguities"]["fixed"], true, "{case}");
    outcome.assert_within(0.05, clean, case);
}

#[real_data_test]
fn beside_wide_lane_biases_in_the_clocks_header() {
    let folder = real_data!("days/2020-177");
    let job = || {
        let daily = ["15M_ORB.SP3", "30S_CLK.CLK"]
            .map(|name| folder.join(format!("GRG0MGXFIN_20201770000_01D_{name}.gz")));
        Job {
            observations: vec![folder.join("ESBC00DNK_R_20201770000_01D_30S_MO.crx.gz")],
            ..Job::new(daily.into_iter().chain([real_data!("antex/igs14_2134.atx.gz")]).collect())
        }
        .with(&["--systems", "GE"])
    };
    let foreign = text_of(&real_data!("days/2021-210/WUM0MGXRAP_20212100000_01D_01D_ABS.BIA.gz"))
        .replace("2021:210", "2020:177")
        .replace("2021:211", "2020:178");
    let outcome = job().adding("foreign.bia", foreign).run();
    assert_fixed_alike(outcome.assert_warns(&["code biases", "foreign.bia"]), &job().run(), "foreign");
}

#[test]
fn beside_a_centres_own_phase_biases() {
    let day = || simulated(Scenario { interval_s: 300, ..Scenario::default() }).0;
    let clean = day();
    let own = text_of(&clean.folder.path().join("products/SIM_2024-122.bia"));
    let other_codes = each_line(&own, |line, row| match line.get(..4).zip(line.get(25..26)) {
        Some((" OSB", "L")) => None,
        Some((" OSB", _)) => Some(format!("{}{:21.5}{}", &line[..70], (row * row % 7) as f64, &line[91..])),
        _ => Some(line.into()),
    });
    let clean = clean.run();
    for (case, text) in [("foreign", other_codes.replace("SIM", "DLR")), ("codes only", other_codes.clone())]
    {
        let outcome = day().adding("other.bia", text).run();
        assert_fixed_alike(outcome.assert_warns(&["code biases", "other.bia"]), &clean, case);
    }
    let dcb = text_of(concat!(env!("CARGO_MANIFEST_DIR"), "/../../fixtures/samples/biases.dcb").as_ref())
        .replace("INVENTED", "CODE'S")
        .replace("2031, MONTH 03", "2024, MONTH 05");
    assert_fixed_alike(
        day().adding("month.dcb", dcb).run().assert_warns(&["month.dcb", "not used"]),
        &clean,
        "DCB",
    );
}
