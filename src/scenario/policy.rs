//! `[policies.NAME]`: the measures that an authority takes.

use super::groups;
use super::known::Known;
use super::document::table::{Field, Table};
use super::testing::{self, Purpose, Routine, Screening, TestChoice, Tests};
use super::values::{Amount, Chance, Day};
use crate::error::Result;
use crate::random::Duration;

#[derive(Debug, Clone, PartialEq)]
pub struct Policy {
    pub name: String,
    pub self_report: Option<SelfReport>,
    pub screening: Option<Screening>,
    pub routine_tests: Vec<Routine>,
    pub tests: Tests,
    pub priority: [Purpose; 4],
    pub isolation: Confinement,
    pub until_recovered: bool,
    pub quarantine: Confinement,
    pub quarantine_tests: Option<(QuarantineTests, TestChoice)>,
    pub tracing: Option<Tracing>,
    pub app: Option<App>,
    pub closure: Option<Closure>,
    pub bulletin: Option<Bulletin>,
    pub lockdown: Option<Lockdown>,
    pub vaccination: Option<Vaccination>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SelfReport {
    pub share: Chance,
    pub delay_days: Duration,
    pub needs_test: bool,
    pub test: TestChoice,
}

/// Tests that shorten or replace quarantine.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum QuarantineTests {
    ReleaseOn(Day),
    Daily,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Confinement {
    pub days: Duration,
    pub adherence: Chance,
    pub restart: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Tracing {
    pub depth: f64,
    pub window_days: Day,
    pub delay_days: Duration,
    pub cooperation: Chance,
    pub recall: Chance,
    pub reach: Chance,
    pub min_minutes: f64,
    pub action: Action,
    pub recursive: bool,
    pub skip_confined: bool,
    pub backward_days: Day,
    pub capacity: Option<Amount>,
    pub backlog_days: Day,
    pub test: TestChoice,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct App {
    pub uptake: Chance,
    pub window_days: Day,
    pub cooperation: Chance,
    pub recall: Chance,
    pub min_minutes: f64,
    pub adherence: Option<Chance>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Closure {
    pub layer: Option<usize>,
    pub cases: usize,
    pub window_days: Day,
    pub delay_days: Day,
    pub days: Day,
    pub quarantine: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Vaccination {
    pub per_day: Amount,
    pub start_day: Day,
    /// In order of priority; empty for everyone at once.
    pub groups: Vec<usize>,
    pub uptake: Chance,
    pub vaccine: Vaccine,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Vaccine {
    pub delay_days: Day,
    pub against_infection: Chance,
    pub against_severity: Chance,
    pub half_life_days: Option<f64>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Action {
    Quarantine,
    Test,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Bulletin {
    pub window_days: Day,
    pub delay_days: Duration,
    pub cooperation: Chance,
    pub recall: Chance,
    pub subscribed: Chance,
    pub adherence: Option<Chance>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Lockdown {
    pub level: Chance,
    pub on_off: Option<OnOff>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct OnOff {
    pub high: Chance,
    pub on: Amount,
    pub off: Amount,
}

impl Tracing {
    /// For any one contact of a confirmed case.
    pub fn chance_to_reach(&self) -> f64 {
        self.cooperation.get() * self.recall.get() * self.reach.get()
    }
}

impl Policy {
    pub(super) fn read(name: &str, table: &Table, known: &Known) -> Result<Self> {
        let [tests, isolation, quarantine] =
            ["tests", "isolation", "quarantine"].map(|key| table.get(key)?.table());
        let (tests, isolation, quarantine) = (tests?, isolation?, quarantine?);
        Ok(Self {
            name: name.to_owned(),
            self_report: table
                .read_switch("self_report", |table| read_self_report(table, known))?,
            screening: table
                .read_switch("screening", |table| testing::read_screening(table, known))?,
            routine_tests: table.read_named("routine_tests", |name, table| {
                testing::read_routine(name, table, known)
            })?,
            tests: testing::read_tests(&tests)?,
            priority: testing::read_priority(&tests)?,
            isolation: read_confinement(&isolation)?,
            until_recovered: isolation.get("until_recovered")?.flag()?,
            quarantine: read_confinement(&quarantine)?,
            quarantine_tests: read_quarantine_tests(&quarantine, known)?,
            tracing: table.read_switch("tracing", |table| read_tracing(table, known))?,
            app: table.read_switch("app", read_app)?,
            closure: table.read_switch("closure", |table| read_closure(table, known))?,
            bulletin: table.read_switch("bulletin", read_bulletin)?,
            lockdown: table.read_switch("lockdown", read_lockdown)?,
            vaccination: table
                .read_switch("vaccination", |table| read_vaccination(table, known))?,
        })
    }

    /// As it is before its first day.
    pub(super) fn without_measures(self) -> Self {
        Self {
            self_report: None,
            screening: None,
            routine_tests: Vec::new(),
            tracing: None,
            app: None,
            closure: None,
            bulletin: None,
            lockdown: None,
            vaccination: None,
            ..self
        }
    }

    pub fn can_detect(&self) -> bool {
        self.self_report.is_some() || self.screening.is_some() || !self.routine_tests.is_empty()
    }

    /// The test that each measure asks for, if it asks for any.
    pub fn tests_used(&self) -> Vec<TestChoice> {
        let tracing = self.tracing.filter(|tracing| {
            tracing.action == Action::Test || tracing.backward_days > tracing.window_days
        });
        let single = [
            self.self_report.filter(|report| report.needs_test).map(|report| report.test),
            self.screening.map(|screening| screening.sampling.test),
            self.quarantine_tests.map(|(_, test)| test),
            tracing.map(|tracing| tracing.test),
        ];
        single
            .into_iter()
            .flatten()
            .chain(self.routine_tests.iter().map(|routine| routine.sampling.test))
            .collect()
    }
}

fn read_self_report(table: &Table, known: &Known) -> Result<SelfReport> {
    Ok(SelfReport {
        share: table.get("share")?.chance()?,
        delay_days: table.get("delay_days")?.duration()?,
        needs_test: table.get("needs_test")?.flag()?,
        test: testing::read_choice(table, known)?,
    })
}

fn read_quarantine_tests(
    table: &Table,
    known: &Known,
) -> Result<Option<(QuarantineTests, TestChoice)>> {
    let test = testing::read_choice(table, known)?;
    if table.get("daily_tests")?.flag()? {
        table.at_most_one_of("daily_tests", "release_test_day")?;
        return Ok(Some((QuarantineTests::Daily, test)));
    }
    Ok(table
        .read_optional("release_test_day", Field::whole)?
        .map(|day| (QuarantineTests::ReleaseOn(day), test)))
}

fn read_app(table: &Table) -> Result<App> {
    Ok(App {
        uptake: table.get("uptake")?.chance()?,
        window_days: table.get("window_days")?.whole()?,
        cooperation: table.get("cooperation")?.chance()?,
        recall: table.get("recall")?.chance()?,
        min_minutes: table.get("min_minutes")?.number()?,
        adherence: table.read_optional("adherence", Field::chance)?,
    })
}

fn read_closure(table: &Table, known: &Known) -> Result<Closure> {
    let layers: Vec<&str> = known.layers.iter().map(|layer| layer.name.as_str()).collect();
    Ok(Closure {
        layer: table
            .read_optional("layer", |field| field.find(&field.text()?, &layers, "contacts"))?,
        cases: table.get("cases")?.whole()?,
        window_days: table.get("window_days")?.whole()?,
        delay_days: table.get("delay_days")?.whole()?,
        days: table.get("days")?.whole()?,
        quarantine: table.get("quarantine")?.flag()?,
    })
}

fn read_vaccination(table: &Table, known: &Known) -> Result<Vaccination> {
    Ok(Vaccination {
        per_day: table.get("per_day")?.amount()?,
        start_day: table.get("start_day")?.whole()?,
        groups: table
            .read_optional("groups", |field| groups::read_list(field, known.groups))?
            .unwrap_or_default(),
        uptake: table.get("uptake")?.chance()?,
        vaccine: Vaccine {
            delay_days: table.get("delay_days")?.whole()?,
            against_infection: table.get("against_infection")?.chance()?,
            against_severity: table.get("against_severity")?.chance()?,
            half_life_days: table.read_optional("half_life_days", Field::number)?,
        },
    })
}

fn read_confinement(table: &Table) -> Result<Confinement> {
    Ok(Confinement {
        days: table.get("days")?.duration()?,
        adherence: table.get("adherence")?.chance()?,
        restart: table.get("restart")?.flag()?,
    })
}

fn read_tracing(table: &Table, known: &Known) -> Result<Tracing> {
    Ok(Tracing {
        depth: table.get("depth")?.number()?,
        window_days: table.get("window_days")?.whole()?,
        delay_days: table.get("delay_days")?.duration()?,
        cooperation: table.get("cooperation")?.chance()?,
        recall: table.get("recall")?.chance()?,
        reach: table.get("reach")?.chance()?,
        min_minutes: table.get("min_minutes")?.number()?,
        action: if table.get("action")?.choice()? == "test" {
            Action::Test
        } else {
            Action::Quarantine
        },
        recursive: table.get("recursive")?.flag()?,
        skip_confined: table.get("skip_confined")?.flag()?,
        backward_days: table.get("backward_days")?.whole()?,
        capacity: table.read_optional("capacity", Field::amount)?,
        backlog_days: table.get("backlog_days")?.whole()?,
        test: testing::read_choice(table, known)?,
    })
}

fn read_bulletin(table: &Table) -> Result<Bulletin> {
    Ok(Bulletin {
        window_days: table.get("window_days")?.whole()?,
        delay_days: table.get("delay_days")?.duration()?,
        cooperation: table.get("cooperation")?.chance()?,
        recall: table.get("recall")?.chance()?,
        subscribed: table.get("subscribed")?.chance()?,
        adherence: table.read_optional("adherence", Field::chance)?,
    })
}

fn read_lockdown(table: &Table) -> Result<Lockdown> {
    let switches = ["high", "on", "off"].iter().any(|key| table.optional(key).is_some());
    let on_off = || {
        Ok(OnOff {
            high: table.get("high")?.chance()?,
            on: table.get("on")?.amount()?,
            off: table.get("off")?.amount()?,
        })
    };
    Ok(Lockdown {
        level: table.get("level")?.chance()?,
        on_off: switches.then(on_off).transpose()?,
    })
}
