//! Reads a user's file into text, however it was saved.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use flate2::read::MultiGzDecoder;
use sha2::{Digest, Sha256};

use crate::error::{Error, Result};
use crate::memory::{self, FOR_A_FILE};

/// A decoder sets this many bytes aside for each character.
const GREATEST_GROWTH: f64 = 3.0;
const GZIP_MARK: [u8; 2] = [0x1f, 0x8b];

pub struct Text {
    pub content: String,
    /// Set when the encoding had to be assumed.
    pub warning: Option<String>,
}

pub fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let unreadable = |cause| Error::input(format!("cannot read {}: {cause}", path.display()));
    let file = File::open(path).map_err(|cause| unreadable(cause).remedy("check the path"))?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    let bytes = if size > limit {
        None
    } else {
        memory::require(size as f64, FOR_A_FILE).map_err(|error| error.at(path.display()))?;
        read_at_most(file, size, limit)
            .map_err(|cause| unreadable(cause).remedy("name a file, not a folder"))?
    };
    bytes.ok_or_else(|| too_large(limit).at(path.display()))
}

fn read_at_most(source: impl Read, expected: u64, limit: u64) -> std::io::Result<Option<Vec<u8>>> {
    let mut bytes = Vec::with_capacity(expected as usize + 1);
    source.take(limit + 1).read_to_end(&mut bytes)?;
    Ok((bytes.len() as u64 <= limit).then_some(bytes))
}

pub fn too_large(limit: u64) -> Error {
    Error::input(format!("the file holds more than the limit of {} MiB", limit >> 20))
        .remedy("check that this is the right file, or split it")
}

pub fn unzip(bytes: Vec<u8>, limit: u64) -> Result<Vec<u8>> {
    if !bytes.starts_with(&GZIP_MARK) {
        return Ok(bytes);
    }
    read_at_most(MultiGzDecoder::new(&bytes[..]), 0, limit)
        .map_err(|cause| match cause.kind() {
            std::io::ErrorKind::OutOfMemory => Error::of_memory(
                "not enough memory to unpack the file".to_owned(),
                "use a part of it, or allow more memory".to_owned(),
            ),
            _ => Error::input(format!("the gzip data is damaged: {cause}"))
                .remedy("fetch or compress the file again"),
        })?
        .ok_or_else(|| too_large(limit))
}

/// Decodes by the byte-order mark, else as UTF-16 or UTF-8 where it is that, else by the code
/// page that its bytes suggest.
/// Every line then ends in `\n` or `\r\n`.
pub fn decode(bytes: Vec<u8>) -> Result<Text> {
    let marked = Encoding::for_bom(&bytes).or_else(|| Some((unmarked_utf16(&bytes)?, 0)));
    let (mut content, warning) = match marked {
        Some((encoding, mark)) => {
            memory::require(GREATEST_GROWTH / 2.0 * bytes.len() as f64, FOR_A_FILE)?;
            let decoded =
                encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
            let broken = || {
                Error::input(format!("the file is not valid {}", encoding.name()))
                    .remedy("save it again as UTF-8")
            };
            (decoded.ok_or_else(broken)?.into_owned(), None)
        }
        None => match String::from_utf8(bytes) {
            Ok(content) => (content, None),
            Err(failure) => {
                memory::require(GREATEST_GROWTH * failure.as_bytes().len() as f64, FOR_A_FILE)?;
                let page = code_page(failure.as_bytes());
                let warning = format!(
                    "is not UTF-8, so it was read as {}; if names look wrong, save it as UTF-8",
                    page.name()
                );
                (page.decode_without_bom_handling(failure.as_bytes()).0.into_owned(), Some(warning))
            }
        },
    };
    if content.as_bytes().contains(&0) {
        return Err(
            Error::input("the file is not text").remedy("check that this is the right file")
        );
    }
    // Files that were joined end to end each bring their mark.
    if !content.is_ascii() && content.contains('\u{feff}') {
        content = content.replace('\u{feff}', "");
    }
    // An old Mac's line ends, even if an editor has added a last one of its own.
    if !content.trim_end().contains('\n') {
        content = content.replace("\r\n", "\n").replace('\r', "\n");
    }
    Ok(Text { content, warning })
}

/// Only lines with other letters than ASCII's tell anything, and a few thousand tell enough.
fn code_page(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let lines = bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.is_ascii());
    for line in lines.take(5000) {
        detector.feed(&line[..line.len().min(4096)], false);
    }
    detector.guess(None, Utf8Detection::Deny)
}

/// Mostly-ASCII text in UTF-16 has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(400)];
    let zeros = |parity| start.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0) * 4 > start.len(), zeros(1) * 4 > start.len()) {
        (true, false) => Some(UTF_16BE),
        (false, true) => Some(UTF_16LE),
        _ => None,
    }
}

pub fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}
