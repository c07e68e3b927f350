//! Reads users' text and tables: encodings, workbooks, rows, dates and ids. It knows nothing of what
//! they mean.

pub mod content;
pub mod dates;
pub mod ids;
pub mod reading;
pub mod table;
pub mod text;
mod workbook;
