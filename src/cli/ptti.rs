//! `ringfence ptti`, with ptti's own flags.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::PathBuf;

use rayon::prelude::*;

use super::console::{self, Console};
use super::shared::split_assignment;
use crate::error::{Error, Result, suggest};
use crate::ptti::output::{Drawing, Moments, Output};
use crate::ptti::run::{Trajectory, run_sample};
use crate::ptti::script::{Override, Script};
use crate::report::chart::Printer;
use crate::runner::Progress;

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Arguments {
    /// The scenario
    #[arg(short, long, value_name = "FILE")]
    yaml: Option<PathBuf>,
    /// Append these files' interventions
    #[arg(short, long, value_name = "FILE", num_args = 0..)]
    interventions: Vec<PathBuf>,
    /// SEIRCTODEMem, SEIRODE, SEIRCTABM, SEIRCTABMDet or SEIRCTKappa
    #[arg(short, long)]
    model: Option<String>,
    /// The start of the output files' names
    #[arg(short, long, value_name = "PREFIX")]
    output: Option<String>,
    /// The last day
    #[arg(long)]
    tmax: Option<String>,
    /// The number of output intervals
    #[arg(long)]
    steps: Option<String>,
    /// The number of runs
    #[arg(long)]
    samples: Option<String>,
    /// The seed of the random models and parameters
    #[arg(long)]
    seed: Option<String>,
    /// The population
    #[arg(short = 'N', value_name = "PEOPLE")]
    size: Option<String>,
    /// The free infectious people at the start; also -IU
    #[arg(long = "IU", value_name = "PEOPLE")]
    infectious: Option<String>,
    /// Set starting parameters, after the file's expressions are evaluated
    #[arg(short, long, value_name = "NAME=NUMBER", num_args = 0..)]
    var: Vec<String>,
    /// Write dates in the time column
    #[arg(short, long)]
    date: bool,
    /// Write these parameters' histories; also -sp
    #[arg(long, value_name = "NAME", num_args = 0..)]
    save_param: Vec<String>,
    /// Write the mean and SD over samples; also -st
    #[arg(long)]
    statistics: bool,
    /// Draw PNG plots
    #[arg(long)]
    plot: bool,
    /// Run samples on all cores, with the same results
    #[arg(long)]
    parallel: bool,
    /// Print the starting state and stop
    #[arg(long)]
    dump_state: bool,
    /// ERROR or CRITICAL silences warnings
    #[arg(long, default_value = "INFO")]
    loglevel: String,
    #[arg(short, long, hide = true)]
    econ: bool,
    #[arg(long, hide = true, num_args = 0..)]
    fit: Option<Vec<String>>,
}

/// ptti has flags of several letters after one dash, and a separate program for fitting.
pub fn respell(mut arguments: Vec<OsString>) -> Vec<OsString> {
    let word = |index: usize| arguments.get(index).and_then(|argument| argument.to_str());
    if matches!((word(1), word(2)), (Some("ptti-fit"), _) | (Some("ptti"), Some("fit"))) {
        return ["ringfence", "ptti", "--fit"].map(OsString::from).into();
    }
    if word(1) == Some("ptti") {
        for argument in &mut arguments {
            let Some(text) = argument.to_str() else { continue };
            let flag = text.split('=').next().unwrap_or(text);
            if let Some((_, long)) =
                [("-IU", "--IU"), ("-sp", "--save-param"), ("-st", "--statistics")]
                    .iter()
                    .find(|(short, _)| *short == flag)
            {
                *argument = text.replacen(flag, long, 1).into();
            }
        }
    }
    arguments
}

impl Arguments {
    fn script(&self) -> Result<Script> {
        if self.econ {
            return Err(Error::input("--econ asks for ptti's UK economics, which is outside the paper and not supported").remedy("its equivalent is a [costs] table with `ringfence run`: start from `ringfence init`"));
        }
        if self.fit.is_some() {
            return Err(Error::input(
                "ptti's fitting program is outside the paper, and Ringfence has no equivalent",
            )
            .remedy("fit with ptti-fit, then run the fitted values here"));
        }
        let simple = [
            ("-m", "meta.model", &self.model),
            ("-o", "meta.output", &self.output),
            ("--tmax", "meta.tmax", &self.tmax),
            ("--steps", "meta.steps", &self.steps),
            ("--samples", "meta.samples", &self.samples),
            ("--seed", "meta.seed", &self.seed),
            ("-N", "initial.N", &self.size),
            ("-IU", "initial.IU", &self.infectious),
        ];
        let set = |(flag, key, value): (&str, &str, &Option<String>)| {
            value.clone().map(|value| Override {
                flag: format!("{flag} {value}"),
                key: key.to_owned(),
                value,
            })
        };
        let mut flags: Vec<Override> = simple.into_iter().filter_map(set).collect();
        for assignment in &self.var {
            let (name, value) = split_assignment("-v", assignment)?;
            flags.push(Override {
                flag: format!("-v {assignment}"),
                key: format!("parameters.{name}"),
                value: value.to_owned(),
            });
        }
        Script::load(self.yaml.as_deref(), &self.interventions, &flags)
    }
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    let (script, console) = (arguments.script()?, Console::new());
    let meta = &script.meta;
    // A fault in a late sample must show before any file is written.
    for number in 0..meta.samples {
        let sample = script.evaluate(number)?;
        let known = || sample.parameters.iter().map(|(name, _)| name.as_str());
        if let Some(unknown) =
            arguments.save_param.iter().find(|name| known().all(|known| known != *name))
        {
            return Err(Error::input(format!("-sp {unknown} is not a starting parameter"))
                .remedy(suggest(unknown, known())));
        }
    }
    if arguments.dump_state {
        let trajectory = run_sample(&script, 0)?;
        let lines: Vec<String> = meta
            .model
            .columns()
            .iter()
            .zip(&trajectory.rows[0])
            .map(|(name, value)| format!("{name}: {value}"))
            .collect();
        return console::print(&lines.join("\n"));
    }

    let mut said = BTreeSet::new();
    let is_quiet = ["ERROR", "CRITICAL"].contains(&arguments.loglevel.to_uppercase().as_str());
    let mut warn = |warnings: &[String]| {
        warnings
            .iter()
            .filter(|&warning| !is_quiet && said.insert(warning.clone()))
            .for_each(|warning| console.warn(warning))
    };
    warn(&script.warnings);
    let inputs =
        arguments.yaml.iter().chain(&arguments.interventions).map(PathBuf::as_path).collect();
    let output = Output { meta, dates: arguments.date, inputs };
    let mut moments = Moments::default();
    let mut drawings: Vec<Drawing> =
        meta.plots.iter().filter(|_| arguments.plot).map(Drawing::new).collect();
    console.expect(meta.samples.into());
    let run = |&number: &u32| {
        let trajectory = run_sample(&script, number)?;
        output.write_sample(number, &trajectory, &arguments.save_param)?;
        console.finish_run();
        Ok(trajectory)
    };
    // In batches, folded in order, so that neither memory nor results depend on the threads.
    let batch = if arguments.parallel { 4 * rayon::current_num_threads() } else { 1 };
    for numbers in (0..meta.samples).collect::<Vec<_>>().chunks(batch) {
        for trajectory in numbers.par_iter().map(run).collect::<Result<Vec<Trajectory>>>()? {
            warn(&trajectory.warnings);
            moments.add(&trajectory.rows);
            drawings.iter_mut().for_each(|drawing| drawing.add(&trajectory.rows));
        }
    }
    if arguments.statistics {
        output.write_statistics(&moments)?;
    }
    if arguments.plot {
        let printer = Printer::new();
        warn(&Vec::from_iter(
            (!printer.has_fonts)
                .then(|| "this machine has no fonts, so the plots have no text".to_owned()),
        ));
        drawings.iter().try_for_each(|drawing| output.write_plot(drawing, &printer))?;
    }
    Ok(())
}
