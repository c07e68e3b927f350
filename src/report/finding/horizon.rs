//! Whether a longer run would change the winner.

use super::field::{Candidate, Field, by_run};
use crate::engines::outcome::Outcome;
use crate::results::{Difference, Kind, Longer, PolicyResult, Results, Summary};
use crate::scenario::Day;
use crate::study::search::{Constraint, MOST_MISJUDGED};

/// The share of the goal by which other settings of a search's winner must beat it to matter.
const NEIGHBOURS_TRIFLE: f64 = 0.05;
/// An outbreak has barely begun if the days after the last have this many times the infections a day.
const GATHERING: f64 = 2.0;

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
        gap: f64,
        is_sure: bool,
    },
    /// A search chose its settings before the outbreak got going: the infections within its days, and after.
    BarelyBegun(f64, f64),
    /// A search's winner no longer keeps to this.
    BreaksLimit(String),
}

impl Horizon {
    pub fn of(results: &Results, field: &Field) -> Option<Self> {
        let (longer, leader) = (results.longer.as_ref()?, field.leader());
        let later = |one: &Candidate| {
            by_run(one.results.iter().map(|(_, index)| &longer.policies[*index]), field.goal)
        };
        let (now, then) = (leader.values(field.goal), later(leader));
        let lead = |theirs: Vec<f64>, ours: &[f64]| {
            Vec::from_iter(theirs.iter().zip(ours).map(|(a, b)| a - b))
        };
        let over = |(index, rival): (usize, &Candidate)| {
            let (short, long) = (lead(rival.values(field.goal), &now), lead(later(rival), &then));
            (index, Leads::of(&short, &long, leader))
        };
        let mut leads = Vec::from_iter(field.candidates.iter().enumerate().skip(1).map(over));
        leads.sort_by(|one, other| one.1.later.mean.total_cmp(&other.1.later.mean));
        // A search's near neighbours swap places over trifles.
        let is_neighbour = |rival: usize| {
            matches!(results.kind, Kind::Search(_))
                && field.candidates[rival].name() == leader.name()
        };
        let trifle = NEIGHBOURS_TRIFLE * Summary::of(then.iter().copied()).mean.abs();
        leads.retain(|(rival, lead)| !is_neighbour(*rival) || lead.later.mean < -trifle);
        let overtaken =
            leads.iter().find(|(_, lead)| lead.is_lost()).map(|(by, lead)| Verdict::Overtaken {
                by: *by,
                gap: -lead.later.mean,
                is_sure: !lead.later.is_within_noise(),
            });
        let unclear = leads
            .iter()
            .find(|(_, lead)| lead.later.is_within_noise() && !lead.now.is_within_noise());
        let verdict = (broken_limit(results, longer).map(Verdict::BreaksLimit))
            .or(overtaken)
            .or_else(|| barely_begun(results, longer))
            .unwrap_or(unclear.map_or(Verdict::Holds, |(rival, _)| Verdict::Unclear(*rival)));
        let says_anything = field.candidates.len() > 1 || matches!(results.kind, Kind::Search(_));
        says_anything.then_some(Self { extra_days: longer.extra_days, runs: then.len(), verdict })
    }

    pub fn is_too_short(&self) -> bool {
        !matches!(self.verdict, Verdict::Holds | Verdict::Unclear(_))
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
    fn of(short: &[f64], long: &[f64], leader: &Candidate) -> Self {
        let (is_exact, looks) = (leader.is_deterministic(), leader.first().looks);
        let estimate = |values: &mut dyn Iterator<Item = f64>| {
            let Summary { mean, se, runs, .. } = Summary::of(values);
            Difference { mean, se: if is_exact { 0.0 } else { se }, runs, looks }
        };
        let (now, change) = (
            estimate(&mut short.iter().copied()),
            estimate(&mut long.iter().zip(short).map(|(long, short)| long - short)),
        );
        // The two covary only through the runs that they share.
        let shared = change.runs as f64 / now.runs as f64;
        let own = estimate(&mut long.iter().copied());
        let se = (shared * own.se.powi(2) + (1.0 - shared) * change.se.powi(2)).sqrt();
        Self { now, change, later: Difference { mean: now.mean + change.mean, se, ..change } }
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

/// A search keeps too few of its candidates to say which would win later, but weak settings show.
fn barely_begun(results: &Results, longer: &Longer) -> Option<Verdict> {
    let (short, long) = (&results.policies[0], &longer.policies[0]);
    let within = || short.values(Outcome::Infected).take(long.batch.outcomes.len());
    let after = || long.values(Outcome::Infected).zip(within()).map(|(all, within)| all - within);
    let as_before = GATHERING * f64::from(longer.extra_days) / f64::from(results.settings.days);
    let excess = Difference::between(after(), within().map(|count| as_before * count));
    let is_clear = short.is_deterministic || !excess.is_within_noise();
    let has_settings = matches!(results.kind, Kind::Search(_)) && !short.point.is_empty();
    (has_settings && excess.mean > 0.0 && is_clear)
        .then(|| Verdict::BarelyBegun(Summary::of(within()).mean, Summary::of(after()).mean))
}
