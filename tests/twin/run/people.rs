//! People, and the state that each is in.

use super::{Day, day::Run, illness::Infection, places::Place};
use super::{scenario::Group, testing::Sample, treatments::Cover, vaccination::Dose};
use std::collections::BTreeMap;

#[derive(Default)]
pub struct Person {
    pub group: usize,
    /// Their latest, in `Run::infections`.
    pub infection: Option<usize>,
    /// For each strain that they have had, the last day on which its immunity is whole.
    pub immunities: BTreeMap<usize, Day>,
    pub dies_on: Option<Day>,

    /// The last day of confinement. No order waits, so there is never a gap before it.
    pub confined_until: Day,
    /// The last day of their isolation period, obeyed or not.
    pub isolated_until: Day,
    /// The last day of a hold by `until_recovered`.
    pub held_until: Day,
    pub watched_until: Day,
    /// A treatment spares them quarantine orders through this day.
    pub excused_until: Day,
    /// Ever confirmed, or immune at the start.
    pub is_known_recovered: bool,
    /// How many they have lived through, and the last of them.
    pub confined_days: usize,
    pub last_confined_on: Day,
    /// Oldest first. One may be forgotten after the day of its result.
    pub samples: Vec<Sample>,
    /// Of `vaccination` and campaigns.
    pub doses: Vec<Dose>,
    /// For each treatment, whether they are willing.
    pub accepts: Vec<bool>,
    /// Those of one treatment never overlap.
    pub covers: Vec<Cover>,

    /// They hold the app, or read the board, whenever the share who do is above this.
    pub app_draw: f64,
    pub board_draw: f64,
    /// They refuse orders, or tests, wherever `refusers` is above this.
    pub order_draw: f64,
    pub test_draw: f64,

    /// Oldest first.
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

/// As the daily series count people. Some of the immune can still be infected.
#[derive(Clone, Copy, PartialEq)]
pub enum State {
    Susceptible,
    InfectedToday,
    Latent,
    Infectious,
    Immune,
    Dead,
}

impl<'a> Run<'a> {
    pub fn group_of(&self, person: usize) -> &'a Group {
        &self.scenario.groups[self.people[person].group]
    }

    /// Those who belong to any of `groups`, in order.
    pub fn members(&self, groups: &[usize]) -> Vec<usize> {
        let mut members = Vec::new();
        for (group, own) in self.members_by_group.iter().enumerate() {
            if groups.contains(&group) {
                members.extend(own);
            }
        }
        members.sort();
        members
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

    #[inline]
    pub fn state(&self, person: usize) -> State {
        match self.latest_infection(person) {
            _ if !self.people[person].is_alive(self.today) => State::Dead,
            Some(infection) if self.today == infection.counted_on => State::InfectedToday,
            Some(infection) if !infection.is_aborted && self.today < infection.first_infectious => {
                State::Latent
            }
            Some(infection) if !infection.is_aborted && self.today <= infection.last_infectious => {
                State::Infectious
            }
            _ if self.counts_as_immune(person) => State::Immune,
            _ => State::Susceptible,
        }
    }

    pub fn is_active(&self, person: usize) -> bool {
        matches!(self.state(person), State::Latent | State::Infectious)
    }
}
