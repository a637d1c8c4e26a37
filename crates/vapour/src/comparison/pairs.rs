//! Pairs a GNSS series with soundings or with another series, in time and in height.

use serde::{Deserialize, Serialize};
use zenwet_core::series::{Row, Series, Site};
use zenwet_core::time::UtcTime;

use crate::air::{VAPOUR_SCALE_HEIGHT_M, hydrostatic_delay_mm, pressure_from_altimeter_hpa};
use crate::profile::{AirColumn, Profile};
use crate::refractivity::Refractivity;
use crate::time_series::TimeSeries;

/// Half of the hour in which a balloon crosses the troposphere.
const HALF_FLIGHT_S: f64 = 1800.0;
/// Epochs this close count as the same, which covers the offset of GPS time from UTC.
pub(super) const SAME_EPOCH_H: f64 = 1.0 / 60.0;

/// What is compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Quantity {
    /// Precipitable water.
    Pwv,
    /// Zenith total delay.
    Ztd,
}

impl Quantity {
    pub(super) fn of(self, row: &Row) -> Option<f64> {
        match self {
            Self::Pwv => row.pwv_mm,
            Self::Ztd => row.ztd_mm,
        }
    }

    pub(super) fn time_series(self, series: &Series) -> TimeSeries {
        TimeSeries::new(series.rows.iter().filter_map(|row| Some((row.time, self.of(row)?))))
    }

    fn of_column(self, column: AirColumn, site: &Site) -> f64 {
        match self {
            Self::Pwv => column.pw_mm,
            Self::Ztd => {
                hydrostatic_delay_mm(column.pressure_hpa, site)
                    + column.pw_mm / Refractivity::BEVIS.pi(column.tm_k)
            }
        }
    }

    /// A value at another site's height, in an average atmosphere.
    fn carry(self, value_mm: f64, from: &Site, to: &Site) -> f64 {
        let thinning = ((from.sea_level_height_m - to.sea_level_height_m) / VAPOUR_SCALE_HEIGHT_M).exp();
        let hydrostatic_mm = |site: &Site| match self {
            Self::Pwv => 0.0,
            Self::Ztd => {
                hydrostatic_delay_mm(pressure_from_altimeter_hpa(1013.25, site.sea_level_height_m), site)
            }
        };
        (value_mm - hydrostatic_mm(from)) * thinning + hydrostatic_mm(to)
    }
}

/// A GNSS value and its counterpart.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Pair {
    /// The sounding's nominal time, or the series' common epoch.
    pub time: UtcTime,
    /// The GNSS value.
    pub gnss_mm: f64,
    /// The other, at the antenna's height if both heights are known.
    pub other_mm: f64,
    /// The other, at its own height.
    pub other_uncorrected_mm: f64,
    /// The sounding's column above the antenna.
    pub column: Option<AirColumn>,
}

/// Pairs each sounding with the mean of the series within `half_window_s` of the middle of its flight:
/// half an hour after launch, or the nominal time if the launch is not stated.
///
/// Soundings that do not reach the antenna's height are passed over.
pub(super) fn with_soundings(
    series: &Series,
    profiles: &[&Profile],
    quantity: Quantity,
    half_window_s: f64,
) -> Vec<Pair> {
    let track = quantity.time_series(series);
    let pair = |profile: &&Profile| {
        let middle = profile.launch.map_or(profile.time, |launch| launch.plus_seconds(HALF_FLIGHT_S));
        let near = track.between(middle.plus_seconds(-half_window_s), middle.plus_seconds(half_window_s));
        if near.is_empty() {
            return None;
        }
        let whole = profile.whole();
        let (column, site) = match series.site {
            Some(site) => (profile.above(site.sea_level_height_m)?, site),
            None => (whole, launch_site(profile)),
        };
        Some(Pair {
            time: profile.time,
            gnss_mm: near.iter().map(|reading| reading.1).sum::<f64>() / near.len() as f64,
            other_mm: quantity.of_column(column, &site),
            other_uncorrected_mm: quantity.of_column(whole, &launch_site(profile)),
            column: Some(column),
        })
    };
    profiles.iter().filter_map(pair).collect()
}

/// The launch site as far as the hydrostatic delay needs it.
fn launch_site(profile: &Profile) -> Site {
    let height_m = profile.ground_m().unwrap_or(0.0);
    Site {
        latitude_deg: profile.place.map_or(45.0, |place| place.latitude_deg),
        longitude_deg: 0.0,
        ellipsoidal_height_m: height_m,
        sea_level_height_m: height_m,
    }
}

/// Pairs each epoch of the sparser series with the other, interpolated between values that lie at most
/// twice `half_window_s` apart.
pub fn with_series(series: &Series, other: &Series, quantity: Quantity, half_window_s: f64) -> Vec<Pair> {
    let (ours, theirs) = (quantity.time_series(series), quantity.time_series(other));
    let is_ours_sparser =
        ours.readings().len() == 1 || (theirs.readings().len() > 1 && ours.spacing_h() >= theirs.spacing_h());
    let at = |track: &TimeSeries, time| track.at(time, half_window_s / 1800.0, SAME_EPOCH_H);
    let pair = |time: UtcTime| {
        let (gnss_mm, other_uncorrected_mm) = (at(&ours, time)?, at(&theirs, time)?);
        let other_mm = match (other.site, series.site) {
            (Some(from), Some(to)) => quantity.carry(other_uncorrected_mm, &from, &to),
            _ => other_uncorrected_mm,
        };
        Some(Pair { time, gnss_mm, other_mm, other_uncorrected_mm, column: None })
    };
    let epochs = if is_ours_sparser { &ours } else { &theirs };
    epochs.readings().iter().filter_map(|reading| pair(reading.0)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{hour, site, standard_sounding};

    /// A series whose PWV is the hour.
    fn series(height_m: f64, hours: impl IntoIterator<Item = f64>) -> Series {
        let row = |h| {
            let mut row = Row::empty(hour(h));
            row.pwv_mm = Some(h);
            row
        };
        Series::new("TEST", Some(site(height_m)), hours.into_iter().map(row).collect())
    }

    #[test]
    fn the_window_follows_the_launch_when_that_is_known() {
        let series = series(0.0, (0..96).map(|quarter| f64::from(quarter) / 4.0));
        let mut profile = Profile::new(&standard_sounding(hour(12.0), 0.0)).unwrap();
        assert_eq!(with_soundings(&series, &[&profile], Quantity::Pwv, 1800.0)[0].gnss_mm, 12.0);
        profile.launch = Some(hour(11.0));
        assert_eq!(with_soundings(&series, &[&profile], Quantity::Pwv, 1800.0)[0].gnss_mm, 11.5);
    }

    #[test]
    fn series_meet_at_the_sparser_epochs_and_not_across_gaps() {
        let dense = series(0.0, [0.9, 1.2, 1.9, 2.1, 2.4, 5.0]);
        let pairs = with_series(&dense, &series(200.0, [1.0, 2.0, 3.0, 4.0]), Quantity::Pwv, 1800.0);
        assert_eq!(pairs.iter().map(|pair| pair.time).collect::<Vec<_>>(), [hour(1.0), hour(2.0)]);
        assert!((pairs[0].gnss_mm - 1.0).abs() < 1e-9 && (pairs[0].other_mm - 0.1_f64.exp()).abs() < 1e-9);
    }
}
