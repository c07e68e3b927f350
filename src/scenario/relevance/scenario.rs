//! Parts of the disease, the layers and the prices that cannot act.

use crate::scenario::disease::Onset;
use crate::scenario::groups::{Group, GroupSet};
use crate::scenario::measures::measure::{CommunityFacts, raised};
use crate::scenario::policy::Policy;
use crate::scenario::settings::Settings;
use crate::scenario::test_types::Landmark;
use crate::scenario::values::Chance;

pub fn of_disease(settings: &Settings, community: CommunityFacts) -> Vec<String> {
    let (disease, people) = (&settings.disease, &settings.population);
    let first_cases = people.initial_infectious.people(community.population)
        + people.initial_exposed.people(community.population);
    let asymptomatic_differ = disease.asymptomatic.infectiousness != 1.0
        || disease.asymptomatic.infectious_days.is_some();
    let symptomatic = most_at_risk(settings, disease.symptomatic.get(), |group| group.symptomatic);
    let least_symptomatic =
        risks(settings, disease.symptomatic.get(), |group| group.symptomatic).fold(1.0, f64::min);
    let admitted = disease.hospital.as_ref().map_or(0.0, |hospital| {
        most_at_risk(settings, hospital.share.get(), |group| group.hospitalised)
    });
    raised([
        (
            first_cases == 0 && people.imports.is_none() && settings.strains.is_empty(),
            "nobody is ever infected: set population.initial_infectious, initial_exposed or imports (a share is rounded to whole people)",
        ),
        (
            first_cases == 0 && people.arrival_day > Some(0),
            "population.arrival_day has no effect, because there are no first cases",
        ),
        (
            people.arrival_day > Some(settings.days),
            "population.arrival_day is after the last day, so the first cases never come",
        ),
        (
            settings.observed.is_empty() && settings.resolved.root.get("fit").is_some(),
            "[fit] has no effect, because there is no [observed.NAME] table",
        ),
        (
            people.people.is_none()
                && (people.id_column.is_some()
                    || people.sheet.is_some()
                    || people.header.is_some()),
            "population.id_column, sheet and header have no effect, because there is no people file",
        ),
        (
            symptomatic == 0.0
                && disease.onset != Onset::EvenHazard
                && !counts_from_onset(settings),
            "disease.presymptomatic_days and incubation_days have no effect, because disease.symptomatic is 0",
        ),
        (
            least_symptomatic == 1.0
                && asymptomatic_differ
                && settings.strains.iter().all(|strain| strain.symptoms >= 1.0),
            "disease.asymptomatic has no effect, because disease.symptomatic is 1",
        ),
        (
            symptomatic == 0.0 && disease.asymptomatic.infectious_days.is_some(),
            "disease.infectious_days has no effect: disease.symptomatic is 0, so asymptomatic.infectious_days applies to everyone",
        ),
        (
            symptomatic == 0.0 && settings.costs.symptomatic_day > 0.0,
            "costs.symptomatic_day has no effect, because disease.symptomatic is 0",
        ),
        (
            admitted == 0.0 && settings.costs.hospital_day > 0.0,
            "costs.hospital_day has no effect, because nobody is admitted: set disease.hospital",
        ),
        (
            admitted == 0.0 && disease.hospital.is_some(),
            "disease.hospital has no effect, because its share is 0",
        ),
        (
            disease.hospital.is_none()
                && settings.groups.iter().any(|group| group.hospitalised.is_some()),
            "a group's `hospitalised` has no effect without disease.hospital, such as { days = 8 }",
        ),
        (
            most_at_risk(settings, disease.fatality.get(), |group| group.fatality) == 0.0
                && settings.costs.death > 0.0,
            "costs.death has no effect, because disease.fatality is 0",
        ),
        (
            disease.death_days.is_some()
                && most_at_risk(settings, disease.fatality.get(), |group| group.fatality) == 0.0,
            "disease.death_days has no effect, because disease.fatality is 0",
        ),
        (
            disease.infectiousness_from == Landmark::Onset
                && disease.infectiousness_by_day.is_none(),
            "disease.infectiousness_from has no effect without infectiousness_by_day",
        ),
        (
            people.first_ids.as_ref().is_some_and(|ids| ids.len() < first_cases as usize),
            "population.first_ids names fewer people than there are first cases, so fewer come",
        ),
        (
            first_cases == 0
                && (people.first_ids.is_some() || people.first_groups != GroupSet::EVERYONE),
            "population.first_ids and first_groups have no effect, because there are no first cases: set initial_infectious or initial_exposed",
        ),
        (
            people.vaccine.is_some() && !settings.anyone_starts_vaccinated(),
            "population.vaccine has no effect: set initial_vaccinated or vaccinated_column",
        ),
        (
            settings.stop_at_infected.is_some()
                && (settings.costs.are_set() || settings.policies.len() > 1),
            "with stop_at_infected, deaths, costs and other totals cover only the days before a run stops, so a policy that loses control early can look cheap. Compare by `stopped`, or by still_going if there are no imports or later strains",
        ),
        (
            !settings.can_reinfect()
                && settings
                    .large_outbreak
                    .is_some_and(|large| large.people(community.population) > community.population),
            "large_outbreak is more than the whole population, so it never happens",
        ),
        (
            people
                .first_ids
                .as_ref()
                .is_some_and(|ids| (1..ids.len()).contains(&(first_cases as usize))),
            "population.first_ids names more people than there are first cases, so each run takes some of them at random. For all of them, raise initial_infectious or initial_exposed",
        ),
        (
            settings.stop_at_infected.zip(settings.large_outbreak).is_some_and(|(stop, large)| {
                stop.people(community.population) < large.people(community.population)
            }),
            "runs stop before they reach large_outbreak, so its chance is understated: raise stop_at_infected",
        ),
        (
            settings.stop_at_infected.and(settings.large_outbreak).is_some()
                && settings.treatments.iter().any(|treatment| treatment.aborts.get() > 0.0),
            "stop_at_infected counts infections that a dose ended and large_outbreak does not, so its chance is understated unless the stop is far higher: compare by `stopped`",
        ),
        (
            settings.costs.over_capacity == 0.0
                && settings.costs.capacity.exact(community.population) > 0.0,
            "costs.capacity has no effect, because costs.over_capacity is 0",
        ),
        (
            settings.layers.iter().all(|layer| layer.transmission.is_some()),
            "disease.transmission and r0 have no effect, because every layer sets its own transmission",
        ),
    ])
}

/// Whether the day of onset matters even to those without symptoms.
fn counts_from_onset(settings: &Settings) -> bool {
    let own = settings.policies.iter().map(|policy| &policy.tests.quality);
    let mut tests = own.chain(settings.test_types.iter().map(|test| &test.quality));
    settings.disease.symptomatic_days.is_some()
        || settings.disease.infectiousness_from == Landmark::Onset
        || tests.any(|test| test.detect_from == Landmark::Onset)
}

/// Each group's risk, or the usual one if there are no groups.
fn risks(
    settings: &Settings,
    usual: f64,
    own: fn(&Group) -> Option<Chance>,
) -> impl Iterator<Item = f64> {
    let of_groups = settings.groups.iter().map(move |group| own(group).map_or(usual, Chance::get));
    of_groups.chain(settings.groups.is_empty().then_some(usual))
}

pub fn most_at_risk(settings: &Settings, usual: f64, own: fn(&Group) -> Option<Chance>) -> f64 {
    risks(settings, usual, own).fold(0.0, f64::max)
}

/// Descriptions that no policy of the scenario draws on, whether or not it is run.
pub fn unused_parts(settings: &Settings) -> Vec<String> {
    let stages: Vec<&Policy> =
        settings.policies.iter().flat_map(|policy| settings.stages_of(policy)).collect();
    let ever = |has: fn(&Policy) -> bool| stages.iter().any(|stage| has(stage));
    let may_do_anything = ever(Policy::has_own_measure);
    let mut warnings = raised([
        (
            settings.layers.iter().any(|layer| layer.recall.is_some())
                && !ever(|policy| policy.tracing.is_some()),
            "a layer's `recall` has no effect, because no policy has tracing",
        ),
        (
            settings.layers.iter().any(|layer| layer.lockdown_effect.get() < 1.0)
                && !ever(|policy| policy.lockdown.is_some())
                && !may_do_anything,
            "a layer's `lockdown_effect` has no effect, because no policy has a lockdown",
        ),
        (
            settings.layers.iter().any(|layer| layer.while_confined.get() > 0.0)
                && !ever(Policy::can_detect),
            "a layer's `while_confined` has no effect, because no policy confines anyone",
        ),
        (
            settings.groups.iter().any(|group| group.adherence.get() < 1.0)
                && !ever(Policy::can_detect),
            "a group's `adherence` has no effect, because no policy gives orders",
        ),
        (
            settings.costs.vaccination > 0.0
                && !ever(|policy| policy.rounds_of_vaccine().next().is_some()),
            "costs.vaccination has no effect, because no policy vaccinates",
        ),
        (
            settings.costs.dose > 0.0
                && !ever(|policy| policy.cares().any(|care| care.action.treat))
                && !may_do_anything,
            "costs.dose has no effect, because no policy treats anyone",
        ),
        (
            settings.costs.closed_day > 0.0 && !ever(|policy| policy.closure.is_some()),
            "costs.closed_day has no effect, because no policy has a closure",
        ),
    ]);
    let is_unused = |index: usize| {
        !may_do_anything && stages.iter().all(|stage| !stage.tests_used().contains(&Some(index)))
    };
    let unused = settings.test_types.iter().enumerate().filter(|(index, _)| is_unused(*index));
    warnings.extend(unused.map(|(_, test)| {
        format!("test_types.{0} has no effect, because no measure has test = \"{0}\"", test.name)
    }));
    warnings
}
