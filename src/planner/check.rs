//! Tries a plan on individuals, in a population that can run out of people to infect.

use std::cmp::Ordering;

use serde_json::{Value, json};

use super::formulas::{Plan, Setting};
use crate::engines::outcome::Outcome;
use crate::report::numbers::{about, counted, give_or_take, percent, plain, with_decimals};
use crate::results::{PolicyResult, Summary};
use crate::scenario::Scenario;
use crate::study::{Options, run};

const USUAL_PEOPLE: u32 = 1000;
/// A plan that holds among this many holds among more, and the check stays quick.
const MOST_PEOPLE: u32 = 5000;
const PEOPLE_IN_ALL_RUNS: u32 = 500_000;
/// The run's length, in infectious periods.
const PERIODS: f64 = 8.0;

/// Chance gives a gap of this many standard errors, one way, in under one check in a thousand.
const CLEAR_ERRORS: f64 = 3.2;

/// The error says why there is none.
pub type Checked = Result<Check, String>;

pub struct Check {
    people: u32,
    first_cases: u32,
    days: i32,
    runs: u32,
    /// False if the plan's testing is everyone daily, and known to be too little.
    is_enough: bool,
    is_tested: bool,
    is_wrong_tool: bool,
    planned: Trial,
    untested: Trial,
    late: Trial,
}

struct Trial {
    r: Summary,
    infected: Summary,
}

impl Trial {
    fn of(result: &PolicyResult) -> Self {
        Self { r: result.summarise(Outcome::R), infected: result.summarise(Outcome::Infected) }
    }

    /// The plan aims at an R of exactly 1, so only a gap that chance would hardly ever give counts.
    fn against_one(&self) -> Ordering {
        let gap = self.r.mean - 1.0;
        if gap.abs() > CLEAR_ERRORS * self.r.se.max(0.0) {
            gap.total_cmp(&0.0)
        } else {
            Ordering::Equal
        }
    }

    fn holds(&self) -> bool {
        self.against_one() != Ordering::Greater
    }

    fn r_in_words(&self) -> String {
        give_or_take(self.r.mean, self.r.margin())
    }
}

fn people_and_first_cases(plan: &Plan) -> (u32, u32) {
    let people = plan.people.unwrap_or(USUAL_PEOPLE).min(MOST_PEOPLE);
    (people, (people / 100).clamp(1, 10))
}

pub fn scenario(plan: &Plan) -> String {
    let Setting { r0, immune, infectious_days, traced, sensitivity } = plan.setting;
    let ((size, first_cases), planned) =
        (people_and_first_cases(plan), plan.setting.min_testing().unwrap_or(1.0));
    let policy = |(name, title, factor, delay): (&str, &str, f64, u32)| {
        // Whole tests, rounded up, since fewer would not be enough.
        let tests = (f64::from(size) * (planned * factor).min(1.0) - 1e-9).ceil();
        let mut table = format!("\n[policies.{name}]\ntitle = \"{title}\"\n");
        if tests > 0.0 {
            table += &format!(
                "screening.per_day = {tests}\ntests = {{ sensitivity = {sensitivity}, detect_after_days = 1, delay_days = {delay} }}\nisolation.until_recovered = true\n"
            );
        }
        if tests > 0.0 && traced > 0.0 {
            table += &format!(
                "tracing = {{ recall = {traced}, window_days = {}, action = \"test\", test = \"perfect\", recursive = false }}\n",
                1 + delay
            );
        }
        table
    };
    let policies = [
        ("planned", "The plan", 1.0, 0),
        ("results-a-day-late", "The plan, with results a day late", 1.0, 1),
        ("a-fifth-less", "A fifth fewer tests", 0.8, 0),
        ("a-fifth-more", "A fifth more tests", 1.2, 0),
    ];
    let policies: String =
        policies.into_iter().take(if planned > 0.0 { 4 } else { 1 }).map(policy).collect();
    let tracing = if planned > 0.0 && traced > 0.0 {
        "\n# The plan assumes that tracing removes at once those whom a found case has just infected.\n[test_types.perfect]\n"
    } else {
        ""
    };
    format!(
        "# Checks a testing plan, under its own assumptions. With `planned`, R should be about 1 or less.

title = \"Checking a testing plan\"
days = {}
runs = {}

[population]
size = {size}  # at most {MOST_PEOPLE} are simulated
initial_infectious = {first_cases}
initial_immune = \"{:.4}%\"

[disease]
r0 = {r0}
latent_days = 0
infectious_days = {{ dist = \"geometric\", mean = {infectious_days} }}

[contacts.community]
kind = \"random\"
per_day = {}  # only R0 matters to the plan
{tracing}
[policies.none]
title = \"No testing\"
{policies}",
        (PERIODS * infectious_days).ceil().clamp(30.0, 730.0),
        (PEOPLE_IN_ALL_RUNS / size).clamp(200, 1000),
        100.0 * immune.min(1.0 - f64::from(first_cases) / f64::from(size)),
        (r0 / infectious_days).ceil().max(10.0).min(f64::from(size - 1)),
    )
}

impl Check {
    /// Without a head count, the closed forms stand alone and take no time.
    pub fn if_counted(plan: &Plan, threads: Option<usize>) -> Checked {
        plan.people.ok_or("it needs the number of people, as --people".to_owned())?;
        Self::of(plan, threads)
    }

    /// Some plans cannot be simulated, as when a case would meet more people than there are.
    pub fn of(plan: &Plan, threads: Option<usize>) -> Checked {
        let is_tested = plan.setting.min_testing() != Some(0.0);
        let names = ["none", "planned", if is_tested { "results-a-day-late" } else { "planned" }];
        let options = Options {
            policies: names.map(str::to_owned).into(),
            threads,
            daily: false,
            ..Options::default()
        };
        let results =
            Scenario::from_text(&scenario(plan)).and_then(|scenario| run(&scenario, &options));
        let results = results.map_err(|error| error.parts().0.to_owned())?;
        let [untested, planned, late] = names.map(|name| results.policy(name).map(Trial::of));
        let ((people, first_cases), missing) =
            (people_and_first_cases(plan), || "a policy was not run".to_owned());
        Ok(Self {
            people,
            first_cases,
            days: results.settings.days,
            runs: results.settings.runs,
            is_tested,
            is_wrong_tool: plan.is_wrong_tool(),
            is_enough: plan.setting.min_testing().is_some(),
            planned: planned.ok_or_else(missing)?,
            untested: untested.ok_or_else(missing)?,
            late: late.ok_or_else(missing)?,
        })
    }

    /// `None` if that would mislead, or the check cannot tell.
    pub fn has_passed(&self) -> Option<bool> {
        match self.is_enough && self.planned.holds() {
            true if self.is_wrong_tool || self.is_blind() => None,
            holds => Some(holds),
        }
    }

    /// Whether even no testing holds, as it does when too few are left to infect.
    fn is_blind(&self) -> bool {
        self.is_tested && self.untested.holds()
    }

    /// The verdict first.
    pub fn sentences(&self) -> Vec<String> {
        let (planned, r) = (&self.planned, self.planned.r_in_words());
        let (is_tested, level) = (self.is_tested, planned.against_one() == Ordering::Equal);
        let mut sentences = vec![match (self.has_passed(), self.is_enough) {
            (Some(true), _) if level => format!(
                "The plan passed: under its assumptions, each case infects about one other, as planned ({r})."
            ),
            (Some(true), _) => format!(
                "The plan passed: under its assumptions, each case infects {r} others, so cases fall."
            ),
            (Some(false), true) => format!(
                "The plan failed: each case infects {r} others, so cases grow. Test more than this."
            ),
            (Some(false), false) => format!(
                "The plan failed: with everyone tested daily, each early case still infects {r} others."
            ),
            (None, _) if self.is_wrong_tool => format!(
                "Do not rely on this plan: it holds only on paper, where each case infects {r} others."
            ),
            (None, _) => format!(
                "The check cannot tell: so few can be infected here that even with no testing a case infects only {} others.",
                self.untested.r_in_words()
            ),
        }];
        let without = if is_tested {
            format!(", against {} with no testing", about(self.untested.infected.mean))
        } else {
            String::new()
        };
        sentences.push(format!(
            "In {} outbreaks among {} people, each from {}, {} were infected on average within {} days ({} of people){without}. One outbreak in 20 reached {} or more.",
            plain(self.runs.into()),
            plain(self.people.into()),
            counted(self.first_cases, "case", "cases"),
            about(planned.infected.mean),
            self.days,
            percent(planned.infected.mean / f64::from(self.people)),
            with_decimals(planned.infected.q95, 0)
        ));
        if self.has_passed() == Some(true) && is_tested {
            let verdict = match self.late.r.mean - 1.0 {
                _ if !self.late.holds() => "it fails, so test more",
                excess if excess > self.late.r.margin() => "it probably fails, so test more",
                excess if excess > 0.0 => "it may fail, so leave a margin",
                _ => "it probably still holds",
            };
            sentences.push(format!(
                "If results take a day, {verdict}: each case infects {}, and {} are infected.",
                self.late.r_in_words(),
                about(self.late.infected.mean)
            ));
        }
        sentences
    }

    pub fn to_json(&self) -> Value {
        let trial = |Trial { r, infected }: &Trial| {
            json!({
                "r": r.mean, "r_se": r.se, "infected": infected.mean, "infected_q95": infected.q95,
                "infected_share": infected.mean / f64::from(self.people),
            })
        };
        json!({
            "passed": self.has_passed(), "verdict": self.sentences()[0], "people": self.people, "days": self.days, "runs": self.runs,
            "planned": trial(&self.planned), "none": trial(&self.untested), "results_a_day_late": trial(&self.late),
        })
    }
}

pub fn in_words(check: &Checked) -> Vec<String> {
    check
        .as_ref()
        .map_or_else(|why| vec![format!("The plan was not checked: {why}.")], Check::sentences)
}
