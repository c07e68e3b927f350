//! What the finding says to do is the policy that was run, and what it says that this takes is true.

use crate::support::*;

const OFFICE: &str = "
start_date = 2027-01-04
days = 28
runs = 20
population = { size = 400, initial_infectious = 4 }
disease = { r0 = 2, latent_days = 3, infectious_days = 6, symptomatic = 0.6 }
contacts.floor = { kind = 'random', per_day = 8 }
test_types.quick = { sensitivity = 0.8, detect_after_days = 3 }
treatments.jab = { aborts = 0.8, window_days = 3 }
[policies.p]
routine_tests.all = { every_days = 2, test = 'quick' }
isolation.days = 6";

fn text(settings: &str) -> String {
    Study::new(OFFICE).set(settings).run().to_string()
}

#[test]
fn the_rules_that_decide_a_policy_are_stated() {
    let dosing = "policies.p.tracing={action='quarantine, treat', treatment='jab', delay_days=2}";
    let cases = [
        (format!("{dosing}; days=2"), "reach them within 2 days"),
        (format!("{dosing}; days=2"), "Give the jab within 3 days of exposure."),
        (
            format!("{dosing}; treatments.jab.ends_quarantine=true"),
            "Free from quarantine anyone who gets the jab within 3 days of their first contact.",
        ),
        (
            format!("{dosing}; treatments.jab={{days=10, daily=true, stock=25, against_spread=1}}"),
            "Give the jab daily until 10 days after the latest offer; limit doses of the jab to 25 in all.",
        ),
        ("policies.p.tests.capacity='10%'".to_owned(), "Limit all tests to 40 a day."),
        (
            "policies.p.tests.capacity=9; policies.p.self_report.needs_test=true; policies.p.routine_tests.all.before_contacts=true".to_owned(),
            "first the morning's tests, then people with symptoms",
        ),
        (
            "policies.p.tests.capacity=9; policies.p.tracing={}; policies.p.quarantine.daily_tests=true".to_owned(),
            "anyone who cannot get a test stays away the next day",
        ),
        (
            "policies.p.response.delay_days=2; policies.p.quarantine={from='exposure', days=9, by_layer.floor.days=3}".to_owned(),
            "After each case, wait 2 days and then quarantine everyone for 9 days from the decision.",
        ),
        ("policies.p.start_day=99".to_owned(), "Take no measures.\n"),
        ("test_types.quick.delay_days=1".to_owned(), "Get test results within 1 day."),
        (
            "test_types.quick.capacity=50".to_owned(),
            "as far as the day's tests go. Isolate each case for 6 days. Get test results the same day. Limit quick tests to 50 a day.",
        ),
        ("policies.p.routine_tests.all.weekdays=mon".to_owned(), "Test everyone every Monday with"),
        (
            "policies.p.start_day=10; policies.p.vaccination={per_day=5, start_day=3}".to_owned(),
            "Vaccinate 5 a day.",
        ),
    ];
    for (settings, words) in cases {
        assert_mentions(&text(&settings), &[words]);
    }
}

#[test]
fn the_end_of_testing_does_not_free_those_whose_results_come_late() {
    let words = text("policies.p.changes.end={day=15, set.routine_tests.all=false}");
    assert_mentions(&words, &["From 18 January, drop the rule “test everyone", "change over time"]);
    assert!(!words.contains("drop the rule “isolate"), "{words}");
}

#[test]
fn a_threshold_is_described_in_every_period_and_beside_another() {
    let brake = "policies.p.changes.brake={when='known_cases', above=10, set.lockdown.level=0.5}";
    let cases = [
        (
            format!(
                "policies.p.lockdown.level=0.5; policies.p.changes.lift={{day=10, set.lockdown.level=0}}; {brake}"
            ),
            "From 13 January, once known cases are above 10, cut everyone's contacts by 50%.",
        ),
        (
            format!(
                "{brake}; policies.p.changes.free={{when='known_cases', above=50, set.lockdown=false}}"
            ),
            "above 50, if the rule for “once known cases are above 10” is in force too, drop the rule “cut",
        ),
    ];
    for (settings, words) in cases {
        assert_mentions(&text(&settings), &[words]);
    }
}

#[test]
fn a_sweep_is_not_described_by_its_first_situation_alone() {
    let study =
        Study::new(OFFICE).set("policies.p.tests.capacity='60%'; policies.p.app.uptake=0.5");
    let words = study.ask("sweep --vary population.size=100,1000 --vary policies.p.app.uptake=0.1,0.9 --vary disease.r0=1,2").stdout;
    assert_mentions(
        &words,
        &["Those figures are for population size 100, app uptake 0.1, and follow"],
    );
    assert!(!words.contains("run out"), "{words}");
}

#[test]
fn equations_hold_a_case_for_the_quarantine_after_recovery() {
    let study = Study::example("seir-tti");
    assert_mentions(
        &study.ask("run --policy test-and-trace").stdout,
        &["until they recover, and then for about 7 days", "contacts within about 2 days"],
    );
}

#[test]
fn policies_with_the_same_steps_are_told_apart() {
    let words = text("policies.q={like='p', isolation.adherence=0.1}");
    assert_mentions(&words, &["The same steps as “p”, but with isolation adherence 0.1."]);
    let study = Study::new(OFFICE).set("policies.q={title='p'}");
    study.ask("run").assert_refused(&["both called \"p\"", "a title of its own"]);
}

#[test]
fn a_week_is_one_in_which_the_policy_has_started() {
    let late = text("population.initial_infectious=0; policies.p.start_day=15");
    assert_mentions(&late, &["Once it starts, an average week takes 1,400 tests"]);
}

#[test]
fn supplies_that_run_out_are_named() {
    let dosing = "policies.p.response={cases=0, action='treat', treatment='jab'}; treatments.jab={days=10, daily=true}";
    let cases = [
        ("test_types.quick.capacity=50".to_owned(), "tests run out in 100%", true),
        ("policies.p.tests.capacity=50".to_owned(), "tests run out in 100%", true),
        ("policies.p.tests.capacity=201".to_owned(), "run out", false),
        (
            "policies.p.tests.capacity=50; policies.p.changes.more={day=9, set.tests.capacity=900}"
                .to_owned(),
            "tests may run out",
            true,
        ),
        (format!("{dosing}; treatments.jab.stock=205"), "Doses run out in 100%", true),
        (format!("{dosing}; treatments.jab.stock=20000"), "run out", false),
    ];
    for (settings, words, applies) in cases {
        assert_eq!(text(&settings).contains(words), applies, "{settings}");
    }
}
