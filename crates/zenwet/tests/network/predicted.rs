//! The ultra-rapid orbits that a network of the last hours downloads.

use crate::server::Server;
use crate::workplace::{ANTENNAS, BKG, Workplace, body, hours};

fn issue(start: &str) -> String {
    format!("IGS0OPSULT_2024{start}00_02D_15M_ORB.SP3.gz")
}

#[test]
fn a_window_takes_the_newest_issue_that_is_out_and_asks_again_for_newer_ones() {
    let (server, place) = (Server::start(), Workplace::new());
    for station in ["AAAA", "BBBB"] {
        place.write(&format!("rinex/{station}.rnx"), hours(10..16).replace("SIMU ", &format!("{station} ")));
    }
    server.on(ANTENNAS, [body("sim20_0001.atx")]);
    let issues_asked_for = |published: &str| {
        server.on(&format!("{BKG}/{}", issue(published)), [body("SIM_2024-122.sp3")]);
        place
            .at_mirror(&server, "process rinex --network --window 6 --out out")
            .exits(0)
            .says("predicted from");
        assert!(place.read("out/AAAA_2024-122.json").contains(&issue(published)));
        let paths = server.take_requests().into_iter().map(|seen| seen.path);
        let names = paths.filter_map(|path| Some(path.strip_prefix(BKG)?[1..].to_owned()));
        names.filter(|name| name.contains("ULT")).collect::<Vec<_>>()
    };
    assert_eq!(issues_asked_for("12118"), ["12206", "12200", "12118"].map(issue));
    assert_eq!(issues_asked_for("12200"), ["12206", "12200"].map(issue));
}
