//! Warnings for settings that are valid but cannot act, so that none is silently ignored.

use super::disease::Onset;
use super::document::{Node, Origin};
use super::keys::SCENARIO;
use super::policy::{Action, Policy};
use super::schema::{KeySpec, Shape};
use super::settings::Settings;

/// What is only known once the contact files are read.
pub struct Context {
    pub population: u32,
    pub has_places: bool,
    pub files: usize,
}

pub fn warnings(settings: &Settings, policies: &[&Policy], context: &Context) -> Vec<String> {
    let mut warnings = disease_warnings(settings, context);
    for policy in policies {
        let check = PolicyCheck { settings, policy, context };
        let problems =
            [check.detection(), check.tracing(), check.bulletin(), check.descriptions()].concat();
        warnings.extend(
            problems.into_iter().map(|problem| format!("policy `{}`: {problem}", policy.name)),
        );
    }
    warnings
}

fn raised<const N: usize>(checks: [(bool, &str); N]) -> Vec<String> {
    checks
        .into_iter()
        .filter(|(raised, _)| *raised)
        .map(|(_, warning)| warning.to_owned())
        .collect()
}

fn disease_warnings(settings: &Settings, context: &Context) -> Vec<String> {
    let (disease, people) = (&settings.disease, &settings.population);
    let first_cases = people.initial_infectious.people(context.population)
        + people.initial_exposed.people(context.population);
    let asymptomatic_differ = disease.asymptomatic_infectiousness != 1.0
        || disease.asymptomatic_infectious_days.is_some();
    let symptomatic = disease.symptomatic.get();
    raised([
        (
            first_cases == 0 && people.imports.is_none(),
            "nobody is ever infected: set population.initial_infectious, initial_exposed or imports (a share is rounded to whole people)",
        ),
        (
            symptomatic == 0.0 && disease.onset != Onset::EvenHazard,
            "disease.presymptomatic_days and incubation_days have no effect, because disease.symptomatic is 0",
        ),
        (
            symptomatic == 1.0 && asymptomatic_differ,
            "disease.asymptomatic has no effect, because disease.symptomatic is 1",
        ),
        (
            symptomatic == 0.0 && disease.asymptomatic_infectious_days.is_some(),
            "disease.infectious_days has no effect: disease.symptomatic is 0, so asymptomatic.infectious_days applies to everyone",
        ),
        (
            symptomatic == 0.0 && settings.costs.symptomatic_day > 0.0,
            "costs.symptomatic_day has no effect, because disease.symptomatic is 0",
        ),
        (
            disease.fatality.get() == 0.0 && settings.costs.death > 0.0,
            "costs.death has no effect, because disease.fatality is 0",
        ),
        (
            settings.costs.over_capacity == 0.0
                && settings.costs.capacity.exact(context.population) > 0.0,
            "costs.capacity has no effect, because costs.over_capacity is 0",
        ),
        (
            settings.layers.iter().all(|layer| layer.transmission.is_some()),
            "disease.transmission and r0 have no effect, because every layer sets its own transmission",
        ),
    ])
}

struct PolicyCheck<'a> {
    settings: &'a Settings,
    policy: &'a Policy,
    context: &'a Context,
}

impl PolicyCheck<'_> {
    fn has_no_tests(&self) -> bool {
        self.policy
            .tests
            .capacity
            .is_some_and(|capacity| capacity.people(self.context.population) == 0)
    }

    fn detection(&self) -> Vec<String> {
        let policy = self.policy;
        let screened =
            policy.screening.map(|screening| screening.per_day.people(self.context.population));
        let capacity = policy.tests.capacity.map(|amount| amount.people(self.context.population));
        let never_positive =
            policy.tests.sensitivity.get() == 0.0 && policy.tests.specificity.get() == 1.0;
        let reports_need_tests = policy.self_report.is_some_and(|report| report.needs_test);
        let mut warnings = raised([
            (
                policy.self_report.is_some() && self.settings.disease.symptomatic.get() == 0.0,
                "self_report cannot detect a case, because disease.symptomatic is 0",
            ),
            (
                policy.self_report.is_some_and(|report| report.share.get() == 0.0),
                "self_report cannot detect a case, because its share is 0",
            ),
            (
                reports_need_tests && self.has_no_tests(),
                "self_report cannot confirm a case, because it needs a test and tests.capacity is 0 people",
            ),
            (
                self.uses_tests() && never_positive,
                "no test can be positive, because tests.sensitivity is 0",
            ),
            (
                screened == Some(0),
                "screening tests nobody, because screening.per_day comes to 0 people",
            ),
            (
                capacity.is_some() && screened > capacity,
                "screening.per_day is more than tests.capacity, which limits it",
            ),
        ]);
        if !policy.can_detect() {
            let needing_cases = [
                (policy.tracing.is_some(), "tracing"),
                (policy.bulletin.is_some(), "bulletin"),
                (
                    policy.lockdown.is_some_and(|lockdown| lockdown.on_off.is_some()),
                    "the On-Off lockdown",
                ),
                (self.is_written("isolation"), "isolation"),
            ];
            let idle = |measure| {
                format!(
                    "{measure} cannot act, because nothing detects a case: add self_report or screening"
                )
            };
            warnings.extend(raised(needing_cases).into_iter().map(idle));
        }
        warnings
    }

    fn tracing(&self) -> Vec<String> {
        let Some(tracing) = self.policy.tracing else { return Vec::new() };
        let mut warnings = raised([
            (
                tracing.min_minutes > 0.0 && self.context.files == 0,
                "tracing.min_minutes has no effect, because only contact files say how long people met",
            ),
            (
                tracing.action == Action::Test && tracing.depth > 1.0,
                "tracing.depth above 1 has no effect with action = \"test\"; `recursive` decides how far testing goes",
            ),
            (
                tracing.action == Action::Quarantine && !tracing.recursive,
                "tracing.recursive has no effect with action = \"quarantine\"; `depth` decides how far quarantine goes",
            ),
        ]);
        let factors = [
            ("depth", tracing.depth),
            ("window_days", tracing.window_days.into()),
            ("cooperation", tracing.cooperation.get()),
            ("recall", tracing.recall.get()),
            ("reach", tracing.reach.get()),
        ];
        warnings.extend(reaches_nobody("tracing", &factors));
        warnings
    }

    fn bulletin(&self) -> Vec<String> {
        let Some(bulletin) = self.policy.bulletin else { return Vec::new() };
        let mut warnings = raised([(
            !self.context.has_places,
            "bulletin cannot act, because no layer has places: add one with kind = \"places\", or a visit log",
        )]);
        let factors = [
            ("window_days", bulletin.window_days.into()),
            ("cooperation", bulletin.cooperation.get()),
            ("recall", bulletin.recall.get()),
            ("subscribed", bulletin.subscribed.get()),
        ];
        warnings.extend(reaches_nobody("bulletin", &factors));
        warnings
    }

    fn uses_tests(&self) -> bool {
        self.policy.screening.is_some()
            || self.policy.self_report.is_some_and(|report| report.needs_test)
            || self.policy.tracing.is_some_and(|tracing| tracing.action == Action::Test)
    }

    fn descriptions(&self) -> Vec<String> {
        let policy = self.policy;
        // The engines in continuous time also release recovered cases after quarantine.days.
        let in_rates =
            self.settings.engines.iter().any(|engine| ["ode", "events", "rules"].contains(engine));
        let quarantines = (in_rates && policy.can_detect())
            || policy.bulletin.is_some()
            || policy.tracing.is_some_and(|tracing| {
                tracing.action == Action::Quarantine || policy.tests.capacity.is_some()
            });
        raised([
            (
                self.is_written("tests") && !self.uses_tests(),
                "`tests` has no effect, because nobody is tested: add screening, self_report.needs_test or tracing.action = \"test\"",
            ),
            (
                self.is_written("quarantine") && !quarantines,
                "`quarantine` has no effect, because nobody is sent there: add tracing with action = \"quarantine\", or bulletin",
            ),
            (
                policy.lockdown.is_some_and(|lockdown| {
                    lockdown.level.get() == 0.0 && lockdown.on_off.is_none()
                }),
                "lockdown has no effect, because its level is 0",
            ),
        ])
    }

    /// Whether the user wrote a describing table. One that spells out every default, as in a
    /// manifest's resolved scenario, does not count.
    fn is_written(&self, measure: &str) -> bool {
        let policies = self.settings.resolved.root.get("policies");
        let table = policies.and_then(|policies| policies.get(&self.policy.name)?.get(measure));
        let keys = keys_below(keys_below(SCENARIO, "policies"), measure);
        table.is_some_and(|table| is_users_own(table, keys))
    }
}

fn keys_below(keys: &'static [KeySpec], name: &str) -> &'static [KeySpec] {
    match keys.iter().find(|spec| spec.name == name).map(|spec| spec.shape) {
        Some(Shape::Named(keys) | Shape::Section(keys)) => keys,
        _ => &[],
    }
}

fn is_users_own(table: &Node, keys: &[KeySpec]) -> bool {
    let written = table.entries().iter().filter(|(_, node)| node.origin != Origin::Default).count();
    let spelt_out = written == table.entries().len()
        && keys.iter().all(|spec| {
            table.get(spec.name).map(|node| &node.value) == spec.default_value().as_ref()
        });
    table.origin != Origin::Default && !spelt_out
}

fn reaches_nobody(measure: &str, factors: &[(&str, f64)]) -> Option<String> {
    let (key, _) = factors.iter().find(|(_, value)| *value == 0.0)?;
    Some(format!("{measure} reaches nobody, because {measure}.{key} is 0"))
}
