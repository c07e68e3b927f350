//! What the illnesses under way will bring, day by day. Each is entered whole when it starts, and
//! withdrawn if a treatment changes it.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::illness::{Ending, Illness};
use super::reproduction::Generation;
use super::spreaders::Spreader;
use crate::engines::agents::calendar::{Calendar, DailyTally, Headcount, Horizon};
use crate::engines::person_map::StoredDay;
use crate::recycled::{List, Recycled};
use crate::scenario::{Day, Person};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Event {
    Start,
    Onset,
    Waning,
    Death,
}

#[derive(Clone)]
pub struct Timetable {
    horizon: Day,
    starting: Calendar<Spreader>,
    onsets: Option<Calendar<Person>>,
    waning: Calendar<Person>,
    /// By the first day on which they are dead.
    dying: Calendar<Person>,
    /// How often each is to be passed over when its day comes. To search for it would be slow.
    withdrawn: FxHashMap<(Event, Day, Person), u32>,
    pub active: Headcount,
    pub symptomatic: Headcount,
    pub dead: Headcount,
    pub in_hospital: Headcount,
    pub new_onsets: DailyTally,
    pub new_admissions: DailyTally,
}

impl Timetable {
    pub fn new(horizon: Horizon) -> Self {
        Self {
            horizon: horizon.last_day,
            starting: Calendar::new(horizon),
            onsets: Some(Calendar::new(horizon)),
            waning: Calendar::new(horizon),
            dying: Calendar::new(horizon),
            withdrawn: FxHashMap::default(),
            active: Headcount::new(horizon.last_day),
            symptomatic: Headcount::new(horizon.last_day),
            // Those who die on the last day are dead on the next.
            dead: Headcount::new(horizon.last_day + 1),
            in_hospital: Headcount::new(horizon.last_day),
            new_onsets: DailyTally::default(),
            new_admissions: DailyTally::default(),
        }
    }

    pub fn forget_onsets(&mut self) {
        self.onsets = None;
    }

    /// Only first cases and changed illnesses have a day of infection before today.
    #[inline(always)]
    pub fn enter(
        &mut self,
        person: Person,
        (today, infected_on): (Day, Day),
        illness: &Illness,
        generation: Generation,
    ) {
        let (first, last) =
            (infected_on + illness.latent_days + 1, infected_on + illness.last_infectious);
        self.active.add(today + 1, last);
        if first <= last {
            let (infectiousness, last_day) = (illness.infectiousness, StoredDay::new(last));
            self.starting.add(first, Spreader { person, infectiousness, last_day, generation });
        }
        if let Some(onset) = illness.onset.map(|days| infected_on + days) {
            self.symptomatic.add(onset, last);
            if onset <= self.horizon {
                self.new_onsets.add(onset);
            }
            if let Some(onsets) = &mut self.onsets {
                onsets.add(onset, person);
            }
        }
        if let Some((first, last)) = illness.stay {
            self.in_hospital.add(infected_on + first, infected_on + last);
            if infected_on + first <= self.horizon {
                self.new_admissions.add(infected_on + first);
            }
        }
        match illness.ending {
            Ending::ImmuneForLife => {}
            Ending::ImmuneFor(days) => self.waning.add(last + days + 1, person),
            Ending::Death(day) => {
                self.dead.add(infected_on + day + 1, Day::MAX);
                self.dying.add(infected_on + day + 1, person);
            }
        }
    }

    /// Undoes `enter`, for an illness that has had no infectious day.
    pub fn withdraw(
        &mut self,
        person: Person,
        (today, infected_on): (Day, Day),
        illness: &Illness,
    ) {
        let last = infected_on + illness.last_infectious;
        let mut cancel = |event, day| *self.withdrawn.entry((event, day, person)).or_default() += 1;
        self.active.remove(today + 1, last);
        cancel(Event::Start, infected_on + illness.latent_days + 1);
        if let Some(onset) = illness.onset.map(|days| infected_on + days) {
            self.symptomatic.remove(onset, last);
            if onset <= self.horizon {
                self.new_onsets.remove(onset);
            }
            cancel(Event::Onset, onset);
        }
        if let Some((first, last)) = illness.stay {
            self.in_hospital.remove(infected_on + first, infected_on + last);
            if infected_on + first <= self.horizon {
                self.new_admissions.remove(infected_on + first);
            }
        }
        match illness.ending {
            Ending::ImmuneForLife => {}
            Ending::ImmuneFor(days) => cancel(Event::Waning, last + days + 1),
            Ending::Death(day) => {
                self.dead.remove(infected_on + day + 1, Day::MAX);
                cancel(Event::Death, infected_on + day + 1);
            }
        }
    }

    /// Each of these four can be asked once a day.
    #[inline]
    pub fn take_starting(&mut self, today: Day) -> List<Spreader> {
        let starting = self.starting.take(today);
        self.not_withdrawn(Event::Start, today, starting, |spreader| spreader.person)
    }

    #[inline]
    pub fn take_onsets(&mut self, today: Day) -> List<Person> {
        let onsets = self.onsets.as_mut().map(|onsets| onsets.take(today)).unwrap_or_default();
        self.not_withdrawn(Event::Onset, today, onsets, |&person| person)
    }

    #[inline]
    pub fn take_waning(&mut self, today: Day) -> List<Person> {
        let waning = self.waning.take(today);
        self.not_withdrawn(Event::Waning, today, waning, |&person| person)
    }

    /// Those who died last night.
    #[inline]
    pub fn take_deaths(&mut self, today: Day) -> List<Person> {
        let dying = self.dying.take(today);
        self.not_withdrawn(Event::Death, today, dying, |&person| person)
    }

    /// A withdrawn event always comes before the one that replaces it.
    #[inline(always)]
    fn not_withdrawn<T: Recycled>(
        &mut self,
        event: Event,
        today: Day,
        mut all: List<T>,
        person_of: fn(&T) -> Person,
    ) -> List<T> {
        if !self.withdrawn.is_empty() {
            all.retain(|one| match self.withdrawn.entry((event, today, person_of(one))) {
                Entry::Vacant(_) => true,
                Entry::Occupied(mut times) => {
                    *times.get_mut() -= 1;
                    if *times.get() == 0 {
                        times.remove();
                    }
                    false
                }
            });
        }
        all
    }

    /// Whether nobody is ill, and nobody's state will change.
    pub fn is_at_rest(&mut self, today: Day) -> bool {
        self.active.after(today) == 0
            && self.new_admissions.after(today) == 0
            && self.waning.is_empty_after(today)
            && self.in_hospital.is_steady_after(today)
            && self.dead.is_steady_after(today)
    }
}
