//! `[changes.NAME]`: new values for some keys, from a day or while a count is past a threshold.

use super::calendar::Dates;
use super::document::overrides::split_path;
use super::document::schema::{Grammar, KeySpec, Shape, key};
use super::document::table::{Field, Table};
use super::document::tree::{Node, Origin, Value};
use super::values::{Amount, Day, MOST_DAYS};
use crate::error::{Result, suggest};

/// The rest of a file layer's keys say how its file is read.
const CHANGEABLE_IN_FILES: [&str; 6] =
    ["daily_chance", "transmission", "weekdays", "recall", "lockdown_effect", "while_confined"];

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Observed {
    KnownCases,
    ConfirmedYesterday,
    ConfirmedLastWeek,
    InHospital,
    Deaths,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Threshold {
    pub observed: Observed,
    /// Whether it starts above `level`, and not below.
    pub is_rising: bool,
    pub level: Amount,
    pub until: Option<Amount>,
}

impl Threshold {
    /// Whether it is a higher tier of the same count, so that the other is crossed first.
    pub fn is_beyond(self, other: Self, population: u32) -> bool {
        let [own, theirs] = [self, other].map(|one| one.level.exact(population));
        (self.observed, self.is_rising) == (other.observed, other.is_rising)
            && if self.is_rising { own > theirs } else { own < theirs }
    }

    /// Deaths are a running total, so they never fall back.
    pub fn is_crossed_for_good(self) -> bool {
        self.observed == Observed::Deaths && self.is_rising
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Change {
    /// Where it stands in the scenario.
    pub path: Vec<String>,
    pub day: Day,
    pub days: Option<Day>,
    pub threshold: Option<Threshold>,
    /// Each with its key from the top of the scenario.
    edits: Vec<(Vec<String>, Edit)>,
}

#[derive(Debug, Clone, PartialEq)]
enum Edit {
    Set(Node),
    TurnOn(Origin),
    TurnOff,
}

const OBSERVED: &[&str] =
    &["known_cases", "confirmed_yesterday", "confirmed_last_week", "in_hospital", "deaths"];

impl Change {
    pub(super) const KEYS: &[KeySpec] = &[
    key(
        "set",
        Shape::Overrides,
        "The new values, such as `{ contacts.work.per_day = 2 }`. `false` turns a measure off, and `true` on.",
    )
    .required("{ disease.r0 = 3 }"),
    key("day", Shape::Whole(1.0, MOST_DAYS), "The first day in force; with `when`, the earliest."),
    key("date", Shape::Text, "The same as a date; it needs `start_date`."),
    key("days", Shape::Whole(1.0, MOST_DAYS), "How long it stays in force; with `until`, the least."),
    key("when", Shape::Choice(OBSERVED), "What the authority watches each morning."),
    key("above", Shape::Amount, "Start when that exceeds this."),
    key("below", Shape::Amount, "Start when that is under this."),
    key("until", Shape::Amount, "End when it has crossed back past this."),
];

    /// The changes of the scenario, or of the policy with this name and table.
    pub(super) fn read_all(
        owner: &Table,
        policy: Option<&str>,
        root: &Node,
        dates: Dates,
    ) -> Result<Vec<Self>> {
        owner.read_named("changes", |table| {
            let name = table.name;
            let (set, mut edits) = (table.get("set")?, Vec::new());
            for (key, field) in set.members()? {
                let mut path = split_path(key).map_err(|error| field.locate(error))?;
                if !["contacts", "disease"].contains(&path[0].as_str()) {
                    let is_measure = |spec: &&KeySpec| matches!(spec.shape, Shape::Section(_) | Shape::Switch(_)) || ["routine_tests", "campaigns", "own", "own_measure"].contains(&spec.name);
                    let measures = owner.keys.iter().filter(is_measure).map(|spec| spec.name);
                    let Some(policy) = policy.filter(|_| measures.clone().any(|name| name == path[0])) else {
                        let remedy = if policy.is_some() { suggest(&path[0], measures.chain(["contacts", "disease"])) } else {
                            "here, change `contacts` or `disease`; change a measure under [policies.NAME.changes.NAME]".to_owned()
                        };
                        return Err(field.fault(format!("`{}` cannot be changed", field.path()), remedy));
                    };
                    path.splice(0..0, ["policies".to_owned(), policy.to_owned()]);
                }
                gather_edits(&field, path, root, &mut edits)?;
            }
            if edits.is_empty() {
                return Err(set.invalid("changes nothing", "give a new value, such as { disease.r0 = 3 }"));
            }
            let (day, threshold) = (dates.day(table, "day", "date")?, read_threshold(table)?);
            if day.is_none() && threshold.is_none() {
                return Err(set.fault(format!("the change `{name}` does not say when it starts"), "add `day`, `date` or `when`"));
            }
            let owner = policy.map(|policy| ["policies", policy]).into_iter().flatten();
            Ok(Self {
                path: owner.chain(["changes", name]).map(str::to_owned).collect(),
                day: day.unwrap_or(1),
                days: table.read_optional("days", Field::whole)?,
                threshold,
                edits,
            })
        })
    }

    pub fn name(&self) -> &str {
        &self.path[self.path.len() - 1]
    }

    /// Whether it is the scenario's, and not one policy's.
    pub fn is_shared(&self) -> bool {
        self.path[0] != "policies"
    }

    /// Whether it sets anything under this key, given from the top of the scenario.
    pub(super) fn touches(&self, key: &[&str]) -> bool {
        self.edits.iter().any(|(path, _)| {
            path.len() >= key.len() && path.iter().zip(key).all(|(part, key)| part == key)
        })
    }

    /// What it sets under `contacts` and `disease`.
    pub fn of_the_world(&self) -> impl Iterator<Item = (&[String], serde_json::Value)> {
        self.edits.iter().filter_map(|(path, edit)| match edit {
            Edit::Set(value) if path[0] != "policies" => Some((&path[..], value.to_json())),
            _ => None,
        })
    }

    /// A measure that is turned off joins `off`, and keeps its settings for when it comes back.
    pub(super) fn apply<'a>(
        &'a self,
        grammar: &Grammar,
        root: &mut Node,
        off: &mut Vec<&'a [String]>,
    ) -> Result<()> {
        for (path, edit) in &self.edits {
            match edit {
                Edit::Set(value) => grammar.set_exactly(root, path, value)?,
                Edit::TurnOff => off.push(path),
                Edit::TurnOn(origin) => {
                    off.retain(|measure| measure != path);
                    if root.at(path).is_none() {
                        grammar.set_exactly(root, path, &Node::empty_table(origin.clone()))?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Whether anything that it did still stands, once every change in force is applied.
    pub(super) fn shows_in(&self, root: &Node, off: &[&[String]]) -> bool {
        self.edits.iter().any(|(path, edit)| match edit {
            Edit::Set(value) => root.at(path) == Some(value),
            Edit::TurnOff => off.contains(&&path[..]),
            Edit::TurnOn(_) => !off.contains(&&path[..]),
        })
    }
}

/// Follows nested tables down to single values, and refuses those that cannot change in a run.
fn gather_edits(
    field: &Field,
    path: Vec<String>,
    root: &Node,
    edits: &mut Vec<(Vec<String>, Edit)>,
) -> Result<()> {
    let shape = field.grammar.shape_of(root, &path);
    let refuse =
        |remedy: String| Err(field.fault(format!("`{}` cannot be changed", field.path()), remedy));
    let parts: Vec<&str> = path.iter().map(String::as_str).collect();
    let is_file = || {
        root.at(&path[..2]).and_then(|layer| layer.get("kind")).is_some_and(|kind| matches!(&kind.value, Value::Text(kind) if kind.trim().eq_ignore_ascii_case("file")))
    };
    match parts[..] {
        ["disease", key, ..] if key != "r0" && key != "transmission" => {
            return refuse("of the disease, only `r0` and `transmission` can".to_owned());
        }
        ["contacts", layer, ..] if root.at(&path[..2]).is_none() => {
            let layers = root.get("contacts").map(Node::entries).unwrap_or_default();
            return refuse(suggest(layer, layers.iter().map(|(name, _)| name.as_str())));
        }
        ["contacts", _, key, ..]
            if key == "kind"
                || key == "path"
                || (is_file() && !CHANGEABLE_IN_FILES.contains(&key)) =>
        {
            return refuse(
                "add a second layer, and swap the two by changing their `weekdays`".to_owned(),
            );
        }
        _ => {}
    }
    let is_measure = parts[0] == "policies"
        && (matches!(shape, Some(Shape::Switch(_)))
            || matches!(
                parts[2..],
                ["routine_tests" | "campaigns"]
                    | ["routine_tests" | "campaigns", _]
                    | ["own_measure"]
            ));
    match (shape, &field.node.value) {
        (_, Value::Flag(false)) if is_measure => edits.push((path, Edit::TurnOff)),
        (_, Value::Flag(true)) if is_measure => {
            edits.push((path, Edit::TurnOn(field.node.origin.clone())))
        }
        (_, Value::Table(entries)) if is_measure && entries.is_empty() => {
            edits.push((path, Edit::TurnOn(field.node.origin.clone())))
        }
        _ if field.node.get("uncertain").is_some() => {
            return Err(field.fault(
                format!("`{}` is in a change, so it cannot be uncertain", field.path()),
                "give it one value, or compare values with `ringfence sweep`",
            ));
        }
        (
            Some(
                shape @ (Shape::Section(_)
                | Shape::Switch(_)
                | Shape::Named(_)
                | Shape::Kinds(_)
                | Shape::Values),
            ),
            Value::Table(entries),
        ) if !entries.is_empty() => {
            for (key, member) in field.members()? {
                let below = match shape {
                    Shape::Named(_) | Shape::Kinds(_) => vec![key.to_owned()],
                    _ => split_path(key).map_err(|error| member.locate(error))?,
                };
                gather_edits(&member, [&path[..], &below].concat(), root, edits)?;
            }
        }
        // An empty table must not wipe the settings that are there.
        (Some(Shape::Section(_) | Shape::Named(_) | Shape::Kinds(_)), Value::Table(_)) => {}
        _ => edits.push((path, Edit::Set(field.node.clone()))),
    }
    Ok(())
}

fn read_threshold(table: &Table) -> Result<Option<Threshold>> {
    if ["when", "above", "below", "until"].iter().all(|key| table.optional(key).is_none()) {
        return Ok(None);
    }
    let observed = match table.get("when")?.choice()? {
        "known_cases" => Observed::KnownCases,
        "confirmed_yesterday" => Observed::ConfirmedYesterday,
        "confirmed_last_week" => Observed::ConfirmedLastWeek,
        "in_hospital" => Observed::InHospital,
        _ => Observed::Deaths,
    };
    let (level, is_rising) = table.one_of("above", "below")?;
    Ok(Some(Threshold {
        observed,
        is_rising,
        level: level.amount()?,
        until: table.read_optional("until", Field::amount)?,
    }))
}
