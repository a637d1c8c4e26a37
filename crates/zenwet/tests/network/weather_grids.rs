//! The VMF3 grids, which a run without weather fetches by itself.

use std::fs;

use zenwet_testdata::{real_data, real_data_test};

use crate::server::{Reply, Server};
use crate::workplace::{Run, Workplace, inputs, mirror, simulated};

const VIENNA: &str = "/vmf.geo.tuwien.ac.at";
const PROCESS: &str = "process rinex --out out";
const EPOCHS: [(u8, u8); 5] = [(1, 0), (1, 6), (1, 12), (1, 18), (2, 0)];

/// The four nodes around SIMU.
fn nodes(values: &str) -> String {
    ["36.5 139.5", "36.5 140.5", "35.5 139.5", "35.5 140.5"].map(|node| format!("{node} {values}\n")).concat()
}

fn grid(day: u8, hour: u8) -> Reply {
    let header = format!(
        "! Data_types: VMF3 (lat lon ah aw zhd zwd)\n! Epoch: 2024 05 {day:02} {hour:02} 00 0.0\n! Scale_factor: 1.0\n"
    );
    Reply::Body((header + &nodes("0.00125 0.00055 2.2800 0.1200")).into())
}

fn grid_path(day: u8, hour: u8) -> String {
    format!("{VIENNA}/trop_products/GRID/1x1/VMF3/VMF3_OP/2024/VMF3_202405{day:02}.H{hour:02}")
}

fn with_grids() -> (Server, Workplace) {
    let (server, place) = (mirror(), Workplace::new());
    EPOCHS.into_iter().for_each(|(day, hour)| server.on(&grid_path(day, hour), [grid(day, hour)]));
    server
        .on(&format!("{VIENNA}/station_coord_files/orography_ell_1x1"), [Reply::Body(nodes("69.0").into())]);
    place.add_observations("SIMU", 122);
    (server, place)
}

fn modelled_rows(place: &Workplace, file: &str) -> usize {
    place.read(file).lines().filter(|row| row.contains(",weather_model,")).count()
}

fn asked_for_grids(server: &Server) -> usize {
    server
        .take_requests()
        .iter()
        .filter(|seen| seen.path.contains("VMF3") || seen.path.contains("orography"))
        .count()
}

#[test]
fn a_run_with_no_flags_takes_its_pressure_from_them_and_then_asks_nothing() {
    let (server, place) = with_grids();
    let text = place.at_mirror(&server, PROCESS).exits(0).text;
    assert!(!text.contains("climatology and") && !text.contains("missing"), "{text}");
    assert_eq!((asked_for_grids(&server), modelled_rows(&place, "out/SIMU_2024-122.csv")), (6, 144));

    place.at_mirror(&server, PROCESS).exits(0).says("up to date");
    place.at_mirror(&server, "process rinex --out offline --offline").exits(0);
    assert_eq!(server.take_count(""), 0);
    assert!(place.files("offline") == place.files("out"));
    place.at_mirror(&server, &format!("{PROCESS} --no-weather-grids")).exits(1).says("model's pressure");
    place.at_mirror(&server, &format!("{PROCESS} --force --no-weather-grids")).exits(0);
    assert_eq!(modelled_rows(&place, "out/SIMU_2024-122.csv"), 0);
}

#[test]
fn they_are_not_fetched_beside_the_users_weather_or_grids_but_are_fetched_ahead() {
    let (server, place) = with_grids();
    let Reply::Body(own_grid) = grid(1, 6) else { unreachable!() };
    place.write("own.vmf3", own_grid);
    place.write("own.met", simulated("SIMU_2024-122.met"));
    for flags in ["--met own.met", "--products own.vmf3"] {
        place.at_mirror(&server, &format!("{PROCESS} --force {flags}")).exits(0);
        assert_eq!(asked_for_grids(&server), 0, "{flags}");
    }
    place.at_mirror(&server, "fetch 2024-122").exits(0).says("9 product files");
}

#[test]
fn without_them_the_run_goes_on_and_says_so_once() {
    for (fault, cause, most_requests) in [
        (Reply::Status(404), "not in the archive", 10),
        (Reply::Status(503), "503", 3),
        (Reply::Later("600"), "asks to wait", 1),
        (Reply::Silence, "does not answer", 1),
    ] {
        let (server, place) = (mirror(), Workplace::new());
        let retries = if matches!(fault, Reply::Status(503)) { 0 } else { 2 };
        place.add_observations("SIMU", 122);
        server.otherwise(
            move |seen| if seen.path.contains("VMF3") { fault.clone() } else { Reply::Status(404) },
        );
        let words = format!("{PROCESS} --timeout 2 --retries {retries}");
        let text = place.at_mirror(&server, &words).exits(0).says("144 of 144").text;
        let told: Vec<_> = text.lines().filter(|line| line.contains("VMF3 pressure grids")).collect();
        assert!(told.len() == 1 && told[0].contains(cause), "{text}");
        assert_eq!(asked_for_grids(&server), most_requests, "{cause}");
        place.at_mirror(&server, &words).exits(0).says("up to date");
        assert_eq!(server.take_count(""), 0, "{cause}");
    }
}

#[test]
fn a_wrong_grid_costs_only_its_hours_until_it_is_mended() {
    let (server, place) = with_grids();
    server.on(&grid_path(2, 0), [grid(1, 0), grid(2, 0)]);
    place.at_mirror(&server, PROCESS).exits(0).says("not the VMF3 grid of 2024-05-02T00");
    assert!((108..=115).contains(&modelled_rows(&place, "out/SIMU_2024-122.csv")));
    place.at_mirror(&server, &format!("{PROCESS} --refresh")).exits(0).says("Wrote");
    assert_eq!(modelled_rows(&place, "out/SIMU_2024-122.csv"), 144);
}

#[test]
fn the_table_and_the_cache_of_the_first_release_take_them_too() {
    let ((server, place), release) =
        (with_grids(), concat!(env!("CARGO_MANIFEST_DIR"), "/../../fixtures/release-0.1.1"));
    for file in zenwet_ingest::list_files(format!("{release}/cache").as_ref()).unwrap() {
        place.write(file.strip_prefix(release).unwrap().to_str().unwrap(), fs::read(&file).unwrap());
    }
    place.write("archives.toml", fs::read(format!("{release}/given/archives.toml")).unwrap());
    place.at_mirror(&server, "fetch 2024-122 --archives archives.toml").exits(0).says("10 product files");
    assert_eq!(server.take_count("20241220000_01D_30S_CLK.CLK.gz"), 0);
    Run::of(&mut place.command("cache --clear")).exits(0).says("11 files");
    assert!(place.files("cache").is_empty());
}

#[real_data_test(.., "troposphere/cut_2021-001", "troposphere/orography_ell_1x1")]
fn zimmerwald_gets_the_real_grids_and_their_global_orography() {
    let (server, place) = (Server::start(), Workplace::new());
    let serve = |path: &str, file: &str| server.on(path, [Reply::Body(fs::read(real_data!(file)).unwrap())]);
    for name in ["VMF3_20210101.H00", "VMF3_20210101.H06"] {
        serve(
            &format!("{VIENNA}/trop_products/GRID/1x1/VMF3/VMF3_OP/2021/{name}"),
            &format!("troposphere/cut_2021-001/{name}"),
        );
    }
    serve(&format!("{VIENNA}/station_coord_files/orography_ell_1x1"), "troposphere/orography_ell_1x1.gz");
    serve("/igs.bkg.bund.de/root_ftp/IGS/products/orbits/2138/igs21385.sp3.Z", "days/2021-001/igs21385.sp3");
    serve("/files.igs.org/pub/station/general/igs14.atx.gz", "antex/igs14_2134.atx.gz");
    let observations = real_data!("days/2021-001/zimm0010.21o.gz");
    Run::of(place.command("process --out out").arg(observations).env("ZENWET_MIRROR", &server.url)).exits(0);
    assert_eq!(inputs(&place.json("out/ZIMM_2021-001.json"), "weather_model").len(), 3);
    assert!((36..=42).contains(&modelled_rows(&place, "out/ZIMM_2021-001.csv")));
}
