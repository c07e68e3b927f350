//! Exact small cases for tracing, quarantine and the bulletin board.

use crate::support::*;

/// The first case is infectious from day 1, and is confirmed on day 3.
const TRACED: &str = "
days = 40
runs = 60
population.initial_infectious = 1
disease = { transmission = 0, latent_days = 0, infectious_days = 6, symptomatic = 1, presymptomatic_days = 2 }
contacts.recorded = { kind = 'file', path = 'contacts.dat' }
policies.p = { self_report = {}, tracing = {} }";

const CHAIN: &[(u32, &str, &str)] = &[(1, "A", "B"), (1, "B", "C"), (1, "C", "D"), (1, "D", "E")];

fn from_a(meetings: &[(u32, &str, &str)], settings: &str, outcome: &str) -> Vec<f64> {
    Study::new(TRACED)
        .with_recording(meetings)
        .set(settings)
        .save()
        .starting_with("p", "A", outcome)
}

/// Everyone meets everyone, every day.
fn one_room(size: u32, settings: &str) -> Study {
    Study::new(TRACED)
        .set(&format!(
            "population.size={size}; contacts={{ room = {{ kind = 'places', count = 1 }} }}"
        ))
        .set(settings)
}

#[test]
fn screening_alone_starts_a_trace_of_the_whole_star() {
    let leaves: Vec<String> = (1..=10).map(|leaf| format!("leaf{leaf}")).collect();
    let star: Vec<_> = leaves.iter().map(|leaf| (1, "A", leaf.as_str())).collect();
    let settings = "disease.symptomatic=0; policies.p={ screening.per_day = '100%', tracing = {}, quarantine.days = 1, isolation.days = 14 }";
    assert_all(&from_a(&star, settings, "traced"), 10.0);
    assert_all(&from_a(&star, settings, "confined_days"), 24.0);
}

#[test]
fn depth_counts_rings_and_each_ring_takes_a_delay() {
    for depth in [1, 2, 3] {
        assert_all(
            &from_a(CHAIN, &format!("policies.p.tracing.depth={depth}"), "traced"),
            depth.into(),
        );
    }
    for (days, traced) in [(4, 0.0), (5, 1.0), (6, 1.0), (7, 2.0)] {
        assert_all(
            &from_a(
                CHAIN,
                &format!("days={days}; policies.p.tracing={{ depth = 3, delay_days = 2 }}"),
                "traced",
            ),
            traced,
        );
    }
}

#[test]
fn a_fractional_ring_takes_each_person_once_however_many_paths_lead_there() {
    let diamond = [(1, "A", "B"), (1, "A", "C"), (1, "B", "D"), (1, "C", "D")];
    assert_mean_near(
        &from_a(&diamond, "runs=4000; days=5; policies.p.tracing.depth=1.5", "traced"),
        2.5,
        0.0,
    );
    assert_all(&from_a(&diamond, "policies.p.tracing.depth=9", "traced"), 3.0);
}

#[test]
fn the_window_ends_on_the_day_of_confirmation() {
    let meetings = [(1, "A", "B"), (2, "A", "C"), (3, "A", "D"), (4, "A", "E")];
    for window in [1, 2, 3] {
        let settings = format!(
            "policies.p.tracing={{ window_days = {window}, delay_days = 2 }}; policies.p.isolation.adherence=0"
        );
        assert_all(&from_a(&meetings, &settings, "traced"), window.into());
    }
}

#[test]
fn recall_and_reach_are_drawn_once_a_person_and_cooperation_once_a_case() {
    let traced = |keys: &str| {
        runs(
            &one_room(101, &format!("runs=500; policies.p.tracing={{ {keys} }}")).run(),
            "p",
            "traced",
        )
    };
    assert_mean_near(&traced("recall = 0.5, reach = 0.6"), 30.0, 0.0);
    let all_or_none = traced("cooperation = 0.3");
    assert!(all_or_none.iter().all(|traced| [0.0, 100.0].contains(traced)));
    assert_mean_near(&all_or_none, 30.0, 0.0);
}

#[test]
fn only_contacts_that_happened_are_traced() {
    let locked = one_room(101, "runs=300; policies.p.lockdown.level=0.8").run();
    assert_mean_near(&runs(&locked, "p", "traced"), 100.0 * (1.0 - 0.8f64.powi(3)), 0.0);
    // With certain transmission and one day's window, those traced are exactly those infected.
    let exact = "days=1; population.size=300; disease.transmission=1; disease.presymptomatic_days=0; policies.p.lockdown.level=0.5";
    for layer in [
        "kind = 'random', per_day = 9",
        "kind = 'places', count = 20",
        "kind = 'erdos-renyi', mean_degree = 12, daily_chance = 0.5",
    ] {
        let results =
            Study::new(TRACED).set(&format!("{exact}; contacts={{ a = {{ {layer} }} }}")).run();
        assert_eq!(runs(&results, "p", "traced"), runs(&results, "p", "transmissions"));
        assert!(mean(&results, "p", "traced") > 2.0);
    }
}

/// A case is imported on days 3, 6, ..., and confirmed the day after.
const REPEATED: &str = "runs=1; days=8; population={ size = 4, imports.every_days = 3 }; disease.presymptomatic_days=0; policies.p.isolation.days=20";

#[test]
fn one_order_never_undoes_another() {
    let confined = |settings: &str| {
        one_room(4, REPEATED).set(settings).set("days=9").save().daily("p", "confined")
    };
    // Quarantine of 3 days from day 4; the second case, confirmed on day 7, met the others before that.
    assert_eq!(confined("policies.p.quarantine.days=3")[4..], [0.0, 4.0, 4.0, 4.0, 4.0, 4.0]);
    assert_eq!(
        confined("policies.p.quarantine={ days = 3, restart = false }")[4..],
        [0.0, 4.0, 4.0, 4.0, 2.0, 2.0]
    );
    // A short isolation does not cut a long quarantine.
    assert_eq!(
        confined(
            "policies.p.isolation.days=1; policies.p.quarantine={ days = 9, restart = false }"
        )[6..],
        [3.0, 3.0, 4.0, 4.0]
    );
}

#[test]
fn people_in_isolation_are_passed_over_and_the_confined_may_be_skipped() {
    let traced = |settings: &str| one_room(4, REPEATED).set(settings).save().daily("p", "traced");
    assert_eq!(traced("")[4..], [3.0, 0.0, 0.0, 2.0, 0.0]);
    assert_eq!(traced("policies.p.tracing.skip_confined=true")[4..], [3.0, 0.0, 0.0, 0.0, 0.0]);
    // Only the day of the second confirmation is in the window, and everyone was confined on it.
    assert_eq!(traced("policies.p.tracing.window_days=1")[4..], [3.0, 0.0, 0.0, 0.0, 0.0]);
}

#[test]
fn track_and_test_follows_the_chain_the_same_evening_unless_told_not_to() {
    // By day 3 the infection has run from A to D.
    let testing = "days=3; disease.transmission=1; policies.p.tracing.action=test";
    assert_all(&from_a(CHAIN, testing, "confirmed"), 4.0);
    assert_all(&from_a(CHAIN, testing, "tests"), 4.0);
    assert_all(
        &from_a(CHAIN, &format!("{testing}; policies.p.tracing.recursive=false"), "confirmed"),
        2.0,
    );
    assert_all(
        &from_a(CHAIN, &format!("{testing}; policies.p.tests.capacity=2"), "confirmed"),
        3.0,
    );
}

#[test]
fn scarce_tests_go_to_the_latest_contacts_and_the_rest_are_quarantined() {
    // A is infectious on days 1 and 2 only, so D, met on day 3, is the one contact not infected.
    let meetings = [(1, "A", "B"), (2, "A", "C"), (3, "A", "D")];
    let settings = "days=4; disease={ transmission = 1, latent_days = 9, infectious_days = 2, symptomatic = 1, presymptomatic_days = 0 }; \
        policies.p={ self_report.delay_days = 2, tracing.action = 'test', tests.capacity = 1 }";
    assert_all(&from_a(&meetings, settings, "confirmed"), 1.0);
    assert_all(&from_a(&meetings, settings, "confined_days"), 3.0);
}

#[test]
fn bounded_track_and_test_spans_track_and_quarantine_to_the_unbounded_form() {
    let policies = "policies={ \
        quarantine = { self_report = {}, tracing = {}, quarantine = { adherence = 0.8, days = { dist = 'uniform', min = 5, max = 15 } } }, \
        no-tests = { self_report = {}, tracing.action = 'test', tests.capacity = 0, quarantine = { adherence = 0.8, days = { dist = 'uniform', min = 5, max = 15 } } }, \
        unbounded = { self_report = {}, tracing.action = 'test' }, \
        ample = { self_report = {}, tracing.action = 'test', tests.capacity = '100%' } }";
    let saved = Study::example("track-and-test-town").set("runs=4").set(policies).save();
    let figures = |policy| {
        ["runs.csv", "daily.csv"].map(|file| {
            saved
                .rows(file, policy)
                .into_iter()
                .map(|mut row| (row.remove("policy").is_some(), row))
                .collect::<Vec<_>>()
        })
    };
    assert!(
        figures("no-tests") == figures("quarantine") && figures("ample") == figures("unbounded")
    );
    assert!(figures("no-tests") != figures("ample"));
}

#[test]
fn the_board_reaches_subscribers_who_were_at_a_posted_visit() {
    let reached = |count: u32, keys: &str| {
        let settings = format!(
            "runs=600; contacts.room.count={count}; policies.p={{ self_report = {{}}, bulletin = {{ {keys} }} }}"
        );
        runs(&one_room(101, &settings).run(), "p", "traced")
    };
    assert_all(&reached(1, ""), 100.0);
    assert_mean_near(
        &reached(4, "recall = 0.5, subscribed = 0.6"),
        60.0 * (1.0 - 0.875f64.powi(3)),
        0.0,
    );
    assert_mean_near(&reached(4, "window_days = 1, cooperation = 0.5"), 12.5, 0.0);
    let late = one_room(
        11,
        "runs=1; policies.p={ self_report = {}, bulletin.delay_days = 2, quarantine.days = 3 }",
    )
    .save();
    assert_eq!(late.daily("p", "confined")[4..10], [1.0, 1.0, 11.0, 11.0, 11.0, 1.0]);
}

#[test]
fn the_log_says_how_each_case_was_found() {
    let saved = Study::example("track-and-test-town").set("runs=1; policies={ p = { self_report = {}, screening.per_day = 100, tracing.action = 'test', isolation.days = 20 } }").save();
    let log = saved.rows("transmissions.csv", "p");
    let found = ["self_report", "screening", "tracing"]
        .map(|way| log.iter().filter(|row| row["found_by"] == way).count());
    assert!(found.iter().all(|&count| count > 0));
    assert_eq!(found.iter().sum::<usize>() as f64, mean(&saved.results, "p", "confirmed"));
    let infected_on: std::collections::BTreeMap<_, _> =
        log.iter().map(|row| (&row["person"], number(row, "day"))).collect();
    for row in
        log.iter().filter(|row| row["cause"] == "contact" && infected_on[&row["infector"]] > 0.0)
    {
        assert!((7.0..=14.0).contains(&(number(row, "day") - infected_on[&row["infector"]])));
    }
}
