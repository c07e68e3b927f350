//! What stands between the finding and the truth. Each is given only where it applies.

use super::bills::Item;
use super::headline::later;
use super::judgement::Judgement;
use super::voice::{Voice, priced_thing};
use crate::engines::outcome::Outcome;
use crate::report::numbers::{listed, percent, plain};
use crate::report::wording::capitalised;
use crate::results::Results;
use crate::scenario::relevance::Ideal;

const PRICES_OF_CASES: [&str; 3] = ["infection", "symptomatic_day", "asymptomatic_day"];
const PRICES_OF_LOCKDOWN: [&str; 2] = ["lockdown_day", "lockdown_day_squared"];

pub struct Caveat {
    pub kind: &'static str,
    pub text: String,
}

pub fn of(judgement: &Judgement) -> Vec<Caveat> {
    let results = judgement.results;
    let by_kind = [
        ("poor_fit", Vec::from_iter(poor_fit(results))),
        ("cut_short", Vec::from_iter(cut_short(results))),
        ("short_horizon", Vec::from_iter(short_horizon(judgement))),
        ("unpriced", unpriced(judgement)),
        ("idealised", idealised(judgement)),
        ("illustrative", Vec::from_iter(illustrative(results))),
    ];
    let each =
        |(kind, texts): (_, Vec<String>)| texts.into_iter().map(move |text| Caveat { kind, text });
    by_kind.into_iter().flat_map(each).collect()
}

fn poor_fit(results: &Results) -> Option<String> {
    let faults = results.fit.as_ref()?.faults();
    faults.first().map(|fault| format!("{}.", capitalised(fault.trim_end_matches('.'))))
}

fn cut_short(results: &Results) -> Option<String> {
    let (limit, share) = (results.settings.stop_at_infected?, results.share_stopped());
    let is_varied = results
        .varied_keys()
        .iter()
        .any(|key| ["stop_at_infected", "population.size"].contains(key));
    let limit = if is_varied {
        "a set number of".to_owned()
    } else {
        plain(limit.people(results.population).into())
    };
    (share > 0.0).then(|| format!(
        "Runs stop at {limit} infections, and {} of them did. Their totals are cut short, so only the chance of losing control can rank the policies.",
        percent(share)
    ))
}

fn short_horizon(judgement: &Judgement) -> Option<String> {
    let horizon = judgement.horizon.as_ref()?;
    Some(format!(
        "The answer depends on when the run ends: {}. Set `days` to the whole time that matters to you.",
        later(judgement, horizon)?
    ))
}

fn unpriced(judgement: &Judgement) -> Vec<String> {
    let Judgement { field, bills, .. } = judgement;
    if judgement.search().is_some() && field.goal != Outcome::Cost {
        let text = match (judgement.illness_counts(), field.goal.measures_illness()) {
            (false, _) => "Illness is neither the goal nor limited, so the search ignores it.",
            (true, true) if judgement.limits().is_empty() => {
                "The search counts only illness, so it ignores what a policy takes, however much."
            }
            _ => return Vec::new(),
        };
        return vec![text.to_owned()];
    }
    if bills.items.is_empty() {
        return vec!["Nothing has a price, so illness cannot be weighed against days away or tests. Add `[costs]`.".to_owned()];
    }
    let mut texts = Vec::new();
    let weighs_illness = bills.weigh_illness(field);
    if !weighs_illness {
        let effect = if judgement.is_illness_limited() {
            "only your limit holds it down"
        } else {
            "doing little looks cheap"
        };
        let is_set = bills.without_illness < field.situations.len();
        let which = if is_set { "The illness in these runs" } else { "Illness" };
        texts.push(format!("{which} has no price, so {effect}. Set `costs.infection`."));
    } else if bills.without_illness > 0 {
        texts.push(format!(
            "In {} of the {} situations tried, illness has no price, so doing little looks cheap there.",
            bills.without_illness,
            field.situations.len()
        ));
    }
    let is_missing = |item: &&Item| match item.price.kind {
        "infection" if item.price.owner.is_some() => {
            weighs_illness && !bills.charge_for(&PRICES_OF_CASES[1..])
        }
        "symptomatic_day" | "asymptomatic_day" | "over_capacity" | "lockdown_day_squared" => false,
        "infection" => weighs_illness && !bills.charge_for(&PRICES_OF_CASES),
        "death" | "hospital_day" => weighs_illness,
        "lockdown_day" => !bills.charge_for(&PRICES_OF_LOCKDOWN),
        _ => true,
    };
    let free = bills.items.iter().filter(|item| item.is_used() && !item.counts());
    texts.extend(free.filter(is_missing).map(|item| free_item(judgement, item)));
    texts.extend(free_changes(judgement));
    texts
}

/// No price can be put on what a policy's own changes do to contacts or transmission.
fn free_changes(judgement: &Judgement) -> Option<String> {
    let (results, field, voice) = (judgement.results, &judgement.field, Voice(judgement.results));
    let is_free = |name: &str| {
        let policy = results.settings.policies.iter().find(|policy| policy.name == name);
        let mut changes = policy
            .and_then(|policy| results.settings.timeline(policy))
            .into_iter()
            .flat_map(|all| &all.changes);
        changes.any(|change| !change.is_shared() && change.of_the_world().next().is_some())
    };
    let run = results
        .settings
        .policies
        .iter()
        .map(|policy| &policy.name[..])
        .filter(|name| results.policy(name).is_some());
    let names = Vec::from_iter(run.filter(|name| is_free(name)).map(|name| voice.policy(name)));
    let is_at_stake = is_free(field.leader().name())
        && judgement.obstacle.is_none()
        && field.goal == Outcome::Cost;
    let rival = field.candidates.iter().find(|one| is_at_stake && !is_free(one.name()));
    let effect = rival.map(|rival| {
        format!(
            " If that costs more than {} in all, {} is cheaper.",
            voice.money(rival.score - field.leader().score),
            voice.candidate(rival)
        )
    });
    (!names.is_empty()).then(|| {
        format!(
            "Changing contacts or transmission, as under {}, has no price, so it counts as free.{}",
            listed(&names),
            effect.unwrap_or_default()
        )
    })
}

fn free_item(judgement: &Judgement, item: &Item) -> String {
    let (voice, price) = (Voice(judgement.results), &item.price);
    let change = judgement.break_evens.iter().find(|one| one.price.key == price.key);
    let effect = match change {
        _ if judgement.obstacle.is_some()
            || !judgement.has_choice()
            || judgement.search().is_some() =>
        {
            String::new()
        }
        Some(change) => format!(
            " Above {}, {} would be cheaper.",
            voice.money(change.value),
            voice.candidate(&judgement.field.candidates[change.then])
        ),
        None => " No price for it would change the answer.".to_owned(),
    };
    format!(
        "{} has no price (`{}`), so it counts as free.{effect}",
        capitalised(&priced_thing(price)),
        price.key
    )
}

fn idealised(judgement: &Judgement) -> Vec<String> {
    let (results, voice) = (judgement.results, Voice(judgement.results));
    let all = [
        std::borrow::Cow::Borrowed(&results.settings),
        results.settings_at(&judgement.field.leader().first().point),
    ];
    let text = |ideal: Ideal| {
        let is_flattered = |name: &&String| {
            all.iter().any(|settings| {
                settings
                    .policies
                    .iter()
                    .any(|one| one.name == **name && ideal.flatters(settings, one))
            })
        };
        let run = results
            .settings
            .policies
            .iter()
            .map(|one| &one.name)
            .filter(|name| results.policy(name).is_some());
        let names = Vec::from_iter(run.filter(is_flattered).map(|name| voice.policy(name)));
        let (fault, remedy) = match ideal {
            Ideal::InstantTests => (
                "Tests are taken to find an infection from the day that it is caught, as no real test does",
                "Set the test's `detect_after_days` and `sensitivity`",
            ),
            Ideal::ConfinementPartsHouseholds => (
                "People who stay at home are taken not to meet their own household",
                "Set `while_confined` for that layer",
            ),
            Ideal::LockdownPartsHouseholds => (
                "A lockdown is taken to keep the members of a household apart",
                "Set `lockdown_effect = 0` for that layer",
            ),
            Ideal::LosslessPools => (
                "Pooled samples are taken to show an infection as well as single ones",
                "Set the test's `pool_sensitivity`",
            ),
        };
        (!names.is_empty()).then(|| format!("{fault}. That flatters {}. {remedy}.", listed(&names)))
    };
    Ideal::ALL.into_iter().filter_map(text).collect()
}

fn illustrative(results: &Results) -> Option<String> {
    let which = results.settings.report.illustrative.as_deref()?.trim().trim_end_matches('.');
    (!which.is_empty())
        .then(|| format!("Some inputs are only examples: {which}. Put in your own before you act."))
}
