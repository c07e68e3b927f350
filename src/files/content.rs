//! Opens a table, however it was packed.

use crate::error::Result;
use crate::files::reading::Reading;
use crate::files::{text, workbook};

pub const LARGEST_FILE: u64 = 2 << 30;

/// The text of a file, whether it is plain, gzipped or a workbook.
pub fn content_of(bytes: Vec<u8>, sheet: Option<&str>, reading: &mut Reading) -> Result<String> {
    let bytes = text::unzip(bytes, LARGEST_FILE)?;
    if workbook::is_workbook(&bytes) {
        return workbook::as_text(&bytes, sheet, reading);
    }
    reading
        .warnings
        .extend(sheet.map(|_| "is not a workbook, so `sheet` has no effect".to_owned()));
    let text = text::decode(bytes)?;
    reading.warnings.extend(text.warning);
    Ok(text.content)
}
