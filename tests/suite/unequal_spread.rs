//! Superspreading, infectiousness by day, and what differs between layers.

use crate::support::*;

const OPEN: &str = "
days = 4
runs = 300
population = { size = 50_000_000, initial_infectious = 100 }
disease = { r0 = 2, latent_days = 9, infectious_days = 4 }
contacts.town = { kind = 'random', per_day = 100 }
policies.p = {}";

#[test]
fn extinction_under_overdispersion_matches_the_branching_process() {
    for shape in [0.1, 0.5, 3.0] {
        let expected = fixed_point(0.0, |q| (1.0 + 2.0 * (1.0 - q) / shape).powf(-shape));
        // After ten generations, under 0.1% of outbreaks have yet to die out.
        let study = Study::new(OPEN).set(&format!("days=11; runs=4000; population.initial_infectious=1; disease={{ r0 = 2, latent_days = 0, infectious_days = 1, dispersion = {shape} }}; contacts.town.per_day=500"));
        assert_mean_near(&runs(&study.run(), "p", "still_going"), 1.0 - expected, 0.001);
    }
}

#[test]
fn offspring_are_negative_binomial() {
    let results = Study::new(OPEN)
        .set("runs=40000; population.initial_infectious=1; disease.dispersion=0.5")
        .run();
    let offspring = runs(&results, "p", "transmissions");
    assert_mean_near(&offspring, 2.0, 0.0);
    assert_mean_near(
        &offspring.iter().map(|count| (count - 2.0).powi(2)).collect::<Vec<_>>(),
        10.0,
        0.0,
    );
    assert!(results.warnings().is_empty());
}

#[test]
fn r0_holds_where_superspreaders_run_out_of_contacts_and_that_is_announced() {
    let results = Study::new(OPEN).set("disease.dispersion=0.1; contacts.town.per_day=4").run();
    assert_mean_near(&runs(&results, "p", "transmissions"), 200.0, 0.0);
    assert_mentions(&results.warnings().join("\n"), &["milder than disease.dispersion implies"]);
}

#[test]
fn infectiousness_follows_the_day_of_illness() {
    let saved = Study::new(OPEN)
        .set("days=6; disease.infectious_days=5; disease.infectiousness_by_day=[0, 5, 3, 1]")
        .save_without_log();
    for (found, expected) in
        saved.daily("p", "new_infections")[1..].iter().zip([0.0, 100.0, 60.0, 20.0, 20.0, 0.0])
    {
        assert!(
            (found - expected).abs() <= 4.0 * (expected / 300.0).sqrt(),
            "{found} against {expected}"
        );
    }
    let varied = Study::new(OPEN).set("days=40; disease.latent_days=99; disease.infectious_days={ dist = 'geometric', mean = 3 }; disease.infectiousness_by_day=[0, 5, 3, 1]");
    assert_mean_near(&runs(&varied.run(), "p", "transmissions"), 200.0, 0.0);
}

/// One case in a home of 5 and a class of 100, confirmed on day 1, and infectious to others on day 2.
const HOME: &str = "
days = 12
runs = 400
population = { size = 1_000_000, initial_infectious = 1 }
disease = { transmission = 1, latent_days = 20, infectious_days = 2, symptomatic = 1, presymptomatic_days = 0, infectiousness_by_day = [0, 1] }
contacts.home = { kind = 'households', sizes = [0, 0, 0, 0, 1] }
contacts.class = { kind = 'fixed-groups', size = 100 }
policies.p = {}";

#[test]
fn the_confined_still_meet_their_household() {
    let outcome = |leak: f64, outcome| {
        runs(&Study::new(HOME).set(&format!("policies.p={{ self_report = {{}}, tracing = {{}} }}; contacts.home.while_confined={leak}")).run(), "p", outcome)
    };
    assert_all(&outcome(0.0, "transmissions"), 0.0);
    assert_all(&outcome(1.0, "transmissions"), 4.0);
    assert_mean_near(&outcome(0.25, "transmissions"), 1.0, 0.0);
    // The four are in quarantine on days 3 to 12 as latent cases.
    let saved = average(&outcome(0.0, "confined_uninfected_days"))
        - average(&outcome(1.0, "confined_uninfected_days"));
    assert_eq!(saved.round(), 40.0);
}

#[test]
fn lockdown_and_recall_differ_by_layer() {
    let locked = Study::new(HOME).set("policies.p.lockdown.level=0.8; contacts.home.lockdown_effect=0; contacts.class.lockdown_effect=0.5");
    assert_mean_near(&runs(&locked.run(), "p", "transmissions"), 4.0 + 99.0 * 0.6, 0.0);
    let traced = Study::new(HOME).set("policies.p={ self_report = {}, tracing = { recall = 0.1, reach = 0.5 } }; contacts.home.recall=1");
    assert_mean_near(&runs(&traced.run(), "p", "traced"), 2.0 + 4.95, 0.0);
}

#[test]
fn nobody_is_infected_in_a_layer_without_transmission() {
    let saved = Study::new(HOME)
        .set("runs=1; contacts.class.transmission=0; population.imports.every_days=5")
        .save();
    let log = saved.rows("transmissions.csv", "p");
    let count = |column: &str, value| log.iter().filter(|row| row[column] == value).count();
    assert_eq!(
        [
            count("layer", "class"),
            count("layer", "home"),
            count("cause", "first_case"),
            count("cause", "import")
        ],
        [0, 4, 1, 2]
    );
    assert_eq!(mean(&saved.results, "p", "infected"), 7.0);
}
