//! The health authority: what can be known, and what can be ordered. It is all that a measure is
//! handed, and its hold on the world is private, so no measure can see anyone's true state.

mod bulk;
mod care;
mod cases;
mod enquiries;
mod laboratory;
mod negatives;
mod news;
mod orders;
mod quarantine;
mod records;
mod rules;
mod sampling;
mod showing;
mod summons;
mod test_book;
mod test_record;
mod testing;
mod unrecorded;

pub use quarantine::{Appointment, Notices, Referral};
pub use records::{Case, Finding, Patient, Records};
pub use rules::{Rules, TestRules};
pub use summons::Summons;

use super::world::World;
use crate::contacts::Roster;
use crate::engines::person_map::{FETCHED_AT_ONCE, FEWEST_FETCHED};
use crate::scenario::{Day, Person, TestChoice};

/// What is about to be done to many of some people, and so is worth fetching their records for.
#[derive(Clone, Copy)]
pub struct Dealings {
    pub tests: bool,
    pub orders: bool,
}

impl Dealings {
    pub const ORDERS: Self = Self { tests: false, orders: true };
    pub const TESTS: Self = Self { tests: true, orders: false };
}

/// The authority of one run, on one morning or evening.
pub struct Authority<'day, 'a> {
    world: &'day mut World<'a>,
    records: &'day mut Records<'a>,
    rules: &'a Rules,
    /// Before the day's contacts.
    is_morning: bool,
}

impl<'day, 'a> Authority<'day, 'a> {
    pub fn in_the_morning(
        world: &'day mut World<'a>,
        records: &'day mut Records<'a>,
        rules: &'a Rules,
    ) -> Self {
        Self { world, records, rules, is_morning: true }
    }

    pub fn in_the_evening(
        world: &'day mut World<'a>,
        records: &'day mut Records<'a>,
        rules: &'a Rules,
    ) -> Self {
        Self { world, records, rules, is_morning: false }
    }

    pub fn is_morning(&self) -> bool {
        self.is_morning
    }

    pub fn today(&self) -> Day {
        self.world.today
    }

    pub fn population(&self) -> u32 {
        self.world.size
    }

    /// Who is in which group.
    pub fn roster(&self) -> Roster<'a> {
        self.world.roster
    }

    /// Alive, and without an isolation period that covers tomorrow.
    #[inline(always)]
    pub fn can_approach(&self, person: Person) -> bool {
        self.records.register.get(person).isolated_through.get() <= self.today()
            && self.world.is_alive(person)
    }

    /// Confined today, or by an order obeyed earlier this evening.
    pub fn is_confined(&self, person: Person) -> bool {
        self.world.is_confined(person)
    }

    /// Deals with each of some likely cases in turn, perhaps by this test. It is a plain loop, but
    /// faster in a large population.
    pub fn for_each<T>(
        &mut self,
        items: &[T],
        (person_of, test): (impl Fn(&T) -> Person, Option<TestChoice>),
        mut act: impl FnMut(&mut Self, &T),
    ) {
        if items.is_empty() {
            return;
        }
        let is_quick = |test| self.rules.test(test).delay.chance_of_at_most(0) > 0.0;
        let dealings = Dealings { tests: test.is_some(), orders: test.is_none_or(is_quick) };
        for items in items.chunks(FETCHED_AT_ONCE) {
            self.fetch(items.iter().map(&person_of), dealings);
            items.iter().for_each(|item| act(self, item));
        }
    }

    /// Says who is about to be dealt with. It changes only the speed.
    #[inline]
    fn fetch(&self, people: impl Iterator<Item = Person> + Clone, dealings: Dealings) {
        if self.world.size < FEWEST_FETCHED {
            return;
        }
        self.records.register.fetch(people.clone());
        self.records
            .books()
            .filter(|_| dealings.tests)
            .for_each(|book| book.written.fetch(people.clone()));
        if dealings.orders { self.world.fetch(people) } else { self.world.epidemic.fetch(people) }
    }
}
