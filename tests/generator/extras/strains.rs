//! Immunity that fades, and further strains.

use serde_json::{Value, json};

use super::draft::{Draft, has, remove};
use super::{Extra, dice::Dice};

const ALL: &str = "strains.*";

pub const EXTRAS: &[Extra] = &[
    ("immunity_half_life_days", 0.3, |d| {
        // A whole number puts the strength at exactly a half on one day.
        d.set(d.all("disease"), "immunity_half_life_days", |d| d.pick(&[0.7, 2.0, 4.5, 12.0]));
    }),
    ("strains", 0.45, strains),
    ("strains.date", 0.2, dates),
    ("strains.infectiousness", 0.6, infectiousness),
    ("escape", 0.8, |d| some(d, "escape", share)),
    ("disease.escape", 0.5, |d| {
        if d.has("/strains") {
            d.set(d.all("disease"), "escape", share);
        }
    }),
    ("share_of_imports", 0.8, |d| {
        if d.has("/population/imports") {
            some(d, "share_of_imports", share);
        }
    }),
    ("vaccine_escape", 0.8, |d| {
        if d.scenario.to_string().contains("against_infection") {
            some(d, "vaccine_escape", share);
        }
    }),
    ("strains.symptoms", 0.45, |d| some(d, "symptoms", multiplier)),
    ("strains.severity", 0.7, |d| {
        if can_be_grave(d) {
            some(d, "severity", multiplier);
        }
    }),
    ("reinfection_severity", 0.7, |d| {
        let wanes = d.has("/disease/immunity_days") || d.has("/disease/immunity_half_life_days");
        if can_be_grave(d) && (wanes || !d.all("strains.*.escape").is_empty()) {
            d.set(d.all("disease"), "reinfection_severity", multiplier);
        }
    }),
    ("strains.periods", 0.6, periods),
    ("strains.alone", 0.15, without_first_cases),
];

/// Sets a key of most strains, so that some differ in it.
fn some<T: Into<Value>>(draft: &mut Draft, key: &str, value: impl Fn(&mut Dice) -> T) {
    draft.edit(draft.all(ALL), |dice, strain| dice.sometimes(0.8, strain, key, &value));
}

fn share(dice: &mut Dice) -> f64 {
    if dice.happens(0.25) { 1.0 } else { dice.number(0.2, 0.9) }
}

/// The greatest takes many chances over 1.
fn multiplier(dice: &mut Dice) -> f64 {
    dice.pick(&[0.0, 0.3, 0.6, 1.5, 3.0])
}

fn can_be_grave(draft: &Draft) -> bool {
    draft.has("/disease/fatality")
        || draft.has("/disease/hospital")
        || !draft.all("groups.*.fatality").is_empty()
}

/// They need not come in written order, which is not that of their names.
fn strains(draft: &mut Draft) {
    let (dice, days) = (&mut draft.dice, draft.community.days);
    for name in &["winter", "spring", "summer"][..dice.pick(&[1, 1, 2, 2, 3])] {
        let first_cases = dice.pick(&[json!(0), json!(1), json!(3), json!(6), json!("4%")]);
        let mut strain = json!({ "first_cases": first_cases });
        dice.sometimes(0.85, &mut strain, "day", |dice| dice.whole(2, days * 2 / 3));
        draft.scenario["strains"][name] = strain;
    }
}

/// From a Monday, which leaves the weekdays as they were, and over the end of a month.
fn dates(draft: &mut Draft) {
    let dated = draft.tables(ALL, |strain| has(strain, "day"));
    if !dated.is_empty() {
        draft.scenario["start_date"] = "2026-02-23".into();
    }
    draft.edit(dated, |_, strain| {
        let day = 22 + strain["day"].as_u64().unwrap();
        let (month, day) = if day > 28 { (3, day - 28) } else { (2, day) };
        strain["date"] = format!("2026-{month:02}-{day:02}").into();
        remove(strain, &["day"]);
    });
}

/// It must not take a contact's chance over 1, even for the most susceptible on the worst day.
fn infectiousness(draft: &mut Draft) {
    let number = |pointer: &String| draft.scenario.pointer(pointer).and_then(Value::as_f64);
    let susceptibility =
        draft.all("groups.*.susceptibility").iter().filter_map(number).fold(1.0, f64::max);
    let by_day = draft.scenario["disease"]["infectiousness_by_day"].as_array();
    let peak = by_day.into_iter().flatten().filter_map(Value::as_f64).fold(1.0, f64::max);
    // The chance that an `r0` needs is not known here, but is under this.
    let transmission = draft.scenario["disease"]["transmission"].as_f64().unwrap_or(0.3);
    let most = (0.99 / (transmission * susceptibility * peak)).min(2.5);
    some(draft, "infectiousness", |dice| dice.number(0.5, most));
}

fn periods(draft: &mut Draft) {
    if draft.has("/disease/viral_load") {
        return;
    }
    let disease = draft.scenario["disease"].clone();
    draft.edit(draft.all(ALL), |dice, strain| {
        dice.sometimes(0.5, strain, "latent_days", |dice| dice.duration(0, 4));
        let mut length = dice.pick(&[None, Some("infectious_days"), Some("symptomatic_days")]);
        let mut onset = dice.pick(&[None, Some("presymptomatic_days"), Some("incubation_days")]);
        let ends_up_with =
            |own: Option<&str>, key| own.map_or(has(&disease, key), |own| own == key);
        // These two cannot go together.
        if ends_up_with(length, "symptomatic_days") && ends_up_with(onset, "incubation_days") {
            length = Some("infectious_days");
        }
        // Something may count from an onset that only `symptomatic_days` timed.
        if length == Some("infectious_days") && has(&disease, "symptomatic_days") {
            onset = onset.or(Some("presymptomatic_days"));
        }
        for (key, least, most) in [(length, 2, 8), (onset, 1, 4)] {
            if let Some(key) = key {
                strain[key] = dice.duration(least, most);
            }
        }
    });
}

/// Strains or imports then stand in for them in `r`, and a lockdown must wait for them.
fn without_first_cases(draft: &mut Draft) {
    if !draft.tables(ALL, |strain| strain["first_cases"] != 0).is_empty() {
        let keys =
            ["initial_infectious", "initial_exposed", "arrival_day", "first_ids", "first_groups"];
        remove(&mut draft.scenario["population"], &keys);
    }
}
