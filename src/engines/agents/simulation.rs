//! One run, as a value: it can be advanced a day at a time, copied, and carried on under another
//! policy or with fresh luck. `advance_day` is the day of `docs/model.md`, rule by rule.

use super::authority::{Authority, Records};
use super::calendar::Horizon;
use super::luck::Luck;
use super::measures::Measures;
use super::schedule::{Position, Schedule};
use super::world::{Memory, Model, World};
use super::world::{arrivals, transmission};
use crate::contacts::Drawn;
use crate::engines::daily::{DayCounts, outcomes_before_rest};
use crate::engines::outcome::{Outcome, price_adjustment};
use crate::engines::process::{Ledger, Load, Present};
use crate::engines::run::Run;
use crate::error::Result;
use crate::random::Key;
use crate::scenario::{Day, OwnPrice, Owner};

/// A copy costs in proportion to the outbreak and the days, not the population.
#[derive(Clone)]
pub struct Simulation<'a> {
    model: &'a Model<'a>,
    /// The scenario's, unless the run is to be carried on beyond that.
    last_day: Day,
    memory: Memory,
    position: Position<'a>,
    world: World<'a>,
    records: Records<'a>,
    measures: Measures,
    /// From day 0 through today.
    days: Vec<DayCounts>,
    /// The last day that the outcomes need, once all later ones are known to be idle like it.
    idle_from: Option<usize>,
}

impl<'a> Simulation<'a> {
    /// The run at the end of day 0. `memory` must cover every policy that it may come to follow.
    pub fn new(
        model: &'a Model,
        schedule: &'a Schedule,
        memory: Memory,
        drawn: &'a Drawn,
        key: Key,
    ) -> Self {
        Self::with_extra_days(0, model, schedule, memory, drawn, key)
    }

    /// The same, for a run that goes on this long after the scenario's last day.
    pub fn with_extra_days(
        extra_days: Day,
        model: &'a Model,
        schedule: &'a Schedule,
        memory: Memory,
        drawn: &'a Drawn,
        key: Key,
    ) -> Self {
        assert!(memory.covers(schedule.memory()));
        let last_day = model.settings.days + extra_days;
        let horizon = Horizon { last_day, is_copied: model.is_filtered };
        let mut simulation = Self {
            model,
            last_day,
            memory,
            position: Position::new(schedule),
            world: World::new(model, memory, horizon, drawn, key),
            records: Records::new(model, horizon, key),
            measures: Measures::new(model, horizon, Luck::of_run(key), memory),
            days: Vec::new(),
            idle_from: None,
        };
        arrivals::immunise(&mut simulation.world);
        arrivals::infect_first_cases(&mut simulation.world);
        simulation.count_day();
        simulation
    }

    /// The last day that has been lived.
    pub fn today(&self) -> Day {
        self.world.today
    }

    /// Only a user's own measure can fail.
    pub fn advance_day(&mut self) -> Result<()> {
        let Self { world, records, measures, .. } = self;
        assert!(world.today < self.last_day);
        world.begin_day();
        records.begin_day();

        // 1. Morning: the day's rules and lockdown level are set, vaccines and any morning's tests
        // are given, new strains and imports arrive.
        let known_cases = records.known_cases(world.today);
        let programme = self.position.programme(world.today, &self.days, known_cases);
        let ordered = measures.lockdown_level(&programme.measures, known_cases, world.today);
        let lockdown = if world.is_outbreak_over() { 0.0 } else { ordered };
        world.set_conditions(&programme.layers, lockdown);
        measures.morning(
            &programme.measures,
            &mut Authority::in_the_morning(world, records, &programme.authority),
        );
        world.set_crowding();
        arrivals::bring_strains(world);
        arrivals::import(world);

        // 2. Contacts, and then any first cases who arrive late.
        transmission::spread(world);
        arrivals::infect_first_cases(world);

        // 3 and 4. Evening: detection, then tracing. 5. Their orders confine people from tomorrow.
        if self.memory.is_watched {
            let mut authority = Authority::in_the_evening(world, records, &programme.authority);
            measures.evening(&programme.measures, self.memory, &mut authority)?;
        }
        self.count_day();
        Ok(())
    }

    /// Lives all the days that are left, and gives up if told to stop.
    pub fn conclude(mut self) -> Result<Option<(Run, Ledger)>> {
        Ok(self.live_through(self.last_day)?.then(|| self.finish()))
    }

    /// For a run with extra days: lives the scenario's own, and gives what it would without them.
    pub fn pause_on_the_last_day(&mut self) -> Result<Option<Run>> {
        assert!(self.model.stop_at.is_none() && !self.model.is_fitted);
        if !self.live_through(self.model.settings.days)? {
            return Ok(None);
        }
        let (days, tallies) = (self.days.clone(), self.world.pause());
        let mut run = self.take_results();
        run.series.iter_mut().for_each(|(_, values)| values.truncate(days.len()));
        self.days = days;
        self.world.resume(tallies);
        Ok(Some(run))
    }

    /// False if it is told to stop. Once nothing more can happen, one day stands for the rest.
    fn live_through(&mut self, last: Day) -> Result<bool> {
        self.days.reserve((last - self.today()) as usize);
        // A response may act on its first evening.
        let first_plain_day = self.today() + Day::from(self.memory.responds);
        while self.today() < last && !self.is_stopped() {
            if (self.model.should_stop)() {
                return Ok(false);
            }
            let is_at_rest = self.today() >= first_plain_day && self.is_at_rest();
            self.advance_day()?;
            if is_at_rest && !self.is_stopped() {
                self.repeat_today_through(last);
            }
        }
        Ok(true)
    }

    fn repeat_today_through(&mut self, last: Day) {
        let counts = self.days[self.days.len() - 1];
        self.idle_from = self.idle_from.or(counts.is_idle().then_some(self.days.len() - 1));
        if self.world.ledger.is_kept() {
            while self.today() < last {
                self.world.today += 1;
                self.record_day(counts);
            }
        } else {
            self.days.resize(self.days.len() + (last - self.today()) as usize, counts);
            self.world.today = last;
        }
    }

    /// Whether it has reached `stop_at_infected`.
    #[inline]
    pub fn is_stopped(&self) -> bool {
        self.model
            .stop_at
            .is_some_and(|most| self.world.epidemic.total_infected >= most && self.today() > 0)
    }

    /// Whether all days from tomorrow on will be alike.
    #[inline]
    pub fn is_at_rest(&mut self) -> bool {
        self.position.is_passive()
            && self.world.is_at_rest()
            && self.records.are_at_rest(self.today())
            && self.measures.are_at_rest(self.today())
    }

    /// Another policy takes over tomorrow morning. Orders and results on their way stand.
    pub fn switch_to(&mut self, schedule: &'a Schedule) {
        assert!(
            self.memory.covers(schedule.memory()),
            "the run has not kept what this policy needs"
        );
        self.position.switch_to(schedule);
    }

    /// Saves the work of remembering, once fewer policies can follow.
    pub fn keep_only(&mut self, memory: Memory) {
        assert!(self.memory.covers(memory));
        self.memory = memory;
        self.world.keep_only(memory);
    }

    /// All that is drawn from tomorrow on comes from `key`. The past, the illnesses under way, the
    /// graphs and what people keep for a whole run stay as they are.
    pub fn change_luck(&mut self, key: Key) {
        self.world.change_luck(key);
        if self.memory.is_watched {
            self.records.change_luck(key, self.memory.tests);
        }
        self.measures.change_luck(key);
    }

    /// For a run that has lived its last day, or has been stopped.
    pub fn finish(mut self) -> (Run, Ledger) {
        assert!(self.today() == self.last_day || self.is_stopped());
        if self.is_stopped() {
            self.world.stop();
        }
        (self.take_results(), std::mem::take(&mut self.world.ledger))
    }

    fn take_results(&mut self) -> Run {
        let (settings, size) = (self.model.settings, self.world.size);
        let (lived, idle) =
            self.days.split_at(self.idle_from.map_or(self.days.len(), |day| day + 1));
        let mut outcomes = outcomes_before_rest(lived, idle.len(), size.into());
        self.records.add_outcomes(&mut outcomes);
        self.world.add_outcomes(&mut outcomes);
        self.measures.add_outcomes(&mut outcomes);
        if self.is_stopped() {
            (outcomes[Outcome::StillGoing], outcomes[Outcome::Stopped]) = (1.0, 1.0);
            outcomes[Outcome::DurationDays] = self.today().into();
            let later = self.days[self.days.len() - 1].at_a_standstill();
            self.days.resize(settings.days as usize + 1, later);
        }
        let units = |price: OwnPrice| match price.owner {
            Owner::Group(group) => self.world.count_in_group(group, price.replaces),
            Owner::TestType(test) => self.records.tests_of_type(test),
            Owner::Treatment(treatment) => self.world.doses_of(treatment),
        };
        let mut details = Vec::from_iter(settings.own_prices().map(|price| units(price) as f64));
        outcomes[Outcome::PriceAdjustment] = price_adjustment(settings, &details);
        outcomes.conclude(settings, size);
        let (by_strain, mut series) = self.world.take_strains();
        details.extend(by_strain);
        series.extend(self.measures.take_series());
        let (by_group, infections) = self.world.take_details();
        let days = std::mem::take(&mut self.days);
        Run { outcomes, details, days, by_group, infections, reports: Vec::new(), series }
    }

    pub fn ledger(&self) -> &Ledger {
        &self.world.ledger
    }

    pub fn present(&mut self) -> Present {
        let (today, latest) = (self.today(), &self.days[self.days.len() - 1]);
        let active = self.world.epidemic.active_after(today);
        Present {
            infected: latest.total_infected,
            active: active.into(),
            undetected: active.saturating_sub(self.records.found_and_active_after(today)).into(),
            susceptible: latest.susceptible,
        }
    }

    pub fn load(&self) -> Load {
        let latest = &self.days[self.days.len() - 1];
        let (size, days) = (f64::from(self.world.size), f64::from(self.model.settings.days));
        // At most: a small table of people may soon be whole, and a large one grows with them.
        let touched = latest.total_infected + days * (latest.traced + latest.tests);
        let each = if self.memory.is_watched {
            32.0
        } else if self.world.epidemic.keeps_episodes() {
            8.0
        } else {
            0.2
        };
        let each =
            each + self.world.epidemic.partial.as_ref().map_or(0.0, |one| one.bytes_a_person());
        let tables =
            if size * each < 3e5 { size * each } else { (size * each).min(100.0 * touched) };
        Load {
            bytes: 4000.0 + 200.0 * days + tables + 40.0 * latest.active(),
            work: 2.0
                + 0.1 * latest.infectious
                + 0.4 * (latest.new_infections + latest.tests)
                + 2.0 * latest.traced
                + 3.0 * latest.confirmed,
        }
    }

    fn count_day(&mut self) {
        let mut counts = self.world.counts();
        self.records.add_counts(self.world.today, &mut counts);
        self.measures.add_counts(&mut counts);
        self.record_day(counts);
    }

    #[inline]
    fn record_day(&mut self, counts: DayCounts) {
        if self.world.ledger.is_kept() {
            self.world.enter_day(&counts, self.records.confirmed_today());
        }
        // A filter's runs are never finished, and are cheaper to copy without their past.
        if self.model.is_filtered && self.days.len() >= self.position.days_read() {
            self.days.remove(0);
        }
        self.days.push(counts);
    }
}
