//! Policies that agree for their first days live those days once, and part as copies.

use super::schedule::Schedule;
use super::world::Memory;
use crate::scenario::Day;

/// Each fork takes room on the stack, so beyond this many in a row all policies part at once.
const MOST_FORKS: usize = 32;

/// Some policies, and the days that they share.
pub struct Branch {
    /// One of them, which stands for all until they part.
    pub policy: usize,
    pub last_day: Day,
    pub memory: Memory,
    /// Empty if there is only one policy. The one with the most policies is last.
    pub forks: Vec<Branch>,
}

impl Branch {
    /// The branches that share no day with each other.
    pub fn roots(schedules: &[Schedule], horizon: Day) -> Vec<Self> {
        Self::parting_after(0, &Vec::from_iter(0..schedules.len()), schedules, horizon, 0)
    }

    fn parting_after(
        day: Day,
        policies: &[usize],
        schedules: &[Schedule],
        horizon: Day,
        depth: usize,
    ) -> Vec<Self> {
        let agreed =
            |one: usize, other: usize| schedules[one].agrees_through(&schedules[other], horizon);
        let mut parts: Vec<Vec<usize>> = Vec::new();
        for &policy in policies {
            match parts.iter_mut().find(|part| depth < MOST_FORKS && agreed(part[0], policy) > day)
            {
                Some(part) => part.push(policy),
                None => parts.push(vec![policy]),
            }
        }
        parts.sort_by_key(Vec::len);
        let branch = |part: Vec<usize>| {
            let shared = part[1..].iter().map(|&other| agreed(part[0], other)).min();
            Self {
                policy: part[0],
                last_day: shared.unwrap_or(horizon),
                memory: Memory::for_all(part.iter().map(|&policy| schedules[policy].memory())),
                forks: shared.map_or(Vec::new(), |day| {
                    Self::parting_after(day, &part, schedules, horizon, depth + 1)
                }),
            }
        };
        parts.into_iter().map(branch).collect()
    }
}
