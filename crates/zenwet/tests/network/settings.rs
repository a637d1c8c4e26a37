//! The settings file.

use crate::workplace::{Workplace, inputs, simulated};

#[test]
fn a_section_overrides_the_command_line_which_overrides_the_file() {
    let place = Workplace::with_network(&[("AAAA", 122), ("SIMU", 122), ("SIMU", 123)]);
    for name in ["SIMU_2024-122.met", "SIMU_2024-123.met"] {
        place.write(&format!("network/barometer/{name}"), simulated(name));
    }
    place.write("network/sonde.txt", simulated("SIMU-data.txt"));
    place.process("--out plain").exits(0);
    let plain = place.json("plain/SIMU_2024-122.json");
    let held: Vec<f64> =
        plain["marker_xyz_m"].as_array().unwrap().iter().map(|m| m.as_f64().unwrap() + 0.01).collect();
    let settings = format!(
        "products = '../products'\nformat = ['csv', 'netcdf']\ncutoff = 10\ninterval = 1800\n\
         [stations.simu00jpn]\ncutoff = 15\nposition = {held:?}\nantenna = {}\n\
         met = 'barometer'\nsonde = 'sonde.txt'\n\
         [stations.AAAB]\ncutoff = 20",
        plain["antenna"]
    );
    place.write("network/settings.toml", &settings);
    let antenna = plain["antenna"].as_str().unwrap().split(' ').next().unwrap();
    for name in ["rinex/SIMU-122.rnx", "rinex/SIMU-123.rnx"] {
        place.write(name, place.read(name).replace(antenna, &"X".repeat(antenna.len())));
    }
    let run = || place.offline("process rinex --config network/settings.toml --cutoff 12 --out out").exits(0);
    run().says("3 done").says("no observations, for AAAB");

    let (general, own) = (place.json("out/AAAA_2024-122.json"), place.json("out/SIMU_2024-122.json"));
    assert_eq!([&general["settings"]["cutoff_deg"], &own["settings"]["cutoff_deg"]], [12.0, 15.0]);
    assert_eq!([&general["settings"]["interval_s"], &own["settings"]["interval_s"]], [1800.0, 1800.0]);
    assert!((own["marker_xyz_m"][0].as_f64().unwrap() - held[0]).abs() < 1e-3);
    assert!(own["inputs"].to_string().contains("sonde.txt") && inputs(&general, "soundings").is_empty());
    assert!(place.read("out/SIMU_2024-122.csv").contains("measured"));
    assert!(!place.read("out/AAAA_2024-122.csv").contains("measured"));
    assert!(place.path("out/SIMU_2024-123.nc").exists());

    place.write("network/settings.toml", settings.replace("cutoff = 15", "cutoff = 14"));
    run().says("2 done, 1 up to date");
}

#[test]
fn a_faulty_file_is_named_with_its_cause() {
    let place = Workplace::with_network(&[("AAAA", 122), ("BBBB", 122)]);
    for (settings, status, cause) in [
        ("cutof = 10", 2, "settings.toml, line 1: unknown key `cutof`; did you mean `cutoff`?"),
        ("[stations.AAAA]\nantena = 'X'", 2, "line 2: unknown key `antena`; did you mean `antenna`?"),
        ("[stations.AAAA]\ncutoff = 80", 2, "settings.toml, [stations.AAAA]: --cutoff is 80"),
        ("[stations.AAAA]\nposition = [1, 2]", 2, "three numbers"),
        ("[stations.AAAA]\n[stations.AAAA00JPN]", 2, "same station"),
        ("[stations.AAAA]\nmet = 'absent.met'", 1, "absent.met: there is no such file"),
    ] {
        place.write("settings.toml", settings);
        place.process("--out out --config settings.toml").exits(status).says(cause);
    }
    place.process("--out out --config absent.toml").exits(1).says("absent.toml");
}

#[test]
fn the_papers_preset_takes_its_temperature_from_soundings_or_says_that_it_cannot() {
    let place = Workplace::with_network(&[("SIMU", 122)]);
    place.write("sonde.txt", simulated("SIMU-data.txt"));
    place.process("--out out --preset ohtani1997").exits(0).says("there are none; give --sonde");
    place.process("--out out --preset ohtani1997 --sonde sonde.txt").exits(0);
    assert_eq!(place.json("out/SIMU_2024-122.json")["settings"]["conversion"]["tm"], "sonde");
}

#[test]
fn an_antenna_and_a_position_hold_from_their_dates() {
    let place = Workplace::with_network(&[("SIMU", 122), ("SIMU", 123), ("SIMU", 124)]);
    place.process("--out out").exits(0);
    let plain = place.json("out/SIMU_2024-124.json");
    let (antenna, position) = (&plain["antenna"], &plain["marker_xyz_m"]);
    let run = |settings: &str| {
        place.write("settings.toml", settings);
        place.process("--out out --config settings.toml")
    };
    let is_held =
        |day: u16| place.json(&format!("out/SIMU_2024-{day}.json"))["settings"]["position_held"] == true;
    let held = format!("[stations.SIMU.from.2024-05-03]\nposition = {position}\n");
    // The day before the change loses its overlap, and earlier days stand.
    run(&held).exits(0).says("2 done, 1 up to date");
    assert_eq!([122, 123, 124].map(is_held), [false, false, true]);

    let unknown = "[stations.SIMU]\nantenna = 'UNKNOWN NONE'\n";
    run(&format!("{unknown}[stations.SIMU.from.2024-123]\nantenna = 'header'\n{held}"));
    let with_antennas = place.read("out/SIMU_2024-123.csv");
    assert_eq!(place.json("out/SIMU_2024-124.json")["antenna"], *antenna);
    place.offline("process rinex/SIMU-123.rnx --products products --out alone").exits(0);
    assert_eq!(with_antennas, place.read("alone/SIMU_2024-123.csv"));

    let periods = format!(
        "[stations.SIMU]\nposition = {position}\n[stations.SIMU.from.2024-124]\nposition = 'estimated'\n\
         [stations.SIMU.from.2024-123]\nantenna = {antenna}"
    );
    run(&periods).exits(0);
    assert_eq!([122, 123, 124].map(is_held), [true, true, false]);
    run("[stations.SIMU.from.2024-123]\nposition = [1, 2, 3]")
        .exits(2)
        .says("[stations.SIMU]: from 2024-05-02");
}

#[test]
fn only_the_selected_stations_are_processed() {
    let place = Workplace::with_network(&[("AAAA", 122), ("BBBB", 122), ("CCCC", 122)]);
    place.write("rinex/dddd1220.24o", "");
    place.write("settings.toml", "[stations.BBBB]\ncutoff = 10");
    let run = place.process("--out out --config settings.toml --station aaaa,CCCC00JPN --station EEEE");
    assert!(!run.exits(0).says("2 done").says("no observations of EEEE").text.contains("BBBB"));
    assert!(!place.path("out/BBBB_2024-122.csv").exists());
    place.process("--out out --station AAAA,DDDD").exits(1).says("dddd1220.24o");
    place.process("--out out --station EEEE").exits(1).says("check --station");
}

#[test]
fn the_exchange_formats_name_their_producer() {
    let place = Workplace::with_network(&[("SIMU", 122)]);
    let run = |flags: &str| place.process(&format!("--out out --format cost716,sinex-tro {flags}"));
    run("").exits(0);
    run("--centre abc_ --status OPER --agency xyz").exits(0).says("Wrote");
    let (cost, tro) = (place.read("out/SIMU_2024-122.cost"), place.read("out/SIMU_2024-122.tro"));
    let lines: Vec<&str> = cost.lines().collect();
    assert_eq!([&lines[1][50..55], &lines[6][..5]], ["OPER ", "ABC_ "]);
    assert!([&tro[11..14], &tro[30..33]] == ["XYZ"; 2] && !tro.contains("XXX"), "{tro}");
    run("--centre ABC_ --status oper --agency XYZ").exits(0).says("up to date");
    for flags in ["--centre ABC", "--centre ../a", "--centre ÅBC", "--status final", "--agency ABCD"] {
        run(flags).exits(2).says(flags.split(' ').next().unwrap());
    }
}
