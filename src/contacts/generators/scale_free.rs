//! Preferential attachment (Barabási and Albert 1999).

use crate::random::Key;

pub fn links(size: u32, mean_degree: f64, key: Key) -> Vec<(u32, u32)> {
    let mut stream = key.stream();
    // A founding clique of this size has the mean degree already, or just over.
    let founders = mean_degree.ceil() as u32 + 1;
    let mut links: Vec<(u32, u32)> =
        (0..founders).flat_map(|high| (0..high).map(move |low| (high, low))).collect();
    for newcomer in founders..size {
        let earlier = links.len();
        let wanted =
            ((mean_degree * f64::from(newcomer + 1) / 2.0).round() as usize).max(earlier + 1);
        while links.len() < wanted {
            // Either end of a random link is a node chosen in proportion to its degree.
            let end = stream.draw().below(2 * earlier as u32) as usize;
            let (a, b) = links[end / 2];
            let link = (newcomer, [a, b][end % 2]);
            if !links[earlier..].contains(&link) {
                links.push(link);
            }
        }
    }
    // Otherwise the hubs of two layers would be the same people.
    let mut names: Vec<u32> = (0..size).collect();
    stream.shuffle(&mut names);
    links.iter().map(|&(a, b)| (names[a as usize], names[b as usize])).collect()
}
