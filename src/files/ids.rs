//! Numbers the ids in a file. Ids are text, compared exactly.

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use crate::error::excerpt;

#[derive(Default)]
pub struct Names {
    names: Vec<String>,
    /// Most ids fit in eight bytes, and are found faster as a number. Text holds no zero byte.
    short: FxHashMap<u64, u32>,
    long: FxHashMap<String, u32>,
}

impl Names {
    #[inline]
    pub fn index(&mut self, name: &str) -> u32 {
        let next = self.names.len() as u32;
        let index = if name.len() <= 8 {
            *self
                .short
                .entry(name.bytes().fold(0, |packed, byte| packed << 8 | u64::from(byte)))
                .or_insert(next)
        } else {
            self.long
                .get(name)
                .copied()
                .unwrap_or_else(|| *self.long.entry(name.to_owned()).or_insert(next))
        };
        if index == next {
            self.names.push(name.to_owned());
        }
        index
    }

    /// The names in order, and each old index's place among them. Results then do not depend on the order of rows.
    pub fn sorted(self) -> (Vec<String>, Vec<u32>) {
        let mut names: Vec<(String, usize)> = self.names.into_iter().zip(0..).collect();
        names.sort_unstable();
        let mut places = vec![0; names.len()];
        (0..).zip(&names).for_each(|(place, (_, index))| places[*index] = place);
        (names.into_iter().map(|(name, _)| name).collect(), places)
    }
}

/// A warning if two names differ only in case, a final full stop, or how their letters are encoded.
pub fn look_alikes(names: &[String]) -> Option<String> {
    let mut seen = FxHashMap::default();
    names.iter().filter(|name| !name.bytes().all(|byte| byte.is_ascii_digit())).find_map(|name| {
        let folded: String =
            name.trim_end_matches('.').nfkc().flat_map(char::to_lowercase).collect();
        let other = seen.insert(folded, name)?;
        Some(format!(
            "has both `{}` and `{}`, which count as two. If they are one, spell them alike",
            excerpt(other),
            excerpt(name)
        ))
    })
}
