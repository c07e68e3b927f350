//! Decides what each column holds: from the user's word, else from headings, else from values.

use std::collections::BTreeSet;

use super::roles::{self, Claim};
use super::time_format::{is_on_badge_ticks, unix_unit};
use crate::error::{Error, Result, suggest};
use crate::files::cells::{is_missing, whole_id};
use crate::files::dates::is_date;
use crate::files::headings::{Told, are_made_up};
use crate::files::reading::{Reading, quoted, setting};
use crate::files::rows::Rows;
use crate::files::table::Table;
use crate::scenario::{FileSpec, Role, names_a_layout};

pub struct Layout {
    pub roles: Vec<Role>,
    /// Whether a row that comes twice counts twice.
    pub are_repeats_meant: bool,
    /// What was assumed on the way.
    pub reading: Reading,
}

impl Layout {
    pub fn column(&self, role: Role) -> Option<usize> {
        self.roles.iter().position(|&other| other == role)
    }
}

pub fn names_columns(headings: &[String]) -> bool {
    headings.len() < 1000
        && roles::settle(roles::claims(headings, |_| None), true)
            .is_ok_and(|roles| names_a_layout(&roles))
}

pub fn table_of<'a>(rows: &'a Rows, spec: &FileSpec) -> Result<Table<'a>> {
    let tell = |cells: &[String]| {
        let is_named =
            |(_, name): &(Role, String)| cells.iter().any(|cell| cell.eq_ignore_ascii_case(name));
        let is_heading = names_columns(cells) || spec.named_columns.iter().any(is_named);
        if is_heading { Told::Heading } else { Told::Unknown }
    };
    let table = Table::of(rows, spec.header, &tell)?;
    let is_letter = |cell: &str| cell.len() == 1 && rows.number(cell).is_none();
    let is_all_letters = rows.sample.iter().all(|row| row.filled().all(is_letter));
    if is_all_letters
        && !table.headings.is_empty()
        && spec.header.is_none()
        && rows.comments.is_empty()
    {
        let remedy = format!("set {}, or false", setting("header", "true"));
        return Err(table.fault(
            table.heading_line,
            "this row may be a heading or a contact",
            remedy,
        ));
    }
    Ok(table)
}

pub fn detect(table: &Table, spec: &FileSpec) -> Result<Layout> {
    let mut reading = Reading::default();
    let roles = match &spec.columns {
        Some(roles) if !table.is_listed() => as_given(table, roles),
        _ if table.has_named_columns() || !spec.named_columns.is_empty() => {
            from_headings(table, spec)?
        }
        _ => {
            let first = usize::from(table.has_row_names && table.width > 2);
            [vec![Role::Skip; first], from_values(table, first, &mut reading)?].concat()
        }
    };
    if table.headings.is_empty() && spec.header.is_none() {
        doubt_first_row(table, spec, &mut reading);
    }
    Ok(Layout { roles, are_repeats_meant: false, reading })
}

/// People name the columns that they think of, which leaves out row numbers.
fn as_given(table: &Table, roles: &[Role]) -> Vec<Role> {
    let names: BTreeSet<&str> = table.cells(0).collect();
    let are_row_numbers =
        table.has_row_names && names.len() == table.sample.len() && table.numbers(0).is_some();
    let skips_them = are_row_numbers && roles.len() < table.width && roles[0] != Role::Skip;
    skips_them.then_some(Role::Skip).into_iter().chain(roles.iter().copied()).collect()
}

fn withdraw(claims: &mut [Option<Claim>], roles: &[Role]) {
    for claim in claims {
        *claim = claim.filter(|claim| !roles.contains(&claim.role));
    }
}

fn from_headings(table: &Table, spec: &FileSpec) -> Result<Vec<Role>> {
    let mut claims = roles::claims(&table.headings, |column| table.cells(column).next());
    claims.resize(table.width, None);
    if table.is_listed() {
        // An edge's ends are its first two cells, whatever its attributes are called.
        withdraw(&mut claims[2..], &[Role::A, Role::B, Role::Person, Role::Place]);
    }
    for &(role, _) in &spec.named_columns {
        withdraw(&mut claims, &[role, if role == Role::Place { Role::B } else { role }]);
    }
    for (role, name) in &spec.named_columns {
        let column = table.find_column(name).ok_or_else(|| {
            let remedy = suggest(name, table.headings.iter().map(String::as_str));
            table.fault(
                table.heading_line,
                format!("`columns` names `{name}`, which is no heading"),
                remedy,
            )
        })?;
        claims[column] = Some(Claim { role: *role, rank: 0 });
    }
    let mut roles = roles::settle(claims, table.is_listed()).map_err(|(role, columns)| {
        let [one, other] = columns.map(|column| table.column_name(column));
        let chosen =
            spec.named_columns.iter().map(|(role, name)| format!("{}={name},", role.name()));
        let set = |choice: String| setting("columns", &quoted(&(chosen.clone().collect::<String>() + &choice)));
        let alone = set(format!("{}={one}", role.name()));
        let remedy = match role {
            Role::Person => format!("if each row is their contact, set {}; or to use only one, {alone}", set(format!("a={one},b={other}"))),
            Role::Day => format!("if they are a start and an end, set {}; or to use only one, {alone}", set(format!("day={one},end_day={other}"))),
            Role::Time => format!("if they are a start and an end, set {}; or to use only one, {alone}", set(format!("time={one},end={other}"))),
            Role::Weight => format!("if they are parts of one length, add them up in one column; or to use only one, set {alone}"),
            _ => format!("choose one: set {alone}"),
        };
        table.fault(table.heading_line, format!("both `{one}` and `{other}` may be the column `{}`", role.name()), remedy)
    })?;
    if table.has_row_names
        && roles[0] == Role::Skip
        && table.cells(0).next().is_some_and(is_date)
        && !roles.contains(&Role::Time)
        && !roles.contains(&Role::Day)
    {
        roles[0] = Role::Time;
    }
    if names_a_layout(&roles) {
        return Ok(roles);
    }
    Err(ambiguous(
        table,
        table.heading_line,
        "its headings do not say which columns hold the people",
    ))
}

fn ambiguous(table: &Table, line: u64, problem: &str) -> Error {
    let columns = |roles: &str| setting("columns", &quoted(roles));
    let likely = match table.width - usize::from(table.has_row_names) {
        ..=2 => format!(
            "set {}; if the second column holds classes or places, \"person,place\"",
            columns("a,b")
        ),
        3 => format!(
            "for timed contacts set {}; for a weighted network, \"a,b,weight\"; for visits, \"person,place,time\"",
            columns("time,a,b")
        ),
        _ => format!(
            "name each in order, such as {}, from: {}",
            columns("time,a,b,distance"),
            Role::NAMED.map(|(_, name)| name).join(", ")
        ),
    };
    table.fault(line, format!("the file's layout cannot be told: {problem}"), likely)
}

fn distinct(table: &Table, column: usize) -> BTreeSet<String> {
    table.cells(column).map(|cell| whole_id(cell).into_owned()).collect()
}

/// Warns if the first row, which was read as data, may be a heading.
fn doubt_first_row(table: &Table, spec: &FileSpec, reading: &mut Reading) {
    let (first, rest) = (&table.sample[0], &table.sample[1..]);
    let is_word = |cell: &str| table.number(cell).is_none() && !is_date(cell) && !is_missing(cell);
    let recurs = |cell: &str| rest.iter().any(|row| row.filled().any(|other| other == cell));
    let may_be_words = rest.len() > 1 && first.filled().all(|cell| is_word(cell) && !recurs(cell));
    let is_from_pandas =
        first.cell(0) == "0" && are_made_up(&first.cells) && table.source.text.contains(',');
    if may_be_words || is_from_pandas {
        reading.warn(format!(
            "starts with `{}`, which was read as a contact. If it is a heading, set header = true{}",
            first.cells.join(" "),
            if may_be_words && spec.columns.is_none() { ", and name the columns, such as columns = \"a,b\"" } else { "" }
        ));
    }
}

/// The roles of the columns from `first` on.
fn from_values(table: &Table, first: usize, reading: &mut Reading) -> Result<Vec<Role>> {
    use Role::{A, B, Person, Place, Time, Weight};
    let (width, line) = (table.width - first, table.sample[0].line);
    let [one, two, three] = [0, 1, 2].map(|column| table.numbers(first + column));
    let distinct = |column: usize| distinct(table, first + column);
    let shared = |one, other| distinct(one).intersection(&distinct(other)).count();
    let holds_dates = |column: usize| table.cells(first + column).next().is_some_and(is_date);
    let is_decimal =
        |column: usize| table.cells(first + column).any(|cell| cell.contains(['.', ',']));
    let konect = table
        .comments()
        .first()
        .map(|row| row.cells.join(" "))
        .filter(|comment| comment.starts_with('%'));
    // Times are not ids, so few of them turn up among the people.
    let starts_with_times = shared(0, 1) * 2 < distinct(0).len().max(1)
        && one.as_ref().is_some_and(|times| is_on_badge_ticks(times) || unix_unit(times).is_some());
    let is_ragged = table.sample.iter().any(|row| row.cells.len() > table.width);
    Ok(match width {
        ..2 => {
            let remedy = "separate the cells with commas, semicolons, tabs or spaces";
            return Err(table.fault(line, "the rows have only one cell", remedy));
        }
        2..=4 if konect.as_ref().is_some_and(|comment| comment.contains(" bip")) => {
            [Person, Place, Weight, Time][..width].to_vec()
        }
        2 => {
            if shared(0, 1) == 0
                && table.sample.len() > 3
                && distinct(1).len() * 2 <= table.sample.len()
            {
                reading.warn("has two columns that share no name, and both were read as people. If the second holds classes or places, set columns = \"person,place\"");
            }
            vec![A, B]
        }
        3 | 4 if konect.is_some() => [A, B, Weight, Time][..width].to_vec(),
        3 if holds_dates(0) && shared(1, 2) > 0 => vec![Time, A, B],
        3 if holds_dates(2) && shared(0, 1) > 0 => vec![A, B, Time],
        _ if (0..width.min(8)).any(holds_dates) => {
            return Err(ambiguous(table, line, "it may list contacts or visits"));
        }
        _ if starts_with_times
            && !is_ragged
            && !(width == 3 && is_decimal(2) && !is_decimal(1)) =>
        {
            if two.is_some() && three.is_some() && distinct(0).len() < 3 {
                reading.warn("has too few rows to be sure that its first column is the time. If it is not, set `columns`");
            }
            vec![Time, A, B]
        }
        3 if one.is_some() && two.is_none() && three.is_none() => vec![Time, A, B],
        3 if three.as_deref().is_some_and(|times| unix_unit(times).is_some())
            && shared(2, 1) == 0 =>
        {
            vec![A, B, Time]
        }
        3 if three
            .as_ref()
            .is_some_and(|weights| weights.iter().any(|weight| weight.fract() != 0.0)) =>
        {
            vec![A, B, Weight]
        }
        3 if one.is_none() && three.is_some() && shared(0, 1) > 0 => {
            reading.warn("has a third column, which was read as a weight. If it is a time, set columns = \"a,b,time\"");
            vec![A, B, Weight]
        }
        _ => {
            return Err(ambiguous(table, line, &format!("it has {width} columns and no heading")));
        }
    })
}
