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
mod reproduction;
pub mod rules;
mod run;
pub mod seir;

pub use engine::{Engine, Exact, Extras, Request, ShouldStop};
pub use run::Run;

use crate::error::{Error, Result};
use crate::scenario::EngineKind;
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
    Ok(match request.engine {
        EngineKind::Ode => ode::prepare(request, warnings)?,
        EngineKind::Events => Box::new(events::Events::prepare(request, warnings)?),
        EngineKind::Rules => Box::new(rules::Rules::prepare(request, warnings)?),
        EngineKind::Branching => Box::new(branching::Branching::prepare(request, warnings)?),
        EngineKind::Agents => {
            let honours = |pattern: &str| !is_listed(events::OWN_KEYS, pattern);
            request.settings.refuse_keys(
                request.engine,
                &request.with_past().0,
                honours,
                "remove it, or use the events engine",
            )?;
            Box::new(agents::Agents::prepare(request, warnings)?)
        }
    })
}
