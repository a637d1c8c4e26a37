//! Faults in orbits, clocks and biases, and days at the edges of products and tables.

mod biases;
mod causes;
mod choice;
pub mod damage;

use std::collections::BTreeMap;

use zenwet_simulate::Scenario;
use zenwet_testdata::{real_data, real_data_test};

use crate::days::{GPS, MIXED, simulated};
use crate::run::{Job, Outcome, text_of};

/// An edge is wild if it is this far from the same row with neighbouring days, or from the truth.
const WILD_MM: f64 = 15.0;

/// Alters each line, given how many earlier lines began with the same four letters.
fn each_line(text: &str, alter: impl Fn(&str, usize) -> Option<String>) -> String {
    let mut counts = BTreeMap::new();
    let mut count = |line: &str| {
        *counts.entry(line.get(..4).map(str::to_owned)).and_modify(|count| *count += 1).or_insert(0)
    };
    text.lines().filter_map(|line| Some(alter(line, count(line))? + "\n")).collect()
}

#[real_data_test]
fn orbits_of_over_99_satellites() {
    let others: Vec<String> =
        (1..=51).flat_map(|number| ['I', 'S'].map(|letter| format!("{letter}{number:02}"))).collect();
    let crowded = |text: &str| {
        each_line(text, |line, _| match line.as_bytes() {
            [b'+', ..] if line.contains("G01") => {
                let count = line[2..6].trim().parse::<usize>().unwrap() + others.len();
                let rows: Vec<_> = others.chunks(17).map(<[_]>::concat).collect();
                Some(format!("+ {count:4}   {}\n+        {}", rows.join("\n+        "), &line[9..]))
            }
            [b'P', b'G', b'0', b'1', ..] => {
                Some(others.iter().map(|name| format!("P{name}{}\n", &line[4..])).collect::<String>() + line)
            }
            _ => Some(line.into()),
        })
    };
    MIXED.job().altering("ORB.SP3", crowded).run().assert_within(0.0, &MIXED.clean, "102 others first");
}

#[real_data_test]
fn bad_orbit_records_are_not_used() {
    let job = MIXED.job().altering("ORB.SP3", |text| {
        each_line(text, |line, epoch| match (line.get(..4), epoch) {
            (Some("PG05"), 12) => None,
            (Some("PG13"), 30) => Some(format!("PG13{0:14.6}{0:14.6}{0:14.6}{1}", 0.0, &line[46..])),
            (Some("PG15"), 20..25) => Some(format!("{} 999999.999999", &line[..46])),
            (Some("PG28"), 15) => Some(format!("{:78}M", format!("{}.999999{}", &line[..11], &line[18..60]))),
            _ => Some(line.into()),
        })
    });
    let outcome = job.run();
    outcome.assert_same(&MIXED.clean, "bad records").assert_warns(&["manoeuvr", "line"]);
    assert!(["G05", "G13", "G15", "G28"].iter().all(|satellite| outcome.has_used(satellite)));
}

#[real_data_test]
fn orbits_with_velocities_or_of_version_a() {
    let with_velocities = |text: &str| {
        let velocity =
            |line: &str| format!("{line}\nV{}{1:14.6}{1:14.6}{1:14.6}{1:14.6}", &line[1..4], 20_000.0);
        each_line(&text.replacen("#cP", "#cV", 1), |line, _| {
            Some(if line.starts_with('P') { velocity(line) } else { line.into() })
        })
    };
    GPS.job().altering(".sp3", with_velocities).run().assert_within(0.0, &GPS.clean, "velocities");
    let version_a = |text: &str| {
        text.replacen("#c", "#a", 1)
            .replace("%c G  cc GPS", "%c cc cc ccc")
            .replace("PG0", "P  ")
            .replace("PG", "P ")
    };
    GPS.job().altering(".sp3", version_a).run().assert_within(0.0, &GPS.clean, "version a");
}

#[real_data_test]
fn clock_files_of_each_version() {
    let version_2 =
        |text: &str| text.replacen("     3.00           C         ", "     2.00           CLOCK DATA", 1);
    GPS.job().altering(".clk", version_2).run().assert_within(0.0, &GPS.clean, "2.00");
    let version_3_04 = |text: &str| {
        let (header, records) = text.split_at(text.find("END OF HEADER").unwrap());
        let widened = |line: &str, at: usize| {
            Some(line.split_at_checked(at).map_or(line.into(), |(left, right)| format!("{left}     {right}")))
        };
        let header =
            each_line(&header.replacen("     3.00           C ", "3.04                 C", 1), |line, _| {
                widened(line, 60)
            });
        format!(
            "{}END OF HEADER\n{}",
            header.trim_end_matches('\n'),
            each_line(records.split_once('\n').unwrap().1, |line, _| widened(line, 7))
        )
    };
    GPS.job().altering(".clk", version_3_04).run().assert_within(0.0, &GPS.clean, "3.04");
}

#[real_data_test]
fn gaps_in_the_clocks() {
    let without = |start: &'static str| {
        move |text: &str| each_line(text, |line, _| (!line.starts_with(start)).then(|| line.into()))
    };
    let outcome = GPS.job().altering(".clk", without("AS G07")).run();
    assert!(
        !outcome.assert_within(2.0, &GPS.clean, "no G07").assert_warns(&["G07", "clock"]).has_used("G07")
    );
    let gap = |text: &str| {
        each_line(text, |line, _| (!line.starts_with("AS G07  2013 01 01 0")).then(|| line.into()))
    };
    let outcome = GPS.job().altering("17212.clk", gap).run();
    outcome.assert_within(2.0, &GPS.clean, "a gap").assert_warns(&["G07", "clock"]);
}

#[real_data_test]
fn nan_in_a_bias_file() {
    let record = |satellite: &str, name: &str, value: &str| {
        format!(
            " OSB  G000 {satellite} {:9} {name}       2013:001:00000 2013:002:00000 ns   {value:>21}      0.0100\n",
            ""
        )
    };
    let records = (1..=32).flat_map(|n| {
        ["C1W", "C2W"].map(|name| record(&format!("G{n:02}"), name, if n == 7 { "NaN" } else { "0.0000" }))
    });
    let text = format!(
        "%=BIA 1.00 IGS 2013:009:00000 IGS 2013:001:00000 2013:002:00000 A 00000064\n+BIAS/SOLUTION\n{}-BIAS/SOLUTION\n%=ENDBIA\n",
        records.collect::<String>()
    );
    let outcome = GPS.job().without(".DCB").adding("day.bia", text).run();
    assert!(!outcome.assert_within(2.0, &GPS.clean, "NaN").assert_warns(&["G07", "bias"]).has_used("G07"));
}

#[track_caller]
fn assert_tame(differences_mm: &[f64]) {
    assert!(
        differences_mm.len() >= 142 && differences_mm.iter().all(|mm| mm.abs() < WILD_MM),
        "{differences_mm:.1?}"
    );
}

/// Rows that a lone orbit file cannot reach may be empty, but no others.
fn differences_mm(outcome: &Outcome, clean: &Outcome) -> Vec<f64> {
    outcome
        .ztd_mm()
        .into_iter()
        .zip(clean.ztd_mm())
        .filter_map(|(ours, clean)| Some(ours? - clean?))
        .collect()
}

#[real_data_test]
fn no_neighbouring_day_across_a_year_or_a_week() {
    assert_tame(&differences_mm(&GPS.job().without("17211").without("17213").run(), &GPS.clean));
    let sunday = |orbits: &[&str]| {
        let folder = real_data!("days/2015-235");
        let products =
            orbits.iter().map(|name| folder.join(name)).chain([real_data!("antex/igs14_2134.atx.gz")]);
        Job { observations: vec![folder.join("ZIMM2350.15O.gz")], ..Job::new(products.collect()) }.run()
    };
    assert_tame(&differences_mm(
        &sunday(&["igs18590.sp3"]),
        &sunday(&["igs18586.sp3", "igs18590.sp3", "igs18591.sp3"]),
    ));
}

/// Processes a simulated day alone, and compares it with the truth.
fn assert_true_on(date: &str) -> Outcome {
    let (job, truth) =
        simulated(Scenario { date: date.parse().unwrap(), interval_s: 300, ..Scenario::default() });
    let outcome = job.run();
    let times = outcome.column("time");
    assert_eq!([&times[0], &times[143]], [&format!("{date}T00:00:00Z"), &format!("{date}T23:50:00Z")]);
    let error_mm =
        |(time, ztd_mm): (&String, Option<f64>)| Some(ztd_mm? - truth.air_at(time.parse().unwrap()).ztd_mm);
    assert_tame(&times.iter().zip(outcome.ztd_mm()).filter_map(error_mm).collect::<Vec<_>>());
    outcome
}

#[test]
fn the_days_either_side_of_a_leap_second() {
    assert_true_on("2016-12-31");
    assert_true_on("2017-01-01");
}

#[test]
fn a_date_beyond_the_built_in_tables() {
    assert_true_on("2041-03-04").assert_warns(&["leap second"]);
}

#[real_data_test]
fn products_that_do_not_belong_together() {
    let of_the_day = || GPS.job().without("17211").without("17213");
    let foreign = |text: &str| text.replace("IGS  IGSACC", "JPL  IGSACC");
    of_the_day().altering(".clk", foreign).run().assert_refused(&["igr17212.sp3", "igr17212.clk", "centres"]);
    let yesterday = text_of(&real_data!("days/2013-001/igr17211.clk.gz"));
    of_the_day().without(".clk").adding("other.clk", yesterday).run().assert_refused(&[
        "igr17212.sp3",
        "other.clk",
        "days",
    ]);
    GPS.job().without("17212").without("17213").run().assert_refused(&["igr17211.sp3", "2013-01-01"]);
    let igs20 = |text: &str| text.replace("IGS14_2134", "IGS20_2134");
    MIXED.job().altering(".atx", igs20).run().assert_warns(&["05M_ORB.SP3", "igs14_2134.atx", "IGS20"]);
}

#[real_data_test]
fn systems_that_the_orbits_lack_are_named() {
    let folder = real_data!("days/2020-177");
    let products =
        vec![folder.join("GRG0MGXFIN_20201770000_01D_15M_ORB.SP3.gz"), real_data!("antex/igs14_2134.atx.gz")];
    let observations = std::fs::read(folder.join("ESBC00DNK_R_20201770000_01D_30S_MO.crx.gz")).unwrap();
    let outcome = Job::new(products).observing("day.crx.gz", observations).run();
    outcome.assert_warns(&["no orbits and clocks for BeiDou, QZSS"]);
}
