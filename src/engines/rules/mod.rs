//! The `rules` engine: the rule-based stochastic model over counts, which exports Kappa.

mod gillespie;
pub mod kappa;
mod reactions;

use rayon::prelude::*;

pub use gillespie::simulate;

use super::engine::{Engine, Extras, Request, ShouldStop};
use super::run::Run;
use super::seir::state::{Rates, SU};
use super::seir::translation::{Diary, Translated, require_plain_rates, translate};
use crate::error::Result;
use crate::random::Key;
use crate::scenario::Settings;

pub const NOT_THE_ODE: &str = "the rule-based model's tracing term is not the ODE's: it traces at tau x free people x isolated cases x contact tokens / N, so its results with tracing differ";

pub struct Rules<'a> {
    settings: &'a Settings,
    should_stop: ShouldStop<'a>,
    policies: Vec<Translated>,
}

impl<'a> Rules<'a> {
    pub fn prepare(request: &Request<'a>, warnings: &mut Vec<String>) -> Result<Self> {
        let policies = translate(request, "", warnings)?;
        require_plain_rates(request, warnings)?;
        warnings.push(NOT_THE_ODE.to_owned());
        Ok(Self { settings: request.settings, should_stop: request.should_stop, policies })
    }
}

impl Engine for Rules<'_> {
    fn run(&self, run: u32, finished: &(dyn Fn(usize, &Run) + Sync)) -> Result<()> {
        self.policies.par_iter().enumerate().for_each(|(index, policy)| {
            let (course, mut diary) = (&policy.course, Diary::new(policy, self.settings));
            simulate(
                course,
                Diary::times(self.settings).iter().take_while(|_| !(self.should_stop)()),
                Key::for_run(self.settings.seed, run),
                &mut |state, rates| diary.record(state, rates, f64::NAN),
            );
            // At the start there are no tokens, so tracing does nothing yet.
            let rates = Rates::from_values(&course.regimen.parameters);
            let r = rates.beta * rates.contacts() * course.start[SU]
                / course.size
                / (rates.gamma + rates.theta);
            if !(self.should_stop)() {
                finished(index, &diary.finish(self.settings, r));
            }
        });
        Ok(())
    }

    fn extras(&self, policy: usize) -> Extras {
        Extras { kappa: kappa::export(&self.policies[policy].course), ..Extras::default() }
    }
}
