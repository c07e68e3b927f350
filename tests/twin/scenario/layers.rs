//! The keys of a contact layer.

use super::keys::{Keys, Week};
use super::{Scenario, chosen_groups};

pub struct Layer {
    pub name: String,
    pub kind: Kind,
    pub groups: Vec<usize>,
    pub transmission: Option<f64>,
    pub weekdays: Week,
    pub daily_chance: f64,
    pub reshuffle_daily: bool,
    pub recall: Option<f64>,
    pub lockdown_effect: f64,
    pub while_confined: f64,
}

pub enum Kind {
    Random { per_day: f64, steady_rate: bool },
    Places { weights: Vec<f64> },
    Graph(Graph),
    DealtClasses { count: usize },
    ListedClasses { classes: Vec<Vec<usize>> },
    Structure { setting: &'static str },
    Matrix { rates: Vec<Vec<f64>> },
    Recording { standard_minutes: Option<f64> },
}

#[derive(Clone, PartialEq)]
pub enum Graph {
    /// With this mean degree.
    ErdosRenyi(f64),
    /// With this mean degree.
    ScaleFree(f64),
    /// With these weights for 0, 1, 2, ... links.
    Degrees(Vec<f64>),
    /// With these weights for 1, 2, 3, ... people.
    Households(Vec<f64>),
    /// A grid or a small world.
    Lattice { radius: i64, long_links: usize, exponent: f64 },
}

impl Layer {
    pub fn read(mut keys: Keys, scenario: &Scenario) -> Layer {
        let groups = chosen_groups(&scenario.groups, keys.names("groups"));
        Layer {
            name: keys.name.clone(),
            kind: read_kind(&mut keys, scenario, &groups),
            groups,
            transmission: keys.number("transmission"),
            weekdays: keys.weekdays(),
            daily_chance: keys.or("daily_chance", 1.0),
            reshuffle_daily: keys.flag("reshuffle_daily", false),
            recall: keys.number("recall"),
            lockdown_effect: keys.or("lockdown_effect", 1.0),
            while_confined: keys.or("while_confined", 0.0),
        }
    }
}

fn read_kind(keys: &mut Keys, scenario: &Scenario, groups: &[usize]) -> Kind {
    match keys.text("kind").expect("`kind`").as_str() {
        "random" => Kind::Random {
            per_day: keys.required("per_day"),
            steady_rate: keys.flag("steady_rate", false),
        },
        "places" => {
            let equal = keys.number("count").map(|count| vec![1.0; count as usize]);
            Kind::Places { weights: keys.numbers("weights").or(equal).expect("`count`") }
        }
        "erdos-renyi" => Kind::Graph(Graph::ErdosRenyi(keys.required("mean_degree"))),
        "scale-free" => Kind::Graph(Graph::ScaleFree(keys.required("mean_degree"))),
        "degrees" => Kind::Graph(Graph::Degrees(keys.numbers("weights").expect("`weights`"))),
        "households" => Kind::Graph(Graph::Households(keys.numbers("sizes").expect("`sizes`"))),
        "grid" => Kind::Graph(Graph::Lattice { radius: 1, long_links: 0, exponent: 0.0 }),
        "small-world" => Kind::Graph(Graph::Lattice {
            radius: keys.or("radius", 1.0) as i64,
            long_links: keys.or("long_links", 1.0) as usize,
            exponent: keys.or("exponent", 2.0),
        }),
        "fixed-groups" => match keys.text("attribute") {
            Some(column) => Kind::ListedClasses { classes: classes_by(&column, scenario, groups) },
            None => {
                let size = keys.required("size") as usize;
                Kind::DealtClasses { count: scenario.size_of(groups).div_ceil(size) }
            }
        },
        "structure" => Kind::Structure {
            setting: keys.choice("setting", &["homes", "classes", "workplaces", "care-homes"]),
        },
        "matrix" => Kind::Matrix { rates: reciprocal_rates(keys, scenario) },
        "file" => {
            keys.take("path"); // The scenario has read the file.
            assert_eq!(keys.text("time_unit").as_deref(), Some("days"), "`time_unit`");
            let mean = scenario.recordings[&keys.name].mean_minutes;
            let (standard, weighted) =
                (keys.number("contact_minutes"), keys.flag("weighted", true));
            assert!(mean.is_some() || !weighted, "a visit log needs `weighted = false`");
            Kind::Recording { standard_minutes: standard.or(mean).filter(|_| weighted) }
        }
        kind => panic!("the twin does not support `{kind}` layers"),
    }
}

/// Lists people who are outside `groups` too, unless the people file says who they are.
fn classes_by(column: &str, scenario: &Scenario, groups: &[usize]) -> Vec<Vec<usize>> {
    let mut classes = std::collections::BTreeMap::<&str, Vec<usize>>::new();
    let cells = scenario.people_file.as_ref().expect("a people file").column(column);
    for (person, cell) in cells.enumerate().filter(|(_, cell)| !["", "NA"].contains(cell)) {
        if scenario.listed_groups.as_ref().is_none_or(|listed| groups.contains(&listed[person])) {
            classes.entry(cell).or_default().push(person);
        }
    }
    classes.into_values().collect()
}

/// One member's daily contacts with each group, once the two groups' counts are averaged.
fn reciprocal_rates(keys: &mut Keys, scenario: &Scenario) -> Vec<Vec<f64>> {
    let written = keys.numbers("rates").expect("`rates`");
    let count = scenario.groups.len();
    let size = |group: usize| scenario.groups[group].size as f64;
    let reported = |i: usize, j: usize| size(i) * written[i * count + j] * size(j).min(1.0);
    let total: f64 = (0..count).flat_map(|i| (0..count).map(move |j| reported(i, j))).sum();
    let scale = keys.number("per_day").map_or(1.0, |mean| mean * scenario.size as f64 / total);
    let rate = |i, j| scale * (reported(i, j) + reported(j, i)) / 2.0 / size(i).max(1.0);
    (0..count).map(|i| (0..count).map(|j| rate(i, j)).collect()).collect()
}
