//! Who is tested and when, how soon results come, and how many tests there are.

use super::phrases::{when, within};
use super::wording::Wording;
use crate::report::numbers::{listed, percent, plain};
use crate::scenario::{Amount, Day, Purpose, Routine, Sampling, TestChoice, Week, spoken_name};

const WEEKDAYS: [&str; 7] =
    ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

impl Wording<'_> {
    pub fn screening(&self) -> Option<String> {
        let spec =
            self.policy.screening.as_ref().filter(|spec| spec.per_day.exact(1_000_000) > 0.0)?;
        let whom = match (spec.per_day, self.groups(spec.sampling.groups)) {
            (Amount::Count(1), None) => "one person".to_owned(),
            (Amount::Count(count), groups) => {
                format!("{} {}", plain(count.into()), groups.unwrap_or(self.people()))
            }
            (Amount::Percent(share), groups) => {
                format!("{} of {}", percent(share / 100.0), groups.unwrap_or(self.people()))
            }
        };
        let sessions = self.on_days(spec.sampling.weekdays);
        Some(format!("test {whom} at random {sessions}{}", self.sampled(&spec.sampling)))
    }

    pub fn routine(&self, spec: &Routine) -> String {
        let (week, every) = (spec.sampling.weekdays, spec.every_days);
        let turn =
            if every == 7 { "once a week".to_owned() } else { format!("every {every} days") };
        let timetable = match every {
            _ if every <= shortest_gap(week) => self.on_days(week),
            _ if week == Week::EVERY_DAY => turn,
            _ => format!("{turn}, or at the next session (held {})", self.on_days(week)),
        };
        format!(
            "test {} {timetable}{}{}",
            self.groups(spec.sampling.groups).unwrap_or("everyone".to_owned()),
            self.sampled(&spec.sampling),
            when(spec.while_awaiting, ", even those who await a result")
        )
    }

    /// Each type once.
    fn tests_used(&self) -> Vec<TestChoice> {
        let mut used = self.policy.tests_used();
        used.sort_unstable();
        used.dedup();
        used
    }

    pub fn turnaround(&self) -> Option<String> {
        let of_test = |test: TestChoice| match test.map(|index| &self.settings.test_types[index]) {
            Some(test) => (spoken_name(&test.name), within(&test.quality.delay_days)),
            None => ("other", within(&self.policy.tests.quality.delay_days)),
        };
        let all = Vec::from_iter(self.tests_used().into_iter().rev().map(of_test));
        let (_, first) = all.first().filter(|_| self.counts_days())?;
        if all.iter().all(|(_, wait)| wait == first) {
            return Some(format!("get test results {first}"));
        }
        let each = Vec::from_iter(all.iter().map(|(name, wait)| format!("{name} results {wait}")));
        Some(format!("get {}", listed(&each)))
    }

    pub fn limits_on_tests(&self) -> Option<String> {
        let (policy, used) = (self.policy, self.tests_used());
        let types = used.iter().flatten().map(|&index| &self.settings.test_types[index]);
        let limits = types
            .filter_map(|test| {
                Some(format!("{} tests to {}", spoken_name(&test.name), self.count(test.capacity?)))
            })
            .chain(policy.tests.capacity.map(|most| format!("all tests to {}", self.count(most))));
        let limits =
            Some(Vec::from_iter(limits)).filter(|all| !all.is_empty() && !used.is_empty())?;
        let samplings = policy.routine_tests.iter().map(|spec| &spec.sampling);
        let has_morning = samplings
            .chain(policy.screening.as_ref().map(|spec| &spec.sampling))
            .any(|one| one.before_contacts)
            || policy
                .self_report
                .as_ref()
                .is_some_and(|spec| spec.needs_test && spec.before_contacts);
        let order = policy.tests.priority.map(|purpose| match purpose {
            Purpose::SelfReport => "people with symptoms",
            Purpose::Quarantine => "contacts under an order",
            Purpose::Screening => "routine and random tests",
            Purpose::Tracing => "newly traced contacts",
        });
        let first = when(has_morning, "the morning's tests, then ");
        Some(format!(
            "limit {} a day{}",
            listed(&limits),
            when(
                policy.tests_used().len() > 1,
                format!(" (first {first}{})", order.join(", then "))
            )
        ))
    }

    fn sampled(&self, sampling: &Sampling) -> String {
        let pools =
            (sampling.pool_size > 1).then(|| format!(", in pools of {}", sampling.pool_size));
        format!(
            "{}{}{}{}",
            self.with(sampling.test),
            pools.unwrap_or_default(),
            when(sampling.before_contacts, ", first thing in the morning"),
            when(self.is_limited(sampling.test), ", as far as the day's tests go")
        )
    }

    fn on_days(&self, week: Week) -> String {
        let first = self
            .settings
            .start_date
            .map_or(0, |date| Day::from(date.weekday().to_monday_zero_offset()));
        let chosen = (0..7).filter(|weekday| week.includes((weekday + 7 - first) % 7 + 1));
        match Vec::from_iter(chosen.map(|weekday| WEEKDAYS[weekday as usize]))[..] {
            [_, _, _, _, _, _, _] => "every day".to_owned(),
            [.., "Friday"]
                if (0..5).all(|weekday| week.includes((weekday + 7 - first) % 7 + 1)) =>
            {
                "every weekday".to_owned()
            }
            ref names => format!("every {}", listed(names)),
        }
    }
}

/// The fewest days from one session to the next. Anyone due as often is due at every session.
fn shortest_gap(week: Week) -> Day {
    let sessions = Vec::from_iter((1..=14).filter(|&day| week.includes(day)));
    sessions.windows(2).map(|pair| pair[1] - pair[0]).min().unwrap_or(1)
}
