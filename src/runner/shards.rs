//! How a shard's runs are written down, and how the shards join again.

use std::sync::Arc;

use crate::contacts::Files;
use crate::contacts::file::people::Attribute;
use crate::engines::{Exact, Extras};
use crate::results::batch::Batch;
use crate::results::fit::Fit;
use crate::results::wire::{Reader, Writer};
use crate::results::{Asked, Kind, Longer, PolicyResult, Results, pair_with_baseline};
use crate::scenario::{Day, Scenario};

/// Each uncertain input's name, and its value in each run.
type Draws = Vec<(String, Vec<f64>)>;

/// All that joining needs, so that it reads no input file.
pub fn write(results: &Results, out: &mut Writer) {
    out.text(&results.settings.written.to_json().to_string());
    out.whole(results.population);
    out.list(&results.inputs, |out, (path, hash)| {
        [path, hash].into_iter().for_each(|text| out.text(text))
    });
    out.list(&results.warnings, |out, warning| out.text(warning));
    out.list(&results.readings, |out, reading| out.text(reading));
    out.list(results.options(), |out, option| out.text(option));
    out.option(results.fit.as_ref(), |out, fit| out.bytes(&fit.to_bytes()));

    let mut people = (&Arc::default(), Vec::new());
    let longer = results.longer.as_ref();
    out.option(longer, |out, longer| out.whole(longer.extra_days.cast_unsigned()));
    let longer = longer.map_or(&[][..], |longer| &longer.policies);
    out.count(results.policies.len() + longer.len());
    for policy in results.policies.iter().chain(longer) {
        out.text(&policy.name);
        out.text(policy.engine.name());
        out.text(&serde_json::json!(policy.point).to_string());
        out.whole(policy.is_deterministic);
        out.whole(policy.is_baseline);
        write_extras(out, &policy.extras);
        out.list(&policy.inputs, |out, (name, draws)| {
            out.text(name);
            out.list(draws, |out, &draw| out.number(draw));
        });
        out.list(&policy.details, |out, name| out.text(name));
        // Most results have the same people as the one before.
        let mut is_new = false;
        if !Arc::ptr_eq(people.0, &policy.files) {
            let described = describe_people(&policy.files, results.asked.transmissions);
            is_new = described != people.1;
            people = (&policy.files, described);
        }
        out.option(is_new.then_some(&people.1[..]), Writer::bytes);
        policy.batch.write(out);
    }
}

/// People's ids are left out unless the transmission log names them.
fn describe_people(files: &Files, with_ids: bool) -> Vec<u8> {
    let mut out = Writer::default();
    out.list(if with_ids { &files.ids[..] } else { &[] }, |out, id| out.text(id));
    out.list(&files.attributes, |out, attribute| {
        out.text(&attribute.name);
        out.list(&attribute.groups, |out, (group, people)| {
            out.text(group);
            out.whole(*people);
        });
    });
    out.into_bytes()
}

fn read_people(reader: &mut Reader) -> Option<Arc<Files>> {
    let mut files = Files::default();
    files.ids = reader.list(Reader::text)?.into();
    files.attributes = reader.list(|reader| {
        let name = reader.text()?;
        let groups = reader.list(|reader| Some((reader.text()?, reader.whole()?)))?;
        Some(Attribute { name, groups, group_of: [].into() })
    })?;
    Some(Arc::new(files))
}

fn write_extras(out: &mut Writer, Extras { exact, kappa }: &Extras) {
    out.option(*exact, |out, exact| {
        let Exact { lambda, mean, variance, paper_variance, extinct_by_end, extinct_ever } = exact;
        for figure in [lambda, mean, variance, paper_variance, extinct_by_end, extinct_ever] {
            out.number(figure);
        }
    });
    out.option(kappa.as_deref(), Writer::text);
}

fn read_extras(reader: &mut Reader) -> Option<Extras> {
    let exact = reader.option(|reader| {
        Some(Exact {
            lambda: reader.number()?,
            mean: reader.number()?,
            variance: reader.number()?,
            paper_variance: reader.number()?,
            extinct_by_end: reader.number()?,
            extinct_ever: reader.number()?,
        })
    })?;
    Some(Extras { exact, kappa: reader.option(Reader::text)? })
}

/// Joins the shards of one study, taken one at a time and in any order.
#[derive(Default)]
pub struct Joiner {
    /// The first shard's, until the end.
    results: Option<Results>,
    /// By result: its runs, and the inputs that were drawn for them.
    sums: Vec<(Batch, Draws)>,
    runs_taken: usize,
    /// If the second half of the results are the longer runs.
    extra_days: Option<Day>,
}

impl Joiner {
    /// `None` if the bytes are not those of a shard of this study.
    pub fn add(&mut self, reader: &mut Reader, asked: &Asked) -> Option<()> {
        let (scenario, population) = (reader.text()?, reader.whole()?);
        let inputs = reader.list(|reader| Some((reader.text()?, reader.text()?)))?;
        let (warnings, readings) = (reader.list(Reader::text)?, reader.list(Reader::text)?);
        let options = reader.list(Reader::text)?;
        let fit = reader.option(Reader::bytes)?;
        self.extra_days = reader.option(Reader::whole)?.map(u32::cast_signed);
        let (mut people, mut index) = (Arc::default(), 0);
        let policies = reader.list(|reader| {
            let (name, engine) = (reader.text()?, reader.text()?);
            let point = serde_json::from_slice(reader.bytes()?).ok()?;
            let mut result = PolicyResult::stored(&name, &engine, point, reader.flag()?)?;
            (result.is_baseline, result.extras) = (reader.flag()?, read_extras(reader)?);
            let drawn =
                reader.list(|reader| Some((reader.text()?, reader.list(Reader::number)?)))?;
            result.details = reader.list(Reader::text)?.into();
            if let Some(described) = reader.option(Reader::bytes)? {
                people = read_people(&mut Reader::new(described))?;
            }
            result.files = Arc::clone(&people);
            self.add_runs(index, Batch::read(reader)?, drawn)?;
            index += 1;
            Some(result)
        })?;
        if let Some(first) = &self.results {
            return (first.policies.len() == policies.len()).then_some(());
        }
        self.results = Some(Results {
            settings: Scenario::from_text(&scenario).ok()?.settings().ok()?,
            asked: asked.clone(),
            shard: None,
            fit: fit.map(Fit::from_bytes).transpose().ok()?.map(Arc::new),
            population,
            inputs,
            policies,
            longer: None,
            warnings,
            readings,
            kind: if options.is_empty() { Kind::Comparison } else { Kind::Sweep(options) },
        });
        Some(())
    }

    fn add_runs(&mut self, index: usize, runs: Batch, drawn: Draws) -> Option<()> {
        self.sums.resize_with(self.sums.len().max(index + 1), Default::default);
        let (batch, inputs) = &mut self.sums[index];
        let rows = runs.first_run as usize..runs.first_run as usize + runs.outcomes.len();
        let length = batch.outcomes.len().max(rows.end);
        batch.make_rows(length);
        batch.absorb(runs, rows.clone());
        inputs.resize_with(drawn.len(), Default::default);
        for ((name, all), (known_as, draws)) in inputs.iter_mut().zip(drawn) {
            *name = known_as;
            all.resize(length, f64::NAN);
            (draws.len() == rows.len()).then(|| all[rows.clone()].copy_from_slice(&draws))?;
        }
        self.runs_taken += rows.len();
        Some(())
    }

    /// `None` unless the shards held every run once.
    pub fn finish(self) -> Option<Results> {
        let (mut results, mut runs) = (self.results?, 0);
        for (policy, (batch, inputs)) in results.policies.iter_mut().zip(self.sums) {
            runs += batch.outcomes.len();
            (policy.batch, policy.inputs) = (Arc::new(batch), inputs.into());
        }
        if let Some(extra_days) = self.extra_days {
            let policies = results.policies.split_off(results.policies.len() / 2);
            // No shard alone could tell.
            let matters = Longer::can_matter(&results.settings, &results.policies);
            results.longer = matters.then_some(Longer { extra_days, policies });
        }
        results.policies.chunk_by_mut(|a, b| a.shares_draws_with(b)).for_each(pair_with_baseline);
        (runs == self.runs_taken).then_some(results)
    }
}
