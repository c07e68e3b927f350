//! Contacts are tested so as to leave quarantine early, every day so as to avoid it, or on listed days.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::engines::agents::authority::{Appointment, Authority, Notices, Referral};
use crate::engines::agents::calendar::Calendar;
use crate::engines::agents::luck::Luck;
use crate::engines::log::FoundBy;
use crate::scenario::{Counted, Day, Person, Quarantine, QuarantineTests};

/// Confinement is ordered only as far as is certain and then lengthened, so that a release never
/// cuts short some other order.
#[derive(Clone)]
pub struct Courses {
    /// One for each person, however many orders they have had.
    courses: FxHashMap<Person, Referral>,
    due: Calendar<Person>,
    appointments: Calendar<Appointment>,
}

impl Courses {
    pub fn new(horizon: Day) -> Self {
        Self {
            courses: FxHashMap::default(),
            due: Calendar::new(horizon),
            appointments: Calendar::new(horizon),
        }
    }

    pub fn are_at_rest(&self, today: Day) -> bool {
        self.due.is_empty_after(today) && self.appointments.is_empty_after(today)
    }

    /// Takes on this evening's referrals. Daily tests start at once.
    pub fn enrol(&mut self, luck: Luck, spec: &Quarantine, authority: &mut Authority) {
        let Some(Notices { mut referrals, mut appointments, freed }) = authority.take_notices()
        else {
            return;
        };
        let (today, mut starting) = (authority.today(), Vec::new());
        if !freed.is_empty() {
            let freed = FxHashSet::from_iter(freed);
            referrals.retain(|referral| !freed.contains(&referral.person));
            for person in &freed {
                self.courses.remove(person);
            }
        }
        for mut referral in referrals {
            let earlier = self.courses.get(&referral.person);
            if let Some(earlier) = earlier.filter(|earlier| earlier.last_day >= today) {
                if !spec.order.restart {
                    continue;
                }
                referral.last_day = referral.last_day.max(earlier.last_day);
                // News of an older exposure must not bring the test of the latest one forward.
                let releases = |course: &Referral| course.tests != QuarantineTests::Daily;
                if spec.from == Counted::FromExposure && releases(earlier) && releases(&referral) {
                    referral.due = referral.due.max(earlier.due);
                }
            }
            if referral.due == today {
                self.courses.insert(referral.person, referral);
                starting.push(referral.person);
            } else {
                self.book(referral);
            }
        }
        self.see_all(luck, starting, authority);
        for later in appointments.extract_if(.., |appointment| appointment.day > today) {
            self.appointments.add(later.day, later);
        }
        self.test_on_listed_day(luck, appointments, authority);
    }

    pub fn test_those_due(&mut self, luck: Luck, authority: &mut Authority) {
        let due = self.due.take(authority.today());
        self.see_all(luck, due, authority);
        let listed = self.appointments.take(authority.today());
        self.test_on_listed_day(luck, listed, authority);
    }

    #[inline]
    fn test_on_listed_day(
        &mut self,
        luck: Luck,
        mut due: Vec<Appointment>,
        authority: &mut Authority,
    ) {
        if !due.is_empty() && authority.may_run_short(due.len()) {
            let key = luck.current.named("listed tests").with(authority.today());
            due.sort_by_cached_key(|appointment| key.with(appointment.person));
        }
        for appointment in due {
            authority.test(appointment.person, appointment.test, FoundBy::Quarantine);
            if let Some(next) = appointment.next() {
                self.appointments.add(next.day, next);
            }
        }
    }

    fn book(&mut self, referral: Referral) {
        self.courses.insert(referral.person, referral);
        self.due.add(referral.due, referral.person);
    }

    /// The tests may run out, and neither ids nor the order of referral must decide who gets one.
    fn see_all(&mut self, luck: Luck, mut people: Vec<Person>, authority: &mut Authority) {
        if people.is_empty() {
            return;
        }
        let today = authority.today();
        if authority.may_run_short(people.len()) {
            let key = luck.current.named("quarantine tests").with(today);
            people.sort_by_cached_key(|&person| key.with(person));
        }
        for person in people {
            if let Some(course) = self.courses.get_mut(&person).filter(|course| course.due == today)
            {
                match see(*course, authority) {
                    Some(next) => {
                        *course = next;
                        self.due.add(next.due, person);
                    }
                    None => drop(self.courses.remove(&person)),
                }
            }
        }
    }
}

/// One evening of a course. Returns what is left of it.
fn see(course: Referral, authority: &mut Authority) -> Option<Referral> {
    let (Referral { person, last_day, tests, test, .. }, today) = (course, authority.today());
    if today < last_day {
        authority.test(person, test, FoundBy::Quarantine);
        match (tests, authority.result_of_today(person, test)) {
            (QuarantineTests::ReleaseOn(_), Some(result)) => {
                authority.keep_in_until_negative(person, result, last_day);
                return None;
            }
            (QuarantineTests::Daily, _)
                if !authority.may_test(person, test, FoundBy::Quarantine) => {}
            // No test could be had tonight, so they stay in tomorrow.
            _ => authority.keep_in_tomorrow(person),
        }
    }
    (today <= last_day).then_some(Referral { due: today + 1, ..course })
}
