//! Tracers who run short, an app, looking for the source, and closures.

use crate::support::*;

/// Each first case is in a class of 10, and is confirmed on day 3.
const CLASSES: &str = "
days = 30
runs = 1
population = { size = 10_000_000, initial_infectious = 1 }
disease = { transmission = 0, latent_days = 0, infectious_days = 20, symptomatic = 1, presymptomatic_days = 2 }
contacts.class = { kind = 'fixed-groups', size = 10 }
policies.p.self_report = {}";

fn outcome(settings: &str, outcome: &str) -> Vec<f64> {
    runs(&Study::new(CLASSES).set(settings).run(), "p", outcome)
}

#[test]
fn tracers_work_through_a_backlog_until_it_expires() {
    let study = |patience: u32| {
        Study::new(CLASSES).set(&format!("population.initial_infectious=10; policies.p.tracing={{ capacity = 3, delay_days = 1, backlog_days = {patience} }}")).save()
    };
    let (patient, hasty) = (study(3), study(1));
    assert_eq!(patient.daily("p", "traced")[3..9], [0.0, 27.0, 27.0, 27.0, 9.0, 0.0]);
    assert_eq!(patient.daily("p", "backlog")[3..8], [0.0, 7.0, 4.0, 1.0, 0.0]);
    assert_eq!(hasty.days_with("p", "traced"), [4, 5]);
    assert_eq!(
        [&patient, &hasty].map(|saved| mean(&saved.results, "p", "interviews_missed")),
        [0.0, 4.0]
    );
}

#[test]
fn ample_tracers_change_nothing() {
    let busy = "runs=3; population={ size = 3000, initial_infectious = 20 }; disease.transmission=0.1; contacts.town={ kind = 'random', per_day = 2 }; policies.p.tracing={ depth = 2, recall = 0.2 }";
    assert_eq!(
        outcome(busy, "confined_days"),
        outcome(&format!("{busy}; policies.p.tracing.capacity=100%"), "confined_days")
    );
}

#[test]
fn an_app_reaches_uptake_squared_of_contacts_and_tracers_reach_others() {
    let many = "runs=100; population.initial_infectious=100; policies.p.app.uptake=0.6";
    assert_mean_near(&outcome(many, "traced"), 900.0 * 0.36, 0.0);
    assert_mean_near(
        &outcome(
            &format!("{many}; policies.p.app.recall=0.5; policies.p.app.cooperation=0.5"),
            "traced",
        ),
        900.0 * 0.09,
        0.0,
    );
    let both = format!("{many}; policies.p.tracing={{ recall = 0.5, delay_days = 2 }}");
    assert_mean_near(&outcome(&both, "traced"), 900.0 * (1.0 - 0.64 * 0.5), 0.0);
    let saved = Study::new(CLASSES).set("policies.p.app.uptake=1; policies.p.tracing.delay_days=2; policies.p.isolation.adherence=0").save();
    assert_eq!(saved.days_with("p", "traced"), [3]);
    assert_eq!(saved.days_with("p", "confined"), Vec::from_iter(4..=17));
}

#[test]
fn a_backward_window_finds_the_source_and_their_other_contacts() {
    // A infects B on day 1. B has symptoms on day 6, and A not before day 9.
    let meetings = [(1, "A", "B"), (5, "A", "C"), (6, "B", "D"), (30, "C", "D")];
    let study = |backward: u32| {
        Study::new(CLASSES).with_recording(&meetings).set(&format!(
            "days=7; runs=30; population={{ people = 'people.csv', group_by = 'kind', initial_infectious = 1 }}; groups={{ silent.symptomatic = 0, plain = {{}}, safe.susceptibility = 0 }}; contacts={{ c = {{ kind = 'file', path = 'contacts.dat' }} }}; disease.transmission=1; disease.presymptomatic_days=4; policies.p.tracing={{ window_days = 2, backward_days = {backward} }}"
        )).with_file("people.csv", "id,kind\nA,silent\nB,plain\nC,safe\nD,safe\n").save()
    };
    for (backward, expected) in [(5, [1.0, 0.0, 1.0, 2.0]), (6, [2.0, 1.0, 3.0, 4.0])] {
        let saved = study(backward);
        for (name, expected) in
            ["confirmed", "tests", "traced", "confined_days"].iter().zip(expected)
        {
            assert_all(&saved.starting_with("p", "A", name), expected);
        }
    }
}

#[test]
fn a_class_is_shut_and_sent_home_after_enough_cases() {
    let saved = Study::new(CLASSES).set("policies.p.closure={ days = 5, delay_days = 2 }; policies.p.quarantine.days=3; costs.closed_day=10").save();
    assert_eq!(saved.days_with("p", "closed"), Vec::from_iter(6..=10));
    assert_eq!(saved.daily("p", "confined")[5..10], [1.0, 10.0, 10.0, 10.0, 1.0]);
    assert_eq!(mean(&saved.results, "p", "cost"), 50.0);
    let one_class = |cases: u32| {
        format!(
            "population={{ size = 10, initial_infectious = {cases} }}; policies.p.closure.cases=3"
        )
    };
    assert_all(&outcome(&one_class(2), "closed_days"), 0.0);
    assert_all(&outcome(&one_class(4), "closed_days"), 14.0);
    assert_all(&outcome(&one_class(4), "traced"), 6.0);
    // Cases on days 8, 13, 18, ... are never two within five days.
    let spaced = |window: u32| {
        outcome(
            &format!(
                "days=14; population={{ size = 10, imports.every_days = 5 }}; policies.p.closure={{ cases = 2, window_days = {window} }}"
            ),
            "closed_days",
        )
    };
    assert_eq!([spaced(5), spaced(6)], [[0.0], [1.0]]);
}

#[test]
fn nobody_meets_in_a_place_that_is_shut() {
    for layer in ["{ kind = 'fixed-groups', size = 2000 }", "{ kind = 'places', count = 1 }"] {
        let saved = Study::new(CLASSES).set(&format!("days=10; population.size=2000; contacts.class={layer}; disease.transmission=0.02; disease.latent_days=50; policies.p.isolation.adherence=0; policies.p.closure={{ days = 4, quarantine = false }}")).save();
        assert_eq!(saved.days_with("p", "new_infections"), [0, 1, 2, 3, 8, 9, 10], "{layer}");
        assert_eq!(mean(&saved.results, "p", "confined_days"), 0.0);
    }
}

#[test]
fn a_class_that_is_not_meeting_is_left_alone() {
    for holiday in ["daily_chance=0", "weekdays=sun"] {
        assert_all(
            &outcome(&format!("contacts.class.{holiday}; policies.p.closure={{}}"), "traced"),
            0.0,
        );
    }
}
