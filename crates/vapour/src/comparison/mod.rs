//! A GNSS series against soundings, another series or a weather model: the pairs and their statistics.

mod matching;
mod model;
mod pairs;
mod statistics;
mod summary;

pub use matching::{HALF_WINDOW_S, Matched, ReferenceChoice};
pub use pairs::{Pair, Quantity, with_series};
pub use statistics::Statistics;
pub use summary::{Against, Agreement, Comparison, StationComparison};
