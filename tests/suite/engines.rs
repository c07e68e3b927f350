//! The engines other than `agents`: against closed forms, and against each other.

use crate::support::*;

const RATES: &str = "
days = 600
runs = 30
population = { size = 5000, initial_infectious = 50 }
disease = { r0 = 2, latent_days = { dist = 'exponential', mean = 3 }, infectious_days = { dist = 'exponential', mean = 5 } }
contacts.town = { kind = 'random', per_day = 4 }
policies.p = {}";

fn on(engine: &str, settings: &str) -> Study {
    Study::new(RATES).set(&format!("engine={engine}; {settings}"))
}

fn final_size(r: f64, susceptible: f64) -> f64 {
    fixed_point(1.0, |z| 0.01 + susceptible * (1.0 - (-r * z).exp()))
}

#[test]
fn every_engine_in_continuous_time_has_the_final_size() {
    // Screening at 5% a day leaves 0.2 / 0.25 of the infectious time.
    let cases = [
        ("", 2.0, 0.99),
        ("disease.latent_days=0", 2.0, 0.99),
        ("policies.p.screening.per_day=5%", 1.6, 0.99),
        ("population.initial_immune=20%", 2.0, 0.79),
    ];
    for (settings, r, susceptible) in cases {
        let exact = on("ode", settings).run();
        assert!(
            (mean(&exact, "p", "infected_share") - final_size(r, susceptible)).abs() < 1e-7,
            "{settings}"
        );
        assert!(
            (mean(&exact, "p", "r") - r * susceptible).abs() < 1e-12
                && summary(&exact, "p", "infected").se == 0.0
        );
        for engine in ["events", "rules"] {
            assert_mean_near(
                &runs(&on(engine, settings).run(), "p", "infected_share"),
                final_size(r, susceptible),
                0.0,
            );
        }
    }
}

#[test]
fn the_events_engine_takes_any_waiting_time() {
    for days in
        ["5", "{ dist = 'gamma', mean = 5, sd = 8 }", "{ dist = 'uniform', min = 1, max = 4 }"]
    {
        assert_mean_near(
            &runs(
                &on("events", &format!("disease.infectious_days={days}")).run(),
                "p",
                "infected_share",
            ),
            final_size(2.0, 0.99),
            0.0,
        );
    }
    // Without latency or spread, the last case of all recovers on day 5.5 exactly.
    assert_all(
        &runs(
            &on("events", "disease={ r0 = 0, latent_days = 0, infectious_days = 5.5 }").run(),
            "p",
            "duration_days",
        ),
        5.0,
    );
    let small = on("events", "runs=200; population.size=67000000; disease.r0=0.6").run();
    assert_mean_near(&runs(&small, "p", "infected"), 50.0 / 0.4, 0.0);
    assert_mean_near(&runs(&small, "p", "r"), 0.6, 0.0);
}

#[test]
fn sis_follows_the_logistic_curve_and_deaths_their_share() {
    let sis = "disease.latent_days=0; disease.immunity_days=0";
    for days in [3.0f64, 20.0, 90.0] {
        let expected = 2500.0 / (1.0 + 49.0 * (-0.2 * days).exp());
        assert!(
            (mean(&on("ode", sis).set(&format!("days={days}")).run(), "p", "active_at_end")
                / expected
                - 1.0)
                .abs()
                < 1e-7
        );
    }
    assert_mean_near(
        &runs(&on("events", sis).set("days=90").run(), "p", "active_at_end"),
        2500.0,
        0.0,
    );
    let deadly = on("ode", "disease.fatality=0.1").run();
    assert!((mean(&deadly, "p", "deaths") / mean(&deadly, "p", "infected") - 0.1).abs() < 1e-8);
    assert_mean_near(
        &runs(&on("events", "disease.fatality=0.1").run(), "p", "deaths"),
        500.0 * final_size(2.0, 0.99),
        0.0,
    );
}

#[test]
fn self_reports_cut_the_stated_share_of_infectious_time() {
    let results = on("ode", "disease.symptomatic=0.5; disease.presymptomatic_days=1; policies.p.self_report={ share = 0.8, delay_days = 1 }").run();
    assert!((mean(&results, "p", "r") - 0.99 * 2.0 * (1.0 - 0.4 * (-0.4f64).exp())).abs() < 1e-12);
}

#[test]
fn lockdowns_switch_and_end_in_every_engine() {
    let switching =
        "policies.p={ screening.per_day = '2%', lockdown = { high = 0.9, on = 10, off = 3 } }";
    for engine in ["ode", "events", "rules"] {
        let (free, switched, fixed) = (
            on(engine, "").run(),
            on(engine, switching).run(),
            on(engine, "policies.p.lockdown.level=0.9").run(),
        );
        assert!(
            mean(&switched, "p", "peak_active") < 0.7 * mean(&free, "p", "peak_active"),
            "{engine}"
        );
        let locked_days = mean(&fixed, "p", "lockdown_days") / 5000.0 / 0.9;
        assert!(
            (locked_days - mean(&fixed, "p", "duration_days")).abs() < 1e-6 && locked_days < 100.0,
            "{engine}"
        );
    }
}

#[test]
fn what_an_engine_cannot_honour_is_refused_by_name_and_the_rest_is_announced() {
    let tracing = "policies.p={ screening.per_day = '5%', tracing.delay_days = 2 }";
    let refused = [
        ("ode", "policies.p.tracing.depth=2", "policies.p.tracing.depth"),
        ("ode", "policies.p.tracing.delay_days=0", "tracing.delay_days"),
        ("rules", "policies.p.tracing.delay_days=0", "tracing.delay_days"),
        ("rules", "disease.fatality=0.1", "disease.fatality"),
        ("events", "policies.p.bulletin={}", "policies.p.bulletin"),
        ("events", "population.imports.per_day=1", "population.imports"),
        ("events", "contacts.town={ kind = 'erdos-renyi', mean_degree = 4 }", "contacts.town.kind"),
        ("agents", "contacts.town.regular=true", "contacts.town.regular"),
        ("ode", "policies.p.screening.wait_days=2", "screening.wait_days"),
        ("branching", "policies.p.tracing={}", "disease.latent_days"),
    ];
    for (engine, setting, name) in refused {
        assert_mentions(
            &on(engine, tracing).set(setting).try_run().unwrap_err().to_string(),
            &[engine, name],
        );
    }
    let announced = |engine| {
        on(engine, tracing).set("runs=1; policies.p.tracing.depth=1.0").run().warnings().join("\n")
    };
    assert_mentions(
        &announced("ode"),
        &[
            "isolation.days",
            "tracing.window_days",
            "only the mean of quarantine.days, tracing.delay_days",
        ],
    );
    assert_mentions(&announced("rules"), &["not the ODE's"]);
    assert_eq!(
        on("events", tracing).set("runs=1; policies.p.tracing.delay_days=0").run().warnings().len(),
        3
    );
}

#[test]
fn the_ode_warns_only_outside_its_regime() {
    let warnings =
        |settings: &str| Study::example("seir-tti").set(settings).run().warnings().join("\n");
    assert!(!warnings("").contains("regime"));
    assert_mentions(&warnings("policies.*.screening.per_day=2%"), &["`test-and-trace`", "tally"]);
    assert_mentions(&warnings("policies.*.tracing.delay_days=0.1"), &["no ceiling"]);
}

#[test]
fn several_engines_are_overlaid_and_their_gap_is_stated() {
    let study = Study::example("seir-tti");
    let finished = study.command("run --engine ode,events,agents --runs 8 --out out");
    assert_mentions(
        &finished.stdout,
        &["How far the engines differ", "against ode", "The engines differ most"],
    );
    assert_mentions(&study.read("out/report.html"), &["The engines overlaid"]);
    let rows = read_csv(&study.path("out/summary.csv"));
    let infected = |engine| {
        rows.iter()
            .find(|row| {
                row["engine"] == engine && row["policy"] == "none" && row["outcome"] == "infected"
            })
            .map(|row| number(row, "mean"))
            .unwrap()
    };
    assert!(
        ["events", "agents"]
            .iter()
            .all(|engine| (infected(*engine) / infected("ode") - 1.0).abs() < 0.01)
    );
    let json = |threads: u32| {
        study
            .command(&format!(
                "run --engine events,rules --runs 3 --set days=30 --json --threads {threads}"
            ))
            .json()
    };
    assert_eq!(json(1), json(5));
}

fn branching(settings: &str) -> (Vec<f64>, serde_json::Value) {
    let results = Study::example("branching")
        .set("runs=20000; policies={ p = { screening.per_day = '20%', tracing.recall = 0.5 } }")
        .set(settings)
        .run();
    (runs(&results, "p", "active_at_end"), serde_json::from_str::<serde_json::Value>(&results.to_json()).unwrap()["results"][0]["exact"].clone())
}

const BINOMIAL_20: &str =
    "contacts.community={ kind = 'erdos-renyi', mean_degree = 10 }; population.size=21";

#[test]
fn one_step_of_the_branching_process_has_the_known_moments() {
    let (_, exact) = branching(&format!("{BINOMIAL_20}; days=2; population.initial_infectious=1"));
    let moments = &exact["active_at_end"];
    for (found, expected) in [
        (&moments["mean"], 1.1929),
        (&moments["variance"], 0.7147),
        (&moments["paper_variance"], 0.728),
    ] {
        assert!((found.as_f64().unwrap() - expected).abs() < 6e-4, "{found} against {expected}");
    }
}

#[test]
fn the_branching_process_matches_its_exact_values_and_collapses_onto_lambda() {
    let hubs = format!("contacts.community.weights=[9{}, 1]", ", 0".repeat(99));
    for contacts in ["", BINOMIAL_20, "contacts.community={ kind = 'random', per_day = 10 }", &hubs]
    {
        for share in [0.2, 0.6] {
            let (cases, exact) =
                branching(&format!("{contacts}; policies.p.screening.per_day={}%", share * 100.0));
            let lambda: f64 = 1.0 + 0.5 * (1.0 - 0.5 * share) - share - (1.0 - share) / 14.0;
            assert_mean_near(&cases, 10.0 * lambda.powi(5), 0.0);
            let squares: Vec<f64> =
                cases.iter().map(|cases| (cases - 10.0 * lambda.powi(5)).powi(2)).collect();
            assert_mean_near(&squares, exact["active_at_end"]["variance"].as_f64().unwrap(), 0.0);
        }
        for (days, key) in [(4, "extinct_by_end"), (300, "extinct_ever")] {
            let (cases, exact) = branching(&format!(
                "{contacts}; runs=2000; days={days}; population.initial_infectious=2"
            ));
            assert_mean_near(
                &cases.iter().map(|&cases| f64::from(cases == 0.0)).collect::<Vec<_>>(),
                exact[key].as_f64().unwrap(),
                0.0,
            );
        }
    }
}
