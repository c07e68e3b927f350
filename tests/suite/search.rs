//! `ringfence optimize`, on problems whose expected cost has a closed form.

use statrs::distribution::{Beta, ContinuousCDF};

use crate::support::*;

/// The uncertain R0 makes single runs differ severalfold.
const PROBLEM: &str = "
engine = 'branching'
days = 30
population = { size = 10_000_000, initial_infectious = 20_000 }
disease = { r0 = { uncertain = 'uniform', min = 2, max = 3.6 }, latent_days = 0, infectious_days = { dist = 'geometric', mean = 7 } }
contacts.town = { kind = 'random', per_day = 10 }
costs = { infection = 1000, test = 4, traced = 6000, lockdown_day_squared = 8 }
policies.p = { screening.per_day = 0, tracing = {}, lockdown = {} }";
const KEYS: [&str; 3] =
    ["policies.p.screening.per_day", "policies.p.tracing.recall", "policies.p.lockdown.level"];
const VARY: &str = "--vary policies.p.screening.per_day=0%:80% --vary policies.p.tracing.recall=0:1 --vary policies.p.lockdown.level=0:0.8";
const RANGES: [f64; 3] = [0.8, 1.0, 0.8];

/// A case's mean infections a day, and the factor by which cases grow.
fn growth([screened, recall, lockdown]: [f64; 3], r0: f64) -> (f64, f64) {
    let spread = r0 / 7.0 * (1.0 - lockdown);
    (spread, spread * (1.0 - recall * screened) + (1.0 - screened) * 6.0 / 7.0)
}

fn expected_transmissions(choice: [f64; 3], r0: f64) -> f64 {
    let (spread, lambda) = growth(choice, r0);
    2e4 * spread * (0..30).fold(0.0, |sum, _| 1.0 + lambda * sum)
}

/// A lockdown ends with the outbreak, whose chance of being over comes from its generating function.
fn expected_lockdown_days(choice @ [screened, recall, _]: [f64; 3], r0: f64) -> f64 {
    let (spread, lambda) = growth(choice, r0);
    if 2e4 * lambda.powi(29) > 100.0 {
        return 30.0;
    }
    let next = |over: f64| {
        screened * (spread * (1.0 - recall) * (over - 1.0)).exp()
            + (1.0 - screened) * (spread * (over - 1.0)).exp() * (over + (1.0 - over) / 7.0)
    };
    std::iter::successors(Some(0.0), |&over| Some(next(over)))
        .take(30)
        .map(|over: f64| 1.0 - over.powi(20_000))
        .sum()
}

fn expected_cost(choice @ [screened, recall, lockdown]: [f64; 3], r0: f64) -> f64 {
    let caught = expected_transmissions(choice, r0);
    1000.0 * (2e4 + caught)
        + 6000.0 * caught * screened * recall
        + 12e8 * screened
        + 8e7 * lockdown * lockdown * expected_lockdown_days(choice, r0)
}

fn true_cost(choice: [f64; 3]) -> f64 {
    (0..40)
        .map(|slice| expected_cost(choice, 2.0 + 1.6 * (f64::from(slice) + 0.5) / 40.0))
        .sum::<f64>()
        / 40.0
}

/// Infections rise with R0, so their 95% quantile is at R0's.
fn true_q95(choice: [f64; 3]) -> f64 {
    2e4 + expected_transmissions(choice, 3.52)
}

/// The least true cost on a grid with this many values of each key. A point whose tests alone
/// cost more than the best so far is passed over.
fn best_on_grid(values: u32, most_infected: f64) -> f64 {
    let point = |index: u32| {
        [0, 1, 2].map(|key| {
            f64::from(index / values.pow(key) % values) / f64::from(values - 1)
                * RANGES[key as usize]
        })
    };
    (0..values.pow(3)).map(point).filter(|&choice| true_q95(choice) < most_infected).fold(
        f64::INFINITY,
        |best, choice| {
            if 12e8 * choice[0] < best { best.min(true_cost(choice)) } else { best }
        },
    )
}

#[test]
fn the_search_finds_known_optima_cheaply_and_its_intervals_cover_the_truth() {
    let study = Study::new(PROBLEM);
    let mut covered = 0;
    for (constraint, limit) in [("", f64::INFINITY), ("--subject-to infected.q95<60000", 60_000.0)]
    {
        let optimum = best_on_grid(101, limit);
        let (mut gaps, mut runs_used) = (Vec::new(), Vec::new());
        for seed in 1..=60 {
            let json =
                study.command(&format!("optimize {VARY} {constraint} --seed {seed} --json")).json();
            let choice = KEYS.map(|key| chosen(&json, key));
            gaps.push(if true_q95(choice) < limit {
                true_cost(choice) / optimum - 1.0
            } else {
                f64::INFINITY
            });
            let [reported, margin, used] =
                ["value", "margin", "runs_used"].map(|key| json["search"][key].as_f64().unwrap());
            covered += u32::from((reported - true_cost(choice)).abs() <= margin);
            runs_used.push(used);
        }
        gaps.sort_by(f64::total_cmp);
        // The coarsest grid that holds a point as good as the search's median, at the same 100 runs a point.
        let values = (2..)
            .find(|&values| best_on_grid(values, limit) / optimum - 1.0 <= gaps[30].max(0.0))
            .unwrap();
        // Under the constraint, one seed in 15 is. More than 8 of 60 then has a chance of 2%.
        let far = gaps.iter().filter(|&&gap| gap > 0.05).count();
        let saving = f64::from(values.pow(3)) * 100.0 / average(&runs_used);
        println!(
            "{constraint}: median gap {:.4}, {far} over 5%; {:.0} runs, {saving:.1} times fewer than {values} values a key",
            gaps[30],
            average(&runs_used)
        );
        // Under a constraint the saving is less: this grid is spared the noise at the limit.
        assert!(
            far <= 8 && saving >= if limit.is_finite() { 1.0 } else { 10.0 },
            "{gaps:?}, {saving}"
        );
    }
    // Fewer than 108 of 120 has a chance of 0.7% if the intervals cover 95%.
    println!("{covered} of 120 intervals cover the truth");
    assert!(covered >= 108, "{covered}");
}

/// R0 is 4.2 times a beta(0.1, 0.6) draw. It is near 0 in most runs, and over 3 in one run in twelve.
const RARE_DISASTER: &str = "
engine = 'branching'
days = 30
population = { size = 10_000_000, initial_infectious = 20_000 }
disease = { transmission = { uncertain = 'beta', mean = 0.142857, sd = 0.268382 }, latent_days = 0, infectious_days = { dist = 'geometric', mean = 7 } }
contacts.town = { kind = 'random', per_day = 0.6 }
costs = { infection = 1000, test = 4, traced = 6000, lockdown_day_squared = 8 }
policies.p = { screening.per_day = 0, tracing.recall = 0, lockdown.level = 0 }";

fn chosen(json: &serde_json::Value, key: &str) -> f64 {
    let value = &json["best"]["point"][key];
    let percent = || Some(value.as_str()?.trim_end_matches('%').parse::<f64>().unwrap() / 100.0);
    value.as_f64().or_else(percent).unwrap_or(0.0)
}

#[test]
fn the_search_guards_against_a_disaster_that_its_first_runs_lack() {
    let study = Study::new(RARE_DISASTER);
    let law = Beta::new(0.1, 0.6).unwrap();
    let r0s = Vec::from_iter(
        (0..200).map(|slice| 4.2 * law.inverse_cdf((f64::from(slice) + 0.5) / 200.0)),
    );
    let cost = |choice| r0s.iter().map(|&r0| expected_cost(choice, r0)).sum::<f64>() / 200.0;
    let grid =
        (0..81 * 81).map(|index| [index % 81, 0, index / 81].map(|at| f64::from(at) / 100.0));
    let optimum = grid.map(cost).fold(f64::INFINITY, f64::min);
    let search = format!("optimize --vary {}=0%:80% --vary {}=0:0.8 --json", KEYS[0], KEYS[2]);
    let gap = |seed| {
        let json = study.command(&format!("{search} --seed {seed}")).json();
        cost(KEYS.map(|key| chosen(&json, key))) / optimum - 1.0
    };
    let mut gaps: Vec<f64> = (1..=20).map(gap).collect();
    gaps.sort_by(f64::total_cmp);
    println!("with a rare disaster: median gap {:.4}, worst {:.4}", gaps[10], gaps[19]);
    // A hundred runs hold only about eight disasters, and are trusted if they are right to a fifth.
    assert!(gaps[10] < 0.05 && gaps[19] < 0.2, "{gaps:.3?}");
}

/// Most runs have a case or two, and a few have an outbreak.
#[test]
fn with_skewed_costs_the_winner_is_never_plainly_worse_than_another_choice() {
    let tutorial = std::fs::read_to_string(format!("{ROOT}/docs/tutorial.md")).unwrap();
    let (_, scenario) = tutorial.split_once("```toml file=scenario.toml").unwrap();
    let study = Study::new(scenario.split("```").next().unwrap());
    let key = "policies.test-weekly.routine_tests.staff.every_days";
    let mean_cost = |policy: &str, every_days: u64| {
        let run =
            format!("run --set days=30 --set {key}={every_days} --policy {policy} --runs 2000");
        let json = study.command(&format!("{run} --seed 99 --json")).json();
        json["results"][0]["outcomes"]["cost"]["mean"].as_f64().unwrap()
    };
    let mut costs = std::collections::BTreeMap::new();
    for seed in 1..=20 {
        let search =
            format!("optimize --runs 40 --set days=30 --vary {key}=1:14 --seed {seed} --json");
        let json = study.command(&search).json();
        let (policy, every_days) =
            (json["best"]["policy"].as_str().unwrap(), json["best"]["point"][key].as_u64());
        costs
            .entry((policy.to_owned(), every_days))
            .or_insert_with(|| mean_cost(policy, every_days.unwrap_or(7)));
        assert_eq!(json["search"]["ahead"], serde_json::json!([]), "seed {seed}");
    }
    // 160 runs cannot tell apart choices within a tenth of each other.
    let least = mean_cost("do-nothing", 7).min(mean_cost("stay-home", 7));
    assert!(costs.values().all(|&cost| cost < 1.1 * least), "{least}: {costs:?}");
}

/// With so few runs, some stages meet the disaster and others do not.
#[test]
fn a_winner_that_loses_on_its_fresh_runs_gives_way() {
    let study = Study::new(RARE_DISASTER);
    let mut overturned = 0;
    for seed in 1..=150 {
        let search = format!("optimize --vary {}=0%,30%,60% --runs 3", KEYS[0]);
        let json = study.command(&format!("{search} --seed {seed} --json")).json();
        assert_eq!(json["search"]["ahead"], serde_json::json!([]), "seed {seed}");
        // Three choices, each on 3, 12 and 12 runs.
        let was_overturned = json["search"]["runs_used"].as_u64().unwrap() > 81;
        assert!(!was_overturned || json["warnings"].to_string().contains("disagreed"));
        overturned += u32::from(was_overturned);
    }
    assert!(overturned >= 3, "{overturned}");
}

/// One first case, which now and then starts a large outbreak.
const SPARK: &str = "
days = 80
runs = 20
population = { size = 1000, initial_infectious = 1 }
disease = { r0 = 1.8, dispersion = 0.1, latent_days = 2, infectious_days = 5, symptomatic = 0.8, presymptomatic_days = 1 }
contacts.town = { kind = 'random', per_day = 30 }
costs = { infection = 1000, test = 0.3 }
policies = { none = {}, screen = { screening.per_day = '30%' } }";

#[test]
fn a_wide_interval_does_not_protect_a_winner_that_is_far_behind() {
    let (study, mut advised) = (Study::new(SPARK), 0);
    for seed in 1..=30 {
        let search = "optimize --runs 8 --vary policies.screen.screening.per_day=20%,40%";
        let json = study.command(&format!("{search} --seed {seed} --json")).json();
        let cost =
            |result: &serde_json::Value| result["outcomes"]["cost"]["mean"].as_f64().unwrap();
        let least = json["results"].as_array().unwrap().iter().map(cost).fold(f64::MAX, f64::min);
        assert!(least >= 0.8 * cost(&json["best"]), "seed {seed}");
        let is_rough = json["search"]["margin"].as_f64().unwrap() > 0.2 * cost(&json["best"]);
        let words = study.command(&format!("{search} --seed {seed}")).stdout;
        assert_eq!(words.contains("So few runs"), is_rough, "seed {seed}");
        advised += u32::from(is_rough);
    }
    assert!(advised > 0);
}

/// The limit is near what the stronger policy gives, so one stage may meet it and the next not.
#[test]
fn the_verdict_on_a_close_limit_agrees_with_the_fresh_runs() {
    let (study, mut titles) = (Study::new(SPARK), std::collections::BTreeSet::new());
    for seed in 1..=40 {
        let search = format!("optimize --runs 5 --subject-to infected_share<0.003 --seed {seed}");
        let json = study.command(&format!("{search} --json")).json();
        let meets = |result: &serde_json::Value| {
            result["outcomes"]["infected_share"]["mean"].as_f64().unwrap() < 0.003
        };
        let is_met = json["search"]["constraints"][0]["met"] == true;
        assert_eq!(json["results"].as_array().unwrap().iter().any(meets), is_met, "seed {seed}");
        let words = study.command(&search).stdout;
        let title = ["The best policy found", "The policy chosen", "No policy that was tried"]
            .iter()
            .position(|title| words.contains(title));
        let is_beaten = json["search"]["ahead"] != serde_json::json!([]);
        assert_eq!(title == Some(0), is_met && !is_beaten, "{words}");
        assert_eq!([title == Some(2), json["best"].is_null()], [!is_met; 2], "{words}");
        titles.insert(title);
    }
    assert_eq!(titles, [Some(0), Some(1), Some(2)].into());
}

#[test]
fn a_policy_that_is_far_inside_the_limit_is_measured_before_the_search_gives_up() {
    let study = Study::new(SPARK);
    let search = "optimize --runs 5 --subject-to infected_share<0.003 --json";
    for seed in 1..=40 {
        let vary = "--vary policies.screen.screening.per_day=10%,15%,20%,25%,30%,100%";
        let json = study.command(&format!("{search} {vary} --seed {seed}")).json();
        assert_eq!(json["search"]["constraints"][0]["met"], true, "seed {seed}");
    }
}

#[test]
fn runs_without_a_value_do_not_count_towards_a_quantile() {
    let search = "optimize --runs 20 --minimize r.q95 --set disease.r0=0.3 --json";
    let json = Study::new(SPARK).command(search).json();
    assert!(json["search"]["margin"].is_null());
    assert_mentions(&json["warnings"].to_string(), &["say little about r.q95"]);
}

#[test]
fn a_far_quantile_of_few_runs_is_their_own_and_is_never_sure() {
    let study = Study::new(SPARK);
    let search = "optimize --runs 4 --subject-to infected.q95<1000 --subject-to infected.q05>0";
    let json = study.command(&format!("{search} --json")).json();
    for (index, quantile) in ["q95", "q05"].into_iter().enumerate() {
        let verdict = &json["search"]["constraints"][index];
        assert_eq!(verdict["value"], json["best"]["outcomes"]["infected"][quantile]);
        assert!(verdict["met"] == true && verdict["sure"] == false && verdict["margin"].is_null());
    }
    assert_mentions(&json["warnings"].to_string(), &["16 fresh runs", "--runs 18 or more"]);
    let json = study.command(&format!("{} --json", search.replace("runs 4", "runs 18"))).json();
    assert_eq!(json["search"]["constraints"][0]["sure"], true);
    assert!(!json["warnings"].to_string().contains("fresh runs"));
}

const TOWN: &str = "
days = 60
runs = 12
population = { size = 2000, initial_infectious = 20 }
disease = { r0 = 2.5, latent_days = 2, infectious_days = 5, symptomatic = 0.7, presymptomatic_days = 1 }
contacts.town = { kind = 'random', per_day = 6 }
costs = { infection = 300, confined_day = 1, test = 1 }
policies = { none = {}, trace = { self_report = {}, tracing = {} } }";

#[test]
fn whole_listed_and_continuous_keys_mix_and_the_winner_runs_as_written() {
    let study = Study::new(TOWN);
    let search = "optimize --vary policies.*.tracing.window_days=1:6 --vary policies.*.tracing.action=quarantine,test --vary policies.trace.quarantine.days=2:12 --vary policies.trace.tracing.recall=0:1 --json";
    let json = study.command(&format!("{search} --out out")).json();
    assert_eq!(json, study.command(&format!("{search} --threads 5")).json());
    let (best, point) = (&json["best"], &json["best"]["point"]);
    assert!(
        best["policy"] == "trace"
            && best["runs"] == 48
            && best["versus_baseline"]["cost"]["mean"].as_f64() < Some(0.0)
    );
    assert!(
        point["policies.*.tracing.window_days"].is_i64()
            && point["policies.trace.quarantine.days"].is_i64()
    );
    // The fresh runs are numbers 61 to 108, which the written scenario repeats exactly.
    study.command("run out/best.toml --runs 108 --out again --json").json();
    let costs = |folder: &str| {
        read_csv(&study.path(&format!("{folder}/runs.csv")))
            .into_iter()
            .filter(|row| row["policy"] == "trace" && number(row, "run") > 60.0)
            .map(|row| row["cost"].clone())
            .take(48)
            .collect::<Vec<_>>()
    };
    assert_eq!(costs("out"), costs("again"));
}

#[test]
fn a_candidate_that_fails_only_in_a_late_run_is_passed_over() {
    // A lockdown's `off` may not be above its `on`.
    let study = Study::new(
        "days = 15
        population = { size = 200, initial_infectious = 10 }
        disease = { r0 = 2, latent_days = 1, infectious_days = 4, symptomatic = 1, presymptomatic_days = 1 }
        contacts.town = { kind = 'random', per_day = 6 }
        policies.p = { self_report = {}, lockdown = { high = 0.8, on = { uncertain = 'uniform', min = 2, max = 30 }, off = 1 } }",
    );
    for seed in 1..=3 {
        let search = "optimize --vary policies.p.lockdown.off=0:40 --minimize labour_lost --json";
        let json = study.command(&format!("{search} --seed {seed}")).json();
        assert!(chosen(&json, "policies.p.lockdown.off") <= 3.0);
        assert_mentions(&json["warnings"].to_string(), &["could not run"]);
    }
}

#[test]
fn equal_candidates_are_named_as_runners_up() {
    let finished = Study::new(TOWN).command(
        "optimize --policy trace --vary policies.trace.isolation.days=30,40 --minimize infected",
    );
    assert_mentions(&finished.stdout, &["cannot be told from it", "(isolation 40 days)"]);
}

#[test]
fn an_impossible_constraint_is_said_plainly() {
    let study = Study::new(TOWN);
    let search = "optimize --vary policies.trace.tracing.recall=0:1 --subject-to infected.q95<20";
    assert_mentions(
        &study.command(&format!("{search} --out out")).stdout,
        &["No policy that was tried meets the constraints"],
    );
    assert!(
        !study.path("out/best.toml").exists()
            && study.command(&format!("{search} --json")).json()["best"].is_null()
    );
    study.command("optimize --subject-to infectd<3").assert_refused(&["did you mean `infected`"]);
    study.command("optimize --subject-to infected.q100<3").assert_refused(&["q95"]);
    study
        .command("optimize --vary policies.trace.tracing.recall=0:2")
        .assert_refused(&["not a chance"]);
    study.command("optimize --set costs={}").assert_refused(&["no price is set"]);
}

#[test]
fn on_the_ode_the_search_finds_the_critical_testing_rate() {
    let search = "optimize --policy test --vary policies.test.screening.per_day=0%:60% --minimize tests --subject-to r<1 --json";
    let json = Study::example("seir-tti").command(search).json();
    let found: f64 = json["best"]["point"]["policies.test.screening.per_day"]
        .as_str()
        .unwrap()
        .trim_end_matches('%')
        .parse()
        .unwrap();
    assert!((found - 100.0 * (0.99 * 0.429 - 0.1429)).abs() < 0.01, "{found}");
}
