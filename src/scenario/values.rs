//! Turns single values into types that cannot hold nonsense.

use super::document::tree::{Node, Value};
use super::keys::MOST_PEOPLE;
use super::document::schema::Shape;
use super::document::table::Field;
use crate::error::{Result, excerpt, suggest};
use crate::random::Weighted;

const LONGEST_LIST: usize = 1000;

/// A day of a run. Days run from 1; first cases are infected on day 0 or before.
pub type Day = i32;
/// An index into the population.
pub type Person = u32;

/// A probability, from 0 to 1.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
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
    fn plain_number(&self) -> Option<f64> {
        match self.node.value {
            Value::Whole(whole) => Some(whole as f64),
            Value::Number(number) => Some(number).filter(|number| number.is_finite()),
            _ => None,
        }
    }

    fn percent(&self) -> Option<f64> {
        let Value::Text(text) = &self.node.value else { return None };
        text.trim()
            .strip_suffix('%')?
            .trim()
            .parse()
            .ok()
            .filter(|percent: &f64| percent.is_finite())
    }

    pub fn number_between(&self, least: f64, most: f64) -> Result<f64> {
        let remedy = || format!("write a number from {least} to {most}, without quotes");
        let number =
            self.plain_number().ok_or_else(|| self.invalid("is not a number", remedy()))?;
        if (least..=most).contains(&number) {
            Ok(number)
        } else {
            Err(self.invalid("is out of range", remedy()))
        }
    }

    pub fn number(&self) -> Result<f64> {
        match self.shape {
            Shape::Number(least, most) | Shape::Whole(least, most) => {
                self.number_between(least, most)
            }
            _ => self.number_between(0.0, 1e15),
        }
    }

    /// The schema's range keeps the value within `T`.
    pub fn whole<T: TryFrom<i64>>(&self) -> Result<T> {
        let number = self.number()?;
        let whole = match self.node.value {
            Value::Whole(whole) => whole,
            _ if number.fract() == 0.0 => number as i64,
            _ => {
                return Err(self.invalid(
                    "is not a whole number",
                    format!("write {} or {}", number.floor(), number.ceil()),
                ));
            }
        };
        T::try_from(whole).map_err(|_| self.invalid("is out of range", "use a smaller number"))
    }

    /// A multiplier, which may be written as a percentage.
    pub fn factor(&self) -> Result<f64> {
        match (self.percent(), self.shape) {
            (Some(percent), Shape::Number(least, most))
                if (least..=most).contains(&(percent / 100.0)) =>
            {
                Ok(percent / 100.0)
            }
            _ => self.number(),
        }
    }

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

    pub fn flag(&self) -> Result<bool> {
        match self.node.value {
            Value::Flag(flag) => Ok(flag),
            _ => Err(self.invalid("is not true or false", "write true or false, without quotes")),
        }
    }

    pub fn text(&self) -> Result<String> {
        match &self.node.value {
            Value::Text(text) => Ok(text.clone()),
            Value::Whole(whole) => Ok(whole.to_string()),
            _ => Err(self.invalid("is not text", "put it in quotes")),
        }
    }

    pub fn choice(&self) -> Result<&'static str> {
        self.choice_of(if let Shape::Choice(words) = self.shape { words } else { &[] })
    }

    /// One or more choices, separated by commas.
    pub fn choices(&self) -> Result<Vec<&'static str>> {
        let mut chosen = Vec::new();
        for part in self.text()?.split(',') {
            let part =
                Node { value: Value::Text(part.to_owned()), origin: self.node.origin.clone() };
            let choice = self.with_node(&part).choice()?;
            if !chosen.contains(&choice) {
                chosen.push(choice);
            }
        }
        Ok(chosen)
    }

    pub fn choice_of(&self, words: &[&'static str]) -> Result<&'static str> {
        let given = self.text().unwrap_or_default();
        let known = words.iter().copied().find(|word| word.eq_ignore_ascii_case(given.trim()));
        known.ok_or_else(|| self.invalid("is not known", suggest(&given, words.iter().copied())))
    }

    /// A list of names, or the same as text with commas.
    pub fn names(&self) -> Result<Vec<String>> {
        let mut names: Vec<String> = match self.node.value {
            Value::List(_) => self.items()?.iter().map(Field::text).collect::<Result<_>>()?,
            _ => self.text()?.split(',').map(|name| name.trim().to_owned()).collect(),
        };
        // In a list, empty text can stand for a blank cell.
        names.retain(|name| !name.is_empty() || matches!(self.node.value, Value::List(_)));
        if names.is_empty() {
            return Err(self.invalid("names nothing", "name at least one, or leave the key out"));
        }
        Ok(names)
    }

    /// Where a name that this field gives stands among those defined in `home`.
    pub fn find(&self, name: &str, known: &[&str], home: &str) -> Result<usize> {
        known.iter().position(|known| *known == name).ok_or_else(|| {
            let remedy = if known.is_empty() {
                format!("describe it under [{home}.NAME]")
            } else {
                suggest(name, known.iter().copied())
            };
            self.invalid(&format!("names `{}`, which is not one of {home}", excerpt(name)), remedy)
        })
    }

    /// A list that is not empty. Its numbers may be percentages.
    pub fn numbers(&self) -> Result<Vec<f64>> {
        let shape = if let Shape::Numbers(least, most) = self.shape {
            Shape::Number(least, most)
        } else {
            self.shape
        };
        let mut items = self.items()?;
        if items.is_empty() || items.len() > LONGEST_LIST {
            return Err(self.invalid(
                &format!("does not have 1 to {LONGEST_LIST} numbers"),
                "write a list such as [0.5, 1, 0.5]",
            ));
        }
        items.iter_mut().for_each(|item| item.shape = shape);
        items.iter().map(Field::factor).collect()
    }

    pub fn weights(&self) -> Result<Weighted> {
        let remedy = "write relative numbers such as [3, 5, 2], at least one above 0";
        let weights = self.items()?.iter().map(Field::number).collect::<Result<Vec<f64>>>()?;
        if weights.iter().all(|&weight| weight == 0.0) {
            return Err(self.invalid("has no weight above 0", remedy));
        }
        Ok(Weighted::new(weights))
    }
}
