//! Measures that cannot act.

use super::{Context, most_at_risk, raised};
use crate::random::Duration;
use crate::scenario::document::tree::{Node, Origin};
use crate::scenario::keys::SCENARIO;
use crate::scenario::policy::{Action, Policy, QuarantineTests};
use crate::scenario::document::schema::{KeySpec, Shape};
use crate::scenario::settings::Settings;
use crate::scenario::groups::GroupSet;
use crate::scenario::changes::Observed;

/// A measure that is idle for only part of a run is probably meant to be.
pub fn warnings(settings: &Settings, policy: &Policy, context: &Context) -> Vec<String> {
    let stages = settings.stages_of(policy);
    let check = |policy| PolicyCheck { settings, policy, context };
    let problems = |policy| {
        let check = check(policy);
        [check.detection(), check.tracing(), check.places_and_phones(), check.descriptions()]
            .concat()
    };
    let mut warnings = problems(stages[0]);
    for found in stages[1..].iter().map(|stage| problems(stage)) {
        warnings.retain(|warning| found.contains(warning));
    }
    if !stages.iter().any(|stage| stage.can_detect()) {
        warnings.extend(stages.iter().flat_map(|stage| check(stage).needing_cases()));
    }
    warnings.extend(check(policy).timing(&stages));
    warnings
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
        let screened = policy
            .screening
            .filter(|screening| screening.sampling.groups == GroupSet::EVERYONE)
            .map(|screening| screening.per_day.people(self.context.population));
        let is_pooled = policy.screening.is_some_and(|screening| screening.sampling.pool_size > 1);
        let capacity = policy.tests.capacity.map(|amount| amount.people(self.context.population));
        let never_positive =
            policy.tests.sensitivity.get() == 0.0 && policy.tests.specificity.get() == 1.0;
        let reports_need_tests = policy.self_report.is_some_and(|report| report.needs_test);
        raised([
            (
                policy.self_report.is_some()
                    && most_at_risk(
                        self.settings,
                        self.settings.disease.symptomatic.get(),
                        |group| group.symptomatic,
                    ) == 0.0,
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
                policy.tests_used().contains(&None) && never_positive,
                "no test can be positive, because tests.sensitivity is 0",
            ),
            (
                screened == Some(0),
                "screening tests nobody, because screening.per_day comes to 0 people",
            ),
            (
                capacity.is_some() && screened > capacity && !is_pooled,
                "screening.per_day is more than tests.capacity, which limits it",
            ),
            (
                policy
                    .self_report
                    .is_some_and(|report| report.test.is_some() && !report.needs_test),
                "self_report.test has no effect without needs_test = true",
            ),
        ])
    }

    fn needing_cases(&self) -> impl Iterator<Item = String> + use<> {
        let policy = self.policy;
        let measures = raised([
            (policy.tracing.is_some(), "tracing"),
            (policy.app.is_some(), "app"),
            (policy.closure.is_some(), "closure"),
            (policy.bulletin.is_some(), "bulletin"),
            (
                policy.lockdown.is_some_and(|lockdown| lockdown.on_off.is_some()),
                "the On-Off lockdown",
            ),
            (self.is_written("isolation"), "isolation"),
        ]);
        measures.into_iter().map(|measure| {
            format!(
                "{measure} cannot act, because nothing detects a case: add self_report or screening"
            )
        })
    }

    fn timing(&self, stages: &[&Policy]) -> Vec<String> {
        let (settings, disease) = (self.settings, &self.settings.disease);
        let Some(timeline) = settings.timeline(self.policy) else { return Vec::new() };
        let mut warnings =
            raised([(timeline.start_day > settings.days, "it starts after the last day")]);
        for (index, change) in timeline.changes.iter().enumerate() {
            let never_shows = timeline.stages.iter().all(|stage| !stage.showing.contains(&index));
            let is_blind = change.threshold.is_some_and(|threshold| match threshold.observed {
                Observed::InHospital => disease.hospital.is_none(),
                Observed::Deaths => {
                    most_at_risk(settings, disease.fatality.get(), |group| group.fatality) == 0.0
                }
                _ => !stages.iter().any(|stage| stage.can_detect()),
            });
            let problems = raised([
                (change.day > settings.days, "comes after the last day"),
                (
                    never_shows,
                    "has no effect: it ends before the policy starts, or one written after it overrides it",
                ),
                (is_blind, "watches a count that is always 0"),
            ]);
            warnings.extend(
                problems.iter().map(|problem| format!("the change `{}` {problem}", change.name())),
            );
        }
        warnings
    }

    fn tracing(&self) -> Vec<String> {
        let Some(tracing) = self.policy.tracing else { return Vec::new() };
        let looks_back = tracing.backward_days > tracing.window_days;
        let mut warnings = raised([
            (
                tracing.backward_days > 0 && !looks_back,
                "tracing.backward_days has no effect, because it is no longer than window_days",
            ),
            (
                tracing.test.is_some() && tracing.action == Action::Quarantine && !looks_back,
                "tracing.test has no effect without action = \"test\" or backward_days",
            ),
            (
                tracing.min_minutes > 0.0 && self.context.files == 0,
                "tracing.min_minutes has no effect, because only contact files say how long people met",
            ),
            (
                tracing.action == Action::Test && tracing.depth > 1.0,
                "tracing.depth above 1 has no effect with action = \"test\"; `recursive` decides how far testing goes",
            ),
            (
                tracing.action == Action::Quarantine && !tracing.recursive && !looks_back,
                "tracing.recursive has no effect with action = \"quarantine\"; `depth` decides how far quarantine goes",
            ),
        ]);
        let factors = [
            ("depth", tracing.depth),
            ("window_days", tracing.window_days.max(tracing.backward_days).into()),
            (
                "capacity",
                tracing
                    .capacity
                    .map_or(1.0, |capacity| capacity.people(self.context.population).into()),
            ),
            ("cooperation", tracing.cooperation.get()),
            (
                "recall",
                self.settings
                    .layers
                    .iter()
                    .map(|layer| layer.recall.unwrap_or(tracing.recall).get())
                    .sum(),
            ),
            ("reach", tracing.reach.get()),
        ];
        warnings.extend(reaches_nobody("tracing", &factors));
        warnings
    }

    fn places_and_phones(&self) -> Vec<String> {
        let (closure, app) = (self.policy.closure, self.policy.app);
        let mut warnings = raised([
            (
                closure.is_some() && !self.context.has_places,
                "closure cannot act, because no layer has places: add one with kind = \"fixed-groups\" or \"places\", or a visit log",
            ),
            (
                closure.is_some_and(|closure| closure.days == 0 && !closure.quarantine),
                "closure has no effect, because its days are 0 and quarantine is false",
            ),
            (
                app.is_some_and(|app| app.min_minutes > 0.0) && self.context.files == 0,
                "app.min_minutes has no effect, because only contact files say how long people met",
            ),
        ]);
        warnings.extend(closure.and_then(|closure| {
            reaches_nobody("closure", &[("window_days", closure.window_days.into())])
        }));
        warnings.extend(app.and_then(|app| {
            reaches_nobody(
                "app",
                &[
                    ("uptake", app.uptake.get()),
                    ("window_days", app.window_days.into()),
                    ("cooperation", app.cooperation.get()),
                    ("recall", app.recall.get()),
                ],
            )
        }));
        [warnings, self.bulletin()].concat()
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

    fn descriptions(&self) -> Vec<String> {
        let policy = self.policy;
        // The engines in continuous time also release recovered cases after quarantine.days.
        let in_rates =
            self.settings.engines.iter().any(|engine| ["ode", "events", "rules"].contains(engine));
        let quarantines = (in_rates && policy.can_detect())
            || policy.bulletin.is_some()
            || policy.app.is_some()
            || policy.closure.is_some_and(|closure| closure.quarantine)
            || policy.tracing.is_some_and(|tracing| {
                tracing.action == Action::Quarantine
                    || policy
                        .tests
                        .capacity
                        .or(tracing
                            .test
                            .and_then(|test| self.settings.test_types[test].tests.capacity))
                        .is_some()
            });
        let vaccination = policy.vaccination.as_ref();
        let is_stated =
            |table: &str, key: &str| self.table(table).and_then(|table| table.get(key)).is_some();
        let describes_own_test = self.table("tests").is_some_and(|tests| {
            tests.entries().iter().any(|(key, node)| {
                let spec = keys_below(keys_below(SCENARIO, "policies"), "tests")
                    .iter()
                    .find(|spec| spec.name == key);
                key != "capacity"
                    && key != "priority"
                    && spec.and_then(KeySpec::default_value).as_ref() != Some(&node.value)
            })
        });
        raised([
            (
                describes_own_test
                    && !policy.tests_used().is_empty()
                    && !policy.tests_used().contains(&None),
                "the accuracy and delay in `tests` have no effect, because every measure names a test type",
            ),
            (
                is_stated("quarantine", "test") && policy.quarantine_tests.is_none(),
                "quarantine.test has no effect without release_test_day or daily_tests",
            ),
            (
                matches!((policy.quarantine_tests, policy.quarantine.days), (Some((QuarantineTests::ReleaseOn(day), _)), Duration::Fixed(days)) if f64::from(day) >= days),
                "quarantine.release_test_day has no effect, because quarantine is over by then",
            ),
            (
                vaccination.is_some_and(|spec| {
                    spec.vaccine.against_infection.get() + spec.vaccine.against_severity.get()
                        == 0.0
                }),
                "vaccination protects nobody: set against_infection or against_severity",
            ),
            (
                vaccination.is_some_and(|spec| {
                    spec.per_day.people(self.context.population) == 0
                        || spec.uptake.get() == 0.0
                        || spec.start_day > self.settings.days
                }),
                "vaccination reaches nobody: see its per_day, uptake and start_day",
            ),
            (
                self.is_written("tests") && policy.tests_used().is_empty(),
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

    fn table(&self, measure: &str) -> Option<&Node> {
        self.settings.resolved.root.get("policies")?.get(&self.policy.name)?.get(measure)
    }

    /// Whether the user wrote a describing table. One that spells out every default, as in a
    /// manifest's resolved scenario, does not count.
    fn is_written(&self, measure: &str) -> bool {
        let table = self.table(measure);
        let keys = keys_below(keys_below(SCENARIO, "policies"), measure);
        let mut changes =
            self.settings.timeline(self.policy).into_iter().flat_map(|timeline| &timeline.changes);
        table.is_some_and(|table| is_users_own(table, keys))
            || changes.any(|change| change.touches(&["policies", &self.policy.name, measure]))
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
