//! Who is infected, immune or vaccinated at the start, as far as all runs share it.

use super::chosen::Choice;
use crate::contacts::Community;
use crate::error::Result;
use crate::scenario::{Amount, FirstCases, Group, Person, Settings};

pub struct Start {
    pub first: FirstCases,
    /// Those whom the first cases come from, if they are named.
    pub first_ids: Option<Vec<Person>>,
    pub immune: Choice,
    pub vaccinated: Choice,
}

impl Start {
    pub fn prepare(settings: &Settings, community: &Community) -> Result<Self> {
        let (people, files, size) = (&settings.population, &community.files, community.size);
        let first = settings.first_cases(size)?;
        let within = |amount: Amount, size: u32, path: &[&str]| match amount.people(size) {
            count if count > size => {
                let message =
                    format!("{} = {count}, but there are only {size} people", path.join("."));
                Err(settings.fault(path, message, "use fewer, or a share such as \"90%\""))
            }
            count => Ok(count),
        };
        let choose = |[key, column_key]: [&str; 2],
                      of_all,
                      column: &Option<String>,
                      own: fn(&Group) -> Option<Amount>| {
            if let Some(column) = column {
                return files.marked(settings, column_key, column).map(Choice::Listed);
            }
            if settings.groups.iter().all(|group| own(group).is_none()) {
                return within(of_all, size, &["population", key]).map(Choice::OfEveryone);
            }
            let of_group = |(index, group): (usize, &Group)| {
                let size = community.census.size_of(index);
                within(own(group).unwrap_or_default(), size, &["groups", &group.name, key])
            };
            settings
                .groups
                .iter()
                .enumerate()
                .map(of_group)
                .collect::<Result<_>>()
                .map(Choice::OfEachGroup)
        };
        Ok(Self {
            first,
            first_ids: people
                .first_ids
                .as_ref()
                .map(|ids| files.first_cases(settings, ids))
                .transpose()?,
            immune: choose(
                ["initial_immune", "immune_column"],
                people.initial_immune,
                &people.immune_column,
                |group| group.initial_immune,
            )?,
            vaccinated: choose(
                ["initial_vaccinated", "vaccinated_column"],
                people.initial_vaccinated.unwrap_or_default(),
                &people.vaccinated_column,
                |group| group.initial_vaccinated,
            )?,
        })
    }
}
