//! Places labels near their points, clear of each other and of the points.

use crate::report::chart::colours::GREY;
use crate::report::chart::lettering::{Point, haloed, shorten, text, text_width};

const HEIGHT: f64 = 14.0;

#[derive(Clone, Copy)]
struct Area {
    least: Point,
    most: Point,
}

impl Area {
    fn overlaps(&self, other: &Self) -> bool {
        self.least.0 < other.most.0
            && other.least.0 < self.most.0
            && self.least.1 < other.most.1
            && other.least.1 < self.most.1
    }
}

/// A label that finds no room within the corners is left out; its point keeps its tooltip.
pub fn place(labels: &[(Point, String)], least: Point, most: Point) -> String {
    let mut taken: Vec<Area> = labels
        .iter()
        .map(|&((x, y), _)| Area { least: (x - 5.0, y - 5.0), most: (x + 5.0, y + 5.0) })
        .collect();
    let mut svg = String::new();
    for &((x, y), ref label) in labels {
        let width = text_width(label);
        let rises = (0..14)
            .flat_map(|step| [-1.0, 1.0].map(|sign| sign * (f64::from(step) + 0.75) * HEIGHT));
        let mut candidates = rises.flat_map(|rise| {
            let gap = 2.0 + rise.abs() / 3.0;
            [x + gap, x - gap - width].map(|left| Area {
                least: (left, y + rise - HEIGHT / 2.0),
                most: (left + width, y + rise + HEIGHT / 2.0),
            })
        });
        let is_inside = |area: &Area| {
            area.least.0 >= least.0
                && area.least.1 >= least.1
                && area.most.0 <= most.0
                && area.most.1 <= most.1
        };
        let Some(area) = candidates
            .find(|area| is_inside(area) && !taken.iter().any(|other| other.overlaps(area)))
        else {
            continue;
        };
        let (near, anchor) =
            if area.least.0 > x { (area.least.0, "start") } else { (area.most.0, "end") };
        let middle = area.least.1.midpoint(area.most.1);
        if (middle - y).abs() > HEIGHT {
            svg += &format!(
                r#"<path d="M{x:.1} {y:.1}L{near:.1} {middle:.1}" stroke="{GREY}" stroke-width="0.5"/>"#
            );
        }
        svg += &haloed(&text((near, middle + 4.0), anchor, &shorten(label)), "#fff");
        taken.push(area);
    }
    svg
}
