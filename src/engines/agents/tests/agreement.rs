//! The engine against its twin, which was written from the docs alone.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;

use rayon::prelude::*;

use super::generator::RandomScenario;
use super::support::{Figures, compare, figures_of, with_engine};
use super::twin::Twin;
use crate::scenario::Scenario;

type Comparison = (BTreeMap<String, f64>, Vec<String>);

/// An outbreak's size varies so much that it hides a fault in what is done for each case. These do not.
const RATIOS: [(&str, &str); 13] = [
    ("transmissions", "daily.infectious"),
    ("confirmed", "infected"),
    ("confirmed", "symptomatic"),
    ("traced", "confirmed"),
    ("confined_days", "confirmed"),
    ("confined_days", "traced"),
    ("tests", "traced"),
    ("doses", "confirmed"),
    ("aborted", "doses"),
    ("daily.dead", "deaths"),
    ("deaths", "infected"),
    ("groups.first.infected", "infected"),
    ("groups.first.confined_days", "confined_days"),
];

fn with_ratios(mut runs: Vec<Figures>) -> Vec<Figures> {
    for run in &mut runs {
        for (part, whole) in RATIOS {
            let ratio = run.get(part).filter(|_| run[whole] > 0.0).map(|part| part / run[whole]);
            run.insert(format!("{part} / {whole}"), ratio.unwrap_or(0.0));
        }
    }
    runs
}

/// One for each policy.
fn compare_with_twin(path: &Path, runs: u32) -> Vec<Comparison> {
    let twin = Twin::new(&std::fs::read_to_string(path).unwrap(), path.parent().unwrap());
    with_engine(&Scenario::from_file(path).unwrap(), |engine| {
        let settings = engine.model.settings;
        let compare_policy = |policy: usize| {
            let twins = |run| {
                twin.run(&settings.policies[policy].name, settings.seed << 32 | u64::from(run))
            };
            compare(runs, |runs: Range<u32>| {
                let ours = figures_of(engine, runs.clone()).swap_remove(policy);
                [ours, runs.into_par_iter().map(twins).collect()].map(with_ratios)
            })
        };
        (0..settings.policies.len()).map(compare_policy).collect()
    })
}

/// Returns each scenario's z values.
fn assert_agreement(seeds: Range<u64>, runs: u32) -> Vec<BTreeMap<String, f64>> {
    let compare_seed = |seed| {
        let folder = tempfile::tempdir().unwrap();
        RandomScenario::new(seed, &["p"]).write(folder.path());
        let (zs, faults) = compare_with_twin(&folder.path().join("scenario.toml"), runs).remove(0);
        let remark = (!faults.is_empty()).then(|| {
            format!("seed {seed}, kept in {}: {}", folder.keep().display(), faults.join("; "))
        });
        (zs, remark)
    };
    let (zs, remarks): (Vec<_>, Vec<_>) = seeds.into_par_iter().map(compare_seed).unzip();
    let mut remarks: Vec<String> = remarks.into_iter().flatten().collect();

    // A bias too small to show in any one scenario adds up over them all.
    let mut by_figure = BTreeMap::<&str, Vec<f64>>::new();
    zs.iter().flatten().for_each(|(name, &z)| by_figure.entry(name).or_default().push(z));
    for (name, zs) in by_figure {
        let z = zs.iter().sum::<f64>() / (zs.len() as f64).sqrt();
        remarks.extend((z.abs() > 4.0).then(|| format!("over all, {name} has z = {z:.1}")));
    }
    assert!(remarks.is_empty(), "the engine against its twin:\n{}", remarks.join("\n"));
    zs
}

#[test]
fn some_random_scenarios_agree_with_the_twin() {
    let zs = assert_agreement(1000..1050, 100);
    // In a few, such as those that stop on day 1, little can vary.
    assert!(zs.iter().filter(|zs| zs.len() >= 15).count() >= 45);
}

/// Its last line is for `tools/validate.py`.
#[test]
#[ignore = "takes minutes; .ci/run runs it"]
fn five_hundred_random_scenarios_agree_with_the_twin() {
    const RUNS: u32 = 200;
    let zs = assert_agreement(0..500, RUNS);
    println!("{}", serde_json::json!({ "runs": RUNS, "z": zs }));
}

#[test]
fn the_small_cases_of_combined_measures_agree_with_the_twin() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/combined");
    let mut paths: Vec<_> =
        std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "toml"));
    assert!(paths.len() >= 9);
    for path in paths {
        let comparisons = compare_with_twin(&path, 40);
        let faults: Vec<_> = comparisons.into_iter().flat_map(|(_, faults)| faults).collect();
        assert!(faults.is_empty(), "{}: {faults:#?}", path.display());
    }
}
