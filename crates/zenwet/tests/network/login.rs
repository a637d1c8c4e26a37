//! An archive that sends visitors to a login host and back, as CDDIS does.

use crate::server::{Reply, Seen, Server};
use crate::workplace::{Run, Workplace, body};

/// `reader:pass word` in Base64.
const AUTHORIZATION: &str = "Basic cmVhZGVyOnBhc3Mgd29yZA==";

struct Hosts {
    open: Server,
    archive: Server,
    login: Server,
    storage: Server,
    place: Workplace,
}

impl Hosts {
    fn start() -> Self {
        let [open, archive, login, storage] = [(); 4].map(|()| Server::start());
        let (archive_url, login_url, storage_url) =
            (archive.url.clone(), login.url.clone(), storage.url.clone());
        archive.otherwise(move |seen| match (seen.path.strip_prefix("/admit"), &seen.cookie) {
            (Some(path), _) => Reply::Admit(path.into()),
            (None, Some(_)) => Reply::Redirect(format!("{storage_url}{}", seen.path)),
            (None, None) => Reply::Redirect(format!("{login_url}{}", seen.path)),
        });
        login.otherwise(move |seen| match seen.authorization.as_deref() {
            Some(AUTHORIZATION) => Reply::Redirect(format!("{archive_url}/admit{}", seen.path)),
            _ => Reply::Body(b"<html><form>Log in</form></html>".into()),
        });
        storage.on("/122.sp3", [body("SIM_2024-122.sp3")]);
        storage.on("/122.clk", [body("SIM_2024-122.clk")]);
        open.on("/all.atx", [body("sim20_0001.atx")]);
        let place = Workplace::new();
        let table = format!(
            "archives.closed = {{ url = '{}', login = '{}' }}
             archives.open.url = '{}'
             antennas = [{{ folders = ['closed:', 'open:'], names = ['all.atx'] }}]
             files.climatology = {{ folders = [], names = [] }}
             files.weather-grids = {{ folders = [], names = [] }}
             files.tides = {{ folders = [], names = [] }}
             [[series]]
             name = 'Own'
             tier = 'final'
             folders = ['closed:', 'open:']
             orbits = ['{{ddd}}.sp3']
             clocks = ['{{ddd}}.clk']",
            archive.url, login.url, open.url
        );
        place.write("archives.toml", table);
        Self { open, archive, login, storage, place }
    }

    fn fetch(&self, netrc: &str) -> Run {
        self.place.write(".netrc", netrc);
        Run::of(&mut self.place.command("fetch 2024-122 --archives archives.toml"))
    }
}

#[test]
fn the_password_goes_to_the_login_host_only_and_the_cookie_to_its_own() {
    let hosts = Hosts::start();
    let run = hosts.fetch("machine 127.0.0.1 login reader password \"pass word\"").exits(0).says("Own final");
    assert!(!run.text.contains("pass word"));
    assert_eq!(hosts.login.take_count(""), 1);
    let at_archive = hosts.archive.take_requests();
    assert!(at_archive.iter().all(|seen| seen.authorization.is_none()));
    assert!(at_archive.iter().all(|seen| seen.path != "/all.atx"), "an archive without login comes first");
    let is_anonymous = |seen: &Seen| seen.authorization.is_none() && seen.cookie.is_none();
    for server in [&hosts.open, &hosts.storage] {
        let requests = server.take_requests();
        assert!(!requests.is_empty() && requests.iter().all(is_anonymous));
    }
}

#[test]
fn a_login_page_with_status_200_is_not_a_product() {
    let hosts = Hosts::start();
    hosts.fetch("machine 127.0.0.1 login reader password wrong").exits(1).says("closed refuses the login");
    assert_eq!(hosts.login.take_count(""), 1, "repeated attempts could lock the account");
    assert!(hosts.place.files("cache/v1/files").is_empty());
    hosts.fetch("machine 127.0.0.1 login reader password \"pass word\"").exits(0);
}

#[test]
fn without_a_login_the_archive_is_not_asked() {
    let hosts = Hosts::start();
    hosts
        .fetch("default login reader password secret")
        .exits(1)
        .says("`machine 127.0.0.1 login NAME password WORD`");
    assert_eq!(hosts.archive.take_count("") + hosts.login.take_count(""), 0);
}
