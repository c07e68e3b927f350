//! What a candidate prevents, what it takes each week, and what it costs.

use super::bills::is_of_illness;
use super::field::Candidate;
use super::headline::span;
use super::instructions;
use super::judgement::Judgement;
use super::supplies;
use super::voice::{Voice, so_many};
use crate::engines::outcome::Outcome;
use crate::report::numbers::{about, listed, plain};
use crate::results::statistics::{quantile, sorted};
use crate::results::{PolicyResult, Results, details};
use crate::scenario::Day;

pub const HARMS: [(Outcome, &str); 3] = [
    (Outcome::Infected, "infections"),
    (Outcome::Hospitalised, "admissions"),
    (Outcome::Deaths, "deaths"),
];

const MUCH_BUSIER: f64 = 1.25;

/// In an average week of those that the policy is in charge of. NaN where an engine does not count it.
pub struct Weekly {
    pub tests: f64,
    pub contacts: f64,
    pub doses: f64,
    pub staff_hours: f64,
    /// Person-days in isolation or quarantine, or lost to a lockdown.
    pub days_away: f64,
}

impl Weekly {
    pub fn of(results: &Results, candidate: &Candidate) -> Self {
        let (today, idle) =
            (f64::from(results.today()), f64::from(days_before(results, candidate)));
        let weekly = |outcome: Outcome| {
            candidate.average(|result| {
                let (days, people) = results.extent_of(result);
                let (whole, past) =
                    (result.summarise(outcome).mean, through_today(result, outcome));
                let since = match outcome {
                    Outcome::LabourLost => people * (whole * days - past * today),
                    _ => whole - past,
                };
                7.0 * since / (days - idle).max(1.0)
            })
        };
        let (tests, cases, contacts) =
            (weekly(Outcome::Tests), weekly(Outcome::Confirmed), weekly(Outcome::Traced));
        let (doses, spec) =
            (weekly(Outcome::Doses) + weekly(Outcome::Vaccinated), &results.settings.report);
        let minutes = [
            tests * spec.test_minutes,
            cases * spec.case_minutes,
            contacts * spec.contact_minutes,
            doses * spec.dose_minutes,
        ];
        let staff_hours = minutes.into_iter().filter(|one| one.is_finite()).sum::<f64>() / 60.0;
        Self { tests, contacts, doses, staff_hours, days_away: weekly(Outcome::LabourLost) }
    }
}

/// Those before it takes over and starts.
fn days_before(results: &Results, candidate: &Candidate) -> Day {
    let settings = results.settings_at(&candidate.first().point);
    let timeline = settings.policy(candidate.name()).and_then(|policy| settings.timeline(policy));
    timeline.map_or(0, |timeline| timeline.start_day - 1).max(results.today())
}

fn through_today(result: &PolicyResult, outcome: Outcome) -> f64 {
    mean_detail(result, &format!("{}{}", details::PAST, outcome.name()))
}

/// 0 if it was not kept.
fn mean_detail(result: &PolicyResult, name: &str) -> f64 {
    result.detail(name).map_or(0.0, |runs| runs.iter().sum::<f64>() / runs.len() as f64)
}

/// Those that happen under any policy.
pub fn harms(results: &Results) -> impl Iterator<Item = (Outcome, &'static str)> {
    HARMS.into_iter().filter(|&(harm, _)| {
        harm == Outcome::Infected
            || results.policies.iter().any(|one| one.values(harm).any(|count| count > 0.0))
    })
}

pub fn prevents(judgement: &Judgement) -> Vec<String> {
    let (results, subject) = (judgement.results, &judgement.field.candidates[judgement.subject()]);
    let other = judgement.yardstick();
    let clause = |(harm, name): (Outcome, &str)| {
        let ours = so_many(subject.mean(harm), name);
        let Some(other) = other else { return ours };
        let doubt = if subject.minus(other, harm).is_within_noise() {
            " (which could be chance)"
        } else {
            ""
        };
        match [subject, other].map(|one| about(one.mean(harm))) {
            [own, theirs] if own == theirs => format!("{ours} either way"),
            [_, theirs] => format!("{ours} instead of {theirs}{doubt}"),
        }
    };
    let clauses = listed(&Vec::from_iter(harms(results).map(clause)));
    let past = results
        .fit
        .as_ref()
        .map(|_| " That includes what has happened so far.")
        .unwrap_or_default();
    vec![match other {
        Some(other) => {
            format!("Compared with {}, expect {clauses}.{past}", Voice(results).candidate(other))
        }
        None => format!("Expect {clauses}.{past}"),
    }]
}

pub fn takes(judgement: &Judgement) -> Vec<String> {
    let (results, subject) = (judgement.results, &judgement.field.candidates[judgement.subject()]);
    let (week, spec) = (Weekly::of(results, subject), &results.settings.report);
    let mut away = days_away(subject).to_owned();
    if !results.varied_keys().contains(&"population.size") {
        let people = spec.people.as_deref().unwrap_or("people");
        away += &format!(" among all {} {people}", plain(results.population.into()));
    }
    let needs = [
        (week.tests, "tests"),
        (week.contacts, "contacts to reach"),
        (week.doses, "doses"),
        (week.staff_hours, "staff hours"),
        (week.days_away, &away),
    ];
    let used = needs.into_iter().filter(|(count, _)| *count > 1e-9);
    let used = Vec::from_iter(used.map(|(count, what)| so_many(count, what)));
    if used.is_empty() {
        return vec!["No tests, staff time or days away.".to_owned()];
    }
    let opening = match days_before(results, subject) {
        0 => "An",
        before if before == results.today() => "From today, an",
        _ => "Once it starts, an",
    };
    let mut sentences = vec![format!("{opening} average week takes {}.", listed(&used))];
    sentences.extend(coming_week(subject, &week));
    if instructions::of(results, subject.first()).changes {
        sentences.push("Its measures change over time, so some weeks take more.".to_owned());
    }
    sentences.extend(supplies::shortages(results, subject));
    if week.doses > 1e-9 && subject.mean(Outcome::Doses) >= 1.0 {
        let doses = so_many(subject.mean(Outcome::Doses), "doses");
        sentences
            .push(format!("It takes about {doses} in all, and some weeks may need most of them."));
    }
    sentences.extend(busiest_day(subject, week.tests));
    let (lasting, days) =
        (subject.mean(Outcome::DurationDays), subject.average(|one| results.extent_of(one).0));
    let [lasting, days] = [lasting, days].map(|last| last - f64::from(results.today()));
    if results.settings.population.imports.is_none() && (1.0..0.7 * days).contains(&lasting) {
        sentences.push(format!(
            "The outbreak lasts about {} of the {} days{}, so plan for busier weeks while it does.",
            plain(lasting.round()),
            plain(days.round()),
            if results.today() > 0 { " that are left" } else { "" }
        ));
    }
    if week.staff_hours > 0.0 {
        let rates = [
            (subject.mean(Outcome::Confirmed), spec.case_minutes, "case"),
            (week.tests, spec.test_minutes, "test"),
            (week.contacts, spec.contact_minutes, "contact"),
            (week.doses, spec.dose_minutes, "dose"),
        ];
        let rates = rates.into_iter().filter(|(count, ..)| *count > 0.0);
        let rates = rates.map(|(_, minutes, each)| format!("{} minutes a {each}", plain(minutes)));
        let unpaid = if subject.watches(results) {
            " Watching for symptoms counts as free, and as taking no time."
        } else {
            ""
        };
        sentences
            .push(format!("Staff hours count only {}.{unpaid}", listed(&Vec::from_iter(rates))));
    }
    sentences
}

fn days_away(candidate: &Candidate) -> &'static str {
    let has_lockdown = candidate.mean(Outcome::LockdownDays) > 0.0;
    if has_lockdown { "days away or lost to lockdown" } else { "days away" }
}

/// An outbreak in hand often needs most of everything at once, which the average hides.
fn coming_week(candidate: &Candidate, average: &Weekly) -> Option<String> {
    let usual = [average.tests, average.doses, average.days_away];
    let words = ["tests", "doses", days_away(candidate)];
    let needs =
        details::NEEDS.into_iter().zip(usual).zip(words).filter_map(|((need, usual), words)| {
            let name = format!("{}{need}", details::COMING_WEEK);
            let count = candidate.average(|result| mean_detail(result, &name));
            (count >= 1.0 && count > MUCH_BUSIER * usual).then(|| so_many(count, words))
        });
    let needs = Vec::from_iter(needs);
    (!needs.is_empty()).then(|| format!("The next 7 days take more: about {}.", listed(&needs)))
}

/// A mean would blend outbreaks that set off mass testing with those that never do.
fn busiest_day(candidate: &Candidate, weekly_tests: f64) -> Option<String> {
    let all = candidate.results.iter().flat_map(|(result, _)| result.values(Outcome::PeakTests));
    let peaks = sorted(all.filter(|peak| peak.is_finite()));
    let has_no_chance = candidate.is_deterministic();
    let [low, high] =
        if has_no_chance { [0.0, 1.0] } else { [0.05, 0.95] }.map(|level| quantile(&peaks, level));
    (weekly_tests > 0.0 && high > weekly_tests / 3.0).then(|| match so_many(high, "tests") {
        tests if about(low) == about(high) => format!("The busiest day has about {tests}."),
        tests if has_no_chance => format!("The busiest day has up to {tests}."),
        tests => format!("In 19 outbreaks of 20, the busiest day has up to {tests}."),
    })
}

pub fn costs(judgement: &Judgement) -> Vec<String> {
    let (Judgement { results, field, bills, .. }, subject) = (judgement, judgement.subject());
    if bills.items.is_empty() {
        return Vec::new();
    }
    let (voice, own) = (Voice(results), &field.candidates[subject]);
    let mut parts = bills.by_cause(field, subject);
    parts.sort_by(|one, other| other.1.total_cmp(&one.1));
    let (illness, measures): (Vec<_>, Vec<_>) =
        parts.into_iter().partition(|(cause, _)| is_of_illness(cause));
    let split = |parts: &[(&str, f64)]| {
        let total = voice.money(parts.iter().map(|(_, cost)| cost).sum());
        let each = Vec::from_iter(
            parts.iter().map(|(cause, cost)| format!("{} for {cause}", voice.money(*cost))),
        );
        match parts {
            [] => "nothing".to_owned(),
            [("illness", _)] => total,
            [(cause, _)] => format!("{total}, all for {cause}"),
            _ => format!("{total}: {}", listed(&each)),
        }
    };
    let mut sentences = vec![format!("The measures cost {}.", split(&measures))];
    sentences.extend(
        (!illness.is_empty())
            .then(|| format!("The illness that remains is valued at {}.", split(&illness))),
    );
    let change = judgement.yardstick().filter(|_| bills.weigh_illness(field)).map(|other| {
        let difference = own.minus(other, Outcome::Cost);
        if difference.mean == 0.0 {
            return format!(": the same as {}", voice.candidate(other));
        }
        let side = if difference.mean > 0.0 { "more" } else { "less" };
        let doubt = if difference.is_within_noise() { ", which could be chance" } else { "" };
        format!(
            ": {} {side} than {}{doubt}",
            voice.money(difference.mean.abs()),
            voice.candidate(other)
        )
    });
    sentences.push(format!(
        "In all, that is {} {}{}.",
        voice.money(own.mean(Outcome::Cost)),
        span(judgement),
        change.unwrap_or_default()
    ));
    sentences
}
