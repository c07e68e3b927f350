//! From an ordinary scenario to rates, and from states back to ordinary results.

use super::Course;
use super::control::{Condition, Regimen, Trigger};
use super::state::*;
use crate::engines::daily::{DayCounts, outcomes_of};
use crate::engines::engine::Request;
use crate::engines::outcome::Outcome;
use crate::engines::run::Run;
use crate::error::Result;
use crate::memory;
use crate::random::Duration;
use crate::scenario::{LayerKind, Onset, Policy, Settings};

const HONOURED: &str = "population.size population.initial_infectious population.initial_exposed population.initial_immune \
    disease.transmission disease.r0 disease.latent_days disease.infectious_days disease.symptomatic disease.presymptomatic_days \
    disease.incubation_days contacts.kind contacts.per_day contacts.transmission self_report self_report.share \
    self_report.delay_days self_report.needs_test screening screening.per_day tests.sensitivity isolation.adherence \
    isolation.until_recovered quarantine.days quarantine.adherence tracing tracing.delay_days tracing.cooperation tracing.recall \
    tracing.reach lockdown lockdown.level lockdown.high lockdown.on lockdown.off";
const USE_AGENTS: &str = "remove it, or use the agents engine";
/// Cutting more of the infectious time than this would need an unbounded rate of detection.
const GREATEST_CUT: f64 = 0.999;

/// One policy in rates, with what is needed to report on it.
pub struct Translated {
    pub course: Course,
    /// Tests a day for each free person.
    screening_rate: f64,
    /// Tests of people who report symptoms, for each case confirmed.
    report_tests: f64,
    symptomatic: f64,
    /// The share of infectious time that has symptoms.
    symptomatic_time: f64,
}

/// `also_honoured` lists the engine's own keys, separated by spaces.
pub fn translate(
    request: &Request,
    also_honoured: &str,
    warnings: &mut Vec<String>,
) -> Result<Vec<Translated>> {
    let &Request { settings, engine, policies, .. } = request;
    if let Some(layer) =
        settings.layers.iter().find(|layer| !matches!(layer.kind, LayerKind::Random { .. }))
    {
        return Err(settings.cannot_honour(
            engine,
            &["contacts", &layer.name, "kind"],
            "use kind = \"random\", or the agents engine",
        ));
    }
    request.refuse_all_but(&[HONOURED, also_honoured], USE_AGENTS)?;
    if settings.disease.infectious_days.mean() == 0.0 {
        return Err(settings.cannot_honour(
            engine,
            &["disease", "infectious_days"],
            "make it more than 0",
        ));
    }
    let any = |has: fn(&Policy) -> bool| policies.iter().any(|policy| has(policy));
    let announcements = [
        (
            any(|policy| policy.screening.is_some()),
            "screens out only the infectious, where tests.detect_after_days lets the agents engine find the latent too",
        ),
        (
            any(Policy::can_detect),
            "holds infected people until they recover, and then for quarantine.days, in place of isolation.days",
        ),
        (
            any(|policy| policy.tracing.is_some()),
            "remembers contacts until the case recovers, in place of tracing.window_days",
        ),
        (
            any(|policy| policy.self_report.is_some()),
            "reads self_report as a constant rate of detection that cuts as much infectious time",
        ),
        (
            any(|policy| policy.isolation.order.adherence.get() < 1.0),
            "counts a refused isolation (isolation.adherence) as a missed detection",
        ),
        (
            any(|policy| {
                policy.tracing.as_ref().is_some_and(|tracing| tracing.cooperation.get() < 1.0)
            }),
            "draws tracing.cooperation for each contact, not each case",
        ),
        (
            any(|policy| policy.lockdown.is_some_and(|lockdown| lockdown.on_off.is_some())),
            "takes the lockdown's known cases to be those isolated and infectious",
        ),
    ];
    request.announce(&announcements, warnings);
    policies.iter().map(|policy| translate_policy(request, policy)).collect()
}

/// For the engines in which every waiting time is exponential.
pub fn require_plain_rates(request: &Request, warnings: &mut Vec<String>) -> Result<()> {
    let (disease, engine) = (&request.settings.disease, request.engine);
    let mut durations =
        vec![("latent_days", &disease.latent_days), ("infectious_days", &disease.infectious_days)];
    durations.extend(disease.immunity_days.as_ref().map(|days| ("immunity_days", days)));
    for policy in
        request.policies.iter().filter(|policy| policy.can_detect() || policy.tracing.is_some())
    {
        durations.push(("quarantine.days", &policy.quarantine.order.days));
        durations.extend(
            policy.tracing.as_ref().map(|tracing| ("tracing.delay_days", &tracing.delay_days)),
        );
        let instant = [
            (["tracing", "delay_days"], policy.tracing.as_ref().map(|tracing| &tracing.delay_days)),
            (["quarantine", "days"], Some(&policy.quarantine.order.days)),
        ];
        if let Some(([table, key], _)) =
            instant.iter().find(|(_, days)| days.is_some_and(|days| days.mean() == 0.0))
        {
            let message = format!(
                "the {engine} engine needs `policies.{}.{table}.{key}` above 0: it uses its inverse as a rate",
                policy.name
            );
            return Err(request.settings.fault(
                &["policies", &policy.name, table, key],
                message,
                "set it, such as to 2, or use the events or agents engine",
            ));
        }
    }
    let mut reshaped: Vec<&str> = durations
        .iter()
        .filter(|(_, days)| days.mean() > 0.0 && !matches!(days, Duration::Exponential { .. }))
        .map(|(key, _)| *key)
        .collect();
    reshaped.sort_unstable();
    reshaped.dedup();
    if !reshaped.is_empty() {
        warnings.push(format!(
            "the {engine} engine uses only the mean of {}: its waiting times are exponential",
            reshaped.join(", ")
        ));
    }
    Ok(())
}

/// The share of an exponential infectious period that comes more than `delay` after the onset of
/// symptoms, in someone who has them.
fn share_after_onset(settings: &Settings, delay: f64) -> f64 {
    let disease = &settings.disease;
    let symptomatic = disease.symptomatic.get().max(1e-6);
    let (remaining, wait) = match &disease.onset {
        Onset::EvenHazard => (1.0 / symptomatic + 1.0 / libm::log1p(-symptomatic), 0.0),
        Onset::AfterFirstInfectiousDay(days) => (1.0, days.mean()),
        Onset::AfterInfection(days) => (1.0, (days.mean() - disease.latent_days.mean()).max(0.0)),
    };
    remaining * libm::exp(-(wait + delay) / (remaining * disease.infectious_days.mean()))
}

fn translate_policy(request: &Request, policy: &Policy) -> Result<Translated> {
    let (settings, people) = (request.settings, request.community.size);
    let (disease, size) = (&settings.disease, f64::from(people));
    let gamma = 1.0 / disease.infectious_days.mean();
    let contacts = request.community.daily_contacts();
    let chances = request.community.transmission(settings, 1.0 / gamma)?;
    let c: f64 = contacts.iter().sum();
    let infecting: f64 =
        contacts.iter().zip(chances).map(|(contacts, chance)| contacts * chance).sum();

    let (sensitivity, obeyed) =
        (policy.tests.quality.sensitivity.get(), policy.isolation.order.adherence.get());
    let screening_rate =
        policy.screening.as_ref().map_or(0.0, |screening| screening.per_day.exact(people) / size);
    let needs_test = policy.self_report.as_ref().is_some_and(|report| report.needs_test);
    let cut = policy.self_report.as_ref().map_or(0.0, |report| {
        let confirmed = disease.symptomatic.get()
            * report.share.get()
            * if needs_test { sensitivity } else { 1.0 };
        confirmed * obeyed * share_after_onset(settings, report.delay_days.mean())
    });
    if cut > GREATEST_CUT {
        let remedy = "everyone would isolate the instant they turn infectious; add a delay_days, or use the agents engine";
        return Err(settings.cannot_honour(
            request.engine,
            &["policies", &policy.name, "self_report"],
            remedy,
        ));
    }
    let reporting_rate = gamma * cut / (1.0 - cut);
    let theta = screening_rate * sensitivity * obeyed + reporting_rate;

    let first = settings.first_cases(people)?;
    let mut start = State::default();
    (start[IU], start[EU], start[RU]) =
        (first.infectious.into(), first.exposed.into(), first.immune.into());
    start[SU] = size - start[IU] - start[EU] - start[RU];
    start[INFECTED] = start[IU] + start[EU];
    let rates = Rates {
        beta: if c > 0.0 { infecting / c } else { 0.0 },
        c,
        alpha: 1.0 / disease.latent_days.mean(),
        gamma,
        theta,
        kappa: 1.0 / policy.quarantine.order.days.mean(),
        eta: policy.tracing.as_ref().map_or(0.0, |tracing| {
            tracing.chance_to_reach() * policy.quarantine.order.adherence.get()
        }),
        chi: policy.tracing.as_ref().map_or(0.0, |tracing| 1.0 / tracing.delay_days.mean()),
        ifr: disease.fatality.get(),
        theta0: policy
            .screening
            .as_ref()
            .and_then(|screening| screening.wait_days.as_ref())
            .map_or(0.0, |days| 1.0 / days.mean()),
        waning: disease.immunity_days.as_ref().map_or(0.0, |days| 1.0 / days.mean()),
        lockdown: policy
            .lockdown
            .filter(|_| start[INFECTED] > 0.0)
            .map_or(0.0, |lockdown| lockdown.level.get()),
    };
    // A stage that takes no time holds nobody, even at the start.
    for (rate, from, to) in [(rates.alpha, EU, IU), (rates.waning, RU, SU)] {
        if rate.is_infinite() {
            start[to] += std::mem::take(&mut start[from]);
        }
    }
    let regimen = Regimen {
        parameters: rates.to_values(),
        timed: Vec::new(),
        triggers: lockdown_triggers(settings, policy, people)?,
    };
    Ok(Translated {
        course: Course { size, start, start_time: 0.0, regimen },
        screening_rate,
        report_tests: if needs_test && reporting_rate > 0.0 {
            reporting_rate / theta / (sensitivity * obeyed)
        } else {
            0.0
        },
        symptomatic: disease.symptomatic.get(),
        symptomatic_time: disease.symptomatic.get() * share_after_onset(settings, 0.0),
    })
}

fn lockdown_triggers(settings: &Settings, policy: &Policy, people: u32) -> Result<Vec<Trigger>> {
    let Some(lockdown) = policy.lockdown else { return Ok(Vec::new()) };
    let to_level = |condition, level| Trigger {
        condition,
        after: 0.0,
        change: vec![(Rates::LOCKDOWN, level)],
    };
    let mut triggers = Vec::new();
    if let Some(switch) = settings.lockdown_switch(policy, people)? {
        triggers.push(to_level(Condition::KnownAbove(switch.on_above), switch.high));
        triggers.push(to_level(Condition::KnownBelow(switch.off_below), lockdown.level.get()));
    }
    // Transmission ends too, or the ODE would regrow the outbreak from a fraction of a person.
    triggers.push(Trigger {
        condition: Condition::Over,
        after: 0.0,
        change: vec![(Rates::LOCKDOWN, 0.0), (Rates::BETA, 0.0)],
    });
    Ok(triggers)
}

/// Collects the state at the end of each whole day, from day 0.
#[derive(Clone)]
pub struct Diary<'a> {
    policy: &'a Translated,
    days: Vec<DayCounts>,
    /// The running totals of infections, confirmations, traces, deaths and people who have turned
    /// infectious, on the day before.
    totals: [f64; 5],
}

impl<'a> Diary<'a> {
    pub fn new(policy: &'a Translated, settings: &Settings) -> Self {
        let days = settings.days as usize + 1;
        memory::claim_more(days * size_of::<DayCounts>(), memory::FOR_RESULTS);
        Self { policy, days: Vec::with_capacity(days), totals: [0.0; 5] }
    }

    pub fn times(settings: &Settings) -> Vec<f64> {
        (0..=settings.days).map(f64::from).collect()
    }

    /// `r` is NaN for an engine that has no R(t).
    #[inline]
    pub fn record(&mut self, state: &State, rates: &Rates, r: f64) {
        let past_latent = state[INFECTED] - state[EU] - state[ED];
        let totals = [state[INFECTED], state[CONFIRMED], state[TRACED], state[DEAD], past_latent];
        let before = std::mem::replace(&mut self.totals, totals);
        let (infectious, confirmed) = (state[IU] + state[ID], state[CONFIRMED] - before[1]);
        let screened = if self.days.is_empty() {
            0.0
        } else {
            self.policy.screening_rate * (state[SU] + state[EU] + state[IU] + state[RU])
        };
        self.days.push(DayCounts {
            susceptible: state[SU] + state[SD],
            new_infections: state[INFECTED] - before[0],
            latent: state[EU] + state[ED],
            infectious,
            immune: state[RU] + state[RD],
            dead: state[DEAD],
            total_infected: state[INFECTED],
            symptomatic: infectious * self.policy.symptomatic_time,
            confined: state[SD] + state[ED] + state[ID] + state[RD],
            confined_uninfected: state[SD] + state[RD],
            known_cases: state[ID],
            tests: screened + confirmed * self.policy.report_tests,
            confirmed,
            traced: state[TRACED] - before[2],
            new_deaths: state[DEAD] - before[3],
            new_onsets: self.policy.symptomatic * (past_latent - before[4]),
            lockdown: rates.lockdown,
            r: Some(r).filter(|r| !r.is_nan()),
            ..DayCounts::default()
        });
    }

    pub fn switch_to(&mut self, policy: &'a Translated) {
        self.policy = policy;
    }

    pub fn latest(&self) -> &DayCounts {
        &self.days[self.days.len() - 1]
    }

    /// For a run that will never be finished.
    pub fn forget_earlier_days(&mut self) {
        self.days.drain(..self.days.len() - 1);
    }

    pub fn finish(self, settings: &Settings, r: f64) -> Run {
        let mut outcomes = outcomes_of(&self.days, self.policy.course.size);
        let last = self.days[self.days.len() - 1];
        outcomes[Outcome::R] = r;
        outcomes[Outcome::Deaths] = last.dead;
        outcomes[Outcome::Symptomatic] =
            self.policy.symptomatic * (last.total_infected - last.latent);
        outcomes[Outcome::Transmissions] =
            (last.total_infected - self.policy.course.start[INFECTED]).max(0.0);
        outcomes.conclude(settings, self.policy.course.size as u32);
        Run {
            outcomes,
            details: Vec::new(),
            days: self.days,
            by_group: Vec::new(),
            infections: Vec::new(),
            reports: Vec::new(),
            series: Vec::new(),
        }
    }
}
