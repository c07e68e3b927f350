//! `catch_up_days`: a measure that comes on takes up the cases from before.

use crate::support::*;

/// One case, who is confirmed on day 2 and infects nobody. The measure comes on for day 5.
fn school(measure: &str) -> Study {
    Study::new(&format!(
        "days = 12
runs = 3
population = {{ size = 20, initial_exposed = 1 }}
disease = {{ transmission = 0, latent_days = 1, infectious_days = 2, symptomatic = 1, presymptomatic_days = 0 }}
contacts.class = {{ kind = 'fixed-groups', size = 5 }}
[policies.p]
self_report = {{}}
isolation.days = 9
quarantine.days = 2
changes.on = {{ day = 5, set.{measure} }}"
    ))
}

/// The days on which the case's four classmates are at home too.
fn at_home(study: &Study) -> Vec<usize> {
    let confined = study.save_without_log().daily("p", "confined");
    Vec::from_iter((0..confined.len()).filter(|&day| confined[day] >= 4.0))
}

#[test]
fn tracers_take_up_a_case_of_those_days_with_its_own_window_and_delay() {
    let tracing =
        |keys: &str| at_home(&school(&format!("tracing = {{ window_days = 1, {keys} }}")));
    assert_eq!(tracing("catch_up_days = 3"), [6, 7]);
    assert!(tracing("catch_up_days = 2").is_empty());
    assert!(tracing("depth = 1").is_empty());
    assert_eq!(tracing("catch_up_days = 3, delay_days = 2"), [6, 7]);
    assert_eq!(tracing("catch_up_days = 3, delay_days = 5"), [8, 9]);
}

#[test]
fn a_closure_counts_it_only_within_its_window() {
    let closure = |keys: &str| at_home(&school(&format!("closure = {{ days = 0, {keys} }}")));
    assert_eq!(closure("catch_up_days = 3, window_days = 4"), [6, 7]);
    assert!(closure("catch_up_days = 3, window_days = 3").is_empty());
    assert!(closure("catch_up_days = 2, window_days = 4").is_empty());
}

#[test]
fn a_policy_that_takes_over_from_a_fit_answers_the_cases_in_hand() {
    for measure in ["tracing", "closure"] {
        let policies = format!(
            "policies={{ now.self_report = {{}}, p = {{ like = 'now', {measure}.catch_up_days = 3, quarantine.days = 2 }} }}"
        );
        let study = school("tracing = {}")
            .set(&policies)
            .set("observed.cases={ counts = [0, 1, 0, 0], series = 'confirmed' }");
        assert_eq!(at_home(&study), [6, 7], "{measure}");
    }
    let from_the_start =
        school("tracing = {}").set("policies.p={ self_report = {}, tracing.catch_up_days = 3 }");
    assert_mentions(&from_the_start.ask("run").stderr, &["catch_up_days has no effect"]);
}
