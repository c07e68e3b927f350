//! Everyone's state of infection. An illness is drawn whole when it starts and entered in
//! a timetable, so a day's work is only what changes on it.

use super::chosen::Chosen;
use super::course::{Course, Sickness};
use super::illness::Illnesses;
use super::immunity::Immunity;
use super::memory::Memory;
use super::model::Model;
use super::prior_immunity::PriorImmunity;
use super::spreaders::Spreaders;
use super::timetable::Timetable;
use crate::engines::agents::calendar::Horizon;
use crate::engines::daily::DayCounts;
use crate::engines::person_map::{PersonMap, PersonSet, Reader, StoredDay};
use crate::memory;
use crate::random::Key;
use crate::recycled::List;
use crate::scenario::{Day, Person};

/// The list of recent infections is thinned once in this many days.
const PRUNED_EVERY: Day = 8;

/// A person's latest infection.
#[derive(Debug, Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct Episode {
    /// 0 for someone never infected.
    pub number: u16,
    pub infected_on: StoredDay,
    pub last_infectious: StoredDay,
    /// The day at whose end they die, or 0.
    death: StoredDay,
}

impl Episode {
    /// `infections` is 0 if the illness only takes the place of another.
    #[inline(always)]
    pub(super) fn follow_with(&mut self, sickness: &Sickness, infections: u16) {
        let &Sickness { ref illness, infected_on, .. } = sickness;
        *self = Self {
            number: self.number + infections,
            infected_on: StoredDay::new(infected_on),
            last_infectious: StoredDay::new(infected_on + illness.last_infectious),
            death: StoredDay::new(illness.death().map_or(0, |day| infected_on + day)),
        };
    }

    pub fn death(self) -> Option<Day> {
        Some(self.death.get()).filter(|&day| day > 0)
    }

    /// Whether it is an infection, whose last infectious day is no earlier.
    #[inline(always)]
    pub fn lasts_until(self, day: Day) -> bool {
        (self.number > 0) & (self.last_infectious.get() >= day)
    }

    #[inline(always)]
    pub fn is_dead_on(self, day: Day) -> bool {
        (self.death.get() > 0) & (day > self.death.get())
    }
}

type Courses = PersonMap<Course, Vec<Course>>;

#[derive(Clone)]
pub struct Epidemic<'a> {
    illnesses: &'a Illnesses,
    illness_key: Key,
    size: u32,
    /// Those who do not count as susceptible, since an infection in this run.
    protected: PersonSet,
    prior_immunity: Option<PriorImmunity<'a>>,
    /// If there are strains, or it fades.
    pub partial: Option<Box<Immunity<'a>>>,
    /// Kept only if a measure, a death or a second infection can ask for it.
    pub(super) episodes: Option<PersonMap<Episode>>,
    /// Kept only if a measure, or each day's infectiousness, can ask for it.
    courses: Option<Box<Courses>>,
    pub spreaders: Spreaders,
    /// If asked for: infections with their last infectious day, kept at least this many days more.
    recent: Option<(Vec<(Person, Day)>, Day)>,
    pub(super) timetable: Timetable,
    /// Those whose symptoms start today, if anyone will ask.
    pub onsets_today: List<Person>,
    susceptible: u32,
    new_today: u32,
    pub total_infected: u64,
}

impl<'a> Epidemic<'a> {
    pub fn new(model: &'a Model, memory: Memory, horizon: Horizon, luck: Key) -> Self {
        let (size, illnesses) = (model.community.size, &model.illnesses);
        let keeps_courses = memory.reads_courses || illnesses.infectiousness.reads_courses();
        Self {
            illnesses,
            illness_key: luck.named("illness"),
            size,
            protected: PersonSet::new(size),
            prior_immunity: None,
            partial: model.settings.has_partial_immunity().then(|| Box::new(Immunity::new(model))),
            episodes: Some(PersonMap::sized(size, model.is_filtered)),
            courses: keeps_courses.then(|| Box::new(PersonMap::sized(size, true))),
            spreaders: Spreaders::default(),
            recent: Some((Vec::new(), 0)),
            timetable: Timetable::new(horizon),
            onsets_today: List::default(),
            susceptible: size,
            new_today: 0,
            total_infected: 0,
        }
    }

    pub(super) fn keep_only(&mut self, memory: Memory) {
        if !memory.is_watched {
            self.timetable.forget_onsets();
            let can_return = self.can_return();
            self.episodes.take_if(|_| !can_return && !self.illnesses.can_kill());
        }
        self.courses
            .take_if(|_| !memory.reads_courses && !self.illnesses.infectiousness.reads_courses());
        self.recent = self.recent.take().map(|(recent, _)| recent).zip(memory.lingering_days);
    }

    /// Whether anyone can be infected twice.
    #[inline(always)]
    fn can_return(&self) -> bool {
        self.illnesses.immunity().is_some() || self.partial.is_some()
    }

    pub(super) fn change_luck(&mut self, luck: Key) {
        self.illness_key = luck.named("illness");
        if let Some(prior) = &mut self.prior_immunity {
            prior.key = self.illness_key.named("prior immunity");
        }
    }

    /// Makes these people immune, as if they had recovered on day 0.
    pub fn immunise(&mut self, people: Chosen<'a>) {
        self.susceptible -= people.count();
        let key = self.illness_key.named("prior immunity");
        let fading = self.partial.as_ref().and_then(|partial| partial.half_immune_days());
        self.prior_immunity = Some(PriorImmunity::new(people, key, fading));
    }

    pub fn started_immune(&self, person: Person) -> bool {
        self.prior_immunity.as_ref().is_some_and(|prior| prior.people.contains(person))
    }

    /// Those whose infection lasts to this day or beyond. Someone may appear twice.
    pub fn infected_since(&self, day: Day) -> impl Iterator<Item = Person> {
        let recent = self.recent.as_ref().map_or(&[][..], |(recent, _)| recent);
        recent.iter().filter(move |(_, last)| *last >= day).map(|(person, _)| *person)
    }

    pub fn begin_day(&mut self, today: Day) {
        self.new_today = 0;
        let mut waning = self.timetable.take_waning(today);
        if let Some((prior, immunity)) = self.prior_immunity.as_mut().zip(self.illnesses.immunity())
        {
            self.susceptible += prior.wane(today, immunity, &mut waning);
        }
        for &person in waning.iter() {
            // Another infection may have renewed it, or be ending on the same day.
            let has_lapsed = |partial: &Immunity| {
                partial.has_lapsed(person, today)
                    && self.protected.contains(person)
                    && !self.is_immune_from_before(person)
            };
            if self.partial.as_deref().is_none_or(has_lapsed) {
                self.protected.remove(person);
                self.susceptible += 1;
            }
        }
        if let Some(partial) = &mut self.partial {
            partial.claimed.clear();
        }
        if let Some((recent, days_after)) =
            self.recent.as_mut().filter(|_| today % PRUNED_EVERY == 0)
        {
            recent.retain(|(_, last)| *last + *days_after >= today);
        }
        self.onsets_today = self.timetable.take_onsets(today);
        let (illnesses, law) = (self.illnesses, &self.illnesses.infectiousness);
        let courses = self.courses.as_ref().filter(|_| law.reads_courses());
        let factor = |person, first_day: Day| match courses {
            Some(courses) => courses.get(person).infectiousness(illnesses, today),
            None => law.on_day(today - first_day),
        };
        self.spreaders.begin_day(today, &self.timetable.take_starting(today), law, factor);
    }

    /// What someone's state leaves of the chance that this strain infects them today.
    #[inline]
    pub fn chance_left(&self, person: Person, strain: u8, today: Day) -> f64 {
        let Some(partial) = &self.partial else { return self.is_susceptible(person).into() };
        let episode = self.episode(person);
        let is_ill = episode.number > 0 && episode.last_infectious.get() >= today;
        if is_ill || episode.death().is_some() {
            0.0
        } else {
            let from_before =
                || self.prior_immunity.as_ref().map_or(0, |prior| prior.end_of(person));
            partial.chance_left(person, strain, today, from_before)
        }
    }

    /// That of their latest infection.
    #[inline(always)]
    pub fn strain_of(&self, person: Person) -> u8 {
        self.partial.as_ref().map_or(0, |partial| partial.strain_of(person))
    }

    /// Only where immunity is all or nothing.
    #[inline(always)]
    pub fn is_susceptible(&self, person: Person) -> bool {
        self.susceptibility()(person)
    }

    /// The same, for a loop.
    #[inline(always)]
    pub fn susceptibility(&self) -> impl Fn(Person) -> bool {
        let (is_protected, prior) = (self.protected.reader(), self.prior_immunity.as_ref());
        #[inline(always)]
        move |person| match prior {
            None => !is_protected(person),
            Some(prior) => !is_protected(person) && !prior.covers(person),
        }
    }

    #[inline(always)]
    fn is_immune_from_before(&self, person: Person) -> bool {
        self.prior_immunity.as_ref().is_some_and(|prior| prior.covers(person))
    }

    pub fn dead_on(&mut self, today: Day) -> u32 {
        self.timetable.dead.on(today)
    }

    pub fn anyone_susceptible(&self) -> bool {
        self.susceptible > 0 || self.partial.as_ref().is_some_and(|partial| partial.can_fail())
    }

    pub fn active_on(&mut self, today: Day) -> u32 {
        self.timetable.active.on(today)
    }

    pub fn active_after(&mut self, today: Day) -> u32 {
        self.timetable.active.after(today)
    }

    /// Whether nobody is ill, and nobody's state will change.
    pub fn is_at_rest(&mut self, today: Day) -> bool {
        (self.prior_immunity.is_none() || self.illnesses.immunity().is_none())
            && self.timetable.is_at_rest(today)
    }

    /// Whether anything is kept for each person, beyond one bit.
    pub fn keeps_episodes(&self) -> bool {
        self.episodes.is_some()
    }

    /// Sets a susceptible person aside for infection today. False if that was done already.
    #[inline(always)]
    pub fn claim(&mut self, person: Person) -> bool {
        match &mut self.partial {
            Some(partial) => partial.claimed.insert(person),
            None => self.protected.insert(person),
        }
    }

    /// That of someone who has been infected, often without looking them up.
    #[inline(always)]
    pub fn infection_number(&self, person: Person) -> u16 {
        if self.can_return() { self.episode(person).number } else { 1 }
    }

    #[inline(always)]
    pub fn next_illness_key(&self, person: Person) -> Key {
        let earlier = if self.can_return() { self.episode(person).number } else { 0 };
        self.illness_key.with(i64::from(earlier) << 32 | i64::from(person))
    }

    /// Starts the illness of someone claimed.
    #[inline(always)]
    pub fn infect(&mut self, person: Person, today: Day, sickness: &Sickness) {
        let was_susceptible = self.partial.is_none()
            || (self.protected.insert(person)
                && !self.prior_immunity.as_mut().is_some_and(|prior| prior.note_infection(person)));
        self.susceptible -= u32::from(was_susceptible);
        self.new_today += 1;
        self.total_infected += 1;
        self.enter(person, today, sickness, 1);
    }

    /// Puts another illness in the place of one that has had no infectious day.
    pub fn replace(&mut self, person: Person, today: Day, old: &Sickness, new: &Sickness) {
        self.timetable.withdraw(person, (today, old.infected_on), &old.illness);
        self.enter(person, today, new, 0);
    }

    #[inline(always)]
    fn enter(&mut self, person: Person, today: Day, sickness: &Sickness, infections: u16) {
        let &Sickness { ref illness, infected_on, generation, .. } = sickness;
        let last = infected_on + illness.last_infectious;
        self.timetable.enter(person, (today, infected_on), illness, generation);
        if let Some(partial) = &mut self.partial {
            partial.enter(person, sickness.fate.strain, last, illness.ending);
        }
        if let Some((recent, _)) = &mut self.recent {
            memory::push(recent, (person, last));
        }
        if let Some(episodes) = &mut self.episodes {
            episodes.entry(person).follow_with(sickness, infections);
        }
        if let Some(courses) = &mut self.courses {
            *courses.entry(person) = Course::of(sickness, self.illnesses);
        }
    }

    #[inline(always)]
    pub fn episode(&self, person: Person) -> Episode {
        self.episodes().get(person)
    }

    #[inline(always)]
    pub fn episodes(&self) -> Reader<'_, Episode> {
        self.episodes.as_ref().map(PersonMap::reader).unwrap_or_default()
    }

    /// `None` if courses are not kept.
    #[inline(always)]
    pub fn course(&self, person: Person) -> Option<Course> {
        self.courses.as_ref().map(|courses| courses.get(person))
    }

    /// The log10 of their viral load, if they have any.
    pub fn load(&self, person: Person, today: Day) -> Option<f64> {
        self.course(person)?.load(self.illnesses, today, self.episode(person).last_infectious.get())
    }

    #[inline]
    pub fn fetch(&self, people: impl Iterator<Item = Person>) {
        if let Some(episodes) = &self.episodes {
            episodes.fetch(people);
        }
    }

    #[inline]
    pub fn fetch_susceptibility(&self, people: impl Iterator<Item = Person>) {
        self.protected.fetch(people);
    }

    #[inline(always)]
    pub fn counts(&mut self, today: Day) -> DayCounts {
        let timetable = &mut self.timetable;
        let (active, dead) = (timetable.active.on(today), timetable.dead.on(today));
        let infectious = self.spreaders.sources().people.len() as u32;
        DayCounts {
            susceptible: self.susceptible.into(),
            new_infections: self.new_today.into(),
            latent: (active - infectious).into(),
            infectious: infectious.into(),
            immune: (self.size - self.susceptible - self.new_today - active - dead).into(),
            dead: timetable.dead.after(today).into(),
            in_hospital: timetable.in_hospital.on(today).into(),
            total_infected: self.total_infected as f64,
            symptomatic: timetable.symptomatic.on(today).into(),
            new_onsets: timetable.new_onsets.on(today).into(),
            new_admissions: timetable.new_admissions.on(today).into(),
            new_deaths: (timetable.dead.after(today) - dead).into(),
            ..DayCounts::default()
        }
    }
}
