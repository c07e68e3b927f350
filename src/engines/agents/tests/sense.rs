//! What must hold in any sound model, whatever its exact rules.

use rayon::prelude::*;
use serde_json::{Value, json};

use super::generator::RandomScenario;
use super::support::{Figures, compare, figures_of, with_random_engine, z_value};

/// The scenario with a second policy, which has one more measure; `None` if it has that already.
fn with_added(random: &RandomScenario, measure: &str, settings: Value) -> Option<RandomScenario> {
    let mut more = random.scenario["policies"]["p"].clone();
    let mut both = random.clone();
    // A vaccine is neither idle nor only a gain if it exempts people from quarantine, or if its
    // doses take the place of a campaign's and lead to later ones.
    let does_more = ["\"vaccinated\"", "\"campaigns\""].map(|key| more.to_string().contains(key));
    let is_mixed = measure == "vaccination" && does_more.contains(&true);
    let is_new = !is_mixed && !more.to_string().contains(&format!("\"{measure}\":"));
    more[measure] = settings;
    both.scenario["policies"]["more"] = more;
    is_new.then_some(both)
}

fn both_policies(random: &RandomScenario, runs: u32) -> [Vec<Figures>; 2] {
    with_random_engine(random, |engine| figures_of(engine, 0..runs)).try_into().unwrap()
}

#[test]
fn an_idle_measure_changes_nothing_but_its_own_count() {
    let idle = [
        ("app", json!({ "uptake": 1, "adherence": 0 }), "traced"),
        ("app", json!({ "uptake": 0 }), ""),
        ("bulletin", json!({ "adherence": 0 }), "traced"),
        ("tracing", json!({ "recall": 1, "reach": 0, "depth": 2 }), ""),
        ("closure", json!({ "days": 0, "quarantine": false }), ""),
        ("self_report", json!({ "share": 0, "needs_test": true }), ""),
        ("screening", json!({ "per_day": 0 }), ""),
        ("lockdown", json!({ "level": 0 }), ""),
        ("vaccination", json!({ "per_day": "10%" }), "vaccinated"),
    ];
    for (measure, settings, count) in idle {
        let add = |seed| with_added(&RandomScenario::new(seed, &["p"]), measure, settings.clone());
        let tried = (0..300).into_par_iter().filter_map(add).map(|both| {
            let [plain, more] = both_policies(&both, 4);
            let may_differ = |name: &str| {
                !count.is_empty() && [count, "cost"].contains(&name.trim_start_matches("daily."))
            };
            for name in plain[0].keys().filter(|name| !may_differ(name)) {
                assert!(z_value(name, &plain, &more).is_none(), "{name} in\n{}", both.text());
            }
        });
        assert!(tried.count() >= 30, "{measure}");
    }
}

#[test]
fn renaming_people_changes_no_mean() {
    let listed = (0..150).into_par_iter().map(|seed| RandomScenario::new(seed, &["p"]));
    let tried = listed.filter(|random| !random.files.is_empty()).map(|random| {
        let renamed = random.renamed();
        let (_, faults) = compare(300, |runs| {
            // Other runs for each, so that the two are independent.
            [(&random, 0), (&renamed, 1 << 20)].map(|(random, first)| {
                let runs = first + runs.start..first + runs.end;
                with_random_engine(random, |engine| figures_of(engine, runs).remove(0))
            })
        });
        assert!(faults.is_empty(), "{faults:?} in\n{}", random.text());
    });
    assert!(tried.count() >= 40);
}

/// Takes out capacities, triggers and traces cut short. The other causes that `docs/model.md` lists
/// under "When more does less" stay in, and are too weak here to outweigh a gain.
fn without_rivalry(value: &mut Value) {
    let Some(table) = value.as_object_mut() else { return };
    let rivalrous = ["capacity", "skip_confined", "restart", "recursive", "on", "off", "high"];
    table.retain(|key, value| !rivalrous.contains(&key.as_str()) && value.get("when").is_none());
    table.values_mut().for_each(without_rivalry);
}

#[test]
fn one_more_way_to_find_or_stop_cases_does_not_raise_early_spread() {
    let gains = [
        ("self_report", json!({ "needs_test": true })),
        ("screening", json!({ "per_day": "30%", "test": "lab" })),
        ("routine_tests", json!({ "all": { "every_days": 3, "test": "rapid", "pool_size": 4 } })),
        ("tracing", json!({ "delay_days": 1 })),
        ("app", json!({ "uptake": 0.9, "adherence": 0.2 })),
        ("bulletin", json!({ "adherence": 0.2 })),
        ("closure", json!({})),
        ("lockdown", json!({ "level": 0.2 })),
        ("vaccination", json!({ "per_day": "5%", "against_infection": 0.3 })),
    ];
    for (measure, settings) in gains {
        let z_of = |seed| {
            let mut random = RandomScenario::new(seed, &["p"]);
            without_rivalry(&mut random.scenario);
            random.scenario["days"] = 12.into();
            let both = with_added(&random, measure, settings.clone())?;
            let [plain, more] = both_policies(&both, 60);
            let z = z_value("transmissions", &more, &plain)?;
            // A measure that gains nothing is over 4 by chance once in 30,000.
            assert!(z < 4.0, "{measure} raises it by {z:.1} errors in\n{}", both.text());
            Some(z)
        };
        let zs: Vec<f64> = (0..120).into_par_iter().filter_map(z_of).collect();
        let mean = zs.iter().sum::<f64>() / zs.len() as f64;
        assert!(zs.len() >= 10 && mean < -1.0, "{measure}: {zs:.1?}");
    }
}
