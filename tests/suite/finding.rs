//! The finding: true headlines, break-even prices, caveats, and the same words everywhere.

use serde_json::{Value, json};

use crate::support::*;

fn tutorial() -> Study {
    let page =
        std::fs::read_to_string(format!("{ROOT}/docs/tutorial.md")).unwrap().replace('\r', "");
    Study::new(
        page.split("```toml file=scenario.toml\n").nth(1).unwrap().split("```").next().unwrap(),
    )
}

fn finding(study: &Study, command: &str) -> Value {
    study.ask(&format!("{command} --json")).json()["finding"].clone()
}

fn kinds(finding: &Value) -> Vec<&str> {
    let all = finding["caveats"].as_array().unwrap().iter();
    let mut kinds = Vec::from_iter(all.map(|caveat| caveat["kind"].as_str().unwrap()));
    kinds.dedup();
    kinds
}

fn headline(finding: &Value) -> &str {
    finding["headline"].as_str().unwrap()
}

/// By a brute-force mean over all points.
fn cheapest(document: &Value) -> String {
    let mut totals = std::collections::BTreeMap::<&str, f64>::new();
    for result in document["results"].as_array().unwrap() {
        *totals.entry(result["policy"].as_str().unwrap()).or_default() +=
            figure(result, "/outcomes/cost/mean");
    }
    totals.into_iter().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap().0.to_owned()
}

#[test]
fn the_tutorial_has_a_winner_and_no_caveat() {
    let found = finding(&tutorial(), "run");
    assert_eq!(
        [&found["best"], &found["ranked_by"], &found["tied"]],
        [&json!("test-weekly"), &json!("cost"), &json!([])]
    );
    assert_eq!((kinds(&found), &found["longer"]["ahead"]), (vec![], &json!("test-weekly")));
}

#[test]
fn no_policy_is_named_while_illness_has_no_price() {
    let study = tutorial();
    for unpriced in
        ["--set costs.infection=0", "--set costs.infection=0 --set costs.death=9", "--set costs={}"]
    {
        for command in ["run", "sweep --vary disease.r0=1.5,2", "optimize --minimize labour_lost"] {
            let found = finding(&study, &format!("{command} --runs 30 {unpriced}"));
            assert!(found["best"].is_null() && kinds(&found).contains(&"unpriced"), "{found}");
            assert!(headline(&found).starts_with("No policy can be recommended"), "{found}");
        }
    }
    let limited = "optimize --runs 30 --set costs.infection=0 --subject-to infected_share<";
    let found = finding(&study, &format!("{limited}20%"));
    assert_eq!(found["best"], "test-weekly");
    assert_mentions(&found["text"]["how_sure"].to_string(), &["search again with more runs"]);
    assert!(finding(&study, &format!("{limited}100%"))["best"].is_null());
}

#[test]
fn what_is_used_and_has_no_price_is_named() {
    let found =
        finding(&tutorial(), "run --runs 60 --set costs.test=0 --set disease.fatality=0.01");
    assert_eq!((&found["best"], kinds(&found)), (&json!("test-weekly"), vec!["unpriced"]));
    assert_mentions(
        &found["caveats"].to_string(),
        &["A death has no price", "A test has no price"],
    );
}

#[test]
fn a_winner_that_rests_on_something_free_says_so_in_the_headline() {
    let run = "run --runs 60 --set costs.infection=100 --set disease.fatality=0.02";
    let found = finding(&tutorial(), run);
    assert_mentions(headline(&found), &["If a death costs under"]);
    assert_mentions(&found["text"].to_string(), &["has no price and counts as free, so check"]);
    let priced = finding(&tutorial(), &format!("{run} --set costs.death=1"));
    assert!(!headline(&priced).contains("costs under"), "{priced}");
}

#[test]
fn a_winner_that_a_longer_run_would_change_is_not_recommended() {
    let study = tutorial();
    for command in ["run", "sweep --vary disease.r0=1.6,2", "optimize --runs 100"] {
        let found = finding(&study, &format!("{command} --set days=20"));
        assert_eq!(
            (&found["best"], kinds(&found)),
            (&json!("do-nothing"), vec!["short_horizon"]),
            "{command}"
        );
        assert_mentions(headline(&found), &["depends on how far ahead", "“test-weekly”"]);
    }
    // The check's runs are the first runs of a longer study.
    study.ask("run --set days=20 --out short");
    study.ask("run --set days=76 --runs 40 --out long");
    assert_eq!(study.read("short/longer_runs.csv"), study.read("long/runs.csv"));
    let unchecked = finding(&study, "run --set days=20 --set report.extra_days=0");
    assert_mentions(&unchecked["text"]["how_sure"].to_string(), &["A longer run was not tried"]);
}

#[test]
fn a_lockdown_that_only_puts_infections_off_is_found_out() {
    let study = Study::example("seir-tti").set(
        "costs={infection=1000, lockdown_day=12}; days=60; policies={none={}, lockdown={lockdown={level=0.5}}}",
    );
    let found = finding(&study, "run");
    assert_eq!((&found["best"], &found["longer"]["ahead"]), (&json!("lockdown"), &json!("none")));
    assert_eq!(finding(&study, "run --set days=2000")["caveats"], json!([]));
}

#[test]
fn imports_alone_bring_no_warning_that_it_is_still_going() {
    let text = Study::example("school").ask("run").stdout;
    assert_mentions(
        &text,
        &["“Test the class daily” is the best choice", "days away among all 600 pupils"],
    );
    assert!(
        !["still going", "labour", "when the run ends"].iter().any(|words| text.contains(words)),
        "{text}"
    );
}

#[test]
fn break_even_prices_are_where_reprice_changes_the_winner() {
    let studies = [
        (Study::example("care-home"), "run --runs 12"),
        (Study::example("antivirals"), "run --runs 12"),
        (Study::example("uncertain").set("costs.infection=2000"), "run --runs 8"),
        (tutorial(), "sweep --runs 10 --vary disease.r0=1.2,2.4"),
    ];
    for (study, command) in studies {
        let document = study.ask(&format!("{command} --out stored --json")).json();
        let (best, listed) =
            (cheapest(&document), document["finding"]["break_even"].as_array().unwrap());
        let at = |key: &str, price: f64| {
            cheapest(&study.ask(&format!("reprice stored --json --set {key}={price:?}")).json())
        };
        let manifest: Value = serde_json::from_str(&study.read("stored/manifest.json")).unwrap();
        let usual = manifest["scenario"]["costs"]
            .as_object()
            .unwrap()
            .keys()
            .filter(|key| *key != "capacity");
        let own = study.read("stored/runs.csv").lines().next().unwrap().to_owned();
        let own =
            own.split(',').filter_map(|heading| heading.strip_prefix("units.")).map(str::to_owned);
        assert!(!listed.is_empty());
        for key in usual.map(|key| format!("costs.{key}")).chain(own) {
            let now = figure(&manifest["scenario"], &format!("/{}", key.replace('.', "/")));
            for (end, step) in [(0.0, -1e-6), (1e14, 1e-6)] {
                let is_this = |one: &&Value| {
                    one["key"] == key && (figure(one, "/value") > now) == (step > 0.0)
                };
                let Some(entry) = listed.iter().find(is_this) else {
                    assert_eq!(at(&key, end), best, "{key} has a break-even before {end}");
                    continue;
                };
                let value = figure(entry, "/value");
                assert_eq!(
                    [at(&key, value * (1.0 - step)), at(&key, value * (1.0 + step))],
                    [&best, entry["then"].as_str().unwrap()],
                    "{key}"
                );
            }
        }
    }
}

#[test]
fn own_prices_are_repriced_as_if_run_again() {
    let (study, prices) = (
        Study::example("antivirals"),
        "--set treatments.antiviral.cost=30 --set groups.staff.costs.confined_day=5 --set costs.confined_day=7",
    );
    study.ask("run --runs 10 --out stored");
    let [again, repriced] = ["run --runs 10", "reprice stored"]
        .map(|command| study.ask(&format!("{command} {prices} --json")).json());
    assert_eq!(
        [&again["results"], &again["finding"]],
        [&repriced["results"], &repriced["finding"]]
    );
    study
        .ask("reprice stored --set treatments.flu-vaccine.cost=3")
        .assert_refused(&["treatments.flu-vaccine.cost", "simulating again"]);
}

#[test]
fn the_causes_add_up_and_a_week_is_counted_exactly() {
    let study = tutorial().set("days=28; runs=20; population={size=400}; costs.infection=900; policies.test-weekly.routine_tests.staff={every_days=7}");
    let found = finding(&study, "run --policy test-weekly");
    assert_eq!(
        found["weekly"],
        json!({"tests": 400.0, "contacts": 0.0, "doses": 0.0, "staff_hours": 400.0 * 5.0 / 60.0, "days_away": 0.0})
    );
    assert_eq!(found["cost_by_cause"], json!({"tests": 4.0 * 400.0 * 6.0}));

    let document =
        Study::example("care-home").ask("run --runs 20 --policy rapid-daily --json").json();
    let (causes, mean) = (&document["finding"]["cost_by_cause"], |name| {
        figure(&document, &format!("/results/0/outcomes/{name}/mean"))
    });
    assert!(
        (figure(causes, "/tests") - 6.0 * mean("tests")).abs() < 1e-6
            && causes.get("the rest").is_none()
    );
    let total: f64 = causes.as_object().unwrap().values().map(|cost| cost.as_f64().unwrap()).sum();
    assert!((total / mean("cost") - 1.0).abs() < 1e-12);
}

#[test]
fn after_a_fit_a_week_is_one_from_today() {
    let study = tutorial().set(
        "days=21; runs=10; population={size=400}; disease.symptomatic=0.5; observed.cases={counts=[0,0,0,0,0,0,0], series='new_onsets'}; \
         policies.test-weekly.routine_tests.staff={every_days=7}; policies.stay-home.routine_tests.staff={every_days=1}",
    );
    for before in ["do-nothing", "stay-home"] {
        let found = finding(&study, &format!("run --policy test-weekly --set fit.policy={before}"));
        assert_eq!(found["weekly"]["tests"], 400.0, "{before}");
    }
}

#[test]
fn a_sweep_chooses_only_among_choices_and_counts_no_tie_as_a_win() {
    let study = tutorial();
    let every = "policies.test-weekly.routine_tests.staff.every_days";
    let document = study
        .ask(&format!("sweep --runs 60 --vary disease.r0=0.3,1.8,2.4 --vary {every}=2,30 --json"))
        .json();
    let found = &document["finding"];
    assert_eq!([&found["best"], &found["point"]], [&json!("test-weekly"), &json!({ every: 2 })]);
    assert_eq!(found["robustness"]["situations"], 3);
    let beaten = found["robustness"]["beaten"].as_array().unwrap();
    assert_eq!(
        (beaten.len(), &beaten[0]["situation"], &beaten[0]["point"]),
        (1, &json!({ "disease.r0": 0.3 }), &json!({}))
    );
    assert_mentions(
        &found.to_string(),
        &[
            "Test everyone every 2 days, or at the next session",
            "With R0 0.3, “do-nothing” is cheaper",
        ],
    );
    assert!(!headline(found).contains("R0"));

    let twins = study.ask("sweep --runs 10 --set policies.copy.like=test-weekly --policy copy --policy test-weekly --vary disease.r0=1,2 --json").json();
    assert_eq!(twins["finding"]["tied"], json!(["copy"]));
    assert_mentions(
        &twins["finding"].to_string(),
        &["too close to call", "clearly cheapest in 0, tied in 2"],
    );
    let alone = finding(&study, "sweep --runs 10 --policy stay-home --vary disease.r0=0.8,2");
    assert_mentions(headline(&alone), &["nothing here to choose between"]);
}

#[test]
fn defaults_that_flatter_are_named_and_the_examples_have_none() {
    let study = tutorial().set("runs=2; days=10");
    let home = "contacts.home={kind='households',sizes=[1,1]";
    let pools = "--set policies.test-weekly.routine_tests.staff.pool_size=5";
    let cases = [
        ("--set policies.test-weekly.tests={}".to_owned(), Some("from the day that it is caught")),
        ("--set policies.test-weekly.tests={} --policy stay-home".to_owned(), None),
        (format!("--set {home}}}"), Some("not to meet their own household")),
        (format!("--set {home}}} --policy do-nothing"), None),
        (format!("--set {home},while_confined=1}}"), None),
        (
            format!("--set {home},while_confined=1}} --set policies.stay-home.lockdown.level=0.3"),
            Some("members of a household apart"),
        ),
        (pools.to_owned(), Some("Pooled samples")),
        (format!("{pools} --set policies.test-weekly.tests.pool_sensitivity=0.9"), None),
    ];
    for (options, words) in cases {
        let found = finding(&study, &format!("run {options}"));
        assert_eq!(kinds(&found).contains(&"idealised"), words.is_some(), "{options}");
        assert_mentions(&found["caveats"].to_string(), words.as_slice());
    }
    for name in
        ["town", "city", "school", "care-home", "antivirals", "ring-vaccination", "uncertain"]
    {
        let found = finding(&Study::example(name), "run --runs 4 --set report.extra_days=0");
        assert_eq!(kinds(&found), ["illustrative"], "{name}");
    }
    let country = finding(
        &Study::example("country"),
        "run --set population.size=500 --set population.initial_infectious=5",
    );
    assert!(!kinds(&country).contains(&"idealised"));
}

#[test]
fn a_pool_shows_with_its_own_sensitivity() {
    // One pool of four with one case in it: a positive brings four more tests.
    let study = Study::new(
        "days = 1\nruns = 4000\npopulation = { size = 4, initial_infectious = 1 }\n\
         disease = { transmission = 0, latent_days = 0, infectious_days = 5 }\n\
         contacts.all = { kind = 'random', per_day = 1 }\n\
         [policies.pooled]\nroutine_tests.all.pool_size = 4\ntests = { sensitivity = 0.8, pool_sensitivity = 0.5 }",
    );
    let results = study.run();
    assert_mean_near(&runs(&results, "pooled", "tests"), 1.0 + 4.0 * 0.4, 0.0);
    assert_mean_near(&runs(&results, "pooled", "confirmed"), 0.4 * 0.8, 0.0);
}

#[test]
fn slips_of_unit_get_their_likely_meaning() {
    let study = tutorial().set("runs=2; days=5");
    let slips = [
        (
            "population.initial_immune=88",
            "88 people, or 22% of 400. If you mean 88%, write \"88%\"",
        ),
        ("population.initial_immune=0.88%", "If you mean 88%"),
        ("policies.test-weekly.tests.sensitivity=0.8%", "If you mean 80%"),
        ("policies.test-weekly.tests.delay_days=48", "48 hours, write 2"),
        ("policies.test-weekly.tests.specificity=0.01", "write 0.99"),
        ("disease.fatality=1", "means 100%"),
        ("disease.latent_days=72", "72 hours, write 3"),
    ];
    for (setting, advice) in slips {
        assert_mentions(&study.ask(&format!("run --set {setting}")).stderr, &[advice]);
    }
    for meant in [
        "population.initial_immune=88%",
        "population.initial_immune=5",
        "population.initial_immune=200",
        "disease.fatality=0.5%",
    ] {
        assert!(
            !study.ask(&format!("run --set {meant}")).stderr.contains("If you mean"),
            "{meant}"
        );
    }
    let search = study.ask("optimize --subject-to infected_share.q95<15");
    assert_mentions(&search.stderr, &["If you mean 15%, write infected_share.q95<15%"]);
    assert_mentions(&search.stdout, &["Check your limit", "rules out nothing"]);
    assert!(!search.stdout.contains("is met"));
}

#[test]
fn every_front_and_a_stored_folder_give_the_same_words() {
    let study =
        Study::example("care-home").set("runs=12; policies.rapid-daily.title='<b>Daily</b>'");
    for (folder, command) in
        [("run", "run"), ("sweep", "sweep --vary policies.symptoms-only.isolation.days=3,12")]
    {
        let (found, text) =
            (finding(&study, command), study.ask(&format!("{command} --out {folder}")).stdout);
        let page = study.read(&format!("{folder}/report.html"));
        let first = page.split("Detail for the analyst").next().unwrap();
        assert!(!page.contains("<b>Daily") && first.contains("&lt;b&gt;Daily"));
        let first = first
            .replace("&lt;", "<")
            .replace("&gt;", ">")
            .replace("&#39;", "'")
            .replace('\u{a0}', " ");
        let parts =
            found["text"].as_object().unwrap().values().flat_map(|part| part.as_array().unwrap());
        for sentence in parts.chain([&found["headline"]]).map(|sentence| sentence.as_str().unwrap())
        {
            assert!(text.contains(sentence) && first.contains(sentence), "{sentence}");
        }
        assert_eq!(finding(&study, &format!("reprice {folder}")), found);
    }
}

#[test]
fn a_title_is_not_copied_and_is_no_part_of_a_fit() {
    let study = tutorial().set("runs=4; days=12; policies.stay-home.title='Stay home'; observed.cases={counts=[0,0,0], series='new_onsets'}");
    assert_mentions(
        &study.ask("run --policy test-weekly --out fitted").stdout,
        &["Under “test-weekly”"],
    );
    assert_eq!(
        study
            .ask(
                "run --fit fitted --set policies.do-nothing.title=Nothing --set report.currency=kr"
            )
            .code,
        0
    );
}

#[test]
fn stopped_runs_with_imports_are_ranked_by_whether_they_were_stopped() {
    let document = tutorial().ask("run --runs 60 --set stop_at_infected=100 --json").json();
    let found = &document["finding"];
    assert!(found["best"].is_null() && kinds(found).contains(&"cut_short"));
    assert_eq!(found["ranked_by"], "stopped");
    assert_mentions(headline(found), &["grows until its run is stopped"]);
    let study = tutorial().set("runs=60; stop_at_infected=100").run();
    for policy in ["do-nothing", "test-weekly"] {
        let reached = runs(&study, policy, "infected").into_iter().map(|count| count >= 100.0);
        assert_eq!(Vec::from_iter(reached.map(f64::from)), runs(&study, policy, "stopped"));
    }
}

#[test]
fn a_limit_on_what_never_happens_holds_no_illness_down() {
    let found =
        finding(&tutorial(), "optimize --runs 30 --set costs.infection=0 --subject-to deaths<1");
    assert!(found["best"].is_null(), "{found}");
    assert_mentions(&found["text"]["how_sure"].to_string(), &["rules out nothing"]);
}

#[test]
fn a_search_that_ends_before_the_outbreak_says_so() {
    let found = finding(
        &tutorial(),
        "optimize --runs 100 --set days=10 --policy test-weekly --vary policies.test-weekly.routine_tests.staff.every_days=1:28",
    );
    assert_eq!(kinds(&found), ["short_horizon"]);
    assert_mentions(headline(&found), &["depends on how far ahead"]);
}

#[test]
fn one_run_names_no_best_choice() {
    let found = finding(&tutorial(), "run --runs 1");
    assert_mentions(headline(&found), &["too few runs"]);
    assert!(!found["text"].to_string().contains("would change it"));
}

#[test]
fn what_comes_free_to_one_policy_or_group_is_named() {
    let masks = "--set policies.masks.changes.on={day=1,set.disease.r0=0.5}";
    let found = finding(&tutorial(), &format!("run --runs 60 {masks}"));
    assert_eq!((&found["best"], kinds(&found)), (&json!("masks"), vec!["unpriced"]));
    assert_mentions(&found["caveats"].to_string(), &["counts as free", "If that costs more than"]);

    let by_quantile =
        finding(&tutorial(), &format!("optimize --runs 30 --minimize cost.q95 {masks}"));
    assert!(!by_quantile.to_string().contains("If that costs"), "a gap in means: {by_quantile}");

    let free = "run --runs 10 --set groups.staff.costs.confined_day=0";
    assert_mentions(
        &finding(&Study::example("care-home"), free)["caveats"].to_string(),
        &["groups.staff.costs.confined_day"],
    );
}

#[test]
fn after_a_fit_the_coming_weeks_needs_are_told_apart_from_the_average() {
    let study = Study::new(
        "days = 73
        runs = 20
        population = { size = 100, initial_infectious = 2 }
        disease = { r0 = 1, latent_days = 0, infectious_days = 4 }
        contacts.all = { kind = 'random', per_day = 5 }
        observed.cases = { series = 'new_infections', counts = [1, 0, 1] }
        policies.none = {}
        policies.jab = { vaccination = { per_day = 50, against_infection = 0.5 }, screening.per_day = 5, isolation.adherence = 0 }",
    );
    let printed = study.ask("run --policy jab --out results").stdout;
    assert_mentions(&printed, &["35 tests", "10 doses", "next 7 days take more: about 100 doses."]);
    for run in read_csv(&study.path("results/runs.csv")) {
        let needs = ["tests", "doses", "days_away"]
            .map(|need| number(&run, &format!("coming_week.{need}")));
        assert_eq!(needs, [35.0, 100.0, 0.0]);
    }
}
