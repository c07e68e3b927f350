//! Who is vaccinated, and how well it still protects. Each group is vaccinated along a keyed
//! order, so only the number reached by each day is kept.

use crate::contacts::Roster;
use crate::random::{Key, Permutation};
use crate::scenario::{Day, Person, Vaccine};

#[derive(Clone)]
pub struct Vaccines<'a> {
    roster: Roster<'a>,
    order_key: Key,
    /// As last described.
    vaccine: Option<Vaccine>,
    /// For each group: how many had been vaccinated by the end of each day that had doses.
    given: Vec<Vec<(u32, Day)>>,
    pub total: u32,
}

impl<'a> Vaccines<'a> {
    pub(super) fn new(roster: Roster<'a>, key: Key) -> Self {
        Self {
            roster,
            order_key: key.named("vaccination"),
            vaccine: None,
            given: vec![Vec::new(); roster.census.groups()],
            total: 0,
        }
    }

    pub fn given_to(&self, group: usize) -> u32 {
        self.given[group].last().map_or(0, |(given, _)| *given)
    }

    pub fn describe(&mut self, vaccine: Vaccine) {
        self.vaccine = Some(vaccine);
    }

    pub fn give(&mut self, group: usize, doses: u32, today: Day) {
        if doses > 0 {
            let given = self.given_to(group) + doses;
            self.given[group].push((given, today));
            self.total += doses;
        }
    }

    pub(super) fn are_in_use(&self) -> bool {
        self.vaccine.is_some()
    }

    /// What multiplies the person's chance of being infected by a contact.
    #[inline]
    pub(super) fn susceptibility_left(&self, person: Person, today: Day) -> f64 {
        self.vaccine.as_ref().map_or(1.0, |vaccine| {
            1.0 - vaccine.against_infection.get() * self.strength(vaccine, person, today)
        })
    }

    /// What multiplies their chances of admission and death, if infected today.
    #[inline]
    pub(super) fn severity_left(&self, person: Person, today: Day) -> f64 {
        self.vaccine.as_ref().map_or(1.0, |vaccine| {
            1.0 - vaccine.against_severity.get() * self.strength(vaccine, person, today)
        })
    }

    fn strength(&self, vaccine: &Vaccine, person: Person, today: Day) -> f64 {
        let (group, number) = self.roster.locate(person);
        let turn =
            Permutation::new(self.order_key.with(group as i64), self.roster.census.size_of(group))
                .position_of(number);
        let given = &self.given[group];
        let days_protected = given
            .get(given.partition_point(|(given, _)| *given <= turn))
            .map(|(_, day)| today - day - vaccine.delay_days);
        days_protected.filter(|&days| days >= 0).map_or(0.0, |days| {
            vaccine.half_life_days.map_or(1.0, |half_life| libm::exp2(-f64::from(days) / half_life))
        })
    }
}
