//! `fetch` and `inspect` as a program calls them.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use zenwet::fetch::{self, Request};
use zenwet::inspect::{self, FileKind};
use zenwet::{ErrorKind, Monitor, Products};

use crate::server::{Reply, Server};
use crate::workplace::{CLOCKS, CODE, ORBITS, Workplace, mirror};

fn request(server: &Server, place: &Workplace) -> Request {
    let mut request = Request::new();
    request.first_day = "2024-122".parse().ok();
    request.out = place.path("data");
    request.downloads.cache = Some(place.path("cache"));
    request.downloads.mirror = Some(server.url.clone());
    request
}

/// Counts, and cancels once the file `cancel_at` starts to arrive.
#[derive(Default)]
struct Watcher {
    counts: Mutex<Vec<(usize, usize)>>,
    cancel_at: &'static str,
    is_cancelled: AtomicBool,
}

impl Monitor for Watcher {
    fn progress(&self, done: usize, total: usize, _: &str) {
        self.counts.lock().unwrap().push((done, total));
    }

    fn download_progress(&self, name: &str, _: u64, _: Option<u64>) {
        self.is_cancelled.fetch_or(name == self.cancel_at, Ordering::Relaxed);
    }

    fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Ordering::Relaxed)
    }
}

#[test]
fn what_is_fetched_can_be_loaded_and_inspected() {
    let (server, place, watcher) = (mirror(), Workplace::new(), Watcher::default());
    let mut request = request(&server, &place);
    request.stations.push("NONE00XXX".into());
    let outcome = fetch::run(&request, &watcher).unwrap();
    assert_eq!(*watcher.counts.lock().unwrap(), [(0, 2), (1, 2), (2, 2)]);
    assert_eq!((outcome.days.len(), outcome.observations.len(), outcome.failures.len()), (1, 0, 1));
    let day = &outcome.days[0];
    assert_eq!(Products::load(&day.files, day.date).unwrap().date(), day.date);

    place.write("empty", "");
    let files = [&day.files[..], &[place.path("empty")]].concat();
    let found = inspect::run(&inspect::Request::new(&files), &()).unwrap();
    let kinds: Vec<_> = found.descriptions.iter().map(|description| description.kind).collect();
    assert_eq!(kinds, [FileKind::Orbits, FileKind::Clocks, FileKind::Antennas]);
    assert_eq!((found.failures[0].file(), found.failures[0].line()), (Some(&*place.path("empty")), Some(1)));
}

#[test]
fn cancelling_breaks_off_a_transfer_and_is_not_remembered_as_a_miss() {
    let (server, place) = (mirror(), Workplace::new());
    let watcher = Watcher { cancel_at: ORBITS, ..Watcher::default() };
    assert_eq!(fetch::run(&request(&server, &place), &watcher).unwrap_err().kind(), ErrorKind::Cancelled);
    assert!(server.take_requests().last().unwrap().path.ends_with(ORBITS));
    assert_eq!(Vec::from_iter(place.files("cache/v1/files").keys()), [CLOCKS]);
    let files = inspect::Request::new(&[place.path("cache/v1/files")]);
    assert_eq!(inspect::run(&files, &watcher).unwrap_err().kind(), ErrorKind::Cancelled);

    let outcome = fetch::run(&request(&server, &place), &()).unwrap();
    assert!(outcome.days[0].files.iter().any(|file| file.ends_with(ORBITS)));
}

#[test]
fn cancelling_ends_the_wait_that_a_server_asked_for() {
    /// Cancels on the fifth time that it is asked after the server's answer, and so during the wait.
    struct Impatient<'a>(&'a Server, Mutex<usize>);
    impl Monitor for Impatient<'_> {
        fn is_cancelled(&self) -> bool {
            let mut asked = self.1.lock().unwrap();
            *asked += if *asked > 0 { 1 } else { self.0.take_count(CLOCKS) };
            *asked > 5
        }
    }
    let (server, place) = (mirror(), Workplace::new());
    server.on(&format!("{CODE}/{CLOCKS}"), [Reply::Later("50")]);
    let outcome = fetch::run(&request(&server, &place), &Impatient(&server, Mutex::new(0)));
    assert_eq!((outcome.unwrap_err().kind(), server.take_count("")), (ErrorKind::Cancelled, 0));
}

#[test]
fn a_request_that_makes_no_sense_is_refused_before_any_download() {
    let (server, place) = (mirror(), Workplace::new());
    let faults: [fn(&mut Request); 5] = [
        |request| request.stations.push("../x".into()),
        |request| request.sondes.push("1234".into()),
        |request| request.last_day = "2024-121".parse().ok(),
        |request| request.first_day = None,
        |request| request.downloads.timeout_s = 0,
    ];
    for spoil in faults {
        let mut request = request(&server, &place);
        spoil(&mut request);
        assert_eq!(fetch::run(&request, &()).unwrap_err().kind(), ErrorKind::Usage);
    }
    assert_eq!(server.take_count(""), 0);
}
