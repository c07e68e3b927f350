//! Which rules are in force each morning, by the calendar and by what the authority has seen.

use std::sync::Arc;

use super::authority::TestRules;
use super::programme::Programme;
use super::world::{Memory, Model};
use crate::engines::daily::DayCounts;
use crate::error::Result;
use crate::memory;
use crate::scenario::{Day, Observed, Policy, Timeline};

/// One policy, with a programme for each stage of its timeline.
pub struct Schedule<'a> {
    timeline: Option<&'a Timeline>,
    stages: Vec<Programme<'a>>,
    /// The scenario's, and then the policy's own.
    watches: Vec<Watch>,
    is_passive: bool,
}

/// A change with a threshold. For one that starts below its level, every figure is negated.
struct Watch {
    observed: Observed,
    sign: f64,
    start_above: f64,
    end_below: Option<f64>,
    earliest: Day,
    days: Option<Day>,
    /// Whether it is the scenario's, and so every policy's.
    is_shared: bool,
}

impl<'a> Schedule<'a> {
    pub fn prepare(
        policy: &'a Policy,
        model: &Model<'a>,
        test_types: &Arc<[TestRules]>,
    ) -> Result<Self> {
        let (settings, size) = (model.settings, model.community.size);
        let Some(timeline) = settings.timeline(policy) else {
            let only = Programme::prepare(
                policy,
                settings.disease.spread,
                &settings.layers,
                model,
                test_types,
            )?;
            let is_passive = only.measures.act_only_on_cases();
            return Ok(Self {
                timeline: None,
                stages: vec![only],
                watches: Vec::new(),
                is_passive,
            });
        };
        memory::require_more(
            timeline.stages.len() * 3 * size_of::<Programme>(),
            memory::FOR_A_RUN,
        )?;
        let stages = timeline.stages.iter().map(|stage| {
            Programme::prepare(
                &stage.policy,
                stage.spread,
                stage.layers.as_ref().unwrap_or(&settings.layers),
                model,
                test_types,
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
                is_shared: change.is_shared(),
            });
        }
        Ok(Self {
            timeline: Some(timeline),
            stages: stages.collect::<Result<_>>()?,
            watches,
            is_passive: false,
        })
    }

    pub fn memory(&self) -> Memory {
        Memory::for_all(self.stages.iter().map(Programme::memory))
    }

    /// Whether the policy never changes, and acts only on cases.
    pub fn is_passive(&self) -> bool {
        self.is_passive
    }

    pub fn has_own_measure(&self) -> bool {
        self.stages.iter().any(|stage| stage.measures.policy.has_own_measure())
    }

    fn stage_on(&self, day: Day, crossed: usize) -> &Programme<'a> {
        &self.stages[self.timeline.map_or(0, |timeline| timeline.stage_on(day, crossed))]
    }

    fn shared_watches(&self) -> usize {
        self.watches.iter().take_while(|watch| watch.is_shared).count()
    }

    /// The last day through which the two are sure to give the same run, whatever its luck.
    pub fn agrees_through(&self, other: &Self, horizon: Day) -> Day {
        let own_watches =
            self.watches.iter().chain(&other.watches).filter(|watch| !watch.is_shared);
        let limit = own_watches.map(|watch| watch.earliest - 1).fold(horizon, Day::min);
        let timelines = self.timeline.into_iter().chain(other.timeline);
        let mut turns: Vec<Day> =
            timelines.flat_map(|timeline| &timeline.turns).copied().chain([1]).collect();
        turns.sort_unstable();
        // Until a measure has been on, what a policy says of tests and orders cannot matter.
        let mut has_acted = false;
        let mut differs = |day: Day| {
            (0..1 << self.shared_watches()).any(|crossed| {
                let [ours, theirs] = [self, other].map(|schedule| schedule.stage_on(day, crossed));
                let (one, another) = (ours.measures.policy, theirs.measures.policy);
                has_acted |= !one.does_nothing() || !another.does_nothing();
                ours.layers != theirs.layers || (has_acted && !one.acts_as(another))
            })
        };
        turns
            .into_iter()
            .take_while(|&day| day <= limit)
            .find(|&day| differs(day))
            .map_or(limit, |day| day - 1)
    }
}

/// Where one run stands in its schedule.
#[derive(Clone)]
pub struct Position<'a> {
    schedule: &'a Schedule<'a>,
    /// For each watch that is in force, the day on which it started.
    since: Vec<Option<Day>>,
}

impl<'a> Position<'a> {
    pub fn new(schedule: &'a Schedule<'a>) -> Self {
        Self { schedule, since: vec![None; schedule.watches.len()] }
    }

    /// The scenario's changes stay as they are, and the new policy's own have not started.
    pub fn switch_to(&mut self, schedule: &'a Schedule<'a>) {
        if !std::ptr::eq(self.schedule, schedule) {
            self.since.truncate(schedule.shared_watches());
            self.since.resize(schedule.watches.len(), None);
            self.schedule = schedule;
        }
    }

    /// Whether the policy never changes, and acts only on cases.
    #[inline]
    pub fn is_passive(&self) -> bool {
        self.schedule.is_passive
    }

    /// How many of the latest days `programme` reads.
    pub fn days_read(&self) -> usize {
        if self.since.is_empty() { 1 } else { 7 }
    }

    /// `past` ends with yesterday.
    pub fn programme(
        &mut self,
        today: Day,
        past: &[DayCounts],
        known_cases: u32,
    ) -> &'a Programme<'a> {
        let yesterday = &past[past.len() - 1];
        let mut crossed = 0;
        for (bit, (watch, since)) in self.schedule.watches.iter().zip(&mut self.since).enumerate() {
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
        self.schedule.stage_on(today, crossed)
    }
}
