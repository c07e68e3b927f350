//! Late starts, dated changes, thresholds and weekdays.

use crate::support::*;

const TOWN: &str = "
days = 60
runs = 6
population = { size = 4000, initial_infectious = 20 }
disease = { r0 = 1.8, latent_days = 2, infectious_days = 5, symptomatic = 0.6 }
contacts.town = { kind = 'random', per_day = 6 }
contacts.class = { kind = 'fixed-groups', size = 5 }
policies.none = {}
policies.p = {}";

/// One import a day, each confirmed on the next, and nobody else infected.
const STEADY: &str = "
days = 30
runs = 1
population = { size = 1000, imports.every_days = 1 }
disease = { transmission = 0, latent_days = 0, infectious_days = 2, symptomatic = 1, presymptomatic_days = 0 }
contacts.town = { kind = 'random', per_day = 6 }
policies.p = { self_report = {}, isolation.days = 100 }";

fn lockdown_days(change: &str) -> Vec<usize> {
    let change = format!("policies.p.changes.c={{ set.lockdown.level = 0.5, {change} }}");
    Study::new(STEADY)
        .set(
            "start_date=2026-02-25; disease.fatality=1; disease.hospital={ share = 1, days = 100 }",
        )
        .set(&change)
        .save()
        .days_with("p", "lockdown")
}

#[test]
fn a_policy_that_starts_on_day_30_changes_nothing_through_day_29() {
    let saved = Study::new(TOWN).set("policies.p={ start_day = 30, self_report = {}, screening.per_day = 100, tracing = {}, app.uptake = 0.5, closure = {}, lockdown.level = 0.3, vaccination = { per_day = 50, against_infection = 0.9 }, routine_tests.all.every_days = 7 }").save();
    let through = |policy, last: f64| {
        let mut rows = saved.rows("daily.csv", policy);
        rows.retain_mut(|row| row.remove("policy").is_some() && number(row, "day") <= last);
        rows
    };
    assert!(through("p", 29.0).len() > 400);
    assert_eq!(through("p", 29.0), through("none", 29.0));
    for series in ["tests", "confirmed", "traced", "lockdown", "vaccinated"] {
        assert_eq!(saved.days_with("p", series)[0], 30, "{series}");
    }
    assert!(saved.daily("p", "new_infections")[30] < saved.daily("none", "new_infections")[30]);
}

#[test]
fn a_change_is_in_force_from_its_day_or_date_for_its_days() {
    assert_eq!(lockdown_days("day = 28"), [28, 29, 30]);
    assert_eq!(lockdown_days("day = 5, days = 2"), [5, 6]);
    assert_eq!(lockdown_days("date = 2026-03-01, days = 1"), [5]);
}

#[test]
fn thresholds_are_strict_and_read_each_morning() {
    // By the morning of day d, d - 2 are confirmed. By the day before, d - 2 are in hospital and d - 3 dead.
    let first = |change| lockdown_days(change).first().copied();
    assert_eq!(first("when = 'known_cases', above = 5"), Some(8));
    assert_eq!(first("when = 'known_cases', above = '0.55%'"), Some(8));
    assert_eq!(first("when = 'known_cases', above = 5, day = 12"), Some(12));
    assert_eq!(first("when = 'confirmed_yesterday', above = 0"), Some(3));
    assert_eq!(first("when = 'confirmed_yesterday', above = 1"), None);
    assert_eq!(first("when = 'confirmed_last_week', above = 6"), Some(9));
    assert_eq!(first("when = 'confirmed_last_week', above = 7"), None);
    assert_eq!(first("when = 'in_hospital', above = 5"), Some(8));
    assert_eq!(first("when = 'deaths', above = 5"), Some(9));
    assert_eq!(lockdown_days("when = 'known_cases', below = 1").len(), 30);
    assert_eq!(lockdown_days("when = 'known_cases', below = 1, until = 2"), [1, 2, 3, 4]);
    assert_eq!(
        lockdown_days("when = 'known_cases', below = 1, until = 2, days = 6"),
        [1, 2, 3, 4, 5, 6]
    );
    assert_eq!(lockdown_days("when = 'known_cases', below = 2, days = 2"), [1, 2, 3, 4]);
}

#[test]
fn a_threshold_with_until_is_the_on_off_lockdown() {
    let results = Study::new(TOWN).set("days=150; population.imports.per_day=1; policies.none={ self_report = {}, lockdown = { high = 0.8, on = 60, off = 20 } }; policies.p={ self_report = {}, changes.c = { when = 'known_cases', above = 60, until = 20, set = { 'lockdown.level' = 0.8 } } }").run();
    assert!(mean(&results, "p", "lockdown_days") > 0.0);
    for outcome in ["infected", "lockdown_days"] {
        assert_eq!(runs(&results, "p", outcome), runs(&results, "none", outcome));
    }
}

#[test]
fn later_changes_win_and_false_turns_a_measure_off() {
    let saved = Study::new(STEADY).set("days=8; policies.p={ screening.per_day = 1, changes = { a = { day = 3, set.screening.per_day = 2 }, b = { day = 2, days = 2, set.screening.per_day = 5 }, c = { day = 6, days = 2, set.screening = false }, d = { day = 8, set.screening = {} } } }").save();
    assert_eq!(saved.daily("p", "tests")[1..], [1.0, 5.0, 5.0, 2.0, 2.0, 0.0, 0.0, 2.0]);
}

#[test]
fn r0_keeps_its_meaning_when_contacts_or_transmission_change() {
    let first_generation = |change: &str| {
        let study = Study::new(TOWN).set("days=4; runs=200; population={ size = 10_000_000, initial_infectious = 100 }; disease={ r0 = 2, latent_days = 9, infectious_days = 4 }; contacts={ town = { kind = 'random', per_day = 10 } }");
        runs(
            &study.set(&format!("changes.c={{ day = 3, set = {{ {change} }} }}")).run(),
            "none",
            "transmissions",
        )
    };
    assert_mean_near(&first_generation("contacts.town.per_day = 5"), 150.0, 0.0);
    assert_mean_near(&first_generation("disease.r0 = 6"), 400.0, 0.0);
    assert_mean_near(&first_generation("disease.transmission = 0.01"), 120.0, 0.0);
    assert_mean_near(&first_generation("contacts.town.transmission = 0"), 100.0, 0.0);
}

#[test]
fn tracing_remembers_contacts_as_they_were_before_a_change() {
    let study = Study::new(STEADY).set("population={ size = 40, initial_infectious = 1 }; disease.infectious_days=9; disease.presymptomatic_days=4; contacts={ c = { kind = 'fixed-groups', size = 20 } }; changes.c={ day = 3, set.contacts.c.size = 4 }");
    let study = study.set("policies.p.tracing.window_days=3");
    assert_eq!(mean(&study.run(), "p", "traced"), 3.0);
    assert!(mean(&study.set("policies.p.tracing.window_days=4").run(), "p", "traced") >= 19.0);
}

#[test]
fn weekdays_follow_the_start_date() {
    let saved = Study::new(TOWN).set("days=14; start_date=2026-12-24; contacts.town.weekdays=mon-wed; contacts.class.weekdays=['Friday']; policies.p.screening={ per_day = 5, weekdays = 'sat-sun' }").save();
    assert_eq!(saved.days_with("none", "new_infections"), [0, 2, 5, 6, 7, 9, 12, 13, 14]);
    assert_eq!(saved.days_with("p", "tests"), [3, 4, 10, 11]);
}

#[test]
fn r0_allows_for_quiet_days() {
    let study = Study::new(TOWN).set("days=7; runs=200; population={ size = 10_000_000, initial_infectious = 100 }; disease={ r0 = 2, latent_days = 9, infectious_days = 7 }; contacts={ town = { kind = 'random', per_day = 10, weekdays = [1, 1, 1, 1, 1, '50%', 0] } }");
    assert_mean_near(&runs(&study.run(), "none", "transmissions"), 200.0, 0.0);
}

#[test]
fn a_change_that_cannot_be_made_is_refused_before_any_run() {
    let cases = [
        ("{ day = 5, set.tracing.recal = 0.5 }", "did you mean `recall`"),
        ("{ day = 5, set.tracing.recall = 2 }", "is not a chance"),
        ("{ day = 5, set.tracng.recall = 1 }", "did you mean `tracing`"),
        ("{ day = 5, set.disease.latent_days = 1 }", "only `r0` and `transmission`"),
        ("{ day = 5, set.contacts.twon.per_day = 1 }", "did you mean `town`"),
        ("{ day = 5, set.contacts.town = { kind = 'file', path = 'x' } }", "cannot be changed"),
        ("{ day = 5, set.start_day = 3 }", "cannot be changed"),
        (
            "{ day = 5, set.lockdown.level = { uncertain = 'uniform', min = 0, max = 1 } }",
            "cannot be uncertain",
        ),
        ("{ day = 5, set = {} }", "changes nothing"),
        ("{ set.lockdown.level = 1 }", "does not say when"),
        ("{ date = 2026-01-01, set.lockdown.level = 1 }", "needs the date of day 1"),
        ("{ above = 3, set.lockdown.level = 1 }", "when` is missing"),
        ("{ when = 'deaths', above = 3, until = 9, set.lockdown.level = 1 }", "both start and end"),
        ("{ when = 'deaths', above = 3000, set.contacts.town.per_day = 501 }", "out of range"),
    ];
    for (change, message) in cases {
        let error =
            Study::new(TOWN).set(&format!("policies.p.changes.c={change}")).try_run().unwrap_err();
        assert_mentions(&error.to_string(), &[message]);
    }
    let on_ode = Study::new(STEADY)
        .set("engine=ode; population={ size = 9 }; policies.p={ start_day = 3 }")
        .try_run();
    assert_mentions(&on_ode.unwrap_err().to_string(), &["cannot honour `policies.p.start_day`"]);
}

#[test]
fn a_measure_that_is_turned_off_keeps_its_settings_and_stays_off_until_turned_on() {
    let saved = Study::new(STEADY).set("days=5; policies.p={ screening = { per_day = 6, pool_size = 3 }, tests.sensitivity = 0, changes = { a = { day = 2, set.screening = false }, b = { day = 3, set.screening.per_day = 9 }, c = { day = 4, set.screening = true } } }").save();
    assert_eq!(saved.daily("p", "tests")[1..], [2.0, 0.0, 0.0, 3.0, 3.0]);
}

#[test]
fn a_search_knows_which_values_of_a_change_are_whole() {
    let study = Study::new(STEADY);
    let search = "optimize --runs 2 --set policies.p.changes.c={day=2,set.screening.per_day=1} --vary policies.p.changes.c.set.screening.per_day=3:40 --minimize tests --json";
    assert_eq!(
        study.command(search).json()["best"]["point"]["policies.p.changes.c.set.screening.per_day"],
        3
    );
}
