//! Immunity that is not all or nothing: against several strains, or fading by degrees.

use rustc_hash::FxHashSet;

use super::illness::Ending;
use super::model::Model;
use crate::engines::person_map::{PersonMap, StoredDay};
use crate::scenario::{Day, Person, Settings};

#[derive(Clone)]
pub struct Immunity<'a> {
    settings: &'a Settings,
    half_immune_days: Day,
    /// For each strain: the first day without whole immunity by it, or 0 if they have not had it.
    ends: Vec<PersonMap<StoredDay>>,
    /// That of each person's latest infection.
    strains: PersonMap<u8>,
    /// Those who are set aside for infection today.
    pub claimed: FxHashSet<Person>,
}

impl<'a> Immunity<'a> {
    pub fn new(model: &'a Model) -> Self {
        let (size, is_copied) = (model.community.size, model.is_filtered);
        Self {
            settings: model.settings,
            half_immune_days: model.illnesses.half_immune_days,
            ends: vec![PersonMap::sized(size, is_copied); model.settings.strains.len() + 1],
            strains: PersonMap::sized(size, is_copied),
            claimed: FxHashSet::default(),
        }
    }

    /// For an infection whose last infectious day is `last`.
    pub fn enter(&mut self, person: Person, strain: u8, last: Day, ending: Ending) {
        let end = match ending {
            Ending::ImmuneFor(days) => last + days - self.half_immune_days + 1,
            Ending::ImmuneForLife | Ending::Death(_) => Day::MAX,
        };
        *self.ends[usize::from(strain)].entry(person) = StoredDay::new(end);
        if self.ends.len() > 1 {
            *self.strains.entry(person) = strain;
        }
    }

    /// `None` unless it fades.
    pub fn half_immune_days(&self) -> Option<Day> {
        self.settings.disease.immunity_half_life_days.map(|_| self.half_immune_days)
    }

    pub fn bytes_a_person(&self) -> f64 {
        (1 + self.ends.len() * size_of::<StoredDay>()) as f64
    }

    pub fn strain_of(&self, person: Person) -> u8 {
        self.strains.get(person)
    }

    /// Whether they keep under half their immunity to every strain.
    pub fn has_lapsed(&self, person: Person, today: Day) -> bool {
        self.ends
            .iter()
            .map(|ends| ends.get(person).get())
            .all(|end| end == 0 || end + self.half_immune_days <= today)
    }

    fn escape_of(&self, strain: usize) -> f64 {
        let Settings { disease, strains, .. } = self.settings;
        strain.checked_sub(1).map_or(disease.escape, |other| strains[other].escape).get()
    }

    /// Whether someone who counts as immune can ever be infected.
    pub fn can_fail(&self) -> bool {
        self.settings.disease.immunity_half_life_days.is_some()
            || (0..self.ends.len()).any(|strain| self.escape_of(strain) > 0.0)
    }

    /// What their past infections leave of the chance that this strain infects them. The greatest protection counts.
    /// `from_before` gives the end of any whole immunity that they started with.
    pub fn chance_left(
        &self,
        person: Person,
        strain: u8,
        today: Day,
        from_before: impl Fn() -> Day,
    ) -> f64 {
        let (strain, half_life) =
            (usize::from(strain), self.settings.disease.immunity_half_life_days);
        let protection = |(had, ends): (usize, &PersonMap<StoredDay>)| {
            let end = ends.get(person).get();
            let strength = match (if (had, end) == (0, 0) { from_before() } else { end }, half_life)
            {
                (0, _) => return 0.0,
                (end, _) if today < end => 1.0,
                (end, Some(days)) => libm::exp2(-f64::from(today - end + 1) / days),
                (_, None) => 0.0,
            };
            if had == strain { strength } else { strength * (1.0 - self.escape_of(strain)) }
        };
        1.0 - self.ends.iter().enumerate().map(protection).fold(0.0, f64::max)
    }
}
