//! Post-fit phase residuals by elevation and over the sky.

use zenwet_core::solution::{Scatter, SkyPatch};

use super::style::Style;
use crate::report::content::SolutionLine;
use crate::report::draw::{
    Anchor, Canvas, CanvasPoint, Frame, INK, Key, Pen, Scale, Tick, Trace, bounds, legend, number_ticks,
    round_step, signed,
};

const TOP: f64 = 50.0;
const BOTTOM: f64 = 270.0;
const SKY_CENTRE: CanvasPoint = [505.0, TOP.midpoint(BOTTOM) + 6.0];
const SKY_RADIUS: f64 = 116.0;
const SKY_GRID: Pen = Pen::solid("#8c8c8c", 0.5);
const NO_DATA_COLOUR: &str = "#d9d9d9";
/// Cynthia Brewer's RdBu (ColorBrewer), from negative to positive.
const COLOURS: [&str; 9] =
    ["#2166ac", "#4393c3", "#92c5de", "#d1e5f0", "#f7f7f7", "#fddbc7", "#f4a582", "#d6604d", "#b2182b"];
const MIDDLE_CLASS: f64 = (COLOURS.len() / 2) as f64;

/// `None` without residuals.
pub fn draw(station: &str, solution: &SolutionLine, style: &Style) -> Option<String> {
    let pooled = &solution.pooled;
    if pooled.by_elevation.is_empty() {
        return None;
    }
    let mut canvas = Canvas::default();
    let heading = style.heading(&format!("{station}, {}", solution.label));
    canvas.heading([58.0, 18.0], Anchor::Start, &heading);
    by_elevation(&mut canvas, &pooled.by_elevation, style.pen(&solution.label).colour);
    over_the_sky(&mut canvas, &pooled.by_sky);
    Some(canvas.finish([Canvas::WIDTH, BOTTOM + 44.0], &format!("Phase residuals at {heading}")))
}

fn by_elevation(canvas: &mut Canvas, rings: &[SkyPatch], colour: &'static str) {
    let values = rings.iter().flat_map(|ring| [0.0, ring.phase.mean_mm, ring.phase.rms_mm]);
    let tick = |deg: u8| Tick { value: deg.into(), label: deg.to_string(), below: String::new() };
    let frame = Frame {
        left: 58.0,
        right: 338.0,
        top: TOP,
        bottom: BOTTOM,
        x: Scale::spanning((0..=90).step_by(15).map(tick).collect()),
        y: Scale::spanning(number_ticks(bounds(values), 7)),
    };
    frame.draw_grid(canvas);
    canvas.stroke(&Trace::through([frame.point(0.0, 0.0), frame.point(90.0, 0.0)]), SKY_GRID);
    let mut curve = |label: &str, pen: Pen, of: fn(&Scatter) -> f64| {
        let points = rings
            .iter()
            .map(|ring| frame.point(ring.elevation_deg[0].midpoint(ring.elevation_deg[1]), of(&ring.phase)));
        canvas.stroke(&Trace::through(points.clone()), pen);
        canvas.dots(points, 1.2 + pen.width, pen.colour, 1.0);
        (Key::Line(pen), label.to_string())
    };
    let entries = [
        curve("RMS", Pen::solid(colour, 1.5), |phase| phase.rms_mm),
        curve("Mean", Pen::solid(INK, 0.8), |phase| phase.mean_mm),
    ];
    legend(canvas, [frame.left, frame.right], TOP - 22.0, &entries);
    frame.draw_axes(canvas, Some("Elevation (°)"), "Phase residual (mm)");
}

fn radius(elevation_deg: f64) -> f64 {
    SKY_RADIUS * (1.0 - elevation_deg.clamp(0.0, 90.0) / 90.0)
}

/// As on a map: north up, east to the right, the zenith in the middle.
fn over_the_sky(canvas: &mut Canvas, patches: &[SkyPatch]) {
    let class_mm = class_width_mm(patches);
    let mut classes = COLOURS.map(|_| Trace::default());
    for patch in patches {
        let class = ((patch.phase.mean_mm / class_mm).round() + MIDDLE_CLASS).clamp(0.0, 2.0 * MIDDLE_CLASS);
        let radii = [radius(patch.elevation_deg[1]), radius(patch.elevation_deg[0])];
        let [from, to] = patch.azimuth_deg;
        // One arc cannot draw a whole ring.
        let cuts = if to - from > 180.0 { vec![from, from.midpoint(to), to] } else { vec![from, to] };
        cuts.windows(2).for_each(|cut| classes[class as usize].sector(SKY_CENTRE, radii, [cut[0], cut[1]]));
    }
    canvas.dots([SKY_CENTRE], SKY_RADIUS, NO_DATA_COLOUR, 1.0);
    for (class, colour) in classes.iter().zip(COLOURS) {
        // The outline closes the hairlines that smoothing leaves between patches.
        canvas.outlined(class, colour, Pen::solid(colour, 0.4));
    }

    let ([x, y], reach) = (SKY_CENTRE, SKY_RADIUS);
    let mut cross = Trace::through([[x - reach, y], [x + reach, y]]);
    cross.line([[x, y - reach], [x, y + reach]]);
    canvas.stroke(&cross, SKY_GRID);
    for elevation_deg in [30.0, 60.0] {
        canvas.ring(SKY_CENTRE, radius(elevation_deg), SKY_GRID);
        let (ring_y, mut backing) = (y - radius(elevation_deg), Trace::default());
        backing.rectangle([x - 10.0, ring_y - 6.0], [x + 10.0, ring_y + 6.0]);
        canvas.fill(&backing, "#fff", 0.85);
        canvas.remark([x, ring_y + 4.0], Anchor::Middle, &format!("{elevation_deg}°"));
    }
    canvas.ring(SKY_CENTRE, reach, Pen::AXIS);
    for (letter, [east, north]) in
        [("N", [0.0, 1.0]), ("E", [1.0, 0.0]), ("S", [0.0, -1.0]), ("W", [-1.0, 0.0])]
    {
        canvas.text([x + east * (reach + 10.0), y + 4.0 - north * (reach + 10.0)], Anchor::Middle, letter);
    }
    colour_bar(canvas, class_mm);
}

/// Wide enough that at most a twentieth of the patches are beyond the last colour.
fn class_width_mm(patches: &[SkyPatch]) -> f64 {
    let mut sizes: Vec<_> = patches.iter().map(|patch| patch.phase.mean_mm.abs()).collect();
    sizes.sort_by(f64::total_cmp);
    let large_mm = sizes.get(sizes.len() * 19 / 20).copied().unwrap_or(0.0);
    round_step((large_mm / (MIDDLE_CLASS + 0.5)).max(0.1))
}

fn colour_bar(canvas: &mut Canvas, class_mm: f64) {
    let (left, right, height) = (650.0, 662.0, 20.0);
    let centre = |steps: f64| SKY_CENTRE[1] - steps * height;
    for (class, colour) in COLOURS.iter().enumerate() {
        let steps = class as f64 - MIDDLE_CLASS;
        let mut swatch = Trace::default();
        swatch.rectangle([left, centre(steps + 0.5)], [right, centre(steps - 0.5)]);
        canvas.fill(&swatch, colour, 1.0);
        if class % 2 == 0 {
            let label = signed(steps * class_mm, usize::from(class_mm < 0.5));
            canvas.text([right + 5.0, centre(steps) + 4.0], Anchor::Start, &label);
        }
    }
    let mut outline = Trace::default();
    outline.rectangle([left, centre(MIDDLE_CLASS + 0.5)], [right, centre(-MIDDLE_CLASS - 0.5)]);
    canvas.stroke(&outline, Pen::AXIS);
    canvas.upright_text([708.0, SKY_CENTRE[1]], "Mean phase residual (mm)");
}
