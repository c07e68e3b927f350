//! Who is confined, and who was, as far back as tracing can look.

mod by_ranges;

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

pub use by_ranges::Order;

use super::epidemic::Episode;
use crate::engines::agents::calendar::Headcount;
use crate::engines::person_map::{PersonMap, StoredDay};
use crate::scenario::{Day, Person};

/// Both ends included. The default covers no day of a run.
#[derive(Debug, Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Spell {
    first: StoredDay,
    last: StoredDay,
}

impl Spell {
    #[inline]
    fn covers(self, day: Day) -> bool {
        (self.first.get() <= day) & (day <= self.last.get())
    }
}

/// Adds days after `today` to someone's two latest spells. Returns the one that this pushes out, if
/// it reaches `remembered_from`.
#[inline(always)]
fn lengthen(
    [latest, previous]: &mut [Spell; 2],
    (first, last): (Day, Day),
    (remembered_from, today): (Day, Day),
) -> Option<Spell> {
    let mut pushed_out = None;
    if latest.last.get() < today {
        pushed_out = Some(*previous).filter(|spell| spell.last.get() >= remembered_from);
        *previous = *latest;
        latest.first = StoredDay::new(first);
    }
    latest.last = StoredDay::new(last);
    pushed_out
}

#[derive(Clone)]
pub struct Confinements {
    pub(super) look_back: Day,
    /// The latest spell, then the one before.
    recent: PersonMap<[Spell; 2]>,
    /// Spells before those, for the few with three within the look-back.
    older: FxHashMap<Person, Vec<Spell>>,
    /// If a treatment can avert a death: the last day of each order that a death cuts short.
    cut_short: Option<FxHashMap<Person, Day>>,
    are_in_use: bool,
    confined: Headcount,
    confined_active: Headcount,
}

impl Confinements {
    pub fn new(
        size: u32,
        horizon: Day,
        look_back: Day,
        is_copied: bool,
        can_be_treated: bool,
    ) -> Self {
        Self {
            look_back,
            recent: PersonMap::sized(size, is_copied),
            older: FxHashMap::default(),
            cut_short: can_be_treated.then(FxHashMap::default),
            are_in_use: false,
            confined: Headcount::new(horizon),
            confined_active: Headcount::new(horizon),
        }
    }

    /// For any day within the look-back.
    #[inline(always)]
    pub fn covers(&self, person: Person, day: Day) -> bool {
        self.reader()(person, day)
    }

    /// `covers`, for a loop.
    #[inline(always)]
    pub fn reader(&self) -> impl Fn(Person, Day) -> bool {
        let recent = self.recent.reader();
        #[inline(always)]
        move |person, day| {
            let [latest, previous] = recent.get(person);
            if day >= previous.first.get() {
                return latest.covers(day) | previous.covers(day);
            }
            self.covered_long_ago(person, day)
        }
    }

    #[cold]
    fn covered_long_ago(&self, person: Person, day: Day) -> bool {
        self.older.get(&person).is_some_and(|spells| spells.iter().any(|spell| spell.covers(day)))
    }

    #[inline]
    pub fn fetch(&self, people: impl Iterator<Item = Person>) {
        self.recent.fetch(people);
    }

    /// The last day of the person's latest confinement, or 0.
    #[inline(always)]
    pub fn last_day(&self, person: Person) -> Day {
        self.recent.get(person)[0].last.get()
    }

    /// Whether anyone has ever been confined.
    pub fn are_in_use(&self) -> bool {
        self.are_in_use
    }

    /// Confines the person from the day after `today` through `last`. It never shortens a
    /// confinement. Returns the days that were added.
    #[inline(always)]
    pub fn extend(
        &mut self,
        person: Person,
        today: Day,
        last: Day,
        episode: Episode,
    ) -> RangeInclusive<Day> {
        let last = match episode.death() {
            Some(death) if last > death => self.cut_at(death, person, last),
            _ => StoredDay::new(last).get(),
        };
        let first_new = self.last_day(person).max(today) + 1;
        if last < first_new {
            return first_new..=last;
        }
        self.are_in_use = true;
        self.confined.add(first_new, last);
        // Whether they are ill is a matter of chance, so a branch on it would be mispredicted.
        self.confined_active.add_many(first_new, last.min(episode.last_infectious.get()), 1);
        let days = (self.remembered_from(today), today);
        if let Some(spell) = lengthen(self.recent.entry(person), (first_new, last), days) {
            self.keep_older(person, spell, today);
        }
        first_new..=last
    }

    #[inline(always)]
    fn remembered_from(&self, today: Day) -> Day {
        (today - self.look_back).max(1)
    }

    #[inline(never)]
    fn keep_older(&mut self, person: Person, spell: Spell, today: Day) {
        let remembered_from = self.remembered_from(today);
        let older = self.older.entry(person).or_default();
        older.retain(|spell| spell.last.get() >= remembered_from);
        older.push(spell);
    }

    /// An import or a leak can infect someone who is confined already. Returns the days of
    /// confinement that they will not live to serve.
    pub fn note_infection(
        &mut self,
        person: Person,
        today: Day,
        episode: Episode,
    ) -> Option<RangeInclusive<Day>> {
        let (confined_through, ill_through) =
            (self.last_day(person), episode.last_infectious.get());
        self.confined_active.add(today + 1, confined_through.min(ill_through));
        let death = episode.death().filter(|&death| confined_through > death)?;
        self.confined.remove(death + 1, confined_through);
        self.recent.entry(person)[0].last =
            StoredDay::new(self.cut_at(death, person, confined_through));
        Some(death + 1..=confined_through)
    }

    #[cold]
    fn cut_at(&mut self, death: Day, person: Person, ordered: Day) -> Day {
        if let Some(cut_short) = &mut self.cut_short {
            let latest = cut_short.entry(person).or_default();
            *latest = ordered.max(*latest);
        }
        death
    }

    /// The last day that the person would serve, if they lived.
    pub fn ordered_through(&self, person: Person) -> Day {
        let cut_short = self.cut_short.as_ref().and_then(|all| all.get(&person));
        self.last_day(person).max(cut_short.copied().unwrap_or(0))
    }

    /// Frees the person after `last`, which is today or later. Returns the days that were taken away.
    pub fn shorten(&mut self, person: Person, last: Day, episode: Episode) -> RangeInclusive<Day> {
        let through = self.last_day(person);
        if let Some(cut_short) = &mut self.cut_short {
            cut_short.remove(&person);
        }
        if through > last {
            self.confined.remove(last + 1, through);
            self.confined_active.remove(last + 1, through.min(episode.last_infectious.get()));
            let [latest, previous] = self.recent.entry(person);
            latest.last = StoredDay::new(last);
            // A spell that never starts must not count as an order obeyed this evening.
            if latest.first.get() > last {
                let older = self.older.get_mut(&person).and_then(Vec::pop);
                *latest = std::mem::replace(previous, older.unwrap_or_default());
            }
        }
        last + 1..=through
    }

    pub fn are_steady_after(&self, today: Day) -> bool {
        self.confined.is_steady_after(today)
    }

    /// All who are confined today, and those of them neither latent nor infectious.
    pub fn counts(&mut self, today: Day) -> (u32, u32) {
        let confined = self.confined.on(today);
        (confined, confined - self.confined_active.on(today))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Key;

    #[test]
    fn the_past_within_the_look_back_matches_a_full_diary() {
        let mut confinements = Confinements::new(1, 2000, 30, false, false);
        let mut diary = [false; 2010];
        for today in 1..=2000 {
            assert_eq!(confinements.counts(today).0 == 1, diary[today as usize]);
            let key = Key::from_seed(9).with(today);
            if key.happens(0.25) {
                let last = today + key.with(0).below(5) as Day;
                confinements.extend(0, today, last, Episode::default());
                (today + 1..=last).for_each(|day| diary[day as usize] = true);
            }
            assert!(
                ((today - 30).max(1)..=today + 5)
                    .all(|day| confinements.covers(0, day) == diary[day as usize])
            );
            assert!(confinements.older.values().all(|spells| spells.len() <= 16));
        }
    }
}
