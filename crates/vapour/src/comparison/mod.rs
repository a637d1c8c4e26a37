//! A GNSS series against soundings or another series: the choice of the other, the pairs, and their statistics.

mod matching;
mod pairs;
mod statistics;
mod summary;

pub use matching::{HALF_WINDOW_S, Matched, ReferenceChoice};
pub use pairs::{Pair, Quantity, with_series};
pub use statistics::Statistics;
pub use summary::{Against, Agreement, Comparison, StationComparison};
