//! The finding: what to do, why, and how far to trust it. It is worked out here once, and the
//! terminal, the report, the app and the JSON all show that.

pub mod account;
pub mod bills;
mod caveats;
pub mod field;
mod headline;
mod horizon;
mod instructions;
pub mod judgement;
mod sureness;
pub mod voice;

use serde_json::{Value, json};

use super::numbers::{counted, plain};
use crate::results::Results;
use account::Weekly;
use bills::BreakEven;
use caveats::Caveat;
use horizon::Verdict;
use judgement::{Judgement, Obstacle};
use voice::Voice;

pub struct Finding<'a> {
    pub judgement: Judgement<'a>,
    pub headline: String,
    /// Only those that have something to say.
    pub parts: Vec<Part>,
    pub caveats: Vec<Caveat>,
}

pub struct Part {
    /// Its member of the JSON.
    pub name: &'static str,
    pub heading: String,
    pub sentences: Vec<String>,
}

pub fn title(results: &Results) -> &str {
    results.settings.title.as_deref().unwrap_or("Policy comparison")
}

pub fn scope(results: &Results) -> String {
    let settings = &results.settings;
    let runs = results.policies.iter().map(|policy| policy.batch.outcomes.len()).max().unwrap_or(0);
    let people = match &settings.report.people {
        Some(name) => format!("{} {name}", plain(results.population.into())),
        None => counted(results.population, "person", "people"),
    };
    let [days, runs] = [counted(settings.days, "day", "days"), counted(runs as f64, "run", "runs")];
    let scope = format!("{people}, {days}, {runs} of each policy, seed {}", settings.seed);
    match results.today() {
        0 => scope,
        today => format!(
            "{scope}. Each policy takes over on day {}, and the totals count from day 0.",
            today + 1
        ),
    }
}

impl<'a> Finding<'a> {
    pub fn of(results: &'a Results) -> Self {
        let judgement = Judgement::of(results);
        let (to_do, is_advised) = what_to_do(&judgement);
        let subject = &judgement.field.candidates[judgement.subject()];
        let it = if is_advised { "it".to_owned() } else { Voice(results).candidate(subject) };
        let has_totals =
            !matches!(judgement.obstacle, Some(Obstacle::RunsStopped | Obstacle::PoorFit));
        let total = |sentences: fn(&Judgement) -> Vec<String>| {
            if has_totals { sentences(&judgement) } else { Vec::new() }
        };
        let parts = [
            ("what_to_do", "What to do".to_owned(), to_do),
            ("prevents", format!("What {it} prevents"), total(account::prevents)),
            ("takes", "What it takes".to_owned(), total(account::takes)),
            ("costs", "What it costs".to_owned(), total(account::costs)),
            ("how_sure", "How sure this is".to_owned(), total(sureness::how_sure)),
            (
                "what_would_change",
                "What would change the answer".to_owned(),
                sureness::what_would_change(&judgement),
            ),
        ];
        let parts = parts.into_iter().filter(|(.., sentences)| !sentences.is_empty());
        Self {
            headline: headline::of(&judgement).join(" "),
            parts: parts
                .map(|(name, heading, sentences)| Part { name, heading, sentences })
                .collect(),
            caveats: caveats::of(&judgement),
            judgement,
        }
    }

    pub fn to_json(&self) -> Value {
        let Judgement { results, field, bills, horizon, .. } = &self.judgement;
        let (leader, is_named) = (field.leader(), self.judgement.obstacle.is_none());
        let point =
            |index: usize| Value::from_iter(field.candidates[index].choices.iter().cloned());
        let mut tied = Vec::new();
        for name in self.judgement.tied.iter().map(|&index| field.candidates[index].name()) {
            if is_named && name != leader.name() && !tied.contains(&name) {
                tied.push(name);
            }
        }
        let break_evens = |is_same_policy: bool| {
            let entry = |one: &BreakEven| {
                let mut entry = json!({ "key": one.price.key, "value": one.value, "then": field.candidates[one.then].name() });
                if !field.candidates[one.then].choices.is_empty() {
                    entry["point"] = point(one.then);
                }
                entry
            };
            Value::from_iter(
                self.judgement
                    .break_evens
                    .iter()
                    .filter(|one| one.is_same_policy == is_same_policy)
                    .map(entry),
            )
        };
        let caveats =
            self.caveats.iter().map(|caveat| json!({ "kind": caveat.kind, "text": caveat.text }));
        let mut finding = json!({
            "best": is_named.then(|| leader.name()),
            "ranked_by": self.judgement.search().map_or(field.goal.name(), |search| &search.goal),
            "tied": tied,
            "break_even": break_evens(false),
            "caveats": Value::from_iter(caveats),
            "headline": self.headline,
            "text": Value::from_iter(self.parts.iter().map(|part| (part.name, part.sentences.clone()))),
        });
        if is_named {
            let Weekly { tests, contacts, doses, staff_hours, days_away } =
                Weekly::of(results, leader);
            finding["point"] = point(0);
            finding["weekly"] = json!({ "tests": tests, "contacts": contacts, "doses": doses, "staff_hours": staff_hours, "days_away": days_away });
            finding["cost_by_cause"] = bills.by_cause(field, 0).into_iter().collect();
            finding["break_even_settings"] = break_evens(true);
        }
        if let Some(horizon) = horizon {
            let winner = match horizon.verdict {
                Verdict::Holds => Some(leader.name()),
                Verdict::Overtaken { by, .. } => Some(field.candidates[by].name()),
                Verdict::Unclear(_) | Verdict::BreaksLimit(_) => None,
            };
            finding["longer"] =
                json!({ "extra_days": horizon.extra_days, "runs": horizon.runs, "ahead": winner });
        }
        if is_named && !self.judgement.showings.is_empty() {
            let entry = |(at, showing): (usize, &field::Showing)| {
                json!({
                    "situation": Value::from_iter(field.situations[at].iter().cloned()),
                    "by": field.candidates[showing.winner].name(), "point": point(showing.winner), "regret": showing.gap.mean,
                })
            };
            let beaten = Value::from_iter(self.judgement.defeats().map(entry));
            finding["robustness"] =
                json!({ "situations": field.situations.len(), "beaten": beaten });
        }
        finding
    }
}

/// Also says whether the subject is what is advised.
fn what_to_do(judgement: &Judgement) -> (Vec<String>, bool) {
    let (results, field, voice) = (judgement.results, &judgement.field, Voice(judgement.results));
    let steps = |index: usize| {
        let one = &field.candidates[index];
        instructions::of(&results.settings_at(&one.first().point), one.name(), results.today())
    };
    let meaning = |index: usize| {
        format!("{} means: {}", voice.candidate(&field.candidates[index]), steps(index).join(" "))
    };
    let horizon = judgement.horizon.as_ref().filter(|horizon| horizon.is_too_short());
    let advice = match (judgement.obstacle, horizon) {
        (Some(Obstacle::PoorFit), _) => {
            return (
                vec![
                    "Mend the model or the counts, and fit again. The caveat says where to look."
                        .to_owned(),
                ],
                false,
            );
        }
        (Some(Obstacle::MissesLimits), _) => {
            "Do not rely on this policy to keep within your limits.".to_owned()
        }
        _ if !judgement.has_choice() && judgement.search().is_none() => {
            return (vec![meaning(0)], false);
        }
        (Some(Obstacle::RunsStopped), _) => {
            "To weigh the policies' costs, remove `stop_at_infected`.".to_owned()
        }
        (Some(Obstacle::IllnessIsFree), _) => {
            "Say what it is worth to avoid an infection, and run this again.".to_owned()
        }
        (None, Some(horizon)) => {
            let advice =
                "Decide how far ahead matters to you, and run this again for that long.".to_owned();
            let rival =
                if let Verdict::Overtaken { by, .. } = horizon.verdict { Some(by) } else { None };
            return ([advice, meaning(0)].into_iter().chain(rival.map(meaning)).collect(), false);
        }
        (None, None) => {
            let other = judgement
                .tied
                .iter()
                .find(|&&rival| field.candidates[rival].name() != field.leader().name());
            return match other {
                Some(&rival) => (
                    vec![
                        "Either will do, as far as these runs show.".to_owned(),
                        meaning(0),
                        meaning(rival),
                    ],
                    false,
                ),
                None => (steps(0), true),
            };
        }
    };
    (vec![advice, meaning(judgement.subject())], false)
}
