//! The course of an illness.

use serde_json::{Value, json};

use super::Extra;
use super::draft::{Draft, has, remove};

const LOAD: &str = "disease.viral_load";

pub const EXTRAS: &[Extra] = &[
    ("viral_load", 0.22, viral_load),
    ("start_level", 0.45, |d| {
        d.set(d.all(LOAD), "start_level", |dice| dice.pick(&[0.7, 4.3, 6.4]))
    }),
    ("rise_delay_days", 0.45, |d| d.set(d.all(LOAD), "rise_delay_days", |d| d.number(0.2, 0.9))),
    ("longest_rise_days", 0.55, |d| {
        let loads = d.tables(LOAD, |load| load["rise_days"].is_object());
        d.set(loads, "longest_rise_days", |dice| dice.number(1.8, 2.6));
    }),
    ("onset_days", 0.55, |d| d.set(d.all(LOAD), "onset_days", |dice| dice.quantity(0.0, 2.5))),
    ("infectious_above", 0.45, |d| {
        d.set(d.all(LOAD), "infectious_above", |dice| dice.number(5.5, 7.0));
    }),
    ("symptomatic_days", 0.3, symptomatic_days),
    ("infectiousness_from", 0.3, infectiousness_from_onset),
    ("infectiousness_days_before", 0.65, |d| {
        let disease = d.tables("disease", |disease| has(disease, "infectiousness_from"));
        d.set(disease, "infectiousness_days_before", |dice| dice.whole(1, 3));
    }),
    ("death_days", 0.4, |d| {
        if !d.all("disease.fatality").is_empty() || !d.all("groups.*.fatality").is_empty() {
            d.set(d.all("disease"), "death_days", |dice| dice.duration(3, 10));
        }
    }),
    ("table", 0.2, tables_of_chances),
];

/// Whether anything can count from onset.
pub fn times_onset(disease: &Value) -> bool {
    let keys = ["presymptomatic_days", "incubation_days", "symptomatic_days", "viral_load"];
    keys.iter().any(|key| has(disease, key))
}

/// For illnesses whose `r0` the twin cannot work out.
fn replace_r0(draft: &mut Draft) {
    let unit = draft.community.unit_transmission;
    draft.edit(draft.tables("disease", |disease| has(disease, "r0")), |_, disease| {
        disease["transmission"] = (disease["r0"].as_f64().unwrap() * unit).into();
        remove(disease, &["r0"]);
    });
}

fn viral_load(draft: &mut Draft) {
    replace_r0(draft);
    draft.edit(draft.all("disease.asymptomatic"), |_, table| remove(table, &["infectious_days"]));
    draft.edit(draft.all("disease"), |dice, disease| {
        remove(disease, &["latent_days", "infectious_days", "infectiousness_by_day"]);
        remove(disease, &["presymptomatic_days", "incubation_days"]);
        // Some peaks are too low to infect anyone.
        let wide = json!({ "dist": "uniform", "min": 4, "max": 11 });
        let start = if dice.happens(0.3) { dice.duration(0, 2) } else { dice.quantity(0.2, 2.5) };
        disease["viral_load"] = json!({
            "start_days": start,
            "rise_days": dice.quantity(0.5, 2.8),
            "peak_level": if dice.happens(0.3) { wide } else { dice.quantity(7.2, 9.2) },
            "fall_days": dice.quantity(1.5, 5.0),
        });
    });
}

fn symptomatic_days(draft: &mut Draft) {
    let disease =
        draft.tables("disease", |d| has(d, "infectious_days") && !has(d, "incubation_days"));
    draft.edit(disease, |dice, disease| {
        let before = if has(disease, "presymptomatic_days") { 2 } else { 0 };
        remove(disease, &["infectious_days"]);
        disease["symptomatic_days"] = dice.duration(4 - before, 6 - before);
    });
}

fn infectiousness_from_onset(draft: &mut Draft) {
    if !times_onset(&draft.scenario["disease"]) || draft.has("/disease/viral_load") {
        return;
    }
    replace_r0(draft);
    let disease = &mut draft.scenario["disease"];
    disease["infectiousness_from"] = "onset".into();
    if !has(disease, "infectiousness_by_day") {
        disease["infectiousness_by_day"] = json!([0.4, 2.0, 1.5, 0.8, 0.3]);
    }
}

fn tables_of_chances(draft: &mut Draft) {
    let short = [json!([1, 2, 1]), json!([0, 0.5, 0, 0.5]), json!([0.2, 0.5, 0.3, 0])];
    let long = [json!([0, 0, 0, 1, 3, 3, 2, 1]), json!([0.1, 0, 0, 0.2, 0, 0, 0.4, 0.3])];
    let durations = [
        ("disease", "latent_days", &short[..]),
        ("disease", "presymptomatic_days", &short),
        ("disease", "infectious_days", &long),
        ("disease", "incubation_days", &long),
        ("disease", "symptomatic_days", &long),
        ("disease.hospital", "days", &long),
        (LOAD, "start_days", &short),
        ("policies.*.self_report", "delay_days", &short),
        ("policies.*.quarantine", "days", &long),
    ];
    for (path, key, choices) in durations {
        let tables = draft.tables(path, |table| has(table, key));
        draft.edit(tables, |dice, table| {
            dice.sometimes(
                0.5,
                table,
                key,
                |d| json!({ "dist": "table", "chances": d.pick(choices) }),
            );
        });
    }
}
