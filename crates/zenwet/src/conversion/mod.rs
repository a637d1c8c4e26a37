//! The weather that turns delay into water vapour.
