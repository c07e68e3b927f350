//! What to do, and what the other policies are.

use serde_json::Value;

use super::field::Candidate;
use super::horizon::Verdict;
use super::instructions;
use super::judgement::{Judgement, Obstacle};
use super::voice::{Voice, input, setting, settings};
use crate::report::numbers::listed;
use crate::results::{Point, Results};
use crate::scenario::document::tree::{Node, quote_key};

/// As many as fit on one sheet with the rest.
const MOST_SHOWN: usize = 6;
const MOST_DESCRIBED: usize = 3;

pub struct Advice {
    pub to_do: Vec<String>,
    /// The shown policies that `to_do` does not describe.
    pub others: Vec<String>,
}

/// The leaders, and the subject and its yardstick if they are not among them.
pub fn shown(judgement: &Judgement) -> Vec<usize> {
    let all = &judgement.field.candidates;
    let mut shown = Vec::from_iter(0..all.len().min(MOST_SHOWN));
    let yardstick =
        judgement.yardstick().and_then(|other| all.iter().position(|one| one.is(other)));
    for index in [Some(judgement.subject()), yardstick]
        .into_iter()
        .flatten()
        .filter(|&index| index >= MOST_SHOWN)
    {
        shown.remove(shown.iter().rposition(|&index| index < MOST_SHOWN).unwrap_or(0));
        shown.push(index);
    }
    shown
}

impl Advice {
    pub fn of(judgement: &Judgement) -> Self {
        let (results, all, voice) =
            (judgement.results, &judgement.field.candidates, Voice(judgement.results));
        let steps = |index: usize| steps_of(judgement, &all[index]);
        let (first, described) = lead_in(judgement);
        let mut told: Vec<(usize, Vec<String>)> = Vec::new();
        // Two policies must never read alike.
        let mut as_another = |index: usize| {
            let own = steps(index);
            let twin = told.iter().find(|(_, steps)| *steps == own).map(|(twin, _)| &all[*twin]);
            told.push((index, own));
            twin.map(|twin| variation(results, twin, &all[index]))
        };
        let meanings = Vec::from_iter(described.iter().map(|&index| {
            let words = as_another(index).unwrap_or_else(|| steps(index).join(" "));
            format!("{} means: {words}", voice.candidate(&all[index]))
        }));
        let to_do = match judgement.is_advised() {
            true => steps(0),
            false => first.map(str::to_owned).into_iter().chain(meanings).collect(),
        };
        let (mut named, mut others) =
            (Vec::from_iter(described.iter().map(|&index| all[index].name())), Vec::new());
        let usual = described.first().map(|&index| (voice.policy(all[index].name()), steps(index)));
        for index in
            shown(judgement).into_iter().filter(|_| judgement.obstacle != Some(Obstacle::PoorFit))
        {
            if !named.contains(&all[index].name()) {
                named.push(all[index].name());
                let words =
                    as_another(index).unwrap_or_else(|| abridged(steps(index), usual.as_ref()));
                others.push(format!("{}: {words}", voice.candidate(&all[index])));
            }
        }
        Self { to_do, others }
    }
}

/// Policies often add to one another, or have the same steps for cases. Those are said once.
fn abridged(mut steps: Vec<String>, usual: Option<&(String, Vec<String>)>) -> String {
    let Some((policy, usual)) = usual else { return steps.join(" ") };
    if steps.len() > usual.len() && usual.iter().all(|step| steps.contains(step)) {
        steps.retain(|step| !usual.contains(step));
        return format!("As under {policy}, with this too. {}", steps.join(" "));
    }
    let for_cases = |step: &&String| instructions::is_for_cases(step);
    let same = Vec::from_iter(usual.iter().filter(for_cases));
    if same.len() < 2 || !steps.iter().filter(for_cases).eq(same.iter().copied()) {
        return steps.join(" ");
    }
    let place = steps.iter().position(|step| same.contains(&step)).unwrap_or(0);
    steps.retain(|step| !same.contains(&step));
    let end = if steps.is_empty() { ", and do no more" } else { "" };
    steps.insert(place, format!("Report symptoms and isolate cases as under {policy}{end}."));
    steps.join(" ")
}

/// They are those of the first situation, and say so if another would change them.
fn steps_of(judgement: &Judgement, candidate: &Candidate) -> Vec<String> {
    let in_situation =
        |index: usize| instructions::of(judgement.results, candidate.results[index].0).sentences;
    let (mut steps, situations) = (in_situation(0), &judgement.field.situations);
    let matters = |place: &usize| {
        let differs_only_there = |other: &Point| {
            let pairs = other.iter().zip(&situations[0]).enumerate();
            pairs.into_iter().all(|(at, (one, first))| (one != first) == (at == *place))
        };
        situations
            .iter()
            .rposition(differs_only_there)
            .is_some_and(|other| in_situation(other) != steps)
    };
    let assumed =
        (0..situations[0].len()).filter(matters).map(|place| situations[0][place].clone());
    let assumed = Vec::from_iter(assumed);
    if !assumed.is_empty() {
        steps.push(format!(
            "These steps are written for {}; they change with the other values tried.",
            settings(&assumed)
        ));
    }
    steps
}

/// For a policy with the same steps as `twin`: what it assumes differently.
fn variation(results: &Results, twin: &Candidate, own: &Candidate) -> String {
    let [theirs, ours] = [twin, own].map(|one| {
        let (all, mut found) = (results.settings_at(&one.first().point).spelt_out(), Vec::new());
        if let Some(policy) = all.get("policies").and_then(|all| all.get(one.name())) {
            flatten(policy, "policies.any", &mut found);
        }
        found
    });
    let changed = ours.iter().filter(|one| !theirs.contains(one));
    let unset = theirs.iter().filter(|(key, _)| ours.iter().all(|(own, _)| own != key));
    let differences = changed
        .map(|(key, value)| setting(key, &[value]))
        .chain(unset.map(|(key, _)| format!("the default {}", input(key))));
    let name = Voice(results).policy(twin.name());
    match Vec::from_iter(differences) {
        none if none.is_empty() => format!("The same as {name}."),
        all => format!("The same steps as {name}, but with {}.", listed(&all)),
    }
}

fn flatten(table: &Node, path: &str, found: &mut Vec<(String, Value)>) {
    for (name, node) in table.entries().iter().filter(|(name, _)| name != "title" && name != "like")
    {
        let (path, value) = (format!("{path}.{}", quote_key(name)), node.to_json());
        if value.is_object() { flatten(node, &path, found) } else { found.push((path, value)) }
    }
}

/// What to say first, and the candidates to describe after it.
fn lead_in(judgement: &Judgement) -> (Option<&'static str>, Vec<usize>) {
    let subject = vec![judgement.subject()];
    let (advice, described) = match (
        judgement.obstacle,
        judgement.horizon.as_ref().map(|one| &one.verdict),
    ) {
        (Some(Obstacle::PoorFit), _) => (
            "Mend the model or the counts, and fit again. The caveat says where to look.",
            Vec::new(),
        ),
        (Some(Obstacle::MissesLimits), _) => {
            ("Do not rely on this policy to keep within your limits.", subject)
        }
        _ if judgement.is_advised()
            || (!judgement.has_choice() && judgement.search().is_none()) =>
        {
            return (None, subject);
        }
        (Some(Obstacle::RunsStopped), _) => {
            ("To weigh the policies' costs, remove `stop_at_infected`.", Vec::new())
        }
        (Some(Obstacle::IllnessIsFree), _) => {
            ("Decide what one infection costs you, and run this again with that price.", subject)
        }
        (None, verdict) if judgement.is_too_short() => {
            let rival =
                if let Some(&Verdict::Overtaken { by, .. }) = verdict { Some(by) } else { None };
            (
                "Decide how far ahead matters to you, and run this again for that long.",
                rival.into_iter().chain([0]).collect(),
            )
        }
        (None, _) if judgement.is_too_rough() => {
            ("Run this again with more runs before you choose.", subject)
        }
        (None, _) => (
            "On cost these are level, as far as the runs show. Choose on other grounds, such as illness or workload.",
            [0].into_iter().chain(judgement.tied_policies()).take(MOST_DESCRIBED).collect(),
        ),
    };
    (Some(advice), described)
}
