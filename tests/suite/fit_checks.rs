//! A fit says when it cannot be trusted, and scores its own forecasts.

use crate::support::*;

#[test]
fn the_boarding_school_fits_until_its_final_size_is_counted_too() {
    let fit = Study::example("flu-1978").set("runs=4").fit();
    assert!(fit["reliable"] == true && fit["poor_fit"] == false, "{fit}");
    let total =
        "runs=4; observed.fell-ill={ total = 512, until = 1978-02-04, series = 'total_infected' }";
    let results = Study::example("flu-1978").set(total).run();
    assert_mentions(&results.to_string(), &["poor fit", "do not act"]);
    assert_mentions(&results.warnings().join("\n"), &["poor fit: ", "the other counts"]);
}

const VILLAGE: &str = "
days = 30
runs = 4
population = { size = 20, initial_infectious = 1 }
disease = { transmission = 0.1, latent_days = 0, infectious_days = 1 }
contacts.all = { kind = 'places', count = 1 }
observed.cases = { counts = [2, 3, 30], series = 'new_infections', noise = 'binomial', background = 0 }";

#[test]
fn a_count_that_no_run_can_give_is_named_with_its_day() {
    Study::new(VILLAGE).command("fit").assert_refused(&[
        "cannot produce the data",
        "count of 30",
        "on day 3",
    ]);
}

#[test]
fn a_backlog_is_named_as_the_likely_cause_of_a_poor_fit() {
    let settings = "engine=ode; contacts.all={ kind = 'random', per_day = 10 }; population={ size = 100000, initial_infectious = 20 }; observed.cases={ counts = [20, 18, 23, 19, 140, 21, 17, 22], series = 'new_infections', noise = 'poisson' }";
    let fit = Study::new(VILLAGE).set(settings).fit();
    assert_eq!(fit["poor_fit"], true);
    assert_mentions(&fit["problems"].to_string(), &["on day 5", "140", "backlog"]);
}

#[test]
fn fitted_noise_does_not_hide_a_rise_and_fall_that_the_model_lacks() {
    let settings = "engine=ode; contacts.all={ kind = 'random', per_day = 10 }; population={ size = 5000, initial_infectious = 5 }; disease={ r0 = { uncertain = 'uniform', min = 1, max = 4 }, latent_days = 0, infectious_days = 4 }; observed.cases={ counts = [1, 3, 2, 4, 4, 7, 8, 9, 14, 17, 20, 29, 33, 41, 30, 22, 15, 9, 7, 4, 2, 1, 0, 1], series = 'new_infections' }";
    assert_mentions(
        &Study::new(VILLAGE).set(settings).fit()["problems"].to_string(),
        &["poor fit", "disease.drift"],
    );
}

#[test]
fn more_cases_than_people_points_to_waning_immunity() {
    let settings = "engine=ode; contacts.all={ kind = 'random', per_day = 10 }; observed.cases={ counts = [2, 9, 8, 1, 0, 7, 9], series = 'new_infections', noise = 'poisson' }";
    assert_mentions(
        &Study::new(VILLAGE).set(settings).fit()["problems"].to_string(),
        &["more cases in all than people", "disease.immunity_days"],
    );
}

#[test]
fn a_series_that_the_scenario_leaves_at_zero_is_refused_at_once() {
    let cases = [
        ("observed.cases.series=new_onsets", "disease.symptomatic"),
        ("observed.cases.series=confirmed", "finds no cases"),
        ("observed.cases.series=new_deaths", "disease.fatality"),
        ("observed.cases.series=in_hospital", "disease.hospital"),
        ("engine=branching", "agents or ode"),
        ("days=2", "set days = 31"),
        ("observed={}", "no counts"),
    ];
    for (setting, remedy) in cases {
        Study::new(VILLAGE).command(&format!("fit --set {setting}")).assert_refused(&[remedy]);
    }
}

#[test]
fn inputs_that_the_counts_cannot_settle_are_named() {
    let settings = "engine=ode; contacts.all={ kind = 'random', per_day = 10 }; population={ size = 1000000, initial_infectious = { uncertain = 'uniform', min = 100, max = 1000 } }; disease.fatality={ uncertain = 'uniform', min = 0, max = 0.1 }; observed.cases={ counts = [100, 100, 100, 100], series = 'new_infections', noise = 'poisson', reported = { uncertain = 'uniform', min = 0.1, max = 1 } }";
    let fit = Study::new(VILLAGE).set(settings).fit();
    assert_eq!(fit["uninformed"], serde_json::json!(["disease.fatality"]));
    assert_eq!(
        fit["confounded"][0]["inputs"],
        serde_json::json!(["population.initial_infectious", "observed.cases.reported"])
    );
}

#[test]
fn later_counts_score_the_forecast_and_do_not_change_the_fit() {
    let until = |settings: &str| {
        Study::example("flu-1978").set("runs=4; fit.until=1978-01-30").set(settings).fit()
    };
    let (scored, cut) =
        (until(""), until("observed.in-bed.counts=[3, 8, 26, 76, 225, 298, 258, 233, 189]"));
    assert!(scored["inputs"] == cut["inputs"] && cut["scores"] == serde_json::json!({}));
    let score = &scored["scores"]["in-bed"];
    // The last five counts against those of a week before.
    assert_eq!(
        [figure(score, "/counts"), figure(score, "/naive_error")],
        [5.0, (102.0 + 8.0 + 196.0 + 284.0 + 254.0) / 5.0]
    );
    assert!(figure(score, "/crps") < figure(score, "/naive_error"));
}
