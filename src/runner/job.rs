//! A scenario made ready to run on its engines.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::sequels::Sequel;
use crate::contacts::{Community, FileCache};
use crate::engines::daily::SERIES;
use crate::engines::outcome::Outcome;
use crate::engines::{self, Engine, Extras, Finished, Request, ShouldStop};
use crate::error::{Error, Result, suggest};
use crate::fitting::Futures;
use crate::results::bands::Band;
use crate::results::fit::Fit;
use crate::results::statistics::Looks;
use crate::results::{Point, PolicyResult, details};
use crate::scenario::{
    CommunityFacts, EngineKind, Policy, Scenario, Settings, Template, relevance,
};

/// For each run, while its policy is summarised.
const FIGURES_IN_PASSING: usize = 8;

/// What to run, and what to keep of it.
pub struct Job {
    pub scenario: Scenario,
    /// All of them if empty.
    pub policies: Vec<String>,
    /// The scenario's own number from 0, if `None`.
    pub runs: Option<Range<u32>>,
    pub daily: bool,
    pub transmissions: bool,
    pub point: Point,
    /// It changes no figure, so workers and checkpoints know nothing of it. A run that is carried on
    /// counts as finished only after its extra days.
    pub sequel: Option<Sequel>,
}

/// Jobs are made when needed, and may be made again.
pub type JobAt<'a> = &'a (dyn Fn(usize) -> Result<Job> + Sync);

struct Inputs {
    job: Job,
    settings: Settings,
    /// If any input is uncertain.
    template: Option<Template>,
    community: Community,
}

/// Holds what prepared engines borrow, so that they can outlive the call that prepares them.
#[derive(Default)]
pub struct JobStorage<'a> {
    inputs: OnceLock<Inputs>,
    policies: OnceLock<Vec<&'a Policy>>,
}

pub struct PreparedJob<'a> {
    inputs: &'a Inputs,
    policies: &'a [&'a Policy],
    engines: Vec<Box<dyn Engine + 'a>>,
    futures: Option<Futures<'a>>,
    files: &'a FileCache,
    should_stop: ShouldStop<'a>,
    pub warnings: Vec<String>,
}

impl<'a> PreparedJob<'a> {
    /// `storage` must be new. With a fit, runs carry on from its draws.
    pub fn new(
        storage: &'a JobStorage<'a>,
        job: Job,
        fit: Option<Arc<Fit>>,
        files: &'a FileCache,
        should_stop: ShouldStop<'a>,
    ) -> Result<Self> {
        let template = job.scenario.template()?;
        let kept = (!template.uncertain.is_empty()).then(|| template.clone());
        let (settings, template) = (template.at_medians()?, kept);
        // A misspelt policy is reported before any large file is read.
        select(&settings, &job.policies)?;
        let community = Community::prepare(&settings, files)?;
        let inputs = storage.inputs.get_or_init(|| Inputs { job, settings, template, community });
        let Inputs { job, settings, community, .. } = inputs;
        let policies = select(settings, &job.policies)?;
        let policies = storage.policies.get_or_init(|| policies);
        let facts = CommunityFacts {
            population: community.size,
            has_places: community.has_places(),
            has_contact_files: !community.files.recordings.is_empty(),
        };
        let mut warnings = relevance::warnings(settings, policies, facts);
        warnings.extend_from_slice(&community.files.warnings);
        let log_infections = job.transmissions;
        let prepare = |&engine: &EngineKind| {
            let request = Request {
                engine,
                settings,
                community,
                policies,
                before: None,
                log_infections,
                should_stop,
            };
            engines::prepare(&request, &mut warnings)
        };
        let engines = settings.engines.iter().map(prepare).collect::<Result<_>>()?;
        let futures = fit
            .map(|fit| Futures::new(fit, &job.scenario, policies, settings, community.size))
            .transpose()?;
        Ok(Self { inputs, policies, engines, futures, files, should_stop, warnings })
    }

    pub fn job(&self) -> &Job {
        &self.inputs.job
    }

    pub fn settings(&self) -> &Settings {
        &self.inputs.settings
    }

    pub fn population(&self) -> u32 {
        self.inputs.community.size
    }

    pub fn readings(&self) -> &[String] {
        &self.inputs.community.files.readings
    }

    pub fn policies(&self) -> usize {
        self.policies.len()
    }

    /// Engines go by their place in the scenario's list.
    pub fn is_deterministic(&self, engine: usize) -> bool {
        self.engines[engine].is_deterministic()
            && self.inputs.template.is_none()
            && self.futures.is_none()
    }

    pub fn runs(&self, engine: usize) -> Range<u32> {
        if self.is_deterministic(engine) {
            0..1
        } else {
            self.job().runs.clone().unwrap_or(0..self.settings().runs)
        }
    }

    /// About what the results of these runs will hold, for their rows and for their days.
    pub fn bytes_of(&self, runs: usize) -> (f64, f64) {
        let Inputs { job, settings, template, .. } = self.inputs;
        let details = details::names(settings, self.futures.is_some()).len();
        let inputs = template.as_ref().map_or(0, |template| template.uncertain.len());
        let figures =
            (Outcome::ALL.len() + FIGURES_IN_PASSING + 2 * details + inputs) * size_of::<f64>();
        let series = SERIES.len() + 2 * settings.strain_names().count();
        let cells = if job.daily && runs > 0 { (settings.days as usize + 1) * series } else { 0 };
        let each = [runs * figures, cells * Band::LEAST_BYTES];
        each.map(|bytes| (bytes * self.policies()) as f64).into()
    }

    /// One run of every policy.
    pub fn run(&self, engine: usize, number: u32, finished: Finished) -> Result<()> {
        let at_run = |error: Error| error.at(format!("run {}", number + 1));
        self.simulate(engine, number, finished)
            .map_err(|error| if error.is_of_own_measure() { at_run(error) } else { error })
    }

    fn simulate(&self, engine: usize, number: u32, finished: Finished) -> Result<()> {
        let Inputs { job, settings, template, .. } = self.inputs;
        if let Some(futures) = &self.futures {
            return futures.run(
                number,
                (job.daily, job.transmissions),
                self.files,
                self.should_stop,
                finished,
            );
        }
        let (which, size) = ((engine, number), (self.runs(engine).end, self.population()));
        if job.sequel.as_ref().is_some_and(|done| done.replay(which, self.policies(), finished)) {
            return Ok(());
        }
        let run_on = |simulator: &dyn Engine| match &job.sequel {
            Some(sequel) => sequel.run(simulator, which, size, finished),
            None => simulator.run(number, finished),
        };
        let Some(template) = template else { return run_on(&*self.engines[engine]) };
        let settings = template.in_run(settings.seed, number)?;
        let (policies, community) =
            (select(&settings, &job.policies)?, Community::prepare(&settings, self.files)?);
        let request = Request {
            engine: settings.engines[engine],
            settings: &settings,
            community: &community,
            policies: &policies,
            before: None,
            log_infections: job.transmissions,
            should_stop: self.should_stop,
        };
        run_on(&*engines::prepare(&request, &mut Vec::new())?)
    }

    /// Each policy's result over these runs, but for its batch.
    pub fn blank_results(&self, engine: usize, runs: Range<u32>) -> Vec<PolicyResult> {
        let Inputs { job, settings, template, community } = self.inputs;
        let uncertain = template.as_ref().map_or(&[][..], |template| &template.uncertain);
        let fit = self.futures.as_ref().map(|futures| &*futures.fit);
        let drawn = Scenario::draw_inputs(uncertain, runs, |input, run| {
            input.quantile(Fit::level_in(fit, input, settings.seed, run))
        });
        let (batch, details) = (Arc::default(), details::names(settings, fit.is_some()));
        let result = |(index, policy): (usize, &&Policy)| PolicyResult {
            name: policy.name.clone(),
            engine: settings.engines[engine],
            point: job.point.clone(),
            batch: Arc::clone(&batch),
            is_deterministic: self.is_deterministic(engine),
            looks: Looks::One,
            extras: if uncertain.is_empty() {
                self.engines[engine].extras(index)
            } else {
                Extras::default()
            },
            inputs: drawn.clone(),
            details: Arc::clone(&details),
            files: Arc::clone(&community.files),
            is_baseline: policy.name == settings.policies[settings.baseline].name,
            differences: None,
        };
        self.policies.iter().enumerate().map(result).collect()
    }
}

pub fn select<'a>(settings: &'a Settings, wanted: &[String]) -> Result<Vec<&'a Policy>> {
    let names = || settings.policies.iter().map(|policy| policy.name.as_str());
    if let Some(unknown) = wanted.iter().find(|name| names().all(|known| known != *name)) {
        return Err(Error::input(format!("there is no policy `{unknown}`"))
            .at(&settings.resolved.name)
            .remedy(suggest(unknown, names())));
    }
    Ok(settings
        .policies
        .iter()
        .filter(|policy| wanted.is_empty() || wanted.contains(&policy.name))
        .collect())
}
