//! `ringfence inspect`, for a scenario's counts or a file of them.

use std::path::Path;

use serde_json::json;

use super::console;
use super::shared::split_assignment;
use crate::error::{Result, printable};
use crate::files::counts::{self, Wanted};
use crate::files::reading::{Purpose, quoted};
use crate::files::source::Source;
use crate::report::count_inspection::CountInspection;
use crate::scenario::{MOST_DAYS, Scenario};

/// A file's settings are validated as a scenario's keys are, by putting them in this one.
const FRAME: &str = "disease = { r0 = 0, latent_days = 0, infectious_days = 1 }
contacts.all = { kind = 'random', per_day = 1 }
observed.file.series = 'new_onsets'";

#[derive(clap::Args, Default, PartialEq)]
#[command(next_help_heading = "Counts")]
pub struct CountFlags {
    /// The file holds counts of cases, or a row for each case
    #[arg(long)]
    counts: bool,
    /// The column of counts, or of each case's date
    #[arg(long)]
    column: Option<String>,
    /// Keep the rows with this value in this column; may be repeated
    #[arg(long = "where", value_name = "COLUMN=VALUE")]
    rows: Vec<String>,
    /// The column of days or dates
    #[arg(long, value_name = "COLUMN")]
    date_column: Option<String>,
    /// The numbers are running totals
    #[arg(long)]
    cumulative: bool,
    /// What one count covers: day, week-starting or week-ending
    #[arg(long)]
    period: Option<String>,
}

pub fn is_scenario(file: &str) -> bool {
    let has_ending =
        |ending| Path::new(file).extension().is_some_and(|own| own.eq_ignore_ascii_case(ending));
    has_ending("toml")
        || (has_ending("json")
            && Scenario::from_file(file)
                .is_ok_and(|scenario| scenario.to_json().get("observed").is_some()))
}

/// Whether a file can be nothing else: days, and one column that is headed as counts.
pub fn is_plainly_counts(file: &str) -> bool {
    const LARGEST_GUESSED: u64 = 1 << 20;
    let read = Source::open(Path::new(file), LARGEST_GUESSED, Purpose::Counts, None)
        .and_then(|source| counts::read(&source, &Wanted::default()));
    read.is_ok_and(|counts| counts.is_unmistakable())
}

impl CountFlags {
    /// `shared` are the settings that contact files have too.
    pub fn scenario(
        &self,
        file: &str,
        sheet: Option<&String>,
        shared: [(&str, &Option<String>); 2],
    ) -> Result<Scenario> {
        let mut scenario = Scenario::from_text(&format!("days = {MOST_DAYS}\n{FRAME}"))?;
        let mut set = |place: &str, key: &str, value: &str| {
            scenario.set_from(place, &format!("observed.file.{key}"), value)
        };
        set(file, "path", &quoted(file))?;
        set("--cumulative", "cumulative", &self.cumulative.to_string())?;
        let names = [
            ("column", self.column.as_ref()),
            ("date_column", self.date_column.as_ref()),
            ("sheet", sheet),
        ];
        let names = names.map(|(key, name)| (key, name.map(|name| quoted(name))));
        let words = shared
            .into_iter()
            .chain([("period", &self.period)])
            .map(|(key, word)| (key, word.clone()));
        for (key, value) in
            names.into_iter().chain(words).filter_map(|(key, value)| Some((key, value?)))
        {
            set(&format!("--{} {value}", key.replace('_', "-")), key, &value)?;
        }
        let mut rows = json!({});
        for assignment in &self.rows {
            let (column, value) = split_assignment("--where", assignment)?;
            let earlier = rows[column].as_array().cloned().unwrap_or_default();
            rows[column] = earlier.into_iter().chain([value.into()]).collect();
        }
        scenario.set_json("observed.file.where", &rows)?;
        Ok(scenario)
    }
}

pub fn show(scenario: &Scenario, as_json: bool) -> Result<()> {
    let inspection = CountInspection::of(scenario)?;
    inspection.data.notes.readings.iter().for_each(|reading| console::tell(&printable(reading)));
    inspection
        .data
        .notes
        .warnings
        .iter()
        .for_each(|warning| console::tell(&printable(&format!("warning: {warning}"))));
    console::print(&if as_json {
        format!("{:#}", inspection.as_json())
    } else {
        inspection.in_words()
    })
}
