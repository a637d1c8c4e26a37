//! A legend in rows above a plot, where it can hide no data.

use super::{Anchor, Canvas, Pen, Trace};

const KEY_WIDTH: f64 = 22.0;
const ROW_HEIGHT: f64 = 18.0;

/// The sample beside a label.
pub enum Key {
    Line(Pen),
    /// A line in a band of its own colour, so opaque.
    Band(Pen, f64),
    Square,
    Bar(&'static str),
}

/// Draws the entries from `top` down, between `left` and `right`, and gives the bottom.
pub fn legend(canvas: &mut Canvas, [left, right]: [f64; 2], top: f64, entries: &[(Key, String)]) -> f64 {
    let (mut x, mut y) = (left, top + ROW_HEIGHT / 2.0);
    for (key, label) in entries {
        let width = KEY_WIDTH + 6.0 + label.chars().map(letter_width).sum::<f64>();
        if x > left && x + width > right {
            (x, y) = (left, y + ROW_HEIGHT);
        }
        let line = Trace::through([[x, y], [x + KEY_WIDTH, y]]);
        let mut patch = Trace::default();
        match *key {
            Key::Line(pen) => canvas.stroke(&line, pen),
            Key::Band(pen, opacity) => {
                patch.rectangle([x, y - 5.0], [x + KEY_WIDTH, y + 5.0]);
                canvas.fill(&patch, pen.colour, opacity);
                canvas.stroke(&line, pen);
            }
            Key::Square => {
                patch.square([x + KEY_WIDTH - 6.0, y], 7.0);
                canvas.outlined(&patch, "#fff", Pen::solid(super::INK, 1.1));
            }
            Key::Bar(colour) => canvas.stroke(&line, Pen::solid(colour, 4.0)),
        }
        canvas.text([x + KEY_WIDTH + 6.0, y + 4.0], Anchor::Start, label);
        x += width + 16.0;
    }
    y + ROW_HEIGHT / 2.0
}

/// Roughly Helvetica's, since no font is at hand to measure.
fn letter_width(letter: char) -> f64 {
    match letter {
        ' ' | ',' | '.' | '(' | ')' | '-' | '/' | 'f' | 'i' | 'j' | 'l' | 'r' | 't' | 'I' => 3.4,
        'm' | 'w' | 'M' | 'W' => 10.0,
        'A'..='Z' => 8.4,
        '\u{2e80}'.. => 12.0,
        _ => 6.6,
    }
}
