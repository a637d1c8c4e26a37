//! Tests of the assumption that the antenna stays in one place.

mod movement;
mod placement;

pub(crate) use movement::{Movement, in_jumps, in_network_jumps};
pub(crate) use placement::{Disagreement, PositionBreak, PositionTest, StepTest, divide, find_break, hold};
