//! The bytes in which runs travel between processes: exact, compact, and the same on any processor.
//! Only the release that wrote them reads them.

use sha2::{Digest, Sha256};

use crate::engines::daily::SERIES;
use crate::engines::outcome::Outcome;
use crate::files::text::sha256;

/// The release.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
const SEAL_BYTES: usize = 32;

/// The version, and a mark of the columns, in which two builds of one version may differ.
pub fn release() -> String {
    let outcomes = Outcome::ALL.iter().map(|outcome| outcome.name());
    let columns: Vec<&str> = outcomes.chain(SERIES.iter().map(|(name, _)| *name)).collect();
    format!("{VERSION} (build {})", &sha256(columns.join(" ").as_bytes())[..8])
}

#[derive(Default)]
pub struct Writer(Vec<u8>);

impl Writer {
    /// Seven bits to a byte, so that small numbers are short.
    pub fn whole(&mut self, value: impl Into<u128>) {
        let mut value = value.into();
        while value >= 0x80 {
            self.0.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.0.push(value as u8);
    }

    pub fn count(&mut self, count: usize) {
        self.whole(count as u64);
    }

    /// Most figures are counts, and take the short form.
    pub fn number(&mut self, value: f64) {
        if f64::from(value as u32).to_bits() == value.to_bits() {
            self.whole(u64::from(value as u32) + 1);
        } else {
            self.0.push(0);
            self.0.extend(value.to_le_bytes());
        }
    }

    pub fn bytes(&mut self, bytes: &[u8]) {
        self.count(bytes.len());
        self.0.extend_from_slice(bytes);
    }

    pub fn text(&mut self, text: &str) {
        self.bytes(text.as_bytes());
    }

    pub fn list<T>(&mut self, items: &[T], mut write: impl FnMut(&mut Self, &T)) {
        self.count(items.len());
        items.iter().for_each(|item| write(self, item));
    }

    pub fn option<T>(&mut self, item: Option<T>, write: impl FnOnce(&mut Self, T)) {
        self.whole(item.is_some());
        if let Some(item) = item {
            write(self, item);
        }
    }

    pub fn append(&mut self, other: Self) {
        self.0.extend(other.0);
    }

    pub fn into_bytes(self) -> Vec<u8> {
        self.0
    }

    /// With a checksum, for bytes that rest on a disk or cross a network.
    pub fn sealed(mut self) -> Vec<u8> {
        let seal = Sha256::digest(&self.0);
        self.0.extend(seal);
        self.0
    }
}

/// Each method gives `None` where the bytes are not what it expects.
pub struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self(bytes)
    }

    pub fn unseal(bytes: &'a [u8]) -> Option<Self> {
        let (content, seal) = bytes.split_last_chunk::<SEAL_BYTES>()?;
        (Sha256::digest(content)[..] == seal[..]).then_some(Self(content))
    }

    pub fn whole<T: TryFrom<u128>>(&mut self) -> Option<T> {
        let mut value = 0;
        for shift in (0..u128::BITS).step_by(7) {
            let byte = *self.0.split_off_first()?;
            value |= u128::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return value.try_into().ok();
            }
        }
        None
    }

    pub fn flag(&mut self) -> Option<bool> {
        Some(self.whole::<u8>()? == 1)
    }

    pub fn number(&mut self) -> Option<f64> {
        match self.whole::<u64>()? {
            0 => Some(f64::from_le_bytes(self.0.split_off(..8)?.try_into().ok()?)),
            count => Some((count - 1) as f64),
        }
    }

    pub fn bytes(&mut self) -> Option<&'a [u8]> {
        let length: usize = self.whole()?;
        self.0.split_off(..length)
    }

    pub fn text(&mut self) -> Option<String> {
        Some(str::from_utf8(self.bytes()?).ok()?.to_owned())
    }

    pub fn list<T>(&mut self, mut read: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let count: usize = self.whole()?;
        (0..count).map(|_| read(self)).collect()
    }

    pub fn option<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<Option<T>> {
        if self.flag()? { read(self).map(Some) } else { Some(None) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_come_back_bit_for_bit_and_any_damage_is_seen() {
        let numbers = [0.0, -0.0, 127.0, 0.1, -3.0, 4_294_967_295.0, 4_294_967_296.0, f64::NAN];
        let mut out = Writer::default();
        out.list(&numbers, |out, &number| out.number(number));
        out.whole(u128::MAX);
        let bytes = out.sealed();
        let mut reader = Reader::unseal(&bytes).unwrap();
        let bits = reader.list(|reader| reader.number().map(f64::to_bits));
        assert_eq!(bits.unwrap(), numbers.map(f64::to_bits));
        assert_eq!(reader.whole(), Some(u128::MAX));
        for place in 0..bytes.len() {
            let mut changed = bytes.clone();
            changed[place] ^= 1;
            assert!(Reader::unseal(&changed).or(Reader::unseal(&bytes[..place])).is_none());
        }
    }
}
