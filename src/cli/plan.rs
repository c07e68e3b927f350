//! `ringfence plan`.

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;

use super::console;
use super::init::write_scenario;
use crate::error::{Error, Result};
use crate::report::plan as report;
use crate::study::plan::{DISEASES, Plan, Prices, Setting};

/// The least and the most that a value may be.
#[derive(Clone, Copy)]
struct Span(f64, f64);

fn number(text: &str, least: f64, most: f64) -> std::result::Result<f64, String> {
    let text = text.trim();
    let value = text
        .strip_suffix('%')
        .map_or(text.parse(), |percent| percent.parse().map(|percent: f64| percent / 100.0));
    let hint = if most == 1.0 { ", or a percentage such as 50%" } else { "" };
    value
        .ok()
        .filter(|value| (least..=most).contains(value))
        .ok_or_else(|| format!("write a number from {least} to {most}{hint}"))
}

fn within(least: f64, most: f64) -> impl Fn(&str) -> std::result::Result<f64, String> + Clone {
    move |text| number(text, least, most)
}

fn span(least: f64, most: f64) -> impl Fn(&str) -> std::result::Result<Span, String> + Clone {
    move |text| {
        let (one, other) = text.split_once(':').unwrap_or((text, text));
        let (one, other) = (number(one, least, most)?, number(other, least, most)?);
        Ok(Span(one.min(other), one.max(other)))
    }
}

#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "Where a value is not known, write LOW:HIGH, and the plan is for the worst case."
)]
#[command(group = clap::ArgGroup::new("spread").args(["r0", "contacts", "growth_rate", "doubling_days"]))]
pub struct Arguments {
    /// Take R0 and the infectious days from Fay et al.'s Table I
    #[arg(long, ignore_case = true, value_parser = PossibleValuesParser::new(DISEASES.map(|disease| disease.0)))]
    disease: Option<String>,
    /// People infected by one case when nothing is done
    #[arg(long, value_parser = span(0.0, 1000.0))]
    r0: Option<Span>,
    /// Contacts a day, in place of --r0
    #[arg(long, requires = "transmission", value_parser = span(0.0, 1000.0))]
    contacts: Option<Span>,
    /// The chance that one contact infects
    #[arg(long, requires = "contacts", value_parser = span(0.0, 1.0))]
    transmission: Option<Span>,
    /// The observed growth of cases a day, such as 5%, in place of --r0
    #[arg(long, value_parser = span(-0.99, 100.0), allow_hyphen_values = true)]
    growth_rate: Option<Span>,
    /// The observed days for cases to double, in place of --r0
    #[arg(long, value_parser = span(0.2, 1e4))]
    doubling_days: Option<Span>,
    /// The share of transmission that masks or other precautions prevent
    #[arg(long, default_value = "0", value_parser = span(0.0, 1.0), conflicts_with_all = ["growth_rate", "doubling_days"])]
    masks: Span,
    /// Mean days infectious
    #[arg(long, value_parser = span(1.0, 1e4))]
    infectious_days: Option<Span>,
    /// The share of a found case's contacts who are traced
    #[arg(long, default_value = "0", value_parser = span(0.0, 1.0))]
    traced: Span,
    /// The chance that a test finds an infectious person
    #[arg(long, default_value = "1", value_parser = span(0.0, 1.0))]
    sensitivity: Span,
    /// The share of people tested each day now
    #[arg(long, default_value = "0", value_parser = within(0.0, 1.0))]
    testing: f64,
    /// The head count, for tests a week
    #[arg(long, value_parser = clap::value_parser!(u32).range(2..=1_000_000_000))]
    people: Option<u32>,
    /// The price of a test; asks for the cheapest mix
    #[arg(long, value_parser = within(0.0, 1e15))]
    test_price: Option<f64>,
    /// The price, a person a day, of being able to trace every contact
    #[arg(long, requires = "test_price", value_parser = within(0.0, 1e15))]
    tracing_price: Option<f64>,
    /// The price, a person a day, of preventing every contact
    #[arg(long, requires = "test_price", value_parser = within(0.0, 1e15))]
    distancing_price: Option<f64>,
    /// The most contacts that could be traced
    #[arg(long, default_value = "1", requires = "tracing_price", value_parser = within(0.0, 1.0))]
    most_traced: f64,
    /// The most contacts that could be prevented
    #[arg(long, default_value = "1", requires = "distancing_price", value_parser = within(0.0, 1.0))]
    most_distancing: f64,
    /// Show the testing need of every preset disease
    #[arg(long, conflicts_with_all = ["spread", "disease", "out"])]
    list: bool,
    /// Write a scenario that checks the plan: a .toml file, or a folder for scenario.toml
    #[arg(long, value_name = "PATH")]
    out: Option<PathBuf>,
    /// Replace that file if it exists
    #[arg(long)]
    force: bool,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
}

impl Arguments {
    /// The setting at one corner of the ranges. Bit i of `corner` picks an end of the i-th.
    fn setting(&self, corner: u32) -> Result<Setting> {
        let at = |bit: u32, Span(low, high): Span| if corner >> bit & 1 == 0 { low } else { high };
        let preset = DISEASES.iter().find(|(name, ..)| {
            self.disease.as_ref().is_some_and(|given| given.eq_ignore_ascii_case(name))
        });
        let missing = |what: &str, flags: &str| {
            Error::input(format!("the plan needs {what}"))
                .remedy(format!("give {flags}, or --disease"))
        };
        let infectious_days = self
            .infectious_days
            .map(|days| at(0, days))
            .or(preset.map(|disease| disease.2))
            .ok_or_else(|| missing("the infectious period", "--infectious-days"))?;
        let setting = Setting {
            r0: f64::NAN,
            infectious_days,
            traced: at(1, self.traced),
            sensitivity: at(2, self.sensitivity),
        };
        let growth = self
            .growth_rate
            .map(|rate| 1.0 + at(3, rate))
            .or(self.doubling_days.map(|days| libm::exp2(1.0 / at(3, days))));
        let from_contacts = self
            .contacts
            .zip(self.transmission)
            .map(|(contacts, chance)| at(3, contacts) * at(4, chance) * infectious_days);
        let r0 = self
            .r0
            .map(|r0| at(3, r0))
            .or(from_contacts)
            .or(growth.map(|factor| setting.r0_from_growth(factor, self.testing)))
            .or(preset.map(|disease| disease.1));
        match r0.ok_or_else(|| {
            missing(
                "to know how fast the disease spreads",
                "--r0, --contacts with --transmission, --growth-rate",
            )
        })? {
            r0 if r0 >= 0.0 && r0.is_finite() => {
                Ok(Setting { r0: r0 * (1.0 - at(5, self.masks)), ..setting })
            }
            _ => {
                Err(Error::input("no R0 gives this growth with this testing and infectious period")
                    .remedy("check --growth-rate, --testing and --infectious-days"))
            }
        }
    }

    fn plan(&self) -> Result<Plan> {
        // The need moves one way with each input, so the extremes lie at corners.
        let mut corners = (0..64).map(|corner| self.setting(corner)).collect::<Result<Vec<_>>>()?;
        let need =
            |setting: &Setting| (setting.min_testing().unwrap_or(2.0), setting.effective_r(1.0));
        corners
            .sort_by(|a, b| need(a).0.total_cmp(&need(b).0).then(need(a).1.total_cmp(&need(b).1)));
        let (best, worst) = (corners[0], corners[corners.len() - 1]);
        let prices = self.test_price.map(|test| Prices {
            test,
            tracing: self.tracing_price.map(|price| (price, self.most_traced)),
            distancing: self.distancing_price.map(|price| (price, self.most_distancing)),
        });
        let is_from_growth = self.growth_rate.or(self.doubling_days).is_some();
        Ok(Plan {
            setting: worst,
            best_case: (need(&best) != need(&worst)).then_some(best),
            testing: self.testing,
            people: self.people,
            prices,
            is_from_growth,
        })
    }
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    if arguments.list {
        return console::print(&if arguments.json {
            format!("{:#}", report::diseases_as_json())
        } else {
            report::diseases_in_words()
        });
    }
    let plan = arguments.plan()?;
    if let Some(path) = &arguments.out {
        write_scenario(path, &report::as_scenario(&plan), arguments.force)?;
    }
    console::print(&if arguments.json {
        format!("{:#}", report::as_json(&plan))
    } else {
        report::in_words(&plan)
    })
}
