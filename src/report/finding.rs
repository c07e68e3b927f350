//! The conclusion in words.

use super::numbers::{counted, give_or_take, listed, percent, plain};
use super::table::{chance_with_range, with_margin};
use super::{engine_comparison, fit, search, sweep};
use crate::engines::outcome::Outcome;
use crate::results::ranking::Ranking;
use crate::results::{Kind, PolicyResult, Results};

pub fn title(results: &Results) -> &str {
    results.settings.title.as_deref().unwrap_or("Policy comparison")
}

pub fn scope(results: &Results) -> String {
    let settings = &results.settings;
    let runs = results.policies.iter().map(|policy| policy.batch.outcomes.len()).max().unwrap_or(0);
    let [people, days, runs] = [
        counted(results.population, "person", "people"),
        counted(settings.days, "day", "days"),
        counted(runs as f64, "run", "runs"),
    ];
    format!("{people}, {days}, {runs} of each policy, seed {}", settings.seed)
}

/// The headline first, then how sure it is.
pub fn sentences(results: &Results, rankings: &[Ranking]) -> Vec<String> {
    let own = match &results.kind {
        Kind::Comparison => of_comparison(results, rankings),
        Kind::Sweep(_) => sweep::sentences(results, rankings),
        Kind::Search(finding) => search::sentences(results, finding),
    };
    let from_today = results.fit.as_ref().map(|fit| {
        format!(
            "Each policy takes over on day {}, and the totals count from day 0.",
            fit.today.day + 1
        )
    });
    fit::caution(results).into_iter().chain(own).chain(stopped(results)).chain(from_today).collect()
}

fn stopped(results: &Results) -> Option<String> {
    let limit = f64::from(results.settings.stop_at_infected?.people(results.population));
    let all = || results.policies.iter().flat_map(|policy| policy.values(Outcome::Infected));
    let share = all().filter(|&infected| infected >= limit).count() as f64 / all().count() as f64;
    (share > 0.0).then(|| format!(
        "Runs stop at {} infections, and {} of them did. Their totals are cut short, so they cannot rank the policies; “still going” can.",
        plain(limit), percent(share)
    ))
}

fn of_comparison(results: &Results, rankings: &[Ranking]) -> Vec<String> {
    let ranking = &rankings[0];
    if stopped(results).is_some() {
        return vec![control(ranking)];
    }
    let mut sentences = vec![headline(ranking, results.baseline_name())];
    if rankings.len() > 1 {
        sentences[0] += &format!(" That is by the {} engine.", ranking.best().engine);
    }
    sentences.extend(certainty(ranking));
    sentences.extend(engine_comparison::sentences(results, rankings));
    if ranking.goal == Outcome::Infected && ranking.order.len() > 1 {
        sentences.push("No prices are set, so this ranks by infections alone; add [costs] to weigh confinement and tests too.".to_owned());
    }
    let unfinished: Vec<String> = ranking
        .order
        .iter()
        .filter(|policy| policy.summarise(Outcome::StillGoing).mean > 0.05)
        .map(|policy| quoted(policy))
        .collect();
    if !unfinished.is_empty() {
        sentences.push(format!("Under {}, outbreaks are still going on the last day, so totals would grow with more days.", listed(&unfinished)));
    }
    sentences
}

/// The headline where totals are cut short, and so cannot rank.
fn control(ranking: &Ranking) -> String {
    let mut order = ranking.order.clone();
    order.sort_by(|one, other| {
        let [one, other] = [one, other].map(|policy| policy.summarise(Outcome::StillGoing).mean);
        one.total_cmp(&other)
    });
    let of_policy = |policy: &&PolicyResult| {
        format!("{} under {}", chance_with_range(policy, Outcome::StillGoing), quoted(policy))
    };
    let chances = Vec::from_iter(order.iter().map(of_policy));
    format!("The chance that the outbreak is not controlled is {}.", listed(&chances))
}

fn quoted(policy: &PolicyResult) -> String {
    format!("“{}”", policy.name)
}

fn headline(ranking: &Ranking, baseline: &str) -> String {
    let best = ranking.best();
    let infections = format!(
        "{} infections ({} of people)",
        plain(best.summarise(Outcome::Infected).mean),
        percent(best.summarise(Outcome::InfectedShare).mean)
    );
    let saving = best.difference(ranking.goal).filter(|difference| !difference.is_within_noise());
    let saving = |less| {
        saving.map_or(String::new(), |saving| {
            format!(
                ", which is {} {less} than under “{baseline}”",
                give_or_take(-saving.mean, saving.margin())
            )
        })
    };
    match (ranking.order.len(), ranking.goal) {
        (1, Outcome::Cost) => format!(
            "Under {}, expect {infections} and a cost of {}.",
            quoted(best),
            with_margin(best, Outcome::Cost)
        ),
        (1, _) => format!("Under {}, expect {infections}.", quoted(best)),
        (_, Outcome::Cost) => format!(
            "The cheapest policy is {}: it costs {}{}, with {infections}.",
            quoted(best),
            with_margin(best, Outcome::Cost),
            saving("less")
        ),
        _ => format!(
            "The policy with the fewest infections is {}: {infections}{}.",
            quoted(best),
            saving("fewer")
        ),
    }
}

fn certainty(ranking: &Ranking) -> Option<String> {
    let runner_up = ranking.order.get(1)?;
    let lead = runner_up.minus(ranking.best(), ranking.goal);
    let rivals: Vec<String> = ranking.close_rivals().iter().map(|rival| quoted(rival)).collect();
    Some(if lead.se.is_nan() {
        "One run cannot tell a real difference from noise; use more runs.".to_owned()
    } else if runner_up.is_deterministic {
        format!("Its lead over the next, {}, is {}.", quoted(runner_up), plain(lead.mean))
    } else if rivals.is_empty() {
        format!(
            "Its lead over the next, {}, is {}, which is beyond noise.",
            quoted(runner_up),
            give_or_take(lead.mean, lead.margin())
        )
    } else {
        format!("It cannot be told from {}: the difference is within noise.", listed(&rivals))
    })
}
