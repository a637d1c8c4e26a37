//! Weather-model grids and ocean-tide harmonics.
