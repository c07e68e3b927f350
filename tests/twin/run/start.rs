//! The people of day 0, the first cases and imports.

use super::illness::{Cause, immunity_ends};
use super::people::{Person, State};
use super::scenario::population::{Selection, Source};
use super::{NEVER, day::Run, treatments::Cover};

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
            let person = &mut self.people[person];
            person.susceptible_from = immunity_ends(&scenario.disease, 0, self.dice.uniform());
            person.is_known_recovered = true;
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
        let mut candidates = self.susceptible_in(&start.first_groups);
        candidates.retain(|person| start.first_people.as_ref().is_none_or(|p| p.contains(person)));
        let mut chosen = match start.first_people {
            Some(_) => self.dice.shuffled(candidates).into_iter(),
            None => self.protected_last(candidates).into_iter(),
        };
        for person in chosen.by_ref().take(start.infectious) {
            self.infect(person, Cause::InitiallyInfectious);
        }
        for person in chosen.take(start.exposed) {
            self.infect(person, Cause::InitiallyExposed);
        }
    }

    pub fn import(&mut self) {
        let Some(imports) = &self.scenario.imports else { return };
        let multiplier = imports.multiplier_on(self.today);
        let batches = match imports.source {
            Source::EveryDays(days) => usize::from(self.today % days == 0),
            Source::PerDay(mean) => self.dice.poisson(mean * multiplier),
            Source::Risk(risk) => {
                return self.expose(self.susceptible_in(&imports.groups), risk * multiplier);
            }
        };
        if batches > 0 {
            let susceptible = self.susceptible_in(&imports.groups);
            for person in self.protected_last(susceptible).into_iter().take(batches * imports.batch)
            {
                self.infect(person, Cause::Import);
            }
        }
    }

    /// A random order, in which treatments may put someone off to the end.
    fn protected_last(&mut self, people: Vec<usize>) -> Vec<usize> {
        let (first, put_off): (Vec<_>, Vec<_>) =
            self.dice.shuffled(people).into_iter().partition(|&person| {
                self.dice.chance(self.let_through(person, |treatment| treatment.against_infection))
            });
        [first, put_off].concat()
    }

    fn expose(&mut self, people: Vec<usize>, risk: f64) {
        for person in people {
            if !self.people[person].is_confined(self.today) && self.catches(person, risk) {
                self.infect(person, Cause::Import);
            }
        }
    }

    fn susceptible_in(&self, groups: &[usize]) -> Vec<usize> {
        let mut members = self.members(groups);
        members.retain(|&person| self.state(person) == State::Susceptible);
        members
    }
}
