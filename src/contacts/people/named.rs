//! The people whom a scenario picks out, by their ids or by a column of yes and no.

use super::census::find_column;
use crate::contacts::cache::Files;
use crate::contacts::joining::plain;
use crate::error::{Result, excerpt, suggest};
use crate::files::cells::whole_id;
use crate::scenario::{Person, Settings};

impl Files {
    /// Those with a yes in the column that a key of `population` names, in order.
    pub fn marked(&self, settings: &Settings, key: &str, name: &str) -> Result<Vec<Person>> {
        let path = ["population", key];
        let column = find_column(settings, &self.columns, name, &path)?;
        let meaning =
            |(value, _): &(String, u32)| match whole_id(value.trim()).to_lowercase().as_str() {
                "yes" | "y" | "true" | "1" => Some(true),
                "no" | "n" | "false" | "0" | "" => Some(false),
                _ => None,
            };
        let meanings: Vec<Option<bool>> = column.groups.iter().map(meaning).collect();
        let mut marked = Vec::new();
        for (person, &value) in (0..).zip(column.group_of.iter()) {
            let Some(is_marked) = meanings[value as usize] else {
                let message = format!(
                    "in {}, `{}` has `{}` under `{}`, which is neither yes nor no",
                    settings.population.people.as_deref().unwrap_or_default(),
                    excerpt(&self.ids[person as usize]),
                    excerpt(&column.groups[value as usize].0),
                    column.name
                );
                let remedy = "write yes or no; a blank counts as no. For more kinds of people, use population.group_by";
                return Err(settings.fault(&path, message, remedy));
            };
            marked.extend(is_marked.then_some(person));
        }
        Ok(marked)
    }

    /// Those of `population.first_ids`, in order and each once.
    pub fn first_cases(&self, settings: &Settings, ids: &[String]) -> Result<Vec<Person>> {
        let find = |id: &String| {
            let place = |id: &str| self.ids.binary_search_by(|known| known.as_str().cmp(id));
            place(id).or_else(|_| place(&whole_id(id))).map(|place| place as Person).map_err(|near| {
                let remedy = if self.ids.is_empty() {
                    "ids come from population.people or a contact file; without one, use first_groups".to_owned()
                } else if let Some(alike) = self.ids.iter().find(|known| plain(known) == plain(id)) {
                    format!("did you mean \"{}\"? Ids are text, so write it in quotes", excerpt(alike))
                } else {
                    suggest(id, self.ids.iter().skip(near.saturating_sub(5)).take(10).map(String::as_str))
                };
                let message = format!("population.first_ids names `{}`, who is in no file", excerpt(id));
                settings.fault(&["population", "first_ids"], message, remedy)
            })
        };
        let mut people = ids.iter().map(find).collect::<Result<Vec<_>>>()?;
        people.sort_unstable();
        people.dedup();
        Ok(people)
    }
}
