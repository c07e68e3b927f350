//! Each way of writing a value means what the reference says.

use crate::support::*;

const PLAIN: &str = "
days = 5
runs = 1
population = { size = 400, initial_infectious = 4 }
disease = { transmission = 0.2, latent_days = 1, infectious_days = 3 }
contacts.town = { kind = 'random', per_day = 4 }
policies.p = {}";

fn figures(settings: &str) -> serde_json::Value {
    serde_json::from_str::<serde_json::Value>(&Study::new(PLAIN).set(settings).run().to_json())
        .unwrap()["results"]
        .take()
}

#[test]
fn each_distribution_has_its_own_shape() {
    // SciPy's chances of more than 1.5 and 4.5 days.
    let cases = [
        ("'gamma', mean = 5, sd = 3", [0.9275, 0.48784]),
        ("'weibull', mean = 5, sd = 3", [0.90131, 0.50391]),
        ("'lognormal', mean = 5, sd = 3", [0.97089, 0.46524]),
        ("'normal', mean = 5, sd = 3", [0.87833, 0.56618]),
        ("'lognormal', mu = 1, sigma = 0.5", [0.88279, 0.15669]),
        ("'exponential', mean = 5", [0.74082, 0.40657]),
        ("'uniform', min = 1, max = 6", [0.9, 0.3]),
        ("'gamma', mean = 4, sd = 0", [1.0, 0.0]),
    ];
    for (law, chances) in cases {
        let study = Study::new(PLAIN).set(&format!("population={{ size = 100_000, initial_exposed = '100%' }}; disease.transmission=0; disease.latent_days={{ dist = {law} }}"));
        let latent = study.save_without_log().daily("p", "latent");
        for (found, chance) in [latent[2], latent[5]].into_iter().zip(chances) {
            assert!(
                (found / 1e5 - chance).abs() <= 4.0 * (chance * (1.0 - chance) / 1e5f64).sqrt(),
                "{law}: {found}"
            );
        }
    }
}

#[test]
fn two_spellings_of_one_thing_give_the_same_runs() {
    let homes = "contacts.town={ kind = 'households', sizes = [1] }";
    let rates = "engine=ode; policies.p={ screening.per_day = '10%', tracing.delay_days = 2 }";
    let pairs = [
        (
            homes,
            "contacts.town.country=netherlands",
            "contacts.town.sizes=[35, 23, 23, 9, 9, 0.5, 0.5]",
        ),
        (
            homes,
            "contacts.town.country=usa",
            "contacts.town.sizes=[27, 24.5, 24.5, 10, 10, 2.5, 2.5]",
        ),
        (
            homes,
            "contacts.town.country=india",
            "contacts.town.sizes=[4, 12, 12, 21, 21, 15.5, 15.5]",
        ),
        ("", "disease.asymptomatic.infectiousness=150%", "disease.asymptomatic.infectiousness=1.5"),
        ("", "disease.infectiousness_by_day=['50%', 2]", "disease.infectiousness_by_day=[0.5, 2]"),
        ("", "population.size=400.0", ""),
        (
            "",
            "contacts.town={ kind = 'places', count = 2, weights = [1, 1] }",
            "contacts.town={ kind = 'places', count = 2 }",
        ),
        (
            "policies={ 'a.b' = {} }",
            "policies.\"a.b\".lockdown.level=0.5",
            "policies.*.lockdown={ level = 0.5 }",
        ),
        (
            rates,
            "policies.p.tracing.reach=0.5; policies.p.tests.specificity=100%",
            "policies.p.tracing.recall=0.5",
        ),
        (rates, "policies.p.tracing.cooperation=0.5", "policies.p.tracing.recall=0.5"),
    ];
    for (shared, one, other) in pairs {
        assert_eq!(
            figures(&format!("{shared};{one}")),
            figures(&format!("{shared};{other}")),
            "{one}"
        );
    }
}

#[test]
fn units_of_time_and_orders_of_dates_are_as_named() {
    let days = |file: &str, flags: &str| {
        Study::new("")
            .with_file("c.csv", file)
            .command(&format!("inspect c.csv --json {flags}"))
            .json()["days"]
            .clone()
    };
    for (unit, two_days) in [
        ("ms", 172_800_000),
        ("seconds", 172_800),
        ("min", 2880),
        ("hours", 48),
        ("days", 2),
        ("6h", 8),
    ] {
        assert_eq!(
            days(&format!("time,a,b\n0,x,y\n{two_days},y,z\n"), &format!("--time-unit {unit}")),
            3,
            "{unit}"
        );
    }
    let dated = "time,a,b\n01/02/2021,x,y\n01/03/2021,y,z\n";
    assert_eq!(
        [days(dated, "--date-order day-first"), days(dated, "--date-order month-first")],
        [29, 2]
    );
}

#[test]
fn an_uncertain_number_can_stand_anywhere_and_has_its_own_law() {
    let draws = |key: &str, value: &str| {
        let saved =
            Study::new(PLAIN).set(&format!("days=1; runs=500; {key}={value}")).save_without_log();
        let rows = saved.rows("runs.csv", "p");
        let column = rows[0].keys().find(|column| column.starts_with(key)).unwrap().clone();
        rows.iter().map(|row| number(row, &column)).collect::<Vec<_>>()
    };
    let uniform = "{ uncertain = 'uniform', min = 1, max = 3 }";
    let cases = [
        ("disease.latent_days", uniform.to_owned(), 2.0, 1.0 / 3.0),
        (
            "disease.latent_days",
            format!("{{ dist = 'gamma', sd = 1, mean = {uniform} }}"),
            2.0,
            1.0 / 3.0,
        ),
        ("disease.infectiousness_by_day", format!("[1, {uniform}]"), 2.0, 1.0 / 3.0),
        ("population.imports.every_days", uniform.to_owned(), 2.0, 2.0 / 3.0),
        (
            "disease.r0",
            "{ uncertain = 'triangular', min = 2, mode = 3, max = 7 }".to_owned(),
            4.0,
            21.0 / 18.0,
        ),
        (
            "disease.r0",
            "{ uncertain = 'triangular', min = 2, mode = 6, max = 7 }".to_owned(),
            5.0,
            21.0 / 18.0,
        ),
        ("population.initial_exposed", uniform.to_owned(), 2.0, 2.0 / 3.0),
        // The upper half of a normal.
        (
            "disease.r0",
            "{ uncertain = 'normal', mean = 4, sd = 1, min = 4 }".to_owned(),
            4.79788,
            0.36338,
        ),
        (
            "disease.fatality",
            "{ uncertain = 'beta', mean = 0.3, sd = 0.15 }".to_owned(),
            0.3,
            0.0225,
        ),
    ];
    for (key, value, mean, variance) in cases {
        let draws = draws(key, &value);
        assert_mean_near(&draws, mean, 0.0);
        assert_mean_near(
            &Vec::from_iter(draws.iter().map(|draw| (draw - mean).powi(2))),
            variance,
            0.0,
        );
    }
}

#[test]
fn what_cannot_be_meant_is_refused() {
    let many = |count: usize, entry: &str| {
        (0..count).map(|name| format!("n{name} = {entry}")).collect::<Vec<_>>().join(", ")
    };
    let file =
        |columns| format!("contacts.town={{ kind = 'file', path = 'c.csv', columns = {columns} }}");
    let cases = [
        (
            "population.initial_exposed=200; population.initial_immune=197".to_owned(),
            "there are only 400",
        ),
        ("population.initial_exposed=2.5".to_owned(), "not an amount"),
        ("population.initial_exposed=101%".to_owned(), "not an amount"),
        ("disease.r0=12.01".to_owned(), "cannot be reached"),
        (
            "disease.r0=1; contacts.more={ kind = 'random', per_day = 4, transmission = 0.1 }"
                .to_owned(),
            "cannot be reached",
        ),
        ("disease.asymptomatic.infectiousness=-5%".to_owned(), "not a number"),
        ("disease.infectiousness_by_day=[]".to_owned(), "does not have 1 to"),
        (
            "disease={ r0 = 1, transmission = 0.1, latent_days = 1, infectious_days = 1 }"
                .to_owned(),
            "both given",
        ),
        ("disease.r0={ uncertain = 'triangular', min = 1, mode = 3, max = 2 }".to_owned(), "mode"),
        ("policies.p.tests={ sensitivity_by_day = [1], linger_days = 2 }".to_owned(), "both given"),
        (
            "policies.p.screening={ per_day = 1, weekdays = [1, 0.5, 0, 0, 0, 0, 0] }".to_owned(),
            "not a choice of days",
        ),
        (
            "contacts.town={ kind = 'places', count = 3, weights = [1, 1] }".to_owned(),
            "does not have 3 weights",
        ),
        (file("['a', 'time']"), "not a layout"),
        (file("['place', 'time']"), "not a layout"),
        (file("['person', 'time']"), "not a layout"),
        (file("['a', 'b', 'a']"), "not a layout"),
        (format!("groups={{ {} }}", many(130, "{ size = 1 }")), "more than 120 groups"),
        (format!("policies={{ {} }}", many(1002, "{}")), "more than 1000"),
        (
            format!(
                "changes={{ {} }}",
                many(70, "{ when = 'deaths', above = 1, set.disease.r0 = 1 }")
            ),
            "more than 4096 ways",
        ),
        (
            format!(
                "policies.p.start_day=2; changes={{ {} }}",
                many(12, "{ when = 'deaths', above = 1, set.disease.r0 = 1 }")
            ),
            "more than 4096 ways",
        ),
    ];
    for (settings, message) in cases {
        assert_mentions(
            &Study::new(PLAIN).set(&settings).try_run().unwrap_err().to_string(),
            &[message],
        );
    }
}

#[test]
fn policies_are_ranked_by_cost_only_if_something_has_a_price() {
    let best = |prices: &str| {
        let table = Study::new(PLAIN)
            .set(&format!("policies.screen.screening.per_day=100%; {prices}"))
            .run()
            .to_string();
        table
            .lines()
            .skip_while(|line| !line.starts_with("Outcomes, "))
            .nth(2)
            .unwrap()
            .split_whitespace()
            .next()
            .unwrap()
            .to_owned()
    };
    let own_price = "policies={ screen.screening = { per_day = '100%', test = 'dear' }, p = {} }; test_types.dear.cost=1";
    assert_eq!(
        [best(""), best("costs.capacity=3"), best("costs.test=1"), best(own_price)],
        ["screen", "screen", "p", "p"]
    );
}

#[test]
fn a_change_to_false_is_not_a_return_to_the_default() {
    let busy = "days=30; policies.p={ screening.per_day = 40, tracing = {} }";
    assert_eq!(
        figures(&format!(
            "{busy}; policies.p.changes.c={{ day = 1, set.quarantine.restart = false }}"
        )),
        figures(&format!("{busy}; policies.p.quarantine.restart=false"))
    );
}
