//! The first and last days of the measures' windows, and what happens where rules meet.

use crate::support::*;

/// The first case is in a class of 10, and is confirmed on day 3.
const CLASS: &str = "
days = 16
runs = 1
population = { size = 1_000_000, initial_infectious = 1 }
disease = { transmission = 0, latent_days = 0, infectious_days = 20, symptomatic = 1, presymptomatic_days = 2 }
contacts.class = { kind = 'fixed-groups', size = 10 }
policies.p.self_report = {}";
const RECORDED: &str = "runs=30; population={ initial_infectious = 1 }; contacts={ c = { kind = 'file', path = 'contacts.dat' } }";

fn saved(settings: &str) -> Saved {
    Study::new(CLASS).set(settings).save()
}

fn total(settings: &str, outcome: &str) -> f64 {
    mean(&Study::new(CLASS).set(settings).run(), "p", outcome)
}

#[test]
fn windows_end_on_the_day_of_confirmation() {
    for measure in ["app={ uptake = 1,", "closure={", "bulletin={"] {
        let traced = |days| {
            total(
                &format!(
                    "contacts.class.weekdays=mon; policies.p.{measure} window_days = {days} }}"
                ),
                "traced",
            )
        };
        assert_eq!([traced(2), traced(3)], [0.0, 9.0], "{measure}");
    }
}

#[test]
fn a_closure_keeps_to_its_layer_and_waits_for_the_last_one_to_end() {
    assert_eq!(
        total(
            "contacts.club={ kind = 'fixed-groups', size = 4 }; policies.p.closure.layer=club",
            "traced"
        ),
        3.0
    );
    // A case is confirmed every day from day 4.
    let daily = saved(
        "population={ size = 20, imports.every_days = 1 }; contacts.class.size=20; policies.p.closure={ delay_days = 2, days = 3, quarantine = false }",
    );
    assert_eq!(daily.days_with("p", "closed"), [7, 8, 9, 13, 14, 15]);
}

#[test]
fn a_second_order_lengthens_daily_tests_only_with_restart() {
    let tested = |restart| {
        saved(&format!("days=10; population={{ size = 10, imports.every_days = 2 }}; disease.presymptomatic_days=0; policies.p.tracing={{}}; policies.p.tests.sensitivity=0; policies.p.quarantine={{ days = 3, daily_tests = true, restart = {restart} }}")).days_with("p", "tests")
    };
    assert_eq!(tested(true), Vec::from_iter(3..=10));
    assert_eq!(tested(false), [3, 4, 5, 7, 8, 9]);
}

#[test]
fn a_rota_that_does_not_divide_evenly_still_tests_everyone_once() {
    let tests = saved("population={ size = 10 }; policies.p.routine_tests.r={ every_days = 7, weekdays = 'mon-wed, fri' }").daily("p", "tests");
    assert_eq!(tests[1..9], [2.0, 2.0, 2.0, 0.0, 2.0, 0.0, 0.0, 4.0]);
}

#[test]
fn mass_screening_still_pools_and_keeps_to_its_groups() {
    let mass = "days=1; population={ size = 40_000, initial_infectious = 1000 }; policies.p={ screening.per_day = 4000 }";
    assert_eq!(
        total(
            &format!("{mass}; policies.p.screening.pool_size=10; policies.p.tests.sensitivity=0"),
            "tests"
        ),
        400.0
    );
    let grouped = saved(&format!(
        "{mass}; days=2; groups={{ a.size = '50%', b = {{}} }}; policies.p.screening.groups=a, a"
    ));
    let confined: Vec<f64> =
        grouped.rows("groups.csv", "p").iter().map(|row| number(row, "confined_days")).collect();
    assert!(confined[0] > 0.0 && confined[1] == 0.0, "{confined:?}");
}

#[test]
fn every_measure_remembers_as_many_short_confinements_as_it_asks_about() {
    let busy = "days=40; population={ size = 150, imports.per_day = 2 }; contacts.class={ kind = 'places', count = 15 }; policies.p.quarantine={ days = 1, adherence = 0.4 }; policies.p.isolation.days=1";
    let measures = [
        "tracing={ window_days = 6, delay_days = 4, capacity = 1 }",
        "bulletin={ window_days = 6, delay_days = 6 }",
        "app={ uptake = 0.8, window_days = 20 }",
        "closure={ cases = 6, days = 0, delay_days = 5 }",
    ];
    for measure in measures {
        // A measure that reaches nobody, but makes the run remember everything.
        let idle = if measure.starts_with("app") {
            "bulletin={ window_days = 99, subscribed = 0 }"
        } else {
            "app={ window_days = 99, uptake = 0 }"
        };
        let traced = |more: &str| total(&format!("{busy}; policies.p.{measure}; {more}"), "traced");
        assert_eq!(traced(""), traced(&format!("policies.p.{idle}")), "{measure}");
    }
}

#[test]
fn a_scarce_test_goes_to_the_latest_contact_when_looking_back_and_to_anyone_when_testing_daily() {
    let meetings = [(1, "A", "B"), (2, "A", "C"), (3, "A", "D"), (30, "B", "C")];
    for (measure, expected) in [
        ("tracing={ window_days = 0, backward_days = 3 }", &["D"][..]),
        ("tracing={}; policies.p.quarantine.daily_tests=true", &["B", "C", "D"]),
    ] {
        let saved = Study::new(CLASS)
            .with_recording(&meetings)
            .set(RECORDED)
            .set("runs=200; days=3; disease.transmission=1; policies.p.tests.capacity=1")
            .set(&format!("policies.p.{measure}"))
            .save();
        let runs = saved.runs_starting_with("p", "A");
        let mut found = saved.rows("transmissions.csv", "p");
        found.retain(|row| runs.contains(&(number(row, "run") as usize - 1)));
        found.retain(|row| row["person"] != "A" && !row["found_by"].is_empty());
        assert_eq!(found.len(), runs.len(), "{measure}");
        let people =
            std::collections::BTreeSet::from_iter(found.iter().map(|row| &row["person"][..]));
        assert_eq!(Vec::from_iter(people), expected, "{measure}");
    }
}

#[test]
fn only_quarantine_passes_a_trace_on_and_skipping_stops_only_at_the_confined() {
    let chain = [(1, "A", "B"), (1, "B", "C"), (1, "C", "D")];
    for (tracing, traced) in
        [("action = 'test'", 1.0), ("skip_confined = true", 2.0), ("capacity = 2", 2.0)]
    {
        let saved = Study::new(CLASS).with_recording(&chain).set(RECORDED).set(&format!("policies.p.tests.capacity=0; policies.p.tracing={{ depth = 2, backlog_days = 0, {tracing} }}")).save();
        assert_all(&saved.starting_with("p", "A", "traced"), traced);
        assert_all(&saved.starting_with("p", "A", "interviews_missed"), 0.0);
    }
}

#[test]
fn groups_that_queue_together_share_doses_in_proportion() {
    let study = Study::new(CLASS).set(
        "days=1; runs=400; population={ size = 2000, initial_infectious = 1 }; groups={ a.size = 100, b.size = 53, c = {} }; contacts.class={ kind = 'places', count = 1 }; disease.transmission=1; policies.p={ vaccination = { per_day = 40, against_infection = 1 } }",
    );
    // All but the vaccinated are infected. Each mean has a standard error of at most 0.09.
    let groups = study.save_without_log().rows("groups.csv", "p");
    assert_eq!(groups.len(), 3);
    for (row, size) in groups.iter().zip([100.0, 53.0, 1847.0]) {
        assert!((number(row, "infected") - 0.98 * size).abs() < 0.35, "{row:?}");
    }
}

#[test]
fn dated_changes_and_several_thresholds_combine() {
    // By the morning of day d, d - 4 cases are known.
    let changes = "a = { when = 'known_cases', above = 1, days = 9, set.routine_tests.a.groups = 'one' }, b = { when = 'known_cases', below = 1, until = 3, set.routine_tests.b.groups = 'two' }, c = { day = 3, days = 5, set.routine_tests.c.groups = 'four' }, d = { day = 9, set.routine_tests.a = false }";
    let saved = saved(&format!(
        "days=10; population={{ size = 100, imports = {{ every_days = 1, groups = 'rest' }} }}; groups={{ one.size = 1, two.size = 2, four.size = 4, rest = {{}} }}; policies.p.changes={{ {changes} }}"
    ));
    assert_eq!(saved.daily("p", "tests")[1..], [2.0, 2.0, 6.0, 6.0, 6.0, 7.0, 7.0, 1.0, 0.0, 0.0]);
    assert_eq!(saved.results.warnings(), [""; 0]);
}

#[test]
fn a_change_can_clear_a_flag_and_thin_a_recording() {
    let flag = saved(
        "days=4; population={ size = 10, imports.every_days = 1 }; disease.presymptomatic_days=0; policies.p.self_report.needs_test=true; policies.p.changes.c={ day = 4, set = { self_report.needs_test = false, tests = {} } }",
    );
    assert_eq!(
        [&flag.daily("p", "tests")[2..], &flag.daily("p", "confirmed")[2..]],
        [[1.0, 1.0, 0.0], [1.0; 3]]
    );
    let recorded = |change| {
        Study::new(CLASS)
            .with_recording(&[(1, "A", "B")])
            .set(RECORDED)
            .set(&format!(
                "disease.transmission=1; changes.c={{ day = 1, set.contacts.c.{change} }}"
            ))
            .try_run()
    };
    assert_eq!(mean(&recorded("daily_chance = 0").unwrap(), "p", "infected"), 1.0);
    assert_mentions(&recorded("weighted = false").unwrap_err().to_string(), &["cannot be changed"]);
}
