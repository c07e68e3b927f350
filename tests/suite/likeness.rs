//! A policy that is `like` another runs as if it were written out.

use crate::support::*;

const TOWN: &str = "
days = 30
runs = 6
start_date = 2026-03-02
population = { size = 500, initial_infectious = 10 }
disease = { r0 = 2, latent_days = 2, infectious_days = 6, symptomatic = 0.7 }
contacts.all = { kind = 'random', per_day = 8 }
costs = { infection = 1, confined_day = 1, test = 1 }
[policies.first]
start_day = 3
self_report.delay_days = { dist = 'gamma', mean = 2, sd = 1 }
tracing = { recall = { uncertain = 'uniform', min = 0.2, max = 0.8 }, delay_days = 1, recursive = true, action = 'test' }
routine_tests = { a.every_days = 9, b.every_days = 4 }
changes.c = { day = 9, set.lockdown.level = 0.5 }";

fn costs(settings: &str, policy: &str) -> Vec<f64> {
    runs(&Study::new(TOWN).set(settings).run(), policy, "cost")
}

#[test]
fn keys_beside_like_win_one_by_one() {
    let original = costs("", "first");
    assert_eq!(costs("policies.copy.like=first", "copy"), original);
    for (written, meant) in [
        ("tracing.delay_days = 3", "tracing.delay_days=3"),
        ("tracing.recursive = false", "tracing.recursive=false"),
        (
            "self_report.delay_days = { dist = 'geometric', mean = 3 }",
            "self_report.delay_days={ dist = 'geometric', mean = 3 }",
        ),
        ("start_date = 2026-03-10", "start_day=9"),
        ("changes.c.set.screening.per_day = 50", "changes.c.set={ screening.per_day = 50 }"),
        ("routine_tests.a = false", "routine_tests={ b.every_days = 4 }"),
        ("tracing = false", "tracing.depth=0"),
        ("tracing.recall = false", "tracing.recall=1"),
    ] {
        let copy = costs(
            &format!("policies.copy={{ like = 'first', {written} }}; policies.again.like=copy"),
            "again",
        );
        assert_eq!(copy, costs(&format!("policies.first.{meant}"), "first"), "{written}");
        assert_ne!(copy, original, "{written}");
    }
}

#[test]
fn a_setting_reaches_the_copies() {
    let copies = "policies.copy.like=first; policies.bare={ like = 'first', tracing = false }";
    for setting in ["policies.first.tracing.delay_days=4", "policies.*.tracing.delay_days=4"] {
        assert_eq!(costs(&format!("{copies}; {setting}"), "copy"), costs(setting, "first"));
    }
}

#[test]
fn a_copy_of_nothing_or_of_itself_is_refused() {
    for (settings, parts) in [
        ("policies.copy.like=frist", ["policies.copy.like", "`first`"]),
        (
            "policies.copy={ like = 'first', routine_tests.bb = false }",
            ["routine_tests.bb", "takes away nothing"],
        ),
        ("policies.copy.like=first; policies.first.like=copy", ["like", "copy of itself"]),
        ("policies.copy={ like = 'first', tracin = false }", ["policies.copy.tracin", "`tracing`"]),
    ] {
        assert_mentions(&Study::new(TOWN).set(settings).try_run().unwrap_err().to_string(), &parts);
    }
}

#[test]
fn the_report_spells_a_copy_out() {
    let saved = Study::new(TOWN).set("policies.copy.like=first").save();
    let report = std::fs::read_to_string(saved.folder.path().join("report.html")).unwrap();
    assert_eq!(report.matches("Tracing: delay 1 day").count(), 2);
}
