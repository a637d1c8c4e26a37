//! `pwv`, `compare` and `report` as calls of the library.

use std::sync::Mutex;

use serde::Serialize;
use serde::de::DeserializeOwned;
use zenwet::{ErrorKind, Monitor, compare, pwv, report};

use crate::support::{Scratch, figure, pressure_hpa, series, soundings, weather_with};

/// Notes the progress, and cancels once some things are being counted.
#[derive(Default)]
struct Watcher {
    counts: Mutex<Vec<(usize, usize, String)>>,
    cancels_at: &'static str,
}

impl Monitor for Watcher {
    fn progress(&self, done: usize, total: usize, things: &str) {
        self.counts.lock().unwrap().push((done, total, things.into()));
    }

    fn is_cancelled(&self) -> bool {
        self.counts.lock().unwrap().iter().any(|count| count.2 == self.cancels_at)
    }
}

/// Gives what comes back from JSON, having checked that nothing was lost.
#[track_caller]
fn stored<T: Serialize + DeserializeOwned>(value: &T) -> T {
    let json = serde_json::to_string(value).unwrap();
    let read = serde_json::from_str(&json).unwrap();
    assert_eq!(serde_json::to_string(&read).unwrap(), json);
    read
}

/// The requests to convert a day, and to compare and draw the result.
fn requests(scratch: &Scratch) -> (pwv::Request, compare::Request, report::Request) {
    scratch.write("TEST.csv", weather_with(pressure_hpa));
    scratch.write("sondes.csv", soundings("47,8", 500));
    let mut conversion = pwv::Request::new(&[scratch.path("ztd.csv")]);
    conversion.series.site = Some([47.0, 8.0, 900.0]);
    conversion.weather.met = vec![scratch.path("TEST.csv")];
    conversion.out = Some(scratch.path("pwv.csv"));
    let mut comparison = compare::Request::new(&[scratch.path("pwv.csv")]);
    comparison.weather.sonde = vec![scratch.path("sondes.csv")];
    comparison.pairs = Some(scratch.path("pairs.csv"));
    let drawing = report::Request::new(&[scratch.path("pwv.csv")], scratch.path("page.html"));
    (stored(&conversion), stored(&comparison), stored(&drawing))
}

#[test]
fn the_calls_give_what_the_commands_give_and_their_outcomes_can_be_stored() {
    let scratch = Scratch::with_day();
    let (mut conversion, comparison, drawing) = requests(&scratch);
    conversion.series.paths.push(scratch.path("absent.csv"));
    let watcher = Watcher::default();
    let converted = stored(&pwv::run(&conversion, &watcher).unwrap());
    assert_eq!(watcher.counts.lock().unwrap().last(), Some(&(1, 1, "stations".into())));
    assert_eq!(converted.failures[0].file(), Some(&*scratch.path("absent.csv")));
    let written_mm = scratch.converted("--met TEST.csv", "pwv_mm");
    assert_eq!((converted.series[0].rows.len(), written_mm.len()), (48, 48));
    for (row, written_mm) in converted.series[0].rows.iter().zip(written_mm) {
        assert!((row.pwv_mm.unwrap() - written_mm).abs() < 0.0051);
    }

    let compared = stored(&compare::run(&comparison, &()).unwrap());
    let (overall, printed) =
        (compared.comparison.overall, scratch.compare("pwv.csv --sonde sondes.csv", &[]));
    assert_eq!((overall.corrected.n, compared.pairs["TEST"].len()), (2, 2));
    assert_eq!(overall.corrected.bias_mm, figure(&printed, "/bias_mm"));
    assert_eq!(overall.uncorrected.bias_mm, figure(&printed, "/uncorrected/bias_mm"));

    let drawn = stored(&report::run(&drawing, &()).unwrap());
    assert!(drawn.stations == ["TEST"] && drawn.page.is_file());
}

#[test]
fn a_cancelled_call_writes_nothing() {
    for cancels_at in ["files", "stations"] {
        let scratch = Scratch::with_day();
        let (conversion, comparison, drawing) = requests(&scratch);
        let watcher = || Watcher { cancels_at, ..Watcher::default() };
        assert_eq!(pwv::run(&conversion, &watcher()).unwrap_err().kind(), ErrorKind::Cancelled);
        assert!(!scratch.path("pwv.csv").exists());
        pwv::run(&conversion, &()).unwrap();
        assert_eq!(compare::run(&comparison, &watcher()).unwrap_err().kind(), ErrorKind::Cancelled);
        assert_eq!(report::run(&drawing, &watcher()).unwrap_err().kind(), ErrorKind::Cancelled);
        assert!(!scratch.path("pairs.csv").exists() && !scratch.path("page.html").exists());
    }
}

#[test]
fn requests_that_the_flags_cannot_make_are_refused() {
    let scratch = Scratch::with_day();
    let (mut conversion, mut comparison, mut drawing) = requests(&scratch);
    conversion.series.site = Some([47.0, f64::NAN, 900.0]);
    comparison.weather.sonde.clear();
    drawing.results.paths.clear();
    let errors = [
        pwv::run(&conversion, &()).err(),
        compare::run(&comparison, &()).err(),
        report::run(&drawing, &()).err(),
    ];
    assert_eq!(errors.map(|error| error.map(|error| error.kind())), [Some(ErrorKind::Usage); 3]);
}

#[test]
fn a_warning_goes_with_its_station_whatever_words_it_has() {
    let scratch = Scratch::new();
    // One name is a word of the warning, and the other has a blank.
    for (file, station) in [("one.csv", "PWV"), ("two.csv", "Two Words")] {
        let rows = series(station, "2019-03-04T00:00:00Z", 48).replace(",20\n", ",20,47,8,900\n");
        scratch.write(file, rows.replace("pwv_mm\n", "pwv_mm,lat,lon,elevation_m\n"));
    }
    scratch.run("pwv one.csv two.csv --out both.csv", &[]).succeeded();
    for (station, other) in [("PWV", "Two Words"), ("Two Words", "PWV")] {
        let mut request = report::Request::new(&[scratch.path("both.csv")], scratch.path("page.html"));
        request.results.stations = vec![station.into()];
        let page = std::fs::read_to_string(report::run(&request, &()).unwrap().page).unwrap();
        let is_warned = |name| page.contains(&format!("{name}: no measured pressure"));
        assert!(is_warned(station) && !is_warned(other), "{station}");
    }
}
