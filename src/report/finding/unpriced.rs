//! What counts as free because it has no price, and whether the answer rests on that.

use super::bills::Item;
use super::field::Candidate;
use super::judgement::Judgement;
use super::voice::{Voice, priced_thing};
use crate::engines::outcome::Outcome;
use crate::report::numbers::listed;
use crate::report::wording::capitalised;
use crate::scenario::Settings;

const PRICES_OF_CASES: [&str; 3] = ["infection", "symptomatic_day", "asymptomatic_day"];
const PRICES_OF_LOCKDOWN: [&str; 2] = ["lockdown_day", "lockdown_day_squared"];

pub fn caveats(judgement: &Judgement) -> Vec<String> {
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
    texts.extend(free_items(judgement).into_iter().map(|item| free_item(judgement, item)));
    texts.extend(free_changes(judgement));
    texts
}

/// What is used, and ought to have a price.
fn free_items<'a>(judgement: &'a Judgement) -> Vec<&'a Item> {
    let bills = &judgement.bills;
    let weighs_illness = bills.weigh_illness(&judgement.field);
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
    bills.items.iter().filter(|item| item.is_used() && !item.counts()).filter(is_missing).collect()
}

/// The free things that the answer rests on, each with the price that alone would change it.
pub fn decisive(judgement: &Judgement) -> Vec<(String, f64)> {
    let field = &judgement.field;
    let priced = free_items(judgement).into_iter().filter_map(|item| {
        let change = judgement.break_evens.iter().find(|one| one.price.key == item.price.key)?;
        Some((priced_thing(&item.price), change.value))
    });
    let unpriceable = rival_of_free_changes(judgement).map(|rival| {
        ("changing contacts or transmission".to_owned(), rival.score - field.leader().score)
    });
    priced.chain(unpriceable).collect()
}

/// No price can be put on what a policy's own changes do to contacts or transmission.
fn has_free_changes(settings: &Settings, name: &str) -> bool {
    let timeline = settings.policy(name).and_then(|policy| settings.timeline(policy));
    let mut changes = timeline.into_iter().flat_map(|all| &all.changes);
    changes.any(|change| !change.is_shared() && change.of_the_world().next().is_some())
}

/// If the leader has such changes: the cheapest candidate without.
fn rival_of_free_changes<'a>(judgement: &'a Judgement) -> Option<&'a Candidate<'a>> {
    let (field, settings) = (&judgement.field, &judgement.results.settings);
    let is_at_stake = has_free_changes(settings, field.leader().name())
        && judgement.obstacle.is_none()
        && judgement.is_by_mean_cost();
    let rival = field.candidates.iter().find(|one| !has_free_changes(settings, one.name()));
    rival.filter(|rival| is_at_stake && rival.score > field.leader().score)
}

fn free_changes(judgement: &Judgement) -> Option<String> {
    let (results, field, voice) = (judgement.results, &judgement.field, Voice(judgement.results));
    let all = results.settings.policies.iter().map(|policy| &policy.name[..]);
    let free = all
        .filter(|name| results.policy(name).is_some() && has_free_changes(&results.settings, name));
    let names = Vec::from_iter(free.map(|name| voice.policy(name)));
    let effect = rival_of_free_changes(judgement).map(|rival| {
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
