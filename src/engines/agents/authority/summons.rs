//! Quarantine for many contacts at once. It does just what `quarantine` would do to each in turn,
//! but finds out first who obeys: that changes nothing, so all cores can share the work.

use super::Authority;
use crate::engines::agents::world::{Contact, Episode, Order};
use crate::engines::person_map::FETCHED_AT_ONCE;
use crate::random::Key;
use crate::recycled::{List, recycled};
use crate::scenario::{Day, Person};

/// The orders that follow from one case or closure.
#[derive(Clone, Copy)]
pub struct Summons {
    /// With a person, that of their one order.
    pub key: Key,
    /// It replaces the usual.
    pub adherence: Option<f64>,
    /// They get no order.
    pub case: Option<Person>,
}

#[derive(Clone, Copy, Default)]
struct Obeyed {
    contact: Contact,
    last_day: Day,
    episode: Episode,
}

recycled!(Obeyed);

/// What has come of some summonses, before anyone is confined.
pub(super) struct Replies {
    reached: u64,
    obeyed: List<Obeyed>,
}

impl Replies {
    pub fn new() -> Self {
        Self { reached: 0, obeyed: List::spare() }
    }
}

impl Authority<'_, '_> {
    /// Each who can be approached counts as traced, and is ordered into quarantine.
    pub fn quarantine_all(&mut self, contacts: &[Contact], summons: Summons) {
        let mut replies = Replies::new();
        self.summon(contacts, summons, &mut replies);
        self.look_up(&mut replies);
        self.confine_all(&[replies]);
    }

    #[inline]
    pub(super) fn summon(&self, contacts: &[Contact], summons: Summons, replies: &mut Replies) {
        let (rules, today, first) = (&self.rules.quarantine, self.today(), replies.obeyed.len());
        let (register, is_alive) = (self.records.register.reader(), self.world.liveness());
        replies.obeyed.resize(first + contacts.len(), Obeyed::default());
        let (room, mut count, mut reached) = (&mut replies.obeyed[first..], 0, 0);
        // Nothing here branches on a draw, since that would often be mispredicted.
        for &contact in contacts {
            let (person, key) = (contact.person, summons.key.with(contact.person));
            let is_reached = (summons.case != Some(person))
                & (register.get(person).isolated_through.get() <= today)
                & is_alive(person);
            let obeys = !self.is_spared(person)
                & self.obeys(person, &rules.order, summons.adherence, key)
                & self.can_lengthen(&rules.order, person);
            (room[count].contact, room[count].last_day) =
                (contact, rules.last_day(contact, today, key));
            count += usize::from(is_reached & obeys);
            reached += u64::from(is_reached);
        }
        replies.obeyed.truncate(first + count);
        replies.reached += reached;
    }

    /// After the last summons.
    #[inline]
    pub(super) fn look_up(&self, replies: &mut Replies) {
        let episodes = self.world.epidemic.episodes();
        for obeyed in replies.obeyed.iter_mut() {
            obeyed.episode = episodes.get(obeyed.contact.person);
        }
    }

    pub(super) fn confine_all(&mut self, all: &[Replies]) {
        let rules = &self.rules.quarantine;
        self.records.traced_today += all.iter().map(|replies| replies.reached).sum::<u64>();
        if all.len() > 1 && rules.course.is_none() && rules.test_days.is_empty() {
            let parts = Vec::from_iter(all.iter().map(|replies| &replies.obeyed[..]));
            let order = |&Obeyed { contact, last_day, episode }: &Obeyed| Order {
                person: contact.person,
                last_day,
                episode,
            };
            if self.world.confine_by_ranges((&parts, order), rules.order.restart) {
                return;
            }
        }
        for some in all.iter().flat_map(|replies| replies.obeyed.chunks(FETCHED_AT_ONCE)) {
            self.world.confinements.fetch(some.iter().map(|obeyed| obeyed.contact.person));
            for &Obeyed { contact, last_day, episode } in some {
                // An earlier order of this same evening may have confined them.
                if self.can_lengthen(&rules.order, contact.person) {
                    self.start_quarantine(contact, last_day, episode);
                    self.make_appointment(contact);
                }
            }
        }
    }
}
