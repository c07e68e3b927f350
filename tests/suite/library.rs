//! `disease.like`: the library's diseases behave as published, and a scenario's own keys win.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::support::*;

/// Each disease's name and file.
pub fn diseases() -> Vec<(String, Value)> {
    let read = |entry: std::fs::DirEntry| {
        let name = entry.path().file_stem().unwrap().to_str().unwrap().to_owned();
        (name, toml::from_str(&std::fs::read_to_string(entry.path()).unwrap()).unwrap())
    };
    Vec::from_iter(std::fs::read_dir(format!("{ROOT}/diseases")).unwrap().flatten().map(read))
}

fn like(name: &str) -> Study {
    Study::new(&format!(
        "days = 60
runs = 10
population = {{ size = 300, initial_exposed = 5 }}
contacts.all = {{ kind = 'random', per_day = 40 }}
disease.like = '{name}'
policies.none = {{}}
policies.trace = {{ self_report = {{}}, tracing = {{}} }}"
    ))
}

fn manifest(study: &Study) -> Value {
    assert_eq!(study.ask("run --out out --force").code, 0);
    serde_json::from_str(&study.read("out/manifest.json")).unwrap()
}

/// The published means, from the sources that the files name. They are apart from the files so that a slip there shows.
const PUBLISHED: [(&str, f64, f64); 13] = [
    ("measles", 12.77, 11.7),
    ("covid-2020", 5.8, 5.2),
    ("covid-omicron", 3.4, 3.19),
    ("flu-seasonal", 1.52, 2.2),
    ("flu-2009", 2.05, 2.8),
    ("norovirus", 1.37, 2.17),
    ("pertussis", 8.5, 22.8),
    ("mumps", 17.0, 18.0),
    ("chickenpox", 15.0, 14.0),
    ("mpox-2022", 7.8, 9.5),
    ("ebola", 10.3, 14.2),
    ("sars-2003", 4.77, 8.4),
    ("smallpox", 12.5, 17.7),
];

#[test]
fn incubations_and_serial_intervals_are_as_published() {
    let files = BTreeMap::<_, _>::from_iter(diseases());
    assert_eq!(files.len(), PUBLISHED.len());
    for (name, incubation, serial) in PUBLISHED {
        let published = &files[name]["published"];
        assert_eq!(figure(published, "/incubation/mean"), incubation);
        assert_eq!(figure(published, "/serial_interval/mean"), serial);
        let rates = ["latent_days", "infectious_days"]
            .map(|key| files[name]["rates"][key].as_f64().unwrap());
        assert!((rates[0] + rates[1] - serial).abs() < 0.02, "{name}");

        let saved = Study::new(include_str!("../../tools/validation/intervals.toml"))
            .set(&format!("disease.like={name}"))
            .save();
        let rows = saved.rows("transmissions.csv", "onsets");
        let with_onset = || rows.iter().filter(|row| !row["found_day"].is_empty());
        let onsets = BTreeMap::<_, _>::from_iter(
            with_onset().map(|row| ((&row["run"], &row["person"]), number(row, "found_day"))),
        );
        let incubations =
            Vec::from_iter(with_onset().map(|row| number(row, "found_day") - number(row, "day")));
        let intervals = Vec::from_iter(with_onset().filter_map(|row| {
            Some(number(row, "found_day") - onsets.get(&(&row["run"], &row["infector"]))?)
        }));
        assert!(intervals.len() > 3000, "{name}");
        // Sampling and the uncertain inputs leave about 1%.
        let mut pairs =
            vec![(average(&incubations), incubation, 0.03), (average(&intervals), serial, 0.04)];
        pairs.extend(
            published["incubation"]["sd"]
                .as_f64()
                .map(|sd| (variance(&incubations).sqrt(), sd, 0.08)),
        );
        for (ours, theirs, tolerance) in pairs {
            assert!((ours / theirs - 1.0).abs() < tolerance, "{name}: {ours} against {theirs}");
        }
    }
}

#[test]
fn every_value_has_a_source_and_every_source_a_value() {
    fn keys(table: &Value, above: &str, found: &mut Vec<String>) {
        for (key, value) in table.as_object().unwrap() {
            if value.is_object() && value.get("dist").or(value.get("uncertain")).is_none() {
                keys(value, &format!("{above}{key}."), found);
            } else {
                found.push(format!("{above}{key}."));
            }
        }
    }
    for (name, file) in diseases() {
        let mut values = Vec::new();
        keys(&file["policy"], "", &mut values);
        for table in ["disease", "test_types", "treatments"]
            .into_iter()
            .filter(|table| file.get(table).is_some())
        {
            keys(&file[table], &format!("{table}."), &mut values);
        }
        let sources = Vec::from_iter(
            file["sources"].as_object().unwrap().keys().map(|key| format!("{key}.")),
        );
        for value in &values {
            assert_eq!(
                sources.iter().filter(|source| value.starts_with(*source)).count(),
                1,
                "{name}: {value}"
            );
        }
        assert!(
            sources.iter().all(|source| values.iter().any(|value| value.starts_with(source))),
            "{name}"
        );
        assert!(file["disease"]["r0"].get("uncertain").is_some(), "{name}");
    }
}

#[test]
fn every_test_and_treatment_can_be_named_and_runs_without_a_warning() {
    for (name, file) in diseases() {
        let mut study = like(&name).set("runs=2; costs.symptomatic_day=1");
        for (table, action, key) in
            [("test_types", "test", "test"), ("treatments", "treat", "treatment")]
        {
            for one in file[table].as_object().into_iter().flat_map(|all| all.keys()) {
                study = study.set(&format!("policies.{one}={{ self_report = {{}}, tracing = {{ action = '{action}', {key} = '{one}' }} }}"));
            }
        }
        assert_eq!(study.ask("run").stderr, "", "{name}");
    }
}

#[test]
fn the_manifest_holds_the_values_and_no_longer_needs_the_library() {
    let study =
        like("measles").set("population.initial_vaccinated=50%; population.vaccine=usual-vaccine");
    let scenario = manifest(&study)["scenario"].take();
    assert_eq!(scenario["disease"].get("like"), None);
    assert_eq!(scenario["disease"]["infectious_days"], 9);
    assert_eq!(
        Vec::from_iter(scenario["treatments"].as_object().unwrap().keys()),
        ["usual-vaccine"]
    );
    assert_eq!(scenario["policies"]["trace"]["isolation"]["days"], 4);
    assert_eq!(scenario["policies"]["trace"]["quarantine"]["days"], 21);
    let [ours, again] =
        [study.ask("run --json"), Study::new(&scenario.to_string()).ask("run --json")];
    assert_eq!(again.stderr, "");
    assert_eq!(ours.json()["results"], again.json()["results"]);
    assert_eq!(ours.json()["finding"], again.json()["finding"]);
    assert_mentions(
        &study.read("out/report.html"),
        &[
            "not checked by a person",
            "Lessler 2009",
            "Di Pietrantonj",
            "Iowa HHS",
            "its guidance comes first",
        ],
    );
}

#[test]
fn keys_beside_it_win_and_lose_the_librarys_source() {
    let study = like("covid-2020").set(
        "disease.transmission=0.01; disease.hospital.share=0.5; disease.dispersion=false; policies.trace.isolation.days=2; \
         policies.trace.quarantine.days=3; policies.trace.tracing={ action = 'test, quarantine', test = 'usual-lab' }; \
         test_types.usual-lab.detect_after_days=2; report.sources.disease.transmission=our own",
    );
    let scenario = manifest(&study)["scenario"].take();
    let (disease, sources) = (&scenario["disease"], &scenario["report"]["sources"]);
    assert_eq!((disease.get("r0"), disease.get("dispersion")), (None, None));
    assert_eq!(disease["hospital"]["share"], 0.5);
    assert_eq!(disease["hospital"]["days"]["mean"], 9);
    assert_eq!(scenario["policies"]["trace"]["isolation"]["days"], 2);
    let test = &scenario["test_types"]["usual-lab"];
    assert_eq!((test.get("sensitivity_by_day"), &test["delay_days"]), (None, &1.into()));
    for key in
        ["disease.r0", "disease.dispersion", "disease.hospital.share", "policies.*.isolation.days"]
    {
        assert_eq!(sources.get(key), None, "{key}");
    }
    assert!(sources.get("disease.hospital.days").is_some());
    assert_mentions(&study.read("out/report.html"), &["our own"]);
}

#[test]
fn other_ways_to_time_an_illness_replace_the_librarys() {
    let viral =
        "disease.viral_load={ start_days = 2, rise_days = 2, peak_level = 9, fall_days = 5 }";
    assert_eq!(like("covid-2020").set(viral).ask("run").code, 0);
    for (key, warning) in
        [("symptomatic_days", "set it to false"), ("incubation_days", "set latent_days")]
    {
        assert_mentions(
            &like("measles").set(&format!("disease.{key}=3")).ask("run").stderr,
            &[warning],
        );
    }
    like("measels").ask("run").assert_refused(&["scenario.toml:5", "did you mean `measles`?"]);
}

#[test]
fn the_engines_of_rates_get_the_same_generation_time() {
    let study = like("measles").set("engine=ode; policies={ none = {} }");
    let disease = manifest(&study)["scenario"]["disease"].take();
    let generation =
        figure(&disease, "/latent_days/mean") + figure(&disease, "/infectious_days/mean");
    assert!((generation - 11.7).abs() < 1e-9);
    assert_eq!(study.set("engine=events").ask("run").code, 0);
}

#[test]
fn a_stored_fit_is_reused_with_the_librarys_other_treatments() {
    let study = like("flu-seasonal")
        .set("days=12; observed.cases={ counts = [2, 2], series = 'new_onsets' }");
    assert_eq!(study.ask("fit --out fitted").code, 0);
    let later =
        study.set("policies.trace.tracing={ action = 'treat', treatment = 'usual-antiviral' }");
    let results = later.ask("run --fit fitted --json").json();
    assert!(figure(&results, "/results/1/outcomes/doses/mean") > 0.0);
    assert_eq!(later.set("disease.like=flu-2009").ask("run --fit fitted").code, 2);
}
