//! Everyone's state of infection. An illness is drawn whole when it starts and entered in
//! calendars, so a day's work is only what changes on it.

use super::calendar::{Calendar, Headcount};
use super::illness::{Ending, Illness, Illnesses};
use super::model::Model;
use crate::contacts::Sources;
use crate::engines::daily::DayCounts;
use crate::engines::person_map::{PersonMap, PersonSet, StoredDay};
use crate::engines::reproduction::Generation;
use crate::random::{Key, Permutation};
use crate::scenario::{Day, Person};

/// A person's latest infection.
#[derive(Debug, Clone, Copy, Default)]
pub struct Episode {
    /// 0 for someone never infected.
    pub number: u16,
    pub infected_on: StoredDay,
    pub last_infectious: StoredDay,
    pub fatal: bool,
}

impl Episode {
    pub fn is_dead_on(self, day: Day) -> bool {
        self.fatal && day > self.last_infectious.get()
    }
}

#[derive(Clone, Copy)]
struct Spreader {
    person: Person,
    infectiousness: f32,
    last_day: StoredDay,
    generation: Generation,
}

/// Today's infectious people, in columns for the vectorised draw.
#[derive(Default)]
struct Spreaders {
    people: Vec<Person>,
    infectiousness: Vec<f32>,
    details: Vec<(StoredDay, Generation)>,
}

impl Spreaders {
    fn replace_finished(&mut self, today: Day, starting: impl IntoIterator<Item = Spreader>) {
        let mut kept = 0;
        // Copying unconditionally avoids a branch that would often be mispredicted.
        for index in 0..self.people.len() {
            let details = self.details[index];
            self.people[kept] = self.people[index];
            self.infectiousness[kept] = self.infectiousness[index];
            self.details[kept] = details;
            kept += usize::from(details.0.get() >= today);
        }
        self.people.truncate(kept);
        self.infectiousness.truncate(kept);
        self.details.truncate(kept);
        for spreader in starting {
            self.people.push(spreader.person);
            self.infectiousness.push(spreader.infectiousness);
            self.details.push((spreader.last_day, spreader.generation));
        }
    }
}

/// People immune from the start and for life: a stretch of the order that also gives the first
/// cases. They are looked up when met, never listed.
struct PriorImmunity {
    order: Permutation,
    positions: std::ops::Range<u32>,
}

pub struct Epidemic<'a> {
    illnesses: &'a Illnesses,
    illness_key: Key,
    horizon: Day,
    size: u32,
    protected: PersonSet,
    prior_immunity: Option<PriorImmunity>,
    /// Kept only if a measure, a death or a second infection can ask for it.
    episodes: Option<PersonMap<Episode>>,
    spreaders: Spreaders,
    starting: Calendar<Spreader>,
    onsets: Option<Calendar<Person>>,
    waning: Calendar<Person>,
    active: Headcount,
    symptomatic: Headcount,
    dead: Headcount,
    susceptible: u32,
    new_today: u32,
    pub total_infected: u64,
    pub total_symptomatic: u64,
    pub total_deaths: u32,
}

impl<'a> Epidemic<'a> {
    pub fn new(model: &'a Model, observed: bool, key: Key) -> Self {
        let (size, horizon, disease) =
            (model.community.size, model.settings.days, &model.settings.disease);
        let remembers = observed || disease.immunity_days.is_some() || disease.fatality.get() > 0.0;
        Self {
            illnesses: &model.illnesses,
            illness_key: key.named("illness"),
            horizon,
            size,
            protected: PersonSet::new(size),
            prior_immunity: None,
            episodes: remembers.then(|| PersonMap::new(size)),
            spreaders: Spreaders::default(),
            starting: Calendar::new(horizon),
            onsets: observed.then(|| Calendar::new(horizon)),
            waning: Calendar::new(horizon),
            active: Headcount::new(horizon),
            symptomatic: Headcount::new(horizon),
            dead: Headcount::new(horizon),
            susceptible: size,
            new_today: 0,
            total_infected: 0,
            total_symptomatic: 0,
            total_deaths: 0,
        }
    }

    /// Makes the people at these positions immune, as if they had recovered on day 0.
    pub fn immunise(&mut self, order: Permutation, positions: std::ops::Range<u32>) {
        self.susceptible -= positions.len() as u32;
        let Some(immunity) = self.illnesses.immunity() else {
            self.prior_immunity =
                (!positions.is_empty()).then_some(PriorImmunity { order, positions });
            return;
        };
        let key = self.illness_key.named("prior immunity");
        for person in positions.map(|position| order.at(position)) {
            self.protected.insert(person);
            self.waning.add(immunity.draw(key.with(person)) + 1, person);
        }
    }

    pub fn begin_day(&mut self, today: Day) {
        self.new_today = 0;
        for person in self.waning.take(today) {
            self.protected.remove(person);
            self.susceptible += 1;
        }
        self.spreaders.replace_finished(today, self.starting.take(today));
    }

    #[inline]
    pub fn is_susceptible(&self, person: Person) -> bool {
        !self.protected.contains(person)
            && !self
                .prior_immunity
                .as_ref()
                .is_some_and(|prior| prior.positions.contains(&prior.order.position_of(person)))
    }

    pub fn anyone_susceptible(&self) -> bool {
        self.susceptible > 0
    }

    pub fn active_on(&mut self, today: Day) -> u32 {
        self.active.on(today)
    }

    /// Sets a susceptible person aside for infection today. False if that was done already.
    #[inline]
    pub fn claim(&mut self, person: Person) -> bool {
        self.protected.insert(person)
    }

    #[inline]
    pub fn next_illness(&self, person: Person) -> Illness {
        self.illnesses.draw(
            self.illness_key.with(i64::from(self.episode(person).number) << 32 | i64::from(person)),
        )
    }

    /// Starts the illness of someone claimed. Only first cases have a day of infection before 0.
    #[inline]
    pub fn infect(
        &mut self,
        person: Person,
        infected_on: Day,
        illness: &Illness,
        generation: Generation,
    ) {
        let last = infected_on + illness.last_infectious;
        self.susceptible -= 1;
        self.new_today += 1;
        self.total_infected += 1;
        self.active.add(infected_on.max(0) + 1, last);
        let spreader = Spreader {
            person,
            infectiousness: illness.infectiousness,
            last_day: StoredDay::new(last),
            generation,
        };
        self.starting.add(infected_on + illness.latent_days + 1, spreader);
        if let Some(onset) = illness.onset.map(|days| infected_on + days) {
            self.symptomatic.add(onset, last);
            self.total_symptomatic += u64::from(onset <= self.horizon);
            if let Some(onsets) = &mut self.onsets {
                onsets.add(onset, person);
            }
        }
        match illness.ending {
            Ending::ImmuneForLife => {}
            Ending::ImmuneFor(days) => self.waning.add(last + days + 1, person),
            Ending::Death => {
                self.dead.add(last + 1, Day::MAX);
                self.total_deaths += u32::from(last <= self.horizon);
            }
        }
        if let Some(episodes) = &mut self.episodes {
            let episode = episodes.entry(person);
            *episode = Episode {
                number: episode.number + 1,
                infected_on: StoredDay::new(infected_on),
                last_infectious: StoredDay::new(last),
                fatal: illness.ending == Ending::Death,
            };
        }
    }

    #[inline]
    pub fn episode(&self, person: Person) -> Episode {
        self.episodes.as_ref().map(|episodes| episodes.get(person)).unwrap_or_default()
    }

    pub fn sources(&self) -> Sources<'_> {
        Sources { people: &self.spreaders.people, infectiousness: &self.spreaders.infectiousness }
    }

    #[inline]
    pub fn generation_of_source(&self, source: u32) -> Generation {
        self.spreaders.details[source as usize].1
    }

    pub fn take_onsets(&mut self, today: Day) -> impl Iterator<Item = Person> + use<> {
        self.onsets.as_mut().map(|onsets| onsets.take(today)).unwrap_or_default().into_iter()
    }

    pub fn counts(&mut self, today: Day) -> DayCounts {
        let (active, dead, infectious) =
            (self.active.on(today), self.dead.on(today), self.spreaders.people.len() as u32);
        DayCounts {
            susceptible: self.susceptible.into(),
            new_infections: self.new_today.into(),
            latent: (active - infectious).into(),
            infectious: infectious.into(),
            immune: (self.size - self.susceptible - self.new_today - active - dead).into(),
            dead: dead.into(),
            total_infected: self.total_infected as f64,
            symptomatic: self.symptomatic.on(today).into(),
            ..DayCounts::default()
        }
    }
}
