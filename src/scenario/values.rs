//! Days, people, chances and amounts, as types that cannot hold nonsense.

use super::document::table::Field;
use crate::error::Result;

pub const MOST_PEOPLE: f64 = 1e9;
pub const MOST_DAYS: f64 = 20_000.0;

/// A day of a run. Days run from 1; first cases are infected on day 0 or before.
pub type Day = i32;
/// An index into the population.
pub type Person = u32;

/// A probability, from 0 to 1.
#[derive(Debug, Clone, Copy, Default, PartialEq, PartialOrd)]
pub struct Chance(f64);

impl Chance {
    pub fn new(chance: f64) -> Option<Self> {
        (0.0..=1.0).contains(&chance).then_some(Self(chance))
    }

    pub fn get(self) -> f64 {
        self.0
    }
}

/// A number of people, or a share of however many there are.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Amount {
    Count(u32),
    Percent(f64),
}

impl Default for Amount {
    fn default() -> Self {
        Self::Count(0)
    }
}

impl Amount {
    /// Unrounded, as thresholds are.
    pub fn exact(self, population: u32) -> f64 {
        match self {
            Self::Count(count) => count.into(),
            // 0.07% of 10,000 must be 7 exactly, or 7 cases would exceed it.
            Self::Percent(percent) => (percent * f64::from(population) * 1e4).round() / 1e6,
        }
    }

    pub fn people(self, population: u32) -> u32 {
        self.exact(population).round() as u32
    }
}

impl Field<'_> {
    pub fn chance(&self) -> Result<Chance> {
        let chance = self.plain_number().or_else(|| Some(self.percent()? / 100.0));
        chance.and_then(Chance::new).ok_or_else(|| {
            let remedy = match self.plain_number() {
                Some(number) if number > 1.0 && number <= 100.0 => {
                    format!("for a percentage write \"{number}%\"")
                }
                _ => "write a number from 0 to 1, or a percentage such as \"80%\"".to_owned(),
            };
            self.invalid("is not a chance", remedy)
        })
    }

    pub fn amount(&self) -> Result<Amount> {
        let remedy = match (self.plain_number(), self.percent()) {
            (Some(count), _) if count.fract() == 0.0 && (0.0..=MOST_PEOPLE).contains(&count) => return Ok(Amount::Count(count as u32)),
            (_, Some(percent)) if (0.0..=100.0).contains(&percent) => return Ok(Amount::Percent(percent)),
            (Some(share), _) if share > 0.0 && share < 1.0 => {
                format!("for a share of the population write \"{}%\"", (share * 1e12).round() / 1e10)
            }
            _ => "write a whole count such as 500, or a share of the population from \"0%\" to \"100%\"".to_owned(),
        };
        Err(self.invalid("is not an amount of people", remedy))
    }
}
