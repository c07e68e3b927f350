//! Which files a result folder has, and what goes in each.

use std::cell::RefCell;
use std::io::{self, Write};

use serde_json::Map;

use super::{Content, KAPPA_PREFIX, MANIFEST, parquet_files, shards};
use crate::error::Result;
use crate::report::csv_files::long_tables::{DAILY, LongTable, RUNS, TRANSMISSIONS};
use crate::report::{csv_files, html, json};
use crate::study::{Finding, Kind, PolicyResult, Results};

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
    // The manifest has each CSV file's length, since nothing else shows that one was cut short.
    let lines = RefCell::new(Map::new());
    offer_all_but_manifest(results, form, &mut |name, content| {
        take(name, &|out| {
            let mut counter = LineCounter { out, lines: 0 };
            content(&mut counter)?;
            if name.ends_with(".csv") {
                lines.borrow_mut().insert(name.to_owned(), counter.lines.into());
            }
            Ok(())
        })
    })?;
    take(MANIFEST, &|out| {
        let mut manifest = json::manifest(results);
        manifest["lines"] = lines.borrow().clone().into();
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
    if results.shard.is_some() {
        return take(shards::SHARD_FILE, &|out| out.write_all(&shards::content(results)));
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
    if let Kind::Search(finding @ Finding { is_feasible: true, .. }) = &results.kind {
        take("best.toml", &|out| out.write_all(finding.scenario.as_bytes()))?;
    }
    take("report.html", &|out| out.write_all(html::report(results).as_bytes()))
}

pub fn count_lines(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte == b'\n').count()
}

struct LineCounter<'a> {
    out: &'a mut dyn Write,
    lines: usize,
}

impl Write for LineCounter<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.out.write(bytes)?;
        self.lines += count_lines(&bytes[..written]);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
