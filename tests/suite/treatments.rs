//! Exact small cases for treatments. In `pair`, B is infected on day 1, and treated on day 3.

use crate::responses::{pair, room};
use crate::support::*;

const TREAT: &str = "policies.p.tracing={ action = 'treat', treatment = 'x' }";

fn treated(treatment: &str, settings: &str) -> Saved {
    pair(&format!("{TREAT}; treatments.x={{ {treatment} }}; {settings}"))
}

fn outcome(saved: &Saved, name: &str) -> Vec<f64> {
    runs(&saved.results, "p", name)
}

#[test]
fn a_dose_in_time_ends_an_infection_and_all_that_it_would_bring() {
    let grave = "disease.fatality=1; disease.hospital={ share = 1, days = 3 }; groups.all={}; policies.p.routine_tests.all.weekdays=fri";
    let saved = treated("aborts = 1, window_days = 2", grave);
    for (name, expected) in [
        ("infected", 2),
        ("aborted", 1),
        ("deaths", 1),
        ("hospitalised", 1),
        ("symptomatic", 1),
        ("confirmed", 1),
        ("duration_days", 6),
    ] {
        assert_all(&outcome(&saved, name), expected.into());
    }
    assert_eq!(saved.daily("p", "immune")[3..5], [0.0, 1.0]);
    assert_eq!(number(&saved.rows("groups.csv", "p")[0], "deaths"), 1.0);
    assert_all(&outcome(&treated("aborts = 1, window_days = 1", ""), "aborted"), 0.0);
    assert_all(&outcome(&treated("aborts = 1", "policies.p.tracing.delay_days=2"), "aborted"), 1.0);
    assert_all(&outcome(&treated("aborts = 1", "policies.p.tracing.delay_days=3"), "aborted"), 0.0);
    assert_mean_near(
        &outcome(&treated("aborts = 0.6, uptake = 0.5", "runs=2000"), "aborted"),
        0.3,
        0.0,
    );
}

#[test]
fn an_infection_is_milder_if_protection_comes_by_its_first_infectious_day() {
    let grave = "disease.fatality=1; disease.asymptomatic.infectious_days=2";
    for (delay, bad) in [(2, 1.0), (3, 2.0)] {
        let saved = treated(&format!("against_symptoms = 1, delay_days = {delay}"), grave);
        assert_all(&outcome(&saved, "symptomatic"), bad);
        assert_all(&outcome(&saved, "duration_days"), if delay == 2 { 7.0 } else { 11.0 });
        assert_all(
            &outcome(
                &treated(&format!("against_severity = 1, delay_days = {delay}"), grave),
                "deaths",
            ),
            bad,
        );
    }
}

#[test]
fn someone_who_is_saved_serves_the_whole_of_an_earlier_order() {
    let settings = "disease.fatality=1; policies.p.quarantine.days=20; policies.p.app.uptake=1";
    assert_eq!(treated("aborts = 0", settings).days_with("p", "confined").last(), Some(&11));
    assert_eq!(treated("aborts = 1", settings).days_with("p", "confined").last(), Some(&23));
}

#[test]
fn protection_starts_after_its_delay_and_lasts_its_days() {
    // Everyone is treated on day 3. The case meets them all, but can infect on only one day.
    let unchecked = "days=7; policies.p.isolation.adherence=0; treatments.x={ delay_days = 1, days = 1, against_infection = 1 }";
    for (day, infected) in [(4, 9.0), (5, 0.0), (6, 9.0)] {
        let spread = format!("changes.c={{ day = {day}, days = 1, set.disease.transmission = 1 }}");
        assert_all(
            &runs(&room(10, TREAT).set(unchecked).set(&spread).run(), "p", "transmissions"),
            infected,
        );
    }
    let both = "runs=500; days=1; disease.transmission=1; population.vaccine=x; population.initial_vaccinated=100%; treatments.x={ against_infection = 0.5, against_spread = 0.6 }";
    assert_mean_near(&runs(&room(21, both).run(), "p", "transmissions"), 4.0, 0.0);
}

#[test]
fn doses_are_counted_priced_and_can_run_short() {
    let respond = "population.initial_exposed=1; costs.dose=2; policies.p={ self_report = {}, response = { action = 'treat', treatment = 'x' } }";
    // There are 19 people to treat on day 3, and 18 on day 7.
    for (treatment, doses, price) in [
        ("", 19.0, 2.0),
        ("cost = 5", 19.0, 5.0),
        ("days = 4", 37.0, 2.0),
        ("days = 5", 19.0, 2.0),
        ("days = 10, daily = true", 190.0 + 18.0 * 4.0, 2.0),
        ("capacity = 6", 12.0, 2.0),
        ("stock = 25, days = 10, daily = true, capacity = 20", 24.0, 2.0),
        ("uptake = 0", 0.0, 2.0),
    ] {
        let results = room(20, respond).set(&format!("treatments.x={{ {treatment} }}")).run();
        assert_all(&runs(&results, "p", "doses"), doses);
        assert_all(&runs(&results, "p", "cost"), doses * price);
    }
}

#[test]
fn a_dose_in_time_ends_a_quarantine() {
    // The app confines B from day 4, and the tracers come on day 5.
    let settings = "disease.transmission=0; policies.p.isolation.days=0; policies.p.app.uptake=1; policies.p.tracing.delay_days=2; policies.p.tracing.action=treat, quarantine";
    for (window, last) in [(4, 5), (3, 13)] {
        let saved = treated(&format!("ends_quarantine = true, window_days = {window}"), settings);
        assert_eq!(saved.days_with("p", "confined"), Vec::from_iter(4..=last));
    }
    let saved = treated(
        "ends_quarantine = true",
        &format!("{settings}; policies.p.quarantine.daily_tests=true"),
    );
    assert_eq!(saved.days_with("p", "tests"), [3, 4, 5]);
}

#[test]
fn a_dose_is_in_time_only_if_the_first_contact_was() {
    let freeing = "days=20; policies.p.isolation.days=0; policies.p.tracing={ action = 'treat, quarantine', treatment = 'x' }; treatments.x.ends_quarantine=true";
    for (window, confined) in [(1, 40.0), (2, 0.0)] {
        let results = room(5, freeing).set(&format!("treatments.x.window_days={window}")).run();
        assert_all(&runs(&results, "p", "confined_days"), confined);
    }
}

#[test]
fn a_fit_carries_on_with_a_treatment_that_its_past_never_used() {
    let settings = "runs=20; days=12; disease.transmission=0.05; observed.cases={ series = 'new_onsets', counts = [0, 0, 1, 0, 0, 0, 0, 1, 1], noise = 'poisson' }; \
        treatments={ drug.against_spread = 1, jab.against_symptoms = 0.5 }; population.vaccine=jab; population.initial_vaccinated=50%; \
        policies={ p.self_report = {}, q = { like = 'p', response = { action = 'treat', treatment = 'drug' } } }";
    let saved = room(30, settings).save();
    assert!(saved.daily("q", "doses")[10] > 20.0 && saved.days_with("p", "doses").is_empty());
    let stopped = room(30, settings).set("stop_at_infected=1").try_run().unwrap_err().to_string();
    assert_mentions(&stopped, &["stop_at_infected has been reached already"]);
}
