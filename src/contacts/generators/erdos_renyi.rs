//! G(n, p), by skipping over the absent links (Batagelj and Brandes 2005).

use rand_distr::{Distribution, Exp1};

use crate::contacts::layers::graph::Adjacency;
use crate::random::Key;
use crate::slab::Slab;

pub fn graph(size: u32, mean_degree: f64, key: Key) -> Adjacency {
    let expected = mean_degree * f64::from(size) / 2.0;
    // The chance of more links than this is below 1e-20.
    let mut links = Slab::<[u32; 2]>::zeroed((expected + 10.0 * expected.sqrt()) as usize + 40);
    let count = if mean_degree > 0.0 { draw_links(size, mean_degree, key, &mut links) } else { 0 };
    Adjacency::new(size, links[..count].iter().map(|&[high, low]| (high, low)))
}

fn draw_links(size: u32, mean_degree: f64, key: Key, links: &mut [[u32; 2]]) -> usize {
    let mean_gap = -1.0 / libm::log1p(-mean_degree / f64::from(size - 1));
    let mut stream = key.stream();
    let (mut high, mut low) = (1i64, 0i64);
    for (count, link) in links.iter_mut().enumerate() {
        let gap: f64 = Exp1.sample(&mut stream);
        low += (gap * mean_gap).min(1e18) as i64;
        // Most gaps cross one row or none, which is settled here without a branch.
        for _ in 0..2 {
            let crosses = i64::from(low >= high);
            (low, high) = (low - high * crosses, high + crosses);
        }
        while low >= high && high < i64::from(size) {
            (low, high) = (low - high, high + 1);
        }
        if high >= i64::from(size) {
            return count;
        }
        *link = [high as u32, low as u32];
        low += 1;
    }
    links.len()
}
