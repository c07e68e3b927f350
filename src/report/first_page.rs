//! The report's first page, for someone who will read no other.

use super::chart::{Chart, GREY, colour, escape};
use super::finding::account::{Weekly, harms};
use super::finding::bills::CAUSES;
use super::finding::field::Candidate;
use super::finding::judgement::{Judgement, Obstacle};
use super::finding::voice::Voice;
use super::finding::{self, Finding, Part, advice};
use super::markup::{Medium, callout, list, note, paragraph, table};
use super::numbers::about;
use super::table::Table;
use super::{fit, points};
use crate::engines::outcome::Outcome;

pub const MOST_WARNINGS: usize = 2;
/// A heading and its space take as much of a column as this many letters.
const LETTERS_FOR_A_HEADING: usize = 100;

pub fn html(finding: &Finding, medium: Medium) -> String {
    let (judgement, results) = (&finding.judgement, finding.judgement.results);
    let parts = |names: &[&str]| {
        let own = finding.parts.iter().filter(|part| names.contains(&part.name));
        format!("<div>{}</div>", own.map(part).collect::<String>())
    };
    let (left, right) =
        in_even_columns(finding, &["what_to_do", "advice", "prevents", "takes", "costs"]);
    let today = results.fit.as_ref().filter(|_| judgement.obstacle != Some(Obstacle::PoorFit));
    let shown =
        (judgement.has_totals() && judgement.has_choice()).then(|| advice::shown(judgement));
    let summary = shown.as_ref().map(|shown| choices(judgement, shown)).unwrap_or_default();
    let chart = shown
        .filter(|_| results.is_priced())
        .map(|shown| medium.wide_figure(|width| costs_by_cause(judgement, &shown, width)));
    let mut doubts = Vec::from_iter(finding.caveats.iter().map(|caveat| caveat.text.clone()));
    let faults = results.fit.as_ref().map(|fit| fit.faults()).unwrap_or_default();
    let warnings =
        Vec::from_iter(results.warnings.iter().filter(|one| faults.first() != Some(one)));
    doubts.extend(warnings.iter().take(MOST_WARNINGS).map(|warning| format!("Warning: {warning}")));
    if warnings.len() > MOST_WARNINGS {
        doubts.push(format!("The detail lists all {} warnings.", results.warnings.len()));
    }
    [
        "<div class=\"first-page\">".to_owned(),
        note(&finding::scope(results)),
        callout("finding", std::slice::from_ref(&finding.headline)),
        callout("notice", finding::notice(results).as_slice()),
        callout("warnings", &doubts),
        today.map(|found| paragraph(&fit::today(results, found).join(" "))).unwrap_or_default(),
        format!("<div class=\"columns\">{}{}</div>", parts(left), parts(right)),
        summary,
        format!(
            "<div class=\"columns\">{}{}</div>",
            parts(&["how_sure"]),
            parts(&["what_would_change"])
        ),
        chart.unwrap_or_default(),
        format!("<div class=\"others\">{}</div>", parts(&["other_policies"])),
        "</div>".to_owned(),
    ]
    .concat()
}

/// Splits the named parts where the longer column is shortest.
fn in_even_columns<'a>(finding: &Finding, names: &'a [&'a str]) -> (&'a [&'a str], &'a [&'a str]) {
    let length = |names: &[&str]| -> usize {
        let own = finding.parts.iter().filter(|part| names.contains(&part.name));
        own.map(|part| LETTERS_FOR_A_HEADING + part.sentences.concat().chars().count()).sum()
    };
    let splits = (1..names.len()).map(|at| names.split_at(at));
    splits.min_by_key(|(left, right)| length(left).max(length(right))).unwrap_or((names, &[]))
}

fn part(part: &Part) -> String {
    let is_list = ["what_to_do", "what_would_change", "other_policies"].contains(&part.name)
        && part.sentences.len() > 1;
    let content =
        if is_list { list(&part.sentences) } else { paragraph(&part.sentences.join(" ")) };
    format!("<h2>{}</h2>{content}", escape(&part.heading))
}

fn choices(judgement: &Judgement, shown: &[usize]) -> String {
    let results = judgement.results;
    let (voice, all, harms) =
        (Voice(results), &judgement.field.candidates, Vec::from_iter(harms(results)));
    // A search's baseline is shown even if it misses a limit.
    let outsider = judgement.yardstick().filter(|other| all.iter().all(|one| !one.is(other)));
    let rows = shown
        .iter()
        .map(|&index| (&all[index], ""))
        .chain(outsider.map(|one| (one, " (misses your limit)")));
    let weeks = Vec::from_iter(rows.clone().map(|(one, _)| Weekly::of(results, one)));
    let has_lockdown = rows.clone().any(|(one, _)| one.mean(Outcome::LockdownDays) > 0.0);
    let away = if has_lockdown { "days away or locked down a week" } else { "days away a week" };
    type Need = (&'static str, fn(&Weekly) -> f64);
    let needs: [Need; 4] = [
        ("tests a week", |week| week.tests),
        ("doses a week", |week| week.doses),
        ("staff hours a week", |week| week.staff_hours),
        (away, |week| week.days_away),
    ];
    let needs = Vec::from_iter(
        needs.into_iter().filter(|(_, of)| weeks.iter().any(|week| of(week) > 1e-9)),
    );
    let is_priced = results.is_priced();
    let row = |((one, remark), week): ((&Candidate, &str), &Weekly)| {
        let cost = is_priced.then(|| voice.money(one.mean(Outcome::Cost)));
        let figures = harms
            .iter()
            .map(|(harm, _)| one.mean(*harm))
            .chain(needs.iter().map(|(_, of)| of(week)));
        [voice.label(one) + remark].into_iter().chain(cost).chain(figures.map(about)).collect()
    };
    let cost = if judgement.bills.weigh_illness(&judgement.field) {
        "total cost"
    } else {
        "cost without illness"
    };
    let headings = harms.iter().map(|(_, name)| *name).chain(needs.iter().map(|(name, _)| *name));
    let caption = match all.len() {
        count if count > shown.len() => format!("{} of the {count} choices", shown.len()),
        _ => "The choices".to_owned(),
    };
    let summary = Table {
        header: ["policy"]
            .into_iter()
            .chain(is_priced.then_some(cost))
            .chain(headings)
            .map(str::to_owned)
            .collect(),
        rows: rows.zip(&weeks).map(row).collect(),
        caption,
    };
    let class = if judgement.is_advised() { "choices ranked" } else { "choices" };
    format!("<h2>{}</h2>{}", escape(&summary.caption), table(&summary, class))
}

fn costs_by_cause(judgement: &Judgement, shown: &[usize], width: f64) -> String {
    let (field, voice) = (&judgement.field, Voice(judgement.results));
    let total = |index: usize| field.candidates[index].mean(Outcome::Cost);
    let most = shown.iter().map(|&index| total(index)).fold(0.0, f64::max);
    let rows = Vec::from_iter(shown.iter().rev().map(|&index| (index, &field.candidates[index])));
    // A label has no room for the names of settings, which the table gives.
    let labels = Vec::from_iter(rows.iter().map(|(_, one)| {
        let title = judgement.results.settings.title_of(one.name()).to_owned();
        Vec::from_iter(
            [title].into_iter().chain(one.choices.iter().map(|(_, value)| points::shown(value))),
        )
        .join(", ")
    }));
    let (mut chart, (below, above)) =
        Chart::of_bars("Where the cost comes from", &labels, (most, &voice.money(most)), width);
    let hue =
        |cause: &str| CAUSES.iter().position(|(known, _)| *known == cause).map_or(GREY, colour);
    let mut causes = Vec::new();
    for (row, (index, one)) in (0..).map(f64::from).zip(&rows) {
        let mut reached = 0.0;
        for (cause, cost) in judgement.bills.by_cause(field, *index) {
            let tip = format!("{}: {} for {cause}", voice.label(one), voice.money(cost));
            chart.rectangle(
                (reached, row + below),
                (reached + cost, row + above),
                hue(cause),
                &tip,
            );
            reached += cost;
            causes.extend((!causes.contains(&cause)).then_some(cause));
        }
        chart.figure_after((reached, row + below.midpoint(above)), &voice.money(total(*index)));
    }
    causes.sort_by_key(|cause| {
        CAUSES.iter().position(|(known, _)| known == cause).unwrap_or(usize::MAX)
    });
    causes.into_iter().for_each(|cause| chart.legend(cause, hue(cause)));
    chart.finish("The cost of each policy, split by cause")
}
