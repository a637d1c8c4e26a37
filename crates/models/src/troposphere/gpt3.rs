//! GPT3, a gridded climatology (Landskron and Böhm 2018).

use zenwet_core::frames::Geodetic;
use zenwet_core::grids::{Gpt3Node, Grid};
use zenwet_core::time::UtcTime;

use super::mapping::ViennaCoefficients;
use super::season::Season;
use super::{HYDROSTATIC_K_PER_M, degrees};

/// The usual weather of a place and season.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gpt3Climate {
    /// Air pressure.
    pub pressure_hpa: f64,
    /// Air temperature.
    pub temperature_k: f64,
    /// Partial pressure of water vapour.
    pub vapour_pressure_hpa: f64,
    /// Mean temperature of the vapour; the model does not reduce it for height.
    pub tm_k: f64,
    /// For VMF3.
    pub coefficients: ViennaCoefficients,
}

/// GPT3 at one place.
#[derive(Clone, Debug)]
pub struct Gpt3 {
    height_m: f64,
    weighted_nodes: Vec<(Gpt3Node, f64)>,
}

impl Gpt3 {
    /// `None` if the grid does not reach the place.
    pub fn at(grid: &Grid<Gpt3Node>, place: &Geodetic) -> Option<Self> {
        let nodes = grid.lattice.surrounding(degrees(place))?;
        let weighted_nodes = nodes.into_iter().map(|(index, weight)| (grid.values[index], weight)).collect();
        Some(Self { height_m: place.height_m, weighted_nodes })
    }

    /// Each node is carried to the place's height first, and then they are interpolated.
    pub fn climate(&self, time: UtcTime) -> Gpt3Climate {
        let season = Season::at(time);
        let mut sums = [0.0; 6];
        for (node, weight) in &self.weighted_nodes {
            let rise_m = self.height_m - node.undulation_m - node.sea_level_height_m;
            let [node_hpa, node_k, humidity] =
                [&node.pressure_hpa, &node.temperature_k, &node.humidity].map(|terms| season.value(terms));
            let thinning = (-HYDROSTATIC_K_PER_M * rise_m / (node_k * (1.0 + 0.6077 * humidity))).exp();
            let vapour_hpa = humidity * node_hpa / (0.622 + 0.378 * humidity);
            let values = [
                node_hpa * thinning,
                node_k + season.value(&node.lapse_k_per_m) * rise_m,
                vapour_hpa * thinning.powf(season.value(&node.vapour_decrease) + 1.0),
                season.value(&node.tm_k),
                season.value(&node.coefficients[0]),
                season.value(&node.coefficients[1]),
            ];
            sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += weight * value);
        }
        let [pressure_hpa, temperature_k, vapour_pressure_hpa, tm_k, hydrostatic, wet] = sums;
        let coefficients = ViennaCoefficients { hydrostatic, wet, height_m: self.height_m };
        Gpt3Climate { pressure_hpa, temperature_k, vapour_pressure_hpa, tm_k, coefficients }
    }
}
