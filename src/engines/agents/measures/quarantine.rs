//! Contacts are tested so as to leave quarantine early, every day so as to avoid it, or on listed days.

use rustc_hash::FxHashSet;

use crate::engines::agents::authority::{Appointment, Authority, Notices, Referral};
use crate::engines::agents::calendar::Calendar;
use crate::engines::agents::luck::Luck;
use crate::engines::log::FoundBy;
use crate::engines::person_map::PersonMap;
use crate::scenario::{Counted, Day, Person, Quarantine, QuarantineTests};

/// Confinement is ordered only as far as is certain and then lengthened, so that a release never
/// cuts short some other order.
#[derive(Clone)]
pub struct Courses {
    /// One for each person, however many orders they have had.
    courses: PersonMap<Option<Referral>, Vec<Option<Referral>>>,
    due: Calendar<Person>,
    appointments: Calendar<Appointment>,
}

impl Courses {
    pub fn new(horizon: Day, population: u32, is_copied: bool) -> Self {
        Self {
            courses: PersonMap::sized(population, is_copied),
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
            for &person in &freed {
                *self.courses.entry(person) = None;
            }
        }
        for mut referral in referrals {
            let earlier = self.courses.get(referral.person);
            if let Some(earlier) = earlier.filter(|earlier| earlier.last_day >= today) {
                if !spec.order.restart {
                    continue;
                }
                referral.last_day = referral.last_day.max(earlier.last_day);
                // News of an older exposure must not bring the test of the latest one forward.
                let releases = |course: &Referral| course.tests != QuarantineTests::Daily;
                if spec.from == Counted::FromExposure && releases(&earlier) && releases(&referral) {
                    referral.due = referral.due.max(earlier.due);
                }
            }
            if referral.due == today {
                *self.courses.entry(referral.person) = Some(referral);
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
        *self.courses.entry(referral.person) = Some(referral);
        self.due.add(referral.due, referral.person);
    }

    /// The tests may run out, and neither ids nor the order of referral must decide who gets one.
    fn see_all(&mut self, luck: Luck, mut people: Vec<Person>, authority: &mut Authority) {
        if people.is_empty() {
            return;
        }
        let today = authority.today();
        let may_run_short = authority.may_run_short(people.len());
        if may_run_short {
            let key = luck.current.named("quarantine tests").with(today);
            people.sort_by_cached_key(|&person| key.with(person));
        }
        // While there are tests for all, daily ones keep nobody in, and can be done together.
        let (mut together, mut their_test) = (Vec::with_capacity(people.len()), None);
        for person in people {
            let kept = self.courses.entry(person);
            let Some(course) = kept.as_mut().filter(|course| course.due == today) else { continue };
            if today < course.last_day {
                let is_plain = course.tests == QuarantineTests::Daily && !may_run_short;
                if is_plain && *their_test.get_or_insert(course.test) == course.test {
                    together.push(person);
                } else if !see(*course, authority) {
                    *kept = None;
                    continue;
                }
            }
            course.due += 1;
            if today <= course.last_day {
                self.due.add(today + 1, person);
            } else {
                *kept = None;
            }
        }
        if let Some(test) = their_test {
            authority.test_all(&together, test, FoundBy::Quarantine);
        }
    }
}

/// One evening of a course, before its last. Returns whether it goes on.
fn see(
    Referral { person, last_day, tests, test, .. }: Referral,
    authority: &mut Authority,
) -> bool {
    authority.test(person, test, FoundBy::Quarantine);
    match (tests, authority.result_of_today(person, test)) {
        (QuarantineTests::ReleaseOn(_), Some(result)) => {
            authority.keep_in_until_negative(person, result, last_day);
            return false;
        }
        (QuarantineTests::Daily, _) if !authority.may_test(person, test, FoundBy::Quarantine) => {}
        // No test could be had tonight, so they stay in tomorrow.
        _ => authority.keep_in_tomorrow(person),
    }
    true
}
