//! Keys beside `disease.like` that the library's other values would quietly undo.

use crate::scenario::measures::measure::raised;
use crate::scenario::settings::Settings;

pub fn warnings(settings: &Settings) -> Vec<String> {
    let written = settings.written.get("disease").filter(|table| table.get("like").is_some());
    let Some(written) = written else { return Vec::new() };
    let has = |key| written.get(key).is_some();
    raised([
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
