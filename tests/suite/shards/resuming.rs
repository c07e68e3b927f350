//! Studies that are killed, and carry on.

use std::fs;
use std::process::{Child, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant, SystemTime};

use super::{assert_same_files, files_in, office, succeed};
use crate::support::*;

const CHECKPOINT: &str = "cut/ringfence.checkpoint";

fn start(study: &Study, command: &str) -> Child {
    study.prepare_command(command).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap()
}

/// With SIGKILL, where there are signals. Returns the runs that it had resumed from.
fn kill(mut child: Child) -> u64 {
    child.kill().unwrap();
    runs_kept(&String::from_utf8(child.wait_with_output().unwrap().stderr).unwrap())
}

fn runs_kept(stderr: &str) -> u64 {
    assert!(!stderr.contains("error"), "{stderr}");
    let rest = stderr.split_once("Resuming, with ").map_or("0", |(_, rest)| rest);
    rest.split(' ').next().unwrap().parse().unwrap()
}

/// Until the checkpoint is written anew, or the study ends.
fn await_save(study: &Study, child: &mut Child) {
    let content = || fs::read(study.path(CHECKPOINT)).ok();
    let before = content();
    while content() == before && child.try_wait().unwrap().is_none() {
        sleep(Duration::from_millis(10));
    }
}

/// Runs the study whole, with enough runs to be worth interrupting on this machine.
fn long_enough(study: &Study, command: &str, mut runs: u64) -> (String, Duration) {
    const WANTED: Duration = Duration::from_millis(1500);
    loop {
        let (command, started) = (format!("{command} --threads 2 --runs {runs}"), Instant::now());
        succeed(study, &format!("{command} --out whole --force"));
        let taken = started.elapsed();
        if taken > WANTED {
            return (command, taken);
        }
        runs = (runs as f64 * (1.4 * WANTED.div_duration_f64(taken)).min(10.0)) as u64;
    }
}

#[test]
fn a_study_killed_at_random_moments_and_resumed_equals_one_left_alone() {
    let search = "optimize --vary policies.*.tracing.recall=0:1";
    for command in ["run", "sweep --vary disease.r0=1:3:4 --shard 2/3", search] {
        let study = office();
        let (command, taken) = long_enough(&study, command, 20);
        let mut kept = Vec::new();
        for attempt in 0..5 {
            let resume = if attempt == 0 { "" } else { "--resume" };
            let mut child = start(&study, &format!("{command} --out cut {resume}"));
            if attempt % 2 == 1 {
                await_save(&study, &mut child);
            }
            let luck = SystemTime::UNIX_EPOCH.elapsed().unwrap().subsec_micros() % 1000;
            sleep(taken / 6 * luck / 1000);
            kept.push(kill(child));
        }
        // The thread count is no part of a study.
        let last = command.replace("--threads 2", "--threads 3");
        kept.push(runs_kept(&succeed(&study, &format!("{last} --out cut --resume")).stderr));
        assert_same_files(&study, "cut", "whole");
        kept.retain(|&runs| runs > 0);
        assert!(!kept.is_empty() && kept.is_sorted(), "{command}: {kept:?}");
    }
}

#[test]
fn only_the_same_study_may_resume_and_a_refusal_loses_nothing() {
    let mut study = office();
    let endless = "run --runs 200000 --set days=400 --threads 1 --out cut";
    let mut child = start(&study, endless);
    await_save(&study, &mut child);
    kill(child);
    let saved = fs::read(study.path(CHECKPOINT)).unwrap();
    let refused = |study: &Study, flags: &str, parts: &[&str]| {
        let before = fs::read(study.path(CHECKPOINT)).unwrap();
        study.command(&format!("{endless} {flags}")).assert_refused(parts);
        assert!(fs::read(study.path(CHECKPOINT)).unwrap() == before);
    };
    refused(&study, "", &["unfinished study", "--resume", "--force"]);
    refused(&study, "--resume --seed 2", &["cannot resume", "seed = 1, not 2"]);
    refused(&study, "--resume --force --set costs.test=1", &["costs.test = 0, not 1"]);
    refused(&study, "--resume --policy none", &["the policies none and =trace, not none"]);
    refused(&study, "--resume --shard 1/2", &["the shard none, not 1/2"]);
    study.command("merge cut").assert_refused(&["has not finished", "--resume"]);

    let people = study.read("people.csv");
    study = study.with_file("people.csv", people.replace("team 2", "team 1"));
    refused(&study, "--resume", &["other contents in people.csv"]);
    study = study.with_file("people.csv", people);

    let mut flipped = saved.clone();
    flipped[saved.len() / 2] ^= 1;
    for content in [&saved[..saved.len() / 2], &[], &flipped] {
        study = study.with_file(CHECKPOINT, content);
        refused(&study, "--resume", &["cut short or damaged", "ringfence.checkpoint", "--force"]);
    }
    study = study.with_file(CHECKPOINT, of_version(&saved, "9.9.9"));
    refused(&study, "--resume", &["cannot resume", "version 9.9.9"]);

    succeed(&study, "run --out cut --force");
    succeed(&study, "run --out whole");
    assert_same_files(&study, "cut", "whole");
}

/// A sound checkpoint from another release. It opens with its version, and ends with its SHA-256.
fn of_version(checkpoint: &[u8], version: &str) -> Vec<u8> {
    use sha2::{Digest, Sha256};
    let rest = &checkpoint[1 + usize::from(checkpoint[0])..checkpoint.len() - 32];
    let content = [&[version.len() as u8], version.as_bytes(), rest].concat();
    [&content[..], &Sha256::digest(&content)[..]].concat()
}

#[test]
fn resuming_starts_a_new_study_and_leaves_a_finished_one_as_it_is() {
    let search =
        "optimize --vary policies.screen.screening.per_day=0%:50% --subject-to infected<900";
    for (study, command) in [
        (Study::new(super::TOWN), format!("run {}", super::UNCERTAIN)),
        (Study::example("branching"), "run --runs 30".to_owned()),
        (Study::new(super::TOWN), search.to_owned()),
    ] {
        let first = succeed(&study, &format!("{command} --out done --resume --json")).json();
        let study = study.with_file("done/report.html", "annotated");
        let files = files_in(&study, "done");
        let again = succeed(&study, &format!("{command} --out done --resume --json"));
        assert_mentions(&again.stderr, &["already holds this study"]);
        assert_eq!(again.json(), first);
        study
            .command(&format!("{command} --out done --resume --seed 5"))
            .assert_refused(&["cannot resume", "seed = 1, not 5"]);
        assert!(files_in(&study, "done") == files);
    }
    let study = office();
    succeed(&study, "run --out done");
    let desks = study.read("desks.csv") + "01,03\n";
    let study = study.with_file("desks.csv", desks);
    study.command("run --out done --resume").assert_refused(&["other contents in desks.csv"]);
}
