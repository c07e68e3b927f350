//! What to do, and what the other policies are.

use super::horizon::Verdict;
use super::instructions;
use super::judgement::{Judgement, Obstacle};
use super::voice::Voice;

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
        let steps = |index: usize| {
            let settings = results.settings_at(&all[index].first().point);
            instructions::of(&settings, all[index].name(), results.today())
        };
        let (first, described) = lead_in(judgement);
        let meaning = |&index: &usize| {
            format!("{} means: {}", voice.candidate(&all[index]), steps(index).join(" "))
        };
        let to_do = match judgement.is_advised() {
            true => steps(0),
            false => {
                first.map(str::to_owned).into_iter().chain(described.iter().map(meaning)).collect()
            }
        };
        let (mut named, mut others) =
            (Vec::from_iter(described.iter().map(|&index| all[index].name())), Vec::new());
        let usual = described.first().map(|&index| (voice.policy(all[index].name()), steps(index)));
        for index in
            shown(judgement).into_iter().filter(|_| judgement.obstacle != Some(Obstacle::PoorFit))
        {
            if !named.contains(&all[index].name()) {
                named.push(all[index].name());
                others.push(format!(
                    "{}: {}",
                    voice.candidate(&all[index]),
                    abridged(steps(index), usual.as_ref())
                ));
            }
        }
        Self { to_do, others }
    }
}

/// Nearly every policy has the same steps for the cases themselves, so those are said once.
fn abridged(mut steps: Vec<String>, usual: Option<&(String, Vec<String>)>) -> String {
    let Some((policy, usual)) = usual else { return steps.join(" ") };
    let for_cases = |step: &&String| instructions::is_for_cases(step);
    let same = Vec::from_iter(usual.iter().filter(for_cases));
    if same.is_empty() || !steps.iter().filter(for_cases).eq(same.iter().copied()) {
        return steps.join(" ");
    }
    steps.retain(|step| !same.contains(&step));
    match steps.join(" ") {
        none if none.is_empty() => format!("Deal with cases as under {policy}, and do no more."),
        rest => format!("Deal with cases as under {policy}. {rest}"),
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
