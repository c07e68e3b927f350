//! The last few results of a costly pure function. A fit or a sweep prepares thousands of scenarios
//! that differ in a number or two, and most of their tables are the same.

use std::cell::RefCell;

const KEPT: usize = 16;

/// For one thread.
pub struct Recent<K, V>(RefCell<Vec<(K, V)>>);

impl<K: PartialEq, V: Clone> Recent<K, V> {
    pub const fn new() -> Self {
        Self(RefCell::new(Vec::new()))
    }

    pub fn get_or(&self, key: K, make: impl FnOnce() -> V) -> V {
        let mut kept = self.0.borrow_mut();
        let place = kept.iter().position(|(known, _)| *known == key).unwrap_or_else(|| {
            kept.truncate(KEPT - 1);
            kept.push((key, make()));
            kept.len() - 1
        });
        kept[..=place].rotate_right(1);
        kept[0].1.clone()
    }
}
