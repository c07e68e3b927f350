//! Everyone's state of infection. An illness is drawn whole when it starts and entered in
//! calendars, so a day's work is only what changes on it.

use super::illness::{Ending, Illness, Illnesses};
use super::memory::Memory;
use super::model::Model;
use super::prior_immunity::PriorImmunity;
use super::spreaders::{Spreader, Spreaders};
use crate::engines::agents::calendar::{Calendar, DailyTally, Headcount};
use crate::engines::daily::DayCounts;
use crate::engines::person_map::{PersonMap, PersonSet, StoredDay};
use crate::engines::reproduction::Generation;
use crate::random::{Key, Permutation};
use crate::scenario::{Day, Person};

/// A person's latest infection.
#[derive(Debug, Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct Episode {
    /// 0 for someone never infected.
    pub number: u16,
    pub infected_on: StoredDay,
    pub last_infectious: StoredDay,
    /// 1 or 0.
    fatal: u16,
}

impl Episode {
    pub fn is_fatal(self) -> bool {
        self.fatal == 1
    }

    pub fn is_dead_on(self, day: Day) -> bool {
        self.is_fatal() && day > self.last_infectious.get()
    }
}

#[derive(Clone)]
pub struct Epidemic<'a> {
    illnesses: &'a Illnesses,
    illness_key: Key,
    horizon: Day,
    size: u32,
    protected: PersonSet,
    prior_immunity: Option<PriorImmunity>,
    /// Kept only if a measure, a death or a second infection can ask for it.
    episodes: Option<PersonMap<Episode>>,
    pub spreaders: Spreaders,
    /// If asked for: infections with their last infectious day, kept until this many days later.
    recent: Option<(Vec<(Person, Day)>, Day)>,
    starting: Calendar<Spreader>,
    onsets: Option<Calendar<Person>>,
    waning: Calendar<Person>,
    active: Headcount,
    symptomatic: Headcount,
    dead: Headcount,
    /// By the first day on which they are dead.
    dying: Calendar<Person>,
    in_hospital: Headcount,
    new_onsets: DailyTally,
    new_admissions: DailyTally,
    susceptible: u32,
    new_today: u32,
    pub total_infected: u64,
    pub total_symptomatic: u64,
    pub total_admitted: u64,
    pub total_deaths: u32,
}

impl<'a> Epidemic<'a> {
    pub fn new(model: &'a Model, luck: Key) -> Self {
        let (size, horizon) = (model.community.size, model.settings.days);
        Self {
            illnesses: &model.illnesses,
            illness_key: luck.named("illness"),
            horizon,
            size,
            protected: PersonSet::new(size),
            prior_immunity: None,
            episodes: Some(PersonMap::sized(size, model.is_fitted)),
            spreaders: Spreaders::default(),
            starting: Calendar::new(horizon),
            onsets: Some(Calendar::new(horizon)),
            waning: Calendar::new(horizon),
            active: Headcount::new(horizon),
            symptomatic: Headcount::new(horizon),
            // Those who die on the last day are dead on the next.
            dead: Headcount::new(horizon + 1),
            dying: Calendar::new(horizon),
            in_hospital: Headcount::new(horizon),
            recent: Some((Vec::new(), 0)),
            new_onsets: DailyTally::default(),
            new_admissions: DailyTally::default(),
            total_admitted: 0,
            susceptible: size,
            new_today: 0,
            total_infected: 0,
            total_symptomatic: 0,
            total_deaths: 0,
        }
    }

    pub(super) fn keep_only(&mut self, memory: Memory) {
        if !memory.is_watched {
            self.onsets = None;
            self.episodes
                .take_if(|_| self.illnesses.immunity().is_none() && !self.illnesses.can_kill());
        }
        self.recent = self.recent.take().map(|(recent, _)| recent).zip(memory.lingering_days);
    }

    pub(super) fn change_luck(&mut self, luck: Key) {
        self.illness_key = luck.named("illness");
        if let Some(prior) = &mut self.prior_immunity {
            prior.key = self.illness_key.named("prior immunity");
        }
    }

    /// Makes the people at these positions immune, as if they had recovered on day 0.
    pub fn immunise(&mut self, order: Permutation, positions: std::ops::Range<u32>) {
        self.susceptible -= positions.len() as u32;
        let key = self.illness_key.named("prior immunity");
        self.prior_immunity =
            (!positions.is_empty()).then_some(PriorImmunity { order, positions, key });
    }

    /// Those whose infection lasts to this day or beyond. Someone infected twice may appear twice.
    pub fn infected_since(&self, day: Day) -> impl Iterator<Item = Person> {
        let recent = self.recent.as_ref().map_or(&[][..], |(recent, _)| recent);
        recent.iter().filter(move |(_, last)| *last >= day).map(|(person, _)| *person)
    }

    pub fn begin_day(&mut self, today: Day) {
        self.new_today = 0;
        for person in self.waning.take(today) {
            self.protected.remove(person);
            self.susceptible += 1;
        }
        if let Some((prior, immunity)) = self.prior_immunity.as_mut().zip(self.illnesses.immunity())
        {
            self.susceptible += prior.wane(today, immunity);
        }
        if let Some((recent, days_after)) = &mut self.recent {
            recent.retain(|(_, last)| *last + *days_after >= today);
        }
        self.spreaders.begin_day(
            today,
            &self.starting.take(today),
            &self.illnesses.infectiousness.by_day,
        );
    }

    #[inline(always)]
    pub fn is_susceptible(&self, person: Person) -> bool {
        !self.protected.contains(person)
            && !self.prior_immunity.as_ref().is_some_and(|prior| prior.covers(person))
    }

    pub fn dead_on(&mut self, today: Day) -> u32 {
        self.dead.on(today)
    }

    /// Those who died last night. It can be asked once a day.
    pub(super) fn take_deaths(&mut self, today: Day) -> Vec<Person> {
        self.dying.take(today)
    }

    pub fn anyone_susceptible(&self) -> bool {
        self.susceptible > 0
    }

    pub fn active_on(&mut self, today: Day) -> u32 {
        self.active.on(today)
    }

    pub fn active_after(&mut self, today: Day) -> u32 {
        self.active.after(today)
    }

    /// Whether nobody is ill, and nobody's state will change.
    pub fn is_at_rest(&mut self, today: Day) -> bool {
        self.active.after(today) == 0
            && self.new_admissions.after(today) == 0
            && self.waning.is_empty_after(today)
            && (self.prior_immunity.is_none() || self.illnesses.immunity().is_none())
            && self.in_hospital.is_steady_after(today)
    }

    /// Whether anything is kept for each person, beyond one bit.
    pub fn keeps_episodes(&self) -> bool {
        self.episodes.is_some()
    }

    /// Sets a susceptible person aside for infection today. False if that was done already.
    #[inline(always)]
    pub fn claim(&mut self, person: Person) -> bool {
        self.protected.insert(person)
    }

    #[inline(always)]
    pub fn next_illness(&self, person: Person, group: usize, severity: f64) -> Illness {
        self.illnesses.draw(
            self.illness_key.with(i64::from(self.episode(person).number) << 32 | i64::from(person)),
            group,
            severity,
        )
    }

    /// Starts the illness of someone claimed. Only first cases have a day of infection before today.
    #[inline(always)]
    pub fn infect(
        &mut self,
        person: Person,
        today: Day,
        infected_on: Day,
        illness: &Illness,
        generation: Generation,
    ) {
        let last = infected_on + illness.last_infectious;
        self.susceptible -= 1;
        self.new_today += 1;
        self.total_infected += 1;
        self.active.add(today + 1, last);
        let spreader = Spreader {
            person,
            infectiousness: illness.infectiousness,
            last_day: StoredDay::new(last),
            generation,
        };
        self.starting.add(infected_on + illness.latent_days + 1, spreader);
        if let Some(onset) = illness.onset.map(|days| infected_on + days) {
            self.symptomatic.add(onset, last);
            if onset <= self.horizon {
                self.total_symptomatic += 1;
                self.new_onsets.add(onset);
            }
            if let Some(onsets) = &mut self.onsets {
                onsets.add(onset, person);
            }
        }
        if let Some((first, last)) = illness.stay {
            self.in_hospital.add(infected_on + first, infected_on + last);
            if infected_on + first <= self.horizon {
                self.total_admitted += 1;
                self.new_admissions.add(infected_on + first);
            }
        }
        if let Some((recent, _)) = &mut self.recent {
            recent.push((person, last));
        }
        match illness.ending {
            Ending::ImmuneForLife => {}
            Ending::ImmuneFor(days) => self.waning.add(last + days + 1, person),
            Ending::Death => {
                self.dead.add(last + 1, Day::MAX);
                self.dying.add(last + 1, person);
                self.total_deaths += u32::from(last <= self.horizon);
            }
        }
        if let Some(episodes) = &mut self.episodes {
            let episode = episodes.entry(person);
            *episode = Episode {
                number: episode.number + 1,
                infected_on: StoredDay::new(infected_on),
                last_infectious: StoredDay::new(last),
                fatal: u16::from(illness.ending == Ending::Death),
            };
        }
    }

    #[inline(always)]
    pub fn episode(&self, person: Person) -> Episode {
        self.episodes.as_ref().map(|episodes| episodes.get(person)).unwrap_or_default()
    }

    #[inline]
    pub fn fetch(&self, people: impl Iterator<Item = Person>) {
        if let Some(episodes) = &self.episodes {
            episodes.fetch(people);
        }
    }

    pub fn take_onsets(&mut self, today: Day) -> impl Iterator<Item = Person> + use<> {
        self.onsets.as_mut().map(|onsets| onsets.take(today)).unwrap_or_default().into_iter()
    }

    #[inline(always)]
    pub fn counts(&mut self, today: Day) -> DayCounts {
        let (active, dead, infectious) = (
            self.active.on(today),
            self.dead.on(today),
            self.spreaders.sources().people.len() as u32,
        );
        DayCounts {
            susceptible: self.susceptible.into(),
            new_infections: self.new_today.into(),
            latent: (active - infectious).into(),
            infectious: infectious.into(),
            immune: (self.size - self.susceptible - self.new_today - active - dead).into(),
            dead: self.dead.after(today).into(),
            in_hospital: self.in_hospital.on(today).into(),
            total_infected: self.total_infected as f64,
            symptomatic: self.symptomatic.on(today).into(),
            new_onsets: self.new_onsets.on(today).into(),
            new_admissions: self.new_admissions.on(today).into(),
            new_deaths: (self.dead.after(today) - dead).into(),
            ..DayCounts::default()
        }
    }
}
