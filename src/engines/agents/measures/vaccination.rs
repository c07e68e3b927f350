//! People are vaccinated each morning, group by group.

use crate::engines::agents::programme::Programme;
use crate::engines::agents::world::World;

pub fn act(programme: &Programme, world: &mut World) {
    let Some(spec) = programme.policy.vaccination.as_ref() else { return };
    world.vaccines.describe(spec.vaccine);
    if world.today < spec.start_day {
        return;
    }
    let census = world.roster.census;
    let everyone: Vec<usize> = (0..census.groups()).collect();
    let queues: Vec<&[usize]> =
        if spec.groups.is_empty() { vec![&everyone] } else { spec.groups.chunks(1).collect() };
    let mut doses = u64::from(spec.per_day.people(world.size));
    for groups in queues {
        let willing = |group| (spec.uptake.get() * f64::from(census.size_of(group))).round() as u32;
        let waiting: Vec<u64> = groups
            .iter()
            .map(|&group| willing(group).saturating_sub(world.vaccines.given_to(group)).into())
            .collect();
        // Groups that queue together share the doses in proportion to those still waiting.
        let mut in_queue: u64 = waiting.iter().sum();
        for (&group, waiting) in groups.iter().zip(waiting) {
            let given = ((doses * waiting + in_queue / 2) / in_queue.max(1)).min(waiting);
            world.vaccines.give(group, given as u32, world.today);
            (doses, in_queue) = (doses - given, in_queue - waiting);
        }
    }
}
