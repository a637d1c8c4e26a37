//! The release's flags and environment variables, and the columns and keys that they gave.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::sync::mpsc::{Receiver, channel};

use crate::workplace::{Workplace, json, keys, recorded, recorded_files};

/// Which entries these hold depends on what the estimator makes of the data.
const TALLIES: [&str; 2] = [".dropped.", ".residuals.phase_by_satellite."];

#[test]
fn every_flag_works_and_gives_the_same_files_columns_and_keys() {
    let place = Workplace::with(&["given", "cache"]);
    let lines = fs::read_to_string(recorded("commands.txt")).unwrap();
    for line in lines.lines().filter(|line| !line.starts_with('#')) {
        let (status, line) = line.split_once(' ').unwrap();
        let (words, target) = line.split_once(" > ").unwrap_or((line, "printed.txt"));
        fs::write(place.path(target), place.run(words, status.parse().unwrap()).0).unwrap();
    }
    for name in recorded_files("written") {
        let (old, new) = (recorded(&name), place.path(&name));
        assert!(new.is_file(), "{name} is no longer written");
        if name.ends_with(".csv") {
            let [old, new] = [old, new].map(|path| csv::Reader::from_path(path).unwrap().headers().cloned());
            let (old, new) = (old.unwrap(), new.unwrap());
            assert!(new.iter().take(old.len()).eq(&old), "{name}: {old:?} became {new:?}");
        } else if name.ends_with(".json") {
            let (old, new) = (keys(&json(old)), keys(&json(new)));
            let is_kept = |key: &&String| match TALLIES.iter().find(|tally| key.starts_with(**tally)) {
                Some(tally) => new.iter().any(|key| key.starts_with(tally)),
                None => new.contains(*key),
            };
            let lost: Vec<_> = old.iter().filter(|key| !is_kept(key)).collect();
            assert!(lost.is_empty(), "{name} has lost {lost:?}");
        }
    }
}

#[test]
fn the_environment_places_the_cache() {
    let in_home = if cfg!(target_os = "macos") { "Library/Caches/zenwet" } else { ".cache/zenwet" };
    for (variable, folder) in [
        ("ZENWET_CACHE", "there"),
        ("XDG_CACHE_HOME", "there/zenwet"),
        ("LOCALAPPDATA", "there/zenwet"),
        ("UNRELATED", in_home),
    ] {
        let place = Workplace::with(&["cache"]);
        place.run_with(&[(variable, "there")], "fetch 2024-122 --offline", 1);
        fs::create_dir_all(place.path(folder)).unwrap();
        fs::rename(place.path("cache/v1"), place.path(folder).join("v1")).unwrap();
        place.run_with(&[(variable, "there")], "fetch 2024-122 --offline", 0);
    }
}

/// A server on loopback that has no files. Returns its address, and the first line of each request.
fn empty_server() -> (String, Receiver<String>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let (url, (sender, requests)) = (format!("http://{}", listener.local_addr().unwrap()), channel());
    std::thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            let lines = BufReader::new(&stream).lines().map_while(Result::ok);
            let head: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
            let _ = sender.send(head.first().cloned().unwrap_or_default());
            let _ = stream.write_all(b"HTTP/1.1 404 None\r\nConnection: close\r\nContent-Length: 0\r\n\r\n");
        }
    });
    (url, requests)
}

#[test]
fn the_environment_names_the_mirror() {
    let (place, (url, requests)) = (Workplace::with(&[]), empty_server());
    // Should the variable be ignored, the archives are asked through a proxy that leads nowhere.
    let variables = [("ZENWET_MIRROR", &*url), ("https_proxy", &empty_server().0), ("no_proxy", "127.0.0.1")];
    place.run_with(&variables, "fetch 2024-122 --retries 0", 1);
    assert!(requests.try_iter().any(|request| request.starts_with("GET /www.aiub.unibe.ch/download/")));
}

#[test]
fn the_environment_names_the_logins() {
    let (place, (url, requests)) = (Workplace::with(&[]), empty_server());
    let table = format!(
        "archives.closed = {{ url = '{url}', login = '{url}' }}
         antennas = [{{ folders = ['closed:'], names = ['all.atx'] }}]
         files.climatology = {{ folders = [], names = [] }}
         files.tides = {{ folders = [], names = [] }}
         series = [{{ name = 'Own', tier = 'final', folders = ['closed:'], orbits = ['{{ddd}}.sp3'] }}]"
    );
    fs::write(place.path("own.toml"), table).unwrap();
    fs::write(place.path("logins"), "machine 127.0.0.1 login reader password word").unwrap();
    place.run_with(&[], "fetch 2024-122 --archives own.toml", 1);
    assert_eq!(requests.try_iter().count(), 0);
    place.run_with(&[("NETRC", "logins")], "fetch 2024-122 --archives own.toml", 1);
    assert!(requests.try_iter().any(|request| request.starts_with("GET /122.sp3")));
}

#[test]
fn the_environment_gives_the_time_of_writing() {
    let place = Workplace::with(&["given", "cache"]);
    let line = "process given/observations.rnx.gz --offline --cache cache --format sinex-tro --out out";
    place.run_with(&[("SOURCE_DATE_EPOCH", "1735689600")], line, 0);
    let text = fs::read_to_string(place.path("out/SIMU_2024-122.tro")).unwrap();
    assert!(text.lines().next().unwrap().contains(" 2025:001:00000 "), "{text}");
}
