//! What each measure does, in a file of its own, and the order in which they act. A measure is handed
//! today's rules, since a change may replace them, and the authority.

mod action;
mod app;
mod bulletin;
mod closure;
mod leads;
mod lockdown;
mod own;
mod quarantine;
mod response;
mod routine_tests;
mod screening;
mod self_report;
mod tracing;
mod vaccination;
mod waiting;

use super::authority::Authority;
use super::calendar::Horizon;
use super::luck::Luck;
use super::world::{LookBack, Memory, Model};
use crate::engines::daily::DayCounts;
use crate::engines::outcome::{Outcome, Outcomes};
use crate::engines::run::Series;
use crate::error::Result;
use crate::memory::{self, FOR_A_RUN};
use crate::random::Key;
use crate::recycled::List;
use crate::scenario::{Day, Policy, Purpose, Settings};

/// In all the lists that a case passes through in an evening.
const BYTES_A_CASE: f64 = 200.0;

/// A policy's measures on one day, with what they need tabulated.
pub struct Rules<'a> {
    pub policy: &'a Policy,
    self_report: Option<self_report::Rules>,
    tracing: Option<tracing::Rules>,
    bulletin: Option<bulletin::Rules>,
    lockdown: lockdown::Rules,
    own: Option<own::Rules<'a>>,
    seeks_cases_in_the_morning: bool,
}

impl<'a> Rules<'a> {
    pub fn prepare(policy: &'a Policy, settings: &'a Settings, population: u32) -> Result<Self> {
        Ok(Self {
            policy,
            self_report: policy.self_report.as_ref().map(self_report::Rules::new),
            tracing: policy.tracing.as_ref().map(|spec| tracing::Rules::new(spec, population)),
            bulletin: policy.bulletin.as_ref().map(bulletin::Rules::new),
            lockdown: lockdown::Rules::new(policy, settings, population)?,
            own: own::Rules::prepare(policy, settings)?,
            seeks_cases_in_the_morning: policy
                .self_report
                .as_ref()
                .is_some_and(|spec| spec.before_contacts)
                || policy.screening.as_ref().is_some_and(|spec| spec.sampling.before_contacts)
                || policy.routine_tests.iter().any(|spec| spec.sampling.before_contacts),
        })
    }

    pub fn act_only_on_cases(&self) -> bool {
        // Each is named, so that a new measure cannot be forgotten here.
        let Policy {
            screening,
            routine_tests,
            vaccination,
            campaigns,
            own_measure,
            own: _,
            name: _,
            self_report: _,
            tests: _,
            isolation: _,
            quarantine: _,
            tracing: _,
            app: _,
            closure: _,
            response: _,
            bulletin: _,
            lockdown: _,
        } = self.policy;
        screening.is_none()
            && routine_tests.is_empty()
            && vaccination.is_none()
            && campaigns.is_empty()
            && own_measure.is_none()
    }

    /// How far into the past any of them can ask.
    pub fn look_back(&self) -> LookBack {
        let each = [
            self.tracing.as_ref().map(tracing::Rules::look_back),
            self.bulletin.as_ref().map(bulletin::Rules::look_back),
            self.policy.app.map(|app| LookBack { window: app.window_days, ..LookBack::default() }),
            self.policy.closure.map(closure::look_back),
            self.own.as_ref().map(|_| own::LOOK_BACK),
        ];
        each.into_iter().flatten().fold(LookBack::default(), LookBack::or_longer)
    }
}

/// What the measures carry from day to day in one run.
#[derive(Clone)]
pub struct Measures {
    /// Keys are derived from it only when there is work for them, so fresh luck costs little.
    luck: Luck,
    lockdown: lockdown::Lockdown,
    self_report: self_report::SelfReport,
    courses: quarantine::Courses,
    tracing: tracing::Tracing,
    bulletin: bulletin::Bulletin,
    closure: closure::Closure,
    /// If any policy that the run may follow has one.
    response: Option<Box<response::Response>>,
    leads: leads::Leads,
    /// From the first evening of a user's own measure.
    own: Option<Box<own::Own>>,
}

impl Measures {
    pub fn new(model: &Model, horizon: Horizon, luck: Luck, memory: Memory) -> Self {
        Self {
            luck,
            lockdown: lockdown::Lockdown::default(),
            self_report: self_report::SelfReport::new(horizon),
            courses: quarantine::Courses::new(horizon, model.community.size),
            tracing: tracing::Tracing::new(horizon, memory.catch_up_days),
            bulletin: bulletin::Bulletin::new(horizon),
            closure: closure::Closure::new(horizon, memory.catch_up_days),
            response: memory.responds.then(|| Box::new(response::Response::new(horizon))),
            leads: leads::Leads::default(),
            own: None,
        }
    }

    pub fn change_luck(&mut self, key: Key) {
        self.luck.current = key;
    }

    /// Whether nothing is under way.
    pub fn are_at_rest(&self, today: Day) -> bool {
        let Self {
            self_report,
            courses,
            tracing,
            bulletin,
            closure,
            response,
            luck: _,
            lockdown: _,
            leads: _,
            // Its lockdown ends with the outbreak.
            own: _,
        } = self;
        self_report.is_at_rest(today)
            && courses.are_at_rest(today)
            && closure.is_at_rest(today)
            && response.as_ref().is_none_or(|response| response.is_at_rest(today))
            && tracing.open_cases(today).chain(bulletin.open_cases(today)).next().is_none()
    }

    pub fn lockdown_level(&mut self, rules: &Rules, known_cases: u32, today: Day) -> f64 {
        let level = self.lockdown.level(&rules.lockdown, known_cases);
        self.own.as_ref().map_or(level, |own| own.lockdown_on(today).max(level))
    }

    pub fn morning(&mut self, rules: &Rules, authority: &mut Authority) {
        for round in rules.policy.rounds_of_vaccine() {
            vaccination::act(self.luck.current.named("doses"), round, authority);
        }
        if rules.seeks_cases_in_the_morning || authority.has_worked_mornings() {
            authority.receive_results();
            self.self_report.act(self.luck, rules.self_report.as_ref(), authority);
            self.screen(rules.policy, authority);
        }
    }

    /// What `memory` rules out for the whole run is passed over.
    pub fn evening(
        &mut self,
        rules: &Rules,
        memory: Memory,
        authority: &mut Authority,
    ) -> Result<()> {
        if !memory.tests && !memory.reaches_others {
            self.self_report.act(self.luck, rules.self_report.as_ref(), authority);
            return Ok(());
        }
        authority.receive_results();
        if memory.watches {
            authority.check_on_the_watched();
        }
        let (mut is_tracing, mut answered) = (false, 0);
        for purpose in rules.policy.tests.priority {
            match purpose {
                Purpose::SelfReport => {
                    self.self_report.act(self.luck, rules.self_report.as_ref(), authority)
                }
                Purpose::Quarantine => self.courses.test_those_due(self.luck, authority),
                Purpose::Screening => self.screen(rules.policy, authority),
                Purpose::Tracing => is_tracing = memory.reaches_others,
            }
            // Cases found after tracing's turn are still traced tonight.
            if is_tracing && !self.is_idle(answered, authority) {
                self.seek_contacts(rules, &mut answered, authority);
            }
        }
        if let Some(own) = &rules.own {
            self.own.get_or_insert_default().act(self.luck, own, authority)?;
            let seen = authority.cases_today().len();
            self.seek_contacts(rules, &mut answered, authority);
            let late = authority.cases_today()[seen..].iter().map(|case| case.person);
            self.own.get_or_insert_default().note_late_cases(late);
        }
        let today = authority.today();
        self.tracing.drop_expired(rules.tracing.as_ref(), today);
        self.leads.keep_only(self.tracing.open_cases(today).chain(self.bulletin.open_cases(today)));
        Ok(())
    }

    fn screen(&self, policy: &Policy, authority: &mut Authority) {
        authority.retest_pools();
        let is_morning = authority.is_morning();
        for routine in
            policy.routine_tests.iter().filter(|spec| spec.sampling.before_contacts == is_morning)
        {
            routine_tests::act(self.luck, routine, authority);
        }
        if let Some(spec) =
            policy.screening.as_ref().filter(|spec| spec.sampling.before_contacts == is_morning)
        {
            screening::act(self.luck.current.named("screening"), spec, authority);
        }
    }

    /// Whether seeking contacts would do nothing.
    #[inline(always)]
    fn is_idle(&self, answered: usize, authority: &Authority) -> bool {
        let today = authority.today();
        answered == authority.cases_today().len()
            && !authority.has_notices()
            && self.response.is_none()
            && self.tracing.is_idle_on(today)
            && self.bulletin.is_idle_on(today)
            && self.closure.is_idle_on(today)
    }

    /// Tests of contacts may confirm more cases, so this goes on until they do not. `answered`
    /// counts today's cases whose contacts have been sought.
    fn seek_contacts(&mut self, rules: &Rules, answered: &mut usize, authority: &mut Authority) {
        let (luck, policy, leads) = (self.luck, rules.policy, &mut self.leads);
        let will_trace = policy.tracing.is_some() || self.tracing.keeps_cases_waiting();
        let seekers = [policy.app.is_some(), will_trace, policy.bulletin.is_some()];
        let share_cases = seekers.into_iter().filter(|&is_on| is_on).count() > 1;
        loop {
            let first = *answered;
            // With no delay, each round of interviews books the next ring for this same evening.
            loop {
                let cases = &authority.cases_today()[*answered..];
                memory::claim(cases.len() as f64 * BYTES_A_CASE, FOR_A_RUN);
                let cases = List::from_iter(cases.iter().copied());
                *answered += cases.len();
                cases.iter().filter(|_| share_cases).for_each(|&case| leads.keep_file(case));
                if let Some(spec) = policy.app.as_ref().filter(|_| !cases.is_empty()) {
                    app::act(luck, spec, &cases, leads, authority);
                }
                let tracing = rules.tracing.as_ref();
                self.tracing.open_traces(luck, tracing, &cases, authority.today());
                if !self.tracing.interview_those_due(luck, tracing, leads, authority) {
                    break;
                }
            }
            let cases = List::from_iter(authority.cases_today()[first..].iter().copied());
            if let Some(rules) = &rules.bulletin {
                self.bulletin.act(luck, rules, &cases, leads, authority);
            }
            self.closure.act(luck, policy.closure, &cases, authority);
            if let Some(response) = &mut self.response {
                response.act(luck, policy.response.as_ref(), &cases, authority);
            }
            self.courses.enrol(luck, &policy.quarantine, authority);
            if *answered == authority.cases_today().len() {
                break;
            }
        }
    }

    pub fn add_counts(&self, counts: &mut DayCounts) {
        counts.backlog = self.tracing.backlog() as f64;
    }

    /// What a user's own measure has recorded.
    pub fn take_series(&mut self) -> Vec<Series> {
        self.own.as_mut().map(|own| own.take_series()).unwrap_or_default()
    }

    pub fn add_outcomes(&self, outcomes: &mut Outcomes) {
        outcomes[Outcome::InterviewsMissed] = self.tracing.missed as f64;
    }
}
