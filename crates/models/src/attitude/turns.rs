//! The ways in which satellites get through orbit noon and midnight, where nominal yaw turns too fast.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::orbit::SunAngles;

/// Nearer to zero than this, the satellite's idea of the sign of β may differ from ours or change in mid-turn.
const SIGN_MARGIN_DEG: f64 = 0.07;
/// How well the β is known at which a yaw bias reverses a turn.
const BIAS_MARGIN_DEG: f64 = 0.2;
const GPS_SHADOW_DEG: f64 = 13.25;
pub(super) const GLONASS_SHADOW_DEG: f64 = 14.2;

/// What a law says of one moment.
#[derive(Clone, Copy)]
pub(super) struct Steering {
    /// `None` for nominal yaw.
    pub(super) yaw_rad: Option<f64>,
    pub(super) is_reliable: bool,
}

impl Steering {
    pub(super) const NOMINAL: Self = Self { yaw_rad: None, is_reliable: true };

    /// A turn whose sense follows the sign of β.
    fn turning(yaw_rad: Option<f64>, sun: &SunAngles) -> Self {
        Self { yaw_rad, is_reliable: yaw_rad.is_none() || sun.beta_rad.abs() > SIGN_MARGIN_DEG.to_radians() }
    }
}

/// Nominal until its rate exceeds the largest, then at that rate until it has caught up (Kouba 2009).
/// With β between zero and the yaw bias the satellite goes the other way round.
pub(super) fn catch_up(sun: &SunAngles, rate_deg_per_s: f64, bias_deg: f64) -> Steering {
    let rate_rad_per_s = rate_deg_per_s.to_radians();
    let beta_rad = sun.beta_rad.abs();
    let limit_rad = (sun.rate_rad_per_s / rate_rad_per_s).atan();
    let start_rad = -(beta_rad * (limit_rad - beta_rad)).max(0.0).sqrt();
    if beta_rad >= limit_rad || sun.past_rad < start_rad {
        return Steering::NOMINAL;
    }
    let start_yaw_rad = sun.nominal_yaw_at(start_rad);
    let turned_rad = rate_rad_per_s * sun.seconds_since(start_rad);
    let short_way_rad = (sun.nominal_yaw() - start_yaw_rad).abs();
    let from_bias_deg = sun.beta_rad.to_degrees() - bias_deg;
    let sense = sun.side() * from_bias_deg.signum();
    let way_rad = if sense == sun.nominal_sense() { short_way_rad } else { TAU - short_way_rad };
    let margin_deg = if bias_deg == 0.0 { SIGN_MARGIN_DEG } else { BIAS_MARGIN_DEG };
    Steering {
        yaw_rad: (turned_rad < way_rad).then_some(start_yaw_rad + sense * turned_rad),
        is_reliable: from_bias_deg.abs() > margin_deg || turned_rad > TAU - short_way_rad,
    }
}

/// At the largest rate, timed to be half done at noon or midnight (Dilssner et al. 2011).
pub(super) fn centred(sun: &SunAngles, rate_deg_per_s: f64) -> Steering {
    let middle_rad = -FRAC_PI_2.copysign(sun.beta_rad);
    let turned_rad = rate_deg_per_s.to_radians() * sun.seconds_since(0.0);
    let is_turning = turned_rad.abs() < (sun.nominal_yaw() - middle_rad).abs();
    Steering::turning(is_turning.then_some(middle_rad + sun.nominal_sense() * turned_rad), sun)
}

/// GPS II and IIA lose the Sun in the shadow and spin in the sense of their bias. They then return by the
/// shorter way, which a small error in the rate can reverse (Bar-Sever 1996; Kouba 2009).
pub(super) fn spin_in_shadow(sun: &SunAngles, rate_deg_per_s: f64, is_rate_known: bool) -> Steering {
    const RECOVERY_S: f64 = 1800.0;
    let Some(exit_rad) = sun.shadow_exit_rad(GPS_SHADOW_DEG).filter(|exit_rad| sun.past_rad > -exit_rad)
    else {
        return Steering::NOMINAL;
    };
    let rate_rad_per_s = rate_deg_per_s.to_radians();
    let since_exit_s = sun.seconds_since(exit_rad).max(0.0);
    let spun_rad =
        sun.nominal_yaw_at(-exit_rad) + rate_rad_per_s * (sun.seconds_since(-exit_rad) - since_exit_s);
    if since_exit_s == 0.0 {
        return Steering { yaw_rad: Some(spun_rad), is_reliable: is_rate_known };
    }
    let at_exit_rad = sun.nominal_yaw_at(exit_rad);
    let error_at_exit_rad = (at_exit_rad - spun_rad + PI).rem_euclid(TAU) - PI;
    let sense = error_at_exit_rad.signum();
    let way_rad = sense * (error_at_exit_rad + sun.nominal_yaw() - at_exit_rad);
    let turned_rad = rate_rad_per_s * since_exit_s;
    let is_turning = turned_rad < way_rad;
    Steering {
        yaw_rad: is_turning.then_some(spun_rad + sense * turned_rad),
        is_reliable: !is_turning && since_exit_s > RECOVERY_S,
    }
}

/// GPS IIF cross the shadow at the constant rate that meets nominal yaw at the exit (Dilssner 2010).
pub(super) fn even_through_shadow(sun: &SunAngles) -> Steering {
    let yaw_rad = sun.shadow_exit_rad(GPS_SHADOW_DEG).filter(|exit_rad| sun.past_rad.abs() < *exit_rad).map(
        |exit_rad| {
            let (entry_yaw_rad, exit_yaw_rad) = (sun.nominal_yaw_at(-exit_rad), sun.nominal_yaw_at(exit_rad));
            entry_yaw_rad + (exit_yaw_rad - entry_yaw_rad) * (sun.past_rad + exit_rad) / (2.0 * exit_rad)
        },
    );
    Steering::turning(yaw_rad, sun)
}

/// GLONASS-M turn at once on entering the shadow to the yaw of the exit, and wait (Dilssner et al. 2011).
pub(super) fn early_in_shadow(sun: &SunAngles, rate_deg_per_s: f64) -> Steering {
    let yaw_rad = sun
        .shadow_exit_rad(GLONASS_SHADOW_DEG)
        .filter(|exit_rad| sun.past_rad.abs() < *exit_rad)
        .map(|exit_rad| {
            let entry_yaw_rad = sun.nominal_yaw_at(-exit_rad);
            let way_rad = (sun.nominal_yaw_at(exit_rad) - entry_yaw_rad).abs();
            let turned_rad = rate_deg_per_s.to_radians() * sun.seconds_since(-exit_rad);
            entry_yaw_rad + sun.nominal_sense() * turned_rad.min(way_rad)
        });
    Steering::turning(yaw_rad, sun)
}

/// GPS III steer by a Sun that is lifted to 4.78° off the plane near noon and midnight.
pub(super) fn lifted_sun(sun: &SunAngles) -> Steering {
    let limit_rad = 4.78_f64.to_radians();
    // Beyond 25° the lift changes the yaw by under 0.03°.
    let is_turning = sun.beta_rad.abs() < limit_rad && sun.past_rad.abs() < 25_f64.to_radians();
    let lift_rad =
        (limit_rad.copysign(sun.beta_rad) - sun.beta_rad) / (1.0 + 13_000.0 * sun.past_rad.sin().powi(4));
    let lifted = SunAngles { beta_rad: sun.beta_rad + lift_rad, ..*sun };
    Steering::turning(is_turning.then(|| lifted.nominal_yaw()), sun)
}

/// Galileo IOV blend the Sun's direction towards 2° off the plane (Galileo satellite metadata).
pub(super) fn blended_sun(sun: &SunAngles) -> Steering {
    let (along_limit, across_limit) = (15_f64.to_radians().sin(), 2_f64.to_radians().sin());
    let (along, across) = (sun.side() * sun.beta_rad.cos() * sun.past_rad.sin(), -sun.beta_rad.sin());
    let yaw_rad = (along.abs() < along_limit && across.abs() < across_limit).then(|| {
        let lifted = across_limit.copysign(across);
        ((lifted + across + (lifted - across) * (PI * along / along_limit).cos()) / 2.0).atan2(along)
    });
    Steering::turning(yaw_rad, sun)
}

/// A turn along half a cosine: Galileo FOC (Galileo satellite metadata) and BeiDou-3 (Wang et al. 2018).
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct CosineTurn {
    pub(super) beta_limit_deg: f64,
    pub(super) half_width_deg: f64,
    pub(super) period_s: f64,
}

impl CosineTurn {
    pub(super) fn steering(&self, sun: &SunAngles) -> Steering {
        let start_rad = -self.half_width_deg.to_radians();
        let is_turning =
            sun.beta_rad.abs() < self.beta_limit_deg.to_radians() && sun.past_rad.abs() < -start_rad;
        let yaw_rad = is_turning.then(|| {
            let middle_rad = -FRAC_PI_2.copysign(sun.beta_rad);
            let phase_rad = TAU * sun.seconds_since(start_rad) / self.period_s;
            middle_rad + (sun.nominal_yaw_at(start_rad) - middle_rad) * phase_rad.cos()
        });
        Steering::turning(yaw_rad, sun)
    }
}

/// Nominal for want of a law, and unreliable wherever some known block would be turning.
pub(super) fn unknown(sun: &SunAngles) -> Steering {
    let is_in_shadow =
        sun.shadow_exit_rad(GLONASS_SHADOW_DEG).is_some_and(|exit_rad| sun.past_rad.abs() < exit_rad);
    let may_turn = sun.beta_rad.abs() < 5_f64.to_radians() && sun.past_rad.abs() < 15_f64.to_radians();
    Steering { yaw_rad: None, is_reliable: !is_in_shadow && !may_turn }
}
