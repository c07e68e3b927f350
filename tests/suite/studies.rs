//! The examples of published studies, against values from independent simulators of their rules.

use crate::support::*;

#[track_caller]
fn assert_within(found: f64, expected: f64, tolerance: f64, cell: &str) {
    assert!((found - expected).abs() <= tolerance, "{cell}: {found:.3}, and not {expected}");
}

#[test]
fn watching_contacts_controls_outbreaks_as_in_hellewell() {
    // Enough runs for a standard error under 2 points.
    let cells =
        [(0, 3, 100), (20, 6, 200), (40, 14, 350), (60, 40, 700), (80, 91, 300), (100, 100, 50)];
    for (traced, controlled, runs) in cells {
        let cell = format!("runs={runs}; policies.watch.tracing.recall={traced}%");
        let going = mean(&Study::example("monitoring").set(&cell).run(), "watch", "still_going");
        assert_within(100.0 * (1.0 - going), controlled.into(), 5.0, &cell);
    }
}

#[test]
fn frequency_beats_sensitivity_as_in_larremore() {
    let r_of = |policy: &str, settings: &str| {
        let mut options = ringfence::Options::default();
        (options.daily, options.policies) = (false, vec![policy.to_owned()]);
        let scenario = Study::example("viral-load").set(settings).scenario().unwrap();
        mean(&ringfence::run(&scenario, &options).unwrap(), policy, "r")
    };
    let untested = r_of("symptoms-only", "");
    let cells = [
        ("pcr", 1, 0, 0.0),
        ("pcr", 1, 2, 0.271),
        ("pcr", 3, 0, 0.106),
        ("pcr", 7, 0, 0.464),
        ("rapid", 1, 0, 0.0),
        ("rapid", 3, 0, 0.179),
        ("rapid", 7, 0, 0.533),
    ];
    for (policy, days, delay, ratio) in cells {
        // Frequent tests are dear to simulate, and leave little spread to vary.
        let (runs, own) = (if days == 1 { 40 } else { 120 }, format!("policies.{policy}"));
        let cell = format!(
            "runs={runs}; {own}.routine_tests.all.every_days={days}; {own}.tests.delay_days={delay}"
        );
        assert_within(r_of(policy, &cell) / untested, ratio, 0.03, &cell);
    }
}

#[test]
fn sending_the_unvaccinated_home_works_as_in_epiworld() {
    for (size, vaccinated, infected) in [(474, 74, [44.9, 5.86]), (614, 88, [6.22, 2.73])] {
        let cell =
            format!("runs=4000; population.size={size}; groups.vaccinated.size={vaccinated}%");
        let results = Study::example("measles-exclusion").set(&cell).run();
        for ((policy, infected), large) in
            ["none", "exclude"].into_iter().zip(infected).zip([0.71, 0.19])
        {
            assert_within(mean(&results, policy, "infected"), infected, 0.15 * infected, &cell);
            if size == 474 {
                assert_within(mean(&results, policy, "large_outbreak"), large, 0.05, &cell);
            }
        }
    }
}

#[test]
fn the_examples_of_doses_answer_their_questions() {
    let ring = Study::example("ring-vaccination").set("runs=60").run();
    let infected = |policy| mean(&ring, policy, "infected");
    assert!(infected("vaccinate-two-rings") < infected("isolate-only") / 2.0);
    assert!(
        mean(&ring, "vaccinate-contacts", "confined_days")
            < mean(&ring, "quarantine", "confined_days")
    );

    let home = Study::example("antivirals").set("runs=200").run();
    let infected =
        ["everyone", "all-residents", "isolate-only"].map(|policy| mean(&home, policy, "infected"));
    assert!(infected.is_sorted(), "{infected:?}");
    assert!(ring.warnings().is_empty() && home.warnings().is_empty());
}
