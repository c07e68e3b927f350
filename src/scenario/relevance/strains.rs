//! Strains, immunity and parts of a built population that cannot act.

use super::scenario::most_at_risk;
use crate::scenario::layers::layer::LayerKind;
use crate::scenario::measures::measure::raised;
use crate::scenario::settings::Settings;
use crate::scenario::strains::Strain;
use crate::scenario::structure::Setting;

pub fn warnings(settings: &Settings, population: u32) -> Vec<String> {
    let disease = &settings.disease;
    let is_grave = disease.hospital.is_some()
        || most_at_risk(settings, disease.fatality.get(), |group| group.fatality) > 0.0;
    let has_symptoms =
        most_at_risk(settings, disease.symptomatic.get(), |group| group.symptomatic) > 0.0;
    let mut stages = settings.policies.iter().flat_map(|policy| settings.stages_of(policy));
    let has_vaccine = !settings.treatments.is_empty()
        || stages.any(|stage| stage.rounds_of_vaccine().next().is_some());
    let has_imports = settings.population.imports.is_some();
    let of_one = |strain: &Strain| {
        let is_imported = strain.share_of_imports.get() > 0.0;
        let problems = raised([
            (strain.arrival.0 > settings.days, " comes after the last day"),
            (
                strain.first_cases.people(population) == 0 && !is_imported,
                " never comes: set first_cases (a share is rounded to whole people)",
            ),
            (
                is_imported && !has_imports,
                ".share_of_imports has no effect without population.imports",
            ),
            (
                strain.severity != 1.0 && !is_grave,
                ".severity has no effect, because nobody is admitted or dies",
            ),
            (
                strain.symptoms != 1.0 && !has_symptoms,
                ".symptoms has no effect, because disease.symptomatic is 0",
            ),
            (
                strain.vaccine_escape.get() > 0.0 && !has_vaccine,
                ".vaccine_escape has no effect, because nobody is vaccinated",
            ),
        ]);
        Vec::from_iter(problems.iter().map(|problem| format!("strains.{}{problem}", strain.name)))
    };
    let is_built = |kind: &LayerKind| matches!(kind, LayerKind::Structure { .. });
    let has_layer = |wanted| {
        let is_it = |kind: &LayerKind| matches!(kind, LayerKind::Structure { setting, .. } if *setting == wanted);
        settings.layers.iter().any(|layer| is_it(&layer.kind))
    };
    let has_residents =
        settings.population.structure.as_ref().is_some_and(|one| one.in_care.get() > 0.0);
    let general = raised([
        (
            has_residents && has_layer(Setting::Homes) && !has_layer(Setting::CareHomes),
            "those in care have no home in which to meet: add a layer with setting = \"care-homes\", or remove population.structure.in_care",
        ),
        (
            disease.escape.get() > 0.0 && settings.strains.is_empty(),
            "disease.escape has no effect, because there is no other strain",
        ),
        (
            disease.reinfection_severity.is_some() && !(settings.can_reinfect() && is_grave),
            "disease.reinfection_severity has no effect, because nobody catches it twice, or nobody is admitted or dies",
        ),
        (
            settings.population.structure.is_some()
                && !settings.layers.iter().any(|layer| is_built(&layer.kind)),
            "nobody meets in population.structure: add layers with kind = \"structure\"",
        ),
    ]);
    settings.strains.iter().flat_map(of_one).chain(general).collect()
}
