//! How sure the finding is, and what would change it.

use rustc_hash::FxHashSet;
use serde_json::Value;

use super::bills::BreakEven;
use super::field::{Candidate, Showing};
use super::horizon::Verdict;
use super::judgement::{Judgement, Obstacle};
use super::unpriced;
use super::voice::{Voice, input, priced_thing, setting, settings};
use crate::engines::outcome::Outcome;
use crate::report::engine_comparison;
use crate::report::numbers::{
    about, counted, give_or_take, listed, percent, plain, to_whole_percent, with_decimals,
};
use crate::results::robustness::assess;
use crate::results::settling::{Standing, TRIFLE};
use crate::results::statistics::{quantile, sorted};
use crate::results::{Kind, Longer, SearchResult};
use crate::study::search::{Constraint, MOST_MISJUDGED};

/// A price could well be wrong by this factor.
const PLAUSIBLE: f64 = 2.0;
/// A total whose margin is over this share of it is quoted with the margin.
const ROUGH_TOTAL: f64 = 0.1;
/// Four times the runs halve a margin.
const MORE_RUNS: usize = 4;
/// Enough for most things that seldom come up to do so.
const RUNS_TO_BE_SURER: usize = 2000;
const MOST_CHANGES: usize = 3;
/// With more candidates than this, the least of their estimates is noticeably too low.
const MANY_CANDIDATES: usize = 20;
/// Outbreaks that are still going in more than this share of runs are worth a word.
const OFTEN: f64 = 0.05;
/// Fewer runs than this have under five beyond a limit that is to hold 19 times in 20.
const RUNS_FOR_A_LIMIT: u32 = 100;

pub fn how_sure(judgement: &Judgement) -> Vec<String> {
    let results = judgement.results;
    let mut sentences = match judgement.search() {
        Some(search) => of_search(judgement, search),
        None if judgement.obstacle.is_none() => lead(judgement),
        None => Vec::new(),
    };
    if judgement.obstacle.is_none() {
        sentences.extend(rough_total(judgement));
        sentences.extend(over_situations(judgement));
    }
    sentences.extend(why_so_many_runs(judgement));
    sentences.extend(over_time(judgement));
    if matches!(results.kind, Kind::Comparison) && results.settings.engines.len() > 1 {
        sentences.extend(engine_comparison::sentences(results, &results.rankings()));
    }
    sentences.extend(spread(judgement));
    let leader = judgement.field.leader();
    let covered = match (leader.is_deterministic(), leader.first().inputs.is_empty()) {
        (true, _) => "Equations leave out chance, and cannot allow",
        (false, true) => "All this allows for chance, but not",
        (false, false) => {
            "All this allows for chance and for the inputs marked as uncertain, but not"
        }
    };
    sentences.push(format!("{covered} for a wrong input or a wrong model."));
    sentences
}

/// `None` unless the study chose their number.
pub fn why_so_many_runs(judgement: &Judgement) -> Option<String> {
    let (results, trifle) = (judgement.results, percent(TRIFLE));
    let (standing, runs) = (results.standing()?, results.runs_of_each());
    let is_sweep = judgement.field.situations.len() > 1;
    let reason = match standing {
        Standing::Measured => format!("By then the average was known to within {trifle}."),
        _ if standing != Standing::Open && judgement.obstacle == Some(Obstacle::IllnessIsFree) => {
            "By then more runs would not have changed which comes first, with illness counted as free.".to_owned()
        }
        Standing::Settled if is_sweep => "By then each situation had a clear leader.".to_owned(),
        Standing::Settled => "By then one policy was clearly ahead.".to_owned(),
        Standing::Tied if is_sweep => {
            format!("By then each situation had a clear leader, or leaders within {trifle} of each other.")
        }
        Standing::Tied => format!("By then the leaders were known to be within {trifle} of each other."),
        Standing::Open if !judgement.has_choice() => format!("The average is not yet known to within {trifle}."),
        Standing::Open if judgement.tied.is_empty() => {
            "They may be too few: a large outbreak or a death that seldom comes up could change the answer.".to_owned()
        }
        Standing::Open => "They are too few to tell the leaders apart, or to show that they are level.".to_owned(),
    };
    let more = (standing == Standing::Open).then(|| {
        format!(" To be surer, set `runs` to {}.", (MORE_RUNS * runs).max(RUNS_TO_BE_SURER))
    });
    Some(format!(
        "Ringfence stopped after {} simulated outbreaks for each policy. {reason}{}",
        plain(runs as f64),
        more.unwrap_or_default()
    ))
}

fn lead(judgement: &Judgement) -> Vec<String> {
    let (field, voice) = (&judgement.field, Voice(judgement.results));
    let (leader, Some(next)) = (field.leader(), field.candidates.get(1)) else { return Vec::new() };
    let whose = match () {
        _ if judgement.is_too_short() => {
            format!("Over only these days, the lead of {}", voice.candidate(leader))
        }
        _ if judgement.is_advised() => "Its lead".to_owned(),
        _ => format!("The lead of {}", voice.candidate(leader)),
    };
    let is_unsettled = judgement.results.standing() == Some(Standing::Open);
    let over = |rival: &Candidate| {
        let (lead, name) = (rival.minus(leader, field.goal), voice.candidate(rival));
        let (amount, margin) = (voice.money(lead.mean), voice.money(lead.margin()));
        let verdict = match () {
            _ if lead.is_within_noise() => "could be chance",
            _ if is_unsettled => "is more than chance explains in these runs",
            _ => "is too large to be chance",
        };
        match () {
            _ if lead.se.is_nan() => {
                "One run cannot tell a real difference from noise; use more runs.".to_owned()
            }
            _ if lead.mean == 0.0 && lead.se == 0.0 => {
                format!("{} costs exactly the same as {name}.", voice.candidate(leader))
            }
            _ if rival.is_deterministic() => format!("{whose} over {name} is {amount}."),
            _ => {
                format!("{whose} over {name} is {amount}, give or take {margin}, which {verdict}.")
            }
        }
    };
    // The next may be only the same policy with other settings.
    let other = field
        .candidates
        .iter()
        .find(|one| one.name() != leader.name())
        .filter(|other| !other.is(next));
    let mut sentences = Vec::from_iter(other.into_iter().chain([next]).map(over));
    sentences.dedup();
    if field.candidates.len() > MANY_CANDIDATES && !next.is_deterministic() {
        sentences.push("The least of so many estimates tends to be too low; a search (`optimize`) measures its winner afresh.".to_owned());
    }
    sentences
}

/// Policies meet the same luck, so a lead is often known far better than either total.
fn rough_total(judgement: &Judgement) -> Option<String> {
    let (leader, voice) = (judgement.field.leader(), Voice(judgement.results));
    let cost = leader.first().summarise(Outcome::Cost);
    let is_quoted =
        judgement.field.goal == Outcome::Cost && matches!(judgement.results.kind, Kind::Comparison);
    (is_quoted && cost.margin() > ROUGH_TOTAL * cost.mean).then(|| {
        format!(
            "The total of {} is only roughly known: give or take {}.",
            voice.money(cost.mean),
            voice.money(cost.margin())
        )
    })
}

fn over_situations(judgement: &Judgement) -> Option<String> {
    let (count, situations) = (judgement.showings.len(), &judgement.field.situations);
    let tried = |(place, (key, _)): (usize, &(String, Value))| {
        let mut seen = FxHashSet::default();
        let values = situations
            .iter()
            .map(|point| &point[place].1)
            .filter(|value| seen.insert(value.to_string()));
        let gloss = if key == "disease.r0" { " (the people whom one case infects)" } else { "" };
        setting(key, &Vec::from_iter(values)) + gloss
    };
    let [wins, ties, defeats] = Showing::tally(&judgement.showings, 0);
    (count > 0).then(|| format!(
        "The {count} situations differ in what you cannot choose: {}. It is clearly cheapest in {wins}, tied in {ties} and beaten in {defeats}.",
        Vec::from_iter(situations[0].iter().enumerate().map(tried)).join("; ")
    ))
}

fn over_time(judgement: &Judgement) -> Option<String> {
    let (results, voice) = (judgement.results, Voice(judgement.results));
    if let Some(horizon) = judgement.horizon.as_ref().filter(|_| judgement.obstacle.is_none()) {
        let more = counted(horizon.extra_days, "more day", "more days");
        return match horizon.verdict {
            Verdict::Holds | Verdict::Unclear(_) if judgement.is_too_rough() => None,
            Verdict::Holds
                if judgement.search().is_some() && !judgement.field.leader().choices.is_empty() =>
            {
                Some(format!(
                    "With {more}, none of the search's other finalists overtakes it, though the best settings may differ."
                ))
            }
            Verdict::Holds => Some(format!("Looking ahead for {more} does not change the answer.")),
            Verdict::Unclear(rival) => Some(format!(
                "With {more}, the {} that went on could not tell it from {}.",
                counted(horizon.runs as f64, "run", "runs"),
                voice.candidate(&judgement.field.candidates[rival])
            )),
            _ => None,
        };
    }
    // With imports somebody is always infected, which says nothing.
    let going = judgement.field.candidates[judgement.subject()].mean(Outcome::StillGoing);
    let is_unfinished = going > OFTEN && results.settings.population.imports.is_none();
    if is_unfinished && results.share_stopped() == 0.0 {
        return Some(format!(
            "In {} of its runs the outbreak is still going on the last day, so its totals would grow with more days.",
            percent(going)
        ));
    }
    let could_matter = Longer::can_matter(&results.settings, &results.policies);
    (judgement.obstacle.is_none()
        && judgement.has_choice()
        && results.longer.is_none()
        && could_matter)
        .then(|| "A longer run was not tried, and might change the answer.".to_owned())
}

fn spread(judgement: &Judgement) -> Option<String> {
    let subject = &judgement.field.candidates[judgement.subject()];
    let sizes =
        sorted(subject.results.iter().flat_map(|(result, _)| result.values(Outcome::Infected)));
    let [low, high] = [0.05, 0.95].map(|level| with_decimals(quantile(&sizes, level), 0));
    let name = Voice(judgement.results).candidate(subject);
    (!subject.is_deterministic() && low != high).then(|| {
        format!(
            "Outbreaks differ: with {name}, 9 outbreaks in 10 have from {low} to {high} infections."
        )
    })
}

fn beyond_the_average(winner: &Candidate, limit: &Constraint) -> Option<String> {
    let values = winner.values(limit.statistic.outcome);
    let outside = values.iter().filter(|&&one| one.is_finite() && !limit.allows(one));
    let share = to_whole_percent(outside.count() as f64 / values.len() as f64);
    (share > 0.0)
        .then(|| format!("Even so, {} of single outbreaks are not within it.", percent(share)))
}

fn of_search(judgement: &Judgement, search: &SearchResult) -> Vec<String> {
    let (results, voice) = (judgement.results, Voice(judgement.results));
    let mut sentences = Vec::new();
    for verdict in &search.verdicts {
        let Ok(limit) = Constraint::parse(&verdict.constraint) else { continue };
        let standing = match (verdict.is_met, verdict.is_sure) {
            _ if limit.is_idle(&results.settings, results.population) => "rules out nothing",
            (true, true) => "is met",
            (true, false) => "is met, but not surely; more runs would tell",
            // Only in a stored result.
            _ if search.is_feasible => {
                "is NOT met, though another set of runs said that it could be; search again with more runs"
            }
            _ => "is not met",
        };
        let (scale, unit) = if limit.statistic.is_share() { (100.0, "%") } else { (1.0, "") };
        let figure = give_or_take(scale * verdict.value.0, scale * verdict.value.1);
        sentences.push(format!(
            "Your limit is to keep {}. Fresh runs give {figure}{unit}, so it {standing}.",
            voice.limit(&limit)
        ));
        if verdict.is_met && voice.is_an_average(&limit.statistic) {
            sentences.extend(beyond_the_average(judgement.field.leader(), &limit));
        }
    }
    let named = |index: &usize| {
        let mut all = judgement.field.candidates.iter();
        all.find(|one| one.results[0].1 == *index).map(|one| voice.candidate(one))
    };
    let close = Vec::from_iter(search.runners_up.iter().filter_map(named));
    if search.is_feasible && !close.is_empty() {
        sentences.push(format!("These cannot be told from it: {}.", close.join("; ")));
    }
    let has_few_runs =
        !judgement.field.leader().is_deterministic() && results.settings.runs < RUNS_FOR_A_LIMIT;
    if search.goal_value.1 > MOST_MISJUDGED * search.goal_value.0.abs() {
        sentences.push("So few runs leave its figure rough, and may hide a better policy: search again with more runs.".to_owned());
    } else if has_few_runs && !search.verdicts.is_empty() {
        sentences.push("With so few runs, a better policy that is just within your limits may have been ruled out: search again with more runs.".to_owned());
    }
    // Only a stored result of format 1 can have the first reason.
    let reason = if search.verdicts.is_empty() {
        "was worse in the search"
    } else {
        "is less surely within the limits"
    };
    sentences.extend(
        search
            .ahead
            .iter()
            .filter_map(named)
            .map(|name| format!("{name} does better on the fresh runs, but {reason}.")),
    );
    sentences.push(format!(
        "The search tried {} candidates in {} runs.",
        plain(search.candidates as f64),
        plain(search.runs_used as f64)
    ));
    sentences
}

pub fn what_would_change(judgement: &Judgement) -> Vec<String> {
    match judgement.obstacle {
        Some(Obstacle::MissesLimits) => vec!["Widen the ranges, or relax a constraint.".to_owned()],
        None if judgement.has_choice() && !judgement.is_too_rough() => {
            [in_situations(judgement), by_inputs(judgement), by_prices(judgement)].concat()
        }
        _ => Vec::new(),
    }
}

fn in_situations(judgement: &Judgement) -> Vec<String> {
    let (field, voice) = (&judgement.field, Voice(judgement.results));
    let mut defeats = Vec::from_iter(judgement.defeats());
    defeats.sort_by_key(|(_, showing)| showing.winner);
    let mut by_winner =
        Vec::from_iter(defeats.chunk_by(|one, other| one.1.winner == other.1.winner));
    by_winner.sort_by_key(|same| std::cmp::Reverse(same.len()));
    let sentence = |same: &[(usize, &Showing)]| {
        let (worst, most) = same
            .iter()
            .fold(same[0], |most, one| if one.1.gap.mean > most.1.gap.mean { *one } else { most });
        let cases = match &field.situations[worst][..] {
            [(key, _)] => {
                let values = Vec::from_iter(same.iter().map(|(at, _)| &field.situations[*at][0].1));
                format!("With {}", setting(key, &values))
            }
            _ if same.len() == 1 => format!("With {}", settings(&field.situations[worst])),
            _ => format!(
                "In {} situations, such as with {}",
                same.len(),
                settings(&field.situations[worst])
            ),
        };
        let bound = if same.len() == 1 { "" } else { "up to " };
        let rival: &Candidate = &field.candidates[most.winner];
        format!(
            "{cases}, {} is cheaper, by {bound}{}.",
            voice.candidate(rival),
            voice.money(most.gap.mean)
        )
    };
    by_winner.into_iter().take(MOST_CHANGES).map(sentence).collect()
}

/// The uncertain input that the choice turns on most.
fn by_inputs(judgement: &Judgement) -> Vec<String> {
    let (results, voice, field) = (judgement.results, Voice(judgement.results), &judgement.field);
    let group = results.groups().next().filter(|_| matches!(results.kind, Kind::Comparison));
    let Some(robustness) = group.and_then(|group| assess(group, field.goal)) else {
        return Vec::new();
    };
    // A saving within the noise of the lead is no reason to find out more.
    let noise = field.candidates[1].minus(field.leader(), field.goal).se;
    let Some(first) = robustness.inputs.first().filter(|input| input.value_of_knowing > noise)
    else {
        return Vec::new();
    };
    let ends = [("low", first.best_when_low), ("high", first.best_when_high)];
    let others = ends.into_iter().filter(|(_, best)| *best != field.leader().name());
    let meaning =
        if first.name == "disease.r0" { " (how many people one case infects)" } else { "" };
    let sentence = |(end, best): (&str, &str)| {
        format!(
            "If {}{meaning} is at the {end} end of its range, {} is cheaper.",
            input(first.name),
            voice.policy(best)
        )
    };
    others.map(sentence).collect()
}

fn by_prices(judgement: &Judgement) -> Vec<String> {
    let (field, voice) = (&judgement.field, Voice(judgement.results));
    if field.goal != Outcome::Cost {
        return Vec::new();
    }
    let mut all = Vec::from_iter(judgement.break_evens.iter().filter(|one| one.price.value > 0.0));
    all.sort_by(|one, other| one.factor().total_cmp(&other.factor()));
    let sentence = |one: &&BreakEven| {
        format!(
            "If {} costs {} than {} (now {}{}), {} is cheaper.",
            priced_thing(&one.price),
            if one.is_above { "more" } else { "less" },
            voice.money(one.value),
            if one.is_uncertain { "uncertain, around " } else { "" },
            voice.money(one.price.value),
            voice.candidate(&field.candidates[one.then])
        )
    };
    let left = Vec::from_iter(judgement.unexamined.iter().map(priced_thing));
    let aside = if left.is_empty() {
        String::new()
    } else {
        format!(", leaving aside that of {}", listed(&left))
    };
    let verdict = match all.first().map(|nearest| nearest.factor()) {
        _ if judgement.search().is_some() => {
            "At other prices, search again: other settings may be best.".to_owned()
        }
        _ if !unpriced::decisive(judgement).is_empty() => {
            "It rests on something that has no price and counts as free, so check that first."
                .to_owned()
        }
        Some(factor) if factor < PLAUSIBLE => {
            "The answer is sensitive to prices, so check these.".to_owned()
        }
        None => format!("No change to any one price would change it{aside}."),
        Some(factor) => format!(
            "{} unless a price is out by a factor of {} or more{aside}.",
            if judgement.tied.is_empty() { "It holds" } else { "The same one stays just ahead" },
            about(factor)
        ),
    };
    [verdict].into_iter().chain(all.iter().take(MOST_CHANGES).map(sentence)).collect()
}
