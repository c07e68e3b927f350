//! `ringfence plan`.

use std::path::{Path, PathBuf};

use clap::builder::PossibleValuesParser;

use crate::cli::console;
use crate::cli::init::write_scenario;
use crate::error::Result;
use crate::planner::answer as report;
use crate::planner::check::{self, Check};
use crate::planner::formulas::DISEASES;
use crate::planner::inputs::{
    DOUBLING_DAYS, GROWTH_RATE, INFECTIOUS_DAYS, PEOPLE, PRICE, PlannerInputs, R0, SHARE, Span,
};
use crate::planner::page;
use crate::store::draft::Draft;
use crate::store::is_a_plan;

fn within(limits: Span) -> impl Fn(&str) -> std::result::Result<f64, String> + Clone {
    move |text| limits.number(text)
}

fn span(limits: Span) -> impl Fn(&str) -> std::result::Result<Span, String> + Clone {
    move |text| limits.part(text)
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
    #[arg(long, value_parser = span(R0))]
    r0: Option<Span>,
    /// Contacts a day, in place of --r0
    #[arg(long, requires = "transmission", value_parser = span(Span(0.0, 1000.0)))]
    contacts: Option<Span>,
    /// The chance that one contact infects
    #[arg(long, requires = "contacts", value_parser = span(SHARE))]
    transmission: Option<Span>,
    /// The observed growth of cases a day, such as 5%, in place of --r0
    #[arg(long, value_parser = span(GROWTH_RATE), allow_hyphen_values = true)]
    growth_rate: Option<Span>,
    /// The observed days for cases to double, in place of --r0
    #[arg(long, value_parser = span(DOUBLING_DAYS))]
    doubling_days: Option<Span>,
    /// The share of transmission that masks or other precautions prevent
    #[arg(long, default_value = "0", value_parser = span(Span(0.0, 1.0)), conflicts_with_all = ["growth_rate", "doubling_days"])]
    masks: Span,
    /// The share of people who are already immune
    #[arg(long, default_value = "0", value_parser = span(SHARE))]
    immune: Span,
    /// Mean days infectious
    #[arg(long, value_parser = span(INFECTIOUS_DAYS))]
    infectious_days: Option<Span>,
    /// The share of a found case's contacts who are traced
    #[arg(long, default_value = "0", value_parser = span(SHARE))]
    traced: Span,
    /// The chance that a test finds an infectious person
    #[arg(long, default_value = "1", value_parser = span(SHARE))]
    sensitivity: Span,
    /// The share of people tested each day now
    #[arg(long, default_value = "0", value_parser = within(SHARE))]
    testing: f64,
    /// The head count, for tests a week and a check by simulation
    #[arg(long, value_parser = clap::value_parser!(u32).range(PEOPLE.0 as i64..=PEOPLE.1 as i64))]
    people: Option<u32>,
    /// The price of a test; asks for the cheapest mix
    #[arg(long, value_parser = within(PRICE))]
    test_price: Option<f64>,
    /// The price, a person a day, of being able to trace every contact
    #[arg(long, requires = "test_price", value_parser = within(PRICE))]
    tracing_price: Option<f64>,
    /// The price, a person a day, of preventing every contact
    #[arg(long, requires = "test_price", value_parser = within(PRICE))]
    distancing_price: Option<f64>,
    /// The most contacts that could be traced
    #[arg(long, default_value = "1", requires = "tracing_price", value_parser = within(SHARE))]
    most_traced: f64,
    /// The most contacts that could be prevented
    #[arg(long, default_value = "1", requires = "distancing_price", value_parser = within(SHARE))]
    most_distancing: f64,
    /// Show the testing need of every preset disease
    #[arg(long, conflicts_with_all = ["spread", "disease", "out"])]
    list: bool,
    /// Write the report, and the scenario that checks the plan: to a folder, or beside this .toml file
    #[arg(long, value_name = "PATH")]
    out: Option<PathBuf>,
    /// Replace that scenario if it exists
    #[arg(long)]
    force: bool,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
}

impl Arguments {
    pub fn question(&self) -> PlannerInputs {
        PlannerInputs {
            disease: self.disease.clone(),
            r0: self.r0,
            contacts: self.contacts,
            transmission: self.transmission,
            growth_rate: self.growth_rate,
            doubling_days: self.doubling_days,
            masks: self.masks,
            immune: self.immune,
            infectious_days: self.infectious_days,
            traced: self.traced,
            sensitivity: self.sensitivity,
            testing: self.testing,
            people: self.people,
            test_price: self.test_price,
            tracing_price: self.tracing_price,
            distancing_price: self.distancing_price,
            most_traced: self.most_traced,
            most_distancing: self.most_distancing,
        }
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
    let plan = arguments.question().plan()?;
    plan.warnings.iter().for_each(|warning| console::tell(&format!("warning: {warning}")));
    let check = if arguments.out.is_some() {
        Check::of(&plan, None)
    } else {
        Check::if_counted(&plan, None)
    };
    if let Some(path) = &arguments.out {
        write_scenario(path, &check::scenario(&plan), arguments.force)?;
        write_report(path, &page::report(&plan, &check))?;
    }
    console::print(&if arguments.json {
        format!("{:#}", report::as_json(&plan, &check))
    } else {
        report::in_words(&plan, &check)
    })
}

/// It replaces only an earlier plan, so that no study's report is lost.
fn write_report(place: &Path, html: &str) -> Result<()> {
    let paths = match place.extension().is_some_and(|extension| extension == "toml") {
        true => ["html", "plan.html"].map(|extension| place.with_extension(extension)),
        false => ["report.html", "plan.html"].map(|name| place.join(name)),
    };
    let Some(path) = paths.iter().find(|path| !path.exists() || is_a_plan(path)) else {
        console::tell(&format!(
            "No report was written, because {} is another file.",
            paths[0].display()
        ));
        return Ok(());
    };
    Draft::write(path.clone(), &|out| out.write_all(html.as_bytes()))?.publish()?;
    console::tell(&format!("The report is {}", path.display()));
    Ok(())
}
