//! Chooses how many filters to run, how large and where, from what those before them found.
//! Work is counted in steps of about a microsecond, never by the clock.

use super::filter::{Filtered, Order, WORK_FOR_A_SETTING};
use super::pool::Pool;
use super::problem::Problem;
use super::proposal::{Proposal, effective};
use super::replay::stepwise;
use super::taper;
use crate::error::Result;
use crate::random::Lineup;
use crate::results::fit::Precision;
use crate::scenario::LayerKind;

const PILOTS_A_ROUND: usize = 4;
const FIRST_PILOT_WORK: f64 = 1e5;
const LARGEST_PILOT_WORK: f64 = 8e5;
const MOST_PILOT_ROUNDS: usize = 40;
/// A pilot round shows where to look once it has this many effective settings for each input, and one more.
const ENOUGH_TO_STEER: f64 = 12.0;
const WEAKEST_POWER: f64 = 1e-7;

const REPEATS: usize = 16;
const FIRST_WORK: f64 = 4e5;
const MOST_WORK: f64 = 200e6;
/// A round has at most this many times the work of those before it.
const MOST_GROWTH: f64 = 2.5;
/// And at least this over the root of their filters, which is about how well their variance is known.
const LEAST_GROWTH: f64 = 2.0;
/// If no particle has survived after this much, none is likely to.
const HOPELESS_AFTER: f64 = 5e6;
/// The error aimed at. Past `CHEAP` it relaxes in step with the work to the usual aim, then with the
/// cube root of the work, and past `COSTLY` to the loosest.
const AIM: f64 = 0.03;
/// That of 400 independent draws, which is the common standard for a posterior.
const USUAL_AIM: f64 = 0.05;
const CHEAP: f64 = 3e6;
const COSTLY: f64 = 30e6;
const LOOSEST_AIM: f64 = 0.15;
/// With fewer effective settings than this after `COSTLY`, the work that is left could not make a fit reliable.
const LOST_SETTINGS: f64 = 3.0;
/// In logs. An unbiased estimate is this much too high less than one time in twenty.
const FAR_MORE_EVIDENCE: f64 = 3.0;
/// An error in the log evidence counts as this much of one in a mean.
const EVIDENCE_WEIGHT: f64 = 1.0 / 3.0;

const RELIABLE_ERROR: f64 = 0.2;
const RELIABLE_EVIDENCE_ERROR: f64 = 1.0;
const RELIABLE_SETTINGS: f64 = 40.0;

const PARTICLES_A_SETTING: usize = 16;
const LEAST_SETTINGS: usize = 8;
/// Each setting holds its own tables, and perhaps a graph or groups with a row for each person.
const MOST_SETTINGS: usize = 400;
const MOST_PEOPLE_IN_SETTINGS: usize = 4_000_000;
const MOST_PARTICLES: usize = 16_000;
/// Small filters stay in the processor's cache, and run two or three times as fast. They lose little
/// while the variance of each one's log evidence is under this.
const STEADY_VARIANCE: f64 = 0.4;
const SMALLEST_FILTER: usize = 128;
/// Each is a task for a worker, so a round is not split into more unless memory demands it.
const MOST_SMALL_FILTERS: usize = 256;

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
    /// The particles that one filter needs.
    steady_size: usize,
    /// The share of them that live each day.
    shares: Vec<f64>,
    refused: Option<(f64, String)>,
}

pub fn sample(problem: &Problem, run: RunFilters) -> Result<Sample> {
    let dimensions = problem.dimensions();
    let typical = problem.setting(&vec![0.0; dimensions], problem.data.today)?;
    let is_random = stepwise(&*typical.engine(&[], false, problem.should_stop)?)?.is_random();
    let has_graph =
        typical.settings.layers.iter().any(|layer| matches!(layer.kind, LayerKind::Graph { .. }));
    let people = match problem.community.size {
        size if has_graph => size as usize,
        size if problem.settings.groups.len() > 1 && size <= Lineup::MOST_LISTED => size as usize,
        _ => 1,
    };
    let mut planner = Planner {
        run,
        dimensions,
        is_random,
        most_settings: (MOST_PEOPLE_IN_SETTINGS / people).clamp(1, MOST_SETTINGS),
        proposal: Proposal::prior(dimensions),
        filters_run: 0,
        work_done: 0.0,
        work_a_particle: f64::MAX,
        steady_size: MOST_PARTICLES,
        shares: Vec::new(),
        refused: None,
    };
    let is_certain = dimensions == 0 && !is_random;
    // The smallest round there is, to learn what a particle costs.
    let mut filters = planner.round(2, 0.0, 2, if is_certain { 1.0 } else { WEAKEST_POWER })?;
    if !is_certain {
        if dimensions > 0 {
            planner.steer()?;
        }
        filters = planner.converge()?;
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
        let sharing = if self.is_random { PARTICLES_A_SETTING } else { 1 };
        let (each, for_settings) =
            (work / filters as f64, self.most_settings as f64 * WORK_FOR_A_SETTING);
        let wanted = (each / (self.work_a_particle + WORK_FOR_A_SETTING / sharing as f64))
            .max((each - for_settings) / self.work_a_particle * f64::from(self.is_random));
        let wanted = (wanted as usize).max(least);
        let most = if self.is_random {
            (filters * wanted / MOST_SMALL_FILTERS).clamp(self.steady_size, MOST_PARTICLES)
        } else {
            self.most_settings
        };
        let filters = filters.max((filters * wanted).div_ceil(most));
        let particles = wanted.min(most);
        let settings = (particles / sharing).max(least).min(self.most_settings).min(particles);
        let order = |number| Order {
            number,
            particles,
            settings,
            proposal: self.proposal.clone(),
            power,
            shares: self.shares.clone(),
        };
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
        if is_whole && power == 1.0 && self.is_random {
            self.shares = taper::shares(results.iter().map(|result| &result.tolls[..]));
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

    fn enough_to_steer(&self) -> f64 {
        ENOUGH_TO_STEER * (self.dimensions + 1) as f64
    }

    /// Moves the proposal towards the posterior. If too few of a pilot's settings survive to show
    /// where that is, the counts are first heard faintly, and then louder.
    fn steer(&mut self) -> Result<()> {
        let enough = self.enough_to_steer();
        let (mut power, mut reached, mut work) = (1.0f64, 0.0, FIRST_PILOT_WORK);
        for _ in 0..MOST_PILOT_ROUNDS {
            let filters = self.round(PILOTS_A_ROUND, work, enough as usize, power)?;
            let pool = Pool::of(&filters);
            let effective = pool.as_ref().map_or(0.0, Pool::effective_settings);
            let is_telling = effective >= enough / 2.0;
            if let Some(pool) = pool.filter(|_| is_telling || reached > 0.0) {
                self.follow(&pool);
            }
            if (is_telling && power == 1.0) || self.work_done > COSTLY {
                break;
            } else if is_telling {
                (reached, power) = (power, (3.0 * power).min(1.0));
            } else if reached == 0.0 && power > WEAKEST_POWER {
                power /= 8.0;
            } else if work < LARGEST_PILOT_WORK {
                work *= 2.0;
            } else {
                break;
            }
        }
        Ok(())
    }

    /// Adapts the proposal. Weights that are too uneven to show a spread are first evened out.
    fn follow(&mut self, pool: &Pool) {
        let settings = pool.settings();
        let wanted = (self.enough_to_steer() / 3.0).min(settings.len() as f64 / 2.0);
        let evened = |step: i32| {
            let raised: Vec<f64> = settings
                .iter()
                .map(|(_, weight)| libm::pow(*weight, libm::pow(0.8, step.into())))
                .collect();
            let total: f64 = raised.iter().sum();
            Vec::from_iter(
                settings.iter().zip(raised).map(|((scores, _), weight)| (*scores, weight / total)),
            )
        };
        if let Some(points) = (0..100).map(evened).find(|points| effective(points) >= wanted) {
            self.proposal = self.proposal.adapted(&points);
        }
    }

    /// Adds rounds until the filters agree, or the work runs out.
    fn converge(&mut self) -> Result<Vec<Filtered>> {
        let (mut filters, mut work, mut is_searching) =
            (Vec::new(), FIRST_WORK.max(self.work_done / 2.0), false);
        loop {
            let repeats = if is_searching { 2 * REPEATS } else { REPEATS };
            let latest = self.round(repeats, work, LEAST_SETTINGS, 1.0)?;
            self.steady_size = steady_size(&latest);
            // Rounds that were still searching would add more noise than knowledge, unless they found
            // far more than the latest has.
            let evidence =
                |filters| Pool::of(filters).map_or(f64::NEG_INFINITY, |pool| pool.log_evidence);
            let is_superseded =
                is_searching && evidence(&filters) < evidence(&latest) + FAR_MORE_EVIDENCE;
            let earlier = if is_superseded { filters.len() } else { 0 };
            filters.extend(latest);
            if let Some(pool) = Pool::of(&filters).filter(|_| self.dimensions > 0) {
                self.follow(&pool);
            }
            filters.drain(..earlier);
            let pooled_work: f64 = filters.iter().map(|filter| filter.work).sum();
            let growth = match Pool::of(&filters)
                .map(|pool| precision(&pool, self.dimensions, false))
            {
                None if pooled_work > HOPELESS_AFTER || work >= COSTLY => {
                    return Ok(filters);
                }
                None => MOST_GROWTH,
                Some(precision) => {
                    let aim = aim_after(self.work_done);
                    let error = precision.error.max(EVIDENCE_WEIGHT * precision.log_evidence_error);
                    // Repeats can agree by luck, but not by much more than their draws allow.
                    let error = error.max(0.5 / precision.effective_draws.sqrt());
                    let is_lost =
                        self.work_done > COSTLY && precision.effective_draws < LOST_SETTINGS;
                    if is_lost || (error <= aim && precision.is_reliable) {
                        return Ok(filters);
                    }
                    // In a large round, few draws are more likely one lucky filter than a poor proposal.
                    is_searching = self.dimensions > 0
                        && pooled_work < COSTLY / 3.0
                        && precision.effective_draws < self.enough_to_steer() / 3.0;
                    if is_searching {
                        1.6
                    } else {
                        let is_enough = |growth: &f64| {
                            error / (1.0 + growth).sqrt()
                                <= aim_after(self.work_done + growth * pooled_work)
                        };
                        let least = LEAST_GROWTH / (filters.len() as f64).sqrt();
                        let growths =
                            std::iter::successors(Some(least), |growth| Some(1.1 * growth));
                        growths
                            .take_while(|&growth| growth < MOST_GROWTH)
                            .find(is_enough)
                            .unwrap_or(MOST_GROWTH)
                    }
                }
            };
            let left = MOST_WORK - self.work_done;
            if left < 0.2 * pooled_work {
                return Ok(filters);
            }
            work = (pooled_work.max(work) * growth).min(left).min(COSTLY.max(pooled_work / 2.0));
        }
    }
}

fn aim_after(work: f64) -> f64 {
    let dearness = (work / CHEAP).max(1.0);
    if work > COSTLY {
        LOOSEST_AIM
    } else {
        (AIM * dearness).min(USUAL_AIM).max(AIM * libm::cbrt(dearness))
    }
}

/// The particles that a filter needs, judging by how far these agree.
fn steady_size(filters: &[Filtered]) -> usize {
    let Some(pool) = Pool::of(filters) else { return MOST_PARTICLES };
    let variance = pool.log_evidence_error().powi(2) * filters.len() as f64;
    // Filters that differ widely have not shown how bad they can be.
    if variance > 1.0 {
        return MOST_PARTICLES;
    }
    let size = (pool.particles() / filters.len()) as f64 * variance / STEADY_VARIANCE;
    (size as usize).clamp(SMALLEST_FILTER, MOST_PARTICLES)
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
