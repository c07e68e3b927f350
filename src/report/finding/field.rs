//! What could be chosen, and the situations in which it was tried. A comparison has one
//! situation; a sweep has one for each combination of the keys that nobody chooses.

use std::hash::{BuildHasher, Hasher};

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::engines::outcome::Outcome;
use crate::results::{Difference, Kind, Point, PolicyResult, Results, SearchResult};
use crate::scenario::is_a_choice;
use crate::study::search::{Aim, standing};

/// A policy, with a value for each varied key that is a choice and makes a difference to it.
#[derive(Clone)]
pub struct Candidate<'a> {
    pub choices: Point,
    /// For each situation: its result, and that result's place in the study.
    pub results: Vec<(&'a PolicyResult, usize)>,
    /// The mean of the goal.
    pub score: f64,
}

pub struct Field<'a> {
    pub goal: Outcome,
    /// The leader first. A search has only the finalists that are within its limits, or its nearest miss.
    pub candidates: Vec<Candidate<'a>>,
    pub situations: Vec<Point>,
    /// What the leader is set beside: the baseline, if that is another policy.
    pub yardstick: Option<Candidate<'a>>,
}

/// How a candidate does in one situation.
pub struct Showing {
    /// The index of the candidate that does best there.
    pub winner: usize,
    /// Behind the winner; or, for the winner, ahead of the next.
    pub gap: Difference,
}

impl Showing {
    /// The situations in which this candidate is clearly best, tied, and clearly beaten.
    pub fn tally(showings: &[Self], candidate: usize) -> [usize; 3] {
        let clear = || showings.iter().filter(|one| !one.gap.is_within_noise());
        let wins = clear().filter(|one| one.winner == candidate).count();
        [wins, showings.len() - clear().count(), clear().count() - wins]
    }
}

impl<'a> Candidate<'a> {
    fn new(choices: Point, results: Vec<(&'a PolicyResult, usize)>, goal: Outcome) -> Self {
        let mut candidate = Self { choices, results, score: 0.0 };
        candidate.score = candidate.mean(goal);
        candidate
    }

    pub fn first(&self) -> &'a PolicyResult {
        self.results[0].0
    }

    /// Whether it has anyone watched for symptoms.
    pub fn watches(&self, results: &Results) -> bool {
        let policy = results.settings.policy(self.name());
        policy.is_some_and(|policy| policy.cares().any(|care| care.action.monitor))
    }

    pub fn is(&self, other: &Self) -> bool {
        self.results[0].1 == other.results[0].1
    }

    pub fn name(&self) -> &'a str {
        &self.first().name
    }

    /// Over the situations.
    pub fn average(&self, figure: impl Fn(&'a PolicyResult) -> f64) -> f64 {
        self.results.iter().map(|(result, _)| figure(result)).sum::<f64>()
            / self.results.len() as f64
    }

    pub fn mean(&self, outcome: Outcome) -> f64 {
        self.average(|result| result.summarise(outcome).mean)
    }

    pub fn is_deterministic(&self) -> bool {
        self.results.iter().all(|(result, _)| result.is_deterministic)
    }

    pub fn values(&self, outcome: Outcome) -> Vec<f64> {
        by_run(self.results.iter().map(|(result, _)| *result), outcome)
    }

    pub fn minus(&self, other: &Self, outcome: Outcome) -> Difference {
        let [ours, theirs] = [self, other].map(|one| one.values(outcome).into_iter());
        let difference =
            Difference { looks: self.first().looks, ..Difference::between(ours, theirs) };
        if self.is_deterministic() { Difference { se: 0.0, ..difference } } else { difference }
    }
}

/// Each run's mean over some results, which share their draws. An equation's one run stands for all.
pub fn by_run<'a>(
    results: impl Iterator<Item = &'a PolicyResult> + Clone,
    outcome: Outcome,
) -> Vec<f64> {
    let random = results.clone().filter(|result| !result.is_deterministic);
    let runs = random.map(|result| result.batch.outcomes.len()).min().unwrap_or(1);
    let (mut sums, count) = (vec![0.0; runs], results.clone().count() as f64);
    for result in results {
        let values = Vec::from_iter(result.values(outcome));
        sums.iter_mut().zip(values.iter().cycle()).for_each(|(sum, value)| *sum += value);
    }
    sums.into_iter().map(|sum| sum / count).collect()
}

impl<'a> Field<'a> {
    pub fn of(results: &'a Results) -> Self {
        let mut field = match &results.kind {
            Kind::Search(search) => Self::of_search(results, search),
            _ => Self::of_grid(results),
        };
        let (leader, others) = (&field.candidates[0], &field.candidates[1..]);
        let agrees = |other: &Candidate| {
            let differ = |(key, value): &(String, _)| {
                leader.choices.iter().any(|(own, chosen)| own == key && chosen != value)
            };
            !other.choices.iter().any(differ)
        };
        let baseline = others.iter().find(|one| one.first().is_baseline && agrees(one));
        let safest = || field.safest(1).map(|index| &field.candidates[index]);
        let usual = baseline.or_else(safest).cloned();
        field.yardstick = field.yardstick.take().or(usual);
        field
    }

    fn of_search(results: &'a Results, search: &SearchResult) -> Self {
        let (goal, winner) = (search.goal_outcome, &results.policies[0]);
        let limits = Vec::from_iter(search.verdicts.iter().map(|one| one.constraint.clone()));
        let aim = Aim::parse(&search.goal, &limits).ok();
        let all = (0..).zip(&results.policies).map(|(index, result)| {
            Candidate::new(result.point.clone(), vec![(result, index)], goal)
        });
        let is_allowed = |one: &Candidate| {
            one.results[0].1 == 0
                || aim.as_ref().is_some_and(|aim| standing(aim, one.first(), winner).is_some())
        };
        let mut candidates = Vec::from_iter(all.clone().filter(is_allowed));
        candidates[1..].sort_by(|one, other| one.score.total_cmp(&other.score));
        let yardstick = all.skip(1).find(|one| one.first().is_baseline && !winner.is_baseline);
        Self { goal, candidates, situations: vec![Vec::new()], yardstick }
    }

    fn of_grid(results: &'a Results) -> Self {
        let (goal, first) = (results.goal(), &results.policies[0]);
        let chosen = Vec::from_iter(
            first.point.iter().map(|(key, _)| is_a_choice(key, &results.settings.treatments)),
        );
        let part = |result: &PolicyResult, wanted: bool| -> Point {
            let own = result.point.iter().zip(&chosen).filter(|(_, chosen)| **chosen == wanted);
            own.map(|(entry, _)| entry.clone()).collect()
        };
        // Of several engines at a point, the first speaks for the study.
        let at_points = results.policies.chunk_by(|one, other| one.point == other.point);
        let speaking =
            at_points.flat_map(|all| all.iter().map(|one| (one, one.engine == all[0].engine)));
        let (mut situations, mut tried) = (Distinct::default(), Distinct::default());
        for (index, (result, _)) in speaking.enumerate().filter(|(_, (_, speaks))| *speaks) {
            let (situation, choices) = (part(result, false), part(result, true));
            situations.entry(text_of("", &situation), || situation);
            let (_, own) = tried.entry(text_of(&result.name, &choices), || (choices, Vec::new()));
            own.push((result, index));
        }
        let all = tried.items.into_iter().map(|(choices, own)| Candidate::new(choices, own, goal));
        let mut candidates = without_idle_choices(all.collect());
        let order = |one: &Candidate| (one.score, one.mean(Outcome::LabourLost));
        let mut scored = Vec::from_iter(candidates.drain(..).map(|one| (order(&one), one)));
        scored.sort_by(|(a, _), (b, _)| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
        candidates.extend(scored.into_iter().map(|(_, one)| one));
        Self { goal, candidates, situations: situations.items, yardstick: None }
    }

    /// Of those from this index on, the one with the fewest infections.
    pub fn safest(&self, from: usize) -> Option<usize> {
        let infected = (from..self.candidates.len())
            .map(|at| (self.candidates[at].mean(Outcome::Infected), at));
        infected.min_by(|one, other| one.0.total_cmp(&other.0)).map(|(_, index)| index)
    }

    pub fn leader(&self) -> &Candidate<'a> {
        &self.candidates[0]
    }

    /// The others whose paired difference from the leader is within noise.
    pub fn close_rivals(&self) -> Vec<usize> {
        let is_close = |&rival: &usize| {
            self.candidates[rival].minus(self.leader(), self.goal).is_within_noise()
        };
        (1..self.candidates.len()).filter(is_close).collect()
    }

    /// For each of these candidates, in each situation. There must be a choice.
    pub fn showings(&self, count: usize) -> Vec<Vec<Showing>> {
        let mut all = Vec::from_iter((0..count).map(|_| Vec::new()));
        for situation in 0..self.situations.len() {
            let result = |index: usize| self.candidates[index].results[situation].0;
            let scores =
                (0..self.candidates.len()).map(|at| (result(at).summarise(self.goal).mean, at));
            let mut order = Vec::from_iter(scores);
            order.sort_by(|one, other| one.0.total_cmp(&other.0));
            let (winner, next) = (order[0].1, order[1].1);
            for (index, showings) in all.iter_mut().enumerate() {
                let behind = if index == winner { next } else { index };
                showings
                    .push(Showing { winner, gap: result(behind).minus(result(winner), self.goal) });
            }
        }
        all
    }
}

fn text_of(name: &str, point: &[(String, serde_json::Value)]) -> String {
    serde_json::json!([name, point]).to_string()
}

/// Items in the order in which their names were first met.
struct Distinct<T> {
    items: Vec<T>,
    places: FxHashMap<String, usize>,
}

impl<T> Default for Distinct<T> {
    fn default() -> Self {
        Self { items: Vec::new(), places: FxHashMap::default() }
    }
}

impl<T> Distinct<T> {
    fn entry(&mut self, name: String, new: impl FnOnce() -> T) -> &mut T {
        let place = *self.places.entry(name).or_insert(self.items.len());
        if place == self.items.len() {
            self.items.push(new());
        }
        &mut self.items[place]
    }
}

/// A key that changes none of a policy's runs must not make several candidates of it, tied with each other.
fn without_idle_choices(mut candidates: Vec<Candidate>) -> Vec<Candidate> {
    let keys = Vec::from_iter(candidates[0].choices.iter().map(|(key, _)| key.clone()));
    let mut marks = Vec::from_iter(candidates.iter().filter(|_| !keys.is_empty()).map(fingerprint));
    for key in keys {
        let apart_from_key = |one: &Candidate| {
            let others = one.choices.iter().filter(|(own, _)| *own != key);
            text_of(one.name(), &Vec::from_iter(others.cloned()))
        };
        let (mut firsts, mut affected) = (FxHashMap::default(), Vec::new());
        let mut are_first = Vec::new();
        for (index, one) in candidates.iter().enumerate() {
            let first = *firsts.entry(apart_from_key(one)).or_insert(index);
            are_first.push(first == index);
            if marks[first] != marks[index] && !affected.contains(&one.name()) {
                affected.push(one.name());
            }
        }
        let all = candidates.into_iter().zip(marks).zip(are_first);
        let kept = all.filter(|((one, _), is_first)| *is_first || affected.contains(&one.name()));
        (candidates, marks) = kept.map(|(marked, _)| marked).unzip();
        for one in candidates.iter_mut().filter(|one| !affected.contains(&one.name())) {
            one.choices.retain(|(own, _)| *own != key);
        }
    }
    candidates
}

fn fingerprint(candidate: &Candidate) -> u64 {
    let mut hasher = FxBuildHasher.build_hasher();
    for run in candidate.results.iter().flat_map(|(result, _)| &result.batch.outcomes) {
        let figures = Outcome::ALL.iter().map(|&outcome| run[outcome]).filter(|one| !one.is_nan());
        figures.for_each(|figure| hasher.write_u64((figure + 0.0).to_bits().rotate_left(32)));
    }
    hasher.finish()
}
