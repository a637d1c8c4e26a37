//! Gridded and harmonic models read from files: weather-model grids and ocean tides.
