//! The engines. Each turns a validated scenario into runs of the same shape.

mod agents;
mod branching;
pub mod daily;
mod drift;
mod engine;
pub mod events;
pub mod log;
pub mod ode;
pub mod outcome;
mod person_map;
pub mod process;
pub mod rules;
pub mod run;
pub mod seir;

pub use engine::{Engine, Exact, Extras, Finished, Request, ShouldStop};
pub use run::Run;

use crate::error::{Error, Result};
use crate::scenario::{EngineKind, Policy, Settings};
use engine::is_listed;

pub fn prepare<'a>(
    request: &Request<'a>,
    warnings: &mut Vec<String>,
) -> Result<Box<dyn Engine + 'a>> {
    if request.log_infections && request.engine != EngineKind::Agents {
        return Err(Error::input(format!(
            "the {} engine keeps no transmission log",
            request.engine
        ))
        .remedy("leave out --transmissions, or use the agents engine"));
    }
    if request.before.is_none() {
        refuse_foreign_keys(request.engine, request.settings, request.policies)?;
    }
    Ok(match request.engine {
        EngineKind::Ode => ode::prepare(request, warnings)?,
        EngineKind::Events => Box::new(events::Events::prepare(request, warnings)?),
        EngineKind::Rules => Box::new(rules::Rules::prepare(request, warnings)?),
        EngineKind::Branching => Box::new(branching::Branching::prepare(request, warnings)?),
        EngineKind::Agents => Box::new(agents::Agents::prepare(request, warnings)?),
    })
}

/// For `agents`; the other engines list what they honour. A fit asks once, and not for each draw.
pub fn refuse_foreign_keys(
    engine: EngineKind,
    settings: &Settings,
    policies: &[&Policy],
) -> Result<()> {
    if engine != EngineKind::Agents {
        return Ok(());
    }
    let honours = |pattern: &str| !is_listed(events::OWN_KEYS, pattern);
    settings.refuse_keys(engine, policies, honours, "remove it, or use the events engine")
}
