//! How the disease came, or would come: the days of the run, its first cases and the counts.

use jiff::ToSpan;
use jiff::civil::Date;

use super::facts::Facts;
use super::outbreak::Outbreak;
use crate::report::numbers::rough;

/// With cases in hand, more imports a day than this would explain them without any spread.
const MOST_IMPORTS_BESIDE_CASES: f64 = 0.1;
/// A disease that is going round keeps coming in for this many more weeks.
const SEASON_WEEKS: u32 = 12;
/// The run goes on until what came in last has played out.
const WEEKS_AFTER_A_SEASON: u32 = 4;

pub struct Arrival {
    pub start_date: Date,
    pub days: u32,
    /// 0 with no cases.
    pub today: u32,
    /// Keys of `[population]`.
    pub first_cases: String,
    /// The whole table, or nothing.
    pub observed: String,
    pub drifts: bool,
    /// What was assumed, as the end of a title.
    pub premise: &'static str,
}

impl Arrival {
    pub fn of(
        outbreak: Option<&Outbreak>,
        facts: &Facts,
        people: u32,
        today: Date,
        notes: &mut Vec<String>,
    ) -> Self {
        let outside = facts.habits.outside_risk.map(|risk| risk * f64::from(people));
        let least_weeks = if outside.is_some() { SEASON_WEEKS + WEEKS_AFTER_A_SEASON } else { 6 };
        let ahead = 7 * ((10.0 * facts.serial_days / 7.0).ceil() as u32).clamp(least_weeks, 26);
        match outbreak {
            Some(outbreak) => Self::fitted(outbreak, outside, ahead, notes),
            None => Self::imagined(facts, outside, ahead, today, notes),
        }
    }

    fn imagined(
        facts: &Facts,
        outside: Option<f64>,
        days: u32,
        start_date: Date,
        notes: &mut Vec<String>,
    ) -> Self {
        let title = facts.disease.title();
        let (premise, first_cases, note) = match outside {
            Some(daily) => (
                ", while it is going round",
                imports(daily, 0),
                format!(
                    "With no cases yet, this is a plan for {SEASON_WEEKS} weeks in which {title} is going round, and about {} a week catch it outside. It is followed for {WEEKS_AFTER_A_SEASON} weeks more.",
                    rough(7.0 * daily, 2)
                ),
            ),
            None => (
                ", if it comes",
                "initial_exposed = 1  # one person brings it in\n".to_owned(),
                format!(
                    "With no cases yet, this is a plan for the day that one person brings in {title}."
                ),
            ),
        };
        notes.push(note);
        Self {
            start_date,
            days,
            today: 0,
            first_cases,
            observed: String::new(),
            drifts: false,
            premise,
        }
    }

    fn fitted(
        outbreak: &Outbreak,
        outside: Option<f64>,
        ahead: u32,
        notes: &mut Vec<String>,
    ) -> Self {
        let (lead, today) = (outbreak.lead_days(), outbreak.today());
        notes.extend(outbreak.assumption().map(str::to_owned));
        notes.push(format!(
            "The simulated outbreaks start {lead} days before your counts, to leave infection time to arrive."
        ));
        let imports = outside.map(|daily| imports(daily.min(MOST_IMPORTS_BESIDE_CASES), today));
        Self {
            start_date: outbreak.counts.last_date.saturating_sub(i64::from(today - 1).days()),
            days: today + ahead,
            today,
            first_cases: outbreak.first_cases() + &imports.unwrap_or_default(),
            observed: outbreak.observed(),
            drifts: outbreak.drifts(),
            premise: "",
        }
    }
}

fn imports(daily: f64, today: u32) -> String {
    let [mean, sd] = [daily, daily / 2.0].map(|rate| (rate * 1e4).round() / 1e4);
    format!(
        "# Infections that people catch outside each day, for about {SEASON_WEEKS} more weeks.\nimports.per_day = {{ uncertain = \"gamma\", mean = {mean}, sd = {sd} }}\nimports.by_week = [{}0]\n",
        "1, ".repeat((today / 7 + SEASON_WEEKS) as usize)
    )
}
