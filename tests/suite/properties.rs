//! What must hold for any scenario.

use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::test_runner::RngSeed;

use crate::support::*;

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

const BASE: &str = "
days = 50
runs = 1
population = { size = 144, initial_infectious = 4, initial_exposed = 2 }
disease = { transmission = 0.08, latent_days = { dist = 'exponential', mean = 2 }, infectious_days = { dist = 'weibull', mean = 5, sd = 3 }, symptomatic = 0.6 }
contacts.a = { kind = 'random', per_day = 3 }
policies.p = {}";

const FEATURES: &[&str] = &[
    "population.imports.per_day=2",
    "population.initial_immune=20%",
    "disease.fatality=0.2",
    "disease.immunity_days={ dist = 'uniform', min = 0, max = 9 }",
    "disease.incubation_days={ dist = 'lognormal', mean = 4, sd = 3 }",
    "disease.transmission=0.9",
    "contacts.b={ kind = 'places', count = 30 }",
    "contacts.c={ kind = 'households', country = 'usa' }",
    "contacts.d={ kind = 'small-world', daily_chance = 0.3, reshuffle_daily = true }",
    "policies.p.self_report.delay_days={ dist = 'exponential', mean = 3 }",
    "policies.p.self_report.needs_test=true",
    "policies.p.screening.per_day=20%",
    "policies.p.tests={ specificity = 0.9, delay_days = { dist = 'normal', mean = 1, sd = 2 }, linger_days = 4 }",
    "policies.p.tests.capacity=9",
    "policies.p.isolation={ days = { dist = 'exponential', mean = 4 }, adherence = 0.8, until_recovered = true, restart = false }",
    "policies.p.quarantine.days={ dist = 'exponential', mean = 3 }",
    "policies.p.tracing={ depth = 2.5, recall = 0.4, delay_days = { dist = 'exponential', mean = 1 } }",
    "policies.p.tracing.action=test",
    "policies.p.tracing.skip_confined=true",
    "policies.p.bulletin.subscribed=0.3",
    "policies.p.lockdown={ level = 0.1, high = 0.7, on = 6, off = 3 }",
    "groups={ a = { size = 40, fatality = 0.5, adherence = 0.5 }, b.susceptibility = 0.5 }",
    "disease.dispersion=0.3",
    "disease.infectiousness_by_day=[0.2, 1, 0.5]",
    "disease.hospital={ share = 0.3, days = { dist = 'exponential', mean = 4 } }",
    "contacts.e={ kind = 'fixed-groups', size = 7, while_confined = 0.5, weekdays = 'tue-sat' }",
    "policies.p.start_day=4",
    "policies.p.app.uptake=0.7",
    "policies.p.closure={ days = 3, delay_days = 1 }",
    "policies.p.tracing.capacity=2",
    "policies.p.tracing.backward_days=14",
    "policies.p.tests.priority=tracing",
    "policies.p.routine_tests.r={ every_days = 4, pool_size = 6 }",
    "policies.p.quarantine.release_test_day=2",
    "policies.p.vaccination={ per_day = 3, against_infection = 0.5, half_life_days = 9 }",
    "policies.p.changes.c={ when = 'known_cases', above = 3, days = 5, set = { contacts.a.per_day = 1, tracing = false, quarantine.days = 9 } }",
];

const ODD_VALUES: &[&str] = &[
    "0",
    "1",
    "-1",
    "2",
    "0.5",
    "1e-300",
    "1e300",
    "nan",
    "inf",
    "100000",
    "9223372036854775807",
    "'100%'",
    "'0%'",
    "'x'",
    "''",
    "true",
    "[]",
    "[0]",
    "[1e15, 1e-300]",
    "{}",
    "{ dist = 'gamma', mean = 1e-6, sd = 100000 }",
    "{ dist = 'gamma', mean = 100000, sd = 101 }",
    "{ dist = 'weibull', mean = 0.001, sd = 100000 }",
    "{ dist = 'lognormal', mu = 12, sigma = 10 }",
    "{ dist = 'geometric', mean = 1 }",
    "{ dist = 'uniform', min = 0, max = 0 }",
    "2026-01-01",
];

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn people_are_conserved_and_counters_add_up(features in subsequence(FEATURES, 0..=FEATURES.len()), seed in 0..1000u32) {
        let saved = Study::new(BASE).set(&features.join(";")).set(&format!("seed={seed}")).save();
        let rows = saved.rows("daily.csv", "p");
        let daily = |series: &str| rows.iter().filter(|row| row["series"] == series).map(|row| number(row, "mean")).collect::<Vec<_>>();
        let total = |outcome| mean(&saved.results, "p", outcome);
        let states = ["susceptible", "new_infections", "latent", "infectious", "immune", "dead"].map(daily);
        let confined = daily("confined");
        for day in 0..=50 {
            let alive = 144.0 - states[5][day.max(1) - 1];
            prop_assert_eq!(states[..5].iter().map(|state| state[day]).sum::<f64>(), alive);
            prop_assert!(states.iter().all(|state| state[day] <= 144.0) && confined[day] <= alive);
        }
        prop_assert_eq!(total("deaths"), states[5][50]);
        prop_assert_eq!(total("infected"), 6.0 + total("imported") + total("transmissions"));
        prop_assert_eq!(total("infected"), states[1].iter().sum::<f64>());
        prop_assert_eq!(total("infected"), saved.rows("transmissions.csv", "p").len() as f64);
        prop_assert_eq!(total("symptomatic_days") + total("asymptomatic_days"), states[3].iter().sum::<f64>());
        if saved.folder.path().join("groups.csv").exists() {
            for outcome in ["infected", "symptomatic_days", "asymptomatic_days", "confined_days", "hospitalised", "hospital_days", "deaths"] {
                prop_assert_eq!(saved.rows("groups.csv", "p").iter().map(|row| number(row, outcome)).sum::<f64>(), total(outcome), "{}", outcome);
            }
        }
        prop_assert!(total("confined_uninfected_days") <= total("confined_days") && total("false_positives") <= total("confirmed"));
    }
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn any_value_for_any_key_runs_or_is_refused(
        features in subsequence(FEATURES, 0..8),
        key in select(crate::every_key::documented_keys()),
        value in select(ODD_VALUES),
    ) {
        prop_assume!(!["runs", "population.size"].contains(&key.path.as_str()) || value != "100000");
        let study = Study::new(BASE).set("days=12").set(&features.join(";")).set(key.layer()).set(&format!("{}={value}", key.path));
        match study.try_run() {
            Ok(results) => prop_assert!(results.to_string().contains("infect")),
            Err(error) => prop_assert!(error.is_bad_input() && error.to_string().contains("fix: "), "{error}"),
        }
    }

    #[test]
    fn a_damaged_scenario_never_panics(at in 0..BASE.len(), cut in 0..6usize, inserted in r#"[\[\]{}=.,'"%\n a-z0-9é\\-]{0,4}"#) {
        let damaged = format!("{}{inserted}{}", &BASE[..at], &BASE[(at + cut).min(BASE.len())..]);
        let outcome = ringfence::Scenario::from_text(&damaged).and_then(|mut scenario| ringfence::run(scenario.set("days", "2")?.set("runs", "1")?, &Default::default()));
        prop_assert!(outcome.err().is_none_or(|error| error.is_bad_input()));
    }
}
