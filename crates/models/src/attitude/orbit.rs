//! The Sun as seen from the orbital plane.

use std::f64::consts::{FRAC_PI_2, PI};

use zenwet_core::constants::EARTH_ROTATION_RAD_PER_S;
use zenwet_core::frames::Ecef;

use super::BodyAxes;

/// The axes of an orbit at one point, and the direction of the Sun.
pub(super) struct OrbitFrame {
    radial: Ecef,
    along: Ecef,
    normal: Ecef,
    sun: Ecef,
    rate_rad_per_s: f64,
}

impl OrbitFrame {
    pub(super) fn new(position_m: &Ecef, earth_fixed_velocity_m_per_s: &Ecef, sun_m: &Ecef) -> Self {
        let spin_m_per_s = Ecef::new(-position_m.y, position_m.x, 0.0) * EARTH_ROTATION_RAD_PER_S;
        let momentum = position_m.cross(&(earth_fixed_velocity_m_per_s + spin_m_per_s));
        let (radial, normal) = (position_m.normalize(), momentum.normalize());
        Self {
            radial,
            along: normal.cross(&radial),
            normal,
            sun: sun_m.normalize(),
            rate_rad_per_s: momentum.norm() / position_m.norm_squared(),
        }
    }

    pub(super) fn sin_beta(&self) -> f64 {
        self.normal.dot(&self.sun)
    }

    pub(super) fn sun_angles(&self) -> SunAngles {
        let from_midnight_rad = self.along.dot(&self.sun).atan2(-self.radial.dot(&self.sun));
        let is_noon = from_midnight_rad.abs() > FRAC_PI_2;
        SunAngles {
            beta_rad: self.sin_beta().asin(),
            is_noon,
            past_rad: from_midnight_rad - if is_noon { PI.copysign(from_midnight_rad) } else { 0.0 },
            rate_rad_per_s: self.rate_rad_per_s,
        }
    }

    pub(super) fn nominal_axes(&self) -> BodyAxes {
        let sunward = self.sun - self.radial * self.radial.dot(&self.sun);
        self.axes_with(sunward.try_normalize(1e-12).unwrap_or(self.along))
    }

    /// Yaw is the angle about z from the direction of flight to x.
    pub(super) fn axes(&self, yaw_rad: f64) -> BodyAxes {
        let (sine, cosine) = yaw_rad.sin_cos();
        self.axes_with(self.along * cosine - self.normal * sine)
    }

    fn axes_with(&self, x: Ecef) -> BodyAxes {
        BodyAxes { x, y: x.cross(&self.radial), z: -self.radial }
    }
}

/// Where a satellite is relative to the nearer of orbit noon and midnight.
#[derive(Clone, Copy)]
pub(super) struct SunAngles {
    /// The Sun's elevation above the orbital plane.
    pub(super) beta_rad: f64,
    pub(super) is_noon: bool,
    /// The orbit angle since that noon or midnight, within ±90°.
    pub(super) past_rad: f64,
    /// The rate of the orbit angle.
    pub(super) rate_rad_per_s: f64,
}

impl SunAngles {
    /// The nominal yaw at an orbit angle. It keeps within one half circle, so differences need no wrapping.
    pub(super) fn nominal_yaw_at(&self, past_rad: f64) -> f64 {
        (-self.beta_rad.tan()).atan2(self.side() * past_rad.sin())
    }

    pub(super) fn nominal_yaw(&self) -> f64 {
        self.nominal_yaw_at(self.past_rad)
    }

    /// +1 at midnight and −1 at noon.
    pub(super) fn side(&self) -> f64 {
        if self.is_noon { -1.0 } else { 1.0 }
    }

    /// The sign of the nominal yaw rate.
    pub(super) fn nominal_sense(&self) -> f64 {
        self.side() * self.beta_rad.signum()
    }

    pub(super) fn seconds_since(&self, past_rad: f64) -> f64 {
        (self.past_rad - past_rad) / self.rate_rad_per_s
    }

    /// The orbit angle of the exit from a shadow of this angular radius, if this half orbit crosses it.
    pub(super) fn shadow_exit_rad(&self, radius_deg: f64) -> Option<f64> {
        let cosine = radius_deg.to_radians().cos() / self.beta_rad.cos();
        (!self.is_noon && cosine < 1.0).then(|| cosine.acos())
    }
}
