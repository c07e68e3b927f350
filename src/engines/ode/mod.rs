//! The `ode` engine: SEIR-TTI with overlapping contact compartments, and plain SEIR, SIR and SIS.

mod equations;
mod solver;
mod stepped;

pub use equations::{CIR, CIS, Regime};
pub use solver::solve;

use super::engine::{Engine, Request};
use super::run::Run;
use super::seir::translation::{Diary, Translated, require_plain_rates, translate};
use crate::error::Result;
use crate::scenario::{Quantity, Settings};
use equations::reproduction_number;
use stepped::SteppedOde;

/// With fewer first cases than this, outbreaks often die out by chance, which no ODE shows.
const FEW_FIRST_CASES: u32 = 10;

const OWN_KEYS: &str =
    "disease.fatality disease.immunity_days disease.drift population.arrival_day";

pub fn prepare<'a>(
    request: &Request<'a>,
    warnings: &mut Vec<String>,
) -> Result<Box<dyn Engine + 'a>> {
    let (settings, (policies, before)) = (request.settings, request.with_past());
    let all = Request { policies: &policies, ..*request };
    let translated = translate(&all, OWN_KEYS, warnings)?;
    require_plain_rates(&all, warnings)?;
    if before.is_none() {
        let counts_onsets = settings.observed.iter().any(|spec| spec.series == Quantity::NewOnsets);
        request.announce(
            &[(counts_onsets, "takes symptoms to start when infectiousness does")],
            warnings,
        );
        let solved = Ode::solve(request, &translated, warnings)?;
        if settings.disease.drift.unwrap_or(0.0) == 0.0
            && settings.population.arrival_day.unwrap_or(0) == 0
        {
            return Ok(Box::new(solved));
        }
    }
    Ok(Box::new(SteppedOde { settings, translated, policies: request.policies.len(), before }))
}

/// The equations are solved at once, since what they warn of depends on the solution.
struct Ode(Vec<Run>);

impl Ode {
    fn solve(
        request: &Request,
        translated: &[Translated],
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let first = request.settings.first_cases(request.community.size)?;
        if request.settings.observed.is_empty()
            && (1..FEW_FIRST_CASES).contains(&(first.infectious + first.exposed))
        {
            warnings.push("so few first cases often die out by chance, which the ode engine cannot show. Confirm with the events engine".to_owned());
        }
        let solve = |(rates, policy): (&Translated, &&crate::scenario::Policy)| {
            let (run, regime) = solve_policy(rates, request.settings)
                .map_err(|error| error.at(&request.settings.resolved.name))?;
            warnings.extend(
                regime
                    .warnings()
                    .iter()
                    .map(|warning| format!("policy `{}`: {warning}", policy.name)),
            );
            Ok(run)
        };
        translated.iter().zip(request.policies).map(solve).collect::<Result<_>>().map(Self)
    }
}

fn solve_policy(policy: &Translated, settings: &Settings) -> Result<(Run, Regime)> {
    let (mut diary, mut regime, mut first_r) =
        (Diary::new(policy, settings), Regime::default(), None);
    solve(&policy.course, &Diary::times(settings), &mut |state, rates| {
        let r = reproduction_number(state, rates, policy.course.size);
        first_r.get_or_insert(r);
        diary.record(state, rates, r);
        regime.observe(state, rates);
    })?;
    Ok((diary.finish(settings, first_r.unwrap_or(f64::NAN)), regime))
}

impl Engine for Ode {
    fn run(&self, _run: u32, finished: &(dyn Fn(usize, &Run) + Sync)) -> Result<()> {
        self.0.iter().enumerate().for_each(|(index, run)| finished(index, run));
        Ok(())
    }

    fn is_deterministic(&self) -> bool {
        true
    }
}
