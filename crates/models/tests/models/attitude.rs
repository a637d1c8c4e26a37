//! The yaw laws against Kouba's `eclips`.

use zenwet_core::antenna::{Calibration, SatelliteAntenna};
use zenwet_core::constants::EARTH_ROTATION_RAD_PER_S;
use zenwet_core::frames::Ecef;
use zenwet_core::time::GpsTime;
use zenwet_ingest::Source;
use zenwet_ingest::products::{AntennaCatalogue, read_attitudes, read_orbits};
use zenwet_models::attitude::{Attitude, BodyAxes, YawLaw};
use zenwet_models::propagation::orbit::Ephemeris;
use zenwet_models::sun_moon::sun_position_m;
use zenwet_testdata::{real_data, real_data_test};

use crate::vectors;

fn law(block: &str, spacecraft: &str) -> YawLaw {
    YawLaw::of(&SatelliteAntenna {
        satellite: "G01".parse().unwrap(),
        block: block.into(),
        spacecraft: spacecraft.into(),
        valid_from: None,
        valid_until: None,
        calibration: Calibration {
            first_angle_deg: 0.0,
            angle_step_deg: 1.0,
            azimuth_step_deg: 0.0,
            phase_centres: vec![],
        },
    })
}

fn earth_fixed(inertial_m_per_s: Ecef, position_m: &Ecef) -> Ecef {
    inertial_m_per_s - (Ecef::z() * EARTH_ROTATION_RAD_PER_S).cross(position_m)
}

/// Once round a circular orbit, in steps of 0.1° from the side of the orbit before midnight.
fn once_round(law: YawLaw, beta_deg: f64) -> Vec<Attitude> {
    let sun_m = Ecef::new(beta_deg.to_radians().cos(), 0.0, beta_deg.to_radians().sin()) * 1.5e11;
    let at = |step: i32| {
        let (sine, cosine) = (90.05 + 0.1 * f64::from(step)).to_radians().sin_cos();
        let position_m = Ecef::new(cosine, sine, 0.0) * 28e6;
        law.attitude(&position_m, &earth_fixed(Ecef::new(-sine, cosine, 0.0) * 3773.0, &position_m), &sun_m)
    };
    (0..3600).map(at).collect()
}

#[test]
fn every_law_turns_smoothly_and_leaves_nominal_yaw_only_in_season() {
    let blocks = [
        "BLOCK IIA",
        "BLOCK IIR-M",
        "BLOCK IIF",
        "BLOCK IIIA",
        "GLONASS-M",
        "GALILEO-1",
        "GALILEO-2",
        "BEIDOU-3M-CAST",
        "QZSS-2I",
    ];
    for block in blocks {
        let law = law(block, "G034");
        assert!(once_round(law, 15.0).iter().all(|attitude| attitude.is_nominal && attitude.is_reliable));
        for beta_deg in [-1.2, -0.3, 0.2, 1.2] {
            let orbit = once_round(law, beta_deg);
            assert!(orbit.iter().any(|attitude| !attitude.is_nominal), "{block} at {beta_deg}°");
            for pair in orbit.windows(2) {
                // A step takes 13 s, and no block turns faster than 0.25°/s.
                let step_deg = pair[0].axes.y.angle(&pair[1].axes.y).to_degrees();
                assert!(step_deg < 3.5, "{block} at {beta_deg}° jumps {step_deg}°");
            }
        }
    }
}

#[test]
fn uncertain_turns_are_unreliable() {
    let doubted_minutes = |block, beta_deg| {
        once_round(law(block, "G034"), beta_deg).iter().filter(|attitude| !attitude.is_reliable).count() * 13
            / 60
    };
    assert!((29..=31).contains(&doubted_minutes("BLOCK IIA", 8.0)), "after the shadow");
    assert!(doubted_minutes("BLOCK IIR-M", 0.01) > 20, "which way round");
    assert!(doubted_minutes("BLOCK IIF", -0.7) > 20, "at the yaw bias");
    assert!(doubted_minutes("BLOCK IV", 1.0) > 100, "an unknown block");
    assert_eq!(doubted_minutes("BLOCK IIR-M", 1.0) + doubted_minutes("BLOCK IV", 20.0), 0);
}

#[real_data_test("vectors/yaw")]
fn reliable_attitudes_match_eclips() {
    let mut turning = 0;
    for row in vectors::read(&real_data!("vectors/yaw_eclips.csv.gz")) {
        let block = row.text("block").replace("BLOCK-", "BLOCK ");
        let (letter, number) = row.text("svn").split_at(1);
        let position_m = row.vector("?_m");
        let velocity = earth_fixed(row.vector("v?_m_s"), &position_m);
        let attitude = law(&block, &format!("{letter}{number:0>3}")).attitude(
            &position_m,
            &velocity,
            &row.vector("sun_?_m"),
        );
        // The original program loses its way when β changes sign, and these vectors give FOC the law of IOV.
        let is_faulty = row.text("variant") == "original" && row.text("case").contains("crossing");
        if !attitude.is_reliable || is_faulty || block == "GALILEO-2" {
            continue;
        }
        turning += usize::from(!attitude.is_nominal && !block.starts_with("BEIDOU"));
        // eclips takes a IIA's rate from its PRN, and lets it spin up.
        let limit_deg = if block == "BLOCK IIA" { 5.0 } else { 2.5 };
        let error_deg = attitude.axes.x.angle(&row.vector("model_ex_?")).to_degrees();
        assert!(error_deg < limit_deg, "{} on {}: {error_deg}°", row.text("case"), row.text("date"));
    }
    assert!(turning > 150, "{turning}");
}

#[real_data_test("vectors/yaw")]
fn the_earth_fixed_sun_matches_orekits() {
    for row in vectors::read(&real_data!("vectors/yaw_eclips.csv.gz")) {
        let elapsed_s = row.number("gps_week") * 604_800.0 + row.number("ms_of_week") / 1e3;
        let sun_m = sun_position_m(GpsTime::from_nanoseconds(0).plus_seconds(elapsed_s));
        assert!(sun_m.angle(&row.vector("sun_?_m")).to_degrees() < 0.01, "{}", row.text("date"));
    }
}

#[real_data_test]
fn laws_match_codes_published_attitudes() {
    let file = |name: &str| Source::file(real_data!("days/2021-210").join(name));
    let published = read_attitudes(&file("COM21684.OBX.gz")).unwrap().value;
    let orbits = read_orbits(&file("WUM0MGXRAP_20212100000_01D_01M_ORB.SP3.gz")).unwrap().value;
    let ephemeris = Ephemeris::join(&[&orbits.positions_m]);
    let antennas =
        AntennaCatalogue::read(&Source::file(real_data!("antex/igs14_2134.atx.gz"))).unwrap().value;
    let (mut errors_deg, mut turning) = (Vec::new(), 0);
    for antenna in antennas.satellites(published.epochs[0], published.epochs[0]).unwrap() {
        let quaternions = published.values.get(&antenna.satellite).into_iter().flatten();
        for (&time, quaternion) in published.epochs.iter().zip(quaternions) {
            let (Some(state), Some(quaternion)) = (ephemeris.at(time).state(antenna.satellite), quaternion)
            else {
                continue;
            };
            let ours = YawLaw::of(&antenna).attitude(
                &state.position_m,
                &state.velocity_m_per_s,
                &sun_position_m(time),
            );
            let theirs = BodyAxes::from_quaternion(*quaternion);
            errors_deg.push(theirs.x.angle(&ours.axes.x).max(theirs.y.angle(&ours.axes.y)).to_degrees());
            turning += usize::from(!ours.is_nominal);
        }
    }
    let worst_deg = errors_deg.iter().copied().fold(0.0, f64::max);
    println!("{} attitudes, {turning} in turns, differ by at most {worst_deg:.2}°", errors_deg.len());
    assert!(errors_deg.len() > 8000 && turning > 30 && worst_deg < 1.0);
}
