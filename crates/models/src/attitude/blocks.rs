//! Which block of spacecraft follows which law.

use zenwet_core::antenna::SatelliteAntenna;

use super::orbit::SunAngles;
use super::turns::{self, CosineTurn, Steering};

/// Largest yaw rates of GPS II and IIA in °/s, SVN 13 to 40: means of JPL's estimates (Kouba 2009).
#[rustfmt::skip]
const BLOCK_II_RATES: [f64; 28] = [
    0.1339, 0.0815, 0.1303, 0.0838, 0.1401, 0.1069, 0.0980, 0.1030, 0.1366, 0.1025, 0.1140, 0.1089, 0.1001, 0.1227,
    0.1194, 0.1260, 0.1228, 0.1165, 0.0969, 0.1211, 0.1230, 0.1233, 0.1180, 0.1266, 0.1269, 0.1033, 0.1278, 0.0978,
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Law {
    GpsIi {
        rate_deg_per_s: Option<f64>,
    },
    GpsIir,
    GpsIif,
    GpsIii,
    GlonassM,
    GalileoIov,
    Cosine(CosineTurn),
    Qzs2,
    /// Yaw is fixed, always.
    OrbitNormal {
        yaw_deg: f64,
    },
    /// Yaw is fixed while |β| is under a limit. The switch is commanded, somewhere in a range of |β|.
    OrbitNormalInSeason {
        yaw_deg: f64,
        limit_deg: f64,
        doubt_deg: [f64; 2],
    },
    Unknown,
}

impl Law {
    pub(super) fn of(antenna: &SatelliteAntenna) -> Self {
        let beidou_3 =
            |period_s| Self::Cosine(CosineTurn { beta_limit_deg: 3.0, half_width_deg: 6.0, period_s });
        match antenna.block.as_str() {
            "BLOCK II" | "BLOCK IIA" => {
                let number =
                    antenna.spacecraft.strip_prefix('G').and_then(|digits| digits.parse::<usize>().ok());
                let rate = number.and_then(|number| BLOCK_II_RATES.get(number.checked_sub(13)?));
                Self::GpsIi { rate_deg_per_s: rate.copied() }
            }
            "BLOCK IIR" | "BLOCK IIR-A" | "BLOCK IIR-B" | "BLOCK IIR-M" => Self::GpsIir,
            "BLOCK IIF" => Self::GpsIif,
            "BLOCK IIIA" => Self::GpsIii,
            "GLONASS-M" => Self::GlonassM,
            "GALILEO-1" => Self::GalileoIov,
            "GALILEO-2" => {
                Self::Cosine(CosineTurn { beta_limit_deg: 4.1, half_width_deg: 10.0, period_s: 5656.0 })
            }
            "BEIDOU-2G" | "BEIDOU-3G-CAST" => Self::OrbitNormal { yaw_deg: 0.0 },
            "BEIDOU-2I" | "BEIDOU-2M" => {
                // These three gave up the fixed yaw at some time in their lives.
                let has_changed = matches!(antenna.spacecraft.as_str(), "C005" | "C015" | "C017");
                let doubt_deg = [if has_changed { 0.0 } else { 3.0 }, 5.0];
                Self::OrbitNormalInSeason { yaw_deg: 0.0, limit_deg: 4.0, doubt_deg }
            }
            "BEIDOU-3I" | "BEIDOU-3SI-CAST" => beidou_3(5740.0),
            "BEIDOU-3M-CAST" | "BEIDOU-3SM-CAST" => beidou_3(3090.0),
            "QZSS" => Self::OrbitNormalInSeason { yaw_deg: 180.0, limit_deg: 20.0, doubt_deg: [16.0, 22.0] },
            "QZSS-2I" => Self::Qzs2,
            "QZSS-2G" => Self::OrbitNormal { yaw_deg: 180.0 },
            _ => Self::Unknown,
        }
    }

    /// A bound on |sin β| above which the attitude is nominal and reliable all round the orbit.
    pub(super) fn largest_sin_beta(&self) -> f64 {
        // An angle bounds its own sine.
        match self {
            Self::OrbitNormal { .. } => f64::INFINITY,
            Self::OrbitNormalInSeason { doubt_deg, .. } => doubt_deg[1].to_radians(),
            _ => turns::GLONASS_SHADOW_DEG.to_radians(),
        }
    }

    pub(super) fn steering(&self, sun: &SunAngles) -> Steering {
        match *self {
            Self::GpsIi { rate_deg_per_s } if sun.is_noon => {
                turns::catch_up(sun, rate_deg_per_s.unwrap_or(0.12), 0.5)
            }
            Self::GpsIi { rate_deg_per_s } => {
                turns::spin_in_shadow(sun, rate_deg_per_s.unwrap_or(0.12), rate_deg_per_s.is_some())
            }
            Self::GpsIir => turns::catch_up(sun, 0.2, 0.0),
            Self::GpsIif if sun.is_noon => turns::catch_up(sun, 0.11, -0.7),
            Self::GpsIif => turns::even_through_shadow(sun),
            Self::GpsIii => turns::lifted_sun(sun),
            Self::GlonassM if sun.is_noon => turns::centred(sun, 0.25),
            Self::GlonassM => turns::early_in_shadow(sun, 0.25),
            Self::GalileoIov => turns::blended_sun(sun),
            Self::Cosine(turn) => turn.steering(sun),
            Self::Qzs2 => turns::centred(sun, 0.055),
            Self::OrbitNormal { yaw_deg } => {
                Steering { yaw_rad: Some(yaw_deg.to_radians()), is_reliable: true }
            }
            Self::OrbitNormalInSeason { yaw_deg, limit_deg, doubt_deg: [from_deg, to_deg] } => {
                let beta_deg = sun.beta_rad.abs().to_degrees();
                Steering {
                    yaw_rad: (beta_deg < limit_deg).then_some(yaw_deg.to_radians()),
                    is_reliable: !(from_deg..to_deg).contains(&beta_deg),
                }
            }
            Self::Unknown => turns::unknown(sun),
        }
    }
}
