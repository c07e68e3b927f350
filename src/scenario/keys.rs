//! Every key of the scenario file, with its range, default and meaning. The reader, the resolved
//! scenario in a manifest and the reference page all come from here.

use super::schema::Shape::{
    Amount, Chance, Choice, Duration, Flag, Layers, Named, Number, Path, Section, Switch, Text,
    Weights, Whole,
};
use super::schema::{KeySpec, key};

pub const MOST_PEOPLE: f64 = 1e9;
pub const MOST_DAYS: f64 = 20_000.0;
pub const MOST_RUNS: f64 = 1e7;
const MOST_DEGREE: f64 = 100_000.0;
const PRICE: super::schema::Shape = Number(0.0, 1e15);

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
    key("runs", Whole(1.0, MOST_RUNS), "Runs of each policy.").number(100.0),
    key("seed", Whole(0.0, i64::MAX as f64), "The same seed gives the same results.").number(1.0),
    key("baseline", Text, "The policy that the others are compared with; the first if left out."),
    key("population", Section(POPULATION), "Who is there on day 0."),
    key("disease", Section(DISEASE), "The course of one infection."),
    key("contacts", Layers, "Who meets whom, in one or more named layers."),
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
    key("initial_infectious", Amount, "First cases who are infectious from day 1.").number(0.0),
    key("initial_exposed", Amount, "First cases who are infected on day 0.").number(0.0),
    key("initial_immune", Amount, "People who are immune at the start.").number(0.0),
    key(
        "staggered",
        Flag,
        "`events` only: `initial_infectious` people are already some way through.",
    )
    .flag(false),
    key("imports", Switch(IMPORTS), "Infections from outside; give one of its two keys."),
];

const IMPORTS: &[KeySpec] = &[
    key("every_days", Whole(1.0, MOST_DAYS), "One import on every multiple of this day."),
    key("per_day", Number(0.0, 1e6), "Mean of a Poisson number of imports each day."),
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
    key("fatality", Chance, "Share of infections that end in death.").number(0.0),
    key("immunity_days", Duration, "Days immune after recovery; for life if left out."),
];

const ASYMPTOMATIC: &[KeySpec] = &[
    key("infectiousness", Number(0.0, 100.0), "Multiplies their chance of transmission.")
        .number(1.0),
    key("infectious_days", Duration, "Their days infectious; as everyone's if left out."),
];

const KIND: KeySpec = key("kind", Text, "The kind of layer.").required("\"random\"");
const TRANSMISSION: KeySpec =
    key("transmission", Chance, "Replaces the disease's chance of transmission in this layer.");
const DAILY_CHANCE: KeySpec =
    key("daily_chance", Chance, "Chance that a link is used on a day.").number(1.0);
const RESHUFFLE: KeySpec =
    key("reshuffle_daily", Flag, "Deal people to new places in the graph every day.").flag(false);

pub const COUNTRIES: &[&str] = &["netherlands", "usa", "india", "afghanistan"];

pub const LAYERS: &[(&str, &[KeySpec])] = &[
    (
        "random",
        &[
            KIND,
            key("per_day", Number(0.0, 500.0), "Mean number of fresh partners a day.")
                .required("10"),
            key("regular", Flag, "`events` only: a case's contacts come at even intervals.")
                .flag(false),
            TRANSMISSION,
        ],
    ),
    (
        "places",
        &[
            KIND,
            key(
                "count",
                Whole(1.0, 1e7),
                "Places. Everyone picks one each day and meets all who are there.",
            ),
            key("weights", Weights, "Relative popularity of each place; equal if left out."),
            TRANSMISSION,
        ],
    ),
    (
        "erdos-renyi",
        &[
            KIND,
            key("mean_degree", Number(0.0, MOST_DEGREE), "Mean number of links a person has.")
                .required("10"),
            DAILY_CHANCE,
            RESHUFFLE,
            TRANSMISSION,
        ],
    ),
    ("grid", &[KIND, DAILY_CHANCE, RESHUFFLE, TRANSMISSION]),
    (
        "small-world",
        &[
            KIND,
            key("radius", Whole(1.0, 20.0), "Everyone within this many lattice steps is linked.")
                .number(1.0),
            key(
                "long_links",
                Whole(0.0, 100.0),
                "Links to people further off that each person starts.",
            )
            .number(1.0),
            key(
                "exponent",
                Number(0.0, 6.0),
                "A long link's chance falls with this power of distance.",
            )
            .number(2.0),
            DAILY_CHANCE,
            RESHUFFLE,
            TRANSMISSION,
        ],
    ),
    (
        "scale-free",
        &[
            KIND,
            key("mean_degree", Number(2.0, 1000.0), "Mean number of links a person has.")
                .required("10"),
            DAILY_CHANCE,
            RESHUFFLE,
            TRANSMISSION,
        ],
    ),
    (
        "degrees",
        &[
            KIND,
            key("weights", Weights, "Relative numbers of people with 0, 1, 2, ... links.")
                .required("[0, 1, 2, 1]"),
            DAILY_CHANCE,
            RESHUFFLE,
            TRANSMISSION,
        ],
    ),
    (
        "households",
        &[
            KIND,
            key(
                "sizes",
                Weights,
                "Relative numbers of households of 1, 2, ... people. Give this or `country`.",
            ),
            key("country", Choice(COUNTRIES), "Household sizes as tabulated by Enaganti et al."),
            DAILY_CHANCE,
            RESHUFFLE,
            TRANSMISSION,
        ],
    ),
    (
        "file",
        &[
            KIND,
            key("path", Path, "The contact file, relative to the scenario.")
                .required("\"contacts.csv\""),
            key(
                "columns",
                Text,
                "What each column holds, such as `\"time,a,b\"`; told from the file if left out.",
            ),
            key(
                "header",
                Flag,
                "Whether the first row is a heading; told from the file if left out.",
            ),
            key("sheet", Text, "The sheet, in a workbook with several."),
            key(
                "time_unit",
                Text,
                "The unit of numeric times: `\"seconds\"`, `\"days\"`, `\"5 minutes\"`, ...",
            ),
            key(
                "steps_per_day",
                Whole(1.0, 1e9),
                "For numbered steps that skip the nights: how many make a day.",
            ),
            key(
                "day_start",
                Number(0.0, 24.0),
                "Hours after midnight, or after time 0, at which a day starts.",
            )
            .number(0.0),
            key(
                "date_order",
                Choice(&["day-first", "month-first"]),
                "For dates such as 03/04/2021.",
            ),
            key(
                "duration_unit",
                Text,
                "The time together that one row, or one unit of weight, stands for.",
            ),
            key("max_distance", Number(0.0, 1e15), "Rows with a greater distance are dropped."),
            key("min_signal", Number(-1000.0, 1000.0), "Rows with a weaker signal are dropped."),
            key("weighted", Flag, "Time together, or weight, scales the chance of transmission.")
                .flag(true),
            key(
                "contact_minutes",
                Number(0.001, 1e6),
                "The minutes together that `transmission` is for; the file's mean if left out.",
            ),
            DAILY_CHANCE,
            TRANSMISSION,
        ],
    ),
];

const POLICY: &[KeySpec] = &[
    key(
        "self_report",
        Switch(SELF_REPORT),
        "People with symptoms come forward. Off unless present.",
    ),
    key("screening", Switch(SCREENING), "People are tested at random. Off unless present."),
    key("tests", Section(TESTS), "What a test can do."),
    key("isolation", Section(ISOLATION), "What confirmed cases are ordered to do."),
    key("quarantine", Section(QUARANTINE), "What their contacts are ordered to do."),
    key("tracing", Switch(TRACING), "Confirmed cases name their contacts. Off unless present."),
    key(
        "bulletin",
        Switch(BULLETIN),
        "Confirmed cases post the places they visited. Off unless present.",
    ),
    key("lockdown", Switch(LOCKDOWN), "Everyone has fewer contacts. Off unless present."),
];

const SELF_REPORT: &[KeySpec] = &[
    key("share", Chance, "Share of people with symptoms who come forward.").number(1.0),
    key("delay_days", Duration, "Days from symptoms to coming forward.").number(0.0),
    key("needs_test", Flag, "Only a positive test confirms them.").flag(false),
];

const SCREENING: &[KeySpec] = &[
    key("per_day", Amount, "People tested each day.").required("\"1%\""),
    key(
        "wait_days",
        Duration,
        "`events` only: days from turning infectious to the one test that may be offered.",
    ),
];

const TESTS: &[KeySpec] = &[
    key("sensitivity", Chance, "Chance of a positive when there is an infection to detect.")
        .number(1.0),
    key("specificity", Chance, "Chance of a negative when there is none.").number(1.0),
    key("delay_days", Duration, "Days from test to result.").number(0.0),
    key("capacity", Amount, "Tests a day, for all purposes; no limit if left out."),
    key("detect_after_days", Duration, "Days from infection until it can be detected.").number(0.0),
    key(
        "linger_days",
        Duration,
        "Days after recovery on which an unconfirmed infection still shows.",
    )
    .number(0.0),
];

const CONFINED_DAYS: KeySpec =
    key("days", Duration, "Length, starting the day after the order.").number(14.0);
const ADHERENCE: KeySpec = key("adherence", Chance, "Chance that an order is obeyed.").number(1.0);
const RESTART: KeySpec =
    key("restart", Flag, "An order may lengthen a confinement under way.").flag(true);

const ISOLATION: &[KeySpec] = &[
    CONFINED_DAYS,
    ADHERENCE,
    RESTART,
    key("until_recovered", Flag, "Hold an obeying case at least to their last infectious day.")
        .flag(false),
];

const QUARANTINE: &[KeySpec] = &[CONFINED_DAYS, ADHERENCE, RESTART];

const WINDOW: KeySpec = key(
    "window_days",
    Whole(0.0, MOST_DAYS),
    "Days looked back over, ending on the day of confirmation.",
)
.number(10.0);
const COOPERATION: KeySpec =
    key("cooperation", Chance, "Chance that a confirmed case takes part.").number(1.0);

const TRACING: &[KeySpec] = &[
    key(
        "depth",
        Number(0.0, 100.0),
        "Rings of contacts to quarantine; 1.5 takes half of the second.",
    )
    .number(1.0),
    WINDOW,
    key("delay_days", Duration, "Days that each ring takes.").number(0.0),
    COOPERATION,
    key("recall", Chance, "Chance that a contact is remembered.").number(1.0),
    key("reach", Chance, "Chance that a remembered contact is found.").number(1.0),
    key(
        "min_minutes",
        Number(0.0, 1440.0),
        "A recorded contact is traced only if it lasted this long in one day.",
    )
    .number(0.0),
    key("action", Choice(&["quarantine", "test"]), "What happens to those reached.")
        .word("quarantine"),
    key("recursive", Flag, "Contacts who test positive are traced in turn.").flag(true),
    key(
        "skip_confined",
        Flag,
        "Someone already confined neither starts a trace nor passes one on.",
    )
    .flag(false),
];

const BULLETIN: &[KeySpec] = &[
    WINDOW,
    key("delay_days", Duration, "Days from confirmation to posting.").number(0.0),
    COOPERATION,
    key("recall", Chance, "Chance that a visit is remembered.").number(1.0),
    key("subscribed", Chance, "Share of people who read the board.").number(1.0),
    key("adherence", Chance, "Chance that a reader obeys; that of `quarantine` if left out."),
];

const LOCKDOWN: &[KeySpec] = &[
    key("level", Chance, "Share of contacts prevented.").number(0.0),
    key("high", Chance, "On-Off: the level while switched on."),
    key("on", Amount, "On-Off: switch on when known cases exceed this."),
    key("off", Amount, "On-Off: switch off when known cases fall below this."),
];

const COSTS: &[KeySpec] = &[
    key("confined_day", PRICE, "One person-day of isolation or quarantine.").number(0.0),
    key("symptomatic_day", PRICE, "One infectious day with symptoms.").number(0.0),
    key("asymptomatic_day", PRICE, "One infectious day without.").number(0.0),
    key("infection", PRICE, "One infection.").number(0.0),
    key("death", PRICE, "One death.").number(0.0),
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
