//! The keys of a policy and its measures.

use crate::scenario::keys::{CHANGE, MOST_DAYS, PRICE};
use crate::scenario::document::schema::Shape::{Amount, Chance, Choice, Duration, Flag, Named, Number, Numbers, Section, Switch, Text, Whole};
use crate::scenario::document::schema::{KeySpec, key};

pub const POLICY: &[KeySpec] = &[
    key("start_day", Whole(1.0, MOST_DAYS), "Nothing is done before this day; day 1 if left out."),
    key("start_date", Text, "The same as a date; it needs the scenario's `start_date`."),
    key(
        "self_report",
        Switch(SELF_REPORT),
        "People with symptoms come forward. Off unless present.",
    ),
    key("screening", Switch(SCREENING), "People are tested at random. Off unless present."),
    key("routine_tests", Named(ROUTINE), "People are tested in turn, to a timetable."),
    key("tests", Section(TESTS), "What a test can do."),
    key("isolation", Section(ISOLATION), "What confirmed cases are ordered to do."),
    key("quarantine", Section(QUARANTINE), "What their contacts are ordered to do."),
    key("tracing", Switch(TRACING), "Confirmed cases name their contacts. Off unless present."),
    key("app", Switch(APP), "Phones warn a case's contacts at once. Off unless present."),
    key("closure", Switch(CLOSURE), "A class or place is shut after a case. Off unless present."),
    key(
        "bulletin",
        Switch(BULLETIN),
        "Confirmed cases post the places they visited. Off unless present.",
    ),
    key("lockdown", Switch(LOCKDOWN), "Everyone has fewer contacts. Off unless present."),
    key(
        "vaccination",
        Switch(VACCINATION),
        "People are vaccinated, group by group. Off unless present.",
    ),
    key(
        "changes",
        Named(CHANGE),
        "Changes of this policy's measures, or of contacts or transmission under it.",
    ),
];

const TEST: KeySpec =
    key("test", Text, "One of `test_types`; the policy's own `tests` if left out.");
const TESTED_GROUPS: KeySpec = key("groups", Text, "The groups that are tested; all if left out.");
const WEEKDAYS: KeySpec =
    key("weekdays", Text, "The days on which it is done, such as `\"mon, thu\"`; all if left out.");
const POOL_SIZE: KeySpec = key(
    "pool_size",
    Whole(1.0, 1000.0),
    "Samples that share one test. All in a positive pool are tested again.",
)
.number(1.0);

const SELF_REPORT: &[KeySpec] = &[
    key("share", Chance, "Share of people with symptoms who come forward.").number(1.0),
    key("delay_days", Duration, "Days from symptoms to coming forward.").number(0.0),
    key("needs_test", Flag, "Only a positive test confirms them.").flag(false),
    TEST,
];

const SCREENING: &[KeySpec] = &[
    key("per_day", Amount, "People tested each day. A share is of those in `groups`.")
        .required("\"1%\""),
    TESTED_GROUPS,
    WEEKDAYS,
    TEST,
    POOL_SIZE,
    key(
        "wait_days",
        Duration,
        "`events` only: days from turning infectious to the one test that may be offered.",
    ),
];

const ROUTINE: &[KeySpec] = &[
    key(
        "every_days",
        Whole(1.0, MOST_DAYS),
        "Days between one person's tests. A turn on a day off moves to the next of `weekdays`.",
    )
    .number(1.0),
    TESTED_GROUPS,
    WEEKDAYS,
    TEST,
    POOL_SIZE,
];

const SENSITIVITY: KeySpec =
    key("sensitivity", Chance, "Chance of a positive when there is an infection to detect.")
        .number(1.0);
const BY_DAY: KeySpec = key(
    "sensitivity_by_day",
    Numbers(0.0, 1.0),
    "Multiplies it 0, 1, 2, ... days after infection, and then is 0. In place of the next two keys.",
);
const DETECT_AFTER: KeySpec =
    key("detect_after_days", Duration, "Days from infection until it can be detected.").number(0.0);
const LINGER: KeySpec = key(
    "linger_days",
    Duration,
    "Days after recovery on which an unconfirmed infection still shows.",
)
.number(0.0);
const SPECIFICITY: KeySpec =
    key("specificity", Chance, "Chance of a negative when there is none.").number(1.0);
const RESULT_DELAY: KeySpec = key("delay_days", Duration, "Days from test to result.").number(0.0);

const TESTS: &[KeySpec] = &[
    SENSITIVITY,
    BY_DAY,
    DETECT_AFTER,
    LINGER,
    SPECIFICITY,
    RESULT_DELAY,
    key(
        "capacity",
        Amount,
        "Tests a day, of all types and for all purposes; no limit if left out.",
    ),
    key(
        "priority",
        Text,
        "Who has first call on them: any of `\"self_report, quarantine, screening, tracing\"`, with the rest following in that order.",
    ),
];

pub const TEST_TYPE: &[KeySpec] = &[
    SENSITIVITY,
    BY_DAY,
    DETECT_AFTER,
    LINGER,
    SPECIFICITY,
    RESULT_DELAY,
    key("capacity", Amount, "Tests of this type a day; no limit of its own if left out."),
    key("cost", PRICE, "The price of one; `costs.test` if left out."),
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

const QUARANTINE: &[KeySpec] = &[
    CONFINED_DAYS,
    ADHERENCE,
    RESTART,
    key(
        "release_test_day",
        Whole(1.0, MOST_DAYS),
        "A test on this day of quarantine ends it, once the result is negative.",
    ),
    key(
        "daily_tests",
        Flag,
        "Contacts stay free, and are tested before each of the `days` instead.",
    )
    .flag(false),
    TEST,
];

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
    key(
        "backward_days",
        Whole(0.0, MOST_DAYS),
        "A longer window, in which those met before `window_days` are tested to find the source.",
    )
    .number(0.0),
    key("capacity", Amount, "Interviews a day; no limit if left out."),
    key(
        "backlog_days",
        Whole(0.0, 365.0),
        "An interview that is overdue by more than this is dropped.",
    )
    .number(7.0),
    TEST,
];

const APP: &[KeySpec] = &[
    key("uptake", Chance, "Share of people who have the app.").required("\"60%\""),
    WINDOW,
    COOPERATION,
    key("recall", Chance, "Chance that two phones register a contact.").number(1.0),
    key(
        "min_minutes",
        Number(0.0, 1440.0),
        "A recorded contact counts only if it lasted this long in one day.",
    )
    .number(0.0),
    key("adherence", Chance, "Chance that a warning is obeyed; that of `quarantine` if left out."),
];

const CLOSURE: &[KeySpec] = &[
    key(
        "layer",
        Text,
        "The layer whose classes or places are shut; all that have any if left out.",
    ),
    key("cases", Whole(1.0, 1e6), "Cases confirmed within the window that it takes.").number(1.0),
    WINDOW,
    key("delay_days", Whole(0.0, 365.0), "Days from the last of those cases to the closure.")
        .number(0.0),
    key("days", Whole(0.0, MOST_DAYS), "Days for which nobody meets there. With 0 it stays open.")
        .number(14.0),
    key("quarantine", Flag, "Everyone who was there with those cases is treated as a contact.")
        .flag(true),
];

const VACCINATION: &[KeySpec] = &[
    key("per_day", Amount, "People vaccinated each morning.").required("\"1%\""),
    key("start_day", Whole(1.0, MOST_DAYS), "The first morning.").number(1.0),
    key(
        "groups",
        Text,
        "The groups that are offered it, one after another; everyone at once if left out.",
    ),
    key("uptake", Chance, "Share of each group who accept.").number(1.0),
    key("delay_days", Whole(0.0, MOST_DAYS), "Days until it protects.").number(0.0),
    key("against_infection", Chance, "Share of infecting contacts that it stops.").number(0.0),
    key(
        "against_severity",
        Chance,
        "Share of admissions and deaths that it prevents among the infected.",
    )
    .number(0.0),
    key("half_life_days", Number(0.1, 1e5), "Both halve in this many days; they last if left out."),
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
