//! The community as it truly is. No measure is ever handed it: they act through the authority.

pub mod arrivals;
mod chosen;
mod closures;
mod conditions;
mod confinement;
mod confirmations;
mod course;
mod epidemic;
mod groups;
mod illness;
mod immunity;
mod infectiousness;
mod lists;
mod meetings;
mod memory;
mod model;
mod observed;
mod prior_immunity;
mod protection;
mod recollection;
mod reproduction;
mod sickening;
mod spreaders;
mod start;
mod strain_tally;
mod timetable;
mod timing;
pub mod transmission;
mod treatments;
mod vaccines;
mod viral_load;

use rustc_hash::FxHashMap;

pub use closures::Place;
pub use conditions::LayerRules;
pub use confinement::Order;
pub use epidemic::Episode;
pub use memory::{LookBack, Memory};
pub use model::Model;
pub use recollection::{Contact, Enquiry, Recollection};
pub use viral_load::LONGEST_SHEDDING;

use crate::contacts::{Drawn, Roster};
use crate::engines::agents::calendar::Horizon;
use crate::engines::daily::DayCounts;
use crate::engines::drift::Drift;
use crate::engines::log::{FoundBy, Infection};
use crate::engines::outcome::{Outcome, Outcomes};
use crate::engines::process::Ledger;
use crate::engines::run::Series;
use crate::random::Key;
use crate::scenario::{Day, Person};
use closures::Closures;
use conditions::History;
use confinement::Confinements;
use epidemic::Epidemic;
use groups::GroupTally;
use reproduction::Reproduction;
use strain_tally::StrainTally;
use treatments::Treatments;
use vaccines::Vaccines;

const MOST_CROWDING: f64 = 100.0;

#[derive(Clone)]
pub struct World<'a> {
    pub today: Day,
    pub size: u32,
    pub roster: Roster<'a>,
    pub closures: Closures,
    pub vaccines: Vaccines<'a>,
    /// Only if anyone can have one.
    treatments: Option<Box<Treatments<'a>>>,
    pub epidemic: Epidemic<'a>,
    pub confinements: Confinements,
    /// Empty unless the run is fitted, or carries on from a fit.
    pub ledger: Ledger,
    drift: Drift,
    first_cases_key: Key,
    model: &'a Model<'a>,
    drawn: &'a Drawn<'a>,
    history: History<'a>,
    import_key: Key,
    imported: u64,
    transmitted: u64,
    reproduction: Reproduction,
    log: Option<Log>,
    by_group: GroupTally<'a>,
    /// Empty if there is only one, or in a filter.
    by_strain: Vec<StrainTally>,
    anyone_dies: bool,
}

pub struct Tallies<'a>(Reproduction, GroupTally<'a>, Vec<StrainTally>);

#[derive(Clone, Default)]
struct Log {
    infections: Vec<Infection>,
    /// By person and infection number, an index into `infections`.
    rows: FxHashMap<(Person, u16), usize>,
}

impl<'a> World<'a> {
    /// Before the first cases.
    pub fn new(
        model: &'a Model,
        memory: Memory,
        horizon: Horizon,
        drawn: &'a Drawn,
        luck: Key,
    ) -> Self {
        let (size, last_day) = (model.community.size, horizon.last_day);
        let (may_stop, pause) = (model.stop_at.is_some(), model.settings.days);
        let mut world = Self {
            today: 0,
            size,
            roster: drawn.roster(),
            closures: Closures::new(last_day),
            vaccines: Vaccines::new(drawn.roster(), luck),
            treatments: (memory.treats || model.settings.population.vaccine.is_some())
                .then(|| Box::new(Treatments::new(model, drawn.roster(), luck))),
            epidemic: Epidemic::new(model, memory, horizon, luck),
            confinements: Confinements::new(
                size,
                last_day,
                memory.look_back.days(),
                model.is_filtered,
                memory.treats,
            ),
            ledger: if model.is_fitted { Ledger::new(model.settings) } else { Ledger::default() },
            drift: Drift::new(&model.settings.disease, luck),
            first_cases_key: luck.named("first cases"),
            model,
            drawn,
            history: History::new(model.era(drawn, luck)),
            import_key: luck.named("imports"),
            imported: 0,
            transmitted: 0,
            reproduction: Reproduction::new(
                last_day,
                !model.is_filtered,
                may_stop || pause < last_day,
            ),
            log: model.log_infections.then(Log::default),
            by_group: GroupTally::new(
                &model.community.files.attributes,
                drawn.roster(),
                horizon,
                (may_stop, pause),
            ),
            by_strain: (model.settings.strain_names().filter(|_| !model.is_filtered))
                .map(|_| StrainTally::new(last_day))
                .collect(),
            anyone_dies: model.illnesses.can_kill(),
        };
        world.keep_only(memory);
        world
    }

    /// From tomorrow on.
    pub fn change_luck(&mut self, luck: Key) {
        self.history.change_era(self.model.era(self.drawn, luck));
        let settings = self.model.settings;
        if settings.population.imports.is_some() || !settings.strains.is_empty() {
            self.import_key = luck.named("imports");
        }
        self.drift.change_luck(luck);
        if self.today < self.model.start.first.day {
            self.first_cases_key = luck.named("first cases");
        }
        self.epidemic.change_luck(luck);
    }

    /// Stops keeping what is not in `memory`.
    pub fn keep_only(&mut self, memory: Memory) {
        self.epidemic.keep_only(memory);
        self.treatments.take_if(|given| !memory.treats && given.protect_nobody());
        self.confinements.look_back = memory.look_back.days();
        if !(memory.is_watched && (memory.tests || memory.reaches_others)) {
            self.history.forget_the_past();
        }
    }

    pub fn begin_day(&mut self) {
        self.today += 1;
        self.drift.begin_day(self.today);
        self.epidemic.begin_day(self.today);
        self.vaccines.note_deaths(&self.epidemic.timetable.take_deaths(self.today));
        self.by_group.begin_day(self.today);
        self.treatments.iter_mut().for_each(|treatments| treatments.begin_day());
    }

    /// Whether nobody is, or can again be, infected. A strain that is yet to come must change nothing before it does.
    pub fn is_outbreak_over(&mut self) -> bool {
        let first = self.model.start.first;
        let are_to_come = self.today <= first.day && first.infectious + first.exposed > 0;
        self.model.settings.population.imports.is_none()
            && !are_to_come
            && self.epidemic.active_on(self.today) == 0
    }

    /// Whether all days from tomorrow on will be alike, unless the authority acts.
    pub fn is_at_rest(&mut self) -> bool {
        self.is_outbreak_over()
            && self.model.settings.strains.iter().all(|strain| strain.arrival.0 < self.today)
            && self.confinements.are_steady_after(self.today)
            && self.closures.are_steady_after(self.today)
            && self.epidemic.is_at_rest(self.today)
    }

    /// Once each morning.
    pub fn set_conditions(&mut self, layers: &'a [LayerRules], lockdown: f64) {
        self.history.begin_day(self.today, layers, lockdown);
    }

    /// Once the morning's orders are given.
    #[inline]
    pub fn set_crowding(&mut self) {
        if self.history.present.layers.iter().any(|layer| layer.steady_rate) {
            let away = self.epidemic.dead_on(self.today) + self.confinements.counts(self.today).0;
            let others = f64::from(self.size - away) - 1.0;
            let crowding = if others < 1.0 { 1.0 } else { f64::from(self.size - 1) / others };
            self.history.set_crowding(self.today, crowding.min(MOST_CROWDING));
        }
    }

    /// Decides when tests can see this infection of the person's.
    pub fn detectable_key(&self, person: Person, episode: Episode) -> Key {
        self.history
            .on(episode.infected_on.get())
            .era
            .detectable()
            .with(person)
            .with(episode.number)
    }

    /// For the transmission log.
    pub fn note_found(&mut self, person: Person, infection: u16, found_by: FoundBy) {
        if let Some(log) = &mut self.log
            && let Some(&row) = log.rows.get(&(person, infection))
        {
            log.infections[row].found.get_or_insert((self.today, found_by));
        }
    }

    #[inline(always)]
    fn is_dead_on(&self, person: Person, day: Day) -> bool {
        self.anyone_dies && self.epidemic.episode(person).is_dead_on(day)
    }

    #[inline(always)]
    pub fn is_alive(&self, person: Person) -> bool {
        !self.is_dead_on(person, self.today)
    }

    /// `is_alive`, for a loop.
    #[inline(always)]
    pub fn liveness(&self) -> impl Fn(Person) -> bool {
        let (episodes, anyone_dies, today) =
            (self.epidemic.episodes(), self.anyone_dies, self.today);
        #[inline(always)]
        move |person| !(anyone_dies && episodes.get(person).is_dead_on(today))
    }

    /// Says who is about to be dealt with. It changes only the speed.
    #[inline]
    pub fn fetch(&self, people: impl Iterator<Item = Person> + Clone) {
        self.epidemic.fetch(people.clone());
        self.confinements.fetch(people);
    }

    /// What says whether someone is alive and not confined, on a day within the look-back.
    #[inline(always)]
    pub fn presence(&self) -> impl Fn(Person, Day) -> bool {
        let (is_confined, episodes) = (self.confinements.reader(), self.epidemic.episodes());
        let anyone_dies = self.anyone_dies;
        #[inline(always)]
        move |person, day| {
            !(is_confined(person, day) | (anyone_dies && episodes.get(person).is_dead_on(day)))
        }
    }

    /// Confined today, or by an order obeyed earlier this evening.
    #[inline(always)]
    pub fn is_confined(&self, person: Person) -> bool {
        self.confinements.last_day(person) >= self.today
    }

    /// Keeps someone who obeys an order in from tomorrow through `last`, if they are not already.
    #[inline(always)]
    pub fn confine(&mut self, person: Person, last: Day) {
        self.confine_after_look_up(person, last, self.epidemic.episode(person));
    }

    /// The same, given their latest infection.
    #[inline(always)]
    pub fn confine_after_look_up(&mut self, person: Person, last: Day, episode: Episode) {
        let added = self.confinements.extend(person, self.today, last, episode);
        self.by_group.note_confinement(person, added, 1);
    }

    /// The same for very many, on several cores. False, with nothing done, if one core should do it.
    pub fn confine_by_ranges<T: Sync>(
        &mut self,
        orders: (&[&[T]], impl Fn(&T) -> Order + Sync),
        restart: bool,
    ) -> bool {
        let rules = (restart, self.by_group.is_kept());
        let Some(added) = self.confinements.extend_by_ranges(orders, self.today, rules) else {
            return false;
        };
        for (person, days) in added.into_iter().flatten() {
            self.by_group.note_confinement(person, days, 1);
        }
        true
    }

    /// The same as `confine` from this morning, and for today at least.
    pub fn confine_at_once(&mut self, person: Person, last: Day) {
        let (today, episode) = (self.today, self.epidemic.episode(person));
        let added = self.confinements.extend(person, today - 1, last.max(today), episode);
        self.by_group.note_confinement(person, added, 1);
    }

    /// Frees someone after `last`, which is today or later.
    pub fn release(&mut self, person: Person, last: Day) {
        let taken_away = self.confinements.shorten(person, last, self.epidemic.episode(person));
        self.by_group.note_confinement(person, taken_away, -1);
    }

    /// What the person's group makes of the chance that an order is obeyed.
    #[inline]
    pub fn adherence_of(&self, person: Person) -> f64 {
        if !self.model.adherence_differs {
            return 1.0;
        }
        self.model.settings.groups[self.roster.group_of(person)].adherence.get()
    }

    #[inline(always)]
    pub fn counts(&mut self) -> DayCounts {
        let (confined, confined_uninfected) = self.confinements.counts(self.today);
        DayCounts {
            confined: confined.into(),
            confined_uninfected: confined_uninfected.into(),
            lockdown: self.history.present.lockdown,
            vaccinated: self.vaccines.total.into(),
            closed: self.closures.count(self.today).into(),
            doses: self.treatments.as_ref().map_or(0.0, |treatments| treatments.doses_today()),
            ..self.epidemic.counts(self.today)
        }
    }

    /// For a run that ends today, before its last day.
    pub fn stop(&mut self) {
        self.reproduction.stop_after(self.today);
        self.by_group.stop_after(self.today);
        self.ledger.stand_still(self.model.settings, self.today);
    }

    /// Like `stop`, on the scenario's last day, for a run that will go on. Returns what is then needed
    /// again. The transmission log ends here.
    pub fn pause(&mut self) -> Tallies<'a> {
        let tallies =
            Tallies(self.reproduction.clone(), self.by_group.pause(), self.by_strain.clone());
        self.reproduction.stop_after(self.today);
        tallies
    }

    pub fn resume(&mut self, tallies: Tallies<'a>) {
        Tallies(self.reproduction, self.by_group, self.by_strain) = tallies;
    }

    /// Adds the outcomes that do not follow from the daily counts.
    pub fn add_outcomes(&mut self, outcomes: &mut Outcomes) {
        let (today, timetable) = (self.today, &mut self.epidemic.timetable);
        outcomes[Outcome::R] = self.reproduction.estimate();
        outcomes[Outcome::Symptomatic] = timetable.new_onsets.through(today).into();
        outcomes[Outcome::Hospitalised] = timetable.new_admissions.through(today).into();
        outcomes[Outcome::Deaths] = timetable.dead.after(today).into();
        outcomes[Outcome::GrowthRate] = self.reproduction.growth_rate();
        outcomes[Outcome::Imported] = self.imported as f64;
        outcomes[Outcome::Transmissions] = self.transmitted as f64;
        if let Some(treatments) = &self.treatments {
            outcomes[Outcome::Aborted] = treatments.aborted as f64;
        }
    }

    /// What the group has had of the thing with this key in `costs`.
    pub fn count_in_group(&self, group: usize, price: &str) -> u64 {
        self.by_group.priced_count(group, price)
    }

    pub fn doses_of(&self, treatment: usize) -> u64 {
        self.treatments.as_ref().map_or(0, |treatments| treatments.doses_of(treatment))
    }

    /// The totals of each strain in turn, and their daily series.
    pub fn take_strains(&mut self) -> (Vec<f64>, Vec<Series>) {
        let (tallies, today) = (std::mem::take(&mut self.by_strain), self.today);
        let totals = tallies.iter().flat_map(|tally| tally.totals(today)).collect();
        let named = tallies.into_iter().zip(self.model.settings.strain_names());
        (totals, named.flat_map(|(tally, name)| tally.into_series(name, today)).collect())
    }

    /// The counts by group, and the transmission log.
    pub fn take_details(&mut self) -> (Vec<u64>, Vec<Infection>) {
        (self.by_group.counts(), self.log.take().map(|log| log.infections).unwrap_or_default())
    }
}
