//! What the finding says to do is the policy that was run, and what it says that this takes is true.

use crate::support::*;

const OFFICE: &str = "
start_date = 2027-01-04
days = 28
runs = 20
population = { size = 400, initial_infectious = 4 }
disease = { r0 = 2, latent_days = 3, infectious_days = 6, symptomatic = 0.6 }
contacts.floor = { kind = 'random', per_day = 8 }
test_types.quick = { sensitivity = 0.8, detect_after_days = 3 }
treatments.jab = { aborts = 0.8, window_days = 3 }
[policies.p]
routine_tests.all = { every_days = 2, test = 'quick' }
isolation.days = 6";

fn text(settings: &str) -> String {
    Study::new(OFFICE).set(settings).run().to_string()
}

#[test]
fn the_rules_that_decide_a_policy_are_stated() {
    let dosing = "policies.p.tracing={action='quarantine, treat', treatment='jab', delay_days=2}";
    let cases = [
        (format!("{dosing}; days=2"), "reach them within 2 days"),
        (format!("{dosing}; days=2"), "Give the jab within 3 days of exposure."),
        (
            format!("{dosing}; treatments.jab.ends_quarantine=true"),
            "Free from quarantine anyone who gets the jab within 3 days of their first contact.",
        ),
        (
            format!("{dosing}; treatments.jab={{days=10, daily=true, stock=25, against_spread=1}}"),
            "Give the jab daily until 10 days after the latest offer; limit doses of the jab to 25 in all.",
        ),
        (
            format!("{dosing}; treatments.jab={{days=10, daily=true, capacity=305, against_spread=1}}"),
            "to 305 a day, or 30 courses handed out whole (nobody is kept on a waiting list).",
        ),
        (
            "policies.p.response={cases=3, window_days=14, action='test'}".to_owned(),
            "At 3 cases within 14 days, and again after each new one while there are that many, test everyone",
        ),
        (
            "policies.p.response={window_days=9, action='test'}; policies.p.start_day=5".to_owned(),
            "If you have had a case in the last 9 days, and again after each new case, test everyone",
        ),
        (
            "policies.p.tracing={capacity=1, backlog_days=0}".to_owned(),
            "hold at most 1 interview a day, and drop the rest.",
        ),
        ("policies.p.tests.capacity='10%'".to_owned(), "Limit all tests to 40 a day."),
        (
            "policies.p.tests.capacity=9; policies.p.self_report.needs_test=true; policies.p.routine_tests.all.before_contacts=true".to_owned(),
            "first the morning's tests, then people with symptoms",
        ),
        (
            "policies.p.tests.capacity=9; policies.p.tracing={}; policies.p.quarantine.daily_tests=true".to_owned(),
            "anyone who cannot get a test stays away the next day",
        ),
        (
            "policies.p.response.delay_days=2; policies.p.quarantine={from='exposure', days=9, by_layer.floor.days=3}".to_owned(),
            "After each case, wait 2 days and then quarantine everyone for 9 days, counting the wait.",
        ),
        ("policies.p.start_day=99".to_owned(), "Take no measures.\n"),
        ("test_types.quick.delay_days=1".to_owned(), "Get test results within 1 day."),
        (
            "test_types.quick.capacity=50".to_owned(),
            "as far as the day's tests go. Isolate each case for 6 days. Get test results the same day. Limit quick tests to 50 a day.",
        ),
        ("policies.p.routine_tests.all.weekdays=mon".to_owned(), "Test everyone every Monday with"),
        (
            "policies.p.start_day=10; policies.p.vaccination={per_day=5, start_day=3}".to_owned(),
            "Vaccinate 5 a day.",
        ),
    ];
    for (settings, words) in cases {
        assert_mentions(&text(&settings), &[words]);
    }
}

#[test]
fn the_end_of_testing_does_not_free_those_whose_results_come_late() {
    let words = text("policies.p.changes.end={day=15, set.routine_tests.all=false}");
    assert_mentions(&words, &["From 18 January, drop the rule “test everyone", "change over time"]);
    assert!(!words.contains("drop the rule “isolate"), "{words}");
}

#[test]
fn a_threshold_is_described_in_every_period_and_beside_another() {
    let brake = "policies.p.changes.brake={when='known_cases', above=10, set.lockdown.level=0.5}";
    let cases = [
        (
            format!(
                "policies.p.lockdown.level=0.5; policies.p.changes.lift={{day=10, set.lockdown.level=0}}; {brake}"
            ),
            "From 13 January, once known cases are above 10, cut everyone's contacts by 50%.",
        ),
        (
            format!(
                "{brake}; policies.p.changes.free={{when='known_cases', above=50, set.lockdown=false}}"
            ),
            "above 50, if the rule for “once known cases are above 10” is in force too, drop the rule “cut",
        ),
    ];
    for (settings, words) in cases {
        assert_mentions(&text(&settings), &[words]);
    }
}

#[test]
fn a_tier_that_another_overrides_is_not_passed_off_as_run() {
    let tier = |name: &str, when: &str, above: u32, level: f64| {
        format!(
            "policies.p.changes.{name}={{when='{when}', above={above}, set.lockdown.level={level}}}"
        )
    };
    let [red, amber] = [tier("red", "known_cases", 10, 0.8), tier("amber", "known_cases", 2, 0.2)];
    let ask =
        |first: &str, last: &str| Study::new(OFFICE).set(&format!("{first}; {last}")).ask("run");
    let overruled = "is in force too, cut everyone's contacts by 20% instead.";
    let backwards = ask(&red, &amber);
    assert_mentions(&backwards.stdout, &[overruled]);
    assert_mentions(&backwards.stderr, &["`red` is overridden as soon as it starts by `amber`"]);
    let in_order = ask(&amber, &red);
    assert!(!in_order.stdout.contains("in force too") && !in_order.stderr.contains("overridden"));
    let unrelated = ask(&red, &tier("amber", "confirmed_yesterday", 2, 0.2));
    assert!(unrelated.stdout.contains(overruled) && !unrelated.stderr.contains("overridden"));
    let level = ask(&red, &tier("amber", "known_cases", 10, 0.2));
    assert!(level.stdout.contains(overruled) && !level.stderr.contains("overridden"));
}

#[test]
fn a_rule_that_renews_itself_says_so() {
    let ask = |when: &str| {
        let brake = format!("{{when='{when}', above=2, days=7, set.lockdown.level=0.5}}");
        Study::new(OFFICE)
            .set(&format!("disease.fatality=0.1; policies.p.changes.b={brake}"))
            .ask("run")
    };
    let (cases, deaths) = (ask("confirmed_last_week"), ask("deaths"));
    assert_mentions(
        &cases.stdout,
        &["above 2, for 7 days at a time, renewed whenever that is so, cut"],
    );
    assert!(!cases.stderr.contains("never ends"));
    assert_mentions(&deaths.stdout, &["Once deaths in all are above 2, for good, cut"]);
    assert_mentions(&deaths.stderr, &["`b` never ends"]);
}

/// Everyone is tested in the outbreaks that take off, and nobody in the others.
fn rare_mass_testing() -> Study {
    Study::new(OFFICE).set(
        "runs=100; population.initial_infectious=1; costs.infection=1000; \
        policies.p={self_report={}, response={cases=4, window_days=28, action='test'}}",
    )
}

#[test]
fn the_busiest_day_is_not_averaged_with_outbreaks_that_need_no_tests() {
    let words = rare_mass_testing().ask("run").stdout;
    let (_, rest) = words.split_once("In 19 outbreaks of 20, the busiest day has up to ").unwrap();
    let tests: u32 = rest.split(' ').next().unwrap().parse().unwrap();
    assert!((380..=400).contains(&tests), "{words}");
}

#[test]
fn a_limit_on_a_mean_does_not_read_as_a_cap() {
    let search = "optimize --vary policies.p.response.cases=3:6 --subject-to";
    let on_average =
        rare_mass_testing().ask(&format!("{search} peak_tests<333.25 --subject-to tests<12345"));
    assert_mentions(
        &on_average.stdout,
        &[
            "number of tests under 12,345 on average",
            "under 333.25 on average",
            "are not within it",
        ],
    );
    let words = rare_mass_testing().ask(&format!("{search} peak_tests.q95<500")).stdout;
    assert_mentions(&words, &["under 500 in 19 outbreaks of 20"]);
    assert!(!words.contains("on average") && !words.contains("not within it"), "{words}");
}

#[test]
fn an_outbreak_that_lands_on_a_strict_limit_is_not_within_it() {
    let study = Study::new(OFFICE).set("runs=100; disease.fatality=0.05; costs.infection=1000");
    let share = |limit: &str| {
        let search = format!("optimize --vary policies.p.isolation.days=6,7 --subject-to {limit}");
        let words = study.ask(&search).stdout;
        let (_, rest) = words.split_once("Even so, ").unwrap();
        rest.split('%').next().unwrap().parse::<f64>().unwrap()
    };
    assert_eq!(share("deaths<1"), share("deaths<=0.9"));
    assert!(share("deaths<=1") < share("deaths<1"));
}

#[test]
fn equations_have_a_busiest_day_but_no_odds() {
    let study = Study::example("seir-tti");
    let sweep = "sweep --policy test-and-trace --vary population.size=1000000,2000000,100000000";
    let words = study.ask(sweep).stdout;
    assert!(
        words.contains("day has up to 14.3 million tests") && !words.contains("of 20"),
        "{words}"
    );
}

#[test]
fn only_a_daily_course_has_a_length_to_choose() {
    for (daily, name) in [(true, "jab"), (true, "*"), (false, "jab")] {
        let study = Study::new(OFFICE).set(&format!(
            "costs={{infection=1000, dose=1}}; policies.p.response={{action='treat', treatment='jab'}}; \
            treatments.jab={{days=5, daily={daily}, against_infection=0.9}}"
        ));
        let words = study.ask(&format!("sweep --vary treatments.{name}.days=2,20")).stdout;
        assert_eq!(words.contains("2 situations"), !daily, "{words}");
    }
}

#[test]
fn shared_steps_name_the_policy_that_they_are_shared_with() {
    let words = text(
        "costs.infection=1000; policies.p.self_report={}; policies.q={like='p', routine_tests.all=false}",
    );
    assert_mentions(&words, &["isolate cases as under “p”, and do no more."]);
}

#[test]
fn a_sweep_is_not_described_by_its_first_situation_alone() {
    let study =
        Study::new(OFFICE).set("policies.p.tests.capacity='60%'; policies.p.app.uptake=0.5");
    let words = study.ask("sweep --vary population.size=100,1000 --vary policies.p.app.uptake=0.1,0.9 --vary disease.r0=1,2").stdout;
    assert_mentions(
        &words,
        &["These steps are written for population size 100, app uptake 0.1; they change"],
    );
    assert!(!words.contains("run out"), "{words}");
}

#[test]
fn equations_hold_a_case_for_the_quarantine_after_recovery() {
    let study = Study::example("seir-tti");
    assert_mentions(
        &study.ask("run --policy test-and-trace").stdout,
        &["until they recover, and then for about 7 days", "contacts within about 2 days"],
    );
}

#[test]
fn policies_with_the_same_steps_are_told_apart() {
    let words = text("policies.q={like='p', isolation.adherence=0.1}");
    assert_mentions(&words, &["The same steps as “p”, but with isolation adherence 0.1."]);
    let study = Study::new(OFFICE).set("policies.q={title='p'}");
    study.ask("run").assert_refused(&["both called \"p\"", "a title of its own"]);
}

#[test]
fn a_week_is_one_in_which_the_policy_has_started() {
    let late = text("population.initial_infectious=0; policies.p.start_day=15");
    assert_mentions(&late, &["Once it starts, an average week takes 1,400 tests"]);
}

#[test]
fn supplies_that_run_out_are_named() {
    let dosing = "policies.p.response={cases=0, action='treat', treatment='jab'}; treatments.jab={days=10, daily=true}";
    let all_well = format!("{dosing}; population.initial_infectious=0");
    let cases = [
        ("test_types.quick.capacity=50".to_owned(), "tests run out in 100%", true),
        ("policies.p.tests.capacity=50".to_owned(), "tests run out in 100%", true),
        ("policies.p.tests.capacity=201".to_owned(), "run out", false),
        (
            "policies.p.tests.capacity=50; policies.p.changes.more={day=9, set.tests.capacity=900}"
                .to_owned(),
            "do not show whether a day's tests run out",
            true,
        ),
        (format!("{dosing}; treatments.jab.stock=205"), "Doses run out in 100%", true),
        (format!("{dosing}; treatments.jab.stock=20000"), "run out", false),
        (format!("{dosing}; treatments.jab.capacity=400"), "whether doses run out", true),
        (format!("{all_well}; treatments.jab={{stock=399}}"), "Doses run out in 100%", true),
        (format!("{all_well}; treatments.jab={{stock=400, capacity=400}}"), "run out", false),
    ];
    for (settings, words, applies) in cases {
        assert_eq!(text(&settings).contains(words), applies, "{settings}");
    }
}
