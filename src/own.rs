//! A measure of one's own: what it sees and does, and how a study holds its code.

use std::fmt;

use crate::error::Error;

/// What a measure of one's own may fail with. It becomes the `source` of the study's error.
pub type Failure = Box<dyn std::error::Error + Send + Sync>;

/// Only the engine implements `Evening`, so methods can be added to it.
pub trait Sealed {}

/// One evening of one run, as a health authority has it. People are numbered from 0.
///
/// A call with a name that the scenario lacks, or a number out of range, is an error.
pub trait Evening: Sealed {
    /// Today. Days run from 1.
    fn day(&self) -> u32;

    /// One of the numbers in the policy's `own` table.
    fn parameter(&self, name: &str) -> Result<f64, Error>;

    /// Those who were confirmed today, in random order, and then any whom this measure's tests confirm.
    fn confirmed(&self) -> &[u32];

    /// Those who came forward with symptoms today, whether or not that confirmed them.
    fn reports(&self) -> &[u32];

    /// The results that came today, and then any that come at once of this measure's tests.
    fn results(&self) -> &[TestResult];

    /// Everyone in one of the scenario's groups, or else everyone at all.
    fn people(&self, group: Option<&str>) -> Result<Vec<u32>, Error>;

    /// The name of the person's group, if the scenario has groups.
    fn group_of(&self, person: u32) -> Result<Option<&str>, Error>;

    /// The members of each class, ward or workplace of a layer that has fixed ones.
    fn classes(&self, layer: &str) -> Result<Vec<Vec<u32>>, Error>;

    /// Shuts the person's class, ward or workplace in this layer for `days` from tomorrow, and
    /// confines nobody. It never shortens a closure. False if they have none there.
    fn close(&mut self, layer: &str, person: u32, days: u32) -> Result<bool, Error>;

    /// Whom the person met in the last `days`, up to 60, in one `layer` or in any, most recent first.
    /// Each is found with `chance`, and counts as `traced` unless they are isolated as a case already.
    fn contacts(
        &mut self,
        person: u32,
        days: u32,
        chance: f64,
        layer: Option<&str>,
    ) -> Result<Vec<u32>, Error>;

    /// Tests someone with one of `test_types`, or else the policy's own test. A positive result
    /// confirms them. False if the rules or the day's capacity allow no test.
    fn test(&mut self, person: u32, test: Option<&str>) -> Result<bool, Error>;

    /// One test for all of these people who are not confined, as of their wastewater. Its result
    /// has this `name`, and confirms nobody. False if no test is left today.
    fn sample(&mut self, name: &str, people: &[u32], test: Option<&str>) -> Result<bool, Error>;

    /// Orders someone to stay in for `days` from tomorrow, which they obey with `chance`. The
    /// dead, and cases who are isolated already, are passed over.
    fn quarantine(&mut self, person: u32, days: u32, chance: f64) -> Result<(), Error>;

    /// Offers one of `treatments`, and says whether it is taken.
    fn treat(&mut self, person: u32, treatment: &str) -> Result<bool, Error>;

    /// Cuts everyone's contacts by `level` for `days` from tomorrow, in place of this measure's
    /// last such order. If the policy's own lockdown is higher, that holds.
    fn lockdown(&mut self, level: f64, days: u32) -> Result<(), Error>;

    /// A number from 0 to 1 that depends only on the run, today, `purpose` and `about`. Every
    /// policy meets the same. If it is `lasting`, it is the same on every day.
    fn luck(&self, purpose: &str, about: &[i64], lasting: bool) -> f64;

    /// Sets today's value of the daily series `own.NAME`.
    fn record(&mut self, name: &str, value: f64) -> Result<(), Error>;
}

/// The result of one person's test, or of a sample.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct TestResult {
    /// `None` for a sample.
    pub person: Option<u32>,
    /// The name that a sample was given.
    pub sample: Option<String>,
    /// What the test said, rightly or not.
    pub positive: bool,
    /// Which of `test_types` it was; `None` for the policy's own test.
    pub test: Option<String>,
    /// The day on which it was taken.
    pub day: u32,
}

pub trait Code: Send + Sync {
    fn call(&mut self, evening: &mut dyn Evening) -> Result<(), Failure>;

    fn copy(&self) -> Box<dyn Code>;
}

impl<F> Code for F
where
    F: FnMut(&mut dyn Evening) -> Result<(), Failure> + Clone + Send + Sync + 'static,
{
    fn call(&mut self, evening: &mut dyn Evening) -> Result<(), Failure> {
        self(evening)
    }

    fn copy(&self) -> Box<dyn Code> {
        Box::new(self.clone())
    }
}

/// A measure with its state. Each run, and each copy of a run, has a clone.
pub struct OwnMeasure {
    /// The value of its policy's `own_measure`.
    pub label: String,
    /// It holds the state too.
    pub code: Box<dyn Code>,
}

impl Clone for OwnMeasure {
    fn clone(&self) -> Self {
        Self { label: self.label.clone(), code: self.code.copy() }
    }
}

impl fmt::Debug for OwnMeasure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.label)
    }
}
