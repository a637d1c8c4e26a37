//! `zenwet fetch --check`, always against a mirror on loopback.

use std::io::Write;
use std::net::TcpListener;
use std::sync::{Arc, Barrier};

use zenwet::Downloads;
use zenwet::fetch::{self, Answer};

use crate::server::{Reply, Server};
use crate::workplace::{Run, Workplace};

#[test]
fn each_archive_is_asked_once_and_its_answer_is_shown() {
    let (server, place) = (Server::start(), Workplace::new());
    server.otherwise(|_| Reply::Stall(vec![b'x'; 4096]));
    let sound = place.at_mirror(&server, "fetch --check").exits(0).text;
    assert_eq!((sound.matches("  ok  ").count(), server.take_count("")), (13, 13), "{sound}");

    server.otherwise(|seen| match seen.path.split('/').nth(1).unwrap() {
        "www.aiub.unibe.ch" => Reply::Status(404),
        "igs.bkg.bund.de" => Reply::Body(b"<html>Moved</html>".into()),
        "isdc-data.gfz.de" => Reply::Silence,
        "geodesy.unr.edu" => Reply::Later("30"),
        _ => Reply::Body(b"a file".into()),
    });
    place.write("archives.toml", "archives.esa = {}");
    let run = place.at_mirror(&server, "fetch --check --timeout 2 --archives archives.toml").exits(1);
    ["code    not found", "a web page", "no answer", "wait 30 s", "switched off", "4 of 12"]
        .into_iter()
        .fold(run, Run::says);
    assert_eq!(server.take_count(""), 12);
    assert!(!place.path("cache").exists());
    place.at_mirror(&server, "fetch --check --offline").exits(2);
    place.at_mirror(&server, "fetch --check 2024-122").exits(2);
    assert_eq!(server.take_count(""), 0);
}

/// The server answers nobody until all have called, and then not in TLS.
#[test]
fn all_are_asked_at_once_and_a_failed_handshake_has_a_remedy() {
    let (listener, all_called) = (TcpListener::bind("127.0.0.1:0").unwrap(), Arc::new(Barrier::new(13)));
    let mut downloads = Downloads::default();
    downloads.mirror = Some(format!("https://{}", listener.local_addr().unwrap()));
    std::thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            let all_called = Arc::clone(&all_called);
            std::thread::spawn(move || {
                all_called.wait();
                let _ = stream.write_all(b"HTTP/1.1 400 Test\r\n\r\n");
                let _ = std::io::copy(&mut stream, &mut std::io::sink());
            });
        }
    });
    for check in fetch::check(&downloads, &()).unwrap() {
        assert!(
            check.answer == Answer::Failed && check.reason.as_ref().unwrap().contains("SSL_CERT_FILE"),
            "{check:?}"
        );
    }
}
