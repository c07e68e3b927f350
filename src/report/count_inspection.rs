//! `ringfence inspect`, for counts: each one as a fit will use it.

use jiff::civil::Date;
use serde_json::{Value, json};

use super::numbers::plain;
use super::table::Table;
use super::terminal::render;
use crate::error::{Error, Result};
use crate::files::counts::date_of_day;
use crate::fitting::{Data, day_in_words, with_start_date};
use crate::results::counts::{Count, CountSeries};
use crate::scenario::{Day, Scenario};

/// The terminal shows this many counts from each end of a long series.
const SHOWN_AT_EACH_END: usize = 15;

pub struct CountInspection {
    pub data: Data,
    start_date: Option<Date>,
}

impl CountInspection {
    pub fn of(scenario: &Scenario) -> Result<Self> {
        let settings = with_start_date(scenario)?.settings()?;
        if settings.observed.is_empty() {
            let remedy = "add an [observed.NAME] or [population.structure] table, or inspect a contact file by its own name";
            return Err(Error::input("the scenario has no counts")
                .at(&settings.resolved.name)
                .remedy(remedy));
        }
        Ok(Self { data: Data::read(&settings)?, start_date: settings.start_date })
    }

    fn date(&self, day: Day) -> Option<String> {
        self.start_date.map(|start| date_of_day(start, day).to_string())
    }

    fn remark(&self, count: &Count) -> Option<&'static str> {
        count
            .is_incomplete
            .then_some("incomplete")
            .or((count.last > self.data.today).then_some("after today"))
    }

    pub fn as_json(&self) -> Value {
        let count = |count: &Count| json!({ "first_day": count.first, "last_day": count.last, "last_date": self.date(count.last), "count": count.value, "remark": self.remark(count) });
        let series = |series: &CountSeries| {
            let total: f64 = series.counts.iter().map(|count| count.value).sum();
            let counts: Value = series.counts.iter().chain(&series.later).map(count).collect();
            (series.name.clone(), json!({ "total": total, "counts": counts }))
        };
        let Data { today, notes, .. } = &self.data;
        json!({
            "today": today, "start_date": self.date(1), "observed": self.data.series.iter().map(series).collect::<Value>(),
            "readings": notes.readings, "warnings": notes.warnings,
        })
    }

    pub fn in_words(&self) -> String {
        let row = |count: &Count| {
            let days = if count.days() > 1 {
                format!("{} to {}", count.first, count.last)
            } else {
                count.last.to_string()
            };
            let remark = self.remark(count).unwrap_or_default().to_owned();
            [Some(days), self.date(count.last), Some(plain(count.value)), Some(remark)]
                .into_iter()
                .flatten()
                .collect()
        };
        let table = |series: &CountSeries| {
            let mut rows: Vec<Vec<String>> =
                series.counts.iter().chain(&series.later).map(row).collect();
            if rows.len() > 3 * SHOWN_AT_EACH_END {
                rows.splice(
                    SHOWN_AT_EACH_END..rows.len() - SHOWN_AT_EACH_END,
                    [vec!["... (--json has all)".to_owned()]],
                );
            }
            let header =
                [Some("day"), self.start_date.map(|_| "last date"), Some("count"), Some("")];
            render(&Table {
                caption: format!("observed.{}", series.name),
                header: header.into_iter().flatten().map(str::to_owned).collect(),
                rows,
            })
        };
        let today = format!("Today is {}.", day_in_words(self.data.today, self.start_date));
        self.data.series.iter().map(table).chain([today]).collect::<Vec<_>>().join("\n\n")
    }
}
