//! Weather-model files that lack something, are of another kind, or are damaged.

use std::fs;

use crate::models::{SAMPLES, SITE, convert, sample, scratch};
use crate::support::series;

/// A GRIB sample's messages.
pub fn messages(name: &str) -> Vec<Vec<u8>> {
    let bytes = fs::read(sample(name)).unwrap();
    let starts: Vec<usize> = (0..bytes.len()).filter(|&at| bytes[at..].starts_with(b"GRIB")).collect();
    starts
        .iter()
        .zip(starts[1..].iter().chain([&bytes.len()]))
        .map(|(&from, &to)| bytes[from..to].to_vec())
        .collect()
}

/// The forecast's first message, with some bytes replaced in one of its sections, counted from its octet 1.
fn patched(patches: &[(u8, usize, &[u8])]) -> Vec<u8> {
    let mut message = messages("fields-forecast.grib2").remove(0);
    for &(section, octet, bytes) in patches {
        let mut start = if section == 0 { 0 } else { 16 };
        while section > 0 && message[start + 4] != section {
            start += u32::from_be_bytes(message[start..start + 4].try_into().unwrap()) as usize;
        }
        message[start + octet - 1..][..bytes.len()].copy_from_slice(bytes);
    }
    message
}

#[test]
fn a_lacking_place_time_or_variable_is_named_with_what_to_order() {
    let scratch = scratch();
    let elsewhere = scratch.convert("--met fields-surface.nc").succeeded();
    elsewhere.told(&[
        "fields-surface.nc",
        "covers 46° to 48° N, -1° to 1° E",
        "47.000° N, 8.000° E",
        "order an area",
    ]);
    assert_eq!(scratch.rows("out.csv")[0]["met_source"], "climatology");

    // The forecast's fields come as surface pressure, ground, temperature and water; the levels' as z, t and q.
    let only = |name, cycle: usize, kept: &[usize]| {
        let all = messages(name).into_iter().enumerate();
        let some: Vec<Vec<u8>> =
            all.filter(|(at, _)| kept.contains(&(at % cycle))).map(|one| one.1).collect();
        scratch.write("some.grib", some.concat());
    };
    only("fields-forecast.grib2", 4, &[0, 2]);
    convert(&scratch, "--met some.grib").failed(1, &["some.grib", "order geopotential on single levels"]);
    only("fields-forecast.grib2", 4, &[1, 2]);
    convert(&scratch, "--met some.grib").failed(1, &["lacks surface pressure"]);
    only("fields-levels.grib", 3, &[0, 2]);
    convert(&scratch, "--met some.grib").failed(1, &["levels lack temperature"]);
    only("fields-levels.grib", 3, &[0, 1]);
    let compare = format!("compare ztd.csv --site {SITE} --reference some.grib");
    scratch.run(&compare, &[]).failed(1, &["levels lack specific humidity"]);

    scratch.write("ztd.csv", series("TEST", "2019-04-04T00:00:00Z", 48));
    for name in SAMPLES {
        convert(&scratch, &format!("--met {name}"))
            .succeeded()
            .told(&["is of 2019-03-04", "order those days"]);
    }
}

#[test]
fn another_producers_ground_is_not_taken_for_the_models_own() {
    let scratch = scratch();
    scratch.write("pressure.grib2", patched(&[]));
    let mut ground = messages("fields-forecast.grib2").remove(1);
    scratch.write("ground.grib2", &ground);
    convert(&scratch, "--met pressure.grib2 ground.grib2").succeeded();
    // Octet 7 of section 1 is the centre's, here NCEP.
    ground[22] = 7;
    scratch.write("ground.grib2", &ground);
    convert(&scratch, "--met pressure.grib2 ground.grib2").failed(1, &["not the height of its ground"]);
}

#[test]
fn other_grids_packings_and_levels_are_refused_by_name() {
    let scratch = scratch();
    let mut gaussian = messages("fields-levels.grib").remove(0);
    let grid = 8 + usize::from(gaussian[10]);
    gaussian[grid + 5] = 4;
    for (bytes, name) in [
        (gaussian, "a Gaussian grid"),
        (patched(&[(3, 14, &[30])]), "a Lambert conformal grid"),
        (patched(&[(3, 14, &[1])]), "a rotated latitude-longitude grid"),
        (patched(&[(3, 11, &[2]), (3, 14, &[40])]), "a reduced Gaussian grid"),
        (patched(&[(5, 11, &[40])]), "JPEG 2000"),
        (patched(&[(4, 10, &[0, 0]), (4, 23, &[105])]), "model levels"),
        (patched(&[(4, 10, &[2, 2])]), "order surface pressure"),
    ] {
        scratch.write("other.grib", bytes);
        convert(&scratch, "--met other.grib").failed(1, &["other.grib", name]);
        convert(&scratch, "--met other.grib fields-surface.nc").succeeded().told(&["other.grib", name]);
    }
}

#[test]
fn a_cut_grib_gives_the_times_before_the_cut() {
    let scratch = scratch();
    let whole = fs::read(sample("fields-levels.grib")).unwrap();
    scratch.write("cut.grib", &whole[..whole.len() * 2 / 3 + 50]);
    convert(&scratch, "--met cut.grib").failed(1, &["cut.grib", "cut short"]);
    let rows = scratch.rows("out.csv");
    assert_eq!([24, 47].map(|row| &*rows[row]["met_source"]), ["weather_model", "climatology"]);
}

#[cfg(target_os = "linux")]
#[test]
fn damaged_and_oversized_files_are_refused_within_300_mb_and_five_seconds_of_processor_time() {
    const HUGE: u64 = 5 << 30;
    let scratch = scratch();
    let read = |name| fs::read(sample(name)).unwrap();
    let with = |mut bytes: Vec<u8>, mark: &[u8], offset: usize, new: &[u8]| {
        let at = bytes.windows(mark.len()).position(|found| found == mark).unwrap() + offset;
        bytes[at..at + new.len()].copy_from_slice(new);
        bytes
    };
    let wide = 50_000_u32.to_be_bytes();
    let [classic, hdf5] =
        ["fields-surface.nc", "fields-levels.nc"].map(read).map(|whole| whole[..whole.len() - 200].to_vec());
    // Each file is filled up with zeros to its size, which takes no room on the disk.
    let cases: [(Vec<u8>, u64, &str); 10] = [
        (classic, 0, "cut short"),
        (hdf5, 0, "cut short"),
        (patched(&[(3, 31, &wide), (3, 35, &wide)]), 0, "beyond a limit"),
        (patched(&[(0, 9, &HUGE.to_be_bytes())]), 0, "cut short"),
        (patched(&[(0, 9, &HUGE.to_be_bytes())]), HUGE, "download or copy it again"),
        (with(read("fields-surface.nc"), b"CDF", 12, &[0x10, 0, 0, 0]), HUGE, "beyond a limit"),
        (with(read("fields-surface.nc"), b"latitude", 8, &[0, 0x10, 0, 0]), HUGE, "beyond a limit"),
        (b"\x89HDF\r\n\x1a\n".to_vec(), HUGE, "download or copy it again"),
        (read("fields.zip")[..900].to_vec(), 0, "download or copy it again"),
        (with(read("fields.zip"), b"PK\x01\x02", 16, &[0; 4]), 0, "corrupt"),
    ];
    for (index, (bytes, size, told)) in cases.into_iter().enumerate() {
        scratch.write("bad", &bytes);
        let file = fs::File::options().write(true).open(scratch.path("bad")).unwrap();
        file.set_len(size.max(bytes.len() as u64)).unwrap();
        let line = format!(
            "ulimit -d 300000 && ulimit -t 5 && exec \"$0\" pwv ztd.csv --site {SITE} -o out.csv --met bad"
        );
        let output = std::process::Command::new("sh")
            .args(["-c", &line, env!("CARGO_BIN_EXE_zenwet")])
            .env("RAYON_NUM_THREADS", "2")
            .current_dir(scratch.path(""))
            .output()
            .unwrap();
        let said = String::from_utf8_lossy(&output.stderr).split_whitespace().collect::<Vec<_>>().join(" ");
        assert_eq!(output.status.code(), Some(1), "case {index}: {said}");
        assert!(
            said.contains("bad: ") && said.contains(told) && !said.contains("panic"),
            "case {index}: {said}"
        );
    }
}
