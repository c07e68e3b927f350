//! Text in a chart: its width, its escaping and its markup.

use crate::error::printable;

/// A generous mean width of one character of chart text.
pub const CHARACTER_WIDTH: f64 = 6.9;
const LONGEST_LABEL: usize = 30;

pub type Point = (f64, f64);

/// Makes text safe anywhere in HTML or SVG.
pub fn escape(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;")
}

pub fn shorten(label: &str) -> String {
    fitted(label, LONGEST_LABEL as f64 * CHARACTER_WIDTH + 1.0)
}

pub fn fitted(label: &str, width: f64) -> String {
    match label.char_indices().nth((width / CHARACTER_WIDTH) as usize) {
        Some((cut, _)) => format!("{}…", &label[..cut]),
        None => label.to_owned(),
    }
}

pub fn text_width(label: &str) -> f64 {
    shorten(label).chars().count() as f64 * CHARACTER_WIDTH
}

/// Keeps text legible where a line runs behind it.
pub fn haloed(texts: &str, background: &str) -> String {
    format!(
        r#"<g stroke="{background}" stroke-width="3" stroke-linejoin="round" paint-order="stroke">{texts}</g>"#
    )
}

pub fn text((x, y): Point, anchor: &str, content: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{}</text>"#, escape(content))
}
