//! How to read a contact file, where the file itself does not say.

use crate::error::{Result, suggest};
use crate::scenario::document::table::{Field, Table};
use crate::scenario::document::tree::Value;

/// What a column holds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Role {
    Time,
    /// A date or day number beside a time of day.
    Day,
    End,
    A,
    B,
    Person,
    Place,
    Weight,
    Distance,
    Signal,
    Skip,
}

impl Role {
    const ALL: [Self; 11] = [
        Self::Time,
        Self::Day,
        Self::End,
        Self::A,
        Self::B,
        Self::Person,
        Self::Place,
        Self::Weight,
        Self::Distance,
        Self::Signal,
        Self::Skip,
    ];
    const NAMES: [&str; 11] =
        ["time", "day", "end", "a", "b", "person", "place", "weight", "distance", "signal", "skip"];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// The role that a column's heading stands for, in any case and punctuation.
    pub fn of_heading(heading: &str) -> Option<Self> {
        let name: String =
            heading.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect();
        let vocabulary = [
            (
                Self::Time,
                "t time timestamp datetime step timestep contacttime start starttime begin arrival checkin unixtime ts when times timeseconds timesec timems timeminutes timehours timedays hour minute second",
            ),
            (Self::Day, "day date days"),
            (Self::End, "end endtime stop finish departure checkout"),
            (Self::A, "a i u source src from fromnodeid ego sourceid fromid"),
            (
                Self::B,
                "b j v target dst to tonodeid alter targetid toid contact contactid other otherid partner",
            ),
            (
                Self::Person,
                "person personid id user userid visitor participant name individual student employee",
            ),
            (Self::Place, "place placeid location locationid venue venueid room site"),
            (
                Self::Weight,
                "weight w count value strength duration minutes mins seconds secs hours",
            ),
            (Self::Distance, "distance dist distancem metres meters distancemetres distancemeters"),
            (Self::Signal, "signal rssi signalstrength dbm"),
            (Self::Skip, "skip ignore"),
        ];
        if let Some((role, _)) =
            vocabulary.iter().find(|(_, words)| words.split(' ').any(|word| word == name))
        {
            return Some(*role);
        }
        let stems = [
            "person",
            "participant",
            "individual",
            "student",
            "employee",
            "contact",
            "device",
            "agent",
            "user",
            "node",
            "name",
            "ind",
            "id",
            "p",
        ];
        match stems
            .iter()
            .find_map(|stem| name.strip_prefix(stem))
            .map(|rest| rest.trim_start_matches("id").trim_end_matches("id"))
        {
            Some("1" | "a" | "i") => Some(Self::A),
            Some("2" | "b" | "j") => Some(Self::B),
            _ => name.contains("duration").then_some(Self::Weight),
        }
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct FileSpec {
    pub path: String,
    pub columns: Option<Vec<Role>>,
    pub header: Option<bool>,
    pub sheet: Option<String>,
    /// In seconds.
    pub time_unit: Option<f64>,
    pub steps_per_day: Option<u32>,
    /// In hours.
    pub day_start: f64,
    pub day_first: Option<bool>,
    /// In seconds.
    pub duration_unit: Option<f64>,
    pub max_distance: Option<f64>,
    pub min_signal: Option<f64>,
    pub weighted: bool,
    pub contact_minutes: Option<f64>,
}

/// The seconds in a unit such as "hours" or "5 minutes".
pub fn seconds_in(unit: &str) -> Option<f64> {
    let unit = unit.trim().to_lowercase();
    let (count, name) = unit.split_at(unit.find(char::is_alphabetic)?);
    let count = if count.trim().is_empty() {
        1.0
    } else {
        count.trim().parse().ok().filter(|count| (1e-9..1e9).contains(count))?
    };
    let seconds = match name {
        "ms" | "millisecond" | "milliseconds" => 1e-3,
        "s" | "sec" | "secs" | "second" | "seconds" => 1.0,
        "min" | "mins" | "minute" | "minutes" => 60.0,
        "h" | "hour" | "hours" => 3600.0,
        "d" | "day" | "days" => 86_400.0,
        _ => return None,
    };
    Some(count * seconds)
}

impl FileSpec {
    pub(super) fn read(table: &Table) -> Result<Self> {
        let unit = |field: &Field| {
            seconds_in(&field.text()?).ok_or_else(|| field.invalid("is not a unit of time", "write \"seconds\", \"minutes\", \"hours\", \"days\", or a step such as \"5 minutes\""))
        };
        Ok(Self {
            path: table.get("path")?.text()?,
            columns: table.read_optional("columns", read_columns)?,
            header: table.read_optional("header", Field::flag)?,
            sheet: table.read_optional("sheet", Field::text)?,
            time_unit: table.read_optional("time_unit", unit)?,
            steps_per_day: table.read_optional("steps_per_day", Field::whole)?,
            day_start: table.get("day_start")?.number()?,
            day_first: table
                .read_optional("date_order", |field| Ok(field.choice()? == "day-first"))?,
            duration_unit: table.read_optional("duration_unit", unit)?,
            max_distance: table.read_optional("max_distance", Field::number)?,
            min_signal: table.read_optional("min_signal", Field::number)?,
            weighted: table.get("weighted")?.flag()?,
            contact_minutes: table.read_optional("contact_minutes", Field::number)?,
        })
    }
}

/// A list of roles, or the same as text with commas or spaces.
fn read_columns(field: &Field) -> Result<Vec<Role>> {
    let names: Vec<String> = match &field.node.value {
        Value::List(_) => field.items()?.iter().map(Field::text).collect::<Result<_>>()?,
        _ => field
            .text()?
            .split([',', ' '])
            .filter(|name| !name.is_empty())
            .map(str::to_owned)
            .collect(),
    };
    let role = |name: &String| {
        let known = Role::ALL
            .into_iter()
            .find(|role| role.name() == name)
            .or(Role::of_heading(name))
            .or(["_", "-"].contains(&name.as_str()).then_some(Role::Skip));
        known.ok_or_else(|| {
            field.invalid(&format!("has no role `{name}`"), suggest(name, Role::NAMES))
        })
    };
    let roles = names.iter().map(role).collect::<Result<Vec<Role>>>()?;
    if names_a_layout(&roles) {
        Ok(roles)
    } else {
        Err(field.invalid(
            "is not a layout",
            "name `a` and `b`, or `person`, `place` and `time`, and no role twice",
        ))
    }
}

pub fn names_a_layout(roles: &[Role]) -> bool {
    let has = |role| roles.contains(&role);
    let is_distinct = roles
        .iter()
        .enumerate()
        .all(|(index, role)| *role == Role::Skip || !roles[..index].contains(role));
    is_distinct
        && ((has(Role::A) && has(Role::B))
            || (has(Role::Person) && has(Role::Place) && (has(Role::Time) || has(Role::Day))))
}
