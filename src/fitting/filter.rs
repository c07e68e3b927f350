//! One particle filter, whose particles carry their inputs. Its estimate of the counts' probability
//! is unbiased, so any number of them can be pooled.

use serde::{Deserialize, Serialize};

use super::foresight::{Foresight, Memo};
use super::measurement::Measurement;
use super::problem::Problem;
use super::proposal::{Proposal, systematic};
use super::replay::{Keys, stepwise};
use super::taper::Toll;
use crate::engines::Engine;
use crate::engines::process::{Present, Process};
use crate::error::{Error, Result};
use crate::memory::{self, FOR_A_RUN};
use crate::results::fit::Draw;
use crate::scenario::Day;

/// A filter thins its particles to stay within this.
const MOST_BYTES: f64 = 200e6;
/// It hands back at most this many draws, and no more than one for so many particles or each setting.
const MOST_DRAWS: usize = 500;
const PARTICLES_A_DRAW: usize = 3;
/// Particles are copied once their weights leave this share of them effective. Weights that are
/// nearly even need few copies, so waiting longer would save little and add noise.
const UNEVEN: f64 = 0.9;
/// In about microseconds, like `Load::work`.
pub const WORK_FOR_A_SETTING: f64 = 80.0;
const WORK_FOR_A_START: f64 = 8.0;
const BYTES_COPIED_A_MICROSECOND: f64 = 2500.0;
const WORK_FOR_A_COUNT: f64 = 0.1;
/// A pilot gives an impossible count this log probability, less its distance, and so learns from it.
const NEARLY_IMPOSSIBLE: f64 = -10.0;

#[derive(Clone, Serialize, Deserialize)]
pub struct Order {
    /// No two filters of a fit share one.
    pub number: u32,
    pub particles: usize,
    /// How many sets of inputs they share.
    pub settings: usize,
    pub proposal: Proposal,
    /// The counts' probability is raised to this. Below 1, the filter is a pilot.
    pub power: f64,
    /// For each day from 1, the share of its particles that live it; all if empty.
    pub shares: Vec<f64>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Filtered {
    pub particles: usize,
    pub log_evidence: f64,
    /// Their weights add up to 1. Empty if no particle survived.
    pub draws: Vec<(Draw, Present, f64)>,
    /// The day that none survived, and the state then of the one that had led.
    pub collapse: Option<(Day, Present)>,
    /// How many settings could not be simulated, and why the first could not.
    pub refused: Option<(usize, String)>,
    pub work: f64,
    /// For each day from 1 that any particle survived.
    pub tolls: Vec<Toll>,
}

struct Particle<'a> {
    process: Box<dyn Process<'a> + 'a>,
    setting: usize,
    /// Its latest turn.
    turn: usize,
    /// The log probability of the counts so far.
    earned: f64,
    /// All that its weights have held so far, in logs.
    standing: f64,
    log_weight: f64,
}

/// What the particles of one setting share.
struct Shared<'a> {
    number: u32,
    scores: &'a [f64],
    measurements: Vec<Measurement<'a>>,
    /// The log of the prior's density over the proposal's.
    correction: f64,
}

struct Filter<'a> {
    problem: &'a Problem<'a>,
    order: &'a Order,
    keys: Keys,
    settings: Vec<Shared<'a>>,
    particles: Vec<Particle<'a>>,
    /// Each turn, and the one before it.
    turns: Vec<((Day, u32), Option<usize>)>,
    result: Filtered,
}

impl Order {
    pub fn run(&self, problem: &Problem) -> Result<Filtered> {
        let (keys, today) = (Keys::new(problem.settings.seed, self.number), problem.data.today);
        // Each of these borrows from the last. A setting that cannot be simulated has no chance.
        let scores = self.proposal.draw(self.settings, keys.own.named("inputs"));
        let settings: Vec<_> = scores.iter().map(|scores| problem.setting(scores, today)).collect();
        let engines: Vec<Result<_>> = settings
            .iter()
            .map(|setting| {
                setting.as_ref().map_err(Error::clone)?.engine(&[], false, problem.should_stop)
            })
            .collect();
        let mut refusals = engines.iter().filter_map(|engine| engine.as_ref().err());
        if let Some(lack) = refusals.find(|error| error.is_of_memory()) {
            return Err(lack.clone());
        }
        let (mut stages, mut shared) = (Vec::new(), Vec::new());
        for (number, ((scores, setting), engine)) in
            (0..).zip(scores.iter().zip(&settings).zip(&engines))
        {
            if let (Ok(setting), Ok(engine)) = (setting, engine) {
                stages.push(stepwise(&**engine)?.stage(keys.stage(number)));
                let (measurements, correction) = (
                    problem.measurements(&setting.settings, scores),
                    self.proposal.log_weight(scores),
                );
                shared.push(Shared { number, scores, measurements, correction });
            }
        }
        let foresight = self.foresight(&shared, &engines, today)?;
        let refusal = engines.iter().find_map(|engine| engine.as_ref().err());
        let result = Filtered {
            log_evidence: libm::log(stages.len().max(1) as f64 / self.settings as f64),
            refused: refusal
                .map(|error| (self.settings - stages.len(), error.parts().0.to_owned())),
            work: WORK_FOR_A_SETTING * self.settings as f64,
            ..Filtered::default()
        };
        let mut filter = Filter {
            problem,
            order: self,
            keys,
            settings: shared,
            particles: Vec::new(),
            turns: Vec::new(),
            result,
        };
        let bytes = stages.first().map_or(1.0, |stage| stage.start(keys.own).load().bytes);
        let each = (self.particles.min((MOST_BYTES / bytes) as usize) / self.settings).max(1);
        filter.result.particles = each * self.settings;
        // Copies are made before the particles that they replace are dropped.
        memory::claim(2.0 * bytes * filter.result.particles as f64, FOR_A_RUN);
        filter.result.work += WORK_FOR_A_START * filter.result.particles as f64;
        for (setting, stage) in stages.iter().enumerate() {
            for _ in 0..each {
                let turn = filter.particles.len();
                filter.turns.push(((0, turn as u32), None));
                let process = stage.start(keys.turn(filter.turns[turn].0));
                filter.particles.push(Particle {
                    process,
                    setting,
                    turn,
                    earned: 0.0,
                    standing: 0.0,
                    log_weight: 0.0,
                });
            }
        }
        filter.live(foresight.as_ref())
    }

    /// From the setting nearest the middle of the proposal. `None` if runs are not random.
    fn foresight(
        &self,
        shared: &[Shared],
        engines: &[Result<Box<dyn Engine + '_>>],
        today: Day,
    ) -> Result<Option<Foresight>> {
        let distance = |setting: &Shared| self.proposal.distance(setting.scores);
        let typical = shared.iter().min_by(|one, other| distance(one).total_cmp(&distance(other)));
        let Some((typical, Ok(engine))) = typical.map(|one| (one, &engines[one.number as usize]))
        else {
            return Ok(None);
        };
        let engine = stepwise(&**engine)?;
        Ok(engine.is_random().then(|| Foresight::new(engine, &typical.measurements, today)))
    }
}

impl Filter<'_> {
    /// Without foresight, runs are not random, and copying them would gain nothing.
    fn live(mut self, foresight: Option<&Foresight>) -> Result<Filtered> {
        let data = &self.problem.data;
        let told_by = |day: Day| -> f64 {
            let counts = data.series.iter().flat_map(|series| &series.counts);
            // Roughly what each count tells of the inputs: a zero tells little.
            counts.filter(|count| count.last <= day).map(|count| libm::log(1.2 + count.value)).sum()
        };
        let (total, at_first, mut unevenness) = (told_by(data.today), self.particles.len(), 1.0);
        let mut work_before = self.result.work;
        for day in 1..=data.today {
            if (self.problem.should_stop)() {
                return Err(Error::stopped());
            }
            let due: Vec<(usize, usize)> = (0..)
                .zip(&data.series)
                .filter_map(|(index, series)| {
                    Some((
                        index,
                        series.counts.binary_search_by_key(&day, |count| count.last).ok()?,
                    ))
                })
                .collect();
            let leader = self
                .particles
                .iter()
                .map(|particle| particle.log_weight)
                .enumerate()
                .max_by(|one, other| one.1.total_cmp(&other.1));
            let Some((leader, _)) = leader else { return Ok(self.result) };
            let bytes = self.advance(day, &due, told_by(day) / total, foresight)?;
            memory::claim(bytes.min(2.0 * MOST_BYTES), FOR_A_RUN);
            let Some(weights) = self.weights() else {
                // Equations that could not be solved have no state to tell of.
                let state = Some(self.particles[leader].process.present())
                    .filter(|state| state.active.is_finite());
                self.result.collapse = state.map(|state| (day, state));
                return Ok(self.result);
            };
            let (sum, squares) = weights
                .iter()
                .fold((0.0, 0.0), |sums, weight| (sums.0 + weight, sums.1 + weight * weight));
            let count = self.particles.len();
            let affordable = ((count as f64 * MOST_BYTES / bytes) as usize).max(1);
            let before = std::mem::replace(&mut unevenness, squares * count as f64 / (sum * sum));
            let work = self.result.work - std::mem::replace(&mut work_before, self.result.work);
            let variance = (unevenness / before - 1.0).max(0.0);
            self.result.tolls.push(Toll { variance, work: work / count as f64 });
            let share = self.order.shares.get(day as usize).unwrap_or(&1.0);
            let wanted = ((share * at_first as f64).ceil() as usize).min(count);
            let kept = if affordable < wanted { affordable.div_ceil(2) } else { wanted };
            if day == data.today {
                self.result.log_evidence += libm::log(sum / count as f64);
                self.keep_draws(&weights, sum);
            } else if foresight.is_some()
                && (UNEVEN * unevenness > 1.0 || (kept as f64) < UNEVEN * count as f64)
            {
                self.result.log_evidence += libm::log(sum / count as f64);
                self.resample(day, &weights, kept);
                unevenness = 1.0;
            }
        }
        Ok(self.result)
    }

    /// Lives a day and weighs it. The proposal's correction is spread over the counts, by the share
    /// `seen`: all at once it would undo the proposal. Returns the particles' bytes.
    fn advance(
        &mut self,
        day: Day,
        due: &[(usize, usize)],
        seen: f64,
        foresight: Option<&Foresight>,
    ) -> Result<f64> {
        let (power, mut bytes, mut memo) = (self.order.power, 0.0, Memo::new());
        let counts_weighed =
            due.len() + foresight.map_or(0, |foresight| foresight.counts_seen(day));
        for particle in &mut self.particles {
            if particle.log_weight == f64::NEG_INFINITY {
                continue;
            }
            particle.process.advance_day()?;
            let (load, ledger) = (particle.process.load(), particle.process.ledger());
            let Shared { measurements, correction, .. } = &self.settings[particle.setting];
            for &(series, index) in due {
                let (measurement, count) =
                    (&measurements[series], &measurements[series].data.counts[index]);
                particle.earned += match measurement.log_chance(ledger, count) {
                    f64::NEG_INFINITY if power < 1.0 => {
                        NEARLY_IMPOSSIBLE + measurement.law_of(ledger, count).closeness(count.value)
                    }
                    log_chance => log_chance,
                };
            }
            let promise = foresight
                .map_or(0.0, |foresight| foresight.promise(day, measurements, ledger, &mut memo));
            let standing = power * (particle.earned + promise) + seen * correction;
            let gain = standing - std::mem::replace(&mut particle.standing, standing);
            particle.log_weight += if gain.is_nan() { f64::NEG_INFINITY } else { gain };
            bytes += load.bytes;
            self.result.work += load.work + WORK_FOR_A_COUNT * counts_weighed as f64;
        }
        Ok(bytes)
    }

    /// Scaled so that the greatest is 1, with the scale moved into the evidence. `None` if all are 0.
    fn weights(&mut self) -> Option<Vec<f64>> {
        let greatest = self
            .particles
            .iter()
            .map(|particle| particle.log_weight)
            .fold(f64::NEG_INFINITY, f64::max);
        self.result.log_evidence += Some(greatest).filter(|greatest| greatest.is_finite())?;
        self.particles.iter_mut().for_each(|particle| particle.log_weight -= greatest);
        Some(self.particles.iter().map(|particle| libm::exp(particle.log_weight)).collect())
    }

    /// A parent goes on with its own luck, which it has not used yet. Its copies get fresh luck.
    fn resample(&mut self, day: Day, weights: &[f64], count: usize) {
        let mut children = vec![0; weights.len()];
        let offset = self.keys.own.named("resampling").with(day).unit();
        systematic(weights.iter().copied(), count, offset)
            .into_iter()
            .for_each(|parent| children[parent] += 1);
        let all = std::mem::replace(&mut self.particles, Vec::with_capacity(count));
        let (parents, mut childless): (Vec<_>, Vec<_>) =
            all.into_iter().zip(children).partition(|(_, children)| *children > 0);
        for (parent, children) in parents {
            for _ in 1..children {
                // A copy is fastest in the memory that another has just left.
                childless.pop();
                let (turn, mut process) =
                    ((day, self.particles.len() as u32), parent.process.copy());
                process.change_luck(self.keys.turn(turn));
                self.result.work += 1.0 + process.load().bytes / BYTES_COPIED_A_MICROSECOND;
                self.turns.push((turn, Some(parent.turn)));
                self.particles.push(Particle {
                    process,
                    turn: self.turns.len() - 1,
                    log_weight: 0.0,
                    ..parent
                });
            }
            self.particles.push(Particle { log_weight: 0.0, ..parent });
        }
    }

    fn keep_draws(&mut self, weights: &[f64], sum: f64) {
        let most = (weights.len() / PARTICLES_A_DRAW).max(self.order.settings).min(MOST_DRAWS);
        let kept: Vec<(usize, f64)> = if weights.len() <= most {
            weights
                .iter()
                .map(|weight| weight / sum)
                .enumerate()
                .filter(|(_, weight)| *weight > 0.0)
                .collect()
        } else {
            let picked =
                systematic(weights.iter().copied(), most, self.keys.own.named("draws").unit());
            picked
                .chunk_by(usize::eq)
                .map(|same| (same[0], same.len() as f64 / most as f64))
                .collect()
        };
        for (index, weight) in kept {
            let particle = &mut self.particles[index];
            let (setting, present) = (&self.settings[particle.setting], particle.process.present());
            let lineage = std::iter::successors(Some(particle.turn), |&turn| self.turns[turn].1);
            let mut turns: Vec<_> = lineage.map(|turn| self.turns[turn].0).collect();
            turns.reverse();
            let (filter, scores) = (self.order.number, setting.scores.to_vec());
            let draw = Draw {
                scores,
                filter,
                setting: setting.number,
                turns,
                infected: present.infected,
                checksum: particle.process.ledger().checksum(self.problem.data.today),
            };
            self.result.draws.push((draw, present, weight));
        }
    }
}
