//! Graphs over the nodes `0..n`. Who sits at each node is decided elsewhere.

use super::{dice::Dice, scenario::layers::Graph};
use rand::distr::weighted::WeightedIndex;
use rand_distr::Geometric;
use std::collections::BTreeSet;

/// The smaller number comes first.
pub type Pair = (usize, usize);

pub fn pair(a: usize, b: usize) -> Pair {
    (a.min(b), a.max(b))
}

/// By one number for each pair, which is much quicker to compare than two.
pub fn sort(pairs: &mut [Pair]) {
    pairs.sort_unstable_by_key(|&(a, b)| (a as u64) << 32 | b as u64);
}

pub fn clique(members: &[usize]) -> impl Iterator<Item = Pair> {
    members.iter().enumerate().flat_map(|(i, &a)| members[..i].iter().map(move |&b| pair(a, b)))
}

/// A tiny graph may have no room for a link, so the search for one has to end.
const TRIES: usize = 10_000;

impl Graph {
    pub fn draw(&self, n: usize, dice: &mut Dice) -> Vec<Pair> {
        match *self {
            Graph::ErdosRenyi(mean_degree) => erdos_renyi(n, mean_degree, dice),
            Graph::ScaleFree(mean_degree) => scale_free(n, mean_degree, dice),
            Graph::Degrees(ref weights) => with_degrees(n, weights, dice),
            Graph::Households(ref weights) => households(n, weights, dice),
            Graph::Lattice { radius, long_links, exponent } => {
                lattice(n, radius, long_links, exponent, dice)
            }
        }
    }
}

fn erdos_renyi(n: usize, mean_degree: f64, dice: &mut Dice) -> Vec<Pair> {
    // Skipping the unlinked pairs spares a draw for each of them.
    let unlinked = Geometric::new((mean_degree / (n as f64 - 1.0)).clamp(0.0, 1.0)).unwrap();
    let mut links = Vec::new();
    for a in 0..n {
        let mut b = a;
        while b < n {
            b += 1 + dice.draw(unlinked).min(n as u64) as usize;
            links.extend((b < n).then_some((a, b)));
        }
    }
    links
}

fn scale_free(n: usize, mean_degree: f64, dice: &mut Dice) -> Vec<Pair> {
    let founders: Vec<usize> = (0..n.min(mean_degree.ceil() as usize + 1)).collect();
    let mut links: Vec<Pair> = clique(&founders).collect();
    for newcomer in founders.len()..n {
        let total = (mean_degree / 2.0 * (newcomer + 1) as f64).round() as usize;
        let wanted = total.saturating_sub(links.len()).max(1);
        let mut chosen = BTreeSet::new();
        while chosen.len() < wanted {
            // A random end of a random link is a node in proportion to its degree.
            let (a, b) = links[dice.below(links.len())];
            chosen.insert(if dice.chance(0.5) { a } else { b });
        }
        links.extend(chosen.into_iter().map(|node| (node, newcomer)));
    }
    links
}

fn with_degrees(n: usize, weights: &[f64], dice: &mut Dice) -> Vec<Pair> {
    let degree = WeightedIndex::new(weights).unwrap();
    let ends: Vec<usize> = (0..n).flat_map(|node| vec![node; dice.draw(&degree)]).collect();
    let mut linked = BTreeSet::new();
    let (mut links, faulty): (Vec<Pair>, Vec<Pair>) = (dice.shuffled(ends).chunks_exact(2))
        .map(|ends| pair(ends[0], ends[1]))
        .partition(|&(a, b)| a != b && linked.insert((a, b)));
    for (a, b) in faulty {
        for _ in 0..TRIES {
            let other = dice.below(links.len());
            let (c, d) = links[other];
            let swapped =
                if dice.chance(0.5) { [pair(a, c), pair(b, d)] } else { [pair(a, d), pair(b, c)] };
            let is_new = |link: &Pair| link.0 != link.1 && !linked.contains(link);
            if swapped[0] != swapped[1] && swapped.iter().all(is_new) {
                linked.remove(&links.swap_remove(other));
                linked.extend(swapped);
                links.extend(swapped);
                break;
            }
        }
    }
    links
}

fn households(n: usize, weights: &[f64], dice: &mut Dice) -> Vec<Pair> {
    let others = WeightedIndex::new(weights).unwrap();
    let (mut links, mut housed) = (Vec::new(), 0);
    while housed < n {
        let household: Vec<usize> = (housed..n).take(1 + dice.draw(&others)).collect();
        links.extend(clique(&household));
        housed += household.len();
    }
    links
}

fn lattice(n: usize, radius: i64, long_links: usize, exponent: f64, dice: &mut Dice) -> Vec<Pair> {
    let side = n.isqrt() as i64;
    assert_eq!(side * side, n as i64, "a lattice needs a square number of people");
    // There are 4 x `steps` points at that distance, though some may be over the edge.
    let link = |node: usize, steps: i64, point: i64| {
        let (along, across) = (point / 4, steps - point / 4);
        let turns = [(along, across), (across, -along), (-along, -across), (-across, along)];
        let (right, down) = turns[point as usize % 4];
        let (x, y) = (node as i64 % side + right, node as i64 / side + down);
        let is_inside = (0..side).contains(&x) && (0..side).contains(&y);
        is_inside.then(|| pair(node, (y * side + x) as usize))
    };
    let mut links = BTreeSet::new();
    for node in 0..n {
        for steps in 1..=radius {
            links.extend((0..4 * steps).filter_map(|point| link(node, steps, point)));
        }
    }
    let weights = (radius + 1..2 * side - 1).map(|steps| (steps as f64).powf(1.0 - exponent));
    if let Ok(further) = WeightedIndex::new(weights) {
        for node in (0..n).flat_map(|node| vec![node; long_links]) {
            for _ in 0..TRIES {
                let steps = radius + 1 + dice.draw(&further) as i64;
                let point = dice.below(4 * steps as usize) as i64;
                if link(node, steps, point).is_some_and(|link| links.insert(link)) {
                    break;
                }
            }
        }
    }
    links.into_iter().collect()
}
