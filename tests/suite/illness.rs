//! Exact small cases for viral loads, and the other ways to time an illness.

use crate::support::*;

const ONE_CASE: &str = "
days = 30
runs = 4
population = { size = 1001, initial_exposed = 1 }
disease = { transmission = 0, latent_days = 3, infectious_days = 5, symptomatic = 1, presymptomatic_days = 2 }
contacts.room = { kind = 'places', count = 1 }
policies.p = {}";

/// On days 2 to 11 the load is 3, 5, 7, 9, 8, 7, 6, 5, 4 and 3.
const VIRAL: &str = "disease={ transmission = 0, viral_load = { start_days = 2, rise_days = 3, peak_level = 9, fall_days = 3, onset_days = 3 } }";

/// The days on which one test of everyone finds the case.
fn shows_on(settings: &str) -> Vec<u32> {
    let is_found = |day: &u32| {
        let once = format!(
            "policies.p.changes.c={{ day = {day}, days = 1, set.routine_tests.all = {{}} }}"
        );
        mean(
            &Study::new(ONE_CASE).set("population.size=100").set(&once).set(settings).run(),
            "p",
            "confirmed",
        ) == 1.0
    };
    (1..15).filter(is_found).collect()
}

/// Everyone else is one of many, so the mean is that of a case among the susceptible.
fn offspring(settings: &str) -> Vec<f64> {
    let alone = "runs=4000; groups={ first.size = 1, others.infectiousness = 0 }; population.first_groups=first";
    runs(&Study::new(ONE_CASE).set(alone).set(settings).run(), "p", "transmissions")
}

#[test]
fn a_viral_load_decides_the_infectious_days_and_how_infectious_they_are() {
    assert_eq!(Study::new(ONE_CASE).set(VIRAL).save().days_with("p", "infectious"), [4, 5, 6, 7]);
    let ill = Study::new(ONE_CASE).set(VIRAL).set("disease.symptomatic=1").save();
    assert_eq!(ill.days_with("p", "symptomatic"), [8, 9, 10]);
    let escapes: f64 = [1.0, 3.0, 2.0, 1.0].iter().map(|above| 1.0 - 0.001 * above).product();
    assert_mean_near(
        &offspring(&format!("{VIRAL}; disease.transmission=0.001")),
        1000.0 * (1.0 - escapes),
        0.0,
    );
    let low = Study::new(ONE_CASE)
        .set(VIRAL)
        .set("disease.viral_load.peak_level=5; disease.transmission=1")
        .save();
    assert_eq!(
        (low.days_with("p", "infectious"), mean(&low.results, "p", "infected")),
        (vec![5], 1.0)
    );
}

#[test]
fn a_test_sees_a_load_above_its_limit_and_a_pool_dilutes_it() {
    let limit = |limit: f64| format!("{VIRAL}; policies.p.tests.detection_limit={limit}");
    assert_eq!(shows_on(&limit(3.0)), Vec::from_iter(3..=10));
    assert_eq!(shows_on(&limit(6.5)), Vec::from_iter(4..=7));
    let pooled = "policies.p.changes.c.set={ routine_tests.all.pool_size = 100 }";
    assert_eq!(shows_on(&format!("{}; {pooled}", limit(4.5))), Vec::from_iter(4..=7));
}

#[test]
fn a_test_can_count_from_the_first_infectious_day_or_from_onset() {
    let test = |keys: &str| format!("policies.p.tests={{ {keys} }}");
    assert_eq!(shows_on(&test("detect_from = 'infectious'")), Vec::from_iter(4..=8));
    let from_onset =
        test("detect_from = 'onset', detect_days_before = 1, sensitivity_by_day = [1, 0, 1]");
    assert_eq!(shows_on(&from_onset), [5, 7]);
    assert_eq!(shows_on(&format!("{from_onset}; disease.symptomatic=0")), [5, 7]);
}

#[test]
fn infectiousness_can_count_from_onset() {
    let curve = "disease.transmission=1; population.size=3; disease.infectiousness_by_day=[0, 0, 1, 0]; disease.infectiousness_from=onset; days=9";
    for (before, day) in [(0, 8), (3, 5)] {
        let saved = Study::new(ONE_CASE)
            .set(curve)
            .set(&format!("disease.infectiousness_days_before={before}"))
            .save();
        assert_eq!(saved.days_with("p", "new_infections"), [0, day]);
    }
}

#[test]
fn r0_holds_however_an_illness_is_timed() {
    let varied = "{ dist = 'gamma', mean = 3, sd = 1.5 }";
    let cases = [
        format!(
            "{VIRAL}; disease.symptomatic=0.5; disease.viral_load.rise_days={varied}; disease.viral_load.peak_level={{ dist = 'uniform', min = 5, max = 10 }}"
        ),
        format!(
            "disease.symptomatic_days={varied}; disease.presymptomatic_days={varied}; disease.infectiousness_by_day=[0, 1, 3, 2, 1, 0.5]"
        ),
        format!(
            "disease.presymptomatic_days={varied}; disease.infectiousness_by_day=[1, 3, 0.2]; disease.infectiousness_from=onset; disease.infectiousness_days_before=1"
        ),
        "groups={ a = { size = '50%', infectiousness = 0.2 }, b.infectiousness = 3 }".to_owned(),
    ];
    for settings in cases {
        let wide = "population={ size = 100_000_000, initial_exposed = 200 }; contacts={ all = { kind = 'random', per_day = 30 } }; runs=40; days=45; disease.r0=0.9";
        let results = Study::new(ONE_CASE).set(&settings).set(wide).run();
        assert_mean_near(&runs(&results, "p", "r"), 0.9, 0.01);
    }
}

#[test]
fn the_periods_before_and_after_onset_add_up() {
    let saved = Study::new(ONE_CASE).set("disease.symptomatic_days=4").save();
    assert_eq!(saved.days_with("p", "infectious"), Vec::from_iter(4..=9));
    assert_eq!(saved.days_with("p", "symptomatic"), Vec::from_iter(6..=9));
}

#[test]
fn a_table_gives_each_length_its_chance() {
    let results = Study::new(ONE_CASE)
        .set("runs=4000; disease.latent_days={ dist = 'table', chances = [1, 0, 3] }")
        .run();
    let lengths = runs(&results, "p", "duration_days");
    assert!(lengths.iter().all(|days| [5.0, 7.0].contains(days)));
    assert_mean_near(&lengths, 6.5, 0.0);
}

#[test]
fn death_waits_for_its_delay_for_recovery_and_for_admission() {
    for (settings, day, in_hospital) in [
        ("disease.death_days=10", 14, vec![]),
        ("disease.death_days=1", 8, vec![]),
        (
            "disease.death_days=1; disease.hospital={ share = 1, delay_days = 7, days = 9 }",
            11,
            vec![11],
        ),
        (
            "disease.death_days=9; disease.hospital={ share = 1, delay_days = 7, days = 9 }",
            13,
            vec![11, 12, 13],
        ),
    ] {
        let saved = Study::new(ONE_CASE).set("disease.fatality=1").set(settings).save();
        assert_eq!(
            (saved.days_with("p", "new_deaths"), saved.days_with("p", "in_hospital")),
            (vec![day], in_hospital)
        );
        assert_eq!(saved.days_with("p", "immune"), Vec::from_iter(9..=day));
    }
}

#[test]
fn two_ways_to_time_one_thing_are_refused() {
    for (settings, parts) in [
        (
            format!("{VIRAL}; disease.latent_days=2"),
            ["disease.latent_days", "replaced by disease.viral_load"],
        ),
        (
            "policies.p.tests.detection_limit=3".to_owned(),
            ["policies.p.tests.detection_limit", "needs a viral load"],
        ),
        (
            format!("{VIRAL}; policies.p.tests={{ detection_limit = 3, linger_days = 2 }}"),
            ["linger_days", "both given"],
        ),
        (
            format!("{VIRAL}; disease.viral_load.longest_rise_days=2"),
            ["longest_rise_days", "rules out"],
        ),
        (format!("{VIRAL}; disease.viral_load.peak_level=1e4"), ["peak_level", "log10"]),
        (
            "disease.incubation_days=5; disease.symptomatic_days=2".to_owned(),
            ["incubation_days", "both given"],
        ),
        (
            "disease.latent_days={ dist = 'table', chances = [0, 0] }".to_owned(),
            ["latent_days.chances", "no chance"],
        ),
    ] {
        assert_mentions(
            &Study::new(ONE_CASE).set(&settings).try_run().unwrap_err().to_string(),
            &parts,
        );
    }
}
