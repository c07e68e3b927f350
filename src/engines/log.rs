//! The transmission log: who infected whom, when, where, and how each case was found.

use crate::scenario::{Day, Person};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Cause {
    FirstCase,
    Import,
    Contact { source: Person, layer: u16 },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum FoundBy {
    SelfReport,
    Screening,
    Tracing,
    Quarantine,
    Monitoring,
    OwnMeasure,
}

impl FoundBy {
    pub fn name(self) -> &'static str {
        match self {
            Self::SelfReport => "self_report",
            Self::Screening => "screening",
            Self::Tracing => "tracing",
            Self::Quarantine => "quarantine",
            Self::Monitoring => "monitoring",
            Self::OwnMeasure => "own_measure",
        }
    }

    /// Whether it was by an `action` done to a contact.
    pub fn is_an_action(self) -> bool {
        matches!(self, Self::Tracing | Self::Monitoring | Self::OwnMeasure)
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Infection {
    pub day: Day,
    pub person: Person,
    pub cause: Cause,
    /// 0 for the first.
    pub strain: u8,
    /// The first confirmation of this infection.
    pub found: Option<(Day, FoundBy)>,
}
