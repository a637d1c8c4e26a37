//! PWV against time, a panel for each station: figure 2 of Ohtani et al. (1997).

use zenwet_core::series::Site;
use zenwet_core::time::UtcTime;

use super::panels::{Panel, length_s, shared_span};
use super::style::{Style, TRUTH_PEN};
use crate::report::content::StationSection;
use crate::report::curve::{Curve, CurvePoint, columns, extremes};
use crate::report::draw::{
    Anchor, Canvas, Frame, INK, Key, Pen, Scale, Trace, bounds, legend, number_ticks, signed, time_ticks,
};

const LEFT: f64 = 58.0;
const RIGHT: f64 = Canvas::WIDTH - 22.0;
const BAND_OPACITY: f64 = 0.2;
const FLAG_COLOUR: &str = "#e4808a";

pub fn draw(panels: &[Panel], style: &Style) -> String {
    let shared = shared_span(panels);
    let (height, y_steps) = match panels.len() {
        1 => (250.0, 7),
        2 | 3 => (150.0, 5),
        _ => (96.0, 4),
    };
    let mut canvas = Canvas::default();
    let mut y = legend(&mut canvas, [LEFT, RIGHT], 6.0, &legend_entries(panels, style));
    for (index, panel) in panels.iter().enumerate() {
        let span = shared.unwrap_or(panel.span);
        let frame = Frame {
            left: LEFT,
            right: RIGHT,
            top: y + 24.0,
            bottom: y + 24.0 + height,
            x: Scale { range: [0.0, length_s(span)], ticks: time_ticks(span) },
            y: Scale::spanning(number_ticks(pwv_range(panel.station, span), y_steps)),
        };
        frame.draw_grid(&mut canvas);
        Plot { canvas: &mut canvas, frame: &frame, span }.station(panel.station, style);

        let is_last = index + 1 == panels.len();
        let x_title = if is_last { Some("Time (UTC)") } else { shared.is_none().then_some("") };
        frame.draw_axes(&mut canvas, x_title, "PWV (mm)");
        canvas.heading([LEFT, frame.top - 6.0], Anchor::Start, &style.heading(&panel.station.name));
        if let Some(site) = panel.station.site {
            canvas.remark([RIGHT, frame.top - 6.0], Anchor::End, &place(site));
        }
        y = frame.bottom + if x_title.is_some() { 36.0 } else { 4.0 };
    }
    canvas.finish([Canvas::WIDTH, y + 20.0], &style.heading("Precipitable water vapour against time"))
}

fn place(site: Site) -> String {
    let longitude_deg = (site.longitude_deg + 180.0).rem_euclid(360.0) - 180.0;
    format!(
        "{:.2}° {}, {:.2}° {}, {} m",
        site.latitude_deg.abs(),
        if site.latitude_deg < 0.0 { 'S' } else { 'N' },
        longitude_deg.abs(),
        if longitude_deg < 0.0 { 'W' } else { 'E' },
        signed(site.sea_level_height_m, 0)
    )
}

fn legend_entries(panels: &[Panel], style: &Style) -> Vec<(Key, String)> {
    let stations = || panels.iter().map(|panel| panel.station);
    let solutions = || stations().flat_map(|station| &station.solutions);
    let mut entries = Vec::new();
    for &label in &style.labels {
        let mut samples = solutions()
            .filter(|solution| solution.label == label)
            .flat_map(|solution| &solution.curve.samples)
            .peekable();
        if samples.peek().is_none() {
            continue;
        }
        entries.push(match samples.any(|sample| sample.sigma_mm > 0.0) {
            true => (Key::Band(style.pen(label), BAND_OPACITY), format!("{label} ±1σ")),
            false => (Key::Line(style.pen(label)), label.into()),
        });
    }
    if let Some(truth) = stations().find_map(|station| station.truth.as_ref()) {
        entries.push((Key::Line(TRUTH_PEN), truth.label.clone()));
    }
    if stations().any(|station| !station.soundings.is_empty()) {
        entries.push((Key::Square, style.marker.into()));
    }
    if solutions().flat_map(|solution| &solution.curve.samples).any(|sample| sample.is_flagged) {
        entries.push((Key::Bar(FLAG_COLOUR), "Flagged".into()));
    }
    entries
}

fn soundings_within(
    station: &StationSection,
    [start, end]: [UtcTime; 2],
) -> impl Iterator<Item = (UtcTime, f64)> {
    station.soundings.iter().copied().filter(move |(time, _)| (start..=end).contains(time))
}

fn pwv_range(station: &StationSection, span: [UtcTime; 2]) -> [f64; 2] {
    let samples =
        station.solutions.iter().chain(&station.truth).flat_map(|solution| solution.curve.within(span));
    let edges =
        samples.flat_map(|sample| [-1.0, 1.0].map(|side| f64::from(sample.pwv_mm + side * sample.sigma_mm)));
    bounds(edges.chain(soundings_within(station, span).map(|(_, pwv_mm)| pwv_mm)))
}

struct Plot<'a> {
    canvas: &'a mut Canvas,
    frame: &'a Frame,
    span: [UtcTime; 2],
}

impl Plot<'_> {
    fn station(&mut self, station: &StationSection, style: &Style) {
        // The first solution is drawn last, on top.
        let solutions =
            || station.solutions.iter().rev().map(|solution| (&solution.curve, style.pen(&solution.label)));
        solutions().for_each(|(curve, _)| self.flags(curve));
        solutions().for_each(|(curve, pen)| self.band(curve, pen.colour));
        if let Some(truth) = &station.truth {
            self.line(&truth.curve, TRUTH_PEN);
        }
        solutions().for_each(|(curve, pen)| self.line(curve, pen));

        self.soundings(station);
    }

    fn pixel_s(&self) -> f64 {
        length_s(self.span) / (RIGHT - LEFT)
    }

    fn point(&self, time: UtcTime, pwv_mm: impl Into<f64>) -> [f64; 2] {
        self.frame.point(time.seconds_since(self.span[0]), pwv_mm.into())
    }

    fn band(&mut self, curve: &Curve, colour: &str) {
        let mut band = Trace::default();
        let has_sigmas = |run: &&[CurvePoint]| run.iter().any(|sample| sample.sigma_mm > 0.0);
        for run in curve.runs(self.span, self.pixel_s()).filter(has_sigmas) {
            let edges = columns(run, self.pixel_s()).map(|column| {
                let ends = column.iter().flat_map(|sample| {
                    [-1.0, 1.0].map(|side| f64::from(sample.pwv_mm + side * sample.sigma_mm))
                });
                bounds(ends).map(|pwv_mm| self.point(column[column.len() / 2].time, pwv_mm))
            });
            let (lower, upper): (Vec<_>, Vec<_>) = edges.map(|[low, high]| (low, high)).unzip();
            band.polygon(upper.into_iter().chain(lower.into_iter().rev()));
        }
        self.canvas.fill(&band, colour, BAND_OPACITY);
    }

    fn line(&mut self, curve: &Curve, pen: Pen) {
        let is_dense = curve.within(self.span).len() as f64 > 3.0 * (RIGHT - LEFT);
        let pen = if is_dense { Pen::solid(pen.colour, 0.7) } else { pen };
        let (mut line, mut lone) = (Trace::default(), Vec::new());
        for run in curve.runs(self.span, self.pixel_s()) {
            let kept = columns(run, self.pixel_s()).flat_map(extremes);
            let points = kept.map(|sample| self.point(sample.time, sample.pwv_mm));
            if run.len() == 1 { lone.extend(points) } else { line.line(points) }
        }
        self.canvas.stroke(&line, pen);
        self.canvas.dots(lone, pen.width, pen.colour, 1.0);
    }

    /// A bar along the foot of the panel wherever rows are flagged.
    fn flags(&mut self, curve: &Curve) {
        let flagged = curve.within(self.span).iter().filter(|sample| sample.is_flagged);
        let xs: Vec<_> = flagged.map(|sample| self.point(sample.time, 0.0)[0]).collect();
        let half_width = (curve.step_s / self.pixel_s()).max(1.0) / 2.0;
        let mut bars = Trace::default();
        for stretch in xs.chunk_by(|a, b| b - a <= 3.0 * half_width) {
            let (from, to) = (stretch[0] - half_width, stretch[stretch.len() - 1] + half_width);
            bars.rectangle([from.max(LEFT), self.frame.bottom - 4.0], [to.min(RIGHT), self.frame.bottom]);
        }
        self.canvas.fill(&bars, FLAG_COLOUR, 1.0);
    }

    fn soundings(&mut self, station: &StationSection) {
        let points: Vec<_> =
            soundings_within(station, self.span).map(|(time, pwv_mm)| self.point(time, pwv_mm)).collect();
        let (side, outline) = match points.len() {
            ..=40 => (7.0, 1.1),
            41..=200 => (4.0, 0.8),
            _ => (2.2, 0.5),
        };
        let mut squares = Trace::default();
        points.into_iter().for_each(|point| squares.square(point, side));
        self.canvas.outlined(&squares, "#fff", Pen::solid(INK, outline));
    }
}
