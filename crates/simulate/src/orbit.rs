//! Kepler orbits.

use std::f64::consts::TAU;

use nalgebra::Rotation3;
use zenwet_core::constants::{EARTH_GM_M3_PER_S2, EARTH_ROTATION_RAD_PER_S};
use zenwet_core::frames::Ecef;
use zenwet_core::time::GpsTime;
use zenwet_models::propagation::orbit::OrbitState;

use crate::constellation::Design;

/// With the perigee southernmost, this puts QZSS over Japan.
const FIRST_ANOMALY_DEG: f64 = 229.0;
pub(crate) const PERIGEE_DEG: f64 = 270.0;

pub(crate) struct Orbit {
    motion_rad_per_s: f64,
    pub(crate) radius_m: f64,
    pub(crate) eccentricity: f64,
    pub(crate) inclination_rad: f64,
    node_rad: f64,
    anomaly_at_origin_rad: f64,
    to_inertial: Rotation3<f64>,
}

impl Orbit {
    pub(crate) fn new(design: &Design, plane: f64, slot: f64) -> Self {
        let motion_rad_per_s = design.orbits_per_sidereal_day * EARTH_ROTATION_RAD_PER_S;
        let anomaly_deg =
            FIRST_ANOMALY_DEG + 360.0 * slot / f64::from(design.per_plane) + design.stagger_deg * plane;
        let (node_rad, inclination_rad) =
            (TAU * plane / f64::from(design.planes), design.inclination_deg.to_radians());
        Self {
            node_rad,
            inclination_rad,
            motion_rad_per_s,
            radius_m: (EARTH_GM_M3_PER_S2 / motion_rad_per_s.powi(2)).cbrt(),
            eccentricity: design.eccentricity,
            anomaly_at_origin_rad: anomaly_deg.to_radians(),
            to_inertial: about_z(node_rad)
                * Rotation3::from_axis_angle(&Ecef::x_axis(), inclination_rad)
                * about_z(PERIGEE_DEG.to_radians()),
        }
    }

    pub(crate) fn mean_anomaly_rad(&self, time: GpsTime) -> f64 {
        self.anomaly_at_origin_rad + turned_rad(self.motion_rad_per_s, time)
    }

    /// The longitude of the ascending node.
    pub(crate) fn node_longitude_rad(&self, time: GpsTime) -> f64 {
        self.node_rad - turned_rad(EARTH_ROTATION_RAD_PER_S, time)
    }

    pub(crate) fn state(&self, time: GpsTime) -> OrbitState {
        let mean_anomaly_rad = self.mean_anomaly_rad(time);
        let mut anomaly_rad = mean_anomaly_rad;
        for _ in 0..4 {
            let (sine, cosine) = anomaly_rad.sin_cos();
            anomaly_rad -= (anomaly_rad - self.eccentricity * sine - mean_anomaly_rad)
                / (1.0 - self.eccentricity * cosine);
        }
        let (sine, cosine) = anomaly_rad.sin_cos();
        let squash = (1.0 - self.eccentricity.powi(2)).sqrt();
        let speed_m_per_s = self.radius_m * self.motion_rad_per_s / (1.0 - self.eccentricity * cosine);
        let to_earth_fixed = about_z(-turned_rad(EARTH_ROTATION_RAD_PER_S, time)) * self.to_inertial;
        let position_m =
            to_earth_fixed * Ecef::new(cosine - self.eccentricity, squash * sine, 0.0) * self.radius_m;
        let inertial_m_per_s = to_earth_fixed * Ecef::new(-sine, squash * cosine, 0.0) * speed_m_per_s;
        let spin_m_per_s = Ecef::z().cross(&position_m) * EARTH_ROTATION_RAD_PER_S;
        OrbitState { position_m, velocity_m_per_s: inertial_m_per_s - spin_m_per_s }
    }
}

fn about_z(angle_rad: f64) -> Rotation3<f64> {
    Rotation3::from_axis_angle(&Ecef::z_axis(), angle_rad)
}

/// The angle turned since the origin of GPS time. Whole turns go first, or rounding would cost a millimetre.
fn turned_rad(rate_rad_per_s: f64, time: GpsTime) -> f64 {
    let days = f64::from(time.date().mjd() - GpsTime::from_nanoseconds(0).date().mjd());
    let turns_a_day = rate_rad_per_s * 86_400.0 / TAU;
    TAU * (turns_a_day.mul_add(days, -(turns_a_day * days).floor())
        + turns_a_day * time.second_of_day() / 86_400.0)
}
