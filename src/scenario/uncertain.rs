//! Inputs that are not known: `{ uncertain = "uniform", min = 2, max = 3 }`, drawn once per run.

use statrs::function::beta::beta_reg;

use super::document::schema::{KeySpec, Shape, key};
use super::document::table::{Field, Table};
use super::document::tree::{Document, Node, Value};
use super::grammar::SCENARIO;
use super::values::MOST_PEOPLE;
use crate::error::Result;
use crate::random::{Duration, Key};

pub const LAWS: &[&str] = &["uniform", "triangular", "normal", "lognormal", "gamma", "beta"];
const LAW: KeySpec = key("uncertain", Shape::Text, "The distribution of the unknown value.");
const MIN: KeySpec = key("min", Shape::Text, "The least that it can be.");
const MAX: KeySpec = key("max", Shape::Text, "The most that it can be.");
const MODE: KeySpec = key("mode", Shape::Text, "Its likeliest value.");
const MEAN: KeySpec = key("mean", Shape::Text, "Its mean.");
const SD: KeySpec = key("sd", Shape::Text, "Its standard deviation.");

#[derive(Debug, Clone, PartialEq)]
enum Law {
    Shared(Duration),
    Triangular { min: f64, mode: f64, max: f64 },
    Beta { a: f64, b: f64 },
}

impl Law {
    fn chance_below(&self, x: f64) -> f64 {
        match *self {
            Self::Shared(ref law @ (Duration::Uniform { .. } | Duration::Normal { .. })) => {
                law.chance_below(x)
            }
            Self::Shared(ref law) => law.chance_below(x.max(1e-200)),
            Self::Triangular { min, mode, max } if x < mode => {
                (x - min).powi(2) / ((max - min) * (mode - min))
            }
            Self::Triangular { max, .. } if x >= max => 1.0,
            Self::Triangular { min, mode, max } => {
                1.0 - (max - x).powi(2) / ((max - min) * (max - mode))
            }
            Self::Beta { a, b } => beta_reg(a, b, x.clamp(0.0, 1.0)),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Form {
    Number,
    Whole,
    /// A share of the population.
    Percent,
}

/// A law cut to a range.
#[derive(Debug, Clone, PartialEq)]
struct Belief {
    law: Law,
    least: f64,
    most: f64,
    form: Form,
}

#[derive(Debug, Clone)]
pub struct Uncertain {
    /// The key, with `*` where several policies share it.
    pub name: String,
    /// The key without its policy's name. Policies share the draw of a key, whatever their laws.
    pub pattern: String,
    /// Each place in the document, as indexes from its root.
    places: Vec<Vec<usize>>,
    belief: Belief,
}

impl Uncertain {
    /// Where in its law this run's value lies, from 0 to 1.
    pub fn level_in(&self, seed: u64, run: u32) -> f64 {
        Key::for_run(seed, run).named("uncertain").named(&self.pattern).unit()
    }

    pub fn has_law_of(&self, other: &Self) -> bool {
        self.belief == other.belief
    }

    pub fn quantile(&self, level: f64) -> f64 {
        let Belief { ref law, least, most, form } = self.belief;
        let target =
            law.chance_below(least) + level * (law.chance_below(most) - law.chance_below(least));
        let (mut low, mut high) = (least, most);
        for _ in 0..120 {
            let middle = low.midpoint(high);
            if middle == low || middle == high {
                break;
            }
            if law.chance_below(middle) < target { low = middle } else { high = middle }
        }
        if form == Form::Whole { high.round().min(most.floor()) } else { high }
    }

    pub fn write_into(&self, root: &mut Node, value: f64) {
        for place in &self.places {
            let node = place.iter().fold(&mut *root, |node, &index| match node.value {
                Value::Table(ref mut entries) => &mut entries[index].1,
                Value::List(ref mut items) => &mut items[index],
                _ => node,
            });
            node.value = if self.belief.form == Form::Percent {
                Value::Text(format!("{}%", value * 100.0))
            } else {
                Value::Number(value)
            };
        }
    }
}

pub fn find(document: &Document) -> Result<Vec<Uncertain>> {
    let mut found = Vec::new();
    if mentions_uncertainty(&document.root) {
        search(&Field::root(document, &SCENARIO), "", &[], &mut found)?;
    }
    Ok(found)
}

fn mentions_uncertainty(node: &Node) -> bool {
    match &node.value {
        Value::List(items) => items.iter().any(mentions_uncertainty),
        _ => {
            node.entries().iter().any(|(key, child)| key == LAW.name || mentions_uncertainty(child))
        }
    }
}

fn search(field: &Field, pattern: &str, place: &[usize], found: &mut Vec<Uncertain>) -> Result<()> {
    let holds_names = field.shape.holds_names();
    if let Some(law) = field.member(LAW.name, Shape::Text).filter(|_| !holds_names) {
        let belief = read_belief(field, law.choice_of(LAWS)?, place.len())?;
        match found.iter_mut().find(|other| other.pattern == pattern && other.belief == belief) {
            Some(other) => {
                other.name = pattern.trim_start_matches('.').to_owned();
                other.places.push(place.to_vec());
            }
            None => found.push(Uncertain {
                name: field.path(),
                pattern: pattern.to_owned(),
                places: vec![place.to_vec()],
                belief,
            }),
        }
        return Ok(());
    }
    let children: Vec<(String, &Node)> = match &field.node.value {
        Value::List(items) => {
            items.iter().enumerate().map(|(index, item)| (index.to_string(), item)).collect()
        }
        _ => field.node.entries().iter().map(|(name, node)| (name.clone(), node)).collect(),
    };
    for (index, (name, node)) in children.into_iter().enumerate() {
        // An unknown key is left for the reader to refuse.
        let Some(shape) = field.shape.below(&name, node) else { continue };
        let part = if pattern == ".policies" { "*" } else { &name };
        search(
            &field.child(node, shape),
            &format!("{pattern}.{part}"),
            &[place, &[index]].concat(),
            found,
        )?;
    }
    Ok(())
}

fn read_belief(field: &Field, law: &str, depth: usize) -> Result<Belief> {
    let table = field.table_of(match law {
        "uniform" => &[LAW, MIN, MAX],
        "triangular" => &[LAW, MIN, MODE, MAX],
        _ => &[LAW, MEAN, SD, MIN, MAX],
    })?;
    let in_percent = field
        .node
        .entries()
        .iter()
        .any(|(name, node)| name != LAW.name && matches!(node.value, Value::Text(_)));
    let (floor, ceiling, form) = match field.shape {
        _ if depth < 2 => {
            return Err(
                field.fault(format!("`{}` cannot be uncertain", field.path()), "give it one value")
            );
        }
        Shape::Number(least, most) => (least, most, Form::Number),
        Shape::Whole(least, most) | Shape::WholeOr(least, most, _) => (least, most, Form::Whole),
        Shape::Chance => (0.0, 1.0, Form::Number),
        Shape::Duration => (0.0, 1e5, Form::Number),
        Shape::Amount if in_percent => (0.0, 1.0, Form::Percent),
        Shape::Amount => (0.0, MOST_PEOPLE, Form::Whole),
        _ => {
            return Err(field.fault(
                format!("`{}` is not a number, so it cannot be uncertain", field.path()),
                "give it one value, or compare values with `ringfence sweep`",
            ));
        }
    };
    let number = |table: &Table, name: &str, least: f64| {
        let given = table.get(name)?;
        match (field.shape, form) {
            (Shape::Chance, _) | (_, Form::Percent) => given.chance().map(|chance| chance.get()),
            (Shape::Amount, _) if name == "min" || name == "max" => {
                given.amount().map(|amount| amount.exact(0))
            }
            _ => given.number_between(least, ceiling),
        }
    };
    let bound = |name, default| {
        if table.optional(name).is_some() || law == "uniform" || law == "triangular" {
            number(&table, name, floor)
        } else {
            Ok(default)
        }
    };
    let (min, max) = (bound("min", floor)?, bound("max", ceiling)?);
    let unusable =
        |problem: &str| Err(field.invalid(problem, "correct it, or give a plain number"));
    if min >= max {
        return unusable("does not have `min` below `max`");
    }
    // Each whole number, the ends included, gets a unit's width.
    let (least, most) =
        if form == Form::Whole { (min - 0.499_999, max + 0.499_999) } else { (min, max) };
    let law = match law {
        "uniform" => Law::Shared(Duration::Uniform { min: least, max: most }),
        "triangular" => match number(&table, "mode", floor)? {
            mode if (min..=max).contains(&mode) => Law::Triangular { min: least, mode, max: most },
            _ => return unusable("does not have `mode` between `min` and `max`"),
        },
        _ => match (law, number(&table, "mean", floor)?, number(&table, "sd", 0.0)?) {
            (_, mean, sd) if sd <= mean.abs() * 1e-3 => return unusable("has next to no spread"),
            ("normal", mean, sd) => Law::Shared(Duration::Normal { mean, sd }),
            (_, mean, _) if mean < 1e-9 => return unusable("needs a mean above 0"),
            ("gamma", mean, sd) => Law::Shared(Duration::gamma(mean, sd)),
            ("lognormal", mean, sd) => Law::Shared(Duration::lognormal(mean, sd)),
            (_, mean, sd) => match mean * (1.0 - mean) / (sd * sd) - 1.0 {
                weight if weight > 0.0 => Law::Beta { a: mean * weight, b: (1.0 - mean) * weight },
                _ => {
                    return unusable(
                        "is not a beta distribution: its variance must be below mean x (1 - mean)",
                    );
                }
            },
        },
    };
    if law.chance_below(most) - law.chance_below(least) < 1e-6 {
        return unusable("has next to no chance of falling between `min` and `max`");
    }
    Ok(Belief { law, least, most, form })
}
