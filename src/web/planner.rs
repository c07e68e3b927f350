//! Reads the testing planner's answers, which are named as the flags of `ringfence plan` are.

use serde_json::{Map, Value};

use crate::error::{Error, Result, excerpt, suggest};
use crate::planner::formulas::{DISEASES, Plan};
use crate::planner::inputs::{
    DOUBLING_DAYS, GROWTH_RATE, INFECTIOUS_DAYS, PEOPLE, PRICE, PlannerInputs, R0, SHARE, Span,
};

pub type Answers = Map<String, Value>;

const NAMES: [&str; 13] = [
    "disease",
    "r0",
    "infectious_days",
    "growth_rate",
    "doubling_days",
    "immune",
    "masks",
    "traced",
    "sensitivity",
    "testing",
    "people",
    "test_price",
    "tracing_price",
];

pub fn plan(answers: &Answers) -> Result<Plan> {
    if let Some(unknown) = answers.keys().find(|name| !NAMES.contains(&name.as_str())) {
        return Err(Error::input(format!("unknown key `{}`", excerpt(unknown)))
            .remedy(suggest(unknown, NAMES)));
    }
    let span = |name, limits: Span| read(answers, name, |text| limits.part(text));
    let number = |name, limits: Span| read(answers, name, |text| limits.number(text));
    let question = PlannerInputs {
        disease: read(answers, "disease", disease)?,
        r0: span("r0", R0)?,
        contacts: None,
        transmission: None,
        growth_rate: span("growth_rate", GROWTH_RATE)?,
        doubling_days: span("doubling_days", DOUBLING_DAYS)?,
        immune: span("immune", SHARE)?.unwrap_or(Span(0.0, 0.0)),
        masks: span("masks", SHARE)?.unwrap_or(Span(0.0, 0.0)),
        infectious_days: span("infectious_days", INFECTIOUS_DAYS)?,
        traced: span("traced", SHARE)?.unwrap_or(Span(0.0, 0.0)),
        sensitivity: span("sensitivity", SHARE)?.unwrap_or(Span(1.0, 1.0)),
        testing: number("testing", SHARE)?.unwrap_or(0.0),
        people: read(answers, "people", head_count)?,
        test_price: number("test_price", PRICE)?,
        tracing_price: number("tracing_price", PRICE)?,
        distancing_price: None,
        most_traced: 1.0,
        most_distancing: 1.0,
    };
    let growth =
        ["growth_rate", "doubling_days"].into_iter().find(|name| answers.contains_key(*name));
    let is_rival =
        |name: &&str| growth.is_some_and(|growth| growth != *name) && answers.contains_key(*name);
    if let Some(rival) = ["r0", "masks", "doubling_days"].into_iter().find(is_rival) {
        return Err(Error::input(format!("the observed growth already allows for `{rival}`"))
            .at(rival)
            .remedy("give only one of them"));
    }
    let needed = [
        ("r0", question.disease.is_none() && growth.is_none()),
        ("infectious_days", question.disease.is_none()),
        ("test_price", question.tracing_price.is_some()),
    ];
    match needed.iter().find(|(name, is_needed)| *is_needed && !answers.contains_key(*name)) {
        Some((name, _)) => {
            Err(Error::input(format!("the plan needs `{name}`")).at(name).remedy("give a number"))
        }
        None => question.plan(),
    }
}

/// `parse` fails with a remedy.
fn read<T>(
    answers: &Answers,
    name: &str,
    parse: impl Fn(&str) -> std::result::Result<T, String>,
) -> Result<Option<T>> {
    let Some(value) = answers.get(name) else { return Ok(None) };
    let text = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let refuse = |remedy| {
        Error::input(format!("{name} cannot be {}", excerpt(&text))).at(name).remedy(remedy)
    };
    parse(&text).map(Some).map_err(refuse)
}

fn disease(text: &str) -> std::result::Result<String, String> {
    let names = DISEASES.map(|(name, ..)| name);
    let known = names.iter().any(|name| name.eq_ignore_ascii_case(text));
    known.then(|| text.to_owned()).ok_or_else(|| suggest(text, names))
}

fn head_count(text: &str) -> std::result::Result<u32, String> {
    let count = PEOPLE.number(text)?;
    (count.fract() == 0.0).then_some(count as u32).ok_or_else(|| "write a whole number".to_owned())
}
