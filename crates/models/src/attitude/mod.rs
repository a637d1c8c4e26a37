//! Satellite attitude in the IGS body axes (Montenbruck et al. 2015): z to the Earth, x to the sunlit side.

mod blocks;
mod orbit;
mod turns;

use nalgebra::{Quaternion, UnitQuaternion};
use zenwet_core::antenna::SatelliteAntenna;
use zenwet_core::frames::Ecef;

use blocks::Law;
use orbit::OrbitFrame;

/// A satellite's body axes, as Earth-fixed unit vectors.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BodyAxes {
    /// Towards the side that the Sun nominally lights.
    pub x: Ecef,
    /// Along the solar panels' axle.
    pub y: Ecef,
    /// Along the antenna's boresight.
    pub z: Ecef,
}

impl BodyAxes {
    /// From an ORBEX quaternion: scalar first, turning Earth-fixed coordinates into body coordinates.
    pub fn from_quaternion([scalar, i, j, k]: [f64; 4]) -> Self {
        let rotation = UnitQuaternion::from_quaternion(Quaternion::new(scalar, i, j, k)).to_rotation_matrix();
        let axis = |row: usize| rotation.matrix().row(row).transpose();
        Self { x: axis(0), y: axis(1), z: axis(2) }
    }

    /// A vector given in body coordinates, in Earth-fixed ones.
    #[inline]
    pub fn to_ecef(&self, [x, y, z]: [f64; 3]) -> Ecef {
        self.x * x + self.y * y + self.z * z
    }
}

/// A satellite's modelled attitude.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Attitude {
    /// Its axes.
    pub axes: BodyAxes,
    /// Whether they are those of nominal yaw steering.
    pub is_nominal: bool,
    /// False where the true yaw may be far from the model's. The satellite may also have turned the other
    /// way round meanwhile, so phase wind-up can be a whole cycle off afterwards.
    pub is_reliable: bool,
}

/// How one spacecraft steers its yaw.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct YawLaw(Law);

impl YawLaw {
    /// The law of a spacecraft's block. An unknown block steers nominally, and is unreliable where others turn.
    pub fn of(antenna: &SatelliteAntenna) -> Self {
        Self(Law::of(antenna))
    }

    /// The attitude at one point of the orbit; it needs no history.
    pub fn attitude(&self, position_m: &Ecef, earth_fixed_velocity_m_per_s: &Ecef, sun_m: &Ecef) -> Attitude {
        let frame = OrbitFrame::new(position_m, earth_fixed_velocity_m_per_s, sun_m);
        let steering = if frame.sin_beta().abs() > self.0.largest_sin_beta() {
            turns::Steering::NOMINAL
        } else {
            self.0.steering(&frame.sun_angles())
        };
        Attitude {
            axes: steering.yaw_rad.map_or_else(|| frame.nominal_axes(), |yaw_rad| frame.axes(yaw_rad)),
            is_nominal: steering.yaw_rad.is_none(),
            is_reliable: steering.is_reliable,
        }
    }
}
