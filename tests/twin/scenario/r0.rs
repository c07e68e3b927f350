//! The chance of transmission that gives an `r0`.

use super::layers::{Graph, Kind, Layer};
use super::{Group, Scenario, disease::Timing, durations::Duration, keys::Keys, maths};

/// It always refers to the contacts before any change.
pub fn transmission_for(r0: f64, scenario: &Scenario) -> f64 {
    let mut keys = Keys::new("scenario", scenario.changeable.clone());
    keys.take("disease");
    let layers: Vec<_> = keys.named("contacts").map(|keys| Layer::read(keys, scenario)).collect();
    let groups = &scenario.groups;
    maths::bisect(0.0, 1.0, |transmission| {
        let mut next_generation = vec![vec![0.0; groups.len()]; groups.len()];
        for layer in &layers {
            let used = layer.daily_chance * layer.weekdays.0.iter().sum::<f64>() / 7.0;
            let transmission = layer.transmission.unwrap_or(transmission);
            for &i in &layer.groups {
                for &j in &layer.groups {
                    let chance = transmission * groups[j].susceptibility;
                    next_generation[i][j] += used
                        * daily_contacts(layer, i, j, scenario)
                        * infections_per_daily_contact(chance, &groups[i], scenario);
                }
            }
        }
        maths::leading_eigenvalue(&next_generation) < r0
    })
}

/// Those of one member of group `i` with group `j`, if every link is used.
fn daily_contacts(layer: &Layer, i: usize, j: usize, scenario: &Scenario) -> f64 {
    let people = scenario.size_of(&layer.groups);
    let mean_in_cliques = |sizes: Vec<usize>, people: usize| {
        sizes.iter().map(|size| size * (size - 1)).sum::<usize>() as f64 / people as f64
    };
    let with_anyone = match &layer.kind {
        Kind::Matrix { rates } => return rates[i][j],
        Kind::Structure { setting } => return contacts_in(setting, i, j, scenario),
        Kind::Random { per_day, .. } => *per_day,
        Kind::Places { weights } => {
            let total: f64 = weights.iter().sum();
            (people - 1) as f64 * weights.iter().map(|w| (w / total).powi(2)).sum::<f64>()
        }
        Kind::Graph(graph) => mean_degree(graph, people),
        Kind::DealtClasses { count } => {
            mean_in_cliques((0..*count).map(|class| (people + class) / count).collect(), people)
        }
        Kind::ListedClasses { classes } => {
            // Where groups are dealt at random, only a share of each class is in the layer.
            let listed = if scenario.listed_groups.is_some() { people } else { scenario.size };
            let share = (people - 1) as f64 / (listed - 1) as f64;
            share * mean_in_cliques(classes.iter().map(Vec::len).collect(), listed)
        }
        Kind::Recording { .. } => panic!("the twin does not support `r0` with a file layer"),
    };
    with_anyone * scenario.groups[j].size as f64 / people as f64
}

/// In a structure, groups mix as they really do.
fn contacts_in(setting: &str, i: usize, j: usize, scenario: &Scenario) -> f64 {
    let groups = scenario.listed_groups.as_ref();
    assert!(
        groups.is_some() || scenario.groups.len() == 1,
        "the twin needs `group_by` for this `r0`"
    );
    let pairs = |crowd: &Vec<usize>| {
        let count =
            |group| crowd.iter().filter(|&&p| groups.is_none_or(|of| of[p] == group)).count();
        count(i) * count(j) - if i == j { count(i) } else { 0 }
    };
    let pairs: usize = scenario.crowds(setting).iter().map(pairs).sum();
    pairs as f64 / scenario.groups[i].size.max(1) as f64
}

fn mean_degree(graph: &Graph, n: usize) -> f64 {
    let total = |weights: &[f64], of: fn(f64) -> f64| -> f64 {
        weights.iter().enumerate().map(|(links, weight)| weight * of(links as f64)).sum()
    };
    match graph {
        Graph::ErdosRenyi(mean) | Graph::ScaleFree(mean) => mean.min((n - 1) as f64),
        Graph::Degrees(weights) => total(weights, |links| links) / total(weights, |_| 1.0),
        Graph::Households(weights) => {
            total(weights, |links| (links + 1.0) * links) / total(weights, |links| links + 1.0)
        }
        Graph::Lattice { radius: 1, long_links: 0, .. } => 4.0 - 4.0 / (n as f64).sqrt(),
        Graph::Lattice { .. } => panic!("the twin does not support `r0` with a small world"),
    }
}

/// Over a whole illness, where `chance` lacks only the source's own multipliers.
fn infections_per_daily_contact(chance: f64, source: &Group, scenario: &Scenario) -> f64 {
    let disease = scenario.disease();
    let (Timing::Periods(periods), None) = (&disease.timing, disease.profile_days_before_onset)
    else {
        panic!("the twin does not support `r0` with a viral load, or counted from onset")
    };
    let chance = chance * source.infectiousness;
    let over = |days: &Duration, chance: f64| -> f64 {
        let on = |day| capped_mean(chance * disease.infectiousness_on(day), disease.dispersion);
        (0..).zip(days.survival()).map(|(day, still_infectious)| still_infectious * on(day)).sum()
    };
    let with_symptoms = over(&periods.infectious_days, chance);
    let own_days = periods.asymptomatic_days.as_ref().unwrap_or(&periods.infectious_days);
    let without = over(own_days, chance * disease.asymptomatic_infectiousness);
    source.symptomatic * with_symptoms + (1.0 - source.symptomatic) * without
}

/// The mean of min(1, `chance` x a gamma draw with mean 1).
fn capped_mean(chance: f64, dispersion: Option<f64>) -> f64 {
    let Some(shape) = dispersion else { return chance.min(1.0) };
    let cap = shape / chance;
    chance * maths::gamma_cdf(shape + 1.0, cap) + 1.0 - maths::gamma_cdf(shape, cap)
}
