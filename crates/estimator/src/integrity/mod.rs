//! Tests of the assumption that the antenna stays in one place.

mod movement;
mod placement;

pub(crate) use movement::{Movement, sudden_steps};
pub(crate) use placement::{Disagreement, PositionBreak, PositionTest, StepTest, divide, find_break, hold};
