//! `[policies.NAME]`: the measures that an authority takes.

use super::table::{Field, Table};
use super::values::{Amount, Chance, Day};
use crate::error::Result;
use crate::random::Duration;

#[derive(Debug, Clone, PartialEq)]
pub struct Policy {
    pub name: String,
    pub self_report: Option<SelfReport>,
    pub screening: Option<Screening>,
    pub tests: Tests,
    pub isolation: Confinement,
    pub until_recovered: bool,
    pub quarantine: Confinement,
    pub tracing: Option<Tracing>,
    pub bulletin: Option<Bulletin>,
    pub lockdown: Option<Lockdown>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SelfReport {
    pub share: Chance,
    pub delay_days: Duration,
    pub needs_test: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Screening {
    pub per_day: Amount,
    pub wait_days: Option<Duration>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Tests {
    pub sensitivity: Chance,
    pub specificity: Chance,
    pub delay_days: Duration,
    pub capacity: Option<Amount>,
    pub detect_after_days: Duration,
    pub linger_days: Duration,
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
    pub(super) fn read(name: &str, table: &Table) -> Result<Self> {
        let isolation = table.get("isolation")?.table()?;
        Ok(Self {
            name: name.to_owned(),
            self_report: table.read_switch("self_report", read_self_report)?,
            screening: table.read_switch("screening", read_screening)?,
            tests: read_tests(&table.get("tests")?.table()?)?,
            isolation: read_confinement(&isolation)?,
            until_recovered: isolation.get("until_recovered")?.flag()?,
            quarantine: read_confinement(&table.get("quarantine")?.table()?)?,
            tracing: table.read_switch("tracing", read_tracing)?,
            bulletin: table.read_switch("bulletin", read_bulletin)?,
            lockdown: table.read_switch("lockdown", read_lockdown)?,
        })
    }

    pub fn can_detect(&self) -> bool {
        self.self_report.is_some() || self.screening.is_some()
    }
}

fn read_self_report(table: &Table) -> Result<SelfReport> {
    Ok(SelfReport {
        share: table.get("share")?.chance()?,
        delay_days: table.get("delay_days")?.duration()?,
        needs_test: table.get("needs_test")?.flag()?,
    })
}

fn read_screening(table: &Table) -> Result<Screening> {
    Ok(Screening {
        per_day: table.get("per_day")?.amount()?,
        wait_days: table.read_optional("wait_days", Field::duration)?,
    })
}

fn read_tests(table: &Table) -> Result<Tests> {
    Ok(Tests {
        sensitivity: table.get("sensitivity")?.chance()?,
        specificity: table.get("specificity")?.chance()?,
        delay_days: table.get("delay_days")?.duration()?,
        capacity: table.read_optional("capacity", Field::amount)?,
        detect_after_days: table.get("detect_after_days")?.duration()?,
        linger_days: table.get("linger_days")?.duration()?,
    })
}

fn read_confinement(table: &Table) -> Result<Confinement> {
    Ok(Confinement {
        days: table.get("days")?.duration()?,
        adherence: table.get("adherence")?.chance()?,
        restart: table.get("restart")?.flag()?,
    })
}

fn read_tracing(table: &Table) -> Result<Tracing> {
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
