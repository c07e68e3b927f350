//! All that the finding rests on, before any of it is put in words.

use super::bills::{Bills, BreakEven};
use super::field::{Candidate, Field, Showing};
use super::horizon::Horizon;
use crate::engines::outcome::Outcome;
use crate::results::prices::Price;
use crate::results::{Kind, Results, SearchResult};
use crate::study::search::Constraint;

const ROUGH: f64 = 0.3;

/// Why no policy can fairly be named.
#[derive(Clone, Copy, PartialEq)]
pub enum Obstacle {
    PoorFit,
    MissesLimits,
    RunsStopped,
    IllnessIsFree,
}

pub struct Judgement<'a> {
    pub results: &'a Results,
    pub field: Field<'a>,
    pub bills: Bills,
    pub break_evens: Vec<BreakEven>,
    /// The prices in use that have no break-even worked out.
    pub unexamined: Vec<Price>,
    pub horizon: Option<Horizon>,
    /// The candidates that cannot be told from the leader.
    pub tied: Vec<usize>,
    /// The leader's, if there is a choice and more than one situation.
    pub showings: Vec<Showing>,
    pub obstacle: Option<Obstacle>,
}

impl<'a> Judgement<'a> {
    pub fn of(results: &'a Results) -> Self {
        let field = Field::of(results);
        let bills = Bills::of(results, &field);
        let (break_evens, unexamined) = bills.break_evens(&field);
        let is_spread = field.candidates.len() > 1 && field.situations.len() > 1;
        let mut judgement = Self {
            results,
            break_evens,
            unexamined,
            horizon: Horizon::of(results, &field),
            tied: field.close_rivals(),
            showings: if is_spread { field.showings(1).swap_remove(0) } else { Vec::new() },
            obstacle: None,
            field,
            bills,
        };
        if let Some(search) = judgement.search() {
            // Its goal may be a quantile, and its near neighbours say nothing of a price.
            let is_close = |one: &Candidate| search.runners_up.contains(&one.results[0].1);
            let all = &judgement.field.candidates;
            judgement.tied = (1..all.len()).filter(|&index| is_close(&all[index])).collect();
            let is_by_mean_cost = search.is_feasible && judgement.is_by_mean_cost();
            judgement.break_evens.retain(|one| is_by_mean_cost && !one.is_same_policy);
        }
        let obstacles = [
            (results.fit.as_ref().is_some_and(|fit| !fit.faults().is_empty()), Obstacle::PoorFit),
            (judgement.search().is_some_and(|search| !search.is_feasible), Obstacle::MissesLimits),
            (
                results.share_stopped() > 0.0 && !judgement.field.goal.is_whole_when_stopped(),
                Obstacle::RunsStopped,
            ),
            (results.share_stopped() > 0.0 && judgement.search().is_none(), Obstacle::RunsStopped),
            (!judgement.illness_counts(), Obstacle::IllnessIsFree),
        ];
        judgement.obstacle =
            obstacles.into_iter().find_map(|(applies, one)| applies.then_some(one));
        judgement
    }

    pub fn search(&self) -> Option<&'a SearchResult> {
        if let Kind::Search(search) = &self.results.kind { Some(search) } else { None }
    }

    pub fn is_by_mean_cost(&self) -> bool {
        self.field.goal == Outcome::Cost
            && self.search().is_none_or(|search| ["cost", "cost.mean"].contains(&&search.goal[..]))
    }

    pub fn limits(&self) -> Vec<Constraint> {
        let verdicts = self.search().into_iter().flat_map(|search| &search.verdicts);
        verdicts.filter_map(|verdict| Constraint::parse(&verdict.constraint).ok()).collect()
    }

    pub fn is_illness_limited(&self) -> bool {
        self.limits().iter().any(|limit| {
            limit.statistic.outcome.measures_illness()
                && limit.is_upper()
                && !limit.is_idle(&self.results.settings, self.results.population)
        })
    }

    /// Whether illness is priced, limited, or what a search was told to minimise.
    pub fn illness_counts(&self) -> bool {
        let goal = self.field.goal;
        (goal == Outcome::Cost && self.bills.weigh_illness(&self.field))
            || (self.search().is_some() && goal.measures_illness())
            || self.is_illness_limited()
    }

    /// Whether the runs' totals can be believed.
    pub fn has_totals(&self) -> bool {
        !matches!(self.obstacle, Some(Obstacle::RunsStopped | Obstacle::PoorFit))
    }

    /// Whether the runs are too few even to call a tie: the lead is not known to within a large share of the goal.
    pub fn is_too_rough(&self) -> bool {
        let (field, leader) = (&self.field, self.field.leader());
        let is_rough = |&rival: &usize| {
            let margin = field.candidates[rival].minus(leader, field.goal).margin();
            margin.is_nan() || margin > ROUGH * leader.score.midpoint(field.candidates[rival].score)
        };
        self.search().is_none() && self.tied.iter().any(is_rough)
    }

    /// Those that are tied with the leader, and are other policies.
    pub fn tied_policies(&self) -> Vec<usize> {
        let (all, mut rivals) = (&self.field.candidates, vec![0]);
        for &rival in &self.tied {
            if rivals.iter().all(|&known| all[known].name() != all[rival].name()) {
                rivals.push(rival);
            }
        }
        rivals.split_off(1)
    }

    pub fn is_too_short(&self) -> bool {
        self.horizon.as_ref().is_some_and(Horizon::is_too_short)
    }

    /// Whether one policy can simply be advised.
    pub fn is_advised(&self) -> bool {
        self.obstacle.is_none()
            && (self.has_choice() || self.search().is_some())
            && !(self.is_too_short() || self.is_too_rough())
            && self.tied_policies().is_empty()
    }

    pub fn has_choice(&self) -> bool {
        self.field.candidates.len() > 1
    }

    /// The situations in which another candidate is clearly better than the leader.
    pub fn defeats(&self) -> impl Iterator<Item = (usize, &Showing)> + Clone {
        let is_defeat = |showing: &Showing| showing.winner != 0 && !showing.gap.is_within_noise();
        self.showings.iter().enumerate().filter(move |(_, showing)| is_defeat(showing))
    }

    /// The candidate that the first page describes: the leader, unless it leads only by ignoring illness.
    pub fn subject(&self) -> usize {
        let is_blind = self.obstacle == Some(Obstacle::IllnessIsFree) && self.search().is_none();
        is_blind.then(|| self.field.safest(0)).flatten().unwrap_or(0)
    }

    /// What the subject is set beside.
    pub fn yardstick(&self) -> Option<&Candidate<'a>> {
        let subject = &self.field.candidates[self.subject()];
        let other = self.field.yardstick.as_ref().filter(|one| !one.is(subject));
        let is_baseline = |one: &&Candidate| one.first().is_baseline;
        match self.subject() {
            0 => other,
            _ => other.filter(is_baseline).or(Some(self.field.leader())),
        }
    }
}
