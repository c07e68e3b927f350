//! `ringfence plan`'s answer: in words, as JSON, and as a scenario that checks it.

use serde_json::{Value, json};

use crate::planner::formulas::{DISEASES, Plan, Prices, Setting};
use crate::report::numbers::{percent, plain, with_decimals};
use crate::report::table::Table;
use crate::report::terminal::render;

pub const ASSUMPTIONS: [&str; 5] = [
    "People are tested at random each day, results come at once, and those found isolate fully.",
    "Tracing removes, the same day, that share of the people whom a found case has just infected.",
    "Contacts are new each day. On a fixed network with very sociable people, more testing is needed.",
    "Everyone is susceptible and nobody isolates on symptoms, which errs towards more testing.",
    "The minimum only stops growth (R = 1). Test more to shrink an outbreak, or to allow for imports.",
];
pub const TRACED_SHARES: [f64; 5] = [0.0, 0.25, 0.5, 0.75, 1.0];

pub fn need(setting: &Setting) -> String {
    setting.min_testing().map_or("none is enough".to_owned(), percent)
}

/// Rounded up, since fewer would not be enough.
pub fn tests_a_week(plan: &Plan, share: f64) -> Option<f64> {
    Some((f64::from(plan.people?) * 7.0 * share - 1e-9).ceil().max(0.0))
}

/// Of the least testing that is enough, and of the setting's tracing if that has a price.
pub fn cost_a_week(plan: &Plan, setting: &Setting) -> Option<f64> {
    let (prices, person_days) = (plan.prices?, f64::from(plan.people?) * 7.0);
    let tracing = prices.tracing.map_or(0.0, |(price, _)| price * setting.traced * person_days);
    Some(prices.test * tests_a_week(plan, setting.min_testing()?)? + tracing)
}

/// The answer first.
pub fn sentences(plan: &Plan) -> Vec<String> {
    let setting = &plan.setting;
    let mut lines = vec![match setting.min_testing() {
        Some(0.0) => {
            "No testing is needed: R0 is 1 or less, so outbreaks die out by themselves.".to_owned()
        }
        Some(share) => {
            let weekly = tests_a_week(plan, share).map_or(String::new(), |tests| {
                format!(" That is {} tests a week.", with_decimals(tests, 0))
            });
            format!(
                "Test at least {} of people each day: everyone about every {} days.{weekly}",
                percent(share),
                plain(1.0 / share)
            )
        }
        None => format!(
            "No amount of testing is enough: even with everyone tested daily, R is {}. Contacts or transmission must also fall by {}.",
            plain(setting.effective_r(1.0)),
            percent(setting.distancing_for_daily_tests())
        ),
    }];
    let origin = if plan.is_from_growth { ", as the observed growth implies" } else { "" };
    lines.push(format!(
        "This is for R0 {}{origin}, {} infectious days, {} of contacts traced and a test sensitivity of {}.",
        plain(setting.r0), plain(setting.infectious_days), percent(setting.traced), percent(setting.sensitivity)
    ));
    lines.extend(plan.best_case.map(|best| {
        format!(
            "That is the worst case over your ranges. In the best case the daily share is: {}.",
            need(&best)
        )
    }));
    lines.extend(
        cost_a_week(plan, setting).map(|cost| format!("The plan costs {} a week.", plain(cost))),
    );
    lines.push(format!(
        "With {} tested daily, the effective R is {}.",
        percent(plan.testing),
        plain(setting.effective_r(plan.testing))
    ));
    if let Some(share) = setting.min_testing().filter(|_| plan.testing > 0.0 || plan.is_from_growth)
    {
        lines.push(format!(
            "The extra testing needed is {} of people a day.",
            percent((share - plan.testing).max(0.0))
        ));
    }
    // With the price of a test alone there is no mix to choose, and the weekly cost says it all.
    let has_choice =
        |prices: &Prices| prices.tracing.or(prices.distancing).is_some() || plan.people.is_none();
    lines.extend(plan.prices.filter(has_choice).map(|prices| match setting.cheapest_mix(&prices) {
        Some(mix) => format!(
            "The cheapest mix tests {} daily, traces {} of contacts and prevents {} of them, at {} a person a day.",
            percent(mix.testing), percent(mix.traced), percent(mix.distancing), plain(mix.cost)
        ),
        None => "No mix within your limits holds the outbreak.".to_owned(),
    }));
    lines
}

pub fn in_words(plan: &Plan) -> String {
    let setting = &plan.setting;
    let trade_off = Table {
        caption: "Tracing in place of testing".to_owned(),
        header: ["contacts traced".to_owned()]
            .into_iter()
            .chain(TRACED_SHARES.map(percent))
            .collect(),
        rows: vec![
            ["tested daily".to_owned()]
                .into_iter()
                .chain(TRACED_SHARES.map(|traced| need(&Setting { traced, ..*setting })))
                .collect(),
        ],
    };
    format!(
        "{}\n\n{}\n\nAssumptions (Fay et al., Eqs. 5 to 9)\n- {}",
        sentences(plan).join("\n"),
        render(&trade_off),
        ASSUMPTIONS.join("\n- ")
    )
}

pub fn as_json(plan: &Plan) -> Value {
    let (setting, least) = (&plan.setting, plan.setting.min_testing());
    let mix = plan.prices.and_then(|prices| setting.cheapest_mix(&prices));
    json!({
        "format": 1,
        "min_testing": least,
        "testing_is_enough": least.is_some(),
        "r0": setting.r0,
        "infectious_days": setting.infectious_days,
        "traced": setting.traced,
        "sensitivity": setting.sensitivity,
        "testing": plan.testing,
        "effective_r": setting.effective_r(plan.testing),
        "extra_testing": least.map(|share| (share - plan.testing).max(0.0)),
        "tests_per_week": least.and_then(|share| tests_a_week(plan, share)),
        "cost_per_week": cost_a_week(plan, setting),
        "best_case_min_testing": plan.best_case.and_then(|best| best.min_testing()),
        "cheapest": mix.map(|mix| json!({ "testing": mix.testing, "traced": mix.traced, "distancing": mix.distancing, "cost": mix.cost })),
        "assumptions": ASSUMPTIONS,
    })
}

fn presets() -> impl Iterator<Item = (&'static str, [Setting; 2])> {
    DISEASES.into_iter().map(|(name, r0, infectious_days)| {
        (name, [0.0, 0.5].map(|traced| Setting { r0, infectious_days, traced, sensitivity: 1.0 }))
    })
}

pub fn diseases_in_words() -> String {
    let row = |(name, [alone, traced]): (&str, [Setting; 2])| {
        vec![
            name.to_owned(),
            plain(alone.r0),
            plain(alone.infectious_days),
            need(&alone),
            need(&traced),
        ]
    };
    let header = ["disease", "R0", "infectious days", "testing only", "with half traced"]
        .map(str::to_owned)
        .into();
    render(&Table {
        caption: "The share to test daily (Fay et al., Table I)".to_owned(),
        header,
        rows: presets().map(row).collect(),
    })
}

pub fn diseases_as_json() -> Value {
    let entry = |(name, [alone, traced]): (&str, [Setting; 2])| json!({ "disease": name, "r0": alone.r0, "infectious_days": alone.infectious_days, "min_testing": alone.min_testing(), "min_testing_half_traced": traced.min_testing() });
    json!({ "format": 1, "diseases": presets().map(entry).collect::<Value>() })
}

pub fn as_scenario(plan: &Plan) -> String {
    let Setting { r0, infectious_days, traced, sensitivity } = plan.setting;
    let (size, planned) =
        (plan.people.unwrap_or(10_000), plan.setting.min_testing().unwrap_or(1.0));
    let policy = |(name, factor): (&str, f64)| {
        let tracing =
            if traced > 0.0 { format!("tracing.recall = {traced}\n") } else { String::new() };
        let share = 100.0 * (planned * factor).min(1.0);
        format!(
            "\n[policies.{name}]\nscreening.per_day = \"{share:.4}%\"\ntests.sensitivity = {sensitivity}\nisolation.until_recovered = true\n{tracing}"
        )
    };
    let policies: String = [("a-fifth-less", 0.8), ("planned", 1.0), ("a-fifth-more", 1.2)]
        .into_iter()
        .filter(|_| planned > 0.0)
        .map(policy)
        .collect();
    format!(
        "# Checks a testing plan. Under `planned`, the cases on the last day should average those of day 1.
# With --engine agents the same policies run on individuals, where tracing looks further back
# and quarantines the uninfected too.

title = \"Checking a testing plan\"
engine = \"branching\"
days = 30
runs = 2000

[population]
size = {size}
initial_infectious = {}

[disease]
r0 = {r0}
latent_days = 0
infectious_days = {{ dist = \"geometric\", mean = {infectious_days} }}

[contacts.community]
kind = \"random\"
per_day = {}  # only R0 matters to the plan

[policies.none]
{policies}",
        (size / 100).clamp(1, 10),
        (r0 / infectious_days).ceil().max(10.0).min(f64::from(size - 1)),
    )
}
