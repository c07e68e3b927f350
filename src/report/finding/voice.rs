//! Names, sums of money and settings, as the finding says them.

use serde_json::Value;

use super::field::Candidate;
use crate::engines::outcome::Outcome;
use crate::report::numbers::{about, as_typed, listed, money, percent, with_currency};
use crate::report::points::shown;
use crate::report::wording::label;
use crate::results::prices::Price;
use crate::results::{Point, Results};
use crate::scenario::document::overrides::split_path;
use crate::scenario::spoken_name;
use crate::study::search::{Constraint, Statistic};

#[derive(Clone, Copy)]
pub struct Voice<'a>(pub &'a Results);

impl Voice<'_> {
    pub fn money(self, amount: f64) -> String {
        money(amount, self.0.settings.report.currency.as_deref())
    }

    /// A figure in the unit of an outcome.
    pub fn amount(self, outcome: Outcome, value: f64) -> String {
        match outcome {
            Outcome::Cost => self.money(value),
            _ if outcome.is_share() => percent(value),
            _ => about(value),
        }
    }

    pub fn policy(self, name: &str) -> String {
        format!("“{}”", self.0.settings.title_of(name))
    }

    pub fn candidate(self, candidate: &Candidate) -> String {
        self.policy(candidate.name()) + &self.choices(candidate)
    }

    /// For a table.
    pub fn label(self, candidate: &Candidate) -> String {
        self.0.settings.title_of(candidate.name()).to_owned() + &self.choices(candidate)
    }

    fn choices(self, candidate: &Candidate) -> String {
        let mut policies = self.0.settings.policies.iter();
        let stays_free =
            policies.any(|one| one.name == candidate.name() && one.quarantine.daily_tests);
        match settings(&candidate.choices) {
            none if none.is_empty() => none,
            // Nobody may be sent home on the strength of a key's name.
            words if stays_free && words.contains("quarantine ") => {
                format!(" ({})", words.replace("quarantine ", "daily tests: "))
            }
            words => format!(" ({words})"),
        }
    }

    /// "the cost", "the share infected in 19 outbreaks of 20".
    pub fn statistic(self, statistic: &Statistic) -> String {
        match (statistic.outcome, statistic.level) {
            (Outcome::Cost, None) => measured(Outcome::Cost),
            (outcome, _) => measured(outcome) + &self.how_often(statistic),
        }
    }

    /// "the share infected under 5% in 19 outbreaks of 20".
    pub fn limit(self, limit: &Constraint) -> String {
        let (side, outcome) =
            (if limit.is_upper() { "under" } else { "over" }, limit.statistic.outcome);
        let mut statistic = limit.statistic.clone();
        statistic.level =
            statistic.level.map(|level| if limit.is_upper() { level } else { 1.0 - level });
        let figure = match outcome {
            _ if outcome.is_share() => format!("{}%", as_typed(100.0 * limit.limit)),
            Outcome::Cost => {
                with_currency(as_typed(limit.limit), self.0.settings.report.currency.as_deref())
            }
            _ => as_typed(limit.limit),
        };
        format!("{} {side} {figure}{}", measured(outcome), self.how_often(&statistic))
    }

    /// Whether a statistic is a mean that single outbreaks can be far from.
    pub fn is_an_average(self, statistic: &Statistic) -> bool {
        let is_of_all_runs = matches!(
            statistic.outcome,
            Outcome::R | Outcome::StillGoing | Outcome::Stopped | Outcome::LargeOutbreak
        );
        statistic.level.is_none() && !is_of_all_runs && !self.0.policies[0].is_deterministic
    }

    fn how_often(self, statistic: &Statistic) -> String {
        match statistic.level {
            None if self.is_an_average(statistic) => " on average".to_owned(),
            None => String::new(),
            Some(0.95) => " in 19 outbreaks of 20".to_owned(),
            Some(level) => format!(" in {} of outbreaks", percent(level)),
        }
    }
}

/// "12 infections", "1 day away". The first word that ends in s is the plural.
pub fn so_many(count: f64, what: &str) -> String {
    match about(count) {
        one if one == "1" => format!("1 {}", format!("{what} ").replacen("s ", " ", 1).trim_end()),
        many => format!("{many} {what}"),
    }
}

fn measured(outcome: Outcome) -> String {
    match outcome {
        Outcome::R => "R".to_owned(),
        Outcome::Infected => "the number infected".to_owned(),
        Outcome::Tests => "the number of tests".to_owned(),
        Outcome::PeakTests => "the most tests in a day".to_owned(),
        Outcome::Deaths => "the number of deaths".to_owned(),
        Outcome::Doses => "the number of doses".to_owned(),
        Outcome::Hospitalised => "the number admitted".to_owned(),
        Outcome::Traced | Outcome::Confirmed | Outcome::Vaccinated => {
            format!("the number {}", outcome.name())
        }
        Outcome::ConfinedDays => "the number of days in isolation or quarantine".to_owned(),
        Outcome::StillGoing => "the chance that it is still going".to_owned(),
        Outcome::Stopped => "the chance of reaching the stop".to_owned(),
        Outcome::LargeOutbreak => "the chance of a large outbreak".to_owned(),
        Outcome::Cost | Outcome::InfectedShare | Outcome::LabourLost => {
            format!("the {}", label(outcome.name()).to_lowercase())
        }
        _ => format!("the figure for {}", label(outcome.name()).to_lowercase()),
    }
}

pub fn settings(point: &Point) -> String {
    Vec::from_iter(point.iter().map(|(key, value)| setting(key, std::slice::from_ref(&value))))
        .join(", ")
}

/// "tracing window 3 days", "R0 0.8 or 1.2".
pub fn setting(key: &str, values: &[&Value]) -> String {
    let (name, all) = (input(key), Vec::from_iter(values.iter().map(|value| shown(value))));
    let all = match &all[..] {
        [first, .., last] if all.len() > 4 => {
            format!("from {first} to {last} ({} values)", all.len())
        }
        _ => listed(&all).replace(" and ", " or "),
    };
    match name.strip_suffix("days").filter(|_| values.iter().all(|value| value.is_number())) {
        Some(stem) if stem.ends_with("every ") && all == "1" => format!("{stem}day"),
        Some(stem) => format!("{stem}{all} {}", if all == "1" { "day" } else { "days" }),
        None => format!("{name} {all}"),
    }
}

/// A key without its dots, or the parts that say nothing.
pub fn input(key: &str) -> String {
    let path = split_path(key).unwrap_or_else(|_| vec![key.to_owned()]);
    let mut parts = Vec::from_iter(path.iter().map(String::as_str));
    match parts[..] {
        ["disease", "r0"] => return "R0".to_owned(),
        ["population", "initial_exposed"] => return "the number first infected".to_owned(),
        ["population", "initial_vaccinated"] => return "the share vaccinated".to_owned(),
        ["policies", _, "routine_tests", name, "every_days"] => {
            return format!("{name} tests every days");
        }
        ["costs", what] => return format!("price of {}", what.replace('_', " ")),
        ["policies", _, _, ..] => drop(parts.drain(..2)),
        ["disease" | "test_types" | "treatments" | "groups", _, ..] => drop(parts.remove(0)),
        _ => {}
    }
    parts.retain(|part| !["changes", "set", "*"].contains(part));
    parts.join(" ").replace('_', " ")
}

/// What a price is paid on: "an infection", "a rapid test", "a day away for staff".
pub fn priced_thing(price: &Price) -> String {
    let thing = match price.kind {
        "infection" => "an infection",
        "symptomatic_day" => "a day of symptoms",
        "asymptomatic_day" => "an infectious day without symptoms",
        "hospital_day" => "a day in hospital",
        "over_capacity" => "a case beyond capacity",
        "death" => "a death",
        "confined_day" => "a day away",
        "test" => "a test",
        "traced" => "reaching a contact",
        "closed_day" => "shutting a class or place for a day",
        "vaccination" => "a vaccination",
        "dose" => "a dose",
        _ => "a person's day of lockdown",
    };
    match (&price.owner, price.kind) {
        (None, _) => thing.to_owned(),
        (Some(owner), "test") => format!("one {} test", spoken_name(owner)),
        (Some(owner), "dose") => format!("a dose of {}", spoken_name(owner)),
        (Some(owner), _) => format!("{thing} among {owner}"),
    }
}
