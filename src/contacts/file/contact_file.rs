//! What a contact file holds, whatever its form.

use crate::files::reading::Reading;
use crate::scenario::Person;

/// One pair on one day of the recording, counted from 0.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Meeting {
    pub day: u32,
    pub a: Person,
    pub b: Person,
    /// Their time together, or the file's own weight.
    pub weight: f32,
}

/// One person at one place on one day of the recording.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Stay {
    pub day: u32,
    pub place: u32,
    pub person: Person,
}

#[derive(Debug)]
pub struct ContactFile {
    pub sha256: String,
    pub ids: Vec<String>,
    /// `None` for a static network.
    pub days: Option<u32>,
    /// Distinct, and in order of pair and then day. People are indexes into `ids`.
    pub meetings: Vec<Meeting>,
    /// For a visit log: distinct, and in order.
    pub stays: Vec<Stay>,
    /// Whether the meetings' weights are minutes.
    pub has_minutes: bool,
    pub reading: Reading,
}
