//! A policy's measures. Most fields are named after their keys.

use super::{Day, durations::Duration, keys::Week};
use std::collections::BTreeMap;

/// One of the scenario's `test_types`, or `None` for the policy's own `tests`.
pub type TestKind = Option<usize>;

pub struct Policy {
    pub self_report: Option<SelfReport>,
    /// The number of people a day, and how they are tested.
    pub screening: Option<(usize, Round)>,
    /// The days between one person's turns, and how they are tested.
    pub routine_tests: Vec<(Day, Round)>,
    pub tests: Test,
    pub test_refusers: f64,
    pub priority: Vec<Use>,
    pub isolation: Order,
    pub until_recovered: bool,
    pub quarantine: Quarantine,
    pub tracing: Option<Tracing>,
    pub app: Option<Alert>,
    /// The delay before a post, and how the board works.
    pub bulletin: Option<(Duration, Alert)>,
    pub closure: Option<Closure>,
    pub response: Option<Response>,
    pub lockdown: Option<Lockdown>,
    /// `vaccination`, which has no name, and then the `campaigns`.
    pub campaigns: Vec<Vaccination>,
}

pub struct SelfReport {
    pub share: f64,
    pub delay_days: Duration,
    pub daily_chance: f64,
    pub before_contacts: bool,
    pub needs_test: bool,
    pub test: TestKind,
}

/// What random screening and routine tests have in common.
pub struct Round {
    pub name: String,
    pub groups: Vec<usize>,
    pub weekdays: Week,
    pub test: TestKind,
    pub pool_size: usize,
    pub before_contacts: bool,
    pub refusers: f64,
    pub while_awaiting: bool,
}

pub struct Test {
    pub sensitivity: f64,
    pub sensitivity_by_day: Option<Vec<f64>>,
    pub detect_after_days: Duration,
    pub linger_days: Duration,
    pub detect_from: DetectFrom,
    pub detect_days_before: Day,
    pub detection_limit: Option<f64>,
    pub pool_sensitivity: f64,
    pub specificity: f64,
    pub delay_days: Duration,
    pub capacity: usize,
}

pub enum DetectFrom {
    Infection,
    Infectious,
    Onset,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Use {
    SelfReport,
    Quarantine,
    Screening,
    Tracing,
}

pub struct Order {
    pub days: Duration,
    pub adherence: f64,
    pub refusers: f64,
    pub restart: bool,
}

pub struct Quarantine {
    pub order: Order,
    pub is_from_exposure: bool,
    /// By the layer's name.
    pub days_by_layer: BTreeMap<String, Duration>,
    pub exempt: Vec<String>,
    pub release_test_day: Option<Day>,
    pub daily_tests: bool,
    pub test_days: Vec<Day>,
    pub test: TestKind,
}

/// What is done to each person whom the tracers, a closure or a response reach.
#[derive(Clone, Copy, PartialEq)]
pub struct Action {
    /// One of the scenario's `treatments`, if `treat` is named.
    pub treatment: Option<usize>,
    pub quarantines: bool,
    pub monitors: bool,
    pub tests: bool,
    pub test: TestKind,
}

impl Action {
    pub fn is_only_a_test(&self) -> bool {
        self.treatment.is_none() && !self.quarantines && !self.monitors
    }
}

pub struct Tracing {
    pub depth: f64,
    pub window_days: Day,
    pub delay_days: Duration,
    pub cooperation: f64,
    pub recall: f64,
    pub reach: f64,
    pub min_minutes: f64,
    pub action: Action,
    pub recursive: bool,
    pub skip_confined: bool,
    pub backward_days: Day,
    pub capacity: usize,
    pub backlog_days: Day,
    pub catch_up_days: Day,
}

/// The app or the bulletin board.
pub struct Alert {
    /// The share of people who hold the app or read the board.
    pub users: f64,
    pub window_days: Day,
    pub cooperation: f64,
    pub recall: f64,
    pub min_minutes: f64,
    pub adherence: Option<f64>,
}

pub struct Closure {
    pub layer: Option<String>,
    pub cases: usize,
    pub window_days: Day,
    pub delay_days: Day,
    pub days: Day,
    pub quarantine: bool,
    pub action: Action,
    pub catch_up_days: Day,
}

#[derive(Clone, PartialEq)]
pub struct Response {
    pub cases: usize,
    pub window_days: Day,
    pub delay_days: Day,
    pub groups: Vec<usize>,
    pub recursive: bool,
    pub action: Action,
}

pub struct Lockdown {
    pub level: f64,
    pub high: Option<f64>,
    pub on: Option<f64>,
    pub off: Option<f64>,
}

#[derive(Clone)]
pub struct Vaccination {
    pub name: String,
    pub dose: usize,
    pub after_days: Day,
    pub per_day: usize,
    pub start_day: Day,
    /// The groups of each stage, which are served together.
    pub stages: Vec<Vec<usize>>,
    pub uptake: f64,
    pub delay_days: Day,
    pub against_infection: f64,
    pub against_severity: f64,
    pub half_life_days: f64,
}
