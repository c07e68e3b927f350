//! The finding in a sentence or two. It must be true even if nothing else is read.

use super::bills::is_of_illness;
use super::field::Candidate;
use super::horizon::{Horizon, Verdict};
use super::judgement::{Judgement, Obstacle};
use super::unpriced;
use super::voice::{Voice, priced_thing, settings, so_many};
use crate::engines::outcome::Outcome;
use crate::report::fit;
use crate::report::numbers::{about, counted, listed, percent};
use crate::report::table::chance_with_range;
use crate::results::SearchResult;
use crate::results::settling::Standing;
use crate::study::search::{Constraint, Statistic};

/// A rival is named in the headline if it has under this share of the winner's infections.
const FAR_SAFER: f64 = 0.8;
/// A mean below this is easier to grasp as one in so many outbreaks.
const RARE: f64 = 0.2;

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
        "{} ({} of people)",
        so_many(candidate.mean(Outcome::Infected), "infections"),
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
    let (field, voice) = (&judgement.field, Voice(judgement.results));
    let of_candidate = |one: &Candidate| {
        let chance = match one.results[..] {
            [(result, _)] => chance_with_range(result, field.goal),
            _ => format!("{} on average", percent(one.score)),
        };
        format!("{chance} under {}", voice.candidate(one))
    };
    let what = if field.goal == Outcome::Stopped {
        "grows until its run is stopped"
    } else {
        "is not controlled"
    };
    let chances = Vec::from_iter(field.candidates.iter().map(of_candidate));
    format!("The chance that the outbreak {what} is {}.", listed(&chances))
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
    let lack = if field.goal == Outcome::Cost {
        "no price has been set for illness"
    } else {
        "no prices have been set"
    };
    let mut sentences = vec![
        format!("No policy can be recommended, because {lack}."),
        format!(
            "{} has the fewest infections{doubt}: about {} {}.",
            voice.candidate(safest),
            about(safest.mean(Outcome::Infected)),
            span(judgement)
        ),
    ];
    let mut changes = judgement.break_evens.iter().filter(|one| one.is_above && one.value > 0.0);
    let change = changes.find(|one| one.price.key == "costs.infection");
    sentences.extend(change.map(|change| {
        format!(
            "{}, with {}, is cheapest only if {} costs less than {}.",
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
    if let Some(sentence) = too_short(judgement) {
        return vec![sentence];
    }
    let (name, span) = (voice.candidate(field.leader()), span(judgement));
    let cost = format!("about {} {span}", voice.money(field.leader().score));
    let (opening, ending) = match &unpriced::decisive(judgement)[..] {
        _ if judgement.is_too_rough() => (String::new(), None),
        [] => (String::new(), None),
        [(thing, most)] if judgement.is_advised() && *most > 0.0 => {
            (format!("If {thing} costs under {}, ", voice.money(*most)), None)
        }
        _ => ("On the prices given, ".to_owned(), proviso(judgement)),
    };
    let close = [0]
        .into_iter()
        .chain(judgement.tied_policies())
        .map(|index| voice.candidate(&field.candidates[index]));
    let mut sentences = vec![match &Vec::from_iter(close)[..] {
        _ if judgement.is_too_rough() => {
            format!(
                "There are too few runs to tell which is best. In them, {name} cost least: {cost}."
            )
        }
        [_] => format!(
            "{opening}{name} is the best choice{}. Counting illness, it costs least: {cost}{}.",
            spared(judgement),
            outlay(judgement)
        ),
        close => format!(
            "It is too close to call between {}. Counting illness, the first costs {cost}, and the difference could be chance.",
            listed(close)
        ),
    }];
    if judgement.is_advised()
        && field.situations.len() == 1
        && judgement.results.standing() == Some(Standing::Open)
    {
        sentences.push("But the runs so far may be too few to be sure.".to_owned());
    }
    let defeats = judgement.defeats().count();
    sentences.extend(
        (defeats > 0)
            .then(|| format!("But in {defeats} of the situations another choice is cheaper.")),
    );
    sentences.extend(ending);
    if field.leader().watches(judgement.results) {
        sentences.push("Watching for symptoms is taken to cost nothing.".to_owned());
    }
    sentences.extend(safer(judgement));
    sentences
}

/// The cheapest choice may be far from the safest, and a reader must know that too.
fn safer(judgement: &Judgement) -> Option<String> {
    let (field, voice) = (&judgement.field, Voice(judgement.results));
    let (leader, infected) = (field.leader(), |one: &Candidate| one.mean(Outcome::Infected));
    let is_far_safer = |one: &&Candidate| {
        infected(one) < FAR_SAFER * infected(leader)
            && !one.minus(leader, Outcome::Infected).is_within_noise()
    };
    let rivals = field.candidates.iter().filter(is_far_safer);
    let least = rivals.clone().min_by(|one, other| infected(one).total_cmp(&infected(other)))?;
    // They are in order of cost, and one that is dearer must be clearly safer to be named.
    let safest = rivals
        .into_iter()
        .find(|one| one.is(least) || one.minus(least, Outcome::Infected).is_within_noise())?;
    let is_worth_saying = !(judgement.tied_policies().is_empty()
        && judgement.yardstick().is_some_and(|other| other.is(safest)));
    is_worth_saying.then(|| {
        format!(
            "{} has {} infections, {} against {}, and costs {} more.",
            voice.candidate(safest),
            if field.candidates.iter().all(|one| infected(safest) <= infected(one)) {
                "the fewest"
            } else {
                "far fewer"
            },
            about(infected(safest)),
            about(infected(leader)),
            voice.money(safest.score - leader.score)
        )
    })
}

fn proviso(judgement: &Judgement) -> Option<String> {
    let each = unpriced::decisive(judgement)
        .into_iter()
        .map(|(thing, most)| format!("{thing} cost over {}", Voice(judgement.results).money(most)));
    let all = Some(Vec::from_iter(each).join(", or ")).filter(|all| !all.is_empty())?;
    Some(format!("That leaves out some prices, and would change if {all}."))
}

/// A total that counts illness is easily taken for a bill.
fn outlay(judgement: &Judgement) -> String {
    let parts = judgement.bills.by_cause(&judgement.field, 0);
    let measures = parts.iter().filter(|(cause, _)| !is_of_illness(cause)).map(|(_, cost)| cost);
    match measures.sum::<f64>() {
        cost if cost > 0.0 => {
            format!(", of which the measures are {}", Voice(judgement.results).money(cost))
        }
        _ => String::new(),
    }
}

/// ", with 52 fewer infections than …"; or more, which a reader must know just as much.
fn spared(judgement: &Judgement) -> String {
    let (Some(other), leader) = (judgement.yardstick(), judgement.field.leader()) else {
        return String::new();
    };
    let clear = |sign: f64, side: &str| {
        let changes = [(Outcome::Infected, "infections"), (Outcome::Deaths, "deaths")]
            .map(|(harm, name)| (leader.minus(other, harm), name))
            .into_iter()
            .filter(|(change, _)| !change.is_within_noise() && sign * change.mean > 0.0);
        let each =
            changes.map(|(change, name)| match (change.mean.abs(), format!("{side} {name}")) {
                (rare, what) if rare < RARE => {
                    format!("{what} (by 1 in every {} outbreaks)", about(1.0 / rare))
                }
                (count, what) => so_many(count, &what),
            });
        listed(&Vec::from_iter(each))
    };
    let [ours, theirs] = [leader, other].map(|one| about(one.mean(Outcome::Infected)));
    let totals = format!(" (infections in all: {ours} against {theirs})");
    let other = Voice(judgement.results).candidate(other);
    match (&clear(-1.0, "fewer")[..], &clear(1.0, "more")[..]) {
        ("", "") => String::new(),
        (fewer, "") => format!(", with {fewer} than {other}"),
        ("", more) => format!(", though it has {more} than {other}{totals}"),
        (fewer, more) => format!(", with {fewer} but {more} than {other}"),
    }
}

/// What a longer run brings, if that is a reason to doubt the leader.
pub fn later(judgement: &Judgement, horizon: &Horizon) -> Option<String> {
    let (field, voice) = (&judgement.field, Voice(judgement.results));
    let change = match &horizon.verdict {
        &Verdict::Overtaken { by, gap, is_sure } => format!(
            "{} {}does better, by about {}",
            voice.candidate(&field.candidates[by]),
            if is_sure { "" } else { "probably " },
            voice.amount(field.goal, gap)
        ),
        Verdict::BreaksLimit(_) => "it breaks your limit".to_owned(),
        &Verdict::BarelyBegun(within, after) => {
            format!(
                "it lets in {} more infections after only {} so far, so its settings may be too weak",
                about(after),
                about(within)
            )
        }
        Verdict::Holds | Verdict::Unclear(_) => return None,
    };
    Some(format!("with {} {change}", counted(horizon.extra_days, "more day", "more days")))
}

fn too_short(judgement: &Judgement) -> Option<String> {
    Some(format!(
        "The answer depends on how far ahead you look. {} is ahead {}, but {}.",
        Voice(judgement.results).candidate(judgement.field.leader()),
        span(judgement),
        later(judgement, judgement.horizon.as_ref()?)?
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
            let is_live = |limit: &&Constraint| !limit.is_idle(&judgement.results.settings, judgement.results.population);
            let limits = Vec::from_iter(judgement.limits().iter().filter(is_live).map(|limit| voice.limit(limit)));
            let aim = (!limits.is_empty()).then(|| format!(" It keeps {}.", listed(&limits)));
            let aim = aim.filter(|_| search.verdicts.iter().all(|verdict| verdict.is_met));
            let is_sure = search.verdicts.iter().all(|verdict| verdict.is_sure);
            let aim = aim.map(|aim| if is_sure { aim } else { aim.replacen("It keeps", "It probably keeps", 1) });
            format!("The {title} is {outcome}.{}", aim.unwrap_or_default())
        }
    });
    if judgement.obstacle.is_none() {
        sentences.extend(too_short(judgement));
        sentences.extend(proviso(judgement));
    }
    sentences
}
