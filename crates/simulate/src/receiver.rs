//! The receiver: what it measures of each satellite, epoch by epoch.

use std::f64::consts::TAU;

use zenwet_core::antenna::Calibration;
use zenwet_core::constants::LIGHT_SPEED_M_PER_S;
use zenwet_core::frames::{Ecef, Enu, LocalFrame};
use zenwet_core::satellite::{Satellite, System};
use zenwet_core::time::GpsTime;
use zenwet_models::attitude::YawLaw;
use zenwet_models::propagation::antenna::{Direction, Pattern};
use zenwet_models::propagation::light_time::SignalPath;
use zenwet_models::propagation::wind_up::wind_up_cycles;
use zenwet_models::sun_moon::sun_position_m;
use zenwet_models::tides::ocean::OceanLoading;
use zenwet_models::troposphere::mapping::{MappingFunction, gradient_factor};

use crate::atmosphere::{Atmosphere, State};
use crate::constellation::SimulatedSatellite;
use crate::hardware::{HardwareDelays, bands, receiver_calibration};
use crate::random::{Purpose, Random};
use crate::{Scenario, site};

const MASK_DEG: f64 = 4.0;

/// A stretch of unbroken phase.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Arc {
    /// The satellite.
    pub satellite: Satellite,
    /// Its first time tag.
    pub first: GpsTime,
    /// Its last.
    pub last: GpsTime,
    /// The whole cycles in the two phases, the higher carrier first, given that wind-up was within
    /// half a cycle of zero when the satellite rose.
    pub integers: [i64; 2],
    /// Whether it began with a slip, not with the satellite's rising.
    pub follows_slip: bool,
}

pub(crate) struct Observed {
    pub(crate) satellite: Satellite,
    pub(crate) code_m: [f64; 2],
    pub(crate) phase_cycles: [f64; 2],
}

/// The tracking of one satellite.
struct Channel<'a> {
    craft: &'a SimulatedSatellite,
    law: YawLaw,
    /// The receiver's and the satellite's together.
    biases: HardwareDelays,
    arcs: Vec<Arc>,
    is_locked: bool,
    wind_up_cycles: f64,
    correlated_m: f64,
}

pub(crate) struct Receiver<'a> {
    scenario: &'a Scenario,
    atmosphere: &'a Atmosphere,
    calibration: Calibration,
    loading: OceanLoading,
    random: Random,
    clock_m: f64,
    channels: Vec<Channel<'a>>,
}

/// What all satellites share at one epoch.
struct Reception<'a> {
    scenario: &'a Scenario,
    calibration: &'a Calibration,
    tag: GpsTime,
    reception: GpsTime,
    clock_m: f64,
    sun_m: Ecef,
    antenna_m: Ecef,
    frame: LocalFrame,
    mapping: MappingFunction,
    air: State,
    zhd_mm: f64,
}

impl<'a> Receiver<'a> {
    pub(crate) fn new(
        scenario: &'a Scenario,
        constellation: &'a [SimulatedSatellite],
        atmosphere: &'a Atmosphere,
    ) -> Self {
        let mut random = Random::for_station(Purpose::Receiver, scenario);
        let by_system: Vec<_> =
            System::ALL.iter().map(|_| HardwareDelays::of_receiver(&mut random)).collect();
        let per_channel_m = random.within(0.3);
        let channel = |craft: &'a SimulatedSatellite| {
            let own = by_system[craft.satellite().system() as usize];
            let channel_m = per_channel_m * f64::from(craft.glonass_channel);
            Channel {
                craft,
                law: YawLaw::of(&craft.antenna),
                biases: HardwareDelays {
                    code_m: [0, 1]
                        .map(|carrier| craft.biases.code_m[carrier] + own.code_m[carrier] + channel_m),
                    phase_m: [0, 1].map(|carrier| craft.biases.phase_m[carrier] + own.phase_m[carrier]),
                },
                arcs: Vec::new(),
                is_locked: false,
                wind_up_cycles: 0.0,
                correlated_m: 0.0,
            }
        };
        Self {
            scenario,
            atmosphere,
            calibration: receiver_calibration(),
            loading: OceanLoading::new(
                &site::loading_record(&scenario.station, &scenario.site),
                scenario.start(),
            ),
            clock_m: random.within(2e-4 * LIGHT_SPEED_M_PER_S),
            channels: constellation.iter().map(channel).collect(),
            random,
        }
    }

    /// The measurements when the receiver's clock reads `tag`. Call it for each epoch in turn.
    pub(crate) fn observe(&mut self, tag: GpsTime) -> Vec<Observed> {
        if tag.second_of_day() == 0.0 {
            self.loading =
                OceanLoading::new(&site::loading_record(&self.scenario.station, &self.scenario.site), tag);
        }
        self.clock_m += self.random.normal(f64::from(self.scenario.interval_s).sqrt());
        let reception = tag.plus_seconds(-self.clock_m / LIGHT_SPEED_M_PER_S);
        let (place, sun_m, air) =
            (self.scenario.site.geodetic(), sun_position_m(tag), self.atmosphere.state_at(tag));
        let epoch = Reception {
            scenario: self.scenario,
            calibration: &self.calibration,
            tag,
            reception,
            clock_m: self.clock_m,
            sun_m,
            antenna_m: site::antenna_m(&place, &self.loading, &sun_m, tag),
            frame: LocalFrame::at(&place),
            mapping: MappingFunction::gmf(&place, tag.to_utc()),
            air,
            zhd_mm: self.atmosphere.zhd_mm(&air),
        };
        self.channels.iter_mut().filter_map(|channel| channel.measure(&epoch, &mut self.random)).collect()
    }

    pub(crate) fn into_arcs(self) -> Vec<Arc> {
        self.channels.into_iter().flat_map(|channel| channel.arcs).collect()
    }
}

impl Channel<'_> {
    fn measure(&mut self, epoch: &Reception, random: &mut Random) -> Option<Observed> {
        let (craft, scenario) = (self.craft, epoch.scenario);
        let state = craft.state(epoch.reception);
        let path = SignalPath::solve(&state, &epoch.antenna_m);
        let sight = epoch.frame.to_local(&path.line_of_sight);
        if sight.up < MASK_DEG.to_radians().sin() {
            self.is_locked = false;
            return None;
        }
        let integers = self.track(epoch, random);
        let axes = self.law.attitude(&state.position_m, &state.velocity_m_per_s, &epoch.sun_m).axes;
        self.wind_up_cycles =
            wind_up_cycles(&axes.x, &axes.y, &epoch.frame, &path.line_of_sight, self.wind_up_cycles);
        let [x, y, z] = [axes.x, axes.y, axes.z].map(|axis| -axis.dot(&path.line_of_sight));
        let antennas = [
            (&craft.antenna.calibration, Direction::from_satellite(x, y, z)),
            (epoch.calibration, Direction::from_receiver(sight.north, sight.east, sight.up)),
        ];
        let noise_scale = sight.up.sqrt().recip();
        let common_m = path.range_m + path.clock_relativity_m + path.shapiro_m + epoch.clock_m
            - craft.clock_m(epoch.reception.plus_seconds(-path.light_time_s()))
            + epoch.troposphere_m(&sight)
            + self.correlated_m * noise_scale;

        let satellite = craft.satellite();
        let mut measurement = Observed { satellite, code_m: [0.0; 2], phase_cycles: [0.0; 2] };
        for (carrier, band) in bands(satellite.system()).into_iter().enumerate() {
            let antenna_m = |(calibration, direction): &(&Calibration, Direction)| {
                let pattern =
                    Pattern::nearest(calibration, satellite.system(), band).expect("a calibrated carrier");
                pattern.offset_m(direction) + pattern.variation_m(direction)
            };
            let range_m = common_m + antennas.iter().map(antenna_m).sum::<f64>();
            let wavelength_m = craft.wavelengths_m[carrier];
            let ionosphere_m =
                40.3e16 * epoch.slant_tec(&sight) * (wavelength_m / LIGHT_SPEED_M_PER_S).powi(2);
            measurement.code_m[carrier] = range_m
                + ionosphere_m
                + self.biases.code_m[carrier]
                + random.normal(scenario.code_noise_m * noise_scale);
            let phase_m = range_m - ionosphere_m
                + self.biases.phase_m[carrier]
                + random.normal(1e-3 * scenario.phase_noise_mm * noise_scale);
            measurement.phase_cycles[carrier] =
                phase_m / wavelength_m + self.wind_up_cycles + integers[carrier] as f64;
        }
        Some(measurement)
    }

    /// Locks on, slips or carries on, and gives the integers.
    fn track(&mut self, epoch: &Reception, random: &mut Random) -> [i64; 2] {
        let scenario = epoch.scenario;
        let interval_s = f64::from(scenario.interval_s);
        let step = if self.is_locked { interval_s / scenario.correlation_time_s } else { f64::INFINITY };
        self.correlated_m = random.markov(self.correlated_m, 1e-3 * scenario.correlated_noise_mm, step);
        let integers = match self.arcs.last_mut().filter(|_| self.is_locked) {
            Some(arc) if random.happens(scenario.slips_per_day * interval_s / 86_400.0) => {
                let mut slip = [0; 2];
                while slip == [0; 2] {
                    slip = slip.map(|_| random.integer_within(9));
                }
                [arc.integers[0] + slip[0], arc.integers[1] + slip[1]]
            }
            Some(arc) => {
                arc.last = epoch.tag;
                return arc.integers;
            }
            None => {
                self.wind_up_cycles = 0.0;
                [(); 2].map(|()| random.integer_within(200))
            }
        };
        let satellite = self.craft.satellite();
        self.arcs.push(Arc {
            satellite,
            first: epoch.tag,
            last: epoch.tag,
            integers,
            follows_slip: self.is_locked,
        });
        self.is_locked = true;
        integers
    }
}

impl Reception<'_> {
    fn troposphere_m(&self, sight: &Enu) -> f64 {
        let factors = self.mapping.factors(sight.up);
        let (sin_azimuth, cos_azimuth) = sight.east.atan2(sight.north).sin_cos();
        let tilt_mm = self.air.north_mm * cos_azimuth + self.air.east_mm * sin_azimuth;
        1e-3 * (self.zhd_mm * factors.hydrostatic
            + self.air.zwd_mm * factors.wet
            + tilt_mm * gradient_factor(sight.up))
    }

    /// In 1e16 electrons/m²: a thin shell at 400 km with an afternoon peak, a southward rise and a travelling wave.
    fn slant_tec(&self, sight: &Enu) -> f64 {
        let obliquity = (1.0 - (1.0 - sight.up * sight.up) * 0.885).sqrt().recip();
        let north_km = 400.0 * obliquity * sight.north;
        let day = self.tag.second_of_day() / 86_400.0;
        let afternoon = (TAU * (day + self.scenario.site.longitude_deg / 360.0 - 14.0 / 24.0)).cos();
        let wave = 0.1 * (TAU * (36.0 * day + north_km / 600.0)).sin();
        obliquity * ((18.0 + 11.0 * afternoon) * (1.0 - north_km / 8000.0) + wave)
    }
}
