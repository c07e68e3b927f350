//! The finding: what to do, why, and how far to trust it. It is worked out here once, and the
//! terminal, the report, the app and the JSON all show that.

pub mod account;
pub mod advice;
pub mod bills;
mod caveats;
pub mod field;
mod headline;
mod horizon;
mod instructions;
pub mod judgement;
mod supplies;
mod sureness;
mod unpriced;
pub mod voice;

use serde_json::{Value, json};

use super::numbers::{counted, plain};
use crate::engines::outcome::Outcome;
use crate::results::{PolicyResult, Results};
use account::Weekly;
use advice::Advice;
use bills::BreakEven;
use caveats::Caveat;
use field::Candidate;
use horizon::Verdict;
use instructions::day_in_words;
use judgement::Judgement;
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

pub fn notice(results: &Results) -> Option<String> {
    unless_blank(&results.settings.report.notice)
}

pub fn unless_blank(text: &Option<String>) -> Option<String> {
    text.clone().filter(|text| !text.trim().is_empty())
}

pub fn scope(results: &Results) -> String {
    let settings = &results.settings;
    let range = |of: &dyn Fn(&PolicyResult) -> f64, one: &str, many: &str| {
        let all = results.policies.iter().map(of);
        match all
            .fold((f64::MAX, 0.0f64), |(least, most), count| (least.min(count), most.max(count)))
        {
            (least, most) if least < most => format!("{} to {} {many}", plain(least), plain(most)),
            (_, most) => counted(most, one, many),
        }
    };
    let is_varied = results.varied_keys().contains(&"population.size");
    let people = |one: &PolicyResult| {
        if is_varied { results.extent_of(one).1 } else { results.population.into() }
    };
    let runs = results.runs_of_each();
    let scope = format!(
        "{}, {}, {} of each policy, seed {}",
        range(&people, "person", settings.report.people.as_deref().unwrap_or("people")),
        range(&|one| results.extent_of(one).0, "day", "days"),
        counted(runs as f64, "run", "runs"),
        settings.seed
    );
    match results.today() {
        0 => scope,
        today => format!(
            "{scope}. Each policy takes over on {}, and the totals count from {}.",
            day_in_words(settings, today + 1),
            // Day 0 is only the state in which day 1 begins, and has no date of its own.
            day_in_words(settings, settings.start_date.map_or(0, |_| 1))
        ),
    }
}

impl<'a> Finding<'a> {
    pub fn of(results: &'a Results) -> Self {
        let judgement = Judgement::of(results);
        let Advice { to_do, others } = Advice::of(&judgement);
        let subject = &judgement.field.candidates[judgement.subject()];
        let it = if judgement.is_advised() {
            "it".to_owned()
        } else {
            Voice(results).candidate(subject)
        };
        let infected = |one: &Candidate| one.mean(Outcome::Infected);
        let prevents =
            judgement.yardstick().is_some_and(|other| infected(other) > infected(subject));
        let total = |sentences: fn(&Judgement) -> Vec<String>| {
            if judgement.has_totals() { sentences(&judgement) } else { Vec::new() }
        };
        let how_sure = if judgement.has_totals() {
            sureness::how_sure(&judgement)
        } else {
            Vec::from_iter(sureness::why_so_many_runs(&judgement))
        };
        let parts = [
            ("what_to_do", "What to do".to_owned(), to_do),
            (
                "advice",
                "Whatever you choose".to_owned(),
                Vec::from_iter(unless_blank(&results.settings.report.advice)),
            ),
            (
                "prevents",
                format!("What {it} {}", if prevents { "prevents" } else { "leads to" }),
                total(account::prevents),
            ),
            ("takes", format!("What {it} takes"), total(account::takes)),
            ("costs", format!("What {it} costs"), total(account::costs)),
            ("how_sure", "How sure this is".to_owned(), how_sure),
            (
                "what_would_change",
                "What would change the answer".to_owned(),
                sureness::what_would_change(&judgement),
            ),
            (
                "other_policies",
                if judgement.has_totals() { "The other policies" } else { "The policies" }
                    .to_owned(),
                others,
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
        let tied = self.judgement.tied_policies().into_iter().filter(|_| is_named);
        let tied = Vec::from_iter(tied.map(|index| field.candidates[index].name()));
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
        if let Some(notice) = notice(results) {
            finding["notice"] = notice.into();
        }
        if let Some(standing) = results.standing() {
            finding["automatic_runs"] = standing.name().into();
        }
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
                _ => None,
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
