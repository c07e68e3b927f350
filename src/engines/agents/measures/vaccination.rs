//! People are vaccinated each morning, group by group.

use crate::engines::agents::authority::Authority;
use crate::random::{Key, hypergeometric};
use crate::scenario::Round;

pub fn act(key: Key, round: Round, authority: &mut Authority) {
    let (key, spec) = (round.name.map_or(key, |name| key.named(name)), round.spec);
    authority.describe_vaccine(round);
    if authority.today() < spec.start_day {
        return;
    }
    let census = authority.roster().census;
    let everyone: Vec<usize> = (0..census.groups()).collect();
    let queues: Vec<&[usize]> =
        if spec.groups.is_empty() { vec![&everyone] } else { spec.groups.chunks(1).collect() };
    let (key, mut doses) =
        (key.with(authority.today()), spec.per_day.people(authority.population()));
    for groups in queues {
        let willing = |group| (spec.uptake.get() * f64::from(census.size_of(group))).round() as u32;
        let waiting: Vec<u32> = groups
            .iter()
            .map(|&group| authority.awaiting_vaccine(round, group, willing(group)))
            .collect();
        // Drawn, since a rounded share would leave a small group with none day after day.
        let mut behind: u32 = waiting.iter().sum();
        for (&group, waiting) in groups.iter().zip(waiting) {
            behind -= waiting;
            let given = hypergeometric(key.with(group as i64), waiting, behind, doses);
            authority.vaccinate(round, group, given);
            doses -= given;
        }
    }
}
