//! The air above the antenna: a standard lapse rate, and one relative humidity up to the tropopause.

use zenwet_core::constants::ZERO_CELSIUS_K;

pub(crate) const LAPSE_K_PER_M: f64 = 0.0065;
const TROPOPAUSE_K: f64 = 216.65;
const STRATOSPHERE_HUMIDITY: f64 = 0.02;
const LAYER_M: f64 = 100.0;
const LAYERS: usize = 200;
const VAPOUR_GAS_CONSTANT: f64 = 461.5;
/// Gravity over the gas constant of dry air.
const HYDROSTATIC_K_PER_M: f64 = 9.806_65 / 287.05;
/// Refractivity constants k2′ and k3 (Bevis et al. 1994).
const K2_K_PER_HPA: f64 = 22.1;
const K3_K2_PER_HPA: f64 = 3.739e5;

#[derive(Clone, Copy)]
pub(crate) struct Level {
    /// Above the antenna.
    pub(crate) height_m: f64,
    pub(crate) pressure_hpa: f64,
    pub(crate) temperature_k: f64,
    /// Relative, from 0 to 1.
    pub(crate) humidity: f64,
    vapour_hpa: f64,
}

/// The constants of the Magnus formula (Bolton 1980).
const MAGNUS: (f64, f64) = (17.67, 243.5);

impl Level {
    fn new(height_m: f64, pressure_hpa: f64, temperature_k: f64, humidity: f64) -> Self {
        let dry = Self { height_m, pressure_hpa, temperature_k, humidity, vapour_hpa: 0.0 };
        Self { vapour_hpa: 6.112 * dry.log_vapour().exp(), ..dry }
    }

    /// The logarithm of the vapour pressure over that which saturates at 0 °C.
    fn log_vapour(&self) -> f64 {
        let celsius = self.temperature_k - ZERO_CELSIUS_K;
        self.humidity.ln() + MAGNUS.0 * celsius / (celsius + MAGNUS.1)
    }

    pub(crate) fn dew_point_k(&self) -> f64 {
        ZERO_CELSIUS_K + MAGNUS.1 * self.log_vapour() / (MAGNUS.0 - self.log_vapour())
    }
}

/// The pressure at a height where the air has this temperature, over that at sea level.
pub(crate) fn pressure_ratio(height_m: f64, temperature_k: f64) -> f64 {
    // Its vapour makes the air about half a per cent lighter.
    let exponent = HYDROSTATIC_K_PER_M / LAPSE_K_PER_M / 1.005;
    (temperature_k / (temperature_k + LAPSE_K_PER_M * height_m)).powf(exponent)
}

pub(crate) struct Column {
    pub(crate) levels: Vec<Level>,
}

impl Column {
    pub(crate) fn new(pressure_hpa: f64, temperature_k: f64, humidity: f64) -> Self {
        let above = |level: &Level| {
            let temperature_k = (level.temperature_k - LAPSE_K_PER_M * LAYER_M).max(TROPOPAUSE_K);
            let virtual_k = (level.temperature_k + temperature_k)
                / 2.0
                / (1.0 - 0.378 * level.vapour_hpa / level.pressure_hpa);
            Some(Level::new(
                level.height_m + LAYER_M,
                level.pressure_hpa * (-HYDROSTATIC_K_PER_M * LAYER_M / virtual_k).exp(),
                temperature_k,
                if temperature_k > TROPOPAUSE_K { humidity } else { humidity * STRATOSPHERE_HUMIDITY },
            ))
        };
        let surface = Level::new(0.0, pressure_hpa, temperature_k, humidity);
        Self { levels: std::iter::successors(Some(surface), above).take(LAYERS + 1).collect() }
    }

    /// The column that has this wet delay.
    pub(crate) fn with_wet_delay(pressure_hpa: f64, temperature_k: f64, zwd_mm: f64) -> Self {
        Self::new(pressure_hpa, temperature_k, zwd_mm / Self::new(pressure_hpa, temperature_k, 1.0).zwd_mm())
    }

    /// ∫ e/Tⁿ dz, by trapezoids.
    fn integral(&self, power: i32) -> f64 {
        let value = |level: &Level| level.vapour_hpa / level.temperature_k.powi(power);
        (self.levels.iter().map(value).sum::<f64>() - value(&self.levels[0]) / 2.0) * LAYER_M
    }

    pub(crate) fn zwd_mm(&self) -> f64 {
        1e-3 * (K2_K_PER_HPA * self.integral(1) + K3_K2_PER_HPA * self.integral(2))
    }

    pub(crate) fn pwv_mm(&self) -> f64 {
        100.0 * self.integral(1) / VAPOUR_GAS_CONSTANT
    }

    pub(crate) fn mean_temperature_k(&self) -> f64 {
        self.integral(1) / self.integral(2)
    }
}
