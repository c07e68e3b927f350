//! The finding in a sentence or two. It must be true even if nothing else is read.

use super::field::Candidate;
use super::horizon::Verdict;
use super::judgement::{Judgement, Obstacle};
use super::voice::{Voice, priced_thing, settings};
use crate::engines::outcome::Outcome;
use crate::report::fit;
use crate::report::numbers::{about, counted, listed, percent, plain};
use crate::report::table::chance_with_range;
use crate::results::SearchResult;
use crate::study::search::Statistic;

pub fn of(judgement: &Judgement) -> Vec<String> {
    if let Some(caution) = fit::caution(judgement.results) {
        return vec![caution];
    }
    let mut sentences = match (judgement.search(), judgement.obstacle) {
        (Some(search), _) => of_search(judgement, search),
        (None, Some(Obstacle::RunsStopped)) => vec![control(judgement)],
        _ if !judgement.has_choice() => vec![expectation(judgement)],
        (None, Some(_)) => without_a_price(judgement),
        (None, None) => of_winner(judgement),
    };
    if let [first, _, ..] = &judgement.results.settings.engines[..] {
        sentences.push(format!("That is by the {first} engine."));
    }
    sentences
}

/// "over 84 days", and over the situations of a sweep.
pub fn span(judgement: &Judgement) -> String {
    let (results, count) = (judgement.results, judgement.field.situations.len());
    let days = format!("over {}", counted(results.settings.days, "day", "days"));
    match count {
        1 => days,
        _ if results.varied_keys().contains(&"days") => {
            format!("on average over the {count} situations tried")
        }
        _ => format!("{days}, on average over the {count} situations tried"),
    }
}

fn infections(candidate: &Candidate) -> String {
    format!(
        "{} infections ({} of people)",
        about(candidate.mean(Outcome::Infected)),
        percent(about(candidate.mean(Outcome::InfectedShare)).parse().unwrap_or(f64::NAN))
    )
}

fn expectation(judgement: &Judgement) -> String {
    let (field, voice) = (&judgement.field, Voice(judgement.results));
    let (only, name) = (field.leader(), voice.candidate(field.leader()));
    if field.situations.len() == 1 {
        let cost = judgement
            .results
            .is_priced()
            .then(|| format!(" and a cost of {}", voice.money(only.mean(Outcome::Cost))));
        return format!(
            "Under {name}, expect {}{} {}.",
            infections(only),
            cost.unwrap_or_default(),
            span(judgement)
        );
    }
    let infected = only.results.iter().map(|(result, _)| result.summarise(Outcome::Infected).mean);
    let mut all = Vec::from_iter(infected.zip(&field.situations));
    all.sort_by(|one, other| one.0.total_cmp(&other.0));
    let [least, most] =
        [all[0], all[all.len() - 1]].map(|(count, at)| (about(count), settings(at)));
    format!(
        "There is nothing here to choose between. Under {name}, expect from {} infections, with {}, to {}, with {}.",
        least.0, least.1, most.0, most.1
    )
}

fn control(judgement: &Judgement) -> String {
    let voice = Voice(judgement.results);
    let of_candidate = |one: &Candidate| {
        let chance = match one.results[..] {
            [(result, _)] => chance_with_range(result, Outcome::StillGoing),
            _ => format!("{} on average", percent(one.score)),
        };
        format!("{chance} under {}", voice.candidate(one))
    };
    let chances = Vec::from_iter(judgement.field.candidates.iter().take(100).map(of_candidate));
    format!("The chance that the outbreak is not controlled is {}.", listed(&chances))
}

fn without_a_price(judgement: &Judgement) -> Vec<String> {
    let (field, voice) = (&judgement.field, Voice(judgement.results));
    let safest = &field.candidates[judgement.subject()];
    let is_close = |one: &&Candidate| {
        !std::ptr::eq(*one, safest) && one.minus(safest, Outcome::Infected).is_within_noise()
    };
    let close =
        Vec::from_iter(field.candidates.iter().filter(is_close).map(|one| voice.candidate(one)));
    let doubt = if close.is_empty() {
        String::new()
    } else {
        format!(", though it cannot be told from {}", listed(&close))
    };
    let lack =
        if field.goal == Outcome::Cost { "illness has no price" } else { "nothing has a price" };
    let mut sentences = vec![
        format!("No policy can be recommended, because {lack}."),
        format!(
            "{} has the fewest infections{doubt}: about {} {}.",
            voice.candidate(safest),
            about(safest.mean(Outcome::Infected)),
            span(judgement)
        ),
    ];
    let change = judgement
        .break_evens
        .iter()
        .find(|one| one.price.key == "costs.infection" && one.is_above());
    sentences.extend(change.map(|change| {
        format!(
            "{}, with {}, is cheapest only if {} is worth less than {}.",
            voice.candidate(field.leader()),
            about(field.leader().mean(Outcome::Infected)),
            priced_thing(&change.price),
            voice.money(change.value)
        )
    }));
    sentences
}

fn of_winner(judgement: &Judgement) -> Vec<String> {
    let (field, voice) = (&judgement.field, Voice(judgement.results));
    let (name, cost) = (voice.candidate(field.leader()), voice.money(field.leader().score));
    if let Some(sentence) = too_short(judgement) {
        return vec![sentence];
    }
    let rivals = Vec::from_iter(
        judgement.tied.iter().map(|&index| voice.candidate(&field.candidates[index])),
    );
    let is_one_run =
        !field.leader().is_deterministic() && field.leader().values(field.goal).len() == 1;
    let mut sentences = vec![if is_one_run {
        format!("One run cannot tell which policy is best. In it, {name} cost least: {cost}.")
    } else if rivals.is_empty() {
        format!(
            "{name} is the best choice. Counting illness, it costs least: about {cost} {}.",
            span(judgement)
        )
    } else {
        format!(
            "It is too close to call between {name} and {}. Counting illness, the first costs about {cost} {}, and the difference is within noise.",
            listed(&rivals),
            span(judgement)
        )
    }];
    let defeats = judgement.defeats().count();
    sentences.extend(
        (defeats > 0).then(|| format!("But in {defeats} of them another choice is cheaper.")),
    );
    sentences
}

fn too_short(judgement: &Judgement) -> Option<String> {
    let (horizon, voice) = (judgement.horizon.as_ref()?, Voice(judgement.results));
    let later = match &horizon.verdict {
        Verdict::Overtaken { by, is_sure } => {
            let doubt = if *is_sure { "" } else { " probably" };
            format!("{}{doubt} does better", voice.candidate(&judgement.field.candidates[*by]))
        }
        Verdict::BreaksLimit(_) => "it breaks your limit".to_owned(),
        Verdict::Holds | Verdict::Unclear(_) => return None,
    };
    Some(format!(
        "The answer depends on how far ahead you look. {} is ahead {}, but with {} more days {later}.",
        voice.candidate(judgement.field.leader()),
        span(judgement),
        plain(horizon.extra_days.into())
    ))
}

fn of_search(judgement: &Judgement, search: &SearchResult) -> Vec<String> {
    let (voice, winner) = (Voice(judgement.results), judgement.field.leader());
    let goal =
        Statistic::parse(&search.goal).map_or(search.goal.clone(), |goal| voice.statistic(&goal));
    let outcome = format!(
        "{}, where {goal} is {}",
        voice.candidate(winner),
        voice.amount(search.goal_outcome, search.goal_value.0)
    );
    let slips =
        judgement.limits().into_iter().filter_map(|limit| limit.slip(&judgement.results.settings));
    let mut sentences = Vec::from_iter(slips.map(|slip| format!("Check your limit: {slip}.")));
    sentences.push(match judgement.obstacle {
        Some(Obstacle::MissesLimits) => {
            let doubt = if winner.first().batch.outcomes.len() > 1 { ", as far as these runs show" } else { "" };
            format!("No policy that was tried meets the constraints{doubt}. The nearest miss is {outcome}.")
        }
        Some(Obstacle::RunsStopped) => {
            format!("No policy can be recommended, because runs were cut short. The search ended at {outcome}.")
        }
        Some(_) => format!(
            "No policy can be recommended, because illness has no price or limit in this search. It ended at {outcome}, with {}.",
            infections(winner)
        ),
        None => {
            let title = if search.is_best() { "best policy found" } else { "policy chosen" };
            format!("The {title} is {outcome}.")
        }
    });
    sentences.extend(too_short(judgement).filter(|_| judgement.obstacle.is_none()));
    sentences
}
