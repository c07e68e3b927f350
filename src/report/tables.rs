//! The tables that the terminal and the report share, as rows of text.

use super::numbers::{MISSING, give_or_take, percent, plain, with_decimals};
use super::table::{Table, chance_with_range, large_outbreak_heading, least_of, with_margin};
use super::{engine_comparison, search, sweep, uncertainty};
use crate::engines::outcome::Outcome;
use crate::results::ranking::Ranking;
use crate::results::{Kind, PolicyResult, Results};

pub fn legend(results: &Results) -> String {
    let widened = results
        .standing()
        .map_or("", |_| ", widened to 99% because the number of runs was automatic");
    format!(
        "± is a 95% confidence interval{widened}. Differences are paired: every policy meets the same luck in each run."
    )
}

pub const RANKED: &str = "Outcomes";

const MOST_GROUPS_SHOWN: usize = 60;

type Column<'a> = (&'a str, &'a dyn Fn(&PolicyResult) -> String);

fn table(caption: String, policies: &[&PolicyResult], columns: &[Column]) -> Table {
    let row = |policy: &&PolicyResult| {
        std::iter::once(policy.name.clone())
            .chain(columns.iter().map(|(_, cell)| cell(policy)))
            .collect()
    };
    let header = std::iter::once("policy")
        .chain(columns.iter().map(|(heading, _)| *heading))
        .map(str::to_owned)
        .collect();
    Table { caption, header, rows: policies.iter().map(row).collect() }
}

/// A sweep shows no more than `most_rows` rows.
pub fn of_study(results: &Results, rankings: &[Ranking], most_rows: usize) -> Vec<Table> {
    match &results.kind {
        Kind::Comparison => comparison(results, rankings),
        Kind::Sweep(_) => sweep::table(results, rankings, most_rows).into_iter().collect(),
        Kind::Search(finding) => vec![search::table(results, finding)],
    }
}

/// With several engines, each has its own.
fn comparison(results: &Results, rankings: &[Ranking]) -> Vec<Table> {
    let mut tables = Vec::from_iter(engine_comparison::agreement(results));
    for (ranking, group) in rankings.iter().zip(results.groups()) {
        let own = [
            Some(outcomes(results, ranking)),
            differences(ranking, results.baseline_name()),
            engine_comparison::exact(group),
            by_strain(group),
            by_group(group),
        ];
        let suffix = if rankings.len() > 1 {
            format!(" ({} engine)", group[0].engine)
        } else {
            String::new()
        };
        tables.extend(
            own.into_iter()
                .flatten()
                .chain(uncertainty::tables(group, ranking.goal))
                .map(|table| Table { caption: table.caption + &suffix, ..table }),
        );
    }
    tables
}

fn outcomes(results: &Results, ranking: &Ranking) -> Table {
    let range = |policy: &PolicyResult| {
        let summary = policy.summarise(Outcome::Infected);
        format!("{} to {}", with_decimals(summary.q05, 0), with_decimals(summary.q95, 0))
    };
    let share = |outcome| move |policy: &PolicyResult| percent(policy.summarise(outcome).mean);
    let columns: [Column; 7] = [
        ("infected", &|policy| with_margin(policy, Outcome::Infected)),
        ("share", &share(Outcome::InfectedShare)),
        ("90% of runs", &range),
        ("R", &|policy| with_margin(policy, Outcome::R)),
        ("time away", &share(Outcome::LabourLost)),
        ("still going", &share(Outcome::StillGoing)),
        ("cost", &|policy| with_margin(policy, Outcome::Cost)),
    ];
    let mut columns = Vec::from(columns);
    columns.truncate(if results.is_priced() { 7 } else { 6 });
    // With imports somebody is nearly always infected.
    let stopped = share(Outcome::Stopped);
    if results.settings.population.imports.is_some() || ranking.goal == Outcome::Stopped {
        columns
            .splice(5..6, (ranking.goal == Outcome::Stopped).then_some(("stopped", &stopped as _)));
    }
    let large_outbreak = large_outbreak_heading(results);
    let chance = |policy: &PolicyResult| chance_with_range(policy, Outcome::LargeOutbreak);
    if let Some(heading) = &large_outbreak {
        columns.insert(3, (heading, &chance));
    }
    table(format!("{RANKED}, {} first", least_of(ranking.goal)), &ranking.order, &columns)
}

/// `None` if the baseline was not run, or was the only policy.
fn differences(ranking: &Ranking, baseline: &str) -> Option<Table> {
    let others: Vec<&PolicyResult> =
        ranking.order.iter().copied().filter(|policy| policy.name != baseline).collect();
    others.first()?.differences.as_ref()?;
    let cell = |outcome, scale: f64| {
        move |policy: &PolicyResult| match policy
            .difference(outcome)
            .filter(|difference| !difference.mean.is_nan())
        {
            None => MISSING.to_owned(),
            Some(difference) if difference.mean == 0.0 && difference.se == 0.0 => "same".to_owned(),
            Some(difference) => {
                let sign = if difference.mean > 0.0 { "+" } else { "" };
                let noise = if difference.is_within_noise() { " (within noise)" } else { "" };
                format!(
                    "{sign}{}{noise}",
                    give_or_take(difference.mean * scale, difference.margin() * scale)
                )
            }
        }
    };
    let columns: [Column; 3] = [
        ("infected", &cell(Outcome::Infected, 1.0)),
        ("time away, % points", &cell(Outcome::LabourLost, 100.0)),
        ("cost", &cell(Outcome::Cost, 1.0)),
    ];
    let shown = if ranking.goal == Outcome::Cost { 3 } else { 2 };
    Some(table(format!("Difference from “{baseline}”"), &others, &columns[..shown]))
}

/// The columns that are 0 throughout are left out.
fn by_strain(policies: &[PolicyResult]) -> Option<Table> {
    let all =
        Vec::from_iter(policies.iter().flat_map(|policy| {
            policy.by_strain().into_iter().map(|strain| (&policy.name, strain))
        }));
    let headings = ["infected", "with symptoms", "admitted", "deaths"];
    let occurs = |&column: &usize| {
        column == 0 || all.iter().any(|(_, (_, counts))| counts[column].mean > 0.0)
    };
    let shown = Vec::from_iter((0..headings.len()).filter(occurs));
    let rows = all.iter().map(|(policy, (strain, counts))| {
        let figures =
            shown.iter().map(|&column| give_or_take(counts[column].mean, counts[column].margin()));
        [(*policy).clone(), (*strain).to_owned()].into_iter().chain(figures).collect()
    });
    let header =
        ["policy", "strain"].into_iter().chain(shown.iter().map(|&column| headings[column]));
    (!all.is_empty()).then(|| Table {
        caption: "By strain".to_owned(),
        header: header.map(str::to_owned).collect(),
        rows: rows.collect(),
    })
}

/// It leaves out an attribute with too many groups to read; `groups.csv` has them all.
fn by_group(policies: &[PolicyResult]) -> Option<Table> {
    let columns: Vec<_> = policies.iter().map(PolicyResult::by_group).collect();
    let row = |index: usize| {
        let group = &columns[0][index];
        let shares = columns.iter().map(|groups| percent(groups[index].infected_share()));
        [format!("{}: {}", group.attribute, group.group), plain(group.people)]
            .into_iter()
            .chain(shares)
            .collect()
    };
    let header = ["group", "people"]
        .into_iter()
        .chain(policies.iter().map(PolicyResult::name))
        .map(str::to_owned)
        .collect();
    let mut shown = Vec::new();
    let all = Vec::from_iter(0..columns[0].len());
    for attribute in
        all.chunk_by(|&one, &other| columns[0][one].attribute == columns[0][other].attribute)
    {
        if shown.len() + attribute.len() <= MOST_GROUPS_SHOWN {
            shown.extend(attribute);
        }
    }
    (!shown.is_empty()).then(|| Table {
        caption: "Share infected, by group".to_owned(),
        header,
        rows: shown.into_iter().map(row).collect(),
    })
}

/// Means of the outcomes that any policy has.
pub fn workload(ranking: &Ranking) -> Table {
    let mean = |outcome| move |policy: &PolicyResult| plain(policy.summarise(outcome).mean);
    let shown = [
        ("peak active", Outcome::PeakActive),
        ("admitted", Outcome::Hospitalised),
        ("most beds", Outcome::PeakInHospital),
        ("deaths", Outcome::Deaths),
        ("vaccinated", Outcome::Vaccinated),
        ("doses", Outcome::Doses),
        ("infections ended", Outcome::Aborted),
        ("tests", Outcome::Tests),
        ("most tests a day", Outcome::PeakTests),
        ("confirmed", Outcome::Confirmed),
        ("of them false", Outcome::FalsePositives),
        ("traced", Outcome::Traced),
        ("interviews missed", Outcome::InterviewsMissed),
        ("days shut", Outcome::ClosedDays),
        ("days confined", Outcome::ConfinedDays),
        ("of them uninfected", Outcome::ConfinedUninfectedDays),
    ];
    let occurs = |(_, outcome): &(_, Outcome)| {
        ranking.order.iter().any(|policy| policy.values(*outcome).any(|value| value > 0.0))
    };
    let cells: Vec<_> = shown
        .into_iter()
        .filter(occurs)
        .map(|(heading, outcome)| (heading, mean(outcome)))
        .collect();
    let columns: Vec<Column> = cells.iter().map(|(heading, cell)| (*heading, cell as _)).collect();
    table("What each policy takes, on average".to_owned(), &ranking.order, &columns)
}
