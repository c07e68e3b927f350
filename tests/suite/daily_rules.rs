//! Exact small cases for the rules of a day, apart from tracing.

use crate::support::*;

/// One case, latent on days 1-3 and infectious on days 4-8, with symptoms from day 6.
const ONE_CASE: &str = "
days = 40
runs = 1
population = { size = 10, initial_exposed = 1 }
disease = { transmission = 0, latent_days = 3, infectious_days = 5, symptomatic = 1, presymptomatic_days = 2 }
contacts.town = { kind = 'random', per_day = 1 }
policies.p = {}";

fn one_case(settings: &str) -> Saved {
    Study::new(ONE_CASE).set(settings).save()
}

fn days(range: std::ops::RangeInclusive<usize>) -> Vec<usize> {
    range.collect()
}

#[test]
fn an_illness_and_its_isolation_fall_on_the_stated_days() {
    let saved = one_case(
        "policies.p={ self_report.delay_days = 1, isolation.days = 4 }; costs={ confined_day = 1, symptomatic_day = 10, asymptomatic_day = 100, infection = 1000 }",
    );
    for (series, expected) in [
        ("latent", 1..=3),
        ("infectious", 4..=8),
        ("symptomatic", 6..=8),
        ("confirmed", 7..=7),
        ("confined", 8..=11),
        ("known_cases", 8..=11),
    ] {
        assert_eq!(saved.days_with("p", series), days(expected), "{series}");
    }
    for (outcome, expected) in [
        ("duration_days", 8.0),
        ("still_going", 0.0),
        ("confined_uninfected_days", 3.0),
        ("labour_lost", 0.01),
        ("cost", 1234.0),
    ] {
        assert!((mean(&saved.results, "p", outcome) - expected).abs() < 1e-12, "{outcome}");
    }
}

#[test]
fn symptoms_start_on_the_nearest_infectious_day() {
    for (setting, first) in [
        ("incubation_days=1", 4),
        ("incubation_days=5", 5),
        ("incubation_days=30", 8),
        ("presymptomatic_days=9", 8),
    ] {
        assert_eq!(
            one_case(&format!("disease.{setting}")).days_with("p", "symptomatic"),
            days(first..=8)
        );
    }
    assert_eq!(
        one_case("population={ size = 10, initial_infectious = 1 }").days_with("p", "infectious"),
        days(1..=5)
    );
}

#[test]
fn an_outbreak_cut_short_is_still_going() {
    let results = one_case("days=8").results;
    assert_eq!(
        ["still_going", "active_at_end", "duration_days"]
            .map(|outcome| mean(&results, "p", outcome)),
        [1.0, 1.0, 8.0]
    );
    assert_mentions(&results.to_string(), &["still going on the last day"]);
}

#[test]
fn a_result_delay_of_zero_means_today() {
    for (delay, day) in [(0, 30), (2, 32)] {
        let saved = one_case(&format!(
            "disease.latent_days=27; policies.p={{ self_report.needs_test = true, tests.delay_days = {delay} }}"
        ));
        assert_eq!(
            (saved.days_with("p", "tests"), saved.days_with("p", "confirmed")),
            (vec![30], vec![day])
        );
    }
}

#[test]
fn a_test_is_positive_from_detection_through_lingering() {
    let screened = |after| {
        one_case(&format!(
            "policies.p={{ screening.per_day = 10, tests.detect_after_days = {after} }}"
        ))
        .days_with("p", "confirmed")
    };
    assert_eq!([screened(0), screened(8), screened(9)], [vec![1], vec![8], vec![]]);
    let late = |linger| {
        one_case(&format!("policies.p={{ self_report = {{ needs_test = true, delay_days = 4 }}, tests.linger_days = {linger} }}")).days_with("p", "confirmed")
    };
    assert_eq!([late(1), late(2)], [vec![], vec![10]]);
    // Tested again on the last day of each isolation period, but a confirmed case does not linger.
    let again = one_case(
        "policies.p={ screening.per_day = 10, tests.linger_days = 20, isolation.days = 3 }",
    );
    assert_eq!(again.days_with("p", "confirmed"), [1, 4, 7]);
}

#[test]
fn nobody_is_tested_twice_a_day_or_while_waiting_and_capacity_is_shared() {
    let both = "policies.p={ self_report.needs_test = true, screening.per_day = 10, tests.sensitivity = 0 }";
    assert_all(&one_case(both).daily("p", "tests")[1..], 10.0);
    assert_eq!(one_case("days=9; policies.p={ screening.per_day = 10, tests = { sensitivity = 0, delay_days = 3 } }").days_with("p", "tests"), [1, 4, 7]);
    // The one test a day goes to the self-report first.
    let scarce = one_case(
        "runs=20; policies.p={ self_report.needs_test = true, screening.per_day = 10, tests = { capacity = 1, detect_after_days = 6 } }",
    );
    assert_all(&scarce.daily("p", "tests")[1..], 1.0);
    assert_eq!(scarce.daily("p", "confirmed")[6], 1.0);
}

#[test]
fn false_positives_are_counted_apart() {
    let settings = "runs=30; population={ size = 2000, initial_exposed = 100 }; policies.p={ screening.per_day = '100%', tests.specificity = 0.99 }";
    let results = Study::new(ONE_CASE).set(settings).run();
    let [confirmed, false_positives, tests] =
        ["confirmed", "false_positives", "tests"].map(|outcome| runs(&results, "p", outcome));
    assert_all(
        &confirmed.iter().zip(&false_positives).map(|(all, wrong)| all - wrong).collect::<Vec<_>>(),
        100.0,
    );
    assert_mean_near(
        &false_positives
            .iter()
            .zip(&tests)
            .map(|(wrong, tests)| wrong / (tests - 100.0))
            .collect::<Vec<_>>(),
        0.01,
        0.0,
    );
}

#[test]
fn every_case_draws_its_own_delay() {
    for measure in [
        "self_report.delay_days = DELAY",
        "self_report.needs_test = true, tests.delay_days = DELAY",
    ] {
        let measure = measure.replace("DELAY", "{ dist = 'gamma', mean = 8, sd = 3 }");
        let saved = one_case(&format!(
            "days=60; population={{ size = 10000, initial_exposed = 10000 }}; policies.p={{ {measure} }}"
        ));
        let delays: Vec<f64> = saved
            .rows("transmissions.csv", "p")
            .iter()
            .map(|row| number(row, "found_day") - 6.0)
            .collect();
        assert_mean_near(&delays, 8.0, 0.0);
        assert!((variance(&delays).sqrt() - (9.0f64 + 1.0 / 12.0).sqrt()).abs() < 0.1);
    }
}

#[test]
fn isolation_lasts_until_recovery_only_for_those_who_obey() {
    let held = |extra: &str| {
        one_case(&format!(
            "disease.presymptomatic_days=0; policies.p={{ self_report = {{}}, isolation = {{ days = 1, until_recovered = true{extra} }} }}"
        ))
    };
    assert_eq!(held("").days_with("p", "confined"), days(5..=8));
    let refusing = held(", adherence = 0");
    assert_eq!(
        (refusing.days_with("p", "confined"), refusing.days_with("p", "known_cases")),
        (vec![], vec![5])
    );
}

#[test]
fn the_dead_are_neither_confined_nor_tested() {
    let saved = one_case(
        "disease.fatality=1; policies.p={ self_report = {}, screening.per_day = 10, tests.sensitivity = 0 }",
    );
    assert_eq!(
        (saved.days_with("p", "confined"), saved.days_with("p", "dead")),
        (days(7..=8), days(8..=40))
    );
    assert_eq!((saved.daily("p", "tests")[40], mean(&saved.results, "p", "deaths")), (9.0, 1.0));
}

#[test]
fn imports_come_on_schedule_and_infect_again_once_immunity_wanes() {
    let saved = one_case("population={ size = 10, imports.every_days = 7 }");
    assert_eq!(saved.days_with("p", "new_infections"), [7, 14, 21, 28, 35]);
    // Ill for 8 days and immune for 4, so susceptible on the 13th.
    let alone = one_case(
        "population={ size = 1, initial_exposed = 1, imports.every_days = 1 }; contacts.town.per_day=0; disease.immunity_days=4",
    );
    assert_eq!(alone.days_with("p", "new_infections"), [0, 13, 26, 39]);
    let waning = one_case("population={ size = 10, initial_immune = 10 }; disease.immunity_days=4");
    assert_eq!(waning.days_with("p", "immune"), days(0..=4));
}

#[test]
fn a_lockdown_ends_with_the_outbreak_unless_there_are_imports() {
    let fixed = "policies.p.lockdown.level=0.5; costs.lockdown_day=2";
    let closed = one_case(fixed);
    assert_eq!(
        (closed.days_with("p", "lockdown"), mean(&closed.results, "p", "cost")),
        (days(1..=8), 80.0)
    );
    assert_eq!(
        one_case(&format!("{fixed}; population.imports.every_days=50")).days_with("p", "lockdown"),
        days(1..=40)
    );
}

#[test]
fn on_off_switches_strictly_above_on_and_strictly_below_off() {
    let locked = |on: &str, off: &str| {
        let lockdown = format!("lockdown = {{ high = 0.8, on = {on}, off = {off} }}");
        one_case(&format!("population.imports.every_days=50; policies.p={{ self_report = {{}}, isolation.days = 4, {lockdown} }}")).days_with("p", "lockdown")
    };
    assert_eq!(locked("'5%'", "'5%'"), days(7..=10));
    assert!(locked("1", "1").is_empty());
    assert_eq!(locked("0", "0"), days(7..=40));
}

const RECORDED: &str = "
days = 2
runs = 40
population.initial_infectious = 1
disease = { transmission = 1, latent_days = 0, infectious_days = 2 }
contacts.recorded = { kind = 'file', path = 'contacts.dat' }
policies.p = {}";

#[test]
fn a_recording_keeps_its_order_and_repeats() {
    let study = Study::new(RECORDED).with_recording(&[(1, "B", "C"), (2, "A", "B")]);
    let saved = study.save();
    assert_all(&saved.starting_with("p", "A", "infected"), 2.0);
    assert_all(&saved.starting_with("p", "C", "infected"), 3.0);
    assert_all(&study.set("days=3").save().starting_with("p", "A", "infected"), 3.0);
}

#[test]
fn the_first_and_last_contacts_of_a_recording_transmit_and_are_traced() {
    let traced = "disease.symptomatic=1; disease.presymptomatic_days=1; policies.p={ self_report = {}, tracing = {} }";
    let saved =
        Study::new(RECORDED).with_file("contacts.dat", "0 A B\n172780 C A\n").set(traced).save();
    assert_all(&saved.starting_with("p", "A", "infected"), 3.0);
    assert_all(&saved.starting_with("p", "A", "traced"), 2.0);
}

#[test]
fn simultaneous_infectors_are_equally_likely_and_layers_add_up() {
    let layers = "contacts={ a = { kind = 'places', count = 1 }, b = { kind = 'places', count = 1 }, silent = { kind = 'places', count = 1, transmission = 0 } }";
    let saved = Study::new(RECORDED).set("runs=2000; days=1; population={ size = 4, initial_infectious = 1, imports.every_days = 1 }").set(layers).save();
    let log = saved.rows("transmissions.csv", "p");
    assert_eq!(log.len() as f64, 2000.0 * mean(&saved.results, "p", "infected"));
    let by_contact: Vec<&Row> = log.iter().filter(|row| row["cause"] == "contact").collect();
    assert!(by_contact.len() == 4000 && by_contact.iter().all(|row| row["layer"] != "silent"));
    assert_mean_near(
        &by_contact.iter().map(|row| f64::from(row["layer"] == "a")).collect::<Vec<_>>(),
        0.5,
        0.0,
    );
}
