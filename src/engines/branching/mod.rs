//! The `branching` engine: an outbreak among unlimited susceptible people, with exact moments.

mod process;

use super::daily::{DayCounts, outcomes_of};
use super::engine::{Engine, Exact, Extras, Request};
use super::outcome::Outcome;
use super::run::Run;
use crate::error::Result;
use crate::random::{Duration, Key};
use crate::scenario::{EngineKind, GraphShape, LayerKind, Policy, Settings};
use process::{ContactLaw, Process};

const HONOURED: &str = "population.size population.initial_infectious population.initial_exposed disease.transmission disease.r0 \
    disease.latent_days disease.infectious_days contacts.kind contacts.per_day contacts.mean_degree contacts.weights \
    contacts.daily_chance contacts.reshuffle_daily contacts.transmission screening screening.per_day tests.sensitivity \
    isolation.until_recovered quarantine.adherence tracing tracing.recall tracing.reach tracing.cooperation lockdown lockdown.level";
/// The variance squares the mean, and must stay finite.
const GREATEST_MEAN: f64 = 1e140;

struct Branch {
    process: Process,
    tests_per_day: f64,
    lockdown: f64,
}

pub struct Branching<'a> {
    settings: &'a Settings,
    size: f64,
    first_cases: f64,
    policies: Vec<Branch>,
}

impl<'a> Branching<'a> {
    pub fn prepare(request: &Request<'a>, warnings: &mut Vec<String>) -> Result<Self> {
        let (settings, people) = (request.settings, request.community.size);
        let refuse = |path: &[&str], remedy| {
            Err(settings.cannot_honour(EngineKind::Branching, path, remedy))
        };
        let (contacts, daily_chance) = contact_law(request, warnings)?;
        request.refuse_all_but(&[HONOURED], "remove it, or use the agents engine")?;
        if settings.disease.latent_days.mean() > 0.0 {
            return refuse(
                &["disease", "latent_days"],
                "set it to 0: in this process a case is infectious the day after infection",
            );
        }
        let d = settings.disease.infectious_days.mean();
        if d < 1.0 {
            return refuse(&["disease", "infectious_days"], "make its mean at least 1");
        }
        let any = |has: fn(&Policy) -> bool| request.policies.iter().any(|policy| has(policy));
        let announcements = [
            (
                !matches!(settings.disease.infectious_days, Duration::Geometric { .. }),
                "uses only the mean of infectious_days: its periods are geometric",
            ),
            (any(Policy::can_detect), "holds cases until they recover, in place of isolation.days"),
            (
                any(|policy| policy.tracing.is_some()),
                "traces only those whom a case infected that day, in place of tracing.window_days and quarantine.days",
            ),
            (
                any(|policy| {
                    policy.tracing.as_ref().is_some_and(|tracing| tracing.cooperation.get() < 1.0)
                }),
                "draws tracing.cooperation for each contact, not each case",
            ),
        ];
        request.announce(&announcements, warnings);

        let transmission = request.community.transmission(settings, d)?[0] * daily_chance;
        let first = settings.first_cases(people)?;
        let (size, first_cases) = (f64::from(people), f64::from(first.infectious + first.exposed));
        let mut policies = Vec::new();
        for policy in request.policies {
            let tests_per_day = policy
                .screening
                .as_ref()
                .map_or(0.0, |screening| screening.per_day.exact(people).min(size));
            let lockdown = policy.lockdown.map_or(0.0, |lockdown| lockdown.level.get());
            let c = policy.tracing.as_ref().map_or(0.0, |tracing| {
                tracing.chance_to_reach() * policy.quarantine.order.adherence.get()
            });
            let process = Process {
                contacts: contacts.clone(),
                rho: transmission * (1.0 - lockdown),
                nu: tests_per_day / size * policy.tests.quality.sensitivity.get(),
                c,
                d,
            };
            let expected = process.moments(first_cases, settings.days, 0.0).0;
            if expected > GREATEST_MEAN {
                return refuse(
                    &["days"],
                    "nothing limits growth in this process, and the count would overflow; use fewer days",
                );
            } else if expected > size / 10.0 {
                warnings.push(format!("policy `{}`: cases pass a tenth of the population, but the branching engine never runs out of susceptible people. Use fewer days, or the agents engine", policy.name));
            }
            policies.push(Branch { process, tests_per_day, lockdown });
        }
        Ok(Self { settings, size, first_cases, policies })
    }

    fn simulate(&self, branch: &Branch, key: Key) -> Run {
        let mut stream = key.named("branching").stream();
        let uncounted = DayCounts {
            susceptible: f64::NAN,
            immune: f64::NAN,
            new_onsets: f64::NAN,
            ..DayCounts::default()
        };
        let mut days = vec![DayCounts {
            new_infections: self.first_cases,
            total_infected: self.first_cases,
            ..uncounted
        }];
        let (mut free, mut isolated, mut total_infected) =
            (self.first_cases, 0.0, self.first_cases);
        for _ in 0..self.settings.days {
            let step = branch.process.step(&mut stream, free);
            total_infected += step.infected;
            days.push(DayCounts {
                new_infections: step.infected,
                infectious: free,
                total_infected,
                confined: isolated,
                known_cases: isolated,
                tests: branch.tests_per_day,
                confirmed: step.detected,
                traced: step.traced,
                lockdown: if free > 0.0 { branch.lockdown } else { 0.0 },
                ..uncounted
            });
            free = (free + step.infected - step.traced - step.detected - step.recovered).max(0.0);
            isolated =
                branch.process.still_ill(&mut stream, isolated + step.detected) + step.traced;
        }
        let mut outcomes = outcomes_of(&days, self.size);
        outcomes[Outcome::R] = branch.process.reproduction_number();
        outcomes[Outcome::Transmissions] = total_infected - self.first_cases;
        outcomes.conclude(self.settings, self.size as u32);
        Run {
            outcomes,
            details: Vec::new(),
            days,
            by_group: Vec::new(),
            infections: Vec::new(),
            reports: Vec::new(),
            series: Vec::new(),
        }
    }
}

/// The law of a day's possible contacts, and the chance that each is used.
fn contact_law(request: &Request, warnings: &mut Vec<String>) -> Result<(ContactLaw, f64)> {
    let settings = request.settings;
    let [layer] = &settings.layers[..] else {
        return Err(settings.cannot_honour(
            EngineKind::Branching,
            &["contacts", &settings.layers[1].name],
            "use a single layer",
        ));
    };
    let others = f64::from(request.community.size - 1);
    let (law, daily_chance, redrawn) = match &layer.kind {
        LayerKind::Random { per_day, .. } => (ContactLaw::Poisson(*per_day), 1.0, true),
        LayerKind::Graph {
            shape: GraphShape::ErdosRenyi { mean_degree },
            daily_chance,
            reshuffle_daily,
        } => (
            ContactLaw::Binomial { trials: others, chance: mean_degree / others.max(1.0) },
            daily_chance.get(),
            *reshuffle_daily,
        ),
        LayerKind::Graph { shape: GraphShape::Degrees(weights), daily_chance, reshuffle_daily } => {
            (ContactLaw::Listed(weights.clone()), daily_chance.get(), *reshuffle_daily)
        }
        _ => {
            return Err(settings.cannot_honour(
                EngineKind::Branching,
                &["contacts", &layer.name, "kind"],
                "use random, erdos-renyi, or degrees, which takes any distribution of contacts",
            ));
        }
    };
    if !redrawn {
        warnings.push(format!("the branching engine draws each case's contacts afresh daily, where contacts.{} is a fixed graph", layer.name));
    }
    Ok((law, daily_chance))
}

impl Engine for Branching<'_> {
    fn run(&self, run: u32, finished: &(dyn Fn(usize, &Run) + Sync)) -> Result<()> {
        for (index, branch) in self.policies.iter().enumerate() {
            finished(index, &self.simulate(branch, Key::for_run(self.settings.seed, run)));
        }
        Ok(())
    }

    fn extras(&self, policy: usize) -> Extras {
        // The first cases are those of day 1, so the last day is one step short of the horizon.
        let (process, cases, steps) =
            (&self.policies[policy].process, self.first_cases, self.settings.days - 1);
        let (mean, variance) = process.moments(cases, steps, process.variance_per_case());
        let exact = Exact {
            lambda: process.lambda(),
            mean,
            variance,
            paper_variance: process.moments(cases, steps, process.paper_variance_per_case()).1,
            extinct_by_end: process.extinct_after(cases, steps),
            extinct_ever: process.extinct_ever(cases),
        };
        Extras { exact: Some(exact), ..Extras::default() }
    }
}
