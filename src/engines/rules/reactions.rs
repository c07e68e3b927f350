//! The rule-based model as data. The simulation and the Kappa export both read this list.
//!
//! Agents are people and contact tokens. A token has a stage, but is tied to nobody.

use crate::engines::seir::state::*;

/// The tokens of stage S, E, I and R follow one another.
pub const fn token_of(person: usize) -> usize {
    CONTACTS + person / 2
}

#[derive(Debug, Clone, Copy)]
pub enum Rate {
    /// A meeting that infects, one with a susceptible person that does not, and any other.
    Infecting,
    Sparing,
    Meeting,
    Onset,
    Recovery,
    Testing,
    Tracing,
    Release,
}

impl Rate {
    pub fn value(self, rates: &Rates, size: f64) -> f64 {
        match self {
            Self::Infecting => rates.contacts() * rates.beta / size,
            Self::Sparing => rates.contacts() * (1.0 - rates.beta) / size,
            Self::Meeting => rates.contacts() / size,
            Self::Onset => rates.alpha,
            Self::Recovery => rates.gamma,
            Self::Testing => rates.theta,
            Self::Tracing => rates.tau() / size,
            Self::Release => rates.kappa,
        }
    }

    pub fn in_kappa(self) -> &'static str {
        match self {
            Self::Infecting => "'c' * (1 - 'lockdown') * 'beta' / 'N'",
            Self::Sparing => "'c' * (1 - 'lockdown') * (1 - 'beta') / 'N'",
            Self::Meeting => "'c' * (1 - 'lockdown') / 'N'",
            Self::Onset => "'alpha'",
            Self::Recovery => "'gamma'",
            Self::Testing => "'theta'",
            Self::Tracing => "'eta' * 'chi' * 'theta' / 'N'",
            Self::Release => "'kappa'",
        }
    }
}

/// A mass-action rule. Each agent is a state before and after; `None` is absent.
pub struct Rule {
    pub rate: Rate,
    pub agents: Vec<(Option<usize>, Option<usize>)>,
    /// The running total that it adds to.
    pub total: Option<usize>,
}

pub fn rules(has_latency: bool) -> Vec<Rule> {
    let stays = |state| (Some(state), Some(state));
    let turns = |from, to| (Some(from), Some(to));
    let new_token = |person| (None, Some(token_of(person)));
    let spent_token = |person| (Some(token_of(person)), None);
    let rule = |rate, agents: &[_], total| Rule { rate, agents: agents.to_vec(), total };

    let infected = if has_latency { EU } else { IU };
    let mut rules = vec![
        rule(Rate::Sparing, &[stays(IU), stays(SU), new_token(SU)], None),
        rule(
            Rate::Infecting,
            &[stays(IU), turns(SU, infected), new_token(infected)],
            Some(INFECTED),
        ),
        rule(Rate::Testing, &[turns(IU, ID)], Some(CONFIRMED)),
    ];
    for free in [SU, EU, IU, RU] {
        rules.push(rule(Rate::Recovery, &[spent_token(free)], None));
        rules.push(rule(
            Rate::Tracing,
            &[turns(free, free + 1), stays(ID), spent_token(free)],
            Some(TRACED),
        ));
    }
    rules.extend(
        [EU, IU, RU]
            .map(|free| rule(Rate::Meeting, &[stays(IU), stays(free), new_token(free)], None)),
    );
    rules.extend(
        [(IU, RU), (ID, RD), (token_of(IU), token_of(RU))]
            .map(|(from, to)| rule(Rate::Recovery, &[turns(from, to)], None)),
    );
    rules.extend(
        [SD, RD].map(|isolated| rule(Rate::Release, &[turns(isolated, isolated - 1)], None)),
    );
    if has_latency {
        rules.extend(
            [(EU, IU), (ED, ID), (token_of(EU), token_of(IU))]
                .map(|(from, to)| rule(Rate::Onset, &[turns(from, to)], None)),
        );
    }
    rules
}
