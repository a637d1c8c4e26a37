//! Batches as a library's caller runs them, without the program.

use std::error::Error as _;
use std::fs;
use std::sync::Mutex;

use tempfile::TempDir;
use zenwet::batch::{self, Request, Status};
use zenwet::{ErrorKind, Format, Monitor, Preset, StationDay, System, simulate};

/// Some simulated days of GPS, and the request that processes them.
fn simulated(days: u32) -> (TempDir, Request) {
    let folder = tempfile::tempdir().unwrap();
    let mut simulation = simulate::Request::new(folder.path());
    (simulation.days, simulation.interval_s, simulation.systems) = (days, 300, vec![System::Gps]);
    let files = simulate::run(&simulation, &()).unwrap();
    let mut request = Request::new(&files.observations, folder.path().join("out"));
    (request.products, request.settings.weather.met) = (files.products, files.met);
    (request.downloads.offline, request.downloads.cache) = (true, Some(folder.path().join("cache")));
    (folder, request)
}

#[derive(Default)]
struct Recorder {
    counts: Mutex<Vec<(usize, usize)>>,
    days: Mutex<Vec<StationDay>>,
    stops_after: Option<usize>,
}

impl Monitor for Recorder {
    fn progress(&self, done: usize, total: usize, _: &str) {
        self.counts.lock().unwrap().push((done, total));
    }

    fn day_written(&self, day: &StationDay) {
        self.days.lock().unwrap().push(day.clone());
    }

    fn is_cancelled(&self) -> bool {
        self.stops_after.is_some_and(|count| self.days.lock().unwrap().len() >= count)
    }
}

#[test]
fn a_cancelled_batch_keeps_its_finished_days_and_a_rerun_does_the_rest() {
    let (_folder, mut request) = simulated(3);
    request.jobs = 1;
    let error = batch::run(&request, &Recorder { stops_after: Some(1), ..Recorder::default() }).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Cancelled);
    assert_eq!(fs::read_dir(&request.out).unwrap().count(), 2);

    let recorder = Recorder::default();
    let outcome = batch::run(&request, &recorder).unwrap();
    let statuses: Vec<_> = outcome.days.iter().map(|day| &day.status).collect();
    assert!(matches!(statuses[..], [Status::UpToDate, Status::Written, Status::Written]), "{statuses:?}");
    assert_eq!(*recorder.counts.lock().unwrap(), [(0, 3), (1, 3), (2, 3), (3, 3)]);
}

#[test]
fn a_bad_file_is_listed_with_its_path_and_cause_and_costs_no_other() {
    let (folder, mut request) = simulated(1);
    let empty = folder.path().join("brok1220.24o");
    fs::write(&empty, "").unwrap();
    request.observations.push(empty.clone());
    let outcome = batch::run(&request, &()).unwrap();
    assert!(matches!(outcome.days[0].status, Status::Written));
    let [failure] = outcome.failures().collect::<Vec<_>>()[..] else { panic!("{outcome:?}") };
    assert_eq!((failure.kind(), failure.file()), (ErrorKind::Input, Some(&*empty)));
    assert!(failure.source().is_some());
}

#[test]
fn a_stored_day_opens_as_it_was_written() {
    let (folder, mut request) = simulated(1);
    request.settings.estimation.slants = true;
    let recorder = Recorder::default();
    let files = batch::run(&request, &recorder).unwrap().days.remove(0).files;
    let opened = zenwet::open(&files[0]).unwrap();
    let copies = zenwet::write(&opened, folder.path().join("copy"), &[Format::Csv]).unwrap();
    assert_eq!([files.len(), copies.len()], [3, 3]);
    for copy in copies {
        let original = request.out.join(copy.file_name().unwrap());
        assert!(fs::read(&copy).unwrap() == fs::read(original).unwrap(), "{copy:?}");
    }

    let made = recorder.days.into_inner().unwrap().remove(0);
    let restored: StationDay = serde_json::from_str(&serde_json::to_string(&made).unwrap()).unwrap();
    assert_eq!((restored.series, restored.slants.len()), (made.series, made.slants.len()));

    fs::remove_file(&files[0]).unwrap();
    assert_eq!(zenwet::open(&files[1]).unwrap_err().file(), Some(&*files[1]));
}

#[test]
fn a_request_deserialises_with_defaults_and_refuses_a_misspelt_field() {
    let text = r#"{"observations": ["rinex"], "out": "out", "shard": "2/3",
        "settings": {"estimation": {"cutoff_deg": 10, "mapping": "niell"}}}"#;
    let mut request: Request = serde_json::from_str(text).unwrap();
    assert_eq!((&request.formats[..], request.shard), (&[Format::Csv][..], "2/3".parse().ok()));
    assert_eq!((request.settings.estimation.cutoff_deg, request.settings.estimation.interval_s), (10.0, 600));
    assert!(serde_json::from_str::<Request>(&text.replace("cutoff_deg", "cutoff")).is_err());

    request.settings.apply_preset(Preset::Ohtani1997);
    let restored: Request = serde_json::from_str(&serde_json::to_string(&request).unwrap()).unwrap();
    assert_eq!((restored.settings, restored.shard), (request.settings, request.shard));
}
