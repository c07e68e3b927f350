//! Test types, timetables, pools, tests in quarantine, and priorities.

use crate::support::*;

/// The first cases were infected on day 0, and are infectious on days 3 to 8.
const STILL: &str = "
days = 1
runs = 1
population = { size = 10, initial_exposed = 1 }
disease = { transmission = 0, latent_days = 2, infectious_days = 6 }
contacts.room = { kind = 'places', count = 1 }
policies.p = {}";

/// The first case is confirmed on day 3, and the other nine are traced that evening.
const TRACED: &str = "days=20; disease.symptomatic=1; disease.presymptomatic_days=0; policies.p={ self_report = {}, tracing = {}, isolation.adherence = 0, quarantine.days = 10 }";

fn saved(settings: &[&str]) -> Saved {
    Study::new(STILL).set(&settings.join(";")).save_without_log()
}

#[test]
fn each_type_has_its_own_delay_capacity_and_price() {
    // Among so many, nobody has both tests.
    let types = "days=4; population={ size = 50_000, initial_exposed = 50_000 }; costs.test=1; test_types={ slow = { delay_days = 2, capacity = 3, cost = 10 }, plain = {} }";
    let slow = saved(&[types, "policies.p.screening={ per_day = 50, test = 'slow' }"]);
    assert_eq!(slow.daily("p", "confirmed")[1..], [0.0, 0.0, 3.0, 3.0]);
    assert_eq!(mean(&slow.results, "p", "cost"), 120.0);
    let both = saved(&[
        types,
        "policies.p={ tests.capacity = 5, routine_tests.a.test = 'slow', screening = { per_day = 50, test = 'plain' } }",
    ]);
    assert_eq!(both.daily("p", "confirmed")[1..], [2.0, 2.0, 5.0, 5.0]);
    assert_eq!(mean(&both.results, "p", "cost"), 128.0);
}

/// A share of refusers too small to hold anyone sends every test the long way.
#[test]
fn tests_that_must_be_negative_give_the_same_runs_by_the_short_way() {
    for (example, more) in [
        ("care-home", ""),
        ("care-home", "test_types.rapid.detect_from=onset; test_types.rapid.capacity=50"),
        ("school", ""),
        ("viral-load", "population.size=500"),
        (
            "town",
            "population.size=900; policies.trace-and-test.tests={ linger_days = 9, delay_days = 2 }",
        ),
    ] {
        let study =
            || Study::example(example).set("runs=6; days=70; report.extra_days=0").set(more);
        let short = study().run();
        let refusing = short
            .policies()
            .iter()
            .map(|one| format!("policies.{}.tests.refusers=1e-12;", one.name()));
        let long = study().set(&String::from_iter(refusing)).run();
        for (policy, outcome) in short
            .policies()
            .iter()
            .flat_map(|one| ["tests", "confirmed", "confined_days"].map(|it| (one.name(), it)))
        {
            assert_eq!(
                runs(&short, policy, outcome),
                runs(&long, policy, outcome),
                "{example} {policy}"
            );
        }
    }
}

#[test]
fn sensitivity_follows_the_day_of_infection() {
    for (day, chance) in [(1, 0.0), (2, 0.25), (3, 0.5), (10, 0.1), (11, 0.0)] {
        let policy = format!(
            "days={day}; policies.p={{ start_day = {day}, screening.per_day = '100%', tests = {{ sensitivity = 0.5, sensitivity_by_day = [1, 0, 0.5, 1, 0, 0, 0, 0, 0, 0, 0.2] }} }}"
        );
        assert_mean_near(
            &runs(
                &saved(&["runs=50; population={ size = 1000, initial_exposed = 1000 }", &policy])
                    .results,
                "p",
                "confirmed",
            ),
            1000.0 * chance,
            0.0,
        );
    }
}

#[test]
fn a_timetable_tests_each_of_its_people_once_a_turn() {
    let staff = "days=14; population={ initial_exposed = '100%' }; disease.infectious_days=99; groups={ staff.size = 70, others.size = 30 }; policies.p.isolation.days=0";
    let daily = |routine: &str, series| {
        saved(&[staff, &format!("policies.p.routine_tests.r={{ groups = 'staff', {routine} }}")])
            .daily("p", series)[1..]
            .to_vec()
    };
    assert_eq!(daily("every_days = 7", "tests"), [10.0; 14]);
    assert_eq!(
        daily("every_days = 7, weekdays = 'mon-fri'", "tests")[4..9],
        [10.0, 0.0, 0.0, 30.0, 10.0]
    );
    assert_eq!(daily("weekdays = 'tue, thu'", "tests")[..7], [0.0, 70.0, 0.0, 70.0, 0.0, 0.0, 0.0]);
    let once = saved(&[
        staff,
        "days=9; policies.p={ isolation.days = 99, routine_tests.r = { groups = 'staff', every_days = 9 } }",
    ]);
    assert_eq!(mean(&once.results, "p", "confirmed"), 70.0);
    assert_eq!(number(&once.rows("groups.csv", "p")[1], "confined_days"), 0.0);
    assert_eq!(
        saved(&[staff, "policies.p.screening={ per_day = '10%', groups = 'others' }"])
            .daily("p", "tests")[1],
        3.0
    );
}

#[test]
fn pooled_tests_match_dorfmans_count() {
    for size in [2, 5, 20] {
        let results = saved(&[&format!("runs=200; population={{ size = 4000, initial_exposed = 120 }}; policies.p.screening={{ per_day = '100%', pool_size = {size} }}")]).results;
        // The 120 are drawn without replacement, which Dorfman's (1 - p)^k approximates.
        let all_clear: f64 =
            (0..size).map(|taken| f64::from(3880 - taken) / f64::from(4000 - taken)).product();
        assert_mean_near(
            &runs(&results, "p", "tests"),
            4000.0 * (1.0 / f64::from(size) + 1.0 - all_clear),
            0.0,
        );
        assert_all(&runs(&results, "p", "confirmed"), 120.0);
    }
}

#[test]
fn a_positive_pool_costs_a_second_delay_and_waits_for_tests() {
    let pooled = "days=7; policies.p={ routine_tests.r = { pool_size = 10, weekdays = 'mon' }, tests.delay_days = 2 }";
    assert_eq!(saved(&[pooled]).daily("p", "tests")[1..5], [1.0, 0.0, 10.0, 0.0]);
    assert_eq!(saved(&[pooled]).days_with("p", "confirmed"), [5]);
    assert_eq!(
        saved(&[pooled, "policies.p.tests.capacity=4"]).daily("p", "tests")[1..7],
        [1.0, 0.0, 4.0, 4.0, 2.0, 0.0]
    );
}

#[test]
fn a_negative_test_ends_quarantine_when_its_result_comes() {
    let confined = |settings| {
        saved(&[TRACED, "policies.p.quarantine.release_test_day=4", settings])
            .daily("p", "confined")[3..15]
            .to_vec()
    };
    assert_eq!(confined(""), [0.0, 9.0, 9.0, 9.0, 9.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]);
    assert_eq!(confined("policies.p.tests.delay_days=2")[5..9], [9.0, 9.0, 0.0, 0.0]);
    assert_eq!(confined("policies.p.tests.capacity=4")[4..8], [9.0, 5.0, 1.0, 0.0]);
    assert_eq!(
        confined(
            "policies.p.start_day=3; policies.p.routine_tests.r={}; policies.p.tests.priority=screening"
        )[4..6],
        [9.0, 0.0]
    );
    // With a positive result, or no test, it runs its course and no longer.
    for settings in [
        "policies.p.tests.specificity=0; policies.p.tracing.skip_confined=true",
        "policies.p.tests.capacity=0",
    ] {
        assert_eq!(confined(settings)[10..], [9.0, 0.0], "{settings}");
    }
}

#[test]
fn daily_tests_replace_quarantine_while_there_are_tests() {
    let daily = saved(&[TRACED, "policies.p.quarantine.daily_tests=true"]);
    assert_eq!(daily.days_with("p", "tests"), Vec::from_iter(3..=12));
    assert_eq!(
        [mean(&daily.results, "p", "tests"), mean(&daily.results, "p", "confined_days")],
        [90.0, 0.0]
    );
    let short =
        saved(&[TRACED, "policies.p.quarantine.daily_tests=true; policies.p.tests.capacity=5"]);
    assert_eq!(short.days_with("p", "confined"), Vec::from_iter(4..=13));
    assert_eq!(mean(&short.results, "p", "confined_days"), 40.0);
    // All nine are infected on day 3 and show two days later.
    let caught = saved(&[
        TRACED,
        "days=6; disease.transmission=1; policies.p.quarantine.daily_tests=true; policies.p.tests.detect_after_days=2",
    ]);
    assert_eq!(caught.daily("p", "confirmed")[3..], [1.0, 0.0, 9.0, 0.0]);
}

#[test]
fn priority_decides_who_gets_scarce_tests() {
    let found_by = |priority: &str| {
        let saved = Study::new(STILL).set(TRACED).set(&format!("days=3; disease.transmission=1; policies.p.start_day=3; policies.p.tracing={{ action = 'test', recursive = false }}; policies.p.screening.per_day=100%; policies.p.tests={{ capacity = 4, priority = '{priority}' }}")).save();
        ["screening", "tracing"].map(|way| {
            saved.rows("transmissions.csv", "p").iter().filter(|row| row["found_by"] == way).count()
        })
    };
    assert_eq!([found_by("self_report"), found_by("self_report, tracing")], [[4, 0], [0, 4]]);
}

#[test]
fn screening_by_the_thousand_finds_what_it_would_person_by_person() {
    // Naming the only group makes it go person by person.
    let mass = "days=12; runs=150; population={ size = 60_000, initial_exposed = 1500 }; disease.infectious_days=9; groups.all={}; policies.p={ screening.per_day = '10%', isolation.days = 5, tests = { sensitivity = 0.7, specificity = 0.97, delay_days = { dist = 'uniform', min = 0, max = 3 } } }";
    let routine = "runs=60; days=8; policies.p.routine_tests.r={ every_days = 6, pool_size = 3 }; policies.p.tests.specificity=0.999; population.initial_exposed=600";
    for others in ["", routine] {
        let [bulk, single] = ["", "policies.p.screening.groups=all"]
            .map(|groups| saved(&[mass, others, groups]).results);
        assert_ne!(runs(&bulk, "p", "confirmed"), runs(&single, "p", "confirmed"));
        for outcome in ["tests", "false_positives", "confirmed", "confined_days"] {
            let [bulk, single] = [&bulk, &single].map(|results| runs(results, "p", outcome));
            assert_mean_near(
                &bulk.iter().zip(single).map(|(bulk, single)| bulk - single).collect::<Vec<_>>(),
                0.0,
                0.0,
            );
        }
    }
}
