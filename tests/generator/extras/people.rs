//! People at the start, imports, and the limits of a run.

use serde_json::{Value, json};

use super::draft::{Draft, finds_cases, has};
use super::{Extra, community::GROUPS, dice::Dice, treatments};

const IMPORTS: &str = "population.imports";

pub const EXTRAS: &[Extra] = &[
    ("stop_at_infected", 0.12, |d| outbreak_size(d, "stop_at_infected")),
    ("large_outbreak", 0.2, |d| outbreak_size(d, "large_outbreak")),
    ("growth_rate", 0.12, many_first_cases),
    ("groups.infectiousness", 0.25, group_infectiousness),
    ("immune_column", 0.22, |d| column(d, "immune")),
    ("groups.initial_immune", 0.22, |d| in_groups(d, "immune")),
    ("vaccinated_column", 0.2, |d| column(d, "vaccinated")),
    ("groups.initial_vaccinated", 0.18, |d| in_groups(d, "vaccinated")),
    ("initial_vaccinated", 0.12, |d| {
        if !is_set(d, "vaccinated") {
            d.set(d.all("population"), "initial_vaccinated", some_people);
            name_vaccine(d, "vaccinated");
        }
    }),
    ("first_ids", 0.25, first_ids),
    ("first_groups", 0.22, |d| {
        if d.community.has_groups && !d.has("/population/first_ids") {
            d.set(d.all("population"), "first_groups", |dice| json!([dice.pick(&GROUPS)]));
        }
    }),
    ("risk", 0.17, risk),
    ("batch", 0.3, |d| d.set(d.tables(IMPORTS, |i| !has(i, "risk")), "batch", |d| d.whole(2, 3))),
    ("by_week", 0.4, |d| {
        let weeks = [json!([2, 0, 1]), json!([0, 1.5]), json!([0.5, 3, 0.2, 0])];
        d.set(d.tables(IMPORTS, |i| !has(i, "every_days")), "by_week", |dice| dice.pick(&weeks));
    }),
    ("steady_rate", 0.25, |d| {
        if d.has("/disease/fatality") || !d.tables("policies.*", finds_cases).is_empty() {
            let layers = d.tables("contacts.*", |l| l["kind"] == "random" && !has(l, "groups"));
            d.set(layers, "steady_rate", |_| true);
        }
    }),
];

/// One that some runs reach.
fn outbreak_size(draft: &mut Draft, key: &str) {
    let first = draft.scenario["population"]["initial_infectious"].as_u64().unwrap() as u32;
    let count = first * draft.dice.whole(2, 6);
    draft.scenario[key] = match draft.dice.happens(0.5) {
        true => count.into(),
        false => format!("{}%", (100 * count).div_ceil(draft.community.size)).into(),
    };
}

/// `growth_rate` needs a second generation of 20.
fn many_first_cases(draft: &mut Draft) {
    if !draft.community.is_screened_in_bulk && !draft.has("/population/initial_exposed") {
        draft.scenario["population"]["initial_exposed"] = "12%".into();
    }
}

fn group_infectiousness(draft: &mut Draft) {
    // A change to most people could put an `r0` out of reach.
    let groups = draft.all(if draft.has("/disease/r0") { "groups.first" } else { "groups.*" });
    draft.set(groups, "infectiousness", |dice| dice.pick(&[0.3, 0.7, 1.5, 2.0]));
}

fn some_people(dice: &mut Dice) -> Value {
    dice.pick(&[json!(12), json!("25%"), json!("45%")])
}

/// Whether some people start `immune` or `vaccinated`, which may be said in one way only.
fn is_set(draft: &Draft, state: &str) -> bool {
    draft.has(&format!("/population/initial_{state}"))
        || draft.has(&format!("/population/{state}_column"))
        || !draft.all(&format!("groups.*.initial_{state}")).is_empty()
}

fn in_groups(draft: &mut Draft, state: &str) {
    if draft.community.has_groups && !is_set(draft, state) {
        let groups = draft.dice.pick(&["groups.*", "groups.first", "groups.rest"]);
        draft.set(draft.all(groups), &format!("initial_{state}"), some_people);
        name_vaccine(draft, state);
    }
}

fn column(draft: &mut Draft, state: &str) {
    if !draft.community.has_file("people.csv") || is_set(draft, state) {
        return;
    }
    let (_, content) = draft.files.iter_mut().find(|(name, _)| *name == "people.csv").unwrap();
    let (yes, no) = (["yes", "Y", "TRUE", "1"], ["No", "n", "false", "0", ""]);
    let rows = content.lines().enumerate().map(|(line, row)| {
        // The share follows the ids, as groups and classes do, so that a wrong row would show.
        let cell = match line {
            0 => state,
            _ if draft.dice.happens(if line < 50 { 0.5 } else { 0.15 }) => draft.dice.pick(&yes),
            _ => draft.dice.pick(&no),
        };
        format!("{row},{cell}\n")
    });
    *content = rows.collect();
    draft.scenario["population"][format!("{state}_column")] = state.into();
    name_vaccine(draft, state);
}

fn name_vaccine(draft: &mut Draft, state: &str) {
    if state == "vaccinated" {
        draft.scenario["population"]["vaccine"] = treatments::choose(draft).into();
    }
}

/// They are neighbours by id, and may be fewer than the first cases.
fn first_ids(draft: &mut Draft) {
    if draft.community.has_file("people.csv") {
        let (first, count) = (draft.dice.whole(0, 60), draft.dice.whole(4, 30));
        let ids = (first..first + count).map(|id| format!("p{id:03}"));
        draft.scenario["population"]["first_ids"] = ids.collect();
    }
}

fn risk(draft: &mut Draft) {
    if draft.has("/population/imports") {
        return;
    }
    let per_day = draft.dice.number(0.3, 1.0);
    let mut imports = json!({ "risk": per_day / f64::from(draft.community.size) });
    if draft.community.has_groups {
        draft.dice.sometimes(0.4, &mut imports, "groups", |dice| dice.pick(&GROUPS));
    }
    draft.scenario["population"]["imports"] = imports;
}
