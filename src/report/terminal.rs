//! Results as text.

use comfy_table::{CellAlignment, presets};

use super::numbers::counted;
use super::table::Table;
use super::{finding, fit, tables};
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
    let rankings = results.rankings();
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
    blocks.extend(tables.iter().map(render));
    blocks.push(
        if tables.is_empty() {
            "There are too many points to list: add --out for maps and tables, or --json."
        } else {
            tables::LEGEND
        }
        .to_owned(),
    );
    blocks.push(lines(&finding::sentences(results, &rankings)));
    blocks.join("\n\n")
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
