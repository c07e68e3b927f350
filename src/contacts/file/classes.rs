//! Classes or wards that a contact file names beside its people.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::contact_file::{Classes, ContactFile};
use super::people::{Attribute, People};
use super::roles::names_a_place;
use crate::error::{Result, excerpt, suggest};
use crate::files::cells::{folded, is_among, is_missing, is_placeholder, whole_id, words};
use crate::files::reading::counted;
use crate::files::table::Table;
use crate::scenario::{FileSpec, Role};

/// Columns are looked for among this many.
const MOST_COLUMNS: usize = 20;
/// One column, or two, give people's classes if no more than this share of their cells disagree. A
/// lone one must also hold for those who meet across classes.
const MOST_DISAGREEING: [f64; 2] = [0.25, 0.05];
/// Values that follow people, but are no classes.
const KINDS_OF_PEOPLE: &str = "f m female male unknown nur pat med adm nurse patient doctor admin staff resident carer visitor teacher student pupil child adult";

/// The columns that `class_columns` names.
pub fn named(table: &Table, spec: &FileSpec) -> Result<Vec<usize>> {
    let find = |name: &String| {
        table.find_column(name).ok_or_else(|| {
            let remedy = match table.has_named_columns() {
                true => suggest(name, table.headings.iter().map(String::as_str)),
                false => format!("give its number, from 1 to {}", table.width),
            };
            let message = format!("`class_columns` names `{}`, which is no column", excerpt(name));
            table.fault(table.heading_line.max(1), message, remedy)
        })
    };
    spec.class_columns.iter().map(find).collect()
}

/// Each column of people, with the column of their class. A lone one is for all in its row.
fn paired(roles: &[Role], columns: &[usize]) -> Vec<(usize, usize)> {
    let of = |wanted: &'static [Role]| {
        (0..roles.len()).filter(move |&column| wanted.contains(&roles[column]))
    };
    let firsts = of(&[Role::A, Role::Person]).map(|person| (person, columns[0]));
    firsts.chain(of(&[Role::B]).map(|person| (person, columns[columns.len() - 1]))).collect()
}

/// For each person, how many rows give each class.
#[derive(Default)]
struct Votes(FxHashMap<String, BTreeMap<String, u64>>);

impl Votes {
    fn add(&mut self, person: &str, class: &str) {
        if is_placeholder(person) || is_missing(class) {
            return;
        }
        let (person, class) = (whole_id(person), whole_id(class));
        match self.0.get_mut(&*person).and_then(|classes| classes.get_mut(&*class)) {
            Some(count) => *count += 1,
            None => _ = self.0.entry(person.into()).or_default().insert(class.into(), 1),
        }
    }

    fn class_of(&self, person: &str) -> Option<&String> {
        let classes = self.0.get(person)?.iter().rev();
        classes.max_by_key(|(_, count)| **count).map(|(class, _)| class)
    }

    fn names(&self) -> Vec<String> {
        let names = BTreeSet::from_iter(self.0.keys().filter_map(|person| self.class_of(person)));
        names.into_iter().cloned().collect()
    }

    fn share_disagreeing(&self) -> f64 {
        let sum = |of: fn(&BTreeMap<String, u64>) -> u64| self.0.values().map(of).sum::<u64>();
        let all = sum(|classes| classes.values().sum());
        let agreeing = sum(|classes| classes.values().copied().max().unwrap_or(0));
        // Each person's first row can only agree.
        (all - agreeing) as f64 / (all - self.0.len() as u64) as f64
    }
}

/// Reads the columns that were named, or else notes any that look as if they could be.
pub fn add(table: &Table, roles: &[Role], spec: &FileSpec, file: &mut ContactFile) -> Result<()> {
    let columns = named(table, spec)?;
    if columns.is_empty() {
        file.classes = likely(table, roles);
        return Ok(());
    }
    let (pairs, mut votes) = (paired(roles, &columns), Votes::default());
    table.all(|_, cells| {
        let cell = |column: usize| cells.get(column).copied().unwrap_or_default();
        pairs.iter().for_each(|&(person, class)| votes.add(cell(person), cell(class)));
        true
    })?;
    let in_several = votes.0.values().filter(|classes| classes.len() > 1).count();
    if in_several > 0 && (columns.len() > 1 || votes.share_disagreeing() > MOST_DISAGREEING[0]) {
        let people = counted(in_several, "person", "people");
        file.reading.warn(format!("gives {people} more than one class, and each was put in their commonest. If that is wrong, check `class_columns`"));
    }
    let of_people = file.ids.iter().map(|id| votes.class_of(id).cloned().unwrap_or_default());
    file.classes = Some(Classes {
        columns: spec.class_columns.join(", "),
        names: votes.names(),
        of_people: Some(of_people.collect()),
    });
    Ok(())
}

/// The column of a people file that looks most like their classes.
pub fn among(people: &People) -> Option<Classes> {
    let could_be = |column: &&Attribute| (2..=people.ids.len() / 2).contains(&column.groups.len());
    let is_unheaded =
        |column: &&Attribute| column.name.starts_with("column ") && column.groups.len() > 3;
    let mut columns = people.attributes.iter().filter(could_be);
    let column =
        columns.clone().find(|column| heads_a_class(&column.name)).or(columns.find(is_unheaded))?;
    let names = column.groups.iter().map(|(name, _)| name.clone()).filter(|name| !is_missing(name));
    Some(Classes { columns: column.name.clone(), names: names.collect(), of_people: None })
}

fn heads_a_class(heading: &str) -> bool {
    let is_class = |word: &String| names_a_place(word) || is_among(word, "grade form wing floor");
    words(heading).iter().any(is_class) || is_among(&folded(heading), "ci cj classi classj")
}

/// Told from the first rows: two columns that follow their people, or one that is headed as a place.
fn likely(table: &Table, roles: &[Role]) -> Option<Classes> {
    let is_spare = |&column: &usize| {
        roles.get(column).is_none_or(|role| *role == Role::Skip)
            && (!table.has_named_columns() || heads_a_class(&table.heading(column)))
    };
    let spare = Vec::from_iter((0..table.width.min(MOST_COLUMNS)).filter(is_spare));
    let twos = spare.iter().flat_map(|&one| spare.iter().map(move |&other| vec![one, other]));
    let twos = twos.filter(|two| two[0] != two[1]);
    let ones = spare.iter().filter(|_| table.has_named_columns()).map(|&one| vec![one]);
    let judge = |columns: Vec<usize>| {
        let mut votes = Votes::default();
        for (person, class) in paired(roles, &columns) {
            table.sample.iter().for_each(|row| votes.add(row.cell(person), row.cell(class)));
        }
        let names = votes.names();
        let are_kinds = names.iter().all(|name| is_among(&folded(name), KINDS_OF_PEOPLE));
        let are_likely = votes.share_disagreeing() <= MOST_DISAGREEING[columns.len() - 1]
            && names.len() * 2 <= votes.0.len()
            && (names.len() > 1 || table.has_named_columns())
            && !are_kinds;
        let name = |&column: &usize| match table.heading(column) {
            heading if table.has_named_columns() && !heading.contains(',') => heading,
            _ => (column + 1).to_string(),
        };
        let columns = Vec::from_iter(columns.iter().map(name)).join(", ");
        are_likely.then_some(Classes { columns, names, of_people: None })
    };
    roles.contains(&Role::B).then(|| twos.chain(ones).find_map(judge))?
}
