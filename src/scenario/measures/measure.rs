//! What the rest of a scenario needs to know of any measure, and the keys that several share.

use crate::scenario::document::schema::KeySpec;
use crate::scenario::keys::{CHANCE, days_from};
use crate::scenario::layers::layer::LayerSpec;
use crate::scenario::test_types::{TestChoice, TestType};
use crate::scenario::values::{Amount, Day};

pub const WINDOW: KeySpec =
    days_from(0.0).or(10.0).called("", "Days looked back over, ending on the day of confirmation.");
pub const COOPERATION: KeySpec =
    CHANCE.or(1.0).called("", "Chance that a confirmed case takes part.");

pub const CATCH_UP: KeySpec = days_from(0.0).called(
    "",
    "When it comes on, it also takes up the cases of this many days before, such as those that you already have.",
);

pub trait Measure {
    /// The reasons why it, or one of its keys, cannot act.
    fn warnings(&self, around: &Surroundings) -> Vec<String>;

    /// Whether it can confirm or reach someone while no case is known.
    fn finds_cases(&self) -> bool {
        false
    }

    /// What to call it, if it acts only on confirmed cases.
    fn needs_cases(&self) -> Option<&'static str> {
        None
    }

    /// The test that it asks for, if it asks for any.
    fn test_used(&self) -> Option<TestChoice> {
        None
    }

    /// Whether it can order anyone into quarantine.
    fn quarantines(&self, _around: &Surroundings) -> bool {
        false
    }
}

/// What is only known once the contact files are read.
#[derive(Clone, Copy)]
pub struct CommunityFacts {
    pub population: u32,
    pub has_places: bool,
    pub has_contact_files: bool,
}

/// What decides whether a measure can act, besides its own keys.
pub struct Surroundings<'a> {
    pub community: CommunityFacts,
    pub days: Day,
    pub anyone_has_symptoms: bool,
    pub layers: &'a [LayerSpec],
    pub test_types: &'a [TestType],
    /// The policy's tests a day, if they are limited.
    pub test_capacity: Option<u32>,
}

impl Surroundings<'_> {
    pub fn people(&self, amount: Amount) -> u32 {
        amount.people(self.community.population)
    }
}

/// The warnings whose conditions hold.
pub fn raised<const N: usize>(checks: [(bool, &str); N]) -> Vec<String> {
    checks
        .into_iter()
        .filter(|(raised, _)| *raised)
        .map(|(_, warning)| warning.to_owned())
        .collect()
}

/// A warning about the first of these keys that is 0.
pub fn reaches_nobody(measure: &str, factors: &[(&str, f64)]) -> Option<String> {
    let (key, _) = factors.iter().find(|(_, value)| *value == 0.0)?;
    Some(format!("{measure} reaches nobody, because {measure}.{key} is 0"))
}
