//! Archives that redirect, stall, break off or send the wrong thing.

use std::time::{Duration, Instant};

use crate::server::{Reply, Server};
use crate::workplace::{CODE, ORBITS, Run, Workplace, body, mirror, simulated};

const FETCH: &str = "fetch 2024-122 --timeout 2";
const SECOND_ARCHIVE: &str = "/cddis.nasa.gov/archive/gnss/products/2312";

fn orbits() -> Vec<u8> {
    simulated("SIM_2024-122.sp3").into()
}

#[test]
fn a_failed_transfer_is_tried_again() {
    for fault in [Reply::Cut(orbits()), Reply::Stall(orbits()), Reply::Status(503)] {
        let (server, place) = (mirror(), Workplace::new());
        server.on(&format!("{CODE}/{ORBITS}"), [fault, Reply::Body(orbits())]);
        place.at_mirror(&server, FETCH).exits(0);
        assert_eq!(server.take_count(ORBITS), 2);
        assert!(place.files("cache/v1/files")[ORBITS] == orbits());
    }
}

#[test]
fn what_does_not_parse_never_enters_the_cache_and_the_next_archive_is_asked() {
    let half = orbits()[..orbits().len() / 2].to_vec();
    for (fault, attempts, cause) in [
        (Reply::Body(b"\n<!DOCTYPE html><html>Please log in</html>".into()), 1, "a web page"),
        (Reply::Body(Vec::new()), 1, "empty"),
        (Reply::Body(half), 1, "line"),
        (body("SIM_2024-124.sp3"), 1, "nothing for 2024-05-01"),
        (body("SIM_2024-122.clk"), 1, "clock file"),
        (Reply::Status(403), 1, "403"),
        (Reply::Cut(orbits()), 2, "broke off"),
        (Reply::Redirect(ORBITS.into()), 11, "redirects"),
        (Reply::Redirect("ftp://127.0.0.1/x".into()), 1, "not an HTTP address"),
    ] {
        let (server, place) = (mirror(), Workplace::new());
        let fetch = format!("{FETCH} --retries 1");
        server.on(&format!("{CODE}/{ORBITS}"), [fault]);
        let text = place.at_mirror(&server, &fetch).exits(1).text;
        let account = text.lines().find(|line| line.contains(&format!("{CODE}/{ORBITS}: ")));
        assert!(account.is_some_and(|line| line.contains(cause)), "{cause}: {text}");
        assert_eq!(server.take_count(&format!("{CODE}/{ORBITS}")), attempts, "{cause}");
        assert!(
            !place.files("cache/v1/files").contains_key(ORBITS) && place.files("cache/v1/partial").is_empty()
        );

        server.on(&format!("{SECOND_ARCHIVE}/{ORBITS}"), [Reply::Body(orbits())]);
        place
            .at_mirror(&server, &format!("{fetch} --refresh"))
            .exits(0)
            .says("downloaded")
            .says(SECOND_ARCHIVE);
    }
}

#[test]
fn a_silent_archive_costs_one_time_out() {
    let (server, place) = (mirror(), Workplace::new());
    for (name, file) in [(ORBITS, "SIM_2024-122.sp3"), (crate::workplace::CLOCKS, "SIM_2024-122.clk")] {
        server.on(&format!("{CODE}/{name}"), [Reply::Silence]);
        server.on(&format!("{SECOND_ARCHIVE}/{name}"), [body(file)]);
    }
    place.at_mirror(&server, &format!("{FETCH} --retries 0")).exits(0).says("code does not answer");
    assert_eq!(server.take_requests().iter().filter(|seen| seen.path.starts_with(CODE)).count(), 1);
    place.at_mirror(&server, FETCH).exits(0);
    assert_eq!(server.take_count(""), 0);
}

#[test]
fn the_wait_that_a_server_asks_for_is_kept() {
    for when in ["1", "Wed, 01 May 2024 12:00:01 GMT"] {
        let (server, place, asked) = (mirror(), Workplace::new(), std::sync::mpsc::channel());
        let is_first = std::sync::atomic::AtomicBool::new(true);
        server.on(&format!("{CODE}/{ORBITS}"), [Reply::Redirect("/busy".into())]);
        server.otherwise(move |seen| match &*seen.path {
            "/busy" => {
                asked.0.send(Instant::now()).unwrap();
                if is_first.swap(false, std::sync::atomic::Ordering::Relaxed) {
                    Reply::Later(when)
                } else {
                    Reply::Body(orbits())
                }
            }
            _ => Reply::Status(404),
        });
        place.at_mirror(&server, FETCH).exits(0);
        let [first, second] = asked.1.try_iter().collect::<Vec<_>>()[..] else { panic!("not asked twice") };
        assert!(second - first >= Duration::from_secs(1), "{when}");
    }
}

#[test]
fn a_server_that_asks_for_a_long_wait_is_left_alone() {
    let (server, place) = (mirror(), Workplace::new());
    server.on(&format!("{CODE}/{ORBITS}"), [Reply::Later("7200")]);
    server.on(&format!("{SECOND_ARCHIVE}/{ORBITS}"), [Reply::Body(orbits())]);
    place.at_mirror(&server, FETCH).exits(0).says("code asks to wait 7200 s");
    let at_code: Vec<_> =
        server.take_requests().into_iter().filter(|seen| seen.path.starts_with(CODE)).collect();
    assert!(at_code.len() == 2 && at_code[1].path.ends_with(ORBITS), "{at_code:?}");
}

#[test]
fn an_earlier_failure_does_not_fail_the_next_run() {
    let (server, place) = (mirror(), Workplace::new());
    server.on(&format!("{CODE}/{ORBITS}"), [Reply::Status(500), Reply::Body(orbits())]);
    place.at_mirror(&server, &format!("{FETCH} --retries 0")).exits(1).says("500");
    place.at_mirror(&server, FETCH).exits(0);
}

#[test]
fn redirects_lead_to_other_hosts() {
    let (server, elsewhere, place) = (mirror(), Server::start(), Workplace::new());
    server.on(&format!("{CODE}/{ORBITS}"), [Reply::Redirect(format!("{}/moved/first", elsewhere.url))]);
    elsewhere.on("/moved/first", [Reply::Redirect("second?signed=1".into())]);
    elsewhere.on("/moved/second?signed=1", [Reply::Body(orbits())]);
    place.at_mirror(&server, FETCH).exits(0);
    assert!(place.files("cache/v1/files")[ORBITS] == orbits());
}

#[test]
fn the_environment_names_the_proxy_and_its_exceptions() {
    let (server, proxy) = (mirror(), mirror());
    for (exceptions, used, unused) in [("localhost", &proxy, &server), ("127.0.0.1", &server, &proxy)] {
        let place = Workplace::new();
        let mut command = place.command(FETCH);
        command.args(["--mirror", &server.url]).env("http_proxy", &proxy.url).env("no_proxy", exceptions);
        Run::of(&mut command).exits(0);
        assert_eq!((used.take_count(ORBITS), unused.take_count("")), (1, 0));
    }
}
