//! Reading a scenario. This file has the parts that no change can alter.

pub mod changes;
mod dates;
pub mod disease;
mod distributions;
pub mod durations;
mod files;
pub mod keys;
pub mod layers;
pub mod maths;
pub mod policy;
mod policy_keys;
pub mod population;
mod r0;
pub mod strains;
mod structure;
pub mod treatments;

use super::{Day, NEVER, dice};
use dice::Dice;
use disease::Disease;
use files::{Csv, Ids, Recording};
use keys::Keys;
use policy::Test;
use population::{Imports, Start};
use std::{collections::BTreeMap, path::Path};
use strains::Strain;
use structure::Structure;
use toml::{Table, Value};
use treatments::Treatment;

pub struct Scenario {
    pub days: Day,
    pub stop_at_infected: Option<usize>,
    pub large_outbreak: Option<usize>,
    pub size: usize,
    pub people_file: Option<Csv>,
    structure: Option<Structure>,
    /// A scenario without groups has one with no name.
    pub groups: Vec<Group>,
    /// Each person's group, if the people file or the structure decides it.
    pub listed_groups: Option<Vec<usize>>,
    pub start: Start,
    pub imports: Option<Imports>,
    /// A scenario without `strains` has only the first.
    pub strains: Vec<Strain>,
    /// `contacts` and `disease.r0` or `.transmission` as written, for changes to start from.
    pub changeable: Table,
    /// By the name of their layer.
    pub recordings: BTreeMap<String, Recording>,
    pub test_types: Vec<TestType>,
    pub treatments: Vec<Treatment>,
    pub prices: Prices,
    pub care_capacity: usize,
}

/// By their keys in `costs`.
pub type Prices = BTreeMap<&'static str, f64>;

const GROUP_PRICES: &str =
    "infection symptomatic_day asymptomatic_day confined_day hospital_day death";
const OTHER_PRICES: &str =
    "vaccination dose closed_day test traced lockdown_day lockdown_day_squared over_capacity";

pub struct Group {
    pub name: String,
    pub size: usize,
    pub initial_immune: usize,
    pub initial_vaccinated: usize,
    pub susceptibility: f64,
    pub infectiousness: f64,
    pub symptomatic: f64,
    pub hospitalised: f64,
    pub fatality: f64,
    pub adherence: f64,
    pub prices: Prices,
}

pub struct TestType {
    pub name: String,
    pub cost: Option<f64>,
    pub test: Test,
}

impl Scenario {
    pub fn read(top: &mut Keys, folder: &Path) -> Scenario {
        for without_effect in ["title", "runs", "report"] {
            top.take(without_effect);
        }
        assert!(top.text("engine").is_none_or(|engine| engine == "agents"), "only `agents`");
        let mut population = top.table("population");
        let contacts = top.raw_table("contacts");
        let people_file = population.text("people").map(|path| Csv::read(&folder.join(path)));
        let (listed, recordings) = read_recordings(&contacts, people_file.as_ref(), folder);
        let size = population.number("size").map_or(listed, |size| size as usize);
        assert!(listed == 0 || listed == size, "`population.size` disagrees with the files");

        // Not the stream of a run with the same seed.
        let mut dice = Dice::new(!(top.or("seed", 1.0) as u64));
        let structure =
            population.optional("structure", |keys| Structure::build(keys, size, &mut dice));

        let mut disease = top.table("disease");
        let mut hospital = disease.table("hospital");
        let mut tables: Vec<Keys> = top.named("groups").collect();
        let values = structure.as_ref().map(|_| Vec::from_iter(tables.iter_mut().map(values_of)));
        let cells: Option<Vec<&str>> = population.text("group_by").map(|column| {
            match structure.as_ref().zip(values.as_ref()) {
                Some((structure, values)) if column == "age" => structure.groups(values),
                _ => people_file.as_ref().expect("a people file").column(&column).collect(),
            }
        });
        let groups = read_groups(tables, &mut disease, &mut hospital, size, cells.as_deref());
        let listed_groups =
            cells.map(|cells| cells.iter().map(|cell| group_named(&groups, cell)).collect());
        let treatments: Vec<_> =
            top.named("treatments").map(|keys| Treatment::read(keys, size)).collect();
        let spread = ["r0", "transmission"].map(|key| Some((key.into(), disease.take(key)?)));
        let spread = Value::Table(spread.into_iter().flatten().collect());
        let test_types = top.named("test_types").map(|mut keys| TestType {
            name: keys.name.clone(),
            cost: keys.number("cost"),
            test: Test::read(&mut keys, size),
        });
        let mut costs = top.table("costs");
        Scenario {
            days: top.days("days").expect("`days`"),
            stop_at_infected: top.amount("stop_at_infected", size),
            large_outbreak: top.amount("large_outbreak", size),
            size,
            start: Start::read(&mut population, &groups, people_file.as_ref(), &treatments),
            imports: Imports::read(&mut population.table("imports"), &groups),
            people_file,
            structure,
            groups,
            listed_groups,
            strains: Strain::read_all(top, disease, hospital, size),
            changeable: Table::from_iter([
                ("contacts".into(), contacts.into()),
                ("disease".into(), spread),
            ]),
            recordings,
            test_types: test_types.collect(),
            treatments,
            prices: read_prices(&mut costs, &[GROUP_PRICES, OTHER_PRICES]),
            care_capacity: costs.amount("capacity", size).unwrap_or(0),
        }
    }

    /// That of the first strain. The others differ from it only in their periods.
    pub fn disease(&self) -> &Disease {
        &self.strains[strains::FIRST].disease
    }

    /// The people of each place in one setting of the structure.
    pub fn crowds(&self, setting: &str) -> &[Vec<usize>] {
        &self.structure.as_ref().expect("`population.structure`").settings[setting]
    }

    pub fn size_of(&self, groups: &[usize]) -> usize {
        groups.iter().map(|&group| self.groups[group].size).sum()
    }
}

/// Also gives the number of people whom the files name.
fn read_recordings(
    contacts: &Table,
    people_file: Option<&Csv>,
    folder: &Path,
) -> (usize, BTreeMap<String, Recording>) {
    let mut ids = Ids::new();
    for id in people_file.iter().flat_map(|file| file.column("id")) {
        files::number(&mut ids, id);
    }
    let listed = ids.len();
    let mut recordings = BTreeMap::new();
    for (name, layer) in contacts.iter().filter(|(_, layer)| layer["kind"] == "file".into()) {
        let path = folder.join(layer["path"].as_str().expect("a path"));
        recordings.insert(name.clone(), Recording::read(&path, &mut ids));
    }
    assert!(people_file.is_none() || ids.len() == listed, "someone is not in the people file");
    (ids.len(), recordings)
}

/// With the group's name.
fn values_of(group: &mut Keys) -> (String, Vec<String>) {
    (group.name.clone(), group.names("values").unwrap_or(vec![group.name.clone()]))
}

/// `cells` name each person's group, if `group_by` decides it.
fn read_groups(
    mut tables: Vec<Keys>,
    disease: &mut Keys,
    hospital: &mut Keys,
    size: usize,
    cells: Option<&[&str]>,
) -> Vec<Group> {
    let (symptomatic, fatality) = (disease.or("symptomatic", 0.0), disease.or("fatality", 0.0));
    let hospitalised = hospital.or("share", 0.0);
    if tables.is_empty() {
        tables.push(Keys::new("", Table::new()));
    }
    let asked: Vec<_> = tables.iter_mut().map(|keys| keys.unrounded_amount("size", size)).collect();
    let sizes = match cells {
        Some(cells) => {
            tables.iter().map(|keys| cells.iter().filter(|&&c| c == keys.name).count()).collect()
        }
        None => group_sizes(&asked, size),
    };
    let groups = tables.into_iter().zip(sizes).map(|(mut keys, size)| Group {
        name: keys.name.clone(),
        size,
        initial_immune: keys.amount("initial_immune", size).unwrap_or(0),
        initial_vaccinated: keys.amount("initial_vaccinated", size).unwrap_or(0),
        susceptibility: keys.or("susceptibility", 1.0),
        infectiousness: keys.or("infectiousness", 1.0),
        symptomatic: keys.or("symptomatic", symptomatic),
        hospitalised: keys.or("hospitalised", hospitalised),
        fatality: keys.or("fatality", fatality),
        adherence: keys.or("adherence", 1.0),
        prices: read_prices(&mut keys.table("costs"), &[GROUP_PRICES]),
    });
    groups.collect()
}

/// If no group takes the rest, the sizes are scaled to fit and the largest remainders round up.
fn group_sizes(asked: &[Option<f64>], people: usize) -> Vec<usize> {
    if asked.contains(&None) {
        let rest = people as f64 - asked.iter().flatten().map(|size| size.round()).sum::<f64>();
        return asked.iter().map(|size| size.unwrap_or(rest).round() as usize).collect();
    }
    let total: f64 = asked.iter().flatten().sum();
    let exact: Vec<f64> = asked.iter().flatten().map(|size| size * people as f64 / total).collect();
    let mut sizes: Vec<usize> = exact.iter().map(|&size| size as usize).collect();
    let mut by_remainder: Vec<usize> = (0..sizes.len()).collect();
    by_remainder.sort_by(|&a, &b| exact[b].fract().total_cmp(&exact[a].fract()));
    let left = people - sizes.iter().sum::<usize>();
    by_remainder[..left].iter().for_each(|&group| sizes[group] += 1);
    sizes
}

fn read_prices(keys: &mut Keys, lists: &[&'static str]) -> Prices {
    let names = lists.iter().flat_map(|list| list.split(' '));
    names.filter_map(|name| Some((name, keys.number(name)?))).collect()
}

fn group_named(groups: &[Group], name: &str) -> usize {
    let position = groups.iter().position(|group| group.name == name);
    position.unwrap_or_else(|| panic!("no group `{name}`"))
}

/// Those named, in that order, or else all.
pub fn chosen_groups(groups: &[Group], names: Option<Vec<String>>) -> Vec<usize> {
    match names {
        Some(names) => names.iter().map(|name| group_named(groups, name)).collect(),
        None => (0..groups.len()).collect(),
    }
}
