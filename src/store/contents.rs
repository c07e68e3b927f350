//! Which files a result folder has, and what goes in each.

use std::cell::RefCell;

use serde_json::Map;

use super::draft::Content;
use super::file_names::{FIT_FILE, KAPPA_PREFIX, MANIFEST, SHARD_FILE};
use super::long_tables::{DAILY, LONGER_RUNS, LongTable, RUNS, TRANSMISSIONS};
use super::marks::{Marker, Marking};
use super::{csv_files, manifest, parquet_files, shards};
use crate::error::Result;
use crate::report::html;
use crate::results::{Kind, PolicyResult, Results, SearchResult};

/// How the long tables are written.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Csv,
    Parquet,
}

impl Form {
    pub fn parquet_if(wanted: bool) -> Self {
        if wanted { Self::Parquet } else { Self::Csv }
    }

    pub fn file(self, table: &str) -> String {
        format!("{table}.{}", if self == Self::Csv { "csv" } else { "parquet" })
    }
}

pub type TakeFile<'a> = &'a mut dyn FnMut(&str, Content) -> Result<()>;

/// Offers each file in turn, the manifest last. One that is passed over costs nothing.
pub fn offer_files(results: &Results, form: Form, take: TakeFile) -> Result<()> {
    let marks = RefCell::new(Map::new());
    offer_all_but_manifest(results, form, &mut |name, content| {
        take(name, &|out| {
            let Some(mut marker) = Marker::for_file(name) else { return content(out) };
            content(&mut Marking { out, marker: &mut marker })?;
            marks.borrow_mut().insert(name.to_owned(), marker.mark());
            Ok(())
        })
    })?;
    take(MANIFEST, &|out| {
        let mut manifest = manifest::describe(results);
        manifest["files"] = marks.borrow().clone().into();
        writeln!(out, "{manifest:#}")
    })
}

fn offer_all_but_manifest(results: &Results, form: Form, take: TakeFile) -> Result<()> {
    let offer_long = |table: &LongTable, take: TakeFile| {
        take(&form.file(table.name), &|out| match form {
            Form::Csv => csv_files::long(table, results, out),
            Form::Parquet => parquet_files::write(table, results, out),
        })
    };
    let any = |test: fn(&PolicyResult) -> bool| results.policies.iter().any(test);
    take("summary.csv", &|out| csv_files::summary(results, out))?;
    offer_long(&RUNS, take)?;
    if let Some(fit) = &results.fit {
        take(FIT_FILE, &|out| out.write_all(&fit.to_bytes()))?;
    }
    if results.shard.is_some() {
        return take(SHARD_FILE, &|out| out.write_all(&shards::content(results)));
    }
    if results.longer.is_some() {
        offer_long(&LONGER_RUNS, take)?;
    }
    if any(|policy| policy.batch.bands.is_some()) {
        offer_long(&DAILY, take)?;
    }
    if any(|policy| !policy.batch.infections.is_empty()) {
        offer_long(&TRANSMISSIONS, take)?;
    }
    if any(|policy| !policy.batch.by_group.is_empty()) {
        take("groups.csv", &|out| csv_files::groups(results, out))?;
    }
    let models = results
        .policies
        .iter()
        .filter(|policy| policy.point.is_empty())
        .filter_map(|policy| Some((&policy.name, policy.extras.kappa.as_ref()?)));
    for (number, (policy, model)) in (1..).zip(models) {
        let stem: String = policy
            .chars()
            .take(60)
            .map(|c| if c.is_ascii_alphanumeric() { c } else { '-' })
            .collect();
        take(&format!("{KAPPA_PREFIX}{number}-{stem}.ka"), &|out| out.write_all(model.as_bytes()))?;
    }
    if let Kind::Search(finding @ SearchResult { is_feasible: true, .. }) = &results.kind {
        take("best.toml", &|out| out.write_all(finding.scenario.as_bytes()))?;
    }
    take("report.html", &|out| out.write_all(html::report(results).as_bytes()))
}
