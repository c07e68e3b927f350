//! Infections by class, ward or any other attribute of the people file.

use crate::contacts::file::people::Attribute;
use crate::scenario::Person;

pub struct GroupTally<'a> {
    attributes: &'a [Attribute],
    /// Every group of the first attribute, then of the next.
    pub infected: Vec<u64>,
}

impl<'a> GroupTally<'a> {
    pub fn new(attributes: &'a [Attribute]) -> Self {
        Self {
            attributes,
            infected: vec![0; attributes.iter().map(|attribute| attribute.groups.len()).sum()],
        }
    }

    #[inline]
    pub fn note_infection(&mut self, person: Person) {
        let mut first = 0;
        for attribute in self.attributes {
            self.infected[first + usize::from(attribute.group_of[person as usize])] += 1;
            first += attribute.groups.len();
        }
    }
}
