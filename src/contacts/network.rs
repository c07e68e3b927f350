//! A layer on a graph, whose links are used daily or with some chance.

use super::adjacency::Graph;
use super::attempts::{Contagion, Dice};
use super::layer::{Attempt, Layer, Sources, Visit};
use crate::random::{Key, Permutation};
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
        let mut contagion = Contagion::default();
        for source in dice.sieve(sources.people, &reaches, transmission) {
            let person = sources.people[source as usize];
            let node = seating.node_of(person);
            let chance = contagion.set(transmission, sources.infectiousness[source as usize]);
            dice.pick(person, self.graph.degree(node), chance, |index| {
                let target = seating.person_at(self.graph.neighbour(node, index));
                if self.is_link_used(person, target, day) {
                    found.push(Attempt { source, target });
                }
            });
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
