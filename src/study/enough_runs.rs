//! Has the runs of a comparison or a sweep done: as many as the scenario says, or as many as it takes.

use super::longer;
use super::varied_key::Variable;
use crate::error::{Error, Result};
use crate::results::settling::{self, Standing};
use crate::results::{Longer, PolicyResult};
use crate::runner::Evaluated;
use crate::runner::evaluator::{Evaluator, OnFault};
use crate::runner::job::{Job, JobAt};
use crate::scenario::Settings;

/// It is told before any long work, such as a fit.
pub(super) fn refuse_shards(settings: &Settings, evaluator: &Evaluator) -> Result<()> {
    if settings.runs_are_automatic && evaluator.is_a_shard() {
        let message =
            "automatic runs cannot be split into shards, since each round depends on the last";
        return Err(settings.fault(&["runs"], message, "give a number, such as with --runs 1000"));
    }
    Ok(())
}

/// The results of all the jobs, and of their longer runs if the study `has_winner`.
pub(super) fn evaluate(
    evaluator: &Evaluator,
    (settings, variables): (&Settings, &[Variable]),
    (count, job_at): (usize, JobAt),
    announce: impl FnOnce(Vec<&Vec<String>>),
    has_winner: bool,
) -> Result<(Evaluated, Option<Longer>)> {
    let with_runs = |index, runs| Ok::<_, Error>(Job { runs, ..job_at(index)? });
    let sequels = longer::sequels(evaluator, settings, variables).filter(|_| has_winner);
    let from_the_first = |index, runs| {
        let sequel = sequels.as_ref().map(|sequels| sequels.kept_by(index));
        Ok(Job { sequel, ..with_runs(index, runs)? })
    };
    let (found, done) = if settings.runs_are_automatic {
        let [mut done, later @ ..] = settling::LOOKS;
        let first = |index| from_the_first(index, Some(0..done));
        let mut found = all_of(evaluator, (count, &first), announce)?;
        settling::allow_for_looks(&mut found.policies);
        for runs in later {
            if !wants(settings, &found, runs) {
                break;
            }
            let more = |index| with_runs(index, Some(done..runs));
            extend(&mut found.policies, all_of(evaluator, (count, &more), |_| {})?.policies);
            done = runs;
        }
        (found, Some(0..done))
    } else {
        (all_of(evaluator, (count, &|index| from_the_first(index, None)), announce)?, None)
    };
    if !has_winner {
        return Ok((found, None));
    }
    let job = |index| with_runs(index, done.clone());
    let longer = longer::carry_on(evaluator, settings, &found, (count, &job), sequels)?;
    Ok((found, longer))
}

fn all_of(
    evaluator: &Evaluator,
    (count, job_at): (usize, JobAt),
    announce: impl FnOnce(Vec<&Vec<String>>),
) -> Result<Evaluated> {
    let by_job = evaluator.evaluate(count, job_at, OnFault::StopAll, announce)?;
    let by_job = by_job.into_iter().collect::<Result<Vec<_>>>()?;
    let population = by_job[0].population;
    Ok(Evaluated {
        population,
        policies: by_job.into_iter().flat_map(|one| one.policies).collect(),
    })
}

/// Whether to go on to this many runs.
fn wants(settings: &Settings, Evaluated { policies, population }: &Evaluated, runs: u32) -> bool {
    policies.iter().any(|policy| !policy.is_deterministic)
        && settling::can_afford(settings, *population, policies, runs)
        && (settling::standing(settings, *population, policies) == Standing::Open
            || settling::is_cost_rough(settings, policies))
}

fn extend(policies: &mut [PolicyResult], later: Vec<PolicyResult>) {
    let pairs = policies.iter_mut().zip(later).filter(|(ours, _)| !ours.is_deterministic);
    pairs.for_each(|(ours, more)| ours.extend(more));
    settling::allow_for_looks(policies);
}
