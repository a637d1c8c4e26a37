//! How the commands are spelled, and what they show.

use crate::workplace::{Run, Workplace, simulated};

#[test]
fn options_take_what_the_shell_expands_and_leave_the_observations() {
    let place = Workplace::with_network(&[("SIMU", 122)]);
    place.write("met/a.met", simulated("SIMU_2024-122.met"));
    place.write("met/b.met", simulated("SIMU_2024-124.met"));
    let files: Vec<_> = place.files("products").keys().map(|name| format!("products/{name}")).collect();
    let (files, day) = (files.join(" "), "rinex/SIMU-122.rnx");
    for words in [
        format!("{day} --products {files} --met met"),
        format!("--products {files} {day} --met met"),
        format!("--products {files} --met met/a.met met/b.met {day}"),
        format!("--met met --products products {day}"),
        "--met met --products products rinex".to_owned(),
        "--products products --met met rinex".to_owned(),
    ] {
        place
            .offline(&format!("process {words} --out out --force"))
            .exits(0)
            .says("144 of 144")
            .says("measured");
    }
    place.offline(&format!("process --products {files} --out out")).exits(2).says("no observations");
    place
        .offline("process --products products absent --out out")
        .exits(1)
        .says("absent: there is no such file");
}

#[test]
fn a_good_day_is_told_briefly_and_fits_the_terminal() {
    let place = Workplace::with_network(&[("SIMU", 122)]);
    let run = |flags: &str, variables: &[(&str, &str)]| {
        let mut command =
            place.command(&format!("process rinex --products products --offline --force --out out {flags}"));
        Run::of(command.envs(variables.iter().copied())).exits(0).text
    };
    let usual = run("", &[]);
    assert!(usual.lines().count() <= 9 && usual.contains("--met") && !usual.contains('\x1b'), "{usual}");
    assert!(run("--verbose", &[]).contains("note: products:") && !usual.contains("note: products:"));
    assert_eq!(run("--quiet", &[]), "");
    assert!(run("", &[("COLUMNS", "60")]).lines().all(|line| line.chars().count() <= 60));
    assert!(run("", &[("CLICOLOR_FORCE", "1")]).contains("\x1b[33m"));
}

#[test]
fn text_from_a_file_sends_the_terminal_no_commands() {
    let place = Workplace::with_network(&[("\x1b[2J", 122), ("SIMU", 122)]);
    for run in [place.process("--out out --verbose"), Run::of(&mut place.command("inspect rinex out"))] {
        assert!(!run.exits(0).says("\u{fffd}[2J").text.contains('\x1b'));
    }
}

#[test]
fn inspect_knows_every_file_that_is_written() {
    let place = Workplace::new();
    let run = |words: &str| Run::of(&mut place.command(words)).exits(0);
    run("simulate --out sim --interval 300 --systems G");
    let process = "process sim/observations --products sim/products --offline --out out";
    let traced = place
        .command(&format!("{process} --slants --trace G01 --format csv,netcdf,sinex-tro,cost716"))
        .output();
    place.write("out/trace.csv", traced.unwrap().stdout);
    let day = "out/SIMU_2024-122";
    run(&format!("pwv {day}.csv --met sim/met --out out/pwv.csv"));
    let compared =
        run(&format!("compare {day}.nc --reference sim/truth --pairs out/pairs.csv --json --quiet"));
    place.write("out/compared.json", compared.text);
    run(&format!("report {day}.csv --out out/report.html --svg out/figures"));
    let found = run("inspect out sim");
    ["JSON summary", "slant delays", "compared pairs", "trace by", "a report", "SVG"]
        .into_iter()
        .fold(found, Run::says);
}

/// A flag of another command may be named only after that command is.
#[test]
fn no_message_advises_a_flag_that_its_command_lacks() {
    let place = Workplace::with_network(&[("SIMU", 122)]);
    place.process("--out out").exits(0);
    place.write("odd/zoneless.csv", "time,pressure_hpa\n2024-05-01 00:00,1010\n2024-05-01 01:00,1010\n");
    place.write("odd/dates.csv", "time (UTC),pressure_hpa\n01/05/2024 00:00,1010\n01/05/2024 01:00,1010\n");
    place.write("odd/numbers.csv", "1,2,3\n4,5,6\n");
    place.write("odd/delays.csv", "time,ztd_mm\n2024-05-01T00:00:00Z,2400\n2024-05-01T01:00:00Z,2401\n");
    place.write("odd/local.csv", "time,ztd_mm\n2024-05-01 00:00,2400\n");
    let samples = concat!(env!("CARGO_MANIFEST_DIR"), "/../../fixtures/samples");
    for (command, lines) in [
        ("inspect", &["odd products rinex out", samples][..]),
        (
            "process",
            &["rinex --offline --out x", "rinex --products products --met odd --sonde odd --offline --out x"],
        ),
        (
            "pwv",
            &["odd --out x.csv", "odd/delays.csv --site 36,140,30 --met odd --out x.csv", "out --out x.csv"],
        ),
        ("compare", &["odd --reference out", "out --reference odd", "odd/delays.csv --sonde odd"]),
        ("report", &["odd --out x.html", "odd/delays.csv --out x.html", "out --sonde odd --out x.html"]),
        ("fetch", &["2024-05-01 --offline"]),
    ] {
        let help = Run::of(&mut place.command(&format!("{command} --help"))).exits(0).text;
        let options: Vec<&str> = help
            .lines()
            .filter(|line| line.trim_start().starts_with('-'))
            .flat_map(|line| line.split_whitespace().take(2))
            .collect();
        for words in lines {
            for line in Run::of(&mut place.command(&format!("{command} {words} --verbose"))).text.lines() {
                let own_words = line.split("`zenwet ").next().unwrap();
                let words = own_words.split(|letter: char| !letter.is_ascii_alphabetic() && letter != '-');
                for flag in words.filter(|word| word.starts_with("--") && word.len() > 3) {
                    assert!(options.contains(&flag), "{command} lacks {flag}: {line}");
                }
            }
        }
    }
}
