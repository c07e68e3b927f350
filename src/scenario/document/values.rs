//! Reads single values: numbers, text, choices and lists.

use super::schema::Shape;
use super::table::Field;
use super::tree::{Node, Value};
use crate::error::{Result, excerpt, suggest};
use crate::random::Weighted;

const LONGEST_LIST: usize = 1000;

impl Field<'_> {
    pub fn plain_number(&self) -> Option<f64> {
        match self.node.value {
            Value::Whole(whole) => Some(whole as f64),
            Value::Number(number) => Some(number).filter(|number| number.is_finite()),
            _ => None,
        }
    }

    pub fn percent(&self) -> Option<f64> {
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
            Shape::Number(least, most)
            | Shape::Whole(least, most)
            | Shape::WholeOr(least, most, _) => self.number_between(least, most),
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

    /// `None` for the word that may stand in its place.
    pub fn whole_or_word<T: TryFrom<i64>>(&self) -> Result<Option<T>> {
        match (&self.node.value, self.shape) {
            (Value::Text(text), Shape::WholeOr(.., word))
                if text.trim().eq_ignore_ascii_case(word) =>
            {
                Ok(None)
            }
            (Value::Text(text), Shape::WholeOr(.., word))
                if text.trim().parse::<f64>().is_err() =>
            {
                Err(self.invalid("is not a number", format!("write a whole number, or \"{word}\"")))
            }
            _ => self.whole().map(Some),
        }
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

    /// One or more choices, in a list or separated by commas.
    pub fn choices(&self) -> Result<Vec<&'static str>> {
        let mut chosen = Vec::new();
        let parts = match self.node.value {
            Value::List(_) => self.names()?,
            _ => self.text()?.split(',').map(str::to_owned).collect(),
        };
        for part in parts {
            let part = Node { value: Value::Text(part), origin: self.node.origin.clone() };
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
