//! What a fit found. It is stored as it stands, in `fit.json`, so a member that is added needs a default.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::counts::CountSeries;
use super::statistics::{Summary, quantile, sorted};
use crate::files::text::sha256;
use crate::scenario::{Day, Scenario, Uncertain};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Fit {
    pub version: String,
    pub seed: u64,
    /// All that decides the past, with files by their hashes.
    pub model: Value,
    /// The name of the policy in force through today.
    pub policy: String,
    pub today: Today,
    pub inputs: Vec<FittedInput>,
    /// Pairs of inputs that the counts cannot tell apart, with their correlation.
    pub confounded: Vec<(String, String, f64)>,
    pub series: Vec<FittedSeries>,
    pub log_evidence: f64,
    pub precision: Precision,
    /// Why the model does not fit; empty if it does.
    pub misfits: Vec<String>,
    /// Lesser doubts.
    pub remarks: Vec<String>,
    /// In random order.
    pub draws: Vec<Draw>,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Estimate {
    pub mean: f64,
    pub sd: f64,
    pub q05: f64,
    pub q25: f64,
    pub median: f64,
    pub q75: f64,
    pub q95: f64,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Today {
    pub day: Day,
    /// So far.
    pub infected: Estimate,
    /// Latent or infectious on the next morning.
    pub active: Estimate,
    /// Those of them who have not been confirmed.
    pub undetected: Estimate,
    /// That, under the policy in force, more are latent or infectious over the next week than now.
    pub chance_growing: f64,
    /// That nobody is latent or infectious.
    pub chance_over: f64,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct FittedInput {
    pub name: String,
    /// As `Uncertain` has it.
    pub pattern: String,
    pub prior: Estimate,
    pub posterior: Estimate,
    /// Whether the counts left the prior much as it was.
    pub is_uninformed: bool,
    /// Each bar's lower and upper edge, and its share of the prior and of the posterior.
    pub bars: Vec<[f64; 4]>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct FittedSeries {
    pub data: CountSeries,
    /// For each day from 0 through today: the 5% quantile, median and 95% quantile of a usual count.
    pub band: Vec<[f64; 3]>,
    pub score: Option<Score>,
}

/// How the forecast did on the counts after today. Errors are means over those counts.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Score {
    pub counts: usize,
    /// The shares that fell in the middle 50% and 90%.
    pub coverage_50: f64,
    pub coverage_90: f64,
    pub mean_error: f64,
    pub crps: f64,
    /// Of "next week is like last week".
    pub naive_error: Option<f64>,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Precision {
    /// Independent filters, and their particles in all.
    pub repeats: usize,
    pub particles: usize,
    /// The largest standard error of a posterior mean, in posterior SDs.
    pub error: f64,
    pub log_evidence_error: f64,
    /// How many distinct settings of the inputs count, allowing for their weights.
    pub effective_draws: f64,
    pub is_reliable: bool,
}

/// One outbreak that could have given the counts: all that is needed to live it again.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Draw {
    /// Each input's place in its prior, as a normal score.
    pub scores: Vec<f64>,
    pub filter: u32,
    pub setting: u32,
    /// The evenings on which it took fresh luck, from day 0, and its place in the filter then.
    pub turns: Vec<(Day, u32)>,
    /// By today.
    pub infected: f64,
    /// Of its observed series. A release that gets other numbers than these two lives this past differently.
    pub checksum: f64,
}

impl Estimate {
    /// Of at least two values.
    pub fn of(values: impl Iterator<Item = f64>) -> Self {
        let values = sorted(values);
        let Summary { mean, sd, q05, median, q95, .. } = Summary::of(values.iter().copied());
        let [q25, q75] = [0.25, 0.75].map(|level| quantile(&values, level));
        Self { mean, sd, q05, q25, median, q75, q95 }
    }
}

/// The chance below a normal score. It stays off 0 and 1, where some priors have no value.
pub fn level_of(score: f64) -> f64 {
    (0.5 * libm::erfc(-score / std::f64::consts::SQRT_2)).clamp(1e-10, 1.0 - 1e-10)
}

impl Fit {
    /// The table of the policy in force through today.
    pub fn past_policy(&self) -> &Value {
        &self.model["fit"]["policy"]
    }

    pub fn draw_for(&self, run: u32) -> &Draw {
        &self.draws[run as usize % self.draws.len()]
    }

    /// Where in its law an input lies in a run. One that had no part in the past is drawn as usual.
    pub fn level_in(fit: Option<&Self>, input: &Uncertain, seed: u64, run: u32) -> f64 {
        let fitted = |fit: &Self| {
            let index = fit.inputs.iter().position(|fitted| fitted.pattern == input.pattern)?;
            fit.draw_for(run).scores.get(index).copied().map(level_of)
        };
        fit.and_then(fitted).unwrap_or_else(|| input.level_in(seed, run))
    }

    /// Tells one fit from another.
    pub fn mark(&self) -> String {
        let facts =
            format!("{} {} {:?} {}", self.version, self.seed, self.log_evidence, self.model);
        sha256(facts.as_bytes())[..12].to_owned()
    }

    /// Why its figures should not be trusted, worst first.
    pub fn faults(&self) -> Vec<String> {
        let Precision { repeats, error, effective_draws, is_reliable, .. } = self.precision;
        let unreliable = (!is_reliable).then(|| format!(
            "the fit is unreliable: its {repeats} independent repeats leave an error of {error:.2} SD, and about {effective_draws:.0} distinct draws survive. Narrow the priors, fix some inputs, shorten the series, or use the ode engine"
        ));
        self.misfits.iter().map(|misfit| format!("poor fit: {misfit}")).chain(unreliable).collect()
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        serde_json::to_vec(self).unwrap_or_default()
    }

    /// Gives the problem, for bytes that are not a whole fit.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, String> {
        let mut fit: Self = serde_json::from_slice(bytes).map_err(|cause| cause.to_string())?;
        let is_whole =
            |draw: &Draw| draw.scores.len() == fit.inputs.len() && !draw.turns.is_empty();
        if fit.draws.is_empty() || !fit.draws.iter().all(is_whole) {
            return Err("its draws are incomplete".to_owned());
        }
        fit.model = Scenario::update_model(&fit.model).ok_or("its model cannot be read")?;
        Ok(fit)
    }
}
