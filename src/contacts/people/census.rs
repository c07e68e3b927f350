//! How many people are in each group, and who they are.

use std::sync::Arc;

use crate::contacts::file::people::Attribute;
use crate::contacts::structure::{Built, Role};
use crate::error::{Result, excerpt, suggest};
use crate::files::bands::band;
use crate::files::cells::{position_of, whole_id};
use crate::scenario::{Amount, Group, Person, Settings};

/// Published shares are rounded, so they may miss the population by this much of it.
const ROUNDING: f64 = 0.005;

/// Everyone stands in one line, group by group. A scenario without groups has a single one.
pub struct Census {
    /// Each group's first position, and then the population.
    pub(in crate::contacts) starts: Vec<u32>,
    /// If a file or a structure says who is in which group.
    pub(in crate::contacts) listed: Option<Listing>,
}

pub(in crate::contacts) enum Listing {
    /// The person at each position, and the reverse.
    OneByOne(Vec<Person>, Vec<u32>),
    /// All of a rank stand together.
    ByRank {
        built: Arc<Built>,
        /// For each rank, its group and its first position.
        places: Vec<(usize, u32)>,
        /// The first position and the first person of each rank that has anyone, in order.
        firsts: Vec<(u32, Person)>,
    },
}

impl Listing {
    #[inline]
    pub fn position_of(&self, person: Person) -> u32 {
        match self {
            Self::OneByOne(_, positions) => positions[person as usize],
            Self::ByRank { built, places, .. } => {
                let rank = built.ranks.of(person);
                places[rank].1 + person - built.ranks.people_of(rank).start
            }
        }
    }

    #[inline]
    pub fn at(&self, position: u32) -> Person {
        match self {
            Self::OneByOne(people, _) => people[position as usize],
            Self::ByRank { firsts, .. } => {
                let (first, person) =
                    firsts[firsts.partition_point(|(first, _)| *first <= position) - 1];
                person + position - first
            }
        }
    }
}

impl Census {
    pub(in crate::contacts) fn take(
        settings: &Settings,
        size: u32,
        (columns, built): (&[Attribute], Option<&Arc<Built>>),
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let by_column = settings.population.group_by.as_ref();
        for group in &settings.groups {
            let (key, remedy) = match (by_column, group.size, &group.values) {
                (Some(_), Some(_), _) => {
                    ("size", "remove it: population.group_by decides the sizes")
                }
                (None, _, Some(_)) if built.is_some() => {
                    ("values", "set population.group_by = \"age\"")
                }
                (None, _, Some(_)) => {
                    ("values", "set population.group_by to a column of the people file")
                }
                _ => continue,
            };
            return Err(settings.fault(
                &["groups", &group.name, key],
                format!("groups.{}.{key} cannot apply", group.name),
                remedy,
            ));
        }
        if let Some((name, built)) = by_column.zip(built) {
            find_column(settings, &[ages_of(built)], name, &["population", "group_by"])?;
            return Self::from_ranks(settings, built);
        }
        match by_column {
            Some(name) => Self::from_column(
                settings,
                find_column(settings, columns, name, &["population", "group_by"])?,
                warnings,
            ),
            None => Ok(Self { starts: starts_from_sizes(settings, size)?, listed: None }),
        }
    }

    pub fn groups(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn size_of(&self, group: usize) -> u32 {
        self.starts[group + 1] - self.starts[group]
    }

    fn from_column(
        settings: &Settings,
        column: &Attribute,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let groups = &settings.groups;
        let group_of_value = |(value, _): &(String, u32)| group_for(settings, &column.name, value);
        let by_value = column.groups.iter().map(group_of_value).collect::<Result<Vec<usize>>>()?;
        let all_patterns = || groups.iter().flat_map(patterns);
        if all_patterns().any(|pattern| span(pattern).is_some_and(|(least, most)| least < most)) {
            let is_unread = |(value, _): &&(String, u32)| {
                !all_patterns()
                    .any(|pattern| matches(pattern, value) || differ_in_case(pattern, value))
                    && span(value).is_none_or(|(least, most)| least < most)
            };
            warnings.extend(column.groups.iter().filter(is_unread).take(5).map(|(value, people)| format!("{people} people whose {} is `{}`, which is not a number, are in the group for all the rest", column.name, excerpt(value))));
        }
        let group_of = |person: Person| by_value[column.group_of[person as usize] as usize];
        let mut people: Vec<Person> = (0..column.group_of.len() as u32).collect();
        people.sort_by_key(|&person| group_of(person));
        let starts: Vec<u32> = (0..=groups.len())
            .map(|group| people.partition_point(|&person| group_of(person) < group) as u32)
            .collect();
        if let Some(empty) = starts.windows(2).position(|pair| pair[0] == pair[1]) {
            let name = &groups[empty].name;
            let remedy =
                suggest(name, column.groups.iter().take(30).map(|(value, _)| value.as_str()));
            return Err(settings.fault(
                &["groups", name],
                format!("nobody's {} puts them in the group `{name}`", column.name),
                remedy,
            ));
        }
        let mut positions = vec![0; people.len()];
        (0..).zip(&people).for_each(|(position, &person)| positions[person as usize] = position);
        Ok(Self { starts, listed: Some(Listing::OneByOne(people, positions)) })
    }

    /// A group that names a role takes it whatever their ages.
    fn from_ranks(settings: &Settings, built: &Arc<Built>) -> Result<Self> {
        let (groups, ranks) = (&settings.groups, &built.ranks);
        let is_role = |pattern: &String, role: Role| differ_in_case(pattern, role.name());
        let is_known = |pattern: &String| {
            pattern == "*"
                || span(pattern).is_some()
                || Role::ALL.iter().any(|&role| is_role(pattern, role))
        };
        for group in groups {
            if let Some(pattern) = patterns(group).iter().find(|pattern| !is_known(pattern)) {
                let remedy = format!(
                    "give `values`: ages such as \"0-17\", or any of {}",
                    Role::ALL.map(Role::name).join(", ")
                );
                let message = format!("`{}` is neither an age nor a role", excerpt(pattern));
                return Err(settings.fault(&["groups", &group.name], message, remedy));
            }
        }
        let of_role = |role: Role| {
            let is_named = groups.iter().flat_map(patterns).any(|pattern| is_role(pattern, role));
            is_named.then(|| group_for(settings, "role", role.name())).transpose()
        };
        let by_role = Role::ALL.into_iter().map(of_role).collect::<Result<Vec<_>>>()?;
        let mut by_age = vec![None; ranks.ages];
        let (mut places, mut order) = (vec![(0, 0); ranks.count()], Vec::new());
        for rank in (0..ranks.count()).filter(|&rank| !ranks.people_of(rank).is_empty()) {
            let (role, age) = ranks.role_and_age(rank);
            let group = match by_role[role as usize].or(by_age[age]) {
                Some(group) => group,
                None => *by_age[age].insert(group_for(settings, "age", &age.to_string())?),
            };
            order.push((group, rank));
        }
        order.sort_unstable();
        let (mut starts, mut firsts, mut position) = (vec![0; groups.len() + 1], Vec::new(), 0);
        for (group, rank) in order {
            places[rank] = (group, position);
            firsts.push((position, ranks.people_of(rank).start));
            position += ranks.people_of(rank).len() as u32;
            starts[group + 1..].fill(position);
        }
        if let Some(empty) = starts.windows(2).position(|pair| pair[0] == pair[1]) {
            let message =
                format!("nobody's age or role puts them in the group `{}`", groups[empty].name);
            return Err(settings.fault(
                &["groups", &groups[empty].name],
                message,
                "remove it, or check population.structure",
            ));
        }
        Ok(Self {
            starts,
            listed: Some(Listing::ByRank { built: Arc::clone(built), places, firsts }),
        })
    }

    /// `None` unless groups go by a structure's ages and roles.
    pub(in crate::contacts) fn group_of_rank(&self) -> Option<impl Fn(usize) -> usize> {
        let Some(Listing::ByRank { places, .. }) = &self.listed else { return None };
        Some(|rank: usize| places[rank].0)
    }
}

/// The group of those who have this value in this column.
fn group_for(settings: &Settings, column: &str, value: &str) -> Result<usize> {
    let groups = &settings.groups;
    let fault = |problem: String, remedy: &str| {
        Err(settings.fault(
            &["population", "group_by"],
            format!("people whose {} is `{}` are {problem}", column, excerpt(value)),
            remedy,
        ))
    };
    let groups_where = |fits: fn(&str, &str) -> bool| -> Vec<usize> {
        let takes =
            |&group: &usize| patterns(&groups[group]).iter().any(|pattern| fits(pattern, value));
        (0..groups.len()).filter(takes).collect()
    };
    let mut matching = groups_where(matches);
    if matching.is_empty() {
        matching = groups_where(differ_in_case);
    }
    match (
        &matching[..],
        groups.iter().position(|group| patterns(group).iter().any(|pattern| pattern == "*")),
    ) {
        (&[group], _) | ([], Some(group)) => Ok(group),
        ([], None) => fault(
            "in no group".to_owned(),
            "add a table under [groups] for them, or one with values = \"*\" for all the rest",
        ),
        (&[one, other, ..], _) => fault(
            format!("in both `{}` and `{}`", groups[one].name, groups[other].name),
            "give each value to one group",
        ),
    }
}

/// A built population's ages, as a column without its people.
pub(in crate::contacts) fn ages_of(built: &Built) -> Attribute {
    let people = built.people_by(built.ranks.ages, |rank| built.ranks.role_and_age(rank).1);
    let groups = (0..).zip(people).map(|(age, people): (u32, _)| (age.to_string(), people));
    Attribute { name: "age".to_owned(), groups: groups.collect(), group_of: [].into() }
}

/// The column of the people file that the key at `path` names.
pub(in crate::contacts) fn find_column<'a>(
    settings: &Settings,
    columns: &'a [Attribute],
    name: &str,
    path: &[&str],
) -> Result<&'a Attribute> {
    let found = position_of(name, columns.iter().map(|column| column.name.as_str()));
    found.map(|index| &columns[index]).ok_or_else(|| {
        let remedy = if columns.is_empty() {
            "set population.people to a file that has it; or for the classes in a contact file, that layer's class_columns".to_owned()
        } else {
            suggest(name, columns.iter().map(|column| column.name.as_str()))
        };
        settings.fault(path, format!("no people file has a column `{}`", excerpt(name)), remedy)
    })
}

fn patterns(group: &Group) -> &[String] {
    group.values.as_deref().unwrap_or(std::slice::from_ref(&group.name))
}

/// The least and the most of a number, or of a range such as 0-17 or 65+.
fn span(text: &str) -> Option<(f64, f64)> {
    let number = |text: &str| {
        text.trim().replace(',', ".").parse::<f64>().ok().filter(|number| number.is_finite())
    };
    let (least, most) = text.split_once(['-', '–']).unwrap_or((text, text));
    text.strip_suffix('+')
        .map_or_else(|| number(least).zip(number(most)), |least| number(least).zip(Some(f64::MAX)))
        .or_else(|| {
            band(text)
                .filter(|band| band.to > band.from + 1.0)
                .map(|band| (band.from, (band.to - 1.0).min(f64::MAX)))
        })
}

/// The same text, or a number or range within a range. As with ages, 17.9 is in 0-17.
fn matches(pattern: &str, value: &str) -> bool {
    let is_within = |((least, most), (low, high)): ((f64, f64), (f64, f64))| {
        least < most && least <= low && (high <= most || high.floor() == most)
    };
    whole_id(pattern) == whole_id(value) || span(pattern).zip(span(value)).is_some_and(is_within)
}

fn differ_in_case(pattern: &str, value: &str) -> bool {
    pattern.to_lowercase() == value.to_lowercase()
}

/// The population that groups with whole counts add up to.
pub(in crate::contacts) fn counted_size(groups: &[Group]) -> Option<u64> {
    let count = |group: &Group| {
        if let Some(Amount::Count(count)) = group.size { Some(u64::from(count)) } else { None }
    };
    groups.iter().map(count).sum::<Option<u64>>().filter(|&total| total > 0)
}

fn starts_from_sizes(settings: &Settings, size: u32) -> Result<Vec<u32>> {
    let (groups, everyone) = (&settings.groups, f64::from(size));
    if groups.is_empty() {
        return Ok(vec![0, size]);
    }
    let without_size: Vec<&Group> = groups.iter().filter(|group| group.size.is_none()).collect();
    if let [first, second, ..] = without_size[..] {
        let message = format!("neither `{}` nor `{}` has a size", first.name, second.name);
        return Err(settings.fault(
            &["groups", &second.name],
            message,
            "give all but one group a size, or set population.group_by",
        ));
    }
    let given: f64 = groups.iter().filter_map(|group| Some(group.size?.exact(size))).sum();
    let total = if without_size.is_empty() { given } else { given.max(everyone) };
    let slack = if counted_size(groups).is_some() { 0.0 } else { ROUNDING * everyone };
    if (total - everyone).abs() > slack {
        let message =
            format!("the groups' sizes add up to {given:.0} people, but there are {size}");
        return Err(settings.fault(
            &["groups"],
            message,
            "make them add up, or leave one size out so that its group takes the rest",
        ));
    }
    let (mut starts, mut so_far) = (vec![0], 0.0);
    for group in groups {
        so_far += group.size.map_or(total - given, |amount| amount.exact(size));
        starts.push((so_far / total * everyone).round() as u32);
    }
    Ok(starts)
}
