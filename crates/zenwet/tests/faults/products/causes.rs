//! Products that cannot serve are refused, or warned of, with the real cause.

use zenwet_testdata::{real_data, real_data_test};

use super::each_line;
use crate::days::GPS;
use crate::run::{BINARY, Job};

fn only_orbits(job: Job) -> Job {
    job.without("17211").without("17213").without(".clk")
}

#[real_data_test]
fn broadcast_orbits_or_clocks() {
    let mut navigation = GPS.job().without("igr1721");
    navigation.products.push(real_data!("days/1997-009/brdc0090.97n.gz"));
    navigation.run().assert_refused(&["brdc0090.97n", "broadcast navigation file"]);
    let orbits = only_orbits(GPS.job()).altering(".sp3", |text| text.replacen("HLM", "BCT", 1));
    orbits.run().assert_refused(&["igr17212.sp3", "orbits are the broadcast ones"]);
    let broadcast_clocks = |text: &str| text.replace("CLK:CMB", "CLK:BRD");
    let clocks = only_orbits(GPS.job()).altering(".sp3", broadcast_clocks);
    clocks.run().assert_refused(&["igr17212.sp3", "clocks are the broadcast ones", "--network"]);
    GPS.job().altering(".sp3", broadcast_clocks).run().assert_within(0.0, &GPS.clean, "with a clock file");
}

#[real_data_test]
fn predicted_clocks() {
    let predicted_from = |first: usize| {
        move |text: &str| {
            each_line(text, |line, epoch| match line.starts_with('P') && epoch >= first {
                true => Some(format!("{:75}P", &line[..60])),
                false => Some(line.into()),
            })
        }
    };
    let outcome = only_orbits(GPS.job()).altering(".sp3", predicted_from(48)).run();
    assert!(
        outcome.assert_warns(&["12:00:00", "predicted", "--network"]).ztd_mm()[80..]
            .iter()
            .all(Option::is_none)
    );
    only_orbits(GPS.job())
        .altering(".sp3", predicted_from(0))
        .run()
        .assert_refused(&["predicted", "--network"]);
    let evening = GPS.altered(|file| _ = file.epochs.drain(..2000));
    only_orbits(evening).altering(".sp3", predicted_from(48)).run().assert_refused(&["predicted"]);
}

#[real_data_test]
fn orbits_that_refer_to_the_centre_of_mass() {
    let outcome = GPS.job().altering("17212.sp3", |text| text.replace("ORB:CMB", "ORB:CoM")).run();
    outcome.assert_warns(&["igr17212.sp3", "centre of mass"]);
}

#[real_data_test]
fn orbits_of_a_wrong_date() {
    let outcome =
        only_orbits(GPS.job()).altering(".sp3", |text| text.replace("2013  1  1", "2012  1  1")).run();
    outcome.assert_refused(&["2013-01-01", "despite its name", "igr17212.sp3 (IGS 2012-01-01)"]);
}

#[real_data_test("days/1997-009", "antex/igs05_1627")]
fn dithered_clocks_are_not_interpolated() {
    let folder = real_data!("days/1997-009");
    let job = || Job {
        observations: vec![folder.join("coco0090.97o.gz")],
        ..Job::new(vec![folder.clone(), real_data!("antex/igs05_1627.atx.gz")])
    };
    let outcome = job().with(&["--sampling", "300"]).run();
    outcome.assert_within(0.0, &job().run(), "300 s").assert_warns(&[
        "Selective Availability",
        "--sampling is 900 s",
        "--network",
    ]);
    job().run().assert_warns(&["Selective Availability", "--network"]);
}

#[test]
fn fetch_advises_no_flag_that_it_lacks() {
    let job = Job::new(Vec::new());
    let outcome = job.outcome(job.command(BINARY).args(["fetch", "2020-177", "--offline"]).output().unwrap());
    outcome.assert_refused(&["2020-06-25"]);
    assert!(!outcome.terminal.contains("--products"), "{}", outcome.terminal);
}
