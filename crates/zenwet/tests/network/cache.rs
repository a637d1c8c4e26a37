//! `zenwet cache`.

use std::fs::{self, File};
use std::time::{Duration, SystemTime};

use crate::workplace::{CLOCKS, ORBITS, Run, Workplace, mirror};

const ANTENNAS: &str = "igs20_0001.atx.gz";

fn filled() -> Workplace {
    let place = Workplace::new();
    place.at_mirror(&mirror(), "fetch 2024-122").exits(0);
    place
}

fn cache(place: &Workplace, flags: &str) -> Run {
    Run::of(&mut place.command(&format!("cache {flags}")))
}

fn make_older(place: &Workplace, name: &str, days: u32) {
    let file = File::options().write(true).open(place.path(&format!("cache/v1/{name}"))).unwrap();
    file.set_modified(SystemTime::now() - Duration::from_secs(86_400) * days).unwrap();
}

fn downloads(place: &Workplace) -> Vec<String> {
    place.files("cache/v1/files").into_keys().collect()
}

#[test]
fn it_is_measured_and_pruned_by_age_and_by_size() {
    let place = filled();
    let sizes = place.files("cache/v1/files");
    let mut request = zenwet::cache::Request::new();
    request.downloads.cache = Some(place.path("cache"));
    let outcome = zenwet::cache::run(&request, &()).unwrap();
    assert_eq!(outcome.total().bytes as usize, sizes.values().map(Vec::len).sum::<usize>());
    assert_eq!((outcome.groups["products"].files, outcome.groups["antennas"].files), (2, 1));

    make_older(&place, &format!("files/products/2312/{ORBITS}"), 40);
    make_older(&place, &format!("files/antennas/{ANTENNAS}"), 20);
    let before = place.files("cache");
    cache(&place, "").exits(0).says("3 files");
    cache(&place, "--clear --dry-run").exits(0).says("would go           3 files");
    cache(&place, "--prune-to 2").exits(2).says("with its unit");
    assert!(place.files("cache") == before);

    cache(&place, "--prune-older-than 30").exits(0);
    assert_eq!(downloads(&place), [CLOCKS, ANTENNAS]);
    cache(&place, &format!("--prune-to {}B", sizes[CLOCKS].len() + sizes[ANTENNAS].len() - 1)).exits(0);
    assert_eq!(downloads(&place), [ANTENNAS], "what serves every day goes last");
    place.at_mirror(&mirror(), "fetch 2024-122").exits(0).says("3 product files");
    cache(&place, "--clear").exits(0);
    assert!(place.files("cache").is_empty());
}

#[test]
fn only_its_own_files_are_ever_removed() {
    let place = filled();
    let foreign = [
        "thesis.tex",
        "v1/notes.txt",
        "v1/files/products/2312/own.sp3",
        "v1/files/products/mine/igs23123.sp3.Z",
        "v1/files/results/igs20.atx",
        "v1/misses/products/2312/list.txt",
        "v1/partial/mine/draft.txt",
    ];
    foreign.iter().for_each(|name| place.write(&format!("cache/{name}"), "the user's"));
    place.write("elsewhere/igs23124.sp3.Z", "the user's");
    #[cfg(unix)]
    std::os::unix::fs::symlink(place.path("elsewhere"), place.path("cache/v1/files/products/2313")).unwrap();
    for name in ["partial/.tmpOld/abandoned", "partial/.tmpNew/arriving"] {
        place.write(&format!("cache/v1/{name}"), "half");
    }
    ["partial/.tmpOld/abandoned", "partial/mine/draft.txt"]
        .iter()
        .for_each(|name| make_older(&place, name, 2));
    // A cache that was copied without its records is still known by its names.
    fs::remove_dir_all(place.path("cache/v1/misses/antennas")).unwrap();

    cache(&place, "--clear").exits(0).says("removed            4 files").says("left alone");
    assert!(foreign.iter().all(|name| place.path(&format!("cache/{name}")).exists()));
    assert!(
        place.path("elsewhere/igs23124.sp3.Z").exists()
            && place.path("cache/v1/partial/.tmpNew/arriving").exists()
    );
    assert!(!place.path("cache/v1/files/antennas").exists());

    cache(&place, "--clear --cache absent").exits(0).says("0 files");
    assert!(!place.path("absent").exists());
}
