//! Who is vaccinated when, and what it prevents.

use crate::support::*;

const TOWN: &str = "
days = 300
runs = 30
population = { size = 20_000, initial_infectious = 20 }
disease = { r0 = 3, latent_days = 1, infectious_days = 4 }
contacts.town = { kind = 'random', per_day = 10 }
policies.p = {}";

#[test]
fn a_leaky_vaccine_gives_the_two_type_final_size() {
    let results = Study::new(TOWN)
        .set("policies.p.vaccination={ per_day = '100%', uptake = 0.6, against_infection = 0.7 }")
        .run();
    let size =
        fixed_point(0.5, |z| 1.0 - 0.999 * (0.4 * (-3.0 * z).exp() + 0.6 * (-0.9 * z).exp()));
    assert_mean_near(&runs(&results, "p", "infected_share"), size, 0.0);
    assert_all(&runs(&results, "p", "vaccinated"), 12_000.0);
}

#[test]
fn groups_are_vaccinated_in_order_from_the_first_day() {
    let study = |settings| {
        Study::new(TOWN).set("days=8; runs=1; groups={ a.size = 1000, b.size = 500, c = {} }; costs.vaccination=2; policies.p.vaccination={ per_day = 400, start_day = 3, groups = 'b, a', against_infection = 1 }").set(settings).save()
    };
    assert_eq!(
        study("").daily("p", "vaccinated")[2..],
        [0.0, 400.0, 800.0, 1200.0, 1500.0, 1500.0, 1500.0]
    );
    assert_eq!(mean(&study("").results, "p", "cost"), 3000.0);
    // Everyone without protection is infected on day 4.
    let exposed = study(
        "days=4; contacts.town={ kind = 'places', count = 1, weekdays = 'thu' }; population.initial_infectious=1; disease.transmission=1",
    );
    let infected: Vec<f64> =
        exposed.rows("groups.csv", "p").iter().map(|row| number(row, "infected")).collect();
    assert_eq!(infected, [700.0, 0.0, 18_500.0]);
}

#[test]
fn protection_starts_after_its_delay_and_halves_with_each_half_life() {
    let saved = Study::new(TOWN).set("days=9; runs=200; population={ size = 50_000_000, initial_infectious = 100 }; disease={ transmission = 0.1, latent_days = 20, infectious_days = 9 }; policies.p.vaccination={ per_day = '100%', delay_days = 2, against_infection = 0.8, half_life_days = 3 }").save_without_log();
    for (day, expected) in [(2, 100.0), (3, 20.0), (6, 60.0), (9, 80.0)] {
        let found = saved.daily("p", "new_infections")[day];
        assert!((found - expected).abs() < 4.0 * (expected / 200.0).sqrt(), "day {day}: {found}");
    }
}

#[test]
fn a_vaccine_against_severity_cuts_admissions_and_deaths_alone() {
    let results = Study::new(TOWN).set("population.initial_infectious=1; disease.transmission=1; disease.fatality=0.1; disease.hospital={ share = 0.4, days = 5 }; policies.p.vaccination={ per_day = '100%', against_severity = 0.75 }").run();
    assert_all(&runs(&results, "p", "infected"), 20_000.0);
    assert_mean_near(&runs(&results, "p", "deaths"), 500.0, 0.1);
    assert_mean_near(&runs(&results, "p", "hospitalised"), 2000.0, 0.3);
    assert_eq!(
        mean(&results, "p", "hospital_days").round(),
        (5.0 * mean(&results, "p", "hospitalised")).round()
    );
}

#[test]
fn a_vaccine_can_fail_after_the_doses_have_stopped() {
    let saved = Study::new(TOWN).set("days=6; runs=1; disease.infectious_days=9; policies.p={ vaccination = { per_day = '100%', against_infection = 1 }, changes = { stop = { day = 2, set.vaccination = false }, variant = { day = 5, set.vaccination.against_infection = 0 } } }").save();
    assert_eq!(saved.days_with("p", "new_infections"), [0, 5, 6]);
}
