//! The top level of a scenario file. The keys of each table are in that table's own file.

use super::changes::Change;
use super::costs::Costs;
use super::disease::Disease;
use super::document::schema::Shape::{
    Amount, Choice, Kinds, Named, Section, Switch, Text, Whole, WholeOr,
};
use super::document::schema::{Grammar, KeySpec, joined, key};
use super::engine_kind::EngineKind;
use super::groups::Group;
use super::keys::FromTable;
use super::layers::kinds::LAYERS;
use super::library::LIKE;
use super::observed::{FitKeys, Observation};
use super::policy::POLICY_TABLE;
use super::population::Population;
use super::presentation::Presentation;
use super::strains::Strain;
use super::test_types::TestType;
use super::treatments::Treatment;
use super::values::MOST_DAYS;

pub(super) const USUAL_RUNS: u32 = 100;
const MOST_RUNS: f64 = 1e7;

pub const SCENARIO: Grammar = Grammar {
    keys: KEYS,
    rivals: &[
        ("day", "date"),
        ("start_day", "start_date"),
        ("above", "below"),
        ("size", "attribute"),
        ("rates", "path"),
        ("r0", "transmission"),
        ("presymptomatic_days", "incubation_days"),
        ("every_days", "per_day"),
        ("every_days", "risk"),
        ("per_day", "risk"),
        ("infectious_days", "symptomatic_days"),
        ("first_groups", "first_ids"),
        ("initial_immune", "immune_column"),
        ("initial_vaccinated", "vaccinated_column"),
        ("sizes", "country"),
        ("counts", "path"),
    ],
};

const KEYS: &[KeySpec] = &[
    key("title", Text, "Heads the table and the report."),
    key(
        "engine",
        Choice(EngineKind::NAMES),
        "How the outbreak is simulated. `agents` follows each person, and suits most uses. Several, separated by commas, are compared.",
    )
    .or_word("agents"),
    key("days", Whole(1.0, MOST_DAYS), "How many days to simulate.").required("180"),
    key(
        "start_date",
        Text,
        "The date of day 1, such as 2026-09-07. Without it, day 1 is a Monday.",
    ),
    key("runs", WholeOr(1.0, MOST_RUNS, "auto"), "How many outbreaks to simulate under each policy. More give a surer answer, and take longer. `\"auto\"` goes on until the best policy is known, or is known to be tied.").or(USUAL_RUNS as f64),
    key("seed", Whole(0.0, i64::MAX as f64), "Decides the luck of the simulated outbreaks. The same number gives the same results.").or(1.0),
    key("baseline", Text, "The policy that the others are compared with; the first if left out."),
    key(
        "stop_at_infected",
        Amount,
        "A run ends on the day that this many have been infected, and counts as still going.",
    ),
    key("large_outbreak", Amount, "Reports the chance that at least this many are infected."),
    key("population", Section(Population::KEYS), "Who is there at the start, and how the disease arrives."),
    key(
        "groups",
        Named(Group::KEYS),
        "Age bands, or other kinds of people with risks of their own.",
    ),
    key("disease", Section(joined![&[LIKE], Disease::KEYS]), "The course of one infection."),
    key("strains", Named(Strain::KEYS), "Further strains of the disease, and how each differs from the first."),
    key("contacts", Kinds(LAYERS), "Who meets whom. Each layer is one way of meeting, such as classes, homes or the playground."),
    key(
        "changes",
        Named(Change::KEYS),
        "Changes of contacts or transmission that happen under every policy.",
    ),
    key(
        "observed",
        Named(Observation::KEYS),
        "The cases that you have had. Ringfence first finds the outbreaks that could have given them, and then compares policies from today.",
    ),
    key("fit", Switch(FitKeys::KEYS), "Which day is today, and what was done until then."),
    key("test_types", Named(TestType::KEYS), "Kinds of test that a measure can ask for by name."),
    key(
        "treatments",
        Named(Treatment::KEYS),
        "Vaccines and courses of drugs that contacts can be offered, or that people start with.",
    ),
    key(
        "policies",
        Named(POLICY_TABLE),
        "The responses to compare. Each is a set of measures, and an empty one does nothing.",
    ),
    key("costs", Section(Costs::KEYS), "What things cost you, in any one currency. They are how illness is weighed against tests and days away."),
    key("report", Section(Presentation::KEYS), "How the finding is worded and checked."),
];
