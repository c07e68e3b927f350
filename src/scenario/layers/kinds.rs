//! The keys of each kind of contact layer.

use crate::scenario::document::schema::Shape::{
    Chance, Choice, Flag, Number, Numbers, Path, Text, Weights, Whole,
};
use crate::scenario::document::schema::{KeySpec, Kinds, joined, key};
use crate::scenario::structure::Setting;

const MOST_DEGREE: f64 = 100_000.0;

const KIND: KeySpec = key("kind", Text, "The kind of layer.").required("\"random\"");
const TRANSMISSION: KeySpec =
    key("transmission", Chance, "Replaces the disease's chance of transmission in this layer.");
const DAILY_CHANCE: KeySpec = key(
    "daily_chance",
    Chance,
    "The chance that two people who are linked, such as classmates, are close on a given day.",
)
.or(1.0);
const RESHUFFLE: KeySpec =
    key("reshuffle_daily", Flag, "Deal people to new places in the graph every day.")
        .or_flag(false);

const AMONG: KeySpec =
    key("groups", Text, "The groups whose people are in this layer; all if left out.");
const WEEKDAYS: KeySpec = key(
    "weekdays",
    Text,
    "The days on which people meet, such as `\"mon-fri\"`, or seven chances from Monday on.",
);
const RECALL: KeySpec =
    key("recall", Chance, "Replaces `tracing.recall` for contacts in this layer.");
const LOCKDOWN: KeySpec = key(
    "lockdown_effect",
    Chance,
    "How much a lockdown affects these contacts; 0 suits households.",
)
.or(1.0);
const WHILE_CONFINED: KeySpec = key(
    "while_confined",
    Chance,
    "Share of these contacts that go on while either person is in isolation or quarantine.",
)
.or(0.0);

const OF_ANY_LAYER: &[KeySpec] = &[TRANSMISSION, WEEKDAYS, RECALL, LOCKDOWN, WHILE_CONFINED];
const OF_GENERATED: &[KeySpec] = joined![&[AMONG], OF_ANY_LAYER];
const OF_GRAPH: &[KeySpec] = joined![&[DAILY_CHANCE, RESHUFFLE], OF_GENERATED];

const SHEET: KeySpec = key("sheet", Text, "The sheet, in a workbook with several.");
const HEADER: KeySpec =
    key("header", Flag, "Whether the first row is a heading; told from the file if left out.");

const COUNTRIES: &[&str] = &["netherlands", "usa", "india", "afghanistan"];

pub const LAYERS: Kinds = &[
    (
        "random",
        joined![
            &[
                KIND,
                key("per_day", Number(0.0, 500.0), "How many others someone meets in a day, on average. They are new people each day.")
                    .required("10"),
                key("regular", Flag, "`events` only: a case's contacts come at even intervals.")
                    .or_flag(false),
                key("steady_rate", Flag, "People keep this many contacts when others are away.")
                    .or_flag(false),
            ],
            OF_GENERATED
        ],
    ),
    (
        "places",
        joined![
            &[
                KIND,
                key(
                    "count",
                    Whole(1.0, 1e7),
                    "Places. Everyone picks one each day and meets all who are there.",
                ),
                key("weights", Weights, "Relative popularity of each place; equal if left out."),
            ],
            OF_GENERATED
        ],
    ),
    (
        "erdos-renyi",
        joined![
            &[
                KIND,
                key("mean_degree", Number(0.0, MOST_DEGREE), "How many regular contacts someone has, on average.")
                    .required("10"),
            ],
            OF_GRAPH
        ],
    ),
    ("grid", joined![&[KIND,], OF_GRAPH]),
    (
        "small-world",
        joined![
            &[
                KIND,
                key(
                    "radius",
                    Whole(1.0, 20.0),
                    "Everyone within this many lattice steps is linked."
                )
                .or(1.0),
                key(
                    "long_links",
                    Whole(0.0, 100.0),
                    "Links to people further off that each person starts.",
                )
                .or(1.0),
                key(
                    "exponent",
                    Number(0.0, 6.0),
                    "A long link's chance falls with this power of distance.",
                )
                .or(2.0),
            ],
            OF_GRAPH
        ],
    ),
    (
        "scale-free",
        joined![
            &[
                KIND,
                key("mean_degree", Number(2.0, 1000.0), "How many regular contacts someone has, on average.")
                    .required("10"),
            ],
            OF_GRAPH
        ],
    ),
    (
        "degrees",
        joined![
            &[
                KIND,
                key("weights", Weights, "Relative numbers of people with 0, 1, 2, ... links.")
                    .required("[0, 1, 2, 1]"),
            ],
            OF_GRAPH
        ],
    ),
    (
        "households",
        joined![
            &[
                KIND,
                key(
                    "sizes",
                    Weights,
                    "Relative numbers of households of 1, 2, ... people. Give this or `country`.",
                ),
                key(
                    "country",
                    Choice(COUNTRIES),
                    "Household sizes as tabulated by Enaganti et al."
                ),
            ],
            OF_GRAPH
        ],
    ),
    (
        "fixed-groups",
        joined![
            &[
                KIND,
                key(
                    "size",
                    Whole(2.0, MOST_DEGREE),
                    "People in each class or workplace, who all meet. Give this or `attribute`.",
                ),
                key(
                    "attribute",
                    Text,
                    "The column of the people file that says which one each person is in.",
                ),
                DAILY_CHANCE,
            ],
            OF_GENERATED
        ],
    ),
    (
        "structure",
        joined![
            &[
                KIND,
                key("setting", Choice(Setting::NAMES), "Which part of `population.structure` people meet in.")
                    .required("\"homes\""),
                DAILY_CHANCE,
            ],
            OF_ANY_LAYER
        ],
    ),
    (
        "matrix",
        joined![
            &[
                KIND,
                key(
                    "rates",
                    Numbers(0.0, 500.0),
                    "A row for each of `groups`: one member's daily contacts with each group. Give this or `path`.",
                ),
                key(
                    "path",
                    Path,
                    "A file that holds those rows, or a row for each pair of groups."
                ),
                SHEET,
                HEADER,
                key(
                    "band_years",
                    Whole(1.0, 50.0),
                    "For a file without labels: its rows are age bands of this many years, from 0."
                ),
                key(
                    "populations",
                    Numbers(0.0, 1e12),
                    "The people in each of the file's age bands, youngest first, by which they are merged into groups."
                ),
                key(
                    "transpose",
                    Flag,
                    "Swaps rows and columns, for a matrix that has a column for each group's own contacts."
                ),
                key(
                    "per_day",
                    Number(0.0, 500.0),
                    "Scales the matrix to this mean number of contacts a day.",
                ),
            ],
            OF_ANY_LAYER
        ],
    ),
    (
        "file",
        joined![
            &[
                KIND,
                key("path", Path, "The contact file, relative to the scenario.")
                    .required("\"contacts.csv\""),
                key(
                    "columns",
                    Text,
                    "What each column holds, such as `\"time,a,b\"`, or by heading, `\"a=nurse,b=patient\"`; told from the file if left out.",
                ),
                HEADER,
                SHEET,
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
                .or(0.0),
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
                key(
                    "blank_end",
                    Choice(&["ongoing", "no-length"]),
                    "What a row with a start and no end means; told from the other rows if left out."
                ),
                key(
                    "directed",
                    Flag,
                    "Each of two people may report the same contact, so the greater report counts, not their sum."
                ),
                key(
                    "matrix_of",
                    Choice(&["people", "places"]),
                    "The file is a matrix with a row for each person, and a column for each of these."
                ),
                key(
                    "id_attribute",
                    Text,
                    "In a network file, the nodes' attribute that names people, or `\"id\"`."
                ),
                key(
                    "class_columns",
                    Text,
                    "The columns, by heading or number, that give the two people's classes or wards; or one for both. Other layers can then use `attribute = \"class\"`."
                ),
                key("max_distance", Number(0.0, 1e15), "Rows with a greater distance are dropped."),
                key(
                    "min_signal",
                    Number(-1000.0, 1000.0),
                    "Rows with a weaker signal are dropped."
                ),
                key(
                    "weighted",
                    Flag,
                    "Time together, or weight, scales the chance of transmission."
                )
                .or_flag(true),
                key(
                    "contact_minutes",
                    Number(0.001, 1e6),
                    "The minutes together that `transmission` is for; the file's mean if left out.",
                ),
                DAILY_CHANCE,
            ],
            OF_ANY_LAYER
        ],
    ),
];
