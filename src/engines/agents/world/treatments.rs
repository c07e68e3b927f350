//! Who has had which treatment, and on which days it protects them.

use super::chosen::Chosen;
use super::model::Model;
use crate::contacts::Roster;
use crate::engines::person_map::{PersonMap, StoredDay};
use crate::random::Key;
use crate::scenario::{Amount, Day, Person, Settings, Treatment};

/// Someone's latest course of one treatment. The default stands for none.
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Cover {
    given_on: StoredDay,
    last: StoredDay,
}

#[derive(Clone)]
struct Supply {
    covers: PersonMap<Cover>,
    doses_today: u64,
    doses: u64,
}

/// For a run in which anyone can have one.
#[derive(Clone)]
pub struct Treatments<'a> {
    settings: &'a Settings,
    size: u32,
    willing_key: Key,
    /// Those who have had `population.vaccine` before the start.
    vaccinated: Option<Chosen<'a>>,
    /// For each treatment.
    supplies: Vec<Supply>,
    pub aborted: u64,
}

impl<'a> Treatments<'a> {
    pub fn new(model: &'a Model, roster: Roster<'a>, luck: Key) -> Self {
        let (settings, size) = (model.settings, model.community.size);
        let supply =
            Supply { covers: PersonMap::sized(size, model.is_filtered), doses_today: 0, doses: 0 };
        Self {
            settings,
            size,
            willing_key: luck.named("willing to be treated"),
            vaccinated: Chosen::new(
                &model.start.vaccinated,
                roster,
                luck.named("vaccinated at the start"),
                &[],
            ),
            supplies: vec![supply; settings.treatments.len()],
            aborted: 0,
        }
    }

    pub fn begin_day(&mut self) {
        self.supplies.iter_mut().for_each(|supply| supply.doses_today = 0);
    }

    pub fn protect_nobody(&self) -> bool {
        self.vaccinated.is_none() && self.supplies.iter().all(|supply| supply.doses == 0)
    }

    fn all(&self) -> impl Iterator<Item = (usize, &'a Treatment)> + use<'a> {
        self.settings.treatments.iter().enumerate()
    }

    fn started_vaccinated(&self, person: Person) -> bool {
        self.vaccinated.as_ref().is_some_and(|vaccinated| vaccinated.contains(person))
    }

    /// The first and last day on which the person's latest course protects them.
    pub fn cover(&self, treatment: usize, person: Person) -> Option<(Day, Day)> {
        let (spec, cover) =
            (&self.settings.treatments[treatment], self.supplies[treatment].covers.get(person));
        if cover.last.get() > 0 {
            return Some((cover.given_on.get() + 1 + spec.delay_days, cover.last.get()));
        }
        let is_theirs =
            self.settings.population.vaccine == Some(treatment) && self.started_vaccinated(person);
        is_theirs.then(|| (0, spec.days.unwrap_or(Day::MAX)))
    }

    fn protects(&self, treatment: usize, person: Person, (from, through): (Day, Day)) -> bool {
        self.cover(treatment, person).is_some_and(|(first, last)| first <= through && from <= last)
    }

    /// What the person's treatments leave today of the chance that they act `against`, which is
    /// also told whether each is a vaccine.
    pub fn chance_left(
        &self,
        person: Person,
        today: Day,
        against: impl Fn(&Treatment, bool) -> f64,
    ) -> f64 {
        let strength = |(index, spec): (usize, &Treatment)| {
            let is_a_vaccine =
                spec.days.is_none() || self.settings.population.vaccine == Some(index);
            (index, against(spec, is_a_vaccine))
        };
        let acting = self.all().map(strength).filter(|&(index, strength)| {
            strength > 0.0 && self.protects(index, person, (today, today))
        });
        acting.map(|(_, strength)| 1.0 - strength).product()
    }

    /// A bit for each that can make an infection milder, and protects on any of these days.
    pub fn easing(&self, person: Person, days: (Day, Day)) -> u16 {
        let acting = self
            .all()
            .filter(|&(index, spec)| spec.softens() && self.protects(index, person, days));
        acting.fold(0, |bits, (index, _)| bits | 1 << index)
    }

    /// From the start, or by a lasting treatment before today.
    pub fn is_vaccinated(&self, person: Person, today: Day) -> bool {
        let had = |(index, spec): (usize, &Treatment)| {
            let cover = self.supplies[index].covers.get(person);
            spec.days.is_none() && cover.last.get() > 0 && cover.given_on.get() < today
        };
        self.started_vaccinated(person) || self.all().any(had)
    }

    /// Gives the doses that the person needs, if they are willing and enough are left.
    pub fn offer(&mut self, treatment: usize, person: Person, today: Day) -> bool {
        let spec = &self.settings.treatments[treatment];
        let last = spec.days.map_or(Day::MAX, |days| today + spec.delay_days + days);
        let (given_on, doses) = match self.cover(treatment, person) {
            Some((first, until)) if spec.daily && until >= today => {
                (first - 1 - spec.delay_days, last - until)
            }
            Some((_, until)) if until > today => return false,
            _ => (today, spec.course_days().unwrap_or(1)),
        };
        let (supply, doses) = (&mut self.supplies[treatment], doses.max(0) as u64);
        let fits = |limit: Option<Amount>, used: u64| {
            limit.is_none_or(|limit| used + doses <= limit.people(self.size).into())
        };
        let is_given = doses > 0
            && fits(spec.capacity, supply.doses_today)
            && fits(spec.stock, supply.doses)
            && self.willing_key.named(&spec.name).with(person).happens(spec.uptake.get());
        if is_given {
            *supply.covers.entry(person) =
                Cover { given_on: StoredDay::new(given_on), last: StoredDay::new(last) };
            supply.doses_today += doses;
            supply.doses += doses;
        }
        is_given
    }

    pub fn doses_today(&self) -> f64 {
        self.supplies.iter().map(|supply| supply.doses_today as f64).sum()
    }

    pub fn doses_of(&self, treatment: usize) -> u64 {
        self.supplies[treatment].doses
    }
}
