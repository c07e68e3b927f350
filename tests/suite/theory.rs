//! Simulated outbreaks against closed forms.

use crate::support::*;

const MIXING: &str = "
days = 1000
population = { size = 50_000, initial_infectious = 50 }
disease = { r0 = 2, latent_days = 2, infectious_days = 5 }
contacts.town = { kind = 'random', per_day = 8 }";

fn final_size(r0: f64, susceptible: f64, first: f64) -> f64 {
    fixed_point(1.0, |z| first + susceptible * (1.0 - (-r0 * z).exp()))
}

#[test]
fn final_sizes_solve_the_kermack_mckendrick_equation() {
    let gamma = "disease.infectious_days={ dist = 'gamma', mean = 3, sd = 3 }";
    let mixed = "disease.symptomatic=0.4; disease.asymptomatic={ infectiousness = 0.5, infectious_days = 3 }";
    let places = "contacts.town={ kind = 'places', weights = [1, 2, 3] }";
    let reshuffled = "contacts.town={ kind = 'erdos-renyi', mean_degree = 40, reshuffle_daily = true }; population.size=20000; population.initial_infectious=20";
    let certain = "contacts.town.per_day=0.5";
    for (r0, settings) in [
        (1.3, ""),
        (2.5, ""),
        (4.0, ""),
        (1.8, gamma),
        (2.0, mixed),
        (2.0, places),
        (2.0, reshuffled),
        (2.0, certain),
    ] {
        let results =
            Study::new(MIXING).set(&format!("runs=60; disease.r0={r0}; {settings}")).run();
        // The equation is the limit of many people, each contact a rare event.
        assert_mean_near(
            &runs(&results, "none", "infected_share"),
            final_size(r0, 0.999, 0.001),
            0.0005,
        );
    }
}

#[test]
fn lockdown_prior_immunity_and_isolation_scale_the_final_size() {
    let size = |settings: &str| {
        runs(
            &Study::new(MIXING).set("runs=40; disease.r0=3").set(settings).run(),
            "p",
            "infected_share",
        )
    };
    assert_mean_near(&size("policies.p.lockdown.level=0.4"), final_size(1.8, 0.999, 0.001), 0.0005);
    assert_mean_near(
        &size("policies.p={}; population.initial_immune=30%"),
        final_size(3.0, 0.699, 0.001),
        0.0005,
    );
    // Half isolate after two of their five days.
    let isolating =
        "policies.p.self_report={}; disease.symptomatic=0.5; disease.presymptomatic_days=1";
    assert_mean_near(&size(isolating), final_size(2.1, 0.999, 0.001), 0.0005);
}

#[test]
fn early_extinction_matches_the_branching_process() {
    for r0 in [1.5, 2.0, 3.0] {
        let fixed = fixed_point(0.0, |q| (r0 * (q - 1.0)).exp());
        let geometric = fixed_point(0.0, |q| {
            let daily = (r0 / 5.0 * (q - 1.0)).exp();
            0.2 * daily / (1.0 - 0.8 * daily)
        });
        for (days, expected) in [("5", fixed), ("{ dist = 'geometric', mean = 5 }", geometric)] {
            let settings = format!(
                "runs=4000; days=300; population={{ size = 2000, initial_exposed = 1 }}; disease.r0={r0}; disease.infectious_days={days}"
            );
            let sizes = runs(&Study::new(MIXING).set(&settings).run(), "none", "infected");
            assert_mean_near(
                &sizes.iter().map(|&size| f64::from(size < 200.0)).collect::<Vec<_>>(),
                expected,
                0.0,
            );
        }
    }
}

#[test]
fn a_fixed_random_graph_percolates() {
    for (transmission, daily_chance) in [(0.08, 1.0), (0.5, 0.3)] {
        let graph = format!(
            "contacts.town={{ kind = 'erdos-renyi', mean_degree = 6, daily_chance = {daily_chance} }}"
        );
        let results = Study::new(MIXING)
            .set(&format!("runs=40; disease.transmission={transmission}; {graph}"))
            .run();
        let per_link = 1.0 - f64::powi(1.0 - transmission * daily_chance, 5);
        assert_mean_near(
            &runs(&results, "none", "infected_share"),
            final_size(6.0 * per_link, 0.999, 0.001),
            0.0,
        );
    }
}

#[test]
fn a_household_of_three_follows_reed_and_frost() {
    let settings = "runs=20000; days=30; population={ size = 3, initial_exposed = 1 }; disease.transmission=0.1; contacts.town={ kind = 'households', sizes = [0, 0, 1] }";
    let sizes = runs(&Study::new(MIXING).set(settings).run(), "none", "infected");
    let escape = 0.9f64.powi(5);
    for (size, chance) in [(1.0, escape * escape), (2.0, 2.0 * (1.0 - escape) * escape * escape)] {
        assert_mean_near(
            &sizes.iter().map(|&found| f64::from(found == size)).collect::<Vec<_>>(),
            chance,
            0.0,
        );
    }
}

#[test]
fn a_small_outbreak_in_a_whole_country_has_the_branching_mean() {
    let results = Study::new(MIXING).set("runs=300; days=300; population.size=67000000; population.initial_immune=50%; disease.r0=1.2").run();
    assert_mean_near(&runs(&results, "none", "infected"), 50.0 / (1.0 - 0.6), 0.0);
}

#[test]
fn the_measured_r_is_r0_less_what_the_policy_prevents() {
    let study = Study::new(MIXING).set(
        "runs=300; population.size=100000000; policies={ none = {}, half.lockdown.level = 0.5 }",
    );
    // Day 12 cuts the second generation's infectious days short; day 16 does not.
    for days in [12, 16] {
        let results = ringfence::run(
            study.scenario().unwrap().set("days", &days.to_string()).unwrap(),
            &Default::default(),
        )
        .unwrap();
        assert_mean_near(&runs(&results, "none", "r"), 2.0, 0.0);
        assert_mean_near(&runs(&results, "half", "r"), 1.0, 0.0);
    }
    assert_eq!(mean(&study.set("disease.r0=0; days=20").run(), "none", "r"), 0.0);
}

#[test]
fn waning_immunity_settles_where_one_in_r0_is_susceptible() {
    let settings = "runs=4; days=600; disease.r0=1.5; disease.immunity_days={ dist = 'exponential', mean = 60 }; disease.infectious_days={ dist = 'geometric', mean = 10 }";
    let results =
        ringfence::run(&Study::new(MIXING).set(settings).scenario().unwrap(), &Default::default())
            .unwrap();
    let folder = tempfile::tempdir().unwrap();
    results.save(folder.path()).unwrap();
    let susceptible = Saved { results, folder }.daily("none", "susceptible");
    // Counted after the day's infections, which take 0.5% of the population.
    assert!((average(&susceptible[400..]) / 50_000.0 - 1.0 / 1.5).abs() < 0.01);
}

#[test]
fn deaths_symptoms_and_imports_come_at_their_stated_rates() {
    let quiet = "runs=50; days=100; disease.r0=0; population.initial_infectious=1000";
    let results = Study::new(MIXING)
        .set(quiet)
        .set("disease.fatality=7%; disease.symptomatic=0.3; population.imports.per_day=0.4")
        .run();
    assert_mean_near(&runs(&results, "none", "imported"), 40.0, 0.0);
    // Imports after day 93 have not finished their illness.
    assert_mean_near(&runs(&results, "none", "deaths"), 0.07 * (1000.0 + 0.4 * 93.0), 0.0);
    let results = Study::new(MIXING).set(quiet).set("disease.symptomatic=0.6").run();
    assert_mean_near(&runs(&results, "none", "symptomatic"), 600.0, 0.0);
    let shown_by = |day: i32| 1.0 - 0.4f64.powf(f64::from(day) / 5.0);
    assert_mean_near(
        &runs(&results, "none", "symptomatic_days"),
        1000.0 * (1..=5).map(shown_by).sum::<f64>(),
        0.0,
    );
}
