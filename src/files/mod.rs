//! The one reader of users' files: encodings, workbooks, rows, headings, dates and ids. It knows
//! nothing of what they mean.

pub mod asides;
pub mod bands;
pub mod cells;
pub mod counts;
pub mod dates;
mod foreign;
pub mod grid;
pub mod headings;
pub mod ids;
pub mod listing;
pub mod reading;
pub mod rows;
pub mod source;
pub mod table;
pub mod text;
mod workbook;
