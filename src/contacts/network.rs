//! A layer on a graph, whose links are used daily or with some chance.

use super::adjacency::Graph;
use super::attempts::{Dice, chance_of_none, landing, needs_coins};
use super::layer::{Attempt, Layer, Sources, Visit};
use crate::random::{Key, Permutation, vectorised};
use crate::scenario::{Day, Person};

pub struct Network<'a, G> {
    graph: &'a G,
    size: u32,
    daily_chance: f64,
    dice_key: Key,
    use_key: Key,
    /// Set if people are dealt to new nodes every day.
    reshuffle_key: Option<Key>,
}

impl<'a, G: Graph> Network<'a, G> {
    pub fn new(
        graph: &'a G,
        size: u32,
        daily_chance: f64,
        reshuffle_daily: bool,
        key: Key,
    ) -> Self {
        let reshuffle_key = reshuffle_daily.then(|| key.named("reshuffle"));
        Self {
            graph,
            size,
            daily_chance,
            dice_key: key.named("dice"),
            use_key: key.named("use"),
            reshuffle_key,
        }
    }

    fn seating(&self, day: Day) -> Seating {
        Seating(self.reshuffle_key.map(|key| Permutation::new(key.with(day), self.size)))
    }
}

/// Who is at which node.
struct Seating(Option<Permutation>);

impl Seating {
    #[inline]
    fn node_of(&self, person: Person) -> u32 {
        self.0.as_ref().map_or(person, |order| order.position_of(person))
    }

    #[inline]
    fn person_at(&self, node: u32) -> Person {
        self.0.as_ref().map_or(node, |order| order.at(node))
    }
}

impl<G: Graph> Layer for Network<'_, G> {
    fn attempts(&self, day: Day, sources: Sources, transmission: f64, found: &mut Vec<Attempt>) {
        let (seating, dice) = (self.seating(day), Dice::new(self.dice_key.with(day)));
        let reach = |(&person, &factor): (&Person, &f32)| {
            self.graph.degree_bound(seating.node_of(person)) as f32 * factor
        };
        let reaches: Vec<f32> =
            sources.people.iter().zip(sources.infectiousness).map(reach).collect();
        // The sieve leaves nobody out whose coins would come up, since those have a success a day.
        let passed = dice.sieve(sources.people, &reaches, transmission);
        let people: Vec<Person> =
            passed.iter().map(|&source| sources.people[source as usize]).collect();
        let nodes: Vec<u32> = people.iter().map(|&person| seating.node_of(person)).collect();
        let degrees: Vec<u32> = nodes.iter().map(|&node| self.graph.degree(node)).collect();
        let chance = |at: u32| sources.chance(passed[at as usize], transmission);

        // Each pick is a place in `passed`, and which of that person's links.
        let (mut picks, mut sparse) =
            (Vec::with_capacity(2 * passed.len()), Vec::with_capacity(passed.len()));
        for (at, (&person, &degree)) in (0..).zip(people.iter().zip(&degrees)) {
            if needs_coins(chance(at), degree) {
                dice.pick(person, degree, chance(at), |link| picks.push((at, link)));
            } else {
                sparse.push(at);
            }
        }
        vectorised(
            #[inline(always)]
            || {
                let floor_of = |at| chance_of_none(chance(at), degrees[at as usize]);
                dice.each_spark(
                    &people,
                    &sparse,
                    u32::MAX,
                    floor_of,
                    #[inline(always)]
                    |sparks| {
                        let links = sparks.sources.iter().zip(sparks.bits);
                        picks.extend(
                            links.map(|(&at, &bits)| (at, landing(bits, degrees[at as usize]))),
                        );
                    },
                );
            },
        );

        let attempts = picks.into_iter().map(|(at, link)| Attempt {
            source: passed[at as usize],
            target: seating.person_at(self.graph.neighbour(nodes[at as usize], link)),
        });
        if self.daily_chance == 1.0 {
            found.extend(attempts);
        } else {
            found.extend(attempts.filter(|attempt| {
                self.is_link_used(sources.people[attempt.source as usize], attempt.target, day)
            }));
        }
    }

    fn partners(&self, person: Person, day: Day, found: &mut Vec<Person>) {
        let seating = self.seating(day);
        let before = found.len();
        self.graph.neighbours(seating.node_of(person), found);
        found[before..].iter_mut().for_each(|node| *node = seating.person_at(*node));
    }

    #[inline]
    fn is_link_used(&self, a: Person, b: Person, day: Day) -> bool {
        self.daily_chance == 1.0
            || self.use_key.with_pair(a, b).with(day).happens(self.daily_chance)
    }

    fn has_fixed_partners(&self) -> bool {
        self.reshuffle_key.is_none()
    }

    fn visits(&self, person: Person, day: Day, found: &mut Vec<Visit>) {
        found.extend(self.graph.place_of(person).map(|place| Visit { place, day }));
    }

    fn visitors(&self, visit: Visit, found: &mut Vec<Person>) {
        self.graph.members(visit.place, found);
    }
}
