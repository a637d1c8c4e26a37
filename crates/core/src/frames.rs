//! Coordinate frames: Earth-fixed, geodetic and local.

use nalgebra::Vector3;

use crate::constants::{EARTH_FLATTENING, EARTH_RADIUS_M};

const ECCENTRICITY_SQUARED: f64 = EARTH_FLATTENING * (2.0 - EARTH_FLATTENING);

/// A vector in the Earth-centred, Earth-fixed frame of the orbits.
pub type Ecef = Vector3<f64>;

/// A place relative to the WGS 84 ellipsoid.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Geodetic {
    /// Positive north.
    pub latitude_rad: f64,
    /// Positive east.
    pub longitude_rad: f64,
    /// Above the ellipsoid, not above sea level.
    pub height_m: f64,
}

impl Geodetic {
    /// From degrees north, degrees east and ellipsoidal height.
    pub fn from_degrees(latitude_deg: f64, longitude_deg: f64, height_m: f64) -> Self {
        Self { latitude_rad: latitude_deg.to_radians(), longitude_rad: longitude_deg.to_radians(), height_m }
    }

    /// By fixed-point iteration on the latitude, which gains a factor of 150 each time.
    pub fn from_ecef(position_m: &Ecef) -> Self {
        let axis_distance_m = position_m.x.hypot(position_m.y);
        let mut latitude_rad = position_m.z.atan2(axis_distance_m * (1.0 - ECCENTRICITY_SQUARED));
        for _ in 0..5 {
            let sine = latitude_rad.sin();
            latitude_rad =
                (position_m.z + ECCENTRICITY_SQUARED * normal_radius_m(sine) * sine).atan2(axis_distance_m);
        }
        let (sine, cosine) = latitude_rad.sin_cos();
        let height_m =
            axis_distance_m * cosine + position_m.z * sine - EARTH_RADIUS_M.powi(2) / normal_radius_m(sine);
        Self { latitude_rad, longitude_rad: position_m.y.atan2(position_m.x), height_m }
    }

    /// The Earth-fixed position in metres.
    pub fn to_ecef(&self) -> Ecef {
        let (sine, cosine) = self.latitude_rad.sin_cos();
        let radius_m = normal_radius_m(sine);
        let axis_distance_m = (radius_m + self.height_m) * cosine;
        Ecef::new(
            axis_distance_m * self.longitude_rad.cos(),
            axis_distance_m * self.longitude_rad.sin(),
            (radius_m * (1.0 - ECCENTRICITY_SQUARED) + self.height_m) * sine,
        )
    }
}

fn normal_radius_m(sin_latitude: f64) -> f64 {
    EARTH_RADIUS_M / (1.0 - ECCENTRICITY_SQUARED * sin_latitude * sin_latitude).sqrt()
}

/// A vector in a site's local frame.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Enu {
    /// Eastward part.
    pub east: f64,
    /// Northward part.
    pub north: f64,
    /// Part along the ellipsoid's normal.
    pub up: f64,
}

/// The local axes of a site, as Earth-fixed unit vectors.
#[derive(Clone, Copy, Debug)]
pub struct LocalFrame {
    /// East.
    pub east: Ecef,
    /// North.
    pub north: Ecef,
    /// Up.
    pub up: Ecef,
}

impl LocalFrame {
    /// The axes at a place.
    pub fn at(place: &Geodetic) -> Self {
        let (sin_latitude, cos_latitude) = place.latitude_rad.sin_cos();
        let (sin_longitude, cos_longitude) = place.longitude_rad.sin_cos();
        Self {
            east: Ecef::new(-sin_longitude, cos_longitude, 0.0),
            north: Ecef::new(-sin_latitude * cos_longitude, -sin_latitude * sin_longitude, cos_latitude),
            up: Ecef::new(cos_latitude * cos_longitude, cos_latitude * sin_longitude, sin_latitude),
        }
    }

    /// An Earth-fixed vector in these axes.
    #[inline]
    pub fn to_local(&self, vector: &Ecef) -> Enu {
        Enu { east: self.east.dot(vector), north: self.north.dot(vector), up: self.up.dot(vector) }
    }

    /// A local vector in Earth-fixed axes.
    #[inline]
    pub fn to_ecef(&self, vector: &Enu) -> Ecef {
        self.east * vector.east + self.north * vector.north + self.up * vector.up
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn geodetic_coordinates_survive_a_round_trip() {
        for (latitude_deg, longitude_deg, height_m) in
            [(46.9, 7.5, 956.0), (-32.4, -160.0, 4000.0), (90.0, 0.0, 0.0)]
        {
            let place = Geodetic::from_degrees(latitude_deg, longitude_deg, height_m);
            let back = Geodetic::from_ecef(&place.to_ecef());
            assert!((back.height_m - height_m).abs() < 1e-6);
            assert!((back.to_ecef() - place.to_ecef()).norm() < 1e-6);
        }
    }

    #[test]
    fn the_pole_lies_at_the_semi_minor_axis() {
        assert!((Geodetic::from_degrees(90.0, 0.0, 0.0).to_ecef().z - 6_356_752.314_2).abs() < 1e-4);
    }
}
