//! Strains, fading immunity and doses, against theory and exact small cases.

use std::collections::{BTreeMap, BTreeSet};

use crate::support::*;

const TOWN: &str = "
days = 400
runs = 20
population = { size = 20_000, initial_infectious = 20 }
disease = { r0 = 1.8, latent_days = 2, infectious_days = 4 }
contacts.town = { kind = 'random', per_day = 10 }
policies.p = {}";

/// Nobody meets, and everyone is exposed from outside with the same chance each day.
const EXPOSED: &str = "
days = 40
runs = 20
population = { size = 20_000, initial_infectious = 0, imports.risk = 0.01 }
disease = { transmission = 0, latent_days = 0, infectious_days = 100 }
contacts.town = { kind = 'random', per_day = 1 }
policies.p = {}";

fn shares(results: &ringfence::Results, outcome: &str) -> Vec<f64> {
    runs(results, "p", outcome).iter().map(|count| count / 20_000.0).collect()
}

#[test]
fn a_second_wave_has_the_final_size_of_two_types() {
    for (infectiousness, escape) in [(1.5, 0.6), (2.0, 0.2), (1.0, 1.0), (4.0, 0.0)] {
        let saved = Study::new(TOWN)
            .set("runs=6")
            .set(&format!(
                "strains.next={{ day = 200, first_cases = 20, infectiousness = {infectiousness}, escape = {escape} }}"
            ))
            .save();
        let mut caught: BTreeMap<(String, String), BTreeSet<String>> = BTreeMap::new();
        for row in saved.rows("transmissions.csv", "p") {
            let people = caught.entry((row["run"].clone(), row["strain"].clone())).or_default();
            assert!(people.insert(row["person"].clone()), "immunity to a strain is whole");
        }
        // Each run's second wave follows from how many its own first wave left untouched.
        let (mut fresh_gaps, mut again_gaps) = (Vec::new(), Vec::new());
        for run in 1..=6 {
            let [first, next] =
                ["first", "next"].map(|name| &caught[&(run.to_string(), name.into())]);
            let (before, r0) = (first.len() as f64 / 20_000.0, 1.8 * infectiousness);
            let sizes = |force: f64| {
                [(1.0 - before) * (1.0 - (-force).exp()), before * (1.0 - (-escape * force).exp())]
            };
            let force = fixed_point(r0, |force| r0 * (sizes(force).iter().sum::<f64>() + 0.0005));
            let again = next.intersection(first).count() as f64 / 20_000.0;
            fresh_gaps.push(next.len() as f64 / 20_000.0 - again - sizes(force)[0]);
            again_gaps.push(again - sizes(force)[1]);
        }
        // The slack is for the 20 first cases.
        assert_mean_near(&fresh_gaps, 0.0, 0.001);
        assert_mean_near(&again_gaps, 0.0, 0.001);
    }
}

#[test]
fn two_identical_strains_with_no_escape_behave_as_one() {
    let study = || Study::new(TOWN).set("runs=60; population.initial_infectious=0");
    let one = study().set("strains.a.first_cases=40").run();
    let two = study().set("strains={ a.first_cases = 20, b.first_cases = 20 }").run();
    let size = fixed_point(1.0, |size| 1.0 - 0.998 * (-1.8 * size).exp());
    assert_mean_near(&shares(&two, "infected"), size, 0.0);
    for outcome in ["infected", "peak_active", "duration_days"] {
        let [one, two] = [&one, &two].map(|results| summary(results, "p", outcome));
        assert!((one.mean - two.mean).abs() < 4.0 * one.se.hypot(two.se), "{outcome}");
    }
    assert_mean_near(&shares(&two, "by_strain.a.infected"), size / 2.0, 0.0);
}

#[test]
fn a_strain_that_never_comes_changes_no_run() {
    let study = || Study::example("care-home").set("runs=10");
    let (plain, with) = (study().run(), study().set("strains.x.first_cases=0").run());
    for (plain, with) in plain.policies().iter().zip(with.policies()) {
        assert_eq!(plain.runs("infected"), with.runs("infected"), "{}", plain.name());
        assert_eq!(plain.runs("cost"), with.runs("cost"), "{}", plain.name());
    }
}

#[test]
fn each_strain_has_its_own_timing_symptoms_and_severity() {
    let saved = Study::new(TOWN)
        .set("days=30; disease={ transmission = 0, latent_days = 2, infectious_days = 4, symptomatic = 0.4, fatality = 0.1 }")
        .set("strains.x={ day = 10, first_cases = 1000, latent_days = 1, infectious_days = 7, symptoms = 2, severity = 3 }")
        .save_without_log();
    assert_eq!(saved.days_with("p", "by_strain.x.new_infections"), [10]);
    let infectious = saved.days_with("p", "infectious").into_iter().filter(|&day| day > 9);
    assert_eq!(Vec::from_iter(infectious), Vec::from_iter(12..=18));
    assert_mean_near(&runs(&saved.results, "p", "by_strain.x.symptomatic"), 800.0, 0.0);
    assert_mean_near(&runs(&saved.results, "p", "by_strain.x.deaths"), 300.0, 0.0);
    assert_mean_near(&runs(&saved.results, "p", "by_strain.first.deaths"), 2.0, 0.0);
}

#[test]
fn the_strains_add_up_and_people_are_conserved() {
    let saved = Study::example("variant").set("runs=2; population.size=2000").save_without_log();
    for policy in ["one-dose", "boost-everyone"] {
        for outcome in ["infected", "hospitalised", "deaths"] {
            let [first, variant] = ["first", "variant"]
                .map(|name| runs(&saved.results, policy, &format!("by_strain.{name}.{outcome}")));
            let sums = Vec::from_iter(first.iter().zip(variant).map(|(one, other)| one + other));
            assert_eq!(sums, runs(&saved.results, policy, outcome), "{outcome}");
        }
        let states = ["susceptible", "new_infections", "latent", "infectious", "immune"]
            .map(|one| saved.daily(policy, one));
        let dead = saved.daily(policy, "dead");
        for day in 1..=400 {
            assert_eq!(
                states.iter().map(|one| one[day]).sum::<f64>() + dead[day - 1],
                2000.0,
                "{day}"
            );
        }
    }
    let shown = Study::new("")
        .command(&format!("reprice {} --set costs.death=1 --json", saved.folder.path().display()))
        .json();
    let first = runs(&saved.results, "one-dose", "by_strain.first.infected");
    assert_eq!(figure(&shown, "/results/0/strains/first/infected/mean"), average(&first));
}

/// The share infected by a daily risk of 1%, against which `protection` holds on each day.
fn attack_rate(protection: impl Fn(f64) -> f64) -> f64 {
    1.0 - (1..=40).map(|day| 1.0 - 0.01 * (1.0 - protection(day.into()))).product::<f64>()
}

#[test]
fn immunity_halves_in_its_half_life_and_is_escaped() {
    let strength = |day: f64| 0.5f64.powf((day - 10.0).max(0.0) / 15.0);
    let study = || {
        Study::new(EXPOSED).set(
            "population.initial_immune=100%; disease.immunity_days=10; disease.immunity_half_life_days=15",
        )
    };
    assert_mean_near(&shares(&study().run(), "infected"), attack_rate(strength), 0.0);
    let other =
        study().set("strains.x={ first_cases = 0, share_of_imports = 1, escape = 0.3 }").run();
    assert_all(&runs(&other, "p", "by_strain.first.infected"), 0.0);
    assert_mean_near(&shares(&other, "infected"), attack_rate(|day| 0.7 * strength(day)), 0.0);
}

#[test]
fn the_best_dose_protects_and_a_strain_escapes_it() {
    let study = || {
        Study::new(EXPOSED)
            .set("policies.p.vaccination={ per_day = '100%', against_infection = 0.4 }")
            .set("policies.p.campaigns.second={ dose = 2, after_days = 20, per_day = '100%', against_infection = 0.9, half_life_days = 10 }")
    };
    let protection =
        |day: f64| if day < 21.0 { 0.4 } else { (0.9 * 0.5f64.powf((day - 21.0) / 10.0)).max(0.4) };
    let results = study().run();
    assert_all(&runs(&results, "p", "vaccinated"), 40_000.0);
    assert_mean_near(&shares(&results, "infected"), attack_rate(protection), 0.0);
    let other =
        study().set("strains.x={ first_cases = 0, share_of_imports = 1, vaccine_escape = 0.5 }");
    assert_mean_near(
        &shares(&other.run(), "infected"),
        attack_rate(|day| protection(day) / 2.0),
        0.0,
    );
}

#[test]
fn two_vaccines_share_the_people_and_a_later_dose_waits() {
    let saved = Study::new(EXPOSED)
        .set("runs=1; days=8; population.size=100")
        .set("policies.p.campaigns.a={ per_day = 20, uptake = 0.8, against_infection = 0.5 }")
        .set("policies.p.campaigns.b={ per_day = 10, uptake = 0.8, against_infection = 0.9 }")
        .set("policies.p.campaigns.c={ dose = 2, after_days = 4, per_day = 100, against_infection = 1 }")
        .save_without_log();
    assert_eq!(
        saved.daily("p", "vaccinated"),
        [0, 30, 60, 80, 80, 110, 140, 160, 160].map(f64::from)
    );
}

#[test]
fn a_second_infection_is_milder() {
    let results = Study::new(EXPOSED)
        .set("days=20; population.initial_immune=100%; population.imports={ per_day = 0 }")
        .set("disease.infectious_days=2; disease.fatality=0.4; disease.reinfection_severity=0.25")
        .set("strains.x={ first_cases = 1000, escape = 1 }")
        .run();
    assert_mean_near(&runs(&results, "p", "deaths"), 100.0, 0.0);
}

#[test]
fn a_vaccine_prevents_its_share_of_deaths_that_would_be_certain() {
    let results = Study::new(EXPOSED)
        .set("days=9; population.imports={ per_day = 0 }; disease.infectious_days=2; disease.fatality=0.5")
        .set("strains.x={ first_cases = 1000, severity = 4 }")
        .set("policies.p.vaccination={ per_day = '100%', against_severity = 0.75 }")
        .run();
    assert_mean_near(&runs(&results, "p", "deaths"), 250.0, 0.0);
}

#[test]
fn a_batch_of_imports_has_one_strain() {
    let results = Study::new(EXPOSED)
        .set("days=1; population.imports={ every_days = 1, batch = 10 }")
        .set("strains.x={ first_cases = 0, share_of_imports = 0.5 }")
        .run();
    let counts = runs(&results, "p", "by_strain.x.infected").into_iter().map(|count| count as u32);
    assert_eq!(BTreeSet::from_iter(counts), [0, 10].into());
}

#[test]
fn a_change_can_pause_a_campaign() {
    let saved = Study::new(EXPOSED)
        .set("runs=1; days=4; policies.p.campaigns.a={ per_day = 5, against_infection = 0.5 }")
        .set("policies.p.changes={ off = { day = 2, days = 1, set.campaigns.a = false }, more = { day = 4, set.campaigns.a.per_day = 7 } }")
        .save_without_log();
    assert_eq!(saved.daily("p", "vaccinated"), [0, 5, 5, 10, 17].map(f64::from));
}

#[test]
fn those_who_start_immune_are_counted_once_as_they_fade_and_fall_ill() {
    let saved = Study::new(TOWN)
        .set("runs=3; days=300; population={ size = 2000, initial_immune = 1500, imports.per_day = 2, imports.by_week = [1, 1, 1, 0] }")
        .set("disease.r0=0.8; disease.immunity_days={ dist = 'uniform', min = 0, max = 60 }; disease.immunity_half_life_days=20")
        .set("strains.x={ day = 3, first_cases = 900, escape = 0.9 }")
        .save_without_log();
    assert_eq!(saved.daily("p", "susceptible")[300], 2000.0);
    // With nobody infected, they count as immune until their strength is under a half.
    let quiet = Study::new(EXPOSED)
        .set("population={ size = 100, initial_immune = 70 }; disease.immunity_days=10; disease.immunity_half_life_days=15")
        .save_without_log();
    assert_eq!(quiet.days_with("p", "immune"), Vec::from_iter(0..=25));
}

#[test]
fn a_strain_is_imported_though_nobody_can_catch_the_first() {
    let results = Study::new(EXPOSED)
        .set("population={ size = 2000, initial_immune = '100%', imports.per_day = 6 }")
        .set("strains.x={ first_cases = 0, share_of_imports = 0.5, escape = 1 }")
        .run();
    assert_mean_near(&runs(&results, "p", "imported"), 40.0 * 3.0, 0.0);
}

#[test]
fn the_finding_allows_for_a_strain_that_comes_late() {
    let study = || {
        Study::new(TOWN)
            .set("days=100; population={ size = 2000, initial_infectious = 2 }; disease.r0=0.5")
            .set("policies.jab.vaccination={ per_day = 100, against_infection = 0.9 }")
    };
    let late = study()
        .set("strains.x={ day = 105, first_cases = 9, infectiousness = 6 }; costs={ infection = 100, vaccination = 1 }");
    assert_mentions(&late.run().to_string(), &["depends on how far ahead"]);
    let stopped = study()
        .set("strains.x={ day = 60, first_cases = 9, infectiousness = 6 }; stop_at_infected=200");
    assert_mentions(&stopped.run().to_string(), &["grows until its run is stopped"]);
    let too_fast = study().set("strains.x={ first_cases = 1, infectiousness = 100 }").run();
    assert_mentions(&too_fast.warnings().join("\n"), &["cut to 1"]);
}

#[test]
fn a_strain_that_is_yet_to_come_is_no_part_of_a_fit() {
    let study = Study::new(TOWN).set(
        "days=60; population={ size = 200, initial_infectious = 2, initial_immune = 60 }; \
        disease.r0={ uncertain = 'uniform', min = 1, max = 6 }; disease.immunity_days={ dist = 'exponential', mean = 30 }; \
        observed.cases={ series = 'new_infections', counts = [1, 0, 2, 1, 1, 3] }",
    );
    let plain = study.ask("fit --out fitted --json").json();
    let study =
        study.set("strains.x={ day = 20, first_cases = 5, escape = 0.5 }; disease.escape=0.2");
    assert_eq!(study.ask("fit --json").json()["fit"]["today"], plain["fit"]["today"]);
    let swept = study.ask("sweep --fit fitted --vary strains.x.infectiousness=0,2 --json").json();
    assert_eq!(figure(&swept, "/results/0/strains/x/infected/mean"), 5.0);
    assert!(figure(&swept, "/results/1/strains/x/infected/mean") > 20.0);
    let unsure =
        study.ask("run --fit fitted --set strains.x.day={uncertain='uniform',min=7,max=50} --json");
    assert!(figure(&unsure.json(), "/results/0/strains/x/infected/mean") >= 5.0);
    study.ask("sweep --fit fitted --vary strains.x.day=20,3").assert_refused(&["comes by today"]);
    study.ask("run --fit fitted --set strains.x.day=3").assert_refused(&["another model"]);
}

#[test]
fn a_lockdown_does_not_wait_for_a_strain() {
    let saved = Study::new(TOWN)
        .set("runs=1; days=40; disease.r0=0; policies.p.lockdown.level=0.5")
        .set("strains.x={ day = 20, first_cases = 1 }")
        .save_without_log();
    assert_eq!(saved.days_with("p", "lockdown"), Vec::from_iter((1..=4).chain(21..=26)));
}

#[test]
fn what_strains_cannot_do_is_refused() {
    for (settings, problem) in [
        ("strains.first.first_cases=1", "use another name"),
        ("strains.x.day=3", "first_cases"),
        ("strains.x.first_cases=1; engine=ode", "strains"),
        ("policies.p.campaigns.x={ per_day = 1, dose = 2 }", "after_days"),
        ("policies.p.campaigns.x={ per_day = 1, after_days = 2 }", "dose = 2"),
    ] {
        let error = Study::new(TOWN).set(settings).try_run().unwrap_err();
        assert_mentions(&error.to_string(), &[problem]);
    }
}
