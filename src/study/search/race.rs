//! Spends runs on the close candidates. All candidates meet the same runs, in the same order.

use std::collections::{BTreeMap, BTreeSet};

use crate::engines::outcome::Outcomes;
use crate::error::{Error, Result};
use crate::runner::evaluator::{Evaluator, OnFault};
use crate::runner::job::Job;
use crate::study::search::aim::Aim;
use crate::study::search::criterion::{Estimate, MOST_MISJUDGED, Statistic};
use crate::study::search::space::{Choice, Position, Space};

/// Each round keeps one candidate in this many, and gives it this many times the runs.
const THINNING: usize = 3;
const FEWEST_RUNS: usize = 4;

pub struct Candidate {
    pub position: Position,
    pub choice: Choice,
    runs: Vec<Outcomes>,
    /// Why it cannot run, such as a lockdown's `off` above its `on`.
    pub fault: Option<Error>,
}

pub struct Track<'a, 'e> {
    space: &'a Space<'a>,
    evaluator: &'a Evaluator<'e>,
    aim: &'a Aim,
    /// The block of runs that this track uses.
    first_run: u32,
    length: usize,
    /// The runs of a race's first round.
    opening: usize,
    pub candidates: Vec<Candidate>,
    known: BTreeMap<Choice, usize>,
}

impl<'a, 'e> Track<'a, 'e> {
    pub fn new(
        space: &'a Space,
        evaluator: &'a Evaluator<'e>,
        aim: &'a Aim,
        first_run: u32,
        length: u32,
    ) -> Self {
        Self {
            space,
            evaluator,
            aim,
            first_run,
            length: length as usize,
            opening: (length as usize / THINNING.pow(3)).max(FEWEST_RUNS).min(length as usize),
            candidates: Vec::new(),
            known: BTreeMap::new(),
        }
    }

    /// An empty track on the next runs, whose first rounds are no shorter than these have had to be.
    pub fn next(&self, length: u32) -> Self {
        let first_run = self.first_run + self.length as u32;
        let next = Self::new(self.space, self.evaluator, self.aim, first_run, length);
        Self { opening: next.opening.max(self.opening), ..next }
    }

    pub fn runs_used(&self) -> u64 {
        self.candidates.iter().map(|candidate| candidate.runs.len() as u64).sum()
    }

    /// Enters the positions that are new choices, and returns their indexes.
    pub fn enter(&mut self, positions: impl IntoIterator<Item = Position>) -> Vec<usize> {
        let first = self.candidates.len();
        for position in positions {
            let choice = self.space.choice_at(&position);
            if *self.known.entry(choice.clone()).or_insert(self.candidates.len())
                == self.candidates.len()
            {
                self.candidates.push(Candidate { position, choice, runs: Vec::new(), fault: None });
            }
        }
        (first..self.candidates.len()).collect()
    }

    /// Brings these candidates up to this many runs.
    fn extend(&mut self, indexes: &[usize], runs: usize) -> Result<()> {
        let is_behind = |&index: &usize| self.candidates[index].runs.len() < runs;
        let behind: Vec<usize> = indexes.iter().copied().filter(is_behind).collect();
        let job = |place: usize| {
            let Candidate { choice, runs: done, .. } = &self.candidates[behind[place]];
            Ok(Job {
                scenario: self.space.realise(choice)?.0,
                policies: vec![choice.policy.clone()],
                runs: Some(self.first_run + done.len() as u32..self.first_run + runs as u32),
                daily: false,
                transmissions: false,
                point: Vec::new(),
                sequel: None,
            })
        };
        let evaluated = self.evaluator.evaluate(behind.len(), &job, OnFault::CarryOn, |_| {})?;
        for (index, found) in behind.into_iter().zip(evaluated) {
            match found {
                Ok(found) => self.candidates[index].runs.extend(&found.policies[0].batch.outcomes),
                Err(fault) => self.candidates[index].fault = Some(fault),
            }
        }
        Ok(())
    }

    /// Thins the field until the last `survivors` have the whole block. Returns all who could run,
    /// best first. `leader` must have the whole block already.
    ///
    /// Where a few runs hold most of the cost, the first rounds may lack them, and then favour those
    /// who guard least against them. The survivors' other runs show that, so such a race is run again
    /// with longer rounds.
    pub fn race(
        &mut self,
        field: &[usize],
        survivors: usize,
        leader: Option<usize>,
        caution: f64,
    ) -> Result<Vec<usize>> {
        loop {
            let order = self.thin(field.to_vec(), survivors, leader, caution)?;
            // A survivor may prove unable to run only in a late round, and leave its place empty.
            if order.iter().take(survivors).any(|&at| self.candidates[at].runs.len() < self.length)
            {
                continue;
            }
            let rounds = std::iter::successors(Some(self.opening), |runs| Some(runs * THINNING));
            let misleads = |runs: &usize| {
                order
                    .iter()
                    .take(survivors)
                    .any(|&index| self.misjudge(&self.candidates[index].runs[..*runs], index))
            };
            match rounds.take_while(|&runs| runs < self.length).filter(misleads).last() {
                Some(runs) => self.opening = (runs * THINNING).min(self.length),
                None => return Ok(order),
            }
        }
    }

    /// Whether another track's runs gave a wrong idea of this one's leader.
    pub fn contradicts(&self, other: &Self) -> bool {
        self.leaders(0.0).first().is_some_and(|&leader| {
            let there = other.known[&self.candidates[leader].choice];
            self.misjudge(&other.candidates[there].runs, leader)
        })
    }

    /// Whether these runs give a wrong idea of a candidate that has the whole block.
    fn misjudge(&self, fewer: &[Outcomes], index: usize) -> bool {
        let limits = self.aim.constraints.iter().map(|limit| (&limit.statistic, limit.limit));
        limits.chain([(&self.aim.goal, 0.0)]).any(|(statistic, limit)| {
            let [early, whole] =
                [fewer, &self.candidates[index].runs].map(|runs| over(statistic, runs).value);
            (early - whole).abs() > MOST_MISJUDGED * whole.abs().max(limit.abs())
        })
    }

    /// Successive halving.
    fn thin(
        &mut self,
        mut field: Vec<usize>,
        survivors: usize,
        leader: Option<usize>,
        caution: f64,
    ) -> Result<Vec<usize>> {
        field.retain(|&index| self.candidates[index].fault.is_none());
        let had = field.iter().map(|&index| self.candidates[index].runs.len()).min();
        let mut runs = self.opening.max(had.unwrap_or(0));
        let mut dropped = Vec::new();
        loop {
            self.extend(&field, runs)?;
            field.retain(|&index| self.candidates[index].fault.is_none());
            self.sort(&mut field, runs, leader, caution);
            if runs == self.length || field.is_empty() {
                return Ok([field, dropped].concat());
            }
            dropped = [
                field.split_off(field.len().div_ceil(THINNING).max(survivors).min(field.len())),
                dropped,
            ]
            .concat();
            runs = if field.len() <= survivors {
                self.length
            } else {
                (runs * THINNING).min(self.length)
            };
        }
    }

    /// The first candidate of each policy.
    pub fn one_of_each_policy(&self, mut order: Vec<usize>) -> Vec<usize> {
        let mut seen = BTreeSet::new();
        order.retain(|&index| seen.insert(&self.candidates[index].choice.policy));
        order
    }

    /// Gives the whole block to them all.
    pub fn finish(&mut self, field: &[usize]) -> Result<()> {
        self.extend(field, self.length)
    }

    /// Those with the whole block, best first. `caution` is the margin kept from each limit, in
    /// standard errors of the whole block.
    pub fn leaders(&self, caution: f64) -> Vec<usize> {
        let mut finished: Vec<usize> = (0..self.candidates.len())
            .filter(|&index| self.candidates[index].runs.len() == self.length)
            .collect();
        self.sort(&mut finished, self.length, None, caution);
        finished
    }

    fn sort(&self, indexes: &mut [usize], runs: usize, leader: Option<usize>, caution: f64) {
        let scores: BTreeMap<usize, (f64, f64)> = indexes
            .iter()
            .map(|&index| (index, self.score(index, runs, leader, caution)))
            .collect();
        indexes.sort_by(|a, b| {
            scores[a].0.total_cmp(&scores[b].0).then(scores[a].1.total_cmp(&scores[b].1))
        });
    }

    /// The candidate furthest inside its tightest constraint, if any is inside them all.
    pub fn safest(&self) -> Option<&Choice> {
        let slack = |&index: &usize| {
            let runs = &self.candidates[index].runs;
            let each = self.aim.constraints.iter();
            each.map(|limit| limit.slack(over(&limit.statistic, runs).value))
                .fold(f64::MAX, f64::min)
        };
        let inside = self.leaders(0.0).into_iter().filter(|&at| self.meets_constraints(at, 0.0));
        // Few runs often make several look equally safe. The one that costs most then does most.
        let safest = inside.rev().min_by(|one, other| slack(other).total_cmp(&slack(one)))?;
        Some(&self.candidates[safest].choice)
    }

    /// For a candidate with the whole block.
    pub fn meets_constraints(&self, index: usize, caution: f64) -> bool {
        self.score(index, self.length, None, caution).0 == 0.0
    }

    /// On the block's first `runs`: the total shortfall from the constraints, then the goal.
    fn score(&self, index: usize, runs: usize, leader: Option<usize>, caution: f64) -> (f64, f64) {
        let runs = &self.candidates[index].runs[..runs];
        let shortfalls = self.aim.constraints.iter().map(|constraint| {
            constraint.shortfall(self.estimate(&constraint.statistic, runs, leader), caution)
        });
        let goal = self.estimate(&self.aim.goal, runs, leader).value;
        (
            shortfalls.fold(0.0, |total, shortfall| total + shortfall),
            if goal.is_nan() { f64::INFINITY } else { goal },
        )
    }

    /// What the whole block would give. A few runs are lucky or unlucky for all alike, and the
    /// leader's runs show by how much.
    fn estimate(
        &self,
        statistic: &Statistic,
        runs: &[Outcomes],
        leader: Option<usize>,
    ) -> Estimate {
        let over = |runs| over(statistic, runs);
        let own = over(runs);
        let luck = leader
            .map(|leader| &self.candidates[leader].runs)
            .map_or(0.0, |all| over(&all[..runs.len()]).value - over(all).value);
        Estimate {
            value: own.value - if luck.is_nan() { 0.0 } else { luck },
            se: own.se * (runs.len() as f64 / self.length as f64).sqrt(),
        }
    }
}

fn over(statistic: &Statistic, runs: &[Outcomes]) -> Estimate {
    statistic.guess(runs.iter().map(|run| run[statistic.outcome]))
}
