//! The choice of the filter's epochs, which lie where the satellites' clocks are tabulated.

use zenwet_core::observations::Observations;
use zenwet_core::time::GpsTime;

use crate::clocks::ClocksAt;
use crate::constellation::Constellation;
use crate::error::PreprocessError;
use crate::options::ModelOptions;

const DEFAULT_SAMPLING_S: f64 = 300.0;

pub(crate) struct Epochs {
    /// These are positions among the observations' epochs.
    pub indices: Vec<u32>,
    /// Each has the spacing of the epochs around it.
    pub spacings_s: Vec<f64>,
    /// This is the spacing within the day itself.
    pub sampling_s: f64,
}

impl Epochs {
    pub fn choose(
        observations: &Observations,
        constellation: &Constellation,
        options: &ModelOptions,
    ) -> Result<Self, PreprocessError> {
        let noon = GpsTime::start_of(options.date).plus_seconds(43_200.0);
        let in_day = |time: &GpsTime| time.seconds_since(noon).abs() <= 43_200.0;
        if !observations.epochs.iter().any(in_day) {
            return Err(PreprocessError::NoData);
        }
        let clock_spacing_s = |time: GpsTime| {
            let at = |time| ClocksAt::new(constellation, options.clocks, time);
            Some(at(time.plus_seconds(2.0)).or(at(time))?.binding_spacing_s().unwrap_or(0.0))
        };
        let days_clock_spacing_s = (observations.epochs.iter().filter(|time| in_day(time)))
            .find_map(|&time| clock_spacing_s(time))
            .ok_or(PreprocessError::NoProducts)?;
        let interval_s = observations.interval_s().ok_or(PreprocessError::TooShort(0.0))?;
        let sampling_for = |clock_spacing_s: f64| {
            options.sampling_s.unwrap_or(DEFAULT_SAMPLING_S.max(clock_spacing_s)).max(interval_s.round())
        };
        let sampling_s = sampling_for(days_clock_spacing_s);
        // A neighbouring day's clocks may be spaced differently, and must not be interpolated either.
        let sampling_at_s = |time: GpsTime| match in_day(&time) {
            true => sampling_s,
            false => clock_spacing_s(time).map_or(sampling_s, sampling_for),
        };

        let indices =
            nearest_to_grid(&observations.epochs, noon, options.overlap_s, sampling_at_s, interval_s);
        let spacings_s =
            indices.iter().map(|&index| sampling_at_s(observations.epochs[index as usize])).collect();
        Ok(Self { indices, spacings_s, sampling_s })
    }
}

/// Picks the epoch nearest to each multiple of the sampling in GPS time, where the clocks are tabulated.
/// Where one lies midway between two epochs both are taken, to offset the error of interpolating the clocks.
fn nearest_to_grid(
    times: &[GpsTime],
    noon: GpsTime,
    overlap_s: f64,
    sampling_at_s: impl Fn(GpsTime) -> f64,
    interval_s: f64,
) -> Vec<u32> {
    let mut chosen: Vec<(f64, f64, u32)> = Vec::new();
    for (index, time) in times.iter().enumerate() {
        let (second_of_day, sampling_s) = (time.seconds_since(noon) + 43_200.0, sampling_at_s(*time));
        // Midway between two nodes, an epoch goes to the earlier one.
        let node = (second_of_day / sampling_s - 1e-4).round() * sampling_s;
        let distance_s = (second_of_day - node).abs();
        if distance_s > (0.51 * interval_s).max(0.01)
            || time.seconds_since(noon).abs() > 43_200.0 + overlap_s + 1.0
        {
            continue;
        }
        match chosen.last_mut() {
            Some(last) if last.0 == node && last.1.min(distance_s) > (0.49 * interval_s).max(1.0) => {
                chosen.push((node, distance_s, index as u32));
            }
            Some(last) if last.0 == node && last.1 <= distance_s => {}
            Some(last) if last.0 == node => *last = (node, distance_s, index as u32),
            _ => chosen.push((node, distance_s, index as u32)),
        }
    }
    chosen.into_iter().map(|(.., index)| index).collect()
}
