//! Every key of the scenario file, with its range, default and meaning. The reader, the resolved
//! scenario in a manifest and the reference page all come from here.

mod layers;
mod policy;

pub use layers::LAYERS;
pub use policy::POLICY;

use super::document::schema::Shape::{Amount, Chance, Choice, Duration, Flag, Layers, Named, Number, Numbers, Overrides, Path, Section, Switch, Text, Whole, self};
use super::document::schema::{KeySpec, key};

pub const MOST_PEOPLE: f64 = 1e9;
pub const MOST_DAYS: f64 = 20_000.0;
pub const MOST_RUNS: f64 = 1e7;
const PRICE: Shape = Number(0.0, 1e15);

pub const ENGINES: &[&str] = &["agents", "events", "ode", "rules", "branching"];

pub const SCENARIO: &[KeySpec] = &[
    key("title", Text, "Heads the table and the report."),
    key(
        "engine",
        Choice(ENGINES),
        "The level of detail. Several, separated by commas, are compared.",
    )
    .word("agents"),
    key("days", Whole(1.0, MOST_DAYS), "Length of a run.").required("180"),
    key(
        "start_date",
        Text,
        "The date of day 1, such as 2026-09-07. Without it, day 1 is a Monday.",
    ),
    key("runs", Whole(1.0, MOST_RUNS), "Runs of each policy.").number(100.0),
    key("seed", Whole(0.0, i64::MAX as f64), "The same seed gives the same results.").number(1.0),
    key("baseline", Text, "The policy that the others are compared with; the first if left out."),
    key("population", Section(POPULATION), "Who is there on day 0."),
    key("groups", Named(GROUP), "Age bands, or other kinds of people with risks of their own."),
    key("disease", Section(DISEASE), "The course of one infection."),
    key("contacts", Layers, "Who meets whom, in one or more named layers."),
    key(
        "changes",
        Named(CHANGE),
        "Changes of contacts or transmission that happen under every policy.",
    ),
    key(
        "test_types",
        Named(policy::TEST_TYPE),
        "Kinds of test that a measure can ask for by name.",
    ),
    key("policies", Named(POLICY), "The named policies to compare. An empty one does nothing."),
    key("costs", Section(COSTS), "Prices, in any one unit."),
];

const POPULATION: &[KeySpec] = &[
    key("size", Whole(1.0, MOST_PEOPLE), "People. A contact or people file sets this itself."),
    key(
        "people",
        Path,
        "A file that lists everyone: an id, then any attributes, by which results are split.",
    ),
    key("group_by", Text, "The column of the people file that decides each person's group."),
    key("initial_infectious", Amount, "First cases who are infectious from day 1.").number(0.0),
    key("initial_exposed", Amount, "First cases who are infected on day 0.").number(0.0),
    key("initial_immune", Amount, "People who are immune at the start.").number(0.0),
    key(
        "staggered",
        Flag,
        "`events` only: `initial_infectious` people are already some way through.",
    )
    .flag(false),
    key("imports", Switch(IMPORTS), "Infections from outside; give `every_days` or `per_day`."),
];

const IMPORTS: &[KeySpec] = &[
    key("every_days", Whole(1.0, MOST_DAYS), "One import on every multiple of this day."),
    key("per_day", Number(0.0, 1e6), "Mean of a Poisson number of imports each day."),
    key("groups", Text, "The groups whose people bring infection in; all if left out."),
];

const GROUP: &[KeySpec] = &[
    key("size", Amount, "People in the group. One group may leave this out, and takes the rest."),
    key(
        "values",
        Text,
        "With `group_by`: its values, such as `\"1A, 1B\"`, `\"0-17\"`, `\"65+\"` or `\"*\"` for the rest; the group's name if left out.",
    ),
    key("susceptibility", Number(0.0, 100.0), "Multiplies the chance that a contact infects them.")
        .number(1.0),
    key("symptomatic", Chance, "Replaces `disease.symptomatic`."),
    key("hospitalised", Chance, "Replaces `disease.hospital.share`."),
    key("fatality", Chance, "Replaces `disease.fatality`."),
    key("adherence", Chance, "Multiplies the chance that they obey any order.").number(1.0),
    key("costs", Switch(GROUP_COSTS), "Prices that replace those of `costs` for this group."),
];

pub const GROUP_COSTS: &[KeySpec] = &[
    key("infection", PRICE, "One infection."),
    key("symptomatic_day", PRICE, "One infectious day with symptoms."),
    key("asymptomatic_day", PRICE, "One infectious day without."),
    key("confined_day", PRICE, "One person-day of isolation or quarantine."),
    key("hospital_day", PRICE, "One bed for one day."),
    key("death", PRICE, "One death."),
];

const OBSERVED: &[&str] =
    &["known_cases", "confirmed_yesterday", "confirmed_last_week", "in_hospital", "deaths"];

const CHANGE: &[KeySpec] = &[
    key(
        "set",
        Overrides,
        "The new values, such as `{ contacts.work.per_day = 2 }`. `false` turns a measure off, and `true` on.",
    )
    .required("{ disease.r0 = 3 }"),
    key("day", Whole(1.0, MOST_DAYS), "The first day in force; with `when`, the earliest."),
    key("date", Text, "The same as a date; it needs `start_date`."),
    key("days", Whole(1.0, MOST_DAYS), "How long it stays in force; with `until`, the least."),
    key("when", Choice(OBSERVED), "What the authority watches each morning."),
    key("above", Amount, "Start when that exceeds this."),
    key("below", Amount, "Start when that is under this."),
    key("until", Amount, "End when it has crossed back past this."),
];

const DISEASE: &[KeySpec] = &[
    key("transmission", Chance, "Chance that a day's contact infects. Give this or `r0`."),
    key("r0", Number(0.0, 1000.0), "Transmission x mean daily contacts x mean infectious days."),
    key("latent_days", Duration, "Days infected but not yet infectious.").required("3"),
    key("infectious_days", Duration, "Days infectious; at least 1.").required("7"),
    key("symptomatic", Chance, "Share of infections that bring symptoms.").number(0.0),
    key("presymptomatic_days", Duration, "Days from the first infectious day to symptoms."),
    key(
        "incubation_days",
        Duration,
        "Days from infection to symptoms; in place of `presymptomatic_days`.",
    ),
    key("asymptomatic", Section(ASYMPTOMATIC), "How people who never have symptoms differ."),
    key(
        "dispersion",
        Number(0.01, 1e4),
        "Infectiousness varies between people as a gamma of this shape, k; lower means more superspreading.",
    ),
    key(
        "infectiousness_by_day",
        Numbers(0.0, 100.0),
        "Multiplies transmission on the first, second, ... infectious day. The last holds from then on.",
    ),
    key("hospital", Switch(HOSPITAL), "Who needs a bed, when, and for how long."),
    key("fatality", Chance, "Share of infections that end in death.").number(0.0),
    key("immunity_days", Duration, "Days immune after recovery; for life if left out."),
];

const HOSPITAL: &[KeySpec] = &[
    key("share", Chance, "Share of infections that lead to admission.").number(0.0),
    key("delay_days", Duration, "Days from the first infectious day to admission.").number(0.0),
    key("days", Duration, "Days in a bed; at least 1.").required("8"),
];

const ASYMPTOMATIC: &[KeySpec] = &[
    key("infectiousness", Number(0.0, 100.0), "Multiplies their chance of transmission.")
        .number(1.0),
    key("infectious_days", Duration, "Their days infectious; as everyone's if left out."),
];

const COSTS: &[KeySpec] = &[
    key("confined_day", PRICE, "One person-day of isolation or quarantine.").number(0.0),
    key("symptomatic_day", PRICE, "One infectious day with symptoms.").number(0.0),
    key("asymptomatic_day", PRICE, "One infectious day without.").number(0.0),
    key("infection", PRICE, "One infection.").number(0.0),
    key("death", PRICE, "One death.").number(0.0),
    key("hospital_day", PRICE, "One bed for one day.").number(0.0),
    key("vaccination", PRICE, "One person vaccinated.").number(0.0),
    key("closed_day", PRICE, "One class or place shut for one day.").number(0.0),
    key("test", PRICE, "One test.").number(0.0),
    key("traced", PRICE, "One contact reached.").number(0.0),
    key("lockdown_day", PRICE, "One person for one day of full lockdown.").number(0.0),
    key(
        "lockdown_day_squared",
        PRICE,
        "The same, times the level squared, so that harder lockdowns cost disproportionately more.",
    )
    .number(0.0),
    key("capacity", Amount, "Active cases that can be cared for at once.").number(0.0),
    key("over_capacity", PRICE, "Each active case above `capacity` at the peak.").number(0.0),
];
