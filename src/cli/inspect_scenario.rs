//! `ringfence inspect`, for a scenario: its built population, and its counts.

use std::path::Path;

use serde_json::json;

use super::{console, inspect_counts};
use crate::error::{Error, Result, printable};
use crate::report::count_inspection::CountInspection;
use crate::report::structure_inspection::StructureInspection;
use crate::scenario::Scenario;
use crate::store::draft::{Draft, already_exists};

/// `page` is where to draw the population, and whether to replace what is there.
pub fn show(scenario: &Scenario, as_json: bool, page: Option<(&Path, bool)>) -> Result<()> {
    let settings = scenario.settings()?;
    let Some(people) = StructureInspection::of(&settings)? else {
        return page
            .map_or_else(|| inspect_counts::show(scenario, as_json), |_| Err(nothing_to_draw()));
    };
    people
        .warnings
        .iter()
        .for_each(|warning| console::tell(&printable(&format!("warning: {warning}"))));
    if let Some((path, replace)) = page {
        if path.exists() && !replace {
            return Err(already_exists(path));
        }
        let text = people.as_page(settings.title.as_deref().unwrap_or("A built population"));
        Draft::write(path.to_owned(), &|out| out.write_all(text.as_bytes()))?.publish()?;
        console::tell(&format!("Wrote {}", path.display()));
    }
    let has_counts = !settings.observed.is_empty();
    if as_json {
        let mut document = if has_counts {
            CountInspection::of(scenario)?.as_json()
        } else {
            json!({ "format": 1 })
        };
        document["structure"] = people.as_json();
        return console::print(&format!("{document:#}"));
    }
    console::print(&people.in_words())?;
    if has_counts { inspect_counts::show(scenario, false) } else { Ok(()) }
}

pub fn nothing_to_draw() -> Error {
    Error::input("--out draws a scenario's [population.structure], and there is none")
        .remedy("leave it out")
}
