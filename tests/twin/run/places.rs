//! Visits, and the two measures that use them: the bulletin board and closures.

use super::scenario::policy::{Action, Closure};
use super::{Day, actions::Contact, day::Run, testing::take_due};
use std::collections::{BTreeMap, BTreeSet};

/// A place or a class.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub layer: usize,
    pub number: usize,
}

type Visit = (Day, Place);

#[derive(Default)]
pub struct Places {
    visitors: BTreeMap<Visit, Vec<usize>>,
    /// The cases that will post, and when.
    posts: Vec<(Day, usize)>,
    /// The cases confirmed since closures were last on.
    waiting: Vec<usize>,
    watches: BTreeMap<Place, Watch>,
    decisions: Vec<(Day, Decision)>,
    shut_until: BTreeMap<Place, Day>,
}

/// The count towards a place's next closure.
#[derive(Default)]
struct Watch {
    /// Each case's day of confirmation, and its visits here.
    cases: Vec<(Day, Vec<Visit>)>,
    paused_until: Day,
}

struct Decision {
    place: Place,
    last_day_shut: Day,
    /// The action is done to all who were there on these.
    visits: Vec<Visit>,
    action: Action,
}

impl Places {
    pub fn is_shut(&self, place: Place, today: Day) -> bool {
        self.shut_until.get(&place).is_some_and(|&last_day| today <= last_day)
    }

    pub fn count_shut(&self, today: Day) -> usize {
        self.shut_until.values().filter(|&&last_day| today <= last_day).count()
    }
}

impl Run<'_> {
    pub fn record_visits(&mut self, place: Place, mut crowd: Vec<usize>) {
        let today = self.today;
        crowd.retain(|&p| self.people[p].is_alive(today) && !self.people[p].is_confined(today));
        crowd.iter().for_each(|&person| self.people[person].visits.push((today, place)));
        self.places.visitors.insert((today, place), crowd);
    }

    /// Those of the `days` ending on its confirmation.
    fn visits_of(&self, case: usize, days: Day) -> Vec<Visit> {
        let case = &self.tracers.cases[case];
        let window = case.day - days + 1..=case.day;
        let visits = self.people[case.person].visits.iter();
        visits.filter(|(day, _)| window.contains(day)).copied().collect()
    }

    fn reachable_visitors(&self, visits: &[Visit]) -> Vec<Contact> {
        let found = visits.iter().flat_map(|visit @ &(day, place)| {
            self.places.visitors[visit].iter().map(move |&person| (person, day, place.layer))
        });
        Contact::gather(found.filter(|&(p, ..)| !self.people[p].is_passed_over(self.today)))
    }

    pub fn post_on_board(&mut self, new_cases: &[usize]) {
        let Some((delay_days, board)) = &self.settings.clone().policy.bulletin else {
            take_due(&mut self.places.posts, self.today);
            return;
        };
        for &case in new_cases {
            if self.dice.chance(board.cooperation) {
                self.places.posts.push((self.today + delay_days.draw(&mut self.dice), case));
            }
        }
        for case in take_due(&mut self.places.posts, self.today) {
            let mut posted = self.visits_of(case, board.window_days);
            posted.retain(|_| self.dice.chance(board.recall));
            for contact in self.reachable_visitors(&posted) {
                let is_reader = self.people[contact.person].board_draw < board.users;
                if is_reader && contact.person != self.tracers.cases[case].person {
                    self.warn(case, &contact, board.adherence);
                }
            }
        }
    }

    pub fn close_places(&mut self, new_cases: &[usize]) {
        if let Some(closure) = &self.settings.clone().policy.closure {
            let waiting = std::mem::take(&mut self.places.waiting);
            let late = self.tracers.caught_up(waiting, closure.catch_up_days, self.today);
            // All count before any decision, so that it covers the visits of them all.
            let counted = late
                .iter()
                .chain(new_cases)
                .flat_map(|&case| self.count_against_places(case, closure));
            for place in counted.collect::<BTreeSet<_>>() {
                self.decide_closure(place, closure);
            }
        } else {
            self.places.waiting.extend(new_cases);
        }
        for decision in self.dice.shuffled(take_due(&mut self.places.decisions, self.today)) {
            self.places.shut_until.insert(decision.place, decision.last_day_shut);
            for contact in self.dice.shuffled(self.reachable_visitors(&decision.visits)) {
                self.tally.traced += 1;
                self.act(decision.action, &contact, false);
            }
        }
    }

    /// Gives the places against which it counted.
    fn count_against_places(&mut self, case: usize, closure: &Closure) -> Vec<Place> {
        let confirmed_on = self.tracers.cases[case].day;
        let is_recent = |day: Day| day > self.today - closure.window_days;
        let mut by_place = BTreeMap::<Place, Vec<Visit>>::new();
        for (day, place) in self.visits_of(case, closure.window_days) {
            let layer = &self.settings.layers[place.layer].name;
            if closure.layer.as_ref().is_none_or(|name| name == layer) {
                by_place.entry(place).or_default().push((day, place));
            }
        }
        let mut counted = Vec::new();
        for (place, visits) in by_place {
            let watch = self.places.watches.entry(place).or_default();
            if is_recent(confirmed_on) && confirmed_on > watch.paused_until {
                watch.cases.retain(|(day, _)| is_recent(*day));
                watch.cases.push((confirmed_on, visits));
                counted.push(place);
            }
        }
        counted
    }

    fn decide_closure(&mut self, place: Place, closure: &Closure) {
        let watch = self.places.watches.entry(place).or_default();
        if watch.cases.len() >= closure.cases {
            let day = self.today + closure.delay_days;
            let last_day_shut = day + closure.days;
            watch.paused_until = last_day_shut;
            let visits = watch.cases.drain(..).flat_map(|(_, visits)| visits);
            let visits = visits.filter(|_| closure.quarantine).collect();
            let decision = Decision { place, last_day_shut, visits, action: closure.action };
            self.places.decisions.push((day, decision));
        }
    }
}
