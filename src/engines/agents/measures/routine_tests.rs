//! People are tested in turn, to a timetable.

use crate::engines::agents::authority::Authority;
use crate::engines::agents::luck::Luck;
use crate::random::{Key, Permutation};
use crate::scenario;

#[derive(Clone)]
pub struct Keys {
    rota: Key,
    order: Key,
}

impl Keys {
    pub fn new(luck: Luck) -> Self {
        Self {
            rota: luck.lasting.named("routine tests"),
            order: luck.current.named("routine tests"),
        }
    }
}

pub fn act(keys: &Keys, routine: &scenario::Routine, authority: &mut Authority) {
    let (scenario::Routine { name, every_days, sampling }, today) = (routine, authority.today());
    if !sampling.weekdays.includes(today) {
        return;
    }
    // The person at position p of the rota is due on days p + 1, p + 1 + every_days, ...
    let days_off =
        (1..today).rev().take_while(|&day| !sampling.weekdays.includes(day)).count() as u32;
    let (people, period) = (authority.roster().select(sampling.groups), *every_days as u32);
    let turns = period.min(days_off + 1);
    let rota = Permutation::new(keys.rota.named(name), people.count);
    // Shuffled, so that the same people do not always miss out when tests run short.
    let due =
        Permutation::new(keys.order.named(name).with(today), turns * people.count.div_ceil(period));
    let positions = due
        .iter()
        .map(|index| index / turns * period + (today as u32 - 1 - index % turns) % period);
    let due = positions
        .filter(|&position| position < people.count)
        .map(|position| people.person(rota.at(position)));
    authority.screen(due, u32::MAX, sampling);
}
