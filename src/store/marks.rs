//! What the manifest notes of each table, so that damage shows when the folder is read.

use std::io::{self, Write};

use serde_json::{Value, json};
use sha2::{Digest, Sha256};

pub enum Marker {
    /// For CSV, whose line endings may change on its way between machines.
    Lines(usize),
    /// For Parquet and fits, whose readers trust the bytes that they are given.
    Hash(Sha256),
}

impl Marker {
    pub fn for_file(name: &str) -> Option<Self> {
        match name.rsplit('.').next() {
            Some("csv") => Some(Self::Lines(0)),
            Some("parquet" | "json") => Some(Self::Hash(Sha256::new())),
            _ => None,
        }
    }

    fn take(&mut self, bytes: &[u8]) {
        match self {
            Self::Lines(lines) => *lines += bytes.iter().filter(|&&byte| byte == b'\n').count(),
            Self::Hash(hash) => hash.update(bytes),
        }
    }

    pub fn mark(self) -> Value {
        match self {
            Self::Lines(lines) => json!({ "lines": lines }),
            Self::Hash(hash) => {
                let digits = hash.finalize().into_iter().map(|byte| format!("{byte:02x}"));
                json!({ "sha256": digits.collect::<String>() })
            }
        }
    }
}

/// What is wrong with a file, if the manifest shows that anything is.
pub fn damage(name: &str, content: &[u8], manifest: &Value) -> Option<String> {
    let (written, mut marker) = (manifest["files"].get(name)?, Marker::for_file(name)?);
    marker.take(content);
    let found = marker.mark();
    match found["lines"].as_u64().zip(written["lines"].as_u64()) {
        Some((found, all)) => {
            (found < all).then(|| format!("the file has {found} of its {all} lines"))
        }
        None => (found != *written).then(|| "the file is not as it was written".to_owned()),
    }
}

pub struct Marking<'a> {
    pub out: &'a mut dyn Write,
    pub marker: &'a mut Marker,
}

impl Write for Marking<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.out.write(bytes)?;
        self.marker.take(&bytes[..written]);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
