//! Keys beside `disease.like` that the library's other values would quietly undo.

use crate::scenario::engine_kind::EngineKind;
use crate::scenario::measures::measure::raised;
use crate::scenario::settings::Settings;

pub fn warnings(settings: &Settings) -> Vec<String> {
    let written = settings.written.get("disease").filter(|table| table.get("like").is_some());
    let Some(written) = written else { return Vec::new() };
    let has = |key| written.get(key).is_some();
    let scales_a_curve = settings.test_types.iter().any(|test| {
        let own = settings.written.get("test_types").and_then(|all| all.get(&test.name));
        test.quality.sensitivity_by_day.is_some()
            && own.is_some_and(|own| {
                own.get("sensitivity").is_some() && own.get("sensitivity_by_day").is_none()
            })
    });
    raised([
        (
            settings.engines != [EngineKind::Agents],
            "beside any engine but agents, the library gives only R0, the share with symptoms and two periods: no risks, and no lengths of isolation or quarantine",
        ),
        (
            scales_a_curve,
            "your `sensitivity` multiplies the library's sensitivity_by_day for that test. To use it alone, set that to false, and set detect_after_days",
        ),
        (
            (has("infectious_days") || has("symptomatic_days"))
                && !has("infectiousness_by_day")
                && settings.disease.infectiousness_by_day.is_some(),
            "the library's disease.infectiousness_by_day still decides on which of your infectious days people spread it. For even spread, set it to false",
        ),
        (
            has("incubation_days") && !has("latent_days"),
            "disease.incubation_days can only fall within the infectious days, which still start after the library's latent_days. To change the incubation, set latent_days",
        ),
    ])
}
