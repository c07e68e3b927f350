//! A policy's measures. Most fields are named after their keys.

use super::{Day, durations::Duration, keys::Week};

/// One of the scenario's `test_types`, or `None` for the policy's own `tests`.
pub type TestKind = Option<usize>;

pub struct Policy {
    pub self_report: Option<SelfReport>,
    /// The number of people a day, and how they are tested.
    pub screening: Option<(usize, Round)>,
    /// The days between one person's turns, and how they are tested.
    pub routine_tests: Vec<(Day, Round)>,
    pub tests: Test,
    pub priority: Vec<Use>,
    pub isolation: Order,
    pub until_recovered: bool,
    pub quarantine: Order,
    pub release_test_day: Option<Day>,
    pub daily_tests: bool,
    pub quarantine_test: TestKind,
    pub tracing: Option<Tracing>,
    pub app: Option<Alert>,
    /// The delay before a post, and how the board works.
    pub bulletin: Option<(Duration, Alert)>,
    pub closure: Option<Closure>,
    pub lockdown: Option<Lockdown>,
    pub vaccination: Option<Vaccination>,
}

pub struct SelfReport {
    pub share: f64,
    pub delay_days: Duration,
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
}

pub struct Test {
    pub sensitivity: f64,
    pub sensitivity_by_day: Option<Vec<f64>>,
    pub detect_after_days: Duration,
    pub linger_days: Duration,
    pub specificity: f64,
    pub delay_days: Duration,
    pub capacity: usize,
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
    pub restart: bool,
}

pub struct Tracing {
    pub depth: f64,
    pub window_days: Day,
    pub delay_days: Duration,
    pub cooperation: f64,
    pub recall: f64,
    pub reach: f64,
    pub min_minutes: f64,
    pub tests_contacts: bool,
    pub recursive: bool,
    pub skip_confined: bool,
    pub backward_days: Day,
    pub capacity: usize,
    pub backlog_days: Day,
    pub test: TestKind,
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
}

pub struct Lockdown {
    pub level: f64,
    pub high: Option<f64>,
    pub on: Option<f64>,
    pub off: Option<f64>,
}

pub struct Vaccination {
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
