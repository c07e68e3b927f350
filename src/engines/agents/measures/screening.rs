//! People are tested at random.

use crate::engines::agents::authority::Authority;
use crate::random::Key;
use crate::scenario;

pub fn act(key: Key, spec: &scenario::Screening, authority: &mut Authority) {
    let (sampling, today) = (&spec.sampling, authority.today());
    if sampling.weekdays.includes(today) {
        let wanted = spec.per_day.people(authority.roster().census.count(sampling.groups));
        authority.screen_at_random(key.with(today), wanted, sampling);
    }
}
