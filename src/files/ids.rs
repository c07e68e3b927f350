//! Numbers the ids in a file. Ids are text, compared exactly, except that 2.0 is 2.

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::cells::whole_id;
use crate::error::excerpt;

#[derive(Default)]
pub struct Names {
    names: Vec<String>,
    /// Most ids fit in eight bytes, and are found faster as a number. Text holds no zero byte.
    short: FxHashMap<u64, u32>,
    long: FxHashMap<String, u32>,
    /// An id such as 1.23457E+11, of which a spreadsheet has thrown digits away.
    pub shortened: Option<String>,
}

#[inline]
fn packed(name: &str) -> Option<u64> {
    (name.len() <= 8).then(|| name.bytes().fold(0, |packed, byte| packed << 8 | u64::from(byte)))
}

impl Names {
    #[inline]
    pub fn index(&mut self, name: &str) -> u32 {
        let known = packed(name).map_or_else(|| self.long.get(name), |key| self.short.get(&key));
        known.copied().unwrap_or_else(|| self.add(name))
    }

    #[cold]
    fn add(&mut self, name: &str) -> u32 {
        let meant = whole_id(name);
        let index = if meant == name {
            self.names.push(name.to_owned());
            self.names.len() as u32 - 1
        } else {
            if name.contains("E+") {
                self.shortened.get_or_insert_with(|| name.to_owned());
            }
            self.index(&meant)
        };
        match packed(name) {
            Some(key) => self.short.insert(key, index),
            None => self.long.insert(name.to_owned(), index),
        };
        index
    }

    /// Results then do not depend on the order of rows.
    pub fn sorted(self) -> (Vec<String>, Vec<u32>) {
        in_order(self.names)
    }
}

/// The names in order, and each old index's place among them.
pub fn in_order(names: Vec<String>) -> (Vec<String>, Vec<u32>) {
    let mut names: Vec<(String, usize)> = names.into_iter().zip(0..).collect();
    names.sort_unstable();
    let mut places = vec![0; names.len()];
    (0..).zip(&names).for_each(|(place, (_, index))| places[*index] = place);
    (names.into_iter().map(|(name, _)| name).collect(), places)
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

/// A warning if one of these sorted names is a list of others.
pub fn lists(names: &[String]) -> Option<String> {
    let is_known =
        |part: &str| names.binary_search_by(|name| name.as_str().cmp(part.trim())).is_ok();
    let is_list = |name: &&String| {
        name.contains([';', ',', '|']) && name.split([';', ',', '|']).any(is_known)
    };
    let list = names.iter().find(is_list)?;
    Some(format!(
        "has `{}`, which counts as one name. If it is a list, give each name its own row or column",
        excerpt(list)
    ))
}

/// A warning if a few of these names are not like the others: words among numbers, or half in brackets.
pub fn strays(names: &[String]) -> Option<String> {
    let is_number = |name: &&String| name.bytes().all(|byte| byte.is_ascii_digit());
    let words = names.len() - names.iter().filter(is_number).count();
    let is_broken = |name: &&String| name.starts_with(['(', '[']) && !name.contains([')', ']']);
    let word = names.iter().find(|name| !is_number(name)).filter(|_| words * 10 < names.len());
    let stray = word.or_else(|| names.iter().find(is_broken))?;
    Some(format!(
        "has the id `{}`, which is unlike the others. If it is no person, remove or correct its row",
        excerpt(stray)
    ))
}
