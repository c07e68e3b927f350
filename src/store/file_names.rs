//! The files that a result folder may hold.

use std::fs;
use std::io::Read;
use std::path::Path;

use crate::report::html::PLAN_TITLE;

/// Has what CSV files cannot: the daily histograms and exact sums.
pub const SHARD_FILE: &str = "shard.bin";
pub const MANIFEST: &str = "manifest.json";
pub const FIT_FILE: &str = "fit.json";
/// There only while a study is unfinished.
pub const CHECKPOINT: &str = "ringfence.checkpoint";

/// The manifest is removed first and written last, so it marks a complete folder.
const RESULT_FILES: &[&str] = &[
    MANIFEST,
    "summary.csv",
    "runs.csv",
    "runs.parquet",
    "longer_runs.csv",
    "longer_runs.parquet",
    "daily.csv",
    "daily.parquet",
    "report.html",
    "transmissions.csv",
    "transmissions.parquet",
    "groups.csv",
    "best.toml",
    FIT_FILE,
    SHARD_FILE,
];

pub const KAPPA_PREFIX: &str = "rules-";

pub fn names_in(folder: &Path) -> impl Iterator<Item = String> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries.filter_map(|entry| entry.file_name().into_string().ok())
}

/// Whether a file is the report of `ringfence plan`, which takes a moment to make again.
pub fn is_a_plan(path: &Path) -> bool {
    let mut start = Vec::new();
    let read = fs::File::open(path).and_then(|file| file.take(1024).read_to_end(&mut start));
    read.is_ok()
        && String::from_utf8_lossy(&start).contains(&format!("<title>{PLAN_TITLE}</title>"))
}

/// The names of the result files that a folder has.
pub fn result_files(folder: &Path) -> impl Iterator<Item = String> {
    let is_model = |name: &String| name.starts_with(KAPPA_PREFIX) && name.ends_with(".ka");
    RESULT_FILES
        .iter()
        .map(|&name| name.to_owned())
        .chain(names_in(folder).filter(is_model))
        .filter(|name| folder.join(name).symlink_metadata().is_ok())
        .filter(|name| name != "report.html" || !is_a_plan(&folder.join(name)))
}
