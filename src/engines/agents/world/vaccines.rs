//! Who is vaccinated, and how well it still protects. Each group has all its doses along one keyed
//! order, so only the place reached by each day is kept.

use std::collections::BTreeSet;

use crate::contacts::Roster;
use crate::random::{Key, Permutation};
use crate::scenario::{Day, Person, Round, Vaccine};

#[derive(Clone)]
pub struct Vaccines<'a> {
    roster: Roster<'a>,
    order_key: Key,
    /// Each by the name of its campaign, as last described.
    described: Vec<(Option<String>, Vaccine)>,
    /// The first dose, the second, and so on.
    doses: Vec<Dose>,
    /// Most runs never need to look up their turns.
    dead: Vec<Person>,
    pub total: u32,
}

#[derive(Clone)]
struct Dose {
    /// For each group.
    queues: Vec<Queue>,
    /// How many of the dead have had their turns looked up.
    dead_seen: usize,
}

#[derive(Clone, Default)]
struct Queue {
    sessions: Vec<Session>,
    /// The turns still to come of people who are dead.
    forgone: BTreeSet<u32>,
}

#[derive(Clone, Copy)]
struct Session {
    /// How many had had their turn by its end.
    turns: u32,
    day: Day,
    /// An index into `described`.
    vaccine: u32,
}

impl Queue {
    fn turns_had_by(&self, day: Day) -> u32 {
        let held = &self.sessions[..self.sessions.partition_point(|session| session.day <= day)];
        held.last().map_or(0, |session| session.turns)
    }

    fn session_of(&self, turn: u32) -> Option<&Session> {
        self.sessions.get(self.sessions.partition_point(|session| session.turns <= turn))
    }
}

impl<'a> Vaccines<'a> {
    pub(super) fn new(roster: Roster<'a>, key: Key) -> Self {
        Self {
            roster,
            order_key: key.named("vaccination"),
            described: Vec::new(),
            doses: Vec::new(),
            dead: Vec::new(),
            total: 0,
        }
    }

    #[inline]
    pub(super) fn note_deaths(&mut self, people: &[Person]) {
        self.dead.extend(people);
    }

    fn index_of(&self, round: Round) -> Option<usize> {
        self.described.iter().position(|(name, _)| name.as_deref() == round.name)
    }

    /// Before any of its doses.
    pub fn describe(&mut self, round: Round) {
        match self.index_of(round) {
            Some(index) => self.described[index].1 = round.spec.vaccine,
            None => self.described.push((round.name.map(str::to_owned), round.spec.vaccine)),
        }
        let groups = self.roster.census.groups();
        let dose = || Dose { queues: vec![Queue::default(); groups], dead_seen: 0 };
        self.doses.resize_with(self.doses.len().max(round.dose), dose);
    }

    /// How many of the group's first `willing` are alive, are due this dose and have not had it.
    pub fn waiting(&mut self, round: Round, group: usize, willing: u32, today: Day) -> u32 {
        let dose = round.dose - 1;
        for index in
            std::mem::replace(&mut self.doses[dose].dead_seen, self.dead.len())..self.dead.len()
        {
            let (group, turn) = self.turn_of(self.dead[index]);
            let queue = &mut self.doses[dose].queues[group];
            if turn >= queue.turns_had_by(today) {
                queue.forgone.insert(turn);
            }
        }
        let had_the_last =
            |before: usize| self.doses[before].queues[group].turns_had_by(today - round.after_days);
        let due = dose.checked_sub(1).map_or(willing, |before| willing.min(had_the_last(before)));
        let queue = &self.doses[dose].queues[group];
        let dead = queue.forgone.len() - queue.forgone.range(due..).count();
        due.saturating_sub(queue.turns_had_by(today)) - dead as u32
    }

    /// To the next of those who are `waiting`.
    pub fn give(&mut self, round: Round, group: usize, doses: u32, today: Day) {
        let Some(vaccine) = self.index_of(round).filter(|_| doses > 0) else { return };
        let queue = &mut self.doses[round.dose - 1].queues[group];
        let mut turns = queue.turns_had_by(today) + doses;
        while queue.forgone.first().is_some_and(|&turn| turn < turns) {
            queue.forgone.pop_first();
            turns += 1;
        }
        queue.sessions.push(Session { turns, day: today, vaccine: vaccine as u32 });
        self.total = self.total.saturating_add(doses);
    }

    /// The person's group, and their place in its order.
    fn turn_of(&self, person: Person) -> (usize, u32) {
        let (group, number) = self.roster.locate(person);
        let size = self.roster.census.size_of(group);
        (group, Permutation::new(self.order_key.with(group as i64), size).position_of(number))
    }

    #[inline(always)]
    pub(super) fn are_in_use(&self) -> bool {
        !self.doses.is_empty()
    }

    pub(super) fn has_had_dose(&self, person: Person) -> bool {
        self.are_in_use() && {
            let (group, turn) = self.turn_of(person);
            self.doses[0].queues[group].session_of(turn).is_some()
        }
    }

    /// The most that any of the person's doses does `against` something today.
    #[inline(always)]
    pub(super) fn protection(
        &self,
        person: Person,
        today: Day,
        against: fn(&Vaccine) -> f64,
    ) -> f64 {
        if self.are_in_use() { self.by_best_dose(person, today, against) } else { 0.0 }
    }

    fn by_best_dose(&self, person: Person, today: Day, against: fn(&Vaccine) -> f64) -> f64 {
        let (group, turn) = self.turn_of(person);
        let by_one = |session: &Session| {
            let vaccine = &self.described[session.vaccine as usize].1;
            let strength = match (today - session.day - vaccine.delay_days, vaccine.half_life_days)
            {
                (..0, _) => 0.0,
                (days, Some(half_life)) => libm::exp2(-f64::from(days) / half_life),
                (_, None) => 1.0,
            };
            against(vaccine) * strength
        };
        let had = self.doses.iter().map_while(|dose| dose.queues[group].session_of(turn));
        had.map(by_one).fold(0.0, f64::max)
    }
}
