//! Turns a chart into a PNG picture, with the machine's own fonts.

use resvg::{tiny_skia, usvg};

use crate::error::{Error, Result};

const PIXELS_PER_UNIT: f32 = 1.5;
const FAVOURITE_FONTS: [&str; 5] =
    ["Segoe UI", "Helvetica", "Arial", "DejaVu Sans", "Liberation Sans"];

pub struct Printer {
    fonts: usvg::FontdbResolver,
    pub has_fonts: bool,
}

impl Printer {
    pub fn new() -> Self {
        let mut fonts = usvg::fontdb::Database::new();
        fonts.load_system_fonts();
        let families: Vec<String> =
            fonts.faces().filter_map(|face| Some(face.families.first()?.0.clone())).collect();
        let favourite = FAVOURITE_FONTS
            .iter()
            .find_map(|wanted| families.iter().find(|family| family == wanted));
        if let Some(family) = favourite.or(families.first()) {
            fonts.set_sans_serif_family(family);
        }
        Self { fonts: usvg::FontdbResolver::new(move || fonts), has_fonts: !families.is_empty() }
    }

    pub fn png(&self, svg: &str) -> Result<Vec<u8>> {
        let failed =
            |cause: &dyn std::fmt::Display| Error::system(format!("cannot draw the plot: {cause}"));
        let resolvers = usvg::Resolvers { font: &self.fonts, ..usvg::Resolvers::default() };
        let tree = usvg::Tree::from_str(svg, &usvg::Options::default(), &resolvers)
            .map_err(|cause| failed(&cause))?;
        let [width, height] = [tree.size().width(), tree.size().height()]
            .map(|length| (length * PIXELS_PER_UNIT) as u32);
        let mut picture =
            tiny_skia::Pixmap::new(width, height).ok_or_else(|| failed(&"it is too large"))?;
        picture.fill(tiny_skia::Color::WHITE);
        resvg::render(
            &tree,
            tiny_skia::Transform::from_scale(PIXELS_PER_UNIT, PIXELS_PER_UNIT),
            &mut picture.as_mut(),
        );
        picture.encode_png().map_err(|cause| failed(&cause))
    }
}
