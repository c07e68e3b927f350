//! The people of day 0, the first cases of each strain, and imports.

use super::scenario::population::{Selection, Source};
use super::scenario::{chosen_groups, strains::FIRST};
use super::{NEVER, day::Run, illness::Cause, people::Person, treatments::Cover};

impl Run<'_> {
    pub fn populate(&mut self) {
        let (scenario, start) = (self.scenario, &self.scenario.start);
        let groups = scenario.listed_groups.clone().unwrap_or_else(|| {
            let sizes = scenario.groups.iter().map(|group| group.size).enumerate();
            self.dice.shuffled(sizes.flat_map(|(group, size)| vec![group; size]))
        });
        for group in groups {
            self.members_by_group[group].push(self.people.len());
            let dice = &mut self.dice;
            self.people.push(Person {
                group,
                app_draw: dice.uniform(),
                board_draw: dice.uniform(),
                order_draw: dice.uniform(),
                test_draw: dice.uniform(),
                accepts: scenario.treatments.iter().map(|one| dice.chance(one.uptake)).collect(),
                ..Person::default()
            });
        }
        for person in self.select(&start.immune, start.first_people.as_deref().unwrap_or(&[])) {
            let quantile = self.dice.uniform();
            self.give_immunity(person, FIRST, 0, quantile);
            self.people[person].is_known_recovered = true;
        }
        for person in self.select(&start.vaccinated, &[]) {
            let treatment = start.vaccine.expect("`population.vaccine`");
            let last = scenario.treatments[treatment].days.unwrap_or(NEVER);
            self.people[person].covers.push(Cover { treatment, given_on: 0, first: 0, last });
        }
        self.bring_first_cases();
    }

    fn select(&mut self, selection: &Selection, spared: &[usize]) -> Vec<usize> {
        let is_open = |person: &usize| !spared.contains(person);
        match selection {
            Selection::Listed(people) => people.iter().copied().filter(is_open).collect(),
            Selection::Drawn(draws) => {
                let mut chosen = Vec::new();
                for (count, groups) in draws.iter().filter(|(count, _)| *count > 0) {
                    let members = self.dice.shuffled(self.members(groups));
                    chosen.extend(members.into_iter().filter(is_open).take(*count));
                }
                chosen
            }
        }
    }

    /// Does nothing except on their day of arrival.
    pub fn bring_first_cases(&mut self) {
        let start = &self.scenario.start;
        if self.today != start.arrival_day {
            return;
        }
        let mut candidates = self.candidates(&start.first_groups, FIRST);
        candidates.retain(|person| start.first_people.as_ref().is_none_or(|p| p.contains(person)));
        let mut chosen = match start.first_people {
            Some(_) => self.dice.shuffled(candidates).into_iter(),
            None => self.protected_last(candidates, FIRST).into_iter(),
        };
        for person in chosen.by_ref().take(start.infectious) {
            self.infect(person, FIRST, Cause::InitiallyInfectious);
        }
        for person in chosen.take(start.exposed) {
            self.infect(person, FIRST, Cause::InitiallyExposed);
        }
    }

    pub fn bring_strains(&mut self) {
        let scenario = self.scenario;
        for (number, strain) in scenario.strains.iter().enumerate() {
            if strain.day == self.today {
                let groups = chosen_groups(&scenario.groups, None);
                self.infect_some(strain.first_cases, &groups, number, Cause::NewStrain);
            }
        }
    }

    pub fn import(&mut self) {
        let Some(imports) = &self.scenario.imports else { return };
        let multiplier = imports.multiplier_on(self.today);
        let batches = match imports.source {
            Source::EveryDays(days) => usize::from(self.today % days == 0),
            Source::PerDay(mean) => self.dice.poisson(mean * multiplier),
            Source::Risk(risk) => return self.expose(&imports.groups, risk * multiplier),
        };
        for _ in 0..batches {
            let strain = self.strain_of_import();
            self.infect_some(imports.batch, &imports.groups, strain, Cause::Import);
        }
    }

    fn strain_of_import(&mut self) -> usize {
        let strains = &self.scenario.strains;
        let takes_it = |&number: &usize| {
            strains[number].day <= self.today && self.dice.chance(strains[number].share_of_imports)
        };
        (0..strains.len()).rev().find(takes_it).unwrap_or(FIRST)
    }

    fn infect_some(&mut self, count: usize, groups: &[usize], strain: usize, cause: Cause) {
        let order = self.protected_last(self.candidates(groups, strain), strain);
        order.into_iter().take(count).for_each(|person| self.infect(person, strain, cause));
    }

    /// A random order, in which immunity or treatments may put someone off to the end.
    fn protected_last(&mut self, people: Vec<usize>, strain: usize) -> Vec<usize> {
        let (first, put_off): (Vec<_>, Vec<_>) =
            self.dice.shuffled(people).into_iter().partition(|&person| {
                self.dice
                    .chance((1.0 - self.immunity(person, strain)) * self.let_in(person, strain))
            });
        [first, put_off].concat()
    }

    fn expose(&mut self, groups: &[usize], risk: f64) {
        for person in self.members(groups) {
            if self.is_open_to_infection(person) && !self.people[person].is_confined(self.today) {
                let strain = self.strain_of_import();
                if self.catches(person, strain, risk) {
                    self.infect(person, strain, Cause::Import);
                }
            }
        }
    }

    /// Those who can be infected, and whose immunity to the strain is not whole.
    fn candidates(&self, groups: &[usize], strain: usize) -> Vec<usize> {
        let mut members = self.members(groups);
        members.retain(|&p| self.is_open_to_infection(p) && self.immunity(p, strain) < 1.0);
        members
    }
}
