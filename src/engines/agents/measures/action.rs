//! What tracing, a closure or a response does to one person whom it reaches.

use crate::engines::agents::authority::Authority;
use crate::engines::agents::world::Contact;
use crate::engines::log::FoundBy;
use crate::random::Key;
use crate::scenario::Care;

/// `key` is that of the one order. Someone who `has_obeyed` one for this case gets no other.
#[inline(always)]
pub fn apply(care: &Care, contact: Contact, has_obeyed: bool, key: Key, authority: &mut Authority) {
    if !care.only_quarantines() {
        apply_all(care, contact, has_obeyed, key, authority);
    } else if !has_obeyed {
        authority.quarantine(contact, None, key);
    }
}

fn apply_all(care: &Care, contact: Contact, has_obeyed: bool, key: Key, authority: &mut Authority) {
    let (action, person) = (care.action, contact.person);
    if let Some(treatment) = care.treatment_used() {
        authority.treat(contact, treatment);
    }
    if action.quarantine && !has_obeyed {
        authority.quarantine(contact, None, key);
    }
    if action.monitor {
        authority.watch(contact, key);
    }
    if !action.test {
        return;
    }
    if authority.tests_left(care.test) > 0 {
        authority.test(person, care.test, FoundBy::Tracing);
    } else if !action.quarantine
        && !has_obeyed
        && authority.can_approach(person)
        && authority.result_of_today(person, care.test).is_none()
    {
        // Watching has used the order's own draws.
        let key = if action.monitor { key.named("untested") } else { key };
        authority.quarantine(contact, None, key);
    }
}
