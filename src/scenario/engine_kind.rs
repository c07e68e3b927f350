//! The key `engine`: the levels of detail at which a scenario can run.

use std::fmt;

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(into = "&str")]
pub enum EngineKind {
    Agents,
    Events,
    Ode,
    Rules,
    Branching,
}

impl EngineKind {
    const ALL: [Self; 5] = [Self::Agents, Self::Events, Self::Ode, Self::Rules, Self::Branching];
    pub const NAMES: &[&str] = &["agents", "events", "ode", "rules", "branching"];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|engine| engine.name() == name)
    }

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    pub fn is_in_continuous_time(self) -> bool {
        matches!(self, Self::Events | Self::Ode | Self::Rules)
    }
}

impl From<EngineKind> for &str {
    fn from(engine: EngineKind) -> Self {
        engine.name()
    }
}

impl fmt::Display for EngineKind {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name())
    }
}
