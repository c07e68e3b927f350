//! What a reader tells the user about a file.

use std::collections::BTreeMap;

/// How a file was understood.
#[derive(Debug, Default)]
pub struct Reading {
    pub layout: &'static str,
    pub notes: Vec<String>,
    /// Assumptions that the user should confirm.
    pub warnings: Vec<String>,
    /// Rows that gave no contact, by reason.
    pub dropped: BTreeMap<&'static str, u64>,
}

impl Reading {
    pub fn drop(&mut self, reason: &'static str, rows: u64) {
        if rows > 0 {
            *self.dropped.entry(reason).or_default() += rows;
        }
    }
}

/// A remedy that names a setting both as a scenario's key and as a flag of `inspect`.
pub fn setting(key: &str, value: &str) -> String {
    format!("{key} = {value} (for inspect, --{} {value})", key.replace('_', "-"))
}
