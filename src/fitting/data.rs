//! All of a scenario's counts, and today.

use serde::{Deserialize, Serialize};

use super::series_reader::{Notes, Reader, day_in_words, day_of, open};
use super::spans;
use crate::error::Result;
use crate::files::counts::{Clock, date_of};
use crate::results::counts::CountSeries;
use crate::scenario::{Day, Scenario, Settings};

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Data {
    /// For each `[observed.NAME]`.
    pub series: Vec<CountSeries>,
    pub today: Day,
    #[serde(skip)]
    pub notes: Notes,
}

/// If counts have dates and the scenario has none, `first_day` becomes the first day that they cover.
pub fn with_start_date(scenario: &Scenario) -> Result<Scenario> {
    let mut scenario = scenario.clone();
    if !scenario.has("observed") || scenario.has("start_date") {
        return Ok(scenario);
    }
    let (settings, mut firsts) = (scenario.settings()?, Vec::new());
    for spec in &settings.observed {
        if let Some((counts, _)) =
            open(spec, &settings)?.filter(|(counts, _)| counts.clock == Clock::Dates)
        {
            let guess = || spans::guess_period(&counts.values, Some(date_of(1))).0;
            let period = spec.period.or(counts.period).unwrap_or_else(guess);
            let first = counts.values.first().map(|row| spans::span(row.0, period).0);
            firsts.extend(first.map(|first| first - (spec.first_day - 1)));
        }
    }
    if let Some(first) = firsts.into_iter().min() {
        scenario.set_json("start_date", &date_of(first).to_string().into())?;
    }
    Ok(scenario)
}

impl Data {
    pub fn read(settings: &Settings) -> Result<Self> {
        let until =
            settings.fit_until.map(|when| day_of(when, settings, &["fit", "until"])).transpose()?;
        let mut data = Self::default();
        for spec in &settings.observed {
            let series = Reader { spec, settings, until, notes: &mut data.notes }.read()?;
            data.series.push(series);
        }
        let last = data
            .series
            .iter()
            .filter_map(|series| series.counts.last())
            .map(|count| count.last)
            .max();
        let (Some(last), Some(today)) = (last, until.or(last)) else {
            return Err(settings.fault(
                &["fit", "until"],
                "no count is as early as fit.until",
                "use a later day",
            ));
        };
        if today > settings.days {
            let message = format!(
                "today is {}, but the run has only {} days",
                day_in_words(today, settings.start_date),
                settings.days
            );
            let remedy = format!(
                "set days = {} to look four weeks ahead, or an earlier fit.until",
                today + 28
            );
            return Err(settings.fault(&["days"], message, remedy));
        }
        if today == settings.days && settings.policies.len() > 1 {
            data.notes.warnings.push("today is the last day of the run, so the policies have no days in which to differ: raise `days`".to_owned());
        }
        if today > last + 7 {
            data.notes
                .warnings
                .push(format!("fit.until is {} days after the last count", today - last));
        }
        Ok(Self { today, ..data })
    }
}
