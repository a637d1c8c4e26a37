//! A real network's day, replayed hour by hour as it would have arrived.

use std::fs::{self, File};
use std::io::Read;

use flate2::read::GzDecoder;
use zenwet_ingest::Source;
use zenwet_ingest::delays::read_delays;
use zenwet_testdata::{real_data, real_data_test};

use crate::cases::{delays, in_data, process, rms, zenwet_process};

const DAY: &str = "days/2008-148";
const STATIONS: [&str; 5] = ["acor", "madr", "scoa", "sfer", "tlse"];
const MODELS: [&str; 2] = ["antex/igs05_1525.atx.gz", "tides/fes2004_3247_sites.blq.gz"];
const WINDOW_H: i32 = 12;

/// A station's day as 24 hourly files.
fn hourly_files(station: &str) -> Vec<String> {
    let mut text = String::new();
    let file = File::open(real_data!(format!("{DAY}/{station}1480.08o.gz"))).unwrap();
    GzDecoder::new(file).read_to_string(&mut text).unwrap();
    let mut epochs = text.strip_suffix('\n').unwrap().split("\n 08  5 27 ");
    let mut files = vec![epochs.next().unwrap().to_owned(); 24];
    for epoch in epochs {
        let hour: usize = epoch[..2].trim().parse().unwrap();
        files[hour] += &format!("\n 08  5 27 {epoch}");
    }
    files.into_iter().map(|file| file + "\n").collect()
}

/// The final orbits of 26 and 27 May as one ultra-rapid file, whose clocks are observed until an hour of the 27th.
/// Later ones are flagged as predicted, and are wrong by up to some metres.
fn ultra_rapid(observed_until_h: i32) -> String {
    let [first, second] = ["igs14811.sp3", "igs14812.sp3"]
        .map(|name| fs::read_to_string(real_data!(format!("{DAY}/{name}"))).unwrap());
    let second = &second[second.find("\n*").unwrap() + 1..];
    let joined = first.replacen("      96 ", "     192 ", 1).replace("EOF", "") + second;
    let (mut hour, mut text) = (-24.25, String::new());
    for line in joined.lines().filter(|line| !line.trim().is_empty()) {
        hour += if line.starts_with('*') { 0.25 } else { 0.0 };
        let ahead_h = hour - f64::from(observed_until_h);
        if !line.starts_with("PG") || ahead_h < 0.0 {
            text += &format!("{line}\n");
            continue;
        }
        let (number, clock_us): (f64, f64) =
            (line[2..4].parse().unwrap(), line[46..60].trim().parse().unwrap());
        let error_us = 1e-3 * ((1.0 + ahead_h) * (2.4 * number).sin() + (1.7 * hour + number).sin());
        let clock_us = if clock_us < 999_999.0 { clock_us + error_us } else { clock_us };
        text += &format!("{}{clock_us:14.6}{:15}P   P\n", &line[..46], "");
    }
    text
}

#[real_data_test]
fn the_newest_hour_is_within_a_centimetre_of_the_final_result() {
    let days = STATIONS.map(|station| format!("{DAY}/{station}1480.08o.gz"));
    let finals = process(&days, &[DAY, MODELS[0], MODELS[1]], &[]);
    let files = STATIONS.map(hourly_files);
    let folder = tempfile::tempdir().unwrap();
    let (rinex, orbits) = (folder.path().join("rinex"), folder.path().join("ultra.sp3"));
    fs::create_dir(&rinex).unwrap();
    let products = [vec![orbits.clone()], in_data(&MODELS)].concat();

    let mut differences_mm = vec![Vec::new(); STATIONS.len()];
    for hour in 0..24 {
        for (station, files) in STATIONS.iter().zip(&files) {
            let name = format!("{station}148{}.08o", char::from(b'a' + hour as u8));
            fs::write(rinex.join(name), &files[hour as usize]).unwrap();
        }
        if hour + 1 < WINDOW_H {
            continue;
        }
        // The IGS issues a file every six hours, three hours after its last observation.
        fs::write(&orbits, ultra_rapid((hour + 1 - 3) / 6 * 6)).unwrap();
        let flags = ["--network", "--window", &WINDOW_H.to_string()];
        let run = zenwet_process(std::slice::from_ref(&rinex), &products, &flags, folder.path());
        assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stderr));

        let delivered = folder.path().join(format!("out/hourly/XXXX_2008-148_{hour:02}.cost"));
        let records = read_delays(&Source::file(delivered)).unwrap().value;
        assert_eq!(records.len(), STATIONS.len());
        for ((record, day), differences_mm) in records.iter().zip(&finals).zip(&mut differences_mm) {
            assert_eq!((&record.station, record.rows.len()), (&day.summary.station, 6), "hour {hour}");
            differences_mm.extend(record.rows.iter().map(|row| row.ztd_mm.unwrap() - day.rows[&row.time].0));
        }
    }
    for (day, newest_mm) in finals.iter().zip(&differences_mm) {
        let stored = delays(&folder.path().join(format!("out/{}_2008-148.csv", day.summary.station)));
        let stored_mm: Vec<f64> = stored.iter().map(|(time, row)| row.0 - day.rows[time].0).collect();
        println!(
            "{}: newest hour {:.1} mm RMS, stored day {:.1}",
            day.summary.station,
            rms(newest_mm),
            rms(&stored_mm)
        );
        assert!(stored.len() == 144 && rms(newest_mm) <= 10.0);
    }
    println!("all: newest hour {:.1} mm RMS", rms(&differences_mm.concat()));
}
