//! Antenna names that are not as the IGS writes them today.

use zenwet_testdata::{real_data, real_data_test};

use crate::run::{Job, text_of};

#[real_data_test]
fn a_radome_of_three_letters() {
    let folder = real_data!("days/2015-365");
    let products = vec![folder.clone(), real_data!("antex/igs14_2134.atx.gz")];
    let outcome = Job { observations: vec![folder.join("03383650.15o.gz")], ..Job::new(products) }.run();
    assert!(outcome.assert_warns(&[" GSI;", "without radome"]).ztd_mm().iter().flatten().count() >= 140);
}

#[real_data_test("days/1997-009", "antex/igs05_1627")]
fn names_from_before_july_1999() {
    let text = text_of(&real_data!("days/1997-009/coco0090.97o.gz"));
    let named = |name: &str| {
        Job::new(vec![real_data!("days/1997-009"), real_data!("antex/igs05_1627.atx.gz")])
            .observing("day.obs", text.replace("DORNE MARGOLIN T    ", &format!("{name:20}")))
            .run()
    };
    for (former, present) in [("DORNE MARGOLIN T", "AOAD/M_T"), ("4000ST L1/L2 GEOD", "TRM14532.00")] {
        let (old, new) = (named(former), named(present));
        assert_eq!(old.assert_within(0.0, &new, former).summary()["warnings"], new.summary()["warnings"]);
    }
    named("DORNE MARGOLIN ASH").assert_within(0.0, &named("ASH700936A_M"), "several models").assert_warns(&[
        "DORNE MARGOLIN ASH",
        "ASH700936D_M",
        "--antenna",
    ]);
}
