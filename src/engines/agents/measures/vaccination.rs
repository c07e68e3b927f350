//! People are vaccinated each morning, group by group.

use crate::engines::agents::authority::Authority;
use crate::scenario::Vaccination;

pub fn act(spec: &Vaccination, authority: &mut Authority) {
    authority.describe_vaccine(spec.vaccine);
    if authority.today() < spec.start_day {
        return;
    }
    let census = authority.roster().census;
    let everyone: Vec<usize> = (0..census.groups()).collect();
    let queues: Vec<&[usize]> =
        if spec.groups.is_empty() { vec![&everyone] } else { spec.groups.chunks(1).collect() };
    let mut doses = u64::from(spec.per_day.people(authority.population()));
    for groups in queues {
        let willing = |group| (spec.uptake.get() * f64::from(census.size_of(group))).round() as u32;
        let waiting: Vec<u64> = groups
            .iter()
            .map(|&group| willing(group).saturating_sub(authority.vaccinated_in(group)).into())
            .collect();
        // Groups that queue together share the doses in proportion to those still waiting.
        let mut in_queue: u64 = waiting.iter().sum();
        for (&group, waiting) in groups.iter().zip(waiting) {
            let given = ((doses * waiting + in_queue / 2) / in_queue.max(1)).min(waiting);
            authority.vaccinate(group, given as u32);
            (doses, in_queue) = (doses - given, in_queue - waiting);
        }
    }
}
