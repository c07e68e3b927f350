//! Who meets whom today, and who is infected by it.

use super::graphs::{Pair, clique, pair, sort};
use super::scenario::layers::{Graph, Kind, Layer};
use super::{day::Run, diary::Page, illness::Cause, people::State, places::Place};
use rand::distr::weighted::WeightedIndex;
use rand_distr::Binomial;

impl Run<'_> {
    pub fn meet_and_transmit(&mut self) {
        let states: Vec<State> = self.everyone().map(|person| self.state(person)).collect();
        let confined: Vec<bool> = self.people.iter().map(|p| p.is_confined(self.today)).collect();
        let settings = self.settings.clone();
        let mut transmissions = Vec::new();
        for (number, layer) in settings.layers.iter().enumerate() {
            let recording =
                self.scenario.recordings.get(&layer.name).map(|file| file.on(self.today));
            let usual = layer.transmission.unwrap_or(settings.transmission);
            let drifted = (usual * self.drift.exp()).min(1.0);
            let contacts = self.contacts(number, layer, &states, &confined);
            let mut page =
                Page::new(self.today, number, layer.recall, states.len(), contacts.len());
            for (a, b) in contacts {
                let recorded = recording.and_then(|day| day.minutes.get(&(a, b)).copied());
                // A contact of unknown length is long enough to be traced.
                let minutes = recorded.unwrap_or(f64::INFINITY);
                let mut chance = drifted;
                if let Kind::Recording { standard_minutes: Some(standard) } = layer.kind {
                    chance = 1.0 - (1.0 - chance).powf(minutes / standard);
                }
                page.write((a, b), minutes);
                for (person, other) in [(a, b), (b, a)] {
                    if states[person] == State::Infectious
                        && self.is_open_to_infection(other)
                        && self.infects(person, other, chance)
                    {
                        transmissions.push((self.people[person].infection.unwrap(), other));
                    }
                }
            }
            self.diary.0.push(page);
        }
        // In random order, so that each of someone's infectors is equally likely to be credited.
        for (source, target) in self.dice.shuffled(transmissions) {
            if self.is_open_to_infection(target) {
                self.infect(target, self.infections[source].strain, Cause::Contact(source));
            }
        }
    }

    fn infects(&mut self, source: usize, target: usize, layer_chance: f64) -> bool {
        let infection = self.latest_infection(source).unwrap();
        let strain = &self.scenario.strains[infection.strain];
        let chance = layer_chance
            * infection.infectiousness(self.today, &strain.disease)
            * strain.infectiousness
            * self.group_of(source).infectiousness;
        self.catches(target, infection.strain, chance) && self.dice.chance(self.let_out(source))
    }

    /// Protection comes after the chance has been cut to 1.
    pub fn catches(&mut self, person: usize, strain: usize, chance: f64) -> bool {
        let kept = 1.0 - self.scenario.strains[strain].vaccine_escape;
        !self.dice.chance(self.immunity(person, strain))
            && self.dice.chance(chance * self.group_of(person).susceptibility)
            && !self
                .dice
                .chance(self.protection(person, |vaccine| vaccine.against_infection) * kept)
            && self.dice.chance(self.let_in(person, strain))
    }

    /// The contacts of a layer that really happen.
    fn contacts(
        &mut self,
        number: usize,
        layer: &Layer,
        states: &[State],
        confined: &[bool],
    ) -> Vec<Pair> {
        let open = layer.weekdays.on(self.today) * layer.daily_chance;
        if open == 0.0 {
            return Vec::new();
        }
        let unhindered = open * (1.0 - self.tally.lockdown * layer.lockdown_effect);
        let mut contacts = self.intended_contacts(number, layer);
        let (mut previous, mut happens) = (None, false);
        contacts.retain(|&(a, b)| {
            // A pair who meet twice have one draw between them.
            if previous.replace((a, b)) != Some((a, b)) {
                let share = if confined[a] || confined[b] { layer.while_confined } else { 1.0 };
                let are_alive = states[a] != State::Dead && states[b] != State::Dead;
                happens = are_alive && self.dice.chance(unhindered * share);
            }
            happens
        });
        contacts
    }

    /// Who would meet if nobody were confined or dead. A pair's repeats are next to each other.
    fn intended_contacts(&mut self, number: usize, layer: &Layer) -> Vec<Pair> {
        let members = self.members(&layer.groups);
        match &layer.kind {
            Kind::Random { per_day, steady_rate } => {
                let boost = if *steady_rate { self.steady_boost() } else { 1.0 };
                self.random_pairs(&members, per_day * boost)
            }
            Kind::Matrix { rates } => self.matrix_pairs(rates),
            Kind::Graph(graph) => self.linked_pairs(number, layer, graph),
            Kind::Places { weights } => {
                let choice = WeightedIndex::new(weights).unwrap();
                let mut crowds = vec![Vec::new(); weights.len()];
                members.into_iter().for_each(|person| crowds[self.dice.draw(&choice)].push(person));
                self.gather(number, crowds.into_iter().enumerate())
            }
            Kind::DealtClasses { count } => {
                let order = self.standing_order(&format!("layer {number}"), &layer.groups);
                let class = |first: usize| order[first..].iter().step_by(*count).copied().collect();
                self.gather(number, (0..*count).map(class).enumerate())
            }
            Kind::ListedClasses { classes } => {
                let is_member = |person: &usize| members.binary_search(person).is_ok();
                let class =
                    |listed: &Vec<usize>| listed.iter().copied().filter(is_member).collect();
                self.gather(number, classes.iter().map(class).enumerate())
            }
            // Homes are not places: nobody visits them, and nothing shuts them.
            Kind::Structure { setting: "homes" } => {
                self.scenario.crowds("homes").iter().flat_map(|home| clique(home)).collect()
            }
            Kind::Structure { setting } => {
                self.gather(number, self.scenario.crowds(setting).iter().cloned().enumerate())
            }
            Kind::Recording { .. } => {
                let day = self.scenario.recordings[&layer.name].on(self.today);
                let crowds = day.visitors.iter();
                let crowds = crowds.map(|(&place, crowd)| (place, crowd.iter().copied().collect()));
                let mut pairs = self.gather(number, crowds);
                pairs.extend(day.minutes.keys());
                // Two who share several places have one contact.
                sort(&mut pairs);
                pairs.dedup();
                pairs
            }
        }
    }

    fn gather(
        &mut self,
        layer: usize,
        crowds: impl Iterator<Item = (usize, Vec<usize>)>,
    ) -> Vec<Pair> {
        let mut pairs = Vec::new();
        for (number, crowd) in crowds {
            let place = Place { layer, number };
            if !self.places.is_shut(place, self.today) {
                clique(&crowd).for_each(|pair| pairs.push(pair));
                self.record_visits(place, crowd);
            }
        }
        pairs
    }

    /// The factor on `per_day` that makes up for those who are away.
    fn steady_boost(&self) -> f64 {
        let (people, today) = (&self.people, self.today);
        match people.iter().filter(|p| p.is_alive(today) && !p.is_confined(today)).count() {
            0 | 1 => 1.0,
            present => ((people.len() - 1) as f64 / (present - 1) as f64).min(100.0),
        }
    }

    fn random_pairs(&mut self, members: &[usize], per_day: f64) -> Vec<Pair> {
        let n = members.len();
        // Everyone's Poisson numbers add up to one, whose contacts each have a random starter.
        let count = if n > 1 { self.dice.poisson(n as f64 * per_day / 2.0) } else { 0 };
        let mut pairs = Vec::with_capacity(count);
        for _ in 0..count {
            let starter = self.dice.below(n);
            pairs.push(pair(members[starter], members[self.dice.another(n, starter)]));
        }
        sort(&mut pairs);
        pairs
    }

    /// Two groups have ten openings for each contact expected, spread evenly over their members,
    /// and each is used with chance 0.1. That gives the variance of 90% of the mean.
    fn matrix_pairs(&mut self, rates: &[Vec<f64>]) -> Vec<Pair> {
        let groups: Vec<_> = (0..rates.len()).map(|group| self.members(&[group])).collect();
        let dice = &mut self.dice;
        let mut pairs = Vec::new();
        for (i, j) in (0..rates.len()).flat_map(|i| (0..=i).map(move |j| (i, j))) {
            let (left, right) = (dice.shuffled(&groups[i]), dice.shuffled(&groups[j]));
            let expected = left.len() as f64 * rates[i][j] / if i == j { 2.0 } else { 1.0 };
            if expected == 0.0 || (i == j && left.len() < 2) {
                continue;
            }
            let openings = (10.0 * expected).ceil();
            let used = dice.draw(Binomial::new(openings as u64, expected / openings).unwrap());
            let mut ends = || dice.distinct(openings as usize, used as usize);
            for (a, b) in std::iter::zip(ends(), ends()) {
                let (a, mut b) = (*left[a % left.len()], *right[b % right.len()]);
                while a == b {
                    b = *right[dice.below(right.len())];
                }
                pairs.push(pair(a, b));
            }
        }
        sort(&mut pairs);
        pairs
    }

    fn linked_pairs(&mut self, number: usize, layer: &Layer, graph: &Graph) -> Vec<Pair> {
        let seated = match graph {
            _ if layer.reshuffle_daily => self.dice.shuffled(self.members(&layer.groups)),
            // Two lattices over the same people coincide.
            Graph::Lattice { .. } => self.standing_order("lattice", &layer.groups),
            _ => self.standing_order(&format!("layer {number}"), &layer.groups),
        };
        // A change of shape draws a new graph, and the old one returns when the change ends.
        let key = (number, graph.clone(), seated.len());
        let drawn = self.graphs.iter().position(|(drawn, _)| *drawn == key).unwrap_or_else(|| {
            self.graphs.push((key, graph.draw(seated.len(), &mut self.dice)));
            self.graphs.len() - 1
        });
        self.graphs[drawn].1.iter().map(|&(a, b)| pair(seated[a], seated[b])).collect()
    }
}
