//! Writes SVG elements, and keeps track of the area that they cover.
//!
//! There is no style sheet, so the image looks the same in a page, a slide and a converter.

use std::collections::BTreeSet;

use super::Palette;
use super::text::{Run, SERIF, length, width};
use crate::draw::layout::{Point, Segment};

const MARGIN: f64 = 14.0;

#[derive(Clone, Copy)]
pub enum Stroke {
    Solid,
    Dotted,
    Arrow(Palette),
}

#[derive(Default)]
pub struct Canvas {
    body: String,
    /// The top left and bottom right corners.
    bounds: Option<[Point; 2]>,
    arrowheads: BTreeSet<Palette>,
}

impl Canvas {
    fn cover(&mut self, point: Point) {
        let [least, most] = self.bounds.get_or_insert([point; 2]);
        *least = Point { x: least.x.min(point.x), y: least.y.min(point.y) };
        *most = Point { x: most.x.max(point.x), y: most.y.max(point.y) };
    }

    /// A line of text with the middle of its baseline at a point.
    pub fn centred(&mut self, middle: Point, line: &[Run]) {
        self.text(middle, "middle", 0.5, line);
    }

    /// A line of text that starts at a point of its baseline.
    pub fn flush_left(&mut self, start: Point, line: &[Run]) {
        self.text(start, "start", 0.0, line);
    }

    fn text(&mut self, Point { x, y }: Point, anchor: &str, share_left: f64, line: &[Run]) {
        let left = x - width(line) * share_left;
        self.cover(Point { x: left, y: y - 15.0 });
        self.cover(Point { x: left + width(line), y: y + 5.0 });
        // A length of zero would mean the font's own.
        let fit = format!(r#"textLength="{:.1}" lengthAdjust="spacingAndGlyphs""#, length(line).max(1.0));
        self.body +=
            &format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}" {fit} xml:space="preserve">"#);
        self.body.extend(line.iter().map(Run::element));
        self.body += "</text>\n";
    }

    /// A tinted box, from its top left corner.
    pub fn frame(&mut self, corner: Point, width: f64, height: f64, palette: Palette) {
        let Point { x, y } = corner;
        self.cover(corner);
        self.cover(Point { x: x + width, y: y + height });
        let area = format!(r#"x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}""#);
        self.body +=
            &format!("<rect {area} rx=\"5\" fill=\"{}\" stroke=\"{}\"/>\n", palette.tint(), palette.ink());
    }

    pub fn path(&mut self, segments: &[Segment], stroke: Stroke) {
        let mut data = String::new();
        for segment in segments {
            let (command, points) = match segment {
                Segment::Move(point) => ('M', std::slice::from_ref(point)),
                Segment::Line(point) => ('L', std::slice::from_ref(point)),
                Segment::Curve(points) => ('C', &points[..]),
            };
            points.iter().for_each(|&point| self.cover(point));
            let numbers: Vec<_> = points.iter().map(|Point { x, y }| format!("{x:.1} {y:.1}")).collect();
            data += &format!("{command}{}", numbers.join(" "));
        }
        let (palette, style) = match stroke {
            Stroke::Solid => (Palette::Plain, r#"stroke-width="1.1""#.into()),
            Stroke::Dotted => (
                Palette::Local,
                r#"stroke-width="1.6" stroke-linecap="round" stroke-dasharray="0.1 5""#.into(),
            ),
            Stroke::Arrow(palette) => {
                self.arrowheads.insert(palette);
                let thickness = if palette == Palette::Cycle { 2.2 } else { 1.4 };
                (
                    palette,
                    format!(r#"stroke-width="{thickness}" marker-end="url(#sdd-arrow-{})""#, palette as u8),
                )
            }
        };
        self.body += &format!("<path d=\"{data}\" fill=\"none\" stroke=\"{}\" {style}/>\n", palette.ink());
    }

    pub fn finish(self, title: &str) -> String {
        let [least, most] = self.bounds.unwrap_or([Point { x: 0.0, y: 0.0 }; 2]);
        let (x, y) = ((least.x - MARGIN).floor(), (least.y - MARGIN).floor());
        let (width, height) = ((most.x + MARGIN - x).ceil(), (most.y + MARGIN - y).ceil());
        let size = format!(r#"width="{width}" height="{height}""#);
        let arrowheads: String = self.arrowheads.into_iter().map(arrowhead).collect();
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" {size} viewBox=\"{x} {y} {width} {height}\" \
             font-family=\"{SERIF}\" role=\"img\">\n<title>{title}</title>\n{arrowheads}\
             <rect x=\"{x}\" y=\"{y}\" {size} fill=\"white\"/>\n{}</svg>\n",
            self.body
        )
    }
}

fn arrowhead(palette: Palette) -> String {
    format!(
        "<marker id=\"sdd-arrow-{}\" markerUnits=\"userSpaceOnUse\" markerWidth=\"10\" markerHeight=\"8\" \
         refX=\"8.5\" refY=\"4\" orient=\"auto\"><path d=\"M0 0.5L10 4L0 7.5L2 4z\" fill=\"{}\"/></marker>\n",
        palette as u8,
        palette.ink()
    )
}
