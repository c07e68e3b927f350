//! Whether a longer run would change the winner.

use super::field::{Candidate, Field, by_run};
use crate::results::{Difference, Kind, Longer, PolicyResult, Results, Summary};
use crate::scenario::Day;
use crate::study::search::{Constraint, MOST_MISJUDGED};

pub struct Horizon {
    pub extra_days: Day,
    pub runs: usize,
    pub verdict: Verdict,
}

/// Each index is a candidate's.
#[derive(Clone, PartialEq)]
pub enum Verdict {
    Holds,
    /// The leader was clearly ahead of this one, and these runs do not show that it still is.
    Unclear(usize),
    Overtaken {
        by: usize,
        is_sure: bool,
    },
    /// A search's winner no longer keeps to this.
    BreaksLimit(String),
}

impl Horizon {
    pub fn of(results: &Results, field: &Field) -> Option<Self> {
        let longer = results.longer.as_ref()?;
        let (leader, is_search) = (field.leader(), matches!(results.kind, Kind::Search(_)));
        let later = |one: &Candidate| {
            by_run(one.results.iter().map(|(_, index)| &longer.policies[*index]), field.goal)
        };
        let (now, then) = (leader.values(field.goal), later(leader));
        let mut leads = Vec::new();
        for (index, rival) in field.candidates.iter().enumerate().skip(1) {
            // A search's other settings of the same policy are only its winner's near neighbours.
            if !(is_search && rival.name() == leader.name()) {
                let lead = |theirs: Vec<f64>, ours: &[f64]| {
                    Vec::from_iter(theirs.iter().zip(ours).map(|(a, b)| a - b))
                };
                let (short, long) =
                    (lead(rival.values(field.goal), &now), lead(later(rival), &then));
                leads.push((index, Leads::of(&short, &long, leader.is_deterministic())));
            }
        }
        leads.sort_by(|one, other| one.1.later.mean.total_cmp(&other.1.later.mean));
        let overtaken = leads.iter().find(|(_, lead)| lead.is_lost()).map(|(by, lead)| {
            Verdict::Overtaken { by: *by, is_sure: !lead.later.is_within_noise() }
        });
        let unclear = leads
            .iter()
            .find(|(_, lead)| lead.later.is_within_noise() && !lead.now.is_within_noise());
        let verdict = (broken_limit(results, longer).map(Verdict::BreaksLimit))
            .or(overtaken)
            .unwrap_or(unclear.map_or(Verdict::Holds, |(rival, _)| Verdict::Unclear(*rival)));
        let has_point = !leads.is_empty() || verdict != Verdict::Holds;
        has_point.then_some(Self { extra_days: longer.extra_days, runs: then.len(), verdict })
    }

    pub fn is_too_short(&self) -> bool {
        matches!(self.verdict, Verdict::Overtaken { .. } | Verdict::BreaksLimit(_))
    }
}

/// The leader's lead over one rival.
struct Leads {
    now: Difference,
    /// What the extra days add to it.
    change: Difference,
    later: Difference,
}

impl Leads {
    /// Only the first runs went on, so they give the change, and all runs what it is added to.
    fn of(short: &[f64], long: &[f64], is_exact: bool) -> Self {
        let estimate = |values: &mut dyn Iterator<Item = f64>| {
            let Summary { mean, se, runs, .. } = Summary::of(values);
            Difference { mean, se: if is_exact { 0.0 } else { se }, runs }
        };
        let (now, change) = (
            estimate(&mut short.iter().copied()),
            estimate(&mut long.iter().zip(short).map(|(long, short)| long - short)),
        );
        // The two covary only through the runs that they share.
        let shared = change.runs as f64 / now.runs as f64;
        let own = estimate(&mut long.iter().copied());
        let se = (shared * own.se.powi(2) + (1.0 - shared) * change.se.powi(2)).sqrt();
        Self {
            now,
            change,
            later: Difference { mean: now.mean + change.mean, se, runs: change.runs },
        }
    }

    /// A lead that was within noise all along has not been lost by the extra days.
    fn is_lost(&self) -> bool {
        let was_real = !self.now.is_within_noise() && self.now.mean > 0.0;
        self.later.mean < 0.0
            && self.change.mean < 0.0
            && (!self.later.is_within_noise() || (was_real && !self.change.is_within_noise()))
    }
}

/// With imports, any total passes its limit in the end, so only an outbreak that was put off counts.
fn broken_limit(results: &Results, longer: &Longer) -> Option<String> {
    let Kind::Search(search) = &results.kind else { return None };
    let (short, long) = (&results.policies[0], &longer.policies[0]);
    let is_broken = |limit: &Constraint| {
        let [before, after] = [short, long].map(|result: &PolicyResult| {
            limit
                .statistic
                .estimate(result.values(limit.statistic.outcome).take(long.batch.outcomes.len()))
        });
        limit.statistic.outcome.measures_illness()
            && limit.is_upper()
            && limit.shortfall(after, 0.0) > 0.0
            && after.value > (1.0 + MOST_MISJUDGED) * before.value
    };
    let met = search
        .verdicts
        .iter()
        .filter(|one| one.is_met && results.settings.population.imports.is_none());
    met.filter_map(|one| Constraint::parse(&one.constraint).ok())
        .find(is_broken)
        .map(|limit| limit.text)
}
