//! Measures of one's own, in Rust.

use std::error::Error;
use std::sync::{Arc, Mutex};

use ringfence::{Evening, Failure, Options, Results};

use crate::support::*;

const TOWN: &str = "
days = 60
runs = 20
population = { size = 600, initial_infectious = 5 }
disease = { r0 = 2.5, latent_days = 3, infectious_days = 6, symptomatic = 0.6, fatality = 0.05 }
contacts.town = { kind = 'random', per_day = 4 }
contacts.class = { kind = 'fixed-groups', size = 10, daily_chance = 0.5 }
[policies]
isolate.self_report = {}
mine.like = 'isolate'
built-in = { like = 'isolate', tracing.window_days = 5, quarantine.days = 7 }";

type Done = Result<(), Failure>;

fn try_with(
    study: &Study,
    threads: usize,
    measure: impl FnMut(&mut dyn Evening) -> Done + Clone + Send + Sync + 'static,
) -> Result<Results, ringfence::Error> {
    let (mut scenario, mut options) = (study.scenario()?, Options::default());
    options.threads = Some(threads);
    scenario.add_measure("mine", measure)?;
    ringfence::run(&scenario, &options)
}

fn with(
    settings: &str,
    measure: impl FnMut(&mut dyn Evening) -> Done + Clone + Send + Sync + 'static,
) -> Results {
    try_with(&Study::new(TOWN).set(settings), 2, measure).unwrap_or_else(|error| panic!("{error}"))
}

fn ring(evening: &mut dyn Evening) -> Done {
    for case in evening.confirmed().to_vec() {
        for contact in evening.contacts(case, 5, 1.0, None)? {
            evening.quarantine(contact, 7, 1.0)?;
        }
    }
    Ok(())
}

#[track_caller]
fn assert_same_runs(results: &Results, other: &str, outcomes: &[&str]) {
    for outcome in outcomes {
        assert_eq!(runs(results, "mine", outcome), runs(results, other, outcome), "{outcome}");
    }
}

fn daily(results: &Results, series: &str) -> Vec<f64> {
    results.policy("mine").unwrap().daily_mean(series).unwrap()
}

#[test]
fn tracing_by_hand_is_the_built_in_measure_exactly() {
    for settings in [
        "",
        "policies.isolate.screening.per_day=30; policies.isolate.tests.delay_days=2",
        "policies.isolate.start_day=12; population.imports.per_day=0.3",
        "contacts.town={ kind = 'places', count = 90 }; contacts.class.while_confined=0.3",
        "strains.x={ day = 20, first_cases = 9, escape = 0.8 }; policies.isolate.lockdown.level=0.2",
    ] {
        let results = with(settings, ring);
        assert_same_runs(&results, "built-in", &["infected", "confined_days", "traced", "deaths"]);
        assert!(mean(&results, "mine", "infected") < mean(&results, "isolate", "infected"));
    }
}

#[test]
fn a_measure_that_only_looks_changes_nothing() {
    let results = with("", |evening| {
        for case in evening.confirmed().to_vec() {
            evening.contacts(case, 60, 0.5, None)?;
        }
        Ok(evening.record("cases", evening.confirmed().len() as f64)?)
    });
    assert_same_runs(&results, "isolate", &["infected", "confined_days"]);
    assert_eq!(daily(&results, "own.cases")[1..], daily(&results, "confirmed")[1..]);
}

#[test]
fn each_run_has_its_own_state_and_luck_on_any_number_of_threads() {
    let (mut evenings, study) = (0.0, Study::new(TOWN));
    let measure = move |evening: &mut dyn Evening| {
        evenings += 1.0;
        evening.record("evenings", evenings)?;
        evening.record("lasting", evening.luck("x", &[1], true))?;
        let person = (600.0 * evening.luck("whom", &[], false)) as u32;
        Ok(evening.quarantine(person, 9, 0.5)?)
    };
    let [one, two] = [1, 2].map(|threads| try_with(&study, threads, measure).unwrap());
    assert_eq!(one.to_json(), two.to_json());
    assert_eq!(daily(&one, "own.evenings")[1..], Vec::from_iter((1..=60).map(f64::from)));
    let lasting = daily(&one, "own.lasting");
    assert_all(&lasting[1..], lasting[1]);
}

#[test]
fn a_lockdown_by_hand_is_the_built_in_one() {
    let results = with(
        "policies.built-in={ like = 'isolate', changes.x = { day = 6, days = 10, set.lockdown.level = 0.5 } }",
        |evening| if evening.day() == 5 { Ok(evening.lockdown(0.5, 10)?) } else { Ok(()) },
    );
    assert_same_runs(&results, "built-in", &["infected", "lockdown_days"]);
}

#[test]
fn a_closure_by_hand_is_the_built_in_one_and_is_only_lengthened() {
    let shut = |evening: &mut dyn Evening| {
        let cases = evening.confirmed().to_vec();
        Ok(cases.into_iter().try_for_each(|case| evening.close("class", case, 60).map(drop))?)
    };
    let results = with(
        "policies.built-in={ like = 'isolate', closure = { days = 60, window_days = 1, quarantine = false } }",
        shut,
    );
    assert_same_runs(&results, "built-in", &["infected", "closed_days"]);
    assert!(mean(&results, "mine", "infected") < mean(&results, "isolate", "infected"));
    let overlapping = with("", |evening| {
        let days = [5, 2, 6].get(evening.day() as usize - 1);
        Ok(days.into_iter().try_for_each(|&days| evening.close("class", 0, days).map(drop))?)
    });
    assert_all(&runs(&overlapping, "mine", "closed_days"), 8.0);
}

#[test]
fn tracing_in_one_layer_is_the_built_in_measure_with_no_recall_elsewhere() {
    let results = with("contacts.town.recall=0", |evening| {
        for case in evening.confirmed().to_vec() {
            for contact in evening.contacts(case, 5, 1.0, Some("class"))? {
                evening.quarantine(contact, 7, 1.0)?;
            }
        }
        Ok(())
    });
    assert_same_runs(&results, "built-in", &["infected", "traced"]);
}

#[test]
fn it_warns_of_what_applies_only_to_built_in_orders() {
    let results = with("runs=1; groups.all.adherence=0.5; policies.mine.quarantine.days=3", ring);
    assert_mentions(&results.warnings().join("\n"), &["a group's adherence", "give its own"]);
}

#[test]
fn orders_and_contacts_happen_with_their_chance() {
    let quiet = "disease.symptomatic=0; disease.fatality=0; days=10";
    let results = with(quiet, |evening| {
        if evening.day() == 1 {
            for person in evening.people(None)? {
                evening.contacts(person, 1, 0.25, None)?;
                evening.quarantine(person, 2, 0.3)?;
            }
        }
        Ok(())
    });
    assert_mean_near(&runs(&results, "mine", "confined_days"), 600.0 * 0.3 * 2.0, 0.0);
    // Someone met twice is found once.
    assert_mean_near(&runs(&results, "mine", "traced"), 600.0 * 8.5 * 0.25, 10.0);
}

#[test]
fn tests_and_samples_come_back_when_they_are_due() {
    let heard = Arc::new(Mutex::new(Vec::new()));
    let log = Arc::clone(&heard);
    let settings = "runs=1; days=6; disease={ transmission = 0, latent_days = 0, infectious_days = 9 }; \
        policies.mine={}; test_types.slow.delay_days=2";
    let results = with(settings, move |evening| {
        let day = evening.day();
        if day == 2 {
            for (index, class) in evening.classes("class")?.iter().enumerate() {
                evening.sample(&index.to_string(), class, Some("slow"))?;
            }
        } else if day == 5 {
            for person in evening.people(None)? {
                evening.test(person, None)?;
            }
        }
        let results = evening.results();
        let positive = results.iter().filter(|result| result.positive).count();
        log.lock().unwrap().push((results.len(), positive, evening.confirmed().len()));
        Ok(())
    });
    let heard = heard.lock().unwrap();
    let classes = heard[3].1;
    assert!((1..=5).contains(&classes));
    assert_eq!(*heard, [(0, 0, 0), (0, 0, 0), (0, 0, 0), (60, classes, 0), (600, 5, 5), (0, 0, 0)]);
    assert_all(&runs(&results, "mine", "tests"), 660.0);
}

#[test]
fn a_treatment_by_hand_protects_and_runs_out() {
    let give = |evening: &mut dyn Evening| {
        for person in evening.people(None)? {
            evening.treat(person, "drug")?;
        }
        Ok(())
    };
    let drug = "treatments.drug={ against_infection = 1, aborts = 1 }; population={ size = 600, initial_exposed = 5 }";
    assert_all(&runs(&with(drug, give), "mine", "infected"), 5.0);
    let scarce = with(&format!("{drug}; treatments.drug.stock=40"), give);
    assert_all(&runs(&scarce, "mine", "doses"), 40.0);
}

#[test]
fn a_setting_can_change_and_a_change_can_pause_the_measure() {
    let results = with(
        "policies.mine.own.level=1; policies.mine.changes={ a = { day = 3, set.own.level = 2 }, b = { day = 5, days = 1, set.own_measure = false } }",
        |evening| Ok(evening.record("level", evening.parameter("level")?)?),
    );
    assert_eq!(
        format!("{:?}", &daily(&results, "own.level")[1..7]),
        "[1.0, 1.0, 2.0, 2.0, NaN, 2.0]"
    );
}

#[test]
fn a_failure_ends_the_study_and_is_its_source() {
    let study = Study::new(TOWN);
    let fails =
        |evening: &mut dyn Evening| if evening.day() == 7 { Err("no ink".into()) } else { Ok(()) };
    let error = try_with(&study, 2, fails).unwrap_err();
    assert_mentions(&error.to_string(), &["`mine`", "day 7"]);
    assert_eq!(error.source().unwrap().to_string(), "no ink");
    type Call = fn(&mut dyn Evening) -> Result<(), ringfence::Error>;
    let calls: [(Call, &str); 6] = [
        (|evening| evening.quarantine(600, 1, 1.0), "0 to 599"),
        (|evening| evening.contacts(0, 61, 1.0, None).map(drop), "0 to 60"),
        (|evening| evening.lockdown(f64::NAN, 1), "`level`"),
        (|evening| evening.classes("town").map(drop), "no fixed classes"),
        (|evening| evening.treat(0, "drug").map(drop), "add it to the scenario"),
        (|evening| evening.record("", 1.0), "cannot start"),
    ];
    for (call, problem) in calls {
        let error = try_with(&study, 1, move |evening| Ok(call(evening)?)).unwrap_err();
        assert_mentions(&error.source().unwrap().to_string(), &[problem]);
    }
}

#[test]
fn a_file_never_stands_in_for_the_code() {
    for settings in ["policies.mine.own.days=3", "policies.mine.own_measure=ring"] {
        let error = Study::new(TOWN).set(settings).try_run().unwrap_err();
        assert_mentions(&error.to_string(), &["holds no code"]);
    }
    let other_engine = Study::new(TOWN).set("engine=branching");
    assert!(try_with(&other_engine, 1, ring).is_err());
}

#[test]
fn after_a_fit_it_is_the_built_in_measure_too() {
    let results = with(
        "start_date=2026-01-01; disease.r0={ uncertain = 'uniform', min = 1.5, max = 3 }; \
        observed.cases={ counts = [1, 1, 1, 0, 0, 1, 1, 1, 2, 2], series = 'confirmed' }",
        ring,
    );
    assert_same_runs(&results, "built-in", &["infected", "confined_days"]);
    assert!(mean(&results, "mine", "traced") > 0.0);
}
