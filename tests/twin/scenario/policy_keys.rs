//! Reads a policy's measures, with their defaults.

use super::keys::Keys;
use super::policy::{Action, Alert, Closure, DetectFrom, Lockdown, Order, Policy, Quarantine};
use super::policy::{Response, Round, SelfReport, Test, TestKind, Tracing, Use, Vaccination};
use super::{Day, Scenario, chosen_groups, treatments::treatment_named};

impl Policy {
    pub fn read(keys: &mut Keys, scenario: &Scenario) -> Policy {
        let mut tests = keys.table("tests");
        let mut isolation = keys.table("isolation");
        let routine = |mut keys: Keys| {
            let while_awaiting = keys.flag("while_awaiting", false);
            let round = Round { while_awaiting, ..Round::read(&mut keys, scenario) };
            (keys.days("every_days").unwrap_or(1), round)
        };
        Policy {
            self_report: keys.optional("self_report", |keys| SelfReport {
                share: keys.or("share", 1.0),
                delay_days: keys.duration_or("delay_days", 0.0),
                daily_chance: keys.or("daily_chance", 1.0),
                before_contacts: keys.flag("before_contacts", false),
                needs_test: keys.flag("needs_test", false),
                test: read_test_kind(keys, scenario),
            }),
            screening: keys.optional("screening", |keys| {
                let round = Round::read(keys, scenario);
                (keys.amount("per_day", scenario.size_of(&round.groups)).expect("`per_day`"), round)
            }),
            routine_tests: keys.named("routine_tests").map(routine).collect(),
            tests: Test::read(&mut tests, scenario.size),
            test_refusers: tests.or("refusers", 0.0),
            priority: read_priority(&mut tests),
            isolation: Order::read(&mut isolation),
            until_recovered: isolation.flag("until_recovered", false),
            quarantine: Quarantine::read(&mut keys.table("quarantine"), scenario),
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
                action: Action::read(keys, scenario),
                catch_up_days: keys.days("catch_up_days").unwrap_or(0),
            }),
            response: keys.optional("response", |keys| Response {
                cases: keys.or("cases", 1.0) as usize,
                window_days: keys.days("window_days").unwrap_or(10),
                delay_days: keys.days("delay_days").unwrap_or(0),
                groups: chosen_groups(&scenario.groups, keys.names("groups")),
                recursive: keys.flag("recursive", true),
                action: Action::read(keys, scenario),
            }),
            lockdown: keys.optional("lockdown", |keys| Lockdown {
                level: keys.or("level", 0.0),
                high: keys.number("high"),
                on: keys.unrounded_amount("on", scenario.size),
                off: keys.unrounded_amount("off", scenario.size),
            }),
            campaigns: Vaccination::read_all(keys, scenario),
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
            before_contacts: keys.flag("before_contacts", false),
            refusers: keys.or("refusers", 0.0),
            while_awaiting: false,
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
            detect_from: match keys.choice("detect_from", &["infection", "infectious", "onset"]) {
                "infection" => DetectFrom::Infection,
                "infectious" => DetectFrom::Infectious,
                _ => DetectFrom::Onset,
            },
            detect_days_before: keys.days("detect_days_before").unwrap_or(0),
            detection_limit: keys.number("detection_limit"),
            pool_sensitivity: keys.or("pool_sensitivity", 1.0),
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
            refusers: keys.or("refusers", 0.0),
            restart: keys.flag("restart", true),
        }
    }
}

impl Quarantine {
    fn read(keys: &mut Keys, scenario: &Scenario) -> Quarantine {
        let own_days = |mut keys: Keys| {
            assert!(scenario.changeable["contacts"].get(&keys.name).is_some(), "no such layer");
            (keys.name.clone(), keys.duration("days").expect("`days`"))
        };
        let exempt = keys.names("exempt").unwrap_or_default();
        for name in exempt.iter().filter(|&name| name != "vaccinated" && name != "recovered") {
            assert!(scenario.groups.iter().any(|group| group.name == *name), "no group `{name}`");
        }
        let test_days = keys.numbers("test_days").unwrap_or_default();
        Quarantine {
            order: Order::read(keys),
            is_from_exposure: keys.choice("from", &["order", "exposure"]) == "exposure",
            days_by_layer: keys.named("by_layer").map(own_days).collect(),
            exempt,
            release_test_day: keys.days("release_test_day"),
            daily_tests: keys.flag("daily_tests", false),
            test_days: test_days.into_iter().map(|day| day as Day).collect(),
            test: read_test_kind(keys, scenario),
        }
    }
}

impl Action {
    fn read(keys: &mut Keys, scenario: &Scenario) -> Action {
        let named = keys.names("action").unwrap_or(vec!["quarantine".into()]);
        let known = ["treat", "quarantine", "monitor", "test"];
        assert!(named.iter().all(|name| known.contains(&name.as_str())), "{named:?}");
        let [treats, quarantines, monitors, tests] = known.map(|one| named.contains(&one.into()));
        let treatment = keys.text("treatment").map(|n| treatment_named(&scenario.treatments, &n));
        Action {
            treatment: treats.then(|| treatment.expect("`treatment`")),
            quarantines,
            monitors,
            tests,
            test: read_test_kind(keys, scenario),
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
            action: Action::read(keys, scenario),
            recursive: keys.flag("recursive", true),
            skip_confined: keys.flag("skip_confined", false),
            backward_days: keys.days("backward_days").unwrap_or(0),
            capacity: keys.amount("capacity", scenario.size).unwrap_or(usize::MAX),
            backlog_days: keys.days("backlog_days").unwrap_or(7),
            catch_up_days: keys.days("catch_up_days").unwrap_or(0),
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
    fn read_all(policy: &mut Keys, scenario: &Scenario) -> Vec<Vaccination> {
        let campaign = |mut keys: Keys| Vaccination {
            name: keys.name.clone(),
            dose: keys.or("dose", 1.0) as usize,
            after_days: keys.days("after_days").unwrap_or(0),
            ..Vaccination::read(&mut keys, scenario)
        };
        let vaccination = policy.optional("vaccination", |keys| Vaccination::read(keys, scenario));
        vaccination.into_iter().chain(policy.named("campaigns").map(campaign)).collect()
    }

    fn read(keys: &mut Keys, scenario: &Scenario) -> Vaccination {
        let stage = |names| chosen_groups(&scenario.groups, names);
        Vaccination {
            name: String::new(),
            dose: 1,
            after_days: 0,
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
