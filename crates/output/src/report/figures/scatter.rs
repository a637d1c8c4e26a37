//! GNSS against a reference, with statistics: figure 3 of Ohtani et al. (1997).

use std::collections::BTreeSet;

use zenwet_vapour::comparison::Statistics;

use super::style::Style;
use crate::report::content::{LineComparison, Reference};
use crate::report::draw::{Anchor, Canvas, Frame, Pen, Scale, Trace, bounds, number_ticks, signed};

const SIDE: f64 = 280.0;
const CELL: [f64; 2] = [Canvas::WIDTH / 2.0, SIDE + 72.0];
const EQUALITY: Pen = Pen { colour: "#666", width: 0.8, dashes: "4 3" };

/// A square panel for each comparison, two abreast, all on the same scale.
pub fn draw(comparisons: &[LineComparison], reference: Reference, style: &Style) -> String {
    let range = bounds(comparisons.iter().flat_map(|comparison| &comparison.pairs_mm).flatten().copied());
    let scale = || Scale::spanning(number_ticks(range, 7));
    let mut canvas = Canvas::default();
    for (index, comparison) in comparisons.iter().enumerate() {
        let (left, top) = (58.0 + CELL[0] * (index % 2) as f64, 26.0 + CELL[1] * (index / 2) as f64);
        let frame = Frame { left, right: left + SIDE, top, bottom: top + SIDE, x: scale(), y: scale() };
        frame.draw_grid(&mut canvas);
        dots(&mut canvas, &frame, comparison, style.pen(&comparison.label).colour);
        canvas.stroke(&Trace::through([[left, frame.bottom], [frame.right, top]]), EQUALITY);
        frame.draw_axes(&mut canvas, Some(&format!("{} PWV (mm)", reference.title)), "GNSS PWV (mm)");
        canvas.heading([left, top - 6.0], Anchor::Start, &style.heading(&comparison.label));
        draw_statistics(&mut canvas, &frame, &comparison.overall.corrected);
    }
    let size = [CELL[0] * comparisons.len().min(2) as f64, CELL[1] * comparisons.len().div_ceil(2) as f64];
    canvas.finish(size, &style.heading("PWV from GNSS against a reference"))
}

fn dots(canvas: &mut Canvas, frame: &Frame, comparison: &LineComparison, colour: &str) {
    let count = comparison.pairs_mm.len();
    let (radius, opacity) = match count {
        ..=50 => (3.2, 0.8),
        51..=1000 => (2.0, 0.5),
        _ => (1.3, 0.4),
    };
    // Of very many dots one a pixel is drawn, which bounds the file and keeps every outlier.
    let mut taken = BTreeSet::new();
    let points = comparison.pairs_mm.iter().map(|&[reference, gnss]| frame.point(reference, gnss));
    let shown = points.filter(|point| count <= 5000 || taken.insert(point.map(|along| along as i32)));
    canvas.dots(shown, radius, colour, opacity);
}

/// Writes them in the corner that the bias leaves empty.
fn draw_statistics(canvas: &mut Canvas, frame: &Frame, statistics: &Statistics) {
    let lines = [
        ("n", statistics.n.to_string(), ""),
        ("bias", signed(statistics.bias_mm, 2), "mm"),
        ("sd", signed(statistics.sd_mm, 2), "mm"),
        ("RMS", signed(statistics.rms_mm, 2), "mm"),
        ("r", signed(statistics.correlation, 3), ""),
        ("slope", signed(statistics.slope, 3), ""),
    ];
    let [x, top] = match statistics.bias_mm > 0.0 {
        true => [frame.right - 108.0, frame.bottom - 86.0],
        false => [frame.left + 10.0, frame.top + 19.0],
    };
    for (index, (name, value, unit)) in lines.iter().enumerate() {
        let y = top + 15.0 * index as f64;
        canvas.text([x, y], Anchor::Start, name);
        canvas.text([x + 74.0, y], Anchor::End, value);
        if !unit.is_empty() {
            canvas.text([x + 78.0, y], Anchor::Start, unit);
        }
    }
}
