//! Which rules are in force each morning, by the calendar and by what the authority has seen.

use super::model::Model;
use super::programme::{Programme, longest_of};
use crate::engines::daily::DayCounts;
use crate::error::Result;
use crate::scenario::{Day, Observed, Policy, Timeline};

/// One policy, with a programme for each stage of its timeline.
pub struct Plan<'a> {
    timeline: Option<&'a Timeline>,
    pub stages: Vec<Programme<'a>>,
    watches: Vec<Watch>,
}

/// A change with a threshold. For one that starts below its level, every figure is negated.
struct Watch {
    observed: Observed,
    sign: f64,
    start_above: f64,
    end_below: Option<f64>,
    earliest: Day,
    days: Option<Day>,
}

impl<'a> Plan<'a> {
    pub fn prepare(policy: &'a Policy, model: &Model<'a>) -> Result<Self> {
        let (settings, size) = (model.settings, model.community.size);
        let Some(timeline) = settings.timeline(policy) else {
            let only =
                Programme::prepare(policy, settings.disease.spread, &settings.layers, model)?;
            return Ok(Self { timeline: None, stages: vec![only], watches: Vec::new() });
        };
        let stages = timeline.stages.iter().map(|stage| {
            Programme::prepare(
                &stage.policy,
                stage.spread,
                stage.layers.as_ref().unwrap_or(&settings.layers),
                model,
            )
        });
        let mut watches = Vec::new();
        for (change, threshold) in
            timeline.changes.iter().filter_map(|change| Some((change, change.threshold?)))
        {
            let sign = if threshold.is_rising { 1.0 } else { -1.0 };
            let (start_above, end_below) = (
                sign * threshold.level.exact(size),
                threshold.until.map(|until| sign * until.exact(size)),
            );
            if end_below.is_some_and(|end_below| start_above.floor() + 1.0 < end_below) {
                let path: Vec<&str> =
                    change.path.iter().map(String::as_str).chain(["until"]).collect();
                let remedy = if threshold.is_rising {
                    "make `until` no greater than `above`"
                } else {
                    "make `until` no less than `below`"
                };
                return Err(settings.fault(
                    &path,
                    format!(
                        "the same count would both start and end the change `{}`",
                        change.name()
                    ),
                    remedy,
                ));
            }
            watches.push(Watch {
                observed: threshold.observed,
                sign,
                start_above,
                end_below,
                earliest: timeline.earliest(change),
                days: change.days,
            });
        }
        Ok(Self { timeline: Some(timeline), stages: stages.collect::<Result<_>>()?, watches })
    }

    pub fn ever(&self, has: impl Fn(&Policy) -> bool) -> bool {
        self.stages.iter().any(|stage| has(stage.policy))
    }

    /// How many days into the past any measure can ask about.
    pub fn look_back(&self) -> Day {
        longest_of(self.stages.iter().map(Programme::look_back)).iter().sum()
    }
}

pub struct Schedule<'a> {
    plan: &'a Plan<'a>,
    /// For each watch that is in force, the day on which it started.
    since: Vec<Option<Day>>,
}

impl<'a> Schedule<'a> {
    pub fn new(plan: &'a Plan<'a>) -> Self {
        Self { plan, since: vec![None; plan.watches.len()] }
    }

    /// `past` holds every day from 0 to yesterday.
    pub fn programme(&mut self, past: &[DayCounts], known_cases: u32) -> &'a Programme<'a> {
        let (today, yesterday) = (past.len() as Day, &past[past.len() - 1]);
        let mut crossed = 0;
        for (bit, (watch, since)) in self.plan.watches.iter().zip(&mut self.since).enumerate() {
            let seen = watch.sign
                * match watch.observed {
                    Observed::KnownCases => known_cases.into(),
                    Observed::ConfirmedYesterday => yesterday.confirmed,
                    Observed::ConfirmedLastWeek => {
                        past.iter().rev().take(7).map(|day| day.confirmed).sum()
                    }
                    Observed::InHospital => yesterday.in_hospital,
                    Observed::Deaths => yesterday.dead,
                };
            let has_ended = |since: Day| {
                (watch.days.is_some() || watch.end_below.is_some())
                    && watch.days.is_none_or(|days| today >= since + days)
                    && watch.end_below.is_none_or(|level| seen < level)
            };
            let starts = today >= watch.earliest && seen > watch.start_above;
            *since = since.filter(|&since| !has_ended(since)).or(starts.then_some(today));
            crossed |= usize::from(since.is_some()) << bit;
        }
        &self.plan.stages
            [self.plan.timeline.map_or(0, |timeline| timeline.stage_on(today, crossed))]
    }
}
