//! Days of every era, on a mirror with the archives' folders and names.

use std::collections::BTreeMap;

use zenwet_simulate::Scenario;

use crate::server::{Reply, Server};
use crate::workplace::{Workplace, inputs, scenario, simulated_files};

const BKG: &str = "/igs.bkg.bund.de/root_ftp/IGS/products";
const CDDIS: &str = "/cddis.nasa.gov/archive/gnss/products";
const CODE: &str = "/www.aiub.unibe.ch/download";
const GENERAL: &str = "/files.igs.org/pub/station/general";

/// A simulated day, and a mirror that is filled with its products.
struct Day {
    files: BTreeMap<String, String>,
    server: Server,
    place: Workplace,
}

impl Day {
    fn new(date: &str) -> Self {
        let scenario = Scenario { date: date.parse().unwrap(), days: 1, interval_s: 900, ..scenario() };
        let day =
            Self { files: simulated_files(&scenario), server: Server::start(), place: Workplace::new() };
        day.place.write("day.rnx", day.text(".rnx", "igs20_0001"));
        day
    }

    /// The simulated file of a kind, as made with an antenna model such as `igs05_1525`.
    fn text(&self, ending: &str, model: &str) -> String {
        let (_, text) = self.files.iter().find(|(name, _)| name.ends_with(ending)).unwrap();
        let capitals = model.to_uppercase();
        text.replace("sim20_0001", model).replace("SIM20_0001", &capitals).replace("SIM20", &capitals[..5])
    }

    fn publish(&self, folder: &str, model: &str, names: &[&str]) {
        for name in names {
            let ending =
                [".clk", ".atx"].into_iter().find(|ending| name.to_lowercase().contains(&ending[1..]));
            let text = self.text(ending.unwrap_or(".sp3"), model);
            self.server.on(&format!("{folder}/{name}"), [Reply::Body(text.into())]);
        }
    }

    /// The day's orbit, clock and antenna file, and the codes of its warnings about them.
    fn process(&self, series: &str) -> (Vec<String>, Vec<String>) {
        self.place.at_mirror(&self.server, "process day.rnx --out out --refresh").exits(0).says(series);
        let name = self.place.files("out").into_keys().find(|name| name.ends_with(".json")).unwrap();
        let summary = self.place.json(&format!("out/{name}"));
        let codes =
            summary["warnings"].as_array().unwrap().iter().map(|warning| warning["code"].as_str().unwrap());
        let doubts = ["antenna_file_substituted", "frame_mismatch", "relative_antenna_products"];
        let mut codes: Vec<_> = codes.filter(|code| doubts.contains(code)).map(str::to_owned).collect();
        codes.sort();
        (["orbits", "clocks", "antennas"].map(|role| inputs(&summary, role)).concat(), codes)
    }
}

#[track_caller]
fn assert_used((files, codes): (Vec<String>, Vec<String>), expected_files: &[&str], expected_codes: &[&str]) {
    assert_eq!(files, expected_files);
    assert_eq!(codes, expected_codes);
}

#[test]
fn old_days_take_reprocessed_products_and_say_so_if_they_cannot() {
    for (date, week, day_of_week, year) in [("1997-009", "0887", 4, 1997), ("2005-200", "1332", 2, 2005)] {
        let day = Day::new(date);
        day.publish(GENERAL, "igs05_1627", &["igs05.atx"]);
        day.publish(GENERAL, "igs20_2400", &["igs20.atx"]);
        let operational = format!("igs{week}{day_of_week}.sp3.Z");
        day.publish(&format!("{CDDIS}/{week}"), "itr97_0000", &[&operational]);
        assert_used(
            day.process("IGS final"),
            &[&operational, &operational, "igs05.atx"],
            &["relative_antenna_products"],
        );

        let [orbits, clocks] = ["05M_ORB.SP3", "30S_CLK.CLK"]
            .map(|end| format!("COD0R03FIN_{}0000_01D_{end}.gz", date.replace('-', "")));
        day.publish(&format!("{CODE}/REPRO_2020/CODE/{year}"), "igsR3_2077", &[&orbits, &clocks]);
        assert_used(
            day.process("CODE repro3"),
            &[&orbits, &clocks, "igs20.atx"],
            &["antenna_file_substituted", "frame_mismatch"],
        );
        assert!(day.server.take_requests().iter().all(|seen| !seen.path.contains("igsR3")));

        let [orbits, clocks] = ["sp3", "clk"].map(|end| format!("ig1{week}{day_of_week}.{end}.Z"));
        day.publish(&format!("{CDDIS}/{week}/repro1"), "igs05_1525", &[&orbits, &clocks]);
        assert_used(day.process("IGS repro1"), &[&orbits, &clocks, "igs05.atx"], &[]);
    }
}

#[test]
fn a_day_of_2016_is_found_under_short_names_with_its_own_release_or_a_warning() {
    let day = Day::new("2016-044");
    let (igs, code) = (["igs18836.sp3.Z", "igs18836.clk_30s.Z"], ["com18836.eph.Z", "com18836.clk.Z"]);
    day.publish(&format!("{BKG}/orbits/1883"), "igs08_1884", &igs);
    day.publish(&format!("{GENERAL}/pcv_archive"), "igs08_1648", &["igs08_1648.atx"]);
    assert_used(
        day.process("older than the day"),
        &[igs[0], igs[1], "igs08_1648.atx"],
        &["antenna_file_substituted"],
    );

    day.publish(&format!("{BKG}/mgex/1883"), "igs08_1884", &code);
    day.publish(&format!("{GENERAL}/pcv_archive"), "igs08_1884", &["igs08_1884.atx.gz"]);
    assert_used(day.process("CODE MGEX final"), &[code[0], code[1], "igs08_1884.atx.gz"], &[]);
}

#[test]
fn a_day_of_2026_gets_the_current_release_and_never_two_centres_files() {
    let day = Day::new("2026-015");
    let [orbits, clocks] =
        ["05M_ORB.SP3", "30S_CLK.CLK"].map(|end| format!("ESA0MGNFIN_20260150000_01D_{end}.gz"));
    day.publish(
        &format!("{CODE}/CODE_MGEX/CODE/2026"),
        "igs20_2401",
        &["COD0MGXFIN_20260150000_01D_30S_CLK.CLK.gz"],
    );
    day.publish("/navigation-office.esa.int/products/gnss-products/2401", "igs20_2401", &[&orbits, &clocks]);
    day.publish(GENERAL, "igs20_2401", &["igs20_2401.atx.gz", "igs20.atx"]);
    assert_used(day.process("ESA multi-GNSS final"), &[&orbits, &clocks, "igs20_2401.atx.gz"], &[]);
}
