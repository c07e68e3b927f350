//! Contacts are tested so as to leave quarantine early, every day so as to avoid it, or on listed days.

use rustc_hash::FxHashSet;

use crate::engines::agents::authority::{Appointment, Authority, Notices, Referral};
use crate::engines::agents::calendar::{Calendar, Horizon};
use crate::engines::agents::luck::Luck;
use crate::engines::log::FoundBy;
use crate::engines::person_map::{PersonMap, StoredDay};
use crate::recycled::List;
use crate::scenario::{Counted, Day, Person, Quarantine, QuarantineTests, TestChoice};

/// The default is none, since it ended before the first day.
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Course {
    /// The evening of the next test.
    due: StoredDay,
    last_day: StoredDay,
    /// One more than the index of its type, or 0.
    test: u16,
    is_daily: u16,
}

impl Course {
    fn of(referral: Referral) -> Self {
        Self {
            due: StoredDay::new(referral.due),
            last_day: StoredDay::new(referral.last_day),
            test: referral.test.map_or(0, |test| test as u16 + 1),
            is_daily: (referral.tests == QuarantineTests::Daily).into(),
        }
    }

    fn test(self) -> TestChoice {
        usize::from(self.test).checked_sub(1)
    }

    fn is_daily(self) -> bool {
        self.is_daily != 0
    }
}

/// Confinement is ordered only as far as is certain and then lengthened, so that a release never
/// cuts short some other order.
#[derive(Clone)]
pub struct Courses {
    /// One for each person, however many orders they have had.
    courses: PersonMap<Course>,
    due: Calendar<Person>,
    appointments: Calendar<Appointment>,
}

impl Courses {
    pub fn new(horizon: Horizon, population: u32) -> Self {
        Self {
            courses: PersonMap::sized(population, horizon.is_copied),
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
        let (today, mut starting) = (authority.today(), List::spare());
        if !freed.is_empty() {
            let freed = FxHashSet::from_iter(freed);
            referrals.retain(|referral| !freed.contains(&referral.person));
            for &person in &freed {
                if self.courses.get(person).last_day.get() > 0 {
                    *self.courses.entry(person) = Course::default();
                }
            }
        }
        for &referral in referrals.iter() {
            let (mut course, kept) = (Course::of(referral), self.courses.entry(referral.person));
            if kept.last_day.get() >= today {
                if !spec.order.restart {
                    continue;
                }
                course.last_day = course.last_day.max(kept.last_day);
                // News of an older exposure must not bring the test of the latest one forward.
                if spec.from == Counted::FromExposure && !kept.is_daily() && !course.is_daily() {
                    course.due = course.due.max(kept.due);
                }
            }
            *kept = course;
            match course.due.get() {
                due if due == today => starting.push(referral.person),
                due => self.due.add(due, referral.person),
            }
        }
        self.see_all(luck, starting, authority);
        for later in appointments.extract_if(.., |appointment| appointment.day > today) {
            self.appointments.add(later.day, later);
        }
        self.test_on_listed_day(luck, &mut appointments, authority);
    }

    #[inline]
    pub fn test_those_due(&mut self, luck: Luck, authority: &mut Authority) {
        if !self.due.is_empty_on(authority.today()) {
            let due = self.due.take(authority.today());
            self.see_all(luck, due, authority);
        }
        let mut listed = self.appointments.take(authority.today());
        self.test_on_listed_day(luck, &mut listed, authority);
    }

    #[inline]
    fn test_on_listed_day(
        &mut self,
        luck: Luck,
        due: &mut Vec<Appointment>,
        authority: &mut Authority,
    ) {
        if due.is_empty() {
            return;
        }
        if authority.may_run_short(due.len()) {
            let key = luck.current.named("listed tests").with(authority.today());
            due.sort_by_cached_key(|appointment| key.with(appointment.person));
        }
        for appointment in due.drain(..) {
            authority.test(appointment.person, appointment.test, FoundBy::Quarantine);
            if let Some(next) = appointment.next() {
                self.appointments.add(next.day, next);
            }
        }
    }

    /// The tests may run out, and neither ids nor the order of referral must decide who gets one.
    fn see_all(&mut self, luck: Luck, mut people: List<Person>, authority: &mut Authority) {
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
        let (mut together, mut their_test) = (List::spare(), None);
        for &person in people.iter() {
            let course = self.courses.entry(person);
            if course.due.get() != today {
                continue;
            }
            let mut goes_on = today <= course.last_day.get();
            if today < course.last_day.get() {
                let is_plain = course.is_daily() && !may_run_short;
                if is_plain && *their_test.get_or_insert(course.test()) == course.test() {
                    together.push(person);
                } else {
                    goes_on = see(person, *course, authority);
                }
            }
            if goes_on {
                course.due = StoredDay::new(today + 1);
                self.due.add(today + 1, person);
            } else {
                *course = Course::default();
            }
        }
        if let Some(test) = their_test {
            authority.test_all(&together, test, FoundBy::Quarantine);
        }
    }
}

/// One evening of a course, before its last. Returns whether it goes on.
fn see(person: Person, course: Course, authority: &mut Authority) -> bool {
    let test = course.test();
    authority.test(person, test, FoundBy::Quarantine);
    match (course.is_daily(), authority.result_of_today(person, test)) {
        (false, Some(result)) => {
            authority.keep_in_until_negative(person, result, course.last_day.get());
            return false;
        }
        (true, _) if !authority.may_test(person, test, FoundBy::Quarantine) => {}
        // No test could be had tonight, so they stay in tomorrow.
        _ => authority.keep_in_tomorrow(person),
    }
    true
}
