//! Treatments that cannot act, or whose effect is easily mistaken.

use super::scenario::most_at_risk;
use crate::scenario::measures::measure::raised;
use crate::scenario::policy::Policy;
use crate::scenario::settings::Settings;
use crate::scenario::treatments::Treatment;
use crate::scenario::values::Amount;

pub fn warnings(settings: &Settings) -> Vec<String> {
    let stages =
        Vec::from_iter(settings.policies.iter().flat_map(|policy| settings.stages_of(policy)));
    let disease = &settings.disease;
    let admitted = disease.hospital.as_ref().map_or(0.0, |hospital| {
        most_at_risk(settings, hospital.share.get(), |group| group.hospitalised)
    });
    let is_grave =
        admitted + most_at_risk(settings, disease.fatality.get(), |group| group.fatality) > 0.0;
    let of_one = |(index, one): (usize, &Treatment)| {
        let is_given = stages.iter().any(|stage| stage.gives(index) || stage.has_own_measure());
        let after_exposure = one.aborts.get() > 0.0 || one.ends_quarantine;
        let protects =
            one.softens() || one.against_infection.get() + one.against_spread.get() > 0.0;
        let course = if one.daily { one.days.unwrap_or(1) as u32 } else { 1 };
        let is_short = |limit| matches!(limit, Some(Amount::Count(doses)) if doses < course);
        let responds = |stage: &&Policy| {
            stage.response.is_some_and(|response| response.care.treatment_used() == Some(index))
        };
        let problems = raised([
            (
                one.against_severity.get() > 0.0 && !is_grave,
                ".against_severity has no effect, because nobody is admitted or dies",
            ),
            (
                one.against_symptoms.get() > 0.0 && one.against_severity.get() == 0.0 && is_grave,
                " takes away symptoms, but no admission or death: set against_severity too",
            ),
            (
                is_given && one.aborts.get() > 0.0 && settings.costs.infection > 0.0,
                " ends infections that still cost costs.infection. To price only illness, use costs.symptomatic_day",
            ),
            (
                one.ends_quarantine && one.window_days.is_some() && stages.iter().any(responds),
                ".window_days counts from a response's decision, and not from exposure, so it frees people whose dose came too late. Give it by tracing or closure",
            ),
            (
                !is_given && settings.population.vaccine != Some(index),
                " has no effect, because no measure has action = \"treat\" and names it",
            ),
            (
                !protects && !after_exposure,
                " protects nobody: set against_infection, aborts or the like",
            ),
            (
                one.window_days.is_some() && !after_exposure,
                ".window_days has no effect without aborts or ends_quarantine",
            ),
            (
                is_given && (is_short(one.capacity) || is_short(one.stock)),
                " reaches nobody, because its capacity or stock is less than the doses of one course",
            ),
        ]);
        Vec::from_iter(problems.iter().map(|problem| format!("treatments.{}{problem}", one.name)))
    };
    settings.treatments.iter().enumerate().flat_map(of_one).collect()
}
