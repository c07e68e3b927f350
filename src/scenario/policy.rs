//! `[policies.NAME]`: the measures that an authority takes.

use super::changes::Change;
use super::document::schema::{KeySpec, Shape, joined};
use super::document::table::{Field, Table};
use super::keys::{
    FromTable, TEXT, days_from, keys, named_tables, of, section, switch, table_name,
};
use super::known::Known;
use super::measures::action::Care;
use super::measures::app::App;
use super::measures::bulletin::Bulletin;
use super::measures::closure::Closure;
use super::measures::isolation::Isolation;
use super::measures::lockdown::Lockdown;
use super::measures::measure::Measure;
use super::measures::quarantine::Quarantine;
use super::measures::response::Response;
use super::measures::routine_tests::Routine;
use super::measures::screening::Screening;
use super::measures::self_report::SelfReport;
use super::measures::testing::Tests;
use super::measures::tracing::Tracing;
use super::measures::vaccination::{Campaign, Round, Vaccination};
use super::test_types::TestChoice;
use super::values::Day;
use crate::error::Result;

keys! {
    #[derive(Debug, Clone, PartialEq)]
    pub struct Policy {
        name: String => table_name,
        /// People with symptoms come forward. Off unless present.
        self_report: Option<SelfReport> = switch::<SelfReport>(),
        /// People are tested at random. Off unless present.
        screening: Option<Screening> = switch::<Screening>(),
        /// People are tested in turn, to a timetable.
        routine_tests: Vec<Routine> = of(Shape::Named(Routine::KEYS)) => named_tables,
        /// What a test can do.
        tests: Tests = section::<Tests>(),
        /// What confirmed cases are ordered to do.
        isolation: Isolation = section::<Isolation>(),
        /// What their contacts are ordered to do.
        quarantine: Quarantine = section::<Quarantine>(),
        /// Confirmed cases name their contacts. Off unless present.
        tracing: Option<Tracing> = switch::<Tracing>(),
        /// Phones warn a case's contacts at once. Off unless present.
        app: Option<App> = switch::<App>(),
        /// A class or place is shut after a case. Off unless present.
        closure: Option<Closure> = switch::<Closure>(),
        /// After a case, something is done to everyone. Off unless present.
        response: Option<Response> = switch::<Response>(),
        /// Confirmed cases post the places they visited. Off unless present.
        bulletin: Option<Bulletin> = switch::<Bulletin>(),
        /// Everyone has fewer contacts. Off unless present.
        lockdown: Option<Lockdown> = switch::<Lockdown>(),
        /// People are vaccinated, group by group. Off unless present.
        vaccination: Option<Vaccination> = switch::<Vaccination>(),
        /// More vaccines, second doses and boosters, each given like `vaccination`.
        campaigns: Vec<Campaign> = of(Shape::Named(Campaign::KEYS)) => named_tables,
        /// Numbers, by name, for a measure of your own in Python or Rust. They can be varied like any other.
        own: Vec<(String, f64)> = of(Shape::Values) => named_numbers,
        /// Says which measure of your own was used. It is set for you, and holds no code.
        own_measure: Option<String> = TEXT,
    }
}

fn named_numbers(table: &Table, key: &str, _: &Known) -> Result<Vec<(String, f64)>> {
    let Some(all) = table.optional(key) else { return Ok(Vec::new()) };
    let number = |(name, field): (&str, Field)| {
        Ok((name.to_owned(), all.member(name, Shape::ANY_NUMBER).unwrap_or(field).factor()?))
    };
    all.members()?.into_iter().map(number).collect()
}

/// A policy's measures, and the keys that its timeline reads.
pub const POLICY_TABLE: &[KeySpec] = joined![
    &[
        TEXT.called("title", "What the finding calls it, in plain words; its name if left out."),
        TEXT.called(
            "like",
            "Another policy to copy. Keys beside it win, and `false` takes one away."
        ),
        days_from(1.0).called("start_day", "Nothing is done before this day; day 1 if left out."),
        TEXT.called("start_date", "The same as a date; it needs the scenario's `start_date`."),
    ],
    Policy::KEYS,
    &[of(Shape::Named(Change::KEYS)).called(
        "changes",
        "Changes of this policy's measures, or of contacts or transmission under it."
    )],
];

impl Policy {
    /// Those that are on, and `quarantine`, which may ask for tests.
    pub(super) fn measures(&self) -> impl Iterator<Item = &dyn Measure> {
        fn if_on(measure: &Option<impl Measure>) -> Option<&dyn Measure> {
            measure.as_ref().map(|measure| measure as _)
        }
        let single = [
            if_on(&self.self_report),
            if_on(&self.screening),
            if_on(&self.tracing),
            if_on(&self.app),
            if_on(&self.closure),
            if_on(&self.response),
            if_on(&self.bulletin),
            Some(&self.quarantine),
            if_on(&self.vaccination),
            if_on(&self.lockdown),
        ];
        let routines = self.routine_tests.iter().map(|routine| routine as _);
        let campaigns = self.campaigns.iter().map(|campaign| campaign as _);
        single.into_iter().flatten().chain(routines).chain(campaigns)
    }

    /// As it is before its first day.
    pub(super) fn without_measures(self) -> Self {
        Self {
            name: self.name,
            self_report: None,
            screening: None,
            routine_tests: Vec::new(),
            tests: self.tests,
            isolation: self.isolation,
            quarantine: self.quarantine,
            tracing: None,
            app: None,
            closure: None,
            response: None,
            bulletin: None,
            lockdown: None,
            vaccination: None,
            campaigns: Vec::new(),
            own: Vec::new(),
            own_measure: None,
        }
    }

    pub fn does_nothing(&self) -> bool {
        *self == self.clone().without_measures()
    }

    /// Whether the two differ at most in name.
    pub fn acts_as(&self, other: &Self) -> bool {
        *self == Self { name: self.name.clone(), ..other.clone() }
    }

    /// The most days over which any measure takes up earlier cases.
    pub fn catch_up_days(&self) -> Day {
        let of_tracing = self.tracing.as_ref().map_or(0, |tracing| tracing.catch_up_days);
        of_tracing.max(self.closure.map_or(0, |closure| closure.catch_up_days))
    }

    /// In the order in which they act each morning.
    pub fn rounds_of_vaccine(&self) -> impl Iterator<Item = Round<'_>> {
        let first = |spec| Round { name: None, dose: 1, after_days: 0, spec };
        self.vaccination.iter().map(first).chain(self.campaigns.iter().map(Campaign::round))
    }

    /// Such a measure may use any test or treatment, and reach anyone.
    pub fn has_own_measure(&self) -> bool {
        self.own_measure.is_some()
    }

    pub fn can_detect(&self) -> bool {
        self.has_own_measure() || self.measures().any(Measure::finds_cases)
    }

    /// Whether a case can lead to anyone else.
    pub fn reaches_others(&self) -> bool {
        let Self { tracing, app, closure, response, bulletin, .. } = self;
        tracing.is_some()
            || app.is_some()
            || closure.is_some()
            || response.is_some()
            || bulletin.is_some()
            || self.has_own_measure()
    }

    /// What each measure that has an `action` does to those whom it reaches.
    pub fn cares(&self) -> impl Iterator<Item = Care> {
        let of_closure =
            self.closure.filter(|closure| closure.quarantine).map(|closure| closure.care);
        let of_tracing = self.tracing.as_ref().map(|tracing| tracing.care);
        [of_tracing, of_closure, self.response.map(|response| response.care)].into_iter().flatten()
    }

    pub fn gives(&self, treatment: usize) -> bool {
        self.cares().any(|care| care.treatment_used() == Some(treatment))
    }

    /// The test that each measure asks for, if it asks for any.
    pub fn tests_used(&self) -> Vec<TestChoice> {
        self.measures().filter_map(Measure::test_used).collect()
    }
}
