//! Reading a scenario. This file has the parts that no change can alter.

pub mod changes;
pub mod durations;
mod files;
pub mod keys;
pub mod layers;
pub mod maths;
pub mod policy;
mod policy_keys;
mod r0;

use super::{Day, dice};
use durations::Duration;
use files::{Csv, Ids, Recording};
use keys::Keys;
use policy::Test;
use std::{collections::BTreeMap, path::Path};
use toml::{Table, Value};

pub struct Scenario {
    pub days: Day,
    pub size: usize,
    pub people_file: Option<Csv>,
    /// A scenario without groups has one with no name.
    pub groups: Vec<Group>,
    /// Each person's group, if the people file decides it.
    pub listed_groups: Option<Vec<usize>>,
    pub initial_infectious: usize,
    pub initial_exposed: usize,
    pub initial_immune: usize,
    /// The day on which the first cases come.
    pub arrival_day: Day,
    pub imports: Option<Imports>,
    pub disease: Disease,
    /// `contacts` and `disease.r0` or `.transmission` as written, for changes to start from.
    pub changeable: Table,
    /// By the name of their layer.
    pub recordings: BTreeMap<String, Recording>,
    pub test_types: Vec<TestType>,
    pub prices: Prices,
    pub care_capacity: usize,
}

/// By their keys in `costs`.
pub type Prices = BTreeMap<&'static str, f64>;

const GROUP_PRICES: &str =
    "infection symptomatic_day asymptomatic_day confined_day hospital_day death";
const OTHER_PRICES: &str =
    "vaccination closed_day test traced lockdown_day lockdown_day_squared over_capacity";

pub struct Group {
    pub name: String,
    pub size: usize,
    pub susceptibility: f64,
    pub symptomatic: f64,
    pub hospitalised: f64,
    pub fatality: f64,
    pub adherence: f64,
    pub prices: Prices,
}

pub struct Imports {
    pub every_days: Option<Day>,
    pub per_day: f64,
    pub groups: Vec<usize>,
}

pub struct Disease {
    pub latent_days: Duration,
    pub infectious_days: Duration,
    pub presymptomatic_days: Option<Duration>,
    pub incubation_days: Option<Duration>,
    pub dispersion: Option<f64>,
    pub drift: f64,
    infectiousness_by_day: Vec<f64>,
    pub immunity_days: Option<Duration>,
    pub asymptomatic_infectiousness: f64,
    asymptomatic_days: Option<Duration>,
    pub admission_delay: Duration,
    pub hospital_days: Option<Duration>,
}

pub struct TestType {
    pub name: String,
    pub cost: Option<f64>,
    pub test: Test,
}

impl Scenario {
    pub fn read(top: &mut Keys, folder: &Path) -> Scenario {
        for without_effect in ["title", "runs", "seed"] {
            top.take(without_effect);
        }
        assert!(top.text("engine").is_none_or(|engine| engine == "agents"), "only `agents`");
        let mut population = top.table("population");
        let contacts = top.raw_table("contacts");
        let people_file = population.text("people").map(|path| Csv::read(&folder.join(path)));
        let (listed, recordings) = read_recordings(&contacts, people_file.as_ref(), folder);
        let size = population.number("size").map_or(listed, |size| size as usize);
        assert!(listed == 0 || listed == size, "`population.size` disagrees with the files");

        let mut disease = top.table("disease");
        let mut hospital = disease.table("hospital");
        let mut groups = read_groups(top, &mut disease, &mut hospital, size);
        let listed_groups = population.text("group_by").map(|column| {
            let cells = people_file.as_ref().expect("a people file").column(&column);
            let listed: Vec<usize> = cells.map(|cell| group_named(&groups, cell)).collect();
            groups.iter_mut().for_each(|group| group.size = 0);
            listed.iter().for_each(|&group| groups[group].size += 1);
            listed
        });
        let imports = population.optional("imports", |keys| Imports {
            every_days: keys.days("every_days"),
            per_day: keys.or("per_day", 0.0),
            groups: chosen_groups(&groups, keys.names("groups")),
        });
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
            size,
            people_file,
            groups,
            listed_groups,
            initial_infectious: population.amount("initial_infectious", size).unwrap_or(0),
            initial_exposed: population.amount("initial_exposed", size).unwrap_or(0),
            initial_immune: population.amount("initial_immune", size).unwrap_or(0),
            arrival_day: population.days("arrival_day").unwrap_or(0),
            imports: imports
                .filter(|imports| imports.every_days.is_some() || imports.per_day > 0.0),
            disease: Disease::read(disease, hospital),
            changeable: Table::from_iter([
                ("contacts".into(), contacts.into()),
                ("disease".into(), spread),
            ]),
            recordings,
            test_types: test_types.collect(),
            prices: read_prices(&mut costs, &[GROUP_PRICES, OTHER_PRICES]),
            care_capacity: costs.amount("capacity", size).unwrap_or(0),
        }
    }

    pub fn size_of(&self, groups: &[usize]) -> usize {
        groups.iter().map(|&group| self.groups[group].size).sum()
    }
}

impl Disease {
    fn read(mut keys: Keys, mut hospital: Keys) -> Disease {
        let mut asymptomatic = keys.table("asymptomatic");
        let infectious_days = keys.duration("infectious_days").expect("`infectious_days`");
        Disease {
            latent_days: keys.duration("latent_days").expect("`latent_days`"),
            infectious_days: infectious_days.at_least_one(),
            presymptomatic_days: keys.duration("presymptomatic_days"),
            incubation_days: keys.duration("incubation_days"),
            dispersion: keys.number("dispersion"),
            drift: keys.or("drift", 0.0),
            infectiousness_by_day: keys.numbers("infectiousness_by_day").unwrap_or(vec![1.0]),
            immunity_days: keys.duration("immunity_days"),
            asymptomatic_infectiousness: asymptomatic.or("infectiousness", 1.0),
            asymptomatic_days: asymptomatic.duration("infectious_days").map(Duration::at_least_one),
            admission_delay: hospital.duration_or("delay_days", 0.0),
            hospital_days: hospital.duration("days").map(Duration::at_least_one),
        }
    }

    pub fn asymptomatic_days(&self) -> &Duration {
        self.asymptomatic_days.as_ref().unwrap_or(&self.infectious_days)
    }

    /// The first infectious day is day 0.
    pub fn infectiousness_on(&self, day: usize) -> f64 {
        self.infectiousness_by_day[day.min(self.infectiousness_by_day.len() - 1)]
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

fn read_groups(top: &mut Keys, disease: &mut Keys, hospital: &mut Keys, size: usize) -> Vec<Group> {
    let (symptomatic, fatality) = (disease.or("symptomatic", 0.0), disease.or("fatality", 0.0));
    let hospitalised = hospital.or("share", 0.0);
    let mut tables: Vec<Keys> = top.named("groups").collect();
    if tables.is_empty() {
        tables.push(Keys::new("", Table::new()));
    }
    let asked: Vec<_> = tables.iter_mut().map(|keys| keys.unrounded_amount("size", size)).collect();
    let groups = tables.into_iter().zip(group_sizes(&asked, size)).map(|(mut keys, size)| Group {
        name: keys.name.clone(),
        size,
        susceptibility: keys.or("susceptibility", 1.0),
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
