//! `ringfence plan`'s answer: in words and as JSON.

use serde_json::{Value, json};

use crate::planner::check::{self, Check, Checked};
use crate::planner::formulas::{DISEASES, Plan, Prices, Setting};
use crate::report::numbers::{about, percent, plain, with_decimals};
use crate::report::table::Table;
use crate::report::terminal::{headed, render};

pub const ASSUMPTIONS: [&str; 5] = [
    "People are tested at random each day, results come at once, and those found isolate fully.",
    "Tracing removes, the same day, that share of the people whom a found case has just infected.",
    "Contacts are new each day. On a fixed network with very sociable people, more testing is needed.",
    "The immune are tested too, and are evenly spread. Nobody isolates on symptoms, which errs towards more testing.",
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

/// Why to use something else, if testing is the wrong tool.
pub fn wrong_tool(plan: &Plan) -> Option<String> {
    let why = match plan.disease_held_by_vaccine() {
        Some(disease) => format!(
            "Testing is the wrong tool for {disease}: it has no quick test for people who seem well, and it has a good vaccine. Vaccinate, keep the unprotected away after a case, and tell your public health authority."
        ),
        None => "Testing alone is the wrong tool here: the disease spreads too fast for it. Vaccinate if you can, or cut contacts.".to_owned(),
    };
    plan.is_wrong_tool().then(|| {
        format!(
            "{why} Outbreaks stop growing once {} of people are immune, and you gave {}.",
            percent((100.0 * (1.0 - 1.0 / plan.setting.r0)).ceil() / 100.0),
            percent(plan.setting.immune)
        )
    })
}

/// The answer first, unless something must be known before it.
pub fn sentences(plan: &Plan) -> Vec<String> {
    let (setting, wrong_tool) = (&plan.setting, wrong_tool(plan));
    let answer = match setting.min_testing() {
        Some(0.0) if plain(setting.untested_r()) == "1" => {
            "Cases hold level without testing: each infects one other. They will not fall unless you test, or cut contacts.".to_owned()
        }
        Some(0.0) if setting.r0 > 1.0 => format!(
            "No testing is needed: so many are immune that a case infects only {} others, and outbreaks die out by themselves.",
            plain(setting.untested_r())
        ),
        Some(0.0) => {
            "No testing is needed: R0 is under 1, so outbreaks die out by themselves.".to_owned()
        }
        Some(share) => {
            let weekly = tests_a_week(plan, share).map_or(String::new(), |tests| {
                format!(" That is {} tests a week.", with_decimals(tests, 0))
            });
            format!(
                "{} at least {} of people each day: everyone about every {} days.{weekly}",
                if wrong_tool.is_some() { "On paper, you would have to test" } else { "Test" },
                percent(share),
                about(1.0 / share)
            )
        }
        None => format!(
            "No amount of testing is enough: even with everyone tested daily, R is {}. Contacts or transmission must also fall by {}.",
            plain(setting.effective_r(1.0)),
            percent(setting.distancing_for_daily_tests())
        ),
    };
    let slips = plan.warnings.iter().map(|slip| format!("Check your answers first: {slip}."));
    let mut lines = Vec::from_iter(slips.chain(wrong_tool).chain([answer]));
    let origin = match (plan.is_from_growth, plan.has_precautions) {
        (true, _) => ", as the observed growth implies",
        (false, true) => " with your precautions, which must stay in place",
        (false, false) => "",
    };
    let immune = if setting.immune > 0.0 {
        format!(" {} of people immune,", percent(setting.immune))
    } else {
        String::new()
    };
    lines.push(format!(
        "This is for R0 {}{origin},{immune} {} infectious days, {} of contacts traced and a test sensitivity of {}.",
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

pub fn in_words(plan: &Plan, check: &Checked) -> String {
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
        "{}\n\n{}\n\n{}\n\nAssumptions (Fay et al., Eqs. 5 to 9)\n- {}",
        sentences(plan).join("\n"),
        headed("Checked by simulation", &check::in_words(check)),
        render(&trade_off),
        ASSUMPTIONS.join("\n- ")
    )
}

pub fn as_json(plan: &Plan, check: &Checked) -> Value {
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
        "immune": setting.immune,
        "headline": sentences(plan)[0],
        "wrong_tool": wrong_tool(plan),
        "check": check.as_ref().ok().map(Check::to_json),
        "warnings": plan.warnings,
    })
}

fn presets() -> impl Iterator<Item = (&'static str, [Setting; 2])> {
    DISEASES.into_iter().map(|(name, r0, infectious_days)| {
        (
            name,
            [0.0, 0.5].map(|traced| Setting {
                r0,
                immune: 0.0,
                infectious_days,
                traced,
                sensitivity: 1.0,
            }),
        )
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
