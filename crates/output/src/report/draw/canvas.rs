//! An SVG document under construction. All text is escaped here.

use crate::text::decimal;

pub const INK: &str = "#1a1a1a";
/// At 190 mm, the width of a journal's page, the text comes out at 9 pt.
const WIDTH: f64 = 720.0;

/// Right and down from the top left corner.
pub type CanvasPoint = [f64; 2];

#[derive(Clone, Copy)]
pub struct Pen {
    pub colour: &'static str,
    pub width: f64,
    /// As in `stroke-dasharray`; empty for a solid line.
    pub dashes: &'static str,
}

impl Pen {
    pub const AXIS: Pen = Pen::solid(INK, 0.8);
    pub const GRID: Pen = Pen::solid("#e6e6e6", 0.6);

    pub const fn solid(colour: &'static str, width: f64) -> Self {
        Self { colour, width, dashes: "" }
    }

    fn attributes(self) -> String {
        let Self { colour, width, dashes } = self;
        let dashes =
            if dashes.is_empty() { String::new() } else { format!(r#" stroke-dasharray="{dashes}""#) };
        format!(r#"stroke="{colour}" stroke-width="{width}"{dashes}"#)
    }
}

#[derive(Clone, Copy)]
pub enum Anchor {
    Start,
    Middle,
    End,
}

/// The outline of one `<path>`, which may have many parts.
#[derive(Default)]
pub struct Trace(String);

impl Trace {
    pub fn through(points: impl IntoIterator<Item = CanvasPoint>) -> Self {
        let mut trace = Self::default();
        trace.line(points);
        trace
    }

    pub fn line(&mut self, points: impl IntoIterator<Item = CanvasPoint>) {
        for (index, point) in points.into_iter().enumerate() {
            self.0 += if index == 0 { "M" } else { " " };
            self.0 += &pair(point);
        }
    }

    pub fn polygon(&mut self, points: impl IntoIterator<Item = CanvasPoint>) {
        self.line(points);
        self.0 += "z";
    }

    pub fn rectangle(&mut self, [left, top]: CanvasPoint, [right, bottom]: CanvasPoint) {
        self.polygon([[left, top], [right, top], [right, bottom], [left, bottom]]);
    }

    pub fn square(&mut self, [x, y]: CanvasPoint, side: f64) {
        self.0 += &format!("M{}h{side}v{side}h-{side}z", pair([x - side / 2.0, y - side / 2.0]));
    }

    /// Part of a ring, between two bearings clockwise from straight up and at most half a turn apart.
    pub fn sector(&mut self, centre: CanvasPoint, [inner, outer]: [f64; 2], [from_deg, to_deg]: [f64; 2]) {
        let at = |radius: f64, bearing_deg: f64| {
            let (sine, cosine) = bearing_deg.to_radians().sin_cos();
            pair([centre[0] + radius * sine, centre[1] - radius * cosine])
        };
        self.0 += &format!(
            "M{}A{} 0 0 1 {}L{}A{} 0 0 0 {}z",
            at(outer, from_deg),
            pair([outer; 2]),
            at(outer, to_deg),
            at(inner, to_deg),
            pair([inner; 2]),
            at(inner, from_deg)
        );
    }
}

#[derive(Default)]
pub struct Canvas(String);

impl Canvas {
    pub const WIDTH: f64 = WIDTH;

    fn path(&mut self, trace: &Trace, attributes: &str) {
        if !trace.0.is_empty() {
            self.0 += &format!("<path {attributes} d=\"{}\"/>\n", trace.0);
        }
    }

    pub fn stroke(&mut self, trace: &Trace, pen: Pen) {
        self.path(trace, &format!(r#"fill="none" {}"#, pen.attributes()));
    }

    pub fn fill(&mut self, trace: &Trace, colour: &str, opacity: f64) {
        self.path(trace, &format!(r#"fill="{colour}" fill-opacity="{opacity}""#));
    }

    pub fn outlined(&mut self, trace: &Trace, colour: &str, pen: Pen) {
        self.path(trace, &format!(r#"fill="{colour}" {}"#, pen.attributes()));
    }

    pub fn ring(&mut self, centre: CanvasPoint, radius: f64, pen: Pen) {
        self.0 += &format!("<g fill=\"none\" {}>{}</g>\n", pen.attributes(), circle(centre, radius));
    }

    pub fn dots(
        &mut self,
        centres: impl IntoIterator<Item = CanvasPoint>,
        radius: f64,
        colour: &str,
        opacity: f64,
    ) {
        let circles: String = centres.into_iter().map(|centre| circle(centre, radius)).collect();
        if !circles.is_empty() {
            self.0 += &format!("<g fill=\"{colour}\" fill-opacity=\"{opacity}\">{circles}</g>\n");
        }
    }

    fn styled_text(&mut self, [x, y]: CanvasPoint, anchor: Anchor, attributes: &str, text: &str) {
        let anchor = ["", r#" text-anchor="middle""#, r#" text-anchor="end""#][anchor as usize];
        let (x, y, text) = (short(x), short(y), escaped(text));
        self.0 += &format!("<text x=\"{x}\" y=\"{y}\"{anchor}{attributes}>{text}</text>\n");
    }

    /// The point is on the baseline.
    pub fn text(&mut self, at: CanvasPoint, anchor: Anchor, text: &str) {
        self.styled_text(at, anchor, "", text);
    }

    pub fn heading(&mut self, at: CanvasPoint, anchor: Anchor, text: &str) {
        self.styled_text(at, anchor, r#" font-weight="bold""#, text);
    }

    pub fn remark(&mut self, at: CanvasPoint, anchor: Anchor, text: &str) {
        self.styled_text(at, anchor, r##" font-size="11" fill="#555""##, text);
    }

    pub fn upright_text(&mut self, centre: CanvasPoint, text: &str) {
        self.styled_text(
            centre,
            Anchor::Middle,
            &format!(r#" transform="rotate(-90 {})""#, pair(centre)),
            text,
        );
    }

    pub fn finish(self, [width, height]: [f64; 2], title: &str) -> String {
        let (width, height) = (width.ceil(), height.ceil());
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" role=\"img\" font-family=\"Helvetica, Arial, sans-serif\" \
             font-size=\"12\" fill=\"{INK}\" stroke-linejoin=\"round\">\n<title>{}</title>\n\
             <rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n{}</svg>\n",
            escaped(title),
            self.0
        )
    }
}

/// A number for people, with a true minus sign; a dash if there is none.
pub fn signed(value: impl Into<Option<f64>>, decimals: usize) -> String {
    let text = value.into().and_then(|value| decimal(value, decimals));
    text.map_or("–".into(), |text| text.replace('-', "−"))
}

fn circle([x, y]: CanvasPoint, radius: f64) -> String {
    format!(r#"<circle cx="{}" cy="{}" r="{}"/>"#, short(x), short(y), short(radius))
}

/// A tenth of a pixel is 0.03 mm in print.
fn short(value: f64) -> f64 {
    (value * 10.0).round() / 10.0 + 0.0
}

fn pair([x, y]: CanvasPoint) -> String {
    format!("{},{}", short(x), short(y))
}

fn escaped(text: &str) -> String {
    let forbidden_in_xml = |letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}');
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace(forbidden_in_xml, "\u{fffd}")
}
