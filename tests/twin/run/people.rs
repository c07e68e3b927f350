//! People and their illnesses.

use super::{Day, NEVER, confinement::Course, contacts::Meeting, day::Run, dice::Dice};
use super::{places::Place, scenario::Disease, testing::Sample};
use rand_distr::Gamma;
use std::ops::Range;

#[derive(Default)]
pub struct Person {
    pub group: usize,
    /// Their latest, in `Run::infections`.
    pub infection: Option<usize>,
    susceptible_from: Day,
    pub dies_on: Option<Day>,

    /// The last day of confinement. Orders start tomorrow, so there is never a gap before it.
    pub confined_until: Day,
    /// The last day of their isolation period, obeyed or not.
    pub isolated_until: Day,
    pub confined_days: usize,
    pub course: Option<Course>,
    /// Oldest first. One may be forgotten after the day of its result.
    pub samples: Vec<Sample>,
    pub vaccinated_on: Option<Day>,

    /// They hold the app, or read the board, whenever the share who do is above this.
    pub app_draw: f64,
    pub board_draw: f64,

    /// The diary, oldest first.
    pub meetings: Vec<Meeting>,
    pub visits: Vec<(Day, Place)>,
}

impl Person {
    pub fn is_alive(&self, today: Day) -> bool {
        self.dies_on.is_none_or(|day| today <= day)
    }

    /// In the evening, this includes those whom an order has just confined.
    pub fn is_confined(&self, today: Day) -> bool {
        self.confined_until >= today
    }

    /// Tests and tracing pass over the dead, and those whose isolation period covers tomorrow.
    pub fn is_passed_over(&self, today: Day) -> bool {
        !self.is_alive(today) || self.isolated_until > today
    }
}

pub struct Infection {
    pub person: usize,
    pub cause: Cause,
    pub day: Day,
    /// The day whose `new_infections` it is among. A first case may have been infected earlier.
    pub counted_on: Day,
    pub first_infectious: Day,
    pub last_infectious: Day,
    pub onset: Option<Day>,
    pub infectiousness: f64,
    pub in_hospital: Option<Range<Day>>,
    /// Shared by every type of test.
    pub detection_quantile: f64,
    pub linger_quantile: f64,
    pub confirmed: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Cause {
    InitiallyInfectious,
    InitiallyExposed,
    Import,
    /// With the source's infection.
    Contact(usize),
}

#[derive(Clone, Copy, PartialEq)]
pub enum State {
    Susceptible,
    InfectedToday,
    Latent,
    Infectious,
    Immune,
    Dead,
}

impl Run<'_> {
    pub fn populate(&mut self) {
        let scenario = self.scenario;
        let groups = scenario.listed_groups.clone().unwrap_or_else(|| {
            let sizes = scenario.groups.iter().map(|group| group.size).enumerate();
            self.dice.shuffled(sizes.flat_map(|(group, size)| vec![group; size]))
        });
        for group in groups {
            let (app_draw, board_draw) = (self.dice.uniform(), self.dice.uniform());
            self.people.push(Person { group, app_draw, board_draw, ..Person::default() });
        }
        self.bring_first_cases();
        for person in self.shuffled_susceptible().into_iter().take(scenario.initial_immune) {
            self.make_immune_after(person, 0);
        }
    }

    /// Does nothing except on their day of arrival.
    pub fn bring_first_cases(&mut self) {
        if self.today != self.scenario.arrival_day {
            return;
        }
        let mut chosen = self.shuffled_susceptible().into_iter();
        for person in chosen.by_ref().take(self.scenario.initial_infectious) {
            self.infect(person, Cause::InitiallyInfectious);
        }
        for person in chosen.take(self.scenario.initial_exposed) {
            self.infect(person, Cause::InitiallyExposed);
        }
    }

    fn shuffled_susceptible(&mut self) -> Vec<usize> {
        let mut people = self.dice.shuffled(self.everyone());
        people.retain(|&person| self.state(person) == State::Susceptible);
        people
    }

    /// Those who belong to any of `groups`.
    pub fn members(&self, groups: &[usize]) -> Vec<usize> {
        self.everyone().filter(|&person| groups.contains(&self.people[person].group)).collect()
    }

    /// The same people, in a random order that stands for the whole run.
    pub fn standing_order(&mut self, purpose: &str, groups: &[usize]) -> Vec<usize> {
        let members = self.members(groups);
        let order = self.standing_orders.entry((purpose.into(), members));
        order.or_insert_with_key(|(_, members)| self.dice.shuffled(members.clone())).clone()
    }

    pub fn latest_infection(&self, person: usize) -> Option<&Infection> {
        self.people[person].infection.map(|infection| &self.infections[infection])
    }

    pub fn state(&self, person: usize) -> State {
        match self.latest_infection(person) {
            _ if !self.people[person].is_alive(self.today) => State::Dead,
            _ if self.today >= self.people[person].susceptible_from => State::Susceptible,
            Some(infection) if self.today == infection.counted_on => State::InfectedToday,
            Some(infection) if self.today < infection.first_infectious => State::Latent,
            Some(infection) if self.today <= infection.last_infectious => State::Infectious,
            _ => State::Immune,
        }
    }

    pub fn is_active(&self, person: usize) -> bool {
        matches!(self.state(person), State::Latent | State::Infectious)
    }

    /// Draws the whole illness.
    pub fn infect(&mut self, person: usize, cause: Cause) {
        let disease = &self.scenario.disease;
        let group = &self.scenario.groups[self.people[person].group];
        let severity = 1.0 - self.protection(person, |vaccine| vaccine.against_severity);
        let dice = &mut self.dice;

        let has_symptoms = dice.chance(group.symptomatic);
        let (period, mut infectiousness) = match has_symptoms {
            true => (&disease.infectious_days, 1.0),
            false => (disease.asymptomatic_days(), disease.asymptomatic_infectiousness),
        };
        if let Some(shape) = disease.dispersion {
            infectiousness *= dice.draw(Gamma::new(shape, 1.0 / shape).unwrap());
        }
        let (latent, infectious) = (disease.latent_days.draw(dice), period.draw(dice));
        let day =
            if cause == Cause::InitiallyInfectious { self.today - latent } else { self.today };
        let (first_infectious, last_infectious) = (day + latent + 1, day + latent + infectious);
        let onset = has_symptoms.then(|| {
            first_infectious + days_to_onset(disease, group.symptomatic, latent, infectious, dice)
        });

        // One draw for admission and death, so that the gravest cases have both.
        let luck = dice.uniform();
        let in_hospital = (luck < group.hospitalised * severity).then(|| {
            let admission = first_infectious + disease.admission_delay.draw(dice);
            admission
                ..admission + disease.hospital_days.as_ref().expect("`hospital.days`").draw(dice)
        });
        self.people[person].dies_on = (luck < group.fatality * severity).then_some(last_infectious);
        self.people[person].infection = Some(self.infections.len());
        self.infections.push(Infection {
            person,
            cause,
            day,
            counted_on: self.today,
            first_infectious,
            last_infectious,
            onset,
            infectiousness,
            in_hospital,
            detection_quantile: dice.uniform(),
            linger_quantile: dice.uniform(),
            confirmed: false,
        });
        self.make_immune_after(person, last_infectious);
    }

    fn make_immune_after(&mut self, person: usize, recovery: Day) {
        let immunity = self.scenario.disease.immunity_days.as_ref();
        self.people[person].susceptible_from =
            immunity.map_or(NEVER, |days| recovery + days.draw(&mut self.dice) + 1);
    }
}

/// From the first infectious day, for someone who will have symptoms.
fn days_to_onset(disease: &Disease, share: f64, latent: Day, period: Day, dice: &mut Dice) -> Day {
    if let Some(days) = &disease.presymptomatic_days {
        days.draw_between(0, period - 1, dice)
    } else if let Some(days) = &disease.incubation_days {
        days.draw_between(latent + 1, latent + period, dice) - (latent + 1)
    } else {
        // The daily hazard adds up to `share` over the period, and this illness is in that share.
        let quantile = dice.uniform() * share;
        let begun_by = |day: Day| 1.0 - (1.0 - share).powf(f64::from(day + 1) / f64::from(period));
        (0..period).find(|&day| quantile < begun_by(day)).unwrap_or(period - 1)
    }
}
