//! The names of a scenario's things, for the words of one stage of a policy.

use crate::report::numbers::{listed, plain};
use crate::scenario::{Amount, EngineKind, GroupSet, Policy, Settings, TestChoice, spoken_name};

#[derive(Clone, Copy)]
pub struct Wording<'a> {
    pub settings: &'a Settings,
    pub policy: &'a Policy,
    pub population: u32,
    /// False for a response, which reaches people without knowing whom they met, where or when.
    pub knows_contacts: bool,
}

impl Wording<'_> {
    /// The other engines hold cases, and remember their contacts, until they recover.
    pub fn counts_days(&self) -> bool {
        self.settings.engines[0] == EngineKind::Agents
    }

    /// Of tests, doses or interviews, which may have been written as a share of the people.
    pub fn count(&self, amount: Amount) -> String {
        plain(amount.people(self.population).into())
    }

    pub fn people(&self) -> String {
        self.settings.report.people.clone().unwrap_or("people".to_owned())
    }

    /// `None` for everyone.
    pub fn groups(&self, set: GroupSet) -> Option<String> {
        let all = self.settings.groups.iter().enumerate();
        let names = Vec::from_iter(
            all.filter(|(index, _)| set.contains(*index)).map(|(_, group)| &group.name),
        );
        (names.len() < self.settings.groups.len()).then(|| listed(&names))
    }

    pub fn with(&self, test: TestChoice) -> String {
        test.map_or(String::new(), |index| {
            format!(" with the {} test", spoken_name(&self.settings.test_types[index].name))
        })
    }

    /// Whether a day's tests of this type can run out.
    pub fn is_limited(&self, test: TestChoice) -> bool {
        self.policy.tests.capacity.is_some()
            || test.is_some_and(|index| self.settings.test_types[index].capacity.is_some())
    }
}
