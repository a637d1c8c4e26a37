use std::fmt::Write;

use proptest::prelude::*;
use zenwet_core::grids::{Lattice, OceanTides, Vienna};

use super::*;

const HEADER: &str =
    "! Data_types: VMF3 (lat lon ah aw zhd zwd)\n! Epoch: 2022 03 04 06 00 0.0\n! Scale_factor: 1.0\n";

/// Three rows of three nodes across Greenwich, each followed by `values`.
fn nodes(values: &str) -> String {
    let row = |latitude| {
        ["359.5", "0.5", "1.5"].map(|longitude| format!("{latitude} {longitude} {values}\n")).concat()
    };
    ["11.5", "10.5", "9.5"].map(row).concat()
}

fn gridded() -> String {
    format!("{HEADER}{}", nodes("0.00125 0.00055 2.3000 0.1234"))
}

fn site_wise() -> String {
    ["59642.00", "59642.25"]
        .map(|mjd| format!("abcd {mjd} 0.00125 0.00055 2.3000 0.1234 1010.00 20.00 12.00\n"))
        .concat()
}

fn gpt3() -> String {
    let seasons =
        |means: &[&str]| means.iter().map(|mean| format!(" {mean} 0.0 0.0 0.0 0.0")).collect::<String>();
    let (air, rest) =
        (seasons(&["101000", "290", "8", "-6"]), seasons(&["1.25", "0.55", "3", "280", "0", "0", "0", "0"]));
    format!("% lat lon p:a0 Gn_h:a0\n{}", nodes(&format!("{air} 30 100 {rest}")))
}

fn tides() -> String {
    let mut text = "unit 10^-11\nFES2004\nDoodson Darw l m DelC+ DelS+ DelC- DelS-\n".to_owned();
    for (wave, name) in OceanTides::WAVES.iter().enumerate() {
        for (order, degree) in
            (0..=100).flat_map(|order| (order.max(1)..=100).map(move |degree| (order, degree)))
        {
            writeln!(text, "0.0 {name} {degree} {order} {wave} {degree} {order} 0.25").unwrap();
        }
    }
    text
}

fn read(text: impl AsRef<[u8]>) -> Result<WeatherModelFile> {
    read_weather_model(&Source::bytes("sample", text)).map(|loaded| loaded.value)
}

#[test]
fn each_layout_is_recognised_and_read() {
    let lattice = Lattice { corner_deg: [11.5, 359.5], steps_deg: [1.0; 2], rows: 3, columns: 3 };
    let Ok(WeatherModelFile::Gridded { version: Vienna::Vmf3, time, grid }) = read(gridded()) else {
        panic!()
    };
    assert_eq!(
        (time.to_string().as_str(), grid.lattice, grid.values[8].delays_m),
        ("2022-03-04T06:00:00Z", lattice, [2.3, 0.1234])
    );
    let Ok(WeatherModelFile::SiteWise { version: Vienna::Vmf3, stations }) = read(site_wise()) else {
        panic!()
    };
    assert_eq!(stations["ABCD"][1], (time, grid.values[0]));
    assert!(
        matches!(read(gpt3()), Ok(WeatherModelFile::Gpt3(grid)) if grid.values[0].pressure_hpa[0] == 1010.0)
    );
    assert!(matches!(read(nodes("77.25")), Ok(WeatherModelFile::Orography(grid)) if grid.lattice == lattice));
    assert!(
        matches!(read("12.25\n".repeat(2592)), Ok(WeatherModelFile::Orography(grid)) if grid.lattice.rows == 36)
    );
    for text in [gridded(), site_wise(), gpt3(), nodes("77.25")] {
        assert_eq!(Kind::of(text.as_bytes()), Kind::WeatherModel);
    }
}

#[test]
fn a_peek_tells_the_dates() {
    let peeked = |text: String| {
        let Coverage { is_gpt3, first, last, .. } = peek(&Source::bytes("sample", text)).unwrap();
        (is_gpt3, [first, last].map(|time| time.map(|time| time.to_utc().mjd())))
    };
    assert_eq!(peeked(gridded()).1, [Some(59_642.25); 2]);
    assert_eq!(peeked(site_wise()).1, [Some(59_642.0), None]);
    assert_eq!(peeked(gpt3()), (true, [None; 2]));
    assert_eq!(peeked(nodes("77.25")), (false, [None; 2]));
}

#[test]
fn faults_are_refused_at_their_line() {
    let grid = gridded();
    for (text, line, problem) in [
        (grid[..grid.len() - 3].to_owned(), 12, "cut short"),
        (grid.replace("9.5 1.5 0.00125 0.00055 2.3000 0.1234\n", ""), 11, "cut short"),
        (grid.replace("10.5 0.5 ", "10.5 0.7 "), 8, "out of order"),
        (grid.replace("2.3000", "2300.0"), 4, "cannot be 2300"),
        (grid.replace("VMF3", "V3GR"), 1, "neither"),
        (grid.replace("1.0\n", "0.001\n"), 3, "scale factor"),
        (grid.replace("03 04", "02 30"), 2, "a date"),
        (gpt3().replace("Gn_h:a0", ""), 1, "GPT2"),
        ("12.25\n".repeat(2000), 2000, "no known grid"),
    ] {
        let error = read(text).unwrap_err();
        assert!(error.line == Some(line) && error.problem.contains(problem), "{error}");
    }
}

#[test]
fn a_damaged_line_of_a_site_wise_file_costs_no_other() {
    let (sound, first) = (site_wise(), site_wise().lines().next().unwrap().to_owned());
    for (text, line) in
        [(format!("{first}\nabcd 59642.50 0.00125\n"), 2), (sound[..sound.len() - 3].to_owned(), 2)]
    {
        let file = read_weather_model(&Source::bytes("sample", text)).unwrap();
        let WeatherModelFile::SiteWise { stations, .. } = file.value else { panic!("not site-wise") };
        assert_eq!(stations.values().flatten().count(), 1);
        assert!(
            file.diagnostics[0].message.starts_with(&format!("sample, line {line}: ")),
            "{:?}",
            file.diagnostics
        );
    }
}

#[test]
fn ocean_tides_are_sorted_by_wave_and_must_be_complete() {
    let (text, read) = (tides(), |text: &str| read_ocean_tides(&Source::bytes("sample", text)));
    assert_eq!(Kind::of(&text.as_bytes()[..500]), Kind::OceanTides);
    assert_eq!(read(&text).unwrap().value.waves[4][OceanTides::index(7, 3)], [4.0, 7.0, 3.0, 0.25]);
    assert!(
        read(&text.replace("0.0 K1 7 3 4 7 3 0.25\n", ""))
            .unwrap_err()
            .problem
            .contains("K1 is not complete")
    );
    assert!(read(&text.replace("K1 7 3 ", "K1 7 8 ")).unwrap_err().problem.contains("an order"));
    assert!(read(&text.replace("FES2004", "EOT11a")).unwrap_err().problem.contains("not FES2004"));
}

proptest! {
    #![proptest_config(crate::seeded(512))]

    #[test]
    fn a_damaged_file_is_refused_at_a_line_or_gives_a_whole_grid(
        sample in 0..4_usize,
        edits in prop::collection::vec((any::<prop::sample::Index>(), prop::sample::select(&b"0159-.e \n!x\xff"[..])), 0..4),
        end in prop::option::of(any::<prop::sample::Index>()),
    ) {
        let mut bytes = [gridded, site_wise, gpt3, || nodes("77.25")][sample]().into_bytes();
        for (position, byte) in edits {
            *position.get_mut(&mut bytes) = byte;
        }
        bytes.truncate(end.map_or(usize::MAX, |end| end.index(bytes.len())));
        let (lattice, count) = match read(&bytes) {
            Ok(WeatherModelFile::Gridded { grid, .. }) => (grid.lattice, grid.values.len()),
            Ok(WeatherModelFile::Gpt3(grid)) => (grid.lattice, grid.values.len()),
            Ok(WeatherModelFile::Orography(grid)) => (grid.lattice, grid.values.len()),
            Ok(WeatherModelFile::SiteWise { .. }) => return Ok(()),
            Err(error) => {
                prop_assert!(error.line.is_some(), "{error}");
                return Ok(());
            }
        };
        prop_assert_eq!(lattice.rows * lattice.columns, count);
        prop_assert!(lattice.surrounding([11.0, 0.0]).into_iter().flatten().all(|(index, _)| index < count));
    }

    #[test]
    fn a_cut_never_changes_a_value(end in 0..gridded().len()) {
        if let Ok(WeatherModelFile::Gridded { grid, .. }) = read(&gridded()[..end]) {
            prop_assert!(grid.values.iter().all(|values| values.delays_m == [2.3, 0.1234]));
        }
    }
}
