//! A graph with a given degree distribution: the configuration model, with loops and repeated
//! links swapped away so that people keep their degrees.

use rustc_hash::FxHashSet;

use crate::random::{Key, Weighted};

/// A link that this many swaps cannot place is dropped, as is an odd end.
const MOST_SWAPS: usize = 1000;

pub fn links(size: u32, weights: &Weighted, key: Key) -> Vec<(u32, u32)> {
    let mut stream = key.stream();
    let mut ends: Vec<u32> = (0..size)
        .flat_map(|node| std::iter::repeat_n(node, weights.draw(stream.draw()) as usize))
        .collect();
    stream.shuffle(&mut ends);

    let ordered = |a: u32, b: u32| (a.min(b), a.max(b));
    let mut present = FxHashSet::default();
    let pairs = ends.chunks_exact(2).map(|pair| ordered(pair[0], pair[1]));
    let (mut links, faulty): (Vec<_>, Vec<_>) =
        pairs.partition(|&(a, b)| a != b && present.insert((a, b)));
    if links.is_empty() {
        return links;
    }
    for (a, b) in faulty {
        for _ in 0..MOST_SWAPS {
            let index = stream.draw().below(links.len() as u32) as usize;
            let old = links[index];
            let (c, d) = if stream.draw().happens(0.5) { old } else { (old.1, old.0) };
            let new = [ordered(a, c), ordered(b, d)];
            if a != c
                && b != d
                && new[0] != new[1]
                && new.iter().all(|link| !present.contains(link))
            {
                present.remove(&old);
                present.extend(new);
                links[index] = new[0];
                links.push(new[1]);
                break;
            }
        }
    }
    links
}
