//! A population built from an age pyramid and the sizes of households.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use ringfence::Evening;
use serde_json::Value;

use crate::support::*;

fn inspect(settings: &str) -> Value {
    Study::example("district").set(settings).ask("inspect scenario.toml --json").json()["structure"]
        .take()
}

fn numbers(list: &Value) -> Vec<f64> {
    list.as_array().unwrap().iter().map(|one| one.as_f64().unwrap()).collect()
}

/// Each size of place, and how many have it.
fn sizes(built: &Value, setting: &str) -> Vec<(f64, f64)> {
    let sizes = built["sizes"][setting].as_object().unwrap().iter();
    sizes.map(|(size, count)| (size.parse().unwrap(), count.as_f64().unwrap())).collect()
}

#[test]
fn it_has_its_pyramid_and_its_households() {
    let young = ([30, 24, 17, 12, 8, 5, 3, 1], [9, 11, 14, 16, 15, 12, 9, 14]);
    let old = ([7, 9, 10, 11, 15, 14, 13, 21], [38, 28, 17, 12, 4, 1, 0, 0]);
    for ((ages, homes), people) in [(young, 997), (young, 50_000), (old, 1234), (old, 50_000)] {
        let built = inspect(&format!(
            "groups={{ all.values = '*' }}; contacts.elsewhere.groups=all; policies={{ p = {{}} }}; population.size={people}; population.structure.ages={ages:?}; population.structure.household_sizes={homes:?}"
        ));
        for (found, share) in numbers(&built["by_age"]).chunks(2).zip(ages) {
            let (found, due) = (found.iter().sum::<f64>(), f64::from(people * share) / 100.0);
            assert!((found - due).abs() <= 2.0, "{found} against {due}");
        }
        let found = sizes(&built, "homes");
        let housed: f64 = found.iter().map(|(size, count)| size * count).sum();
        assert_eq!(housed + figure(&built, "/by_role/care-residents"), f64::from(people));
        let all: f64 = found.iter().map(|(_, count)| count).sum();
        for (size, count) in found {
            let due = all * f64::from(homes[size as usize - 1]) / 100.0;
            assert!((count - due).abs() <= 3.0, "{count} homes of {size} against {due}");
        }
    }
}

#[test]
fn in_an_old_country_some_adults_of_every_age_live_alone() {
    let built = inspect(
        "population.structure.ages=[7, 8.5, 10, 11, 14, 14, 12, 13, 8, 2.5]; population.structure.household_sizes=[38, 28, 17, 12, 4, 1]",
    );
    let [alone, all] = ["alone_by_age", "by_age"].map(|name| numbers(&built[name]));
    assert_all(&alone[..3], 0.0);
    assert_eq!(alone.iter().sum::<f64>(), figure(&built, "/sizes/homes/1"));
    assert!((4..16).all(|band| (0.05..0.5).contains(&(alone[band] / all[band]))), "{alone:?}");
}

#[test]
fn places_have_their_sizes_and_contacts_by_age_are_mutual() {
    let built = inspect("population.size=200_000; population.structure.workplace_size=20");
    let work = sizes(&built, "workplaces").into_iter();
    let work = Vec::from_iter(work.flat_map(|(size, count)| vec![size; count as usize]));
    assert_mean_near(&work, 20.0, 0.0);
    assert!((variance(&work).sqrt() - 8.0).abs() < 0.5);
    assert!(sizes(&built, "classes").iter().all(|(size, _)| (25.0..=26.0).contains(size)));
    // Half of those aged 70 to 79, and all above.
    assert!((figure(&built, "/by_role/care-residents") - 0.06 * 18_000.0).abs() <= 1.0);
    let people = numbers(&built["by_age"]);
    for (layer, rows) in built["contacts"].as_object().unwrap() {
        let rows = Vec::from_iter(rows.as_array().unwrap().iter().map(numbers));
        for (one, other) in (0..16).flat_map(|one| (0..one).map(move |other| (one, other))) {
            let gap = people[one] * rows[one][other] - people[other] * rows[other][one];
            assert!(gap.abs() < 1e-6, "{layer}");
        }
    }
}

#[test]
fn children_live_with_adults_and_classes_hold_one_age_and_a_teacher() {
    let ages = String::from_iter((0..18).map(|age| format!("'{age}' = {{}}, ")));
    let study = Study::new(&format!(
        "days = 1
        runs = 1
        groups = {{ {ages}teachers = {{}}, adults.values = '*' }}
        disease = {{ r0 = 1, latent_days = 1, infectious_days = 1 }}
        contacts.home = {{ kind = 'structure', setting = 'homes' }}
        contacts.class = {{ kind = 'structure', setting = 'classes', daily_chance = 0 }}
        policies.p = {{}}
        [population]
        size = 3000
        group_by = 'age'
        structure = {{ ages = [30, 24, 17, 12, 8, 5, 3, 1], band_years = 10, household_sizes = [1, 1, 2, 2, 2, 2] }}"
    ));
    let seen = Arc::new(Mutex::new((Vec::new(), Vec::new())));
    let log = Arc::clone(&seen);
    let look = move |evening: &mut dyn Evening| {
        let groups = |evening: &dyn Evening, people: Vec<u32>| {
            Vec::from_iter(
                people.into_iter().map(|one| evening.group_of(one).unwrap().unwrap().to_owned()),
            )
        };
        let (homes, classes) = &mut *log.lock().unwrap();
        for age in 0..18 {
            for child in evening.people(Some(&age.to_string()))? {
                let met = evening.contacts(child, 1, 1.0, None)?;
                homes.push(groups(evening, met));
            }
        }
        classes.extend(evening.classes("class")?.into_iter().map(|class| groups(evening, class)));
        Ok(())
    };
    let mut scenario = study.scenario().unwrap();
    scenario.add_measure("p", look).unwrap();
    ringfence::run(&scenario, &ringfence::Options::default()).unwrap();
    let (homes, classes) = &*seen.lock().unwrap();
    assert!(homes.len() > 1400 && classes.len() > 40);
    assert!(homes.iter().all(|home| home.iter().any(|one| one == "adults" || one == "teachers")));
    for class in classes {
        assert_eq!(class.iter().filter(|one| *one == "teachers").count(), 1);
        assert_eq!(BTreeSet::from_iter(class).len(), 2, "{class:?}");
    }
}

#[test]
fn a_case_infects_its_household_by_the_chain_binomial() {
    // With one infectious day, both others of three are infected with chance p² + 2p²(1 - p).
    let results = Study::new(
        "days = 10
        runs = 4000
        population = { size = 300, initial_infectious = 1, structure = { ages = [1, 2, 1], band_years = 25, household_sizes = [0, 0, 1] } }
        disease = { transmission = 0.4, latent_days = 0, infectious_days = 1 }
        contacts.home = { kind = 'structure', setting = 'homes' }
        policies.p = {}",
    )
    .run();
    let (one, both) = (2.0 * 0.4 * 0.6 * 0.6, 0.16 + 2.0 * 0.16 * 0.6);
    assert_mean_near(&runs(&results, "p", "infected"), 1.0 + one + 2.0 * both, 0.0);
}

#[test]
fn inspect_draws_a_page() {
    let study = Study::example("district");
    let finished = study.command("inspect scenario.toml --out people.html");
    assert_mentions(&finished.stdout, &["Contacts by age in home", "care-residents"]);
    assert_mentions(&study.read("people.html"), &["<svg", "5-9 meets"]);
}

#[test]
fn what_cannot_be_built_is_refused() {
    for (settings, problem) in [
        ("population.structure.ages=[6, 1, 3]", "adults"),
        ("population.structure.band_years=25", "250 years"),
        ("population.structure.school_to=3", "school_from"),
        ("population.structure.employed=0", "employed"),
        ("population.structure=false", "structure"),
        ("engine=ode", "structure"),
    ] {
        let error = Study::example("district").set(settings).try_run().unwrap_err();
        assert_mentions(&error.to_string(), &[problem]);
    }
}
