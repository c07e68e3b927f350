//! A fit against the twin's, which weighs whole runs and was written from the docs alone.

use std::collections::BTreeMap;
use std::path::Path;

use rayon::prelude::*;

use crate::support::*;
use crate::twin::Twin;

const SCENARIO: &str = r#"
days = 24
runs = 4000
population = { size = 40, initial_exposed = 2, initial_infectious = 1, arrival_day = ARRIVAL }
groups = { young = { size = 24, symptomatic = 0.5 }, old = { size = 16, fatality = 0.3 } }
contacts.home = { kind = "households", sizes = [0, 1, 1] }
contacts.class = { kind = "fixed-groups", size = 10, daily_chance = 0.5 }
[disease]
transmission = TRANSMISSION
drift = 0.4
latent_days = { dist = "uniform", min = 0, max = 3 }
infectious_days = { dist = "geometric", mean = 4 }
symptomatic = 0.9
presymptomatic_days = 1
[observed.onsets]
counts = [0, 1, 0, "", 1, 2, 1, 2]
first_day = 2
series = "new_onsets"
groups = "old"
delay_days = { dist = "uniform", min = 0, max = 2 }
dispersion = 4
[observed.confirmed]
counts = [0, 0, 0, 1, 1, 3, 2, 4, 5, 6]
cumulative = true
series = "confirmed"
noise = "poisson"
reported = 0.8
background = 0.1
incomplete_days = 1
[observed.deaths]
total = 1
until = 9
series = "new_deaths"
noise = "binomial"
reported = 0.9
[policies.before]
self_report = { share = 0.8, needs_test = true }
tests = { delay_days = 1, sensitivity = 0.9 }
tracing = { recall = 0.4, delay_days = 1 }
[policies.after]
screening.per_day = 10
tracing = { recall = 0.9, window_days = 14 }
"#;

const TRANSMISSIONS: u32 = 40;
const RUNS_EACH: u32 = 250;

#[test]
fn a_fit_and_its_futures_agree_with_weighted_runs_of_the_twin() {
    let filled = |arrival: &str, transmission: &str| {
        SCENARIO.replace("ARRIVAL", arrival).replace("TRANSMISSION", transmission)
    };
    let results = Study::new(&filled(
        "{ uncertain = 'uniform', min = 0, max = 3 }",
        "{ uncertain = 'uniform', min = 0.02, max = 0.3 }",
    ))
    .run();
    let json: serde_json::Value = serde_json::from_str(&results.to_json()).unwrap();
    let weigh = |cell: u32| {
        let (arrival, transmission) =
            (cell % 4, 0.02 + 0.28 * (f64::from(cell / 4) + 0.5) / f64::from(TRANSMISSIONS));
        let twin =
            Twin::new(&filled(&arrival.to_string(), &transmission.to_string()), Path::new(""));
        (0..RUNS_EACH).map(move |run| {
            let (log_chance, mut figures) =
                twin.weighted_run("after", (cell * RUNS_EACH + run).into());
            figures.extend([
                ("arrival".to_owned(), arrival.into()),
                ("transmission".to_owned(), transmission),
            ]);
            (log_chance.exp(), figures)
        })
    };
    let runs: Vec<(f64, BTreeMap<String, f64>)> =
        (0..4 * TRANSMISSIONS).into_par_iter().flat_map_iter(weigh).collect();
    let total: f64 = runs.iter().map(|(weight, _)| weight).sum();
    let effective = total * total / runs.iter().map(|(weight, _)| weight * weight).sum::<f64>();
    // Four standard errors of the two together, in SDs.
    let tolerance =
        4.0 * (1.0 / effective + figure(&json, "/fit/error").powi(2) + 1.0 / 4000.0).sqrt();
    assert!(tolerance < 0.25, "{effective} effective runs");
    assert!(
        (figure(&json, "/fit/log_evidence") - (total / runs.len() as f64).ln()).abs() < tolerance
    );

    let of_today = ["infected", "active", "undetected"]
        .map(|name| (format!("today.{name}"), format!("/fit/today/{name}")));
    let outcomes = ["infected", "tests", "traced", "confirmed", "confined_days", "deaths"];
    let of_future = outcomes.map(|name| (name.to_owned(), format!("/results/1/outcomes/{name}")));
    let of_inputs =
        [("arrival", "population.arrival_day"), ("transmission", "disease.transmission")]
            .map(|(name, key)| (name.to_owned(), format!("/fit/inputs/{key}")));
    for (name, pointer) in of_today.into_iter().chain(of_future).chain(of_inputs) {
        let weighed = runs.iter().filter(|(weight, _)| *weight > 0.0);
        let mean_of = |value: &dyn Fn(f64) -> f64| {
            weighed.clone().map(|(weight, run)| weight * value(run[&name])).sum::<f64>() / total
        };
        let mean = mean_of(&|value| value);
        let sd = mean_of(&|value| (value - mean).powi(2)).sqrt();
        let [ours, our_sd] = ["mean", "sd"].map(|part| figure(&json, &format!("{pointer}/{part}")));
        assert!((ours - mean).abs() < tolerance * sd, "{name}: {ours} against {mean} ± {sd}");
        // A rare run can be far out, which makes a spread less certain than a mean.
        let kurtosis = mean_of(&|value| ((value - mean) / sd).powi(4));
        let allowed = tolerance * sd * (kurtosis - 1.0).sqrt() / 2.0;
        assert!((our_sd - sd).abs() < allowed, "{name}: SD {our_sd} against {sd}");
    }
}
