//! One conformance suite for every generated layer, then each layer's own law.

use super::*;
use crate::random::Key;
use crate::scenario::{Day, Person, Scenario};

const LAYERS: &[&str] = &[
    "kind = 'random', per_day = 6",
    "kind = 'random', per_day = 0.3",
    "kind = 'random', per_day = 40",
    "kind = 'places', count = 64",
    "kind = 'places', count = 65",
    "kind = 'places', count = 1",
    "kind = 'places', count = 37",
    "kind = 'places', count = 9000",
    "kind = 'places', weights = [1, 0, 0, 5, 2, 0]",
    "kind = 'erdos-renyi', mean_degree = 5, daily_chance = 0.6",
    "kind = 'grid'",
    "kind = 'small-world', radius = 2, long_links = 2",
    "kind = 'scale-free', mean_degree = 5",
    "kind = 'scale-free', mean_degree = 6, reshuffle_daily = true",
    "kind = 'degrees', weights = [1, 0, 2, 0, 0, 0, 0, 0, 0, 1]",
    "kind = 'households', country = 'india'",
    "kind = 'fixed-groups', size = 7, daily_chance = 0.8",
    "kind = 'matrix', rates = [[0.2, 5, 0], [1, 3, 0.1], [9, 0, 2]]",
    "kind = 'places', count = 9, groups = 'a, c'",
    "kind = 'random', per_day = 6, groups = 'b'",
    "kind = 'structure', setting = 'homes'",
    "kind = 'structure', setting = 'classes', daily_chance = 0.5",
    "kind = 'structure', setting = 'workplaces'",
    "kind = 'structure', setting = 'care-homes'",
];
const STRUCTURE: &str = "population.structure = { ages = [3, 3, 2, 2], band_years = 25, household_sizes = [1, 2, 1, 1], in_care = 0.3 }";

fn community(size: u32, layer: &str) -> Community {
    community_with("{ a.size = '10%', b = {}, c.size = '25%' }", size, layer)
}

fn community_with(groups: &str, size: u32, layer: &str) -> Community {
    let structure = if layer.contains("structure") { STRUCTURE } else { "" };
    let text = format!(
        "days = 1\npopulation.size = {size}\n{structure}\ngroups = {groups}\ncontacts.a = {{ {layer} }}\ndisease = {{ r0 = 1, latent_days = 1, infectious_days = 1 }}"
    );
    Community::prepare(
        &Scenario::from_text(&text).unwrap().settings().unwrap(),
        &FileCache::default(),
    )
    .unwrap()
}

fn met(layer: &dyn Layer, person: Person, day: Day) -> Vec<Person> {
    let mut found = Vec::new();
    layer.partners(person, day, &mut found);
    found.retain(|&other| layer.is_link_used(person, other, day));
    found
}

/// Everyone's contacts on day 1 of one run.
fn contacts(community: &Community, run: u32) -> Vec<Vec<Person>> {
    let drawn = community.draw(Key::for_run(1, run));
    let layers = drawn.layers(Key::for_run(1, run), Caching::Ample);
    (0..community.size).map(|person| met(&*layers[0], person, 1)).collect()
}

fn mean_and_variance(values: impl Iterator<Item = f64>) -> (f64, f64) {
    let values: Vec<f64> = values.collect();
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    (mean, values.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / (values.len() - 1) as f64)
}

#[test]
fn contacts_are_symmetric_and_never_with_oneself() {
    for (layer, size) in LAYERS.iter().flat_map(|layer| [(layer, 81), (layer, 400)]) {
        let all = contacts(&community(size, layer), 0);
        for (person, partners) in (0..).zip(&all) {
            for &other in partners {
                let times = |list: &[Person], who| list.iter().filter(|&&one| one == who).count();
                assert_ne!(other, person, "{layer}");
                assert_eq!(times(partners, other), times(&all[other as usize], person), "{layer}");
                assert!(
                    layer.contains("random")
                        || layer.contains("matrix")
                        || times(partners, other) == 1,
                    "{layer}"
                );
            }
        }
    }
}

#[test]
fn the_mean_number_of_contacts_is_the_one_that_r0_assumes() {
    for layer in LAYERS {
        let community = community(900, layer);
        let per_head =
            |run| contacts(&community, run).iter().map(Vec::len).sum::<usize>() as f64 / 900.0;
        let (mean, variance) = mean_and_variance((0..40).map(per_head));
        let prepared = &community.layers[0];
        let stated = prepared.mean_daily_contacts * f64::from(prepared.size) / 900.0;
        // The 0.3% allows for the last household being cut short and for an odd link end.
        assert!(
            (mean - stated).abs() <= 4.0 * (variance / 40.0).sqrt() + 0.003 * stated,
            "{layer}: {mean} against {stated}"
        );
    }
}

#[test]
fn attempts_are_contacts_each_taken_with_the_chance_of_transmission() {
    for (layer, size) in LAYERS.iter().flat_map(|layer| [(layer, 196), (layer, 2500)]) {
        let people: Vec<Person> = (0..size).collect();
        let infectiousness: Vec<f32> =
            people.iter().map(|person| [1.0, 0.5][*person as usize % 2]).collect();
        let community = community(size, layer);
        let drawn = community.draw(Key::for_run(2, 0));
        let open = &drawn.layers(Key::for_run(2, 0), Caching::Ample)[0];
        for (day, transmission) in (1..).zip([0.0, 0.004, 0.08, 0.45, 0.8, 1.0]) {
            let mut attempts = Vec::new();
            open.attempts(
                day,
                Sources { people: &people, infectiousness: &infectiousness, greatest: 1.0 },
                transmission,
                &mut attempts,
            );
            attempts.sort_by_key(|attempt| (attempt.source, attempt.target));
            attempts.dedup();
            let all: Vec<Vec<Person>> =
                people.iter().map(|&person| met(&**open, person, day)).collect();
            assert!(
                attempts
                    .iter()
                    .all(|attempt| all[attempt.source as usize].contains(&attempt.target)),
                "{layer}"
            );
            let (mut expected, mut variance) = (0.0, 0.0);
            for (mut partners, &factor) in all.into_iter().zip(&infectiousness) {
                partners.sort_unstable();
                for meetings in partners.chunk_by(|a, b| a == b) {
                    let chance =
                        1.0 - (1.0 - transmission * f64::from(factor)).powi(meetings.len() as i32);
                    expected += chance;
                    variance += chance * (1.0 - chance);
                }
            }
            let gap = (attempts.len() as f64 - expected).abs();
            assert!(
                gap <= 4.5 * variance.sqrt(),
                "{layer} at {transmission}: {} against {expected}",
                attempts.len()
            );
        }
    }
}

#[test]
fn a_source_makes_the_same_attempts_alone_as_among_many() {
    let people: Vec<Person> = (0..300).map(|number| number * 7 % 400).collect();
    let infectiousness: Vec<f32> = (0..300).map(|number| [1.0, 0.3, 2.5][number % 3]).collect();
    for layer in LAYERS {
        let community = community(400, layer);
        let drawn = community.draw(Key::for_run(3, 0));
        let open = &drawn.layers(Key::for_run(3, 0), Caching::Ample)[0];
        for (day, transmission) in (1..).zip([0.01, 0.1, 0.6]) {
            let of_batches = |size: usize| {
                let mut pairs = Vec::new();
                for (people, infectiousness) in people.chunks(size).zip(infectiousness.chunks(size))
                {
                    let (sources, mut attempts) =
                        (Sources { people, infectiousness, greatest: 2.5 }, Vec::new());
                    open.attempts(day, sources, transmission, &mut attempts);
                    pairs.extend(
                        attempts.iter().map(|one| (people[one.source as usize], one.target)),
                    );
                }
                pairs.sort_unstable();
                pairs
            };
            assert_eq!(of_batches(1), of_batches(300), "{layer} at {transmission}");
        }
    }
}

#[test]
fn random_contacts_are_about_poisson_in_number() {
    for per_day in [0.5, 3.0, 16.0, 100.0] {
        let all = contacts(&community(20_000, &format!("kind = 'random', per_day = {per_day}")), 0);
        let (mean, variance) = mean_and_variance(all.iter().map(|partners| partners.len() as f64));
        assert!((0.93..1.05).contains(&(variance / mean)), "{per_day}: {variance} against {mean}");
    }
}

#[test]
fn in_a_tiny_population_every_pair_meets_equally_often() {
    for size in [4, 6, 13] {
        let community = community_with("{ all = {} }", size, "kind = 'random', per_day = 3");
        let (drawn, days) = (community.draw(Key::for_run(1, 0)), 20_000);
        let layer = &drawn.layers(Key::for_run(1, 0), Caching::Ample)[0];
        let expected = 3.0 * f64::from(days) / f64::from(size - 1);
        for person in 0..size {
            let mut times = vec![0.0; size as usize];
            (1..=days)
                .flat_map(|day| met(&**layer, person, day))
                .for_each(|other| times[other as usize] += 1.0);
            assert_eq!(times.remove(person as usize), 0.0);
            assert!(
                times.iter().all(|n| (n - expected).abs() < 4.5 * expected.sqrt()),
                "{times:?} against {expected}"
            );
        }
    }
}

#[test]
fn neighbouring_ids_do_not_meet_neighbouring_ids() {
    let all = contacts(&community(50_000, "kind = 'random', per_day = 10"), 0);
    let adjacent = |pair: &[Vec<Person>]| {
        pair[0].iter().filter(|&&a| pair[1].iter().any(|&b| a.abs_diff(b) <= 1)).count()
    };
    // By chance: 50,000 pairs x 100 pairs of partners x 3 / 50,000, with an SD of about 25.
    let found: usize = all.windows(2).map(adjacent).sum();
    assert!((200..400).contains(&found), "{found}");
}

#[test]
fn a_place_holds_a_binomial_number_of_visitors_who_all_visit_it() {
    // With many places, nobody's choice is listed.
    for unvisited in [0, 70] {
        let community = community(
            200,
            &format!("kind = 'places', weights = [1, 3, 0, 6{}]", ", 0".repeat(unvisited)),
        );
        let drawn = community.draw(Key::for_run(1, 0));
        let layer = &drawn.layers(Key::for_run(1, 0), Caching::Ample)[0];
        let (mean, variance) = mean_and_variance((1..=4000).map(|day| {
            let (visit, mut visitors, mut visits) =
                (Visit { place: 1, day }, Vec::new(), Vec::new());
            layer.visitors(visit, &mut visitors);
            visitors.iter().for_each(|&person| layer.visits(person, day, &mut visits));
            assert_eq!(visits, vec![visit; visitors.len()]);
            visitors.len() as f64
        }));
        assert!(
            (mean - 60.0).abs() < 0.41 && (variance - 42.0).abs() < 3.8,
            "{mean}, {variance} are over four SEs out"
        );
    }
}

#[test]
fn households_are_cliques_of_the_given_sizes() {
    let all = contacts(&community(60_000, "kind = 'households', sizes = [2, 0, 0, 1]"), 0);
    assert!(
        all.iter().all(|mates| mates.iter().all(|&mate| all[mate as usize].len() == mates.len()))
    );
    let alone = all.iter().filter(|mates| mates.is_empty()).count() as f64;
    assert!((alone / 60_000.0 - 1.0 / 3.0).abs() < 0.011, "{alone}");
    assert!(all.iter().filter(|mates| ![0, 3].contains(&mates.len())).count() <= 3);
}

#[test]
fn given_degrees_are_kept() {
    let all = contacts(
        &community(100, "kind = 'degrees', weights = [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1]"),
        0,
    );
    assert!(all.iter().all(|partners| partners.len() == 12));
}

#[test]
fn preferential_attachment_has_its_known_tail() {
    let all = contacts(&community(50_000, "kind = 'scale-free', mean_degree = 6"), 0);
    for degree in [4.0, 10.0, 30.0] {
        let expected = 50_000.0 * 12.0 / (degree * (degree + 1.0));
        let found = all.iter().filter(|partners| partners.len() as f64 >= degree).count() as f64;
        assert!(
            (found - expected).abs() < 4.0 * expected.sqrt(),
            "{degree}: {found} against {expected}"
        );
    }
}

#[test]
fn long_links_fall_off_with_the_square_of_distance() {
    // Without groups, people sit on the lattice in the order of their numbers.
    let all = contacts(&community_with("{ all = {} }", 90_000, "kind = 'small-world'"), 0);
    let at = |distance| {
        let central = (0u32..)
            .zip(&all)
            .filter(|(a, _)| (50..250).contains(&(a % 300)) && (50..250).contains(&(a / 300)));
        central
            .flat_map(|(a, partners)| {
                partners.iter().filter(move |&&b| {
                    (a % 300).abs_diff(b % 300) + (a / 300).abs_diff(b / 300) == distance
                })
            })
            .count() as f64
    };
    assert_eq!(at(1), 160_000.0);
    // 4d people at distance d, each with weight 1/d^2. The counts are near 3,000 and 750 links.
    assert!((at(5) / at(20) / 4.0 - 1.0).abs() < 0.2, "{}", at(5) / at(20));
}
