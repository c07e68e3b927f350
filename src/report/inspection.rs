//! `ringfence inspect`: how a contact file was read, and what is in it.

use serde_json::{Value, json};

use super::numbers::{plain, with_decimals};
use super::table::Table;
use super::terminal::render;
use crate::contacts::file::ContactFile;
use crate::contacts::file::people::People;
use crate::error::{excerpt, printable};
use crate::files::reading::{quoted, setting};
use crate::results::Summary;

/// A file's settings are validated as a scenario's keys are, by putting them in this one.
pub const FRAME: &str = "days = 1\ndisease = { r0 = 0, latent_days = 0, infectious_days = 1 }\ncontacts.file.kind = 'file'";

pub struct Inspection<'a> {
    file: &'a ContactFile,
    people: usize,
    pairs: usize,
    /// Each with its JSON key and its label.
    spreads: Vec<(&'static str, &'static str, Summary)>,
}

impl<'a> Inspection<'a> {
    pub fn of(file: &'a ContactFile, listed: Option<&People>) -> Self {
        let people = listed.map_or(file.ids.len(), |people| people.ids.len());
        let (mut partners, mut daily, mut pairs) = (vec![0.0; people], vec![0.0; people], 0);
        for same in file.pairs() {
            pairs += 1;
            for person in [same[0].a as usize, same[0].b as usize] {
                partners[person] += 1.0;
                daily[person] += same.len() as f64 / f64::from(file.days.unwrap_or(1));
            }
        }
        let mut spreads =
            vec![("partners", "partners of a person", Summary::of(partners.into_iter()))];
        spreads.extend(file.days.map(|_| {
            ("daily_contacts", "a person's mean contacts a day", Summary::of(daily.into_iter()))
        }));
        if file.has_minutes || file.meetings.iter().any(|meeting| meeting.weight != 1.0) {
            let (key, label) = if file.has_minutes {
                ("minutes", "a pair's minutes together in a day")
            } else {
                ("weight", "a pair's weight")
            };
            spreads.push((
                key,
                label,
                Summary::of(file.meetings.iter().map(|meeting| meeting.weight.into())),
            ));
        }
        Self { file, people, pairs, spreads }
    }

    pub fn as_json(&self) -> Value {
        let reading = &self.file.reading;
        let spread = |(key, _, s): &(&'static str, _, Summary)| {
            (
                *key,
                json!({ "mean": s.mean, "sd": s.sd, "q05": s.q05, "median": s.median, "q95": s.q95 }),
            )
        };
        let classes = self.file.classes.as_ref().map(|classes| {
            json!({ "columns": classes.columns, "used": classes.of_people.is_some(), "examples": classes.examples() })
        });
        json!({
            "format": 1, "people": self.people, "pairs": self.pairs, "days": self.file.days, "layout": reading.layout, "notes": reading.notes,
            "spread": self.spreads.iter().map(spread).collect::<Value>(), "dropped": reading.dropped, "unused": reading.unused, "warnings": reading.warnings,
            "classes": classes, "has_places": !self.file.stays.is_empty(),
        })
    }

    pub fn in_words(&self) -> String {
        let (reading, count) = (&self.file.reading, |count: usize| with_decimals(count as f64, 0));
        let days = self.file.days.map_or("static".to_owned(), |days| days.to_string());
        let unused = (!reading.unused.is_empty())
            .then(|| format!("columns not used: {}", excerpt(&reading.unused.join(", "))));
        let classes = self.file.classes.as_ref().map(|classes| match classes.of_people {
            Some(_) => {
                format!("people are in {} classes: {}", classes.names.len(), classes.examples())
            }
            None => format!(
                "it seems to name classes or wards ({}). To use them, set {}",
                classes.examples(),
                setting("class_columns", &quoted(&classes.columns))
            ),
        });
        let notes: String = reading
            .notes
            .iter()
            .chain(&unused)
            .chain(&classes)
            .map(|note| format!("\n- {}", printable(note)))
            .collect();
        let dropped: String = reading
            .dropped
            .iter()
            .map(|(reason, rows)| format!("\n- {reason}: {}", count(*rows as usize)))
            .collect();
        let row = |(_, label, s): &(_, &str, Summary)| {
            [(*label).to_owned()]
                .into_iter()
                .chain([s.mean, s.sd, s.q05, s.median, s.q95].map(plain))
                .collect()
        };
        let spread = Table {
            caption: "Spread of contacts".to_owned(),
            header: ["", "mean", "sd", "5%", "median", "95%"].map(str::to_owned).into(),
            rows: self.spreads.iter().map(row).collect(),
        };
        format!(
            "people: {}\npairs: {}\ndays: {days}\n\nRead as: {}{notes}\n\n{}\n\nRows dropped{}",
            count(self.people),
            count(self.pairs),
            reading.layout,
            render(&spread),
            if dropped.is_empty() { ": none" } else { &dropped }
        )
    }
}
