//! Between the ellipsoid and sea level, by EGM96 to degree 360.

use zenwet_core::frames::Geodetic;
use zenwet_core::series::Site;
use zenwet_core::weather::{Height, Place};

/// A site with both of its heights, from one.
pub fn site_at(place: Place, height: Height) -> Site {
    let Place { latitude_deg, longitude_deg } = place;
    let undulation_m = egm96::egm96_compute_altitude_offset(latitude_deg, longitude_deg);
    let (ellipsoidal_height_m, sea_level_height_m) = match height {
        Height::Ellipsoidal(height_m) => (height_m, height_m - undulation_m),
        Height::SeaLevel(height_m) => (height_m + undulation_m, height_m),
    };
    Site { latitude_deg, longitude_deg, ellipsoidal_height_m, sea_level_height_m }
}

/// A place on the ellipsoid, with its height above sea level too.
pub fn site_of(place: &Geodetic) -> Site {
    let on_globe = Place {
        latitude_deg: place.latitude_rad.to_degrees(),
        longitude_deg: place.longitude_rad.to_degrees(),
    };
    site_at(on_globe, Height::Ellipsoidal(place.height_m))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn undulations_match_the_test_points_published_with_egm96() {
        for (latitude_deg, longitude_deg, undulation_m) in [
            (38.628_155, 269.779_155, -31.629),
            (-14.621_217, 305.021_114, -2.966),
            (46.874_319, 102.448_729, -43.572),
            (-23.617_446, 133.874_712, 15.868),
        ] {
            let site = site_at(Place::new(latitude_deg, longitude_deg).unwrap(), Height::SeaLevel(100.0));
            assert!((site.ellipsoidal_height_m - 100.0 - undulation_m).abs() < 0.1, "{site:?}");
        }
    }
}
