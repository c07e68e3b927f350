//! `ringfence inspect`.

use super::console;
use crate::contacts::read_all;
use crate::error::{Result, printable};
use crate::report::inspection::{FRAME, Inspection};
use crate::scenario::Scenario;

#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "Each flag is also a key of a layer with kind = \"file\"; --people is population.people."
)]
pub struct Arguments {
    /// Delimited text (gzipped or not), xlsx, GraphML or GEXF
    file: String,
    /// What each column holds, such as time,a,b,distance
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
    /// Drop rows with a greater distance
    #[arg(long)]
    max_distance: Option<String>,
    /// Drop rows with a weaker signal
    #[arg(long)]
    min_signal: Option<String>,
    /// A file that lists everyone: an id, then any attributes
    #[arg(long, value_name = "FILE")]
    people: Option<String>,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    let mut scenario = Scenario::from_text(FRAME)?;
    let names = [
        ("contacts.file.path", Some(&arguments.file)),
        ("contacts.file.sheet", arguments.sheet.as_ref()),
        ("population.people", arguments.people.as_ref()),
    ];
    for (key, name) in names.into_iter().filter_map(|(key, name)| Some((key, name?))) {
        scenario.set_from(name, key, &serde_json::Value::from(name.as_str()).to_string())?;
    }
    let settings = [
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
    let of_people = people
        .iter()
        .zip(&arguments.people)
        .flat_map(|(people, path)| people.warnings.iter().map(move |warning| (path, warning)));
    for (path, warning) in
        files[0].reading.warnings.iter().map(|warning| (&arguments.file, warning)).chain(of_people)
    {
        console::tell(&printable(&format!("warning: {path} {warning}")));
    }
    let inspection = Inspection::of(&files[0], people.as_ref());
    console::print(&if arguments.json {
        format!("{:#}", inspection.as_json())
    } else {
        inspection.in_words()
    })
}
