//! People are tested in turn, to a timetable.

use crate::engines::agents::authority::Authority;
use crate::engines::agents::luck::Luck;
use crate::random::Permutation;
use crate::scenario;

/// People are looked up this many at a time, since the tests may run out.
const AT_ONCE: u32 = 256;

pub fn act(luck: Luck, routine: &scenario::Routine, authority: &mut Authority) {
    let (scenario::Routine { name, every_days, sampling, while_awaiting }, today) =
        (routine, authority.today());
    if !sampling.weekdays.includes(today) {
        return;
    }
    // The person at position p of the rota is due on days p + 1, p + 1 + every_days, ...
    let days_off =
        (1..today).rev().take_while(|&day| !sampling.weekdays.includes(day)).count() as u32;
    let (people, period) = (authority.roster().select(sampling.groups), *every_days as u32);
    let turns = period.min(days_off + 1);
    // Shuffled, so that the same people do not always miss out when tests run short, or share a pool.
    let is_shuffled = sampling.pool_size > 1 || authority.tests_left(sampling.test) < people.count;
    let is_everyones_turn = turns == period;
    let rota = Permutation::new(luck.lasting.named("routine tests").named(name), people.count);
    let places =
        if is_everyones_turn { people.count } else { turns * people.count.div_ceil(period) };
    let order =
        Permutation::new(luck.current.named("routine tests").named(name).with(today), places);
    let mut firsts = (0..places).step_by(AT_ONCE as usize);
    let list_next = |due: &mut Vec<u32>, _| {
        let Some(first) = firsts.next() else { return false };
        due.extend(first..places.min(first + AT_ONCE));
        if is_shuffled {
            order.replace(due);
        }
        if !is_everyones_turn {
            for index in &mut *due {
                *index = *index / turns * period + (today as u32 - 1 - *index % turns) % period;
            }
            due.retain(|&position| position < people.count);
            rota.replace(due);
        }
        people.replace(due);
        true
    };
    authority.screen(list_next, u32::MAX, sampling, *while_awaiting);
}
