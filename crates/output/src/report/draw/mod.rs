//! Drawing in SVG: a canvas, axes and a legend.
//!
//! Only presentation attributes are used, and no style sheet, script or reference, so that a figure looks the
//! same in a page, in a drawing program and in a journal's converter.

mod axes;
mod canvas;
mod legend;
mod ticks;

pub use axes::{Frame, Scale, bounds};
pub use canvas::{Anchor, Canvas, CanvasPoint, INK, Pen, Trace, signed};
pub use legend::{Key, legend};
pub use ticks::{Tick, number_ticks, round_step, time_ticks};
