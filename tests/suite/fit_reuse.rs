//! A fit is the same however it is run, and can be stored, reused and swept from.

use std::process::Stdio;

use crate::shards::{assert_same_files, succeed};
use crate::support::*;

fn home() -> Study {
    Study::new(
        "days = 25
runs = 30
population = { size = 60, initial_infectious = 2 }
disease = { r0 = { uncertain = 'uniform', min = 1, max = 4 }, latent_days = 1, infectious_days = 3, symptomatic = 1 }
contacts.all = { kind = 'random', per_day = 5 }
observed.cases = { path = 'cases.csv', series = 'confirmed', noise = 'poisson' }
costs = { infection = 10, confined_day = 1 }
policies.report.self_report.share = 0.5
policies.trace = { self_report = {}, tracing.recall = { uncertain = 'uniform', min = 0.5, max = 1 } }",
    )
    .with_file("cases.csv", "date,cases\n2026-03-04,1\n2026-03-05,0\n2026-03-06,2\n2026-03-07,1\n")
}

#[test]
fn threads_shards_and_an_interruption_change_no_byte() {
    let study = home();
    succeed(&study, "fit --threads 1 --out whole");
    let mut killed =
        study.prepare_command("fit --threads 1 --out cut").stderr(Stdio::null()).spawn().unwrap();
    while !study.path("cut/ringfence.checkpoint").exists() && killed.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    killed.kill().unwrap();
    killed.wait().unwrap();
    assert_mentions(
        &study.command("run --threads 3 --out cut --resume").stderr,
        &["Resuming, with"],
    );
    assert_same_files(&study, "cut", "whole");
    succeed(&study, "run --shard 1/2 --out one");
    succeed(&study, "run --shard 2/2 --out two");
    succeed(&study, "merge one two --out joined");
    assert_same_files(&study, "joined", "whole");
}

#[test]
fn a_stored_fit_gives_what_fitting_again_would_and_only_for_the_same_past() {
    let study = home();
    let fitted = study.command("fit --out fitted --json").json();
    let future = "--set days=40 --set costs.infection=3 --set policies.trace.tracing.depth=2 --set policies.new.lockdown.level=1";
    assert_eq!(
        study.command(&format!("run --fit fitted --json {future}")).json(),
        study.command(&format!("run --json {future}")).json()
    );
    let reseeded = study.command("run --fit fitted --seed 2 --json").json();
    assert!(reseeded["fit"] == fitted["fit"] && reseeded["results"] != fitted["results"]);
    assert_eq!(study.command("reprice fitted --json").json(), fitted);

    for (setting, difference) in [
        ("disease.latent_days=2", "disease.latent_days = 1, not 2"),
        ("policies.report.self_report.share=0.6", "self_report.share = 0.5, not 0.6"),
        ("fit.policy=trace", "policy in force"),
        ("fit.until=3", "fit.until"),
    ] {
        study.command(&format!("run --fit fitted --set {setting}")).assert_refused(&[difference]);
    }
    let study = study.with_file("cases.csv", "date,cases\n2026-03-04,1\n2026-03-05,1\n");
    study.command("run --fit fitted").assert_refused(&["observed.cases.path"]);
    let damaged = study.read("fitted/fit.json").replacen("\"seed\":1", "\"seed\":2", 1);
    study
        .with_file("fitted/fit.json", damaged)
        .command("run --fit fitted")
        .assert_refused(&["damaged"]);
}

#[test]
fn varying_the_policy_in_force_leaves_the_past_as_it_was() {
    let study = home();
    let plain = study.command("fit --out fitted --json").json();
    let swept = study
        .command(
            "sweep --fit fitted --vary policies.report.self_report.share=0.5,1 --out swept --json",
        )
        .json();
    assert_eq!(swept["results"][0]["outcomes"], plain["results"][0]["outcomes"]);
    assert_ne!(swept["results"][2]["outcomes"], plain["results"][0]["outcomes"]);
    let rows = read_csv(&study.path("swept/daily.csv"));
    let today = rows.iter().filter(|row| row["series"] == "known_cases" && row["day"] == "4");
    assert_all(
        &Vec::from_iter(today.clone().map(|row| number(row, "mean"))),
        number(today.clone().next().unwrap(), "mean"),
    );
    study
        .command("sweep --vary disease.latent_days=1,2")
        .assert_refused(&["disease.latent_days", "cannot be varied"]);

    let search = "optimize --fit fitted --policy report --vary policies.report.self_report.share=0.1,1 --out search";
    succeed(&study, search);
    assert_eq!(
        study.command("run search/best.toml --fit fitted --json").json()["fit"]["today"],
        plain["fit"]["today"]
    );
}

#[test]
fn what_only_other_policies_use_does_not_change_the_past() {
    let pools = "test_types={ rapid = {}, pcr.sensitivity = 0.7 }; policies.report.screening={ per_day = 30, pool_size = 5, test = 'pcr' }; policies.trace.screening={ per_day = 9, test = 'rapid' }";
    let lattice = "population.size=64; groups={ a.size = 16, b = {} }; contacts.all={ kind = 'grid' }; policies.trace.changes.c={ day = 20, set.contacts.all.groups = 'a' }";
    for settings in [pools, lattice] {
        let study = home().set("disease.r0=2").set(settings);
        assert_eq!(study.fit(), study.set("policies.trace={}").fit());
    }
    home().command("sweep --set disease.r0=2 --vary days=25,3").assert_refused(&["before today"]);
}
