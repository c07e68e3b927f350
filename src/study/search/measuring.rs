//! The last stage of a search: the finalists on runs that had no part in choosing them.

use std::ops::Range;

use super::aim::Aim;
use super::space::{Choice, Space};
use super::verdict::{rightful_winner, shortfall};
use crate::error::Result;
use crate::results::PolicyResult;
use crate::runner::Evaluated;
use crate::runner::evaluator::{Evaluator, OnFault};
use crate::runner::job::Job;

/// Runs that overturn a winner have helped to choose the next, so it gets others, up to this many sets.
const MOST_SETS: u32 = 3;

pub struct Measuring<'a, 'e> {
    pub space: &'a Space<'a>,
    pub evaluator: &'a Evaluator<'e>,
    pub aim: &'a Aim,
    pub baseline: Option<&'a String>,
    pub daily: bool,
}

pub struct Measured {
    pub winner: Choice,
    /// The winner, the other finalists, and the winner's baseline unless it is among them.
    pub found: Evaluated,
    pub was_overturned: bool,
    pub runs_used: u64,
}

impl Measuring<'_, '_> {
    /// `choices` come best first. One that loses on its fresh runs gives way to the one that beat it.
    /// The `reserves` join them only if all miss the constraints.
    pub fn settle(
        &self,
        mut choices: Vec<Choice>,
        mut reserves: Vec<Choice>,
        mut runs: Range<u32>,
    ) -> Result<Measured> {
        let (mut sets, mut runs_used) = (1, 0);
        loop {
            let (measured, warnings) = self.measure(&choices, runs.clone())?;
            let results: usize = measured.iter().map(|found| found.policies.len()).sum();
            runs_used += (results * runs.len()) as u64;
            let found = gather(measured);
            let all_miss = found.policies.iter().all(|result| shortfall(self.aim, result) > 0.0);
            reserves.retain(|reserve| !choices.contains(reserve));
            if let Some(reserve) = reserves.pop_if(|_| all_miss) {
                choices.push(reserve);
                continue;
            }
            let Some(better) = rightful_winner(self.aim, &found.policies) else {
                self.evaluator.warn(warnings);
                let winner = choices.swap_remove(0);
                return Ok(Measured { winner, found, was_overturned: sets > 1, runs_used });
            };
            let better = if better < choices.len() {
                choices.remove(better)
            } else {
                self.space.with_policy(&choices[0], &found.policies[better].name)
            };
            choices.insert(0, better);
            // On one set of runs each new winner is safer or better than the last, so this ends.
            // A nearer miss gets no new runs, which would only be another chance to pass by luck.
            if !all_miss {
                if sets < MOST_SETS {
                    runs = runs.end..runs.end + runs.len() as u32;
                }
                sets += 1;
            }
        }
    }

    /// For each choice: its result, then the baseline's at the same point if that is another policy.
    /// Also the first one's warnings.
    fn measure(
        &self,
        choices: &[Choice],
        runs: Range<u32>,
    ) -> Result<(Vec<Evaluated>, Vec<String>)> {
        let job = |index: usize| {
            let (scenario, point) = self.space.realise(&choices[index])?;
            let policies =
                [&choices[index].policy].into_iter().chain(self.baseline).cloned().collect();
            let (runs, daily) = (Some(runs.clone()), self.daily);
            Ok(Job { scenario, policies, runs, daily, transmissions: false, point, sequel: None })
        };
        let mut warnings = Vec::new();
        let keep_first = |all: Vec<&Vec<String>>| warnings.clone_from(all[0]);
        let measured =
            self.evaluator.evaluate(choices.len(), &job, OnFault::StopAll, keep_first)?;
        let arrange = |(found, choice): (Result<Evaluated>, &Choice)| {
            let mut found = found?;
            found.policies.sort_by_key(|result| result.name != choice.policy);
            if let Some(baseline) = found.policies.get_mut(1) {
                baseline.point.retain(|(key, _)| self.space.bears(key, &baseline.name));
            }
            Ok(found)
        };
        Ok((measured.into_iter().zip(choices).map(arrange).collect::<Result<_>>()?, warnings))
    }
}

fn gather(measured: Vec<Evaluated>) -> Evaluated {
    let (baseline, population) = (measured[0].policies.get(1).cloned(), measured[0].population);
    let mut policies: Vec<PolicyResult> =
        measured.into_iter().map(|mut found| found.policies.swap_remove(0)).collect();
    policies.extend(baseline.filter(|baseline| {
        policies
            .iter()
            .all(|other| (&other.name, &other.point) != (&baseline.name, &baseline.point))
    }));
    Evaluated { policies, population }
}
