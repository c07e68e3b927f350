//! Charts as inline SVG: small, printable, and needing no script.

mod axis;
mod colours;
mod labels;
mod lettering;
mod png;

pub use axis::Axis;
pub use colours::{GREY, INK, colour, paler, shade};
pub use lettering::{Point, escape};
pub use png::Printer;

use colours::is_dark;
use lettering::{CHARACTER_WIDTH, fitted, haloed, shorten, text, text_width};

pub struct Chart {
    pub x: Axis,
    pub y: Axis,
    width: f64,
    height: f64,
    left: f64,
    marks: String,
    labels: Vec<(Point, String)>,
    legend: Vec<(String, String)>,
}

impl Chart {
    const TOP: f64 = 26.0;
    const RIGHT: f64 = 20.0;
    const BOTTOM: f64 = 42.0;

    pub fn new(x: Axis, y: Axis, width: f64, height: f64) -> Self {
        let left = y.ticks.iter().map(|(_, label)| text_width(label)).fold(22.0, f64::max) + 14.0;
        Self {
            x,
            y,
            width,
            height,
            left,
            marks: String::new(),
            labels: Vec::new(),
            legend: Vec::new(),
        }
    }

    /// For one level bar to a name, where the longest leaves room for the figure after it. Also gives
    /// the bars' two edges, from the middle of their slots. Names that would crowd the bars go above them.
    pub fn of_bars(
        title: &str,
        names: &[String],
        (longest, figure): (f64, &str),
        width: f64,
    ) -> (Self, (f64, f64)) {
        let is_crowded =
            names.iter().any(|name| text_width(name) > 0.35 * width || shorten(name) != *name);
        let beside = names.iter().map(|name| if is_crowded { String::new() } else { name.clone() });
        let height = 52.0 + names.len() as f64 * if is_crowded { 36.0 } else { 20.0 };
        let (x, y) = (Axis::between("", 0.0, 1.0), Axis::categories(title, beside));
        let mut chart = Self::new(x, y, width, height);
        if longest > 0.0 {
            let plot = width - chart.left - Self::RIGHT;
            let stretch = plot / (plot - text_width(figure)).max(0.2 * plot);
            chart.x = Axis::between("", 0.0, longest * stretch);
        }
        for (row, name) in (0..).map(f64::from).zip(names).filter(|_| is_crowded) {
            chart.figure_after((0.0, row + 0.22), &fitted(name, width - chart.left - Self::RIGHT));
        }
        (chart, if is_crowded { (-0.42, -0.02) } else { (-0.36, 0.36) })
    }

    fn floor(&self) -> f64 {
        self.height - Self::BOTTOM + if self.x.title.is_empty() { 18.0 } else { 0.0 }
    }

    fn pixel(&self, (x, y): Point) -> Point {
        let (width, height) = (self.width - self.left - Self::RIGHT, self.floor() - Self::TOP);
        (self.left + self.x.place(x) * width, Self::TOP + (1.0 - self.y.place(y)) * height)
    }

    fn path(&self, points: impl IntoIterator<Item = Point>) -> String {
        let pixels = points
            .into_iter()
            .filter(|(x, y)| x.is_finite() && y.is_finite())
            .map(|point| self.pixel(point));
        let pixels: Vec<Point> = pixels.map(|(x, y)| (x, (y * 10.0).round() / 10.0)).collect();
        // A level stretch needs only its ends, and a finished outbreak is mostly that.
        let is_needed = |&index: &usize| {
            let height = |index: usize| pixels.get(index).map(|pixel| pixel.1);
            [index.wrapping_sub(1), index + 1].map(height) != [height(index); 2]
        };
        let needed = (0..pixels.len()).filter(is_needed).map(|index| pixels[index]);
        needed.map(|(x, y)| format!("{x:.1},{y}")).collect::<Vec<_>>().join(" ")
    }

    fn stroke(&mut self, points: impl IntoIterator<Item = Point>, style: &str) {
        self.marks += &format!(
            r#"<polyline fill="none" stroke-linejoin="round" points="{}" {style}/>"#,
            self.path(points)
        );
    }

    pub fn line(&mut self, points: impl IntoIterator<Item = Point>, colour: &str) {
        self.stroke(points, &format!(r#"stroke="{colour}" stroke-width="2""#));
    }

    /// One of several lines that may lie on top of each other: the later have gaps, to show the earlier.
    pub fn nth_line(
        &mut self,
        points: impl IntoIterator<Item = Point>,
        colour: &str,
        index: usize,
    ) {
        let gaps = ["none", "none", "9 4", "3 3"][index % 4];
        let width = if index == 0 { 3.0 } else { 2.0 };
        self.stroke(
            points,
            &format!(r#"stroke="{colour}" stroke-width="{width}" stroke-dasharray="{gaps}""#),
        );
    }

    pub fn dashed(&mut self, points: impl IntoIterator<Item = Point>, colour: &str) {
        self.stroke(
            points,
            &format!(r#"stroke="{colour}" stroke-width="1.3" stroke-dasharray="5 4""#),
        );
    }

    /// Shades between a low and a high value at each x.
    pub fn band(&mut self, spans: &[(f64, f64, f64)], colour: &str) {
        let outline = spans
            .iter()
            .map(|&(x, low, _)| (x, low))
            .chain(spans.iter().rev().map(|&(x, _, high)| (x, high)));
        self.marks += &format!(
            r#"<polygon points="{}" fill="{colour}" fill-opacity="0.16"/>"#,
            self.path(outline)
        );
    }

    pub fn rectangle(&mut self, corner: Point, opposite: Point, colour: &str, tip: &str) {
        let outline = self.path([corner, (corner.0, opposite.1), opposite, (opposite.0, corner.1)]);
        self.marks += &format!(
            r#"<polygon points="{outline}" fill="{colour}" shape-rendering="crispEdges"><title>{}</title></polygon>"#,
            escape(tip)
        );
    }

    pub fn dot(&mut self, point: Point, colour: &str, tip: &str) {
        let (x, y) = self.pixel(point);
        if x.is_finite() && y.is_finite() {
            self.marks += &format!(
                r#"<circle cx="{x:.1}" cy="{y:.1}" r="4.5" fill="{colour}" stroke="white"><title>{}</title></circle>"#,
                escape(tip)
            );
        }
    }

    /// A dot with a dark outline.
    pub fn ring(&mut self, point: Point, radius: f64, fill: &str, tip: &str) {
        let (x, y) = self.pixel(point);
        self.marks += &format!(
            r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius}" fill="{fill}" stroke="{INK}"><title>{}</title></circle>"#,
            escape(tip)
        );
    }

    /// Names a point, wherever there is room near it.
    pub fn label(&mut self, point: Point, text: &str) {
        self.labels.push((self.pixel(point), text.to_owned()));
    }

    /// Writes a figure just to the right of a point.
    pub fn figure_after(&mut self, point: Point, figure: &str) {
        let (x, y) = self.pixel(point);
        self.marks += &haloed(&text((x + 6.0, y + 4.0), "start", figure), "#fff");
    }

    /// Writes a figure in the middle of a cell one unit square, if it fits.
    pub fn figure_in(&mut self, (x, y): Point, figure: &str, background: &str) {
        let (near, far) = (self.pixel((x - 0.5, y + 0.5)), self.pixel((x + 0.5, y - 0.5)));
        if far.0 - near.0 >= text_width(figure).max(5.0 * CHARACTER_WIDTH) && far.1 - near.1 >= 16.0
        {
            let figure = text(
                (near.0.midpoint(far.0), near.1.midpoint(far.1) + 4.0),
                "middle",
                &shorten(figure),
            );
            let fill = if is_dark(background) { "#fff" } else { INK };
            self.marks += &format!(
                r#"<g fill="{fill}" font-size="11" pointer-events="none">{}</g>"#,
                haloed(&figure, background)
            );
        }
    }

    pub fn legend(&mut self, name: &str, colour: &str) {
        self.legend.push((name.to_owned(), colour.to_owned()));
    }

    /// `description` is for people who cannot see the chart.
    pub fn finish(&self, description: &str) -> String {
        let (legend, legend_height) = self.draw_legend();
        let (width, height) = (self.width, self.height + legend_height);
        let labels =
            labels::place(&self.labels, (self.left, Self::TOP - 8.0), (self.width, self.floor()));
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" role="img" aria-label="{}" font-family="system-ui, sans-serif" font-size="12" fill="#1f2937">{}{}{labels}{legend}</svg>"##,
            escape(description),
            self.draw_axes(),
            self.marks
        )
    }

    fn draw_axes(&self) -> String {
        let (left, right, floor) = (self.left, self.width - Self::RIGHT, self.floor());
        let mut svg = String::new();
        for (value, label) in
            self.y
                .ticks
                .iter()
                .step_by((17.0 * self.y.ticks.len() as f64 / (floor - Self::TOP)).ceil().max(1.0)
                    as usize)
        {
            let y = self.pixel((0.0, *value)).1;
            if !self.y.has_slots {
                svg += &format!(r##"<path d="M{left:.1} {y:.1}H{right}" stroke="#e5e7eb"/>"##);
            }
            svg += &text((left - 7.0, y + 4.0), "end", &shorten(label));
        }
        let widest =
            self.x.ticks.iter().map(|(_, label)| text_width(label) + 8.0).fold(0.0, f64::max);
        let every =
            (widest * (self.x.ticks.len() as f64 - 1.0) / (right - left)).ceil().max(1.0) as usize;
        for (value, label) in self.x.ticks.iter().step_by(every) {
            let x = self.pixel((*value, 0.0)).0;
            svg += &format!(r#"<path d="M{x:.1} {floor}v4" stroke="{GREY}"/>"#);
            svg += &text((x, floor + 17.0), "middle", &shorten(label));
        }
        svg += &format!(r#"<path d="M{left:.1} {floor}H{right}" stroke="{GREY}"/>"#);
        let titles = text(
            (left.midpoint(right), floor + 35.0),
            "middle",
            &fitted(&self.x.title, right - left),
        ) + &text((2.0, 12.0), "start", &fitted(&self.y.title, self.width));
        svg + &format!(r#"<g font-weight="600">{titles}</g>"#)
    }

    /// Flows the entries into rows below the chart, and returns their height too.
    fn draw_legend(&self) -> (String, f64) {
        let (mut svg, mut x, mut rows) = (String::new(), f64::INFINITY, 0.0);
        for (name, colour) in &self.legend {
            let width = text_width(name) + 30.0;
            if x + width > self.width {
                (x, rows) = (self.left.min(self.width - width).max(0.0), rows + 1.0);
            }
            let y = self.height + rows * 19.0 - 5.0;
            svg += &format!(
                r#"<rect x="{x:.1}" y="{:.1}" width="12" height="12" rx="2" fill="{colour}"/>"#,
                y - 10.0
            );
            svg += &text((x + 17.0, y), "start", &shorten(name));
            x += width;
        }
        (svg, rows * 19.0)
    }
}
