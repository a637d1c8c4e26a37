//! A station's further files: other networks' observations, weather, and delays to compare with.

use std::io::{Cursor, Write};

use crate::server::Reply;
use crate::workplace::{Run, Workplace, body, mirror};

const LIST: &str = "/files.igs.org/pub/station/general/IGSNetwork.csv";
const CORS: &str = "/noaa-cors-pds.s3.amazonaws.com/rinex/2024/122/simu/simu1220.24d.gz";
const CDDIS: &str = "/cddis.nasa.gov/archive/gnss";

fn sample(name: &str) -> String {
    std::fs::read_to_string(format!("{}/../../fixtures/samples/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

#[test]
fn observations_come_from_the_epn_and_from_cors_but_not_from_a_namesake() {
    let (server, place) = (mirror(), Workplace::new());
    let name = "SIMU00BEL_R_20241220000_01D_30S_MO.crx.gz";
    server.on(LIST, [Reply::Body(b"#Name,X\nOTHR00JPN,1\n".into())]);
    server.on(CORS, [body("SIMU_2024-122.rnx")]);
    server.on(&format!("/epncb.oma.be/ftp/obs/2024/122/{name}"), [body("SIMU_2024-122.rnx")]);
    place.at_mirror(&server, "fetch 2024-122 --station SIMU00BEL,simu --out data").exits(0);
    assert_eq!(Vec::from_iter(place.files("data").keys()), [name, "simu1220.24d.gz"]);
    place.at_mirror(&server, "fetch 2024-122 --station SIMU00FRA").exits(1).says("no archive delivered");
}

#[test]
fn weather_and_delays_are_fetched_and_serve_the_commands_that_are_advised() {
    let (server, place) = (mirror(), Workplace::new());
    let delays = sample("delays.tro").replace("2031:063", "2024:122").replace("SITE00XXX", "SIMU00JPN");
    let delays =
        delays.replace("-3900000.250  3300000.500  3800000.750", "-3958207.502  3309575.178  3737203.481");
    let mut year = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for day in ["122", "123"] {
        year.start_file(format!("SIMU.2024.{day}.trop"), zip::write::SimpleFileOptions::default()).unwrap();
        year.write_all(delays.replace(":122", &format!(":{day}")).as_bytes()).unwrap();
    }
    let hourly = sample("weather-ghcnh.psv").replace("2031-03-04", "2024-05-01");
    for (path, reply) in [
        (format!("{CDDIS}/data/daily/2024/122/24d/SIMU00JPN_R_20241220000_01D_30S_MO.crx.gz"), body("SIMU_2024-122.rnx")),
        (format!("{CDDIS}/data/daily/2024/122/24m/SIMU00JPN_R_20241220000_01D_05M_MM.rnx.gz"), body("SIMU_2024-122.met")),
        (format!("{CDDIS}/products/troposphere/zpd/2024/122/IGS0OPSFIN_20241220000_01D_05M_SIMU00JPN_TRO.TRO.gz"), Reply::Body(delays.into())),
        ("/geodesy.unr.edu/gps_timeseries/IGS20/trop/SIMU/SIMU.2024.trop.zip".into(), Reply::Body(year.finish().unwrap().into_inner())),
        ("/www.ncei.noaa.gov/oa/global-historical-climatology-network/hourly/access/by-year/2024/psv/GHCNh_ZZM00099999_2024.psv".into(), Reply::Body(hourly.into())),
    ] {
        server.on(&path, [reply]);
    }
    let fetch =
        "fetch 2024-122 --station SIMU00JPN --with met,igs-delays,ngl-delays --ghcnh zzm00099999 --out data";
    let text = place.at_mirror(&server, fetch).exits(0).text;
    assert_eq!(place.files("data").len(), 5);
    let advice = |label: &str| text.lines().find_map(|line| line.strip_prefix(label)).unwrap();
    place.offline(advice("next: zenwet ")).exits(0).says("pressure: measured");
    Run::of(&mut place.command(advice("then: zenwet "))).exits(0).says("SIMU00JPN, 0.0 km away");
    server.take_requests();
    place.at_mirror(&server, fetch).exits(0);
    assert_eq!(server.take_count(""), 0);

    let years = "fetch 2023-12-30 2024-05-01 --ghcnh ZZM00099999 --only --out weather";
    place.at_mirror(&server, years).exits(1).says("ZZM00099999 for 2023").says("1 of 2");
    assert_eq!((server.take_count(""), place.files("weather").len()), (1, 1));
    place.offline("fetch 2024-122 --only").exits(2).says("nothing to fetch");
    place.offline("fetch 2024-122 --ghcnh ../../../..").exits(2).says("11 letters");
}
