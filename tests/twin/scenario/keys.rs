//! Reads typed values out of a TOML table, and panics if any key is left unread.

use super::{Day, distributions::Distribution, durations::Duration};
use toml::{Table, Value};

pub struct Keys {
    pub name: String,
    unread: Table,
}

impl Drop for Keys {
    fn drop(&mut self) {
        if let (Some(key), false) = (self.unread.keys().next(), std::thread::panicking()) {
            panic!("the twin does not support `{key}` in `{}`", self.name);
        }
    }
}

impl Keys {
    pub fn new(name: &str, unread: Table) -> Keys {
        Keys { name: name.into(), unread }
    }

    pub fn with(mut self, key: &str, value: impl Into<Value>) -> Keys {
        self.unread.insert(key.into(), value.into());
        self
    }

    pub fn take(&mut self, key: &str) -> Option<Value> {
        self.unread.remove(key)
    }

    pub fn raw_table(&mut self, key: &str) -> Table {
        self.take(key).map_or_else(Table::new, table)
    }

    pub fn rest(mut self) -> Table {
        std::mem::take(&mut self.unread)
    }

    /// Empty if it is left out.
    pub fn table(&mut self, key: &str) -> Keys {
        Keys::new(key, self.raw_table(key))
    }

    pub fn optional<T>(&mut self, key: &str, read: impl FnOnce(&mut Keys) -> T) -> Option<T> {
        self.unread.contains_key(key).then(|| read(&mut self.table(key)))
    }

    /// The tables `key.NAME`, in written order.
    pub fn named(&mut self, key: &str) -> impl Iterator<Item = Keys> + use<> {
        self.raw_table(key).into_iter().map(|(name, value)| Keys::new(&name, table(value)))
    }

    pub fn text(&mut self, key: &str) -> Option<String> {
        self.take(key).map(|value| value.as_str().expect("text").into())
    }

    /// One of `choices`, of which the first is the default.
    pub fn choice(&mut self, key: &str, choices: &[&'static str]) -> &'static str {
        let Some(text) = self.text(key) else { return choices[0] };
        let known = choices.iter().find(|&&choice| choice == text);
        known.unwrap_or_else(|| panic!("the twin does not support `{key} = {text}`"))
    }

    pub fn flag(&mut self, key: &str, default: bool) -> bool {
        self.take(key).map_or(default, |value| value.as_bool().expect("true or false"))
    }

    pub fn number(&mut self, key: &str) -> Option<f64> {
        self.take(key).as_ref().map(number)
    }

    pub fn or(&mut self, key: &str, default: f64) -> f64 {
        self.number(key).unwrap_or(default)
    }

    pub fn required(&mut self, key: &str) -> f64 {
        self.number(key).unwrap_or_else(|| panic!("`{}` needs `{key}`", self.name))
    }

    pub fn days(&mut self, key: &str) -> Option<Day> {
        self.number(key).map(|days| days as Day)
    }

    /// The rows of a matrix come one after another.
    pub fn numbers(&mut self, key: &str) -> Option<Vec<f64>> {
        self.take(key).map(|value| items(&value).iter().map(number).collect())
    }

    /// A blank is written `""`.
    pub fn numbers_or_blanks(&mut self, key: &str) -> Option<Vec<Option<f64>>> {
        let entry = |item: &Value| (item.as_str() != Some("")).then(|| number(item));
        self.take(key).map(|value| items(&value).iter().map(entry).collect())
    }

    pub fn names(&mut self, key: &str) -> Option<Vec<String>> {
        let name = |item: &Value| item.as_str().expect("a name").to_string();
        self.take(key).map(|value| items(&value).iter().map(name).collect())
    }

    /// A count, or a share of `whole`.
    pub fn unrounded_amount(&mut self, key: &str, whole: usize) -> Option<f64> {
        self.take(key).map(|value| match value.as_str().and_then(percentage) {
            // Thresholds are strict, so 0.07% of 10,000 must be 7 and not a hair over.
            Some(percent) => (percent * whole as f64 * 1e6).round() / 1e8,
            None => number(&value),
        })
    }

    pub fn amount(&mut self, key: &str, whole: usize) -> Option<usize> {
        self.unrounded_amount(key, whole).map(|amount| amount.round() as usize)
    }

    pub fn distribution(&mut self, key: &str) -> Option<Distribution> {
        self.take(key).map(|value| match value {
            Value::Table(table) => Distribution::read(Keys::new(key, table)),
            fixed => Distribution::Fixed(number(&fixed)),
        })
    }

    pub fn duration(&mut self, key: &str) -> Option<Duration> {
        self.distribution(key).map(Duration::rounded)
    }

    pub fn duration_or(&mut self, key: &str, days: f64) -> Duration {
        Duration::rounded(self.distribution(key).unwrap_or(Distribution::Fixed(days)))
    }

    pub fn weekdays(&mut self) -> Week {
        let Some(value) = self.take("weekdays") else { return Week([1.0; 7]) };
        let mut chances = [0.0; 7];
        for (position, item) in items(&value).iter().enumerate() {
            match item.as_str().filter(|text| text.starts_with(char::is_alphabetic)) {
                None => chances[position] = number(item),
                Some(days) => {
                    let (first, last) = days.split_once('-').unwrap_or((days, days));
                    let (first, last) = (weekday(first), weekday(last));
                    (0..=(last + 7 - first) % 7).for_each(|i| chances[(first + i) % 7] = 1.0);
                }
            }
        }
        Week(chances)
    }
}

/// A chance for each day from Monday, which is day 1.
pub struct Week(pub [f64; 7]);

impl Week {
    pub fn on(&self, day: Day) -> f64 {
        self.0[(day - 1).rem_euclid(7) as usize]
    }
}

fn weekday(name: &str) -> usize {
    let name = name.trim().to_lowercase();
    let names = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
    names.iter().position(|day| name.starts_with(day)).expect("a weekday")
}

fn table(value: Value) -> Table {
    let Value::Table(table) = value else { panic!("{value} is not a table") };
    table
}

fn percentage(text: &str) -> Option<f64> {
    text.strip_suffix('%')?.trim().parse().ok()
}

pub fn number(value: &Value) -> f64 {
    let number = match value {
        Value::Integer(whole) => Some(*whole as f64),
        Value::String(text) => {
            percentage(text).map(|percent| percent / 100.0).or(text.parse().ok())
        }
        _ => value.as_float(),
    };
    number.unwrap_or_else(|| panic!("{value} is not a number"))
}

fn items(value: &Value) -> Vec<Value> {
    match value {
        Value::Array(list) => list.iter().flat_map(items).collect(),
        Value::String(text) => text.split(',').map(|item| item.trim().into()).collect(),
        _ => vec![value.clone()],
    }
}
