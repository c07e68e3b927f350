//! Results as text.

use comfy_table::{CellAlignment, presets};

use super::finding::{self, Finding};
use super::numbers::counted;
use super::table::Table;
use super::{fit, standings, sweep, tables};
use crate::error::printable;
use crate::results::{Kind, Results};

const MOST_ROWS: usize = 120;

pub fn study(results: &Results) -> String {
    if let Some(shard) = results.shard {
        // Some of the runs must not be taken for the study's answer.
        let runs: usize = results.policies.iter().map(|policy| policy.batch.outcomes.len()).sum();
        let runs = counted(runs as f64, "run", "runs");
        return format!(
            "Shard {shard} is done, with {runs}. Join the shards with `ringfence merge`."
        );
    }
    let (finding, rankings) = (Finding::of(results), results.rankings());
    let mut blocks =
        vec![format!("{}\n{}", printable(finding::title(results)), finding::scope(results))];
    if let Some(found) = &results.fit {
        blocks.extend(fit::caution(results));
        blocks.push(lines(&fit::today(results, found)));
        blocks.extend(fit::inputs(found).iter().map(render));
        blocks.push(lines(&[fit::ambiguities(found), vec![fit::method(found)]].concat()));
        blocks.extend(fit::scores(found).iter().map(render));
    }
    let mut tables = tables::of_study(results, &rankings, MOST_ROWS);
    // A dose may spare illness and not infection, which the first table would hide.
    if matches!(results.kind, Kind::Comparison) && !results.settings.treatments.is_empty() {
        tables.push(tables::workload(&rankings[0]));
    }
    blocks.extend(tables.iter().chain(&standings::of(&finding.judgement)).map(render));
    blocks.push(if tables.is_empty() {
        "There are too many points to list: add --out for maps and tables, or --json.".to_owned()
    } else {
        tables::legend(results)
    });
    blocks.extend(matches!(results.kind, Kind::Sweep(_)).then(|| sweep::note(results)));
    blocks.extend(titles(results));
    blocks.push(printable(&finding.headline));
    blocks.extend(finding::notice(results).map(|notice| printable(&notice)));
    let caveats = Vec::from_iter(finding.caveats.iter().map(|caveat| caveat.text.clone()));
    let parts = finding.parts.iter().map(|part| (&part.heading[..], &part.sentences));
    let parts = parts.chain([("Caveats", &caveats)]).filter(|(_, sentences)| !sentences.is_empty());
    blocks.push(
        Vec::from_iter(parts.map(|(heading, sentences)| headed(heading, sentences))).join("\n"),
    );
    blocks.join("\n\n")
}

/// The tables have the policies' names, and the finding their titles.
fn titles(results: &Results) -> Option<String> {
    let names = results.settings.policies.iter().map(|policy| &policy.name[..]);
    let titled = names
        .filter(|name| results.policy(name).is_some())
        .map(|name| (name, results.settings.title_of(name)));
    let titled = Vec::from_iter(
        titled
            .filter(|(name, title)| name != title)
            .map(|(name, title)| format!("{name}: {title}")),
    );
    (!titled.is_empty()).then(|| headed("Policies", &titled))
}

pub fn headed(heading: &str, sentences: &[String]) -> String {
    let indented = sentences.iter().map(|sentence| format!("\n  {}", printable(sentence)));
    printable(heading) + &indented.collect::<String>()
}

fn lines(sentences: &[String]) -> String {
    sentences.iter().map(|sentence| printable(sentence)).collect::<Vec<_>>().join("\n")
}

pub fn render(table: &Table) -> String {
    let mut text = comfy_table::Table::new();
    text.load_style(presets::NOTHING).set_header(table.header.iter().map(|cell| printable(cell)));
    text.add_rows(table.rows.iter().map(|row| row.iter().map(|cell| printable(cell))));
    text.column_iter_mut()
        .skip(1)
        .for_each(|column| column.set_cell_alignment(CellAlignment::Right));
    format!("{}\n{}", printable(&table.caption), text.trim_fmt())
}
