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
#[ignore = "takes minutes; `tools/test.py --long` runs it"]
fn five_hundred_random_scenarios_agree_with_the_twin() {
    const RUNS: u32 = 200;
    let zs = assert_agreement(0..500, RUNS);
    println!("{}", serde_json::json!({ "runs": RUNS, "z": zs }));
}

/// Without its `seed`. Every age is due a whole number of people, so no rounding is left to choice.
const DISTRICT: &str = r#"
days = 24
disease = { r0 = 3, latent_days = 1, infectious_days = 4, symptomatic = 0.6, presymptomatic_days = 1 }
policies.p = { self_report.share = 0.5, closure = { cases = 2, days = 5 }, quarantine.days = 3 }

[population]
size = 1000
initial_infectious = 20
group_by = "age"

[population.structure]
ages = [12, 11, 13, 14, 13, 13, 11, 8, 4, 1]
band_years = 10
household_sizes = [30, 35, 15, 14, 6]
class_size = 11
teachers = 2
in_care = "40%"
care_home_size = 15

[groups]
infants = { values = "0-4", susceptibility = 0.5 }
pupils = { infectiousness = 1.5 }
staff = { values = "teachers, care-staff" }
care-residents = { susceptibility = 1.5, fatality = 0.3 }
young = { values = "18-29" }
old = { values = "65+", fatality = 0.1 }
others = { values = "*" }

[contacts]
home = { kind = "structure", setting = "homes", while_confined = 1 }
class = { kind = "structure", setting = "classes", daily_chance = 0.5, weekdays = "mon-fri" }
work = { kind = "structure", setting = "workplaces", daily_chance = 0.4 }
care = { kind = "structure", setting = "care-homes", daily_chance = 0.2 }
"#;

/// All runs of a scenario share one population, so each run here is of a scenario with its own seed.
#[test]
fn built_populations_agree_with_the_twin() {
    let (zs, faults) = compare(300, |runs| {
        let both = |seed: u32| {
            let text = format!("seed = {seed}{DISTRICT}");
            let scenario = Scenario::from_text(&text).unwrap();
            let ours =
                with_engine(&scenario, |engine| figures_of(engine, 0..1).remove(0).remove(0));
            (ours, Twin::new(&text, Path::new("")).run("p", seed.into()))
        };
        let (ours, twins) = runs.into_par_iter().map(both).unzip();
        [ours, twins].map(with_ratios)
    });
    assert!(faults.is_empty(), "{faults:#?}");
    assert!(zs.contains_key("closed_days") && zs.contains_key("groups.staff.infected"));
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
