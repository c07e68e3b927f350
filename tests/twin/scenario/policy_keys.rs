//! Reads a policy's measures, with their defaults.

use super::keys::Keys;
use super::policy::{Alert, Closure, Lockdown, Order, Policy, Round, SelfReport};
use super::policy::{Test, TestKind, Tracing, Use, Vaccination};
use super::{Scenario, chosen_groups};

impl Policy {
    pub fn read(keys: &mut Keys, scenario: &Scenario) -> Policy {
        let mut tests = keys.table("tests");
        let mut isolation = keys.table("isolation");
        let mut quarantine = keys.table("quarantine");
        let routine = |mut keys: Keys| {
            (keys.days("every_days").unwrap_or(1), Round::read(&mut keys, scenario))
        };
        Policy {
            self_report: keys.optional("self_report", |keys| SelfReport {
                share: keys.or("share", 1.0),
                delay_days: keys.duration_or("delay_days", 0.0),
                needs_test: keys.flag("needs_test", false),
                test: read_test_kind(keys, scenario),
            }),
            screening: keys.optional("screening", |keys| {
                let round = Round::read(keys, scenario);
                (keys.amount("per_day", scenario.size_of(&round.groups)).expect("`per_day`"), round)
            }),
            routine_tests: keys.named("routine_tests").map(routine).collect(),
            tests: Test::read(&mut tests, scenario.size),
            priority: read_priority(&mut tests),
            isolation: Order::read(&mut isolation),
            until_recovered: isolation.flag("until_recovered", false),
            quarantine: Order::read(&mut quarantine),
            release_test_day: quarantine.days("release_test_day"),
            daily_tests: quarantine.flag("daily_tests", false),
            quarantine_test: read_test_kind(&mut quarantine, scenario),
            tracing: keys.optional("tracing", |keys| Tracing::read(keys, scenario)),
            app: keys.optional("app", |keys| Alert::read(keys.required("uptake"), keys)),
            bulletin: keys.optional("bulletin", |keys| {
                (keys.duration_or("delay_days", 0.0), Alert::read(keys.or("subscribed", 1.0), keys))
            }),
            closure: keys.optional("closure", |keys| Closure {
                layer: keys.text("layer"),
                cases: keys.or("cases", 1.0) as usize,
                window_days: keys.days("window_days").unwrap_or(10),
                delay_days: keys.days("delay_days").unwrap_or(0),
                days: keys.days("days").unwrap_or(14),
                quarantine: keys.flag("quarantine", true),
            }),
            lockdown: keys.optional("lockdown", |keys| Lockdown {
                level: keys.or("level", 0.0),
                high: keys.number("high"),
                on: keys.unrounded_amount("on", scenario.size),
                off: keys.unrounded_amount("off", scenario.size),
            }),
            vaccination: keys.optional("vaccination", |keys| Vaccination::read(keys, scenario)),
        }
    }
}

impl Round {
    fn read(keys: &mut Keys, scenario: &Scenario) -> Round {
        Round {
            name: keys.name.clone(),
            groups: chosen_groups(&scenario.groups, keys.names("groups")),
            weekdays: keys.weekdays(),
            test: read_test_kind(keys, scenario),
            pool_size: keys.or("pool_size", 1.0) as usize,
        }
    }
}

impl Test {
    pub fn read(keys: &mut Keys, people: usize) -> Test {
        Test {
            sensitivity: keys.or("sensitivity", 1.0),
            sensitivity_by_day: keys.numbers("sensitivity_by_day"),
            detect_after_days: keys.duration_or("detect_after_days", 0.0),
            linger_days: keys.duration_or("linger_days", 0.0),
            specificity: keys.or("specificity", 1.0),
            delay_days: keys.duration_or("delay_days", 0.0),
            capacity: keys.amount("capacity", people).unwrap_or(usize::MAX),
        }
    }
}

impl Order {
    fn read(keys: &mut Keys) -> Order {
        Order {
            days: keys.duration_or("days", 14.0),
            adherence: keys.or("adherence", 1.0),
            restart: keys.flag("restart", true),
        }
    }
}

impl Tracing {
    fn read(keys: &mut Keys, scenario: &Scenario) -> Tracing {
        Tracing {
            depth: keys.or("depth", 1.0),
            window_days: keys.days("window_days").unwrap_or(10),
            delay_days: keys.duration_or("delay_days", 0.0),
            cooperation: keys.or("cooperation", 1.0),
            recall: keys.or("recall", 1.0),
            reach: keys.or("reach", 1.0),
            min_minutes: keys.or("min_minutes", 0.0),
            tests_contacts: keys.text("action").is_some_and(|action| action == "test"),
            recursive: keys.flag("recursive", true),
            skip_confined: keys.flag("skip_confined", false),
            backward_days: keys.days("backward_days").unwrap_or(0),
            capacity: keys.amount("capacity", scenario.size).unwrap_or(usize::MAX),
            backlog_days: keys.days("backlog_days").unwrap_or(7),
            test: read_test_kind(keys, scenario),
        }
    }
}

impl Alert {
    fn read(users: f64, keys: &mut Keys) -> Alert {
        Alert {
            users,
            window_days: keys.days("window_days").unwrap_or(10),
            cooperation: keys.or("cooperation", 1.0),
            recall: keys.or("recall", 1.0),
            min_minutes: keys.or("min_minutes", 0.0),
            adherence: keys.number("adherence"),
        }
    }
}

impl Vaccination {
    fn read(keys: &mut Keys, scenario: &Scenario) -> Vaccination {
        let stage = |names| chosen_groups(&scenario.groups, names);
        Vaccination {
            per_day: keys.amount("per_day", scenario.size).expect("`per_day`"),
            start_day: keys.days("start_day").unwrap_or(1),
            stages: match keys.names("groups") {
                Some(names) => names.into_iter().map(|name| stage(Some(vec![name]))).collect(),
                None => vec![stage(None)],
            },
            uptake: keys.or("uptake", 1.0),
            delay_days: keys.days("delay_days").unwrap_or(0),
            against_infection: keys.or("against_infection", 0.0),
            against_severity: keys.or("against_severity", 0.0),
            half_life_days: keys.or("half_life_days", f64::INFINITY),
        }
    }
}

fn read_test_kind(keys: &mut Keys, scenario: &Scenario) -> TestKind {
    let named = |name| scenario.test_types.iter().position(|kind| kind.name == name);
    keys.text("test").map(|name| named(name).expect("one of `test_types`"))
}

fn read_priority(tests: &mut Keys) -> Vec<Use> {
    let named = tests.names("priority").unwrap_or_default();
    let mut uses = [
        ("self_report", Use::SelfReport),
        ("quarantine", Use::Quarantine),
        ("screening", Use::Screening),
        ("tracing", Use::Tracing),
    ];
    assert!(named.iter().all(|name| uses.iter().any(|known| known.0 == name)), "{named:?}");
    uses.sort_by_key(|(name, _)| {
        named.iter().position(|first| first == name).unwrap_or(usize::MAX)
    });
    uses.map(|(_, purpose)| purpose).into()
}
