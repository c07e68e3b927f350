//! With too little memory, work is refused with a remedy, and never aborts.
#![cfg(target_os = "linux")]

use std::process::Command;

use crate::support::*;

const CAP_KIB: u32 = 600_000;

const OUTBREAK: &str = "
days = 200
runs = 1
population = { size = 1_000_000_000, initial_infectious = 100 }
disease = { r0 = 0.5, latent_days = 1, infectious_days = 3, symptomatic = 0.5 }
contacts.all = { kind = 'random', per_day = 10 }
policies.trace = { self_report = {}, tracing.window_days = 3 }";

fn capped(study: &Study, arguments: &str) -> Finished {
    capped_at(CAP_KIB, study, arguments)
}

fn capped_at(kib: u32, study: &Study, arguments: &str) -> Finished {
    let script = format!("ulimit -v {kib} && exec \"$@\"");
    let mut command = Command::new("sh");
    command.args(["-c", &script, "sh", env!("CARGO_BIN_EXE_ringfence")]);
    command.args(arguments.split_whitespace()).env("RAYON_NUM_THREADS", "2");
    Finished::from(command.current_dir(study.path("")).output().unwrap())
}

fn run_with(study: &Study, settings: &str) -> Finished {
    let flags: String = settings.split_whitespace().map(|one| format!(" --set {one}")).collect();
    capped(study, &format!("run{flags}"))
}

#[test]
fn a_contained_outbreak_among_a_billion_still_runs() {
    let study = Study::new(OUTBREAK);
    assert_eq!(capped(&study, "run --json").json(), study.command("run --json").json());
}

#[test]
fn results_that_would_not_fit_are_refused_before_any_run() {
    let study = Study::new(OUTBREAK);
    capped(&study, "run --runs 10000000").assert_refused(&["memory", "GB", "fewer runs"]);
    let copies = Vec::from_iter((0..20).map(|n| format!("--set policies.{n:x>9}={{}}"))).join(" ");
    capped(&study, &format!("run --set days=20000 {copies} --out long"))
        .assert_refused(&["memory", "fewer days"]);
}

#[test]
fn a_run_that_outgrows_memory_is_given_up() {
    let study = Study::new(OUTBREAK);
    for settings in [
        "contacts.all={kind='places',count=1}",
        "contacts.all={kind='erdos-renyi',mean_degree=10} population.size=90000000",
        "population.initial_infectious=50%",
        "disease.r0=20",
        "policies.trace.response={action='quarantine'}",
    ] {
        run_with(&study, settings).assert_refused(&["not enough memory", "fewer people"]);
    }
}

#[test]
fn so_is_a_fit() {
    let counts = "observed.cases={counts=[9,30,90],series='confirmed'}";
    let unknown = "disease.r0={uncertain='uniform',min=1,max=3}";
    let settings = format!("{counts} {unknown} contacts.all={{kind='places',count=1}}");
    run_with(&Study::new(OUTBREAK), &settings).assert_refused(&["not enough memory"]);
}

#[test]
fn a_crowded_visit_log_is_refused_by_its_name() {
    let visits: String = (0..7000).map(|person| format!("{person},hall,2026-03-02\n")).collect();
    let study =
        Study::new(OUTBREAK).with_file("visits.csv", format!("person,place,time\n{visits}"));
    capped(&study, "inspect visits.csv").assert_refused(&[
        "memory",
        "visits.csv",
        "smaller places",
    ]);
}

#[test]
fn so_are_a_network_a_matrix_and_a_wide_list_of_people() {
    let matrix = format!("{}1\n", "1,".repeat(3999)).repeat(4000);
    let headings: String = (0..150).map(|column| format!(",c{column}")).collect();
    let people: String = (0..100_000).map(|id| format!("{id}{}\n", ",x".repeat(150))).collect();
    let study = Study::new(OUTBREAK)
        .with_file("many.net", "*Vertices 10000000\n*Edges\n1 2\n")
        .with_file("matrix.csv", matrix)
        .with_file("pair.csv", "a,b\n1,2\n")
        .with_file("people.csv", format!("id{headings}\n{people}"));
    for files in ["many.net", "matrix.csv", "pair.csv --people people.csv"] {
        capped(&study, &format!("inspect {files}")).assert_refused(&["memory", "a part of it"]);
    }
}

#[test]
fn many_small_things_add_up() {
    let policies: String = (0..200).map(|n| format!("policies.p{n} = {{}}\n")).collect();
    let equations = Study::new(&OUTBREAK.replace("policies.trace", &format!("{policies}#")));
    run_with(&equations, "engine=ode days=20000").assert_refused(&["not enough memory"]);
    let layers: String =
        (0..9).map(|n| format!("contacts.{n:x>9}={{kind='places',count=10000000}} ")).collect();
    run_with(&Study::new(OUTBREAK), &layers).assert_refused(&["memory", "the places"]);
}

#[test]
fn many_threads_and_dense_spread_are_not_refused_while_they_fit() {
    let study = Study::new(OUTBREAK);
    let small = "run --runs 30000 --set days=2 --set population.size=100 --set population.initial_infectious=1";
    assert_eq!(
        capped(&study, &format!("{small} --threads 32 --json")).json()["results"][0]["runs"],
        30_000
    );
    let dense = "contacts.all={kind='places',count=1} population.size=15000 disease.transmission=0.05 policies.trace={} days=9";
    let finished = run_with(&study, dense);
    assert_eq!(finished.code, 0, "{}", finished.stderr);
}

#[test]
fn the_runs_before_a_refusal_are_kept() {
    // One run in fifty has an import, and that one cannot fit.
    let study = Study::new(
        "days = 10
population = { size = 1_000_000_000, imports = { per_day = 0.002, batch = 1_000_000 } }
disease = { r0 = 300, latent_days = 1, infectious_days = 3 }
contacts.all = { kind = 'random', per_day = 500 }",
    );
    capped(&study, "run --runs 500 --threads 1 --out long").assert_refused(&["memory"]);
    let again = capped(&study, "run --runs 500 --threads 1 --out long --resume");
    again.assert_refused(&["memory"]);
    assert!(again.stderr.contains("runs kept") && !again.stderr.contains("with 0 "), "{again:?}");
    assert!(study.path("long/ringfence.checkpoint").exists());
}

#[test]
fn a_study_that_is_refused_twice_and_then_resumed_has_the_bytes_of_an_unbroken_one() {
    let study = Study::new(
        "days = 5000
runs = 40
population = { size = 500, imports.per_day = 0.5 }
disease = { r0 = 2, latent_days = 1, infectious_days = 3, immunity_days = 60 }
contacts.all = { kind = 'random', per_day = 5 }
policies = { a = {}, b = {}, c = {} }",
    );
    let run = "run --threads 1 --resume --out";
    let mut saved = 0;
    for _ in 0..2 {
        capped_at(240_000, &study, &format!("{run} broken")).assert_refused(&["memory"]);
        let size = study.path("broken/ringfence.checkpoint").metadata().unwrap().len();
        assert!(size >= saved);
        saved = size;
    }
    assert_mentions(&study.command(&format!("{run} broken")).stderr, &["runs kept"]);
    study.command(&format!("{run} whole"));
    assert!(study.read("broken/daily.csv") == study.read("whole/daily.csv"));
}
