//! G(n, p), by skipping over the absent links (Batagelj and Brandes 2005).

use rand_distr::{Distribution, Exp1};

use crate::random::Key;

pub fn links(size: u32, mean_degree: f64, key: Key) -> Vec<(u32, u32)> {
    if mean_degree == 0.0 {
        return Vec::new();
    }
    let mean_gap = -1.0 / libm::log1p(-mean_degree / f64::from(size - 1));
    let expected = mean_degree * f64::from(size) / 2.0;
    let mut links = Vec::with_capacity((expected + 5.0 * expected.sqrt()) as usize);
    let mut stream = key.stream();
    let (mut high, mut low) = (1i64, 0i64);
    loop {
        let gap: f64 = Exp1.sample(&mut stream);
        low = low.saturating_add((gap * mean_gap) as i64);
        while low >= high {
            low -= high;
            high += 1;
            if high >= i64::from(size) {
                return links;
            }
        }
        links.push((high as u32, low as u32));
        low += 1;
    }
}
