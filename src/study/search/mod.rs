//! Searches for the best policy under noise, in three stages that share no runs: explore, choose
//! among the finalists, and measure the winner afresh, so that its figures carry no selection bias.

mod aim;
mod criterion;
mod doubts;
mod measuring;
mod race;
mod space;
mod verdict;

use std::cmp::Ordering;
use std::collections::BTreeSet;

pub use aim::Aim;
pub use criterion::{Constraint, MOST_MISJUDGED, Statistic};
use verdict::judge;
pub use verdict::{judge_value, standing};

use super::options::Options;
use super::varied_key::{Variable, at_first_point};
use super::{longer, today};
use crate::engines::outcome::Outcome;
use crate::error::{Error, Result};
use crate::fitting::with_start_date;
use crate::random::{Key, Stream};
use crate::results::{Kind, PolicyResult, Results, SearchResult};
use crate::runner::evaluator::Evaluator;
use crate::runner::job::Job;
use crate::runner::size::check_rows;
use crate::runner::{Execution, Progress, on_threads};
use crate::scenario::{EngineKind, Scenario, Settings};
use measuring::{Measured, Measuring};
use race::Track;
use space::{Choice, Position, Space};

/// The final two stages each use this many times the scenario's runs.
const FINAL_RUNS: u32 = 4;
/// Margins from the constraints, in standard errors. Exploring has a quarter of the runs, so one
/// of its errors is two of the final stages'.
const CAUTION_EXPLORING: f64 = 1.0;
const CAUTION_CHOOSING: f64 = 2.0;
/// That of the runner-up who stands by in case the winner misses a limit.
const CAUTION_STANDBY: f64 = 4.0;
/// A survey of no more than this many is not worth the risk of thinning.
const FEW_CANDIDATES: usize = 30;
const MOST_FINALISTS: usize = 5;
/// The winner and its runners-up.
const MOST_MEASURED: usize = 3;
const MOST_VARIABLES: usize = 20;

pub fn optimize(
    scenario: &Scenario,
    variables: &[Variable],
    aim: &Aim,
    options: &Options,
    progress: &dyn Progress,
) -> Result<Results> {
    optimize_by(scenario, variables, aim, options, Execution::here(progress))
}

pub(super) fn optimize_by(
    scenario: &Scenario,
    variables: &[Variable],
    aim: &Aim,
    options: &Options,
    execution: Execution,
) -> Result<Results> {
    let scenario = &with_start_date(scenario)?;
    let settings = check(scenario, variables, aim)?;
    let asked = options.asked(&settings)?;
    let policies = asked.policies.clone();
    let baseline = Some(settings.policies[settings.baseline].name.clone())
        .filter(|name| policies.contains(name));
    let space =
        Space::new(scenario, variables, policies, settings.engines == [EngineKind::Agents])?;
    let is_noisy =
        settings.engines != [EngineKind::Ode] || scenario.is_uncertain()? || settings.ode_varies();
    let (runs, final_runs) =
        if is_noisy { (settings.runs, settings.runs * FINAL_RUNS) } else { (1, 1) };
    check_rows(u64::from(runs) * 100)?;
    let evaluator = Evaluator::new(scenario, execution, None);

    evaluator.warn(doubts::on_question(aim, variables, &settings));

    let (found, finding) = on_threads(options.threads, || {
        today::start(&evaluator, scenario, &settings, variables, options)?;
        let mut exploring = Track::new(&space, &evaluator, aim, 0, runs);
        let stream = &mut Key::from_seed(settings.seed).named("search").stream();
        let promising = survey(&mut exploring, &space, stream)?;
        refine(&mut exploring, promising, &space, stream, is_noisy, CAUTION_EXPLORING)?;
        let faults: Vec<&Error> =
            exploring.candidates.iter().filter_map(|candidate| candidate.fault.as_ref()).collect();
        if let Some(&fault) = faults.first() {
            if exploring.leaders(0.0).is_empty() {
                return Err(fault.clone());
            }
            evaluator.warn([format!(
                "{} candidates could not run, and were passed over. The first: {}",
                faults.len(),
                fault.to_string().lines().next().unwrap_or_default()
            )]);
        }

        let mut choosing = exploring.next(final_runs);
        let finalists = choosing.enter(finalists(&exploring, !aim.constraints.is_empty()));
        let finalist_count = finalists.len();
        if aim.constraints.is_empty() {
            let order = choosing.race(&finalists, MOST_MEASURED, None, 0.0)?;
            choosing.finish(&choosing.one_of_each_policy(order))?;
        } else {
            choosing.finish(&finalists)?;
        }
        let was_misled = choosing.contradicts(&exploring);
        if was_misled {
            refine(&mut choosing, Vec::new(), &space, stream, is_noisy, CAUTION_CHOOSING)?;
        }
        // Surely within the constraints if any is; else probably; else the nearest miss.
        let meets = |caution| {
            choosing
                .leaders(caution)
                .first()
                .is_some_and(|&best| choosing.meets_constraints(best, caution))
        };
        let order = choosing.leaders(if meets(CAUTION_CHOOSING) { CAUTION_CHOOSING } else { 0.0 });
        if order.is_empty() {
            return Err(choosing
                .candidates
                .iter()
                .find_map(|candidate| candidate.fault.clone())
                .unwrap_or_else(|| Error::system("no finalist could run")));
        }

        let fresh = runs + final_runs..runs + 2 * final_runs;
        let choices = to_measure(&choosing, order, baseline.as_ref());
        let reserves = exploring.safest().into_iter().chain(choosing.safest()).cloned().collect();
        let measuring = Measuring {
            space: &space,
            evaluator: &evaluator,
            aim,
            baseline: baseline.as_ref(),
            daily: options.daily,
        };
        let Measured { winner, found, was_overturned, runs_used } =
            measuring.settle(choices, reserves, fresh)?;
        let (policies, (scenario, _)) = (&found.policies, space.realise(&winner)?);
        let verdicts: Vec<_> =
            aim.constraints.iter().map(|constraint| judge(constraint, &policies[0])).collect();
        let is_feasible = verdicts.iter().all(|verdict| verdict.is_met);
        evaluator.warn(doubts::on_quantiles(aim, &policies[0], FINAL_RUNS));
        let disagreed = was_misled || was_overturned || is_feasible != meets(0.0);
        evaluator.warn((is_noisy && disagreed).then(doubts::on_disagreement));
        let those = |order| {
            (1..policies.len())
                .filter(|&index| standing(aim, &policies[index], &policies[0]) == Some(order))
                .collect()
        };
        let scenario = match evaluator.fit() {
            Some(fit) => scenario.after(&fit.policy, fit.past_policy())?,
            None => scenario,
        };
        let finding = SearchResult {
            goal: aim.goal.text.clone(),
            goal_outcome: aim.goal.outcome,
            goal_value: judge_value(&aim.goal, &policies[0]),
            options: aim.options(variables, &options.policies),
            is_feasible,
            verdicts,
            runners_up: those(Ordering::Equal),
            ahead: those(Ordering::Less),
            scenario: scenario.only(&policies[0].name, baseline.as_deref()),
            candidates: exploring.candidates.len() + choosing.candidates.len() - finalist_count,
            runs_used: exploring.runs_used() + choosing.runs_used() + runs_used,
        };
        let again = |index: usize| {
            let PolicyResult { name, point, batch, .. } = &found.policies[index];
            Ok(Job {
                scenario: Scenario::of(&settings).at(point)?,
                policies: vec![name.clone()],
                runs: Some(batch.first_run..batch.first_run + batch.outcomes.len() as u32),
                daily: false,
                transmissions: false,
                point: point.clone(),
                sequel: None,
            })
        };
        let longer =
            longer::carry_on(&evaluator, &settings, &found, (policies.len(), &again), None)?;
        Ok(((found, longer), finding))
    })?;
    Ok(evaluator.finish(settings, asked, found, Kind::Search(finding)))
}

fn check(scenario: &Scenario, variables: &[Variable], aim: &Aim) -> Result<Settings> {
    if variables.len() > MOST_VARIABLES {
        return Err(Error::input(format!("a search takes at most {MOST_VARIABLES} keys"))
            .remedy("fix some of them"));
    }
    let settings = at_first_point(scenario, variables)?.settings()?;
    if settings.engines.len() > 1 {
        return Err(settings.fault(
            &["engine"],
            "a search uses one engine",
            "choose one, then check the winner with the others",
        ));
    }
    if aim.goal.outcome == Outcome::Cost && !settings.costs.are_set() {
        return Err(settings.fault(
            &["costs"],
            "there is no cost to minimise, because no price is set",
            "add [costs], or name another outcome with --minimize",
        ));
    }
    if settings.runs < 2 && settings.engines != [EngineKind::Ode] {
        return Err(settings.fault(
            &["runs"],
            "one run cannot tell a better policy from a luckier one",
            "use more runs, such as 100",
        ));
    }
    Ok(settings)
}

/// Tries the whole space, and returns its candidates, best first.
fn survey(track: &mut Track, space: &Space, stream: &mut Stream) -> Result<Vec<usize>> {
    let surveyed = track.enter(space.survey(stream));
    if surveyed.len() <= FEW_CANDIDATES {
        track.finish(&surveyed)?;
    }
    let order = track.race(&surveyed, MOST_FINALISTS, None, CAUTION_EXPLORING)?;
    track.finish(&track.one_of_each_policy(order.clone()))?;
    Ok(order)
}

/// Generations of ever smaller steps from the best so far.
fn refine(
    track: &mut Track,
    mut promising: Vec<usize>,
    space: &Space,
    stream: &mut Stream,
    is_noisy: bool,
    caution: f64,
) -> Result<()> {
    let dimensions = space.dimensions();
    let (generations, last_reach) =
        if is_noisy { (6 + 2 * dimensions, 0.015) } else { (20 + 15 * dimensions, 0.0003) };
    for generation in 0..generations {
        let leaders = track.leaders(caution);
        let Some(&best) = leaders.first() else { break };
        let parents: Vec<usize> =
            leaders.iter().take(3).chain(promising.iter().take(3)).copied().collect();
        let reach = 0.2 * libm::pow(last_reach / 0.2, generation as f64 / (generations - 1) as f64);
        let mut child = || {
            let [one, other] =
                [(); 2].map(|()| parents[stream.draw().below(parents.len() as u32) as usize]);
            let parent = if stream.draw().happens(0.5) { best } else { one };
            space.neighbour(
                &track.candidates[parent].position,
                &track.candidates[other].position,
                reach,
                stream,
            )
        };
        let children: Vec<Position> = (0..6 + 4 * dimensions).map(|_| child()).collect();
        let entered = track.enter(children);
        promising = track.race(&entered, 1, Some(best), caution)?;
    }
    Ok(())
}

/// The best, and the best of each policy. Under constraints also the best with wider and narrower
/// margins, since the leaders of a search are those that were lucky at the limit.
fn finalists(track: &Track, is_constrained: bool) -> Vec<Position> {
    let leaders = track.leaders(CAUTION_EXPLORING);
    let mut chosen: Vec<usize> = leaders.iter().copied().take(MOST_FINALISTS).collect();
    chosen.extend(track.one_of_each_policy(leaders));
    if is_constrained {
        chosen.extend(
            [0.0, 2.0, 3.0, 5.0]
                .iter()
                .filter_map(|&caution| track.leaders(caution).first().copied()),
        );
    }
    chosen.into_iter().map(|index| track.candidates[index].position.clone()).collect()
}

/// The winner and its runners-up. Its nearest neighbours tell the least, so a safer candidate and the
/// best of another policy come before them.
fn to_measure(track: &Track, order: Vec<usize>, baseline: Option<&String>) -> Vec<Choice> {
    let choice = |at: usize| &track.candidates[at].choice;
    let safer = track.leaders(CAUTION_STANDBY).first().copied();
    let other = order.iter().copied().find(|&at| {
        choice(at).policy != choice(order[0]).policy && Some(&choice(at).policy) != baseline
    });
    let mut seen = BTreeSet::new();
    let all = [order[0]].into_iter().chain(safer).chain(other).chain(order);
    all.filter(|&at| seen.insert(at)).take(MOST_MEASURED).map(|at| choice(at).clone()).collect()
}
