//! The colours of charts, each written as #rrggbb.

/// Okabe and Ito's palette, which people with any common colour blindness can tell apart.
const COLOURS: [&str; 8] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333", "#999933"];
pub const INK: &str = "#111827";
pub const GREY: &str = "#6b7280";

pub fn colour(index: usize) -> &'static str {
    COLOURS[index % COLOURS.len()]
}

/// From pale at 0 to dark blue at 1; grey where there is no value.
pub fn shade(share: f64) -> String {
    if share.is_nan() {
        return "#e5e7eb".to_owned();
    }
    let channel = |(pale, dark): (f64, f64)| {
        format!("{:02x}", (pale + (dark - pale) * share.clamp(0.0, 1.0)) as u8)
    };
    format!("#{}", [(240.0, 8.0), (247.0, 60.0), (253.0, 125.0)].map(channel).concat())
}

fn channels(colour: &str) -> [u8; 3] {
    [1, 3, 5].map(|at| {
        colour.get(at..at + 2).and_then(|hex| u8::from_str_radix(hex, 16).ok()).unwrap_or(0)
    })
}

pub fn paler(colour: &str) -> String {
    format!(
        "#{}",
        channels(colour).map(|level| format!("{:02x}", 255 - (255 - level) / 3)).concat()
    )
}

/// Whether white is easier to read on it than ink.
pub fn is_dark(colour: &str) -> bool {
    let [red, green, blue] = channels(colour).map(f64::from);
    0.3 * red + 0.59 * green + 0.11 * blue < 125.0
}
