//! `[report]`: how the finding is worded and checked. None of it changes a run.

use super::document::schema::Shape;
use super::document::table::{Field, Table};
use super::keys::{TEXT, days_from, keys, number, of};
use super::known::Known;
use super::values::Day;
use crate::error::Result;

keys! {
    #[derive(Debug, Clone, PartialEq)]
    pub struct Presentation {
        /// The unit of the prices, such as `"£"` or `"EUR"`.
        currency: Option<String> = TEXT,
        /// What to call the people, such as `"pupils"`.
        people: Option<String> = TEXT,
        /// The inputs that are only examples, such as `"the prices"`. The finding then says so.
        illustrative: Option<String> = TEXT,
        /// Something to say beside the headline, such as whom to tell. An empty text takes away the library's.
        notice: Option<String> = TEXT,
        /// Anything more to tell the reader, whichever policy is best.
        advice: Option<String> = TEXT,
        /// How the answers to the guided start were read. The report repeats it.
        answers: Option<String> = TEXT,
        /// The library's disease that the figures came from; `disease.like` sets it.
        library: Option<String> = TEXT,
        /// Some runs go on for this many more days, to check the winner; chosen for you if left out, and 0 turns it off.
        extra_days: Option<Day> = days_from(0.0),
        /// Staff time for one test.
        test_minutes: f64 = number(0.0, 1440.0).or(5.0),
        /// Staff time for one confirmed case.
        case_minutes: f64 = number(0.0, 1440.0).or(30.0),
        /// Staff time for one contact who is reached.
        contact_minutes: f64 = number(0.0, 1440.0).or(10.0),
        /// Staff time for one dose of a vaccine or treatment.
        dose_minutes: f64 = number(0.0, 1440.0).or(5.0),
        /// Where inputs come from, such as `{ "disease.r0" = "our outbreak of 2019" }`. The report lists them.
        sources: Vec<(String, String)> = of(Shape::Labels) => sources,
    }
}

fn sources(table: &Table, key: &str, _: &Known) -> Result<Vec<(String, String)>> {
    let mut found = Vec::new();
    table.optional(key).iter().try_for_each(|all| gather("", all, &mut found))?;
    Ok(found)
}

/// A dotted key may have been written with quotes or without.
fn gather(above: &str, field: &Field, found: &mut Vec<(String, String)>) -> Result<()> {
    for (name, member) in field.members()? {
        if member.node.entries().is_empty() {
            found.push((format!("{above}{name}"), member.text()?));
        } else {
            gather(&format!("{above}{name}."), &member, found)?;
        }
    }
    Ok(())
}
