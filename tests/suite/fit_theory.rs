//! Fits whose answers are known, and the rules of a late arrival, drift and a change of policy.

use statrs::distribution::{Binomial, Discrete, DiscreteCDF, NegativeBinomial, Poisson};

use crate::support::*;

/// Nobody is infected by contact, so every series is known: ten people are latent on days 1 and 2,
/// fall ill on day 4, and die at the end of day 5.
const CLOCKWORK: &str = "
days = 12
runs = 4
population = { size = 50, initial_exposed = 10 }
disease = { transmission = 0, latent_days = 2, infectious_days = 3, symptomatic = 1, presymptomatic_days = 1, fatality = 1, hospital = { share = 1, days = 2 } }
contacts.all = { kind = 'random', per_day = 1 }";

#[test]
fn the_evidence_of_a_certain_outbreak_is_the_probability_of_its_counts() {
    let poisson = |mean: f64, count| Poisson::new(mean).unwrap().ln_pmf(count);
    let cases = [
        (
            "counts = [0, 0, 0, 7], series = 'new_onsets', noise = 'poisson', reported = 0.5",
            poisson(5.0, 7),
        ),
        (
            "counts = [7], first_day = 6, series = 'new_onsets', delay_days = 2, noise = 'binomial', reported = 0.6",
            Binomial::new(0.6, 10).unwrap().ln_pmf(7),
        ),
        (
            "counts = [4], first_day = 5, series = 'new_deaths', dispersion = 2",
            NegativeBinomial::new(2.0, 2.0 / 12.0).unwrap().ln_pmf(4),
        ),
        (
            "counts = [9, '', 0], first_day = 3, series = 'new_admissions', noise = 'poisson'",
            poisson(10.0, 9),
        ),
        (
            "counts = [0, 12], first_day = 3, series = 'symptomatic', noise = 'poisson', incomplete_days = 1",
            Poisson::new(10.0).unwrap().sf(11).ln(),
        ),
        ("counts = [8], period = 'week-ending', series = 'new_onsets'", poisson(10.0, 8)),
        ("counts = [0, '', '', '', 6], cumulative = true, series = 'new_onsets'", poisson(10.0, 6)),
        ("total = 11, until = 3, series = 'new_infections'", poisson(10.0, 11)),
        // Half are reported on the day, and a quarter on each side of it.
        (
            "counts = [1, 6], first_day = 5, series = 'new_onsets', delay_days = { dist = 'uniform', min = 1, max = 3 }",
            poisson(2.5, 1) + poisson(5.0, 6),
        ),
    ];
    for (keys, expected) in cases {
        let fit =
            Study::new(&format!("{CLOCKWORK}\nobserved.x = {{ {keys}, background = 0 }}")).fit();
        assert!((figure(&fit, "/log_evidence") - expected).abs() < 1e-9, "{keys}: {fit}");
    }
}

#[test]
fn a_reported_share_has_its_conjugate_posterior() {
    let observed = "observed.x = { counts = [7], first_day = 4, series = 'new_onsets', noise = 'binomial', background = 0, reported = { uncertain = 'uniform', min = 0, max = 1 } }";
    let fit = Study::new(&format!("{CLOCKWORK}\n{observed}")).fit();
    // Beta(8, 4), and each count from 0 to 10 is equally likely. A tenth of an SD is allowed.
    let (share, sd) = (&fit["inputs"]["observed.x.reported"], (32.0f64 / (144.0 * 13.0)).sqrt());
    assert!((figure(share, "/mean") - 2.0 / 3.0).abs() < 0.1 * sd, "{share}");
    assert!((figure(share, "/sd") - sd).abs() < 0.1 * sd, "{share}");
    assert!((figure(&fit, "/log_evidence") + 11f64.ln()).abs() < 0.05);
    assert_eq!(figure(&fit, "/today/active/mean"), 10.0);
}

/// Imports infect nobody, so each day's confirmations are Poisson, and its count is Poisson given them.
/// The filter looks ahead to these counts with a guess, which must not change the answer.
#[test]
fn sparse_confirmed_cases_have_their_exact_posterior() {
    const COUNTS: [u64; 12] = [0, 1, 0, 0, 2, 0, 0, 1, 0, 3, 0, 1];
    let scenario = format!(
        "days = 20
        runs = 4
        population = {{ size = 1000, imports.per_day = {{ uncertain = 'uniform', min = 0.1, max = 5 }} }}
        disease = {{ transmission = 0, latent_days = 2, infectious_days = 9, symptomatic = 0.7, presymptomatic_days = 1 }}
        contacts.all = {{ kind = 'random', per_day = 1 }}
        policies.p.self_report = {{ share = 0.8, delay_days = 1, needs_test = true }}
        policies.p.tests = {{ sensitivity = 0.9, delay_days = 1 }}
        observed.x = {{ counts = {COUNTS:?}, first_day = 7, series = 'confirmed', noise = 'poisson', background = 0.01 }}"
    );
    let chance_of_counts = |imports: f64| -> f64 {
        let confirmed = Poisson::new(imports * 0.7 * 0.8 * 0.9).unwrap();
        let given = |count, cases| Poisson::new(cases as f64 + 0.01).unwrap().pmf(count);
        let of_count =
            |count| (0..30).map(|cases| confirmed.pmf(cases) * given(count, cases)).sum::<f64>();
        COUNTS.into_iter().map(of_count).product()
    };
    let [evidence, first, second] = [0, 1, 2].map(|power| {
        let grid = (0..490).map(|step| 0.105 + 0.01 * f64::from(step));
        grid.map(|imports| imports.powi(power) * chance_of_counts(imports)).sum::<f64>() / 490.0
    });
    let (mean, fit) = (first / evidence, Study::new(&scenario).fit());
    let (sd, found) =
        ((second / evidence - mean * mean).sqrt(), &fit["inputs"]["population.imports.per_day"]);
    assert!((figure(found, "/mean") - mean).abs() < 0.1 * sd, "{found} against {mean}");
    assert!((figure(found, "/sd") - sd).abs() < 0.1 * sd, "{found} against {sd}");
    assert!((figure(&fit, "/log_evidence") - evidence.ln()).abs() < 0.1, "{fit}");
}

#[test]
fn the_day_of_arrival_is_read_off_the_onsets_on_both_engines() {
    let unknown = "population.arrival_day={ uncertain = 'uniform', min = 0, max = 6 }";
    let observed =
        "observed.x={ counts = [0, 0, 0, 0, 0, 0, 10], series = 'new_onsets', noise = 'poisson' }";
    let day = |study: Study| study.set(unknown).fit()["inputs"]["population.arrival_day"].take();
    assert_eq!(figure(&day(Study::new(CLOCKWORK).set(observed)), "/mean"), 3.0);
    let on_ode = "engine=ode; disease={ transmission = 0, latent_days = 0, infectious_days = 3 }; observed.x={ counts = [0, 0, 0, 10, 7], series = 'infectious', noise = 'poisson' }";
    assert_eq!(figure(&day(Study::new(CLOCKWORK).set(on_ode)), "/mean"), 4.0);
}

const SIR: &str = "
engine = 'ode'
days = 60
runs = 4
population = { size = 10000, initial_infectious = 20 }
disease = { r0 = 2, latent_days = 0, infectious_days = 4 }
contacts.all = { kind = 'random', per_day = 10 }";

#[test]
fn a_late_arrival_only_shifts_the_equations() {
    let curve =
        |settings| Study::new(SIR).set(settings).save_without_log().daily("none", "total_infected");
    let (prompt, late) = (curve(""), curve("population.arrival_day=9"));
    assert_all(&late[..9], 0.0);
    assert!(late[9..].iter().zip(prompt).all(|(late, prompt)| (late / prompt - 1.0).abs() < 1e-6));
}

#[test]
fn drift_has_its_stated_spread_after_a_week() {
    // So few are infected that each day's new cases are in proportion to transmission.
    let settings = "days=7; runs=2000; population.size=100000000; disease.drift=0.4; disease.infectious_days=20000; disease.r0=2";
    let rows = Study::new(SIR).set(settings).save_without_log().rows("daily.csv", "none");
    let last = rows.iter().rfind(|row| row["series"] == "new_infections").unwrap();
    let sd = (number(last, "q95") / number(last, "q05")).ln() / (2.0 * 1.645);
    assert!((sd - 0.4).abs() < 0.035, "{sd}");
}

#[test]
fn a_policy_takes_over_the_morning_after_today() {
    let observed = "observed.x={ counts = [30, 40, 50], series = 'infectious', noise = 'poisson' }; policies={ none = {}, shut.lockdown.level = 1 }";
    for engine in ["ode", "agents"] {
        let saved =
            Study::new(SIR).set(observed).set(&format!("engine={engine}")).save_without_log();
        let [open, shut] = ["none", "shut"].map(|policy| saved.daily(policy, "total_infected"));
        assert!(open[..=3] == shut[..=3] && open[3] > open[2] && open[4] > open[3], "{engine}");
        assert_all(&shut[3..], open[3]);
        assert_eq!(saved.daily("shut", "reported.x").len(), 61);
    }
}

#[test]
fn orders_given_before_today_stand_under_the_next_policy() {
    let settings = "disease.fatality=0; policies={ before = { self_report = {}, isolation.days = 5 }, none = {} }; baseline=none; fit.policy=before; observed.x={ counts = [0, 0, 0, 10], series = 'confirmed' }";
    let study = Study::new(CLOCKWORK).set(settings);
    assert_all(&runs(&study.run(), "none", "confined_days"), 50.0);
    let today = &study.fit()["today"];
    assert_eq!([figure(today, "/active/mean"), figure(today, "/undetected/mean")], [10.0, 0.0]);
}

#[test]
fn an_outbreak_that_is_over_stays_over_when_a_lockdown_is_lifted() {
    let settings = "policies={ shut.lockdown.level = 0.95, lift = {}, mild.lockdown.level = 0.01 }; observed.x={ total = 0, until = 30, series = 'infectious' }";
    let results = Study::new(SIR).set(settings).run();
    let infected = ["shut", "lift", "mild"].map(|policy| mean(&results, policy, "infected"));
    assert!(
        infected[0] < 23.0 && infected.iter().all(|&one| (one - infected[0]).abs() < 1e-9),
        "{infected:?}"
    );
}

/// Expecting these cases to be confirmed would turn the filter against the runs that are right.
#[test]
fn cases_that_go_unconfirmed_do_not_hinder_a_fit() {
    let scenario = "
        days = 30
        runs = 4
        population = { size = 60, initial_infectious = 5 }
        disease = { r0 = { uncertain = 'uniform', min = 3, max = 5 }, latent_days = 3, infectious_days = 5, symptomatic = 1 }
        contacts.all = { kind = 'random', per_day = 8 }
        observed.x = { series = 'confirmed', noise = 'poisson' }
        policies.p.self_report = { share = 0.9, delay_days = 1, needs_test = true }";
    let cases = [
        ("start_day=12", "[0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 4, 3, 3]"),
        ("tests.capacity=1", "[0, 1, 1, 1, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1]"),
        (
            "changes.c={ day = 6, set.self_report.share = 0 }",
            "[0, 1, 2, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]",
        ),
    ];
    for (rule, counts) in cases {
        let fit = Study::new(scenario)
            .set(&format!("policies.p.{rule}; observed.x.counts={counts}"))
            .fit();
        assert!(fit["reliable"] == true && figure(&fit, "/particles") < 1e5, "{rule}: {fit}");
    }
}
