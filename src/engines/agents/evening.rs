//! The order in which the authority acts each evening.

use super::authority::Authority;
use super::measures::app::App;
use super::measures::bulletin::Bulletin;
use super::measures::closure::Closure;
use super::measures::pooling::Pools;
use super::measures::quarantine_tests::FollowUps;
use super::measures::routine;
use super::measures::screening::Screening;
use super::measures::self_report::SelfReport;
use super::measures::tracing::Tracing;
use super::world::World;
use crate::random::Key;
use crate::scenario::{Day, Purpose};

/// Each measure does nothing on a day when the programme lacks it.
pub struct Evening {
    self_report: SelfReport,
    follow_ups: FollowUps,
    pools: Pools,
    routine_key: Key,
    screening: Screening,
    app: App,
    pub tracing: Tracing,
    bulletin: Bulletin,
    closure: Closure,
}

impl Evening {
    pub fn new(horizon: Day, key: Key) -> Self {
        Self {
            self_report: SelfReport::new(horizon, key),
            follow_ups: FollowUps::new(horizon),
            pools: Pools::new(horizon),
            routine_key: key.named("routine tests"),
            screening: Screening::new(key),
            app: App::new(key),
            tracing: Tracing::new(horizon, key),
            bulletin: Bulletin::new(horizon, key),
            closure: Closure::new(horizon, key),
        }
    }

    pub fn act(&mut self, authority: &mut Authority, world: &mut World) {
        authority.receive_results(world);
        let mut is_tracing = false;
        for purpose in authority.programme.policy.priority {
            match purpose {
                Purpose::SelfReport => self.self_report.act(authority, world),
                Purpose::Quarantine => self.follow_ups.test_those_due(authority, world),
                Purpose::Screening => {
                    self.pools.retest(authority, world);
                    routine::act(self.routine_key, &mut self.pools, authority, world);
                    self.screening.act(&mut self.pools, authority, world);
                }
                Purpose::Tracing => is_tracing = true,
            }
            // Cases found after tracing's turn are still traced tonight.
            if is_tracing {
                self.seek_contacts(authority, world);
            }
        }
        self.tracing.drop_expired(authority, world.today);
    }

    /// Tests of contacts may confirm more cases, so this goes on until they do not.
    fn seek_contacts(&mut self, authority: &mut Authority, world: &mut World) {
        loop {
            let first = authority.cases_answered;
            // With no delay, each round of interviews books the next ring for this same evening.
            loop {
                let cases = authority.take_new_cases();
                let warned = self.app.act(&cases, authority, world);
                self.tracing.open_traces(&cases, warned, authority, world.today);
                if !self.tracing.interview_those_due(authority, world) {
                    break;
                }
            }
            let cases = authority.cases_today[first..].to_vec();
            self.bulletin.act(&cases, authority, world);
            self.closure.act(&cases, authority, world);
            self.follow_ups.enrol(authority, world);
            if authority.cases_answered == authority.cases_today.len() {
                break;
            }
        }
    }
}
