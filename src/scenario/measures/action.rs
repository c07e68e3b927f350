//! What tracing, a closure or a response does to each person whom it reaches.

use super::measure::{Surroundings, raised};
use crate::error::Result;
use crate::scenario::document::schema::Shape;
use crate::scenario::document::table::Table;
use crate::scenario::keys::{TEXT, keys, of};
use crate::scenario::known::Known;
use crate::scenario::test_types::{TEST, TestChoice, chosen_test};
use crate::scenario::treatments::chosen_treatment;

const ACTIONS: [&str; 4] = ["quarantine", "test", "monitor", "treat"];

keys! {
    #[derive(Debug, Clone, Copy, PartialEq)]
    pub struct Care {
        /// What is done to those reached: one or more, as in `"quarantine, treat"`.
        action: Actions = of(Shape::Choice(&ACTIONS)).or_word("quarantine") => actions,
        /// Which of `treatments` they are offered, with `"treat"`.
        treatment: Option<usize> = TEXT => chosen_treatment,
        test: TestChoice = TEST => chosen_test,
    }
    check names_its_treatment
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Actions {
    pub quarantine: bool,
    pub test: bool,
    pub monitor: bool,
    pub treat: bool,
}

fn actions(table: &Table, key: &str, _: &Known) -> Result<Actions> {
    let chosen = table.get(key)?.choices()?;
    let [quarantine, test, monitor, treat] = ACTIONS.map(|action| chosen.contains(&action));
    Ok(Actions { quarantine, test, monitor, treat })
}

fn names_its_treatment(care: &Care, table: &Table) -> Result<()> {
    if care.action.treat { table.get("treatment").map(drop) } else { Ok(()) }
}

impl Care {
    pub fn only_tests(&self) -> bool {
        let Actions { quarantine, monitor, treat, .. } = self.action;
        !(quarantine || monitor || treat)
    }

    pub fn only_quarantines(&self) -> bool {
        let Actions { test, monitor, treat, .. } = self.action;
        !(test || monitor || treat)
    }

    /// Whether it can confirm anyone.
    pub fn finds_cases(&self) -> bool {
        self.action.test || self.action.monitor
    }

    pub fn test_used(&self) -> Option<TestChoice> {
        self.action.test.then_some(self.test)
    }

    pub fn treatment_used(&self) -> Option<usize> {
        self.treatment.filter(|_| self.action.treat)
    }

    /// Whether it draws on `quarantine`, as watching does for its length.
    pub(super) fn quarantines(&self, around: &Surroundings) -> bool {
        let tests_may_run_out = around.test_capacity.is_some()
            || self.test.is_some_and(|test| around.test_types[test].capacity.is_some());
        self.action.quarantine || self.action.monitor || (self.action.test && tests_may_run_out)
    }

    pub(super) fn warnings(
        &self,
        measure: &str,
        tests: bool,
        around: &Surroundings,
    ) -> Vec<String> {
        let problems = raised([
            (self.test.is_some() && !tests, "test has no effect without action = \"test\""),
            (
                self.treatment.is_some() && !self.action.treat,
                "treatment has no effect without action = \"treat\"",
            ),
            (
                self.action.monitor && !around.anyone_has_symptoms,
                "action = \"monitor\" cannot find a case, because disease.symptomatic is 0",
            ),
        ]);
        problems.iter().map(|problem| format!("{measure}.{problem}")).collect()
    }
}
