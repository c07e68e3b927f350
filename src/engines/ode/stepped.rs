//! The equations a day at a time: for drift, a later arrival, and fits.

use super::equations::reproduction_number;
use super::solver::next_day;
use crate::engines::daily::reader_of;
use crate::engines::drift::Drift;
use crate::engines::engine::Engine;
use crate::engines::process::{Ledger, Load, Present, Process, Stage, Stepwise};
use crate::engines::run::Run;
use crate::engines::seir::control::Control;
use crate::engines::seir::state::{EU, INFECTED, IU, SU, State, active};
use crate::engines::seir::translation::{Diary, Translated};
use crate::error::Result;
use crate::random::Key;
use crate::scenario::{Day, Settings};

pub struct SteppedOde<'a> {
    pub settings: &'a Settings,
    pub translated: Vec<Translated>,
    /// How many of those are to be run.
    pub policies: usize,
    /// Which is in force through today.
    pub before: Option<usize>,
}

#[derive(Clone)]
struct Trajectory<'a> {
    engine: &'a SteppedOde<'a>,
    policy: usize,
    today: Day,
    state: State,
    control: Control<'a>,
    drift: Drift,
    diary: Diary<'a>,
    ledger: Ledger,
    first_r: f64,
    is_over: bool,
}

impl<'a> Trajectory<'a> {
    fn new(engine: &'a SteppedOde<'a>, policy: usize, key: Key) -> Self {
        let (settings, translated) = (engine.settings, &engine.translated[policy]);
        let mut state = translated.course.start;
        state[SU] += state[INFECTED];
        (state[EU], state[IU], state[INFECTED]) = (0.0, 0.0, 0.0);
        let mut trajectory = Self {
            engine,
            policy,
            today: 0,
            state,
            control: Control::start(&translated.course.regimen, 0.0, &state),
            drift: Drift::new(&settings.disease, key),
            diary: Diary::new(translated, settings),
            ledger: Ledger::new(settings),
            first_r: f64::NAN,
            is_over: false,
        };
        trajectory.end_day();
        trajectory
    }

    fn end_day(&mut self) {
        let settings = self.engine.settings;
        let course = &self.engine.translated[self.policy].course;
        let arrives = self.today == settings.population.arrival_day.unwrap_or(0);
        if arrives {
            for stage in [IU, EU] {
                let people = course.start[stage].min(self.state[SU]);
                self.state[stage] += people;
                self.state[INFECTED] += people;
                self.state[SU] -= people;
            }
            self.control.update(self.today.into(), &self.state);
        }
        let r = reproduction_number(&self.state, &self.control.rates, course.size);
        if arrives {
            self.first_r = r;
        }
        self.diary.record(&self.state, &self.control.rates, r);
        for (index, spec) in settings.observed.iter().enumerate() {
            let value = reader_of(spec.series)(self.diary.latest());
            // Rounding can leave a tiny negative, but NaN must stay NaN.
            self.ledger.add(index, (self.today, self.today), if value < 0.0 { 0.0 } else { value });
        }
        if self.engine.policies == 0 {
            self.diary.forget_earlier_days();
        }
    }

    fn switch_to(&mut self, policy: usize) {
        let has_arrived = self.state[INFECTED] > 0.0;
        // Otherwise a policy that eases off would regrow it from a fraction of a person.
        self.is_over = has_arrived && active(&self.state) < 0.5;
        if policy != self.policy {
            let (translated, now) = (&self.engine.translated[policy], self.today.into());
            let regimen = &translated.course.regimen;
            self.control = if has_arrived {
                self.control.handed_to(regimen, now, &self.state)
            } else {
                Control::start(regimen, now, &self.state)
            };
            self.diary.switch_to(translated);
            self.policy = policy;
        }
    }

    fn live_a_day(&mut self) {
        self.drift.begin_day(self.today + 1);
        self.control.set_drift(if self.is_over { 0.0 } else { self.drift.factor });
        let size = self.engine.translated[self.policy].course.size;
        self.state = next_day(size, self.today.into(), &self.state, &mut self.control);
        self.today += 1;
        self.end_day();
    }

    fn finish(mut self) -> (Run, Ledger) {
        while self.today < self.engine.settings.days {
            self.live_a_day();
        }
        (self.diary.finish(self.engine.settings, self.first_r), self.ledger)
    }
}

impl<'a> Process<'a> for Trajectory<'a> {
    fn advance_day(&mut self) -> Result<()> {
        self.live_a_day();
        Ok(())
    }

    fn change_luck(&mut self, key: Key) {
        self.drift.change_luck(key);
    }

    fn copy(&self) -> Box<dyn Process<'a> + 'a> {
        Box::new(self.clone())
    }

    fn ledger(&self) -> &Ledger {
        &self.ledger
    }

    fn present(&mut self) -> Present {
        Present {
            infected: self.state[INFECTED],
            active: active(&self.state),
            undetected: self.state[EU] + self.state[IU],
            susceptible: self.diary.latest().susceptible,
        }
    }

    fn load(&self) -> Load {
        let settings = self.engine.settings;
        let cells = f64::from(settings.days) * settings.observed.len() as f64;
        Load { bytes: 1500.0 + 8.0 * cells, work: 3.0 }
    }

    fn carry_on(self: Box<Self>, finished: &mut dyn FnMut(usize, Run, &Ledger)) -> Result<()> {
        for policy in 0..self.engine.policies {
            let mut future = (*self).clone();
            future.switch_to(policy);
            let (run, ledger) = future.finish();
            finished(policy, run, &ledger);
        }
        Ok(())
    }
}

impl Engine for SteppedOde<'_> {
    fn run(&self, run: u32, finished: &(dyn Fn(usize, &Run) + Sync)) -> Result<()> {
        let key = Key::for_run(self.settings.seed, run);
        for policy in 0..self.policies {
            finished(policy, &Trajectory::new(self, policy, key).finish().0);
        }
        Ok(())
    }

    fn is_deterministic(&self) -> bool {
        !self.is_random()
    }

    fn stepwise(&self) -> Option<&dyn Stepwise> {
        self.before.map(|_| self as _)
    }
}

impl Stepwise for SteppedOde<'_> {
    fn stage(&self, _key: Key) -> Box<dyn Stage + '_> {
        Box::new(self)
    }

    fn is_random(&self) -> bool {
        self.settings.disease.drift > Some(0.0)
    }
}

impl Stage for &SteppedOde<'_> {
    fn start(&self, key: Key) -> Box<dyn Process<'_> + '_> {
        Box::new(Trajectory::new(self, self.before.unwrap_or(0), key))
    }
}
