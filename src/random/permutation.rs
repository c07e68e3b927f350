//! A random order of everyone that is never stored: a keyed Feistel network with cycle walking.

use crate::random::key::Key;

#[derive(Debug, Clone, Copy)]
pub struct Permutation {
    key: Key,
    size: u32,
    /// The network shuffles a square with this side, which just covers `size`.
    side: u32,
    rounds: u32,
}

impl Permutation {
    pub fn new(key: Key, size: u32) -> Self {
        let side = (size.saturating_sub(1).isqrt() + 1).max(4);
        // Small squares mix slowly: the bias of a pair falls by about `side` every two rounds.
        let rounds = match side {
            1024.. => 4,
            32.. => 6,
            _ => 12,
        };
        Self { key, size, side, rounds }
    }

    /// Who stands at this position.
    pub fn at(&self, position: u32) -> u32 {
        self.walk(position, |mut row, mut column| {
            for round in 0..self.rounds {
                (row, column) = (column, self.wrap(row + self.shift(round, column)));
            }
            (row, column)
        })
    }

    /// Where this person stands: the inverse of `at`.
    pub fn position_of(&self, person: u32) -> u32 {
        self.walk(person, |mut row, mut column| {
            for round in (0..self.rounds).rev() {
                (row, column) = (self.wrap(column + self.side - self.shift(round, row)), row);
            }
            (row, column)
        })
    }

    pub fn iter(self) -> impl Iterator<Item = u32> {
        (0..self.size).map(move |position| self.at(position))
    }

    pub fn size(&self) -> u32 {
        self.size
    }

    /// Replaces each position by who stands there. They go in step, which is faster than `at`.
    pub fn replace(&self, positions: &mut [u32]) {
        const BLOCK: usize = 32;
        for positions in positions.chunks_mut(BLOCK) {
            let mut cells = [(0, 0); BLOCK];
            let cells = &mut cells[..positions.len()];
            for (cell, position) in cells.iter_mut().zip(&*positions) {
                *cell = (position / self.side, position % self.side);
            }
            for round in 0..self.rounds {
                for (row, column) in cells.iter_mut() {
                    (*row, *column) = (*column, self.wrap(*row + self.shift(round, *column)));
                }
            }
            for (position, (row, column)) in positions.iter_mut().zip(cells) {
                let index = *row * self.side + *column;
                *position = if index < self.size { index } else { self.at(index) };
            }
        }
    }

    /// Everyone, in order. It is the same as `iter`, but turns whole rows of the square at once.
    pub fn listed(&self) -> Vec<u32> {
        let side = self.side as usize;
        let mut square: Vec<u32> = (0..self.side * self.side).collect();
        let mut earlier = square.clone();
        for round in (0..self.rounds).rev() {
            for (column, ends) in square.chunks_exact(side).enumerate() {
                let (wrapped, first) = ends.split_at(self.shift(round, column as u32) as usize);
                let mut cell = column;
                for part in [first, wrapped] {
                    for &end in part {
                        earlier[cell] = end;
                        cell += side;
                    }
                }
            }
            std::mem::swap(&mut square, &mut earlier);
        }
        for position in 0..self.size as usize {
            while square[position] >= self.size {
                square[position] = square[square[position] as usize];
            }
        }
        square.truncate(self.size as usize);
        square
    }

    #[inline]
    fn walk(&self, start: u32, step: impl Fn(u32, u32) -> (u32, u32)) -> u32 {
        let mut cell = (start / self.side, start % self.side);
        loop {
            cell = step(cell.0, cell.1);
            let index = cell.0 * self.side + cell.1;
            if index < self.size {
                return index;
            }
        }
    }

    #[inline]
    fn shift(&self, round: u32, half: u32) -> u32 {
        self.key.with(round << 16 | half).below(self.side)
    }

    #[inline]
    fn wrap(&self, sum: u32) -> u32 {
        sum.min(sum.wrapping_sub(self.side))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_a_bijection_with_its_inverse_at_any_size() {
        for size in (1..70).chain([1000, 1024, 1025, 1_100_000]) {
            let order = Permutation::new(Key::from_seed(size.into()), size);
            for (position, person) in order.iter().enumerate() {
                assert!(person < size);
                assert_eq!(order.position_of(person), position as u32);
            }
            let mut replaced = Vec::from_iter(0..size);
            order.replace(&mut replaced);
            assert!(order.iter().eq(replaced) && order.iter().eq(order.listed()));
        }
    }

    #[test]
    fn every_ordered_pair_is_equally_likely_to_come_first() {
        for size in [3u32, 11, 40] {
            let pairs = f64::from(size * (size - 1));
            let mut counts = vec![0.0; (size * size) as usize];
            for trial in 0..pairs as u64 * 500 {
                let order = Permutation::new(Key::from_seed(trial), size);
                counts[(order.at(0) * size + order.at(1)) as usize] += 1.0;
            }
            let chi_squared: f64 =
                counts.iter().filter(|&&n| n > 0.0).map(|n| (n - 500.0f64).powi(2) / 500.0).sum();
            assert!(chi_squared < pairs + 4.0 * (2.0 * pairs).sqrt(), "{size}: {chi_squared}");
        }
    }
}
