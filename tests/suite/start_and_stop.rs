//! Exact small cases for the people at the start, imports, runs that stop, and the outcomes of studies.

use crate::support::*;

/// Everyone who can be is infected on day 1.
const ROOM: &str = "
days = 3
runs = 30
population = { people = 'people.csv', initial_infectious = 1 }
disease = { transmission = 1, latent_days = 0, infectious_days = 2 }
contacts.room = { kind = 'places', count = 1 }
treatments.jab.against_infection = 1
policies.p = {}";

const PEOPLE: &str =
    "id,ward,had,odd\nann,a,Yes,1\nbo,a,no,1\ncy,b,,1\ndi,b,TRUE,maybe\ned,b,0,1\nflo,b,y,1\n";
const WARDS: &str = "population.group_by=ward; groups={ a = {}, b = {} }";

fn room(settings: &str) -> Study {
    Study::new(ROOM).with_file("people.csv", PEOPLE).set(settings)
}

fn ever_infected(settings: &str, cause: &str) -> Vec<String> {
    let rows = room(settings).save().rows("transmissions.csv", "p");
    let people =
        rows.iter().filter(|row| row["cause"].starts_with(cause)).map(|row| row["person"].clone());
    Vec::from_iter(std::collections::BTreeSet::from_iter(people))
}

/// Nobody infects anyone.
fn imported(settings: &str) -> Saved {
    let town = "days=21; population={ size = 100_000 }; disease.transmission=0";
    room(town).set(settings).save_without_log()
}

#[test]
fn the_people_file_says_who_starts_immune_or_vaccinated() {
    assert_eq!(ever_infected("population.immune_column=had", ""), ["bo", "cy", "ed"]);
    let vaccinated =
        "population.vaccine=jab; population.vaccinated_column=had; population.first_ids=bo";
    assert_eq!(ever_infected(vaccinated, ""), ["bo", "cy", "ed"]);
    let refusal = room("population.immune_column=odd").try_run().unwrap_err().to_string();
    assert_mentions(&refusal, &["people.csv", "`di`", "`maybe`", "yes or no"]);
}

#[test]
fn first_cases_come_from_the_groups_or_ids_that_are_named() {
    assert_eq!(
        ever_infected(&format!("{WARDS}; population.first_groups=a"), "first"),
        ["ann", "bo"]
    );
    assert_eq!(ever_infected("population.first_ids=cy, flo", "first"), ["cy", "flo"]);
    assert_eq!(ever_infected("population.first_ids=di; population.initial_immune=5", ""), ["di"]);
    assert_eq!(
        ever_infected("population.first_ids=di; population.immune_column=had", ""),
        ["bo", "cy", "di", "ed"]
    );
    assert_mentions(
        &room("population.first_ids=anne").try_run().unwrap_err().to_string(),
        &["`anne`", "`ann`"],
    );
}

#[test]
fn cases_from_outside_fall_on_the_unprotected_while_there_are_any() {
    let vaccinated =
        "population.vaccine=jab; population.vaccinated_column=had; disease.transmission=0";
    assert_eq!(ever_infected(vaccinated, "first"), ["bo", "cy", "ed"]);
    assert_eq!(
        ever_infected(&format!("{vaccinated}; days=2; population.imports.every_days=1"), ""),
        ["bo", "cy", "ed"]
    );
    assert_all(
        &runs(&room(vaccinated).set("population.initial_infectious=5").run(), "p", "infected"),
        5.0,
    );
}

#[test]
fn a_groups_share_is_of_that_group() {
    for own in
        ["groups.b.initial_immune=75%", "groups.b.initial_vaccinated=3; population.vaccine=jab"]
    {
        let results = room(WARDS).set("population.first_groups=a").set(own).run();
        assert_all(&runs(&results, "p", "infected"), 3.0);
    }
    for (settings, part) in [
        ("groups.a.initial_immune=3", "only 2 people"),
        ("groups.a.initial_immune=1; population.initial_immune=1", "both given"),
        ("population.initial_vaccinated=1", "`population.vaccine` is missing"),
    ] {
        assert_mentions(&room(WARDS).set(settings).try_run().unwrap_err().to_string(), &[part]);
    }
}

#[test]
fn imports_come_in_batches_and_change_by_week() {
    let batches = imported("population.imports={ every_days = 10, batch = 7 }");
    assert_eq!(batches.days_with("p", "new_infections"), [10, 20]);
    assert_all(&runs(&batches.results, "p", "imported"), 14.0);
    let weekly = imported("population.imports={ per_day = 2, batch = 3, by_week = [0, 5, 0] }");
    assert_eq!(weekly.days_with("p", "new_infections"), Vec::from_iter(8..=14));
    assert_mean_near(&runs(&weekly.results, "p", "imported"), 210.0, 0.0);
}

#[test]
fn a_risk_falls_on_those_who_are_free_and_unprotected() {
    let risk = "days=1; population.imports.risk=0.01";
    for (settings, expected) in [
        ("", 1000.0),
        ("groups={ a = { size = '50%', susceptibility = 3 }, b.susceptibility = 0 }", 1500.0),
        (
            "population.vaccine=jab; population.initial_vaccinated=40%; population.initial_immune=50%",
            300.0,
        ),
        (
            "policies.p={ routine_tests.all.before_contacts = true, tests.specificity = 0.25 }",
            250.0,
        ),
    ] {
        assert_mean_near(
            &runs(&imported(&format!("{risk}; {settings}")).results, "p", "imported"),
            expected,
            0.0,
        );
    }
}

#[test]
fn a_run_stops_on_the_day_that_it_reaches_its_limit() {
    let steady = "population.imports={ every_days = 1, batch = 10 }; disease.symptomatic=1; disease.fatality=1; disease.presymptomatic_days=1; groups.all={}; large_outbreak=50";
    let stopped = imported(&format!("{steady}; stop_at_infected=45"));
    let short = imported(&format!("{steady}; days=5"));
    for outcome in [
        "infected",
        "symptomatic",
        "symptomatic_days",
        "deaths",
        "duration_days",
        "still_going",
        "large_outbreak",
    ] {
        assert_eq!(
            runs(&stopped.results, "p", outcome),
            runs(&short.results, "p", outcome),
            "{outcome}"
        );
    }
    assert_eq!(stopped.rows("groups.csv", "p"), short.rows("groups.csv", "p"));
    assert_eq!(stopped.days_with("p", "new_infections"), Vec::from_iter(1..=5));
    assert_mentions(
        &stopped.results.to_string(),
        &["stopped is 100% (89 to 100%)", "Runs stop at 45 infections"],
    );
    assert_eq!(stopped.daily("p", "total_infected")[21], 50.0);
    assert_all(&runs(&stopped.results, "p", "large_outbreak"), 1.0);
    assert_all(&runs(&imported(&format!("{steady}; days=4")).results, "p", "large_outbreak"), 0.0);
}

#[test]
fn the_growth_rate_solves_the_euler_lotka_equation() {
    // A case infects 2 on the third day, and 2 on the fourth.
    let wide = "days=9; population={ size = 100_000_000, initial_exposed = 200 }; contacts={ all = { kind = 'random', per_day = 20 } }; disease.latent_days=2; disease.r0=4";
    let rate = fixed_point(0.4, |rate| (2.0 + 2.0 * (-rate).exp()).ln() / 3.0);
    assert_mean_near(&runs(&room(wide).run(), "p", "growth_rate"), rate, 0.0);
    assert!(
        runs(&room(wide).set("days=7").run(), "p", "growth_rate").iter().all(|rate| rate.is_nan())
    );
}

#[test]
fn imports_stand_in_for_first_cases_only_if_none_are_to_come() {
    let early =
        "days=4; population={ size = 30, imports.every_days = 1 }; disease.transmission=0.1";
    assert!(mean(&room(early).run(), "p", "r") > 0.0);
    let late = room(early).set("population.initial_exposed=1; population.arrival_day=4").run();
    assert!(runs(&late, "p", "r").iter().all(|r| r.is_nan()));
}

#[test]
fn other_engines_refuse_to_stop_early() {
    let rates = "population={ size = 100, initial_infectious = 1 }; contacts={ all = { kind = 'random', per_day = 2 } }; treatments={}";
    for (settings, key) in [
        ("engine=events; stop_at_infected=5", "`stop_at_infected`"),
        ("engine=ode; large_outbreak=5", "`large_outbreak`"),
    ] {
        assert_mentions(
            &room(rates).set(settings).try_run().unwrap_err().to_string(),
            &["cannot honour", key],
        );
    }
    let results = room(rates).set("engine=events; large_outbreak=1").run();
    assert_all(&runs(&results, "p", "large_outbreak"), 1.0);
}
