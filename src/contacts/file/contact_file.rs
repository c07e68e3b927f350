//! What a contact file holds, whatever its form.

use crate::error::excerpt;
use crate::files::ids::in_order;
use crate::files::reading::{Reading, counted};
use crate::scenario::Person;

/// One pair on one day of the recording, counted from 0.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Meeting {
    pub day: u32,
    pub a: Person,
    pub b: Person,
    /// Their time together, or the file's own weight.
    pub weight: f32,
}

/// One person at one place on one day of the recording.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Stay {
    pub day: u32,
    pub place: u32,
    pub person: Person,
}

/// Another way to name a network's nodes: by their labels, or by their ids.
#[derive(Debug)]
pub struct Aliases {
    /// As `id_attribute` would ask for it.
    pub attribute: String,
    /// One for each of the file's ids, and all different.
    pub names: Vec<String>,
    /// Whether the ids only count the nodes, so that other files would use these instead.
    pub are_likelier: bool,
}

/// The classes or wards that a file names.
#[derive(Debug)]
pub struct Classes {
    /// As `class_columns` would ask for them.
    pub columns: String,
    /// Sorted. Until they are asked for, only those in the first rows.
    pub names: Vec<String>,
    /// Once they are asked for: one for each of the file's ids, and empty for someone with none.
    pub of_people: Option<Vec<String>>,
}

impl Classes {
    /// "1A, 1B, 2A, ...".
    pub fn examples(&self) -> String {
        const SHOWN: usize = 15;
        let shown = self.names.iter().take(SHOWN).map(|name| excerpt(name));
        Vec::from_iter(shown.chain((self.names.len() > SHOWN).then(|| "...".to_owned()))).join(", ")
    }
}

#[derive(Debug)]
pub struct ContactFile {
    pub sha256: String,
    /// Sorted.
    pub ids: Vec<String>,
    /// The attribute of a network's nodes that the ids are, unless they are the nodes' own.
    pub named_by: Option<String>,
    pub aliases: Option<Aliases>,
    pub classes: Option<Classes>,
    /// `None` for a static network.
    pub days: Option<u32>,
    /// Distinct, and in order of pair and then day. People are indexes into `ids`.
    pub meetings: Vec<Meeting>,
    /// For a visit log: distinct, and in order.
    pub stays: Vec<Stay>,
    /// Whether the meetings' weights are minutes.
    pub has_minutes: bool,
    pub reading: Reading,
}

impl ContactFile {
    pub fn has_id(&self, id: &str) -> bool {
        self.ids.binary_search_by(|other| other.as_str().cmp(id)).is_ok()
    }

    /// Each pair's meetings.
    pub fn pairs(&self) -> impl Iterator<Item = &[Meeting]> {
        self.meetings.chunk_by(|one, other| (one.a, one.b) == (other.a, other.b))
    }

    pub fn in_one_line(&self, path: &str) -> String {
        let days = self.days.map(|days| counted(days as usize, "day", "days"));
        let named = self.named_by.as_ref().map(|attribute| format!(" named by `{attribute}`"));
        let contents = [
            counted(self.ids.len(), "person", "people") + &named.unwrap_or_default(),
            counted(self.pairs().count(), "pair", "pairs"),
            days.unwrap_or_else(|| "the same every day".to_owned()),
        ];
        let used = self.classes.as_ref().filter(|classes| classes.of_people.is_some());
        let classes = used.map(|classes| counted(classes.names.len(), "class", "classes"));
        self.reading
            .in_one_line(path, &Vec::from_iter(contents.into_iter().chain(classes)).join(", "))
    }

    /// Names people by their aliases, if they have any.
    pub fn take_aliases(&mut self) {
        let Some(Aliases { attribute, names, .. }) = self.aliases.take() else { return };
        let (ids, places) = in_order(names);
        for meeting in &mut self.meetings {
            let (a, b) = (places[meeting.a as usize], places[meeting.b as usize]);
            (meeting.a, meeting.b) = (a.min(b), a.max(b));
        }
        self.meetings.sort_unstable_by_key(|meeting| (meeting.a, meeting.b, meeting.day));
        self.stays.iter_mut().for_each(|stay| stay.person = places[stay.person as usize]);
        self.stays.sort_unstable();
        self.ids = ids;
        self.named_by = Some(attribute).filter(|attribute| attribute != "id");
    }
}
