//! Measures that cannot act together, or at the time that they are given.

use super::scenario::most_at_risk;
use crate::scenario::changes::Observed;
use crate::scenario::document::schema::KeySpec;
use crate::scenario::document::tree::{Node, Origin};
use crate::scenario::keys::FromTable;
use crate::scenario::measures::isolation::Isolation;
use crate::scenario::measures::measure::{CommunityFacts, Surroundings, raised};
use crate::scenario::measures::quarantine::{Exempt, Quarantine};
use crate::scenario::measures::testing::Tests;
use crate::scenario::policy::Policy;
use crate::scenario::settings::Settings;
use crate::scenario::test_types::TestQuality;

/// A measure that is idle for only part of a run is probably meant to be.
pub fn warnings(settings: &Settings, policy: &Policy, community: CommunityFacts) -> Vec<String> {
    let stages = settings.stages_of(policy);
    let check = |policy| PolicyCheck { settings, policy, community };
    let mut warnings = check(stages[0]).problems();
    for found in stages[1..].iter().map(|stage| check(stage).problems()) {
        warnings.retain(|warning| found.contains(warning));
    }
    if !stages.iter().any(|stage| stage.can_detect()) {
        warnings.extend(stages.iter().flat_map(|stage| check(stage).needing_cases()));
    }
    // Only after a fit, or by a change, can a measure come on with cases behind it.
    let comes_on_late = !settings.observed.is_empty() || stages.len() > 1;
    warnings.extend(raised([(
        !comes_on_late && policy.catch_up_days() > 0,
        "catch_up_days has no effect, because the measure is on from the policy's start",
    )]));
    warnings.extend(check(policy).timing(&stages));
    // Earlier doses may have been given before today.
    let past = settings
        .observed
        .first()
        .map(|_| settings.stages_of(&settings.policies[settings.fit_policy]));
    let givers = [&stages[..], &past.unwrap_or_default()].concat();
    let gives = |dose| {
        givers.iter().flat_map(|stage| stage.rounds_of_vaccine()).any(|round| round.dose == dose)
    };
    let orphans = policy.campaigns.iter().filter(|one| one.dose > 1 && !gives(one.dose - 1));
    warnings.extend(orphans.map(|one| {
        format!(
            "campaigns.{} reaches nobody, because nothing gives dose {}",
            one.name,
            one.dose - 1
        )
    }));
    warnings
}

struct PolicyCheck<'a> {
    settings: &'a Settings,
    policy: &'a Policy,
    community: CommunityFacts,
}

impl PolicyCheck<'_> {
    fn problems(&self) -> Vec<String> {
        let (settings, community) = (self.settings, self.community);
        let symptomatic =
            most_at_risk(settings, settings.disease.symptomatic.get(), |group| group.symptomatic);
        let around = Surroundings {
            community,
            days: settings.days,
            anyone_has_symptoms: symptomatic > 0.0,
            layers: &settings.layers,
            test_types: &settings.test_types,
            test_capacity: self
                .policy
                .tests
                .capacity
                .map(|amount| amount.people(community.population)),
        };
        let own = self.policy.measures().flat_map(|measure| measure.warnings(&around));
        own.chain(self.unused_descriptions(&around)).collect()
    }

    fn needing_cases(&self) -> Vec<String> {
        // After a fit, a response acts on the cases from before today.
        let has_none = |measure: &&str| *measure != "response" || self.settings.observed.is_empty();
        let measures =
            self.policy.measures().filter_map(|measure| measure.needs_cases()).filter(has_none);
        let warn = |measure| {
            format!(
                "{measure} cannot act, because nothing detects a case: add self_report or screening"
            )
        };
        measures
            .chain(self.is_written("isolation", Isolation::KEYS).then_some("isolation"))
            .map(warn)
            .collect()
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
            let never_ends = change.threshold.is_some_and(|threshold| {
                threshold.is_crossed_for_good()
                    && (change.days.is_some() || threshold.until.is_some())
            });
            let mut problems = raised([
                (change.day > settings.days, "comes after the last day"),
                (
                    never_shows,
                    "has no effect: it ends before the policy starts, or one written after it overrides it",
                ),
                (is_blind, "watches a count that is always 0"),
                (never_ends, "never ends once it starts, because deaths are a running total"),
            ]);
            problems.extend(timeline.masking(index, self.community.population).map(|other| {
                format!(
                    "is overridden as soon as it starts by `{}`, which is written after it: write the higher tier last",
                    other.name()
                )
            }));
            warnings.extend(
                problems.iter().map(|problem| format!("the change `{}` {problem}", change.name())),
            );
        }
        warnings
    }

    fn unused_descriptions(&self, around: &Surroundings) -> Vec<String> {
        let (settings, policy, tests_used) = (self.settings, self.policy, self.policy.tests_used());
        let tests_used =
            [tests_used, Vec::from_iter(policy.has_own_measure().then_some(None))].concat();
        // The engines in continuous time also release recovered cases after quarantine.days.
        let in_rates = self.settings.engines.iter().any(|engine| engine.is_in_continuous_time());
        let quarantines = (in_rates && policy.can_detect())
            || policy.measures().any(|measure| measure.quarantines(around));
        let describes_own_test = self
            .table("tests")
            .is_some_and(|tests| TestQuality::KEYS.iter().any(|spec| !has_default(tests, spec)));
        let vaccinates = settings.anyone_starts_vaccinated()
            || settings.groups.iter().any(|group| group.name == "vaccinated")
            || settings.stages_of(policy).iter().any(|stage| {
                stage.rounds_of_vaccine().next().is_some()
                    || stage.has_own_measure()
                    || stage.cares().any(|care| care.action.treat)
            });
        let (by_phone_or_board, quarantine) =
            (policy.app.is_some() || policy.bulletin.is_some(), &policy.quarantine);
        let only_watches = !by_phone_or_board
            && policy.cares().all(|care| !care.action.quarantine && !care.action.test);
        let knows_layers =
            by_phone_or_board || policy.tracing.is_some() || policy.closure.is_some();
        let TestQuality { sensitivity, specificity, .. } = policy.tests.quality;
        raised([
            (
                tests_used.contains(&None) && sensitivity.get() == 0.0 && specificity.get() == 1.0,
                "no test can be positive, because tests.sensitivity is 0",
            ),
            (
                describes_own_test && !tests_used.is_empty() && !tests_used.contains(&None),
                "the accuracy and delay in `tests` have no effect, because every measure names a test type",
            ),
            (
                self.is_written("tests", Tests::KEYS) && tests_used.is_empty(),
                "`tests` has no effect, because nobody is tested: add screening, self_report.needs_test or tracing.action = \"test\"",
            ),
            (
                quarantines
                    && only_watches
                    && (quarantine.tests().is_some() || quarantine.exempt != Exempt::default()),
                "quarantine's daily_tests, release_test_day and exempt have no effect on contacts who are only watched; test_days has",
            ),
            (
                quarantines && !knows_layers && !quarantine.by_layer.is_empty(),
                "quarantine.by_layer has no effect, because a response knows of no layer",
            ),
            (
                quarantine.exempt.vaccinated && !vaccinates,
                "quarantine.exempt names the vaccinated, but nobody is: set population.initial_vaccinated",
            ),
            (
                self.is_written("quarantine", Quarantine::KEYS)
                    && !quarantines
                    && policy.has_own_measure(),
                "`quarantine` has no effect, because a measure of your own must give its own days and chance",
            ),
            (
                policy.has_own_measure()
                    && settings.groups.iter().any(|group| group.adherence.get() < 1.0),
                "a group's adherence does not apply to your own measure's orders: give `quarantine` a chance, by `group_of`",
            ),
            (
                self.is_written("quarantine", Quarantine::KEYS)
                    && !quarantines
                    && !policy.has_own_measure(),
                "`quarantine` has no effect, because nobody is sent there: add tracing with action = \"quarantine\", or bulletin",
            ),
        ])
    }

    fn table(&self, measure: &str) -> Option<&Node> {
        self.settings.resolved.root.get("policies")?.get(&self.policy.name)?.get(measure)
    }

    /// Whether the user wrote a describing table. One that spells out every default, as in a
    /// manifest's resolved scenario, does not count.
    fn is_written(&self, measure: &str, keys: &[KeySpec]) -> bool {
        let table = self.table(measure);
        let mut changes =
            self.settings.timeline(self.policy).into_iter().flat_map(|timeline| &timeline.changes);
        table.is_some_and(|table| is_users_own(table, keys))
            || changes.any(|change| change.touches(&["policies", &self.policy.name, measure]))
    }
}

fn has_default(table: &Node, spec: &KeySpec) -> bool {
    table.get(spec.name).map(|node| &node.value) == spec.default_value().as_ref()
}

fn is_users_own(table: &Node, keys: &[KeySpec]) -> bool {
    let written = table.entries().iter().filter(|(_, node)| node.origin != Origin::Default).count();
    let spelt_out =
        written == table.entries().len() && keys.iter().all(|spec| has_default(table, spec));
    table.origin != Origin::Default && !spelt_out
}
