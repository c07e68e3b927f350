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
    if !is_shuffled && turns == period {
        return authority.screen(people.iter(), u32::MAX, sampling, *while_awaiting);
    }
    let rota = Permutation::new(luck.lasting.named("routine tests").named(name), people.count);
    let places = turns * people.count.div_ceil(period);
    let order =
        Permutation::new(luck.current.named("routine tests").named(name).with(today), places);
    let some_due = |first: u32| {
        let mut due = Vec::from_iter(first..places.min(first + AT_ONCE));
        if is_shuffled {
            order.replace(&mut due);
        }
        for index in &mut due {
            *index = *index / turns * period + (today as u32 - 1 - *index % turns) % period;
        }
        due.retain(|&position| position < people.count);
        rota.replace(&mut due);
        due
    };
    let due = (0..places).step_by(AT_ONCE as usize).flat_map(some_due);
    authority.screen(due.map(|number| people.person(number)), u32::MAX, sampling, *while_awaiting);
}
