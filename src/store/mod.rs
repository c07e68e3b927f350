//! Result folders: written, read back, merged and resumed. What one release wrote, every later one
//! opens.

mod contents;
mod csv_files;
mod destination;
pub mod download;
pub mod draft;
mod file_names;
mod long_tables;
mod manifest;
mod marks;
mod parquet_files;
pub mod read;
mod resumption;
pub mod shards;

pub use crate::store::contents::{Form, offer_files};
pub use crate::store::destination::Destination;
pub use crate::store::file_names::is_a_plan;
pub use crate::store::resumption::Keeping;
