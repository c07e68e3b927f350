//! How to read a contact file, where the file itself does not say.

use crate::error::{Result, suggest};
use crate::files::cells::{folded, is_among};
use crate::files::dates::seconds_in;
use crate::scenario::document::table::{Field, Table};
use crate::scenario::document::tree::Value;

/// What a column holds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Role {
    Time,
    /// A date or day number, perhaps beside a time of day.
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
    EndDay,
    Year,
    Month,
    Hour,
    Minute,
    Second,
}

impl Role {
    pub const NAMED: [(Self, &str); 17] = [
        (Self::Time, "time"),
        (Self::Day, "day"),
        (Self::End, "end"),
        (Self::A, "a"),
        (Self::B, "b"),
        (Self::Person, "person"),
        (Self::Place, "place"),
        (Self::Weight, "weight"),
        (Self::Distance, "distance"),
        (Self::Signal, "signal"),
        (Self::Skip, "skip"),
        (Self::EndDay, "end_day"),
        (Self::Year, "year"),
        (Self::Month, "month"),
        (Self::Hour, "hour"),
        (Self::Minute, "minute"),
        (Self::Second, "second"),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMED[self as usize].1
    }

    /// The role that a column's heading stands for, in any case and punctuation.
    pub fn of_heading(heading: &str) -> Option<Self> {
        let name = folded(heading);
        let vocabulary = [
            (
                Self::Time,
                "t time timestamp datetime step timestep contacttime start starttime begin arrival checkin unixtime ts when times timeseconds timesec timems timeminutes timehours timedays",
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
            (Self::Year, "year"),
            (Self::Month, "month"),
            (Self::Hour, "hour"),
            (Self::Minute, "minute"),
            (Self::Second, "second"),
        ];
        if let Some((role, _)) = vocabulary.iter().find(|(_, words)| is_among(&name, words)) {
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
    /// The role of each column, in order.
    pub columns: Option<Vec<Role>>,
    /// Roles for some columns, by their headings.
    pub named_columns: Vec<(Role, String)>,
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
    /// Whether a row with no end lasts to the end of the recording.
    pub is_ongoing: Option<bool>,
    pub directed: Option<bool>,
    /// Whether a matrix's columns are people, and not places.
    pub is_matrix_of_people: Option<bool>,
    pub id_attribute: Option<String>,
    pub class_columns: Vec<String>,
    pub weighted: bool,
    pub contact_minutes: Option<f64>,
}

/// A file of contact rates between groups.
#[derive(Debug, Clone, PartialEq)]
pub struct MatrixFile {
    pub path: String,
    pub sheet: Option<String>,
    pub header: Option<bool>,
    pub band_years: Option<u32>,
    pub populations: Option<Vec<f64>>,
}

impl MatrixFile {
    pub(super) const KEYS: [&str; 4] = ["sheet", "header", "band_years", "populations"];

    pub(super) fn read(table: &Table) -> Result<Self> {
        Ok(Self {
            path: table.get("path")?.text()?,
            sheet: table.read_optional("sheet", Field::text)?,
            header: table.read_optional("header", Field::flag)?,
            band_years: table.read_optional("band_years", Field::whole)?,
            populations: table.read_optional("populations", Field::numbers)?,
        })
    }
}

impl FileSpec {
    pub(super) fn read(table: &Table) -> Result<Self> {
        let unit = |field: &Field| {
            seconds_in(&field.text()?).ok_or_else(|| field.invalid("is not a unit of time", "write \"seconds\", \"minutes\", \"hours\", \"days\", or a step such as \"5 minutes\""))
        };
        let (columns, named_columns) =
            table.read_optional("columns", read_columns)?.unwrap_or_default();
        let is = |key, choice| table.read_optional(key, |field| Ok(field.choice()? == choice));
        Ok(Self {
            path: table.get("path")?.text()?,
            columns,
            named_columns,
            is_ongoing: is("blank_end", "ongoing")?,
            directed: table.read_optional("directed", Field::flag)?,
            is_matrix_of_people: is("matrix_of", "people")?,
            id_attribute: table.read_optional("id_attribute", Field::text)?,
            class_columns: table
                .read_optional("class_columns", read_class_columns)?
                .unwrap_or_default(),
            header: table.read_optional("header", Field::flag)?,
            sheet: table.read_optional("sheet", Field::text)?,
            time_unit: table.read_optional("time_unit", unit)?,
            steps_per_day: table.read_optional("steps_per_day", Field::whole)?,
            day_start: table.get("day_start")?.number()?,
            day_first: is("date_order", "day-first")?,
            duration_unit: table.read_optional("duration_unit", unit)?,
            max_distance: table.read_optional("max_distance", Field::number)?,
            min_signal: table.read_optional("min_signal", Field::number)?,
            weighted: table.get("weighted")?.flag()?,
            contact_minutes: table.read_optional("contact_minutes", Field::number)?,
        })
    }
}

fn read_class_columns(field: &Field) -> Result<Vec<String>> {
    match field.names()? {
        names if (1..=2).contains(&names.len()) => Ok(names),
        _ => Err(field.invalid("is not one or two columns", "write them as \"4, 5\", or \"ward\"")),
    }
}

type Columns = (Option<Vec<Role>>, Vec<(Role, String)>);

/// A list of roles, or the same as text with commas or spaces; or a list of `role=heading`.
fn read_columns(field: &Field) -> Result<Columns> {
    let items: Vec<String> = match &field.node.value {
        Value::List(_) => field.items()?.iter().map(Field::text).collect::<Result<_>>()?,
        _ => {
            let text = field.text()?;
            let separators: &[char] = if text.contains('=') { &[','] } else { &[',', ' '] };
            text.split(separators).filter(|item| !item.is_empty()).map(str::to_owned).collect()
        }
    };
    let role = |name: &str| {
        let known = Role::NAMED
            .into_iter()
            .find_map(|(role, known)| (known == name).then_some(role))
            .or(Role::of_heading(name))
            .or(["_", "-"].contains(&name).then_some(Role::Skip));
        known.ok_or_else(|| {
            field.invalid(
                &format!("has no role `{name}`"),
                suggest(name, Role::NAMED.map(|(_, name)| name)),
            )
        })
    };
    if items.iter().any(|item| item.contains('=')) {
        let named = |item: &String| {
            let (name, heading) = item.split_once('=').ok_or_else(|| {
                field.invalid(
                    &format!("gives `{item}` no heading"),
                    "write each as role=heading, such as \"a=nurse,b=patient\"",
                )
            })?;
            Ok((role(name.trim())?, heading.trim().to_owned()))
        };
        return Ok((None, items.iter().map(named).collect::<Result<_>>()?));
    }
    let roles = items.iter().map(|item| role(item)).collect::<Result<Vec<Role>>>()?;
    if names_a_layout(&roles) {
        Ok((Some(roles), Vec::new()))
    } else {
        Err(field.invalid(
            "is not a layout",
            "name `a` and `b`, or `person` and `place`, and no role but `b` twice",
        ))
    }
}

pub fn names_a_layout(roles: &[Role]) -> bool {
    let has = |role| roles.contains(&role);
    let is_distinct = roles.iter().enumerate().all(|(index, role)| {
        matches!(role, Role::Skip | Role::B) || !roles[..index].contains(role)
    });
    is_distinct && if has(Role::B) { has(Role::A) } else { has(Role::Person) && has(Role::Place) }
}
