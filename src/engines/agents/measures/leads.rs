//! Whom each case has led to so far, so that app, tracers and board add up and do not undo each other.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::engines::agents::authority::{Authority, Case};
use crate::engines::agents::world::Contact;
use crate::memory::{self, FOR_A_RUN};
use crate::random::Key;
use crate::scenario::Person;

const BYTES_A_LEAD: usize = 24;

/// What has followed for one contact of one case.
#[derive(Clone, Copy, Default)]
pub struct Lead {
    /// Just before the first order for this case that they obeyed, if there has been one.
    was_confined: Option<bool>,
    pub obeyed_app: bool,
    /// Whether the tracers have reached them as a contact, and not only as a possible source.
    pub is_in_ring: bool,
}

impl Lead {
    /// Orders them into quarantine, and says whether they obey.
    pub fn order(
        &mut self,
        contact: Contact,
        adherence: Option<f64>,
        key: Key,
        authority: &mut Authority,
    ) -> bool {
        let was_confined = self.is_confined_otherwise(contact.person, authority);
        let obeys = authority.quarantine(contact, adherence, key);
        self.was_confined =
            std::hint::select_unpredictable(obeys, Some(was_confined), self.was_confined);
        obeys
    }

    /// Whether they are confined, leaving aside what this case has done.
    pub fn is_confined_otherwise(&self, contact: Person, authority: &Authority) -> bool {
        self.was_confined.unwrap_or_else(|| authority.is_confined(contact))
    }
}

/// A file is kept only for a case that can lead to someone twice.
#[derive(Clone, Default)]
pub struct Leads {
    files: FxHashMap<Case, FxHashMap<Person, Lead>>,
}

impl Leads {
    pub fn keep_file(&mut self, case: Case) {
        memory::claim_growth(&self.files);
        self.files.entry(case).or_default();
    }

    pub fn are_kept(&self) -> bool {
        !self.files.is_empty()
    }

    /// With room for this many more.
    #[inline]
    pub fn of(&mut self, case: Case, more: usize) -> CaseLeads<'_> {
        let mut file = self.files.get_mut(&case);
        if let Some(file) = &mut file {
            memory::claim_more(more * BYTES_A_LEAD, FOR_A_RUN);
            file.reserve(more);
        }
        CaseLeads { file, unfiled: Lead::default() }
    }

    /// Drops the files of all but the cases that still have something to come.
    pub fn keep_only(&mut self, open: impl Iterator<Item = Case>) {
        if !self.files.is_empty() {
            let open: FxHashSet<Case> = open.collect();
            self.files.retain(|case, _| open.contains(case));
        }
    }
}

pub struct CaseLeads<'a> {
    file: Option<&'a mut FxHashMap<Person, Lead>>,
    unfiled: Lead,
}

impl CaseLeads<'_> {
    /// The contact counts as traced the first time only.
    #[inline]
    pub fn reach(&mut self, contact: Person, authority: &mut Authority) -> &mut Lead {
        let mut first_time = || {
            authority.count_traced();
            Lead::default()
        };
        match self.file.as_mut().map(|file| file.entry(contact)) {
            Some(Entry::Occupied(known)) => known.into_mut(),
            Some(Entry::Vacant(new)) => new.insert(first_time()),
            None => {
                self.unfiled = first_time();
                &mut self.unfiled
            }
        }
    }
}
