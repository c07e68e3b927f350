//! `ringfence inspect`.

use std::path::PathBuf;

use super::inspect_counts::{self, CountFlags, is_plainly_counts, is_scenario};
use super::shared::changed_scenario;
use super::{console, inspect_scenario};
use crate::contacts::read_all;
use crate::error::{Error, Result, printable};
use crate::files::reading::quoted;
use crate::report::inspection::{FRAME, Inspection};
use crate::scenario::Scenario;

#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "Each flag is also a key of a layer with kind = \"file\"; the flags for people are keys of [population], and those for counts of [observed.NAME]."
)]
pub struct Arguments {
    /// Delimited text (gzipped or not), xlsx, GraphML, GEXF, GML or Pajek; or a scenario, for its counts and its built population
    file: String,
    /// What each column holds, such as time,a,b,distance; or by heading, a=nurse,b=patient
    #[arg(long, value_name = "ROLES")]
    columns: Option<String>,
    /// Whether the first row is a heading: true or false
    #[arg(long)]
    header: Option<String>,
    /// The sheet of a workbook
    #[arg(long)]
    sheet: Option<String>,
    /// seconds, minutes, hours, days, or a step such as "5 minutes"
    #[arg(long, value_name = "UNIT")]
    time_unit: Option<String>,
    /// For numbered steps that skip the nights: how many make a day
    #[arg(long, value_name = "STEPS")]
    steps_per_day: Option<String>,
    /// Hours after midnight, or after time 0, at which a day starts
    #[arg(long, value_name = "HOURS")]
    day_start: Option<String>,
    /// day-first or month-first
    #[arg(long, value_name = "ORDER")]
    date_order: Option<String>,
    /// The time together that one row, or one unit of weight, stands for
    #[arg(long, value_name = "UNIT")]
    duration_unit: Option<String>,
    /// What a row with no end means: ongoing or no-length
    #[arg(long, value_name = "MEANING")]
    blank_end: Option<String>,
    /// Whether two people may report the same contact: true or false
    #[arg(long)]
    directed: Option<String>,
    /// The file is a matrix whose columns are: people or places
    #[arg(long, value_name = "COLUMNS")]
    matrix_of: Option<String>,
    /// The attribute of a network's nodes that names people, or id
    #[arg(long, value_name = "NAME")]
    id_attribute: Option<String>,
    /// The columns that give the two people's classes or wards, such as 4,5; or one for both
    #[arg(long, value_name = "COLUMNS")]
    class_columns: Option<String>,
    /// Drop rows with a greater distance
    #[arg(long)]
    max_distance: Option<String>,
    /// Drop rows with a weaker signal
    #[arg(long)]
    min_signal: Option<String>,
    /// A file that lists everyone: an id, then any attributes
    #[arg(long, value_name = "FILE")]
    people: Option<String>,
    /// Its column of ids, by heading or number
    #[arg(long, value_name = "COLUMN", requires = "people")]
    id_column: Option<String>,
    /// Its sheet, in a workbook
    #[arg(long, value_name = "SHEET", requires = "people")]
    people_sheet: Option<String>,
    /// Whether its first row is a heading: true or false
    #[arg(long, value_name = "HEADER", requires = "people")]
    people_header: Option<bool>,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
    /// Change a key of a scenario, such as population.size=5000; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Draw a scenario's built population in this HTML file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Replace that file if it exists
    #[arg(long, requires = "out")]
    force: bool,
    #[command(flatten)]
    counts: CountFlags,
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    let Arguments { file, counts, header, date_order, sheet, json, .. } = arguments;
    let says_contacts =
        arguments.columns.is_some() || arguments.matrix_of.is_some() || arguments.people.is_some();
    if is_scenario(file) {
        let page = arguments.out.as_deref().map(|path| (path, arguments.force));
        inspect_scenario::show(&changed_scenario(file.as_ref(), &arguments.set)?, *json, page)
    } else if !arguments.set.is_empty() {
        Err(Error::input(format!("--set changes a scenario, and {file} is not one"))
            .remedy("leave it out"))
    } else if arguments.out.is_some() {
        Err(inspect_scenario::nothing_to_draw())
    } else if *counts != CountFlags::default() || (!says_contacts && is_plainly_counts(file)) {
        let shared = [("header", header), ("date_order", date_order)];
        inspect_counts::show(&counts.scenario(file, sheet.as_ref(), shared)?, *json)
    } else {
        show_contacts(arguments)
    }
}

fn show_contacts(arguments: &Arguments) -> Result<()> {
    let mut scenario = Scenario::from_text(FRAME)?;
    let names = [
        ("contacts.file.path", Some(&arguments.file)),
        ("contacts.file.sheet", arguments.sheet.as_ref()),
        ("contacts.file.id_attribute", arguments.id_attribute.as_ref()),
        ("contacts.file.class_columns", arguments.class_columns.as_ref()),
        ("population.people", arguments.people.as_ref()),
        ("population.id_column", arguments.id_column.as_ref()),
        ("population.sheet", arguments.people_sheet.as_ref()),
    ];
    for (key, name) in names.into_iter().filter_map(|(key, name)| Some((key, name?))) {
        scenario.set_from(name, key, &quoted(name))?;
    }
    if let Some(header) = arguments.people_header {
        scenario.set_from("--people-header", "population.header", &header.to_string())?;
    }
    let settings = [
        ("blank_end", &arguments.blank_end),
        ("directed", &arguments.directed),
        ("matrix_of", &arguments.matrix_of),
        ("columns", &arguments.columns),
        ("header", &arguments.header),
        ("time_unit", &arguments.time_unit),
        ("steps_per_day", &arguments.steps_per_day),
        ("day_start", &arguments.day_start),
        ("date_order", &arguments.date_order),
        ("duration_unit", &arguments.duration_unit),
        ("max_distance", &arguments.max_distance),
        ("min_signal", &arguments.min_signal),
    ];
    for (key, value) in settings.into_iter().filter_map(|(key, value)| Some((key, value.as_ref()?)))
    {
        scenario.set_from(
            &format!("--{} {value}", key.replace('_', "-")),
            &format!("contacts.file.{key}"),
            value,
        )?;
    }
    let (files, people) = read_all(&scenario.settings()?)?;
    let mut warnings: Vec<String> = files[0].reading.warnings_about(&arguments.file).collect();
    if let Some((people, path)) = people.as_ref().zip(arguments.people.as_ref()) {
        console::tell(&printable(&people.in_one_line(path)));
        warnings.extend(people.reading.warnings_about(path));
    }
    warnings.iter().for_each(|warning| console::tell(&printable(&format!("warning: {warning}"))));
    let inspection = Inspection::of(&files[0], people.as_ref());
    console::print(&if arguments.json {
        format!("{:#}", inspection.as_json())
    } else {
        inspection.in_words()
    })
}
