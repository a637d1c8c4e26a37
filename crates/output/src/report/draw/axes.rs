//! A rectangular plot with two linear axes.

use super::{Anchor, Canvas, CanvasPoint, Pen, Tick, Trace};

const TICK_LENGTH: f64 = 4.0;

/// One axis: its range of values and its ticks.
pub struct Scale {
    pub range: [f64; 2],
    pub ticks: Vec<Tick>,
}

impl Scale {
    /// From the first tick to the last.
    pub fn spanning(ticks: Vec<Tick>) -> Self {
        Self { range: [ticks.first(), ticks.last()].map(|tick| tick.map_or(0.0, |tick| tick.value)), ticks }
    }

    /// Values outside the range stop at its ends.
    fn place(&self, value: f64, [from, to]: [f64; 2]) -> f64 {
        let share = (value - self.range[0]) / (self.range[1] - self.range[0]);
        from + (to - from) * if share.is_nan() { 0.0 } else { share.clamp(0.0, 1.0) }
    }
}

pub struct Frame {
    pub left: f64,
    pub right: f64,
    pub top: f64,
    pub bottom: f64,
    pub x: Scale,
    pub y: Scale,
}

impl Frame {
    pub fn point(&self, x: f64, y: f64) -> CanvasPoint {
        [self.x.place(x, [self.left, self.right]), self.y.place(y, [self.bottom, self.top])]
    }

    fn columns(&self) -> impl Iterator<Item = (f64, &Tick)> {
        self.x.ticks.iter().map(|tick| (self.point(tick.value, 0.0)[0], tick))
    }

    fn rows(&self) -> impl Iterator<Item = (f64, &Tick)> {
        self.y.ticks.iter().map(|tick| (self.point(0.0, tick.value)[1], tick))
    }

    /// Goes under the data.
    pub fn draw_grid(&self, canvas: &mut Canvas) {
        let mut grid = Trace::default();
        self.columns().for_each(|(x, _)| grid.line([[x, self.top], [x, self.bottom]]));
        self.rows().for_each(|(y, _)| grid.line([[self.left, y], [self.right, y]]));
        canvas.stroke(&grid, Pen::GRID);
    }

    /// Goes over the data. Without an `x_title`, that axis is left to be labelled by the plot below.
    pub fn draw_axes(&self, canvas: &mut Canvas, x_title: Option<&str>, y_title: &str) {
        let mut lines = Trace::default();
        lines.rectangle([self.left, self.top], [self.right, self.bottom]);
        self.columns().for_each(|(x, _)| lines.line([[x, self.bottom], [x, self.bottom + TICK_LENGTH]]));
        self.rows().for_each(|(y, _)| lines.line([[self.left - TICK_LENGTH, y], [self.left, y]]));
        canvas.stroke(&lines, Pen::AXIS);

        self.rows().for_each(|(y, tick)| canvas.text([self.left - 7.0, y + 4.0], Anchor::End, &tick.label));
        canvas.upright_text([self.left - 40.0, self.top.midpoint(self.bottom)], y_title);
        let Some(x_title) = x_title else { return };
        for (x, tick) in self.columns() {
            canvas.text([x, self.bottom + 17.0], Anchor::Middle, &tick.label);
            if !tick.below.is_empty() {
                canvas.remark([x, self.bottom + 31.0], Anchor::Middle, &tick.below);
            }
        }
        if !x_title.is_empty() {
            let has_two_lines = self.x.ticks.iter().any(|tick| !tick.below.is_empty());
            let drop = if has_two_lines { 47.0 } else { 35.0 };
            canvas.text([self.left.midpoint(self.right), self.bottom + drop], Anchor::Middle, x_title);
        }
    }
}

/// The least and the greatest; zeros if there are no values.
pub fn bounds(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    let ranges = values.into_iter().filter(|value| value.is_finite()).map(|value| [value; 2]);
    ranges.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or_default()
}
