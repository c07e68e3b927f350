//! What a reader tells the user about a file.

use std::collections::BTreeMap;

use crate::error::excerpt;

pub const TITLE_ROWS: &str = "title rows";
pub const UNITS_ROWS: &str = "units";
pub const REPEATED_HEADINGS: &str = "repeated headings";
pub const BEYOND_THRESHOLD: &str = "beyond the threshold";

/// How a file was understood.
#[derive(Debug, Default, Clone)]
pub struct Reading {
    pub layout: &'static str,
    pub notes: Vec<String>,
    /// Assumptions that the user should confirm.
    pub warnings: Vec<String>,
    /// Rows that were not used, by reason.
    pub dropped: BTreeMap<&'static str, u64>,
    /// For some of those reasons, the line of the first such row.
    pub first_lines: BTreeMap<&'static str, u64>,
    /// The headings of columns that were not used.
    pub unused: Vec<String>,
}

impl Reading {
    pub fn drop(&mut self, reason: &'static str, rows: u64) {
        if rows > 0 {
            *self.dropped.entry(reason).or_default() += rows;
        }
    }

    pub fn drop_line(&mut self, reason: &'static str, line: u64) {
        self.drop(reason, 1);
        self.first_lines.entry(reason).or_insert(line);
    }

    pub fn warn(&mut self, warning: impl Into<String>) {
        self.warnings.push(warning.into());
    }

    pub fn absorb(&mut self, other: Self) {
        self.notes.extend(other.notes);
        self.warnings.extend(other.warnings);
        self.unused.extend(other.unused);
        self.first_lines.extend(other.first_lines);
        other.dropped.into_iter().for_each(|(reason, rows)| self.drop(reason, rows));
    }

    fn dropped_for(&self, is_wanted: impl Fn(&str) -> bool) -> Option<String> {
        let wanted = self.dropped.iter().filter(|(reason, _)| is_wanted(reason));
        let count = |(reason, rows): (&&str, &u64)| match self.first_lines.get(reason) {
            Some(line) => {
                format!("{reason}: {rows}, {} line {line}", if *rows > 1 { "from" } else { "on" })
            }
            None => format!("{reason}: {rows}"),
        };
        let counts: Vec<String> = wanted.map(count).collect();
        (!counts.is_empty()).then(|| counts.join("; "))
    }

    pub fn all_dropped(&self) -> Option<String> {
        self.dropped_for(|_| true)
    }

    /// The warnings as sentences, with one for dropped rows that may have been meant as data.
    pub fn warnings_about(&self, path: &str) -> impl Iterator<Item = String> {
        let expected = [TITLE_ROWS, UNITS_ROWS, REPEATED_HEADINGS, BEYOND_THRESHOLD];
        let dropped = self.dropped_for(|reason| !expected.contains(&reason));
        let dropped = dropped.map(|counts| format!("has rows that were dropped ({counts})"));
        self.warnings.iter().cloned().chain(dropped).map(move |warning| format!("{path} {warning}"))
    }

    /// `contents` is what was found, such as "3 people, 2 pairs".
    pub fn in_one_line(&self, path: &str, contents: &str) -> String {
        let dropped = self.all_dropped().unwrap_or_else(|| "none".to_owned());
        let unused = if self.unused.is_empty() { "none".into() } else { self.unused.join(", ") };
        format!(
            "Read {path} ({}): {contents}. Rows dropped: {dropped}. Columns not used: {}.",
            self.layout,
            excerpt(&unused)
        )
    }
}

/// What a file is read for, which decides where its settings are written.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Contacts,
    People,
    Matrix,
    Counts,
}

impl Purpose {
    /// A remedy that names a setting as a scenario's key and, if it is one, as a flag of `inspect`.
    pub fn setting(self, key: &str, value: &str) -> String {
        let flag = key.replace('_', "-");
        match self {
            Self::Contacts | Self::Counts => {
                format!("{key} = {value} (for inspect, --{flag} {value})")
            }
            Self::People if key == "id_column" => {
                format!("population.{key} = {value} (for inspect, --{flag} {value})")
            }
            Self::People => {
                format!("population.{key} = {value} (for inspect, --people-{flag} {value})")
            }
            Self::Matrix => format!("{key} = {value}"),
        }
    }
}

/// A setting of a contact file.
pub fn setting(key: &str, value: &str) -> String {
    Purpose::Contacts.setting(key, value)
}

/// Text as a setting's value.
pub fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// "1 pair", "8,317 pairs".
pub fn counted(count: usize, one: &str, many: &str) -> String {
    let mut digits = count.to_string();
    (1..=(digits.len() - 1) / 3).fold(digits.len(), |end, _| {
        digits.insert(end - 3, ',');
        end - 3
    });
    format!("{digits} {}", if count == 1 { one } else { many })
}
