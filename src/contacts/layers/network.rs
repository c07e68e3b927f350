//! A layer on a graph, whose links are used daily or with some chance.

use std::borrow::Cow;

use super::attempts::{Dice, MANY_SOURCES, chances_of_none, landing, needs_coins};
use super::graph::Graph;
use super::layer::{Attempt, Layer, Sources, Visit};
use crate::random::{Key, Permutation, vectorised};
use crate::recycled::List;
use crate::scenario::{Day, Person};

pub struct Network<'a, G> {
    graph: &'a G,
    size: u32,
    daily_chance: f64,
    dice_key: Key,
    use_key: Key,
    seats: Seats,
}

/// How people take their places in a graph.
#[derive(Clone, Copy)]
pub enum Seats {
    /// Where the graph, or else the people's numbers, are random already.
    ByNumber,
    Dealt(Key),
    DealtDaily(Key),
}

impl<'a, G: Graph> Network<'a, G> {
    pub fn new(graph: &'a G, size: u32, daily_chance: f64, seats: Seats, key: Key) -> Self {
        let (dice_key, use_key) = (key.named("dice"), key.named("use"));
        Self { graph, size, daily_chance, dice_key, use_key, seats }
    }

    fn seating(&self, day: Day) -> Seating {
        Seating(match self.seats {
            Seats::ByNumber => None,
            Seats::Dealt(key) => Some(Permutation::new(key, self.size)),
            Seats::DealtDaily(key) => Some(Permutation::new(key.with(day), self.size)),
        })
    }
}

/// Who is at which node.
struct Seating(Option<Permutation>);

impl Seating {
    fn nodes_of<'a>(&self, people: &'a [Person]) -> Cow<'a, [u32]> {
        self.0.as_ref().map_or(people.into(), |order| {
            people.iter().map(|&person| order.position_of(person)).collect()
        })
    }

    fn node_of(&self, person: Person) -> u32 {
        self.0.as_ref().map_or(person, |order| order.position_of(person))
    }

    /// Replaces each node by the person who is there.
    fn seat(&self, nodes: &mut [u32]) {
        if let Some(order) = &self.0 {
            order.replace(nodes);
        }
    }
}

impl<G: Graph> Network<'_, G> {
    fn attempts_in_turn(
        &self,
        day: Day,
        sources: Sources,
        transmission: f64,
        found: &mut Vec<Attempt>,
    ) {
        let (seating, dice) = (self.seating(day), Dice::new(self.dice_key.with(day)));
        for (source, &person) in (0..).zip(sources.people) {
            let (node, chance) = (seating.node_of(person), sources.chance(source, transmission));
            if dice.may_spark(person, chance * f64::from(self.graph.degree_bound(node))) {
                dice.pick(person, self.graph.degree(node), chance, |link| {
                    let mut target = [self.graph.neighbour(node, link)];
                    seating.seat(&mut target);
                    if self.is_link_used(person, target[0], day) {
                        found.push(Attempt { source, target: target[0] });
                    }
                });
            }
        }
    }

    /// The same attempts.
    fn attempts_in_step(
        &self,
        day: Day,
        sources: Sources,
        transmission: f64,
        found: &mut Vec<Attempt>,
    ) {
        let (seating, dice) = (self.seating(day), Dice::new(self.dice_key.with(day)));
        let reach = |(&node, &factor): (&u32, &f32)| self.graph.degree_bound(node) as f32 * factor;
        let reaches: List<f32> = seating
            .nodes_of(sources.people)
            .iter()
            .zip(sources.infectiousness)
            .map(reach)
            .collect();
        // The sieve leaves nobody out whose coins would come up, since those have a success a day.
        let passed = dice.sieve(sources.people, &reaches, transmission);
        let people: List<Person> =
            passed.iter().map(|&source| sources.people[source as usize]).collect();
        let nodes = seating.nodes_of(&people);
        let mut degrees = List::from_iter(nodes.iter().copied());
        self.graph.degrees(&mut degrees);
        let chances: List<f64> =
            passed.iter().map(|&source| sources.chance(source, transmission)).collect();

        // For each pick: its source's place in `passed`, and which of their links it is.
        let (mut pickers, mut links) =
            (List::<u32>::with_room(passed.len()), List::with_room(passed.len()));
        let mut sparse = List::with_room(passed.len());
        for (at, (&chance, &degree)) in (0..).zip(chances.iter().zip(degrees.iter())) {
            if needs_coins(chance, degree) {
                dice.pick(people[at as usize], degree, chance, |link| links.push(link));
                pickers.resize(links.len(), at);
            } else {
                sparse.push(at);
            }
        }
        vectorised(
            #[inline(always)]
            || {
                let floors = chances_of_none(&chances, &degrees);
                dice.each_spark(
                    &people,
                    &sparse,
                    |at| floors[at as usize],
                    #[inline(always)]
                    |sparks| {
                        pickers.extend(sparks.sources);
                        let sparks = sparks.sources.iter().zip(sparks.bits);
                        links
                            .extend(sparks.map(|(&at, &bits)| landing(bits, degrees[at as usize])));
                    },
                );
            },
        );

        let mut targets: List<u32> = pickers.iter().map(|&at| nodes[at as usize]).collect();
        self.graph.follow(&mut targets, &links);
        seating.seat(&mut targets);
        let attempts = pickers
            .iter()
            .zip(targets.iter())
            .map(|(&at, &target)| Attempt { source: passed[at as usize], target });
        if self.daily_chance == 1.0 {
            found.extend(attempts);
        } else {
            found.extend(attempts.filter(|attempt| {
                self.is_link_used(sources.people[attempt.source as usize], attempt.target, day)
            }));
        }
    }
}

impl<G: Graph> Layer for Network<'_, G> {
    fn attempts(&self, day: Day, sources: Sources, transmission: f64, found: &mut Vec<Attempt>) {
        if sources.people.len() < MANY_SOURCES {
            self.attempts_in_turn(day, sources, transmission, found);
        } else {
            self.attempts_in_step(day, sources, transmission, found);
        }
    }

    fn partners(&self, person: Person, day: Day, found: &mut Vec<Person>) {
        let seating = self.seating(day);
        let before = found.len();
        self.graph.neighbours(seating.node_of(person), found);
        seating.seat(&mut found[before..]);
    }

    #[inline]
    fn is_link_used(&self, a: Person, b: Person, day: Day) -> bool {
        self.daily_chance == 1.0
            || self.use_key.with_pair(a, b).with(day).happens(self.daily_chance)
    }

    fn class_of(&self, person: Person) -> Option<u32> {
        self.graph.place_of(person)
    }

    fn visits(&self, person: Person, day: Day, found: &mut Vec<Visit>) {
        found.extend(
            self.graph
                .place_of(person)
                .filter(|_| self.daily_chance > 0.0)
                .map(|place| Visit { place, day }),
        );
    }

    fn visitors(&self, visit: Visit, found: &mut Vec<Person>) {
        self.graph.members(visit.place, found);
    }
}
