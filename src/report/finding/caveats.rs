//! What stands between the finding and the truth. Each is given only where it applies.

use super::headline::later;
use super::judgement::Judgement;
use super::unpriced;
use super::voice::Voice;
use crate::engines::outcome::Outcome;
use crate::report::numbers::{listed, percent, plain};
use crate::report::wording::capitalised;
use crate::results::Results;
use crate::scenario::relevance::Ideal;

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
        ("unpriced", unpriced::caveats(judgement)),
        ("idealised", idealised(judgement)),
        ("illustrative", Vec::from_iter(illustrative(results))),
        ("library", Vec::from_iter(library(results))),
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

fn idealised(judgement: &Judgement) -> Vec<String> {
    let (results, voice) = (judgement.results, Voice(judgement.results));
    let all = [
        std::borrow::Cow::Borrowed(&results.settings),
        results.settings_at(&judgement.field.leader().first().point),
    ];
    let text = |ideal: Ideal| {
        let is_flattered = |name: &&String| {
            let runs = results.policies.iter().filter(|one| one.name == **name);
            let has =
                |outcome| runs.clone().any(|one| one.values(outcome).any(|value| value > 0.0));
            let acts = [Outcome::Tests, Outcome::LockdownDays].map(has);
            all.iter().any(|settings| {
                settings.policies.iter().any(|one| {
                    one.name == **name
                        && (ideal.flatters(settings, one)
                            || ideal.flatters_own(settings, one, acts))
                })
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

fn library(results: &Results) -> Option<String> {
    let disease = results.settings.report.library.as_deref().filter(|name| !name.is_empty())?;
    let disease =
        if results.varied_keys().contains(&"disease.like") { "these diseases" } else { disease };
    Some(format!(
        "The figures for {disease} were collected by an AI model and not checked by a person, and some are assumptions. The report lists their sources."
    ))
}
