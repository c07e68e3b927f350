//! Chooses how many filters to run, how large and where, from what those before them found.
//! Work is counted in steps of about a microsecond, never by the clock.

use super::filter::{Filtered, Order, WORK_FOR_A_SETTING};
use super::pool::Pool;
use super::problem::Problem;
use super::proposal::Proposal;
use super::replay::stepwise;
use crate::error::Result;
use crate::results::fit::Precision;

const PILOTS_A_ROUND: usize = 4;
const FIRST_PILOT_WORK: f64 = 1e5;
const MOST_PILOT_WORK: f64 = 30e6;
const MOST_PILOT_ROUNDS: usize = 40;
/// A pilot round shows where to look once it has this many effective settings for each input, and one more.
const ENOUGH_TO_STEER: f64 = 12.0;
const WEAKEST_POWER: f64 = 1e-7;

const REPEATS: usize = 16;
const FIRST_WORK: f64 = 1e6;
const MOST_WORK: f64 = 120e6;
/// If no particle has survived after this much, none is likely to.
const HOPELESS_AFTER: f64 = 20e6;
/// The error aimed at. Past `CHEAP`, the aim relaxes with the root of the work, to `LOOSEST_AIM`.
const AIM: f64 = 0.03;
const CHEAP: f64 = 8e6;
const LOOSEST_AIM: f64 = 0.1;
/// An error in the log evidence counts as this much of one in a mean.
const EVIDENCE_WEIGHT: f64 = 1.0 / 3.0;

const RELIABLE_ERROR: f64 = 0.2;
const RELIABLE_EVIDENCE_ERROR: f64 = 1.0;
const RELIABLE_SETTINGS: f64 = 40.0;

const PARTICLES_A_SETTING: usize = 8;
/// Each setting holds its own tables, and perhaps a graph with a row for each person.
const MOST_SETTINGS: usize = 400;
const MOST_PEOPLE_IN_SETTINGS: usize = 4_000_000;
const MOST_PARTICLES: usize = 16_000;

/// Has some independent filters run, anywhere, and gives their results in order.
pub type RunFilters<'a> = &'a mut dyn FnMut(&[Order]) -> Result<Vec<Filtered>>;

pub struct Sample {
    pub filters: Vec<Filtered>,
    /// Nothing is unknown and nothing is random, so one run says all.
    pub is_certain: bool,
    /// The share of the prior that cannot be simulated, and why.
    pub refused: Option<(f64, String)>,
}

struct Planner<'a> {
    run: RunFilters<'a>,
    dimensions: usize,
    is_random: bool,
    most_settings: usize,
    proposal: Proposal,
    filters_run: u32,
    work_done: f64,
    work_a_particle: f64,
    refused: Option<(f64, String)>,
}

pub fn sample(problem: &Problem, run: RunFilters) -> Result<Sample> {
    let dimensions = problem.dimensions();
    let typical = problem.setting(&vec![0.0; dimensions], problem.data.today)?;
    let is_random = stepwise(&*typical.engine(&[], false, problem.should_stop)?)?.is_random();
    let has_graph = typical
        .settings
        .layers
        .iter()
        .any(|layer| matches!(layer.kind, crate::scenario::LayerKind::Graph { .. }));
    let people = if has_graph { typical.community.size as usize } else { 1 };
    let mut planner = Planner {
        run,
        dimensions,
        is_random,
        most_settings: (MOST_PEOPLE_IN_SETTINGS / people).clamp(1, MOST_SETTINGS),
        proposal: Proposal::prior(dimensions),
        filters_run: 0,
        work_done: 0.0,
        work_a_particle: f64::MAX,
        refused: None,
    };
    let is_certain = dimensions == 0 && !is_random;
    // The smallest round there is, to learn what a particle costs.
    let mut filters = planner.round(2, 0.0, 2, if is_certain { 1.0 } else { WEAKEST_POWER })?;
    if !is_certain {
        let last_pilot = if dimensions > 0 { planner.steer()? } else { 0.0 };
        filters = planner.converge(FIRST_WORK.max(4.0 * last_pilot))?;
    }
    Ok(Sample { filters, is_certain, refused: planner.refused })
}

impl Planner<'_> {
    /// At least this many filters, which take about `work` in all unless `least` particles each take more.
    fn round(
        &mut self,
        filters: usize,
        work: f64,
        least: usize,
        power: f64,
    ) -> Result<Vec<Filtered>> {
        let (sharing, most) = if self.is_random {
            (PARTICLES_A_SETTING, MOST_PARTICLES)
        } else {
            (1, self.most_settings)
        };
        let (each, for_settings) =
            (work / filters as f64, self.most_settings as f64 * WORK_FOR_A_SETTING);
        let wanted = (each / (self.work_a_particle + WORK_FOR_A_SETTING / sharing as f64))
            .max((each - for_settings) / self.work_a_particle * f64::from(self.is_random));
        let wanted = (wanted as usize).max(least);
        let filters = filters.max((filters * wanted).div_ceil(most));
        let particles = wanted.min(most);
        let settings = (particles / sharing).max(least).min(self.most_settings).min(particles);
        let order =
            |number| Order { number, particles, settings, proposal: self.proposal.clone(), power };
        let orders: Vec<Order> = (self.filters_run..).take(filters).map(order).collect();
        let results = (self.run)(&orders)?;

        let (work, particles) = results
            .iter()
            .fold((0.0, 0), |sums, result| (sums.0 + result.work, sums.1 + result.particles));
        let of_particles =
            (work - (filters * settings) as f64 * WORK_FOR_A_SETTING) / particles as f64;
        // A filter that dies early says little of what a whole one costs.
        let is_whole = results.iter().all(|result| result.collapse.is_none());
        if is_whole || self.work_a_particle == f64::MAX {
            self.work_a_particle = of_particles.max(1.0);
        }
        if self.filters_run <= 2
            && let Some((_, why)) = results.iter().find_map(|result| result.refused.clone())
        {
            let refused: usize =
                results.iter().filter_map(|result| Some(result.refused.as_ref()?.0)).sum();
            self.refused = Some((refused as f64 / (filters * settings) as f64, why));
        }
        (self.filters_run, self.work_done) =
            (self.filters_run + filters as u32, self.work_done + work);
        Ok(results)
    }

    /// Moves the proposal to the posterior. If too few of a pilot's settings survive to show where
    /// that is, the counts are first heard faintly, and then louder. Returns the last round's work.
    fn steer(&mut self) -> Result<f64> {
        let enough = ENOUGH_TO_STEER * (self.dimensions + 1) as f64;
        let (mut power, mut reached, mut work) = (1.0f64, 0.0, FIRST_PILOT_WORK);
        for _ in 0..MOST_PILOT_ROUNDS {
            let filters = self.round(PILOTS_A_ROUND, work, enough as usize, power)?;
            let pool = Pool::of(&filters);
            let effective = pool.as_ref().map_or(0.0, Pool::effective_settings);
            if let Some(pool) =
                pool.filter(|_| effective >= if reached > 0.0 { enough / 3.0 } else { enough })
            {
                self.proposal = self.proposal.adapted(&pool.settings(), effective);
            }
            if effective >= enough && power == 1.0 {
                break;
            } else if effective >= enough {
                (reached, power) = (power, (4.0 * power).min(1.0));
            } else if reached == 0.0 && power > WEAKEST_POWER {
                power /= 8.0;
            } else if self.work_done + 2.0 * work > MOST_PILOT_WORK {
                break;
            } else {
                work *= 2.0;
                power = power.min(2.0 * reached.max(WEAKEST_POWER));
            }
            if self.work_done > MOST_PILOT_WORK {
                break;
            }
        }
        Ok(work)
    }

    /// Adds rounds until the filters agree, or the work runs out.
    fn converge(&mut self, mut work: f64) -> Result<Vec<Filtered>> {
        let (mut filters, before) = (Vec::new(), self.work_done);
        loop {
            filters.extend(self.round(
                REPEATS,
                work.min(MOST_WORK - self.work_done),
                PARTICLES_A_SETTING,
                1.0,
            )?);
            let spent = self.work_done - before;
            let growth = match Pool::of(&filters) {
                None if spent > HOPELESS_AFTER || work > MOST_WORK => return Ok(filters),
                None => f64::MAX,
                Some(pool) => {
                    let precision = precision(&pool, self.dimensions, false);
                    let aim = (AIM * (spent / CHEAP).max(1.0).sqrt()).min(LOOSEST_AIM);
                    let error = precision.error.max(EVIDENCE_WEIGHT * precision.log_evidence_error);
                    // Repeats can agree by luck, but not by much more than their draws allow.
                    let error = error.max(0.5 / precision.effective_draws.sqrt());
                    if error <= aim && precision.is_reliable {
                        return Ok(filters);
                    }
                    if self.dimensions > 0 && precision.effective_draws > RELIABLE_SETTINGS {
                        self.proposal =
                            self.proposal.adapted(&pool.settings(), precision.effective_draws);
                    }
                    (error / aim).powi(2)
                }
            };
            if MOST_WORK - self.work_done < 0.5 * spent {
                return Ok(filters);
            }
            work = spent.max(work) * (growth - 1.0).clamp(0.7, 3.0);
        }
    }
}

pub fn precision(pool: &Pool, dimensions: usize, is_certain: bool) -> Precision {
    let (error, log_evidence_error) = (pool.error(dimensions), pool.log_evidence_error());
    let effective_draws = pool.effective_settings();
    let agree = error < RELIABLE_ERROR && log_evidence_error < RELIABLE_EVIDENCE_ERROR;
    Precision {
        repeats: pool.filters.len(),
        particles: pool.particles(),
        error,
        log_evidence_error,
        effective_draws,
        is_reliable: is_certain || (agree && effective_draws >= RELIABLE_SETTINGS),
    }
}
