//! A random order of everyone that is never stored: a keyed Feistel network with cycle walking.

use crate::random::coins::{Coins, set_bits};
use crate::random::key::Key;
use crate::random::vectors::vectorised;

const LANES: usize = 16;
/// A round waits for the one before, so several vectors take little longer than one.
const MOST_LANES: usize = 64;
const FEWEST_IN_STEP: usize = 2;

/// A row and a column.
type Cell = (u32, u32);

#[derive(Debug, Clone, Copy)]
pub struct Permutation {
    coins: Coins,
    size: u32,
    /// The network shuffles a square with this side, which just covers `size`.
    side: u32,
    rounds: u32,
}

impl Permutation {
    pub fn new(key: Key, size: u32) -> Self {
        let side = (f64::from(size.saturating_sub(1)).sqrt() as u32 + 1).max(4);
        // Small squares mix slowly: the bias of a pair falls by about `side` every two rounds.
        let rounds = match side {
            1024.. => 4,
            32.. => 6,
            _ => 12,
        };
        Self { coins: Coins::new(key), size, side, rounds }
    }

    /// Another order of as many.
    #[inline(always)]
    pub fn with_key(self, key: Key) -> Self {
        Self { coins: Coins::new(key), ..self }
    }

    /// Who stands at this position.
    pub fn at(&self, position: u32) -> u32 {
        self.walk(position, |cell| {
            (0..self.rounds).fold(cell, |cell, round| self.forward::<false>(round, cell))
        })
    }

    /// Where this person stands: the inverse of `at`.
    pub fn position_of(&self, person: u32) -> u32 {
        self.walk(person, |cell| {
            (0..self.rounds).rfold(cell, |cell, round| self.back::<false>(round, cell))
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
        self.in_step(
            positions,
            #[inline(always)]
            |round, cell| self.forward::<true>(round, cell),
            |position| self.at(position),
        );
    }

    /// The inverse: replaces each person by their position.
    pub fn locate(&self, people: &mut [u32]) {
        self.in_step(
            people,
            #[inline(always)]
            |round, cell| self.back::<true>(self.rounds - 1 - round, cell),
            |person| self.position_of(person),
        );
    }

    #[inline]
    fn in_step(
        &self,
        numbers: &mut [u32],
        step: impl Fn(u32, Cell) -> Cell,
        walk_on: impl Fn(u32) -> u32,
    ) {
        if numbers.len() < FEWEST_IN_STEP {
            return numbers.iter_mut().for_each(|number| *number = walk_on(*number));
        }
        vectorised(
            #[inline(always)]
            || {
                for numbers in numbers.chunks_mut(MOST_LANES) {
                    if numbers.len() > 2 * LANES {
                        self.turn::<MOST_LANES>(numbers, &step);
                    } else {
                        for numbers in numbers.chunks_mut(LANES) {
                            self.turn::<LANES>(numbers, &step);
                        }
                    }
                    while numbers.iter().fold(false, |any, &number| any | (number >= self.size)) {
                        self.turn_strays(numbers, &step, &walk_on);
                    }
                }
            },
        );
    }

    /// Takes up to `N` cells of the square once through the network.
    #[inline(always)]
    fn turn<const N: usize>(&self, cells: &mut [u32], step: &impl Fn(u32, Cell) -> Cell) {
        // Adding this leaves the nearest whole number in the low bits. Vectors cannot divide.
        const ROUNDER: f64 = (3u64 << 51) as f64;
        let (mut rows, mut columns, inverse) = ([0; N], [0; N], 1.0 / f64::from(self.side));
        columns[..cells.len()].copy_from_slice(cells);
        for lane in 0..N {
            let row = (f64::from(columns[lane]) + 0.5) * inverse - 0.5;
            rows[lane] = (row + ROUNDER).to_bits() as u32;
            columns[lane] = columns[lane].wrapping_sub(rows[lane].wrapping_mul(self.side));
        }
        for round in 0..self.rounds {
            for lane in 0..N {
                (rows[lane], columns[lane]) = step(round, (rows[lane], columns[lane]));
            }
        }
        for lane in 0..N {
            columns[lane] = columns[lane].wrapping_add(rows[lane].wrapping_mul(self.side));
        }
        cells.copy_from_slice(&columns[..cells.len()]);
    }

    /// Walks on with some of the cells that lie beyond the last position.
    #[inline(always)]
    fn turn_strays(
        &self,
        cells: &mut [u32],
        step: &impl Fn(u32, Cell) -> Cell,
        walk_on: &impl Fn(u32) -> u32,
    ) {
        let strays =
            cells.iter().rfold(0, |later, &cell| later << 1 | u64::from(cell >= self.size));
        if strays.is_power_of_two() {
            let only = &mut cells[strays.ilog2() as usize];
            *only = walk_on(*only);
            return;
        }
        let mut some = [0; LANES];
        set_bits(strays).zip(&mut some).for_each(|(index, cell)| *cell = cells[index]);
        self.turn::<LANES>(&mut some, step);
        set_bits(strays).zip(some).for_each(|(index, cell)| cells[index] = cell);
    }

    /// Everyone, in order. It is the same as `iter`, but turns whole rows of the square at once.
    pub fn listed(&self) -> Vec<u32> {
        let side = self.side as usize;
        let mut square: Vec<u32> = (0..self.side * self.side).collect();
        let mut earlier = square.clone();
        for round in (0..self.rounds).rev() {
            for (column, ends) in square.chunks_exact(side).enumerate() {
                let (wrapped, first) =
                    ends.split_at(self.shift::<false>(round, column as u32) as usize);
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
    fn walk(&self, start: u32, step: impl Fn(Cell) -> Cell) -> u32 {
        let mut cell = (start / self.side, start % self.side);
        loop {
            cell = step(cell);
            let index = cell.0 * self.side + cell.1;
            if index < self.size {
                return index;
            }
        }
    }

    #[inline(always)]
    fn forward<const IN_STEP: bool>(&self, round: u32, (row, column): Cell) -> Cell {
        (column, self.wrap(row.wrapping_add(self.shift::<IN_STEP>(round, column))))
    }

    #[inline(always)]
    fn back<const IN_STEP: bool>(&self, round: u32, (row, column): Cell) -> Cell {
        (
            self.wrap(
                column.wrapping_add(self.side).wrapping_sub(self.shift::<IN_STEP>(round, row)),
            ),
            row,
        )
    }

    #[inline(always)]
    fn shift<const IN_STEP: bool>(&self, round: u32, half: u32) -> u32 {
        let bits = self.coins.bits(round << 16 | half) << 1;
        if IN_STEP {
            // The same, in products that fit a lane.
            let low = (bits & 0xffff).wrapping_mul(self.side) >> 16;
            return (bits >> 16).wrapping_mul(self.side).wrapping_add(low) >> 16;
        }
        (u64::from(bits).wrapping_mul(self.side.into()) >> 32) as u32
    }

    #[inline(always)]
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
            assert!(order.iter().eq(replaced.clone()) && replaced == order.listed());
            order.locate(&mut replaced);
            assert!((0..size).eq(replaced));
        }
    }

    #[test]
    fn going_in_step_changes_nothing_in_the_largest_squares() {
        for size in [65_535 * 65_535 + 1, 4_000_000_000, 1 << 31, u32::MAX, 67_000_000] {
            let order = Permutation::new(Key::from_seed(2), size);
            let edges =
                (1..40).flat_map(|row| [row * order.side - 1, row * order.side, size - row]);
            let anywhere = (0..20_000).map(|index| Key::from_seed(3).with(index).below(size));
            let positions = Vec::from_iter(edges.chain(anywhere));
            let mut people = positions.clone();
            order.replace(&mut people);
            assert!(positions.iter().map(|&position| order.at(position)).eq(people.clone()));
            order.locate(&mut people);
            assert_eq!(people, positions);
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
