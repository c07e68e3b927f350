//! Thinning lists of people, with few branches that depend on a draw: those are often mispredicted.

use std::hint::select_unpredictable;

use crate::engines::person_map::FETCHED_AT_ONCE;
use crate::scenario::Person;

/// Like `retain`.
#[inline]
pub fn keep_where<T: Copy>(items: &mut Vec<T>, keeps: impl FnMut(T) -> bool) {
    keep_fetched_where(items, |_| {}, keeps);
}

/// The same, but shows `fetch` the items that are about to be judged.
#[inline]
pub fn keep_fetched_where<T: Copy>(
    items: &mut Vec<T>,
    fetch: impl Fn(&[T]),
    mut keeps: impl FnMut(T) -> bool,
) {
    let (mut kept, all) = (0, &mut items[..]);
    for start in (0..all.len()).step_by(FETCHED_AT_ONCE) {
        let end = all.len().min(start + FETCHED_AT_ONCE);
        fetch(&all[start..end]);
        for index in start..end {
            let item = all[index];
            all[kept] = item;
            kept += usize::from(keeps(item));
        }
    }
    items.truncate(kept);
}

/// Keeps each person's first item, and merges their later ones into it. Returns how many are kept.
/// Merging an item into itself must leave it as it is.
#[inline]
pub fn merge_repeats<T: Copy>(
    all: &mut [T],
    scratch: &mut Vec<u32>,
    person_of: impl Fn(T) -> Person,
    merge: impl Fn(&mut T, T),
) -> usize {
    const ROOM: usize = 6;
    if all.len() < 2 {
        return all.len();
    }
    // An open hash table of places in `all`, counted from 1.
    scratch.clear();
    scratch.resize((ROOM * all.len()).next_power_of_two(), 0);
    let places = &mut scratch[..];
    let (mask, shift) = (places.len() - 1, 64 - places.len().ilog2());
    let mut kept = 0;
    for index in 0..all.len() {
        let (item, person) = (all[index], person_of(all[index]));
        let mut slot = (u64::from(person).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> shift) as usize;
        // A first meeting is merged into itself, so that only a collision takes a branch.
        all[kept] = item;
        let place = loop {
            let known = places[slot] as usize;
            let place = select_unpredictable(known == 0, kept, known.wrapping_sub(1));
            if person_of(all[place]) == person {
                break place;
            }
            slot = (slot + 1) & mask;
        };
        merge(&mut all[place], item);
        places[slot] = place as u32 + 1;
        kept += usize::from(place == kept);
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Key;

    #[test]
    fn each_person_keeps_their_first_place_and_their_latest_day() {
        for length in 0..300 {
            let draw = |index: u32| Key::from_seed(length.into()).with(index);
            let mut met = Vec::from_iter((0..length).map(|day| (draw(day).below(200) * 977, day)));
            let mut expected: Vec<(u32, u32)> = Vec::new();
            for &(person, day) in &met {
                match expected.iter_mut().find(|(known, _)| *known == person) {
                    Some(known) => known.1 = day,
                    None => expected.push((person, day)),
                }
            }
            let latest = |kept: &mut (u32, u32), (_, day)| kept.1 = kept.1.max(day);
            let count = merge_repeats(&mut met, &mut vec![7; 9], |one| one.0, latest);
            assert_eq!(met[..count], expected);
        }
    }
}
