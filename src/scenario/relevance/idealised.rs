//! Defaults that make a policy look better than it can be.

use crate::scenario::engine_kind::EngineKind;
use crate::scenario::layers::layer::{GraphShape, LayerKind, LayerSpec};
use crate::scenario::policy::Policy;
use crate::scenario::settings::Settings;
use crate::scenario::structure::Setting;
use crate::scenario::test_types::{Landmark, TestChoice, TestQuality};

/// Columns of a people file that say who lives together.
const HOUSEHOLD_WORDS: [&str; 3] = ["household", "home", "famil"];

#[derive(Clone, Copy, PartialEq)]
pub enum Ideal {
    InstantTests,
    ConfinementPartsHouseholds,
    LockdownPartsHouseholds,
    LosslessPools,
}

impl Ideal {
    pub const ALL: [Self; 4] = [
        Self::InstantTests,
        Self::ConfinementPartsHouseholds,
        Self::LockdownPartsHouseholds,
        Self::LosslessPools,
    ];

    /// Only `agents` has any of them: the other engines' tests see only the infectious.
    pub fn flatters(self, settings: &Settings, policy: &Policy) -> bool {
        let households = || settings.layers.iter().filter(|layer| is_households(layer));
        let in_stage = |policy: &&Policy| {
            let quality = |test: TestChoice| {
                test.map_or(&policy.tests.quality, |index| &settings.test_types[index].quality)
            };
            match self {
                Self::InstantTests => {
                    // Timing cannot matter to someone who has symptoms already.
                    let of_the_well =
                        Policy { self_report: None, ..(*policy).clone() }.tests_used();
                    policy.tests_used().into_iter().any(|test| {
                        sees_at_once(quality(test))
                            && (of_the_well.contains(&test)
                                || quality(test).sensitivity.get() == 1.0)
                    })
                }
                Self::ConfinementPartsHouseholds => {
                    policy.can_detect()
                        && households().any(|layer| layer.while_confined.get() == 0.0)
                }
                Self::LockdownPartsHouseholds => {
                    policy.lockdown.is_some_and(|one| one.level.get() > 0.0 || one.on_off.is_some())
                        && lockdown_parts_households(settings)
                }
                Self::LosslessPools => {
                    let routines = policy.routine_tests.iter().map(|routine| routine.sampling);
                    let mut all = routines.chain(policy.screening.as_ref().map(|one| one.sampling));
                    all.any(|sampling| sampling.pool_size > 1 && !dilutes(quality(sampling.test)))
                }
            }
        };
        settings.engines[0] == EngineKind::Agents && settings.stages_of(policy).iter().any(in_stage)
    }

    /// What a measure of one's own does is known only from its runs: whether they had tests, and a lockdown.
    pub fn flatters_own(
        self,
        settings: &Settings,
        policy: &Policy,
        [tests, locks]: [bool; 2],
    ) -> bool {
        let mut types = settings.test_types.iter().map(|test| &test.quality);
        policy.has_own_measure()
            && match self {
                Self::InstantTests if settings.test_types.is_empty() => {
                    tests && sees_at_once(&policy.tests.quality)
                }
                Self::InstantTests => tests && types.any(sees_at_once),
                Self::LockdownPartsHouseholds => locks && lockdown_parts_households(settings),
                Self::ConfinementPartsHouseholds | Self::LosslessPools => false,
            }
    }
}

fn lockdown_parts_households(settings: &Settings) -> bool {
    settings.layers.iter().any(|layer| is_households(layer) && layer.lockdown_effect.get() == 1.0)
}

fn sees_at_once(test: &TestQuality) -> bool {
    test.detection_limit.is_none()
        && test.sensitivity_by_day.is_none()
        && test.detect_from == Landmark::Infection
        && test.detect_after_days.mean() == 0.0
}

fn dilutes(test: &TestQuality) -> bool {
    test.detection_limit.is_some() || test.pool_sensitivity.is_some()
}

fn is_households(layer: &LayerSpec) -> bool {
    match &layer.kind {
        LayerKind::Graph { shape, .. } => matches!(shape, GraphShape::Households(_)),
        LayerKind::Structure { setting, .. } => *setting == Setting::Homes,
        LayerKind::ListedGroups { attribute, .. } => {
            HOUSEHOLD_WORDS.iter().any(|word| attribute.to_lowercase().starts_with(word))
        }
        _ => false,
    }
}
