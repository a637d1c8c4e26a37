//! What is fetched from a mirror that behaves, and what the cache remembers.

use std::fs;
use std::io::Read;
use std::process::Stdio;
use std::time::{SystemTime, UNIX_EPOCH};

use zenwet_core::time::Date;
use zenwet_testdata::{real_data, real_data_test};

use crate::server::{Reply, Server};
use crate::workplace::{
    ANTENNAS, BKG, CLOCKS, CODE, ORBITS, Run, Workplace, body, inputs, mirror, simulated,
};

const PROCESS: &str = "process rinex --out out";
const RESULT: &str = "out/SIMU_2024-122.json";

fn one_day() -> Workplace {
    let place = Workplace::new();
    place.add_observations("SIMU", 122);
    place
}

/// Makes every remembered miss so much older.
fn age_misses(place: &Workplace, hours: u64) {
    for path in zenwet_ingest::list_files(&place.path("cache/v1/misses")).unwrap() {
        let aged = |line: &str| {
            let (time, rest) = line.split_once(' ').unwrap();
            format!("{} {rest}\n", time.parse::<u64>().unwrap() - 3600 * hours)
        };
        fs::write(&path, fs::read_to_string(&path).unwrap().lines().map(aged).collect::<String>()).unwrap();
    }
}

#[real_data_test(.., "troposphere/gpt3_5", "tides/fes2004_Cnm")]
fn one_command_processes_esbc_from_an_empty_cache_and_then_asks_nothing() {
    let (server, place) = (Server::start(), Workplace::new());
    let serve = |path: &str, file: &str| server.on(path, [Reply::Body(fs::read(real_data!(file)).unwrap())]);
    let serve_unpacked = |path: &str, file: &str| {
        let mut text = Vec::new();
        flate2::read::GzDecoder::new(fs::File::open(real_data!(file)).unwrap())
            .read_to_end(&mut text)
            .unwrap();
        server.on(path, [Reply::Body(text)]);
    };
    let code_orbits = "COD0MGXFIN_20201770000_01D_05M_ORB.SP3.gz";
    let orbits = ["GRG0MGXFIN_20201760000_01D_15M_ORB.SP3.gz", "GRG0MGXFIN_20201770000_01D_15M_ORB.SP3.gz"];
    let clocks = "GRG0MGXFIN_20201770000_01D_30S_CLK.CLK.gz";
    for name in orbits.into_iter().chain([clocks]) {
        serve(
            &format!("/igs.bkg.bund.de/root_ftp/IGS/products/mgex/2111/{name}"),
            &format!("days/2020-177/{name}"),
        );
    }
    serve(
        &format!("/www.aiub.unibe.ch/download/CODE_MGEX/CODE/2020/{code_orbits}"),
        &format!("days/2020-177/{code_orbits}"),
    );
    serve("/files.igs.org/pub/station/general/igs14.atx.gz", "antex/igs14_2134.atx.gz");
    serve_unpacked("/vmf.geo.tuwien.ac.at/codes/gpt3_5.grd", "troposphere/gpt3_5.grd.gz");
    let tides = "/iers-conventions.obspm.fr/content/chapter6/additional_info/tidemodels/fes2004_Cnm-Snm.dat";
    serve_unpacked(tides, "tides/fes2004_Cnm-Snm.dat.gz");
    let observations = real_data!("days/2020-177/ESBC00DNK_R_20201770000_01D_30S_MO.crx.gz");
    let run = |words: &str| {
        Run::of(place.command(words).arg(&observations).env("ZENWET_MIRROR", &server.url)).exits(0)
    };

    run("process --out out --verbose")
        .says("CNES/CLS MGEX final products")
        .says("144 of 144")
        .says("igs14_2108.atx could not");
    let summary = place.json("out/ESBC_2020-177.json");
    assert_eq!(inputs(&summary, "orbits"), orbits);
    assert_eq!(inputs(&summary, "clocks"), [clocks]);
    assert_eq!(summary["settings"]["ocean_loading"], true);
    assert!(summary["inputs"].to_string().contains("gpt3_5.grd"));
    assert_eq!(server.take_count("/igs14_2108.atx.gz"), 1);

    run("process --out out").says("up to date");
    run("process --out again").says("144 of 144");
    run("process --out offline --offline");
    assert_eq!(server.take_count(""), 0);
    assert!(place.files("again") == place.files("out") && place.files("offline") == place.files("out"));
}

#[test]
fn better_products_are_picked_up_once_their_absence_is_forgotten() {
    let (server, place) = (Server::start(), one_day());
    let run = |words: &str| place.at_mirror(&server, &format!("{PROCESS} {words}")).exits(0);
    server.on(ANTENNAS, [body("sim20_0001.atx")]);
    server.on(&format!("{BKG}/IGS0OPSULT_20241220000_02D_15M_ORB.SP3.gz"), [body("SIM_2024-122.sp3")]);
    run("").says("IGS ultra-rapid products");

    server.on(&format!("{BKG}/IGS0OPSRAP_20241220000_01D_15M_ORB.SP3.gz"), [body("SIM_2024-122.sp3")]);
    server.on(&format!("{BKG}/IGS0OPSRAP_20241220000_01D_05M_CLK.CLK.gz"), [body("SIM_2024-122.clk")]);
    run("").says("up to date");
    run("--refresh").says("IGS rapid products").says("Wrote");

    server.on(&format!("{CODE}/{ORBITS}"), [body("SIM_2024-122.sp3")]);
    server.on(&format!("{CODE}/{CLOCKS}"), [body("SIM_2024-122.clk")]);
    age_misses(&place, 29 * 24);
    run("").says("up to date");
    age_misses(&place, 2 * 24);
    run("").says("CODE MGEX final products").says("Wrote");
    assert_eq!(inputs(&place.json(RESULT), "clocks"), [CLOCKS]);
}

#[test]
fn the_absence_of_recent_products_is_soon_forgotten() {
    let (server, place) = (Server::start(), Workplace::new());
    let unix_day = SystemTime::now().duration_since(UNIX_EPOCH).unwrap().as_secs() / 86_400;
    let fetch = format!("fetch {}", Date::from_mjd(40_587 + unix_day as i32));
    place.at_mirror(&server, &fetch).exits(1).says("no archive delivered");
    let requests = server.take_count("");
    place.at_mirror(&server, &fetch).exits(1).says("--refresh");
    assert_eq!(server.take_count(""), 0);
    age_misses(&place, 1);
    place.at_mirror(&server, &fetch).exits(1);
    assert!(requests > 10 && server.take_count("") == requests);
}

#[test]
fn extras_and_neighbours_come_from_the_same_series_or_not_at_all() {
    let (server, place) = (mirror(), one_day());
    server.on(&format!("{CODE}/COD0MGXFIN_20241220000_03D_12H_ERP.ERP.gz"), [body("SIM_2024-122.erp")]);
    server.on(&format!("{CODE}/COD0MGXFIN_20241220000_01D_30S_ATT.OBX.gz"), [Reply::Body(b"damaged".into())]);
    server.on(&format!("{CODE}/COD0MGXFIN_20241230000_01D_05M_ORB.SP3.gz"), [body("SIM_2024-123.sp3")]);
    server.on(&format!("{BKG}/GRG0MGXFIN_20241220000_01D_01D_OSB.BIA.gz"), [body("SIM_2024-122.bia")]);
    place.at_mirror(&server, PROCESS).exits(0).says("warning: some CODE MGEX products around 2024-05-01");
    let summary = place.json(RESULT);
    assert_eq!(
        [inputs(&summary, "orbits").len(), inputs(&summary, "pole").len(), inputs(&summary, "biases").len()],
        [2, 1, 0]
    );
    assert!(server.take_requests().iter().all(|seen| !seen.path.contains("GRG")));
}

#[test]
fn given_orbits_get_only_their_antenna_file_and_the_models() {
    let (server, place) = (mirror(), one_day());
    place.write("own.sp3", simulated("SIM_2024-122.sp3"));
    place.at_mirror(&server, &format!("{PROCESS} --products own.sp3 --no-weather-grids")).exits(0);
    let asked: Vec<_> =
        server.take_requests().iter().map(|seen| seen.path.rsplit('/').next().unwrap().to_owned()).collect();
    assert_eq!(asked, ["igs20_0001.atx.gz", "gpt3_5.grd", "fes2004_Cnm-Snm.dat"]);
}

#[real_data_test]
fn old_names_are_found_in_their_own_folder() {
    let (server, place) = (Server::start(), Workplace::new());
    for (path, file) in [
        ("/igs.bkg.bund.de/root_ftp/IGS/products/orbits/1858/igs18586.sp3.Z", "days/2015-235/igs18586.sp3"),
        ("/igs.bkg.bund.de/root_ftp/IGS/products/orbits/1859/igs18590.sp3.Z", "days/2015-235/igs18590.sp3"),
        ("/files.igs.org/pub/station/general/pcv_archive/igs08_1854.atx.gz", "antex/igs14_2134.atx.gz"),
    ] {
        server.on(path, [Reply::Body(fs::read(real_data!(file)).unwrap())]);
    }
    place.at_mirror(&server, "fetch 2015-235").exits(0).says("IGS final products");
    assert_eq!(
        Vec::from_iter(place.files("cache/v1/files").keys()),
        ["igs08_1854.atx.gz", "igs18586.sp3.Z", "igs18590.sp3.Z"]
    );
}

#[test]
fn offline_lists_what_is_missing_and_touches_neither_network_nor_cache() {
    let (server, place) = (mirror(), one_day());
    let run = place.at_mirror(&server, &format!("{PROCESS} --offline")).exits(1);
    run.says(&format!("{}{CODE}/{ORBITS}", server.url)).says(CLOCKS).says("igs20.atx").says("gpt3_5.grd");
    assert_eq!(server.take_count(""), 0);
    assert!(!place.path("cache").exists() && !place.path("out").exists());
}

#[test]
fn a_cache_that_cannot_be_written_stops_only_runs_that_need_it() {
    let (server, place) = (mirror(), Workplace::with_network(&[("SIMU", 122)]));
    place.write("cache", "a file in the folder's place");
    assert!(!place.process("--out out").exits(0).text.contains("cache"));
    place
        .at_mirror(&server, &format!("{PROCESS} --products products --force"))
        .exits(0)
        .says("cannot write to the cache");
    place.at_mirror(&server, PROCESS).exits(1).says("choose another with --cache");
}

#[test]
fn processes_that_share_a_cache_ask_for_each_file_once() {
    let (server, place) = (mirror(), Workplace::new());
    let start = |_| {
        let mut command = place.command("fetch 2024-122");
        command.args(["--mirror", &server.url]).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    };
    for child in [0; 4].map(start) {
        Run::from(child.wait_with_output().unwrap()).exits(0).says("3 product files");
    }
    let mut paths: Vec<_> = server.take_requests().into_iter().map(|seen| seen.path).collect();
    paths.sort();
    assert!(paths.windows(2).all(|pair| pair[0] != pair[1]), "{paths:?}");
    assert_eq!(place.files("cache/v1/files")[CLOCKS], simulated("SIM_2024-122.clk").as_bytes());
}

#[test]
fn a_newcomer_with_no_files_gets_a_result() {
    let (server, place) = (mirror(), Workplace::new());
    let igra = "/www.ncei.noaa.gov/data/integrated-global-radiosonde-archive";
    let name = "SIMU00JPN_R_20241220000_01D_30S_MO.crx.gz";
    server.on(
        "/files.igs.org/pub/station/general/IGSNetwork.csv",
        [Reply::Body(b"#Name,X\nSIMU00JPN,1\n".into())],
    );
    server.on(&format!("/igs.bkg.bund.de/root_ftp/EUREF/obs/2024/122/{name}"), [body("SIMU_2024-122.rnx")]);
    server.on(
        &format!("{igra}/doc/igra2-station-list.txt"),
        [Reply::Body(b"ZZM00099999  36.1  140.1\n".into())],
    );
    server.on(&format!("{igra}/access/data-por/ZZM00099999-data.txt.zip"), [body("SIMU-data.txt")]);
    let fetch = "fetch 2024-05-01 --station simu --sonde 99999 --out data";
    place.at_mirror(&server, fetch).exits(0).says("next: zenwet process data --sonde data --out results");
    server.take_requests();
    place.at_mirror(&server, fetch).exits(0);
    assert_eq!(server.take_count(""), 0);
    place.offline("process data --sonde data --out results").exits(0).says("pressure: sonde");

    place.write(&format!("data/{name}"), "the user's own");
    place.at_mirror(&server, fetch).exits(1).says("differs from the archive's");
    place
        .at_mirror(&server, "fetch 2024-122 --station NONE")
        .exits(1)
        .says("none1220.24d.Z")
        .says("nine-character");
    place.offline("fetch 2024-122 --station ../x").exits(2).says("4 or 9 letters");
}

#[test]
fn the_printed_table_can_be_edited_and_given_back() {
    let (server, place) = (mirror(), Workplace::new());
    let table = Run::of(&mut place.command("fetch --show-archives")).exits(0).text;
    place.write("archives.toml", table.replace("\"https://", &format!("\"{}/", server.url)));
    Run::of(&mut place.command("fetch 2024-122 --archives archives.toml")).exits(0).says("CODE MGEX final");
    place.write("archives.toml", "[archives]\ncode = { uri = 'x' }");
    place.offline("fetch 2024-122 --archives archives.toml").exits(2).says("archives.toml").says("line 2");
}
