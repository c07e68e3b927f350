//! The state of a run, and the order of events in a day.

use super::people::{Person, State};
use super::scenario::changes::{Plan, Settings};
use super::scenario::{Scenario, layers::Graph, policy::Use, policy::Vaccination};
use super::{Day, actions::Responses, dice::Dice, graphs::Pair, illness::Infection};
use super::{diary::Diary, quarantine::Course};
use super::{places::Places, quarantine::Appointments, testing::Laboratory, tracing::Tracers};
use rand_distr::Normal;
use std::{collections::BTreeMap, ops::Range, rc::Rc};

pub struct Run<'a> {
    pub scenario: &'a Scenario,
    plan: &'a Plan,
    pub dice: Dice,
    pub today: Day,
    /// While the measures with `before_contacts` act.
    pub is_morning: bool,
    /// For each of the plan's changes that is in force, the day it started.
    in_force_since: Vec<Option<Day>>,
    pub settings: Rc<Settings>,
    /// By campaign, each as it last was when on: doses still protect once it is off.
    pub vaccines: BTreeMap<String, Vaccination>,
    lockdown_is_high: bool,
    /// The logarithm of the factor by which transmission has wandered.
    pub drift: f64,

    pub people: Vec<Person>,
    pub members_by_group: Vec<Vec<usize>>,
    pub infections: Vec<Infection>,
    pub diary: Diary,
    /// By purpose and members.
    pub standing_orders: BTreeMap<(String, Vec<usize>), Vec<usize>>,
    /// By layer, shape and number of nodes.
    pub graphs: Vec<((usize, Graph, usize), Vec<Pair>)>,
    /// The infections whose people will come forward, and when.
    pub reports: Vec<(Day, usize)>,
    pub morning_laboratory: Laboratory,
    pub evening_laboratory: Laboratory,
    /// Of tests in quarantine, by person.
    pub courses: BTreeMap<usize, Course>,
    pub appointments: Appointments,
    pub tracers: Tracers,
    pub places: Places,
    pub responses: Responses,

    pub tally: Tally,
    /// From day 0 to yesterday.
    pub past: Vec<Tally>,
}

/// One day's counts.
#[derive(Default)]
pub struct Tally {
    pub known_cases: usize,
    pub lockdown: f64,
    pub susceptible: usize,
    pub new_infections: usize,
    pub latent: usize,
    pub infectious: usize,
    /// The latent and the infectious, by strain.
    pub active: BTreeMap<usize, usize>,
    pub immune: usize,
    pub dead: usize,
    pub in_hospital: usize,
    pub vaccinated: usize,
    pub confined: usize,
    pub confined_uninfected: usize,
    pub closed: usize,
    pub tests: usize,
    /// Of each of the scenario's `test_types`.
    pub tests_by_type: BTreeMap<usize, usize>,
    /// Of each of the scenario's `treatments`.
    pub doses: BTreeMap<usize, usize>,
    pub confirmed: usize,
    pub false_positives: usize,
    pub traced: usize,
    pub interviews: usize,
    pub interviews_missed: usize,
    pub backlog: usize,
}

impl<'a> Run<'a> {
    /// At the end of day 0.
    pub fn new(scenario: &'a Scenario, plan: &'a Plan, seed: u64) -> Run<'a> {
        let settings = Rc::new(plan.settings(|_| false, scenario));
        let mut run = Run {
            scenario,
            plan,
            dice: Dice::new(seed),
            today: 0,
            is_morning: false,
            in_force_since: vec![None; plan.changes.len()],
            vaccines: BTreeMap::new(),
            settings,
            lockdown_is_high: false,
            drift: 0.0,
            people: Vec::with_capacity(scenario.size),
            members_by_group: vec![Vec::new(); scenario.groups.len()],
            infections: Vec::new(),
            diary: Diary::default(),
            standing_orders: BTreeMap::new(),
            graphs: Vec::new(),
            reports: Vec::new(),
            morning_laboratory: Laboratory::default(),
            evening_laboratory: Laboratory::default(),
            courses: BTreeMap::new(),
            appointments: Appointments::default(),
            tracers: Tracers::default(),
            places: Places::default(),
            responses: Responses::default(),
            tally: Tally::default(),
            past: Vec::new(),
        };
        run.populate();
        run.count_people();
        run.past.push(std::mem::take(&mut run.tally));
        run
    }

    pub fn everyone(&self) -> Range<usize> {
        0..self.people.len()
    }

    fn live_a_day(&mut self) {
        self.today += 1;
        self.tally.known_cases =
            self.people.iter().filter(|p| p.isolated_until >= self.today).count();
        self.apply_changes();
        self.tally.lockdown = self.lockdown_level();
        self.wander();
        self.vaccinate();
        self.detect_before_contacts();
        self.bring_strains();
        self.import();

        self.meet_and_transmit();
        self.bring_first_cases();
        // Before the evening, whose orders are for tomorrow.
        self.count_people();
        self.count_confined();

        self.receive_results();
        self.confirm_the_watched();
        let mut tracing_has_begun = false;
        for turn in self.settings.policy.priority.clone() {
            match turn {
                Use::SelfReport => self.take_self_reports(),
                Use::Quarantine => self.continue_quarantine_tests(),
                Use::Screening => self.screen(),
                Use::Tracing => tracing_has_begun = true,
            }
            if tracing_has_begun {
                self.find_contacts();
            }
        }
        self.expire_interviews();
        self.past.push(std::mem::take(&mut self.tally));
    }

    fn detect_before_contacts(&mut self) {
        self.is_morning = true;
        self.receive_results();
        self.take_self_reports();
        self.screen();
        self.is_morning = false;
    }

    /// Another policy takes over tomorrow morning. The scenario's changes carry on as they stand,
    /// and the policy's own have yet to start. All else is as when a change alters the measures.
    pub fn hand_over(&mut self, plan: &'a Plan) {
        let mut since = vec![None; plan.changes.len()];
        plan.shared.clone().for_each(|change| since[change] = self.in_force_since[change]);
        // The plan's first entry starts afresh tomorrow, which rebuilds the settings.
        (self.plan, self.in_force_since) = (plan, since);
    }

    /// Whatever `stop_at_infected` says.
    pub fn live_through(&mut self, last_day: Day) {
        while self.today < last_day {
            self.live_a_day();
        }
    }

    pub fn live_to_the_end(&mut self) {
        while self.today < self.scenario.days && !self.is_stopped() {
            self.live_a_day();
        }
    }

    pub fn is_stopped(&self) -> bool {
        let limit = self.scenario.stop_at_infected;
        self.today >= 1 && limit.is_some_and(|limit| self.infections.len() >= limit)
    }

    fn apply_changes(&mut self) {
        let mut altered = false;
        for (change, since) in self.plan.changes.iter().zip(&mut self.in_force_since) {
            let was_in_force = since.is_some();
            *since = change.since(*since, self.tally.known_cases, &self.past);
            altered |= since.is_some() != was_in_force;
        }
        if altered {
            let in_force = |change: usize| self.in_force_since[change].is_some();
            self.settings = Rc::new(self.plan.settings(in_force, self.scenario));
        }
    }

    fn lockdown_level(&mut self) -> f64 {
        let was_high = std::mem::take(&mut self.lockdown_is_high);
        let Some(lockdown) = &self.settings.policy.lockdown else { return 0.0 };
        let known = self.tally.known_cases as f64;
        self.lockdown_is_high = match was_high {
            true => lockdown.off.is_some_and(|off| known >= off),
            false => lockdown.on.is_some_and(|on| known > on),
        };
        let start = &self.scenario.start;
        let first_cases_will_come =
            start.infectious + start.exposed > 0 && self.today <= start.arrival_day;
        // Nobody foresees a strain, so one that is yet to come keeps no lockdown going.
        let more_are_expected = self.scenario.imports.is_some() || first_cases_will_come;
        if !more_are_expected && !self.everyone().any(|p| self.is_active(p)) {
            return 0.0;
        }
        lockdown.high.filter(|_| self.lockdown_is_high).unwrap_or(lockdown.level)
    }

    fn wander(&mut self) {
        let daily_sd = self.scenario.disease().drift / 7.0_f64.sqrt();
        if daily_sd > 0.0 {
            self.drift += self.dice.draw(Normal::new(0.0, daily_sd).unwrap());
        }
    }

    fn count_people(&mut self) {
        for person in self.everyone() {
            match self.state(person) {
                State::Susceptible => self.tally.susceptible += 1,
                State::InfectedToday => self.tally.new_infections += 1,
                State::Latent => self.tally.latent += 1,
                State::Infectious => self.tally.infectious += 1,
                State::Immune => self.tally.immune += 1,
                State::Dead => {}
            }
            if self.is_active(person) {
                let strain = self.latest_infection(person).unwrap().strain;
                *self.tally.active.entry(strain).or_default() += 1;
            }
            self.tally.dead += usize::from(!self.people[person].is_alive(self.today + 1));
            self.tally.vaccinated += self.people[person].doses.len();
        }
        let stays = self.infections.iter().filter_map(|infection| infection.in_hospital.as_ref());
        self.tally.in_hospital = stays.filter(|stay| stay.contains(&self.today)).count();
    }

    fn count_confined(&mut self) {
        for id in self.everyone() {
            let person = &mut self.people[id];
            if person.is_alive(self.today) && person.is_confined(self.today) {
                person.confined_days += 1;
                person.last_confined_on = self.today;
                self.tally.confined += 1;
                self.tally.confined_uninfected += usize::from(!self.is_active(id));
            }
        }
        self.tally.closed = self.places.count_shut(self.today);
    }
}
